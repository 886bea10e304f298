"""Intensity capacities: where each run first reaches each state, with no curve fitted.

In an IDA a run is a record with its angle and sample, and its demands are interpolated between its
levels. A bracket that ends in a collapse or a failure is crossed at its geometric middle at the
latest. Below the lowest level, what the shaking adds to the demand under gravity is taken as
proportional to intensity, down to a third of that level.

In stripes or a cloud each analysis is a run, and represents the band of intensity about its own.
Within the band its demands follow their power laws. Counts hold all through their band.

No state is reached above the highest level: there a capacity is censored, at `censored_at`. So is
one that another component's collapse comes before. With uncertain limits, each draw is a run.
"""

import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Flags, Floats, Indices, Texts
from spanrisk.core.caching import while_alive
from spanrisk.fragility.data.exceedances import Analyses, Capacities, Evidence
from spanrisk.fragility.data.observed import MOST_BINS
from spanrisk.fragility.methods.psdm import power_law
from spanrisk.fragility.results import SYSTEM
from spanrisk.fragility.status import FARTHEST_EXTRAPOLATION, FEWEST_RECORDS
from spanrisk.fragility.system import COLLAPSE
from spanrisk.risk.hazard.curve import HazardCurve
from spanrisk.risk.rates import hazard_at
from spanrisk.risk.sampling.evidence import LimitState, StudyData
from spanrisk.risk.sampling.intervals import Statistic
from spanrisk.risk.tables import where

COLLAPSED: LimitState = COLLAPSE, ""
_EXPONENTS = 0.5, 3.0
"""A power law's exponent is held between these, as it only bridges one band."""
_MOST_COUNTED = 2000
"""Counts of more analyses at one level are thinned to this many runs."""


@dataclass(frozen=True, eq=False)
class IntensityCapacities:
    limit_states: list[LimitState]
    """A component's states come mildest first."""
    at: Floats
    """The capacities, as runs by limit states. Infinite where a run did not reach the state."""
    censored_at: Floats
    """The intensity up to which each outcome is known."""
    excess: Floats
    """Demand over limit where the state was first seen. It breaks ties between causes."""
    block: Indices
    band: Indices
    edges: Floats
    """The edges of the intensity bands, from zero to infinity."""
    span: tuple[float, float]
    """The lowest and the highest level run."""
    cause: Texts | None = None
    """For a run that collapses, the component that causes it, or "" if that is not known."""

    def of(self, limit_states: list[LimitState]) -> "IntensityCapacities":
        kept = [self.limit_states.index(limit_state) for limit_state in limit_states]
        columns = {name: getattr(self, name).T[kept].T for name in ("at", "censored_at", "excess")}
        return replace(self, limit_states=limit_states, **columns)

    def with_collapse(self, limit_states: Iterable[LimitState]) -> "IntensityCapacities":
        """Keep these limit states, and collapse, which ends the use of the whole bridge."""
        return self.of([*limit_states, *[COLLAPSED] * (COLLAPSED in self.limit_states)])

    def sparing(self, component: str) -> "IntensityCapacities":
        """Return the capacities if a component were never damaged, and caused no collapse."""
        at = np.where([name == component for name, _ in self.limit_states], np.inf, self.at)
        if self.cause is not None and COLLAPSED in self.limit_states:
            at[self.cause == component, self.limit_states.index(COLLAPSED)] = np.inf
        return replace(self, at=at)

    def worst_case(self) -> "IntensityCapacities":
        """Return the capacities with each censored state reached where it is censored."""
        return replace(self, at=np.where(np.isfinite(self.at), self.at, self.censored_at))

    def rates(self, hazard: HazardCurve, at: Floats, below: float = math.inf) -> Floats:
        """The annual rate of shaking in each run's band that is above `at`, and under `below`."""
        low, high = self.edges[self.band, None], self.edges[self.band + 1, None]
        high = np.minimum(high, below)
        return hazard_at(hazard, np.minimum(np.maximum(at, low), high)) - hazard_at(hazard, high)

    def in_band(self, im: float) -> Flags:
        return self.band == np.searchsorted(self.edges, im, side="right") - 1

    def mean(self, values: Floats) -> Statistic:
        """The mean over the runs of each band, summed over the bands."""
        size, blocks, place, unbiased = self._left_out
        means = np.bincount(self.band, values) / size
        influence = np.bincount(place, (values - means[self.band]) * unbiased)
        return Statistic(float(means.sum()), blocks, np.asarray(influence, np.float64))

    def first(self) -> Capacities:
        """Return the bounds on each run's lowest capacity among the limit states."""
        at, known = self.at.min(axis=1), np.minimum(self.at, self.censored_at).min(axis=1)
        low, high = self.edges[self.band], self.edges[self.band + 1]
        lower = np.where(at <= low, 0.0, np.minimum(known, high))
        return Capacities(lower, np.where(at < high, np.maximum(at, low), np.inf))

    @cached_property
    def _left_out(self) -> tuple[Indices, Indices, Indices, Floats]:
        """The bands' sizes, the blocks, each run's index in those, and its influence's weight."""
        (blocks, place), size = np.unique_inverse(self.block), np.bincount(self.band)
        cell = self.band * blocks.size + place
        left = np.maximum(size[self.band] - np.bincount(cell)[cell], 1.0)
        return size, blocks, place, np.sqrt((1 - 1 / blocks.size) / (left * size[self.band]))


