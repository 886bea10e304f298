"""The operating table, and the order of inspection.

A train may or may not be on the bridge, so each action takes the lower threshold of the loaded and
the empty bridge. The thresholds satisfy slow ≤ inspect ≤ close. They are rounded here, once, so
that the tables, the pages and `spanrisk event` all hold the same rule.
"""

import math
from collections.abc import Callable, Collection, Mapping
from functools import cache, partial

import numpy as np
import pandas as pd

from spanrisk.core.errors import InputError
from spanrisk.fragility.measure_labels import parse_label
from spanrisk.fragility.results import SYSTEM
from spanrisk.fragility.state_order import system_states
from spanrisk.fragility.status import FITTED
from spanrisk.risk.curves import default_curves
from spanrisk.risk.occupancy import Occupancy
from spanrisk.risk.operations.forecast import WORTH_INSPECTING
from spanrisk.risk.operations.thresholds import (
    EXTRAPOLATED,
    NOT_REACHED,
    OBSERVED,
    Threshold,
    on_curve,
    threshold,
)
from spanrisk.risk.operations.triggers import (
    ACTIONS,
    Trigger,
    rounded_down,
    slow_speed,
    top_speed,
    triggers,
)
from spanrisk.risk.rates import hazard_at
from spanrisk.risk.running_safety import deciding_limits
from spanrisk.risk.sampling.capacities import COLLAPSED, IntensityCapacities, intensity_capacities
from spanrisk.risk.sampling.evidence import LimitState, SiteHazard, StudyData
from spanrisk.risk.tables import Row, add_note, values_where
from spanrisk.settings.seismic.intensity import ALL_MEASURES
from spanrisk.settings.seismic.model import NO_TRAIN
from spanrisk.settings.seismic.operations import Operations

COLUMNS = {
    "operations": (
        *("scenario", "action", "threshold", "threshold_low", "threshold_high", "im", "im_unit"),
        *("horizontal", "status", "triggers", "component", "state", "probability", "loading"),
        *("alarms_per_year", "alarms_per_year_low", "alarms_per_year_high", "note"),
        "speed_km_h",
    ),
    "inspection": (
        *("scenario", "order", "component", "state", "im_5", "im_50", "status", "places"),
        *("im", "im_unit", "inspect_from"),
    ),
}
_BELOW_HAZARD = "Its alarms are extrapolated below the hazard table."
_NO_SPEED = "This is the limit of the fastest lines; set operations.line_speed_km_h."
_NOTES = {
    EXTRAPOLATED: "It lies below the levels run; run lower levels.",
    OBSERVED: "It is read off the analyses, as they give no curve; add records.",
    NOT_REACHED: "Too few analyses get this far, so it is the highest level that they survive.",
}


class LoadingCase:
    """One scenario as it was analysed, with or without the train."""

    def __init__(self, data: StudyData, scenario: str, *, with_train: bool) -> None:
        self._data, self.scenario, assessment = data, scenario, data.assessment
        limits = assessment.limits[scenario]
        self.running = deciding_limits(limits) if with_train else {}
        self.parts = {name: list(each.states) for name, each in limits.items() if each.damage}
        try:
            self.damage = system_states(limits)
        except InputError:  # counts and capacities may list their states in any order
            self.damage = {}
        self.curves = {
            key[1:]: curve
            for key, curve in default_curves(assessment, scenario).items()
            if curve["status"] in FITTED
        }
        self._alone = dict[LimitState, IntensityCapacities]()

    @property
    def capacities(self) -> IntensityCapacities:
        return intensity_capacities(self._data, self.scenario)

    def triggers(self, operations: Operations, action: str) -> list[Trigger]:
        return triggers(operations, action, self.damage, self.running)

    def threshold(self, trigger: Trigger) -> Threshold:
        keys = [*((SYSTEM, state) for state in trigger.states), *trigger.limit_states]
        curves = [self.curves[key] for key in keys if key in self.curves]
        return threshold(
            self.capacities.with_collapse(trigger.limit_states), trigger.probability, curves
        )

    def first_damage(self, component: str, probability: float) -> Threshold:
        limit_state = component, self.parts[component][0]
        if limit_state not in self._alone:
            self._alone[limit_state] = self.capacities.of([limit_state])
        own = self._alone[limit_state]
        if limit_state in self.curves:
            found = on_curve(self.curves[limit_state], probability, own.span)
            if found.im <= own.span[1]:
                return found
        return threshold(own, probability, [])

    def cause(self, trigger: Trigger) -> LimitState:
        """Return the limit state that most runs reach first."""
        own = self.capacities.with_collapse(trigger.limit_states)
        # A collapse is first only if it brings none of the trigger's states.
        ties = np.where([each == COLLAPSED for each in own.limit_states], np.inf, -own.excess)
        first = np.lexsort((ties, own.at))[:, 0][np.isfinite(own.at).any(axis=1)]
        return own.limit_states[np.bincount(first).argmax()] if first.size else ("", "")

    def places(self, component: str, state: str) -> str:
        """List the places at which the state is first reached, the most frequent first."""
        keys = {"scenario": self.scenario, "component": component, "state": state}
        rows = values_where(self._data.places, ["place", "share"], **keys)
        return "; ".join(f"{place} ({share:.0%})" for place, share in rows)


def loading_cases(
    data: StudyData, scenario: str, occupancy: Occupancy, trainless: Collection[str]
) -> list[LoadingCase]:
    """Return the scenario with its train, and without it if that was analysed too."""
    names = dict.fromkeys([scenario, occupancy.get(scenario, (scenario,))[0]])
    return [LoadingCase(data, name, with_train=name not in trainless) for name in names]


