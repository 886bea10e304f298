"""Modes, damping, strength and diagnostics, against closed forms and OpenSees's own eigenvalues."""

import numpy as np
import pytest
from models.files.model_files import OMEGA, G, write_model

from spanrisk.core.diagnostics import sentences
from spanrisk.core.opensees import opensees
from spanrisk.engines.model_check.dynamics import applied_load
from spanrisk.engines.model_check.measuring import measure_properties
from spanrisk.engines.model_check.sanity_checks import SanityChecks, build_diagnostics
from spanrisk.models.files.model import FileModel
from spanrisk.settings.seismic.own_model import OwnModel

# A steel bar of 0.2 x 0.4 m and 5 m, with 10 t on top; N and m.
COLUMN = """\
model basic -ndm 2 -ndf 3
node 1 0 0; node 2 0 5 -mass 1e4 1e4 0; fix 1 1 1 1
uniaxialMaterial Steel01 1 3e8 2e11 1e-6
section Fiber 1 {patch rect 1 40 1 -0.2 -0.1 0.2 0.1}
geomTransf Linear 1
element nonlinearBeamColumn 1 1 2 5 1 1
pattern Plain 1 Linear {load 2 0 -98066.5 0}
integrator LoadControl 1; analysis Static; analyze 1
recorder Node -file a.out -node 2 -dof 1 accel
rayleigh 0.5 0 0 0.002
"""
STIFFNESS = 3 * 2e11 * (0.2 * 0.4**3 / 12 * (1 - 1 / 40**2)) / 5**3


def column(folder, changes=None):
    text = COLUMN
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    (folder / "m.tcl").write_text(text)
    settings = OwnModel(file="m.tcl", gravity=G, directions={"h1": 1})
    return FileModel(folder / "m.tcl", {}, (), None, settings)


def checks_of(model):
    commands = model.build(ops := opensees())
    checks = SanityChecks(ops, model, commands, applied_load(ops))
    checks.measure_damping(3)
    return checks


def test_a_column_as_mechanics_has_it(tmp_path):
    found = measure_properties(opensees(), column(tmp_path), lambda *_: None)
    omega, plastic = np.sqrt(STIFFNESS / 1e4), 3e8 * 0.2 * 0.4**2 / 4
    assert (found.length_unit, found.force_unit) == ("m", "N")
    assert (found.mass_t, found.weight) == pytest.approx((10, 1e4 * G))
    assert found.modes[0].period_s == pytest.approx(2 * np.pi / omega, rel=1e-5)
    assert found.modes[0].shares == pytest.approx([1, 0], abs=1e-6)
    assert found.modes[0].damping == pytest.approx(0.25 / omega + 0.001 * omega, rel=2e-3)
    (section,), (loop,), (pushed,) = found.sections, found.loops, found.pushovers
    assert section.axial == pytest.approx(-1e4 * G)
    assert max(section.curves[0].moment) == pytest.approx(plastic, rel=0.01)
    assert section.curves[0].yield_curvature == pytest.approx(1.5 * 0.0015 / 0.2, rel=0.04)
    assert (min(loop.stress), max(loop.stress)) == pytest.approx((-3e8, 3e8), rel=1e-3)
    assert loop.stress[1] / loop.strain[1] == pytest.approx(2e11, rel=1e-3)
    assert pushed.force_g[1] * 1e4 * G / pushed.displacement[1] == pytest.approx(STIFFNESS)
    assert max(pushed.force_g) * 1e4 * G == pytest.approx(plastic / 5, rel=0.05)
    assert [element.nonlinear for element in found.geometry.elements] == [True]
    assert "recorded_acceleration: {acceleration: [2], directions: [1]}" in found.proposals
    assert "column_drift: {drift: [[1, 2]], directions: [1]}" in found.proposals
    assert "column_ductility: {curvature: [1], yield_curvature: 0.01" in found.proposals


def test_modes_with_constraints_and_element_masses_are_those_of_opensees(tmp_path):
    frame = """node 3 4 5; node 4 4 0; fix 4 1 1 0; node 5 4 6 -mass 500 500 0; node 6 0 5
    element elasticBeamColumn 2 4 3 0.1 2e11 0.001 1 -mass 800 -cMass
    element elasticBeamColumn 3 6 3 0.1 2e11 0.001 1 -mass 900
    rigidLink beam 3 5; equalDOF 2 6 1 2; constraints Transformation
    pattern Plain 1"""
    model = column(tmp_path, {"pattern Plain 1": frame})
    checks = checks_of(model)
    assert checks.mass == pytest.approx(1e4 + 500 + 5 * 800 + 4 * 900)
    model.build(ops := opensees())
    ops.constraints("Transformation")
    assert checks.modes.eigenvalues[:4] == pytest.approx(ops.eigen("-fullGenLapack", 4), rel=1e-5)


