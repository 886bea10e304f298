"""A title, axes and a legend, stacked from the top of a Matplotlib figure.

The figure grows to hold them, so that long names are wrapped and never cut. Lengths are in points
from its top left corner, at the house font size. For another size, the whole layout is scaled.

A study has dozens of charts, and Matplotlib's axes and ticks cost more than the curves. So all
charts reuse one figure, each being rendered before the next is begun, and each axis is drawn with
its ticks as one line.
"""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import replace
from functools import cache, partial
from itertools import batched
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, ScaledTranslation
from numpy.typing import ArrayLike

from spanrisk.core.arrays import Floats
from spanrisk.core.wording import fitted, told_apart
from spanrisk.report.figures.axis import AxisRange
from spanrisk.report.figures.drawing import (
    COLUMN_INCHES,
    INK,
    PAGE_INCHES,
    as_svg,
    finish,
    house_style,
    joined,
    make_grey,
)
from spanrisk.report.figures.label import Label, text_width
from spanrisk.report.figures.picture import Picture
from spanrisk.report.figures.printing import DRAWINGS, FIGURE_SETTINGS, using
from spanrisk.settings.seismic.report import HOUSE_FONT_PT, FigureSettings

type Style = dict[str, Any]
"""Options of a `Line2D`."""
type Curve = tuple[ArrayLike, ArrayLike, Style, str]
"""The arguments of `Chart.plot`."""

_POINTS_PER_INCH, _MM_PER_INCH = 72, 25.4
_FIGURE: ContextVar[Figure | None] = ContextVar("_FIGURE", default=None)
"""The figure to draw on, in place of the shared one."""
_LEFT, _RIGHT, _TICK = 50.0, 14.0, 3.5


