"""Intervals from leaving out one whole record at a time.

The cluster jackknife: MacKinnon, Nielsen and Webb (2023), J. Appl. Econometrics 38, 671-694.

Over 50 records are left out in 50 blocks. There is no interval if a curve cannot be fitted without
one of them.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import stdtrit

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility.data.exceedances import Analyses, Capacities, Evidence
from spanrisk.fragility.inference.maximum import WIDEST_INTERVAL
from spanrisk.fragility.status import CurveEstimate
from spanrisk.settings.seismic.fitting import Fitting

MOST_BLOCKS = 50
"""More records than this are assigned to this many blocks, which are left out whole."""
_MOST_AT_ONCE = 200_000
type Lognormals = Callable[[Capacities], Floats]
"""Gives ln(median) and ln(beta), or NaN, for each row of a stack."""


def assign_blocks(records: int, most: int = MOST_BLOCKS) -> Indices:
    """Assign the records to blocks at random, since they are numbered in order of their results.

    Assigned in turn, each block would get weak and strong ones alike, and hide the scatter.
    """
    if records <= most:
        return np.arange(records)
    return np.random.default_rng(0).permutation(records) % most


def run_blocks(analyses: Analyses) -> Indices:
    """Return each run's block, which is that of its ground motion."""
    return assign_blocks(analyses.motions)[analyses.motion[analyses.starts]]


def refit_without(
    fit: Lognormals, capacities: Capacities, block: Indices, blocks: Indices
) -> Floats:
    """Refit without each of `blocks` in turn, a row each. `block` gives each capacity's block."""
    lower, upper, size = capacities.lower, capacities.upper, max(_MOST_AT_ONCE // block.size, 1)
    parts = (block == blocks[first : first + size, None] for first in range(0, blocks.size, size))
    return np.vstack(
        [fit(Capacities(np.where(out, 0, lower), np.where(out, np.inf, upper))) for out in parts]
    )


def margin(replicates: Floats, confidence: float) -> Floats:
    """Half-width t·√((n − 1)·var) of the intervals, or NaN if one of the n rows has a NaN."""
    count = len(replicates)
    error = np.sqrt((count - 1) * replicates.var(axis=0))
    return np.asarray(stdtrit(count - 1, (1 + confidence) / 2) * error)


def with_intervals(
    estimate: CurveEstimate,
    fit: Lognormals,
    capacities: Capacities,
    evidence: Evidence,
    fitting: Fitting,
) -> CurveEstimate:
    """Add intervals for capacities of which several share a ground motion."""
    block = run_blocks(evidence.analyses)
    replicates = refit_without(fit, capacities, block, np.unique(block))
    return with_margins(estimate, margin(replicates, fitting.confidence))


def with_margins(estimate: CurveEstimate, margins: Floats) -> CurveEstimate:
    """Add intervals from the margins of ln(median) and ln(beta)."""
    if not (margins < np.log(WIDEST_INTERVAL)).all():
        return estimate.with_note("The curve rests on too few records to have an interval.")
    of_median, of_beta = np.exp(margins).tolist()
    medians = estimate.median / of_median, estimate.median * of_median
    betas = estimate.beta / of_beta, estimate.beta * of_beta
    return estimate.with_intervals("jackknife", medians, betas)
