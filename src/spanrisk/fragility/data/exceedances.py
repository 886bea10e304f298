"""Which analyses exceed a damage state, and between which levels each record first does."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Flags, Floats, Indices, Texts

SAMPLE = "sample"
"""The column that tells apart the sampled models which share a record."""
ANGLE = "angle_deg"
"""The column that tells apart the directions in which a record is applied."""
MAINSHOCK = "mainshock"
"""The column that tells apart the earthquakes after which a record is applied."""
CAUSE, CAUSE_PLACE = "collapse_cause", "collapse_place"
"""The columns that say which component caused a collapse, and where."""


def numbered(names: pd.Series) -> tuple[Indices, Any]:
    """Number names in the order in which they first appear, and list them in that order."""
    # Without the hint, pandas reserves memory for as many names as there are rows.
    return pd.factorize(np.asarray(names), use_na_sentinel=False, size_hint=1)


def series_keys(table: pd.DataFrame) -> list[str]:
    return ["record", *(name for name in (SAMPLE, ANGLE, MAINSHOCK) if name in table)]


def series_of(table: pd.DataFrame) -> Indices:
    """Number each record with its model and angle, in the order in which they first appear."""
    if (keys := series_keys(table)) == ["record"]:
        return numbered(table["record"])[0]
    return np.asarray(table.groupby(keys, sort=False, dropna=False).ngroup(), dtype=np.intp)


def in_order(demands: pd.DataFrame, scenario: str) -> pd.DataFrame:
    """Return a scenario's rows by record and intensity, as `Analyses.from_sorted` needs them."""
    return by_scenario(demands[demands["scenario"] == scenario])[scenario]


def by_scenario(demands: pd.DataFrame) -> dict[Any, pd.DataFrame]:
    """Return all the scenarios `in_order`."""
    scenario, names = pd.factorize(demands["scenario"])
    table = demands.drop(columns="scenario")
    table = table.assign(record=table["record"].astype(str), im=table["im"].astype(float))
    keys = (_ranks(table[name]) for name in series_keys(table)[::-1])
    table = table.take(np.lexsort([table["im"].to_numpy(), *keys, scenario])).reset_index(drop=True)
    ends = np.cumsum([0, *np.bincount(scenario)])
    return {name: table.iloc[ends[n] : ends[n + 1]] for n, name in enumerate(names)}


def _ranks(column: pd.Series) -> Indices:
    return pd.factorize(column, sort=True, use_na_sentinel=False)[0]


def record_numbers(table: pd.DataFrame, components: Iterable[str] = ()) -> Indices:
    """Number the records by their results, so that resampling ignores their names and order."""
    im, status = table["im"].to_numpy(float), np.asarray(table["status"].array)

    def columns() -> Iterator[Floats]:
        yield from (im * weight for weight in (1, status == "failed", status == "collapsed"))
        for demand in demands_on(table, sorted(components)):
            if not np.isfinite(demand).all():
                demand = np.nan_to_num(demand, nan=-1, posinf=-2)
            yield from (demand * im, demand)

    return ranks_by_sums(numbered(table["record"])[0], columns())


def demands_on(table: pd.DataFrame, components: Iterable[str]) -> Floats:
    """Return a row of demands for each component."""
    return np.ascontiguousarray(table[list(components)].to_numpy(float, na_value=np.nan).T)


def ranks_by_sums(record: Indices, columns: Iterable[Floats]) -> Indices:
    """Renumber the records in the order of their sums of the columns, the last deciding first."""
    # In single precision, a sum does not depend on the order of its terms.
    with np.errstate(over="ignore"):
        keys = [np.bincount(record, column).astype(np.float32) for column in columns]
    return np.argsort(np.lexsort(keys))[record]


def sampled_scenarios(demands: pd.DataFrame) -> list[str]:
    if SAMPLE not in demands:
        return []
    return list(demands.loc[demands[SAMPLE].notna(), "scenario"].unique())


