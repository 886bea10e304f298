"""Corotational beams at large rotations, against OpenSeesPy and against closed forms."""

import numpy as np
import pytest
from engines.condensed import small_models as small
from engines.condensed.small_models import G, SmallModel, concrete, ends
from engines.condensed.test_elements import LOCAL, SECTIONS, assert_agree
from scipy.spatial.transform import Rotation
from scipy.special import ellipe, ellipeinc, ellipk, ellipkinc

from spanrisk.engines.condensed.elements.chord_frame import ChordFrame
from spanrisk.engines.direct.engine import DirectEngine
from spanrisk.engines.interface import Ground
from spanrisk.engines.selection import EngineSpec
from spanrisk.models.demand_recorders import nodal_motion
from spanrisk.settings.seismic.analysis import Analysis
from spanrisk.study.audit.element_forces import force_differences

KINDS = ("elasticBeamColumn", "forceBeamColumn", "dispBeamColumn")
TIP = [{nodal_motion(2, dof): 1.0} for dof in (1, 2)]


def mast(kind, dimensions, geometry=("Corotational",), options=()):
    """Two beams with a knee between them, and a load along the lower one."""

    def define(ops):
        plane = dimensions == 2
        ends(ops, (0.2, 0.3, 4.0)[3 - dimensions :], mass=20.0)
        ops.node(3, *(-0.1, 0.1, 2.0)[3 - dimensions :], "-mass", *[1.0] * (3 * dimensions - 3))
        ops.geomTransf(geometry[0], 1, *(() if plane else (1.0, 0.4, 0.0)), *geometry[1:])
        if kind == "elasticBeamColumn":
            ops.section("Elastic", 1, 2e8, 4e-3, 6e-5, *(() if plane else (4e-5, 8e7, 5e-5)))
        else:
            concrete(ops)
            ops.beamIntegration("Lobatto", 1, 1, 3)
        for tag, nodes in ((1, (1, 3)), (2, (3, 2))):
            ops.element(kind, tag, *nodes, 1, 1, *(options if tag == 1 else ()))
        ops.eleLoad("-ele", 1, "-type", "-beamUniform", *(6.0, -4.0, 2.0)[:dimensions])

    return define


def requests(kind):
    return [each for each in LOCAL if each != ("basicDeformation",)] if "las" in kind else SECTIONS


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_a_beam_at_drifts_that_p_delta_gets_wrong(kind, dimensions):
    model = SmallModel(mast(kind, dimensions), dimensions)
    assert_agree(model, requests(kind), size=4, nodes=(2, 3))
    tip = [{nodal_motion(2, dimensions): 1.0}]
    exact, p_delta = (
        DirectEngine(each).replay(small.shaking(), 4, tip)
        for each in (model, SmallModel(mast(kind, dimensions, ("PDelta",)), dimensions))
    )
    assert np.abs(exact - p_delta).max() > 0.2 * np.ptp(exact)


@pytest.mark.parametrize("factors", [(0.004, 0.0, 0.0), (0.0, 0.0, 0.004)])
@pytest.mark.parametrize("dimensions", [2, 3])
def test_damping_on_a_stiffness_that_turns(dimensions, factors):
    define = mast("elasticBeamColumn", dimensions)
    model = SmallModel(define, dimensions, lambda ops: ops.rayleigh(0.3, *factors))
    assert_agree(model, [("force",)], size=4, tolerance=0.005)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_offsets_which_opensees_has_only_in_a_plane(dimensions):
    # With an offset at the second end, OpenSees' own iteration does not converge.
    offsets = ("-jntOffset", *(0.1, 0.1, 0.2)[-dimensions:], *[0.0] * dimensions)
    define = mast("elasticBeamColumn", dimensions, ("Corotational", *offsets))
    assert_agree(SmallModel(define, dimensions), [("force",)], size=4)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_released_beam_that_is_added_after_gravity(dimensions):
    def after(ops):
        release = "-release" if dimensions == 2 else "-releasez"
        ops.node(4, *(0.0, 3.0, 2.0)[3 - dimensions :])
        ops.fix(4, *[1] * (3 * dimensions - 3))
        ops.element("elasticBeamColumn", 3, 4, 3, 1, 1, release, 2)
        ops.rayleigh(0.4, 0.0, 0.002, 0.0)

    model = SmallModel(mast("elasticBeamColumn", dimensions), dimensions, after)
    assert_agree(model, [("force",)], size=4)


def cantilever(dimensions, pieces, inertia):
    """It is 2 m long and lies along X, with a tonne at its tip."""

    def define(ops):
        plane, nodes = dimensions == 2, [1, *range(3, pieces + 2), 2]
        for k, node in enumerate(nodes):
            ops.node(node, 2.0 * k / pieces, *[0.0] * (dimensions - 1))
        ops.mass(2, *[1.0] * dimensions, *[0.0] * (2 * dimensions - 3))
        ops.fix(1, *[1] * (3 * dimensions - 3))
        ops.geomTransf("Corotational", 1, *(() if plane else (0.0, 0.0, 1.0)))
        sizes = (1.0, 1e6, inertia) if plane else (1.0, 1e6, 4e5, inertia, inertia, inertia)
        for k in range(pieces):
            ops.element("elasticBeamColumn", k + 1, nodes[k], nodes[k + 1], *sizes, 1)

    return define