def operation_tables(
    data: StudyData,
    site: SiteHazard | None,
    operations: Operations,
    scenarios: Collection[str],
    occupancy: Occupancy,
    trainless: Collection[str],
) -> Mapping[str, pd.DataFrame]:
    assessment = data.assessment
    labels = {key: getattr(assessment, key) for key in ("im", "im_unit", "horizontal")}
    rows: dict[str, list[Row]] = {name: [] for name in COLUMNS}
    for scenario in scenarios:
        cases, own = loading_cases(data, scenario, occupancy, trainless), {"scenario": scenario}
        alarms = cache(partial(alarms_per_year, data, site, scenario))
        actions = _actions(cases, operations, data)
        for row in actions:
            row |= alarm_rates(row, alarms)
            if site and row["alarms_per_year"] > site.hazard.annual_rate[0]:
                add_note(row, _BELOW_HAZARD)
            rows["operations"].append(row | own | labels)
        first = actions[0]["threshold"] if actions else 0.0
        rows["inspection"] += [row | own | labels for row in _inspection(cases, first)]
    return {name: pd.DataFrame(rows[name]).reindex(columns=list(COLUMNS[name])) for name in rows}


def _actions(cases: list[LoadingCase], operations: Operations, data: StudyData) -> list[Row]:
    rows: list[Row] = []
    for action in reversed(ACTIONS):
        found = [
            (case.threshold(trigger), trigger, case)
            for case in cases
            for trigger in case.triggers(operations, action)
        ]
        if not found:
            continue
        least, trigger, case = min(found, key=lambda each: each[0].im)
        ends = least.statistic.fitted_interval(data.fitting) if least.statistic else [math.nan] * 2
        row: Row = dict(zip(("component", "state"), case.cause(trigger), strict=True))
        row |= {"threshold": least.im, "threshold_low": ends[0], "threshold_high": ends[1]}
        row |= {"status": least.status, "probability": trigger.probability}
        row["note"] = _NOTES.get(least.status, "")
        chosen = operations.slow or operations.line_speed_km_h
        if action == "slow" and not chosen and top_speed(row["state"]) == math.inf:
            add_note(row, _NO_SPEED)
        if len(cases) > 1:
            row["loading"] = "with the train" if case is cases[0] else NO_TRAIN
        if rows and rows[0]["threshold"] < least.im:
            row = rows[0] | {"note": "The next action is due as soon as this one."}
        asked = cases[0].triggers(operations, action)
        words = (f"{' or '.join(each.states)} at {100 * each.probability:g}%" for each in asked)
        rows.insert(0, row | {"action": action, "triggers": "; ".join(words)})
    slow, inspect = (cases[0].triggers(operations, action) for action in ("slow", "inspect"))
    speed = slow_speed(slow, inspect, operations.line_speed_km_h)
    for row in rows:
        row["threshold"] = rounded_down(row["threshold"])
        row["speed_km_h"] = speed if row["action"] == "slow" else math.nan
    return rows


def alarm_rates(row: Row, alarms: Callable[[float], float]) -> Row:
    """Return how often an action's threshold is passed, with the interval of that."""
    ends = {"": "threshold", "_low": "threshold_high", "_high": "threshold_low"}
    return {f"alarms_per_year{end}": alarms(row[column]) for end, column in ends.items()}


def alarms_per_year(data: StudyData, site: SiteHazard | None, scenario: str, im: float) -> float:
    """Return the annual rate of exceeding `im`, converted to the hazard's measure by record."""
    if site is None or math.isnan(im):
        return math.nan
    if site.data is data:
        return float(hazard_at(site.hazard, im))
    records, own = zip(
        *values_where(data.assessment.demands, ["record", "im"], scenario=scenario), strict=True
    )
    other = np.ravel(values_where(site.data.assessment.demands, ["im"], scenario=scenario))
    powers = [
        ALL_MEASURES[parse_label(each.assessment.im).kind or "PGA"].power
        for each in (site.data, data)
    ]
    converted = other * (im / np.array(own)) ** (powers[0] / powers[1])
    record = np.unique_inverse(records).inverse_indices
    return float(
        hazard_at(site.hazard, np.bincount(record, converted) / np.bincount(record)).mean()
    )


def _inspection(cases: list[LoadingCase], first_action: float) -> list[Row]:
    """Order the components by the intensity at which their first damage has a 5% probability.

    Each is inspected from where it, or a later one, may be damaged, so the list only grows at its
    end. None is inspected below `first_action`, the intensity up to which the trains carry on.
    """
    rows: list[Row] = []
    for name, states in cases[0].parts.items():
        having = [case for case in cases if name in case.parts]
        if name in (SYSTEM, COLLAPSED[0]):
            continue
        possible, case = min(
            ((each.first_damage(name, 0.05), each) for each in having), key=lambda each: each[0].im
        )
        likely = min((each.first_damage(name, 0.5) for each in having), key=lambda each: each.im)
        row: Row = {"component": name, "state": states[0], "status": possible.status}
        for column, found in (("im_5", possible), ("im_50", likely)):
            row[column] = math.nan if found.status == NOT_REACHED else found.im
        own = case.capacities.of([(name, states[0])])
        row["key"] = possible.status == NOT_REACHED, possible.im, -own.excess.mean()
        row["inspect_from"] = min(each.first_damage(name, WORTH_INSPECTING).im for each in having)
        rows.append(row | {"places": case.places(name, states[0])})
    rows.sort(key=lambda row: row["key"])
    least = math.inf
    for order, row in reversed(list(enumerate(rows, 1))):
        least = min(least, row["inspect_from"])
        row |= {"order": order, "inspect_from": rounded_down(max(least, first_action))}
    return rows
