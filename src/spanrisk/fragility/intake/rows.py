"""Read the names and intensities in a table of results, and refuse repeated rows."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Floats, Indices, Texts
from spanrisk.core.diagnostics import DiagnosticType, Severity
from spanrisk.parsing.tables.names import quoted
from spanrisk.parsing.tables.rows import RowReader
from spanrisk.parsing.tables.table import Table

DEFAULT_NAMES = {"scenario": "base", "component": "structure", "state": "damage"}
MOST_CURVES = 2_000
_PLAUSIBLE = (1e-12, 1e12)
NOT_FITTED = DiagnosticType("demands-without-limits", Severity.MAJOR)
UNUSED_COLUMNS = DiagnosticType("unused-columns", Severity.MINOR, "Some columns are not used.")


class ResultRows(RowReader):
    """The row reader, with the checks that tables of demands, counts and capacities share."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.diagnostics = list(table.diagnostics)

    def names(self, column: str) -> Texts:
        """Read a column of names. Without it, each row gets the default name or its line."""
        if column not in self:
            default = DEFAULT_NAMES.get(column)
            names = [default] * len(self) if default else [f"line {n}" for n in self.table.lines]
            return np.array(names, dtype=object)
        # `translate` makes new strings. The table's own would keep all its memory from being freed.
        text = map_cells(self.text(column), lambda name: name.translate({0xA0: " "}))
        self.refuse(text == "", column, "is empty")
        return text

    def filled(self, column: str, cause: str = "is empty") -> Floats:
        self.refuse(self.text(column) == "", column, cause)
        return self.numbers(column)

    def intensities(self, column: str, values: Floats | None = None) -> Floats:
        values = self.filled(column) if values is None else values
        self.refuse_value(values <= 0, column, "is no intensity: it must be above zero")
        absurd = (values > 0) & ((values < _PLAUSIBLE[0]) | (values > _PLAUSIBLE[1]))
        self.refuse_value(absurd, column, "is no intensity: it must lie between 1e-12 and 1e12")
        return values

    def refuse_repeats(self, keys: pd.DataFrame, advice: str) -> None:
        """Refuse rows whose `keys` repeat an earlier row's. Rows with an empty key are skipped."""
        repeated = (keys.duplicated() & (keys.notna() & (keys != "")).all(axis=1)).to_numpy()
        if repeated.any():
            first, lines = first_with_keys(keys), self.table.lines
            what = " and ".join(name for name in keys.columns if name in self) or "row"
            self.refuse(
                repeated, None, lambda i: f"repeats the {what} of line {lines[first[i]]}; {advice}"
            )

    def limit_curves(self, count: int) -> None:
        if count > MOST_CURVES:
            self.refuse_table(
                f"its scenarios, components and states make {count:,} curves, "
                f"more than the limit of {MOST_CURVES:,}"
            )

    def warn_unused(self) -> None:
        if unused := self.unused():
            names = quoted(map(self.table.header, unused))
            self.diagnostics.append(UNUSED_COLUMNS(f"Columns not used: {names}."))


def first_with_keys(keys: pd.DataFrame) -> Indices:
    """For each row, the index of the first row with the same keys."""
    groups = keys.groupby(list(keys), sort=False, dropna=False).ngroup().to_numpy()
    _, firsts, inverse = np.unique(groups, return_index=True, return_inverse=True)
    return firsts[inverse]


def map_cells(cells: Texts, meaning: Callable[[str], str]) -> Texts:
    """Apply `meaning` to each cell, calling it once for each distinct text."""
    codes, distinct = pd.factorize(cells)
    return np.array([meaning(text) for text in distinct], dtype=object)[codes]


def mildest_first(table: pd.DataFrame, shared: str, severity: "pd.Series[float]") -> pd.DataFrame:
    """Order each component's states by their mean `severity`.

    They are compared at the values of the column `shared` that all of them have, so that a state
    is not judged by where it was sampled. Without such values, or at a tie, the order stays.
    """
    parts = []
    for _, component in table.assign(severity=severity).groupby(
        ["scenario", "component"], sort=False
    ):
        common = component.pivot(index=shared, columns="state", values="severity").dropna()
        rank = component["state"].map(common.mean()).fillna(0.0).astype(float)
        parts.append(component.loc[rank.sort_values(kind="stable").index, list(table)])
    return pd.concat(parts, ignore_index=True)
