"""From a config to its jobs. This runs at every start, so it loads no numerical library."""

from dataclasses import replace
from pathlib import Path

from spanrisk.assessments.registry import ASSESSMENTS
from spanrisk.core.code_keys import installed
from spanrisk.core.results_folder import refuse_others_files
from spanrisk.core.study_folder import RESULTS, WORK
from spanrisk.study import specs
from spanrisk.study.config.loading import Config
from spanrisk.study.config.variation import BASE, UNCERTAIN, is_variant
from spanrisk.study.plan.folders import new_graph
from spanrisk.study.plan.samples import analyse_samples, draw
from spanrisk.study.plan.scenario import (
    ScenarioAnalyses,
    analyse,
    audit,
    fitted_scenario,
    model_spec,
    prepare_all,
)
from spanrisk.study.sweep.plan import add_sweep
from spanrisk.workflow.graph import Graph, Job, Plan

_PACKAGES = "spanrisk openseespy numba numpy scipy pandas matplotlib snakemake"


def plan_study(config: Config, folder: Path) -> Plan:
    """Find the jobs that a study still needs, and write their specs."""
    refuse_others_files(folder / RESULTS, folder / WORK / "report")
    graph = new_graph()
    report = add_study(graph, config, folder)
    published = graph.add("publish", specs.PublishSpec(report.output), report=[report])
    return graph.plan(published, folder)


def add_study(graph: Graph, config: Config, folder: Path) -> Job:
    """Add the jobs of one bridge under its hazard, and return the job that writes its report.

    A graph can hold many bridges. Jobs that are equal, such as the analyses of one bridge at two
    sites, have one key and so run once.
    """
    settings = config.settings
    prepared = prepare_all(graph, config.scenarios, folder)
    drawn = draw(graph, prepared[BASE], config.distributions) if config.distributions else None
    ready = {
        "records": [each.checked for each in prepared.values()],
        "models": [each.model for each in prepared.values()],
        "samples": [drawn] if drawn else [],
    }
    period_from = prepared[BASE].model
    analysed = {
        name: analyse(graph, each, ready, period_from, config.hazard)
        for name, each in prepared.items()
    }

    audits: dict[str, list[Job]] = {}
    # The other empty bridges only combine two changes that are audited: a scenario, and no train.
    twins = dict.fromkeys(twin for twin, _ in config.occupancy.values())
    emptied = [name for name in twins if name != BASE and name not in settings.scenarios]
    for name, each in analysed.items():
        if name not in emptied[1:] and all(each.jobs != analysed[other].jobs for other in audits):
            audits[name] = audit(graph, prepared[name], each, prepared[BASE])

    swept = None
    if config.sweep:
        swept = add_sweep(graph, config, folder, (prepared[BASE], analysed[BASE]), ready)
        audits |= swept.audits

    if drawn:
        sampled = analyse_samples(graph, prepared[BASE], drawn, ready)
        analysed[UNCERTAIN] = ScenarioAnalyses(
            analysed[BASE].measured,
            [job for jobs in sampled.values() for job in jobs],
            {record: [job.output for job in jobs] for record, jobs in sampled.items()},
        )

    models = {name: each.model for name, each in prepared.items()}
    fitted = _fit(graph, config, analysed, models, drawn)
    assessed = [
        graph.add(rule, spec, "spanrisk.study.tasks.assess", ASSESSMENTS[rule].__module__)
        for rule, spec in config.assessments.items()
    ]
    checked = graph.add(
        "check_model",
        model_spec(config.scenarios[BASE]),
        ready=[job for jobs in ready.values() for job in jobs],
    )
    spec = specs.ReportSpec(
        settings=settings,
        scenarios={name: config.scenarios[name].settings for name in settings.scenarios},
        distributions={".".join(map(str, path)): law for path, law in config.distributions.items()},
        record_set={key: getattr(config.records, key) for key in ("name", "note", "credit")},
        inputs=config.inputs,
        versions={package: installed(package) for package in _PACKAGES.split()},
        models={name: each.model.output for name, each in prepared.items()},
        check=checked.output,
        records={name: each.measured.output for name, each in analysed.items()},
        audits={name: [job.output for job in jobs] for name, jobs in audits.items()},
        fit=fitted.output,
        assessments=[job.output for job in assessed],
        typed=config.typed,
        sweep=swept.fit.output if swept else None,
    )
    return graph.add(
        "report",
        spec,
        models=ready["models"],
        records=[each.measured for each in analysed.values()],
        check=[checked],
        fit=[fitted, swept.fit] if swept else [fitted],
        audits=[job for jobs in audits.values() for job in jobs],
        assessments=assessed,
    )


def _fit(
    graph: Graph,
    config: Config,
    analysed: dict[str, ScenarioAnalyses],
    models: dict[str, Job],
    drawn: Job | None,
) -> Job:
    period_from = models[BASE]
    settings, known = config.settings, config.scenarios | {UNCERTAIN: config.scenarios[BASE]}
    # An intact bridge that the config does not name is only there for comparison.
    added = set(config.intact.values()) - {BASE, *settings.scenarios}
    scenarios = {
        name: fitted_scenario(
            known[name],
            models.get(name, models[BASE]),
            each,
            name in settings.scenarios and is_variant(name, config.scenarios),
        )
        for name, each in analysed.items()
    }
    for name in added:
        scenarios[name] = replace(
            scenarios[name], conditions=f"{scenarios[name].conditions}, intact"
        )
    today = {name: each for name, each in scenarios.items() if name not in config.later.added}
    sampled = {UNCERTAIN: config.intact[BASE]} if drawn and BASE in config.intact else {}
    spec = specs.FitSpec(
        scenarios=today,
        life=_life(config, scenarios),
        fitting=settings.fitting,
        scaling=specs.Scaling(settings.intensity, period_from.output),
        hazard=config.hazard,
        occupancy={name: pair for name, pair in config.occupancy.items() if name in today},
        samples=drawn.output if drawn else None,
        operations=settings.operations,
        intact=config.intact | sampled,
    )
    return graph.add(
        "fit",
        spec,
        model=list(models.values()),
        records=[each.measured for each in analysed.values()],
        demands=[job for each in analysed.values() for job in each.jobs],
        samples=[drawn] if drawn else [],
    )


def _life(config: Config, scenarios: dict[str, specs.FittedScenario]) -> specs.LifeSpec | None:
    if not (ages := config.later.ages):
        return None
    loaded = [age.scenario for each in ages.values() for age in each]
    occupancy = {name: config.occupancy[name] for name in loaded if name in config.occupancy}
    names = [*loaded, *(empty for empty, _ in occupancy.values())]
    return specs.LifeSpec(ages, {name: scenarios[name] for name in names}, occupancy)
