"""The curves to export: those of the default method and of all records, by component."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

from spanrisk.core.arrays import Floats
from spanrisk.fragility.curve import evaluate
from spanrisk.fragility.results import ALL_RECORDS, Assessment
from spanrisk.report.exports.identifiers import identifiers
from spanrisk.risk.tables import Row, rows_of, where

_WIDEST_BETA = 5
"""A wider lognormal is tabulated, since its mean and variance soon overflow."""
_ABOUT_MEDIAN = np.geomspace(1e-4, 1e4, 20_001)
_TABULATED = expit(np.arange(-16, 11.5, 0.1))
"""The probabilities at which a curve is tabulated: 1e-7 to 0.99999, closest in the tails."""


@dataclass(frozen=True, eq=False)
class ExportedState:
    name: str
    id: str
    number: int
    """Its place among all the component's states, fitted or not, from 1."""
    row: Row
    """Its row of the fragility table."""

    @property
    def fitted(self) -> bool:
        return bool(pd.notna(self.row["median"]))

    @property
    def lognormal(self) -> bool:
        return bool(pd.isna(self.row["collapse_slope"]) and self.row["beta"] <= _WIDEST_BETA)

    def probability(self, im: Floats) -> Floats:
        return evaluate(self.row, im)

    @cached_property
    def knots(self) -> Floats:
        """Intensities between which straight lines follow the curve."""
        if self.lognormal:
            places = np.searchsorted(_ABOUT_MEDIAN, np.exp(self.row["beta"] * ndtri(_TABULATED)))
        else:
            chances = self.probability(self.row["median"] * _ABOUT_MEDIAN)
            places = np.searchsorted(np.maximum.accumulate(chances), _TABULATED)
        places = places.clip(max=_ABOUT_MEDIAN.size - 1)
        # A flat curve needs knots in between too: at least one in every 10% of intensity.
        places = np.union1d(places, np.arange(places[0], places[-1], 100))
        return self.row["median"] * _ABOUT_MEDIAN[places]


@dataclass(frozen=True, eq=False)
class ExportedComponent:
    scenario: str
    name: str
    scenario_id: str
    own_id: str
    states: tuple[ExportedState, ...]
    """Mildest first."""
    damage: bool

    @property
    def id(self) -> str:
        return f"{self.scenario_id}.{self.own_id}"

    @cached_property
    def fitted(self) -> list[ExportedState]:
        return [state for state in self.states if state.fitted]

    @property
    def gaps(self) -> list[ExportedState]:
        """The states without a curve that lie below one with a curve."""
        last = self.fitted[-1].number if self.fitted else 0
        return [state for state in self.states[:last] if not state.fitted]

    @cached_property
    def crossings(self) -> list[tuple[str, str, float, float]]:
        """For each mild and worse state, the most by which the worse is more probable, and where.

        This covers every intensity, also outside the levels that were run.
        """
        found = []
        for mild, worse in combinations(self.fitted, 2):
            grid = np.concatenate([mild.knots, worse.knots])
            excess = worse.probability(grid) - mild.probability(grid)
            found.append((mild.name, worse.name, float(excess.max()), grid[excess.argmax()]))
        return found


def components(assessment: Assessment) -> list[ExportedComponent]:
    """Return the components to export. A name has the same identifier in every scenario."""
    rows = where(assessment.fragility, method=assessment.method, group=ALL_RECORDS)
    scenario_ids = identifiers(rows["scenario"], "scenario")
    component_ids = identifiers(rows["component"], "component")
    state_ids = identifiers(rows["state"], "state", digit_first=True)
    found, grouped = [], dict[tuple[str, str], list[Row]]()
    for row in rows_of(rows):
        grouped.setdefault((row["scenario"], row["component"]), []).append(row)
    for (scenario, name), own in grouped.items():
        states = tuple(
            ExportedState(row["state"], state_ids[row["state"]], number, row)
            for number, row in enumerate(own, start=1)
        )
        limits = assessment.limits.get(scenario, {}).get(name)
        damage = limits is None or limits.damage
        found.append(
            ExportedComponent(
                scenario, name, scenario_ids[scenario], component_ids[name], states, damage
            )
        )
    return found
