"""Analysed bridges: against their own study, and what an edit runs again."""

import shutil
from contextlib import chdir
from xml.etree import ElementTree

import pandas as pd
import pytest
import yaml
from line.small_line import COSTS, pending, run, write_line
from pytest import approx
from study.small_study import SETTINGS, write_study

from spanrisk.engines.interface import AnalysisOutcome
from spanrisk.parsing.tables.writing import read_own_csv
from spanrisk.study.analysis.adaptive_ida import next_system_level
from spanrisk.study.config.loading import load_config
from spanrisk.study.plan.folders import new_graph
from spanrisk.study.plan.study import add_study
from spanrisk.study.tasks import analyse, build_model, fit, measure_records
from spanrisk.workflow.job import run_task_to_file

pytestmark = pytest.mark.slow
ROWS = "bridge,model.skew_deg,model.deck_t_m\nA,,\nB,,\nheavy,,95\n"
SHAKING = {"intensity": {"levels": [0.2, 0.5, 1, 2, 4, 8]}, "train_occupancy": 0.3}


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    folder = write_study(tmp_path_factory.mktemp("line"))
    options = {
        "options": "bridge,option,cost,model.bearings.sliding_transverse.yield_kn\nA,keys,1,900\n"
    }
    write_line(folder, ROWS, options, **SETTINGS | SHAKING)
    return folder, run(folder)


def test_a_line_equals_the_bridges_own_study(line):
    folder, results = line
    config = folder / "config/config.yaml"
    kept = config.read_text()
    keys = {"model.bearings.sliding_transverse.yield_kn": 900, "costs.retrofit": 1}
    own = {"hazard": "config/hazard.csv", "costs": COSTS, "scenarios": {"keys": keys}}
    config.write_text(yaml.safe_dump(SETTINGS | SHAKING | own))
    try:
        add_study(graph := new_graph(), load_config(folder), folder)
    finally:
        config.write_text(kept)
    fitted = next(job for job in graph.jobs.values() if job.rule == "fit")
    tasks = {m.__name__.rpartition(".")[2]: m for m in (analyse, build_model, fit, measure_records)}
    analyses = set((folder / "work/analyses").glob("*.json"))
    jobs = graph.plan(fitted, folder).pending
    with chdir(folder):
        for job in jobs:
            run_task_to_file(getattr(tasks[job.rule], job.rule), job.spec, job.output)
    assert set((folder / "work/analyses").glob("*.json")) == analyses
    tables = folder / fitted.output.with_suffix("")
    base, keyed = read_own_csv(tables / "loss.csv").to_dict("records")[:2]
    row, option = results.tables["bridges"].iloc[0], results.tables["options"].iloc[0]
    assert base["annual_loss"] > 0 and keyed["annual_saving"] != 0
    assert [row["annual_loss"], row["closure_days"]] == approx(
        [base["annual_loss"], base["closure_days"]]
    )
    assert row["annual_loss_seismic_high"] == approx(base["annual_loss_high"], nan_ok=True)
    assert option["annual_saving"] == approx(keyed["annual_saving"])
    curves = read_own_csv(tables / "weighted.csv").query(
        "scenario == 'base' and component == 'system'"
    )
    medians = curves.set_index("state")["median"].dropna()
    assert len(medians) and [row[f"{s}_g"] for s in medians.index] == approx(
        list(medians), rel=0.25
    )


def test_equal_bridges_share_analyses_and_a_failure_stops_no_other(line):
    _, results = line
    a, b, heavy = results.tables["bridges"].to_dict("records")
    assert a["report"] == b["report"] and (results.folder / a["report"]).is_file()
    assert results.values["line"]["analyses"] == 5 * 6 * 2 * 2
    assert results.values["line"]["audits_passed"] == 1
    assert (heavy["source"], heavy["governing"]) == ("none", "unknown") and heavy["cause"]


def test_an_edit_runs_only_what_it_changes(line):
    folder, _ = line

    def rules(*overrides):
        return sorted(job.rule for job in pending(folder, *overrides))

    assert rules("costs.closure_per_day=1", "budget=5") == ["assess_line", "publish"]
    (folder / "edited.csv").write_text(ROWS.replace("B,,", "B,10,"))
    edited = rules(f"bridges={folder / 'edited.csv'}")
    assert edited == ["analyse_bridge"] * 2 + ["assess_line", "fit_bridge", "publish"]


def test_every_page_of_a_line_obeys_the_figure_settings(line, tmp_path):
    results = run(shutil.copytree(line[0], tmp_path / "line"), "report.figures.width_mm=127")
    files = [*results.folder.rglob("*.svg")]
    widths = {path: ElementTree.parse(path).getroot().get("width") for path in files}
    assert {width for path, width in widths.items() if path.stem == "curves"} == {"360pt"}
    assert "252pt" not in widths.values()
    for path in (results.folder / "figures").glob("*.svg"):
        inches = results.figure(path.stem).get_figwidth()
        assert f"{72 * inches:g}pt" == widths[path]


def test_built_in_options_run_only_where_they_suit(tmp_path):
    write_study(tmp_path, records=4)
    settings = {key: SETTINGS[key] for key in ("records", "analysis", "audit")}
    table = "bridge,deck,span_m,foundation\nA,slab,6,rock\n"
    results = run(write_line(tmp_path, table, records_per_bridge=2, **settings))
    row, options = results.tables["bridges"].iloc[0], results.tables["options"].set_index("option")
    demands = pd.read_csv(results.folder / row["report"].replace("report.html", "demands.csv"))
    ratios = demands.groupby("record")["im"].apply(
        lambda own: list(own.values[1:] / own.values[:-1])
    )
    assert list(ratios) == [approx([2] * len(own)) for own in ratios] and len(ratios) == 2
    assert demands.groupby("record")["im"].max().nunique() == 2
    # A slab lies on its seats, and has no bearings to damage.
    assert row["source"] == "analysed" and "not tried" in options["note"]["new_bearings"]
    assert results.tables["class_curves"]["class"].tolist() == ["HWB3"]


@pytest.mark.parametrize(("slope", "ends"), [(400, (0.01875, 0.3)), (8, (0.3, 2.4))])
def test_the_coarse_search_finds_weak_and_strong_bridges(slope, ends):
    states, outcomes, level = [{"a": (10.0, 0.0)}, {"a": (100.0, 0.0)}], {}, 0.3
    while level:
        outcomes[level] = AnalysisOutcome("ok", 1.0, False, {"a": slope * level})
        level = next_system_level(outcomes, states, [0.3], 4.5, coarse=True)
    assert (min(outcomes), max(outcomes)) == ends and len(outcomes) <= 5
