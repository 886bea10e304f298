"""Look up an assessment's fragility curves, their quantiles and the counts behind them."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
from scipy.special import betaincinv, ndtri

from spanrisk.core.arrays import Columns, Floats, Indices
from spanrisk.core.caching import while_alive
from spanrisk.fragility.curve import highest_of, with_worse
from spanrisk.fragility.data.exceedances import series_keys
from spanrisk.fragility.inference.newton import rising_roots
from spanrisk.fragility.results import ALL_RECORDS, Assessment
from spanrisk.fragility.status import FITTED
from spanrisk.risk.tables import Row, rows_of, where

type CurveKey = tuple[str, str, str]
"""A scenario, a component and a state."""
_REACH, _NUDGE = 30.0, 1e-6


def default_curves(assessment: Assessment, scenario: str | None = None) -> dict[CurveKey, Row]:
    """Return the rows of the fragility table for all records and the default method.

    With uncertain limits, each row has the next `worse` curve, which keeps the states in order.
    """
    rows = [dict(row) for row in _default_rows(assessment) if scenario in (None, row["scenario"])]
    uncertain = cache(assessment.is_uncertain)
    worse: dict[tuple[str, str], Row] = {}
    for row in reversed(rows):
        if row["status"] in FITTED and uncertain(*(key := (row["scenario"], row["component"]))):
            row["worse"], worse[key] = worse.get(key), row
    return {(row["scenario"], row["component"], row["state"]): row for row in rows}


@while_alive
def _default_rows(assessment: Assessment) -> list[Row]:
    return rows_of(where(assessment.fragility, group=ALL_RECORDS, method=assessment.method))


def is_running_safety(assessment: Assessment, scenario: str, component: str) -> bool:
    limits = assessment.limits.get(scenario, {})
    return component in limits and not limits[component].damage


def log_quantiles(
    curves: Callable[[Floats, Indices], Floats], probability: Floats, near: Floats
) -> Floats:
    """Find the ln IM at which curves have their `probability`, or NaN if not within 30 of `near`.

    `curves` takes rows of ln IM, and the number of the curve in each column.
    """
    ends = np.array([near - _REACH, near + _REACH])
    least, most = curves(ends, np.arange(near.size))
    solved = np.flatnonzero((least < probability) & (probability < most))

    def excess(log_im: Floats, rows: Indices) -> tuple[Floats, Floats]:
        chance, nudged = curves(np.array([log_im, log_im + _NUDGE]), solved[rows])
        return chance - probability[solved[rows]], (nudged - chance) / _NUDGE

    found = np.full(near.size, np.nan)
    found[solved] = rising_roots(excess, near[solved], ends[0, solved], ends[1, solved], 1e-9)
    return found


def intensity_at(curve: Row, probability: float) -> float:
    """Solve a fitted curve for the intensity. A curve with collapses has no closed form."""
    curves, variate = list(with_worse(curve)), float(ndtri(probability))
    log_im = min(math.log(each["median"]) + each["beta"] * variate for each in curves)
    if not all(math.isnan(each["collapse_slope"]) for each in curves):
        wanted = np.array([[probability], [log_im]])
        (log_im,) = log_quantiles(lambda x, _: highest_of(curves, x), *wanted)
    return math.exp(log_im)


def counts_of(assessment: Assessment, curve: Mapping[str, Any]) -> Columns:
    """Return the curve's rows of `observed`, scaled so that each record counts once."""
    columns, rows = _counts(assessment)
    own = rows.get((curve["scenario"], curve["component"], curve["state"]), [])
    return {name: values[own] for name, values in columns.items()}


@while_alive
def _counts(assessment: Assessment) -> tuple[Columns, Mapping[Any, Any]]:
    """Return the counts of all curves, and each curve's rows in them."""
    table = where(assessment.observed, group=ALL_RECORDS).sort_values("im", kind="stable")
    table, counted = table[table["analyses"] > 0], ["analyses", "exceedances", "unknown"]
    counts = table[["im", *counted, "fraction"]].astype(float).fillna(0)
    if len(series := series_keys(assessment.demands)) > 1:
        runs = assessment.demands.drop_duplicates(["scenario", *series]).groupby("scenario")
        repeats = table["scenario"].map(runs.size() / runs["record"].nunique())
        counts[counted] = counts[counted].div(repeats, axis=0)
    columns = {str(name): values.to_numpy() for name, values in counts.items()}
    return columns, table.groupby(["scenario", "component", "state"]).indices


def clopper_pearson(reached: Floats, survived: Floats, tail: float) -> tuple[Floats, Floats]:
    """Return exact binomial limits on a probability, each one-sided at the level `tail`."""
    least = np.where(reached > 0, betaincinv(reached, survived + 1, tail), 0.0)
    return least, np.where(survived > 0, betaincinv(reached + 1, survived, 1 - tail), 1.0)
