"""Fit the curves of one bridge of a line, and write its page."""

import shutil
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.core.errors import InputError
from spanrisk.core.files import files_in
from spanrisk.fragility.fit import FAILED_ANALYSES
from spanrisk.fragility.gravity import beyond_gravity
from spanrisk.fragility.state_order import system_states
from spanrisk.line import fitting
from spanrisk.line.fitting import AnalysedCurves, ClassCurves
from spanrisk.models.bridges.registry import bridge_of
from spanrisk.motions.measures import intensity
from spanrisk.motions.motion import load_motion
from spanrisk.parsing.tables.writing import write_csv
from spanrisk.report.figures.printing import FIGURE_SETTINGS, using
from spanrisk.report.line.bridge_page import write_bridge_page
from spanrisk.risk.loss.prices import STATES
from spanrisk.risk.sampling.evidence import StudyData
from spanrisk.settings.seismic.intensity import ALL_MEASURES
from spanrisk.study.analysis.demand_table import demand_table
from spanrisk.study.line.failures import cause_of
from spanrisk.study.line.specs import AnalysedBridge, FitBridgeSpec, HazardMeasure
from spanrisk.study.outputs import BuiltModel
from spanrisk.workflow.outputs import JobOutput, file_hashes, load

PAGE_FOLDER = "page"
MISSING_STATES = DiagnosticType(
    "missing-damage-states",
    Severity.MAJOR,
    "Some models reach their worst states only by collapse, so their risk may be far too low.",
)


@dataclass(frozen=True)
class FittedBridge(JobOutput):
    curves: AnalysedCurves | str
    """Or why it has none."""
    analyses: int = 0


def fit_bridge(spec: FitBridgeSpec, output: Path) -> FittedBridge:
    folder = output.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    outputs = {
        n: [load(AnalysedBridge, p) for p in own.outputs] for n, own in spec.loadings.items()
    }
    if failure := next((e.failure for own in outputs.values() for e in own if e.failure), ""):
        return FittedBridge({}, failure)
    try:
        files = {n: {k: v for e in own for k, v in e.demands.items()} for n, own in outputs.items()}
        built = {name: load(BuiltModel, own[0].model or Path()) for name, own in outputs.items()}
        demands = demand_table(files)
        curves = _Fit(spec, demands, built).curves(folder)
    except Exception as error:
        return FittedBridge({}, cause_of(error))
    own = [name for name in outputs if spec.page or name.startswith("option")]
    return FittedBridge(
        file_hashes(files_in(folder)), curves, int(demands["scenario"].isin(own).sum())
    )


class _Fit:
    def __init__(
        self, spec: FitBridgeSpec, demands: pd.DataFrame, built: dict[str, BuiltModel]
    ) -> None:
        self.spec, self.demands, self.built = spec, demands, built
        self.motions = {
            name: load_motion(spec.motions[name]) for name in demands["record"].unique()
        }
        self.unscaled, self.data = cache(self._unscaled), cache(self._data)
        self.weights = {name: each.weight for name, each in spec.loadings.items() if each.weight}
        self.limits, self.diagnostics = {}, list[Diagnostic]()
        for name, loading in spec.loadings.items():
            gravity, file = built[name].gravity, built[name].file
            self.limits[name], found = beyond_gravity(loading.limits, gravity.demands)
            self.diagnostics += [*found, *gravity.diagnostics]
            self.diagnostics += file.diagnostics if file else ()
        if (worst := [*system_states(next(iter(self.limits.values())))][-1:]) != [STATES[-1]]:
            message = f"its limits end at {worst[0] if worst else 'no damage state'}."
            self.diagnostics.append(
                MISSING_STATES(message, remedy="Give it limits up to complete.")
            )
        self.bridge = bridge_of(next(iter(built.values())).model)
        self.diagnostics += self.bridge.diagnostics() if self.bridge else ()

    def curves(self, folder: Path) -> AnalysedCurves:
        spec, demands = self.spec, self.demands
        failed = demands[(demands["status"] == "failed") & demands["scenario"].isin(self.weights)]
        counted = f"{len(failed)} of {demands['scenario'].isin(self.weights).sum()} analyses failed"
        if 2 * len(failed) >= demands["scenario"].isin(self.weights).sum():
            raise InputError(f"{counted}: {failed['note'].iloc[0]}")
        if len(failed):
            self.diagnostics.append(FAILED_ANALYSES(f"{counted}: {failed['note'].iloc[0]}."))
        capacities = cache(lambda measure, name: fitting.capacities_of(self.data(measure), name))
        by_horizontal = {
            horizontal: fitting.state_curves(
                [(w, capacities(("PGA", None, horizontal), n)) for n, w in self.weights.items()],
                spec.fitting,
            )
            for horizontal in dict.fromkeys((spec.horizontal, "larger", spec.hazard[2]))
        }
        stored = []
        for turn, (name, weight) in enumerate(self.weights.items()):
            stored.append((weight, folder / f"capacities-{turn}.npz"))
            fitting.save_capacities(stored[-1][1], capacities(spec.hazard, name))
        records, found = len(self.motions), list(dict.fromkeys(self.diagnostics))
        curves = AnalysedCurves(
            by_horizontal, spec.horizontal, spec.hazard[2], {}, None, stored, records, None, found
        )
        if spec.page is None:
            return curves
        trains = {name: each.train for name, each in spec.loadings.items()}
        thresholds, speed = fitting.operating_thresholds(
            self.data(("PGA", None, "larger")), trains, spec.operations
        )
        curves = replace(
            curves, thresholds=thresholds, speed_km_h=speed, class_curves=self._class_curves()
        )
        main = max(self.weights, key=self.weights.__getitem__)
        shares = fitting.loss_shares(capacities(("PGA", None, spec.horizontal), main))
        write_csv(folder / PAGE_FOLDER / "demands.csv", demands, store_types=False)
        counts = {name: int((demands["scenario"] == name).sum()) for name in spec.loadings}
        with using(FIGURE_SETTINGS, spec.figures):
            write_bridge_page(
                folder / PAGE_FOLDER, *spec.page, curves, shares, counts, spec.fitting.confidence
            )
        return curves

    def _unscaled(self, measure: HazardMeasure) -> pd.Series:
        kind, period_s, horizontal = measure
        return pd.Series(
            {n: intensity(m, kind, horizontal, period_s) for n, m in self.motions.items()}
        )

    def _data(self, measure: HazardMeasure) -> StudyData:
        """Return the analyses with each one's intensity in this measure."""
        demands = self.demands
        im = demands["record"].map(self.unscaled(measure))
        im *= demands["scale"] ** ALL_MEASURES[measure[0]].power
        converted = demands.assign(im=[float(f"{each:.10g}") for each in im])
        return fitting.study_data(converted, self.limits, self.spec.design, self.spec.fitting)

    def _class_curves(self) -> ClassCurves | None:
        spec = self.spec
        short, long = (self.unscaled(("Sa", period_s, spec.hazard[2])) for period_s in (0.3, 1.0))
        found = self.bridge and self.bridge.hazus_class(float(np.median(long / short)))
        if not found or ALL_MEASURES[spec.hazard[0]].power != 1:
            return None
        shown, of_hazard = (
            [found.medians_g[state] * float(np.median(self.unscaled(m) / long)) for state in STATES]
            for m in (("PGA", None, spec.horizontal), spec.hazard)
        )
        return ClassCurves(found.name, shown, of_hazard, found.beta)
