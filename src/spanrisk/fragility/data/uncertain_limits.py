"""Uncertain limits: each run is set against many draws of them, and counts once for each draw.

Every method then sees the real slope of demand against intensity, with its gaps and its yielding.
A limit is lognormal. The states of one component share one standard normal variate, and components
are independent. The variates are fixed quantiles, paired as in a Latin hypercube, so nothing is
left to chance. A record keeps its draws in every scenario, so that they cancel in a comparison.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import count

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from spanrisk.core.arrays import Floats, Indices
from spanrisk.core.limits import ComponentLimits, Limits
from spanrisk.fragility.data.exceedances import Analyses, record_numbers

MOST_DRAWS = 64
_MOST_ROWS = 2**16
"""In a longer table, each run takes a share of the draws, and neighbouring runs take the rest."""
_PAIRINGS = 251
_STRETCH = 0.307
"""Stretches the quantiles' tails to the normal distribution's kurtosis. Rates rest on the tails."""
VARIATES = np.sinh(_STRETCH * ndtri((np.arange(MOST_DRAWS) + 0.5) / MOST_DRAWS))
VARIATES /= VARIATES.std()


@dataclass(frozen=True, eq=False)
class DrawnRuns:
    """A scenario's analyses, with each run repeated for each of its draws."""

    analyses: Analyses
    source: Indices
    """The analysis that each row repeats."""
    factors: dict[str, dict[str, Floats]]
    """By uncertain component and state: for each run, the drawn limit over its median, both
    counted from the demand under gravity."""


class LimitDraws:
    """The draws of a study's limits. `capacity_beta` serves the limits that have no beta."""

    def __init__(
        self, demands: pd.DataFrame, limits: Mapping[str, Limits], capacity_beta: float
    ) -> None:
        self._demands, self._limits, self._capacity_beta = demands, limits, capacity_beta
        self._names = list(dict.fromkeys(name for own in limits.values() for name in own))

    def of(self, scenario: str, table: pd.DataFrame, analyses: Analyses) -> DrawnRuns | None:
        """Draw for the `analyses` of a sorted `table`. Return None if every limit is exact."""
        limits = self._limits[scenario]
        betas = {name: own.dispersions(self._capacity_beta) for name, own in limits.items()}
        if not any(map(any, betas.values())):
            return None
        draws = int(np.clip(2 ** math.floor(math.log2(_MOST_ROWS / len(table))), 2, MOST_DRAWS))
        turns: dict[str, Iterator[int]] = defaultdict(count)  # of the runs that share a record
        records = np.asarray(table["record"])[analyses.starts]
        numbers = np.array([self._ranks[name] + 37 * next(turns[name]) for name in records])
        factors = {
            name: _factors(own, betas[name], _variates(self._names.index(name), numbers, draws))
            for name, own in limits.items()
            if any(betas[name])
        }
        lengths = np.repeat(analyses.ends - analyses.starts + 1, draws)
        run = np.repeat(np.arange(lengths.size), lengths)
        within = np.arange(run.size) - (np.cumsum(lengths) - lengths)[run]
        source = analyses.starts[run // draws] + within
        repeated = replace(
            analyses.rows(source), record=run, repeats=analyses.repeats * draws, draws=draws
        )
        return DrawnRuns(repeated, source, factors)

    @cached_property
    def _ranks(self) -> dict[str, int]:
        """Number the records by their results in the first scenario that has them."""
        ranks: dict[str, int] = {}
        for scenario, table in self._demands.groupby("scenario", sort=False):
            names = table["record"].astype(str)
            if not set(names.unique()) <= ranks.keys():
                numbers = record_numbers(table, self._limits[str(scenario)]).tolist()
                ranks = dict(zip(names, numbers, strict=True)) | ranks
        return ranks


@cache
def _pairings(component: int, draws: int) -> tuple[Indices, Indices]:
    random = np.random.default_rng(component)
    shifts = random.integers(MOST_DRAWS // draws, size=_PAIRINGS)
    return shifts, random.permuted(np.tile(np.arange(draws), (_PAIRINGS, 1)), axis=1)


def _variates(component: int, numbers: Indices, draws: int) -> Floats:
    """Return the variates of one component, run after run. Each run's are symmetric about zero."""
    (shifts, orders), stride = _pairings(component, draws), MOST_DRAWS // draws
    first = (numbers + shifts[numbers // stride % _PAIRINGS]) % stride
    lower = VARIATES[first[:, None] + stride * np.arange(draws // 2)]
    return np.take_along_axis(np.c_[lower, -lower], orders[numbers % _PAIRINGS], axis=1).ravel()


def _factors(limits: ComponentLimits, betas: list[float], variates: Floats) -> dict[str, Floats]:
    """Where a worse state's limit is drawn below a milder one's, it brings that state too."""
    if len(set(betas)) == 1:
        return dict.fromkeys(limits.states, np.exp(betas[0] * variates))
    medians = np.array(list(limits.states.values()))[:, None] - limits.under_gravity
    drawn = medians * np.exp(np.outer(betas, variates))
    in_order = np.minimum.accumulate(drawn[::-1])[::-1]
    return dict(zip(limits.states, in_order / medians, strict=True))


def probabilities(demand: Floats, limits: ComponentLimits, capacity_beta: float) -> Floats:
    """Return the probability that each demand reaches each state, in closed form, a row a state."""
    rest = limits.under_gravity
    with np.errstate(divide="ignore", invalid="ignore"):
        each = [
            ndtr(np.log((demand - rest) / (limit - rest)) / beta) if beta else demand >= limit
            for limit, beta in zip(
                limits.states.values(), limits.dispersions(capacity_beta), strict=True
            )
        ]
    return np.maximum.accumulate(np.nan_to_num(np.array(each, float))[::-1])[::-1]
