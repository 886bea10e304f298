"""One line of black text that is measured and rasterised only once.

A study's charts repeat the same few tick labels and titles. Laying these out again in each chart,
for each format, would take a third of the report's time.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

_BEFORE_ANCHOR = {"left": 0.0, "center": 0.5, "right": 1.0}


class Label(Text):
    """Text that is anchored on its baseline, and reads to the right or upwards."""

    def draw(self, renderer: Any) -> None:
        text, font, gc = self.get_text(), self.get_fontproperties(), renderer.new_gc()
        size, weight, angle = font.get_size(), font.get_weight(), self.get_rotation()
        x, y = self.get_transform().transform(self.get_position())
        if isinstance(renderer, RendererAgg):
            pixels = _bitmap(text, size, weight, renderer.dpi)
            margin = len(pixels) // 3
            width = pixels.shape[1] - 2 * margin
            before = margin + _BEFORE_ANCHOR[self.get_horizontalalignment()] * width
            if angle:
                renderer.draw_image(gc, x - 2 * margin, y - before, np.rot90(pixels, -1))
            else:
                renderer.draw_image(gc, x - before, y - margin, pixels)
        elif renderer.flipy():  # an SVG keeps the anchor, and the browser aligns the text
            _, height = renderer.get_canvas_width_height()
            renderer.draw_text(gc, x, height - y, text, font, angle, mtext=self)
        else:
            before = _BEFORE_ANCHOR[self.get_horizontalalignment()] * text_width(text, size, weight)
            x, y = (x, y - before) if angle else (x - before, y)
            renderer.draw_text(gc, x, y, text, font, angle)


@lru_cache(1024)
def text_width(text: str, size: float, weight: str = "normal") -> float:
    """Return the width in points."""
    font = FontProperties(size=size, weight=weight)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]


@lru_cache(512)
def _bitmap(text: str, size: float, weight: str, dpi: float) -> np.ndarray:
    """Return RGBA rows from the bottom up. The text starts a third of their height in and up."""
    margin, width = math.ceil(0.6 * size * dpi / 72), text_width(text, size, weight) * dpi / 72
    renderer = RendererAgg(round(width) + 2 * margin, 3 * margin, dpi)
    font = FontProperties(size=size, weight=weight)
    renderer.draw_text(renderer.new_gc(), margin, 2 * margin, text, font, 0)
    return np.array(renderer.buffer_rgba())[::-1]
