"""What the report is told of a study, beside its fits."""

from pathlib import Path
from typing import Any

from spanrisk.files import read_json
from spanrisk.report.facts import (
    Assumption,
    Audit,
    AuditCase,
    Mode,
    ModelFacts,
    RecordFacts,
    StudyFacts,
)
from spanrisk.settings.reference import flatten
from spanrisk.settings.study import Study
from spanrisk.study.job import Order

# What Yılmaz & Çağlayan (2018) print or a catalogue gives. The other defaults are assumed.
_SOURCED = (
    "model.span_m",
    "model.cross_beam",
    "model.steel.yield_mpa",
    "_modulus_gpa",
    "density_t_m3",
    ".section",
    ".gap_mm",
    "_longitudinal.stiffness_kn_mm",
    "_transverse.stiffness_kn_mm",
    "friction.coefficient",
    "bearings.hysteretic",
    "intensity.measure",
    "intensity.levels",
    "intensity.design",
)
_NOT_PHYSICAL = ("analysis.modes", "analysis.time_limit_s", "intensity.scale_warning")


def study_facts(settings: Study, order: Order) -> StudyFacts:
    """From the outputs that the report's order names, each by scenario with the base first."""
    built, *other_models = ((name, read_json(Path(path))) for name, path in order["models"].items())
    measured = [read_json(Path(path))["facts"] for path in order["records"].values()]
    doubts = dict.fromkeys(warning for each in measured for warning in each["warnings"])
    cases = [
        case | {"record": case["record"] if name == built[0] else f"{case['record']} ({name})"}
        for name, paths in order["audits"].items()
        for path in paths
        if (case := read_json(Path(path))) is not None
    ]
    return StudyFacts(
        title=settings.title,
        engine=built[1]["engine"],
        engine_note=built[1]["engine_note"],
        audit=audit_verdict(cases, settings.audit.tolerance),
        model=model_facts(built[1]["facts"]),
        records=RecordFacts(**order["record_set"], **measured[0] | {"warnings": list(doubts)}),
        assumed=assumptions(settings),
        compare_with_paper=is_papers_bridge(settings),
        warnings=[
            f"The opensees engine ran the scenario {name}: {model['engine_note']}."
            for name, model in other_models
            if model["engine_note"] not in ("", built[1]["engine_note"])
        ],
        versions=order["versions"],
    )


def assumptions(settings: Study) -> list[Assumption]:
    """The assumed values, and any other that this study changes."""

    def values(study: Study) -> dict[str, Any]:
        groups = ("model", "analysis", "intensity")
        return {
            each.key: each for name in groups for each in flatten(getattr(study, name), f"{name}.")
        }

    defaults, listed = values(Study()), []
    for key, each in values(settings).items():
        changed = key not in defaults or defaults[key].value != each.value
        assumed = not key.endswith(_SOURCED) and each.value != "null"
        if (changed or assumed) and key not in _NOT_PHYSICAL:
            listed.append(Assumption(key, each.value, each.description.replace("`", ""), changed))
    return listed


def is_papers_bridge(settings: Study) -> bool:
    model, paper = settings.model, Study().model
    return (model.span_m, model.girder) == (paper.span_m, paper.girder)


def model_facts(surveyed: dict[str, Any]) -> ModelFacts:
    fields: dict[str, Any] = surveyed | {"modes": [Mode(**mode) for mode in surveyed["modes"]]}
    return ModelFacts(**fields)


def audit_verdict(stored: list[dict[str, Any]], tolerance: float) -> Audit | None:
    """An audit passes only if every case ran in both engines, and every demand agrees."""
    cases = [AuditCase(**case) for case in stored]
    if not cases:
        return None
    differences = [
        (value, name, case.record) for case in cases for name, value in case.differences.items()
    ]
    largest, component, record = max(differences, default=(0.0, "", ""))
    unfinished = [case for case in cases if not case.differences]
    yielding = sum(case.yielded for case in cases)
    checked = f"{len(cases)} of the analyses ({yielding or 'none'} yielding)"
    if largest > tolerance:
        summary = (
            f"The condensed engine differs from direct OpenSeesPy by {largest:.1%} in {component} "
            f"under {record}; the tolerance is {100 * tolerance:g}%. Raise analysis.modes, or use "
            "engine: opensees."
        )
    elif unfinished:
        summary = f"The audit of {unfinished[0].record} is unfinished: {unfinished[0].note}."
    else:
        summary = f"In {checked}, every demand is within {largest + 5e-5:.2%} of direct OpenSeesPy."
    return Audit(largest <= tolerance and not unfinished, tolerance, largest, summary, cases)
