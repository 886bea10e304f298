"""Build the report's context: everything about a study apart from its fitted curves."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup
from pydantic import TypeAdapter

from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.engines.model_check.properties import ModelProperties
from spanrisk.models.bridges.bridge_type import BridgeType
from spanrisk.models.bridges.registry import bridge_of
from spanrisk.models.files.ageing import aged_parameters
from spanrisk.parsing.tables.writing import read_own_csv
from spanrisk.report.figures.model_check import check_pictures
from spanrisk.report.figures.picture import Picture
from spanrisk.report.figures.printing import DRAWINGS, FIGURE_SETTINGS, HOUSE_SETTINGS, using
from spanrisk.report.seismic.context import (
    AssessmentSummary,
    AuditResult,
    HazusComparison,
    ModelCheck,
    RecordContext,
    ReportContext,
    SweepContext,
)
from spanrisk.risk.tables import rows_of
from spanrisk.settings.seismic.model import ModelSettings
from spanrisk.settings.seismic.own_model import OwnModel
from spanrisk.study.audit.verdict import audit_verdict
from spanrisk.study.config.settings import Study
from spanrisk.study.model_check.diagnostics import (
    bridge_diagnostics,
    by_scenario,
    constant_demands,
    file_diagnostics,
)
from spanrisk.study.outputs import (
    AssessmentOutput,
    AuditOutput,
    BuiltModel,
    CheckedModel,
    MeasuredRecords,
)
from spanrisk.study.reporting.assumptions import assumptions, changes, cited
from spanrisk.study.specs import ModelFile, ReportSpec
from spanrisk.study.sweep.specs import FitSweepOutput
from spanrisk.workflow.outputs import load

_PLACE_NAMES = ("scenario", "component", "state", "place")
OTHER_ENGINE = DiagnosticType("other-engine", Severity.NOTE)
UNSHAKEN_DIRECTION = DiagnosticType("unshaken-direction", Severity.MAJOR)
MISSED_AUDIT = DiagnosticType("missed-audit", Severity.CRITICAL, "The audit missed.")
_AUDIT_MISSED = MISSED_AUDIT(
    "Direct OpenSeesPy did not confirm the condensed engine's demands.",
    remedy="Confirm these results with engine: opensees before relying on them.",
)


def report_context(spec: ReportSpec, demands: pd.DataFrame) -> ReportContext:
    """Build the context from the jobs' outputs, each by scenario with the base first."""
    settings, bridge = spec.settings, bridge_of(spec.settings.model)
    models = {name: load(BuiltModel, path) for name, path in spec.models.items()}
    (_, built), *other_models = models.items()
    files, checked = {name: m.file for name, m in models.items()}, load(CheckedModel, spec.check)
    measured = [load(MeasuredRecords, path) for path in spec.records.values()]
    of_records = [diagnostic for each in measured for diagnostic in each.diagnostics]
    records: dict[str, Any] = measured[0].facts | {"diagnostics": of_records}
    audit = _audit(spec)
    diagnostics = [
        *file_diagnostics(files),
        *bridge_diagnostics({name: each.model for name, each in models.items()}),
        *by_scenario({name: m.gravity.diagnostics for name, m in models.items()}),
        *constant_demands(files, demands),
        *checked.diagnostics,
    ]
    diagnostics += [
        OTHER_ENGINE(f"The opensees engine ran the scenario {name}: {model.engine_note}.")
        for name, model in other_models
        if model.engine_note not in ("", built.engine_note)
    ]
    if audit and not audit.passed:
        diagnostics.append(_AUDIT_MISSED)
    swept = load(FitSweepOutput, spec.sweep) if spec.sweep else None
    diagnostics += swept.diagnostics if swept else ()
    places = spec.fit.with_suffix("") / "places.csv"
    return ReportContext(
        title=settings.title,
        engine=built.engine,
        engine_note=built.engine_note,
        audit=audit,
        model=built.summary,
        records=RecordContext(**spec.record_set, **records),
        assumed=assumptions(settings, spec.typed),
        compare_with_paper=bool(bridge and bridge.is_published_example),
        diagnostics=diagnostics + _unshaken(built.file, settings, records["table"]),
        scenarios={name: changes(each, settings) for name, each in spec.scenarios.items()},
        uncertain={key: law.in_words() for key, law in spec.distributions.items()},
        deterioration={name: _deterioration(each.model) for name, each in models.items()},
        assessments=[
            AssessmentSummary(**load(AssessmentOutput, path).summary) for path in spec.assessments
        ],
        versions=spec.versions,
        sweep=_sweep(spec, swept) if swept else None,
        check=_model_check(checked, settings) if checked.properties else None,
        places=rows_of(read_own_csv(places, _PLACE_NAMES)) if places.is_file() else [],
        hazus=_hazus_comparison(bridge, records) if bridge else None,
        period_s=settings.intensity.period_s or built.period_s,
        sources=cited({"": settings, **spec.scenarios}),
    )


