"""Seeded resampling of whole records, for fits that need only sums over them."""

import math
from functools import lru_cache

import numpy as np

from spanrisk.fragility.evidence import Floats, Indices

MOST_BLOCKS = 1000
"""More records than this are dealt at random into this many blocks, which are drawn whole."""


def resampled_sums(by_record: Floats, resamples: int, seed: int) -> Floats:
    """Sum each row of `by_record` (quantities by records) over each resample of the records."""
    block, draws = _draws(by_record.shape[1], resamples, seed)
    return np.array([np.bincount(block, row) for row in by_record]) @ draws.T


def percentile_interval(values: Floats, confidence: float) -> tuple[float, float]:
    """NaN marks an unfit resample. If those could fill a whole tail there is no interval."""
    tail = (1 - confidence) / 2
    if np.isnan(values).mean() > tail:
        return math.nan, math.nan
    low, high = np.nanquantile(values, [tail, 1 - tail])
    return float(low), float(high)


@lru_cache(maxsize=1)
def _draws(records: int, resamples: int, seed: int) -> tuple[Indices, Floats]:
    """Each record's block, and how often each resample draws each block."""
    random = np.random.default_rng(seed)
    blocks = min(records, MOST_BLOCKS)
    block = random.permutation(records) % blocks
    return block, random.multinomial(blocks, np.full(blocks, 1 / blocks), resamples).astype(float)
