"""A model in elevation and in plan, and each of its modes from the side that shows it."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from spanrisk.core.arrays import Floats
from spanrisk.core.wording import number
from spanrisk.engines.model_check.properties import WITH_MASS, ModelProperties, NaturalMode
from spanrisk.models.geometry import Geometry
from spanrisk.report.figures import drawing
from spanrisk.report.figures.chart import Chart, Style
from spanrisk.report.figures.label import text_width
from spanrisk.report.model_check import axis_in_words
from spanrisk.report.outline import coordinates, ring

_LEFT, _RIGHT, _TEXT = 26.0, 14.0, 7
_DENSE = 500
"""Lines are thinner in a drawing of more elements than this."""
_THIN = {"c": drawing.GREY, "lw": 0.5}
_BEARINGS = {
    "fixed": {"marker": "^", "c": drawing.RED},
    "sliding": {"marker": "o", "c": drawing.BLUE, "mfc": "white"},
}
_OTHER_BEARING = {"marker": "s", "c": drawing.GREEN}


def _axes(properties: ModelProperties) -> tuple[int, int, int]:
    """Return the axes along the bridge, across it and upwards."""
    geometry = properties.geometry
    up = geometry.upward if geometry.upward is not None else 1
    along = 0 if properties.built_in else geometry.along
    along = min({0, 1, 2} - {up}) if along in (None, up) else int(along or 0)
    return along, 3 - along - up, up


def _view(right: int, top: int, up: int) -> Floats:
    """Return each axis's direction on the page, as a row. A plan is seen from above."""
    rows = np.eye(3)[:, [right, top]]
    return rows if top == up else rows * (1, np.cross(*rows.T)[up])


def placed(nodes: Mapping[int, Sequence[float]], rows: Floats) -> dict[int, Floats]:
    """Project the nodes onto the page. `rows` gives the direction of each axis."""
    padded = [[*at, 0.0, 0.0][: len(rows)] for at in nodes.values()]
    return dict(zip(nodes, np.reshape(padded, (-1, len(rows))) @ rows, strict=True))


def outlines(chains: Iterable[Sequence[int]], points: Mapping[int, Floats]) -> Floats:
    """Return the lines through these chains of nodes as one broken line."""
    row = {node: at for at, node in enumerate(points)}
    links = [(row[start], row[end]) for chain in chains for start, end in pairwise(chain)]
    return drawing.wireframe(np.array([*points.values()]), np.reshape(links, (-1, 2)))


def _draw_elements(
    chart: Chart, geometry: Geometry, points: Mapping[int, Floats], style: Style
) -> None:
    links = [*(ring(each.nodes) for each in geometry.elements if each.nodes), *geometry.ties]
    x, y = outlines(links, points)
    chart.plot(x, y, style | {"lw": 0.3} if len(links) > _DENSE else style)


def plan_and_elevation(properties: ModelProperties, inches: float) -> Chart:
    along, across, up = _axes(properties)
    flat = not np.ptp(coordinates(properties.geometry)[:, across])
    views = {"Elevation": up} if flat else {"Elevation": up, "Plan": across}
    chart = Chart("Spans and supports", inches)
    for top in chart.panels([*views], [*views.values()], 1):
        _add_view(chart, properties, _view(along, top, up), top == up)
    return chart


