"""The bridge under its own weight and its train."""

import numpy as np
import pytest
from models.bridges.viaduct.viaducts import COLUMN, bridge, two_spans

from spanrisk.core.errors import InputError
from spanrisk.core.opensees import opensees
from spanrisk.models.bridges import assembly
from spanrisk.models.bridges.assembly import assemble_under_gravity
from spanrisk.models.bridges.girder.traffic import span_mass_t, under_traffic
from spanrisk.models.bridges.gravity import check_gravity
from spanrisk.models.bridges.viaduct.bridge_type import GirderBridge
from spanrisk.models.bridges.viaduct.settings.bridge import Viaduct
from spanrisk.models.commands import apply_loads


def checked(settings):
    built = GirderBridge(settings)
    return check_gravity(opensees(), built, built.structure())


def test_the_default_girder_does_not_carry_lm71_over_32_m():
    # By hand: 7,450 kNm of dead load and 1.084 × 13,760 of train, on 2 × 38,020 cm³.
    settings = Viaduct(span_m=32)
    found = under_traffic(settings)
    assert (found.stress_mpa, found.span_per_deflection) == pytest.approx((295, 302), rel=0.005)
    (warning,) = GirderBridge(settings).diagnostics()
    assert (warning.code, warning.subject) == ("weak-for-traffic", "girder")
    assert "22.4 m span is kept" in warning.message
    assert [each.subject for each in checked(settings).diagnostics] == ["girder"]
    assert not GirderBridge(Viaduct()).diagnostics()


def test_the_girders_stress_is_that_of_a_simple_beam():
    settings = bridge(span_m=20, panels=10, floor_level_m=0, deck_plate_mm=0)
    moment = 9.80665 * span_mass_t(settings) * 20 / 8
    found = checked(settings)
    assert found.stress_mpa["girder"] == pytest.approx(moment / 2 / 38.02, rel=0.02)
    assert found.demands["girder"] == pytest.approx(found.stress_mpa["girder"] / 235)
    assert not found.diagnostics


def test_an_overloaded_member_is_named_with_its_span():
    found = checked(two_spans(spans_m=[8, 35], panels=8, piers=COLUMN | {"diameter_m": 2}))
    assert found.demands["girder"] > 1
    assert "girder (span 2)" in [each.subject for each in found.diagnostics]


@pytest.mark.parametrize(("node", "place"), [("girders", "span 2"), ("seats", "pier 1")])
def test_what_does_not_stand_is_named(node, place):
    settings = two_spans(steel={"hardening": 0.001})
    structure = GirderBridge(settings).structure()
    (top,) = [end for _, end, group in structure.members if group == "pier"]
    structure.masses[(structure.spans[1].girders[2] if node == "girders" else top) - 1] += 1e5
    with pytest.raises(InputError, match=f"{place} does not stand under its own weight"):
        assemble_under_gravity(opensees(), structure)


def test_one_step_of_gravity_ends_where_the_ten_after_a_failure_do(monkeypatch):
    ops, structure, tried = opensees(), GirderBridge(two_spans()).structure(), []

    def displacements():
        assemble_under_gravity(ops, structure)
        return np.array([ops.nodeDisp(node) for node in ops.getNodeTags()])

    def failing_at_once(ops, steps, system, tolerance, *handler):
        tried.append(steps)
        return apply_loads(ops, steps, system, tolerance if steps > 1 else -1.0, *handler)

    at_once = displacements()
    monkeypatch.setattr(assembly, "apply_loads", failing_at_once)
    assert displacements() == pytest.approx(at_once, abs=1e-6 * np.abs(at_once).max())
    assert tried == [1, 10]
