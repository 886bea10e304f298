"""The pushovers of built-in bridges."""

import pytest
from models.bridges.viaduct.viaducts import built_in, two_spans

from spanrisk.core.opensees import opensees
from spanrisk.engines.model_check import pushover
from spanrisk.engines.model_check.dynamics import ModelMatrices
from spanrisk.engines.model_check.measuring import measure_properties
from spanrisk.models.bridges.elastic_members import ElasticMembers
from spanrisk.models.bridges.model import BuiltInModel
from spanrisk.models.bridges.registry import bridge_of, model_settings


@pytest.mark.slow
def test_the_deck_leads_and_is_pushed_beyond_its_gaps():
    """The abutments are heavier than any node of the deck."""
    model = built_in(two_spans())
    found = measure_properties(opensees(), model, lambda *_: None, model.build_gaps_closed)
    assert [each.direction for each in found.pushovers] == [1, 2]
    for each in found.pushovers:
        assert 0 < found.geometry.nodes[each.node][0] < 16  # between the abutments
        assert not each.ending and each.displacement[-1] > 0.049


@pytest.mark.slow
@pytest.mark.parametrize("tries", [2, 1])
def test_elastic_members_give_the_curve_of_fibres_in_all(monkeypatch, tries):
    """Pushed across, some members of the default bridge yield. One try is then not enough."""
    monkeypatch.setattr(pushover, "_TRIES", tries)
    model, ops = BuiltInModel(bridge_of(model_settings({}))), opensees()
    model.build_gaps_closed(ops)
    matrices = ModelMatrices(ops)
    found = pushover.push_bridge(ops, model, matrices, 1)
    curves = []
    for each in (model, ElasticMembers(model, ())):
        each.build(ops)
        curves.append(pushover.push(ops, model, matrices, 1).force_g)
    assert found.force_g == pytest.approx(curves[0], rel=1e-6)
    assert found.force_g != pytest.approx(curves[1], rel=1e-6)
