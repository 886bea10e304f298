"""The likelihoods of many curves at once, for capacities and for outcomes at levels.

They are written in z = slope * x - offset, where x is ln(IM) about a centre, slope = 1/beta and
offset = slope * ln(median). In these they are concave (Pratt 1981, JASA 76, 103-106), so Newton's
method finds the one maximum. A point holds an offset for each state and then their one slope.

The data are cells of equal observations. An open cell has the probability F(z) or F(-z), and a
closed one F(upper z) - F(lower z). The last axis of an array is that of the fits.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, log_expit, log_ndtr, ndtr

from spanrisk.core.arrays import Flags, Floats, Indices
from spanrisk.fragility.data.exceedances import Capacities
from spanrisk.fragility.inference.newton import Derivatives

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_LEAST_CHANCE = 1e-200
_EXACT = 1e-12
"""A bracket whose ends differ by less than this share is an exact capacity."""


@dataclass(frozen=True)
class LinkFunction:
    """A distribution that is symmetric about zero."""

    cdf: Callable[[Floats], Floats]
    log_cdf: Callable[[Floats], Floats]
    log_pdf: Callable[[Floats], Floats]
    log_pdf_slope: Callable[[Floats], Floats]

    def log_chance(self, high: Floats, low: Floats | None = None) -> Floats:
        """Return ln[F(high) - F(low)], or ln F(high). It is NaN for ends out of order."""
        if low is None:
            chance = self.cdf(high)
        else:  # mirrored into the lower tail, where a difference keeps its digits
            high, low = np.minimum(high, -low), np.minimum(low, -high)
            chance = self.cdf(high) - self.cdf(low)
        log_chance = np.log(chance)
        if not chance.min(initial=1) >= _LEAST_CHANCE:
            tail = chance < _LEAST_CHANCE
            near = self.log_cdf(high[tail])
            far = -np.inf if low is None else self.log_cdf(low[tail])
            log_chance[tail] = near + np.log(-np.expm1(far - near))
        return log_chance


PROBIT = LinkFunction(ndtr, log_ndtr, lambda z: -0.5 * z * z - _LOG_ROOT_TWO_PI, np.negative)
LOGIT = LinkFunction(expit, log_expit, lambda z: 2 * log_expit(z) - z, lambda z: -np.tanh(z / 2))


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Fits with fewer cells than others are padded with cells of no weight.

    An array whose last axis has the length one serves all fits, as it does for resamples.
    """

    link: LinkFunction
    centre: Floats
    spread: Floats
    """The standard deviation of x."""
    design: Floats
    """∂z/∂point at the open cells' ends, then ∂z/∂point and -∂z/∂point at the closed cells'."""
    products: Floats
    """The outer product of each end's `design` with itself, then of each closed cell's two."""
    weight: Floats
    """Of the open cells, and then of the closed ones."""
    padding: Floats
    """One for a closed cell that is padding, which keeps its two ends apart."""
    exact: Floats | None = None
    """Of the exact capacities: their number, the mean of their x, and its squared deviations."""

    @classmethod
    def of_cells(
        cls,
        link: LinkFunction,
        scale: tuple[Floats, Floats],
        fit: Indices,
        x: Floats,
        reaches: Floats,
        weight: Floats,
        exact: Floats | None = None,
    ) -> Self:
        """Gather cells, given in order of their `fit`. `scale` is each fit's centre and spread.

        `x` has a row for the upper and the lower ends. `reaches` has such rows for each state, with
        a one where the end is of that state. An end that is of no state is open.
        """
        exists, count = reaches.any(axis=0), scale[0].size
        design = np.concatenate([-reaches, np.where(exists, x, 0.0)[None]]) * [[1.0], [-1.0]]

        def padded(chosen: Flags, *ends: Floats) -> Floats:
            own, values = fit[chosen], np.concatenate([weight[None], *ends])[:, chosen]
            if count == 1:
                return values[..., None]
            place = np.arange(own.size) - own.searchsorted(own)
            table = np.zeros((len(values), place.max(initial=-1) + 1, count))
            table[:, place, own] = values
            return table

        one = padded(exists[0] != exists[1], design[:, 0] + design[:, 1])
        two = padded(exists[0] & exists[1], design[:, 0], design[:, 1])
        upper, lower = two[1 : len(design) + 1], two[len(design) + 1 :]
        design = np.concatenate([one[1:], upper, lower], axis=1)
        crossed = upper[:, None] * lower + lower[:, None] * upper
        products = np.concatenate([design[:, None] * design, -crossed], axis=2)
        weights = np.concatenate([one[0], two[0]])
        return cls(link, *scale, design, products, weights, 1.0 * (two[0] == 0), exact)

    @classmethod
    def of_capacities(cls, capacities: Capacities) -> Self:
        """The lognormal likelihood of each row of exact and censored capacities."""
        lower, upper = capacities.lower, capacities.upper
        count, runs = lower.shape
        is_exact = upper <= lower * (1 + _EXACT)
        # Equal brackets are brought together, and make one cell.
        order = np.argsort(np.where(is_exact, 0, lower + math.pi / upper), axis=1)
        order += runs * np.arange(count)[:, None]
        ends = np.array([np.where(is_exact, np.inf, upper), np.where(is_exact, 0, lower)])
        ends = ends.reshape(2, -1).take(order.ravel(), axis=1)
        new = np.ones(count * runs + 1, dtype=bool)
        new[1:-1], new[::runs] = (ends[:, 1:] != ends[:, :-1]).any(axis=0), True
        starts = np.flatnonzero(new)
        fit, weight = starts[:-1] // runs, np.diff(starts).astype(float)
        with np.errstate(divide="ignore"):
            logs = np.log(ends.take(starts[:-1], axis=1))
        finite = np.isfinite(logs)
        of_exact, values = np.nonzero(is_exact)[0], np.log(upper[is_exact])
        exact = _moments(of_exact, values, np.ones(values.size), count)
        side, cell = np.nonzero(finite)
        size, centre, squares = _moments(
            np.concatenate([fit[cell], of_exact]),
            np.concatenate([logs[side, cell], values]),
            np.concatenate([weight[cell], np.full(values.size, 2.0)]),
            count,
        )
        exact[1] -= centre
        scale, x = (centre, np.sqrt(squares / size)), logs - centre[fit]
        return cls.of_cells(
            PROBIT, scale, fit, x, 1.0 * finite[None], weight, exact if values.size else None
        )

    def evaluate(self, points: Floats, fits: Indices) -> Derivatives:
        """The log-likelihoods of these `fits`, up to a constant. NaN where a point is invalid."""

        def own(values: Floats) -> Floats:
            return values if values.shape[-1] == 1 else values.take(fits, -1)

        design, weight, closed = own(self.design), own(self.weight), len(self.padding)
        opened, cells = len(weight) - closed, len(weight)
        with np.errstate(all="ignore"):
            z = _product(design.swapaxes(0, 1), points)
            log_p = self.link.log_chance(z[:opened])
            if closed:
                between = self.link.log_chance(z[opened:cells] + own(self.padding), -z[cells:])
                log_p = np.concatenate([log_p, between, between])
                weight = np.concatenate([weight, weight[opened:]])
            density = np.exp(self.link.log_pdf(z) - log_p)
            first = weight * density
            second = first * (self.link.log_pdf_slope(z) - density)
            if closed:
                second = np.concatenate([second, first[opened:cells] * density[cells:]])
            value = np.einsum("cn,cn->n", weight[:cells], log_p[:cells])
            gradient, hessian = _product(design, first), _product(own(self.products), second)
            if self.exact is not None:
                _add_exact(own(self.exact), points, (value, gradient, hessian))
        return value, gradient, hessian


