"""The figures of a line: its map, its losses by kilometre, its spending and its class curves."""

import math

import numpy as np
import pandas as pd
from scipy.special import ndtr

from spanrisk.core.wording import fitted
from spanrisk.line.curves import in_state_order
from spanrisk.line.fitting import StateCurves
from spanrisk.report.figures import drawing
from spanrisk.report.figures.axis import AxisRange
from spanrisk.report.figures.chart import Chart, Style
from spanrisk.report.figures.drawing import BLUE, GREY, INK, ORANGE, RED
from spanrisk.report.figures.label import text_width
from spanrisk.report.wording import label
from spanrisk.risk.loss.prices import STATES
from spanrisk.risk.operations.triggers import action_words

_NAMED, _MOST_BARS = 5, 400
_UNKNOWN: Style = {"color": INK, "marker": "x", "ls": "none", "ms": 5, "mew": 1.1}
_UNSAFE: Style = {"color": RED, "marker": "s", "ls": "none", "ms": 9, "mfc": "none", "mew": 1.1}


def _spots(colour: str, size: float) -> Style:
    return {"color": colour, "marker": "o", "ls": "none", "ms": size, "mec": "white", "mew": 0.3}


_ACTIONS = {
    "none": _spots(GREY, 4),
    "unknown": _UNKNOWN,
    "slow": _spots(BLUE, 6) | {"marker": "v"},
    "inspect": _spots(ORANGE, 6) | {"marker": "D"},
    "close": _spots(RED, 7) | {"marker": "s"},
}
"""The most urgent is drawn last, and so on top."""


def _add_map(chart: Chart, east: pd.Series, north: pd.Series) -> tuple[float, float]:
    """Add axes to scale about the mid-latitude. Return the points a degree, and their height."""
    squeeze, room = max(math.cos(math.radians(north.mean())), 0.05), chart.width - 64
    wide, tall = 1.16 * np.ptp(east) * squeeze, 1.16 * np.ptp(north)
    scale = 1 / max(wide / room, tall / 260, 1e-4)
    height = max(scale * tall + 24, 90.0)
    across, up = room / scale / squeeze / 2, height / scale / 2
    middle = (east.min() + east.max()) / 2, (north.min() + north.max()) / 2
    x = AxisRange("Longitude (°)", middle[0] - across, middle[0] + across, most_ticks=5)
    y = AxisRange("Latitude (°)", middle[1] - up, middle[1] + up, most_ticks=4)
    chart.add_axes(x, y, height)
    return scale, height


def action_map(bridges: pd.DataFrame, event: dict[str, str], inches: float) -> Chart:
    """Draw the bridges, which are in the order of inspection, and the epicentre."""
    chart, east, north = Chart("The action at each bridge", inches), bridges["lon"], bridges["lat"]
    lon, lat = pd.to_numeric(pd.Series([event.get("lon"), event.get("lat")]), errors="coerce")
    lon -= 360 * np.round((lon - east.mean()) / 360)
    scale, height = _add_map(
        chart, pd.Series([*east, lon]).dropna(), pd.Series([*north, lat]).dropna()
    )
    many, small = drawing.rasterized(len(bridges)), 0.4 if len(bridges) > _MOST_BARS else 1.0
    for action, style in _ACTIONS.items():
        if (chosen := bridges["action"] == action).any():
            name = "Unknown" if action == "unknown" else action_words(action)
            chart.plot(
                east[chosen], north[chosen], style | many | {"ms": style["ms"] * small}, name
            )
    if np.isfinite(lon + lat):
        star = {"color": INK, "marker": "*", "ls": "none", "ms": 11, "mfc": "none"}
        chart.plot([lon], [lat], star, "Epicentre")
    first = bridges[bridges["action"] != "none"].head(_NAMED)
    _name(chart, first["bridge"], first["lon"], first["lat"] + 8 / scale, height)
    return chart


def line_map(bridges: pd.DataFrame, inches: float) -> Chart:
    """Draw the bridges, which are in the order of their rank."""
    chart, east, north = Chart("Where the risk is", inches), bridges["lon"], bridges["lat"]
    scale, height = _add_map(chart, east, north)
    share = (bridges["rank"].astype(float) - 1) / max(bridges["rank"].count(), 1)
    many, small = drawing.rasterized(len(bridges)), 0.4 if len(bridges) > _MOST_BARS else 1.0
    for chosen, style, name in (
        (share >= 0.4, _spots(GREY, 4 * small), "The rest"),
        ((share >= 0.1) & (share < 0.4), _spots(ORANGE, 5.5 * small), "Next 30%"),
        (share < 0.1, _spots(RED, 7 * small), "Worst tenth"),
        (share.isna(), _UNKNOWN | {"ms": 5 * small}, "Not known"),
        (bridges["safety"] != "", _UNSAFE | {"ms": 9 * small}, "Unsafe now"),
    ):
        if chosen.any():
            chart.plot(east[chosen], north[chosen], style | many, name)
    worst = bridges.dropna(subset="rank").head(_NAMED)
    _name(chart, worst["bridge"], worst["lon"], worst["lat"] + 8 / scale, height)
    return chart


