"""The `mle` and `truncated` methods: a lognormal distribution of the records' capacities."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from spanrisk.core.arrays import Flags, Floats
from spanrisk.fragility import status
from spanrisk.fragility.data.exceedances import Capacities, Evidence
from spanrisk.fragility.inference import goodness, jackknife
from spanrisk.fragility.inference.leave_one_out import lognormals_without
from spanrisk.fragility.inference.likelihood import Likelihood
from spanrisk.fragility.inference.maximum import Maxima
from spanrisk.fragility.status import CurveEstimate
from spanrisk.settings.seismic.fitting import Fitting

_NO_SLOPE = CurveEstimate(
    "insufficient",
    "Too few records first reach this state between two levels to fix the curve's slope.",
)


def fit_mle(curves: Sequence[Evidence], fitting: Fitting) -> list[CurveEstimate]:
    """Maximise the sum of ln[F(upper) - F(lower)] over the records' first crossings."""
    return _fit(Capacities.stacked(each.brackets for each in curves), curves, fitting)


def fit_truncated(curves: Sequence[Evidence], fitting: Fitting) -> list[CurveEstimate]:
    """Truncated IDA (Baker 2015, Earthquake Spectra 31, 579-599), censored at both ends."""
    return _fit(Capacities.stacked(each.interpolated() for each in curves), curves, fitting)


def _fit(stack: Capacities, curves: Sequence[Evidence], fitting: Fitting) -> list[CurveEstimate]:
    analyses, spans = curves[0].analyses, [each.span for each in curves]
    shared, intervals = analyses.repeats > 1, fitting.resamples > 1
    confidence = fitting.confidence if intervals else None
    fits = fit_capacities(stack, spans, confidence, independent=not shared)
    found = [
        estimate or status.separated(each, fitting.confidence)
        for estimate, each in zip(fits, curves, strict=True)
    ]
    fitted = [row for row, each in enumerate(found) if shared and intervals and each.fitted]
    if analyses.draws == 1:
        for row in fitted:
            found[row] = jackknife.with_intervals(
                found[row], lognormals, stack[row], curves[row], fitting
            )
    elif fitted:
        whole = np.array([(found[row].median, found[row].beta) for row in fitted]).T
        centres, betas = lognormals_without(stack[fitted], jackknife.run_blocks(analyses), *whole)
        margins = jackknife.margin(np.transpose([centres, np.log(betas)]), fitting.confidence)
        for row, own in zip(fitted, margins, strict=True):
            found[row] = jackknife.with_margins(found[row], own)
    return found


def lognormal(capacities: Capacities) -> tuple[float, float]:
    """ln(median) and ln(beta) alone, or NaN where the likelihood has no rising maximum."""
    if not capacities.lower.size:
        return np.nan, np.nan
    log_median, log_beta = lognormals(capacities[None])[0].tolist()
    return log_median, log_beta


def lognormals(stack: Capacities) -> Floats:
    """Return a `lognormal` for each row."""
    found = np.full((len(stack.lower), 2), np.nan)
    if (rows := np.flatnonzero(~status.fits_a_step(stack) & _rises(stack))).size:
        best = Maxima.of(Likelihood.of_capacities(stack[rows]))
        rising = best.slope > 0
        found[rows[rising]] = np.transpose(
            [best.log_medians[0, rising], -np.log(best.slope[rising])]
        )
    return found


def fit_capacities(
    stack: Capacities,
    spans: Sequence[tuple[float, float]],
    confidence: float | None,
    *,
    independent: bool = True,
) -> list[CurveEstimate | None]:
    """Fit each row; None if it is separated. Only `independent` data get intervals and a test."""
    steps, closed = status.fits_a_step(stack), _has_closed_brackets(stack)
    found = [None if step else status.NOT_RISING for step in steps]
    if not (rows := np.flatnonzero(~steps & _rises(stack)).tolist()):
        return found
    best, fitted = Maxima.of(Likelihood.of_capacities(stack[rows])), []
    clear = best.slope > ndtri(status.SLOPE_CONFIDENCE) * best.slope_error
    log_medians, slopes = best.log_medians[0].tolist(), best.slope.tolist()
    for fit, row in enumerate(rows):
        if clear[fit]:
            found[row] = own = status.lognormal_estimate(
                log_medians[fit], 1 / slopes[fit], spans[row]
            )
            fitted += [(fit, 0, own)] * (own.fitted and independent)
        elif closed[row]:
            found[row] = _NO_SLOPE
    estimates = best.with_intervals(fitted, confidence) if confidence else [e for *_, e in fitted]
    for (fit, *_), estimate in zip(fitted, estimates, strict=True):
        row = rows[fit]
        found[row] = goodness.capacity_chi_square(estimate, stack[row].informative(), spans[row])
    return found


def _has_closed_brackets(stack: Capacities) -> Flags:
    """Without any, all data are censored on one side: a probit regression, of any slope."""
    return np.asarray(((stack.lower > 0) & (stack.upper < np.inf)).any(axis=1))


def _rises(stack: Capacities) -> Flags:
    """Whether each maximum has a positive slope: the sign of the score of the flat curve."""
    rising = _has_closed_brackets(stack)
    for row in np.flatnonzero(~rising):
        lower, upper = stack.lower[row], stack.upper[row]
        survived, reached = np.log(lower[lower > 0]), np.log(upper[upper < np.inf])
        if survived.size and reached.size:
            rising[row] = reached.mean() > survived.mean()
    return rising
