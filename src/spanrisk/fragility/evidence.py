"""The outcomes of a scenario's analyses, for each state of each component and of the system."""

import operator
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Floats
from spanrisk.core.limits import Limits
from spanrisk.fragility.data.exceedances import Analyses, Evidence, by_scenario, demands_on
from spanrisk.fragility.data.uncertain_limits import DrawnRuns, LimitDraws
from spanrisk.fragility.results import SYSTEM, Assessment, Design
from spanrisk.fragility.state_order import system_states
from spanrisk.fragility.system import system_evidence

type AllEvidence = dict[str, dict[str, Evidence]]
"""By component and then by state. The system comes last."""
_MOST_KEPT = 6_000_000
"""Beyond this many outcomes, only those of the two latest scenarios stay in memory."""


class ScenarioRuns(NamedTuple):
    """A scenario's demands by record and intensity, their analyses, and the draws of any limits."""

    table: pd.DataFrame
    analyses: Analyses
    drawn: DrawnRuns | None


class StudyOutcomes:
    """The runs and the evidence of each scenario, found once for the fits and for the risk."""

    def __init__(
        self, demands: pd.DataFrame, limits: Mapping[str, Limits], design: Design, beta: float
    ) -> None:
        self._source, self._draws = (
            (demands, limits, design, beta),
            LimitDraws(demands, limits, beta),
        )
        self._runs: dict[str, ScenarioRuns] = {}
        self._evidence: dict[str, AllEvidence] = {}
        self._count = 0

    @classmethod
    def of(cls, assessment: Assessment) -> "StudyOutcomes":
        """Return those that the assessment was fitted to, unless it was loaded or changed since."""
        own = assessment.outcomes
        source = assessment.demands, assessment.limits, assessment.design, assessment.capacity_beta
        if isinstance(own, cls) and all(map(operator.is_, own._source, source)):
            return own
        return cls(*source)

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return by_scenario(self._source[0])

    def runs(self, scenario: str) -> ScenarioRuns:
        if scenario not in self._runs:
            self._runs[scenario] = self.runs_in(scenario, self._tables[scenario])
        return self._runs[scenario]

    def runs_in(self, scenario: str, table: pd.DataFrame) -> ScenarioRuns:
        """Return the runs of some of a scenario's records."""
        _, limits, design, _ = self._source
        analyses = Analyses.from_sorted(table, limits[scenario], incremental=design == "ida")
        return ScenarioRuns(table, analyses, self._draws.of(scenario, table, analyses))

    def evidence(self, scenario: str) -> AllEvidence:
        if not (found := self._evidence.pop(scenario, None)):
            if self._count > _MOST_KEPT:
                self._evidence = dict([*self._evidence.items()][-1:])
            table, analyses, drawn = self.runs(scenario)
            found = all_evidence(table, analyses, self._source[1][scenario], drawn)
            self._count += sum(each.reached.size for own in found.values() for each in own.values())
        self._evidence[scenario] = found  # the latest comes last
        return found


def all_evidence(
    table: pd.DataFrame, analyses: Analyses, limits: Limits, drawn: DrawnRuns | None = None
) -> AllEvidence:
    """Return the outcomes at the limits' medians, or else with the uncertain limits `drawn`."""
    evidence = {}
    for (name, component), demand in zip(limits.items(), demands_on(table, limits), strict=True):
        others = analyses.collapsed_by_others(name)
        any_state = Evidence.of(analyses, demand, np.nan, None, others, component.under_gravity)
        evidence[name] = {state: any_state.at(limit) for state, limit in component.states.items()}
    if states := system_states(limits):
        evidence[SYSTEM] = {
            state: system_evidence([evidence[name][own] for name, own in parts.items()])
            for state, parts in states.items()
        }
    if drawn is None:
        return evidence
    for name, factors in drawn.factors.items():
        milder = None
        for state, factor in factors.items():
            exact = evidence[name][state]
            if milder and factor is milder[0]:  # the states then share their scaled demands
                evidence[name][state] = milder[1].at(exact.limit, exact)
            else:
                evidence[name][state] = repeated(exact, drawn, factor)
            milder = factor, evidence[name][state]
    for state, parts in states.items():
        if any(limits[name].damage for name in drawn.factors):
            whole = system_evidence([repeated(evidence[n][own], drawn) for n, own in parts.items()])
            evidence[SYSTEM][state] = replace(
                whole, exact=evidence[SYSTEM][state], source=drawn.source
            )
    return evidence


def repeated(exact: Evidence, drawn: DrawnRuns | None, factor: Floats | None = None) -> Evidence:
    """Repeat outcomes for each draw, unless they are drawn already.

    `factor` scales what gravity leaves of the limit.
    """
    if drawn is None or exact.exact:
        return exact
    analyses, source = drawn.analyses, drawn.source
    demand, rest = exact.demand.take(source), exact.under_gravity
    if factor is not None:
        demand = rest + (demand - rest) / factor.take(analyses.record)
    found = Evidence.of(analyses, demand, exact.limit, None, exact.cut_short.take(source), rest)
    return replace(found, exact=exact, source=source)
