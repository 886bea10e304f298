"""Decide whether the data support a fitted curve, and give bounds where they do not.

The slope must be positive at one-sided 95% in a Wald test, clustered by record where records
repeat. `mle` is `separated` when all first crossings fall in two neighbouring intervals;
`truncated` and `psdm` read the demands themselves, and may still fit.
"""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import betainc, betaincinv

from spanrisk.core.arrays import Flags, Floats
from spanrisk.fragility.data.exceedances import Capacities, Evidence

type Status = Literal[
    "insufficient", "not_reached", "always_reached", "separated", "extrapolated", "ok"
]

FITTED = ("ok", "extrapolated")
FEWEST_RECORDS = 5
SLOPE_CONFIDENCE = 0.95
"""One-sided. It decides a status, so it does not follow the confidence of the intervals."""
FARTHEST_EXTRAPOLATION = 3.0
ROUNDING = 1e-9
"""Logarithms and slopes that differ by less than this are equal."""


class CurveEstimate(NamedTuple):
    """One method's result for one curve. The fields are columns of the fragility table."""

    status: Status
    note: str = ""
    median: float = math.nan
    beta: float = math.nan
    median_low: float = math.nan
    median_high: float = math.nan
    beta_low: float = math.nan
    beta_high: float = math.nan
    median_above: float = math.nan
    median_below: float = math.nan
    probability_below: float = math.nan
    probability_above: float = math.nan
    unfit_share: float = math.nan
    interval: str = ""
    fit_test: str = ""
    fit_statistic: float = math.nan
    fit_p: float = math.nan
    survivor_median: float = math.nan
    survivor_beta: float = math.nan
    collapse_intercept: float = math.nan
    collapse_slope: float = math.nan
    beta_records: float = math.nan

    @property
    def fitted(self) -> bool:
        return self.status in FITTED

    def with_intervals(
        self, kind: str, median: Iterable[float], beta: Iterable[float]
    ) -> "CurveEstimate":
        """Add the lower and upper ends of both confidence intervals, and the method's name."""
        a, b, c, d = map(float, (*median, *beta))
        return self._replace(interval=kind, median_low=a, median_high=b, beta_low=c, beta_high=d)

    def with_note(self, sentence: str) -> "CurveEstimate":
        return self._replace(note=f"{self.note} {sentence}".strip()) if sentence else self


NOT_RISING = CurveEstimate(
    "insufficient", "The data do not show that the probability rises with intensity."
)


def too_few_records(records: int, span: tuple[float, float] | None) -> CurveEstimate | None:
    """Refuse a fit to too few records or to one level. `span` is None if there are no levels."""
    if records < FEWEST_RECORDS:
        note = f"A curve needs {FEWEST_RECORDS} records with usable results, and has {records}."
        return CurveEstimate("insufficient", note)
    if span and span[0] == span[1]:
        return CurveEstimate("insufficient", "A curve needs usable results at two levels or more.")
    return None


def status_before_fit(evidence: Evidence, confidence: float) -> CurveEstimate | None:
    """Return the status that rules out a fit by any method, or None if a fit may be tried."""
    brackets, repeats = evidence.brackets, evidence.analyses.repeats
    if refusal := too_few_records(evidence.records, None if evidence.given else evidence.span):
        return refusal
    # Draws of an uncertain limit that add up to less than one run are too few for a curve.
    exact, draws = evidence.exact or evidence, evidence.analyses.draws
    reaching, surviving = np.isfinite(brackets.upper), brackets.lower > 0
    if not exact.reached.any() and reaching.sum() < draws:
        _, highest = bounded_span(evidence)
        count = _records_among(brackets.lower >= highest, evidence)
        bound = _most_probable(reaching.sum() / repeats, count, confidence)
        note = (
            f"No analysis reaches this state. At intensity {highest:.3g} its probability is"
            f" below {bound:.1%} (0 of {count}, {_one_sided(confidence)})."
        )
        above, _ = median_bounds(brackets, confidence, repeats)
        return CurveEstimate("not_reached", note, median_above=above, probability_below=bound)
    if not exact.brackets.lower.any() and surviving.sum() < draws:
        lowest, _ = bounded_span(evidence)
        count = _records_among(brackets.upper <= lowest, evidence)
        bound = 1 - _most_probable(surviving.sum() / repeats, count, confidence)
        note = (
            f"Every record reaches this state at its lowest level. At intensity {lowest:.3g} the"
            f" probability is above {bound:.1%} ({count} of {count}, {_one_sided(confidence)})."
        )
        _, below = median_bounds(brackets, confidence, repeats)
        return CurveEstimate("always_reached", note, median_below=below, probability_above=bound)
    return None


