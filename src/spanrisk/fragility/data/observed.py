"""Observed fractions of exceedance and demand fractiles at each level, before any fit."""

import numpy as np

from spanrisk.core.arrays import Columns, Floats, Indices
from spanrisk.fragility.data.exceedances import Analyses, Evidence

MOST_LEVELS = 100
MOST_BINS = 10
FRACTILES = {"p16": 0.16, "p50": 0.5, "p84": 0.84}


def tabulated_levels(analyses: Analyses) -> Floats:
    return thinned_levels(analyses.planned.levels)


def thinned_levels(levels: Floats) -> Floats:
    """Thin the levels evenly where there are too many to tabulate."""
    kept = np.linspace(0, levels.size - 1, min(levels.size, MOST_LEVELS))
    return levels[kept.round().astype(int)]


def observed_fractions(evidence: Evidence, levels: Floats) -> Columns:
    """The share of records that have reached the state by each level, of those that are known.

    A record run at one level counts at that level only. Carried to others it would count upwards
    only if it reached the state, and downwards only if it did not.
    """
    analyses = evidence.analyses
    if evidence.given or analyses.starts.size < analyses.im.size:
        reached, survived = evidence.brackets.counts_at(levels)
        runs = np.full(levels.size, analyses.starts.size)
    else:
        runs, reached, survived = (
            np.searchsorted(im, levels, side="right") - np.searchsorted(im, levels)
            for rows in (..., evidence.reached, evidence.survived)
            for im in [np.sort(analyses.im[rows])]
        )
    seen = ~evidence.mostly_censored(levels)
    known = seen * (reached + survived)
    return _fraction_table(levels, known, seen * reached, runs - known, analyses.draws)


def binned_fractions(evidence: Evidence) -> Columns:
    """Observed fractions of a cloud, in bins of five or more analyses at their geometric mean."""
    im, draws = evidence.analyses.im, evidence.analyses.draws
    order = np.argsort(im, kind="stable")
    ranks = np.searchsorted(im[order], im)
    count = np.clip(im.size // draws // 5, 1, MOST_BINS)
    bins = np.unique(ranks * count // im.size, return_inverse=True)[1]
    size, reached, unknown = (
        np.bincount(bins, flags).astype(int) for flags in (None, evidence.reached, evidence.unknown)
    )
    centres = np.exp(np.bincount(bins, np.log(im)) / size)
    return _fraction_table(centres, size - unknown, reached, unknown, draws)


def _fraction_table(
    im: Floats, known: Indices, reached: Indices, unknown: Indices, draws: int
) -> Columns:
    """With uncertain limits the counts are means over the draws, so they are not whole."""
    counts = {"analyses": known, "exceedances": reached, "unknown": unknown}
    means = {name: each / draws if draws > 1 else each for name, each in counts.items()}
    fraction = reached / np.where(known > 0, known, np.nan)
    return {"im": im, **means, "fraction": fraction}


def known_fractions(observed: Columns) -> tuple[Floats, Floats]:
    """Return the levels that have an observed fraction, and those fractions."""
    known = ~np.isnan(observed["fraction"])
    return observed["im"][known], observed["fraction"][known]


def demand_fractiles(evidence: Evidence, levels: Floats) -> Columns:
    """Fractiles across the records' IDA curves, each interpolated linearly between its levels.

    A collapse is an infinite demand, and a record that ends in one stays collapsed. Failed
    analyses and empty demands are left out.
    """
    evidence = evidence.planned
    analyses = evidence.analyses
    im = analyses.im
    unbounded = analyses.collapsed | np.isinf(evidence.demand)
    demand = np.where(unbounded, np.inf, np.where(evidence.measured, evidence.demand, np.nan))
    # Each row stands for its record from its own level up to, but without, the next.
    next_im, next_demand = np.roll(im, -1), np.roll(demand, -1)
    ends = analyses.ends
    stays = analyses.collapsed[ends] & (ends > analyses.starts)
    next_im[ends] = np.where(stays, np.inf, np.nextafter(im[ends], np.inf))
    next_demand[ends] = demand[ends]
    table = []
    for level in levels:
        rows = np.flatnonzero((im <= level) & (level < next_im))
        start, share = demand[rows], (level - im[rows]) / (next_im[rows] - im[rows])
        with np.errstate(invalid="ignore"):
            between = start + share * (next_demand[rows] - start)
        table.append(_fractiles(np.where((share == 0) | np.isinf(start), start, between)))
    return dict(zip(FRACTILES, np.transpose(table), strict=True), im=levels)


def _fractiles(demands: Floats) -> Floats:
    demands = np.sort(demands[~np.isnan(demands)])
    finite = demands[np.isfinite(demands)]
    positions = np.array(list(FRACTILES.values())) * (demands.size - 1)
    if not finite.size:
        return np.full(positions.size, np.nan)
    return np.interp(positions, np.arange(finite.size), finite, right=np.nan)
