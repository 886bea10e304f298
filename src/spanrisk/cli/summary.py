"""The main medians of a results folder, for the terminal."""

import csv
import math
import sys
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from spanrisk.assessments.registry import ASSESSMENTS
from spanrisk.cli.decisions import (
    Rows,
    aftershock_lines,
    life_line,
    loss_lines,
    operation_lines,
    rate_lines,
)
from spanrisk.core.diagnostics import group_by_code, stored_diagnostics
from spanrisk.core.files import read_json
from spanrisk.core.results_folder import RUN_FILE
from spanrisk.core.wording import known
from spanrisk.parsing.tables.names import unprotect
from spanrisk.report.diagnostics import grouped, terminal_lines
from spanrisk.report.seismic.estimates import Row
from spanrisk.report.seismic.limitations import LIMITATION_CODES
from spanrisk.report.seismic.medians import median_cell, status_words
from spanrisk.report.seismic.remedies import remedy_sentences, setting_to_add_levels
from spanrisk.report.wording import harms, label, with_unit

_TEXT_COLUMNS = {
    *("scenario", "group", "component", "state", "priced_as", "im", "im_unit", "currency"),
    *("loading", "verdict", "note", "makes_worse", "may_make_worse", "mainshock_state"),
}
_MARKS = {"extrapolated": "*", "separated": "†", "insufficient": "‡"}


def print_summary(results: Path) -> None:
    run = read_json(results / RUN_FILE)
    if run.get("command") == "line":
        warnings = terminal_lines(group_by_code(stored_diagnostics(run)))
        summary = read_json(results / "line.json")["summary"]
        print(*summary, *warnings, f"Report: {results / 'report.html'}", sep="\n")
        return
    _print_answer(results, run["files"], run.get("settings", {}).get("intensity", {}))
    if sweep := run.get("sweep"):
        print(*sweep["summary"], "", sep="\n")
    if run.get("gravity"):
        print(run["gravity"])
    print(f"{run['analyses']} analyses in the {run['engine']} engine; {run['failed']} failed.")
    if run["engine_note"]:
        print(f"The opensees engine ran the study: {run['engine_note']}.")
    if audit := run["audit"]:
        print(
            f"{'Audit passed.' if audit['passed'] else 'WARNING: AUDIT MISSED.'} {audit['summary']}"
        )
    _print_ending(results, run)


def print_fit_summary(results: Path) -> None:
    run = read_json(results / RUN_FILE)
    _print_answer(results, run["files"], {})
    if run["layout"] == "demands":
        print(f"Read the demands of {run['rows']:,} analyses; the design is {run['design']}.")
    else:
        print(f"Read {run['rows']:,} {run['layout']}.")
    _print_ending(results, run)


def _print_answer(results: Path, files: list[str], intensity: dict[str, Any]) -> None:
    """`intensity` holds those settings of a study, and is empty for a fit."""

    def table(name: str) -> Rows:
        return _read_rows(results / f"{name}.csv") if f"{name}.csv" in files else []

    damaged = "base" in {row["scenario"] for row in table("aftershock_operations")}
    if damaged:
        print("After the mainshock: what an aftershock does anew, on top of that damage.")
    _print_remedies(_print_medians(results, table("weighted")), intensity)
    if "samples.csv" in files:
        print("These are of the nominal model. The report has the curves of its samples too.\n")
    if rates := table("risk"):
        notes = (f"Note: {note}" for note in read_json(results / "decisions.json")["notes"])
        print(*rate_lines(rates, table("collapse")), *notes, "", sep="\n")
    if "scenarios.csv" in files:
        rows = _read_rows(results / "scenarios.csv")
        for line in dict.fromkeys(f"Scenario {r['scenario']} {h}" for r in rows for h in harms(r)):
            print(line)
    if lives := table("lifetime"):
        print(life_line(lives, table("lifetime_loss")))
    if losses := table("loss"):
        parts = table("loss_avoidable"), table("loss_components")
        print(*loss_lines(losses, *parts, ages=bool(lives)), sep="\n")
    if thresholds := table("aftershock_operations"):
        print(*aftershock_lines(table("aftershock"), thresholds), sep="\n")
    if not damaged and (operations := table("operations")):
        print(*operation_lines(operations), sep="\n")


