"""The jobs of one scenario: its records, its model, its analyses and their audit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path

from pydantic_core import to_json

from spanrisk.core.code_keys import code_key
from spanrisk.core.files import digest
from spanrisk.core.study_folder import MOTIONS
from spanrisk.fragility.state_order import system_states
from spanrisk.models.bridges.registry import bridge_of
from spanrisk.motions.entry import RecordEntry
from spanrisk.motions.sets.cache import set_ready
from spanrisk.risk.hazard.curve import HazardCurve
from spanrisk.settings.base import Group
from spanrisk.study import specs
from spanrisk.study.config.scenario import Scenario
from spanrisk.study.config.variation import conditions
from spanrisk.study.record_specs import CheckRecordsSpec, FetchRecordsSpec
from spanrisk.workflow.graph import Graph, Job

_FEWEST_JOBS, _RECORDS_A_JOB = 6, 5
_SCALING = {"measure", "horizontal", "period_s"}


@dataclass(frozen=True)
class ScenarioInputs:
    """A scenario with the jobs that check its records and build its model."""

    scenario: Scenario
    motions: dict[str, Path]
    checked: Job
    model: Job


@dataclass(frozen=True)
class ScenarioAnalyses:
    measured: Job
    jobs: list[Job]
    outputs: dict[str, list[Path]]
    """By record, the files that have its `Demands`."""


def _only[G: Group](group: G, names: set[str]) -> G:
    """Reset all but the named settings to their defaults, so that they change no key."""
    return type(group)(**group.model_dump(include=names))


def model_spec(scenario: Scenario) -> specs.BuildModelSpec:
    settings, file = scenario.settings, None
    if script := scenario.script:
        names = [each.name for each in fields(specs.ModelFile) if each.name != "path"]
        file = specs.ModelFile(
            script.path, **{name: getattr(script.description, name) for name in names}
        )
    solver = settings.analysis.of_the_engine()
    return specs.BuildModelSpec(settings.engine, settings.model, file, solver)


def _motion_files(scenario: Scenario, entries: Iterable[RecordEntry]) -> list[Path]:
    """Return where the processed motions are stored."""
    processing = scenario.settings.processing.model_dump()
    recipe = [processing, code_key("spanrisk.study.tasks.check_records")]
    return [MOTIONS / f"{digest(each.fingerprint, recipe)}.npz" for each in entries]


def mainshock_specs(scenario: Scenario) -> tuple[specs.MainshockSpec, ...]:
    if not (given := scenario.settings.mainshock):
        return ()
    angle = scenario.settings.analysis.angles_deg[0] if given.angle_deg is None else given.angle_deg
    files = _motion_files(scenario, (entry for entry, _ in scenario.mainshocks.values()))
    return tuple(
        specs.MainshockSpec(name, entry.to_dict(), file, level, angle, given.rest_s)
        for (name, (entry, level)), file in zip(scenario.mainshocks.items(), files, strict=True)
    )


def replay_spec(
    scenario: Scenario, base: Scenario, entry: RecordEntry, level: float | None
) -> specs.ReplaySpec:
    """One analysis at the study's first angle. Without a level the record runs as it is."""
    settings = scenario.settings
    return specs.ReplaySpec(
        model=model_spec(scenario),
        base=model_spec(base),
        entry=entry.to_dict(),
        processing=settings.processing,
        intensity=settings.intensity,
        analysis=settings.analysis,
        level=level,
        angle_deg=settings.analysis.angles_deg[0],
        both=False,
    )


def batch_spec(
    inputs: ScenarioInputs, record: str, levels: list[float], period_from: Job
) -> specs.Batch:
    """Return a batch's spec. It includes the limits only for adaptive IDA, which reads them."""
    settings, adaptive = inputs.scenario.settings, None
    intensity = settings.intensity
    if intensity.tolerance is not None:
        limits = {name: list(each.states.values()) for name, each in inputs.scenario.limits.items()}
        adaptive = specs.AdaptiveIda(limits, intensity.tolerance, intensity.highest_level)
    return specs.Batch(
        inputs.motions[record],
        levels,
        settings.analysis.model_copy(update={"per_job": None}),
        specs.Scaling(_only(intensity, _SCALING), period_from.output),
        adaptive,
        _state_search(inputs.scenario),
        mainshock_specs(inputs.scenario),
    )


def _state_search(scenario: Scenario) -> specs.StateSearch | None:
    settings, limits = scenario.settings, scenario.limits
    if not settings.intensity.finds_states:
        return None
    beta = settings.fitting.capacity_beta
    states = [
        {n: (limits[n].states[own], limits[n].betas.get(own, beta)) for n, own in parts.items()}
        for parts in system_states(limits).values()
    ]
    return specs.StateSearch(states, settings.intensity.search_top) if states else None


def prepare_all(
    graph: Graph, scenarios: Mapping[str, Scenario], folder: Path
) -> dict[str, ScenarioInputs]:
    """A model is not built again if only its collapse limits differ from an earlier one's."""
    prepared: dict[str, ScenarioInputs] = {}
    first: dict[bytes, tuple[str, specs.BuildModelSpec]] = {}
    for name, scenario in scenarios.items():
        spec = structure = model_spec(scenario)
        if bridge := bridge_of(spec.model):
            structure = replace(spec, model=bridge.without_collapse_limits().settings)
        earlier, theirs = first.setdefault(to_json(structure), (name, spec))
        like = None if theirs == spec else prepared[earlier].model
        prepared[name] = prepare(graph, scenario, folder, like=like)
    return prepared


