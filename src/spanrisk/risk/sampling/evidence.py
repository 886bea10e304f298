"""The outcomes behind an assessment, with records in the same blocks in all scenarios."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Indices
from spanrisk.fragility.counts_and_capacities import capacity_states, count_states
from spanrisk.fragility.data.exceedances import Evidence, numbered, record_numbers
from spanrisk.fragility.evidence import StudyOutcomes
from spanrisk.fragility.inference.jackknife import assign_blocks
from spanrisk.fragility.places import governing_places
from spanrisk.fragility.results import Assessment
from spanrisk.risk.hazard.curve import HazardCurve
from spanrisk.risk.tables import where
from spanrisk.settings.seismic.fitting import Fitting

MOST_BLOCKS = 100
"""More records than this are divided into this many blocks, which are resampled whole."""

type LimitState = tuple[str, str]
"""A component and one of its states."""


class StudyData:
    def __init__(self, assessment: Assessment, fitting: Fitting) -> None:
        self.assessment, self.fitting = assessment, fitting
        self.outcomes = StudyOutcomes.of(assessment)
        self.runs = self.outcomes.runs
        self._latest: dict[str, dict[LimitState, tuple[Evidence, Indices]]] = {}

    def given(self, scenario: str) -> pd.DataFrame:
        """A scenario's rows of counts or capacities."""
        assert self.assessment.given is not None
        return where(self.assessment.given, scenario=scenario)

    def blocks_of(self, records: pd.Series) -> Indices:
        place, names = numbered(records)
        return np.take([self._blocks[str(each)] for each in names], place)

    def unnamed_blocks(self, scenario: str, analyses: int) -> Indices:
        """Assign blocks to counts, which name no records. No two scenarios share a block."""
        place = list(self.assessment.limits).index(scenario)
        return assign_blocks(analyses, MOST_BLOCKS) + place * MOST_BLOCKS

    def evidence(self, scenario: str) -> dict[LimitState, tuple[Evidence, Indices]]:
        """Return each limit state's outcomes, with the block of each analysis."""
        if scenario not in self._latest:
            self._latest = {scenario: self._evidence(scenario)}
        return self._latest[scenario]

    def _evidence(self, scenario: str) -> dict[LimitState, tuple[Evidence, Indices]]:
        assessment = self.assessment
        if assessment.given is None:
            block = self.blocks_of(self.runs(scenario).table["record"])
            return {
                (component, state): (evidence, block)
                for component, states in self.outcomes.evidence(scenario).items()
                for state, evidence in states.items()
            }
        found, counted = {}, assessment.design == "counts"
        for component, rows in self.given(scenario).groupby("component", sort=False):
            for state, evidence in (count_states if counted else capacity_states)(rows).items():
                found[str(component), state] = (
                    evidence,
                    self.unnamed_blocks(scenario, evidence.reached.size)
                    if counted
                    else self.blocks_of(where(rows, state=state)["record"]),
                )
        return found

    @cached_property
    def places(self) -> pd.DataFrame:
        return governing_places(self.assessment.demands, self.assessment.limits)

    @cached_property
    def _blocks(self) -> dict[str, int]:
        table, names = self.assessment.demands, set[str]()
        if self.assessment.given is not None:
            table = self.assessment.given.assign(status="ok")
        else:
            names = names.union(*self.assessment.limits.values())
        numbers = record_numbers(table, names)
        rows = np.empty(numbers.max() + 1, np.intp)
        rows[numbers] = np.arange(numbers.size)  # any one row of each record
        blocks = assign_blocks(rows.size, MOST_BLOCKS).tolist()
        return dict(zip(map(str, np.asarray(table["record"])[rows]), blocks, strict=True))


@dataclass(frozen=True)
class SiteHazard:
    """A hazard curve, and the study's data in that curve's intensity measure."""

    data: StudyData
    hazard: HazardCurve