@while_alive
def intensity_capacities(data: StudyData, scenario: str) -> IntensityCapacities:
    """Return a scenario's capacities, without the runs whose outcomes are all unknown."""
    design = data.assessment.design
    if design in ("counts", "capacities"):
        found = (_from_counts if design == "counts" else _from_capacities)(data, scenario)
    else:
        found = _from_analyses(data, scenario)
    at = found.at
    for place in reversed(range(len(found.limit_states) - 1)):  # a worse state implies the milder
        if found.limit_states[place][0] == found.limit_states[place + 1][0]:
            at[:, place] = np.minimum(at[:, place], at[:, place + 1])
    np.copyto(found.censored_at, at, where=np.isfinite(at))
    return found


def _from_analyses(data: StudyData, scenario: str) -> IntensityCapacities:
    table, analyses, drawn = data.runs(scenario)
    block = data.blocks_of(table["record"].iloc[analyses.starts])
    draws = drawn.analyses.draws if drawn else 1
    evidence = {
        (name, state): each
        for name, states in data.outcomes.evidence(scenario).items()
        for state, each in states.items()
        if name != SYSTEM
    }
    evidence[COLLAPSED] = collapse = Evidence.of_collapse(analyses)
    known = np.any([~(each.exact or each).unknown for each in evidence.values()], axis=0)
    known |= not known.any()
    levels = analyses.im[known]
    span = float(levels.min()), float(levels.max())
    # For each row of the result: its run, if that has any known outcome.
    kept = np.flatnonzero(np.repeat(np.bincount(analyses.record, known) > 0, draws))
    run = kept // draws
    if data.assessment.design == "ida":
        band, edges = np.zeros(run.size, np.intp), np.array([0.0, np.inf])
        read = _interpolated
    else:
        edges = _bands(levels, striped=data.assessment.design == "stripes")
        band = np.searchsorted(edges, analyses.im[run], side="right") - 1
        read = partial(_scaled, edges=edges, top=span[1])
    columns = np.empty((3, len(evidence), run.size))
    for place, each in enumerate(evidence.values()):
        columns[:, place] = np.take(read(each), kept if each.exact else run, axis=1)
    at, censored_at, excess = columns.swapaxes(1, 2)
    excess[:, -1] = np.nextafter(1, 0)  # a component at its limit is the cause of a collapse
    # What stood until the level before a collapse is taken to stand until the collapse itself.
    until = np.isfinite(at[:, -1:]) & (censored_at == censored_at[:, -1:])
    np.copyto(censored_at, at[:, -1:], where=until)
    np.maximum(columns[:2], span[0] / FARTHEST_EXTRAPOLATION, out=columns[:2])
    cause = analyses.cause[collapse.crossing_rows[1]][run]
    return IntensityCapacities(
        list(evidence), at, censored_at, excess, block[run], band, edges, span, cause
    )


def _interpolated(evidence: Evidence) -> tuple[Floats, Floats, Floats]:
    before, after = evidence.crossing_rows
    lower, upper = evidence.brackets.lower, evidence.brackets.upper
    start = np.where(before >= 0, evidence.demand[before], evidence.under_gravity)
    end = evidence.demand[after]
    with np.errstate(all="ignore"):
        line = lower + (upper - lower) * (evidence.limit - start) / (end - start)
        middle = np.where(before >= 0, np.sqrt(lower * upper), upper / 2)
    line = np.where(np.isfinite(end) & (end >= evidence.limit), line, np.nan)
    at = np.where(evidence.measured[after], line, np.fmin(line, middle))
    return np.where(after >= 0, at, np.inf), lower, _excess(end, evidence)


