"""Figures of a model check. Each function takes the figure's width in inches."""

from collections.abc import Callable

import numpy as np
from matplotlib.transforms import ScaledTranslation

from spanrisk.core.wording import listed, number
from spanrisk.engines.model_check.properties import (
    MaterialTest,
    ModelProperties,
    Pushover,
    SectionTest,
)
from spanrisk.report.figures import drawing
from spanrisk.report.figures.chart import Chart, Curve, at_both_widths
from spanrisk.report.figures.drawing import SMALLEST_PT
from spanrisk.report.figures.layout import mode_shapes, outlines, placed, plan_and_elevation
from spanrisk.report.figures.picture import Picture
from spanrisk.report.model_check import MOST_LOOPS, axis_in_words, shown_materials
from spanrisk.report.outline import coordinates, projection, ring

_MOST_NAMED_NODES = 40


def check_pictures(properties: ModelProperties, of_shape: bool) -> dict[str, Picture]:
    """Draw either the model and its modes, or else the figures of its strength."""
    nodes, found = properties.geometry.nodes, {}

    def add(name: str, draw: Callable[[ModelProperties, float], Chart], caption: str) -> None:
        found[name] = at_both_widths(f"check-{name}", caption, draw, properties)

    if of_shape:
        extent = np.ptp(coordinates(properties.geometry), axis=0)
        sizes = " × ".join(f"{size:.5g}" for size in extent[: max(map(len, nodes.values()))])
        if len(properties.supports) > 1:
            caption = "To scale. A height is from the fixed nodes to the highest node above them."
            if properties.built_in:
                caption = (
                    "To scale. Each bearing is drawn a little towards the span that it carries."
                )
            add("layout", plan_and_elevation, caption)
        add("model", frame, f"Its nodes span {sizes} {properties.length_unit}.")
        if any(mode.shape for mode in properties.modes):
            add("modes", mode_shapes, "The model at rest is pale, and the amplitude is arbitrary.")
        return found
    if properties.pushovers:
        ended = (each for each in properties.pushovers if each.ending)
        endings = "".join(f" {_pushed(properties, each)}: {each.ending}." for each in ended)
        about = f"The loads are in proportion to the masses. {properties.about_pushovers}".strip()
        add("pushovers", pushovers, about + endings)
    if properties.loops:
        caption = "Three cycles of growing size at 1 Hz."
        add("materials", material_loops, caption)
    if properties.sections:
        caption = "The yield curvature is where the secant through 75% of the largest moment"
        add("sections", fibre_sections, f"{caption} reaches it.")
    return found


def frame(properties: ModelProperties, inches: float) -> Chart:
    geometry = properties.geometry
    rows = projection(geometry)
    points = placed(geometry.nodes, rows)
    low, high = np.min([*points.values()], axis=0), np.max([*points.values()], axis=0)
    width, chart = high[0] - low[0], Chart("The model", inches)
    below_compass = chart.add_compass(rows[: max(map(len, geometry.nodes.values()))])
    margin = 0.04 * max(high - low) or np.array([10.0, 1.0])  # the latter for a single point
    axes = chart.add_drawing(low - margin, high + margin, left=56, tallest=190)

    def mark(nodes: list[int], name: str, marker: str, **style: object) -> None:
        if nodes:
            x, y = np.array([points[node] for node in nodes]).T
            chart.plot(x, y, {"marker": marker, "ls": "", "clip_on": False, **style}, name)

    if geometry.ties:
        x, y = drawing.joined([points[a], points[b]] for a, b in geometry.ties)
        chart.plot(x, y, {"c": drawing.GREEN, "lw": 1.0, "ls": ":"}, "Constraint")
    mark(geometry.held, "Support", "^", ms=8, mfc="white", mec=drawing.INK)
    short = {
        e.tag
        for e in geometry.elements
        if np.ptp([points[n] for n in e.nodes], axis=0).max() <= 0.004 * width
    }
    for nonlinear, colour, weight in ((False, drawing.INK, 0.7), (True, drawing.RED, 1.8)):
        kind = "Nonlinear" if nonlinear else "Linear"
        alike = [each for each in geometry.elements if each.nonlinear == nonlinear]
        links = [each for each in alike if each.tag in short and "Beam" not in each.kind]
        if members := [each for each in alike if each.tag not in short or "Beam" in each.kind]:
            x, y = outlines((ring(each.nodes) for each in members), points)
            chart.plot(x, y, {"c": colour, "lw": weight}, f"{kind} element")
        springs = [each.nodes[0] for each in links]
        mark(springs, f"{kind} spring", "o" if nonlinear else "s", c=colour, ms=3 + weight)
    if len(points) <= _MOST_NAMED_NODES and not properties.built_in:
        spots: dict[tuple[float, ...], list[int]] = {}
        for node, point in points.items():
            spots.setdefault(tuple(point), []).append(node)
        for (x, y), nodes in spots.items():
            if chart.narrow and not set(nodes) & set(geometry.held):
                continue  # a phone has room for the supports' numbers only
            names = ", ".join(map(str, nodes))
            above = axes.transData + ScaledTranslation(0, 0.08, chart.figure.dpi_scale_trans)
            axes.text(x, y, names, transform=above, ha="center", size=SMALLEST_PT, c=drawing.BLUE)
    chart.height = max(chart.height, below_compass)
    return chart


