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
    from spanrisk.report.facts import RecordFacts, StudyFacts
    from spanrisk.report.seismic import write_report
    from spanrisk.study.facts import assumptions, audit_verdict, is_papers_bridge, model_facts

    settings, built = Study(**order["settings"]), read_json(Path(order["model"]))
    facts = StudyFacts(
        title=settings.title,
        engine=built["engine"],
        engine_note=built["engine_note"],
        audit=audit_verdict(
            [read_json(Path(case)) for case in order["audits"]], settings.audit.tolerance
        ),
        model=model_facts(built["facts"]),
        records=RecordFacts(**order["record_set"], **read_json(Path(order["records"]))),
        assumed=assumptions(settings),
        compare_with_paper=is_papers_bridge(settings),
        warnings=[],
        versions=order["versions"],
    )
    folder, fitted = output.with_suffix(""), Path(order["fit"]).with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    assessment = load_assessment(fitted)
    write_report(folder, assessment, facts)
    for path in files_in(fitted):
        write_whole(folder / path.relative_to(fitted), path.read_bytes())
    run = {
        "format_version": RESULTS_VERSION,
        "key": output.stem,
        "engine": facts.engine,
        "engine_note": facts.engine_note,
        **read_json(Path(order["fit"]))["counts"],
        "audit": asdict(facts.audit) if facts.audit else None,
        "warnings": [*facts.warnings, *assessment.warnings, *facts.records.warnings],
        **{key: order[key] for key in ("settings", "versions", "inputs")},
        "files": [path.relative_to(folder).as_posix() for path in files_in(folder)],
    }
    write_json(folder / results.RUN_FILE, run)
    return vouch_for(files_in(folder))


def publish(order: Order, output: Path) -> dict[str, Any]:
    return vouch_for(results.publish(Path(order["report"]).with_suffix(""), RESULTS))
