"""Each run's loss as a step function of intensity, and its integral over the hazard.

A step of height dL at intensity c adds dL H(c) to the annual loss, so the integral needs no fitted
curve and no grid. Each step is attributed to the component that causes it.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Self

import numpy as np

from spanrisk.core.arrays import Floats, Indices
from spanrisk.fragility.results import SYSTEM
from spanrisk.risk.hazard.curve import HazardCurve
from spanrisk.risk.loss.prices import WORST, Prices, prices_of
from spanrisk.risk.sampling.capacities import COLLAPSED, IntensityCapacities
from spanrisk.risk.sampling.evidence import LimitState
from spanrisk.risk.sampling.intervals import Statistic
from spanrisk.settings.seismic.costs import Costs


@dataclass(frozen=True, eq=False)
class LossSteps:
    """Arrays have a row for each run, and a column for each step by increasing intensity.

    Of the limit states that have the same prices, only the first that a run reaches is a step.
    """

    capacities: IntensityCapacities
    limit_state: Indices
    at: Floats
    repair: Floats
    """The total after the step, as in `days` and `loss`."""
    days: Floats
    loss: Floats

    @classmethod
    def of(cls, capacities: IntensityCapacities, costs: Costs) -> Self:
        ratios, limit_states = prices_of(costs, "repair_ratio"), capacities.limit_states
        groups = np.array([name if name in ratios.own else SYSTEM for name, _ in limit_states])
        prices = [
            _priced(ratios, limit_states) * (groups == each) for each in (SYSTEM, *ratios.own)
        ]
        prices.append(_priced(prices_of(costs, "closure_days"), limit_states))
        table = np.array([_with_collapse(each, limit_states) for each in prices])
        order, at = _first_of_each_price(capacities, table)
        *parts, days = (np.maximum.accumulate(each[order], axis=1) for each in table)
        repair = costs.replacement * np.minimum(sum(parts), 1)
        return cls(capacities, order, at, repair, days, repair + costs.closure_per_day * days)

    def annual(self, hazard: HazardCurve, name: str = "loss", below: float = math.inf) -> Statistic:
        """Return the annual mean of `loss`, `repair` or `days`, from intensities under `below`."""
        return self.capacities.mean(self._yearly(hazard, name, below).sum(axis=1))

    def by_component(self, hazard: HazardCurve) -> dict[str, Statistic]:
        """A collapse's step goes to its cause, where that is known."""
        capacities, yearly = self.capacities, self._by_limit_state(hazard)
        parts: dict[str, Floats] = defaultdict(lambda: np.zeros(len(yearly)))
        for limit_state, own in zip(capacities.limit_states, yearly.T, strict=True):
            if limit_state == COLLAPSED and capacities.cause is not None:
                for cause in sorted(set(capacities.cause)):
                    parts[cause or COLLAPSED[0]] += own * (capacities.cause == cause)
            else:
                parts[limit_state[0]] += own
        return {name: capacities.mean(own) for name, own in parts.items()}

    def by_state(self, hazard: HazardCurve) -> dict[LimitState, float]:
        """Return the annual loss that reaching each state adds, with collapses apart."""
        columns = zip(self.capacities.limit_states, self._by_limit_state(hazard).T, strict=True)
        return {limit_state: self.capacities.mean(own).value for limit_state, own in columns}

    def given(self, im: float, name: str = "loss") -> Statistic:
        """Return the mean of `loss`, `repair` or `days` in an earthquake of intensity `im`."""
        reached = np.where(self.at <= im, getattr(self, name), 0.0).max(axis=1)
        return self.capacities.mean(reached * self.capacities.in_band(im))

    def rate_of(self, hazard: HazardCurve, loss: float) -> Statistic:
        """The annual rate of earthquakes that cost this much or more."""
        at = np.where(self.loss >= loss, self.at, np.inf).min(axis=1, keepdims=True)
        return self.capacities.mean(self.capacities.rates(hazard, at)[:, 0])

    def _by_limit_state(self, hazard: HazardCurve) -> Floats:
        yearly = np.zeros(self.capacities.at.shape, order="F")
        np.put_along_axis(yearly, self.limit_state, self._yearly(hazard, "loss", math.inf), axis=1)
        return yearly

    def _yearly(self, hazard: HazardCurve, name: str, below: float) -> Floats:
        steps = np.diff(getattr(self, name), axis=1, prepend=0)
        return steps * self.capacities.rates(hazard, self.at, below)


def _first_of_each_price(capacities: IntensityCapacities, prices: Floats) -> tuple[Indices, Floats]:
    """Return the steps' limit states and intensities. A tie goes to the larger excess."""
    alike: dict[bytes, list[int]] = defaultdict(list)
    for place, own in enumerate(prices.T):
        alike[own.tobytes()].append(place)
    firsts = []
    for places in alike.values():
        at, excess = capacities.at.T[places], capacities.excess.T[places]
        firsts.append(
            np.take(places, np.where(at == at.min(axis=0), excess, -np.inf).argmax(axis=0))
        )
    first, runs = np.transpose(firsts), np.arange(len(capacities.at))[:, None]
    at = capacities.at[runs, first]
    order = np.lexsort((first, -capacities.excess[runs, first], at))
    return np.asfortranarray(first[runs, order]), np.asfortranarray(at[runs, order])


def _with_collapse(prices: Floats, limit_states: list[LimitState]) -> Floats:
    """Whatever causes a collapse, every component is lost with it."""
    return np.where([each == COLLAPSED for each in limit_states], prices.max(), prices)


def _priced(prices: Prices, limit_states: list[LimitState]) -> Floats:
    return np.array(
        [
            prices.system[WORST] if (name, state) == COLLAPSED else prices.of(name)[state]
            for name, state in limit_states
        ]
    )
