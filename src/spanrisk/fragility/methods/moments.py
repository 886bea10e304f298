"""The `moments` method: the mean and standard deviation of the capacities' logarithms."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtri, stdtrit

from spanrisk.core.arrays import Floats
from spanrisk.fragility import status
from spanrisk.fragility.data.exceedances import Capacities, Evidence
from spanrisk.fragility.inference import goodness, jackknife, truncation
from spanrisk.fragility.methods.censored import fit_truncated
from spanrisk.fragility.status import CurveEstimate
from spanrisk.settings.seismic.fitting import Fitting

_NONE, _FEW = 1e-4, 0.1
"""Thresholds on the number of capacities expected outside the levels. The method applies only if
none is observed there, which biases it where some were likely."""


def _moments(stack: Capacities) -> Floats:
    logs, kept = np.log(stack.upper), stack.upper < np.inf
    with np.errstate(invalid="ignore"):
        beta = logs.std(axis=1, ddof=1, where=kept)
    return np.c_[logs.mean(axis=1, where=kept), np.log(np.where(beta > 0, beta, np.nan))]


def _beta(logs: Floats, runs: int) -> float:
    """The scatter between runs, and that between the draws of each run's limit."""
    by_run = logs.reshape(runs, -1)
    return math.sqrt(by_run.mean(axis=1).var(ddof=1) + by_run.var(axis=1).mean())


def fit_moments(curves: Sequence[Evidence], fitting: Fitting) -> list[CurveEstimate]:
    """Baker (2015), Earthquake Spectra 31, 579-599, with the intervals of a normal sample."""
    found = [_fit(each, fitting) for each in curves]
    others = [each for each, estimate in zip(curves, found, strict=True) if not estimate]
    truncated = iter(fit_truncated(others, fitting) if others else ())
    note = "Some draws of the limit are crossed outside the levels, so it is the truncated fit."
    return [each or next(truncated).with_note(note) for each in found]


def _fit(evidence: Evidence, fitting: Fitting) -> CurveEstimate | None:
    at_medians = (evidence.exact or evidence).interpolated()
    size = at_medians.lower.size
    if censored := int((at_medians.lower != at_medians.upper).sum()):
        note = f"Moments need every record's capacity, and {censored} of {size} are censored."
        return CurveEstimate("insufficient", note)
    capacities = evidence.interpolated() if evidence.exact else at_medians
    if (capacities.lower != capacities.upper).any():
        return None
    if status.fits_a_step(capacities):
        return status.separated(evidence, fitting.confidence)
    logs = np.log(capacities.upper)
    estimate = status.lognormal_estimate(float(logs.mean()), _beta(logs, size), evidence.span)
    outside = 0.0 if evidence.given else truncation.expected_outside(estimate, size, evidence.span)
    if evidence.analyses.repeats > 1:
        if fitting.resamples == 1:
            return estimate
        if (
            outside / evidence.analyses.repeats * evidence.analyses.draws > _FEW
        ):  # a record's runs go outside together
            return estimate.with_note("It has no interval: the levels barely hold the capacities.")
        return jackknife.with_intervals(estimate, _moments, capacities, evidence, fitting)
    if outside > _NONE and fitting.resamples > 1:
        estimate = truncation.with_truncated_intervals(
            estimate, logs, evidence.span, fitting.confidence
        )
        return goodness.normality_test(estimate, logs)
    tail, freedom = (1 - fitting.confidence) / 2, size - 1
    factor = math.exp(stdtrit(freedom, 1 - tail) * estimate.beta / math.sqrt(size))
    medians = estimate.median / factor, estimate.median * factor
    betas = [estimate.beta * math.sqrt(freedom / chdtri(freedom, p)) for p in (tail, 1 - tail)]
    return goodness.normality_test(estimate.with_intervals("exact", medians, betas), logs)
