"""Gather the analyses into the demand table, fit it, and carry the curves through to risk."""

import shutil
from pathlib import Path
from typing import Any

import pandas as pd

from spanrisk.files import read_json
from spanrisk.fragility.assess import assess
from spanrisk.fragility.assessment import save_assessment
from spanrisk.fragility.decisions import decide, save_decisions
from spanrisk.fragility.hazard import HazardCurve
from spanrisk.limits import ComponentLimits
from spanrisk.settings.distributions import shown_value
from spanrisk.settings.fitting import Fitting
from spanrisk.settings.intensity import measure_name
from spanrisk.study.job import Order, files_in, vouch_for
from spanrisk.study.jobs.model import scaling_of
from spanrisk.tables.writing import write_csv

_BEFORE = ("im", "scale", "status", "engine", "time_reached_s", "uplift")
_AFTER = ("added", "note")


def fit(order: Order, output: Path) -> dict[str, Any]:
    scenarios, scaling, fitting = order["scenarios"], scaling_of(order), Fitting(**order["fitting"])
    demands = _demands(scenarios)
    measured = {name: read_json(Path(each["records"])) for name, each in scenarios.items()}
    records = pd.DataFrame(
        {"scenario": name} | {key: value for key, value in row.items() if key != "scenario"}
        for name, each in measured.items()
        for row in each["facts"]["table"]
    )
    assessment = assess(
        demands,
        {
            name: {key: ComponentLimits(**limits) for key, limits in each["limits"].items()}
            for name, each in scenarios.items()
        },
        fitting,
        im=measure_name(scaling.measure, scaling.period_s),
        im_unit=scaling.unit,
        horizontal=scaling.horizontal,
        design=scaling.design,
        records=records,
    )
    ratios = {
        name: each["hazard_ratios"] for name, each in measured.items() if each["hazard_ratios"]
    }
    samples = _samples(order["samples"], demands) if order["samples"] else None
    decisions = decide(
        assessment,
        fitting,
        records=records,
        samples=samples,
        hazard=HazardCurve(**order["hazard"]) if order["hazard"] else None,
        hazard_ratios=ratios or None,
        occupancy={name: (twin, share) for name, (twin, share) in order["occupancy"].items()},
        loading={name: each["loading"] for name, each in scenarios.items()},
    )
    folder = output.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    save_assessment(assessment, folder)
    save_decisions(decisions, folder)
    write_csv(folder / "records.csv", records)
    if samples is not None:
        write_csv(folder / "samples.csv", samples)
    counts = {"analyses": len(demands), "failed": int((demands["status"] == "failed").sum())}
    return {"counts": counts} | vouch_for(files_in(folder))


def _demands(scenarios: dict[str, Any]) -> pd.DataFrame:
    rows = [
        {"scenario": name, "record": record} | row
        for name, scenario in scenarios.items()
        for record, batches in scenario["batches"].items()
        for batch in batches
        for row in read_json(Path(batch))
    ]
    table, peaks = pd.DataFrame(rows), pd.DataFrame([row["peaks"] for row in rows], dtype=float)
    after = table[list(_AFTER)]
    if "sample" in table:
        after = after.assign(sample=table["sample"].astype("Int64"))
    return pd.concat([table[["scenario", "record", *_BEFORE]], peaks, after], axis=1)


def _samples(drawn: str, demands: pd.DataFrame) -> pd.DataFrame:
    """A row a sample: its record and its values. A choice that is not all numbers is text."""
    values = pd.DataFrame(
        [each["values"] for each in read_json(Path(drawn))["samples"]], dtype=object
    )
    for key, column in values.items():
        numeric = all(type(value) in (int, float) for value in column)
        values[key] = column.astype(float) if numeric else column.map(shown_value)
    pairs = demands[["sample", "record"]].dropna().drop_duplicates().sort_values("sample")
    return pd.concat([pairs.astype({"sample": int}).reset_index(drop=True), values], axis=1)
