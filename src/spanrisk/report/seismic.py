"""The report of a seismic study, or of demands from another solver."""

from pathlib import Path

from spanrisk.fragility.assessment import Assessment
from spanrisk.report.facts import StudyFacts
from spanrisk.report.page import Section, render, write_page
from spanrisk.report.sections import (
    answer,
    assumed,
    audit,
    explore,
    fragility,
    groups,
    ida,
    methods,
    model,
    paper,
    psdm,
    records,
    versions,
)
from spanrisk.report.view import View
from spanrisk.settings.report import ReportSettings


def write_report(
    folder: Path,
    assessment: Assessment,
    study: StudyFacts | None,
    decisions: object = None,
    settings: ReportSettings | None = None,
) -> Path:
    """Write report.html and figures/ for the first scenario, and return the page's path."""
    members = study.model.members if study and study.model else []
    scenario = assessment.fragility["scenario"].iloc[0]
    view = View(
        assessment, scenario, frozenset(m[2] for m in members), settings or ReportSettings()
    )
    warnings = list(assessment.warnings)
    if study:
        warnings = [*study.warnings, *warnings, *study.records.warnings]
    warnings = list(dict.fromkeys(warnings))
    sections = [answer.section(view, study, [], warnings)]
    if warnings:
        sections.append(Section("warnings", "Warnings", render("warnings", warnings=warnings)))
    sections += [explore.section(view), fragility.section(view)]
    if groups.names(view):
        sections.append(groups.section(view))
    sections.append(methods.section(view))
    if view.design in ("ida", "stripes"):
        sections.append(ida.section(view))
    if len(view.table("psdm")):
        sections.append(psdm.section(view))
    if study and study.model:
        sections.append(model.section(study.model))
    if study:
        sections.append(records.section(view, study.records))
    if study and study.compare_with_paper and paper.comparable(view):
        sections.append(paper.section(view, study))
    if study and study.assumed:
        sections.append(assumed.section(study.assumed))
    if study and study.audit:
        sections.append(audit.section(view, study.audit))
    if study and study.versions:
        sections.append(versions.section(study.versions))
    title = study.title if study else "Seismic fragility"
    return write_page(folder, title, sections, audit.alerts(study.audit if study else None))