def _print_ending(results: Path, run: dict[str, Any]) -> None:
    fitted = read_json(results / "assessment.json")
    limits = [each for scenario in fitted["limits"].values() for each in scenario.items()]
    names = {name for component, own in limits for name in (component, *own["states"])}
    diagnostics = stored_diagnostics(run)
    if limitations := [each.headline for each in diagnostics if each.code in LIMITATION_CODES]:
        print("Keep in mind:", *limitations)
    others = [each for each in diagnostics if each.code not in LIMITATION_CODES]
    lines = terminal_lines(grouped(others, names))
    for name in ASSESSMENTS:
        if f"{name}/{RUN_FILE}" in run["files"]:
            lines += _assessment_lines(name, read_json(results / name / RUN_FILE))
    print(*lines, f"Report: {results / 'report.html'}", sep="\n")


def _assessment_lines(name: str, run: dict[str, Any]) -> list[str]:
    """Its answer, which older results lack, and its warnings as its own page ranks them."""
    answer = [run["answer"]] if "answer" in run else []
    warned = terminal_lines(group_by_code(stored_diagnostics(run)), "Its report")
    return [f"{name}: {line}" for line in (*answer, *warned)]


def _print_medians(results: Path, weighted: Rows) -> Rows:
    """Print a table for each family of states, weakest first, and return the rows shown."""
    method = read_json(results / "assessment.json")["method"]
    rows = _read_rows(results / "fragility.csv", group="all", method=method)
    curves: dict[str, dict[str, Row]] = {}
    for row in rows:
        if row["scenario"] == rows[0]["scenario"]:
            curves.setdefault(row["component"], {})[row["state"]] = row
    own = [row for row in weighted if row["scenario"] == rows[0]["scenario"]]
    for row in own:
        curves[row["component"]][row["state"]] = row
    console = Console(highlight=False, width=None if sys.stdout.isatty() else 120)
    console.print(Text(f"Median {with_unit(label(rows[0]['im']), rows[0]['im_unit'])} by {method}"))
    if own:
        console.print(Text(f"Damage: {own[0]['loading']}. Running safety: with the train."))
    for states, names in _families(curves).items():
        table = Table(box=None, padding=(0, 1))
        table.add_column(no_wrap=True)
        for state in states:
            table.add_column(Text(label(state)), justify="right", overflow="fold")
        for name in sorted(names, key=lambda name: _strength(curves[name], states)):
            cells = (_median(curves[name][s]) if s in curves[name] else "" for s in states)
            table.add_row(Text(label(name)), *map(Text, cells))
        console.print(table, "")
    shown = [row for by_state in curves.values() for row in by_state.values()]
    marked = {row["status"] for row in shown if median_cell(row).flag}
    if key := [f"{mark} {status_words(each)}" for each, mark in _MARKS.items() if each in marked]:
        print(*key, sep="   ")
    return shown


def _families(curves: dict[str, dict[str, Row]]) -> dict[tuple[str, ...], list[str]]:
    """Group the components by their states. One that has only some of a group's joins it."""
    longest_first = sorted(map(tuple, curves.values()), key=len, reverse=True)
    families: dict[tuple[str, ...], list[str]] = {}
    for name, own in curves.items():
        states = next(each for each in longest_first if set(own) <= set(each))
        families.setdefault(states, []).append(name)
    return families


def _print_remedies(curves: Rows, intensity: dict[str, Any]) -> None:
    if not (lines := remedy_sentences({row["status"] for row in curves})):
        return
    if intensity.get("design") == "ida" and not intensity.get("tolerance"):
        system = [row["status"] for row in curves if row["component"] == "system"]
        lines.append(setting_to_add_levels(system, finds_states=bool(intensity.get("find_states"))))
    print(*lines, "", sep="\n")


def _read_rows(path: Path, **wanted: str) -> Rows:
    """An empty number is NaN, and so is a column that the results of an earlier release lack."""
    with path.open(encoding="utf-8", newline="") as stream:
        return [
            defaultdict(lambda: math.nan, {key: _value(key, cell) for key, cell in row.items()})
            for row in csv.DictReader(stream)
            if wanted.items() <= row.items()
        ]


def _value(column: str, cell: str) -> str | float:
    if column not in _TEXT_COLUMNS:
        with suppress(ValueError):
            return float(cell or "nan")
    return unprotect(cell)


def _strength(curves: dict[str, Row], states: tuple[str, ...]) -> tuple[bool, float]:
    """The system first, and then by the median of the mildest state, or by its bound."""
    row = next(curves[state] for state in states if state in curves)
    bounds = [row[name] for name in ("median", "median_above", "median_below") if known(row[name])]
    if row["status"] == "not_reached" or not bounds:
        bounds = [0.0 if row["status"] == "always_reached" else math.inf]
    return row["component"] != "system", bounds[0]


def _median(row: Row) -> str:
    cell = median_cell(row)
    return cell.text + (_MARKS.get(row["status"], "") if cell.flag else "")
