"""The jobs of a line: each design's analyses and fit, a few audits, and the line's assessment."""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from spanrisk.core.results_folder import RUN_FILE, refuse_others_files
from spanrisk.core.study_folder import RESULTS, WORK
from spanrisk.models.bridges.registry import bridge_of
from spanrisk.parsing.yaml.loading import merge
from spanrisk.settings.seismic.report import FigureSettings
from spanrisk.study.config.scenario import Scenario
from spanrisk.study.line import line_spec, specs
from spanrisk.study.line.config import LineConfig
from spanrisk.study.line.designs import LineDesign
from spanrisk.study.line.line_spec import AssessLineSpec
from spanrisk.study.plan.folders import new_graph, task_module
from spanrisk.study.plan.scenario import ScenarioInputs, batch_spec, model_spec, prepare
from spanrisk.study.specs import PublishSpec, Scaling
from spanrisk.workflow.graph import Graph, Job, Plan

RESULT_FILES = (RUN_FILE, "report.html", "bridges.csv", "plan.csv", "line.json", "bridges.geojson")
_SELDOM = 0.1
"""A loading with less of the time than this runs half the records, and none of the options."""
_FEWEST_RECORDS, _USUAL_LEVELS = 5, 6
_USUALLY_SUITED = 0.5
"""The share of the built-in retrofits that pass their screening. It serves only the estimate."""
_LATER_JOBS, _LATER_ANALYSES = (4, 200), 200
"""The fewest and the most jobs for the bridges that results choose, and a guess at one's work."""


@dataclass(frozen=True, eq=False)
class _Analysed:
    inputs: ScenarioInputs
    jobs: list[Job]
    loading: specs.BridgeLoading


def plan_line(config: LineConfig, folder: Path) -> Plan:
    """Find the jobs that a line still needs, and write their specs."""
    refuse_others_files(folder / RESULTS, folder / WORK / "assess_line", RESULT_FILES)
    graph = new_graph()
    whole, parts, _ = add_parts(graph, config, folder)
    if config.sample:
        chosen, later = _add_choice(graph, config, whole, parts, folder)
        spec = line_spec.later_spec(chosen.output)
        report = graph.add("assess_line", spec, parts=[*parts, chosen, *later])
    else:
        report = graph.add("assess_line", whole, parts=parts)
    return graph.plan(graph.add("publish", PublishSpec(report.output), report=[report]), folder)


def add_parts(
    graph: Graph, config: LineConfig, folder: Path
) -> tuple[AssessLineSpec, list[Job], dict[int, list[Job]]]:
    """Return the assessment's spec and the jobs that it reads: all, and by bridge's design."""
    line = config.inputs.settings
    analysed: dict[int, dict[str, _Analysed]] = {}
    fits: dict[int, Job] = {}
    audits: dict[str, Job] = {}
    by_design: dict[int, list[Job]] = defaultdict(list)

    def turn(number: int) -> int:
        """The sample is first, so that a later choice changes no audit."""
        is_later = number in config.ordinary and number not in config.sample
        return 2 if config.designs[number].base is not None else is_later

    for number in sorted(range(len(config.designs)), key=turn):
        design = config.designs[number]
        base = {} if design.base is None else analysed[design.base]
        analysed[number] = own = _analyse_loadings(graph, design, base, folder)
        if not own:
            continue
        main = _main(own)
        settings = main.inputs.scenario.settings
        keys = merge({} if design.study else {"model": line.model}, design.own)
        spec = specs.FitBridgeSpec(
            {name: each.loading for name, each in own.items()},
            main.inputs.motions,
            settings.intensity.design,
            line.intensity.horizontal,
            design.measure,
            settings.fitting,
            settings.operations,
            None if base else (design.description, keys),
            FigureSettings() if base else line.report.figures,
        )
        jobs = [job for each in own.values() for job in each.jobs]
        fits[number] = graph.add("fit_bridge", spec, analysed=jobs, records=[main.inputs.checked])
        by_design[number if design.base is None else design.base].append(fits[number])
        if not base and design.kind not in audits and not main.inputs.scenario.direct:
            audited = specs.AuditBridgeSpec(
                main.jobs[0].output, main.inputs.motions, settings.analysis, line.audit
            )
            audits[design.kind] = graph.add(
                "audit_bridge", audited, analysed=main.jobs, records=[main.inputs.checked]
            )
            by_design[number].append(audits[design.kind])
    piers = [graph.add("assess_piers", each) for each in config.piers]
    surrogate = [_add_surrogate(graph, config, fits)] if config.sample else []
    whole = AssessLineSpec(
        config.inputs,
        [fits[number].output if number in fits else None for number in range(len(analysed))],
        {number: each.failure for number, each in enumerate(config.designs) if each.failure},
        [job.output for job in piers],
        {kind: job.output for kind, job in audits.items()},
        surrogate[0].output if surrogate else None,
        {number: each.key for number, each in config.ordinary.items()},
    )
    return whole, [*fits.values(), *piers, *audits.values(), *surrogate], dict(by_design)


