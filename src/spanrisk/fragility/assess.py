"""From a table of demands to an assessment."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.fragility import system
from spanrisk.fragility.assessment import ALL_RECORDS, COLUMNS, SYSTEM, Assessment
from spanrisk.fragility.cautions import VISIBLE_EXCESS
from spanrisk.fragility.checks import check_inputs
from spanrisk.fragility.component import ComponentFit, fit_component
from spanrisk.fragility.evidence import Analyses, Evidence, Floats
from spanrisk.fragility.methods import DEFAULT_METHOD, METHODS
from spanrisk.fragility.observed import demand_fractiles, tabulated_levels
from spanrisk.fragility.psdm import power_law, usable
from spanrisk.fragility.ranking import ranks
from spanrisk.limits import Limits
from spanrisk.settings.fitting import Fitting

type Pieces = Iterator[tuple[str, pd.DataFrame]]
"""Parts of tables, each with its table's name."""


def assess(
    demands: pd.DataFrame,
    limits: Mapping[str, Limits],
    fitting: Fitting,
    *,
    im: str = "PGA",
    im_unit: str = "g",
    horizontal: str = "larger",
    design: str | None = None,
    records: pd.DataFrame | None = None,
) -> Assessment:
    """Fit every component and the system in each scenario, by every method.

    `demands` has the columns `scenario`, `record`, `im`, `status` and one for each component that
    `limits` names for the scenario. Other columns are kept and ignored.
    """
    check_inputs(demands, limits)
    pieces: dict[str, list[pd.DataFrame]] = {name: [] for name in COLUMNS}
    warnings: list[str] = []
    scenarios = list(demands["scenario"].unique())
    for scenario in scenarios:
        table = demands[demands["scenario"] == scenario].astype({"record": str, "im": float})
        table = table.sort_values(["record", "im"])
        analyses = Analyses.from_sorted(table)
        levels = tabulated_levels(analyses)
        fits = _fit_all(table, analyses, limits[scenario], levels, fitting)
        for name, piece in (
            *_curve_tables(fits, levels, {"im": im, "im_unit": im_unit}),
            *_demand_tables(fits, table["record"], levels),
            *_system_tables(fits, limits[scenario], levels),
        ):
            pieces[name].append(piece.assign(scenario=scenario, group=ALL_RECORDS))
        prefix = f"Scenario {scenario}: " if len(scenarios) > 1 else ""
        warnings += [prefix + warning for warning in _warnings(fits, analyses)]
    return Assessment(
        im=im,
        im_unit=im_unit,
        horizontal=horizontal,
        method=DEFAULT_METHOD,
        confidence=fitting.confidence,
        limits={scenario: limits[scenario] for scenario in scenarios},
        warnings=tuple(warnings),
        demands=demands,
        **{name: _joined(pieces[name], COLUMNS[name]) for name in COLUMNS},
    )


def _fit_all(
    table: pd.DataFrame, analyses: Analyses, limits: Limits, levels: Floats, fitting: Fitting
) -> dict[str, ComponentFit]:
    """Fit one set of records: each component, then the system."""
    evidence = {}
    for name, component in limits.items():
        demand = table[name].to_numpy(float, na_value=np.nan)
        evidence[name] = {
            state: Evidence.of(analyses, demand, limit) for state, limit in component.states.items()
        }
    if states := system.system_states(limits):
        evidence[SYSTEM] = {
            state: system.system_evidence([evidence[name][own] for name, own in parts.items()])
            for state, parts in states.items()
        }
    return {name: fit_component(evidence[name], levels, fitting) for name in evidence}


def _grid(levels: Floats) -> Floats:
    """From a tenth of the lowest level to 1.5 times the highest, closest among the levels."""
    lowest, highest = levels[0], levels[-1]
    within = np.geomspace(lowest, highest, 101)[1:-1]
    within = within[np.abs(np.log(within[:, None] / levels)).min(axis=1) > 1e-6]
    below, above = lowest * np.arange(2, 20) / 20, highest * np.arange(21, 31) / 20
    return np.unique(np.concatenate([below, levels, within, above]))


