"""A continuous deck of several spans on yielding piers, in three dimensions. kN, m, t, s.

X runs along the deck and Z is up. The deck is pinned to each pier. At the abutments it rides on
rubber bearings lengthwise and is held sideways. A pier is an elastic column, with P-delta, on a
hinge that yields about X and Y separately. The values and limits are illustrative.
"""
# ruff: noqa: ANN001, ANN201

import math

GRAVITY = 9.80665
DIRECTIONS = {"h1": 1, "h2": 2, "vertical": 3}
LIMITS = {
    "pier_drift": {"unit": "%", "states": {"slight": 0.7, "moderate": 1.5, "extensive": 2.5}},
    "abutment_bearing": {"unit": "mm", "states": {"slight": 60, "moderate": 120, "extensive": 200}},
}

COLLAPSE_DRIFT, SEAT_M = 0.06, 0.45
SEGMENTS = 4  # of the deck in each span
MODULUS, SHEAR_MODULUS = 30e6, 12.5e6
DECK = (6.0, MODULUS, SHEAR_MODULUS, 6.0, 3.0, 40.0)  # A, E, G, J, Iy, Iz
PIER = (2.5, MODULUS, SHEAR_MODULUS, 0.4, 0.2, 0.2)
HINGE_STIFFNESS, HARDENING = 6e6, 0.01  # kN m a radian, and its share after yield
TOP, BASE, GROUND = 1000, 2000, 3000  # added to the tag of the deck's node above

# The file runs afresh for each analysis, so these start empty.
heights = {}
abutments = []


def build(
    ops,
    span_m=30.0,
    pier_heights_m=(7.0, 9.0, 7.0),
    deck_t_m=16.0,
    yield_moment_knm=8000.0,
    bearing_kn_m=4000.0,
    damping=0.05,
):
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
    ops.geomTransf("PDelta", 2, 1.0, 0.0, 0.0)
    ops.uniaxialMaterial("Steel01", 1, yield_moment_knm, HINGE_STIFFNESS, HARDENING)
    ops.uniaxialMaterial("Elastic", 2, bearing_kn_m)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)

    last, length = SEGMENTS * (len(pier_heights_m) + 1) + 1, span_m / SEGMENTS
    abutments.extend([1, last])
    for node in range(1, last + 1):
        mass = deck_t_m * length * (0.5 if node in abutments else 1.0)
        ops.node(node, (node - 1) * length, 0.0, 0.0, "-mass", mass, mass, mass, 0.0, 0.0, 0.0)
        ops.load(node, 0.0, 0.0, -mass * GRAVITY, 0.0, 0.0, 0.0)
        if node > 1:
            ops.element("elasticBeamColumn", node, node - 1, node, *DECK, 1)
    for node in abutments:
        ops.fix(node, 0, 1, 1, 1, 0, 0)
        ops.node(GROUND + node, *ops.nodeCoord(node))
        ops.fix(GROUND + node, 1, 1, 1, 1, 1, 1)
        ops.element("zeroLength", GROUND + node, GROUND + node, node, "-mat", 2, "-dir", 1)
    for number, height in enumerate(pier_heights_m, start=1):
        add_pier(ops, SEGMENTS * number + 1, height)

    apply_gravity(ops)
    omega = math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    ops.rayleigh(2 * damping * omega, 0.0, 0.0, 0.0)


def add_pier(ops, node, height):
    heights[node] = height
    top, base, ground, x = TOP + node, BASE + node, GROUND + node, ops.nodeCoord(node, 1)
    ops.node(top, x, 0.0, 0.0)
    ops.node(base, x, 0.0, -height)
    ops.node(ground, x, 0.0, -height)
    ops.fix(ground, 1, 1, 1, 1, 1, 1)
    ops.fix(base, 1, 1, 1, 0, 0, 1)
    ops.element("zeroLength", ground, ground, base, "-mat", 1, 1, "-dir", 4, 5)
    ops.element("elasticBeamColumn", base, base, top, *PIER, 2)
    ops.equalDOF(node, top, 1, 2, 3)


def apply_gravity(ops):
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.5)
    ops.analysis("Static")
    ops.analyze(2)


def drift(ops):
    return max(math.hypot(*ops.nodeDisp(node)[:2]) / height for node, height in heights.items())


def slide_m(ops):
    return max(abs(ops.nodeDisp(node, 1)) for node in abutments)


def demands(ops):
    return {"pier_drift": 100 * drift(ops), "abutment_bearing": 1000 * slide_m(ops)}


def collapsed(ops):
    """A pier has leant too far, or the deck has left its seat."""
    return drift(ops) > COLLAPSE_DRIFT or slide_m(ops) > SEAT_M
