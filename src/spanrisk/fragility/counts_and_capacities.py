"""Fit fragility curves to counts of exceedances or to capacities, which carry no demands.

The tables are those of `intake`, which has checked their rows.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from spanrisk.core.errors import InputError
from spanrisk.core.limits import ComponentLimits, Limits
from spanrisk.fragility import tabulate
from spanrisk.fragility.component import ComponentFit, fit_components
from spanrisk.fragility.data.checks import KEYS
from spanrisk.fragility.data.design import DEFAULT_METHODS
from spanrisk.fragility.data.exceedances import Analyses, Capacities, Evidence, States
from spanrisk.fragility.data.observed import tabulated_levels
from spanrisk.fragility.results import ALL_RECORDS, SYSTEM, Assessment, Design
from spanrisk.settings.seismic.fitting import Fitting

CURVE = ["scenario", "component", "state"]
MOST_ANALYSES = 10_000_000  # in all the rows together


def assess_counts(counts: pd.DataFrame, fitting: Fitting, **labels: str) -> Assessment:
    """Fit independent counts. Rows of one curve at one intensity add up.

    `counts` has the columns `scenario`, `component`, `state`, `im`, `analyses` and `exceedances`.
    A component's states come mildest first. `labels` are `im`, `im_unit` and `horizontal`.
    """
    if counts["analyses"].sum() > MOST_ANALYSES:
        raise InputError.in_file("counts", f"the rows hold over {MOST_ANALYSES:,} analyses")
    several = counts.groupby(["scenario", "component"])["state"].nunique().max() > 1
    methods = ["stripes", "ordinal"] if several else ["stripes"]
    return _assess(counts, count_states, "counts", methods, fitting, **labels)


def count_states(rows: pd.DataFrame) -> States:
    """Expand counts into analyses. States with equal numbers of them at each level share them."""
    states = {}
    shared: dict[bytes, Analyses] = {}
    for state, own in rows.groupby("state", sort=False):
        sums = own.groupby("im")[["analyses", "exceedances"]].sum()
        levels, sizes = sums.index.to_numpy(), sums["analyses"].to_numpy()
        analyses = shared.setdefault(
            levels.tobytes() + sizes.tobytes(), Analyses.independent(np.repeat(levels, sizes))
        )
        first_survivor = np.cumsum(sizes) - sizes + sums["exceedances"].to_numpy()
        reached = analyses.record < np.repeat(first_survivor, sizes)
        states[str(state)] = Evidence.of_outcomes(analyses, reached)
    return states


def assess_capacities(capacities: pd.DataFrame, fitting: Fitting, **labels: str) -> Assessment:
    """Fit capacities. A `censored` record had not reached the state by its `capacity`.

    `capacities` has the columns `scenario`, `component`, `state`, `record`, `capacity` and
    `censored`. A component's states come mildest first. `labels` are as for `assess_counts`.
    """
    table, methods = capacities.assign(im=capacities["capacity"]), ["truncated", "moments"]
    return _assess(table, capacity_states, "capacities", methods, fitting, **labels)


def capacity_states(rows: pd.DataFrame) -> States:
    states = {}
    for state, own in rows.groupby("state", sort=False):
        capacity, censored = own["im"].to_numpy(), own["censored"].to_numpy(bool)
        evidence = Evidence.of_outcomes(Analyses.independent(capacity), ~censored)
        given = Capacities(capacity, np.where(censored, np.inf, capacity))
        states[str(state)] = replace(evidence, given=given)
    return states


def _assess(
    table: pd.DataFrame,
    states_of: Callable[[pd.DataFrame], States],
    design: Design,
    methods: Sequence[str],
    fitting: Fitting,
    im: str = "PGA",
    im_unit: str = "g",
    horizontal: str = "unknown",
) -> Assessment:
    """Fit the states that `states_of` builds from each component's rows, by their column `im`."""
    table = table.astype(dict.fromkeys(CURVE, str))
    pieces, diagnostics = [], []
    limits: dict[str, Limits] = {}
    scenarios = table.groupby("scenario", sort=False)
    for scenario, rows in scenarios:
        fits: dict[str, ComponentFit] = {}
        for name, own in rows.groupby("component", sort=False):
            levels = tabulated_levels(Analyses.independent(own["im"].to_numpy()))
            fits |= fit_components(
                {str(name): states_of(own)}, levels, fitting, design, methods, {}
            )
        run = Analyses.independent(rows["im"].to_numpy())
        grid = tabulate.curve_grid(tabulated_levels(run), run.im)
        found = list(tabulate.curve_tables(fits, grid, {"im": im, "im_unit": im_unit}))
        for state in rows["state"].unique():
            having = {n: fit for n, fit in fits.items() if state in fit.states and n != SYSTEM}
            found += tabulate.ranking_table(having, state)
        pieces += [(n, piece | {"scenario": scenario, "group": ALL_RECORDS}) for n, piece in found]
        limits[str(scenario)] = {
            name: ComponentLimits("", dict.fromkeys(fit.states, math.nan))
            for name, fit in fits.items()
        }
        for name, fit in fits.items():
            for each in tabulate.crossing_diagnostics(name, fit):
                diagnostics.append(each.in_scenario(str(scenario)) if len(scenarios) > 1 else each)
    return Assessment(
        im=im,
        im_unit=im_unit,
        horizontal=horizontal,
        design=design,
        method=DEFAULT_METHODS[design],
        confidence=fitting.confidence,
        limits=limits,
        diagnostics=tuple(diagnostics),
        demands=pd.DataFrame(columns=[*KEYS, "status"]),
        given=table,
        **tabulate.join_tables(pieces, DEFAULT_METHODS[design]),
    )