def _excess(demand: Floats, evidence: Evidence) -> Floats:
    ratio = np.minimum(demand / evidence.limit, sys.float_info.max)
    return np.where(np.isnan(ratio), 0.0, ratio)


def _scaled(evidence: Evidence, edges: Floats, top: float) -> tuple[Floats, Floats, Floats]:
    """Scale each seismic part along the power law. `edges` are those of the bands."""
    evidence = evidence.seismic_part
    im, law = evidence.analyses.im, power_law(evidence.exact or evidence)
    low = edges[np.searchsorted(edges, im, side="right") - 1]
    exponent = float(np.clip(law.b, *_EXPONENTS)) if law else 1.0
    excess = _excess(evidence.demand, evidence)
    with np.errstate(divide="ignore", over="ignore"):
        at = im / np.maximum(excess, 0) ** (1 / exponent)
    whole_band = np.where(low > 0, low, im / 2)
    at = np.where(evidence.measured, at, np.where(evidence.reached, whole_band, np.inf))
    return np.where(at <= top, at, np.inf), np.where(evidence.unknown, whole_band, top), excess


def _bands(im: Floats, *, striped: bool) -> Floats:
    """A band for each stripe. Scattered intensities get bands that hold equally many."""
    levels, counts = np.unique(im, return_counts=True)
    starts = np.arange(1, levels.size)
    if not striped or np.median(counts) < 2:
        bands = int(np.clip(im.size // FEWEST_RECORDS, 1, MOST_BINS))
        starts = 1 + np.flatnonzero(np.diff((np.cumsum(counts) - counts) * bands // im.size))
    return np.r_[0.0, np.sqrt(levels[starts - 1] * levels[starts]), np.inf]


def _from_capacities(data: StudyData, scenario: str) -> IntensityCapacities:
    """Use given capacities. A record without one is censored at the lowest intensity."""
    rows = data.given(scenario)
    limit_states = list(data.evidence(scenario))
    run, records = rows["record"].astype(str).factorize()
    column = [limit_states.index(key) for key in zip(rows["component"], rows["state"], strict=True)]
    im = rows["im"].to_numpy(float)
    at, censored_at = (
        np.full((records.size, len(limit_states)), each) for each in (np.inf, im.min())
    )
    at[run, column], censored_at[run, column] = np.where(rows["censored"], np.inf, im), im
    block, band = data.blocks_of(pd.Series(records)), np.zeros(records.size, np.intp)
    span = float(im.min()), float(im.max())
    return IntensityCapacities(
        limit_states, at, censored_at, np.ones_like(at), block, band, np.array([0.0, np.inf]), span
    )


def _from_counts(data: StudyData, scenario: str) -> IntensityCapacities:
    """Turn counts into runs, taking the same runs to reach every state of a component first."""
    rows, limit_states = data.given(scenario), list(data.evidence(scenario))
    levels = Analyses.independent(rows["im"].to_numpy(float)).levels
    sums = [
        where(rows, component=component, state=state)
        .groupby("im")[["analyses", "exceedances"]]
        .sum()
        .reindex(levels.tolist())
        .to_numpy(float)
        for component, state in limit_states
    ]
    analyses, reached = np.transpose(sums, (2, 1, 0))
    size = np.minimum(np.nanmax(analyses, axis=1), _MOST_COUNTED).astype(int)
    band = np.repeat(np.arange(levels.size), size)
    rank = np.concatenate([(np.arange(each) + 0.5) / each for each in size])
    edges = np.r_[0.0, np.sqrt(levels[1:] * levels[:-1]), np.inf]
    start = np.r_[levels[0] ** 2 / min(edges[1], 2 * levels[0]), edges[1:-1]][band, None]
    at = np.where(rank[:, None] < (reached / analyses)[band], start, np.inf)
    censored_at = np.where(np.isnan(analyses[band]), start, levels[-1])
    block, span = data.unnamed_blocks(scenario, band.size), (levels[0], levels[-1])
    return IntensityCapacities(
        limit_states, at, censored_at, np.ones_like(at), block, band, edges, span
    )
