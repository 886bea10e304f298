"""The commands that turn one file into a folder with a report."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from spanrisk.assessments import write_assessment
from spanrisk.files import read_json
from spanrisk.intake.destination import check_destination
from spanrisk.report.findings import Findings
from spanrisk.study.results import RUN_FILE, publish


def assess_into(command: str, file: Path, overrides: Sequence[str], out: Path) -> Findings:
    """Replace this command's earlier results in `out`, and no other file."""
    check_destination(out, [file], command=command)
    with TemporaryDirectory(prefix="spanrisk-") as scratch:
        folder = Path(scratch) / "results"
        found = write_assessment(command, file, overrides, folder)
        run = read_json(folder / RUN_FILE)
        check_destination(out, [*map(Path, run["inputs"])], run["files"], command=command)
        publish(folder, out)
    return found


def show_assessment(command: str, file: Path, overrides: Sequence[str], out: Path) -> None:
    found = assess_into(command, file, overrides, out)
    warnings = [f"Warning: {warning}" for warning in found.warnings]
    print(*found.summary, *warnings, f"Report: {out / 'report.html'}", sep="\n")
