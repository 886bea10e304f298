"""Static figures: where a point lands, long names, and the reuse of one figure."""

import io
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from spanrisk.models.geometry import ComponentLocation, Element, Geometry
from spanrisk.report.figures import chart as chart_module
from spanrisk.report.figures import drawing
from spanrisk.report.figures.axis import AxisRange
from spanrisk.report.figures.chart import Chart, rendered
from spanrisk.report.figures.drawing import PNG_DPI, finish, house_style
from spanrisk.report.figures.label import Label
from spanrisk.report.outline import outline


@pytest.fixture(autouse=True)
def full_size_pngs(monkeypatch):
    monkeypatch.setattr(drawing, "PNG_DPI", PNG_DPI)


def dot():
    chart = Chart("A title")
    chart.add_axes(AxisRange("x", 0.01, 100, log=True), AxisRange("y", -1, 3))
    chart.plot([10, 0, np.nan], [2, 1, 1], {"color": "#ff0000", "ls": "", "marker": "o"})
    return chart


def crowded(names):
    chart = Chart("Another title")
    chart.add_drawing([0, 0], [5, 1], left=10).text(1, 1, "left over")
    chart.add_axes(AxisRange("t", -5, 5), AxisRange("", 1, 9, log=True)).fill_between([0, 1], 2, 3)
    chart.plot([0, 1], [1, 2], {})
    for name in names:
        chart.add_to_legend(name, {})
    return chart


def test_a_point_lies_at_its_own_ticks():
    picture = rendered("dot", "", dot)
    texts = {each.text: each for each in ElementTree.fromstring(picture.svg).iterfind(".//{*}text")}
    x, y = float(texts["10"].get("x")), float(texts["2"].get("y")) - 2.8  # from the baseline
    image = Image.open(io.BytesIO(picture.png))
    rows, columns = np.nonzero(
        (abs(np.asarray(image.convert("RGB"), int) - (255, 0, 0)) < 4).all(axis=2)
    )
    assert image.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
    assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    assert np.array([columns.mean(), rows.mean()]) * 72 / 300 == pytest.approx([x, y], abs=0.5)


@pytest.mark.parametrize("rotation", [0, 90])
@pytest.mark.parametrize("ha", ["left", "center", "right"])
def test_a_label_lies_where_matplotlibs_own_text_does(rotation, ha):
    def ink(kind):
        figure = Figure((2, 2))
        figure.add_artist(
            kind(0.5, 0.5, "Çağ, 10⁻³", rotation=rotation, ha=ha, rotation_mode="anchor")
        )
        pixels = np.asarray(Image.open(io.BytesIO(finish(figure, "", "").png)).convert("L"))
        dark = np.argwhere(pixels < 128)
        return [*dark.min(axis=0), *dark.mean(axis=0), *dark.max(axis=0)]

    with house_style():
        assert ink(Label) == pytest.approx(ink(Text), abs=2)


def test_small_numbers_on_a_logarithmic_axis_are_powers_of_ten():
    ticks = AxisRange("", 1e-6, 1e-2, log=True).ticks()
    assert ticks[2] == (pytest.approx(0.5), "10⁻⁴")


def test_long_names_in_a_legend_are_whole_and_inside_the_figure():
    names = [f"{'A long name ' * 8}{n}{'W' * 90}" for n in range(2)]
    with house_style():
        figure = crowded(names).close()
        texts = figure.findobj(Label)
        assert all(figure.bbox.contains(*text.get_window_extent().max) for text in texts)
    written = "".join(text.get_text() for text in texts)
    assert written.replace(" ", "").endswith("".join(names).replace(" ", ""))


def test_a_used_figure_gives_the_bytes_of_a_new_one(monkeypatch):
    rendered("crowded", "", crowded, ["A name"])
    used = rendered("dot", "", dot)
    monkeypatch.setattr(chart_module, "_shared_figure", Figure)
    assert used == rendered("dot", "", dot)


def test_panels_lie_side_by_side_with_their_ticks_and_stack_on_a_phone():
    def boxes(inches):
        chart = Chart("Panels", inches)
        for top in chart.panels(["a", "b"], [10, 7000], 2):
            chart.add_curves(("x", "y"), [([0, 1], [0, top], {}, "")])
        figure = chart.close()
        (tick,) = (each for each in figure.findobj(Label) if each.get_text() == "6000")
        first, second = (axes.bbox for axes in figure.axes[:2])
        x, y = tick.get_transform().transform(tick.get_position()) * 72 / figure.dpi
        expected = figure.axes[1].transData.transform((0, 6000)) * 72 / figure.dpi
        assert (x + 7, y + 2.8) == pytest.approx(tuple(expected))
        return second.x0 > first.x1, second.y1 < first.y0

    with house_style():
        assert [boxes(7.2), boxes(3.5)] == [(True, False), (False, True)]


def test_a_drift_colours_its_column_and_a_spring_its_spot():
    nodes = {1: [0, 0], 2: [0, 5], 3: [0, 5], 4: [10, 5]}
    elements = [Element(tag, "", [tag, tag + 1], False) for tag in (1, 2, 3)]
    reaches = {
        "drift": ComponentLocation([1, 2], []),
        "bearing": ComponentLocation([], [2]),
        "sway": ComponentLocation([4], []),
    }
    drawn = outline(Geometry(nodes, 1, elements, {}, [], reaches), {"drift": 0, "bearing": 1})
    assert drawn["lines"][:2] == [[(), "M0 0 1000 0"], [(0,), "M0 500 0 0"]]
    assert drawn["spots"] == [[[0], 0, 500], [[0, 1], 0, 0]]


def test_a_wireframe_draws_each_visible_link_once():
    random = np.random.default_rng(0)
    points = random.integers(4, size=(30, 2)).astype(float)  # many hide each other
    links = random.integers(30, size=(80, 2))
    line = drawing.wireframe(points, links).T
    pairs = np.stack([line[:-1], line[1:]], axis=1)
    drawn = [frozenset(map(tuple, each)) for each in pairs if np.isfinite(each).all()]
    wanted = {frozenset(map(tuple, each)) for each in points[links]}
    assert len(drawn) == len(set(drawn))
    assert set(drawn) == {each for each in wanted if len(each) == 2}
