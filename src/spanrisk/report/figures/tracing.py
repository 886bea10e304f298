"""A Matplotlib renderer that paints a figure's pixels and lists its marks, in one pass.

`svg.py` and `pdf.py` write the marks. Matplotlib's own backends would each draw the figure again,
and take three times as long. Charts have no hatches, images or formulas, and are clipped to
rectangles only. Lengths are in whole twentieths of a point, from the bottom left corner.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image

from spanrisk.report.figures.lettering import BEFORE_ANCHOR, text_width

PER_POINT = 20
type Colour = tuple[float, ...]
"""Red, green, blue and opacity, from 0 to 1."""
type Box = tuple[int, ...]
"""Left, bottom, width and height."""
type Segment = tuple[str, Sequence[int]]
"""An operator of a PDF's path, which is m, l, c or h, and its coordinates."""


class Pen(NamedTuple):
    colour: Colour
    width: int
    dashes: tuple[int, ...]
    offset: int
    cap: str
    join: str


class DrawnShape(NamedTuple):
    segments: list[Segment]
    pen: Pen | None
    fill: Colour | None
    clip: Box | None
    places: list[list[int]] | None
    """Of a marker, whose segments lie about the origin."""


class DrawnText(NamedTuple):
    text: str
    x: int
    y: int
    angle_deg: float
    size_pt: float
    weight: str
    align: str
    """Which end of its baseline is at (x, y): left, center or right."""
    colour: Colour = (0, 0, 0, 1)


class DrawnBitmap(NamedTuple):
    image: Image.Image
    box: Box


@dataclass(frozen=True)
class Tracing:
    width: int
    height: int
    marks: list[DrawnShape | DrawnText | DrawnBitmap]


class Tracer(RendererBase):
    """Draws the figure at its own resolution. Without `paint`, it has no `pixels`."""

    def __init__(self, figure: Figure, paint: bool) -> None:
        super().__init__()
        self._size, self.dpi = figure.canvas.get_width_height(physical=True), figure.dpi
        self.pixels = [RendererAgg(*self._size, self.dpi)] if paint else []
        self.scale = 72 * PER_POINT / self.dpi
        self._scaled = Affine2D().scale(self.scale)
        self._listing = True
        width, height = _whole(np.multiply(figure.bbox.size, self.scale))
        self.tracing = Tracing(width, height, [])
        self._page = -PER_POINT, -PER_POINT, width + PER_POINT, height + PER_POINT
        figure.draw(self)

    def flipy(self) -> bool:
        return False

    def points_to_pixels(self, points: Any) -> Any:
        return points * self.dpi / 72

    def draw_path(self, gc: Any, path: Path, transform: Any, rgbFace: Any = None) -> None:
        for each in self.pixels:
            each.draw_path(gc, path, transform, rgbFace)
        self._add_shape(gc, rgbFace, path, transform, self._page if rgbFace is None else None, None)

    def draw_markers(
        self, gc: Any, marker: Path, about: Any, path: Path, transform: Any, fill: Any = None
    ) -> None:
        for each in self.pixels:
            each.draw_markers(gc, marker, about, path, transform, fill)
        places = transform.transform(path.vertices)
        places = places[((places >= 0) & (places <= self._size)).all(axis=1)]
        if len(places):
            self._add_shape(gc, fill, marker, about, None, _whole(places * self.scale))

    def draw_text(  # type: ignore[override]
        self, gc: Any, x: float, y: float, text: str, font: Any, angle: float, **options: Any
    ) -> None:
        for each in self.pixels:
            each.draw_text(gc, x, each.height - y, text, font, angle, **options)
        align = options["mtext"].get_horizontalalignment() if options.get("mtext") else "left"
        size, weight = font.get_size(), font.get_weight()
        along = BEFORE_ANCHOR[align] * text_width(text, size, weight) * PER_POINT
        anchor = self.scale * (x + 1j * y) + along * np.exp(1j * np.radians(angle))
        x, y = round(anchor.real), round(anchor.imag)
        self.tracing.marks.append(DrawnText(text, x, y, angle, size, weight, align, gc.get_rgb()))

    def start_rasterizing(self) -> None:
        self.pixels.append(RendererAgg(*self._size, self.dpi))
        self._listing = False

    def stop_rasterizing(self) -> None:
        image, self._listing = Image.fromarray(np.asarray(self.pixels.pop().buffer_rgba())), True
        if inked := image.getbbox():
            left, top, right, bottom = inked
            box = np.array([left, image.height - bottom, right - left, bottom - top])
            self.tracing.marks.append(DrawnBitmap(image.crop(inked), _whole(box * self.scale)))

    def _add_shape(
        self, gc: Any, fill: Any, path: Path, transform: Any, page: Any, places: Any
    ) -> None:
        """An open line is cut off at the `page`, and loses the points that cannot be seen."""
        (offset, dashes), box, pen = gc.get_dashes(), gc.get_clip_rectangle(), None
        if gc.get_linewidth() and gc.get_rgb()[3]:
            lengths = gc.get_linewidth(), offset or 0, *(() if dashes is None else dashes)
            width, offset, *dashes = (round(PER_POINT * each) for each in lengths)
            ends = gc.get_capstyle(), gc.get_joinstyle()
            pen = Pen(gc.get_rgb(), width, (*dashes,), offset, *ends)
        if fill is not None:
            opacity = gc.get_alpha() if gc.get_forced_alpha() else (*fill, 1)[3]
            fill = (*fill[:3], opacity) if opacity and (*fill, 1)[3] else None
        if self._listing and (pen or fill):
            path = Path(path.vertices, path.codes)
            path.simplify_threshold *= PER_POINT
            simplify = bool(page) and path.should_simplify
            path = path.cleaned(
                transform + self._scaled, True, page, simplify=simplify, curves=True
            )
            clip = tuple(round(each * self.scale) for each in box.bounds) if box else None
            if found := list(_segments(path)):
                self.tracing.marks.append(DrawnShape(found, pen, fill, clip, places))


def _segments(path: Path) -> Iterator[Segment]:
    """A quadratic curve becomes cubic. A line that starts where the last ends is joined to it."""
    points = zip(np.asarray(path.codes).tolist(), _whole(path.vertices), strict=True)
    move, line, close = map(int, (Path.MOVETO, Path.LINETO, Path.CLOSEPOLY))
    last: list[int] = []
    for code, point in points:
        if code == line or (code == move and point != last):
            yield "l" if code == line else "m", point
        elif code == close:
            yield "h", (point := [])
        elif code == Path.CURVE4:
            yield "c", [*point, *next(points)[1], *(point := next(points)[1])]
        elif code == Path.CURVE3:
            middle, point = 2 * point, next(points)[1]
            inner = (round((a + 2 * b) / 3) for a, b in zip(last + point, middle, strict=True))
            yield "c", [*inner, *point]
        last = point


def _whole(values: Any) -> Any:
    return np.rint(values).clip(-1e9, 1e9).astype(int).tolist()
