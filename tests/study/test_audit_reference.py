"""The audit's lighter bridge against the same bridge with fibres in every member."""

import pytest
from models.bridges.viaduct.viaducts import bridge, built_in, pulses, shaken, two_spans

from spanrisk.engines.selection import EngineSpec
from spanrisk.models.bridges.elastic_members import STRAIN, ElasticMembers
from spanrisk.models.bridges.girder.components import MEMBERS
from spanrisk.settings.seismic.analysis import Analysis
from spanrisk.study.audit import reference as audit_reference

MODELS = {
    "span": lambda: built_in(bridge(span_m=8, panels=4)),
    "viaduct": lambda: built_in(two_spans(skew_deg=20)),
}
YIELDING = pulses(1.0, 2.0, 7.0, steps=60)


def strain(outcome):
    return max(outcome.peaks.get(name, 0) for name in MEMBERS)


@pytest.mark.parametrize("kind", MODELS)
def test_elastic_members_give_the_peaks_and_places_of_fibres(kind):
    ground = pulses(0.2, 0.3, 0.2, steps=40)
    whole, lighter = (
        shaken(each, ground) for each in (MODELS[kind](), ElasticMembers(MODELS[kind](), ()))
    )
    assert lighter.peaks.pop(STRAIN) == 0 < strain(whole)
    assert lighter.peaks == pytest.approx(whole.peaks, rel=1e-6, abs=1e-9)
    assert (lighter.status, lighter.places) == ("ok", whole.places)


@pytest.mark.parametrize(
    ("near_yield", "tolerance_m", "within", "runs"),
    [(0.95, 1e-8, 1e-6, 1), (0.95, None, 1e-4, 1), (1e9, None, 1e-6, 2)],
)
def test_a_member_that_the_fast_engine_misses_gets_its_fibres(
    monkeypatch, tmp_path, near_yield, tolerance_m, within, runs
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(audit_reference, "_NEAR_YIELD", near_yield)
    whole = shaken(MODELS["span"](), YIELDING)
    assert strain(whole) > 1.5
    fast = EngineSpec("condensed", MODELS["span"](), Analysis(tolerance_m=tolerance_m))
    found = audit_reference.reference_analysis(fast, YIELDING, 1.0)
    assert found.status == whole.status
    assert found.peaks == pytest.approx(whole.peaks, rel=within, abs=1e-9)
    assert len(list(tmp_path.glob("work/analyses/*"))) == runs
