"""The `psdm` method: a power law of demand, ln D = ln a + b ln IM.

Cornell, Jalayer, Hamburger and Foutch (2002), J. Struct. Eng. 128, 526-533.
"""

import math
from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.special import stdtrit

from spanrisk.core.arrays import Flags, Floats
from spanrisk.core.caching import while_alive
from spanrisk.fragility import status
from spanrisk.fragility.data.exceedances import Evidence
from spanrisk.fragility.inference import goodness
from spanrisk.fragility.inference.bootstrap import resampled_sums, with_percentiles
from spanrisk.fragility.status import CurveEstimate
from spanrisk.settings.seismic.fitting import Fitting


@dataclass(frozen=True, eq=False)
class PowerLaw:
    """A least-squares line through the analyses that ran to the end with a positive demand."""

    log_a: float
    b: float
    beta: float
    r2: float
    b_error: float
    """Clustered by record, since the analyses of one record are not independent."""
    centre: float
    """The mean of ln IM."""
    residuals: Floats
    sums: Floats
    """Each record's sums of 1, x, e, x², x·e and e², with x = ln IM − centre and e the residual."""


def usable(evidence: Evidence) -> Flags:
    return evidence.measured & (evidence.demand > 0)


def power_law(evidence: Evidence) -> PowerLaw | None:
    """Fit ln D = ln a + b ln IM. Return None with fewer than three points or two levels."""
    used = usable(evidence)
    x, y = np.log(evidence.analyses.im[used]), np.log(evidence.demand[used])
    if x.size < 3 or np.ptp(x) == 0:
        return None
    centre, mean = float(x.mean()), float(y.mean())
    x -= centre
    y -= mean
    b = float(x @ y / (x @ x))
    e = y - b * x
    record, size = evidence.analyses.motion[used], evidence.analyses.motions
    terms = chain((None, x, e), map(np.multiply, (x, x, e), (x, e, e)))
    sums = np.array([np.bincount(record, term, size) for term in terms], dtype=np.float64)
    records = int(np.count_nonzero(sums[0]))
    correction = records / (records - 1) * (x.size - 1) / (x.size - 2) if records > 1 else math.nan
    return PowerLaw(
        log_a=mean - b * centre,
        b=b,
        beta=math.sqrt(e @ e / (x.size - 2)),
        r2=float(1 - e @ e / (y @ y)) if np.ptp(y) > 0 else math.nan,
        b_error=math.sqrt(correction * sums[4] @ sums[4]) / float(x @ x),
        centre=centre,
        residuals=e,
        sums=sums,
    )


def scaled_demand(evidence: Evidence) -> Evidence:
    """Return the demands that a curve's power law is fitted to, one for each analysis.

    A power law falls to zero, and a demand only to its value under gravity. So where the law
    reaches the limit below the lowest level, it is fitted to the seismic part.
    """
    whole = evidence.averaged
    if evidence.under_gravity and (law := power_law(whole.planned)):
        lowest = _span(whole.planned)[0]
        if law.log_a + law.b * math.log(lowest) > math.log(evidence.limit):
            return evidence.seismic_part.averaged
    return whole


@while_alive  # the `cloud` method asks for most of them again
def fit_psdm(evidence: Evidence, fitting: Fitting) -> CurveEstimate:
    """median = (limit / a)^(1/b) and beta = sqrt(beta_D^2 + beta_C^2) / b."""
    evidence = scaled_demand(evidence).planned
    estimate = _estimate(evidence, fitting)
    collapsed = int(evidence.analyses.collapsed.sum())
    if collapsed:
        estimate = estimate.with_note(
            f"The power law leaves out collapses ({collapsed}), so it understates the probability."
        )
    if others := int((~usable(evidence)).sum()) - collapsed:
        estimate = estimate.with_note(
            f"The power law leaves out analyses that failed or have no positive demand ({others})."
        )
    return estimate


def rising_law(evidence: Evidence, fitting: Fitting) -> PowerLaw | CurveEstimate:
    """Return the power law if its slope is clearly positive, or else the reason for no curve."""
    used = usable(evidence)
    records = int(np.count_nonzero(np.bincount(evidence.analyses.motion[used])))
    if refusal := status.too_few_records(records, _span(evidence)):
        return refusal
    law = power_law(evidence)
    margin = stdtrit(records - 1, status.SLOPE_CONFIDENCE)
    if law is None or law.b <= max(margin * law.b_error, status.ROUNDING):
        return CurveEstimate(
            "insufficient", "The data do not show that demand rises with intensity."
        )
    if math.hypot(law.beta, evidence.limit_beta) <= status.ROUNDING:
        return status.separated(evidence, fitting.confidence)
    return law


def lognormal(law: PowerLaw, evidence: Evidence) -> tuple[float, float]:
    """ln(median) and beta."""
    scatter = math.hypot(law.beta, evidence.limit_beta)
    return (math.log(evidence.limit) - law.log_a) / law.b, scatter / law.b


def resampled(law: PowerLaw, evidence: Evidence, fitting: Fitting) -> tuple[Floats, Floats]:
    """Return ln(median) and beta of every bootstrap resample."""
    return refitted(law, resampled_sums(law.sums, fitting.resamples, fitting.seed), evidence)


def refitted(law: PowerLaw, sums: Floats, evidence: Evidence) -> tuple[Floats, Floats]:
    """Return ln(median) and beta for each column of `sums`, by regressing the residuals on x."""
    count, x, e, xx, xe, ee = sums
    with np.errstate(all="ignore"):
        xx, xe, ee = xx - x * x / count, xe - x * e / count, ee - e * e / count
        tilt = xe / xx
        fit = (count > 2) & (xx > status.ROUNDING * count) & (law.b + tilt > status.ROUNDING)
        b = np.where(fit, law.b + tilt, np.nan)
        at_centre = law.log_a + law.b * law.centre + (e - tilt * x) / count
        log_median = law.centre + (math.log(evidence.limit) - at_centre) / b
        beta = np.sqrt(np.maximum(ee - tilt * xe, 0) / (count - 2) + evidence.limit_beta**2) / b
    return log_median, beta


def with_curvature(estimate: CurveEstimate, law: PowerLaw, evidence: Evidence) -> CurveEstimate:
    used = usable(evidence)
    x = np.log(evidence.analyses.im[used]) - law.centre
    return goodness.curvature_test(estimate, x, law.residuals, evidence.analyses.motion[used])


def _span(evidence: Evidence) -> tuple[float, float]:
    levels = evidence.analyses.im[usable(evidence)]
    return levels.min(initial=math.inf), levels.max(initial=0)


def _estimate(evidence: Evidence, fitting: Fitting) -> CurveEstimate:
    law = rising_law(evidence, fitting)
    if isinstance(law, CurveEstimate):
        return law
    estimate = status.lognormal_estimate(*lognormal(law, evidence), _span(evidence))
    if not estimate.fitted:
        return estimate
    log_medians, betas = resampled(law, evidence, fitting)
    estimate = with_percentiles(estimate, log_medians, betas, fitting.confidence)
    return with_curvature(estimate, law, evidence)
