"""The maxima of the likelihoods of many fits, and their profile intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import ndtri

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility.inference.likelihood import Likelihood
from spanrisk.fragility.inference.newton import curvature, newton_maxima, rising_roots
from spanrisk.fragility.status import CurveEstimate

WIDEST_INTERVAL = 1000.0
"""An interval's end that lies beyond this factor from the estimate is left open."""
_FARTHEST = math.log(WIDEST_INTERVAL)


@dataclass(frozen=True, eq=False)
class Maxima:
    """Maximum-likelihood estimates, for data that are not separated and rise with intensity."""

    likelihood: Likelihood
    points: Floats
    value: Floats
    hessian: Floats

    @classmethod
    def of(cls, likelihood: Likelihood) -> Self:
        states = len(likelihood.design) - 1
        offsets = (np.arange(states) - (states - 1) / 2) / states
        start = np.vstack(
            [np.outer(offsets, np.ones_like(likelihood.spread)), 1 / likelihood.spread]
        )
        points, value, _, hessian = newton_maxima(likelihood.evaluate, start)
        if np.isnan(value).any():
            raise ArithmeticError("the likelihood's maximum was not found")
        return cls(likelihood, points, value, hessian)

    @property
    def slope(self) -> Floats:
        return np.asarray(self.points[-1])

    @cached_property
    def covariance(self) -> Floats:
        """A matrix for each fit, whose axis is the first here."""
        return np.linalg.inv(curvature(self.hessian).T)

    @cached_property
    def slope_error(self) -> Floats:
        return np.sqrt(np.abs(self.covariance[:, -1, -1]))

    @cached_property
    def log_medians(self) -> Floats:
        """A row for each state."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.likelihood.centre + self.points[:-1] / self.slope

    def with_intervals(
        self, curves: Sequence[tuple[int, int, CurveEstimate]], confidence: float
    ) -> list[CurveEstimate]:
        """Add profile intervals to the estimates of `curves`, each with its fit and its state."""
        if not curves:
            return []
        fit, state = np.array([each[:2] for each in curves]).T
        shifts = self._shifts(np.repeat(fit, 4), np.repeat(state, 4), confidence).reshape(-1, 4)
        found = []
        for (*_, estimate), ends in zip(curves, np.exp(shifts), strict=True):
            if np.isnan(ends).any():
                estimate = estimate.with_note("The data leave an end of an interval open.")
            medians, betas = estimate.median * ends[:2], estimate.beta * ends[2:]
            found.append(estimate.with_intervals("profile", medians, betas))
        return found

    def _shifts(self, fit: Indices, state: Indices, confidence: float) -> Floats:
        """Find the shifts at which a likelihood-ratio test rejects ln(median) or ln(beta).

        The problems come in fours: the median's lower and upper end, and then beta's.
        """
        every, size = np.arange(fit.size), len(self.points)
        sign, of_median = np.where(every % 2, 1.0, -1.0), every % 4 < 2
        critical, latest = float(ndtri((1 + confidence) / 2)), self.points[:, fit]
        location, covariance = latest[state, every] / latest[-1], self.covariance
        variance = covariance[fit, state, state] - 2 * location * covariance[fit, state, -1]
        variance = np.where(of_median, variance + location**2 * covariance[fit, -1, -1], 0.0)
        error = np.where(of_median, np.sqrt(np.abs(variance)), self.slope_error[fit]) / latest[-1]
        # A median is held by tying its offset to the slope, and beta by holding the slope.
        held = np.where(of_median, state, size - 1)
        free = np.arange(size - 1)[:, None]
        directions = np.eye(size)[:, free + (free >= held)]
        latest_shift = np.zeros(fit.size)

        def maximum(start: Floats, own: Indices, along: Floats) -> tuple[Floats, ...]:
            def evaluate(points: Floats, rows: Indices) -> tuple[Floats, Floats, Floats]:
                return self.likelihood.evaluate(points, fit[own[rows]])

            return newton_maxima(evaluate, start, along)

        def excess(reach: Floats, own: Indices) -> tuple[Floats, Floats]:
            shift, tied, rows = sign[own] * reach, of_median[own], np.arange(own.size)
            along, start = directions[..., own], latest[:, own]
            along[state[own[tied]], -1, rows[tied]] = (location[own] + shift)[tied]
            change = shift - latest_shift[own]
            start[:-1] += tied * change * start[-1]
            start *= np.where(tied, 1 / (1 + np.abs(change) * start[-1]), np.exp(-change))
            points, value, gradient, _ = maximum(start, own, along)
            fall = (
                sign[own] * points[-1] * np.where(tied, -gradient[state[own], rows], gradient[-1])
            )
            rising = points[-1] > 0
            latest[:, own[rising]], latest_shift[own[rising]] = points[:, rising], shift[rising]
            if (flat := np.flatnonzero(points[-1] <= 0)).size:  # the best rising curve is level
                start = self.points[:, fit[own[flat]]]
                start, along = (
                    start - start[state[own[flat]], np.arange(flat.size)],
                    along[..., flat],
                )
                start[-1] = along[:, -1] = fall[flat] = 0
                value[flat] = maximum(start, own[flat], along)[1]
            root = np.sqrt(2 * np.maximum(self.value[fit[own]] - value, 0))
            with np.errstate(divide="ignore", invalid="ignore"):  # a step at most doubles a shift
                return root - critical, np.maximum(fall / root, (critical - root) / reach)

        farthest = np.full(fit.size, _FARTHEST)
        start = np.minimum(critical * error, farthest)
        reach = rising_roots(excess, start, np.zeros(fit.size), farthest, 1e-7)
        return np.where(reach < _FARTHEST, sign * reach, np.nan)
