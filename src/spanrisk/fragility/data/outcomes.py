"""Gather the outcomes at each planned level into cells for a probit or logit regression.

Over 2,000 distinct intensities are pooled into 400 equal steps of ln IM.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from spanrisk.core.arrays import Flags, Floats, Indices
from spanrisk.fragility.data.exceedances import Analyses, Evidence
from spanrisk.fragility.data.observed import MOST_LEVELS
from spanrisk.fragility.inference.bootstrap import block_draws
from spanrisk.fragility.inference.likelihood import LinkFunction
from spanrisk.fragility.inference.regression import Regression
from spanrisk.settings.seismic.fitting import Fitting

MOST_INTENSITIES = 2000
POOLED_INTENSITIES = 400
"""More distinct intensities than the first are pooled in this many equal steps of ln IM."""


def share_levels(analyses: Analyses) -> bool:
    """Whether the records of an IDA were planned at the same levels, apart from gaps."""
    planned = analyses.planned
    longest = int((planned.ends - planned.starts).max()) + 1
    return longest == 1 or planned.levels.size <= min(1.5 * longest, MOST_LEVELS)


@dataclass(frozen=True, eq=False)
class Trials:
    """Each run at each level. In an IDA that includes the levels above a record's last."""

    record: Indices
    level: Indices
    motion: Indices
    motions: int
    levels: Floats

    @classmethod
    def of(cls, analyses: Analyses) -> Self:
        record, levels, motion = analyses.record, analyses.levels, analyses.motion
        level = np.searchsorted(levels, analyses.im)
        if analyses.starts.size < level.size and share_levels(analyses):
            stopped, above = np.nonzero(analyses.im[analyses.ends, None] < levels)
            record, level = np.append(record, stopped), np.append(level, above)
            motion = motion[analyses.starts][record]
        return cls(record, level, motion, analyses.motions, levels)

    @property
    def independent(self) -> bool:
        return self.motions == self.level.size

    @cached_property
    def im(self) -> Floats:
        return self.levels[self.level]

    @cached_property
    def log_im(self) -> Floats:
        return np.log(self.im)


@dataclass(frozen=True, eq=False)
class Outcomes:
    trials: Trials
    reached: Flags
    """A row for each state, mildest first, and a column for each trial."""
    survived: Flags

    @classmethod
    def of(cls, trials: Trials, states: Sequence[Evidence]) -> Self:
        """In an IDA the first crossing counts."""
        reached = np.array([trials.im >= e.brackets.upper.take(trials.record) for e in states])
        survived = np.array([trials.im <= e.brackets.lower.take(trials.record) for e in states])
        if (hidden := np.array([each.mostly_censored(trials.levels) for each in states])).any():
            seen = ~hidden.take(trials.level, 1)
            reached, survived = reached & seen, np.logical_or.accumulate(survived & seen)
        return cls(trials, reached, survived)

    def rises(self, state: int) -> bool:
        """Whether the fitted slope is positive, by the sign of the score at zero slope."""
        reached, survived = (
            self.trials.log_im @ each[state] / np.count_nonzero(each[state])
            for each in (self.reached, self.survived)
        )
        return bool(reached > survived + 1e-12)

    def regression(self, link: LinkFunction) -> "ClusteredRegression":
        trials, states = self.trials, len(self.reached)
        least = self.reached.sum(axis=0, dtype=np.int16)
        most = states - self.survived.sum(axis=0, dtype=np.int16)
        known = most - least < states
        rows = slice(None) if known.all() else known
        x, level, motion = trials.log_im[rows], trials.level[rows], trials.motion[rows]
        if pooled := np.count_nonzero(np.bincount(level)) > MOST_INTENSITIES:
            level = ((x - x.min()) / np.ptp(x) * POOLED_INTENSITIES).astype(np.intp)
        keys = (level * (states + 1) + least[rows]) * (states + 1) + most[rows]
        counts = np.bincount(keys)
        cells = np.flatnonzero(counts)
        cell, weight = (np.cumsum(counts > 0) - 1).take(keys), counts[cells].astype(float)
        level, *reach = np.unravel_index(cells, (counts.size, states + 1, states + 1))
        own = np.bincount(cell, x) / weight if pooled else np.log(trials.levels[level])
        centre = float(weight @ own / x.size)
        spread = math.sqrt(weight @ (own - centre) ** 2 / x.size)
        model = Regression(
            link, states, centre, spread, own - centre, level, reach[0], reach[1], weight
        )
        return ClusteredRegression(model, cell, motion, trials.motions)


@dataclass(frozen=True, eq=False)
class ClusteredRegression:
    """A regression, with the cell and the ground motion of each of its analyses."""

    regression: Regression
    cell: Indices
    motion: Indices
    motions: int

    def resampled(self, fitting: Fitting) -> Floats:
        """The weight of each cell, a row each, in each resample of the records."""
        block, draws = block_draws(self.motions, fitting.resamples, fitting.seed)
        blocks, cells = draws.shape[1], self.regression.x.size
        by_block = np.bincount(self.cell * blocks + block[self.motion], minlength=blocks * cells)
        return by_block.reshape(cells, blocks).astype(float) @ draws.T

    def slope_error(self, point: Floats, covariance: Floats) -> float:
        """The sandwich standard error of the slope, with each record's analyses as a cluster."""
        influence = self.regression.scores(point) @ covariance[-1]
        by_record = np.bincount(self.motion, influence.take(self.cell))
        return math.sqrt(by_record @ by_record * self.motions / (self.motions - 1))
