"""Fragility curves and operating thresholds by the damage state that the mainshock caused.

The runs after all the mainshocks that caused one state are fitted together, with the intervals
still by whole records. A threshold is never above the intact bridge's, or a less damaged one's.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import pandas as pd

from spanrisk.fragility.fit import assess
from spanrisk.fragility.results import SYSTEM, Assessment
from spanrisk.fragility.state_order import system_states
from spanrisk.risk.aftershocks import mainshocks
from spanrisk.risk.aftershocks.mainshocks import COLLAPSE, NO_DAMAGE, of_runs, states_reached
from spanrisk.risk.curves import default_curves
from spanrisk.risk.occupancy import Occupancy
from spanrisk.risk.operations.recorded import strictest
from spanrisk.risk.operations.tables import alarm_rates, alarms_per_year, operation_tables
from spanrisk.risk.operations.triggers import ACTIONS
from spanrisk.risk.sampling.evidence import SiteHazard, StudyData
from spanrisk.risk.tables import Row, rows_of, where
from spanrisk.settings.seismic.operations import Operations

COLUMNS = {
    "mainshock": mainshocks.COLUMNS,
    "aftershock": (
        *("scenario", "mainshock_state", "mainshocks", "component", "state", "status", "median"),
        *("beta", "median_low", "median_high", "intact_median", "median_ratio", "median_above"),
        *("median_below", "probability_below", "probability_above", "reached", "records"),
        *("lowest_im", "highest_im", "survivor_median", "survivor_beta", "collapse_intercept"),
        *("collapse_slope", "method", "im", "im_unit", "note"),
    ),
    "aftershock_operations": (
        *("scenario", "mainshock_state", "action", "threshold", "threshold_again"),
        *("intact_threshold", "status", "speed_km_h", "im", "im_unit", "horizontal", "note"),
    ),
}
CERTAIN = "certain"
_OF_INTACT = "It is the intact bridge's, as the damaged one's is no lower."
_OF_MILDER = "It is that of a less damaged bridge, which is lower."
_OF_WORST = "It is that of the worst of the states that the mainshocks cause."
_DUE = "The mainshock's damage already calls for this; the threshold is for calling it again."
_MIXED = "Only some of these mainshocks bring this component to this state."


@dataclass(frozen=True, eq=False)
class _Group:
    """A scenario's mainshocks that caused one state of the system."""

    scenario: str
    state: str
    runs: pd.DataFrame
    """Their rows of the table of mainshocks."""

    @property
    def key(self) -> str:
        return repr((self.scenario, self.state))

    @property
    def action(self) -> str:
        return strictest(list(where(self.runs, component=SYSTEM)["action"]))


def aftershock_tables(
    data: StudyData,
    site: SiteHazard | None,
    caused: pd.DataFrame,
    intact: Mapping[str, str],
    tables: Mapping[str, pd.DataFrame],
    operations: Operations,
    occupancy: Occupancy,
    trainless: Collection[str],
) -> dict[str, pd.DataFrame]:
    """Return the tables by state, and the study's `operations` and `inspection` made stricter.

    `caused` is the table of mainshocks, and `intact` names each damaged scenario's intact bridge.
    """
    assessment, groups = data.assessment, list(_groups(data.assessment, caused))
    standing = [group for group in groups if group.state != COLLAPSE]
    rows: dict[str, list[Row]] = {"aftershock": [], "aftershock_operations": []}
    curves, own = {}, tables["operations"][:0]
    if standing:
        fitted = _fitted(data, standing)
        empty = {g.key for g in standing if g.scenario in trainless}
        pairs = {
            group.key: (other.key, occupancy[group.scenario][1])
            for group in standing
            for other in standing
            if (other.scenario, other.state) == (occupancy.get(group.scenario, [0])[0], group.state)
        }
        arguments = operations, [group.key for group in standing], pairs, empty
        own = operation_tables(StudyData(fitted, data.fitting), None, *arguments)["operations"]
        curves = default_curves(fitted)
    of_intact, stricter = default_curves(assessment), []
    for group in groups:
        rows["aftershock"] += _curves(group, assessment, curves, of_intact, intact[group.scenario])
    for scenario in tables["operations"]["scenario"].unique():
        pooled = rows_of(where(tables["operations"], scenario=scenario))
        if scenario in intact:
            undamaged = rows_of(where(tables["operations"], scenario=intact[scenario]))
            least = undamaged = undamaged or pooled
            for group in (group for group in groups if group.scenario == scenario):
                found = rows_of(where(own, scenario=group.key)) or least
                least = _lower(_lower(found, undamaged, _OF_INTACT), least, _OF_MILDER)
                rows["aftershock_operations"] += _thresholds(group, least, undamaged)
            pooled = _lower(_lower(pooled, undamaged, _OF_INTACT), least, _OF_WORST)
            due = standing_action(caused, scenario, occupancy)
            for row in pooled:
                row |= alarm_rates(row, partial(alarms_per_year, data, site, scenario))
                row["note"] = f"{_DUE * is_due(row['action'], due)} {row['note']}".strip()
        stricter += [row | {"scenario": scenario} for row in pooled]
    made = {name: pd.DataFrame(rows[name]).reindex(columns=list(COLUMNS[name])) for name in rows}
    made["operations"] = pd.DataFrame(stricter).reindex(columns=tables["operations"].columns)
    made["inspection"] = _earlier_inspection(tables["inspection"], intact)
    # That damage has a lucky effect somewhere is no harm of the intact bridge.
    compared = made["scenarios"] = tables["scenarios"].copy()
    if next(iter(assessment.limits)) in intact:
        twins = compared["scenario"].isin(list(intact.values()))
        for column in ("makes_worse", "may_make_worse"):
            compared[column] = compared[column].astype(object).mask(twins, "")
    return made | {"mainshock": caused}


