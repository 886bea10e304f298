"""The jobs of modelling uncertainty: samples of the base model, each paired with one record."""

from spanrisk.files import source_digest
from spanrisk.settings.distributions import Distribution
from spanrisk.settings.document import KeyPath
from spanrisk.study.graph import Graph, Job
from spanrisk.study.plan_scenario import Prepared, analysis_order, model_order, solver_code

_SAMPLES_A_JOB = 5


def draw(graph: Graph, base: Prepared, distributions: dict[KeyPath, Distribution]) -> Job:
    settings = base.scenario.settings
    order = {
        "model": settings.model.model_dump(mode="json"),
        "distributions": [[list(path), law.model_dump()] for path, law in distributions.items()],
        **settings.uncertainty.model_dump(),
    }
    code = source_digest("settings", "reliability", "study/jobs/samples.py", "study/variation.py")
    return graph.add("draw_samples", order, code, [])


def analyse_samples(
    graph: Graph, base: Prepared, drawn: Job, ready: list[Job]
) -> dict[str, list[Job]]:
    """By record. The records take the samples in turn."""
    scenario, settings = base.scenario, base.scenario.settings
    order = model_order(scenario) | analysis_order(base, base.model) | {"samples": drawn.output}
    code, batches = solver_code(settings.engine), {}
    for turn, (name, levels) in enumerate(scenario.levels.items()):
        indices = list(range(turn, settings.uncertainty.samples, len(scenario.levels)))
        count = len(levels) or 1
        size = (
            max((settings.analysis.per_job or 0) // count, 1)
            if settings.analysis.per_job or scenario.slow
            else _SAMPLES_A_JOB
        )
        groups = [indices[first : first + size] for first in range(0, len(indices), size)]
        own = order | {"motion": base.motions[name], "levels": levels}
        batches[name] = [
            graph.add(
                "analyse_samples",
                own | {"indices": group},
                code,
                ready,
                count * len(group),
                scenario.slow,
            )
            for group in groups
        ]
    return batches
