"""Write a study's report with its tables and its run file, and publish them."""

import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Any

from spanrisk.files import read_json, write_json, write_whole
from spanrisk.settings.study import Study
from spanrisk.study import results
from spanrisk.study.job import Order, files_in, vouch_for
from spanrisk.study.layout import RESULTS, RESULTS_VERSION


def report(order: Order, output: Path) -> dict[str, Any]:
    from spanrisk.fragility.assessment import load_assessment
    from spanrisk.fragility.decisions import load_decisions
    from spanrisk.report.results import write_results
    from spanrisk.study.facts import study_facts

    settings = Study(**order["settings"])
    facts = study_facts(settings, order)
    folder, fitted = output.with_suffix(""), Path(order["fit"]).with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    assessment, decisions = load_assessment(fitted), load_decisions(fitted)
    of_exports = write_results(folder, assessment, decisions, facts, settings.report)
    warnings = [*facts.warnings, *facts.records.warnings, *assessment.warnings]
    for table in (fitted / "records.csv", fitted / "samples.csv"):
        if table.is_file():
            write_whole(folder / table.name, table.read_bytes())
    for assessed in map(Path, order["assessments"]):
        stored = read_json(assessed)
        name = stored["chapter"]["folder"]
        shutil.copytree(assessed.with_suffix(""), folder / name)
        warnings += [f"{name}: {warning}" for warning in stored["warnings"]]
    run = {
        "format_version": RESULTS_VERSION,
        "key": output.stem,
        "engine": facts.engine,
        "engine_note": facts.engine_note,
        **read_json(Path(order["fit"]))["counts"],
        "audit": asdict(facts.audit) if facts.audit else None,
        "warnings": [*warnings, *decisions.warnings, *of_exports],
        **{key: order[key] for key in ("settings", "distributions", "versions", "inputs")},
        "files": [path.relative_to(folder).as_posix() for path in files_in(folder)],
    }
    write_json(folder / results.RUN_FILE, run)
    return vouch_for(files_in(folder))


def publish(order: Order, output: Path) -> dict[str, Any]:
    return vouch_for(results.publish(Path(order["report"]).with_suffix(""), RESULTS))
