"""The `stripes` and `ordinal` methods: probit regressions of outcomes on ln IM.

`stripes` is the binomial likelihood of Baker (2015), Earthquake Spectra 31, 579-599. `ordinal`
fits a component's states together with one beta, so that their curves cannot cross.

`ordinal` can fit a state that alone is a step, with beta from the other states. Two states with no
analysis between them share a curve. The note says so in both cases.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from spanrisk.core.arrays import Floats
from spanrisk.fragility import status
from spanrisk.fragility.data.exceedances import Evidence, States
from spanrisk.fragility.data.outcomes import ClusteredRegression, Outcomes, Trials
from spanrisk.fragility.inference import goodness
from spanrisk.fragility.inference.bootstrap import with_percentiles
from spanrisk.fragility.inference.likelihood import PROBIT
from spanrisk.fragility.inference.maximum import Maxima
from spanrisk.fragility.inference.regression import Regression, likelihood_of
from spanrisk.fragility.status import CurveEstimate
from spanrisk.settings.seismic.fitting import Fitting

_NOT_NESTED = CurveEstimate(
    "insufficient",
    "An ordinal fit needs the states mildest first, counted on the same analyses.",
)
_ONE_OUTCOME = CurveEstimate(
    "insufficient",
    "The planned levels all have one outcome, and this method leaves out the added levels.",
)
_NO_INTERVAL = "It has no interval: beyond the levels, resampled records give too narrow a one."


@dataclass(frozen=True, eq=False)
class _Family:
    """The states that one regression fits."""

    found: dict[str, CurveEstimate]
    """The component's estimates, which the fit completes."""
    curves: list[list[str]]
    """The states of each curve."""
    evidence: list[Evidence]
    sample: ClusteredRegression

    def settle(self, estimates: Sequence[CurveEstimate]) -> None:
        for names, estimate in zip(self.curves, estimates, strict=True):
            if len(names) > 1 and estimate.fitted:
                note = f"No analysis lies between {' and '.join(names)}: they share a curve."
                estimate = estimate.with_note(note)
            self.found.update(dict.fromkeys(names, estimate))


def fit_stripes(curves: Sequence[Evidence], fitting: Fitting) -> list[CurveEstimate]:
    return [found[""] for found in fit_ordinal([{"": each} for each in curves], fitting)]


def fit_ordinal(components: Sequence[States], fitting: Fitting) -> list[dict[str, CurveEstimate]]:
    trials = Trials.of(next(iter(components[0].values())).analyses)
    found: list[dict[str, CurveEstimate]] = [{} for _ in components]
    by_size: dict[int, list[_Family]] = {}
    for states, own in zip(components, found, strict=True):
        if not (family := _family(states, trials, own)):
            continue
        if family.sample.regression.steps.all():
            family.settle([status.separated(each, fitting.confidence) for each in family.evidence])
        else:
            by_size.setdefault(len(family.curves), []).append(family)
    for families in by_size.values():
        fits = _fit(families, fitting, independent=trials.independent)
        for family, estimates in zip(families, fits, strict=True):
            family.settle(estimates)
    return found


def _family(states: States, trials: Trials, found: dict[str, CurveEstimate]) -> _Family | None:
    """Enter the states that cannot be fitted in `found`, and return the others."""
    names, evidence = list(states), list(states.values())
    alike = all(each.analyses is evidence[0].analyses for each in evidence)
    outcomes = Outcomes.of(trials, evidence) if alike else None
    if not outcomes or (outcomes.reached[1:] & outcomes.survived[:-1]).any():
        found |= dict.fromkeys(names, _NOT_NESTED)
        return None
    curves: list[list[int]] = []
    for place, name in enumerate(names):
        if not (outcomes.reached[place].any() and outcomes.survived[place].any()):
            found[name] = _ONE_OUTCOME
        elif not outcomes.rises(place):
            found[name] = status.NOT_RISING
        elif curves and not (outcomes.reached[curves[-1][-1]] & outcomes.survived[place]).any():
            curves[-1].append(place)
        else:
            curves.append([place])
    if not curves:
        return None
    reached = np.array([outcomes.reached[places].any(axis=0) for places in curves])
    survived = np.array([outcomes.survived[places].any(axis=0) for places in curves]) & ~reached
    return _Family(
        found,
        [[names[place] for place in places] for places in curves],
        [evidence[places[0]] for places in curves],
        replace(outcomes, reached=reached, survived=survived).regression(PROBIT),
    )


