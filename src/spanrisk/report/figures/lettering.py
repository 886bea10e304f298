"""The width, the pixels and the glyphs of a line of text, which are each found only once.

A study's charts repeat the same few tick labels and titles. Laying these out again in each chart,
for each format, would take a third of the report's time.
"""

import io
import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, cycle
from struct import pack
from typing import Any, NamedTuple

import numpy as np
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib.sfnt import SFNTWriter
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

BEFORE_ANCHOR = {"left": 0.0, "center": 0.5, "right": 1.0}
EM = 1000
ASCENT, DESCENT, FONT_BOX = 929, -236, (-1070, -463, 1976, 1233)  # of DejaVu Sans
_MOST_POINTS, _MOST_CONTOURS = 4096, 256  # of a glyph
_SHADE = 255 / 7  # finer steps at the edges of letters do not show, and enlarge a PNG
_LIGATURES = ("ff", "fi", "fl", "ffi", "ffl")


class Glyph(NamedTuple):
    letters: str
    """What a reader who copies it gets."""
    advance: int
    left: int
    outline: bytes
    """As a TrueType font stores it."""


@lru_cache(1024)
def text_width(text: str, size: float, weight: str = "normal") -> float:
    """Return the width in points."""
    font = FontProperties(size=size, weight=weight)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]


@lru_cache(512)
def bitmap(text: str, size: float, weight: str, dpi: float) -> np.ndarray:
    """Return RGBA rows from the bottom up. The text starts a third of their height in and up."""
    margin, width = math.ceil(0.6 * size * dpi / 72), text_width(text, size, weight) * dpi / 72
    renderer = RendererAgg(round(width) + 2 * margin, 3 * margin, dpi)
    font = FontProperties(size=size, weight=weight)
    renderer.draw_text(renderer.new_gc(), margin, 2 * margin, text, font, 0)
    pixels = np.array(renderer.buffer_rgba())[::-1]
    pixels[..., 3] = np.rint(pixels[..., 3] / _SHADE) * _SHADE
    return pixels


@lru_cache(1024)
def glyphs(text: str, weight: str) -> list[tuple[Glyph, int, int]]:
    """Return each glyph with its x and y. Lengths are in thousandths of the font's size."""
    known: dict[Any, list[Glyph]] = {}  # letters that the font lacks share one outline
    for letters in (*text, *(each for each in _LIGATURES if each in text)):
        for name, glyph in _own_glyphs(letters, weight).items():
            known.setdefault(name, []).append(glyph)
    placed, outlines = _laid_out(text, weight, known)
    known |= {name: [_glyph("\ufffd", EM // 2, *each)] for name, each in outlines.items()}
    turns = {name: cycle(each) for name, each in known.items()}
    return [(next(turns[name]), round(x), round(y)) for name, x, y, _ in placed]


@lru_cache(1024)
def _own_glyphs(letters: str, weight: str) -> dict[Any, Glyph]:
    advance = round(text_width(f"|{letters}|", EM, weight) - text_width("||", EM, weight))
    outlines = _laid_out(letters, weight, {})[1]
    return {name: _glyph(letters, advance, *each) for name, each in outlines.items()}


def _laid_out(text: str, weight: str, known: dict[Any, Any]) -> tuple[Any, Any]:
    """Return the glyphs' names and places, and the outlines of those that are not `known`."""
    font = get_font(findfont(FontProperties(weight=weight)))
    font.set_size(EM, 72)
    return text_to_path.get_glyphs_with_font(font, text, known, return_new_glyphs_only=True)[:2]


def _glyph(letters: str, advance: int, vertices: np.ndarray, codes: np.ndarray) -> Glyph:
    pen, points = TTGlyphPen(None), zip(codes, map(tuple, vertices.tolist()), strict=True)
    for code, point in points:
        if code == Path.CURVE3:
            pen.qCurveTo(point, next(points)[1])
        elif code == Path.CLOSEPOLY:
            pen.closePath()
        else:
            (pen.moveTo if code == Path.MOVETO else pen.lineTo)(point)
    outline = (drawn := pen.glyph(dropImpliedOnCurves=True)).compile(None)
    return Glyph(letters, advance, drawn.xMin if outline else 0, outline)


def truetype_font(held: Sequence[Glyph]) -> bytes:
    """Return a font with only the tables that a PDF needs. Its glyphs are numbered from 1."""
    held, one = (Glyph("", 0, 0, b""), *held), 0x10000
    outlines = [each.outline + bytes(-len(each.outline) % 4) for each in held]
    tables = {
        "glyf": b"".join(outlines),
        "head": pack(">4I2H16x4h5h", one, one, 0, 0x5F0F3CF5, 3, EM, *FONT_BOX, 0, 8, 2, 1, 0),
        "hhea": pack(">I4h6xh14xH", one, ASCENT, DESCENT, 0, 2 * EM, 1, len(held)),
        "hmtx": b"".join(pack(">Hh", each.advance, each.left) for each in held),
        "loca": pack(f">{len(held) + 1}I", *accumulate(map(len, outlines), initial=0)),
        "maxp": pack(">I3H4xH16x", one, len(held), _MOST_POINTS, _MOST_CONTOURS, 1),
    }
    writer = SFNTWriter(file := io.BytesIO(), len(tables), "\0\1\0\0")
    for tag, table in tables.items():
        writer[tag] = table
    writer.close()
    return file.getvalue()
