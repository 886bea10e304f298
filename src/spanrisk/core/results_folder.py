"""`results/`: the copy of one finished report that users read."""

import filecmp
import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from spanrisk.core.errors import InputError, format_error
from spanrisk.core.files import files_in, read_json, replacing, write_json
from spanrisk.core.study_folder import RESULTS, RESULTS_VERSION

RUN_FILE = "run.json"
ASSESSMENT_FILE, CURVES_FILE = "assessment.json", "curves.npz"
"""The results of a study or a fit have the first, and those of a line the second."""
ALWAYS_WRITTEN = (
    *(RUN_FILE, "report.html", ASSESSMENT_FILE, "decisions.json", "demands.csv", "fragility.csv"),
    *("curves.csv", "observed.csv", "fractiles.csv", "psdm.csv", "residuals.csv", "ranking.csv"),
    *("governing.csv", "system_bounds.csv", "exports/README.txt"),
)
"""The files that every study and every fit writes."""
_SOMETIMES_WRITTEN = (
    *(
        "risk.csv",
        "hazard_used.csv",
        "weighted.csv",
        "scenarios.csv",
        "tornado.csv",
        "measures.csv",
    ),
    *("loss.csv", "loss_curve.csv", "loss_exceedance.csv", "loss_shares.csv", "loss_prices.csv"),
    *("loss_components.csv", "loss_avoidable.csv"),
    *("ageing.csv", "ageing_loss.csv", "ageing_demands.csv", "lifetime.csv", "lifetime_loss.csv"),
    *("sweep.csv", "sweep_demands.csv", "sweep_fragility.json"),
    *("operations.csv", "operations.html", "inspection.csv", "forecast.json", "places.csv"),
    *("mainshock.csv", "aftershock.csv", "aftershock_operations.csv"),
    *("consistency.csv", "large_scales.csv", "collapse.csv", "collapse_causes.csv"),
    *("running_safety.csv", "exports/index.csv", "exports/pelicun.csv", "exports/openquake-*.xml"),
)
_REPORTS_KEPT = 6
_KEY = re.compile(r"[0-9a-f]{24}")


def results_in(folder: Path) -> Path:
    """Return the folder itself if it holds the curves of a study, a fit or a line, or results/."""
    holds_curves = any((folder / name).is_file() for name in (ASSESSMENT_FILE, CURVES_FILE))
    return folder if holds_curves else folder / RESULTS


def refuse_later_results(results: Path) -> None:
    """Stop before any work if a later version's results would be overwritten."""
    _run_file(results)


def whole_run_file(results: Path) -> dict[str, Any]:
    """Return the run file of results that were written to their end."""
    if (run := _run_file(results)).get("key", "") is None or "settings" not in run:
        cause = "the results are not whole; repeat the command that made them"
        raise InputError(format_error(results, None, cause))
    return run


def refuse_others_files(
    results: Path, reports: Path, names: Iterable[str] = ALWAYS_WRITTEN
) -> None:
    """Stop if a file that spanrisk did not write would be overwritten, or taken for a result."""
    earlier = _earlier_files(results, reports)
    in_the_way = [name for name in names if (results / name).exists()] + unlisted_results(results)
    cause = "is not from an earlier run, and a study's results use this name; move or delete it"
    if others := sorted(set(in_the_way) - earlier):
        raise InputError(format_error(results / name, None, cause) for name in others)


def unlisted_results(results: Path) -> list[str]:
    """If there is no run file, return the files that could be mistaken for new results."""
    if _run_file(results):
        return []
    found = (path for pattern in _SOMETIMES_WRITTEN for path in results.glob(pattern))
    return [path.relative_to(results).as_posix() for path in found]


def replace_results(source: Path, results: Path) -> list[Path]:
    """Copy a report's folder. Remove the last report's files, and keep the user's own."""
    run, earlier = read_json(source / RUN_FILE), _earlier_files(results, source.parent) - {RUN_FILE}
    # A null key in the run file marks that the files of two reports are mixed.
    both = sorted({*earlier, *run["files"]})
    write_json(results / RUN_FILE, {"format_version": RESULTS_VERSION, "key": None, "files": both})
    for name in earlier - set(run["files"]):
        if (results / name).resolve().is_relative_to(results.resolve()):
            (results / name).unlink(missing_ok=True)
    for name in [*run["files"], RUN_FILE]:
        with replacing(results / name) as partial:
            shutil.copyfile(source / name, partial)
    source.touch()
    _forget_old_reports(source.parent)
    return [results / name for name in [*run["files"], RUN_FILE]]


def _earlier_files(results: Path, reports: Path) -> set[str]:
    """Return the files that the run file lists or, without it, copies of a kept report's."""
    if run := _run_file(results):
        return {*map(str, run["files"]), RUN_FILE}
    copies = {
        name.as_posix()
        for folder in _reports_in(reports)
        for name in (path.relative_to(folder) for path in files_in(folder))
        if (results / name).is_file() and filecmp.cmp(folder / name, results / name, shallow=False)
    }
    return copies | {RUN_FILE} if ASSESSMENT_FILE in copies else copies


def _reports_in(reports: Path) -> list[Path]:
    """Return the report folders that spanrisk wrote, which are named by a job's key."""
    return [path for path in reports.glob("*") if path.is_dir() and _KEY.fullmatch(path.name)]


def _forget_old_reports(reports: Path) -> None:
    """Keep only the latest reports: each takes megabytes, and only seconds to draw again."""
    folders = sorted(_reports_in(reports), key=lambda path: -path.stat().st_mtime)
    for folder in folders[_REPORTS_KEPT:]:
        folder.with_suffix(".json").unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)


def _run_file(results: Path) -> dict[str, Any]:
    try:
        run = read_json(results / RUN_FILE)
        version, _ = run["format_version"], list(run["files"])
    except (FileNotFoundError, NotADirectoryError, ValueError, LookupError, TypeError):
        return {}
    if version != RESULTS_VERSION:
        cause = f"a later spanrisk wrote these results (format {version}); upgrade, or move them"
        raise InputError(format_error(results / RUN_FILE, None, cause))
    return dict(run)