@dataclass(frozen=True, eq=False)
class Analyses:
    """Analyses in order of record, then intensity. Each record may have its own levels."""

    record: Indices
    """Numbered from zero, without gaps. Outside an IDA each analysis has its own number."""
    im: Floats
    failed: Flags
    collapsed: Flags
    motion: Indices
    """The ground motion, numbered from zero. The analyses of one are not independent."""
    added: Flags
    """True where adaptive IDA chose the level from the record's own results."""
    cause: Texts
    """The component that caused each collapse, or "" if there is none or it is not known."""
    repeats: float = 1.0
    """The runs (models, angles and draws) per ground motion. Each is a `record` of its own."""
    draws: int = 1
    """How often each analysis is repeated, to be set against another draw of the limits."""

    @classmethod
    def from_sorted(
        cls, table: pd.DataFrame, components: Iterable[str] = (), *, incremental: bool = True
    ) -> Self:
        """Only in an `incremental` analysis does a state, once reached, hold at higher levels.

        The ground motions are numbered by their demands on the `components`.
        """
        motion = record_numbers(table, components)
        series = series_of(table)
        added = table["added"].isin([True]).to_numpy() if "added" in table else motion < 0
        status = np.asarray(table["status"].array)
        collapsed, cause = status == "collapsed", np.broadcast_to(np.array("", object), motion.size)
        if CAUSE in table:
            cause = np.where(collapsed, table[CAUSE].to_numpy(object, na_value=""), cause)
        return cls(
            record=series if incremental else np.arange(motion.size),
            im=table["im"].to_numpy(float),
            failed=status == "failed",
            collapsed=collapsed,
            motion=motion,
            added=added,
            cause=cause,
            repeats=float((series.max() + 1) / (motion.max() + 1)),
        )

    @classmethod
    def independent(cls, im: Floats) -> Self:
        """Return completed analyses at these intensities, each with a record of its own."""
        record, never = np.arange(im.size), np.zeros(im.size, dtype=bool)
        return cls(record, im, never, never, record, never, np.full(im.size, "", object))

    @property
    def planned(self) -> "Analyses":
        """The analyses without added levels, which cluster at crossings and bias a regression."""
        return self._without_added or self  # kept in a cache of its own, it would never be freed

    @cached_property
    def _without_added(self) -> "Analyses | None":
        if not self.added.any():
            return None
        kept = self.planned_rows
        record, motion = (
            pd.factorize(each[kept], sort=True)[0] for each in (self.record, self.motion)
        )
        return replace(self.rows(kept), record=record, motion=motion)

    @cached_property
    def planned_rows(self) -> Indices:
        return np.flatnonzero(~self.added)

    def reaching(self, demand: Floats, limit: float, cut_short: Flags) -> Flags:
        """A collapse reaches the limit whatever its demand, unless it is `cut_short`."""
        return (demand >= limit) | (self.collapsed & ~cut_short)

    def rows(self, chosen: Flags | Indices) -> Self:
        """Return these analyses, with the numbers that their records and motions have here."""
        names = ("record", "im", "failed", "collapsed", "motion", "added", "cause")
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def collapsed_by_others(self, component: str) -> Flags:
        """Mark the collapses that another component is known to have caused."""
        others = np.zeros(self.im.size, dtype=bool)
        causes = self.cause[self.collapsed]
        others[self.collapsed] = (causes != "") & (causes != component)
        return others

    @cached_property
    def motions(self) -> int:
        return int(self.motion.max()) + 1

    @cached_property
    def levels(self) -> Floats:
        return np.unique(self.im)

    @cached_property
    def fullest(self) -> int:
        """The most analyses at any one level."""
        return int(np.unique_counts(self.im).counts.max())

    @cached_property
    def weakest(self) -> Indices:
        """The rows in the lowest quarter of the intensities."""
        return np.flatnonzero(self.im <= np.quantile(self.im, 0.25))

    @cached_property
    def starts(self) -> Indices:
        """The first row of each record."""
        return np.flatnonzero(np.diff(self.record, prepend=-1))

    @cached_property
    def ends(self) -> Indices:
        """The last row of each record."""
        return np.append(self.starts[1:], self.im.size) - 1

    @cached_property
    def steps(self) -> Indices:
        """Each row's number in its record, from one: counted from the start, and from the end."""
        lengths = self.ends - self.starts + 1
        short = np.min_scalar_type(lengths.max())  # short integers are much quicker
        since = (np.arange(1, self.im.size + 1) - self.starts.repeat(lengths)).astype(short)
        return np.array([since, lengths.astype(short).repeat(lengths) - since + 1])


@dataclass(frozen=True, eq=False)
class Capacities:
    """Each record's capacity lies in (lower, upper], or is exact where the two are equal.

    `lower` is 0 where no level was survived, and `upper` is infinite where none reached the state.
    A stack has a row for each of several curves, which are fitted together.
    """

    lower: Floats
    upper: Floats

    @classmethod
    def stacked(cls, curves: Iterable["Capacities"]) -> Self:
        return cls(*np.array([(each.lower, each.upper) for each in curves]).swapaxes(0, 1))

    def __getitem__(self, chosen: Any) -> "Capacities":
        return Capacities(self.lower[chosen], self.upper[chosen])

    def informative(self) -> "Capacities":
        """Drop the records whose bracket is (0, infinity), which carry no information."""
        return self[(self.lower > 0) | np.isfinite(self.upper)]

    @cached_property
    def counts(self) -> tuple[Floats, Indices, Indices]:
        """The levels at which brackets end, with their `counts_at`."""
        ends = np.sort(np.concatenate([[0.0], self.lower, self.upper]))
        levels = ends[1:][(ends[1:] > ends[:-1]) & (ends[1:] < np.inf)]
        return levels, *self.counts_at(levels)

    def counts_at(self, levels: Floats) -> tuple[Indices, Indices]:
        """How many records are known to have reached the state by each level, and not to have."""
        lower, upper = np.sort(self.lower), np.sort(self.upper)
        return upper.searchsorted(levels, "right"), lower.size - lower.searchsorted(levels)


