"""The style of every static figure, and its rendering as SVG, PNG and PDF.

Figures have a journal's column or page width. Series differ in dashes and markers as well as in
colour, so that they can be told apart in greyscale.
"""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import Collection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from numpy.typing import ArrayLike
from PIL import Image

from spanrisk.core.arrays import Floats, Indices
from spanrisk.report.figures.picture import Picture
from spanrisk.report.figures.printing import FIGURE_SETTINGS

PNG_DPI = 300
COLUMN_INCHES = 3.5
PAGE_INCHES = 7.2
SMALLEST_PT = 6.5
"""On a phone 390 px wide, this is 9 px in a figure one column wide."""
INK, GREY, SHADE = "#1a1a1a", "#9a9a9a", "#ececec"
# From the colour-blind safe palette of Okabe & Ito.
BLUE, GREEN, ORANGE, RED, PURPLE = "#0072b2", "#009e73", "#e69f00", "#d55e00", "#cc79a7"
BAND = {"color": SHADE, "lw": 6, "solid_capstyle": "butt"}
"""The sample of a shaded range in a legend."""
_COLOURS = (BLUE, GREEN, RED, INK, PURPLE, ORANGE)
_DASHES = ((), (4, 1.5), (5, 1.3, 1, 1.3), (1, 1.2), (8, 2), (4, 1, 1, 1, 1, 1), (2, 2.5))
_MARKERS = "os^Dv<>"
_COLOURED: dict[Any, tuple[str, ...]] = {
    Line2D: ("color", "markerfacecolor", "markeredgecolor"),
    Patch: ("facecolor", "edgecolor"),
    Collection: ("facecolor", "edgecolor"),
    Text: ("color",),
}
_MOST_VECTOR_POINTS = 3000
_RESOLUTION = 2000  # points of a drawing that are closer than its size over this are one
_WHITE, _PNG_COLOURS = 0xFFFFFFFF, 32
_FONTS = ["DejaVu Sans", "Verdana", "Arial"]
_FAMILY = ", ".join([*map(repr, _FONTS), "sans-serif"]).encode()
_PLACED = re.compile(rb"<(?:text|use) [^<>]*>")
_ALIKE_MARKERS = re.compile(rb'<use [^<>]*?( style="[^"<>]*")/>\n(?:<use [^<>]*?\1/>\n)+')
_UNTURNED = re.compile(rb' transform="rotate\(-?0 [^"]*"')
_PLAIN_GROUP = re.compile(rb'<g id="[^"]*">\n(<(?:text [^<]*</text|path [^<>]*/)>\n)</g>\n')
_PATH = re.compile(rb' d="[^"<>]*"(?=[^<>]*/>)')
_EXCESS = re.compile(rb"(?<=\.\d\d)\d+")
_RESTART = re.compile(rb"(L( [-\d.]+ [-\d.]+))M\2(?=L)")
_INDENT, _AFTER_COMMAND = re.compile(rb"\n +<"), re.compile(rb"(?<=[MLCQ]) ")
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "font.sans-serif": _FONTS,
    "text.parse_math": False,
    "text.hinting": "no_hinting",  # which is slow, and of no use at 300 dpi
    "svg.fonttype": "none",
    "svg.hashsalt": "spanrisk",
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "lines.markeredgewidth": 0.8,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Decorate each function that draws. The user's own Matplotlib settings are set aside."""
    if matplotlib.rcParams["svg.hashsalt"] == _STYLE["svg.hashsalt"]:  # already in force
        yield
        return
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The SVG keeps text as text, so the browser supplies what Matplotlib's font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def series(index: int, **changes: Any) -> dict[str, Any]:
    """Return the colour, dashes and marker of the series `index`, as options of a line."""
    colour, dashes, marker = (each[index % len(each)] for each in (_COLOURS, _DASHES, _MARKERS))
    return {
        "color": colour,
        "linestyle": (0, dashes) if dashes else "-",
        "marker": marker,
    } | changes


def joined(lines: Iterable[ArrayLike]) -> Floats:
    """Join lines of (x, y) points with NaN, since one artist draws faster. Rows are x and y."""
    gap = np.full((1, 2), np.nan)
    parts = [part for each in lines for part in (np.asarray(each, dtype=float), gap)]
    return np.concatenate(parts or [gap]).T


