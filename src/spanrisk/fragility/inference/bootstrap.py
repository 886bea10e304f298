"""The cluster bootstrap, which resamples whole records with a fixed seed.

Over 1,000 records are resampled in 1,000 random blocks.
"""

import math
from functools import lru_cache

import numpy as np

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility.status import CurveEstimate

MOST_BLOCKS = 1000
"""More records than this are assigned at random to this many blocks, which are drawn whole."""
_MOST_SORTED = 5000


def sums_by(group: Indices, terms: Floats) -> Floats:
    """Sum along the last axis by `group`, in the groups' rising order."""
    if group.size > _MOST_SORTED:
        sums = np.apply_along_axis(lambda row: np.bincount(group, row), -1, terms)
        return np.asarray(sums[..., np.bincount(group) > 0], np.float64)
    order = np.argsort(group, kind="stable")
    ordered = group[order]
    starts = np.flatnonzero(ordered != np.concatenate([[-1], ordered[:-1]]))
    return np.add.reduceat(terms.take(order, -1), starts, axis=-1)


def resampled_sums(by_record: Floats, resamples: int, seed: int) -> Floats:
    """Sum along the last axis, which is the records', over each resample of the records."""
    block, draws = block_draws(by_record.shape[-1], resamples, seed)
    sums = sums_by(block, by_record)
    return (sums.reshape(-1, sums.shape[-1]) @ draws.T).reshape(*sums.shape[:-1], resamples)


def with_percentiles(
    estimate: CurveEstimate, log_medians: Floats, betas: Floats, confidence: float
) -> CurveEstimate:
    """Add the intervals that the resamples give. NaN marks one that could not be fitted."""
    with np.errstate(over="ignore"):
        medians = np.exp(percentile_interval(log_medians, confidence))
    medians = np.where((medians > 0) & np.isfinite(medians), medians, np.nan)
    if unfit_share := np.count_nonzero(np.isnan(log_medians)) / log_medians.size:
        estimate = estimate.with_note(f"{unfit_share:.1%} of the resamples could not be fitted.")
    estimate = estimate._replace(unfit_share=unfit_share)
    return estimate.with_intervals("bootstrap", medians, percentile_interval(betas, confidence))


def percentile_interval(values: Floats, confidence: float) -> tuple[float, float]:
    """Return the percentile interval, or NaN if the unfitted (NaN) resamples could fill a tail."""
    tail = (1 - confidence) / 2
    ordered = np.sort(values)  # NaN comes last
    if (values.size - (count := int(ordered.searchsorted(np.nan)))) / values.size > tail:
        return math.nan, math.nan
    return quantile(ordered[:count], tail), quantile(ordered[:count], 1 - tail)


def quantile(ordered: Floats, share: float) -> float:
    """Interpolate in sorted values as `np.quantile` does, in a twentieth of its time."""
    place, part = divmod(share * (ordered.size - 1), 1)
    low, high = float(ordered[int(place)]), float(ordered[int(place) + (part > 0)])
    return low if low == high else low + part * (high - low)


@lru_cache(maxsize=2)
def block_draws(records: int, resamples: int, seed: int) -> tuple[Indices, Floats]:
    """Each record's block, and how often each resample draws each block."""
    random = np.random.default_rng(seed)
    blocks = min(records, MOST_BLOCKS)
    block = random.permutation(records) % blocks
    return block, random.multinomial(blocks, np.full(blocks, 1 / blocks), resamples).astype(float)