def standing_action(caused: pd.DataFrame, scenario: str, occupancy: Occupancy) -> str:
    """Return the strongest action that the mainshocks behind a scenario's curves call for.

    As in the operating table, the worse of the bridge with a train and without one counts.
    """
    actions: list[str] = []
    for name in (scenario, occupancy.get(scenario, (scenario,))[0]):
        runs = where(caused, scenario=name, component=SYSTEM)
        actions += list((standing if len(standing := where(runs, status="ok")) else runs)["action"])
    return strictest(actions)


def _groups(assessment: Assessment, caused: pd.DataFrame) -> Iterator[_Group]:
    """Yield each scenario's groups, the least damaged first."""
    for scenario in caused["scenario"].unique():
        own = where(caused, scenario=scenario)
        for state in (NO_DAMAGE, *system_states(assessment.limits[scenario]), COLLAPSE):
            if len(runs := where(own, component=SYSTEM, state=state)):
                yield _Group(scenario, state, own[of_runs(own, runs)])


def _fitted(data: StudyData, groups: list[_Group]) -> Assessment:
    """Fit each group as a scenario of its own."""
    study, demands = data.assessment, data.assessment.demands
    parts = [demands[of_runs(demands, each.runs)].assign(scenario=each.key) for each in groups]
    return assess(
        pd.concat(parts, ignore_index=True),
        {each.key: study.limits[each.scenario] for each in groups},
        data.fitting,
        im=study.im,
        im_unit=study.im_unit,
        horizontal=study.horizontal,
        design=study.design,
        default_only=True,
        tables=["fragility"],
    )


def _curves(
    group: _Group,
    assessment: Assessment,
    curves: Mapping[tuple[str, str, str], Row],
    of_intact: Mapping[tuple[str, str, str], Row],
    intact: str,
) -> Iterator[Row]:
    """A state that all the group's mainshocks caused is certain, and has no curve."""
    limits = assessment.limits[group.scenario]
    states = {SYSTEM: list(system_states(limits))}
    states |= {name: list(own.states) for name, own in limits.items() if own.damage}
    peaks = group.runs.groupby("component")["peak"]
    by_all, by_any = (states_reached(limits, dict(each)) for each in (peaks.min(), peaks.max()))
    by_all[SYSTEM] = by_any[SYSTEM]
    shared = {"scenario": group.scenario, "mainshock_state": group.state}
    shared |= {"im": assessment.im, "im_unit": assessment.im_unit}
    count = len(where(group.runs, component=SYSTEM))
    for name in [SYSTEM] if group.state == COLLAPSE else states:
        for state in states[name]:
            row: Row = {"component": name, "state": state, "median": math.nan}
            if group.state == COLLAPSE or state in by_all[name]:
                row |= {"status": CERTAIN, "probability_above": 1.0}
            elif state in by_any[name]:
                row |= {"status": "insufficient", "note": _MIXED}
            else:
                row |= curves[group.key, name, state]
            before = of_intact.get((intact, name, state), {}).get("median", math.nan)
            row |= {"intact_median": before, "median_ratio": row["median"] / before}
            yield row | shared | {"mainshocks": count}


def _lower(rows: list[Row], others: list[Row], note: str) -> list[Row]:
    """Take each action's row from the `others` where its threshold is lower there."""
    lower = {
        other["action"]: other | {"note": note}
        for row in rows
        for other in others
        if other["action"] == row["action"] and other["threshold"] < row["threshold"]
    }
    return [dict(lower.get(row["action"], row)) for row in rows]


def is_due(action: str, standing: str) -> bool:
    return strictest([action, standing]) == standing


def _thresholds(group: _Group, rows: list[Row], intact: list[Row]) -> Iterator[Row]:
    before = {row["action"]: row["threshold"] for row in intact}
    for row in (row for row in rows if row["action"] in ACTIONS):
        own = row | {"scenario": group.scenario, "mainshock_state": group.state}
        own |= {"threshold_again": row["threshold"], "intact_threshold": before.get(row["action"])}
        if is_due(row["action"], group.action):
            own["threshold"] = 0.0
        if group.state == COLLAPSE:
            own |= {"threshold_again": math.nan, "status": CERTAIN, "note": ""}
        yield own


def _earlier_inspection(table: pd.DataFrame, intact: Mapping[str, str]) -> pd.DataFrame:
    """Inspect no component later than on the intact bridge, and keep the list in its order."""
    table = table.copy()
    for scenario, undamaged in intact.items():
        own = where(table, scenario=scenario)
        before = where(table, scenario=undamaged).set_index("component")["inspect_from"]
        least = pd.concat([own["inspect_from"], own["component"].map(before)], axis=1).min(axis=1)
        table.loc[own.index, "inspect_from"] = least[::-1].cummin()
    return table
