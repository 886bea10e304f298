"""Fit the curves of components by several methods, and give their table rows."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from spanrisk.core.arrays import Columns, Floats
from spanrisk.fragility import consistency
from spanrisk.fragility.data.design import DEFAULT_METHODS
from spanrisk.fragility.data.exceedances import Evidence, States
from spanrisk.fragility.data.observed import binned_fractions, observed_fractions
from spanrisk.fragility.methods.registry import Components, Estimator
from spanrisk.fragility.results import Design
from spanrisk.fragility.status import CurveEstimate, levels_of
from spanrisk.settings.seismic.fitting import Fitting


@dataclass(frozen=True, eq=False)
class ComponentFit:
    states: States
    planned: Callable[[Evidence], Evidence]
    design: Design
    levels: Floats
    """Those at which the observed fractions are tabulated."""
    limit_betas: dict[str, float]
    estimates: dict[str, dict[str, CurveEstimate]]
    """By method, then state."""
    failure_medians: dict[str, dict[str, tuple[float, float]]]
    """Empty unless some outcomes are missing."""

    @property
    def default(self) -> str:
        return DEFAULT_METHODS[self.design]

    @property
    def reference(self) -> str:
        """The method that assumes no power law, against which `psdm` is checked."""
        return "mle" if self.design == "ida" else "stripes"

    @property
    def exact(self) -> States:
        """The outcomes at the limits' medians."""
        return {state: each.exact or each for state, each in self.states.items()}

    @cached_property
    def observed(self) -> dict[str, Columns]:
        if self.design == "cloud":
            return {state: binned_fractions(each) for state, each in self.states.items()}
        return {
            s: observed_fractions(self.planned(each), self.levels)
            for s, each in self.states.items()
        }

    @cached_property
    def crossings(self) -> dict[str, list[consistency.CurveCrossing]]:
        """By method."""
        run = [each.analyses.levels for each in self.states.values()]
        span = min(levels[0] for levels in run), max(levels[-1] for levels in run)
        return {name: [*consistency.crossings(own, span)] for name, own in self.estimates.items()}

    @cached_property
    def disagreements(self) -> dict[str, str]:
        """By state, how `psdm` disagrees with `reference`."""
        other = self.reference
        return {
            state: sentence
            for state, psdm in self.estimates.get("psdm", {}).items()
            if (sentence := consistency.disagreement(psdm, self.estimates[other][state], other))
        }

    def summary(self, state: str) -> tuple[CurveEstimate, Columns]:
        """The default method's estimate, and the observed fractions."""
        return self.estimates[self.default][state], self.observed[state]

    @cached_property
    def rows(self) -> dict[tuple[str, str], dict[str, Any]]:
        """The rows of the fragility table, by state and method."""
        return {(row["state"], row["method"]): row for s in self.states for row in self._rows(s)}

    def _rows(self, state: str) -> Iterator[dict[str, Any]]:
        """The notes tell of crossings, failures and disagreements."""
        evidence = self.states[state]
        exact, notes = evidence.exact or evidence, []
        if failed := np.count_nonzero(exact.missing):
            notes.append(f"Failed or empty analyses that leave this state unknown: {failed}.")
        if censored := np.count_nonzero(exact.censored):
            notes.append(f"Analyses censored by another component's collapse: {censored}.")
        shared = {
            "state": state,
            "limit": float(exact.limit),
            "records": exact.records,
            "reached": np.count_nonzero(np.bincount(exact.analyses.motion[exact.reached])),
            "failed": failed,
            "censored": censored,
            "limit_beta": self.limit_betas.get(state, math.nan),
        }
        for method, estimates in self.estimates.items():
            own, crossings = estimates[state], self.crossings[method]
            said = [own.note, *(str(c) for c in crossings if state in (c.milder, c.worse)), *notes]
            said += [self.disagreements.get(state, "")] * (method == "psdm")
            medians = self.failure_medians.get(method, {}).get(state, (own.median, own.median))
            yield {
                **own._asdict(),
                **shared,
                **levels_of(own, evidence),
                "method": method,
                "note": " ".join(filter(None, said)),
                "median_failed_as_reached": medians[0],
                "median_failed_as_survived": medians[1],
            }

    def curves(self) -> Iterator[dict[str, Any]]:
        """With uncertain limits, a curve is the `highest_of` itself and the worse states'."""
        for place, (state, evidence) in enumerate(self.states.items()):
            implying = list(self.states)[place:] if evidence.exact else [state]
            for method, own in self.estimates.items():
                if own[state].fitted:
                    curves = [own[each] for each in implying if own[each].fitted]
                    yield {
                        "state": state,
                        "method": method,
                        "highest_of": curves,
                        "span": evidence.span,
                    }


def fit_components(
    components: Components,
    levels: Floats,
    fitting: Fitting,
    design: Design,
    methods: Sequence[str],
    limit_betas: Mapping[str, Sequence[float]],
) -> dict[str, ComponentFit]:
    """Fit each damage state of each component by each method."""
    estimator = Estimator(fitting)
    lacking = {
        n: own for n, own in components.items() if any(e.missing.any() for e in own.values())
    }
    estimates = {method: estimator.estimates(method, components) for method in methods}
    failures = {method: estimator.medians_with_failures(method, lacking) for method in methods}
    return {
        name: ComponentFit(
            states,
            estimator.planned,
            design,
            levels,
            dict(zip(states, limit_betas.get(name, ()), strict=False)),
            {method: own[name] for method, own in estimates.items()},
            {method: own[name] for method, own in failures.items() if name in own},
        )
        for name, states in components.items()
    }
