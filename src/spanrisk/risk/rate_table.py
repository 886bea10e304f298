"""The table of annual rates: each curve over the hazard, weighted by the time a train is there.

If the loaded or the empty curve has no fit, the weighted rate is empty and the bounds are weighted
instead.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Indices
from spanrisk.core.diagnostics import Diagnostic
from spanrisk.fragility.curve import evaluate
from spanrisk.fragility.data.exceedances import Evidence
from spanrisk.fragility.inference.leave_one_out import probabilities_without
from spanrisk.fragility.results import SYSTEM, Assessment
from spanrisk.fragility.status import FITTED
from spanrisk.fragility.tabulate import CROSSING_CURVES
from spanrisk.risk.curves import CurveKey, default_curves, is_running_safety
from spanrisk.risk.hazard.curve import HazardCurve
from spanrisk.risk.material_shares import OF_RATE
from spanrisk.risk.occupancy import Occupancy, loading_label
from spanrisk.risk.rate_order import RAISED, cap_bounds, order_intervals, order_rates, source_notes
from spanrisk.risk.rates import (
    EXTRAPOLATED_RISK,
    annual_rate,
    hazard_at,
    outcome_bounds,
    quadrature,
)
from spanrisk.risk.running_safety import COMPARISON_NOTE, is_comparison
from spanrisk.risk.sampling.evidence import StudyData
from spanrisk.risk.sampling.intervals import Statistic
from spanrisk.risk.tables import Row, add_note

COLUMNS = (
    *("scenario", "component", "state", "annual_rate", "return_period_years"),
    *("probability_50_years", "loading", "status", "annual_rate_above", "annual_rate_below"),
    *("annual_rate_loaded", "annual_rate_empty", "share_below_hazard", "share_above_hazard"),
    *("share_extrapolated", "method", "median", "beta", "im", "im_unit", "horizontal", "note"),
    *("share_with_train", "annual_rate_low", "annual_rate_high"),
)
_NEGLIGIBLE = 1e-8
_SHARES = {
    "share_below_hazard": "shaking below the hazard table's first level",
    "share_above_hazard": "shaking above the hazard table's last level",
    "share_extrapolated": "the fragility curve outside the levels run",
}
_UNFITTED = {
    "not_reached": "no analysis reaches the state",
    "always_reached": "every record reaches the state at its lowest level",
    "separated": "the results fit a step",
    "insufficient": "the data are insufficient",
}
_INCONSISTENT = "The fitted curves cross, so the rate is below that of"
_CUT = "The curve falls more slowly than the hazard rises, so shaking below the table is left out."


@dataclass(frozen=True)
class RateStatistics:
    """The rates with their jackknife influences, for the intervals of their ratios."""

    weighted: Mapping[CurveKey, Statistic]
    as_analysed: Mapping[CurveKey, Statistic]


def risk_table(
    data: StudyData,
    hazard: HazardCurve,
    occupancy: Occupancy,
    loading: Mapping[str, str],
    trainless: set[str],
) -> tuple[pd.DataFrame, RateStatistics, list[Diagnostic]]:
    """A row for each curve of the default method. Curves and hazard are in one intensity."""
    assessment = data.assessment
    curves = default_curves(assessment)
    rows = {key: _row(data, hazard, curve) for key, curve in curves.items()}
    for (scenario, component, state), row in rows.items():
        whole = rows.get((scenario, SYSTEM, state))
        if whole and component != SYSTEM and not is_running_safety(assessment, scenario, component):
            cap_bounds(row, whole, "the system")
    for family in _families(assessment, curves, rows.values()):
        order_rates(family)
    for row in rows.values():
        source_notes(row)
    _flag_inconsistent(assessment, rows)
    table = []
    for (scenario, component, state), row in rows.items():
        running = is_running_safety(assessment, scenario, component)
        if running and scenario in trainless:
            continue
        if scenario in occupancy:
            empty, share = occupancy[scenario]
            absent = {"status": "insufficient", "note": "No rate: the state was not assessed."}
            other = None if running else rows.get((empty, component, state), absent)
            table.append(_weighted(row, other, share))
        else:
            table.append(row | {"loading": loading.get(scenario, "")})
        if is_comparison(assessment, scenario, component):
            add_note(table[-1], COMPARISON_NOTE)
    families, rates = _families(assessment, curves, table), {}
    for family in families:  # again, since the empty bridge may lack a state
        order_rates(family)
    for row in (row for row in table if "statistic" in row):
        rates[row["scenario"], row["component"], row["state"]] = rate = row["statistic"]
        row["annual_rate_low"], row["annual_rate_high"] = rate.fitted_interval(data.fitting)
    for family in families:
        order_intervals(family)
    risk = pd.DataFrame(table).reindex(columns=list(COLUMNS))
    rate = risk["annual_rate"].astype(float)
    risk = risk.assign(
        return_period_years=1 / rate.where(rate > 1e-300),
        probability_50_years=-np.expm1(-50 * rate),
        im=assessment.im,
        im_unit=assessment.im_unit,
        horizontal=assessment.horizontal,
    )
    as_analysed = {key: row["statistic"] for key, row in rows.items() if "statistic" in row}
    return risk, RateStatistics(rates, as_analysed), list(_diagnostics(risk, table))


def _families(
    assessment: Assessment, curves: Mapping[CurveKey, Row], rows: Iterable[Row]
) -> list[list[Row]]:
    """Group the rows by scenario and component, each with its states mildest first.

    Counts and capacities may list their states in another order. Such a component is left out.
    """
    families: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        families.setdefault((row["scenario"], row["component"]), []).append(row)

    def ordered(family: list[Row]) -> bool:
        own = [curves[row["scenario"], row["component"], row["state"]] for row in family]
        return not any(
            worse["reached"] * mild["records"] > mild["reached"] * worse["records"]
            or worse["median"] < mild["median"]
            for mild, worse in combinations(own, 2)
        )

    return [each for each in families.values() if assessment.given is None or ordered(each)]


def _flag_inconsistent(assessment: Assessment, rows: dict[CurveKey, Row]) -> None:
    """Flag a rate that is below that of a state which implies it, as separate fits allow."""
    families: dict[tuple[str, str], list[CurveKey]] = {}
    for key in rows:
        families.setdefault(key[:2], []).append(key)
    for (scenario, component, state), row in rows.items():
        family = families[scenario, component]
        implying = family[family.index((scenario, component, state)) + 1 :]
        if component == SYSTEM:
            limits = assessment.limits.get(scenario, {})
            implying += [(scenario, name, state) for name in limits if limits[name].damage]
        rates = {
            key: rows[key]["annual_rate"] for key in implying if "annual_rate" in rows.get(key, {})
        }
        if "annual_rate" in row and rates:
            highest = max(rates, key=rates.__getitem__)
            if rates[highest] > row["annual_rate"] * (1 + OF_RATE):
                name = f"{highest[1]}, {highest[2]} ({rates[highest]:.3g})"
                add_note(row, f"{_INCONSISTENT} {name}, which implies this state.")
                row["inconsistent"] = True


def _row(data: StudyData, hazard: HazardCurve, curve: Row) -> Row:
    kept = ("scenario", "component", "state", "status", "method", "median", "beta")
    row = {name: curve[name] for name in kept}
    if curve["status"] not in FITTED:
        return row | _without_fit(data, hazard, curve)
    span = curve["lowest_im"], curve["highest_im"]
    rate = vars(annual_rate(partial(evaluate, curve), hazard, span))
    notes = [
        f"{rate[name]:.0%} of the rate rests on {source}."
        for name, source in _SHARES.items()
        if rate[name] >= OF_RATE
    ]
    if rate["annual_rate"] > 0:
        outcomes = data.evidence(curve["scenario"])[curve["component"], curve["state"]]
        row["statistic"] = rate_statistic(outcomes, hazard, curve, rate)
    return row | rate | {"note": " ".join(notes + [_CUT] * rate["cut"])}


def rate_statistic(
    outcomes: tuple[Evidence, Indices], hazard: HazardCurve, curve: Row, rate: Row
) -> Statistic:
    """Return a rate with its influences, from fitting the curve again without each record.

    `outcomes` are those behind the curve, with the block of each analysis.
    """
    evidence, block = outcomes
    log_im, weight = quadrature(hazard, (curve["lowest_im"], curve["highest_im"]))
    if rate["cut"]:
        weight = weight * (log_im >= math.log(hazard.im[0]))
    parts = weight * evaluate(curve, np.exp(log_im))
    kept = parts > _NEGLIGIBLE * parts.max()
    chances = probabilities_without(curve, evidence, block, log_im[kept])
    with np.errstate(divide="ignore"):
        changes = np.log(chances @ weight[kept] / parts[kept].sum())
    return Statistic.of_logarithm(rate["annual_rate"], np.unique(block), changes)


def _without_fit(data: StudyData, hazard: HazardCurve, curve: Row) -> Row:
    assessment, note = data.assessment, f"No rate: {_UNFITTED[curve['status']]}."
    if curve["status"] == "insufficient":
        note = f"{note} {curve['note']}".strip()
    if assessment.design == "cloud":  # it has no repeated levels to count at
        return {"note": note}
    evidence, _ = data.evidence(curve["scenario"])[curve["component"], curve["state"]]
    bounds = outcome_bounds(evidence, hazard, assessment.confidence)
    if curve["status"] == "not_reached" and hazard.im[0] <= curve["highest_im"] <= hazard.im[-1]:
        beyond = float(hazard_at(hazard, curve["highest_im"]))
        note += f" Shaking above the levels run has an annual rate of {beyond:.2g}."
    if bounds.get("annual_rate_below", 0) > 0:
        start = f"{hazard.im[0]:.3g} {assessment.im_unit}".strip()
        note += f" The counts' bound leaves out shaking below {start}, where the hazard starts."
    return bounds | {"note": note}


def _weighted(loaded: Row, empty: Row | None, share: float) -> Row:
    """Weight two rates by the train's `share` of time. `empty` is None for running safety."""
    parts = [(share, loaded, "With the train")]
    if empty is not None:
        parts.append((1 - share, empty, "Without the train"))
    parts = [part for part in parts if part[0] > 0]

    def total(bound: str, otherwise: float = math.nan) -> float:
        values = [(weight, row.get("annual_rate", row.get(bound))) for weight, row, _ in parts]
        return float(sum(w * (otherwise if pd.isna(value) else value) for w, value in values))

    rate = total("annual_rate")
    statuses = [row["status"] for _, row, _ in parts]
    unfitted = {status for status in statuses if status not in FITTED}
    if unfitted and len(set(statuses)) > 1:  # what holds of one part does not hold of the mixture
        statuses = ["insufficient"]
    notes = [f"{name}: {row['note']}" for _, row, name in parts if row["note"]]
    result = {name: loaded[name] for name in ("scenario", "component", "state", "method")} | {
        "annual_rate": rate,
        "loading": loading_label(share),
        "status": min(statuses, key=lambda each: (each in FITTED, each == "ok"), default="ok"),
        "annual_rate_loaded": loaded.get("annual_rate", math.nan),
        "annual_rate_empty": (empty or {}).get("annual_rate", math.nan),
        "note": " ".join(["Counts only while a train is there."] * (empty is None) + notes),
    }
    result[RAISED] = max(row.get(RAISED, 1.0) for _, row, _ in parts)
    result |= {flag: any(row.get(flag) for _, row, _ in parts) for flag in ("cut", "inconsistent")}
    if math.isnan(rate):
        result["annual_rate_above"] = total("annual_rate_above", 0.0) or math.nan
        result["annual_rate_below"] = total("annual_rate_below")
    elif rate > 0:
        result["share_with_train"] = share * loaded["annual_rate"] / rate if share else 0.0
        if all("statistic" in row for _, row, _ in parts):
            result["statistic"] = Statistic.total(w * row["statistic"] for w, row, _ in parts)
        for name in _SHARES:
            result[name] = sum(w * row["annual_rate"] * row[name] for w, row, _ in parts) / rate
    return result