def _deterioration(model: ModelSettings) -> dict[str, str]:
    if isinstance(model, OwnModel) and model.is_aged:
        return {name: f"{value:.4g}" for name, value in aged_parameters(model).items()}
    return bridge.deterioration() if (bridge := bridge_of(model)) else {}


def _sweep(spec: ReportSpec, own: FitSweepOutput) -> SweepContext:
    assert spec.sweep
    rows = rows_of(read_own_csv(spec.sweep.with_suffix("") / "sweep.csv", ("component", "state")))
    audited = [
        name
        for name, paths in spec.audits.items()
        if name in own.cells and any(load(AuditOutput, path).forces for path in paths)
    ]
    counts = len(own.cells), own.analyses, own.failed
    return SweepContext(own.keys, rows, *counts, audited, own.direct, own.equations)


def _audit(spec: ReportSpec) -> AuditResult | None:
    outputs = {name: [load(AuditOutput, p) for p in paths] for name, paths in spec.audits.items()}
    return audit_verdict(outputs, spec.settings.audit.tolerance)


def _model_check(checked: CheckedModel, settings: Study) -> ModelCheck:
    """The check's job has drawn its figures at the house settings."""
    properties = TypeAdapter(ModelProperties).validate_python(checked.properties)
    pictures = [
        Picture(p.name, p.caption, *map(Path.read_bytes, p.files)) for p in checked.pictures
    ]
    if settings.report.figures != HOUSE_SETTINGS or DRAWINGS.get() is not None:
        with using(FIGURE_SETTINGS, settings.report.figures):
            kinds = (False,) if properties.built_in else (True, False)
            pictures = [
                each for kind in kinds for each in check_pictures(properties, kind).values()
            ]
    return ModelCheck(properties.geometry, Markup(checked.html), pictures)


def _hazus_comparison(bridge: BridgeType[Any], records: dict[str, Any]) -> HazusComparison | None:
    spectrum = np.log(records["periods_s"]), np.log(records["median_spectrum_g"])
    short, long = np.exp(np.interp(np.log([0.3, 1.0]), *spectrum)).tolist()
    nearest = bridge.hazus_class(long / short)
    im_per_g = records["reference_im"] / long
    return HazusComparison(**vars(nearest), im_per_g=im_per_g) if nearest else None


def _unshaken(
    own: ModelFile | None, settings: Study, records: list[dict[str, Any]]
) -> list[Diagnostic]:
    if not own or {"h1", "h2"} <= set(own.directions) or all("h2" in r["missing"] for r in records):
        return []
    unshaken = UNSHAKEN_DIRECTION(
        f"The model is shaken by {' and '.join(own.directions)} only, but a record's intensity "
        f"is that of both horizontals ({settings.intensity.horizontal}).",
        remedy="To scale on h1 alone, leave h2 out of the manifest.",
    )
    return [unshaken]
