"""A traced figure as a short SVG 1.1 file, whose text stays text."""

import base64
import io
from collections.abc import Iterator
from html import escape
from itertools import batched

from matplotlib.colors import to_hex

from spanrisk.report.figures.tracing import (
    PER_POINT,
    Box,
    Colour,
    DrawnShape,
    DrawnText,
    Pen,
    Segment,
    Tracing,
)

FONTS = ["DejaVu Sans", "Verdana", "Arial"]
_ANCHORS = {"left": "", "center": ' text-anchor="middle"', "right": ' text-anchor="end"'}
_CAPS = {"butt": "", "round": ' stroke-linecap="round"', "projecting": ' stroke-linecap="square"'}


def as_svg(tracing: Tracing) -> bytes:
    width, height = tracing.width, tracing.height
    opening = (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:x="http://www.w3.org/1999/xlink"'
        f' width="{width / PER_POINT:g}pt" height="{height / PER_POINT:g}pt"'
        f' viewBox="0 0 {width} {height}" version="1.1"'
        f' font-family="{", ".join(FONTS)}, sans-serif" stroke-linejoin="round">'
    )
    return "\n".join([opening, *_elements(tracing), "</svg>\n"]).encode()


def _elements(tracing: Tracing) -> Iterator[str]:
    top, clips, markers = tracing.height, dict[Box, int](), dict[str, int]()
    for mark in tracing.marks:
        if isinstance(mark, DrawnText):
            yield _text(mark, top)
        elif isinstance(mark, DrawnShape):
            style = _paint("fill", mark.fill) + (_stroke(mark.pen) if mark.pen else "")
            if mark.clip and mark.clip not in clips:
                clips[mark.clip] = len(clips)
                yield f'<clipPath id="c{len(clips) - 1}"><rect {_box(mark.clip, top)}/></clipPath>'
            style += f' clip-path="url(#c{clips[mark.clip]})"' if mark.clip else ""
            if mark.places is None:
                yield f'<path d="{_path(mark.segments, top)}"{style}/>'
                continue
            if (outline := _path(mark.segments, 0)) not in markers:
                markers[outline] = len(markers)
                yield f'<defs><path id="m{markers[outline]}" d="{outline}"/></defs>'
            use = f'<use x:href="#m{markers[outline]}"'
            uses = (f'{use} x="{x}" y="{top - y}"/>' for x, y in mark.places)
            yield f"<g{style}>{''.join(uses)}</g>"
        else:
            mark.image.save(png := io.BytesIO(), "png")
            address = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
            yield f'<image {_box(mark.box, top)} x:href="{address}"/>'


def _text(mark: DrawnText, top: int) -> str:
    x, y, size = mark.x, top - mark.y, mark.size_pt * PER_POINT
    style = _ANCHORS[mark.align] + f' font-weight="{mark.weight}"' * (mark.weight != "normal")
    style += _paint("fill", mark.colour) if mark.colour != (0, 0, 0, 1) else ""
    style += f' transform="rotate({-mark.angle_deg:g} {x} {y})"' if mark.angle_deg else ""
    text = escape(mark.text, quote=False)
    return f'<text x="{x}" y="{y}" font-size="{size:g}"{style}>{text}</text>'


def _path(segments: list[Segment], top: int) -> str:
    """Each point is given by its step from the last, which takes fewer digits."""
    parts, start = [], (0, top)
    x, y = start
    for operator, at in segments:
        if operator == "h":  # the pen returns to the start of its line
            parts.append("z")
            x, y = start
            continue
        steps = (f"{across - x} {y - up}" for across, up in batched(at, 2))
        parts.append(operator + " ".join(steps))
        x, y = at[-2:]
        if operator == "m":
            start = x, y
    return "".join(parts).replace(" -", "-")


def _stroke(pen: Pen) -> str:
    style = f'{_paint("stroke", pen.colour)} stroke-width="{pen.width}"{_CAPS[pen.cap]}'
    style += f' stroke-linejoin="{pen.join}"' if pen.join != "round" else ""
    style += f' stroke-dasharray="{" ".join(map(str, pen.dashes))}"' if pen.dashes else ""
    return style + (f' stroke-dashoffset="{pen.offset}"' if pen.offset else "")


def _paint(part: str, colour: Colour | None) -> str:
    if colour is None:
        return f' {part}="none"'
    opacity = f' {part}-opacity="{colour[3]:g}"' if colour[3] < 1 else ""
    return f' {part}="{to_hex(colour)}"{opacity}'  # type: ignore[arg-type]


def _box(box: Box, top: int) -> str:
    left, bottom, width, height = box
    return f'x="{left}" y="{top - bottom - height}" width="{width}" height="{height}"'
