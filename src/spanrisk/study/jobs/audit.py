"""Run one of a condensed study's analyses in both engines, over its strongest seconds."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from spanrisk.bridge.components import MEMBERS, default_limits
from spanrisk.engines.choice import EngineChoice
from spanrisk.engines.ground import strongest_seconds
from spanrisk.files import read_json
from spanrisk.motions.motion import load_motion
from spanrisk.study.job import Order
from spanrisk.study.jobs.analyse import ground_of
from spanrisk.study.jobs.model import built_engine
from spanrisk.study.store import Analyst

_TRIES_TO_YIELD = 10
_NEGLIGIBLE = 0.01  # of the model's own mildest limit: smaller demands are compared against this


def audit(order: Order, output: Path) -> dict[str, Any] | None:
    """The fields of the report's `AuditCase`, or nothing if the study ran in `opensees`."""
    choice = built_engine(order)
    if not isinstance(choice, EngineChoice) or choice.name != "condensed":
        return None
    with Analyst(choice) as analyst:
        for row in _candidates(order):
            motion = load_motion(Path(order["records"][row["record"]]["motion"]))
            window, start = strongest_seconds(
                ground_of(motion, choice.analysis), order["duration_s"]
            )
            fast = analyst.analyse(window, row["scale"])
            if _ductility(fast.peaks) > 1:
                break
    with Analyst(replace(choice, name="opensees")) as analyst:
        direct = analyst.analyse(window, row["scale"])

    ours, theirs = (
        {k: v for k, v in each.peaks.items() if v is not None} for each in (fast, direct)
    )
    failures = [
        f"{name} failed: {each.note}"
        for name, each in (("condensed", fast), ("opensees", direct))
        if each.status != "ok"
    ]
    floors = {
        name: _NEGLIGIBLE * min(each.states.values())
        for name, each in default_limits(choice.model).items()
    }
    return {
        "record": row["record"],
        "im": row["im"],
        "start_s": start,
        "end_s": start + (len(window.acceleration_g) - 1) * window.step_s,
        "yielded": _ductility(direct.peaks) > 1,
        "condensed": ours,
        "opensees": theirs,
        "differences": {}
        if failures
        else {
            name: abs(ours[name] - value) / max(value, floors[name])
            for name, value in theirs.items()
        },
        "note": "; ".join(failures),
    }


def _candidates(order: Order) -> list[dict[str, Any]]:
    """Case 0 may choose among the most ductile analyses; the others spread evenly below them."""
    rows = [
        row | {"record": name}
        for name, record in order["records"].items()
        for batch in record["batches"]
        for row in read_json(Path(batch))
    ]
    rows.sort(key=lambda row: -_ductility(row["peaks"]))
    share = len(rows) // order["cases"]
    if order["case"] > 0:
        return [rows[order["case"] * share + share // 2]]
    yielding = [row for row in rows[: min(share, _TRIES_TO_YIELD)] if _ductility(row["peaks"]) > 1]
    return yielding or rows[:1]


def _ductility(peaks: Mapping[str, float | None]) -> float:
    return max(peaks.get(member) or 0.0 for member in MEMBERS)
