"""The table of fitting methods, and each method's curves for many components at once.

A single fit is too small to pay for NumPy's calls. So a method is given a stack: all the curves, or
all the components, that rest on the same analyses.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import batched
from operator import attrgetter

from spanrisk.fragility.data.exceedances import Analyses, Evidence, States
from spanrisk.fragility.inference.goodness import with_test
from spanrisk.fragility.methods.censored import fit_mle, fit_truncated
from spanrisk.fragility.methods.cloud import fit_cloud
from spanrisk.fragility.methods.moments import fit_moments
from spanrisk.fragility.methods.ordering import in_state_order
from spanrisk.fragility.methods.probit import fit_ordinal, fit_stripes
from spanrisk.fragility.methods.psdm import fit_psdm
from spanrisk.fragility.status import CurveEstimate, median_bounds, status_before_fit
from spanrisk.settings.seismic.fitting import Fitting

type Components = Mapping[str, States]
type Estimates = dict[str, dict[str, CurveEstimate]]
"""By component, then state."""
type Fit = Callable[[Components, Fitting], Estimates]

_MOST_ROWS = 500_000
"""The most analyses in a stack, counted once for each of its members."""


@dataclass(frozen=True)
class Method:
    fit: Fit
    """Fits the states that `status_before_fit` does not rule out."""
    counts_outcomes: bool
    """Whether it fits outcomes, so that unknown ones can be counted as reached or as survived."""
    planned_only: bool = False
    """Whether it is given the outcomes without the added levels."""


class Estimator:
    """Fits by any method. With one resample, it spares all that the annual rates do not read."""

    def __init__(self, fitting: Fitting) -> None:
        self._fitting, self._plain = fitting, fitting.model_copy(update={"resamples": 1})
        self._ruled_out = cache(partial(status_before_fit, confidence=fitting.confidence))
        self.planned: Callable[[Evidence], Evidence] = cache(attrgetter("planned"))

    def estimates(self, method: str, components: Components) -> Estimates:
        """Fit each state. With uncertain limits the curves are kept in order.

        `beta_records` is then of a fit at the limits' medians.
        """
        fitting, found = self._fitting, self._fitted(method, components, self._fitting)
        drawn = {
            name: {state: each.exact for state, each in components[name].items() if each.exact}
            for name, own in found.items()
            if any(each.fitted for each in own.values())
        }
        exact = self._fitted(method, drawn if fitting.resamples > 1 else {}, self._plain)
        for name, states in components.items():
            own = found[name]
            at_medians = exact.get(name) or own
            if drawn.get(name):
                own = in_state_order({s: _tested(own[s], at_medians[s]) for s in states}, states)
            found[name] = {
                state: each._replace(beta_records=at_medians[state].beta)
                if each.fitted
                else _bounded(each, states[state], fitting)
                for state, each in own.items()
            }
        return found

    def medians_with_failures(
        self, method: str, components: Components
    ) -> dict[str, dict[str, tuple[float, float]]]:
        """The medians with unknown outcomes counted as reached, and as survived."""
        if not METHODS[method].counts_outcomes or self._fitting.resamples == 1:
            return {n: dict.fromkeys(own, (math.nan, math.nan)) for n, own in components.items()}
        reached, survived = (
            Estimator(self._plain)._fitted(
                method,
                {n: {s: count(each) for s, each in own.items()} for n, own in components.items()},
                self._plain,
            )
            for count in (Evidence.missing_as_reached, Evidence.missing_as_survived)
        )
        return {
            name: {s: (reached[name][s].median, survived[name][s].median) for s in states}
            for name, states in components.items()
        }

    def _fitted(self, method: str, components: Components, fitting: Fitting) -> Estimates:
        tried = {
            name: own
            for name, states in components.items()
            if (own := {s: each for s, each in states.items() if not self._ruled_out(each)})
        }
        if METHODS[method].planned_only:
            tried = {n: {s: self.planned(own[s]) for s in own} for n, own in tried.items()}
        fitted = METHODS[method].fit(tried, fitting)
        return {
            name: {s: self._ruled_out(each) or fitted[name][s] for s, each in states.items()}
            for name, states in components.items()
        }


def _bounded(found: CurveEstimate, evidence: Evidence, fitting: Fitting) -> CurveEstimate:
    """Bound the median of an `insufficient` curve in an IDA, where each run spans the levels."""
    analyses = evidence.analyses
    if found.status != "insufficient" or analyses.starts.size == analyses.im.size:
        return found
    above, below = median_bounds(evidence.brackets, fitting.confidence, analyses.repeats)
    return found if above >= below else found._replace(median_above=above, median_below=below)


def _tested(found: CurveEstimate, exact: CurveEstimate) -> CurveEstimate:
    """Add a test of fit where drawn limits give none.

    Most tests need independent runs, so they are made at the limits' medians.
    """
    if found.fitted and not found.fit_test and exact.fit_test:
        return with_test(found, exact.fit_test, exact.fit_statistic, exact.fit_p)
    return found


def _stacks[K](analyses: Mapping[K, Analyses]) -> Iterator[tuple[K, ...]]:
    for shared in dict.fromkeys(analyses.values()):
        keys = (key for key, own in analyses.items() if own is shared)
        yield from batched(keys, max(_MOST_ROWS // shared.im.size, 1))


def by_curve(fit: Callable[[Sequence[Evidence], Fitting], Sequence[CurveEstimate]]) -> Fit:
    """For a method that fits each state on its own."""

    def fitted(components: Components, fitting: Fitting) -> Estimates:
        found: Estimates = {name: {} for name in components}
        curves = {(n, s): each for n, own in components.items() for s, each in own.items()}
        for keys in _stacks({key: each.analyses for key, each in curves.items()}):
            estimates = fit([curves[key] for key in keys], fitting)
            for (name, state), estimate in zip(keys, estimates, strict=True):
                found[name][state] = estimate
        return found

    return fitted


def by_component(fit: Callable[[Sequence[States], Fitting], list[dict[str, CurveEstimate]]]) -> Fit:
    """For a method that fits a component's states together."""

    def fitted(components: Components, fitting: Fitting) -> Estimates:
        found: Estimates = {}
        for names in _stacks({n: next(iter(s.values())).analyses for n, s in components.items()}):
            found |= zip(names, fit([components[name] for name in names], fitting), strict=True)
        return found

    return fitted


def _in_turn[T, R](fit: Callable[[T, Fitting], R]) -> Callable[[Sequence[T], Fitting], list[R]]:
    return lambda stack, fitting: [fit(each, fitting) for each in stack]


METHODS = {
    "psdm": Method(by_curve(_in_turn(fit_psdm)), counts_outcomes=False),
    "mle": Method(by_curve(fit_mle), counts_outcomes=True),
    "truncated": Method(by_curve(fit_truncated), counts_outcomes=True),
    "moments": Method(by_curve(fit_moments), counts_outcomes=True),
    "stripes": Method(by_curve(fit_stripes), counts_outcomes=True, planned_only=True),
    "ordinal": Method(by_component(fit_ordinal), counts_outcomes=True, planned_only=True),
    "cloud": Method(by_component(_in_turn(fit_cloud)), counts_outcomes=True),
}