def _pushed(properties: ModelProperties, pushover: Pushover) -> str:
    words = axis_in_words(properties, pushover.direction - 1)
    return words[0].upper() + words[1:]


def _control_point(properties: ModelProperties, node: int) -> str:
    if not (properties.built_in and properties.supports):
        return f"At node {node}"
    x, first = properties.geometry.nodes[node][0], properties.supports[0]
    return f"At {x - first.at:.4g} {properties.length_unit} from {first.name}"


def pushovers(properties: ModelProperties, inches: float) -> Chart:
    headings = [_pushed(properties, each) for each in properties.pushovers]
    notes = [_control_point(properties, each.node) for each in properties.pushovers]
    labels = f"Displacement ({properties.length_unit})", "Base shear / weight"
    chart = Chart("Pushovers", inches)
    for each in chart.panels(headings, properties.pushovers, 2, notes):
        curve = each.displacement, each.force_g, {"c": drawing.BLUE}, ""
        chart.add_curves(labels, [curve], 105, most_ticks=5)
    return chart


def _tags(tags: list[int]) -> str:
    return listed([*map(str, tags)], 2)


def _fibre_name(test: MaterialTest) -> str:
    """Name a built-in bridge's fibres, which are in kPa. Concrete and masonry take no tension."""
    if max(test.stress) < -0.2 * min(test.stress):
        return f"concrete or masonry, {-min(test.stress) / 1000:.0f} MPa"
    return "steel"


def _material_title(test: MaterialTest, built_in: bool) -> tuple[str, str]:
    """Return a heading, which names the parts that use a material, and a note of their places."""
    own = f"{test.kind} {_tags(test.tags)}"
    if not test.uses:
        return own, ""
    parts = listed([*dict.fromkeys(name.part for name, _ in test.uses)], 2)
    parts = f"part of {parts}" if test.combined else parts
    places = listed([*dict.fromkeys(name.place for name, _ in test.uses if name.place)], 3)
    if built_in:
        ways = dict.fromkeys(name.directions.get(way, "") for name, way in test.uses)
        own = _fibre_name(test) if test.in_fibres else listed([*filter(None, ways)])
    note = "; ".join(filter(None, (own, places)))
    return parts[0].upper() + parts[1:], note[:1].upper() + note[1:]