class Chart:
    """Empties the shared figure and lays it out again. `close` gives the figure its final size."""

    def __init__(self, title: str, inches: float = COLUMN_INCHES) -> None:
        figure, settings = _FIGURE.get() or _shared_figure(), FIGURE_SETTINGS.get()
        for artist in list(figure.artists):
            artist.remove()
        self.narrow, self._panel = inches <= COLUMN_INCHES, 0.0
        width_mm = settings.width_mm if self.narrow else settings.page_width_mm
        self._inches_a_point = settings.font_size_pt / HOUSE_FONT_PT / _POINTS_PER_INCH
        self.width = round(width_mm / _MM_PER_INCH / self._inches_a_point, 6)
        self.figure, self.height = figure, 3.0
        self._from_top_left = (
            Affine2D().scale(self._inches_a_point, -self._inches_a_point)
            + figure.dpi_scale_trans
            + ScaledTranslation(0, 1, figure.transFigure)  # type: ignore[arg-type]
        )
        self._boxes: list[tuple[float, float, float, float]] = []
        """The left, bottom, width and height of each axes."""
        self._entries: list[tuple[str, tuple[Style, ...]]] = []
        self._paragraph(title, 4, 8.5, "bold")
        self.height += 10

    def add_axes(
        self, x: AxisRange, y: AxisRange, height: float = 130, left: float = _LEFT
    ) -> Axes:
        """Add axes below what the chart holds. Without ticks, a y axis is not drawn."""
        axes, width = self._empty_axes(), self.width - left - _RIGHT
        bottom, rules = self.height + height, []
        x.apply(axes.get_xscale(), axes.set_xscale, axes.set_xlim)
        y.apply(axes.get_yscale(), axes.set_yscale, axes.set_ylim)
        if x.most_ticks or y.most_ticks:
            rules.append([(left, self.height if y.most_ticks else bottom), (left, bottom)])
            rules.append([(left, bottom), (left + width, bottom)])
        for share, text in x.ticks():
            rules.append([(at := left + share * width, bottom), (at, bottom + _TICK)])
            self.write(text, at, bottom + 12.7, size=7.5, ha="center")
        for share, text in y.ticks():
            rules.append([(left, at := bottom - share * height), (left - _TICK, at)])
            self.write(text, left - 2 * _TICK, at + 2.8, size=7.5, ha="right")
        across, down = joined(rules)
        self.draw(across, down, {"color": "black", "lw": 0.6})
        self.write(fitted(y.label, 32), 11, bottom - height / 2, ha="center", rotation=90)
        self._boxes.append((self._panel + left, bottom, width, height))
        self.height = bottom + (18 if x.label else 8)
        for line in wrapped(x.label, width, 8) if x.label else ():
            self.write(line, left + width / 2, self.height + 6, ha="center")
            self.height += 11
        self.axes = axes
        return axes

    def add_curves(
        self,
        labels: tuple[str, str],
        curves: Sequence[Curve],
        height: float = 130,
        *,
        log: bool = False,
        most_ticks: int = 7,
    ) -> Axes:
        """Add axes that span the curves, and draw them. `labels` are those of x and y."""
        across = [value for x, *_ in curves for value in np.ravel(x)]
        up = [value for _, y, *_ in curves for value in np.ravel(y)]
        x = AxisRange.over(labels[0], across, log=log, most_ticks=most_ticks)
        y = AxisRange.over(labels[1], up, log=log, most_ticks=min(most_ticks, int(height / 13)))
        axes = self.add_axes(x, y, height)
        for curve in curves:
            self.plot(*curve)
        return axes

    def add_drawing(
        self,
        low: ArrayLike,
        high: ArrayLike,
        left: float = _LEFT,
        tallest: float = 400,
        labels: tuple[str, str] | None = None,
    ) -> Axes:
        """Show the rectangle between two corners, to scale. Without `labels`, it has no axes."""
        (x0, y0), (x1, y1) = np.asarray(low), np.asarray(high)
        room = self.width - left - _RIGHT
        scale = 1 / (max((x1 - x0) / room, (y1 - y0) / tallest) or 1.0)
        height, (across, up) = max(scale * (y1 - y0), 1.0), labels or ("", "")
        x = AxisRange(across, x0, x0 + room / scale, most_ticks=5 if labels else 0)
        y = AxisRange(up, y0, y0 + height / scale, most_ticks=x.most_ticks)
        return self.add_axes(x, y, height, left)

    def panels[T](
        self, headings: Sequence[str], items: Sequence[T], across: int, notes: Sequence[str] = ()
    ) -> Iterator[T]:
        """Yield each item, with the chart confined to a panel of a grid under the item's heading.

        A narrow chart has one panel in a row. Each panel has its own legend. `notes` go under
        the headings.
        """
        whole, across = self.width, 1 if self.narrow else across
        self.width /= across
        headed = zip(
            told_apart(headings, int(self.width / 4.6)),
            notes or [""] * len(items),
            items,
            strict=True,
        )
        for row in batched(headed, across):
            top = bottom = self.height
            for column, (heading, note, item) in enumerate(row):
                self._panel, self.height = column * self.width, top + 13
                self.write(heading, self.width / 2, top + 6, size=7.5, ha="center")
                for line in wrapped(note, self.width - 8, 7) if note else ():
                    self.write(line, self.width / 2, self.height + 3, size=7, ha="center")
                    self.height += 10
                yield item
                self._draw_legend()
                bottom = max(bottom, self.height)
            self.height = bottom + 6
        self._panel, self.width = 0.0, whole

    def add_compass(self, directions: Floats) -> float:
        """Show where X, Y and Z point, given a row for each. Return the bottom of the compass."""
        x, y = 8 - 24 * min(directions[:, 0].min(), 0), self.height + 22
        for name, (right, up) in zip("XYZ", directions, strict=False):
            self.draw([x, x + 18 * right], [y, y - 18 * up], {"color": INK, "lw": 0.7})
            self.write(name, x + 24 * right, y - 24 * up + 2.5, size=7, ha="center")
        return y + 8 - 24 * min(directions[:, 1].min(), 0)

    def plot(self, x: ArrayLike, y: ArrayLike, style: Style, name: str = "") -> None:
        """Draw a line in the last axes. With a `name`, it gets an entry in the legend."""
        self.axes.add_artist(Line2D(np.asarray(x, float), np.asarray(y, float), **style))
        if name:
            self.add_to_legend(name, style)

    def level(self, y: float, style: Style, name: str = "") -> None:
        """Draw a horizontal line across the last axes."""
        self.plot(self.axes.get_xlim(), [y, y], style, name)

    def write(self, text: str, x: float, y: float, **options: Any) -> None:
        if text:
            if "transform" not in options:
                x, options["transform"] = self._panel + x, self._from_top_left
            kind = Text if _FIGURE.get() else Label
            self.figure.add_artist(kind(x, y, text, rotation_mode="anchor", **options))

    def draw(self, x: ArrayLike, y: ArrayLike, style: Style) -> None:
        across = np.add(x, self._panel)
        self.figure.add_artist(Line2D(across, y, transform=self._from_top_left, **style))

    def add_to_legend(self, name: str, *styles: Style) -> None:
        """The entry's sample shows the `styles` on top of each other."""
        self._entries.append((name, styles))

    def close(self) -> Figure:
        """Add the legend, and size the figure."""
        self._draw_legend()
        size = np.array([self.width, self.height + 3])
        self.figure.set_size_inches(*size * self._inches_a_point)
        for axes, (x, bottom, *extent) in zip(self.figure.axes, self._boxes, strict=False):
            axes.set_position(tuple([x, size[1] - bottom, *extent] / np.tile(size, 2)))
        for place, axes in enumerate(self.figure.axes):
            axes.set_visible(place < len(self._boxes))
        if (settings := FIGURE_SETTINGS.get()).font_size_pt != HOUSE_FONT_PT:
            written = (text for axes in self.figure.axes for text in axes.texts)
            for text in (*self.figure.artists, *written):
                if isinstance(text, Text):
                    size_pt = text.get_fontproperties().get_size()
                    text.set_fontsize(size_pt * settings.font_size_pt / HOUSE_FONT_PT)
        if settings.greyscale:
            make_grey(self.figure)
        return self.figure

    def _draw_legend(self) -> None:
        """Set the entries side by side, as many as fit a row."""
        left, level = self.width, self.height
        for name, styles in self._entries:
            width = 34 + text_width(line := fitted(name), 7)
            if left + width > self.width:
                left, level = 4.0, self.height + 4.5
                self._paragraph(name, 28, 7)
            else:
                self.write(line, left + 24, level + 2.3, size=7)
            for style in styles:
                self.draw([left, left + 10, left + 20], [level] * 3, style | {"markevery": [1]})
            left += width
        self._entries.clear()

    def _paragraph(self, text: str, left: float, size: float, weight: str = "normal") -> None:
        for line in wrapped(text, self.width - left - 2, size, weight):
            self.height += 1.3 * size
            self.write(line, left, self.height - 0.3 * size, size=size, weight=weight)

    def _empty_axes(self) -> Axes:
        """Take the figure's next axes, without their content, or add some."""
        if len(self._boxes) == len(self.figure.axes):
            self.figure.add_axes((0, 0, 1, 1)).set_axis_off()
        axes = self.figure.axes[len(self._boxes)]
        for artist in [*axes.lines, *axes.patches, *axes.collections, *axes.texts]:
            artist.remove()
        return axes