def bounded_span(evidence: Evidence) -> tuple[float, float]:
    """Return the levels at which `always_reached` and `not_reached` bound the probability.

    Few records may stand at the top level, or be run at an added one. So these are the outermost
    levels whose outcome is known for half as many runs as the fullest level has.
    """
    brackets, half = evidence.brackets, math.ceil(evidence.analyses.fullest / 2)
    lowest, highest = evidence.span
    if evidence.given or half > brackets.lower.size:
        return lowest, highest
    low, high = float(np.sort(brackets.upper)[half - 1]), float(np.sort(brackets.lower)[-half])
    return low if low < math.inf else lowest, high or highest


def levels_of(estimate: CurveEstimate, evidence: Evidence) -> dict[str, float]:
    """Return `lowest_im` and `highest_im`: the levels with a known outcome, or with a bound."""
    lowest, highest = evidence.span
    if estimate.status == "always_reached":
        lowest = bounded_span(evidence)[0]
    elif estimate.status == "not_reached":
        highest = bounded_span(evidence)[1]
    return {"lowest_im": lowest, "highest_im": highest}


def _most_probable(events: float, records: int, confidence: float) -> float:
    """The upper Clopper-Pearson limit. The events are none, or a fraction of one."""
    if records <= events:
        return 1.0
    return float(betaincinv(events + 1, records - events, 1 - _tail(confidence)))


def _records_among(chosen: Flags, evidence: Evidence) -> int:
    """Count the chosen records. Sampled models that share a ground motion count once."""
    analyses = evidence.analyses
    if analyses.repeats == 1:
        return int(chosen.sum())
    return np.unique(analyses.motion[analyses.starts][chosen]).size


def fits_a_step(capacities: Capacities) -> Flags:
    """Whether one intensity lies in every bracket (complete separation), so beta tends to zero."""
    return np.asarray(
        capacities.lower.max(axis=-1) <= capacities.upper.min(axis=-1) * (1 + ROUNDING)
    )


def separated(evidence: Evidence, confidence: float) -> CurveEstimate:
    above, below = median_bounds(evidence.brackets, confidence, evidence.analyses.repeats)
    sides = [
        f"{side} {bound:.3g}"
        for side, bound in (("above", above), ("below", below))
        if not math.isnan(bound)
    ]
    note = "The results fit a step, so they give no median or dispersion."
    if sides:
        note += f" The median lies {' and '.join(sides)}."
    advice = "Add levels there." if len(sides) == 2 else "Add levels beyond those run."
    return CurveEstimate("separated", f"{note} {advice}", median_above=above, median_below=below)


def median_bounds(
    brackets: Capacities, confidence: float, repeats: float = 1.0
) -> tuple[float, float]:
    """Bound the median by the nearest levels where a sign test shows P < 0.5 and P > 0.5."""
    levels, reached, survived = brackets.counts
    return sign_test_bounds(levels, reached / repeats, survived / repeats, confidence)


def sign_test_bounds(
    levels: Floats, reached: Floats, survived: Floats, confidence: float
) -> tuple[float, float]:
    """Compute `median_bounds` from counts, which are fractional if runs share a record."""
    # P(at most k of k + m) is the incomplete beta function I(m, k + 1) at one half.
    under = levels[(survived > 0) & (betainc(survived, reached + 1, 0.5) <= _tail(confidence))]
    over = levels[(reached > 0) & (betainc(reached, survived + 1, 0.5) <= _tail(confidence))]
    return (
        float(under.max()) if under.size else math.nan,
        float(over.min()) if over.size else math.nan,
    )


def lognormal_estimate(log_median: float, beta: float, span: tuple[float, float]) -> CurveEstimate:
    """Give a fitted curve its status, by where its median lies relative to the levels run."""
    below, above = math.log(span[0]) - log_median, log_median - math.log(span[1])
    side, further = ("below", "lower") if below > above else ("above", "higher")
    if max(below, above) > math.log(FARTHEST_EXTRAPOLATION):
        note = (
            f"The fitted median lies over {FARTHEST_EXTRAPOLATION:g} times {side} the levels run."
            f" Add {further} levels."
        )
        return CurveEstimate("insufficient", note)
    median = math.exp(log_median)
    if max(below, above) <= ROUNDING:
        return CurveEstimate("ok", median=median, beta=beta)
    step = min(max(beta, 0.1), 1.0)
    reach = median * math.exp(-step if side == "below" else step)
    note = (
        f"The median lies {side} the levels run ({span[0]:.3g} to {span[1]:.3g})."
        f" Add levels {'down' if side == 'below' else 'up'} to about {reach:.2g}."
    )
    return CurveEstimate("extrapolated", note, median=median, beta=beta)


def _tail(confidence: float) -> float:
    return (1 - confidence) / 2


def _one_sided(confidence: float) -> str:
    return f"one-sided {100 * (1 - _tail(confidence)):g}% confidence"