def material_loops(properties: ModelProperties, inches: float) -> Chart:
    # One of each part or kind comes first, in case there are too many.
    tests, force, length = (
        shown_materials(properties),
        properties.force_unit,
        properties.length_unit,
    )
    titles = [_material_title(each, properties.built_in) for each in tests]
    kinds = [(test.kind, test.uses and title[0]) for test, title in zip(tests, titles, strict=True)]
    seen = [kinds[:at].count(kind) for at, kind in enumerate(kinds)]
    shown = sorted(np.argsort(seen, kind="stable")[:MOST_LOOPS])
    chart = Chart("Nonlinear materials", inches)
    headings, notes = ([titles[at][line] for at in shown] for line in (0, 1))
    for each in chart.panels(headings, [tests[at] for at in shown], 3, notes):
        scale, unit = (1000.0, "mm") if length == "m" else (1.0, length)
        labels = f"Deformation ({unit})", f"Force ({force})"
        if each.in_fibres:
            scale, labels = 1.0, ("Strain", f"Stress ({force}/{length}²)")
        elif each.turning:
            scale, labels = 1.0, ("Rotation (rad)", f"Moment ({force} {length})")
        curve = np.multiply(each.strain, scale), each.stress, {"c": drawing.BLUE, "lw": 0.9}, ""
        chart.add_curves(labels, [curve], 80, most_ticks=3)
    return chart


def fibre_sections(properties: ModelProperties, inches: float) -> Chart:
    """Each section's fibres, beside its moment-curvature curves."""
    chart = Chart("Fibre sections", inches)
    for each in properties.sections:
        axial = f"{number(each.axial) if abs(each.axial) > 1e-6 else 0} {properties.force_unit}"
        title, note = f"Section {_tags(each.tags)}", f"{len(each.fibres)} fibres"
        if not properties.built_in:
            note += f", as in element {each.element}"
        if name := properties.names.get(each.element):
            note = note if properties.built_in else f"{title}: {note}"
            title = ", ".join(filter(None, (name.part[0].upper() + name.part[1:], name.place)))
        headings, notes = (
            [title, "Moment and curvature"],
            [note, f"Under an axial force of {axial}"],
        )
        for add_plot in chart.panels(headings, [_add_fibres, _add_bending], 2, notes):
            add_plot(chart, each, properties)
    return chart


def _add_fibres(chart: Chart, section: SectionTest, properties: ModelProperties) -> None:
    length, tests = properties.length_unit, {t: own for own in properties.loops for t in own.tags}
    y, z, area, material = np.array(section.fibres).T
    size, labels = max(np.ptp(y), np.ptp(z)) or 1.0, (f"z ({length})", f"y ({length})")
    low, high = np.min([z, y], axis=1) - 0.08 * size, np.max([z, y], axis=1) + 0.08 * size
    axes = chart.add_drawing(low, high, tallest=105, labels=labels)
    for turn, tag in enumerate(dict.fromkeys(material)):
        own, colour = material == tag, drawing.series(turn)["color"]
        dots = np.clip(0.5 * area[own] * (95 / size) ** 2, 2 if own.sum() < 100 else 0.5, 40)
        dots = 1.2 ** np.round(np.log(dots) / np.log(1.2))
        for dot in np.unique(dots):  # an SVG then defines each size once
            points = z[own][dots == dot], y[own][dots == dot]
            axes.scatter(*points, dot, colour, lw=0, **drawing.rasterized(10 * len(y)))
        name = f"Material {tag:g}"
        if properties.built_in:
            name = _fibre_name(tests[int(tag)]) if tag in tests else "elastic"
        chart.add_to_legend(name[0].upper() + name[1:], {"c": colour, "ls": "", "marker": "o"})


def _add_bending(chart: Chart, section: SectionTest, properties: ModelProperties) -> None:
    force, length = properties.force_unit, properties.length_unit
    ways = part.directions if (part := properties.names.get(section.element)) else {}
    curves: list[Curve] = []
    for turn, each in enumerate(section.curves):
        name = ways.get(each.about, f"about {each.about}").capitalize()
        name += f": yields at {each.yield_curvature:g} 1/{length}" if each.yield_curvature else ""
        curves.append((each.curvature, each.moment, drawing.series(turn, marker=""), name))
    labels = f"Curvature (1/{length})", f"Moment ({force} {length})"
    chart.add_curves(labels, curves, 105, most_ticks=5)