def _diagnostics(risk: pd.DataFrame, rows: list[Row]) -> Iterator[Diagnostic]:
    """Report each kind of extrapolation once, with the rate that it affects most."""
    advice = {
        "share_below_hazard": "The hazard was extended in log-log; give it at lower levels.",
        "share_above_hazard": "The hazard was extended in log-log; give it at higher levels.",
        "share_extrapolated": "Run levels over a wider range.",
    }
    rated = int(risk["annual_rate"].notna().sum())
    for name, source in _SHARES.items():
        if not (touched := risk[risk[name] >= OF_RATE]).empty:
            worst = touched.sort_values(name).iloc[-1]
            scenario = f"{worst['scenario']}, " if risk["scenario"].nunique() > 1 else ""
            yield EXTRAPOLATED_RISK(
                f"{len(touched)} of {rated} annual rates rest by {OF_RATE:.0%} or more on"
                f" {source} (up to {worst[name]:.0%}: {scenario}{worst['component']},"
                f" {worst['state']}).",
                remedy=advice[name],
            )
    if inconsistent := sum(row.get("inconsistent", False) for row in rows):
        yield CROSSING_CURVES(
            f"{inconsistent} of {rated} annual rates are below that of a state which implies"
            " theirs, because the fitted curves cross.",
            remedy="Their notes in risk.csv give the higher rate.",
        )
    if raised := sum(row.get(RAISED, 1.0) > 1 + OF_RATE for row in rows):
        yield CROSSING_CURVES(
            f"{raised} of {rated} annual rates are raised to that of a worse state, because the"
            " fitted curves cross.",
            remedy="Their notes in risk.csv name that state.",
        )
    if cut := sum(row.get("cut", False) for row in rows):
        yield EXTRAPOLATED_RISK(
            f"{cut} of {rated} annual rates depend on where the hazard table starts. {_CUT}"
        )
