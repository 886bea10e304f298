"""The report of a seismic study, or of results from another solver."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from markupsafe import Markup

from spanrisk.core.child_process import meanwhile
from spanrisk.core.diagnostics import Diagnostic
from spanrisk.fragility.results import Assessment
from spanrisk.report.diagnostics import grouped
from spanrisk.report.figures.drawing import house_style
from spanrisk.report.figures.printing import DRAWINGS
from spanrisk.report.page import PageSection, Provenance, render, warnings_section, write_page
from spanrisk.report.seismic.background import (
    assumed,
    audit,
    exports,
    model,
    paper,
    records,
    whole_bridge,
)
from spanrisk.report.seismic.context import AssessmentSummary, ReportContext
from spanrisk.report.seismic.curves import (
    collapse,
    explore,
    fragility,
    groups,
    ida,
    measures,
    methods,
    psdm,
    sweep,
)
from spanrisk.report.seismic.decisions import (
    aftershocks,
    ageing,
    consistency,
    losses,
    operations,
    risk,
    running_safety,
    scenarios,
    uncertainty,
)
from spanrisk.report.seismic.limitations import limitations
from spanrisk.report.seismic.overview import answer, basis, summary
from spanrisk.report.seismic.view import View
from spanrisk.risk.decisions import Decisions
from spanrisk.risk.occupancy import as_weighted, loading_label
from spanrisk.settings.seismic.report import ReportSettings

DEFAULT_SETTINGS = ReportSettings()
_WEIGHTED = ("risk", "consistency", "every-state", "ida", "collapse")
"""The sections that weight the train, or name the scenario that they show."""


@house_style()  # once for all figures, since setting it takes milliseconds
def write_report(
    folder: Path,
    assessment: Assessment,
    study: ReportContext | None,
    decisions: Decisions,
    settings: ReportSettings = DEFAULT_SETTINGS,
    origin: Provenance | None = None,
) -> Path:
    """Write report.html and figures/ and return the page's path.

    It shows the first scenario, and compares the others with it. Exports that are already in the
    folder get a section.
    """
    view = View(assessment, assessment.fragility["scenario"].iloc[0], decisions, study, settings)
    weighted = _weighted(view)
    names = {*assessment.fragility["component"], *assessment.fragility["state"]}
    found = all_diagnostics(assessment, study, decisions)
    warnings = grouped(found, names)
    # A study's report runs alone, and its results hold half of the figures.
    in_job = study is not None and DRAWINGS.get() is None
    with meanwhile(lambda: list(_results(view, weighted)), fork=in_job) as results:
        sections = [
            answer.section(weighted, grouped((replace(each, remedy="") for each in found), names)),
            summary.section(weighted),
            explore.section(view, weighted),
            *([scenarios.section(weighted)] if scenarios.exist(view) else []),
            *aftershocks.sections(view),
            *sweep.sections(view),
            *losses.sections(view),
            *ageing.sections(view),
            *operations.sections(view),
            *map(_assessment, study.assessments if study else ()),
            basis.section(weighted, warnings),
        ]
        background = [*(_background(view, study) if study else ()), *exports.sections(folder)]
        appendix = [*warnings_section(warnings), *results(), *background]
    sections += [replace(each, appendix=True) for each in appendix]
    title = study.title if study else "Seismic fragility"
    alerts = audit.alerts(study.audit if study else None)
    operations.write_operations(folder, title, view, alerts, origin)
    return write_page(folder, title, sections, alerts, origin)


def _weighted(view: View) -> View:
    if not (occupancy := view.decisions.occupancy):
        return view
    own = occupancy.get(view.scenario)
    assessment = as_weighted(view.assessment, view.decisions.weighted, occupancy)
    return replace(view, assessment=assessment, loading=loading_label(own[1]) if own else "")


def all_diagnostics(
    assessment: Assessment, study: ReportContext | None, decisions: Decisions
) -> list[Diagnostic]:
    """Gather the diagnostics. Within a severity, the study's general limitations come last."""
    return [
        *(study.diagnostics if study else ()),
        *(study.records.diagnostics if study else ()),
        *assessment.diagnostics,
        *decisions.diagnostics,
        *limitations(assessment, study),
    ]


def _results(view: View, weighted: View) -> Iterator[PageSection]:
    yield from losses.prices(view)
    for part in _fits(view, weighted):
        unweighted = weighted.loading and part.anchor not in _WEIGHTED
        yield replace(part, title=f"{part.title}, with the train") if unweighted else part


def _fits(view: View, weighted: View) -> Iterator[PageSection]:
    if view.rows("risk"):
        yield risk.section(weighted)
        yield from consistency.sections(view)
    if scenarios.exist(view):
        yield scenarios.every_state(weighted)
    if view.design in ("ida", "stripes"):
        yield ida.section(view)
    yield from fragility.sections(view)
    yield from collapse.sections(view)
    if view.study:
        yield from whole_bridge.sections(view, view.study)
    if uncertainty.exists(view):
        yield uncertainty.section(view)
    if view.rows("running_safety"):
        yield running_safety.section(view)
    yield from groups.sections(view)
    yield methods.section(view)
    if len({row["measure"] for row in view.rows("measures")}) > 1:
        yield measures.section(view)
    if len(view.table("psdm")):
        yield psdm.section(view)


def _assessment(summary: AssessmentSummary) -> PageSection:
    html = render("assessment", html=Markup(summary.html), folder=summary.folder)
    return PageSection(summary.folder, summary.title, html, gist="Its answer, and its own report.")


def _background(view: View, study: ReportContext) -> Iterator[PageSection]:
    if study.model:
        yield model.section(study.model, surveyed=study.check is not None)
    if check := study.check:
        gist = "Its mass, damping, strength and materials."
        yield PageSection("check", "Model check", check.html, check.pictures, gist)
    yield records.section(view, study.records)
    if study.compare_with_paper and paper.comparable(view):
        yield paper.section(view, study)
    if study.assumed:
        yield assumed.section(study.assumed, study.sources)
    if study.audit:
        yield audit.section(view, study.audit)
    if study.versions:
        html = render("versions", versions=study.versions)
        yield PageSection(
            "versions", "Software", html, gist="The versions that made these results."
        )
