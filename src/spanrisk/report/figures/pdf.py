"""A traced figure as a PDF of one page, with the glyphs that it uses as TrueType fonts."""

import math
import zlib
from collections.abc import Iterable, Iterator
from hashlib import sha256
from itertools import accumulate, batched
from string import ascii_uppercase

from spanrisk.report.figures import lettering
from spanrisk.report.figures.lettering import BEFORE_ANCHOR, EM, Glyph, glyphs, text_width
from spanrisk.report.figures.tracing import (
    PER_POINT,
    Colour,
    DrawnBitmap,
    DrawnShape,
    DrawnText,
    Tracing,
)

_CAPS, _JOINS = ("butt", "round", "projecting"), ("miter", "round", "bevel")
_OPERATORS = {"m": "%d %d m", "l": "%d %d l", "c": "%d %d %d %d %d %d c", "h": "h"}
_TO_UNICODE = (
    "/CIDInit/ProcSet findresource begin 12 dict begin begincmap/CMapName/Adobe-Identity-UCS def"
    "/CMapType 2 def 1 begincodespacerange<0000><ffff>endcodespacerange %s"
    " endcmap CMapName currentdict/CMap defineresource pop end end"
)


def as_pdf(tracing: Tracing) -> bytes:
    return _PdfPage().whole(tracing)


