"""Check one of a condensed study's analyses against OpenSeesPy, over its strongest seconds."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from spanrisk.core.arrays import Floats
from spanrisk.engines.condensed.model import same_linear_part
from spanrisk.engines.condensed.refusal import NotCondensable
from spanrisk.engines.ground import strong_windows
from spanrisk.engines.interface import AnalysisOutcome, Ground
from spanrisk.engines.selection import EngineSpec
from spanrisk.engines.worker import Worker
from spanrisk.models.bridges.model import BuiltInModel
from spanrisk.motions.motion import load_motion
from spanrisk.study.analysis.engine_setup import built_engine
from spanrisk.study.analysis.mainshock import mainshock_ground, scaled, shortened
from spanrisk.study.audit.element_forces import force_differences
from spanrisk.study.audit.reference import reference_analysis
from spanrisk.study.outputs import AuditOutput, Demands
from spanrisk.study.specs import AuditSpec, MainshockSpec
from spanrisk.study.tasks.analyse import ground_of
from spanrisk.workflow.outputs import load

type Peaks = Mapping[str, float | None]

_NEGLIGIBLE = 0.01  # of a demand's median in the study: smaller ones are compared against this
_NEARBY = (0.998, 0.999, 1.001, 1.002)  # factors on the scale
_MOST_SCATTER, _WINDOWS_TRIED, _MORE_MODES = 0.02, 3, 4


def audit(spec: AuditSpec, output: Path) -> AuditOutput:
    """Case 0 is the most severe analysis, and the others spread evenly below it."""
    engine = built_engine(spec.model, spec.analysis)
    if engine.name != "condensed":
        return AuditOutput(None, None)
    rows: list[dict[str, Any]] = [
        row | {"record": name}
        for name, batches in spec.demands.items()
        for batch in batches
        for row in load(Demands, batch).rows
        if "before" not in row or row["before"]["outcome"]["status"] == "ok"
    ]
    if not rows:  # no bridge outlasted its mainshock
        return AuditOutput(None, None)
    sizes = _DemandSizes(engine.model.components, [row["peaks"] for row in rows])
    rows.sort(key=lambda row: -sizes.severity(row["peaks"]))
    if isinstance(engine.model, BuiltInModel):  # found once, for the forked children to share
        _ = engine.model.rayleigh
    share, case = len(rows) // spec.cases, None
    with Worker(engine.start, engine.model, engine.analysis.time_limit_s) as worker:
        auditor = _Auditor(engine, worker, spec.motions, sizes, spec.mainshocks)
        row = rows[spec.case * share + share // 2 if spec.case else 0]
        if spec.direct_s and (spec.mainshocks or not _has_the_linear_part_of_the_base(spec)):
            # Only the linear part of a scenario is left to check, for which mild shaking will do.
            quarters = (2, 3) if spec.base else (0, 1, 2)
            candidates = [rows[quarter * len(rows) // 4] for quarter in quarters]
            case = auditor.against_direct(candidates, spec.direct_s)
    labels, grounds = zip(*auditor.windows(row, spec.duration_s), strict=True)
    chosen, differences, note = force_differences(engine, grounds, row["scale"], sizes.severity)
    return AuditOutput(case, labels[chosen] | {"differences": differences, "note": note})


def _has_the_linear_part_of_the_base(spec: AuditSpec) -> bool:
    files = [each.with_suffix(".npz") for each in (spec.model, spec.base) if each]
    return len([*filter(Path.is_file, files)]) == 2 and same_linear_part(*files)


class _DemandSizes:
    """The demands of a whole study, which say what is large and what is negligible."""

    def __init__(self, names: tuple[str, ...], peaks: list[Peaks]) -> None:
        self.names = names
        table = np.array([self.values(each) for each in peaks])
        self._largest, medians = table.max(axis=0) + 1e-300, np.median(table, axis=0)
        self._floors = _NEGLIGIBLE * np.where(medians > 0, medians, self._largest)

    def values(self, peaks: Peaks) -> Floats:
        return np.array([peaks.get(name) or 0.0 for name in self.names])

    def severity(self, peaks: Peaks) -> float:
        """The mean of the demands, each over its largest in the study."""
        return float(np.mean(self.values(peaks) / self._largest))

    def differences(self, one: AnalysisOutcome, reference: AnalysisOutcome) -> Floats:
        ours, theirs = self.values(one.peaks), self.values(reference.peaks)
        return np.asarray(abs(ours - theirs) / np.maximum(theirs, self._floors))

    def named(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.names, values.tolist(), strict=True))


@dataclass(frozen=True)
class _Window:
    """Some seconds of an analysis, started from rest, and their result in the fast engine."""

    labels: dict[str, Any]
    ground: Ground
    scale: float
    fast: AnalysisOutcome


@dataclass(frozen=True)
class _Auditor:
    engine: EngineSpec
    worker: Worker
    motions: Mapping[str, Path]
    sizes: _DemandSizes
    mainshocks: tuple[MainshockSpec, ...] = ()

    def windows(
        self, row: dict[str, Any], duration_s: float, short: bool = False
    ) -> Iterator[tuple[dict[str, Any], Ground]]:
        """Yield the strong time windows of an analysis, each with its labels.

        Each follows its whole mainshock or, if `short`, the strongest seconds of that.
        """
        motion = load_motion(self.motions[row["record"]])
        whole = ground_of(motion, self.engine.analysis, row["angle_deg"])
        name = row["record"]
        for each in (each for each in self.mainshocks if each.name == row["mainshock"]):
            first, factor = load_motion(each.motion), row["before"]["scale"]
            before = mainshock_ground(each, first, factor, self.engine.analysis)
            whole = replace(whole, mainshock=shortened(before, duration_s) if short else before)
            name += f" after {each.name}"
        for ground, start_s in strong_windows(whole, duration_s):
            end_s = start_s + ground.duration_s
            yield {"record": name, "im": row["im"], "start_s": start_s, "end_s": end_s}, ground

    def steady_window(
        self, rows: list[dict[str, Any]], duration_s: float
    ) -> tuple[_Window, Floats]:
        """Return the first window whose demands hardly move with the scale, and how far they do.

        Where the response is chaotic, two correct solvers drift apart. That takes time and strong
        shaking, so shorter windows and milder analyses are tried in turn.
        """
        tried = []
        for row, length_s in product(rows, (duration_s, duration_s / 2)):
            windows = [
                _Window(labels, ground, row["scale"], self.worker.analyse(ground, row["scale"]))
                for labels, ground in self.windows(row, length_s, short=True)
            ]
            windows.sort(key=lambda each: -self.sizes.severity(each.fast.peaks))
            for window in windows[:_WINDOWS_TRIED]:
                nearby = (self._scaled(window, k) for k in _NEARBY)
                moved = [self.sizes.differences(each, window.fast) for each in nearby]
                tried.append((window, np.max(moved, axis=0)))
                if np.max(moved) <= _MOST_SCATTER:
                    return tried[-1]
        return min(tried, key=lambda each: each[1].max())

    def against_direct(self, rows: list[dict[str, Any]], duration_s: float) -> dict[str, Any]:
        """Run a window of one of these analyses in OpenSeesPy. Return an `AuditCase`'s fields."""
        window, scatter = self.steady_window(rows, duration_s)
        direct = reference_analysis(self.engine, window.ground, window.scale)
        outcomes = {"condensed": window.fast, "opensees": direct}
        failures = [f"{n} failed: {o.note}" for n, o in outcomes.items() if o.status == "failed"]
        found = {} if failures else self.sizes.named(self.sizes.differences(window.fast, direct))
        refined = {}
        if max(found.values(), default=0.0) > _MOST_SCATTER:  # would more modes help?
            with suppress(NotCondensable), self._with_more_modes() as worker:
                finer = worker.analyse(window.ground, window.scale)
                refined = self.sizes.named(self.sizes.differences(finer, direct))
        peaks = {
            n: {k: v for k, v in o.peaks.items() if v is not None} for n, o in outcomes.items()
        }
        return {
            **window.labels,
            "yielded": self._yields(window),
            **peaks,
            "differences": found,
            "scatter": self.sizes.named(scatter),
            "refined": refined,
            "note": "; ".join(failures),
        }

    def _scaled(self, window: _Window, factor: float) -> AnalysisOutcome:
        """Run a window with all its shaking scaled, that of any mainshock too."""
        before = window.ground.mainshock
        ground = replace(window.ground, mainshock=before and scaled(before, factor))
        return self.worker.analyse(ground, factor * window.scale)

    def _with_more_modes(self) -> Worker:
        engine = self.engine
        finer = engine.analysis.model_copy(update={"modes": _MORE_MODES * engine.analysis.modes})
        start = EngineSpec(engine.name, engine.model, finer).start
        return Worker(start, engine.model, finer.time_limit_s)

    def _yields(self, window: _Window) -> bool:
        """Whether a ductility passes 1, or else a demand is 5% off its linear extrapolation."""
        model, peaks = self.engine.model, window.fast.peaks
        if isinstance(model, BuiltInModel) and model.bridge.ductility_components:
            return any((peaks.get(name) or 0.0) > 1 for name in model.bridge.ductility_components)
        slight = (self._scaled(window, k).peaks for k in (0.01, 0.02))
        one, two, full = map(self.sizes.values, (*slight, peaks))
        return bool((abs(one + 99 * (two - one) - full) > 0.05 * full).any())
