"""One component fitted by every method, and its rows in the tables."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.fragility import cautions
from spanrisk.fragility.evidence import Floats
from spanrisk.fragility.methods import DEFAULT_METHOD, METHODS, States
from spanrisk.fragility.observed import observed_fractions
from spanrisk.fragility.status import Estimate
from spanrisk.settings.fitting import Fitting


@dataclass(frozen=True, eq=False)
class ComponentFit:
    states: States
    estimates: dict[str, dict[str, Estimate]]
    """By method, then state."""
    both_ways: dict[str, dict[str, tuple[float, float]]]
    observed: dict[str, pd.DataFrame]
    crossings: list[cautions.Crossing]
    """Of the default method's curves."""
    disagreements: list[str]
    """The states where `psdm` and `mle` disagree."""

    def summary(self, state: str) -> tuple[Estimate, pd.DataFrame]:
        """The default method's estimate, and the observed fractions."""
        return self.estimates[DEFAULT_METHOD][state], self.observed[state]

    def row(self, state: str, method: str) -> dict[str, Any]:
        evidence = self.states[state]
        as_reached, as_survived = self.both_ways[method][state]
        return asdict(self.estimates[method][state]) | {
            "state": state,
            "limit": float(evidence.limit),
            "method": method,
            "records": evidence.brackets.informative().lower.size,
            "reached": int(np.isfinite(evidence.brackets.upper).sum()),
            "failed": int(evidence.unknown.sum()),
            "median_failed_as_reached": as_reached,
            "median_failed_as_survived": as_survived,
            "lowest_im": evidence.span[0],
            "highest_im": evidence.span[1],
        }

    def curves(self, grid: Floats) -> Iterator[dict[str, Any]]:
        for state, evidence in self.states.items():
            for method, estimates in self.estimates.items():
                if estimates[state].fitted:
                    yield {
                        "state": state,
                        "method": method,
                        "im": grid,
                        "probability": cautions.probability(estimates[state], grid),
                        "extrapolated": (grid < evidence.span[0]) | (grid > evidence.span[1]),
                    }


def fit_component(states: States, levels: Floats, fitting: Fitting) -> ComponentFit:
    """Fit each state by each method, and note on each curve what a reader should doubt."""
    estimates = {name: method.estimates(states, fitting) for name, method in METHODS.items()}
    both_ways = {
        name: method.medians_both_ways(states, fitting, estimates[name])
        for name, method in METHODS.items()
    }
    crossings = {
        name: list(cautions.crossings(estimates[name], (levels[0], levels[-1]))) for name in METHODS
    }
    disagreements = {
        state: sentence
        for state in states
        if (sentence := cautions.disagreement(estimates["psdm"][state], estimates["mle"][state]))
    }
    for name, found in estimates.items():
        for state, evidence in states.items():
            notes = [str(each) for each in crossings[name] if state in (each.milder, each.worse)]
            if unknown := int(evidence.unknown.sum()):
                notes.append(f"Failed or empty analyses that leave this state unknown: {unknown}.")
            if name == "psdm" and state in disagreements:
                notes.append(disagreements[state])
            found[state] = found[state].noting(" ".join(notes))
    observed = {state: observed_fractions(states[state], levels) for state in states}
    return ComponentFit(
        states, estimates, both_ways, observed, crossings[DEFAULT_METHOD], list(disagreements)
    )
