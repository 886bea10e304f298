"""The annual rate of reaching a state: the integral of P(x) |dH(x)|.

Cornell, Jalayer, Hamburger and Foutch (2002), J. Struct. Eng. 128, 526-533. The hazard H is
straight in log-log between its levels, and goes on straight beyond them.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from spanrisk.core.arrays import Floats, Indices
from spanrisk.core.diagnostics import DiagnosticType, Severity
from spanrisk.fragility.data.exceedances import Evidence
from spanrisk.fragility.data.observed import observed_fractions, thinned_levels
from spanrisk.risk.curves import clopper_pearson
from spanrisk.risk.hazard.curve import HazardCurve

_REACH = 15.0
"""How far, in ln x, each tail is followed."""
_STEP = 0.02
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_NEGLIGIBLE = 1e-4
_LARGEST_LOG = 600.0
EXTRAPOLATED_RISK = DiagnosticType(
    "extrapolated-annual-figures",
    Severity.MAJOR,
    "Annual figures rest partly on shaking outside the levels run or the hazard table.",
)


@dataclass(frozen=True)
class AnnualRate:
    annual_rate: float
    share_below_hazard: float
    """The share of the rate that comes from intensities below the hazard table."""
    share_above_hazard: float
    share_extrapolated: float
    """The share that would be lost if P were zero below the levels run, and constant above them."""
    cut: bool
    """The lower tail has no finite integral, so the rate starts at the table's first level."""


@lru_cache(maxsize=8)
def _pieces(im: tuple[float, ...], rates: tuple[float, ...]) -> tuple[Floats, Floats, Floats]:
    """ln x and ln H at each level, and the slope k = -d ln H / d ln x from there on."""
    levels, log_rates = np.log(im), np.log(rates)
    slopes = -np.diff(log_rates) / np.diff(levels)
    # Rounding can level the last rates, and a level tail would never end.
    return levels, log_rates, np.append(slopes, slopes[slopes > 0][-1])


def _log_hazard(
    im: Sequence[float], annual_rate: Sequence[float], log_im: Floats
) -> tuple[Floats, Floats]:
    """ln H, and its slope."""
    levels, rates, slopes = _pieces(tuple(im), tuple(annual_rate))
    piece = levels[1:].searchsorted(log_im, side="right")
    log_rate = rates[piece] - slopes[piece] * (log_im - levels[piece])
    return np.minimum(log_rate, _LARGEST_LOG), slopes[piece]


def hazard_at(hazard: HazardCurve, im: ArrayLike) -> Floats:
    """The annual rate at which each intensity is exceeded."""
    im = np.asarray(im, dtype=float)
    rate = np.exp(_log_hazard(hazard.im, hazard.annual_rate, np.log(im))[0])
    return np.where(im >= (hazard.zero_from or math.inf), 0.0, rate)


