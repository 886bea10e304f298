"""The names, drawings and order of the pages of `check` and `show`."""

import re

import numpy as np
import pytest
from models.bridges.viaduct.viaducts import built_in, pulses, two_spans

from spanrisk.core.limits import ComponentLimits
from spanrisk.core.opensees import opensees
from spanrisk.engines import histories
from spanrisk.engines.direct.engine import DirectEngine
from spanrisk.engines.model_check.material_tests import loaded_sections
from spanrisk.engines.model_check.measuring import measure_properties
from spanrisk.engines.model_check.supports import built_in_supports, hanging_feet
from spanrisk.models.files.model import FileModel
from spanrisk.models.nonlinearity import Nonlinearity
from spanrisk.report.figures.layout import side_of
from spanrisk.report.page import Provenance
from spanrisk.report.replay import verdict, write_replay
from spanrisk.settings.seismic.own_model import OwnModel

# A deck of 100 t on two seats, whose axes are turned a quarter turn, with a light mast; kN and m.
DECK = """\
model basic -ndm 3 -ndf 6
node 1 0 0 0; node 2 0 0 0 -mass 50 50 50 0 0 0; fix 1 1 1 1 1 1 1
node 3 20 0 0; node 4 20 0 0 -mass 50 50 50 0 0 0; fix 3 1 1 1 1 1 1
node 5 20 0 4 -mass 0.01 0.01 0.01 0 0 0
uniaxialMaterial Steel01 1 20 2000 0.05; uniaxialMaterial Steel01 2 90 9000 0.05
uniaxialMaterial Elastic 3 1e6
element zeroLength 1 1 2 -mat 1 2 3 3 -dir 1 2 3 5 -orient 0 1 0 -1 0 0
element zeroLength 2 3 4 -mat 1 2 3 3 -dir 1 2 3 5 -orient 0 1 0 -1 0 0
geomTransf Linear 1 0 1 0
element elasticBeamColumn 3 2 4 1 3e7 1e7 1 1 1 1
element elasticBeamColumn 4 4 5 1 3e7 1e7 1 1e-7 1e-7 1
rayleigh 0.5 0 0 0
"""


@pytest.fixture
def deck(tmp_path):
    (tmp_path / "m.tcl").write_text(DECK)
    demands = {
        name: {"displacement": [[1, 2], [3, 4]], "directions": [way], "unit": "mm"}
        for way, name in enumerate(("seat", "shear_key"), 1)
    }
    directions = {"h1": 1, "h2": 2, "vertical": 3}
    settings = OwnModel(file="m.tcl", gravity=9.80665, directions=directions, demands=demands)
    return FileModel(tmp_path / "m.tcl", {}, tuple(demands), None, settings)


def replayed(model, ground):
    loops = histories.hystereses(opensees(), model, model.build(opensees()))
    return histories.replay([DirectEngine(model)], loops, ground, 1.0)[0]


def test_a_scripts_supports_names_and_main_mode(deck):
    found = measure_properties(opensees(), deck, lambda *_: None)
    assert [(each.name, each.at) for each in found.supports] == [
        ("support 1", 0),
        ("support 2", 20),
    ]
    named = {each.tags[0]: {name.part for name, _ in each.uses} for each in found.loops}
    assert named == {1: {"shear key"}, 2: {"seat"}}
    modes = {axis: found.modes[at] for axis, at in found.main_modes()}
    exact = [2 * np.pi * np.sqrt(50 / stiffness) for stiffness in (9000, 2000)]
    assert [modes[axis].period_s for axis in (0, 1)] == pytest.approx(exact, rel=0.01)
    assert found.modes[0].period_s > 1.2 * found.main_period_s
    assert [side_of(found, modes[axis])[0] for axis in (0, 1)] == ["Elevation", "Plan"]


@pytest.mark.slow
def test_the_worst_component_comes_first_with_its_peak_and_its_loop(deck, tmp_path):
    history = replayed(deck, pulses(0.1, 1.5))
    seat = np.abs(history.demands["seat"])
    limits = {
        "seat": ComponentLimits("mm", {"slight": seat.max() / 4, "moderate": seat.max() / 2}),
        "shear_key": ComponentLimits("mm", {"up_to_120_km_h": 1.0}, damage=False),
    }
    replay = histories.Replay(1.0, 1.0, None, 0.005, {"x": [0.0, 1.0]}, "m", "kN", "", [history])
    assert verdict(replay, limits) == (
        "The state “moderate” is reached by seat. The limit for 120 km/h is exceeded by shear key."
    )
    write_replay(tmp_path, "", [], replay, limits, Provenance())
    drawn = (tmp_path / "figures/demands-1.svg").read_text("utf-8")
    assert f"at {0.005 * seat.argmax():.2f} s: 2.00 × the limit of “moderate”" in drawn
    loops = (tmp_path / "figures/hysteresis.svg").read_text("utf-8")
    assert re.findall(">(Seat|Shear key), nodes", loops)[0] == "Seat" and "Force (kN)" in loops


@pytest.mark.slow
def test_a_built_in_bridge_names_its_supports_and_the_loop_of_each_demand():
    model = built_in(two_spans())
    _, pier, _ = built_in_supports(model.structure)
    assert (pier.name, pier.at, pier.height) == ("pier 1", 8, 6)
    assert {each[1:] for each in pier.bearings} == {("sliding", 1), ("fixed", 2)}
    history = replayed(model, pulses(0.6, 0.6, steps=30))
    commands = model.build(opensees())
    assert hanging_feet(opensees(), 2) == []
    parts = Nonlinearity(opensees(), commands)
    assert set(filter(parts.of_element, opensees().getEleTags())) <= set(model.part_names)
    sections = [model.part_names[s.element].part for _, s, _ in loaded_sections(opensees(), parts)]
    assert sorted(sections) == ["column", "cross beam", "girder", "stringer"]
    for demand, part, detail in (
        ("fixed_bearing_longitudinal", "fixed bearing", "longitudinal"),
        ("sliding_bearing_transverse", "sliding bearing", "transverse"),
        ("pier", "column", "base"),
    ):
        title = history.titles[history.loop_of[demand]]
        assert title.part.startswith(part) and title.part.endswith(history.places[demand])
        assert title.detail.startswith(detail)
    moved, _ = history.loops[history.loop_of["fixed_bearing_longitudinal"]]
    peak = 1000 * np.abs(np.subtract(moved, moved[0])).max()
    assert peak == pytest.approx(history.peaks["fixed_bearing_longitudinal"], rel=1e-3)
