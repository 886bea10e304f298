"""Demand against intensity: a line for each record of an IDA, or the points of stripes."""

from typing import Any

import pandas as pd

from spanrisk.core.wording import given
from spanrisk.fragility.data.exceedances import series_keys
from spanrisk.report.figures.chart import rendered
from spanrisk.report.figures.drawing import random_subset
from spanrisk.report.figures.picture import file_stem
from spanrisk.report.page import PageSection, render
from spanrisk.report.seismic.chart_data import compact
from spanrisk.report.seismic.figures.demands import ida_curves, series_starts
from spanrisk.report.seismic.view import View
from spanrisk.report.wording import label, quantity

_MOST_POINTS = 3000
_FULL_SCENARIOS = 6
"""Up to this many scenarios get `_MOST_POINTS` each. More of them share that total."""


def section(view: View) -> PageSection:
    most = _MOST_POINTS * _FULL_SCENARIOS // max(len(view.scenarios), _FULL_SCENARIOS)
    shown = {name: _thinned(view.of(name).table("demands"), most) for name in view.scenarios}
    own = shown[view.scenario]
    data = {
        "im": view.im_label,
        "lines": view.design == "ida",
        "scenarios": [_scenario(view.of(name), rows) for name, rows in shown.items()],
    }
    drawn, held = sum(map(len, shown.values())), len(view.assessment.demands)
    html = render("ida", data=data, drawn=drawn, held=held)
    figures = [
        rendered(file_stem(view.design, name), "", ida_curves, view, own, name)
        for name in view.drawn
        if name in own
    ]
    title = "IDA curves" if view.design == "ida" else "Stripes"
    gist = "Each record's demands; pick one out."
    return PageSection("ida", title, html, figures, gist, scripts=["chart", "ida"])


def _thinned(demands: pd.DataFrame, most: int) -> pd.DataFrame:
    """Keep about `most` analyses, by dropping whole records where that is enough."""
    if len(demands) > most:
        records = demands["record"].unique()
        kept = max(1, len(records) * most // len(demands))
        demands = demands[demands["record"].isin(records[random_subset(len(records), kept)])]
        demands = demands.iloc[random_subset(len(demands), 2 * most)]
    if "status" not in demands:
        demands = demands.assign(status="ok")
    return demands.sort_values([*series_keys(demands), "im"])


def _scenario(view: View, demands: pd.DataFrame) -> dict[str, Any]:
    """For templates/scripts/ida.js. `records` gives each series' name and its first analysis."""
    keys, starts = series_keys(demands), series_starts(demands)
    names = [
        ", ".join(
            str(value) if key == "record" else f"{key.replace('_', ' ')} {value}"
            for key, value in zip(keys, row, strict=True)
            if not pd.isna(value) and key != "scenario"
        )
        for row in demands[keys].iloc[starts].to_numpy(object)
    ]
    fractiles = sorted(view.rows("fractiles"), key=lambda row: row["im"])
    return {
        "name": view.scenario,
        "records": list(zip(names, starts, strict=True)),
        "im": compact(demands["im"], 6),
        "endings": {n: status for n, status in enumerate(demands["status"]) if status != "ok"},
        "components": [
            {
                "name": label(name),
                "axis": view.demand_label(name),
                "demands": compact(demands[name]),
                "limits": [
                    [f"{label(state)}, {quantity(given(limit), view.limits[name].unit)}", limit]
                    for state, limit in view.limits[name].states.items()
                ],
                "fractiles": [
                    compact([row["im"]], 6) + compact([row[key] for key in ("p16", "p50", "p84")])
                    for row in fractiles
                    if row["component"] == name
                ],
            }
            for name in view.weakest_first
            if name in view.drawn and name in demands
        ],
    }