class _PdfPage:
    def __init__(self) -> None:
        self._objects = [b"<</Type/Catalog/Pages 2 0 R>>", b""]
        self._glyphs: dict[str, dict[Glyph, int]] = {}
        """The numbers of the glyphs, by the font's weight."""
        self._resources: dict[str, dict[str, str]] = {"ExtGState": {}, "XObject": {}, "Font": {}}

    def whole(self, tracing: Tracing) -> bytes:
        drawn = "\n".join(f"q {' '.join(self._operators(mark))} Q" for mark in tracing.marks)
        content = self._add(_stream(f"{1 / PER_POINT} 0 0 {1 / PER_POINT} 0 0 cm\n{drawn}"))
        for weight, held in self._glyphs.items():
            self._resources["Font"][weight] = self._font(weight, tuple(held))
        resources = "".join(f"/{kind}{_named(each)}" for kind, each in self._resources.items())
        box = f"[0 0 {tracing.width / PER_POINT} {tracing.height / PER_POINT}]"
        page = f"/Parent 2 0 R/MediaBox{box}/Resources<<{resources}>>/Contents {content}"
        kids = self._add(f"<</Type/Page{page}>>".encode())
        self._objects[1] = f"<</Type/Pages/Count 1/Kids[{kids}]>>".encode()
        parts = [b"%PDF-1.4\n%\xac\xdc\xab\xba\n"]
        parts += [b"%d 0 obj\n%s\nendobj\n" % each for each in enumerate(self._objects, 1)]
        *starts, end = accumulate(map(len, parts))
        index = "".join(f"{start:010d} 00000 n \n" for start in starts)
        trailer = f"trailer\n<</Size {len(parts)}/Root 1 0 R>>\nstartxref\n{end}\n%%EOF\n"
        ending = f"xref\n0 {len(parts)}\n0000000000 65535 f \n{index}{trailer}"
        return b"".join(parts) + ending.encode()

    def _add(self, content: bytes) -> str:
        self._objects.append(content)
        return f"{len(self._objects)} 0 R"

    def _operators(self, mark: DrawnShape | DrawnText | DrawnBitmap) -> Iterator[str]:
        if isinstance(mark, DrawnText):
            yield from self._text(mark)
        elif isinstance(mark, DrawnShape):
            yield from self._shape(mark)
        else:
            (left, bottom, width, height), image = mark.box, mark.image
            keys = f"/Subtype/Image/Width {image.width}/Height {image.height}/BitsPerComponent 8"
            alpha = _stream(image.getchannel("A").tobytes(), f"{keys}/ColorSpace/DeviceGray")
            keys += f"/ColorSpace/DeviceRGB/SMask {self._add(alpha)}"
            name, pixels = f"I{len(self._objects)}", image.convert("RGB").tobytes()
            self._resources["XObject"][name] = self._add(_stream(pixels, keys))
            yield f"{width} 0 0 {height} {left} {bottom} cm/{name} Do"

    def _shape(self, mark: DrawnShape) -> Iterator[str]:
        if mark.clip:
            yield f"{_numbers(mark.clip)} re W n"
        if mark.fill:
            yield self._colour(mark.fill, "rg", "ca")
        if pen := mark.pen:
            yield f"{self._colour(pen.colour, 'RG', 'CA')} {pen.width} w {_CAPS.index(pen.cap)} J"
            yield f"{_JOINS.index(pen.join)} j[{_numbers(pen.dashes)}]{pen.offset} d"
        path = " ".join([_OPERATORS[operator] % (*at,) for operator, at in mark.segments])
        path += " S" if not mark.fill else " B" if pen else " f"
        if mark.places is None:
            yield path
        for x, y in mark.places or ():  # compression stores the outline only once
            yield f"q 1 0 0 1 {x} {y} cm {path} Q"

    def _colour(self, colour: Colour, operator: str, opacity: str) -> str:
        chosen = f"{colour[0]:.3f} {colour[1]:.3f} {colour[2]:.3f} {operator}"
        if colour[3] == 1:
            return chosen
        self._resources["ExtGState"][f"{opacity}{colour[3]:.3f}"] = f"<</{opacity} {colour[3]:f}>>"
        return f"{chosen}/{opacity}{colour[3]:.3f} gs"

    def _text(self, mark: DrawnText) -> Iterator[str]:
        scale, angle = mark.size_pt * PER_POINT / EM, math.radians(mark.angle_deg)
        cos, sin = scale * math.cos(angle), scale * math.sin(angle)
        before = BEFORE_ANCHOR[mark.align] * text_width(mark.text, mark.size_pt, mark.weight)
        yield f"{self._colour(mark.colour, 'rg', 'ca')} BT"
        yield f"{cos:.4f} {sin:.4f} {-sin:.4f} {cos:.4f} {mark.x} {mark.y} Tm"
        numbers = self._glyphs.setdefault(mark.weight, {})
        shown, pen, rise = "", round(before / mark.size_pt * EM), 0
        for glyph, x, y in glyphs(mark.text, mark.weight):
            shown += f"]TJ {y} Ts[" if y != rise else ""
            shown += f"{pen - x or ''}<{numbers.setdefault(glyph, len(numbers) + 1):04x}>"
            pen, rise = x + glyph.advance, y
        yield f"/{mark.weight} {EM} Tf[{shown.replace('><', '')}]TJ ET"

    def _font(self, weight: str, held: tuple[Glyph, ...]) -> str:
        file = lettering.truetype_font(held)
        subset = "".join(ascii_uppercase[each % 26] for each in sha256(file).digest()[:6])
        name = f"/{subset}+DejaVuSans{'-Bold' * (weight == 'bold')}"
        descriptor = self._add(
            f"<</Type/FontDescriptor/FontName{name}/Flags 4/ItalicAngle 0/StemV 0/CapHeight 729"
            f"/Ascent {lettering.ASCENT}/Descent {lettering.DESCENT}"
            f"/FontBBox[{_numbers(lettering.FONT_BOX)}]"
            f"/FontFile2 {self._add(_stream(file, f'/Length1 {len(file)}'))}>>".encode()
        )
        font = self._add(
            f"<</Type/Font/Subtype/CIDFontType2/BaseFont{name}/FontDescriptor {descriptor}"
            "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"
            f"/CIDToGIDMap/Identity/W[1[{_numbers(each.advance for each in held)}]]>>".encode()
        )
        letters = (each.letters.encode("utf-16be", "replace").hex() for each in held)
        blocks = batched((f"<{n:04x}><{each}>" for n, each in enumerate(letters, 1)), 100)
        mapped = " ".join(f"{len(each)} beginbfchar{''.join(each)}endbfchar" for each in blocks)
        return self._add(
            f"<</Type/Font/Subtype/Type0/BaseFont{name}/Encoding/Identity-H/DescendantFonts[{font}]"
            f"/ToUnicode {self._add(_stream(_TO_UNICODE % mapped))}>>".encode()
        )


def _stream(content: str | bytes, keys: str = "") -> bytes:
    packed = zlib.compress(content.encode() if isinstance(content, str) else content)
    head = f"<<{keys}/Filter/FlateDecode/Length {len(packed)}>>stream\n"
    return head.encode() + packed + b"\nendstream"


def _named(values: dict[str, str]) -> str:
    return f"<<{''.join(f'/{name} {value}' for name, value in values.items())}>>"


def _numbers(values: Iterable[int]) -> str:
    return " ".join(map(str, values))
