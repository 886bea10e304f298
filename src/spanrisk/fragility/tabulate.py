"""Assemble the result tables from the fitted components."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Columns, Floats
from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.fragility.component import ComponentFit
from spanrisk.fragility.consistency import VISIBLE_EXCESS
from spanrisk.fragility.curve import highest_of
from spanrisk.fragility.ranking import ranks
from spanrisk.fragility.results import ALL_RECORDS, COLUMNS, SYSTEM

type TableParts = Iterator[tuple[str, Columns]]
"""Parts of tables, each with its table's name."""
type Fits = Mapping[str, ComponentFit]
MOST_CURVE_ROWS = 60_000
CROSSING_CURVES = DiagnosticType(
    "crossing-curves",
    Severity.MINOR,
    "Some curves cross, so that a worse state looks likelier than a milder one.",
)


def curve_grid(levels: Floats, run: Floats) -> Floats:
    """Intensities from 0.1 times the lowest run to 1.5 times the highest, densest in between."""
    lowest, highest = run.min(), run.max()
    within = np.geomspace(lowest, highest, 101)
    within = within[np.abs(np.log(within[:, None] / levels)).min(axis=1) > 1e-6]
    below, above = lowest * np.arange(2, 20) / 20, highest * np.arange(21, 31) / 20
    return np.unique(np.concatenate([below, levels, within, above]))


def curve_tables(
    fits: Fits, grid: Floats, labels: dict[str, Any], tables: Collection[str] = COLUMNS
) -> TableParts:
    for name, fit in fits.items():
        own = labels | {"component": name}
        for row in fit.rows.values():
            yield "fragility", row | own
        for curve in fit.curves() if "curves" in tables else ():
            yield "curves", own | curve | {"im": grid}
        for state, observed in fit.observed.items() if "observed" in tables else ():
            yield "observed", own | observed | {"state": state}


def ranking_table(fits: Fits, state: str) -> TableParts:
    for name, rank in ranks({name: fit.summary(state) for name, fit in fits.items()}).items():
        row = fits[name].rows[state, fits[name].default]
        yield "ranking", row | {"component": name, "rank": rank}


def crossing_diagnostics(name: str, fit: ComponentFit) -> list[Diagnostic]:
    visible = (each for each in fit.crossings[fit.default] if each.excess >= VISIBLE_EXCESS)
    return [CROSSING_CURVES(str(each), subject=name) for each in visible]


def join_tables(
    pieces: Iterable[tuple[str, Columns]], method: str, levels: Floats | None = None
) -> dict[str, Any]:
    """Join the parts of each table but `demands`. One without parts has columns and no rows."""
    parts: dict[str, list[Columns]] = {name: [] for name in COLUMNS}
    for name, piece in pieces:
        parts[name].append(piece)
    parts["curves"] = list(_points(parts["curves"], method, levels))
    return {name: _joined(parts[name], columns) for name, columns in COLUMNS.items()}


def _points(curves: list[Columns], method: str, levels: Floats | None) -> Iterator[Columns]:
    """Evaluate the curves. In a long table all but the main ones keep only their `levels`.

    The components of later scenarios then keep only their curves by `method` for all records.
    """
    long = levels is not None and sum(each["im"].size for each in curves) > MOST_CURVE_ROWS
    at_levels: dict[str, Floats] = {}
    for curve in curves:
        im, scenario = curve["im"], curve["scenario"]
        main = scenario == curves[0]["scenario"] or curve["component"] == SYSTEM
        default = curve["method"] == method and curve["group"] == ALL_RECORDS
        if long and not (main and default):
            if not (main or default):
                continue
            if scenario not in at_levels:
                at_levels[scenario] = im[np.isin(im, np.asarray(levels))]
            im = at_levels[scenario]
        chance, (lowest, highest) = highest_of(curve["highest_of"], np.log(im)), curve["span"]
        outside = (im < lowest) | (im > highest)
        yield curve | {"im": im, "probability": chance, "extrapolated": outside}


def _joined(parts: list[Columns], columns: list[str]) -> pd.DataFrame:
    """A study has thousands of parts, and a frame for each would cost more than the fits."""
    if not parts:
        return pd.DataFrame().reindex(columns=columns)
    arrays = [name for name, value in parts[0].items() if isinstance(value, np.ndarray)]
    if not arrays:
        return pd.DataFrame(parts, columns=columns)
    lengths = [len(part[arrays[0]]) for part in parts]
    table: Columns = {}
    for name in columns:
        values = [part.pop(name) for part in parts]  # so that a long table is not held twice
        joined = (
            np.concatenate(values) if name in arrays else pd.Series(values).array.repeat(lengths)
        )
        table[name] = pd.Series(joined, copy=False)
    return pd.DataFrame(table, copy=False)
