"""Paired comparison of two scenarios on the records that they share, with no fitted curve.

A record's gain is the share of the common levels at which it reaches a state in the first scenario,
less that in the second. If the scenarios were alike, each gain's sign would be random (Fisher's
randomisation test). A level with an unknown outcome is left out of both. The test takes each limit
at its median.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache, partial, reduce

import numpy as np
from scipy.special import ndtr

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility.data.exceedances import Analyses, Evidence, record_numbers
from spanrisk.fragility.data.observed import MOST_LEVELS, tabulated_levels
from spanrisk.fragility.inference import jackknife
from spanrisk.fragility.inference.leave_one_out import lognormals_without
from spanrisk.fragility.inference.maximum import WIDEST_INTERVAL
from spanrisk.fragility.methods.censored import lognormal, lognormals
from spanrisk.fragility.results import Assessment
from spanrisk.fragility.status import FEWEST_RECORDS, ROUNDING
from spanrisk.risk.curves import log_quantiles
from spanrisk.risk.occupancy import Occupancy, weights
from spanrisk.risk.sampling.evidence import LimitState, StudyData
from spanrisk.settings.seismic.fitting import Fitting

_MOST_ENUMERATED = 12
"""Up to this many records, all 2^n choices of signs are tried. Beyond it, 2^12 are drawn."""
_MOST_DRAWN = 200
_MATERIAL = 0.05
"""One level counts against the others only if the probability there differs by this much."""


@dataclass(frozen=True)
class PairedResult:
    """How a second scenario compares with a first, for one limit state."""

    records: int
    safer: int
    """Records that reach the state at fewer levels in the second."""
    weaker: int
    gain: float
    helps: bool
    harms: bool
    """Both hold where it clearly helps at some levels and clearly harms at others."""


@dataclass(frozen=True, eq=False)
class _Runs:
    record: Indices
    """Of each analysis, numbered alike in all scenarios."""
    analyses: Analyses
    evidence: dict[LimitState, Evidence]


class PairedComparison:
    """Compares the scenarios of an assessment. Those with an occupancy are weighted by it."""

    def __init__(self, assessment: Assessment, occupancy: Occupancy) -> None:
        self._assessment, self._occupancy = assessment, occupancy
        self._data = StudyData(assessment, Fitting())
        self._runs, self._levels = cache(self._read), cache(self._common_levels)
        self._replicates, self._outcomes = cache(self._left_out), cache(self._reached)
        demands = assessment.demands
        names = {
            name for limits in assessment.limits.values() for name in limits if name in demands
        }
        numbers = record_numbers(demands, names) if len(demands) else ()
        self._numbers = dict(zip(demands["record"].astype(str), numbers, strict=True))

    def contrast(self, first: str, second: str, component: str, state: str) -> PairedResult | None:
        """Test the difference. Return None unless the two share enough records."""
        if not self._numbers:
            return None
        keys, gains = _summed(
            (sign * weight, *self._outcomes(name, component, state))
            for sign, scenario in ((1, first), (-1, second))
            for name, weight in weights(scenario, self._occupancy).items()
        )
        record, level = np.divmod(keys, self._levels().size)
        by_record = _means(record, gains)[1]
        if by_record.size < FEWEST_RECORDS:
            return None
        tail = (1 - self._assessment.confidence) / 2
        helps, harms = (randomisation_p_value(side * by_record) <= tail for side in (1, -1))
        differing = np.abs(gains) > ROUNDING
        gains, level = gains[differing], level[differing]
        if gains.min(initial=0) < 0 < gains.max(initial=0) and self._assessment.design != "cloud":
            levels = [gains[level == each] for each in np.unique(level)]
            tail /= len(levels)  # Bonferroni
            levels = [each for each in levels if abs(each.sum()) >= _MATERIAL * by_record.size]
            helps |= harms and any(randomisation_p_value(each) <= tail for each in levels)
            harms |= any(randomisation_p_value(-each) <= tail for each in levels)
        safer, weaker = (int((side * by_record > ROUNDING).sum()) for side in (1, -1))
        return PairedResult(by_record.size, safer, weaker, float(by_record.mean()), helps, harms)

    def factor(self, first: str, second: str, component: str, state: str) -> float:
        """Return f, where the medians' ratio r has the interval r / f to r f. NaN outside an IDA.

        It is a jackknife that leaves each record out of both scenarios.
        """
        if self._assessment.design != "ida":
            return math.nan
        before, after = (self._log_medians(name, component, state) for name in (first, second))
        half = float(jackknife.margin(after - before, self._assessment.confidence))
        return math.exp(half) if half < math.log(WIDEST_INTERVAL) else math.nan

    def _read(self, scenario: str) -> _Runs:
        table, analyses, _ = self._data.runs(scenario)
        evidence = {key: e.exact or e for key, (e, _) in self._data.evidence(scenario).items()}
        return _Runs(table["record"].map(self._numbers).to_numpy(np.intp), analyses, evidence)

    def _common_levels(self) -> Floats:
        """Return the levels that were run, or a grid where an IDA's records have their own.

        The grid keeps the planned levels, at which every outcome is known.
        """
        runs = [self._runs(name).analyses for name in self._assessment.limits]
        levels = np.unique(np.concatenate([each.levels for each in runs]))
        if levels.size < MOST_LEVELS or self._assessment.design != "ida":
            return levels
        planned = np.unique(np.concatenate([tabulated_levels(each) for each in runs]))
        grid = np.geomspace(levels[0], levels[-1], MOST_LEVELS)
        return np.union1d(grid, planned) if planned.size < MOST_LEVELS else grid

    def _reached(self, scenario: str, component: str, state: str) -> tuple[Indices, Floats]:
        """Return keys of a record and a level, and the share of known runs that reach the state."""
        runs, levels = self._runs(scenario), self._levels()
        if (evidence := runs.evidence.get((component, state))) is None:
            return np.zeros(0, np.intp), np.zeros(0)
        if self._assessment.design == "ida":
            keys = runs.record[runs.analyses.starts, None] * levels.size + np.arange(levels.size)
            reached = levels >= evidence.brackets.upper[:, None]
            survived = levels <= evidence.brackets.lower[:, None]
        else:
            keys = runs.record * levels.size + np.searchsorted(levels, runs.analyses.im)
            reached, survived = evidence.reached, evidence.survived
        return _means(keys[reached | survived], reached[reached | survived].astype(float))

    def _left_out(self, scenario: str, component: str, state: str) -> Floats:
        runs = self._runs(scenario)
        blocks = np.arange(min(len(self._numbers), jackknife.MOST_BLOCKS))
        block = jackknife.assign_blocks(len(self._numbers))[runs.record[runs.analyses.starts]]
        if not self._assessment.is_uncertain(scenario, component):
            brackets = runs.evidence[component, state].brackets
            return jackknife.refit_without(lognormals, brackets, block, blocks)
        evidence, _ = self._data.evidence(scenario)[component, state]
        replicates = np.tile(lognormal(evidence.brackets), (blocks.size, 1))
        if not np.isnan(replicates).any():
            own = np.repeat(block, evidence.analyses.draws)
            centres, betas = lognormals_without(evidence.brackets, own, *np.exp(replicates[0]))
            replicates[np.unique(block)] = np.c_[centres, np.log(betas)]
        return replicates

    def _log_medians(self, scenario: str, component: str, state: str) -> Floats:
        shares = weights(scenario, self._occupancy)
        fits = np.array([self._replicates(name, component, state) for name in shares])
        if len(shares) == 1:
            return np.asarray(fits[0, :, 0])

        centres, betas = fits[..., 0], np.exp(fits[..., 1])

        def probability(log_im: Floats, rows: Indices) -> Floats:
            chances = ndtr((log_im[:, None] - centres[:, rows]) / betas[:, rows])
            return np.asarray(np.array(list(shares.values())) @ chances)

        return log_quantiles(probability, np.full(fits.shape[1], 0.5), centres.mean(axis=0))


def _means(keys: Indices, values: Floats) -> tuple[Indices, Floats]:
    distinct, place, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return distinct, np.bincount(place, values) / counts


def _summed(terms: Iterable[tuple[float, Indices, Floats]]) -> tuple[Indices, Floats]:
    """Sum weighted values at the keys that every term has. A term's keys are sorted."""
    listed = list(terms)
    shared = reduce(partial(np.intersect1d, assume_unique=True), (keys for _, keys, _ in listed))
    parts = [weight * values[np.searchsorted(keys, shared)] for weight, keys, values in listed]
    return shared, np.sum(parts, axis=0)


def randomisation_p_value(gains: Floats) -> float:
    """Return the one-sided p-value of the total gain, under random signs."""
    gains = gains[np.abs(gains) > ROUNDING]
    if gains.size > _MOST_DRAWN:
        return float(ndtr(-gains.sum() / math.sqrt(gains @ gains)))
    return float(np.mean(_signs(gains.size) @ np.sort(np.abs(gains)) >= gains.sum() - ROUNDING))


@lru_cache(maxsize=32)
def _signs(count: int) -> Floats:
    if count > _MOST_ENUMERATED:
        drawn = np.random.default_rng(0).choice([-1.0, 1.0], (2**_MOST_ENUMERATED - 1, count))
        return np.vstack([np.ones(count), drawn])
    return np.asarray(1.0 - 2 * (np.arange(2**count)[:, None] >> np.arange(count) & 1))
