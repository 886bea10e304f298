"""The `cloud` method: a power law on the survivors, and a logistic curve of collapse.

P = P(collapse) + (1 - P(collapse)) P(demand >= limit | no collapse), after Jalayer, Ebrahimian,
Miano, Manfredi and Sezen (2017), Earthquake Engng Struct. Dyn. 46, 2639-2663.

If the collapses fit a step or do not rise with intensity there is no curve, unless the survivors'
curve is already at 95% at the lowest collapse. A rising slope that is not significant is kept, with
a note.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit, ndtr, ndtri

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility import status
from spanrisk.fragility.data.exceedances import Evidence, States
from spanrisk.fragility.data.outcomes import Outcomes, Trials
from spanrisk.fragility.inference.bootstrap import with_percentiles
from spanrisk.fragility.inference.likelihood import LOGIT, PROBIT
from spanrisk.fragility.inference.maximum import Maxima
from spanrisk.fragility.inference.newton import rising_roots
from spanrisk.fragility.inference.regression import likelihood_of
from spanrisk.fragility.methods import psdm
from spanrisk.fragility.status import CurveEstimate
from spanrisk.settings.seismic.fitting import Fitting

NEARLY_CERTAIN = 0.95
"""Collapses that give no curve may be left out where the survivors' curve is already this high."""
_STEP = 1e6
"""The slope that stands for a step."""


@dataclass(frozen=True, eq=False)
class Collapse:
    """The logistic curve of the sample and then of each resample: ln(median), and its slope."""

    log_median: Floats
    slope: Floats
    significant: bool


def fit_cloud(states: States, fitting: Fitting) -> dict[str, CurveEstimate]:
    """An analysis that reached a state and has no final demand counts as a collapse for it.

    Collapses that other components caused are left out.
    """
    found = {}
    fitted: dict[bytes, Collapse | CurveEstimate] = {}
    for state, whole in states.items():
        exact = whole.exact or whole
        counted = exact.survived | (exact.reached & ~exact.cut_short)
        if (exact.measured | exact.analyses.added)[counted].all():
            found[state] = psdm.fit_psdm(whole, fitting)
            continue
        evidence = psdm.scaled_demand(whole).planned
        # With failures counted as survivals, a peak so far stands for the demand.
        measured = evidence.measured | (evidence.survived & np.isfinite(evidence.demand))
        evidence = replace(evidence, measured=measured)
        lost, standing = evidence.lost_and_standing()
        if not lost.any():
            found[state] = psdm.fit_psdm(evidence, fitting)
            continue
        collapses = replace(
            evidence, reached=lost, survived=standing, cut_short=np.zeros_like(lost)
        )
        if (key := lost.tobytes() + collapses.survived.tobytes()) not in fitted:
            fitted[key] = _collapse(collapses, fitting)
        found[state] = _combined(evidence, fitted[key], fitting)
    return found


def _collapse(collapses: Evidence, fitting: Fitting) -> Collapse | CurveEstimate:
    outcomes = Outcomes.of(Trials.of(collapses.analyses), [collapses])
    if not (outcomes.survived.any() and outcomes.reached.any()) or not outcomes.rises(0):
        return CurveEstimate("insufficient", "Collapses do not grow more common with intensity.")
    sample = outcomes.regression(LOGIT)
    model = sample.regression
    if model.steps.all():
        return CurveEstimate("separated", "The collapses fit a step, so they give no curve.")
    best, weights = Maxima.of(likelihood_of([model])), sample.resampled(fitting)
    point, error = best.points[:, 0], best.slope_error[0]
    offset, slope = np.column_stack([point, model.refit(point, weights)])
    location = offset / slope
    # A resample without collapses, or whose collapses fit a step, takes its likelihood's limit.
    (survived,), (reached,) = model.edges(weights)
    steps = (survived <= reached + status.ROUNDING) & np.isfinite(survived)
    location[1:][steps], slope[1:][steps] = (survived[steps] + reached[steps]) / 2, _STEP
    if not outcomes.trials.independent:
        error = sample.slope_error(point, best.covariance[0])
    significant = point[-1] > ndtri(status.SLOPE_CONFIDENCE) * error
    return Collapse(model.centre + location, slope, bool(significant))


