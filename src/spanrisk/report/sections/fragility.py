"""Fragility curves over the observed fractions, for the system and each component."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spanrisk.fragility.assessment import SYSTEM
from spanrisk.report import drawing
from spanrisk.report.medians import FITTED, median_cell, status_words
from spanrisk.report.page import Section, render
from spanrisk.report.picture import Picture, file_stem, finish
from spanrisk.report.table import Table
from spanrisk.report.view import View
from spanrisk.report.wording import label, percent


def section(view: View) -> Section:
    system = [_curves(view, SYSTEM)] if view.states(SYSTEM) else []
    if len(view.table("system_bounds")):
        system.append(_bounds(view))
    damage = [_curves(view, name) for name, limits in view.limits.items() if limits.damage]
    safety = [_curves(view, name) for name, limits in view.limits.items() if not limits.damage]
    html = render(
        "fragility",
        view=view,
        system=system,
        damage=damage,
        safety=safety,
        governing=_governing(view),
    )
    return Section("fragility", "Fragility curves", html, [*system, *damage, *safety])


def _governing(view: View) -> Table:
    states = view.states(SYSTEM)
    shares = {(row["component"], row["state"]): row["share"] for row in view.rows("governing")}
    rows = [
        [label(name), *(percent(shares.get((name, state), math.nan)) for state in states)]
        for name in dict.fromkeys(name for (name, _), share in shares.items() if share > 0)
    ]
    caption = "Of the records that bring the system to a state, the share in which each is first"
    return Table(caption, ["Component", *map(label, states)], rows)


def _probability_panel(view: View, title: str, legend_rows: int) -> tuple[Figure, Axes]:
    """Axes on which the intensities that were not run are shaded."""
    figure, axes = drawing.panel(title, view.im_label, "Probability of reaching", legend_rows)
    levels = view.table("demands")["im"]
    end = 1.25 * levels.max()
    for start, stop in ((0, levels.min()), (levels.max(), end)):
        axes.axvspan(start, stop, color=drawing.SHADE, lw=0)
    axes.text((levels.max() + end) / 2, 1.045, "not run", ha="center", size=6.5)
    axes.set(xlim=(0, end), ylim=(-0.03, 1.03))
    return figure, axes


@drawing.house_style()
def _curves(view: View, component: str) -> Picture:
    states = view.states(component)
    figure, axes = _probability_panel(view, label(component), legend_rows=len(states))
    curves = view.table("curves", component=component, method=view.assessment.method)
    observed = view.table("observed", component=component)
    entries, medians = [], []
    for index, state in enumerate(states):
        style, fit = drawing.series(index), view.fit(component, state)
        line, marks = drawing.series(index, marker=""), drawing.series(index, linestyle="")
        curve, seen = curves[curves["state"] == state], observed[observed["state"] == state]
        axes.plot(curve["im"], curve["probability"], **line)
        axes.plot(seen["im"], seen["fraction"], mfc="none", **marks)
        name = drawing.fitted(label(state), 22)
        if fit and fit["status"] != "ok":
            name += f" ({status_words(fit['status'])})"
        if not fit or fit["status"] not in FITTED:
            style = marks
        entries.append((Line2D([], [], mfc="none", **style), name))
        medians.append(f"{label(state)}: {median_cell(fit)}.")
    drawing.legend(figure, entries, columns=1)
    return finish(figure, file_stem("fragility", component), " ".join(medians))


@drawing.house_style()
def _bounds(view: View) -> Picture:
    states = view.states(SYSTEM)
    figure, axes = _probability_panel(view, "System, with its bounds", legend_rows=len(states))
    entries = []
    for index, state in enumerate(states):
        style = drawing.series(index, marker="")
        bounds = view.table("system_bounds", state=state)
        curve = view.table("curves", component=SYSTEM, state=state, method=view.assessment.method)
        if bounds["lower"].notna().any():
            im, lower, upper = (bounds[name].to_numpy(float) for name in ("im", "lower", "upper"))
            band = axes.fill_between(im, lower, upper, color=style["color"], alpha=0.25, lw=0.5)
            (line,) = axes.plot(curve["im"], curve["probability"], **style)
            entries.append(((band, line) if len(curve) else band, label(state)))
    if entries:
        drawing.legend(figure, entries, columns=1)
    caption = (
        "Bands run from max Pᵢ (components fail together) to 1 − Π(1 − Pᵢ) (independently). "
        "A component without a curve enters by its observed fractions. "
        "The system's line is fitted on its own, so it can leave its band."
    )
    return finish(figure, "system-bounds", caption)
