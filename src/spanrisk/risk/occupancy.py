"""Curves weighted by the time that a train is there: s P(with the train) + (1 - s) P(without).

The mixture is not lognormal. Its `median` is where it passes one half, and its `beta` is
ln(x84 / x16) / 2. Both curves come from the same records, so the interval moves both medians to the
same end of their own. Unless both have a fit there is no curve, and the counts bound the median.
Running safety matters only under a train, and stays as it is.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
from scipy.special import ndtr

from spanrisk.core.arrays import Columns, Floats, Indices
from spanrisk.core.errors import InputError
from spanrisk.fragility.curve import highest_of, with_worse
from spanrisk.fragility.ranking import ranks
from spanrisk.fragility.results import ALL_RECORDS, SYSTEM, Assessment
from spanrisk.fragility.status import FITTED, CurveEstimate
from spanrisk.risk.curves import (
    CurveKey,
    clopper_pearson,
    counts_of,
    default_curves,
    is_running_safety,
    log_quantiles,
)
from spanrisk.risk.tables import Row, rows_of, values_where, where
from spanrisk.settings.seismic.model import NO_TRAIN

type Occupancy = Mapping[str, tuple[str, float]]
"""By scenario: the same scenario without the train, and the share of time with a train."""
type Parts = list[tuple[float, Row]]

COLUMNS = (
    *("scenario", "component", "state", "loading", "rank", "status", "median", "beta"),
    *("median_low", "median_high", "median_above", "median_below", "probability_below"),
    *("probability_above", "governing_share", "reached", "records", "lowest_im", "highest_im"),
    *("limit", "method", "im", "im_unit", "note"),
)
_CURVE = ["scenario", "component", "state"]


def check_occupancy(assessment: Assessment, occupancy: Occupancy) -> None:
    for scenario, (empty, share) in occupancy.items():
        if unknown := {scenario, empty} - set(assessment.fragility["scenario"]):
            raise InputError.in_file("train_occupancy", f"no scenario {min(unknown)!r}")
        if not 0 <= share <= 1:
            raise InputError.in_file("train_occupancy", f"{share:g} is not between 0 and 1")


def paired_by_name(scenarios: Iterable[str], share: float, empty: Mapping[str, str]) -> Occupancy:
    """Pair each scenario with the one that `empty` names for it, or else with `NAME, no train`."""
    names = list(scenarios)
    twins = {name: twin for name in names if (twin := f"{name}, {NO_TRAIN}") in names}
    if not (twins := twins | dict(empty)):
        cause = (
            f"needs the empty bridge's results too, as the scenario '{names[0]}, {NO_TRAIN}'."
            f" If they have another name, add --set without_train.{names[0]}=NAME"
        )
        raise InputError.in_file("train_occupancy", cause)
    return {name: (twin, share) for name, twin in twins.items()}


def loading_label(share: float) -> str:
    return f"train present {100 * share:.3g}% of the time"


def weights(scenario: str, occupancy: Occupancy) -> dict[str, float]:
    """Return the analysed scenarios that make up a scenario, with their shares of the time."""
    empty, share = occupancy.get(scenario, (scenario, 1.0))
    if empty == scenario:
        return {scenario: 1.0}
    return {name: each for name, each in ((scenario, share), (empty, 1 - share)) if each > 0}


def weighted_table(assessment: Assessment, occupancy: Occupancy) -> pd.DataFrame:
    """A row for each damage curve, by the default method, of the scenarios with an occupancy."""
    families: dict[tuple[str, str], list[tuple[Row, Columns]]] = {}
    rows, curves = [], default_curves(assessment)
    for (scenario, component, state), curve in curves.items():
        if scenario not in occupancy or is_running_safety(assessment, scenario, component):
            continue
        parts = _parts(curves, curve, occupancy)
        row = {name: curve[name] for name in (*_CURVE, "limit", "method", "im", "im_unit")}
        row |= _mixture(assessment, parts) | {"loading": loading_label(occupancy[scenario][1])}
        rows.append(row)
        families.setdefault((scenario, state), []).append((row, _fractions(assessment, parts)))
    for (scenario, state), family in families.items():
        summaries = {
            row["component"]: (
                CurveEstimate(row["status"], median=row.get("median", math.nan)),
                seen,
            )
            for row, seen in family
            if row["component"] != SYSTEM
        }
        ranked, shares = ranks(summaries), governing_shares(assessment, scenario, state, occupancy)
        for row, _ in family:
            row["rank"] = ranked.get(row["component"], math.nan)
            row["governing_share"] = shares.get(row["component"], math.nan)
    return pd.DataFrame(rows).reindex(columns=list(COLUMNS))


def as_weighted(assessment: Assessment, weighted: pd.DataFrame, occupancy: Occupancy) -> Assessment:
    """Return the assessment with `weighted` in place of its default curves, ranking and shares.

    `evaluate` gives a weighted row's mixture. The other tables stay as analysed.
    """
    if weighted.empty:
        return assessment
    curves, mixed = default_curves(assessment), default_curves(assessment)
    for row in rows_of(weighted):
        parts = _parts(curves, row, occupancy) if row["status"] in FITTED else []
        mixed[row["scenario"], row["component"], row["state"]] = row | {
            "group": ALL_RECORDS,
            "parts": tuple(parts) or None,
        }
    governing = [
        {"scenario": scenario, "state": state, "component": name, "share": share}
        for scenario, state in dict.fromkeys(
            zip(weighted["scenario"], weighted["state"], strict=True)
        )
        for name, share in governing_shares(assessment, scenario, state, occupancy).items()
    ]

    def instead(table: pd.DataFrame, rows: list[Row]) -> pd.DataFrame:
        kept = rows_of(table[~table["scenario"].isin(list(occupancy))])
        return pd.DataFrame([*rows, *kept]).reindex(columns=table.columns)

    columns = [*assessment.fragility.columns, "parts"]
    return replace(
        assessment,
        fragility=pd.DataFrame(list(mixed.values())).reindex(columns=columns),
        ranking=instead(assessment.ranking, rows_of(weighted.dropna(subset="rank"))),
        governing=instead(assessment.governing, governing),
    )


def weighted_observed(assessment: Assessment, occupancy: Occupancy) -> pd.DataFrame:
    """Return the observed `fraction` of each curve, weighted at the levels that its parts share."""
    observed = where(assessment.observed, group=ALL_RECORDS).dropna(subset="fraction")
    found = [observed[:0][[*_CURVE, "im", "fraction"]]]
    for scenario in occupancy:
        parts = [
            weight * where(observed, scenario=name).set_index([*_CURVE[1:], "im"])["fraction"]
            for name, weight in weights(scenario, occupancy).items()
        ]
        found.append(sum(parts[1:], parts[0]).dropna().reset_index().assign(scenario=scenario))
    return pd.concat(found, ignore_index=True)


def governing_shares(
    assessment: Assessment, scenario: str, state: str, occupancy: Occupancy
) -> dict[str, float]:
    """Return how often each component is the first to reach a state, weighted by occupancy."""
    totals: dict[str, float] = {}
    for name, weight in weights(scenario, occupancy).items():
        if not (system := default_curves(assessment, name).get((name, SYSTEM, state))):
            continue
        reaching = weight * system["reached"] / max(system["records"], 1)
        own = values_where(assessment.governing, ["component", "share"], scenario=name, state=state)
        for component, share in own:
            totals[component] = totals.get(component, 0.0) + reaching * share
    total = sum(totals.values())
    return {name: share / total for name, share in totals.items()} if total else {}


def _parts(curves: Mapping[CurveKey, Row], curve: Row, occupancy: Occupancy) -> Parts:
    """Return the curves of a mixture with their weights, or none if one lacks the state."""
    found = [
        (weight, curves.get((name, curve["component"], curve["state"]), {}))
        for name, weight in weights(curve["scenario"], occupancy).items()
    ]
    return found if all(part for _, part in found) else []


def _mixture(assessment: Assessment, parts: Parts) -> Row:
    if not parts:
        note = "The empty bridge was not assessed for this state."
        return {"status": "insufficient", "reached": 0, "records": 0, "note": note}
    if len(parts) == 1:
        return {name: value for name, value in parts[0][1].items() if name != "scenario"}

    def mean(name: str) -> float:
        return float(sum(weight * part[name] for weight, part in parts))

    statuses = {part["status"] for _, part in parts}
    row = {
        "reached": max(part["reached"] for _, part in parts),
        "records": min(part["records"] for _, part in parts),
        "lowest_im": max(part["lowest_im"] for _, part in parts),
        "highest_im": min(part["highest_im"] for _, part in parts),
        "note": "",
    }
    if not statuses <= set(FITTED):
        loaded, empty = (part["status"].replace("_", " ") for _, part in parts)
        return (
            row
            | dict(_bounds(assessment, parts))
            | {name: mean(name) for name in ("probability_below", "probability_above")}
            | {"status": statuses.pop() if len(statuses) == 1 else "insufficient"}
            | {"note": f"No weighted curve: {loaded} with the train, and {empty} without."}
        )

    ends = ("median", "median", "median", "median_low", "median_high")
    variates, lower_end = np.array([-1.0, 0.0, 1.0, 0.0, 0.0]), np.equal(ends, "median_low")
    shifts = np.log([[part["median"] / part[end] for end in ends] for _, part in parts])
    shifted = [(w, [*with_worse(part)], own) for (w, part), own in zip(parts, shifts, strict=True)]

    def probability(log_im: Floats, which: Indices) -> Floats:
        """A part whose interval is open at an end counts as its extreme there."""
        total = np.zeros(log_im.shape)
        for weight, curves, shift in shifted:
            chance = highest_of(curves, log_im + shift[which])
            total += weight * np.where(np.isnan(chance), lower_end[which], chance)
        return total

    main = max(range(len(parts)), key=lambda place: parts[place][0])
    near = math.log(parts[main][1]["median"]) + parts[main][1]["beta"] * variates
    found = log_quantiles(probability, ndtr(variates), near - np.nan_to_num(shifts[main]))
    below, median, above, low, high = np.exp(found).tolist()
    within = row["lowest_im"] <= median <= row["highest_im"]
    return row | {
        "status": "ok" if within else "extrapolated",
        "median": median,
        "beta": math.log(above / below) / 2,
        "median_low": low,
        "median_high": high,
    }


def _bounds(assessment: Assessment, parts: Parts) -> Iterator[tuple[str, float]]:
    """Bound the median by the levels at which the weighted confidence limits pass one half."""
    if assessment.design == "cloud":
        return
    counts, tail = _shared_counts(assessment, parts), (1 - assessment.confidence) / 2
    limits = [
        weight * np.array(clopper_pearson(n["exceedances"], n["analyses"] - n["exceedances"], tail))
        for (weight, _), n in zip(parts, counts, strict=True)
    ]
    least, most = np.sum(limits, axis=0)
    yield "median_above", float(max(counts[0]["im"][most < 0.5], default=math.nan))
    yield "median_below", float(min(counts[0]["im"][least > 0.5], default=math.nan))


def _fractions(assessment: Assessment, parts: Parts) -> Columns:
    """The weighted observed fractions, at the levels that the parts share."""
    if not parts:
        return {"im": np.zeros(0), "fraction": np.zeros(0)}
    counts = _shared_counts(assessment, parts)
    each = (weight * own["fraction"] for (weight, _), own in zip(parts, counts, strict=True))
    return {"im": counts[0]["im"], "fraction": sum(each)}


def _shared_counts(assessment: Assessment, parts: Parts) -> list[Columns]:
    """Return each part's counts at the levels that all the parts have."""
    counts = [counts_of(assessment, part) for _, part in parts]
    levels = reduce(np.intersect1d, (own["im"] for own in counts))
    rows = [np.searchsorted(own["im"], levels) for own in counts]
    return [{n: v[at] for n, v in own.items()} for own, at in zip(counts, rows, strict=True)]
