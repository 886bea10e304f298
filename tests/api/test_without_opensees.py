"""An OpenSeesPy that is absent, damaged or fatal: each is staged in a folder on PYTHONPATH."""

import os
import sys

import pytest
from study.small_study import SPANRISK, command, run, write_study

from spanrisk.locations import RESOURCES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="stages the Linux package")

_ABSENT = """
import sys
class Absent:
    def find_spec(self, name, *_):
        if name == "openseespy":
            raise ModuleNotFoundError(f"No module named {name!r}")
sys.meta_path.insert(0, Absent())
"""
FAULTS = {
    "No module named 'openseespy'": {"sitecustomize.py": _ABSENT},
    "invalid ELF header": {
        "openseespylinux/__init__.py": "",
        "openseespylinux/opensees.so": "no library " * 100,
    },
    "kills Python": {"openseespylinux/__init__.py": "import os; os.kill(os.getpid(), 9)"},
}


def staged(folder, cause):
    for name, content in FAULTS[cause].items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)
    return os.environ | {"PYTHONPATH": str(folder)}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_run_names_the_cause_once_before_any_job(tmp_path, cause):
    study = write_study(tmp_path / "study")
    printed = run(study, succeeds=False, env=staged(tmp_path / "site", cause))
    assert printed.startswith("Error: OpenSeesPy does not load") and printed.count(cause) == 1
    assert not (study / "work/logs").exists()


def test_the_other_commands_still_run(tmp_path):
    options = {"env": staged(tmp_path / "site", "kills Python"), "cwd": tmp_path}
    write_study(tmp_path / "study")
    assert "Wrote" in command(*SPANRISK, "init", "new", **options)
    assert "pga_g" in command(*SPANRISK, "record", "study/records/r0_h1.AT2", **options)
    assert "would run" in command(*SPANRISK, "run", "study", "--dry-run", **options)
    counts = RESOURCES / "examples/counts.csv"
    command(*SPANRISK, "fit", counts, "--column=analyses=Runs", "--out=fitted", **options)
    assert (tmp_path / "fitted/report.html").is_file()