def wireframe(points: Floats, links: ArrayLike) -> Floats:
    """Return the `links`, which are pairs of rows of `points`, as one broken line of x and y.

    Links that hide each other in this view are drawn once, and those that meet are chained.
    """
    size = float(np.ptp(points, axis=0).max()) or 1.0
    spots = np.round(points / size * _RESOLUTION) @ [1, 1j]
    _, first, same = np.unique(spots, return_index=True, return_inverse=True)
    onward: dict[int, list[int]] = {}
    for start, end in np.unique(np.sort(first[same][np.asarray(links, int)]), axis=0).tolist():
        if start != end:
            onward.setdefault(start, []).append(end)
    path = []
    for start, ends in onward.items():
        while ends:
            path.append(start)
            while onward.get(path[-1]):
                path.append(onward[path[-1]].pop())
            path.append(-1)
    return np.vstack([points, [np.nan, np.nan]])[path].T


def random_subset(count: int, most: int) -> Indices:
    """Return at most `most` of `count` indices, in order. They are the same on every run."""
    return np.sort(np.random.default_rng(0).choice(count, min(count, most), replace=False))


def rasterized(points: int) -> dict[str, Any]:
    """Options for many points, which go into an SVG as a bitmap so that the page stays small."""
    return {"rasterized": points > _MOST_VECTOR_POINTS}


def finish(figure: Figure, name: str, caption: str) -> Picture:
    """Render a figure. Call it inside `house_style`, which fixes the SVG's identifiers."""
    canvas = FigureCanvasAgg(figure)
    figure.dpi = PNG_DPI
    canvas.draw()
    png = _as_png(np.asarray(canvas.buffer_rgba()))
    return Picture(name, caption, as_svg(figure), png, pdf=_as_pdf(figure))


def _as_png(rgba: np.ndarray) -> bytes:
    """A chart is mostly white, and has few colours. So only its ink is matched to a palette."""
    pixels, png = rgba.view(np.uint32).ravel(), io.BytesIO()
    inked, numbers = np.flatnonzero(pixels != _WHITE), np.zeros(len(pixels), np.uint8)
    ink = Image.fromarray(pixels[inked].view(np.uint8).reshape(1, -1, 4)).quantize(_PNG_COLOURS - 1)
    numbers[inked] = np.asarray(ink)[0] + 1
    image = Image.fromarray(numbers.reshape(rgba.shape[:2]))
    image.putpalette([255, 255, 255, *(ink.getpalette() or [])])
    image.save(png, "png", dpi=(PNG_DPI, PNG_DPI), compress_level=6)
    return png.getvalue()


def _as_pdf(figure: Figure) -> bytes:
    pdf = io.BytesIO()
    matplotlib.rcParams["pdf.fonttype"] = 42 if FIGURE_SETTINGS.get().truetype else 3
    with PdfPages(pdf, metadata={"CreationDate": None}) as pages:
        pages.savefig(figure, dpi=PNG_DPI)
    return pdf.getvalue()


def make_grey(figure: Figure) -> None:
    """Replace each colour by its luma, Y = 0.299 R + 0.587 G + 0.114 B (ITU-R BT.601)."""
    for kinds, properties in _COLOURED.items():
        for artist, name in product(figure.findobj(kinds), properties):
            colours = to_rgba_array(getattr(artist, f"get_{name}")())
            colours[:, :3] = colours[:, :3] @ [[0.299], [0.587], [0.114]]
            if colours[:, 3].any():
                artist.set(**{name: colours if len(colours) > 1 else tuple(colours[0])})


def as_svg(figure: Figure) -> bytes:
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", dpi=PNG_DPI, metadata=_NO_METADATA)
    short = _PLACED.sub(_plain, _PATH.sub(_shortened, _INDENT.sub(b"\n<", svg.getvalue())))
    short = _ALIKE_MARKERS.sub(_styled_once, short)
    return _PLAIN_GROUP.sub(rb"\1", short).replace(b"<svg ", b'<svg font-family="%s" ' % _FAMILY, 1)


def _styled_once(markers: re.Match[bytes]) -> bytes:
    return b"<g%s>\n%s</g>\n" % (markers[1], markers[0].replace(markers[1], b""))


def _plain(tag: re.Match[bytes]) -> bytes:
    """Shorten the tag of a text or a marker. The whole picture names the fonts."""
    return _UNTURNED.sub(b"", _EXCESS.sub(b"", tag[0])).replace(b"; font-family: " + _FAMILY, b"")


def _shortened(path: re.Match[bytes]) -> bytes:
    """Matplotlib writes a millionth of a point. A hundredth halves the size of a path.

    A line that starts where the last one ends is joined to it.
    """
    short = _EXCESS.sub(b"", path[0]).replace(b" \n", b"")
    return _AFTER_COMMAND.sub(b"", _RESTART.sub(rb"\1", short))
