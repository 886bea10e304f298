"""Approximate a fitted curve without each block of records, for jackknife intervals.

A power law is fitted again. A likelihood takes one Newton step from its maximum, which is finite
even where the records that are left fit a step (Pregibon 1981, Ann. Statist. 9, 705-724).
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, ndtr

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility.curve import normal
from spanrisk.fragility.data.exceedances import Capacities, Evidence
from spanrisk.fragility.inference.bootstrap import sums_by
from spanrisk.fragility.inference.likelihood import bracket_densities
from spanrisk.fragility.methods import psdm

_EXACT = 1e-4
"""An exact capacity counts as a bracket that is this wide, in ln IM, to each side."""
_SINGULAR = 1e-6
_FLATTEST = 0.2
"""One step may flatten a curve to this share of its slope, and no further."""


def probabilities_without(
    curve: Mapping[str, Any], evidence: Evidence, block: Indices, log_im: Floats
) -> Floats:
    """Return P at `log_im` without each block, a row each. `block` is each analysis's block."""
    if curve["method"] == "cloud":
        return _cloud(curve, psdm.scaled_demand(evidence), block, log_im)
    capacities = evidence.interpolated() if curve["method"] == "truncated" else evidence.brackets
    analyses = (evidence.exact or evidence).analyses
    own = np.repeat(block[analyses.starts], evidence.analyses.draws)
    log_median, beta = lognormals_without(capacities, own, curve["median"], curve["beta"])
    return normal((log_im - log_median[:, None]) * (1 / beta[:, None]))


def lognormals_without(
    capacities: Capacities, block: Indices, median: ArrayLike, beta: ArrayLike
) -> tuple[Floats, Floats]:
    """ln(median) and beta without each block, from those of all the capacities.

    A stack of capacities has a median and a beta for each row, and gives a row for each.
    """
    centre, slope = np.log(median)[..., None], 1 / np.asarray(beta)[..., None]
    with np.errstate(all="ignore"):
        ends = np.log([capacities.lower, capacities.upper]) - centre
        widening = _EXACT * (ends[1] - ends[0] < _EXACT)
        ends += [-widening, widening]
        x = np.where(np.isfinite(ends), ends, 0.0)
        first = bracket_densities(slope * x, ends)[1]
        first[0] *= -1
        # The sums of φ/P, xφ/P, x²φ/P and x³φ/P, upper end less lower, give all derivatives.
        none, one, two, three = (np.add(*(first := first * power)) for power in (1, x, x, x))
        bends = -slope * one - none * none, slope * two + none * one, -slope * three - one * one
    offsets, slopes = _newton_step(np.array([-none, one, *bends]), block, slope)
    return centre + offsets / slopes, 1 / slopes


def _newton_step(derivatives: Floats, block: Indices, slope: Floats) -> tuple[Floats, Floats]:
    """Take one Newton step in (offset, slope) from (0, `slope`), without each block's terms."""
    first, second, aa, ab, bb = _sums_without(derivatives, block)
    with np.errstate(all="ignore"):
        determinant = aa * bb - ab * ab
        steps = np.array([ab * second - bb * first, ab * first - aa * second]) / determinant
        # Records that are all censored at one level say nothing of the slope, which then stays.
        steps = np.where(determinant > _SINGULAR * aa * bb, steps, [-first / aa, 0 * first])
        steps /= np.maximum(-steps[1] / ((1 - _FLATTEST) * slope), 1)
    return steps[0], slope + steps[1]


def _sums_without(terms: Floats, block: Indices) -> Floats:
    sums = sums_by(block, terms)
    return np.asarray(sums.sum(axis=-1, keepdims=True) - sums)


def _cloud(curve: Mapping[str, Any], evidence: Evidence, block: Indices, log_im: Floats) -> Floats:
    block, evidence = block[~evidence.analyses.added], evidence.planned
    law = psdm.power_law(evidence)
    assert law is not None  # the curve was fitted
    of_motion = np.zeros(evidence.analyses.motions, np.intp)
    of_motion[evidence.analyses.motion] = block
    sums = _sums_without(law.sums, of_motion)
    log_median, beta = psdm.refitted(law, sums, evidence)
    survivor = ndtr((log_im - log_median[:, None]) / beta[:, None])
    if math.isnan(slope := curve["collapse_slope"]):
        return survivor
    centre = -curve["collapse_intercept"] / slope
    lost, standing = evidence.lost_and_standing()
    x, known = np.log(evidence.analyses.im) - centre, lost | standing
    probability = expit(slope * x)
    residual = known * (lost - probability)
    spread = known * probability * (1 - probability)
    derivatives = np.array([-residual, residual * x, -spread, spread * x, -spread * x * x])
    offsets, slopes = _newton_step(derivatives, block, slope)
    collapse = expit(slopes[:, None] * (log_im - centre) - offsets[:, None])
    return collapse + (1 - collapse) * survivor
