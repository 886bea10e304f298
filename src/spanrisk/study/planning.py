"""From a config to its jobs. This runs at every start, so it loads no numerical library."""

from dataclasses import asdict
from pathlib import Path

from spanrisk.engines.sources import installed
from spanrisk.files import file_sha256, source_digest
from spanrisk.locations import RESOURCES
from spanrisk.study.config import Config
from spanrisk.study.graph import Graph, Job, Plan
from spanrisk.study.layout import RESULTS
from spanrisk.study.plan_samples import analyse_samples, draw
from spanrisk.study.plan_scenario import Analysed, analyse, audit, prepare
from spanrisk.study.results import refuse_later_results
from spanrisk.study.variation import BASE, UNCERTAIN

_PACKAGES = "spanrisk openseespy numba numpy scipy pandas matplotlib snakemake"


def plan_study(config: Config, folder: Path) -> Plan:
    refuse_later_results(folder / RESULTS)
    graph, settings = Graph(), config.settings
    versions = {package: installed(package) for package in _PACKAGES.split()}
    prepared = {name: prepare(graph, each, folder) for name, each in config.scenarios.items()}
    ready = [job for each in prepared.values() for job in (each.checked, each.model)]
    drawn = draw(graph, prepared[BASE], config.distributions) if config.distributions else None
    ready += [drawn] if drawn else []
    period_from = prepared[BASE].model
    analysed = {
        name: analyse(graph, each, ready, period_from, config.hazard)
        for name, each in prepared.items()
    }

    audits: dict[str, list[Job]] = {}
    for name, each in analysed.items():
        if all(each.batches != analysed[other].batches for other in audits):
            cases = settings.audit.analyses if name == BASE else 1
            audits[name] = audit(graph, prepared[name], each, cases)

    if drawn:
        sampled = analyse_samples(graph, prepared[BASE], drawn, ready)
        analysed[UNCERTAIN] = Analysed(analysed[BASE].measured, sampled)

    fitted = _fit(graph, config, analysed, period_from, drawn, versions)
    assessed = [
        graph.add(command, order, [source_digest("."), _lookup_tables(), versions], [])
        for command, order in config.assessments.items()
    ]
    models = {name: each.model for name, each in prepared.items()}
    measured = {name: each.measured for name, each in analysed.items()}
    report = graph.add(
        "report",
        {
            "settings": settings.model_dump(),
            "scenarios": {
                name: config.scenarios[name].settings.model_dump() for name in settings.scenarios
            },
            "distributions": {
                ".".join(map(str, path)): law.model_dump(exclude_none=True)
                for path, law in config.distributions.items()
            },
            "record_set": {key: getattr(config.records, key) for key in ("name", "note", "credit")},
            "inputs": config.inputs,
            "versions": versions,
            "models": {name: job.output for name, job in models.items()},
            "records": {name: job.output for name, job in measured.items()},
            "audits": {name: [job.output for job in jobs] for name, jobs in audits.items()},
            "fit": fitted.output,
            "assessments": [job.output for job in assessed],
        },
        [
            source_digest("report", "study", "settings"),
            _lookup_tables(),
        ],
        [
            *models.values(),
            *measured.values(),
            fitted,
            *assessed,
            *(job for jobs in audits.values() for job in jobs),
        ],
    )
    return graph.plan(graph.add("publish", {"report": report.output}, None, [report]), folder)


def _lookup_tables() -> list[str]:
    return [file_sha256(path) for path in sorted(RESOURCES.rglob("*.csv"))]


def _fit(
    graph: Graph,
    config: Config,
    analysed: dict[str, Analysed],
    period_from: Job,
    drawn: Job | None,
    versions: dict[str, str],
) -> Job:
    settings, known = config.settings, config.scenarios | {UNCERTAIN: config.scenarios[BASE]}
    scenarios = {
        name: {
            "batches": {
                record: [job.output for job in jobs] for record, jobs in each.batches.items()
            },
            "limits": {key: asdict(limits) for key, limits in known[name].limits.items()},
            "records": each.measured.output,
            "loading": known[name].settings.model.loading,
        }
        for name, each in analysed.items()
    }
    order = {
        "scenarios": scenarios,
        "fitting": settings.fitting.model_dump(),
        "intensity": settings.intensity.model_dump(),
        "period_from": period_from.output,
        "hazard": asdict(config.hazard) if config.hazard else None,
        "occupancy": config.occupancy,
        "samples": drawn.output if drawn else None,
    }
    code = [source_digest("fragility", "tables", "study/jobs/fit.py"), versions]
    after = [job for each in analysed.values() for job in (each.measured, *each.jobs)]
    return graph.add("fit", order, code, [period_from, *after, *([drawn] if drawn else [])])