class Weightless(SmallModel):
    def build(self, ops):
        real = ops.load
        try:
            ops.load = lambda *_: None
            return super().build(ops)
        finally:
            ops.load = real


@pytest.mark.parametrize("dimensions", [2, 3])
def test_the_elastica_of_a_cantilever(dimensions):
    """Bisshopp and Drucker's solution for a load across the tip, which here turns by 1 rad."""
    m = (1 + np.sin(1.0)) / 2
    start = np.arcsin(1 / np.sqrt(2 * m))
    root = ellipk(m) - ellipkinc(start, m)  # L √(P / EI)
    across = 1 - 2 * (ellipe(m) - ellipeinc(start, m)) / root
    along = np.sqrt(2 * np.sin(1.0)) / root - 1
    define = cantilever(dimensions, 16, G * 2.0**2 / root**2 / 1e6)
    model = Weightless(define, dimensions, lambda ops: ops.rayleigh(6.0, 0.0, 0.0, 0.0))
    # In space the load is skew to the section's axes.
    direction = (0.0, 0.6, 0.8) if dimensions == 3 else (0.0, 0.0, 1.0)
    ground = Ground(-np.outer(np.minimum(np.arange(1500) / 500, 1), direction), 0.01)
    sums = [{nodal_motion(2, dof + 1): 1.0} for dof in range(dimensions)]
    tip = small.fast_engine(model, sums).logged_history(ground, 1.0)[-1] / 2.0
    expected = [along, *across * np.array(direction[4 - dimensions :])]
    assert tip == pytest.approx(expected, rel=0.002)


def test_the_period_of_a_pendulum_that_falls_from_the_horizontal():
    """It is 4 √(L/g) K(sin² 45°), which is 18% longer than that of a small swing."""

    def define(ops):
        cantilever(2, 1, 1e-2)(ops)
        ops.remove("sp", 1, 3)
        ops.node(9, 0.0, 0.0)
        ops.fix(9, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", 20, 1e-4)
        ops.element("zeroLength", 9, 9, 1, "-mat", 20, "-dir", 3)

    model, step = Weightless(define, 2, lambda ops: None), 0.002
    ground = Ground(np.tile([0.0, 0.0, 1.0], (1000, 1)), step)
    x = 2.0 + small.fast_engine(model, TIP).logged_history(ground, 1.0)[:, 0]
    lowest = np.interp(0.0, -x[:700], step * np.arange(700)) - step / 2  # the load rises in a step
    assert 4 * lowest == pytest.approx(4 * np.sqrt(2.0 / G) * ellipk(0.5), rel=1e-4)
    assert x.min() == pytest.approx(-2.0, rel=1e-4)


def test_the_gradients_are_those_of_the_deformations_and_a_rigid_turn_strains_nothing():
    turn = Rotation.from_rotvec([0.9, -1.3, 0.7])

    def frame(motions, strained):
        own = strained * np.array([[0.01, 0.1, -0.2], [0.2, -0.1, 0.15], [-0.1, 0.25, 0.05]])
        moved = turn.apply(own[0] + [2.0, 0.0, 0.0]) - [2.0, 0.0, 0.0] + motions[:3]
        triads = [
            Rotation.from_rotvec(spin) * turn * Rotation.from_rotvec(each)
            for spin, each in zip(motions[3:].reshape(2, 3), own[1:], strict=True)
        ]
        return ChordFrame(2.0, moved, [np.roll(each.as_quat(), 1) for each in triads])

    assert frame(np.zeros(9), 0).deformations() == pytest.approx(np.zeros(6), abs=1e-12)
    differences = [
        np.subtract(frame(h, 1).deformations(), frame(-h, 1).deformations()) / 2e-6
        for h in 1e-6 * np.eye(9)
    ]
    gradients = np.array(frame(np.zeros(9), 1).gradients(6))
    assert gradients == pytest.approx(np.transpose(differences), abs=1e-8)


def test_the_forces_of_a_stiff_beam_are_those_of_the_displacements_that_are_reported():
    """The audit imposes those on OpenSees' element, where the last correction would show."""

    def define(ops):
        mast("forceBeamColumn", 3)(ops)
        ops.node(4, 0.2, 0.3, 4.3, "-mass", *[5.0] * 3, *[0.0] * 3)
        ops.element("elasticBeamColumn", 3, 2, 4, 10.0, 2e8, 8e7, 10.0, 10.0, 10.0, 1)

    fast = EngineSpec("condensed", SmallModel(define), Analysis())
    _, differences, cause = force_differences(fast, [small.shaking()], 2.0, len)
    assert not cause and len(differences) == 3 and max(differences.values()) < 1e-3