def by_kilometre(bridges: pd.DataFrame, currency: str, inches: float) -> Chart:
    """Draw a panel for each hazard, as their sizes may differ by far."""
    chart, km = Chart("Annual loss along the line", inches), bridges["km"]
    x = AxisRange.over("Kilometre", km)
    for column, colour, name in (
        ("annual_loss_seismic", BLUE, "Earthquakes"),
        ("annual_loss_scour", ORANGE, "Scour"),
    ):
        if not (loss := bridges[column]).max() > 0:
            continue
        unit = f"{name} ({currency})" if currency else name
        chart.add_axes(x, AxisRange(unit, -0.06 * loss.max(), 1.22 * loss.max(), most_ticks=4), 85)
        stems = np.c_[km, km, km * np.nan].ravel(), np.c_[0 * loss, loss, loss].ravel()
        width = float(np.clip(0.5 * (chart.width - 64) / len(km), 0.5, 5))
        style = {"color": colour, "lw": width, "solid_capstyle": "butt"}
        chart.plot(*stems, style | drawing.rasterized(len(km)))
        if (unknown := loss.isna()).any():
            chart.plot(km[unknown], np.zeros(unknown.sum()), _UNKNOWN | drawing.rasterized(len(km)))
        worst = bridges[loss > 0].nlargest(_NAMED, column)
        _name(chart, worst["bridge"], worst["km"], worst[column] + 0.04 * loss.max(), 85)
    if bridges[["annual_loss_seismic", "annual_loss_scour"]].isna().any(axis=None):
        chart.add_to_legend("Not known", _UNKNOWN)
    return chart


def _name(chart: Chart, names: pd.Series, x: pd.Series, y: pd.Series, height: float) -> None:
    """Write each name above its point, unless it would cover an earlier one."""
    (left, right), (bottom, top), room = (
        chart.axes.get_xlim(),
        chart.axes.get_ylim(),
        chart.width - 64,
    )
    boxes: list[tuple[float, float, float]] = []
    for name, across, up in zip(names, x, y, strict=True):
        half = text_width(text := fitted(name, 18), 7) / 2 + 1
        at = float(np.clip(room * (across - left) / (right - left), half, room - half))
        level = height * (up - bottom) / (top - bottom)
        if all(abs(at - a) > half + h or abs(level - b) > 8 for a, b, h in boxes):
            boxes.append((at, level, half))
            place = {"transform": chart.axes.transAxes, "ha": "center", "size": 7}
            chart.write(text, at / room, level / height, **place)


def risk_left(spending: pd.DataFrame, cost: float, budget: float | None, currency: str) -> Chart:
    chart, unit = Chart("The risk that is left"), f" ({currency})" * bool(currency)
    spent, loss = spending["spent"], spending["annual_loss"]
    x = AxisRange(f"Money spent{unit}", 0, 1.05 * spent.max(), most_ticks=5)
    chart.add_axes(x, AxisRange(f"Annual loss{unit}", 0, 1.08 * loss.max(), most_ticks=5))
    if budget and budget < x.high:
        chart.plot([budget] * 2, [0, 1.08 * loss.max()], {"color": GREY, "ls": "--"}, "Budget")
    chart.plot(spent, loss, {"color": BLUE, "marker": "o", "ms": 2.5}, "Best set for the money")
    chart.plot([cost], [np.interp(cost, spent, loss)], _spots(RED, 7), "The plan")
    return chart


def beside_classes(classes: pd.DataFrame) -> Chart:
    chart = Chart("Annual seismic loss of each bridge")
    own, of_class = classes["annual_loss_seismic"], classes["class_annual_loss"]
    both = np.r_[own, of_class]
    x = AxisRange.over("From its own analyses", both, log=True)
    chart.add_axes(x, AxisRange.over("From its class", both, log=True), 170)
    ends = np.array([x.low, x.high])
    chart.plot(ends, ends, {"color": INK, "lw": 0.8}, "Equal")
    apart = np.r_[2 * ends, np.nan, ends / 2]
    chart.plot(
        np.r_[ends, np.nan, ends], apart, {"color": GREY, "lw": 0.8, "ls": "--"}, "Factor of 2"
    )
    chart.plot(own, of_class, _spots(BLUE, 5) | drawing.rasterized(len(own)))
    return chart


def state_curves(curves: StateCurves, measure: str) -> Chart:
    chart = Chart("Fragility of the whole bridge")
    x = AxisRange(measure, min(curves.medians) / 5, 3 * max(curves.medians), log=True)
    chart.add_axes(x, AxisRange("Probability", 0, 1.02, most_ticks=5))
    im = np.geomspace(x.low, x.high, 80)
    chances = ndtr(np.log(im[:, None] / curves.medians) / curves.betas)
    in_order = in_state_order(chances)
    for turn, state in enumerate(STATES):
        chart.plot(im, in_order[:, turn], drawing.series(turn, marker=""), label(state))
    return chart
