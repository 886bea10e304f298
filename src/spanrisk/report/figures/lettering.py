"""The width, the pixels and the glyphs of a line of text, which are each found only once.

A study's charts repeat the same few tick labels and titles. Laying these out again in each chart,
for each format, would take a third of the report's time.
"""

import math
from functools import lru_cache
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

BEFORE_ANCHOR = {"left": 0.0, "center": 0.5, "right": 1.0}
EM = 1000
_LIGATURES = ("ff", "fi", "fl", "ffi", "ffl")


class Glyph(NamedTuple):
    letters: str
    """What a reader who copies it gets."""
    advance: int
    vertices: bytes
    codes: bytes
    """With `vertices`, the arrays of its outline as a Matplotlib path."""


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
    return np.array(renderer.buffer_rgba())[::-1]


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
    return Glyph(letters, advance, vertices.tobytes(), codes.tobytes())
