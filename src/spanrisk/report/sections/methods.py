"""Every curve's parameters, by each method, side by side."""

from spanrisk.fragility.assessment import SYSTEM
from spanrisk.report.medians import (
    FITTED,
    STATUS_MEANINGS,
    Row,
    interval,
    median_cell,
    status_words,
)
from spanrisk.report.page import Section, render
from spanrisk.report.table import Cell, Table
from spanrisk.report.view import View
from spanrisk.report.wording import MISSING, given, label, number, quantity


def section(view: View) -> Section:
    methods = list(dict.fromkeys([view.assessment.method, *(key[2] for key in view.fits)]))
    used = {fit["status"] for fit in view.fits.values()}
    html = render(
        "methods",
        view=view,
        statuses={status_words(s): text for s, text in STATUS_MEANINGS.items() if s in used},
        components=[
            (_parameters(view, name, methods), _notes(view, name, methods))
            for name in (SYSTEM, *view.limits)
        ],
        failures=_failures(view),
    )
    return Section("methods", "Fitted parameters", html)


def _parameters(view: View, component: str, methods: list[str]) -> Table:
    unit = view.limits[component].unit if component in view.limits else ""
    rows = []
    for state in view.states(component):
        fits = [view.fits.get((component, state, method)) for method in methods]
        limit = next(fit["limit"] for fit in fits if fit)
        detail = "" if component == SYSTEM else quantity(given(limit), unit)
        cells = [cell for fit in fits for cell in (median_cell(fit), _dispersion(fit))]
        rows.append([Cell(label(state), detail), *cells])
    columns = [name for method in methods for name in (f"Median, {method}", f"β, {method}")]
    return Table(label(component), ["State", *columns], rows)


def _dispersion(fit: Row | None) -> Cell:
    if fit is None or fit["status"] not in FITTED:
        return Cell(MISSING)
    return Cell(number(fit["beta"]), interval(fit["beta_low"], fit["beta_high"]))


def _notes(view: View, component: str, methods: list[str]) -> list[str]:
    """The fits' notes. One that several methods share stands once."""
    notes = []
    for state in view.states(component):
        said: dict[str, list[str]] = {}
        for method in methods:
            if (fit := view.fits.get((component, state, method))) is None:
                continue
            # The table says all there is to say of a state that nothing reaches.
            if isinstance(fit["note"], str) and fit["note"] and fit["status"] != "not_reached":
                said.setdefault(fit["note"].rstrip("."), []).append(method)
        notes += [f"{label(state)} ({', '.join(by)}): {note}." for note, by in said.items()]
    return notes


def _recounted(fit: Row, median: float) -> Cell:
    beyond = median < fit["lowest_im"] or median > fit["highest_im"]
    return Cell(number(median), flag="extrapolated" if beyond else "")


def _failures(view: View) -> Table:
    rows: list[list[Cell | str]] = [
        [
            label(fit["component"]),
            label(fit["state"]),
            f"{fit['failed']:.0f}",
            median_cell(fit),
            _recounted(fit, fit["median_failed_as_reached"]),
            _recounted(fit, fit["median_failed_as_survived"]),
        ]
        for fit in view.rows("fragility", method=view.assessment.method)
        if fit["failed"] > 0
    ]
    columns = ["Component", "State", "Failed", "As unknown", "As reached", "As survived"]
    return Table(f"Median {view.im_label}, with failed analyses counted each way", columns, rows)
