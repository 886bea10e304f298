"""One pier in two dimensions: a cantilever on a yielding hinge, with P-delta. kN, m, t, s.

This file imports OpenSeesPy itself. Its values and limits are illustrative.
"""
# ruff: noqa: ANN001, ANN201

import math

import openseespy.opensees as ops

GRAVITY = 9.80665
DIRECTIONS = {"h1": 1}
LIMITS = {
    "drift": {"unit": "%", "states": {"slight": 0.7, "moderate": 1.5, "extensive": 2.5}},
    "hinge_rotation": {"unit": "mrad", "states": {"moderate": 10, "extensive": 20}},
}

GROUND, BASE, TOP = 1, 2, 3
MODULUS, AREA, INERTIA = 30e6, 2.0, 0.15
HINGE_STIFFNESS = 5e6  # kN m a radian


def build(height_m=7.0, mass_t=400.0, yield_moment_knm=6000.0, damping=0.05):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(GROUND, 0.0, 0.0)
    ops.node(BASE, 0.0, 0.0)
    ops.node(TOP, 0.0, height_m, "-mass", mass_t, mass_t, 0.0)
    ops.fix(GROUND, 1, 1, 1)
    ops.fix(BASE, 1, 1, 0)
    ops.uniaxialMaterial("Steel01", 1, yield_moment_knm, HINGE_STIFFNESS, 0.01)
    ops.element("zeroLength", 1, GROUND, BASE, "-mat", 1, "-dir", 3)
    ops.geomTransf("PDelta", 1)
    ops.element("elasticBeamColumn", 2, BASE, TOP, AREA, MODULUS, INERTIA, 1)

    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(TOP, 0.0, -mass_t * GRAVITY, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.5)
    ops.analysis("Static")
    ops.analyze(2)

    omega = math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    ops.rayleigh(2 * damping * omega, 0.0, 0.0, 0.0)


def demands():
    return {
        "drift": 100 * ops.nodeDisp(TOP, 1) / ops.nodeCoord(TOP, 2),
        "hinge_rotation": 1000 * ops.nodeDisp(BASE, 3),
    }
