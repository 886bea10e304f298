"""`spanrisk event --shakemap`: the action at every bridge of a line, or at one study's bridge."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from spanrisk.commands.event_request import ShakeMapRequest
from spanrisk.commands.output_folder import staged_results
from spanrisk.commands.stored_results import STALE_RESULTS, StoredResults
from spanrisk.core.arrays import Floats
from spanrisk.core.diagnostics import Diagnostic, Severity, sentences, stored_diagnostics
from spanrisk.core.errors import InputError
from spanrisk.core.files import file_sha256
from spanrisk.core.results_folder import CURVES_FILE, results_in, whole_run_file
from spanrisk.fragility.measure_labels import parse_label
from spanrisk.fragility.results import SUMMARY_FILE, SYSTEM
from spanrisk.line.earthquake import (
    Exceedance,
    after_earthquake,
    lognormal_exceedance,
    standard_normal_rule,
)
from spanrisk.line.stored import StoredCurves, load_curves
from spanrisk.parsing.tables.units import unit_factor
from spanrisk.report.figures.picture import file_stem
from spanrisk.report.findings import Findings, with_nulls, write_findings
from spanrisk.report.line import earthquake as page
from spanrisk.report.page import PAGE
from spanrisk.risk.hazard.matching import ASSUMED_HORIZONTAL
from spanrisk.risk.hazard.shakemap import larger_over_mean, shaking_at
from spanrisk.risk.operations.triggers import ACTIONS
from spanrisk.settings.seismic.intensity import MEASURES
from spanrisk.settings.seismic.operations import Operations

COMMAND, EVENTS = "event", "events"


@dataclass(frozen=True, eq=False)
class _Bridges:
    curves: StoredCurves
    exceedance: Exceedance
    settings: dict[str, Any]
    diagnostics: list[Diagnostic]


def assess_shakemap(folder: Path, scenario: str | None, request: ShakeMapRequest) -> dict[str, Any]:
    results = results_in(folder)
    if (results / CURVES_FILE).is_file():
        if scenario or request.lat is not None or request.lon is not None:
            raise InputError.in_file(folder, "is a line, which takes no --lat, --lon or --scenario")
        bridges = _of_line(results)
    elif (results / SUMMARY_FILE).is_file():
        bridges = _of_study(results, scenario, request)
    else:
        raise InputError.in_file(folder, "holds no results; `spanrisk run` writes them")
    curves, label = bridges.curves, parse_label(bridges.curves.measure)
    files, kind = list(request.files), label.kind or curves.measure
    shaking = shaking_at(files, curves.lat, curves.lon, kind, label.period_s)
    if not (factor := unit_factor(MEASURES[kind].unit, curves.unit)):
        raise InputError.in_file(results, f"its {kind} has no known unit; give `fit` a --unit")
    diagnostics = [*shaking.diagnostics, *bridges.diagnostics]
    if curves.horizontal == "unknown":
        message = "The curves are taken to be in the larger horizontal, as the ShakeMap is."
        diagnostics.append(ASSUMED_HORIZONTAL(message))
    elif curves.horizontal != "larger":
        factor /= larger_over_mean(label.period_s)
    shaking = replace(shaking, median=factor * shaking.median)
    operations = Operations(**bridges.settings.get("operations", {}))
    found = after_earthquake(curves, shaking, bridges.exceedance, operations)
    lines = page.summary(found)
    answer = {
        "event": shaking.event,
        "measure": curves.measure,
        "im_unit": curves.unit,
        "horizontal": curves.horizontal,
        "probabilities": found.probabilities,
        "probabilities_low": found.probabilities_low,
        "cut_state": found.cut_state,
        "summary": lines,
        "warnings": sentences(diagnostics),
    }
    out = None
    if request.with_page or request.out:
        out = request.out or results.parent / EVENTS / file_stem("shakemap", _name(shaking.event))
        measure = f"{curves.measure} ({curves.unit})"
        sections = page.sections(found, lines, shaking.event, measure, diagnostics)
        tables, documents = {"inspection": found.bridges}, {"event": answer}
        heading = page.title(shaking.event)
        findings = Findings(heading, sections, tables, documents, lines, {}, diagnostics)
        with staged_results(out, COMMAND) as staged:
            write_findings(COMMAND, findings, shaking.files, staged)
    rows = json.loads(found.bridges.to_json(orient="records", double_precision=15))
    for row in rows:
        row["probabilities"] = {state: row.pop(f"p_{state}") for state in curves.states}
    return {**with_nulls(answer), "bridges": rows, "page": out and str(out / PAGE)}


def _name(event: dict[str, str]) -> str:
    return f"{event.get('event_id', 'unnamed')}_v{event.get('shakemap_version', 1)}"


def _of_line(results: Path) -> _Bridges:
    run, curves = whole_run_file(results), load_curves(results)
    diagnostics = [
        each
        for each in stored_diagnostics(run)
        if each.severity == Severity.CRITICAL and "audit" in each.code
    ]
    inputs = {results.resolve().parent / name: sha256 for name, sha256 in run["inputs"].items()}
    if changed := [p.name for p, old in inputs.items() if p.is_file() and file_sha256(p) != old]:
        message = f"The line ran before the last change to {', '.join(changed)}."
        diagnostics.append(STALE_RESULTS(message, remedy="Run it again."))
    return _Bridges(curves, lognormal_exceedance(curves), run["settings"], diagnostics)


def _of_study(results: Path, scenario: str | None, request: ShakeMapRequest) -> _Bridges:
    """A study is a line of one bridge, which keeps its own curves and its operating table."""
    stored = StoredResults(results, ())
    hazard = stored.settings.get("hazard") or {}
    lat, lon = request.lat, request.lon
    if lat is None and lon is None:
        lat, lon = hazard.get("latitude_deg"), hazard.get("longitude_deg")
    if lat is None or lon is None or not (abs(lat) <= 90 and abs(lon) <= 360):
        cause = "needs the bridge's position: give --lat (−90 to 90) and --lon (−360 to 360)"
        raise InputError.in_file("--shakemap", cause)
    forecast = stored.forecast(scenario)

    def chances(im: float) -> dict[str, float]:
        found = forecast.probabilities(im)
        return {each.state: each.probability for each in found if each.component == SYSTEM}

    states = tuple(chances(forecast.highest_im))

    def exceedance(im: Floats, deviation: Floats) -> Floats:
        if not im[0] > 0:
            return np.full((1, len(states)), 0 * im[0])
        nodes, weights = standard_normal_rule(21 if deviation[0] else 1)
        shifted = [[*chances(im[0] * np.exp(deviation[0] * z)).values()] for z in nodes]
        return np.atleast_2d(weights @ shifted)

    def one(value: Any) -> Any:
        return np.array([value])

    no_curves = np.full((1, len(states)), np.nan)
    curves = StoredCurves(
        bridge=one(stored.settings.get("title") or results.resolve().name),
        source=one("analysed"),
        governing=one(next((name for name, *_ in forecast.inspection), "")),
        report=one(PAGE),
        km=one(np.nan),
        lat=one(float(lat)),
        lon=one(float(lon)),
        medians=no_curves,
        betas=no_curves,
        thresholds=one([forecast.thresholds.get(name, np.nan) for name in ACTIONS]),
        speed_km_h=one(forecast.speed_km_h or np.nan),
        states=states,
        actions=tuple(ACTIONS),
        measure=forecast.im,
        unit=forecast.im_unit,
        horizontal=forecast.horizontal,
    )
    return _Bridges(curves, exceedance, stored.settings, forecast.warnings)
