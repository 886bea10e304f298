"""Statistics with each record's jackknife influence, and their confidence intervals.

A record's influence is what the statistic loses when all of that record's runs are left out. Sums,
differences and ratios carry the influences along, which pairs scenarios record by record.

Intervals are bootstrap-t on the influences (Efron and Tibshirani 1993, ch. 12), since a few weak
records give most of a rate and a symmetric interval ends too low. The influences are sorted first,
so that the records' names and order do not change a resample.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import add
from typing import Self

import numpy as np
from scipy.special import stdtrit

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility.inference.bootstrap import quantile
from spanrisk.fragility.inference.maximum import WIDEST_INTERVAL
from spanrisk.fragility.status import FEWEST_RECORDS, ROUNDING
from spanrisk.settings.seismic.fitting import Fitting

NO_INTERVAL = math.nan, math.nan
_STEADY_RATIO = 1.25
"""Two means are nearly in proportion if the ends of their ratio's interval are this close."""


@dataclass(frozen=True, eq=False)
class Statistic:
    value: float
    blocks: Indices
    """The records, or blocks of records, that it rests on, in rising order."""
    influence: Floats

    @classmethod
    def of_logarithm(cls, value: float, blocks: Indices, changes: Floats) -> Self:
        """Build a statistic from the change of its logarithm when each block is left out."""
        with np.errstate(invalid="ignore"):
            return cls(value, blocks, value * (changes.mean() - changes) * (1 - 1 / blocks.size))

    @staticmethod
    def total(parts: Iterable["Statistic"]) -> "Statistic":
        return reduce(add, parts)

    def __add__(self, other: "Statistic") -> "Statistic":
        if np.array_equal(blocks := self.blocks, other.blocks):
            influence = self.influence + other.influence
        else:
            blocks, place = np.unique(np.r_[blocks, other.blocks], return_inverse=True)
            influence = np.bincount(place, np.r_[self.influence, other.influence]).astype(float)
        parts = np.concatenate([[self.value + other.value], influence])
        parts[np.abs(parts) < ROUNDING * min(abs(self.value), abs(other.value))] = 0.0
        return Statistic(float(parts[0]), blocks, parts[1:])

    def __rmul__(self, factor: float) -> "Statistic":
        return Statistic(factor * self.value, self.blocks, factor * self.influence)

    def __sub__(self, other: "Statistic") -> "Statistic":
        return self + -1.0 * other

    def __truediv__(self, other: "Statistic") -> "Statistic":
        ratio = self.value / other.value
        change = (1 / other.value) * (self - ratio * other)
        return Statistic(ratio, change.blocks, change.influence)

    def fitted_interval(self, fitting: Fitting) -> tuple[float, float]:
        """Return the interval of a fitted positive value, symmetric in its logarithm."""
        error, pivots = self._pivots(fitting)
        pivot = quantile(np.sort(np.abs(pivots)), fitting.confidence)
        reach = error * max(pivot, self._student(fitting))
        return self._in_logarithm(-reach), self._in_logarithm(reach)

    def mean_interval(self, fitting: Fitting) -> tuple[float, float]:
        """Return the interval of a mean of non-negative outcomes. A mean of zero has none."""
        if self.value <= 0:
            return NO_INTERVAL
        below, above = self._half_widths(fitting)
        return self._in_logarithm(-below), self._in_logarithm(above)

    def difference_interval(self, other: "Statistic", fitting: Fitting) -> tuple[float, float]:
        """Return the interval of this mean of non-negative outcomes, less another such mean.

        The bootstrap-t of the difference ends too soon on the side where one record gives most of
        either mean. So it is widened to the interval that the means' own intervals and their
        correlation give (Zou and Donner 2008, Statist. Med. 27, 1693-1702), and to the differences
        of their like ends. Where the means are nearly in proportion, their errors cancel. The first
        widening then ends where this mean and their ratio, each at an end of its interval, put it.
        """
        difference = self - other
        below, above = difference._half_widths(fitting)
        if math.isnan(below):
            return NO_INTERVAL
        if not difference.influence.any():
            return difference.value, difference.value
        first, second = (
            np.array(each.mean_interval(fitting)) - each.value if each.value else np.zeros(2)
            for each in (self, other)
        )
        one, two, apart = (each.influence @ each.influence for each in (self, other, difference))
        correlation = (one + two - apart) / (2 * math.sqrt(one * two)) if one * two else 0.0
        opposite = second[::-1]
        squares = first**2 + opposite**2 + 2 * correlation * first * opposite
        recovered = np.sqrt(np.abs(squares)) * [-1, 1]
        if self.value > 0 < other.value:
            ratios = np.array((other / self).fitted_interval(fitting))
            corners = np.outer(self.value + first, 1 - ratios) - difference.value
            if ratios[1] < _STEADY_RATIO * ratios[0] and np.isfinite(corners).all():
                recovered = recovered.clip(corners.min(), corners.max())
        shifts = np.r_[-below, above, recovered, first - second]
        return difference.value + float(np.nanmin(shifts)), difference.value + float(
            np.nanmax(shifts)
        )

    def _in_logarithm(self, shift: float) -> float:
        exponent = shift / self.value
        wide = not abs(exponent) < math.log(WIDEST_INTERVAL)
        return math.nan if wide else self.value * math.exp(exponent)

    def _half_widths(self, fitting: Fitting) -> tuple[float, float]:
        """Return the distances from the value to the interval's lower and upper end."""
        error, pivots = self._pivots(fitting)
        level = (1 + fitting.confidence) / 2
        least, pivots = self._student(fitting), np.sort(pivots)
        below, above = (max(quantile(own, level), least) for own in (pivots, -pivots[::-1]))
        return below * error, above * error

    def _student(self, fitting: Fitting) -> float:
        """Return the quantile of Student's t, which is the least that a pivot may be."""
        return float(stdtrit(max(self.blocks.size - 1, 1), (1 + fitting.confidence) / 2))

    def _pivots(self, fitting: Fitting) -> tuple[float, Floats]:
        """The standard error, and each resample's error over its own standard error.

        A resample of records that are all alike has no scatter, so a pivot is held to the quantile
        of Student's t with one degree of freedom.
        """
        count = self.blocks.size
        if count < FEWEST_RECORDS or not np.isfinite(self.influence).all():
            return math.nan, np.zeros(1)
        own = np.sort(self.influence - self.influence.mean())
        if not (error := math.sqrt(own @ own * count / (count - 1))):
            return 0.0, np.zeros(1)
        own, draws = own / error, _draws(count, fitting.resamples, fitting.seed)
        shift = draws @ own
        variance = (draws @ (own * own) - shift * shift / count) * count / (count - 1)
        most = stdtrit(1, (1 + fitting.confidence) / 2)
        return error, np.clip(shift / np.sqrt(np.maximum(variance, ROUNDING)), -most, most)


@lru_cache(maxsize=8)
def _draws(count: int, resamples: int, seed: int) -> Floats:
    random = np.random.default_rng(seed)
    return random.multinomial(count, np.full(count, 1 / count), resamples).astype(float)
