"""The audit against sabotage: a wrong material, a wrong mass and too few modes."""

from contextlib import chdir
from dataclasses import replace

import numpy as np
import pytest
from engines.condensed import small_models
from engines.condensed.test_elements import BEAMS, LINKS
from engines.condensed.test_safeguards import sabotage
from study import small_study as small

from spanrisk.engines.condensed.extraction import gravity_state
from spanrisk.engines.condensed.reduction import condensing, substructures
from spanrisk.engines.interface import AnalysisOutcome
from spanrisk.engines.selection import EngineSpec
from spanrisk.locations import RESOURCES
from spanrisk.motions.motion import Motion, save_motion
from spanrisk.settings.seismic.analysis import Analysis
from spanrisk.study.audit.element_forces import force_differences
from spanrisk.study.reporting.context import _audit
from spanrisk.study.specs import ReportSpec
from spanrisk.study.tasks import audit
from spanrisk.workflow.outputs import load

LIGHTER = {"lighter": {"model.train_t_m": 2}}
ELEMENTS = BEAMS | LINKS


def verdict(folder, **settings):
    small.write_study(folder, **{"records": 1} | settings)
    (report,) = (job for job in small.pending(folder) if job.rule == "report")
    small.run_analyses(folder, rules=("check_records", "build_model", "analyse", "audit"))
    with chdir(folder):
        return _audit(load(ReportSpec, report.spec))


@pytest.mark.slow
@pytest.mark.parametrize("name", ELEMENTS)
def test_a_sound_element_passes_the_check_of_forces(name):
    model = small_models.SmallModel(ELEMENTS[name], 2 if "plane" in name else 3)
    fast = EngineSpec("condensed", model, Analysis())
    _, differences, note = force_differences(fast, [small_models.shaking(0.5)], 1.0, len)
    assert note == "" and 0 < max(differences.values()) < 0.005


@pytest.mark.slow
def test_both_checks_catch_a_wrong_material(monkeypatch, tmp_path, forked):
    model = {"file": str(RESOURCES / "examples/models/pier.py")}
    settings = {"model": model, "seconds": 3.0, "audit": {"analyses": 1, "duration_s": 2.0}}
    sound = verdict(tmp_path / "sound", **settings)
    assert sound.passed and sound.cases[0].yielded and sound.largest_difference < 1e-3
    sabotage(monkeypatch, "Steel01", 0.8)
    monkeypatch.setattr(gravity_state, "mismatched_material", lambda *_: None)
    wrong = verdict(tmp_path / "wrong", **settings)
    assert not wrong.passed and "More modes would not help" in wrong.summary
    assert max(wrong.cases[0].differences.values()) > 0.05
    assert max(wrong.force_checks[0].differences.values()) > 0.1


@pytest.mark.slow
def test_a_wrong_mass_is_caught_in_a_scenario_too(monkeypatch, tmp_path):
    def heavier(*given):
        full = gravity_state.read_gravity_state(*given)
        return replace(full, mass=1.15 * full.mass, ground_loads=1.15 * full.ground_loads)

    monkeypatch.setattr(condensing, "read_gravity_state", heavier)
    wrong = verdict(tmp_path, scenarios=LIGHTER)
    assert [case.record for case in wrong.cases] == ["r0", "r0 (lighter)"]
    assert min(max(case.differences.values()) for case in wrong.cases) > 0.05
    assert not wrong.passed and "More modes would not help" in wrong.summary


@pytest.mark.slow
def test_too_few_modes_are_caught_and_more_are_advised(monkeypatch, tmp_path):
    shapes = substructures._shapes

    def truncated(full, own, interface, recorded, count, room):
        static, modes, masses = shapes(full, own, interface, recorded, count, room)
        kept = 1 if count == Analysis().modes else None
        return static, modes[:, :kept], masses[:kept]

    monkeypatch.setattr(substructures, "_shapes", truncated)
    monkeypatch.setattr(condensing, "check_periods", lambda *_: None)
    wrong = verdict(tmp_path)
    assert not wrong.passed and "four times analysis.modes the engines agree" in wrong.summary


@pytest.mark.slow
def test_a_scenario_with_the_linear_part_of_the_base_has_only_its_forces_checked(tmp_path):
    other = {"other": {"analysis.angle_deg": 30}}
    found = verdict(tmp_path, scenarios=LIGHTER | other)
    assert found.passed and [case.record for case in found.cases] == ["r0", "r0 (lighter)"]
    assert [check.record for check in found.force_checks] == ["r0", "r0 (lighter)", "r0 (other)"]
    assert all(check.differences for check in found.force_checks)


@pytest.mark.slow
def test_other_damping_has_a_direct_analysis_unless_it_is_too_close_to_fail_one(tmp_path):
    scenarios = {"near": {"model.damping.ratio": 0.0408}, "far": {"model.damping.ratio": 0.042}}
    found = verdict(tmp_path, scenarios=scenarios)
    assert [case.record for case in found.cases] == ["r0", "r0 (far)"]
    assert len(found.force_checks) == 3


def test_only_the_first_empty_bridge_is_audited(tmp_path):
    longer = {"longer": {"model.span_m": 9}}
    small.write_study(tmp_path, records=1, scenarios=longer, train_occupancy=0.1)
    (report,) = (job for job in small.pending(tmp_path) if job.rule == "report")
    spec = load(ReportSpec, tmp_path / report.spec)
    assert list(spec.audits) == ["base", "longer", "base, no train"] == list(spec.models)[:-1]


def test_later_ages_and_intact_bridges_are_audited(tmp_path):
    def audited(name, **settings):
        small.write_study(folder := tmp_path / name, records=1, **settings)
        (report,) = (job for job in small.pending(folder) if job.rule == "report")
        spec = load(ReportSpec, folder / report.spec)
        return list(spec.audits), list(spec.models)

    longer = {"longer": {"model.span_m": 9}}
    found, every = audited("damaged", scenarios=longer, mainshock={"record": "r0", "level": 0.2})
    assert found == every == ["base", "longer", "intact", "longer, intact"]
    hazard = str(RESOURCES / "examples/site-hazard.csv")
    model = small.SETTINGS["model"] | {"age_years": 50}
    found, every = audited("old", model=model, hazard=hazard, costs={"replacement": 1e6})
    assert found == every and len(every) > 2


def test_a_chaotic_window_gives_way_to_a_shorter_or_milder_one(tmp_path):
    class Chaotic:
        """Its peak depends wildly on the scale if the shaking is strong or long."""

        def analyse(self, ground, scale):
            wild = scale > 1.5 or len(ground.acceleration_g) > 400
            return AnalysisOutcome("ok", 1.0, False, {"gap": 2 + wild * np.sin(1e3 * scale)})

    save_motion(file := tmp_path / "m.npz", Motion("r", 0.01, np.ones((3, 500))))
    fast, sizes = EngineSpec("condensed", None, Analysis()), audit._DemandSizes(("gap",), [{}])
    rows = [{"record": "r", "im": scale, "scale": scale, "angle_deg": 0} for scale in (2, 1)]
    window, scatter = audit._Auditor(fast, Chaotic(), {"r": file}, sizes).steady_window(rows, 3.0)
    assert window.labels["end_s"] - window.labels["start_s"] == pytest.approx(1.5)
    assert window.scale == 1 and scatter.max() == 0
