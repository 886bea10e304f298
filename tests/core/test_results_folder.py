"""A study touches only what it wrote, and leaves nothing stale."""

import json
import shutil

import pytest

from spanrisk.core.errors import InputError
from spanrisk.core.files import write_atomically
from spanrisk.core.results_folder import refuse_others_files, replace_results


@pytest.fixture
def publish(tmp_path):
    def published(number, *names):
        report = tmp_path / "reports" / f"{number:024x}"
        for name in names:
            write_atomically(report / name, f"{name} of {number}")
        write_atomically(report / "run.json", json.dumps({"format_version": 1, "files": names}))
        refuse_others_files(tmp_path / "results", report.parent, names)
        replace_results(report, tmp_path / "results")

    return published


def test_a_users_file_under_a_results_name_stops_the_run(tmp_path, publish):
    write_atomically(tmp_path / "results/demands.csv", "mine")
    with pytest.raises(InputError, match=r"demands\.csv: is not from an earlier run"):
        publish(1, "demands.csv")
    assert (tmp_path / "results/demands.csv").read_text() == "mine"


def test_only_spanrisks_own_old_reports_are_forgotten(tmp_path, publish):
    write_atomically(tmp_path / "reports/1/draft.txt", "mine")
    for number in range(8):
        publish(number, "demands.csv")
    assert (tmp_path / "reports/1/draft.txt").exists()
    assert len(list((tmp_path / "reports").iterdir())) == 7


def test_nothing_stale_outlives_a_lost_run_file(tmp_path, publish):
    results = tmp_path / "results"
    publish(1, "demands.csv", "risk.csv", "exports/openquake-a-b.xml")
    write_atomically(results / "notes.txt", "mine")
    (results / "run.json").unlink()
    publish(2, "demands.csv")
    assert {path.name for path in results.rglob("*.*")} == {"demands.csv", "notes.txt", "run.json"}

    publish(3, "risk.csv")
    (results / "run.json").unlink()
    shutil.rmtree(tmp_path / "reports")
    with pytest.raises(InputError, match=r"risk\.csv"):
        publish(4, "demands.csv")


@pytest.mark.parametrize("name", ["forecast.json", "places.csv"])
def test_a_result_that_no_run_file_lists_is_not_left_to_be_read(tmp_path, publish, name):
    write_atomically(tmp_path / "results" / name, "of another study")
    with pytest.raises(InputError, match=f"{name}: is not from an earlier run"):
        publish(1, "demands.csv")