def _add_surrogate(graph: Graph, config: LineConfig, fits: dict[int, Job]) -> Job:
    """The first digit of a design's key picks the job that sizes it, so an edit repeats few."""
    shares: dict[str, dict] = defaultdict(dict)
    for design in sorted(config.ordinary.values(), key=lambda each: each.key):
        shares[design.key[0]][design.key] = design.model, design.columns
    sized = [_add(graph, "size_bridges", line_spec.SizeBridgesSpec(own)) for own in shares.values()]
    weights = {number: weight for number, weight in config.sample.items() if number in fits}
    sample = {config.ordinary[n].key: (fits[n].output, weight) for n, weight in weights.items()}
    spec = line_spec.FitSurrogateSpec([job.output for job in sized], sample)
    return _add(graph, "fit_surrogate", spec, parts=[*sized, *(fits[number] for number in weights)])


def _add_choice(
    graph: Graph, config: LineConfig, whole: AssessLineSpec, parts: list[Job], folder: Path
) -> tuple[Job, list[Job]]:
    """Return the job that chooses more bridges to analyse, and the jobs that analyse them."""
    document, (fewest, most) = config.document, _LATER_JOBS
    overridden = [path for path, origin in document.origins.items() if origin.is_override]
    started_in = Path.cwd() if overridden else folder.absolute()
    spec = line_spec.ChooseBridgesSpec(
        whole, folder.absolute(), document.data, overridden, started_in, config.has_distributions
    )
    chosen = _add(graph, "choose_bridges", spec, parts=parts)
    highest = 2 * config.inputs.settings.surrogate.highest
    count = min(max(highest, fewest), most)
    return chosen, [
        _add(
            graph,
            "analyse_chosen",
            line_spec.AnalyseChosenSpec(chosen.output, (part, count)),
            analyses=_LATER_ANALYSES * max(highest // count, 1),
            chosen=[chosen],
        )
        for part in range(count)
    ]


def _add(graph: Graph, rule: str, spec: object, **others: Any) -> Job:
    return graph.add(rule, spec, task_module(rule), **others)


def _main(loadings: dict[str, _Analysed]) -> _Analysed:
    return max(loadings.values(), key=lambda each: each.loading.weight)


def _analyse_loadings(
    graph: Graph, design: LineDesign, base: dict[str, _Analysed], folder: Path
) -> dict[str, _Analysed]:
    """Return the analyses by loading. An option keeps its bridge's for a loading that is seldom."""
    found = {}
    names = ("with train", "no train") if design.loadings[1:] else ("base",)
    for name, (weight, scenario) in zip(names, design.loadings, strict=False):
        before = base.get(name)
        if before and before.loading.weight == weight < _SELDOM:
            found[name] = before
            continue
        inputs = prepare(graph, scenario, folder)
        jobs = _analyse(graph, design, inputs, weight, before, _main(base) if base else None)
        train = scenario.settings.model.train != 0
        loading = specs.BridgeLoading(weight, [job.output for job in jobs], scenario.limits, train)
        if before:
            found[name] = replace(before, loading=replace(before.loading, weight=0.0))
        found[f"option, {name}" if before else name] = _Analysed(inputs, jobs, loading)
    return found


def _analyse(
    graph: Graph,
    design: LineDesign,
    inputs: ScenarioInputs,
    weight: float,
    before: _Analysed | None,
    main: _Analysed | None,
) -> list[Job]:
    scenario, batches = inputs.scenario, {}
    for name, levels in scenario.levels.items():
        batch = batch_spec(inputs, name, levels, inputs.model)
        search = batch.search and replace(batch.search, coarse=design.coarse)
        scaling = Scaling(batch.scaling.intensity, Path())
        batches[name] = replace(batch, search=search, scaling=scaling)
    count = min(design.records or len(batches), len(batches))
    samples = [count]
    if design.records and weight < _SELDOM and count > _FEWEST_RECORDS:
        samples.append(count := max(count // 2, _FEWEST_RECORDS))
    spec = specs.AnalyseBridgeSpec(model_spec(scenario), batches, samples, (0, 1))
    if before and _differs_only_in_collapse_limits(before.inputs.scenario, scenario):
        spec = replace(spec, built_as=before.jobs[0].output)
    if main and (retrofit := design.retrofit):
        settings, own = scenario.settings, main.loading
        how = settings.intensity.design, settings.fitting.capacity_beta
        screening = specs.RetrofitScreening(
            own.outputs, own.limits, *how, retrofit.protects, retrofit.least_share
        )
        spec = replace(spec, screening=screening)
    each = _USUAL_LEVELS if design.coarse else max(map(len, scenario.levels.values())) or 1
    each = max(round(each * _USUALLY_SUITED), 1) if spec.screening else each
    parts = count if scenario.direct else 1
    return [
        graph.add(
            "analyse_bridge",
            replace(spec, part=(part, parts)),
            analyses=count * each * len(scenario.settings.analysis.angles_deg) // parts,
            direct=scenario.direct,
            records=[inputs.checked],
            analysed=[job for own in (before, main) if own for job in own.jobs],
        )
        for part in range(parts)
    ]


def _differs_only_in_collapse_limits(one: Scenario, other: Scenario) -> bool:
    built = []
    for each in (one, other):
        if not (bridge := bridge_of(each.settings.model)):
            return False
        model = bridge.without_collapse_limits().settings
        built.append((model.model_dump(), each.settings.engine, each.settings.analysis))
    return built[0] == built[1]
