"""Whether a study's records agree with the site's hazard, and what rests on large scale factors.

The records and the hazard curve imply a hazard at every other period. Consistent records give back
the site's uniform hazard spectra there (Lin, Haselton and Baker 2013, EESD 42, 1847-1865).
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Floats
from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.fragility.curve import evaluate
from spanrisk.fragility.measure_labels import parse_label
from spanrisk.fragility.results import Assessment
from spanrisk.risk.curves import CurveKey, default_curves, is_running_safety
from spanrisk.risk.hazard.curve import HazardCurve
from spanrisk.risk.hazard.matching import MatchedHazard
from spanrisk.risk.occupancy import Occupancy, weights
from spanrisk.risk.rates import annual_rate, hazard_at, quadrature
from spanrisk.settings.seismic.intensity import ALL_MEASURES

COLUMNS = {
    "consistency": (
        *("scenario", "return_period_years", "period_s"),
        *("records_g", "site_g", "ratio", "checked"),
    ),
    "large_scales": ("scenario", "component", "state", "share", "scale_above"),
}
TOLERANCE = 0.2
SPAN = (0.2, 2.0)  # times the structure's period
_NEAR = 0.2  # periods within this share of the hazard's own period are not checked
_WARNED_SHARE = 0.5
_USUAL_YEARS = (475.0, 2475.0)
_SA_G = np.geomspace(1e-4, 100, 1000)
_CLOUD_BAND, _MOST_BANDS = 10, 10  # records, and bands
INCONSISTENT_RECORDS = DiagnosticType(
    "hazard-inconsistent-records", Severity.MAJOR, "The records do not fit the site."
)
LARGE_SCALE_FACTORS = DiagnosticType(
    "rates-from-large-scale-factors", Severity.MAJOR, "Annual figures rest on weak records."
)


@dataclass(frozen=True)
class RecordSpectra:
    period_s: float
    """The structure's period."""
    sa_g: Mapping[str, Mapping[str, list[float]]]
    """Unscaled Sa at the hazard's `compared_periods_s`, by scenario and record."""


@dataclass(frozen=True, eq=False)
class _Band:
    """A range of the hazard's intensity, and the records that represent it."""

    low: float
    high: float
    records: list[str]
    unscaled: Floats
    """Each record's unscaled intensity."""
    scale: Floats
    """Each record's largest scale factor."""


def consistency_tables(
    assessment: Assessment,
    match: MatchedHazard,
    spectra: RecordSpectra,
    risk: pd.DataFrame,
    occupancy: Occupancy,
) -> tuple[dict[str, pd.DataFrame], list[Diagnostic]]:
    """Return the tables of `COLUMNS` and diagnostics. `assessment` is in the study's measure."""
    label = parse_label(match.assessment.im)
    power = ALL_MEASURES[label.kind].power if label.kind else 1
    demands = match.assessment.demands[["scenario", "record", "im", "scale"]]
    demands = demands.assign(level=assessment.demands["im"].to_numpy())
    bands = {
        str(scenario): _bands(own, assessment.design, power)
        for scenario, own in demands.groupby("scenario", sort=False)
    }
    # At the hazard's own period the records agree with it, whatever they are.
    own_period = {"PGA": 0.0, "Sa": label.period_s}.get(label.kind or "")
    implied = pd.DataFrame(
        [
            (scenario, *row)
            for scenario, own in bands.items()
            for row in _compared(own, match.hazard, spectra, scenario, power, own_period)
        ],
        columns=list(COLUMNS["consistency"]),
    )
    shares = _large_scales(match, bands, power, risk, occupancy)
    return {"consistency": implied, "large_scales": shares}, list(_diagnostics(implied, shares))


