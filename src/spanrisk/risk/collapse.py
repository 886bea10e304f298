"""The curve of collapse itself, its annual rate, and which components cause it, and where."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cache, partial

import numpy as np
import pandas as pd

from spanrisk.fragility.curve import evaluate
from spanrisk.fragility.data.exceedances import CAUSE_PLACE, Evidence, record_numbers
from spanrisk.fragility.methods.registry import Estimator
from spanrisk.fragility.results import SYSTEM
from spanrisk.fragility.status import levels_of
from spanrisk.risk.occupancy import Occupancy, loading_label, weights
from spanrisk.risk.rate_order import cap_bounds, source_notes
from spanrisk.risk.rate_table import rate_statistic
from spanrisk.risk.rates import annual_rate, outcome_bounds
from spanrisk.risk.sampling.evidence import SiteHazard, StudyData
from spanrisk.risk.sampling.intervals import Statistic
from spanrisk.risk.tables import Row, add_note, rows_of, where

COLUMNS = {
    "collapse": (
        *("scenario", "method", "status", "median", "beta", "median_low", "median_high"),
        *("beta_low", "beta_high", "median_above", "median_below", "probability_below"),
        *("probability_above", "reached", "records", "lowest_im", "highest_im", "im", "im_unit"),
        *("annual_rate", "annual_rate_low", "annual_rate_high", "share_extrapolated", "loading"),
        *("note", "annual_rate_above", "annual_rate_below"),
    ),
    "collapse_causes": ("scenario", "component", "place", "share", "records", "lowest_im"),
}


def collapse_tables(
    data: StudyData, site: SiteHazard | None, occupancy: Occupancy, risk: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Return a curve for each scenario as it was analysed, unless no analysis at all collapses.

    The rate of a scenario with an occupancy is weighted by it. A collapse reaches the system's
    worst state, whose rate in `risk` therefore bounds that of collapse.
    """
    assessment = data.assessment
    if not (assessment.demands["status"] == "collapsed").any():
        return {}
    curve = cache(_curve)
    rows: dict[str, list[Row]] = {name: [] for name in COLUMNS}
    for scenario in assessment.limits:
        row = curve(data, scenario) | {"im": assessment.im, "im_unit": assessment.im_unit}
        if site:
            parts = weights(scenario, occupancy)
            row |= _rate(site, [(share, curve(site.data, name)) for name, share in parts.items()])
            row["loading"] = loading_label(occupancy[scenario][1]) if scenario in occupancy else ""
            for worst in rows_of(where(risk, scenario=scenario, component=SYSTEM))[-1:]:
                _hold_below(row, worst)
            source_notes(row)
        rows["collapse"].append(row)
        rows["collapse_causes"] += _causes(data, scenario)
    return {name: pd.DataFrame(rows[name]).reindex(columns=list(COLUMNS[name])) for name in rows}


def bounded_by_collapse(risk: pd.DataFrame, collapse: pd.DataFrame) -> pd.DataFrame:
    """A state of the system that has no rate is at least as frequent as collapse."""
    least = collapse["annual_rate"].fillna(collapse["annual_rate_above"]).astype(float)
    least = risk["scenario"].map(dict(zip(collapse["scenario"], least, strict=True)))
    unrated = (risk["component"] == SYSTEM) & risk["annual_rate"].isna()
    raised = unrated & (least > risk["annual_rate_above"].fillna(0))
    return risk.assign(
        annual_rate_above=risk["annual_rate_above"].mask(raised, least),
        note=risk["note"].mask(raised, risk["note"] + " Collapse raises its lower bound."),
    )


def _hold_below(row: Row, worst: Row) -> None:
    """The system's curve rests on the same collapses and on more, so it is the one that holds."""
    name = f"the system's state {worst['state']}"
    cap_bounds(row, worst, name)
    most = float(np.fmin(worst["annual_rate"], worst["annual_rate_below"]))
    if (own := row.get("annual_rate", math.nan)) > most:
        row |= {"annual_rate": most, "annual_rate_low": min(row["annual_rate_low"], most)}
        add_note(
            row, f"The rate is held to that of {name}; the curve of collapse alone gives {own:.3g}."
        )


def _curve(data: StudyData, scenario: str) -> Row:
    table, analyses, _ = data.runs(scenario)
    analyses = replace(analyses, motion=record_numbers(table))  # whatever the limits are
    evidence = Evidence.of_collapse(analyses)
    method = "mle" if data.assessment.design == "ida" else "stripes"
    estimate = Estimator(data.fitting).estimates(method, {"": {"": evidence}})[""][""]
    return estimate._asdict() | {
        "scenario": scenario,
        "method": method,
        "reached": np.unique(analyses.motion[analyses.collapsed]).size,
        "records": evidence.records,
        **levels_of(estimate, evidence),
    }


def _rate(site: SiteHazard, parts: list[tuple[float, Row]]) -> Row:
    """`parts` are the weights and curves of the bridge with the train and without."""
    if any(math.isnan(curve["median"]) for _, curve in parts):
        return _bounds(site, parts)
    rates, outside = [], 0.0
    for share, curve in parts:
        table, analyses, _ = site.data.runs(curve["scenario"])
        span = curve["lowest_im"], curve["highest_im"]
        rate = annual_rate(partial(evaluate, curve), site.hazard, span)
        if not rate.annual_rate:
            return {}
        outcomes = Evidence.of_collapse(analyses), site.data.blocks_of(table["record"])
        rates.append(share * rate_statistic(outcomes, site.hazard, curve, asdict(rate)))
        outside += rates[-1].value * rate.share_extrapolated
    total = Statistic.total(rates)
    low, high = total.fitted_interval(site.data.fitting)
    row = {"annual_rate": total.value, "annual_rate_low": low, "annual_rate_high": high}
    return row | {"share_extrapolated": outside / total.value}


def _bounds(site: SiteHazard, parts: list[tuple[float, Row]]) -> Row:
    """Weight the bounds that the counts give. A part that has a curve enters by its rate."""
    assessment, low, high = site.data.assessment, 0.0, 0.0
    if assessment.design == "cloud":
        return {}
    for share, curve in parts:
        if math.isnan(curve["median"]):
            _, analyses, _ = site.data.runs(curve["scenario"])
            own = outcome_bounds(Evidence.of_collapse(analyses), site.hazard, assessment.confidence)
            ends = [own.get(f"annual_rate_{side}", math.nan) for side in ("above", "below")]
        else:
            ends = [annual_rate(partial(evaluate, curve), site.hazard).annual_rate] * 2
        low, high = low + share * float(np.nan_to_num(ends[0])), high + share * ends[1]
    return {"annual_rate_above": low or math.nan, "annual_rate_below": high}


def _causes(data: StudyData, scenario: str) -> Iterator[Row]:
    """Count each run's first collapse by its cause and place, the most frequent first."""
    table, analyses, _ = data.runs(scenario)
    rows = Evidence.of_collapse(analyses).crossing_rows[1]
    rows = rows[rows >= 0]
    blank = np.full(len(table), "")
    places = table[CAUSE_PLACE].to_numpy(object, na_value="") if CAUSE_PLACE in table else blank
    levels = defaultdict(list)
    for row in rows:
        levels[analyses.cause[row], places[row]].append(analyses.im[row])
    for (cause, place), own in sorted(levels.items(), key=lambda e: (-len(e[1]), *map(str, e[0]))):
        counts = {"records": len(own), "share": len(own) / rows.size, "lowest_im": min(own)}
        yield {"scenario": scenario, "component": cause, "place": place} | counts