@dataclass(frozen=True, eq=False)
class Evidence:
    """The outcome of each analysis for one state of one component."""

    analyses: Analyses
    demand: Floats
    limit: float
    measured: Flags
    """True where the demand is the peak of a completed analysis, and not a lower bound."""
    reached: Flags
    survived: Flags
    cut_short: Flags
    """True where another component's collapse ended the analysis, so that it is censored."""
    given: Capacities | None = None
    """The capacities, where they are the input."""
    exact: "Evidence | None" = None
    """If the limit is uncertain, and so is drawn many times: the outcomes at its median."""
    source: Indices | None = None
    """If the limit is drawn: the row of `exact` that each row repeats."""
    limit_beta: float = 0.0
    """A dispersion of the limit that the outcomes leave out. Only a power law reads it."""
    under_gravity: float = 0.0
    """The demand at zero intensity."""

    @classmethod
    def of(
        cls,
        analyses: Analyses,
        demand: Floats,
        limit: float,
        partial: Flags | None = None,
        cut_short: Flags | None = None,
        under_gravity: float = 0.0,
    ) -> Self:
        """Only the whole demand of a completed analysis shows survival, so a `partial` one cannot.

        A collapse reaches the state, unless it is `cut_short`.
        """
        measured = np.isfinite(demand) & ~analyses.failed & ~analyses.collapsed
        if partial is not None:
            measured &= ~partial
        if cut_short is None:
            cut_short = np.zeros(demand.size, dtype=bool)
        reached = analyses.reaching(demand, limit, cut_short)
        outcomes = measured, reached, measured & ~reached, cut_short
        return cls(analyses, demand, limit, *outcomes, under_gravity=under_gravity)

    def at(self, limit: float, exact: "Evidence | None" = None) -> "Evidence":
        """Return the outcomes of the same demands at another limit."""
        reached = self.analyses.reaching(self.demand, limit, self.cut_short)
        survived = self.measured & ~reached
        return replace(self, limit=limit, reached=reached, survived=survived, exact=exact)

    @classmethod
    def of_outcomes(cls, analyses: Analyses, reached: Flags) -> Self:
        """Build from known outcomes alone, as counts and capacities give them."""
        demand, never = np.full(reached.size, np.nan), np.zeros(reached.size, dtype=bool)
        return cls(analyses, demand, np.nan, never, reached, ~reached, never)

    @classmethod
    def of_collapse(cls, analyses: Analyses) -> Self:
        """The outcomes of collapse itself, whatever its cause."""
        standing = ~analyses.collapsed & ~analyses.failed
        return replace(cls.of_outcomes(analyses, analyses.collapsed), survived=standing)

    @property
    def planned(self) -> "Evidence":
        if self.analyses.planned is self.analyses:
            return self
        kept = self.analyses.planned_rows
        names = ("demand", "measured", "reached", "survived", "cut_short")
        columns = {name: getattr(self, name).take(kept) for name in names}
        return replace(self, analyses=self.analyses.planned, exact=None, source=None, **columns)

    @property
    def seismic_part(self) -> "Evidence":
        """The same outcomes, with the demand and its limit counted from the state under gravity."""
        if not (rest := self.under_gravity):
            return self
        exact = self.exact and self.exact.seismic_part
        shifted = replace(self, demand=self.demand - rest, limit=self.limit - rest)
        return replace(shifted, exact=exact, under_gravity=0.0)

    @property
    def averaged(self) -> "Evidence":
        """One row for each analysis: the geometric mean of its draws, and their scatter."""
        if self.exact is None or self.source is None:
            return self
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log(self.demand)
            means = np.bincount(self.source, logs) / self.analyses.draws
            scatter = (logs - means[self.source])[self.measured & (self.demand > 0)]
        beta = float(np.sqrt(scatter @ scatter / max(scatter.size, 1)))
        return replace(self.exact, demand=np.exp(means), limit_beta=beta)

    @cached_property
    def records(self) -> int:
        """How many ground motions have a known outcome."""
        analyses, known = self.analyses, np.maximum(*self.crossing_rows) >= 0
        if known.all():
            return analyses.motions
        return int(np.count_nonzero(np.bincount(analyses.motion[analyses.starts[known]])))

    @property
    def unknown(self) -> Flags:
        return ~(self.reached | self.survived)

    @property
    def censored(self) -> Flags:
        """The outcomes that are unknown because another component's collapse came first."""
        return self.unknown & self.cut_short

    @property
    def missing(self) -> Flags:
        """The outcomes that are unknown because the analysis failed or its demand is empty."""
        return self.unknown & ~self.cut_short

    def missing_as_reached(self) -> Self:
        exact = self.exact and self.exact.missing_as_reached()
        return replace(self, reached=self.reached | self.missing, exact=exact)

    def missing_as_survived(self) -> Self:
        exact = self.exact and self.exact.missing_as_survived()
        return replace(self, survived=self.survived | self.missing, exact=exact)

    def lost_and_standing(self) -> tuple[Flags, Flags]:
        """Mark the analyses that reached the state with no final demand, and the other known ones.

        Those that were cut short are neither.
        """
        lost = self.reached & ~self.measured & ~self.cut_short
        return lost, ~lost & ~self.unknown & ~self.cut_short

    def mostly_censored(self, levels: Floats) -> Flags:
        """Mark the levels at which collapses hide over half of the outcomes.

        What is known there is mostly that the state was reached, so a fraction would be too high.
        """
        if not self.censored.any():
            return np.zeros(levels.size, dtype=bool)
        hidden, runs = self.censored_at(levels)
        return 2 * hidden > runs

    def censored_at(self, levels: Floats) -> tuple[Indices, Indices]:
        """Count the outcomes that collapses hide at each level, and all the outcomes there."""
        analyses = self.analyses
        if analyses.starts.size == analyses.im.size:  # each run has one level
            hidden, runs = (
                np.searchsorted(im, levels, side="right") - np.searchsorted(im, levels)
                for im in (np.sort(analyses.im[self.censored]), np.sort(analyses.im))
            )
            return hidden, runs
        # A run is hidden above the last level that it survived, up to where it reaches the state.
        lower, upper = self.brackets.lower, self.brackets.upper
        rows = np.flatnonzero(self.censored)
        rows = rows[analyses.im[rows] > lower[analyses.record[rows]]]
        start = np.full(lower.size, np.inf)
        np.minimum.at(start, analyses.record[rows], analyses.im[rows])
        start, end = (np.sort(each[start < upper]) for each in (start, upper))
        hidden = np.searchsorted(start, levels, "right") - np.searchsorted(end, levels, "right")
        return hidden, np.full(levels.size, lower.size)

    @cached_property
    def span(self) -> tuple[float, float]:
        """The lowest and highest level with a known outcome."""
        levels = self.analyses.im[~self.unknown]
        return (float(levels.min()), float(levels.max())) if levels.size else (np.nan, np.nan)

    @cached_property
    def crossing_rows(self) -> tuple[Indices, Indices]:
        """The rows of each record's last survival before its first exceedance, and of that one.

        -1 stands for no such row.
        """
        analyses = self.analyses
        since, left = analyses.steps
        first = np.maximum.reduceat(left * self.reached, analyses.starts)
        earlier = self.survived & (left > first.take(analyses.record))
        last = np.maximum.reduceat(since * earlier, analyses.starts)
        before = (last > 0) * (analyses.starts + last) - 1
        return before, (first > 0) * (analyses.ends + 2 - first) - 1

    @cached_property
    def brackets(self) -> Capacities:
        """The two levels between which each record first reaches the state."""
        if self.given:
            lower, upper = self.given.lower, self.given.upper
            return Capacities(np.where(lower == upper, np.nextafter(lower, 0), lower), upper)
        before, after = self.crossing_rows
        im = self.analyses.im
        return Capacities(
            im.take(before) * (before >= 0), np.where(after >= 0, im.take(after), np.inf)
        )

    def interpolated(self) -> Capacities:
        """Capacities interpolated linearly between levels.

        A bracket that ends in a collapse or a peak so far has no demand to interpolate, and stays.
        """
        if self.given:
            return self.given
        before, after = self.crossing_rows
        exact = (before >= 0) & (after >= 0) & self.measured[before] & self.measured[after]
        start, end = self.demand[before[exact]], self.demand[after[exact]]
        lower, upper = self.brackets.lower.copy(), self.brackets.upper.copy()
        overshoot = (end - self.limit) / (end - start)
        lower[exact] = upper[exact] = upper[exact] - overshoot * (upper[exact] - lower[exact])
        return Capacities(lower, upper)


type States = Mapping[str, Evidence]
"""One component's evidence by state, mildest first."""
