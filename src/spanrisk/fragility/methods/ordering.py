"""Keep the curves of a component's states in order, by changes on the safe side.

Lognormal curves with unequal betas always cross somewhere. They cross outside the probabilities
0.1% to 99.9% if their betas differ by at most ln(median ratio) / 3.09. To get there, a median is
only lowered and a beta only raised, since both raise an annual rate. An `extrapolated` curve is too
uncertain to move those that are `ok`, so it gives way to them.
"""

import math
from collections.abc import Mapping

from scipy.special import ndtri

from spanrisk.fragility.consistency import VISIBLE_EXCESS
from spanrisk.fragility.data.exceedances import States
from spanrisk.fragility.methods.cloud import with_survivors
from spanrisk.fragility.status import FITTED, ROUNDING, CurveEstimate

_REACH = float(-ndtri(VISIBLE_EXCESS))
_NOTED_CHANGE = 0.005

type _Lognormals = dict[int, tuple[float, float]]
"""The median and the beta of some states, by their places in the order."""


def in_state_order(
    estimates: Mapping[str, CurveEstimate], states: States
) -> dict[str, CurveEstimate]:
    """`estimates` come mildest first. Curves that are in order are returned as they are."""
    found, names = dict(estimates), list(estimates)
    settled: _Lognormals = {}
    for status in FITTED:
        own = {n: _lognormal(found[s]) for n, s in enumerate(names) if found[s].status == status}
        for place, curve in _safe_side(own).items():
            settled[place] = median, beta = _between(place, *curve, settled)
            if not all(map(math.isclose, settled[place], own[place])):
                state = names[place]
                found[state] = _moved(estimates[state], median, beta, states[state].span)
    return found


def _room(median: float, other: float) -> float:
    """Return the most by which the betas of curves with these medians may differ."""
    return abs(math.log(median / other)) / _REACH


def _safe_side(curves: _Lognormals) -> _Lognormals:
    medians = {place: min(curves[n][0] for n in curves if n >= place) for place in curves}
    return {
        place: (median, max(curves[n][1] - _room(median, medians[n]) for n in curves))
        for place, median in medians.items()
    }


def _between(place: int, median: float, beta: float, settled: _Lognormals) -> tuple[float, float]:
    """Return the nearest curve that is in order with those that are settled."""
    for other, (at, _) in settled.items():
        median = max(median, at) if other < place else min(median, at)
    for at, spread in settled.values():
        beta = min(max(beta, spread - _room(median, at)), spread + _room(median, at))
    return median, beta


def _lognormal(estimate: CurveEstimate) -> tuple[float, float]:
    """States share any curve of collapse, so they are in order if their survivors' curves are."""
    if estimate.collapse_slope > 0:
        return estimate.survivor_median, estimate.survivor_beta
    return estimate.median, estimate.beta


def _moved(
    old: CurveEstimate, median: float, beta: float, span: tuple[float, float]
) -> CurveEstimate:
    """The intervals move with their values, and also keep their own ends."""
    if old.collapse_slope > 0:
        new = with_survivors(old, median, beta)
    else:
        new = old._replace(median=median, beta=beta)
    ratios = new.median / old.median, new.beta / old.beta
    ends = [
        (low * min(ratio, 1), high * max(ratio, 1))
        for ratio, (low, high) in zip(
            ratios, [(old.median_low, old.median_high), (old.beta_low, old.beta_high)], strict=True
        )
    ]
    new = new.with_intervals(old.interval, *ends)
    if abs(ratios[0] - 1) > ROUNDING:
        new = new._replace(status="ok" if span[0] <= new.median <= span[1] else "extrapolated")
    if max(abs(ratio - 1) for ratio in ratios) < _NOTED_CHANGE:
        return new
    return new.with_note(
        "It is moved to keep the states in order: alone it has the median"
        f" {old.median:.3g} and beta {old.beta:.2f}."
    )
