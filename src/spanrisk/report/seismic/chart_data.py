"""The fitted curves and observed counts, as the page's scripts read them."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from spanrisk.core.wording import MISSING, known, number
from spanrisk.fragility.results import ALL_RECORDS
from spanrisk.fragility.status import FITTED
from spanrisk.report.seismic.medians import interval, median_cell, status_words
from spanrisk.report.seismic.view import View
from spanrisk.report.wording import label
from spanrisk.risk.occupancy import loading_label, weighted_observed
from spanrisk.risk.tables import Row, rows_of

KEYS = ("scenario", "train", "group", "component", "state", "method")
_WITH_COLLAPSE = ("survivor_median", "survivor_beta", "collapse_intercept", "collapse_slope")
_OBSERVED = ["scenario", "group", "component", "state"]
_MOST_OBSERVED = 60
_WEIGHTED, _LOADED, _EMPTY = "Weighted by time", "With the train", "Without the train"


def compact(values: Iterable[float], digits: int = 4) -> list[float | None]:
    """Round the values to keep the page small, with None for NaN, which JSON lacks."""
    return [_rounded(x, digits) if math.isfinite(x) else None for x in values]


def _rounded(value: float, digits: int) -> float:
    """JSON writes a whole number more briefly as an integer."""
    short = float(f"{value:.{digits}g}")
    return int(short) if short.is_integer() and abs(short) < 1000 else short


def curves(view: View, weighted: View) -> dict[str, Any]:
    """Return the data of templates/scripts/curves.js.

    A curve is a list of indices: into `fits`; into `observed`, whose rows are [intensity,
    fraction]; and into `names` for each of KEYS, where 0 is the default. Many share the first two.
    A fit starts with an index into `statuses`, whose rows are a status and the levels run.
    """
    lead, occupancy = [view.lead, *weighted.weakest_first], view.decisions.occupancy
    first = {
        "scenario": [view.scenario],
        "train": [_WEIGHTED, _LOADED, _EMPTY] if occupancy else [""],
        "group": [ALL_RECORDS],
        "component": lead,
        "state": [state for name in lead for state in view.states(name)],
        "method": [view.assessment.method],
    }
    places = {key: {name: at for at, name in enumerate(dict.fromkeys(first[key]))} for key in KEYS}
    observed, found = _observed(view), []
    seen: dict[tuple[Any, ...], int] = {}
    fits: dict[tuple[Any, ...], int] = {}
    statuses: dict[tuple[Any, ...], int] = {}
    for fit, scenario, train in _fits(view, weighted):
        names = {**fit, "scenario": scenario, "train": train}
        counts = (train == _WEIGHTED, *(fit[key] for key in _OBSERVED))
        status, run, *cells = _curve(fit)
        curve = statuses.setdefault((status, run), len(statuses)), *cells
        found.append(
            [
                fits.setdefault(curve, len(fits)),
                seen.setdefault(tuple(observed[counts]), len(seen)) if counts in observed else None,
                *(places[key].setdefault(names[key], len(places[key])) for key in KEYS),
            ]
        )
    shown = {key: list(names) for key, names in places.items()}
    shown |= {key: list(map(label, shown[key])) for key in ("component", "state")}
    shown["group"] = ["All records", *(f"Group {name}" for name in shown["group"][1:])]
    return {
        "label": view.im_label,
        "measure": view.im_name,
        "unit": view.assessment.im_unit,
        "names": shown,
        "components": list(places["component"]),
        "loading": {places["scenario"][n]: loading_label(s) for n, (_, s) in occupancy.items()},
        "curves": found,
        "fits": list(fits),
        "statuses": list(statuses),
        "observed": list(seen),
    }


def _fits(view: View, weighted: View) -> Iterator[tuple[Row, str, str]]:
    """An empty bridge is shown as its scenario without the train. A group needs a curve."""
    occupancy = view.decisions.occupancy
    table = view.assessment.fragility
    groups = {ALL_RECORDS, *table.loc[table["status"].isin(FITTED), "group"]}
    for fit in rows_of(table[table["group"].isin(groups)]):
        loaded = [name for name, (empty, _) in occupancy.items() if empty == fit["scenario"]]
        yield from ((fit, name, _EMPTY) for name in loaded)
        if not loaded:
            yield fit, fit["scenario"], _LOADED if occupancy else ""
    for name in occupancy:
        own = weighted.of(name)
        for fit in own.fits.values():
            if own.is_damage(fit["component"]):
                yield fit, name, _WEIGHTED


def _curve(fit: Row) -> tuple[Any, ...]:
    """Its status, the levels run, the cells of its median and its β, and any parts."""
    median, run = median_cell(fit), tuple(compact([fit["lowest_im"], fit["highest_im"]], 10))
    opening = status_words(fit["status"]), run, (median.text, median.flag, median.detail)
    if fit["status"] not in FITTED:
        return *opening, (MISSING,)
    parts = fit["parts"] if isinstance(fit.get("parts"), tuple) else [(1, fit)]
    ends = [fit.get(name, math.nan) for name in ("beta_low", "beta_high")]
    beta = number(fit["beta"]), "", interval(*ends) if any(map(known, ends)) else ""
    return *opening, beta, tuple((weight, *_parameters(part)) for weight, part in parts)


def _parameters(fit: Row) -> list[tuple[float | None, ...]]:
    """Those of the curve, and of each worse one that it never falls below."""
    names = _WITH_COLLAPSE if known(fit["collapse_slope"]) else ("median", "beta")
    worse = _parameters(fit["worse"]) if isinstance(fit.get("worse"), dict) else []
    return [tuple(compact([fit[name] for name in names], 7)), *worse]


def _observed(view: View) -> dict[tuple[Any, ...], list[tuple[float, float]]]:
    """By whether they are weighted, and then by the names in `_OBSERVED`."""
    mixed = weighted_observed(view.assessment, view.decisions.occupancy).assign(group=ALL_RECORDS)
    found: dict[tuple[Any, ...], list[tuple[float, float]]] = {}
    for weighted, table in ((False, view.assessment.observed), (True, mixed)):
        table = table.dropna(subset="fraction").sort_values("im", kind="stable")
        for *key, im, share in table[[*_OBSERVED, "im", "fraction"]].to_numpy(object):
            row = _rounded(im, 6), _rounded(share, 5)
            found.setdefault((weighted, *key), []).append(row)
    for name, rows in found.items():
        if len(rows) > _MOST_OBSERVED:
            kept = np.linspace(0, len(rows) - 1, _MOST_OBSERVED, dtype=int)
            found[name] = [rows[n] for n in kept]
    return found
