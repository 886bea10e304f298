"""From a config to its jobs. This runs at every start, so it loads no numerical library."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from spanrisk.engines.sources import engine_code, installed
from spanrisk.files import digest, file_sha256, source_digest
from spanrisk.locations import RESOURCES
from spanrisk.motions.sets import set_ready
from spanrisk.settings.sections import CATALOGUE
from spanrisk.study.config import Config
from spanrisk.study.graph import Graph, Job, Plan
from spanrisk.study.layout import MOTIONS, RESULTS
from spanrisk.study.results import refuse_later_results

_PACKAGES = (
    "spanrisk",
    "openseespy",
    "numba",
    "numpy",
    "scipy",
    "pandas",
    "matplotlib",
    "snakemake",
)


def plan_study(config: Config, folder: Path) -> Plan:
    refuse_later_results(folder / RESULTS)
    graph, settings = Graph(), config.settings
    versions = {package: installed(package) for package in _PACKAGES}
    recipe = [settings.processing.model_dump(), source_digest("motions")]
    motions = {
        entry.name: (MOTIONS / f"{digest(entry.fingerprint, recipe)}.npz").as_posix()
        for entry in config.records.entries
    }
    checked = _check_records(graph, config, motions, folder)
    model, batches = _analyses(graph, config, motions, checked)
    audits = _audits(graph, config, motions, model, checked, batches)

    measured = graph.add(
        "measure_records",
        {
            "records": [
                {"name": entry.name, "columns": entry.columns, "motion": motions[entry.name]}
                for entry in config.records.entries
            ],
            "intensity": settings.intensity.model_dump(),
            "period_from": model.output,
        },
        source_digest("motions", "settings", "study/jobs/measure.py"),
        [model, checked],
    )
    fitted = graph.add(
        "fit",
        {
            "batches": {name: [job.output for job in jobs] for name, jobs in batches.items()},
            "limits": {name: asdict(component) for name, component in config.limits.items()},
            "fitting": settings.fitting.model_dump(),
            "intensity": settings.intensity.model_dump(),
            "period_from": model.output,
            "records": measured.output,
        },
        [source_digest("fragility", "tables", "study/jobs/fit.py"), versions],
        [model, measured, *(job for jobs in batches.values() for job in jobs)],
    )
    report = graph.add(
        "report",
        {
            "settings": settings.model_dump(),
            "record_set": {key: getattr(config.records, key) for key in ("name", "note", "credit")},
            "inputs": {entry.name: entry.inputs for entry in config.records.entries},
            "versions": versions,
            "model": model.output,
            "records": measured.output,
            "audits": [job.output for job in audits],
            "fit": fitted.output,
        },
        [
            source_digest("report", "study", "settings"),
            file_sha256(RESOURCES / "paper-medians.csv"),
        ],
        [model, measured, fitted, *audits],
    )
    goal = graph.add("publish", {"report": report.output}, None, [report])
    return graph.plan(goal, folder)


def _check_records(graph: Graph, config: Config, motions: dict[str, str], folder: Path) -> Job:
    records, fetched = config.records, []
    if records.named:
        fetched = [graph.add("fetch_records", {"set": records.name}, None, [])]
        if not set_ready(records.name):
            (folder / fetched[0].output).unlink(missing_ok=True)
    order = {
        "records": [
            {"entry": entry.to_dict(), "motion": motions[entry.name]} for entry in records.entries
        ],
        "processing": config.settings.processing.model_dump(),
        "horizontal": config.settings.intensity.horizontal,
    }
    return graph.add(
        "check_records", order, source_digest("motions", "study/jobs/records.py"), fetched
    )


def _solver_code(engine: str) -> list[str]:
    """More than a result depends on: a job that reruns for it still finds its stored analyses."""
    parts = (
        "bridge",
        "engines/choice.py",
        "engines/ground.py",
        "engines/supervision.py",
        "settings",
    )
    own = source_digest(*parts, "study/jobs/model.py", "study/jobs/analyse.py", "study/store.py")
    return [own, file_sha256(CATALOGUE), engine_code("opensees"), engine_code(engine)]


def _analyses(
    graph: Graph, config: Config, motions: dict[str, str], checked: Job
) -> tuple[Job, dict[str, list[Job]]]:
    settings = config.settings
    code = _solver_code(settings.engine)
    order: dict[str, Any] = {
        "engine": settings.engine,
        "model": settings.model.model_dump(),
        "analysis": settings.analysis.model_dump(include={"modes", "large_displacements"}),
    }
    model = graph.add("build_model", order, code, [])

    levels = settings.intensity.levels
    scaling = settings.intensity.model_dump(exclude={"scale_warning"})
    slow = settings.engine == "opensees" or settings.analysis.large_displacements
    groups = [[level] for level in levels] if slow else [levels]
    batches = {
        name: [
            graph.add(
                "analyse",
                {
                    "model": model.output,
                    "analysis": settings.analysis.model_dump(),
                    "motion": motion,
                    "intensity": scaling | {"levels": group},
                    "period_from": model.output,
                },
                code,
                [model, checked],
                len(group),
            )
            for group in groups
        ]
        for name, motion in motions.items()
    }
    return model, batches


def _audits(
    graph: Graph,
    config: Config,
    motions: dict[str, str],
    model: Job,
    checked: Job,
    batches: dict[str, list[Job]],
) -> list[Job]:
    settings = config.settings
    if settings.engine != "condensed":
        return []
    cases = min(settings.audit.analyses, len(batches) * len(settings.intensity.levels))
    order = {
        "model": model.output,
        "analysis": settings.analysis.model_dump(),
        "duration_s": settings.audit.duration_s,
        "records": {
            name: {"motion": motions[name], "batches": [job.output for job in jobs]}
            for name, jobs in batches.items()
        },
        "cases": cases,
    }
    code = source_digest("study/jobs/audit.py")
    after = [job for jobs in batches.values() for job in jobs]
    return [
        graph.add("audit", order | {"case": case}, code, [model, checked, *after])
        for case in range(cases)
    ]
