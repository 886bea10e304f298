"""Where the time of a study goes, how well `check` estimates it, and the size of its results.

    python benchmarks/stages.py STUDY

A copy of the study, without its work/ and results/, is checked and then run, as in the tutorial.
Linux and macOS.
"""

import argparse
import json
import re
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from study_cost import measured

from spanrisk.core.files import files_in
from spanrisk.core.study_folder import LOGS, RESULTS, WORK


def seconds_by_rule(study: Path) -> Counter[str]:
    seconds: Counter[str] = Counter()
    for log in (study / LOGS).rglob("*.log"):
        for took in re.findall(r"The job took ([\d.]+) CPU s", log.read_text(errors="replace")):
            seconds[log.relative_to(study / LOGS).parts[0]] += float(took)
    return seconds


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in files_in(folder)) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path)
    with tempfile.TemporaryDirectory() as scratch:
        study, left_out = Path(scratch, "study"), shutil.ignore_patterns(WORK.name, RESULTS.name)
        shutil.copytree(parser.parse_args().study, study, ignore=left_out)
        check = measured(sys.executable, "-m", "spanrisk", "check", str(study))
        checked = json.loads((study / RESULTS / "check/check.json").read_bytes())
        of_check = megabytes(study / RESULTS)
        run = measured(sys.executable, "-m", "spanrisk", "run", str(study))
        seconds, of_run = seconds_by_rule(study), megabytes(study / RESULTS) - of_check
    seconds["outside the jobs"] = run.cpu_s - seconds.total()
    for rule, own in seconds.most_common():
        print(f"{rule:<20}{own:>7.1f} CPU s{own / run.cpu_s:>6.0%}")
    for name, cost, size in (("check", check, of_check), ("run", run, of_run)):
        print(
            f"{name} takes {cost.wall_s:.1f} s, {cost.cpu_s:.1f} CPU s and "
            f"{cost.megabytes:.0f} MB, and writes {size:.1f} MB of results."
        )
    print(f"The estimate is {checked['estimated_run_seconds'] / run.wall_s:.2f} times the run.")
    print(f"All that is not analysis takes {1 - seconds['analyse'] / run.cpu_s:.0%} of its CPU.")


if __name__ == "__main__":
    main()
