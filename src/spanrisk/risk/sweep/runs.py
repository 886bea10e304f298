"""The intensity at which each run of a sampled sweep reaches each state, at its sample's limits."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Flags, Floats, Indices
from spanrisk.core.limits import Limits
from spanrisk.fragility.data.exceedances import Capacities
from spanrisk.fragility.evidence import StudyOutcomes
from spanrisk.risk.curves import CurveKey

_DRAWS = 8
"""Of each run's draws of the limits. Successive samples take different ones."""


@dataclass(frozen=True, eq=False)
class SweptRuns:
    """A row for each run, which is one sample under one record."""

    sample: Indices
    record: Indices
    ends: Floats
    """The lower and the upper bound of the capacity, with the limits at their medians."""
    drawn: Floats
    """The same for some draws of the limits, as runs by ends by draws."""

    def rows(self, kept: Flags) -> "SweptRuns":
        return SweptRuns(*(getattr(self, each.name)[kept] for each in fields(self)))

    def with_draws(self) -> "SweptRuns":
        """Return a run for each draw of the limits, unless they are exact."""
        if (self.drawn == self.ends[..., None]).all():
            return self
        ends = self.drawn.transpose(0, 2, 1).reshape(-1, 2)
        sample, record = (np.repeat(each, _DRAWS) for each in (self.sample, self.record))
        return SweptRuns(sample, record, ends, ends[..., None])

    @property
    def capacities(self) -> Capacities:
        return Capacities(*self.ends.T)


class SampleRuns:
    """Gathers the runs of one sample after another."""

    def __init__(self, capacity_beta: float) -> None:
        self._capacity_beta, self._samples = capacity_beta, 0
        self._records: dict[str, int] = {}
        self._parts: dict[CurveKey, list[SweptRuns]] = defaultdict(list)
        self.running_safety: set[str] = set()
        """The components whose limits are of no damage, and so count only under a train."""
        self.span = np.inf, 0.0
        """The lowest and the highest level run."""

    def add(self, demands: pd.DataFrame, limits: Mapping[str, Limits]) -> None:
        outcomes = StudyOutcomes(demands, limits, "ida", self._capacity_beta)
        self.span = min(self.span[0], demands["im"].min()), max(self.span[1], demands["im"].max())
        for loading, own in limits.items():
            self.running_safety |= {name for name, each in own.items() if not each.damage}
            table, analyses, _ = outcomes.runs(loading)
            names = table["record"].iloc[analyses.starts]
            record = np.array([self._records.setdefault(n, len(self._records)) for n in names])
            sample = np.full(record.size, self._samples)
            for component, states in outcomes.evidence(loading).items():
                for state, evidence in states.items():
                    exact, drawn = (
                        (evidence.exact or evidence).interpolated(),
                        evidence.interpolated(),
                    )
                    each = np.stack(
                        [e.reshape(record.size, -1) for e in (drawn.lower, drawn.upper)], 1
                    )
                    taken = (self._samples * _DRAWS + np.arange(_DRAWS)) % each.shape[2]
                    runs = SweptRuns(
                        sample, record, np.c_[exact.lower, exact.upper], each[..., taken]
                    )
                    self._parts[loading, component, state].append(runs)
        self._samples += 1

    def by_curve(self) -> dict[CurveKey, SweptRuns]:
        """A curve has the runs of the samples that have its component and its state."""
        names = [each.name for each in fields(SweptRuns)]
        return {
            key: SweptRuns(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))
            for key, parts in self._parts.items()
        }
