"""The jobs of one scenario: its records, its model, its analyses and their audit."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from spanrisk.engines.sources import engine_code
from spanrisk.files import digest, file_sha256, source_digest
from spanrisk.fragility.hazard import HazardCurve
from spanrisk.motions.sets import set_ready
from spanrisk.settings.sections import CATALOGUE
from spanrisk.study.graph import Graph, Job
from spanrisk.study.layout import MOTIONS
from spanrisk.study.scenario import Scenario

_SCALING = {"measure", "horizontal", "period_s"}


@dataclass(frozen=True)
class Prepared:
    """What must succeed before any analysis of the study starts."""

    scenario: Scenario
    motions: dict[str, str]
    checked: Job
    model: Job


@dataclass(frozen=True)
class Analysed:
    measured: Job
    batches: dict[str, list[Job]]
    """By record."""

    @property
    def jobs(self) -> list[Job]:
        return [job for jobs in self.batches.values() for job in jobs]


def solver_code(engine: str) -> list[str]:
    """More than a result depends on: a job that reruns for it still finds its stored analyses."""
    parts = ("choice", "ground", "supervision", "survey")
    own = source_digest(
        *("bridge", "settings", "motions", *(f"engines/{part}.py" for part in parts)),
        *("study/jobs/model.py", "study/jobs/analyse.py", "study/store.py", "study/refinement.py"),
    )
    return [own, file_sha256(CATALOGUE), engine_code("opensees"), engine_code(engine)]


def prepare(graph: Graph, scenario: Scenario, folder: Path) -> Prepared:
    settings, entries = scenario.settings, scenario.records.entries
    recipe = [settings.processing.model_dump(), source_digest("motions")]
    motions = {
        entry.name: (MOTIONS / f"{digest(entry.fingerprint, recipe)}.npz").as_posix()
        for entry in entries
    }
    fetched = []
    for name in dict.fromkeys(entry.set_name for entry in entries if entry.set_name):
        fetched.append(graph.add("fetch_records", {"set": name}, None, []))
        if not set_ready(name):
            (folder / fetched[-1].output).unlink(missing_ok=True)
    checked = graph.add(
        "check_records",
        {
            "records": [
                {"entry": each.to_dict(), "motion": motions[each.name]} for each in entries
            ],
            "processing": settings.processing.model_dump(),
            "horizontal": settings.intensity.horizontal,
        },
        source_digest("motions", "study/jobs/records.py"),
        fetched,
    )
    order = {
        "engine": settings.engine,
        "model": settings.model.model_dump(),
        "analysis": settings.analysis.model_dump(include={"modes", "large_displacements"}),
    }
    model = graph.add("build_model", order, solver_code(settings.engine), [])
    return Prepared(scenario, motions, checked, model)


def analyse(
    graph: Graph, own: Prepared, ready: list[Job], period_from: Job, hazard: HazardCurve | None
) -> Analysed:
    """`period_from` is the model whose period Sa refers to, the same in every scenario."""
    scenario, settings = own.scenario, own.scenario.settings
    scaling = settings.intensity
    measured = graph.add(
        "measure_records",
        {
            "records": [
                {
                    "name": entry.name,
                    "columns": entry.columns,
                    "motion": own.motions[entry.name],
                    "levels": scenario.levels[entry.name],
                }
                for entry in scenario.records.entries
            ],
            "intensity": scaling.model_dump(include={*_SCALING, "scale_warning"}),
            "period_from": period_from.output,
            "hazard": asdict(hazard) if hazard else None,
        },
        source_digest("motions", "settings", "fragility/hazard.py", "study/jobs/measure.py"),
        [period_from, own.checked],
    )
    order: dict[str, Any] = {
        "model": own.model.output,
        "analysis": settings.analysis.model_dump(),
        "intensity": scaling.model_dump(include=_SCALING),
        "period_from": period_from.output,
    }
    if scaling.tolerance is not None:
        order["refinement"] = {
            "limits": {name: list(each.states.values()) for name, each in scenario.limits.items()},
            "tolerance": scaling.tolerance,
            "highest": scaling.highest_level,
        }
    slow = settings.engine == "opensees" or settings.analysis.large_displacements
    apart, code = slow and scaling.tolerance is None, solver_code(settings.engine)
    batches = {
        name: [
            graph.add(
                "analyse",
                order | {"motion": own.motions[name], "levels": group},
                code,
                ready,
                len(group) or 1,
            )
            for group in ([[level] for level in levels] if apart and levels else [levels])
        ]
        for name, levels in scenario.levels.items()
    }
    return Analysed(measured, batches)


def audit(graph: Graph, own: Prepared, analysed: Analysed, cases: int) -> list[Job]:
    settings = own.scenario.settings
    if settings.engine != "condensed":
        return []
    cases = min(cases, sum(job.analyses for job in analysed.jobs))
    order = {
        "model": own.model.output,
        "analysis": settings.analysis.model_dump(),
        "duration_s": settings.audit.duration_s,
        "records": {
            name: {"motion": own.motions[name], "batches": [job.output for job in jobs]}
            for name, jobs in analysed.batches.items()
        },
        "cases": cases,
    }
    code, after = source_digest("study/jobs/audit.py"), [own.model, own.checked, *analysed.jobs]
    return [graph.add("audit", order | {"case": case}, code, after) for case in range(cases)]
