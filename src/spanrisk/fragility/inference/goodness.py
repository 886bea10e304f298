"""Goodness-of-fit tests. A small p-value says that the data depart from the curve's shape."""

import math
import sys

import numpy as np
from scipy.special import chdtrc, ndtr, ndtri, stdtr

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility.data.exceedances import Capacities
from spanrisk.fragility.status import ROUNDING, CurveEstimate

POOR_FIT = 0.01
"""A p-value below this gets a note. With dozens of curves, 0.05 would nearly always give one."""
MOST_CLASSES = 10
LEAST_EXPECTED = 2.0
MOST_FOR_SHAPIRO = 5000
_SPENT = 3
"""The degrees of freedom that the total, the median and beta take from classes of capacities."""


def capacity_chi_square(
    estimate: CurveEstimate, capacities: Capacities, span: tuple[float, float]
) -> CurveEstimate:
    """Pearson's chi-square on classes of about equal probability, cut at levels that were run.

    A bracket that spans two classes is shared between them as the curve would have it.
    """
    lower, upper = capacities.lower, capacities.upper
    exact, size = lower == upper, lower.size
    if (classes := min(size // 4, MOST_CLASSES)) <= _SPENT:
        return estimate

    def cumulative(im: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return ndtr(np.log(im / estimate.median) / estimate.beta)

    cuts = estimate.median * np.exp(estimate.beta * ndtri(np.arange(1, classes) / classes))
    cuts = np.clip(cuts, *span)
    if not exact.any():
        ends = np.concatenate([lower[lower > 0], upper[np.isfinite(upper)]])
        ends = np.unique(ends)
        cuts = np.array([ends[np.abs(np.log(ends / cut)).argmin()] for cut in cuts])
    cuts = np.unique(cuts)
    start, width = cumulative(lower), np.maximum(cumulative(upper) - cumulative(lower), 1e-300)
    below = [
        np.where(upper <= cut, 1, np.clip((share - start) / width, 0, 1) * (lower < cut)).sum()
        for cut, share in zip(cuts, cumulative(cuts), strict=True)
    ]
    observed = np.diff(np.r_[0, below, size])
    expected = size * np.diff(np.r_[0, cumulative(cuts), 1])
    observed, expected = _pooled(np.array([observed, expected]), expected[None])
    return _chi_square(estimate, (observed - expected) ** 2 / expected, _SPENT)


def count_chi_square(
    estimate: CurveEstimate, analyses: Floats, exceedances: Floats, expected: Floats, fitted: int
) -> CurveEstimate:
    """Pearson's chi-square on independent counts by level. `fitted` counts the parameters.

    Levels of under five analyses are grouped first (Hosmer and Lemeshow 1980).
    """
    table = np.array([analyses, exceedances, expected])
    if analyses.mean() < 5:
        table = _pooled(table, analyses[None] * LEAST_EXPECTED * MOST_CLASSES / analyses.sum())
    size, observed, mean = _pooled(table, np.array([table[2], table[0] - table[2]]))
    return _chi_square(estimate, (observed - mean) ** 2 / (mean * (1 - mean / size)), fitted)


def largest_gap_test(estimate: CurveEstimate, gaps: Floats, resampled: Floats) -> CurveEstimate:
    """The largest gap between an observed fraction and the curve, for dependent analyses.

    Its distribution is that of the resamples' gaps about the sample's (Babu and Rao 2004,
    Sankhya 66, 63-74). `resampled` is levels by resamples.
    """
    largest = float(np.abs(gaps).max())
    changes = np.abs(resampled - gaps).max(axis=0)
    changes = changes[~np.isnan(changes)]
    if changes.size < resampled.shape[1] / 2:
        return estimate
    as_large = np.count_nonzero(changes >= largest - sys.float_info.epsilon)  # a tie counts
    return with_test(estimate, "largest_gap", largest, (1 + as_large) / (1 + changes.size))


def curvature_test(
    estimate: CurveEstimate, x: Floats, residuals: Floats, motion: Indices
) -> CurveEstimate:
    """Test a line in centred x for curvature: the t-test of an x² term, clustered by record."""
    square = x * x - (x @ x) / x.size - x * ((x * x) @ x) / (x @ x)
    scale, records = float(square @ square), int(np.count_nonzero(np.bincount(motion)))
    if scale <= ROUNDING * ((x * x) @ (x * x)) or x.size <= 3:
        return estimate
    bend = float(square @ residuals) / scale
    scores = np.bincount(motion, square * (residuals - bend * square))
    correction = records / (records - 1) * (x.size - 1) / (x.size - 3)
    t = bend / max(math.sqrt(correction * scores @ scores) / scale, ROUNDING)
    return with_test(estimate, "curvature", t, 2 * stdtr(records - 1, -abs(t)))


def normality_test(estimate: CurveEstimate, logs: Floats) -> CurveEstimate:
    """Test whether the logarithms of the capacities are normally distributed."""
    from scipy import stats  # slow to import, and only this needs it

    if logs.size > MOST_FOR_SHAPIRO:
        return with_test(estimate, "dagostino_pearson", *stats.normaltest(logs))
    return with_test(estimate, "shapiro_wilk", *stats.shapiro(logs))


def _pooled(table: Floats, expected: Floats) -> Floats:
    """Pool neighbouring classes until every expected count is at least `LEAST_EXPECTED`."""
    starts, held = [0], np.zeros(len(expected))
    for column, more in enumerate(expected.T):
        held += more
        if held.min() >= LEAST_EXPECTED - ROUNDING:
            starts.append(column + 1)
            held[:] = 0
    return np.add.reduceat(table, starts[:-1] or [0], axis=1)


def _chi_square(estimate: CurveEstimate, terms: Floats, fitted: int) -> CurveEstimate:
    if terms.size <= fitted:
        return estimate
    return with_test(estimate, "chi_square", terms.sum(), chdtrc(terms.size - fitted, terms.sum()))


def with_test(estimate: CurveEstimate, test: str, statistic: float, p: float) -> CurveEstimate:
    if p < POOR_FIT:
        shape = "a power law" if test == "curvature" else "this curve's shape"
        estimate = estimate.with_note(f"The data depart from {shape} (p < {POOR_FIT}).")
    return estimate._replace(fit_test=test, fit_statistic=float(statistic), fit_p=float(p))
