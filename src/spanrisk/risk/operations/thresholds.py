"""The intensity at which the union of several limit states has a given probability.

A run's capacity is the lowest intensity at which it reaches any of them, so no correlation between
the states is assumed. A lognormal is fitted to those capacities. The threshold is never above that
of any one state's fitted curve.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from spanrisk.core.arrays import Floats, Indices
from spanrisk.core.caching import while_alive
from spanrisk.fragility.inference.leave_one_out import lognormals_without
from spanrisk.fragility.methods.censored import lognormal
from spanrisk.fragility.status import FEWEST_RECORDS
from spanrisk.risk.curves import intensity_at
from spanrisk.risk.sampling.capacities import IntensityCapacities
from spanrisk.risk.sampling.intervals import Statistic
from spanrisk.risk.tables import Row

FITTED, EXTRAPOLATED, OBSERVED, NOT_REACHED = "ok", "extrapolated", "observed", "not_reached"
_FEWEST_REACHING = 3


@dataclass(frozen=True)
class Threshold:
    im: float
    status: str
    """`observed` is read off the runs, as too few reach a state for a fit. With `not_reached`, no
    run gets that far, and `im` is the highest level that they survive."""
    statistic: Statistic | None = None


def threshold(capacities: IntensityCapacities, probability: float, curves: list[Row]) -> Threshold:
    """`capacities` holds the limit states that count, and `curves` their fitted curves."""
    found = _fitted(capacities, probability) or _observed(capacities, probability)
    for curve in curves:
        im = on_curve(curve, probability, capacities.span).im
        if im < found.im:
            statistic = found.statistic and (im / found.im) * found.statistic
            found = Threshold(im, FITTED, statistic)
    if found.status == FITTED and found.im < capacities.span[0]:
        return replace(found, status=EXTRAPOLATED)
    return found


def on_curve(curve: Row, probability: float, span: tuple[float, float]) -> Threshold:
    """`curve` is a row of the fragility table, and `span` the levels run."""
    im = intensity_at(curve, probability)
    return Threshold(im, EXTRAPOLATED if im < span[0] else FITTED)


def _fitted(capacities: IntensityCapacities, probability: float) -> Threshold | None:
    """Fit the threshold. None for too few records, or above the levels run, which is untested."""
    if not (fit := _fit(capacities)):
        return None
    blocks, centres, betas = fit
    log_im = centres + betas * ndtri(probability)
    if not log_im[0] <= math.log(capacities.span[1]):
        return None
    im = math.exp(log_im[0])
    return Threshold(im, FITTED, Statistic.of_logarithm(im, blocks, log_im[1:] - log_im[0]))


@while_alive  # several probabilities are asked of the same capacities
def _fit(capacities: IntensityCapacities) -> tuple[Indices, Floats, Floats] | None:
    """Return the blocks, and ln(median) and beta with all of them and then without each."""
    first = capacities.first()
    blocks, reaching = (np.unique(capacities.block[k]) for k in (..., np.isfinite(first.upper)))
    if blocks.size < FEWEST_RECORDS or reaching.size < _FEWEST_REACHING:
        return None
    centre, log_beta = lognormal(first)
    if math.isnan(centre):
        return None
    with np.errstate(over="ignore"):
        median, beta = np.exp([centre, log_beta])
    centres, betas = lognormals_without(first, capacities.block, median, beta)
    return blocks, np.append(centre, centres), np.append(beta, betas)


def _observed(capacities: IntensityCapacities, probability: float) -> Threshold:
    """Read the threshold off the runs, counting a censored run as reaching the state."""
    at, worst = capacities.at.min(axis=1), capacities.worst_case().at.min(axis=1)
    for band in np.unique(capacities.band):
        inside = np.flatnonzero(capacities.band == band)
        run = inside[np.argsort(worst[inside])[math.ceil(probability * inside.size - 1e-9) - 1]]
        if worst[run] < capacities.edges[band + 1]:
            break
    im = float(max(worst[run], capacities.edges[band]))
    return Threshold(im, OBSERVED if at[run] <= im else NOT_REACHED)
