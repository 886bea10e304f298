"""Ordered regression of outcomes on ln IM, for samples or for all the resamples of one.

State j is reached with probability F(slope * x - offset_j), where x is ln IM about a centre
(McCullagh 1980, J. R. Stat. Soc. B 42, 109-142). With one state it is a binary regression.
The weights of resamples have a row for each cell, and a column for each resample.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spanrisk.core.arrays import Flags, Floats, Indices
from spanrisk.fragility.inference.likelihood import Likelihood, LinkFunction
from spanrisk.fragility.inference.newton import newton_maxima
from spanrisk.fragility.status import ROUNDING

_FEW_LEVELS = 50
_MOST_STEPS = 100
_MOST_AT_ONCE = 200_000
_TOLERANCE = 1e-6
_TRACE = 1e-3
"""A small weight for a damage state that a resample lacks, which keeps the offsets in order."""


@dataclass(frozen=True, eq=False)
class Regression:
    """Identical analyses grouped in cells, by level. Each reached `least` to `most` states."""

    link: LinkFunction
    states: int
    centre: float
    spread: float
    x: Floats
    level: Indices
    least: Indices
    most: Indices
    weight: Floats

    def reached(self, state: int) -> Flags:
        return self.least > state

    def survived(self, state: int) -> Flags:
        return self.most <= state

    def by_level(self, values: Floats, cells: Flags) -> Floats:
        """Sum the rows of these `cells` at each level."""
        starts, members = self._levels
        if members is None:
            return np.add.reduceat(values * cells[:, None], starts)
        return (members * cells) @ values

    @cached_property
    def _levels(self) -> tuple[Indices, Floats | None]:
        """Each level's first cell and, if the levels are few, a row that marks its cells."""
        starts = np.flatnonzero(np.diff(self.level, prepend=-1))
        few = starts.size <= _FEW_LEVELS
        return starts, 1.0 * (self.level == self.level[starts, None]) if few else None

    @cached_property
    def distinct_x(self) -> tuple[Floats, Indices]:
        """The values of x, and each cell's place in them."""
        return np.unique_inverse(self.x)

    def edges(self, weights: Floats) -> tuple[Floats, Floats]:
        """For each state and each column of weights, the highest x survived and lowest reached."""
        present = np.where(weights > 0, self.x[:, None], np.nan)
        states = range(self.states)
        return (
            np.array([np.fmax.reduce(present[self.survived(j)], initial=-np.inf) for j in states]),
            np.array([np.fmin.reduce(present[self.reached(j)], initial=np.inf) for j in states]),
        )

    @cached_property
    def steps(self) -> Flags:
        """Whether a rising step fits each state. If all, the slope has no finite estimate."""
        survived, reached = self.edges(self.weight[:, None])
        return np.asarray(survived <= reached + ROUNDING)[:, 0]

    def rises(self, weights: Floats) -> Flags:
        """Whether some state is reached at a higher mean x than it is survived."""
        state = np.arange(self.states)[:, None]
        cells = 1.0 * np.array([self.least > state, self.most <= state])
        with np.errstate(invalid="ignore"):
            reached, survived = (cells * self.x) @ weights / (cells @ weights)
        return np.asarray((reached - survived > ROUNDING).any(axis=0))

    def scores(self, point: Floats) -> Floats:
        """The gradient of one analysis of each cell, a row each."""
        offsets = np.concatenate([[-np.inf], point[:-1], [np.inf]])
        z = point[-1] * self.x - offsets[[self.least, self.most + 1]]
        with np.errstate(all="ignore"):
            density = np.exp(self.link.log_pdf(z) - self.link.log_chance(*z))
        above, below = np.where(np.isfinite(z), density, 0.0)
        state = np.arange(self.states)[:, None]
        by_offset = below * (self.most == state) - above * (self.least - 1 == state)
        return np.vstack([by_offset, (above - below) * self.x]).T

    def refit(self, start: Floats, weights: Floats) -> Floats:
        """The maximum for each column of weights, or NaN where it has none that rises."""
        # Records with the same outcomes make many resamples equal. Only those share this sum.
        keys = np.sin(np.arange(1, self.x.size + 1)) @ weights
        _, distinct, place = np.unique(keys, return_index=True, return_inverse=True)
        weights, points = weights.take(distinct, 1), np.full((start.size, distinct.size), np.nan)
        survived, reached = self.edges(weights)
        columns = np.flatnonzero(self.rises(weights) & (survived > reached + ROUNDING).any(axis=0))
        state = np.arange(self.states + 1)[:, None]
        cells = self.weight * ((self.least == state) & (self.most == state))
        weights += (_TRACE * cells.T / cells.sum(axis=1)) @ (cells @ weights == 0)
        weights = weights[np.argsort((self.least > 0) & (self.most < self.states), kind="stable")]
        likelihood, size = likelihood_of([self]), max(_MOST_AT_ONCE // self.x.size, 1)
        for first in range(0, columns.size, size):
            part = columns[first : first + size]
            points[:, part] = newton_maxima(
                replace(likelihood, weight=weights.take(part, 1)).evaluate,
                start[:, None],
                count=part.size,
                tolerance=_TOLERANCE,
                most_steps=_MOST_STEPS,
            )[0]
        return np.where(points[-1] > ROUNDING, points, np.nan).take(place, 1)


def likelihood_of(models: Sequence[Regression]) -> Likelihood:
    """Stack the likelihoods of regressions that have one link and one number of states."""
    x, least, most, weight = (
        np.concatenate([getattr(each, name) for each in models])
        for name in ("x", "least", "most", "weight")
    )
    fit = np.repeat(np.arange(len(models)), [each.x.size for each in models])
    centre, spread = np.array([(each.centre, each.spread) for each in models]).T
    reaches = np.array([least - 1, most]) == np.arange(models[0].states)[:, None, None]
    return Likelihood.of_cells(models[0].link, (centre, spread), fit, x, 1.0 * reaches, weight)