SPRING = '"-dir", 1)'
DAMPED = {
    "modal": ({"pass": "ops.eigen('-fullGenLapack', 1); ops.modalDamping(0.07)"}, 0.07),
    "dashpot": ({"** 2)": "** 2, 0.5)"}, 0.25 / OMEGA),
    "spring left out": ({"pass": "ops.rayleigh(0.3, 0.0, 0.01, 0.0)"}, 0.15 / OMEGA),
    "spring taken": (
        {"pass": "ops.rayleigh(0.0, 0.0, 0.01, 0.0)", SPRING: '"-dir", 1, "-doRayleigh", 1)'},
        0.005 * OMEGA,
    ),
    "before the mass": ({"    ops.node(2": "    ops.rayleigh(1.0, 0, 0, 0)\n    ops.node(2"}, 0.0),
}


@pytest.mark.parametrize("case", DAMPED)
def test_the_damping_that_a_mode_really_gets(tmp_path, case):
    changes, ratio = DAMPED[case]
    checks = checks_of(FileModel(write_model(tmp_path, changes), {}, ("sway",)))
    assert checks.damping[0] == pytest.approx(ratio, rel=1e-3, abs=1e-6)
    assert bool(checks.diagnostics()) == (case in ("spring left out", "before the mass"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, None),
        ({"1e4 1e4 0": "98066 98066 0"}, "mass does not fit the weight"),
        ({"-98066.5": "0"}, "carry no weight"),
        ({"load 2 0": "load 2 5000"}, "horizontal load"),
        ({"2e11": "2e7"}, "first period is 27.8 s"),
        ({"rayleigh 0.5 0 0 0.002": ""}, "no viscous damping"),
        ({"0 0 0.002": "0 0 0.2"}, "check the rayleigh factors"),
        ({"fix 1 1 1 1": "fix 1 1 1 0", "-98066.5": "0"}, "mechanism"),
    ],
)
def test_a_diagnostic(tmp_path, changes, words):
    warnings = sentences(checks_of(column(tmp_path, changes)).diagnostics())
    assert any(words in each for each in warnings) if words else not warnings


@pytest.mark.parametrize(
    ("foot", "hangs"),
    [
        ("", True),
        ("fix 4 1 1 1", False),
        ("node 5 4 0; equalDOF 5 4 1 2 3; constraints Transformation", True),
        ("node 5 4 0; fix 5 1 1 1; equalDOF 5 4 1 2 3; constraints Transformation", False),
    ],
)
def test_a_column_that_hangs_free_is_found(tmp_path, foot, hangs):
    frame = f"""node 3 4 5; node 4 4 0; node 6 6 5
    element elasticBeamColumn 2 2 3 0.1 2e11 0.001 1
    element elasticBeamColumn 3 4 3 0.1 2e11 0.001 1
    element elasticBeamColumn 4 3 6 0.1 2e11 0.001 1
    {foot}
    pattern Plain 1"""
    found = checks_of(column(tmp_path, {"pattern Plain 1": frame})).diagnostics()
    assert any(each.code == "model-hanging-column" for each in found) == hangs


def test_what_opensees_prints_comes_with_its_line(tmp_path):
    model = column(tmp_path, {"-98066.5 0": "-98066.5"})
    model.build(opensees())
    (warning,) = sentences(build_diagnostics(model.log.remarks))
    assert warning.startswith("m.tcl, line 8: OpenSees said:") and "incorrect size" in warning


@pytest.mark.parametrize("unit_m", [1.0, 0.0254])
def test_bond_slip_outside_inches(tmp_path, unit_m):
    model = column(
        tmp_path, {"geomT": "uniaxialMaterial Bond_SP01 2 60 0.02 90 0.7 0.4 0.6; geomT"}
    )
    checks = checks_of(model)
    model.gravity = G / unit_m
    found = [each for each in sentences(checks.diagnostics()) if "Bond_SP01" in each]
    assert len(found) == (unit_m == 1.0)
    assert all("line 5" in each and "here 4 mm in place of 0.1 mm" in each for each in found)
