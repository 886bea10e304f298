"""Small helpers for building and reading result tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Indices

type Row = dict[str, Any]


def where(table: pd.DataFrame, **wanted: str) -> pd.DataFrame:
    """Return the rows whose columns hold the wanted values."""
    rows = _places(table, wanted)
    return table if rows.size == len(table) else table.take(rows)


def values_where(table: pd.DataFrame, columns: Sequence[str], **wanted: str) -> list[Any]:
    """Return a tuple of these `columns` for each such row, which is quicker than `where`."""
    rows = _places(table, wanted)
    return list(
        zip(*(np.asarray(table[name].array)[rows].tolist() for name in columns), strict=True)
    )


def _places(table: pd.DataFrame, wanted: dict[str, str]) -> Indices:
    rows = np.arange(len(table))
    for column, value in wanted.items():  # NumPy compares text much faster than pandas does
        rows = rows[np.asarray(table[column].array)[rows] == value]
    return rows


def rows_of(table: pd.DataFrame) -> list[Row]:
    names, columns = list(table.columns), [column.tolist() for _, column in table.items()]
    return [dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)]


def add_note(row: Row, sentence: str) -> None:
    row["note"] = f"{row['note']} {sentence}".strip()
