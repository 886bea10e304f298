"""Every material's machine code against OpenSeesPy, as a spring and as a fibre."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanrisk.core.opensees import opensees
from spanrisk.engines.condensed.extraction.definitions import Definitions
from spanrisk.engines.condensed.materials.check import (
    kernel_stresses,
    mismatched_material,
    start_clock,
)
from spanrisk.engines.condensed.materials.registry import MATERIALS
from spanrisk.engines.condensed.refusal import NotCondensable
from spanrisk.models.commands import recording

STEEL, CONCRETE = (400.0, 2e5, 0.02), (-30.0, -0.002, -6.0, -0.008)
PARTS = {
    91: ("Steel01", *STEEL),
    92: ("ElasticPPGap", 3e5, -500.0, -0.003, 0.05),
    93: ("Elastic", 1e5),
    94: ("Steel02", *STEEL),
    # What the case "series" comes to. OpenSees' own `Series` stops short of equilibrium.
    95: ("Steel01", 400.0, 4e4, 2.5e-5 / (1 / 4e3 + 2e-5)),
}
BACKBONE = (300.0, 0.002, 400.0, 0.008, 100.0, 0.02, -250.0, -0.001, -300.0, -0.006, -330.0, -0.03)
REBAR = ("ReinforcingSteel", 420.0, 620.0, 2e5, 7e3, 0.008, 0.12)
DAMAGE = (0.5, 0.2, 0.8, 0.4, 0.9, 0.3, 0.2, 1.5, 0.6, 0.5, 0.4, 0.1, 1.2, 0.7, 0.9, 10.0)
RISING = (200.0, 0.001, 300.0, 0.004, 350.0, 0.01, 120.0, 0.018)
FALLING = (-150.0, -0.001, -280.0, -0.005, -320.0, -0.012, -330.0, -0.025)
# The hinges' two generations take their arguments in different orders.
OLD = (2e5, 0.02, 0.03, 300.0, -260.0)
OLD_REST = (
    0.3,
    0.25,
    0.4,
    0.35,
    *[1.0] * 4,
    0.006,
    0.008,
    0.03,
    0.04,
    0.3,
    0.2,
    0.06,
    0.08,
    1,
    0.8,
)
NEW = (2e5, 0.006, 0.03, 0.06, 300.0, 1.1, 0.3, 0.008, 0.04, 0.08, 260.0, 1.2, 0.2)
NEW_REST = (0.3, 0.25, 0.4, 0.35, *[1.0] * 4, 1.0, 0.8)
SPRINGS = {
    "p-y, clay": ("PySimple1", 1, 300.0, 0.008, 0.3, 40.0),
    "p-y, sand": ("PySimple1", 2, 300.0, 0.008, 0.0),
    "t-z, clay": ("TzSimple1", 1, 300.0, 0.002, 40.0),
    "t-z, sand": ("TzSimple1", 2, 300.0, 0.002),
    "q-z, clay": ("QzSimple1", 1, 300.0, 0.008, 0.1, 40.0),
    "q-z, sand": ("QzSimple1", 2, 300.0, 0.008),
    "damper": ("ViscousDamper", 1e5, 400.0, 0.35),
    "bouc-wen": ("BoucWen", 0.05, 2e5, 1.5, 1e3, 2e3, 1.1, 1e-3, 5e-3, 4e-3),
    "pinching4": (
        "Pinching4",
        *RISING,
        *FALLING,
        0.5,
        0.3,
        0.05,
        0.4,
        0.2,
        -0.1,
        *DAMAGE,
        "energy",
    ),
    "pinching4, even": ("Pinching4", *RISING, 0.5, 0.1, 0.2, *DAMAGE, "cycle"),
    "hinge, Bilin": ("Bilin", *OLD, *OLD_REST),
    "hinge, ModIMKPeakOriented": ("ModIMKPeakOriented", *OLD, *OLD_REST),
    "hinge, ModIMKPinching": (
        "ModIMKPinching",
        *OLD,
        0.4,
        0.6,
        0.5,
        *OLD_REST[:3],
        0,
        *OLD_REST[4:],
    ),
    "hinge, IMKBilin": ("IMKBilin", *NEW, 0.3, 0.25, 0.35, *[1.0] * 3, 1.0, 0.8),
    "hinge, IMKPeakOriented": ("IMKPeakOriented", *NEW, *NEW_REST),
    "hinge, IMKPinching": ("IMKPinching", *NEW, *NEW_REST, 0.4, 0.6),
}
"""Laws that are not used for fibres."""
# Where OpenSees iterates or integrates to a tolerance, or keeps a trace of stress.
TOLERANCES = {"ReinforcingSteel": 5e-4, "ViscousDamper": 5e-4, "Fatigue": 1e-7, "BoucWen": 1e-7}
TOLERANCES |= dict.fromkeys(("PySimple1", "TzSimple1", "QzSimple1"), 1e-6)
TOLERANCES |= dict.fromkeys(("ModIMKPeakOriented", "ModIMKPinching"), 1e-6)
CASES = {
    **SPRINGS,
    "steelMPF": ("SteelMPF", 420.0, 380.0, 2e5, 0.01, 0.02, 20.0, 0.925, 0.15, 0.02, 1, 0.01, 2),
    "rebar": REBAR,
    "rebar, buckling": (*REBAR, "-GABuck", 6.0, 1.0, 0.4, 0.5, "-MPCurveParams", 0.3, 20.0, 3.0),
    "bond": ("Bond_SP01", 420.0, 0.003, 620.0, 0.09, 0.4, 0.6),
    "fatigue": ("Fatigue", 94, "-E0", 0.05, "-m", -0.4, "-Dmax", 0.9),
    "fatigue, limited": ("Fatigue", 94, "-min", -0.016, "-max", 0.015),
    "elastic": ("Elastic", 2e5, 30.0, 5e4),
    "no tension": ("ENT", 2e5),
    "plastic": ("ElasticPP", 2e5, 0.002),
    "plastic, uneven": ("ElasticPP", 2e5, 0.002, -0.001, 0.0005),
    "gap": ("ElasticPPGap", 2e5, 300.0, 0.002, 0.1),
    "gap with damage": ("ElasticPPGap", 2e5, -300.0, -0.002, 0.0, "damage"),
    "elastic lines": (
        *("ElasticMultiLinear", 5.0, "-strain", -0.01, -0.002, 0.0, 0.003, 0.01),
        *("-stress", -300.0, -200.0, 0.0, 30.0, 400.0),
    ),
    "multilinear": ("MultiLinear", 0.001, 200.0, 0.004, 350.0, 0.01, 400.0, 0.02, 410.0),
    "backfill": ("HyperbolicGapMaterial", 2e5, 3e5, 0.7, -400.0, -0.002),
    "impact": ("ImpactMaterial", 3e5, 1e5, -0.001, -0.002),
    "viscous": ("Viscous", 300.0, 0.4),
    "hysteretic": ("Hysteretic", *BACKBONE, 0.6, 0.3, 0.02, 0.05, 0.4),
    "hysteretic, two points": ("Hysteretic", *BACKBONE[:4], *BACKBONE[6:10], 1.0, 1.0, 0.0, 0.0),
    "steel01": ("Steel01", *STEEL),
    "steel01, isotropic": ("Steel01", *STEEL, 0.05, 2.0, 0.03, 1.5),
    "steel02": ("Steel02", *STEEL),
    "steel02, isotropic": ("Steel02", *STEEL, 20.0, 0.9, 0.2, 0.05, 2.0, 0.03, 1.5, 100.0),
    "concrete01": ("Concrete01", *CONCRETE),
    "concrete01, spalling": ("Concrete01", 30.0, 0.002, 0.0, 0.006),
    "concrete02": ("Concrete02", *CONCRETE, 0.15, 3.0, 1500.0),
    "concrete02, defaults": ("Concrete02", *CONCRETE),
    "concrete04": ("Concrete04", -30.0, -0.002, -0.015, 27e3),
    "concrete04, tension": ("Concrete04", -30.0, -0.002, -0.015, 27e3, 3.0, 0.002, 0.2),
    "concrete04, brittle": ("Concrete04", -30.0, -0.002, -0.015, 25e3, 3.0, 0.00012, 0.1),
    "parallel": ("Parallel", 91, 92, "-factors", 0.5, 2.0),
    "series": ("Series", 93, 91, 93),
    "min max": ("MinMax", 94, "-min", -0.02, "-max", 0.015),
    "initial strain": ("InitStrainMaterial", 91, 0.003),
    "initial stress": ("InitStressMaterial", 94, 380.0),
}
USES = [pytest.param(name, False, id=f"{name}-spring") for name in CASES]
USES += [pytest.param(name, True, id=f"{name}-fibre") for name in CASES if name not in SPRINGS]


def define(kind, *arguments):
    ops = opensees()
    start_clock(ops)
    with recording(ops) as commands:
        for tag, (name, *values) in (PARTS | {1: (kind, *arguments)}).items():
            ops.uniaxialMaterial(name, tag, *values)
    return ops, Definitions(ops, commands).material(1)


def test_every_material_has_a_case():
    assert {MATERIALS[kind] for kind, *_ in CASES.values()} == set(MATERIALS.values())


@pytest.mark.parametrize(("name", "as_fibres"), USES)
@settings(derandomize=True, deadline=None, max_examples=4)
@given(seed=st.integers(0, 2**32))
def test_a_material_follows_opensees_on_a_random_history(name, as_fibres, seed):
    ops, material = define(*CASES[name])
    random = np.random.default_rng(seed)
    turns = np.linspace(0.0005, 0.02, 30) * random.uniform(-1, 1, 30)
    strains = np.interp(np.arange(1, 290) / 10 + 0.03, np.arange(31), np.r_[0, turns])
    rates = np.gradient(strains) * (0 if as_fibres else 200)
    ((stresses, tangents),) = kernel_stresses([material], strains, rates, as_fibres)
    ops.testUniaxialMaterial(95 if name == "series" else 1)
    expected, slopes = np.zeros((2, len(strains)))
    for step, motion in enumerate(np.c_[strains, rates].tolist()):
        ops.setStrain(*motion)
        expected[step], slopes[step] = ops.getStress(), ops.getTangent()
    tolerance = 2e-5 if as_fibres or name == "series" else 1e-9
    tolerance = max(tolerance, TOLERANCES.get(CASES[name][0], 0))
    assert stresses == pytest.approx(expected, abs=tolerance * np.abs(expected).max() + 1e-12)
    if not name.startswith("hinge"):  # for which OpenSees gives a secant, or a stale slope
        assert tangents == pytest.approx(slopes, abs=1e-3 * np.abs(slopes).max() + 1e-2)


@pytest.mark.parametrize(("name", "as_fibres"), USES)
def test_the_material_check_passes_a_sound_material(name, as_fibres):
    ops, material = define(*CASES[name])
    assert mismatched_material(ops, {1: material}, 0.1 if as_fibres else 1.0, as_fibres) is None


UNKNOWN = {
    "'-DMBuck'": (*REBAR, "-DMBuck", 6.0, 1.0),
    "'-CMFatigue'": (*REBAR, "-CMFatigue", 0.26, 0.506, 0.389),
    "'-IsoHard'": (*REBAR, "-IsoHard", 4.3, 0.01),
    "LGap": (*CASES["damper"], 0.002),
    "nFactor": (*CASES["hinge, Bilin"], 10.0),
    "soil type 0": ("TzSimple1", 0, 300.0, 0.002),
    "Cd, db, fc and la": (*CASES["bond"], 0.0, 1.0, 4.35, 0.0),
}


@pytest.mark.parametrize("option", UNKNOWN)
def test_an_option_that_the_engine_lacks_is_refused_by_its_name(option):
    with pytest.raises(NotCondensable, match=option):
        define(*UNKNOWN[option])


def test_a_linear_damper_follows_maxwells_closed_form():
    """The velocity grows as t, so F = C [t - τ (1 - exp(-t/τ))], with τ = C/K."""
    _, material = define("ViscousDamper", 2e3, 400.0, 1.0)
    times = np.arange(1, 40) * 0.02
    ((forces, _),) = kernel_stresses([material], times**2 / 2, times, False)
    assert forces == pytest.approx(400 * (times + 0.2 * np.expm1(-times / 0.2)), rel=1e-8)
