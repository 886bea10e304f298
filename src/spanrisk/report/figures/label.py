"""One line of black text, which is drawn without being laid out again."""

from typing import Any

import numpy as np
from matplotlib.text import Text

from spanrisk.report.figures.lettering import BEFORE_ANCHOR, bitmap
from spanrisk.report.figures.tracing import DrawnText, Tracer


class Label(Text):
    """Text that is anchored on its baseline, and reads to the right or upwards."""

    def draw(self, renderer: Any) -> None:
        if not isinstance(renderer, Tracer):
            return super().draw(renderer)
        text, font = self.get_text(), self.get_fontproperties()
        size, weight, angle = font.get_size(), str(font.get_weight()), self.get_rotation()
        x, y = self.get_transform().transform(self.get_position()).tolist()
        across, up = round(x * renderer.scale), round(y * renderer.scale)
        align = self.get_horizontalalignment()
        renderer.tracing.marks.append(DrawnText(text, across, up, angle, size, weight, align))
        for each in renderer.pixels:
            pixels = bitmap(text, size, weight, renderer.dpi)
            margin = len(pixels) // 3
            before = margin + BEFORE_ANCHOR[align] * (pixels.shape[1] - 2 * margin)
            if angle:
                each.draw_image(each.new_gc(), x - 2 * margin, y - before, np.rot90(pixels, -1))
            else:
                each.draw_image(each.new_gc(), x - before, y - margin, pixels)
