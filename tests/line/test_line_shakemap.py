"""`event --shakemap` against closed forms, and against `event --im`."""

import json

import numpy as np
import pandas as pd
import pytest
from line.small_line import CURVES, STRONG, WEAK, cells, run, write_line
from risk.hazard.shakemaps import grid_xml
from scipy.integrate import quad
from scipy.stats import norm
from typer.testing import CliRunner

import spanrisk
from spanrisk.cli.main import app

BRIDGES = f"""bridge,lat,lon,deck,{CURVES}
strong,41,30,,{cells(STRONG)}
far,50,30,,{cells(WEAK)}
=weak<i>,41,30,,{cells(WEAK)}
arch,41,30,masonry arch,,,,,
nowhere,,,,{cells(WEAK)}
mild,41,29,,{cells(WEAK)}
"""


def pga(lon, lat):
    return np.where(lon == 29, 10, 30)


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    folder = write_line(tmp_path_factory.mktemp("line"), BRIDGES)
    run(folder)
    return folder


def advice(folder, grid, fields, **options):
    grid.write_text(grid_xml(fields))
    return spanrisk.event(folder, shakemap=grid, **options)


def test_actions_order_and_probabilities_follow_the_curves(line, tmp_path):
    found = advice(line, tmp_path / "grid.xml", {"PGA": pga})
    assert [(each["bridge"], each["action"]) for each in found["bridges"]] == [
        ("=weak<i>", "close"),
        ("arch", "unknown"),
        ("nowhere", "unknown"),
        ("mild", "slow"),
        ("far", "unknown"),
        ("strong", "none"),
    ]
    each = norm.cdf(np.log([0.3 / WEAK, 0.1 / WEAK, 0.3 / STRONG]) / 0.5)
    assert [*found["bridges"][0]["probabilities"].values()] == pytest.approx(each[0])
    assert [*found["probabilities"].values()] == pytest.approx(1 - (1 - each).prod(axis=0))
    assert [found["bridges"][at]["im"] for at in (0, 1, 4)] == [0.3, 0.3, None]
    assert found["page"] is None and not (line / "events").exists()


def test_the_maps_uncertainty_widens_the_curves_and_tightens_the_action(line, tmp_path):
    found = advice(line, tmp_path / "grid.xml", {"PGA": pga, "STDPGA": 0.6})
    by_name = {each["bridge"]: each for each in found["bridges"]}

    def mean(of_factor):
        return quad(lambda z: norm.pdf(z) * of_factor(np.exp(0.6 * z)), -8, 8)[0]

    def extensive(factor):
        return norm.cdf(np.log(factor * np.array([0.3 / 0.45, 0.1 / 0.45, 0.3 / 1.8])) / 0.5)

    assert by_name["mild"]["probabilities"]["extensive"] == pytest.approx(
        mean(lambda factor: extensive(factor)[1])
    )
    shared = mean(lambda factor: 1 - (1 - extensive(factor)).prod())
    assert found["probabilities_low"]["extensive"] == pytest.approx(shared, rel=1e-3)
    assert found["probabilities"]["extensive"] > 1.05 * shared
    assert (by_name["mild"]["action"], by_name["strong"]["action"]) == ("inspect", "slow")


def test_the_command_writes_a_page_and_a_table_with_names_as_text(line, tmp_path):
    (grid := tmp_path / "grid.xml").write_text(grid_xml({"PGA": pga}))
    arguments = ["event", str(line), "--shakemap", str(grid), "--out", str(tmp_path / "out")]
    printed = CliRunner().invoke(app, arguments).output
    assert "is 21%, without the unknown bridges" in printed and "Close 1 bridge: =weak" in printed
    page = (tmp_path / "out/report.html").read_text()
    assert "=weak&lt;i&gt;" in page and "<i>" not in page and "<b>test" not in page
    assert pd.read_csv(tmp_path / "out/inspection.csv")["bridge"][0] == "'=weak<i>"
    again = json.loads(CliRunner().invoke(app, [*arguments, "--json"]).output)
    assert len(again["bridges"]) == 6


def test_a_lines_results_folder_is_known_as_a_line_by_every_event(line):
    for folder in (line, line / "results"):
        with pytest.raises(spanrisk.SpanriskError, match="is a line; give its earthquake"):
            spanrisk.event(folder, im=0.2)


def test_a_changed_table_and_wrong_options_are_told(tmp_path):
    run(folder := write_line(tmp_path / "line", BRIDGES))
    (folder / "config/bridges.csv").write_text(BRIDGES.replace("50,30", "41,30"))
    found = advice(folder, tmp_path / "grid.xml", {"PGA": 10})
    assert "before the last change to bridges.csv" in found["warnings"][0]
    with pytest.raises(spanrisk.SpanriskError, match="is a line; give its earthquake as"):
        spanrisk.event(folder, im=0.2)
    with pytest.raises(spanrisk.SpanriskError, match="takes no option but"):
        spanrisk.event(folder, im=0.2, shakemap=tmp_path / "grid.xml")


@pytest.mark.slow
def test_one_study_gets_what_its_intensity_gives(finished_study, tmp_path):
    study, grid = finished_study[0], tmp_path / "grid.xml"
    for percent in (5, 40, 120):
        (bridge,) = advice(study, grid, {"PGA": percent}, lat=41, lon=30)["bridges"]
        direct = spanrisk.event(study, im=percent / 100)
        system = [each for each in direct["probabilities"] if each["component"] == "system"]
        assert bridge["action"] == direct["action"]
        assert bridge["probabilities"] == pytest.approx(
            {each["state"]: each["probability"] for each in system}
        )
    assert advice(study, grid, {"PGA": 5}, lat=0, lon=30)["bridges"][0]["action"] == "unknown"
    with pytest.raises(spanrisk.SpanriskError, match="needs the bridge's position"):
        advice(study, grid, {"PGA": 5})


def test_curves_in_another_unit_and_horizontal_are_matched(tmp_path):
    table = tmp_path / "counts.csv"
    table.write_text("im,analyses,collapses\n2,20,1\n4,20,6\n6,20,13\n9,20,18\n")
    settings = {"horizontal": "geometric_mean"}
    fitted = spanrisk.fit(table, out=tmp_path / "fit", im="PGA", unit="m/s2", settings=settings)
    fields = {"PGA": 44, "STDPGA": 0.4}
    (bridge,) = advice(tmp_path / "fit", tmp_path / "grid.xml", fields, lat=41, lon=30)["bridges"]
    curve = fitted.tables["fragility"].iloc[0]
    assert bridge["im"] == pytest.approx(0.4 * 9.80665, rel=1e-3)
    z = np.log(bridge["im"] / curve["median"]) / np.hypot(curve["beta"], 0.4)
    assert [*bridge["probabilities"].values()] == pytest.approx([norm.cdf(z)], rel=1e-4)
