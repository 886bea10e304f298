"""The assessments beside the seismic one. Each is a command, a rule and a key of a study."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from spanrisk.engines.sources import installed
from spanrisk.files import file_sha256, write_json
from spanrisk.study.job import files_in
from spanrisk.study.layout import RESULTS_VERSION
from spanrisk.study.results import RUN_FILE

if TYPE_CHECKING:
    from spanrisk.report.findings import Findings

# By command: the module with `input_files` and `findings`, each of a file and its overrides.
ASSESSMENTS = {
    "scour": "spanrisk.scour.pier.entry",
    "rank": "spanrisk.scour.ranking.entry",
    "truss": "spanrisk.truss.entry",
}
_PACKAGES = ("spanrisk", "numpy", "scipy", "pandas", "matplotlib")


def package_versions() -> dict[str, str]:
    """For the run file of a command that needs no workflow."""
    return {package: installed(package) for package in _PACKAGES}


def input_hashes(command: str, file: Path, overrides: Sequence[str] = ()) -> dict[str, str]:
    """The SHA-256 of the file and of those that it names. This loads no numerical library."""
    paths = import_module(ASSESSMENTS[command]).input_files(file, overrides)
    return {str(path): file_sha256(path) for path in paths if path.is_file()}


def write_assessment(
    command: str, file: Path, overrides: Sequence[str], folder: Path
) -> "Findings":
    """Fill an empty folder with the tables, the JSON files, the report and the run file."""
    from spanrisk.report.page import write_page
    from spanrisk.tables.writing import write_csv

    found: Findings = import_module(ASSESSMENTS[command]).findings(file, overrides)
    for name, table in found.tables.items():
        write_csv(folder / f"{name}.csv", table)
    for name, document in found.documents.items():
        write_json(folder / f"{name}.json", {"format_version": RESULTS_VERSION} | document)
    write_page(folder, found.title, found.sections)
    run = {
        "format_version": RESULTS_VERSION,
        "command": command,
        "settings": found.settings,
        "versions": package_versions(),
        "inputs": input_hashes(command, file, overrides),
        "warnings": found.warnings,
        "files": [path.relative_to(folder).as_posix() for path in files_in(folder)],
    }
    write_json(folder / RUN_FILE, run)
    return found
