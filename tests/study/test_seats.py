"""A seat only ends analyses, so another seat reruns only those that it changes."""

import numpy as np
import pytest
from models.bridges.viaduct.viaducts import RIGID_ENDS, bridge, built_in
from study import small_study as small

from spanrisk.engines.interface import Ground, analyse
from spanrisk.engines.selection import EngineSpec
from spanrisk.settings.seismic.analysis import Analysis
from spanrisk.study.analysis.cache import AnalysisCache

PUSH = Ground(np.tile([1.0, 0.0, 0.0], (25, 1)), 0.01)
SCALES = (0.3, 0.9, 3.0)  # about 80, 230 and 800 mm


def engine(**values):
    isolated = {"isolators": {"period_s": 6, "friction": 0.001, "capacity_mm": 2000}}
    isolated |= values.pop("retrofit", {})
    settings = bridge(spans_m=[8], abutments=RIGID_ENDS, retrofit=isolated, **values)
    return EngineSpec(
        "opensees", built_in(settings.model_copy(update={"joint_gap_mm": 2000})), Analysis()
    )


def run(store, **values):
    """The statuses, and how many analyses were new. Each equals a run without the store."""
    before, spec = set(store.iterdir()), engine(**values)
    with AnalysisCache(spec, store) as cache:
        outcomes = [cache.analyse(PUSH, scale) for scale in SCALES]
    assert outcomes == [analyse(spec.start(), PUSH, scale) for scale in SCALES]
    return [outcome.status for outcome in outcomes], len(set(store.iterdir()) - before)


@pytest.mark.slow
def test_a_longer_seat_reruns_only_the_falls(tmp_path):
    assert run(tmp_path, seat_mm=160) == (["ok", "collapsed", "collapsed"], 3)
    longer = {"seat_mm": 160, "retrofit": {"seat_extension_mm": 200}}
    assert run(tmp_path, **longer) == (["ok", "ok", "collapsed"], 2)
    assert run(tmp_path, seat_mm=160) == (["ok", "collapsed", "collapsed"], 0)
    assert run(tmp_path, seat_mm=170) == (["ok", "collapsed", "collapsed"], 2)
    assert run(tmp_path, seat_mm=160, deck_t_m=5)[1] == 3


@pytest.mark.slow
def test_a_model_with_a_longer_seat_is_taken_from_the_base_and_equals_its_own_build(tmp_path):
    def built(folder, **settings):
        small.write_study(folder, records=1, **settings)
        jobs = [job for job in small.pending(folder) if job.rule == "build_model"]
        small.run_analyses(folder, rules=("build_model",))
        files = [(folder / job.output).with_suffix(".npz") for job in jobs]
        return [bool(job.inputs["like"]) for job in jobs], files

    model, longer = {"spans_m": [8], "panels": 4}, {"retrofit": {"seat_extension_mm": 200}}
    scenarios = {"lighter": {"model.train_t_m": 2}, "longer": {"model": longer}}
    taken, (base, _, ours) = built(tmp_path / "study", model=model, scenarios=scenarios)
    assert taken == [False, False, True]
    _, (own,) = built(tmp_path / "alone", model=model | longer)
    with np.load(ours) as found, np.load(own) as expected, np.load(base) as shorter:
        np.testing.assert_equal(dict(found), dict(expected))
        assert sum(not np.array_equal(found[name], shorter[name]) for name in found) == 1