def _product(matrices: Floats, vectors: Floats) -> Floats:
    if matrices.shape[-1] == 1:
        return matrices[..., 0] @ vectors
    return np.asarray(np.einsum("...cn,cn->...n", matrices, vectors))


def _moments(fit: Indices, values: Floats, weight: Floats, count: int) -> Floats:
    """Return each fit's weight, its mean, and its sum of squared deviations."""
    size = np.bincount(fit, weight, count)
    mean = np.bincount(fit, weight * values, count) / np.maximum(size, 1)
    return np.array([size, mean, np.bincount(fit, weight * (values - mean[fit]) ** 2, count)])


def _add_exact(exact: Floats, points: Floats, derivatives: Derivatives) -> None:
    """Add the sum of ln[φ(z) / beta]. Without 1/beta it has no maximum."""
    (count, mean, squares), (value, gradient, hessian) = exact, derivatives
    slope = np.where(count > 0, points[1], 1.0)
    z = slope * mean - points[0]
    value += count * (np.log(slope) - z * z / 2) - slope * slope * squares / 2
    gradient[0] += count * z
    gradient[1] += count * (1 / slope - z * mean) - slope * squares
    hessian[0, 0] -= count
    hessian[0, 1] += count * mean
    hessian[1, 0] += count * mean
    hessian[1, 1] -= count * (1 / slope**2 + mean * mean) + squares


def bracket_densities(z: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Return ln P = ln[Φ(upper z) − Φ(lower z)] of each bracket, and φ(z) / P at both its ends.

    `z` and `ends` have the lower and the upper ends in two rows. Infinite `ends` are open.
    """
    finite = np.isfinite(ends)
    low, high = np.where(finite, z, ends)
    with np.errstate(all="ignore"):
        log_p = PROBIT.log_chance(high, low)
        return log_p, np.where(finite, np.exp(PROBIT.log_pdf(z) - log_p), 0.0)
