"""Confidence intervals for the method of moments, which needs all capacities within the levels.

Such a sample comes from the truncated distribution, so the intervals profile that likelihood. Each
end's critical value is the one that gives the exact t or chi-square end without truncation.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import chdtri, log_ndtr, ndtr, stdtrit

from spanrisk.core.arrays import Floats
from spanrisk.fragility.inference.maximum import WIDEST_INTERVAL
from spanrisk.fragility.status import CurveEstimate

_FARTHEST = math.log(WIDEST_INTERVAL)
_LOG_BETAS = 3.0
"""ln(beta) is sought within this of the sample's."""


def expected_outside(estimate: CurveEstimate, size: int, span: tuple[float, float]) -> float:
    """How many of `size` capacities the curve would put outside the levels run."""
    low, high = np.log(np.array(span) / estimate.median) / estimate.beta
    return float(size * (ndtr(low) + ndtr(-high)))


def with_truncated_intervals(
    estimate: CurveEstimate, logs: Floats, span: tuple[float, float], confidence: float
) -> CurveEstimate:
    size, mean, scale = logs.size, float(logs.mean()), float(logs.std())
    bottom, top = (math.log(level) - mean for level in span)

    def deviance(shift: float, log_ratio: float) -> float:
        """−2 ln L of the truncated normal, at mean + `shift` and beta × exp(`log_ratio`)."""
        beta = scale * math.exp(log_ratio)
        low, high = (bottom - shift) / beta, (top - shift) / beta
        near, far = (-low, -high) if low > 0 else (high, low)
        log_near = float(log_ndtr(near))
        inside = log_near + math.log(-math.expm1(float(log_ndtr(far)) - log_near))
        return size * (2 * (log_ratio + inside) + (scale**2 + shift**2) / beta**2)

    @cache
    def of_shift(shift: float) -> float:
        return _minimum(lambda log_ratio: deviance(shift, log_ratio), _LOG_BETAS)[1]

    @cache
    def of_ratio(log_ratio: float) -> float:
        return _minimum(lambda shift: deviance(shift, log_ratio), _FARTHEST)[1]

    log_ratio, best = _minimum(of_ratio, _LOG_BETAS)
    shift = _minimum(lambda each: deviance(each, log_ratio), _FARTHEST)[0]
    tail, freedom = (1 - confidence) / 2, size - 1
    critical = size * math.log1p(stdtrit(freedom, 1 - tail) ** 2 / freedom)
    medians = [
        math.exp(mean + _interval_end(of_shift, shift, side * _FARTHEST, best + critical))
        for side in (-1, 1)
    ]
    betas = []
    for side, square in ((-1, chdtri(freedom, tail)), (1, chdtri(freedom, 1 - tail))):
        critical = square - size - size * math.log(square / size)
        betas.append(
            scale * math.exp(_interval_end(of_ratio, log_ratio, side * _LOG_BETAS, best + critical))
        )
    if math.isnan(sum(medians + betas)):
        estimate = estimate.with_note("The levels barely hold the capacities: an end stays open.")
    medians = [np.minimum(medians[0], estimate.median), np.maximum(medians[1], estimate.median)]
    betas = [np.minimum(betas[0], estimate.beta), np.maximum(betas[1], estimate.beta)]
    return estimate.with_intervals("profile", medians, betas)


def _minimum(function: Callable[[float], float], reach: float) -> tuple[float, float]:
    from scipy.optimize import minimize_scalar  # slow to import, and seldom needed

    found = minimize_scalar(function, bounds=(-reach, reach), options={"xatol": 1e-7})
    return float(found.x), float(found.fun)


def _interval_end(
    profile: Callable[[float], float], start: float, far: float, level: float
) -> float:
    """Where the profile rises to `level` on the way to `far`, or NaN if it does not."""
    from scipy.optimize import brentq

    if not profile(start) < level < profile(far):
        return math.nan
    return float(brentq(lambda each: profile(each) - level, start, far, xtol=1e-7))