def _bands(demands: pd.DataFrame, design: str, power: int) -> list[_Band]:
    """Split the intensity axis: one band for an IDA, one for each stripe, several for a cloud."""
    demands = demands.sort_values("scale")
    keys = np.zeros(len(demands))
    if design == "stripes":
        keys = demands["level"].to_numpy()
    elif design == "cloud":
        count = min(max(demands["record"].nunique() // _CLOUD_BAND, 1), _MOST_BANDS)
        keys = np.ceil(demands["im"].rank(pct=True).to_numpy() * count)
    groups = [own.drop_duplicates("record", keep="last") for _, own in demands.groupby(keys)]
    groups.sort(key=lambda own: own["im"].median())
    centres = np.array([own["im"].median() for own in groups])
    edges = [0.0, *np.sqrt(centres[:-1] * centres[1:]), math.inf]
    return [
        _Band(
            low,
            high,
            list(own["record"].astype(str)),
            (own["im"] / own["scale"] ** power).to_numpy(float),
            own["scale"].to_numpy(float),
        )
        for low, high, own in zip(edges, edges[1:], groups, strict=False)
    ]


def _compared(
    bands: list[_Band],
    hazard: HazardCurve,
    spectra: RecordSpectra,
    scenario: str,
    power: int,
    own_period: float | None,
) -> Iterator[tuple[float, float, float, float, float, bool]]:
    periods = hazard.compared_periods_s
    others = [at for at in periods if own_period is None or abs(at - own_period) > _NEAR * at]
    near = [at for at in others if SPAN[0] * spectra.period_s <= at <= SPAN[1] * spectra.period_s]
    site = {
        each.return_period_years: dict(zip(each.periods_s, each.sa_g, strict=True))
        for each in hazard.spectra
        if each.return_period_years
    } or {years: {} for years in _USUAL_YEARS}
    rates = np.zeros((len(periods), len(_SA_G)))
    for band in bands:
        sa = np.array([spectra.sa_g[scenario][record] for record in band.records])
        above = float(hazard_at(hazard, band.high)) if band.high < math.inf else 0.0
        for index, unscaled_sa in enumerate(sa.T):
            needed = band.unscaled * (_SA_G[:, None] / unscaled_sa) ** power
            rates[index] += (hazard_at(hazard, needed.clip(band.low)) - above).clip(0).mean(axis=1)
    for years, given in site.items():
        for period, rate in zip(periods, rates, strict=True):
            rarity = -np.log(rate.clip(1e-300))
            implied = math.exp(np.interp(math.log(years), rarity, np.log(_SA_G), np.nan, np.nan))
            ratio = implied / given.get(period, math.nan)
            checked = period in near and not math.isnan(ratio)
            yield years, period, implied, given.get(period, math.nan), ratio, checked


def _share_above(
    bands: list[_Band], limit: float, power: int, ida: bool
) -> Callable[[Floats], Floats]:
    """At each intensity, the share of the analyses that are scaled by more than `limit`."""
    if ida:
        (band,) = bands
        starts = np.sort(band.unscaled[band.scale > limit] * limit**power)
        return lambda im: np.searchsorted(starts, im) / len(band.records)
    shares = np.array([(band.scale > limit).mean() for band in bands])
    return lambda im: shares[np.searchsorted([band.high for band in bands], im)]


def _large_scales(
    match: MatchedHazard,
    bands: Mapping[str, list[_Band]],
    power: int,
    risk: pd.DataFrame,
    occupancy: Occupancy,
) -> pd.DataFrame:
    assessment, hazard = match.assessment, match.hazard
    im = np.exp(quadrature(hazard, (0.0, math.inf))[0])
    above = {
        scenario: _share_above(own, hazard.large_scale, power, assessment.design == "ida")(im)
        for scenario, own in bands.items()
    }
    curves = default_curves(assessment)

    @cache
    def rates(key: CurveKey) -> Floats:
        chance = evaluate(curves[key], im)
        whole = annual_rate(lambda _: chance, hazard)
        start = hazard.im[0] if whole.cut else 0.0
        part = annual_rate(lambda _: chance * above[key[0]] * (im >= start), hazard)
        return np.array([part.annual_rate, whole.annual_rate])

    rows = []
    rated = risk.loc[risk["annual_rate"] > 0, ["scenario", "component", "state"]]
    for scenario, component, state in rated.to_numpy():
        running = is_running_safety(assessment, scenario, component)
        shares = weights(scenario, {} if running else occupancy).items()
        part, whole = np.sum([share * rates((name, component, state)) for name, share in shares], 0)
        rows.append((scenario, component, state, min(part / whole, 1.0), hazard.large_scale))
    return pd.DataFrame(rows, columns=list(COLUMNS["large_scales"]))


def disagreement(implied: pd.DataFrame) -> str:
    """Describe the largest misfit beyond the tolerance in one scenario's table, if any."""
    checked = implied[implied["checked"].astype(bool)]
    errors = (checked["ratio"] - 1).abs()
    if not (errors > TOLERANCE).any():
        return ""
    worst = checked.iloc[int(errors.to_numpy().argmax())]
    side, rates = ("above", "high") if worst["ratio"] > 1 else ("below", "low")
    return (
        f"At {worst['period_s']:g} s and {worst['return_period_years']:.0f} years they are"
        f" {errors.max():.0%} {side} the site's spectrum, so the rates of damage that this period"
        f" governs are too {rates}."
    )


def _diagnostics(implied: pd.DataFrame, shares: pd.DataFrame) -> Iterator[Diagnostic]:
    found = {name: disagreement(own) for name, own in implied.groupby("scenario", sort=False)}
    for where in dict.fromkeys(filter(None, found.values())):
        names = [str(name) for name in found if found[name] == where]
        which = f" of {', '.join(names)}" if len(names) < len(found) else ""
        message = f"The records{which} are not consistent with the hazard. {where}"
        yield INCONSISTENT_RECORDS(message)
    if not (heavy := shares[shares["share"] > _WARNED_SHARE]).empty:
        yield LARGE_SCALE_FACTORS(
            f"{len(heavy)} of {len(shares)} annual rates rest mostly on records scaled by more than"
            f" {heavy['scale_above'].iloc[0]:g} (large_scales.csv).",
            remedy="Choose stronger records for the high levels, as `spanrisk select` does.",
        )