def quadrature(hazard: HazardCurve, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """Return Gauss–Legendre points in ln x, and their weights |dH| as annual rates."""
    return _quadrature(tuple(hazard.im), tuple(hazard.annual_rate), hazard.zero_from, tuple(span))


@lru_cache(maxsize=32)
def _quadrature(
    im: tuple[float, ...], rates: tuple[float, ...], zero_from: float | None, span: Sequence[float]
) -> tuple[Floats, Floats]:
    """Most curves of a study have the same span, and so share these arrays."""
    levels = np.log(im)
    start = levels[0] - _REACH
    end = math.log(zero_from) if zero_from else levels[-1] + _REACH
    run = [math.log(level) for level in span if 0 < level < math.inf]
    edges = np.concatenate([np.arange(start, end, _STEP), levels, run, [end]])
    edges = np.unique(edges.clip(start, end))
    half = np.diff(edges)[:, None] / 2
    log_im = (edges[:-1, None] + half * (1 + _NODES)).ravel()
    log_rate, slope = _log_hazard(im, rates, log_im)
    weight = slope * np.exp(log_rate) * (half * _WEIGHTS).ravel()  # |dH| = k H d ln x
    # Whatever still exceeds the end counts as shaking at the end.
    weight = np.append(weight, np.exp(_log_hazard(im, rates, np.array([end]))[0]))
    return np.append(log_im, end), weight


def annual_rate(
    probability: Callable[[Floats], Floats],
    hazard: HazardCurve,
    span: tuple[float, float] = (0.0, math.inf),
) -> AnnualRate:
    """Integrate a fragility curve over the hazard. `span` is the range of the levels run."""
    first, last = math.log(hazard.im[0]), math.log(hazard.im[-1])
    log_im, weight = quadrature(hazard, span)
    im = np.exp(log_im)
    chance = probability(im)
    parts = chance * weight
    faint, below = log_im.searchsorted([first - _REACH + 1, first])
    if cut := bool(parts[:faint].sum() > _NEGLIGIBLE * parts.sum()):
        parts[:below] = 0
    if not (total := float(parts.sum())):
        return AnnualRate(0.0, 0.0, 0.0, 0.0, cut)
    unsupported = float(parts[: im.searchsorted(span[0])].sum())
    if (beyond := im.searchsorted(span[1], "right")) < im.size:
        rise = chance[beyond:] - probability(np.array([span[1]]))
        unsupported += float(rise @ weight[beyond:])
    return AnnualRate(
        total,
        float(parts[:below].sum()) / total,
        float(parts[log_im.searchsorted(last, "right") :].sum()) / total,
        min(max(unsupported / total, 0.0), 1.0),
        cut,
    )


def lognormal_rates(
    hazards: Sequence[HazardCurve], site: Indices, medians: Floats, betas: Floats
) -> Floats:
    """Return `annual_rate` for many lognormal curves at once, with a row for each `site`.

    By parts, the rate is the mean of H over the capacity. A piece H = H₀ (x / x₀)^-k from a to b
    adds H(median) exp(k²β²/2) [Φ(z_b + kβ) − Φ(z_a + kβ)], where z = ln(x / median) / β.
    """
    most = max(len(each.im) for each in hazards)
    tables = np.zeros((len(hazards), 5, most))
    for table, hazard in zip(tables, hazards, strict=True):
        levels, rates, slopes = _pieces(tuple(hazard.im), tuple(hazard.annual_rate))
        edges = np.r_[-np.inf, levels[1:], math.log(hazard.zero_from or math.inf)]
        table[:, : levels.size] = levels, rates, slopes, edges[:-1], edges[1:]
    centre, total = np.log(medians), np.zeros(medians.shape)
    for piece in range(most):
        level, rate, slope, start, end = tables[site, :, piece].T[:, :, None]
        low, high = ((edge - centre) / betas + slope * betas for edge in (start, end))
        low, high = np.where(low > 0, -high, low), np.where(low > 0, -low, high)  # the exact tail
        factor = rate - slope * (centre - level) + (slope * betas) ** 2 / 2
        total += np.exp(factor + log_ndtr(high)) * -np.expm1(log_ndtr(low) - log_ndtr(high))
    return total


def rate_bounds(
    hazard: HazardCurve,
    im: Floats,
    analyses: Floats,
    exceedances: Floats,
    unknown: Floats,
    confidence: float,
    censored: ArrayLike = 0.0,
) -> tuple[float, float]:
    """Bounds on the rate from counts at rising levels, assuming only that P does not fall.

    Clopper-Pearson limits at each level make a staircase under P and one over it. The hazard is
    not extended. The upper bound leaves out shaking below the hazard table, so there is none if
    an analysis at the lowest level or below the table reaches the state. Unknown outcomes,
    which `analyses` does not count, are taken against each bound. Those of them that are `censored`
    by another component's collapse are left out of the upper one. NaN is no bound.
    """
    survivals = analyses - exceedances
    tail = (1 - confidence) / 2
    if exceedances.any() and survivals.any():
        tail /= im.size  # Bonferroni; counts that are all alike are a single outcome
    under = clopper_pearson(exceedances, survivals + unknown, tail)[0]
    failed = np.maximum(unknown - np.asarray(censored), 0)
    over = clopper_pearson(exceedances + failed, survivals, tail)[1]
    under, over = np.maximum.accumulate(under), np.minimum.accumulate(over[::-1])[::-1]
    first, last = hazard.im[0], hazard.im[-1]
    rates = hazard_at(hazard, im.clip(first, last))
    low = float(np.diff(under, prepend=0) @ np.where(im <= last * (1 + 1e-9), rates, 0))
    high = float(over[0] * hazard.annual_rate[0] + np.diff(over, append=1) @ rates)
    open_below = exceedances[im <= max(first, im[0])].any()
    return low or math.nan, math.nan if open_below else high


def outcome_bounds(evidence: Evidence, hazard: HazardCurve, confidence: float) -> dict[str, float]:
    """Return `rate_bounds` as two columns, from outcomes. Each ground motion counts once."""
    # Added levels count too: a run that lacks one is unknown there, and so is taken against both.
    counts = observed_fractions(evidence, thinned_levels(evidence.analyses.levels))
    if not (known := counts["analyses"] > 0).any():
        return {}
    im, repeats = counts["im"][known], evidence.analyses.repeats
    means = np.array([counts[name][known] for name in ("analyses", "exceedances", "unknown")])
    analyses, exceedances, unknown = means * evidence.analyses.draws / repeats
    censored = evidence.censored_at(im)[0] / repeats
    low, high = rate_bounds(hazard, im, analyses, exceedances, unknown, confidence, censored)
    return {"annual_rate_above": low, "annual_rate_below": high}