def _fit(
    families: list[_Family], fitting: Fitting, *, independent: bool
) -> list[list[CurveEstimate]]:
    best = Maxima.of(likelihood_of([each.sample.regression for each in families]))
    found = [list(_estimates(best, *each, independent)) for each in enumerate(families)]
    fitted = [(n, k, e) for n, own in enumerate(found) for k, e in enumerate(own) if e.fitted]
    if independent:
        estimates = [each for *_, each in fitted]
        if fitting.resamples > 1:
            estimates = best.with_intervals(fitted, fitting.confidence)
        for (fit, curve, _), estimate in zip(fitted, estimates, strict=True):
            model = families[fit].sample.regression
            counts = _counts(model, curve, best.points[:, [fit]], model.weight[:, None])
            analyses, reached, expected = np.array(counts)[..., 0]
            found[fit][curve] = goodness.count_chi_square(
                estimate, analyses, reached, expected, fitted=2 if model.states == 1 else 1
            )
    elif fitting.resamples > 1:
        for fit in dict.fromkeys(each[0] for each in fitted):
            sample, point = families[fit].sample, best.points[:, fit]
            found[fit] = list(_resampled(found[fit], sample, point, fitting))
    return found


def _estimates(
    best: Maxima, fit: int, family: _Family, independent: bool
) -> Iterator[CurveEstimate]:
    slope, error = float(best.slope[fit]), best.slope_error[fit]
    if not independent:
        error = family.sample.slope_error(best.points[:, fit], best.covariance[fit])
    for curve, each in enumerate(family.evidence):
        estimate = status.NOT_RISING
        if slope > ndtri(status.SLOPE_CONFIDENCE) * error:
            estimate = status.lognormal_estimate(best.log_medians[curve, fit], 1 / slope, each.span)
        if estimate.fitted and family.sample.regression.steps[curve]:
            note = "Alone this state fits a step: beta comes from the others."
            estimate = estimate.with_note(note)
        yield estimate


def _resampled(
    estimates: list[CurveEstimate], sample: ClusteredRegression, point: Floats, fitting: Fitting
) -> Iterator[CurveEstimate]:
    """Add the bootstrap's intervals and its test of fit."""
    model, weights = sample.regression, sample.resampled(fitting)
    points = np.column_stack([point, model.refit(point, weights)])
    weights = np.column_stack([model.weight, weights])  # the sample comes first
    for curve, estimate in enumerate(estimates):
        if not estimate.fitted:
            yield estimate
            continue
        analyses, exceedances, expected = _counts(model, curve, points, weights)
        drawn = exceedances.any(axis=0) & (analyses > exceedances).any(axis=0)
        if estimate.status == "extrapolated":
            estimate = estimate.with_note(_NO_INTERVAL)
        else:
            betas = np.where(drawn, 1 / points[-1], np.nan)[1:]
            log_medians = model.centre + points[curve, 1:] * betas
            estimate = with_percentiles(estimate, log_medians, betas, fitting.confidence)
        gaps = np.where(drawn, (exceedances - expected) / np.maximum(analyses, 1), np.nan)
        yield goodness.largest_gap_test(estimate, gaps[:, :1], gaps[:, 1:])


def _counts(
    model: Regression, curve: int, points: Floats, weights: Floats
) -> tuple[Floats, Floats, Floats]:
    """By level: the analyses of known outcome, the exceedances, and those the curve expects."""
    (x, place), reached = model.distinct_x, model.reached(curve)
    known, chance = reached | model.survived(curve), ndtr(x[:, None] * points[-1] - points[curve])
    return (
        model.by_level(weights, known),
        model.by_level(weights, reached),
        model.by_level(weights * chance[place], known),
    )