@house_style()
def rendered[**P](
    name: str, caption: str, draw: Callable[P, Chart], *arguments: P.args, **keywords: P.kwargs
) -> Picture:
    """Render the chart that `draw` returns."""
    if (drawings := DRAWINGS.get()) is not None:
        drawings[name] = partial(draw, *arguments, **keywords)
    return finish(draw(*arguments, **keywords).close(), name, caption)


@house_style()
def own_figure(draw: Callable[[], Chart], settings: FigureSettings) -> Figure:
    """Lay out a chart on a figure that no other chart reuses, with Matplotlib's own texts."""
    with using(_FIGURE, Figure()), using(FIGURE_SETTINGS, settings):
        return draw().close()


@house_style()
def at_both_widths(name: str, caption: str, draw: Callable[..., Chart], *values: object) -> Picture:
    """Render `draw(*values, inches)` a page wide, and for a phone one column wide."""
    picture = rendered(name, caption, draw, *values, PAGE_INCHES)
    return replace(picture, narrow=as_svg(draw(*values, COLUMN_INCHES).close()))


def wrapped(text: str, room: float, size: float, weight: str = "normal") -> list[str]:
    """Break a text into lines at most `room` wide: at spaces, or within a word that is too long."""
    lines = [whole := fitted(text)]
    while (widest := max(text_width(line, size, weight) for line in lines)) > room:
        lines = textwrap.wrap(whole, int(max(map(len, lines)) * room / widest)) or [""]
    return lines


_shared_figure = cache(Figure)
