"""Evaluate a fitted fragility curve at any intensity."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, ndtr

from spanrisk.core.arrays import Floats

_MANY, _CERTAIN = 1000, 8.3


def evaluate(curve: Any, im: ArrayLike) -> Floats:
    """Return P = Φ(ln(im / median) / beta) for a `CurveEstimate` or a row of the fragility table.

    A row may have `parts`: the weights and the rows of the curves that it is a mixture of. It may
    have `worse`: the row of a state that implies this one, which the curve then never falls below.
    """
    if isinstance(parts := _value(curve, "parts"), tuple):
        return np.sum([weight * evaluate(part, im) for weight, part in parts], axis=0)
    with np.errstate(divide="ignore"):
        return highest_of(list(with_worse(curve)), np.log(np.asarray(im, dtype=float)))


def with_worse(curve: Any) -> Iterator[Any]:
    """Give a curve, and those of the worse states that it never falls below."""
    yield curve
    if isinstance(worse := _value(curve, "worse"), dict):
        yield from with_worse(worse)


def highest_of(curves: Sequence[Any], log_im: Any) -> Floats:
    """Return the highest probability of these curves at each ln IM."""
    variates, chances = [], []
    for curve in curves:
        if math.isnan(slope := _value(curve, "collapse_slope")):
            variates.append((log_im - math.log(_value(curve, "median"))) / _value(curve, "beta"))
        else:
            collapse = expit(_value(curve, "collapse_intercept") + slope * log_im)
            median, beta = _value(curve, "survivor_median"), _value(curve, "survivor_beta")
            chances.append(collapse + (1 - collapse) * ndtr((log_im - math.log(median)) / beta))
    chances += [normal(reduce(np.maximum, variates))] if variates else []
    highest: Floats = reduce(np.maximum, chances)
    return highest


def normal(z: Floats) -> Floats:
    """Return Φ(z). Over a hazard curve it is mostly one to the last digit, which costs nothing."""
    if np.size(z) < _MANY:
        return ndtr(z)
    return ndtr(z, out=np.ones(z.shape), where=~(z > _CERTAIN))


def _value(curve: Any, name: str) -> Any:
    return curve.get(name) if hasattr(curve, "keys") else getattr(curve, name, None)
