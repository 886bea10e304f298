"""Make a scenario's `Forecast` from the tables of a study or a fit."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.core.wording import known
from spanrisk.fragility.curve import with_worse
from spanrisk.fragility.results import SYSTEM, Assessment
from spanrisk.risk.aftershocks.mainshocks import NO_MEMORY, worst_states
from spanrisk.risk.aftershocks.tables import is_due, standing_action
from spanrisk.risk.decisions import Decisions
from spanrisk.risk.operations.forecast import ALREADY, AT_LEAST, OBSERVED, Forecast, StateForecast
from spanrisk.risk.operations.tables import LoadingCase, loading_cases, operation_tables
from spanrisk.risk.operations.triggers import action_words, rounded_down
from spanrisk.risk.sampling.capacities import IntensityCapacities
from spanrisk.risk.sampling.evidence import StudyData
from spanrisk.risk.tables import Row, where
from spanrisk.settings.seismic.fitting import Fitting
from spanrisk.settings.seismic.operations import Operations

UNCERTAIN_THRESHOLD = DiagnosticType("uncertain-threshold", Severity.MINOR)
ALREADY_DAMAGED = DiagnosticType("already-damaged", Severity.MAJOR)
_PARAMETERS = (
    *("median", "beta", "lowest_im", "highest_im"),
    *("collapse_intercept", "collapse_slope", "survivor_median", "survivor_beta"),
)


def forecast_of(
    assessment: Assessment, decisions: Decisions, operations: Operations, scenario: str
) -> Forecast:
    data = StudyData(assessment, Fitting())
    trainless = set(assessment.limits) - set(decisions.running_safety["scenario"])
    table, listed = (
        where(each, scenario=scenario) for each in (decisions.operations, decisions.inspection)
    )
    if table.empty:  # an empty twin, or results from before there was a table
        made = operation_tables(data, None, operations, [scenario], decisions.occupancy, trainless)
        table, listed = made["operations"], made["inspection"]
    cases = loading_cases(data, scenario, decisions.occupancy, trainless)
    # Earlier releases stored their thresholds unrounded.
    pairs = zip(table["action"], table["threshold"], strict=True)
    thresholds, anew = {action: rounded_down(im) for action, im in pairs if known(im)}, None
    warnings = [
        UNCERTAIN_THRESHOLD(row["note"], subject=f"The threshold of {row['action']}")
        for row in table.to_dict("records")
        if row["status"] != "ok" and isinstance(row["note"], str) and row["note"]
    ]
    already: list[dict[str, list[str]]] = [{} for _ in cases]
    if scenario in decisions.intact:
        caused, limits = decisions.mainshock, assessment.limits
        already = [worst_states(caused, each.scenario, limits[each.scenario]) for each in cases]
        standing = standing_action(caused, scenario, decisions.occupancy)
        due = [action for action in table["action"] if is_due(action, standing)]
        thresholds, anew = thresholds | dict.fromkeys(due, 0.0), thresholds
        warnings[:0] = _of_mainshock(decisions, scenario, standing if due else None)
    damaged = {name for own in already for name, states in own.items() if states}
    return Forecast(
        scenario,
        assessment.im,
        assessment.im_unit,
        assessment.horizontal,
        highest_im=float(cases[0].capacities.span[1]),
        states=[each for pair in zip(cases, already, strict=True) for each in _states(*pair)],
        thresholds=thresholds,
        anew=anew,
        speed_km_h=next(filter(known, table.get("speed_km_h", ())), None),
        inspection=_inspection(listed, damaged),
        warnings=warnings,
    )


def _of_mainshock(decisions: Decisions, scenario: str, due: str | None) -> Iterator[Diagnostic]:
    if due:
        message = f"The study's mainshock already calls for “{action_words(due)}”."
        yield ALREADY_DAMAGED(f"{message} That holds whatever the shaking.")
    for each in decisions.diagnostics:
        if each.code == NO_MEMORY.code and scenario in each.scenarios:
            yield replace(each, scenarios=())


def _inspection(listed: pd.DataFrame, damaged: set[str]) -> list[tuple[str, str, float | None]]:
    """A component that is never due is left out."""
    rows = [
        (row["component"], row["places"], 0.0 if row["component"] in damaged else start)
        for row in listed.to_dict("records")
        for start in [row.get("inspect_from")]
    ]
    return [row for row in rows if row[2] is None or known(row[2])]


def _states(case: LoadingCase, already: dict[str, list[str]]) -> Iterator[StateForecast]:
    members = {(SYSTEM, state): list(parts.items()) for state, parts in case.damage.items()}
    for name, states in (case.parts | case.running).items():
        members |= {(name, state): [(name, state)] for state in states}
    # A table of one component's counts has no curves of the system.
    alone = len(case.parts) == 1 and all(name != SYSTEM for name, _ in case.curves)
    for (name, state), limit_states in members.items():
        curve = case.curves.get(limit_states[0] if alone and name == SYSTEM else (name, state))
        labels = name, state, name not in case.running
        if state in already.get(name, ()):
            yield StateForecast(*labels, [], [(0.0, 1.0, ALREADY)])
        elif curve:
            yield StateForecast(*labels, [*map(_parameters, with_worse(curve))], [])
        else:
            keep = case.capacities.with_collapse if name == SYSTEM else case.capacities.of
            yield StateForecast(*labels, [], _steps(keep(limit_states)))


def _parameters(curve: Row) -> dict[str, float]:
    return {name: float(curve[name]) for name in _PARAMETERS if known(curve.get(name))}


def _steps(runs: IntensityCapacities) -> list[tuple[float, float, str]]:
    """Return the share of its band's runs that have reached a state, wherever that changes."""
    top = runs.span[1]
    least, most = (each.at.min(axis=1) for each in (runs, runs.worst_case()))
    starts = np.unique(np.r_[runs.edges, least, most, top, math.nextafter(top, math.inf)])
    starts = starts[np.isfinite(starts)]
    bands = np.searchsorted(runs.edges, starts, side="right") - 1
    steps: list[tuple[float, float, str]] = []
    for band in np.unique(bands):
        own, ims = runs.band == band, starts[bands == band]
        reached, possible = (
            np.searchsorted(np.sort(at[own]), ims, "right") for at in (least, most)
        )
        bases = np.where((possible > reached) & (ims != top), AT_LEAST, OBSERVED)
        steps += zip(ims.tolist(), (reached / own.sum()).tolist(), bases.tolist(), strict=True)
    return [next(equal) for _, equal in groupby(steps, key=lambda step: step[1:])]