def _combined(
    evidence: Evidence, collapse: Collapse | CurveEstimate, fitting: Fitting
) -> CurveEstimate:
    law = psdm.rising_law(evidence, fitting)
    if isinstance(law, CurveEstimate):
        return law
    log_median, beta = psdm.lognormal(law, evidence)
    if isinstance(collapse, CurveEstimate):
        lowest = evidence.analyses.im[evidence.lost_and_standing()[0]].min()
        if ndtr((math.log(lowest) - log_median) / beta) >= NEARLY_CERTAIN:
            note = f"They occur only where the probability is over {NEARLY_CERTAIN:.0%} anyway."
            return psdm.fit_psdm(evidence, fitting).with_note(f"{collapse.note} {note}")
        above, below = status.median_bounds(evidence.brackets.informative(), fitting.confidence)
        if collapse.status == "separated":
            collapse = collapse._replace(median_above=above, median_below=below)
        return collapse.with_note("See the stripes method, which needs no curve of collapse.")
    log_medians, betas = psdm.resampled(law, evidence, fitting)
    low, middle, high = _quantiles(np.r_[log_median, log_medians], np.r_[beta, betas], collapse)
    spread = (high - low) / 2
    estimate = status.lognormal_estimate(float(middle[0]), float(spread[0]), evidence.span)
    if not estimate.fitted:
        return estimate
    with np.errstate(over="ignore"):
        survivor_median = float(np.exp(log_median))
    estimate = (
        with_percentiles(estimate, middle[1:], spread[1:], fitting.confidence)
        ._replace(
            survivor_median=survivor_median,
            survivor_beta=beta,
            collapse_intercept=float(-collapse.log_median[0] * collapse.slope[0]),
            collapse_slope=float(collapse.slope[0]),
        )
        .with_note("With collapses the curve is not lognormal: beta spans its 16% and 84% points.")
    )
    if not collapse.significant:
        estimate = estimate.with_note(
            "There are too few collapses to fix their curve's slope well."
        )
    return psdm.with_curvature(estimate, law, evidence)


def with_survivors(estimate: CurveEstimate, median: float, beta: float) -> CurveEstimate:
    """Return a curve that has collapses, with another curve of the survivors."""
    slope = np.array([estimate.collapse_slope])
    collapse = Collapse(-estimate.collapse_intercept / slope, slope, significant=True)
    low, middle, high = _quantiles(np.log([median]), np.array([beta]), collapse)[:, 0].tolist()
    survivors = estimate._replace(survivor_median=median, survivor_beta=beta)
    return survivors._replace(median=math.exp(middle), beta=(high - low) / 2)


def _quantiles(log_median: Floats, beta: Floats, collapse: Collapse) -> Floats:
    """ln IM where each combined curve passes Phi(-1), one half and Phi(1)."""
    curves = np.broadcast_arrays(
        ndtr([[-1.0], [0.0], [1.0]]), log_median, beta, collapse.log_median, collapse.slope
    )
    target, log_median, beta, location, slope = stack = np.reshape(curves, (5, -1))

    def either_reaches(share: Floats) -> Floats:
        return np.minimum(log_median + beta * ndtri(share), location + logit(share) / slope)

    def excess(x: Floats, rows: Indices) -> tuple[Floats, Floats]:
        target, log_median, beta, location, slope = stack.take(rows, 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            z, standing = (log_median - x) / beta, expit((location - x) * slope)
            intact = ndtr(z)
            rise = np.exp(PROBIT.log_pdf(z)) / beta + intact * (1 - standing) * slope
        return 1 - intact * standing - target, standing * rise

    low, high = either_reaches(target / 2), either_reaches(target)
    return rising_roots(excess, high, low, high, 1e-11).reshape(3, -1)