def _curve_tables(fits: dict[str, ComponentFit], levels: Floats, labels: dict[str, Any]) -> Pieces:
    grid = _grid(levels)
    for name, fit in fits.items():
        rows = [fit.row(state, method) for state in fit.states for method in METHODS]
        yield "fragility", pd.DataFrame(rows).assign(component=name, **labels)
        for curve in fit.curves(grid):
            yield "curves", pd.DataFrame(curve | {"component": name})
        for state, observed in fit.observed.items():
            yield "observed", observed.assign(component=name, state=state)


def _demand_tables(fits: dict[str, ComponentFit], records: pd.Series, levels: Floats) -> Pieces:
    """What does not depend on a limit. The system has none of it: its demand differs by state."""
    for name, fit in fits.items():
        if name == SYSTEM:
            continue
        evidence = next(iter(fit.states.values()))
        yield "fractiles", demand_fractiles(evidence, levels).assign(component=name)
        used = usable(evidence)
        row = {"component": name, "n": int(used.sum()), "left_out": int((~used).sum())}
        if law := power_law(evidence):
            row |= {"a": np.exp(law.log_a), "b": law.b, "beta": law.beta, "r2": law.r2}
            points = {
                "component": name,
                "record": records.array[used],
                "im": evidence.analyses.im[used],
                "demand": evidence.demand[used],
                "predicted": evidence.demand[used] * np.exp(-law.residuals),
                "residual": law.residuals,
            }
            yield "residuals", pd.DataFrame(points)
        yield "psdm", pd.DataFrame([row])


def _system_tables(fits: dict[str, ComponentFit], limits: Limits, levels: Floats) -> Pieces:
    grid = _grid(levels)
    for state, parts in system.system_states(limits).items():
        summaries = {name: fits[name].summary(own) for name, own in parts.items()}
        bounds = system.system_bounds(list(summaries.values()), grid[grid <= levels[-1]])
        yield "system_bounds", bounds.assign(state=state)
        evidence = {name: fits[name].states[own] for name, own in parts.items()}
        if shares := system.governing_shares(evidence, fits[SYSTEM].states[state]):
            columns = {"state": state, "component": list(shares), "share": list(shares.values())}
            yield "governing", pd.DataFrame(columns)
        ranked = ranks({name: summaries[name] for name in parts if parts[name] == state})
        rows = [
            fits[name].row(state, DEFAULT_METHOD) | {"component": name, "rank": rank}
            for name, rank in ranked.items()
        ]
        yield "ranking", pd.DataFrame(rows)


def _warnings(fits: dict[str, ComponentFit], analyses: Analyses) -> Iterator[str]:
    if failed := int(analyses.failed.sum()):
        yield (
            f"{failed} of {analyses.im.size} analyses failed. Each counts for the states that it"
            " had already reached, and is unknown for the rest."
        )
    finished = ~analyses.failed & ~analyses.collapsed
    for name, fit in fits.items():
        demand = next(iter(fit.states.values())).demand
        if name != SYSTEM and (empty := int((finished & np.isnan(demand)).sum())):
            yield f"{name}: empty demands ({empty}) count as unknown, not as survival."
        for crossing in fit.crossings:
            if crossing.excess >= VISIBLE_EXCESS:
                yield f"{name}: {crossing}"
    if disputed := [
        f"{name} ({', '.join(fit.disagreements)})"
        for name, fit in fits.items()
        if fit.disagreements
    ]:
        yield (
            f"The psdm and mle methods disagree for {'; '.join(disputed)}. Only psdm assumes that"
            " demand follows a power law: see its residuals."
        )


def _joined(pieces: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    joined = pd.concat(pieces, ignore_index=True) if pieces else pd.DataFrame()
    return joined.reindex(columns=columns)
