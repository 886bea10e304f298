"""Curves and tables that set other scenarios beside the base."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from operator import itemgetter

from spanrisk.core.wording import MISSING, known, number, percent
from spanrisk.fragility.status import FITTED
from spanrisk.report.figures.picture import Picture
from spanrisk.report.seismic.estimates import ranged, rate_cell
from spanrisk.report.seismic.figures.fragility import comparisons
from spanrisk.report.seismic.medians import median_bounds, median_cell, status_words
from spanrisk.report.seismic.view import View
from spanrisk.report.table import Cell, PageTable
from spanrisk.report.wording import decimal, label, spelt, text
from spanrisk.risk.scenarios import BASE
from spanrisk.risk.tables import Row, rows_of

_OPTIONAL = ("Annual rate", "Rate over base", "Governs")


def by_state(view: View, *roles: str) -> dict[str, list[Row]]:
    """Return the rows of the base and of some roles by state, with their rates under `risk`."""
    found: dict[str, list[Row]] = {}
    curve = itemgetter("scenario", "component", "state")
    rates = {curve(row): row for row in reversed(rows_of(view.decisions.risk))}
    for row in rows_of(view.decisions.scenarios):
        if row["role"] in (BASE, *roles):
            found.setdefault(row["state"], []).append(row | {"risk": rates.get(curve(row))})
    return found


def figures(
    view: View, kind: str, states: Iterable[str], shown: Mapping[str, str]
) -> list[Picture]:
    """A figure for each state that has a curve. `shown` gives the scenario behind each name."""
    by_state = {
        state: {n: fit for n, each in shown.items() if (fit := view.of(each).fit(view.lead, state))}
        for state in states
    }
    return comparisons(view, kind, by_state)


def tables(
    view: View,
    caption: str,
    rows: Sequence[Row],
    headings: list[str],
    first: Sequence[Sequence[Cell | str]],
) -> list[PageTable]:
    """Tabulate the rows after the cells `first`, without the optional columns that none fills.

    Their notes follow in a table of their own, which leaves the numbers room on paper.
    """
    loadings = {text(row["loading"]) for row in rows if row["risk"] or text(row["loading"])}
    cells = [_cells(view, row, with_loading=len(loadings) > 1) for row in rows]
    columns = [c for c in cells[0] if c not in _OPTIONAL or any(str(row[c]) for row in cells)]
    if len(loadings) == 1 and (loading := loadings.pop()):
        caption += f"; {loading}"
    body = [[*own, *(row[c] for c in columns)] for own, row in zip(first, cells, strict=True)]
    noted = ((own[0], text(row["note"])) for own, row in zip(first, rows, strict=True))
    notes = [[name, spelt(note)] for name, note in noted if note]
    return [
        PageTable(caption, headings + columns, body),
        PageTable("Notes on that table", [headings[0], "Note"], notes, ["Note"]),
    ]


def _cells(view: View, row: Row, *, with_loading: bool) -> dict[str, Cell | str]:
    own = view.of(row["scenario"])
    fit = own.fit(row["component"], row["state"])
    median = median_cell(fit)
    if fit and fit["status"] not in FITTED and (bounds := median_bounds(row)):
        median = Cell(bounds, flag=status_words(fit["status"]))
    rate = rate_cell(row["risk"]) if row["risk"] else Cell("")
    if with_loading:
        rate = replace(rate, detail="; ".join(filter(None, [rate.detail, text(row["loading"])])))
    ratio = ranged(row, "median_ratio", lambda each: decimal(each, 3))
    shares = own.rows("governing", state=row["state"]) if fit else []
    governing = max(shares, key=lambda each: each["share"], default=None)
    return {
        f"Median {view.im_label}": median,
        "β": number(fit["beta"], 2) if fit else MISSING,
        "Median over base": ratio if known(row["median_ratio"]) else MISSING,
        "Annual rate": rate,
        "Rate over base": ranged(row, "rate_ratio", decimal) if known(row["rate_ratio"]) else "",
        "Governs": Cell(label(governing["component"]), percent(governing["share"]))
        if governing
        else "",
    }