def _add_view(chart: Chart, properties: ModelProperties, rows: Floats, elevation: bool) -> None:
    """The spans' lengths go above the drawing, and the supports' names and heights below it."""
    geometry, supports, unit = properties.geometry, properties.supports, properties.length_unit
    points = placed(geometry.nodes, rows)
    low, high = np.min([*points.values()], axis=0), np.max([*points.values()], axis=0)
    room = chart.width - _LEFT - _RIGHT
    tallest = np.delete(np.ptp(coordinates(geometry), axis=0), _axes(properties)[0]).max()
    scale = min((room - 16) / (high[0] - low[0]), 150 / (tallest or 1e-9))  # alike in both views
    margin = np.array([(room / scale - high[0] + low[0]) / 2, 6 / scale])
    low, high = low - margin, high + margin
    across = [_LEFT + scale * (each.at - low[0]) for each in supports]
    closest = float(min(np.diff(across)))
    if elevation:
        level = chart.height + 9
        chart.draw(across, [level] * len(across), {**_THIN, "c": drawing.INK, "marker": "|"})
        for start, end in pairwise(across):
            if text_width(text := f"{(end - start) / scale:.5g} {unit}", _TEXT) < end - start:
                chart.write(text, (start + end) / 2, level - 3, size=_TEXT, ha="center")
        chart.height += 14
    chart.add_drawing(low, high, _LEFT)
    _draw_elements(chart, geometry, points, {"c": drawing.INK, "lw": 0.7})
    marks: dict[str, list[Floats]] = {}
    for support in supports:
        chart.plot([support.at] * 2, [low[1], high[1]], {**_THIN, "ls": "-.", "zorder": 1})
        for node in support.nodes:
            marks.setdefault("", []).append(points[node])
        for node, kind, span in support.bearings:
            # Both spans' bearings stand on one line, so each is drawn a little towards its span.
            aside = (4 if supports[span - 1] is support else -4) / scale
            marks.setdefault(kind, []).append(points[node] + (aside, 0))
    for kind, spots in marks.items():
        style = _BEARINGS.get(kind, _OTHER_BEARING) if kind else {"marker": "s", "c": drawing.INK}
        name = f"{kind.capitalize()} bearing" if kind else "Fixed node"
        right, top = np.transpose(spots)
        chart.plot(right, top, {**style, "ls": "", "ms": 5}, name * elevation)
    step = int(np.ceil(16 / closest))
    for support, x in list(zip(supports, across, strict=True))[::step]:
        word, _, count = support.name.capitalize().rpartition(" ")
        lines = [f"{word} {count}" if closest > 46 else word[0] + count]
        if elevation and support.height and closest > 30:
            lines.append(f"{support.height:.4g} {unit}" + " high" * (closest > 56))
        for row, text in enumerate(lines):
            chart.write(text, x, chart.height + 1 + 9 * row, size=_TEXT, ha="center")
    chart.height += 16 if elevation else 6


def side_of(properties: ModelProperties, mode: NaturalMode) -> tuple[str, Floats]:
    """Return the name and the projection of the view that holds the mode's main movement."""
    along, across, up = _axes(properties)
    moves = np.square([[*each, 0.0, 0.0][:3] for each in (mode.shape or {}).values()]).sum(axis=0)
    if np.argmax(mode.shares if max(mode.shares) >= WITH_MASS else moves) != across:
        return "Elevation", _view(along, up, up)
    extent = np.ptp(coordinates(properties.geometry), axis=0)
    if extent[along] < extent[up]:
        return "End view", _view(across, up, up)
    return "Plan", _view(along, across, up)


def mode_shapes(properties: ModelProperties, inches: float) -> Chart:
    geometry, headings, notes = properties.geometry, [], []
    main = [(at, mode) for at, mode in enumerate(properties.modes, 1) if mode.shape]
    for at, mode in main:
        headings.append(
            f"Mode {at}: {number(mode.period_s)} s, {side_of(properties, mode)[0].lower()}"
        )
        share, way = max(mode.shares), axis_in_words(properties, int(np.argmax(mode.shares)))
        notes.append(f"{share:.0%} of the mass {way}" if share >= 0.005 else "Almost no net mass")
    size = 0.06 * float(np.ptp(coordinates(geometry), axis=0).max()) or 1.0
    chart = Chart("Main modes", inches)
    for _, mode in chart.panels(headings, main, 2, notes):
        rows = side_of(properties, mode)[1]
        rest, shift = placed(geometry.nodes, rows), placed(mode.shape or {}, rows)
        factor = size / (np.abs([*shift.values()]).max() or 1.0)
        moved = {node: point + factor * shift[node] for node, point in rest.items()}
        corners = np.array([*rest.values(), *moved.values()])
        chart.add_drawing(corners.min(axis=0) - size / 4, corners.max(axis=0) + size / 4, 14, 95)
        for points, colour in ((rest, "#c4c4c4"), (moved, drawing.BLUE)):
            _draw_elements(chart, geometry, points, {"c": colour, "lw": 0.8})
    return chart
