"""SVG and PDF files, against those that Matplotlib's own backends write of the same figure."""

import base64
import io
import shutil
import subprocess

import numpy as np
import pytest
from fontTools.pens.areaPen import AreaPen
from fontTools.ttLib import TTFont
from matplotlib.collections import LineCollection
from matplotlib.font_manager import findfont
from PIL import Image, ImageFilter

from spanrisk.report.figures import drawing, lettering
from spanrisk.report.figures.axis import AxisRange
from spanrisk.report.figures.chart import Chart, own_figure, rendered
from spanrisk.report.figures.printing import HOUSE_SETTINGS

needs_poppler = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs poppler")
NAMES = ["Çağlayan traffic <&>", "橋梁", "".join(map(chr, [*range(48, 123), *range(1072, 1104)]))]


@pytest.fixture(autouse=True)
def sharp_bitmaps(monkeypatch):
    monkeypatch.setattr(drawing, "PNG_DPI", 300)


def every_mark():
    chart = Chart(NAMES[0])
    axes = chart.add_axes(AxisRange(NAMES[1], 0, 10), AxisRange("Upwards", 0.1, 10, log=True))
    chart.plot([-5, 4, np.nan, 5, 30], [1, 2, 1, 0.3, 9], drawing.series(2, lw=3, ms=9), NAMES[2])
    chart.plot([1, 3], [0.2, 0.3], {"lw": 8, "alpha": 0.5, "marker": "o", "mfc": "none", "ms": 16})
    chart.plot([6, 9], [0.15, 0.4], {"ls": "", "marker": "^", "ms": 12, "rasterized": True})
    axes.fill_between([0, 4], 3, 30, color=drawing.ORANGE, alpha=0.6)
    axes.add_collection(LineCollection([[(5, 9), (9, 7)], [(5, 6), (9, 5)]], colors=["r", "b"]))
    axes.text(
        7, 2, "Note", ha="right", rotation=30, c=drawing.BLUE, bbox={"boxstyle": "round", "fc": "w"}
    )
    return chart


def matplotlibs(kind):
    figure, file = own_figure(every_mark, HOUSE_SETTINGS), io.BytesIO()
    with drawing.house_style():
        figure.savefig(file, format=kind, dpi=300)
    return file.getvalue()


def largest_difference(*pngs):
    """Of 255, once blurred over about a point. A line that is missing gives over 100."""
    blurred = (Image.open(io.BytesIO(each)).convert("RGB") for each in pngs)
    own, other = (np.asarray(each.filter(ImageFilter.BoxBlur(3)), int) for each in blurred)
    return abs(own - other).max()


def poppler(*command, pdf):
    done = subprocess.run(command, input=pdf, capture_output=True, check=True)
    assert not done.stderr
    return done.stdout


@needs_poppler
def test_a_pdf_looks_like_matplotlibs():
    files = rendered("", "", every_mark).pdf, matplotlibs("pdf")
    pngs = (poppler("pdftoppm", "-r", "288", "-png", pdf=each) for each in files)
    assert largest_difference(*pngs) < 70


@needs_poppler
def test_the_text_of_a_pdf_can_be_copied():
    text = poppler("pdftotext", "-", "-", pdf=rendered("", "", every_mark).pdf).decode()
    assert NAMES[0] in text and NAMES[1] in text and NAMES[2] in "".join(text.split())


def test_an_embedded_font_holds_dejavus_glyphs():
    held = [glyph for glyph, _, _ in lettering.glyphs("é8", "normal")]
    font = TTFont(io.BytesIO(lettering.truetype_font(held)), checkChecksums=2)
    source = TTFont(findfont("DejaVu Sans"))
    assert font["maxp"].numGlyphs == font["hhea"].numberOfHMetrics == 3
    for own, name in zip(font.getGlyphOrder()[1:], ("eacute", "eight"), strict=True):
        measured = []
        for each, glyph in ((font, own), (source, name)):
            each.getGlyphSet()[glyph].draw(pen := AreaPen(each.getGlyphSet()))
            em = each["head"].unitsPerEm
            measured.append([pen.value / em**2, *np.divide(each["hmtx"][glyph], em)])
        assert measured[0] == pytest.approx(measured[1], abs=0.002)


@pytest.mark.slow
def test_an_svg_looks_like_matplotlibs(browser, monkeypatch):
    monkeypatch.setitem(drawing._STYLE, "svg.fonttype", "none")
    pngs = []
    with browser.new_page() as page:
        for svg in (rendered("", "", every_mark).svg, matplotlibs("svg")):
            address = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
            page.set_content(f'<img width="1008" src="{address}">')
            pngs.append(page.locator("img").screenshot())
    assert largest_difference(*pngs) < 70
