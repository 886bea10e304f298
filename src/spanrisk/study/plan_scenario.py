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
    own = source_digest(
        *("bridge", "settings", "motions", "engines/own", "study/store.py", "study/refinement.py"),
        *(f"engines/{part}.py" for part in ("choice", "ground", "supervision", "survey")),
        *(f"study/jobs/{part}.py" for part in ("model", "analyse", "samples")),
    )
    return [own, file_sha256(CATALOGUE), engine_code("opensees"), engine_code(engine)]


def model_order(scenario: Scenario) -> dict[str, Any]:
    """What a job needs to choose and start an engine."""
    settings, own = scenario.settings, scenario.own
    described = ("components", "directions", "period_s", "sources")
    return {
        "engine": settings.engine,
        "model": settings.model.model_dump(),
        "own": own
        and {"path": str(own.path)} | {key: getattr(own.description, key) for key in described},
    }


def analysis_order(own: Prepared, period_from: Job) -> dict[str, Any]:
    """What a job needs to scale a record and run it. Only adaptive IDA reads the limits."""
    settings = own.scenario.settings
    scaling, limits = settings.intensity, own.scenario.limits
    order: dict[str, Any] = {
        "analysis": settings.analysis.model_dump(exclude={"per_job"}),
        "intensity": scaling.model_dump(include=_SCALING),
        "period_from": period_from.output,
    }
    if scaling.tolerance is not None:
        order["refinement"] = {
            "limits": {name: list(each.states.values()) for name, each in limits.items()},
            "tolerance": scaling.tolerance,
            "highest": scaling.highest_level,
        }
    return order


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
    solver = settings.analysis.model_dump(include={"modes", "large_displacements"})
    order = model_order(scenario) | {"analysis": solver}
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
        source_digest("motions", "settings", "fragility", "study/jobs/measure.py"),
        [period_from, own.checked],
    )
    order, code = (
        {"model": own.model.output} | analysis_order(own, period_from),
        solver_code(settings.engine),
    )
    batches = {
        name: [
            graph.add(
                "analyse",
                order | {"motion": own.motions[name], "levels": group},
                code,
                ready,
                len(group) or 1,
                scenario.slow,
            )
            for group in _batched(levels, scenario)
        ]
        for name, levels in scenario.levels.items()
    }
    return Analysed(measured, batches)


def _batched(levels: list[float], scenario: Scenario) -> list[list[float]]:
    settings = scenario.settings
    size = settings.analysis.per_job or (1 if scenario.slow and not scenario.own else None)
    if size is None or not levels or settings.intensity.tolerance is not None:
        return [levels]
    return [levels[first : first + size] for first in range(0, len(levels), size)]


def audit(graph: Graph, own: Prepared, analysed: Analysed, cases: int) -> list[Job]:
    settings = own.scenario.settings
    if own.scenario.slow:
        return []
    cases = min(cases, sum(job.analyses for job in analysed.jobs))
    order = {
        "model": own.model.output,
        "analysis": settings.analysis.model_dump(exclude={"per_job"}),
        "duration_s": settings.audit.duration_s,
        "records": {
            name: {"motion": own.motions[name], "batches": [job.output for job in jobs]}
            for name, jobs in analysed.batches.items()
        },
        "cases": cases,
    }
    code, after = source_digest("study/jobs/audit.py"), [own.model, own.checked, *analysed.jobs]
    return [graph.add("audit", order | {"case": case}, code, after) for case in range(cases)]