def prepare(
    graph: Graph, scenario: Scenario, folder: Path, cell: str = "", like: Job | None = None
) -> ScenarioInputs:
    settings, entries = scenario.settings, list(scenario.records.entries)
    motions = dict(zip((e.name for e in entries), _motion_files(scenario, entries), strict=True))
    for entry, _ in scenario.mainshocks.values():
        entries += [entry] * (entry not in entries)
    fetched = []
    for name in dict.fromkeys(entry.set_name for entry in entries if entry.set_name):
        fetched.append(graph.add("fetch_records", FetchRecordsSpec(name)))
        if not set_ready(name):
            (folder / fetched[-1].output).unlink(missing_ok=True)
    checking = CheckRecordsSpec(
        [entry.to_dict() for entry in entries],
        _motion_files(scenario, entries),
        settings.processing,
        settings.intensity.horizontal,
    )
    checked = graph.add("check_records", checking, sets=fetched)
    spec = replace(model_spec(scenario), cell=cell, like=like.output if like else None)
    model = graph.add("build_model", spec, like=[like] if like else [])
    return ScenarioInputs(scenario, motions, checked, model)


def analyse(
    graph: Graph,
    inputs: ScenarioInputs,
    ready: dict[str, list[Job]],
    period_from: Job,
    hazard: HazardCurve | None,
    sharing: tuple[int, int] | None = None,
    measured: Job | None = None,
) -> ScenarioAnalyses:
    """`period_from` is the model whose period Sa refers to, the same in every scenario.

    `sharing` is the fewest jobs, and the most records in one. The records may be `measured`.
    """
    scenario = inputs.scenario
    records = [
        specs.MeasuredRecord(
            entry.name, entry.columns, inputs.motions[entry.name], scenario.levels[entry.name]
        )
        for entry in scenario.records.entries
        if not measured
    ]
    intensity = _only(scenario.settings.intensity, {*_SCALING, "scale_warning"})
    measured = measured or graph.add(
        "measure_records",
        specs.MeasureRecordsSpec(records, specs.Scaling(intensity, period_from.output), hazard),
        model=[period_from],
        records=[inputs.checked],
    )
    jobs: list[Job] = []
    outputs: dict[str, list[Path]] = {name: [] for name in scenario.levels}
    # Another model's jobs run beside the base's, so fewer of them keep the cores busy.
    fewest = _FEWEST_JOBS if inputs.model == period_from else _FEWEST_JOBS // 2
    for batches in _batches_by_job(scenario, *(sharing or (fewest, _RECORDS_A_JOB))):
        spec = specs.AnalyseSpec(
            inputs.model.output, [batch_spec(inputs, *b, period_from) for b in batches]
        )
        count = scenario.series * sum(len(levels) or 1 for _, levels in batches)
        jobs.append(
            graph.add(
                "analyse",
                spec,
                parent=inputs.model,
                analyses=count,
                direct=scenario.direct,
                **ready,
            )
        )
        for turn, (name, _) in enumerate(batches):
            outputs[name].append(spec.part(jobs[-1].output, turn))
    return ScenarioAnalyses(measured, jobs, outputs)


def _batches_by_job(
    scenario: Scenario, fewest: int, most: int
) -> list[list[tuple[str, list[float]]]]:
    """Return each job's records with their levels.

    In the fast engine a record takes less time than starting a job, so several records share a job.
    """
    batches = [
        (name, each)
        for name, levels in scenario.levels.items()
        for each in _batched(levels, scenario)
    ]
    size = len(batches)
    alone = scenario.direct or scenario.settings.analysis.per_job
    jobs = size if alone else max(min(size, fewest), -(-size // most))
    return [batches[size * job // jobs : size * (job + 1) // jobs] for job in range(jobs)]


def _batched(levels: list[float], scenario: Scenario) -> list[list[float]]:
    settings = scenario.settings
    slow = scenario.direct and not scenario.script and not scenario.mainshocks
    size = settings.analysis.per_job or (1 if slow else None)
    adaptive = settings.intensity.tolerance is not None or settings.intensity.finds_states
    if size is None or not levels or adaptive:
        return [levels]
    return [levels[first : first + size] for first in range(0, len(levels), size)]


def fitted_scenario(
    scenario: Scenario, model: Job, analysed: ScenarioAnalyses, variant: bool = False
) -> specs.FittedScenario:
    costs = scenario.settings.costs
    return specs.FittedScenario(
        analysed.outputs,
        scenario.limits,
        model.output,
        analysed.measured.output,
        scenario.settings.model.loading,
        conditions(scenario),
        costs.model_dump(exclude_unset=True) if costs else None,
        variant,
    )


def audit(
    graph: Graph, inputs: ScenarioInputs, analysed: ScenarioAnalyses, base: ScenarioInputs
) -> list[Job]:
    """A scenario differs little from the base, so its audit is shorter."""
    if inputs.scenario.direct:
        return []
    settings, audited = inputs.scenario.settings, inputs is not base and not base.scenario.direct
    cases = min(1 if audited else settings.audit.analyses, sum(j.analyses for j in analysed.jobs))
    duration_s = settings.audit.duration_s
    first = specs.AuditSpec(
        model=inputs.model.output,
        analysis=settings.analysis.model_copy(update={"per_job": None}),
        duration_s=duration_s,
        motions=inputs.motions,
        demands=analysed.outputs,
        cases=cases,
        case=0,
        direct_s=max(duration_s / (6 if audited else 2), specs.SHORTEST_DIRECT_S),
        # A base that its mainshock collapses has no audit for a scenario to lean on.
        base=base.model.output if audited and not base.scenario.mainshocks else None,
        mainshocks=mainshock_specs(inputs.scenario),
    )
    others = [replace(first, case=case, direct_s=0.0) for case in range(1, cases)]
    return [
        graph.add(
            "audit", spec, parent=inputs.model, records=[inputs.checked], demands=analysed.jobs
        )
        for spec in (first, *others)
    ]
