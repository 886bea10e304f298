"""Write result tables as CSV, and read them back.

CSV cannot say whether `1` is a float, an integer or a name. So each folder of tables has one file,
`column_types.json`, that gives the type of every column.
"""

from __future__ import annotations

import io
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spanrisk.core.errors import InputError
from spanrisk.core.files import files_in, read_json, replacing, write_atomically, write_json
from spanrisk.parsing.tables.names import protect, unprotect
from spanrisk.parsing.tables.text import read_bytes

if TYPE_CHECKING:
    import pandas as pd

TYPES_FILE = "column_types.json"
_TYPES_VERSION = 1
_ROWS_AT_ONCE = 50_000
_INTEGER = r"0|-?[1-9][0-9]{0,17}"
_PATTERNS = {
    "bool": "true|false",
    "boolean": "(?:true|false)?",
    "int64": _INTEGER,
    "Int64": f"(?:{_INTEGER})?",
    "float64": r"(?:-?(?:inf|(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:e[+-][0-9]+)?))?",
}
"""The cells that each pandas dtype can hold. The only other stored type is `text`."""
_NULLABLE = {"bool": "boolean", "int64": "Int64"}
_PANDAS_KINDS = {
    "boolean": "bool",
    "integer": "int64",
    "floating": "float64",
    "mixed-integer-float": "float64",
}
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|^\s*#')


def write_csv(
    path: Path | str, frame: pd.DataFrame, *, store_types: bool = True, short: Collection[str] = ()
) -> None:
    """Write UTF-8 with ten significant digits. Text stays text in a spreadsheet.

    `store_types` can be turned off for a table that spanrisk does not read back. The columns
    named in `short` get six digits.
    """
    path = Path(path)
    if store_types:
        write_tables(path.parent, {path.name: frame}, {path.name: short})
    else:
        _write(path, frame, short)


def write_tables(
    folder: Path, tables: Mapping[str, pd.DataFrame], short: Mapping[str, Collection[str]]
) -> None:
    """Write tables by file name, as `write_csv` does, and then all their types at once."""
    types = _stored_types(folder)
    for name, frame in tables.items():
        _write(folder / name, frame, short.get(name, ()))
        types[name] = {str(key): _column_type(column) for key, column in frame.items()}
    write_json(folder / TYPES_FILE, {"format_version": _TYPES_VERSION, "tables": types})


def _write(path: Path, frame: pd.DataFrame, short: Collection[str]) -> None:
    def lines(rows: Iterable[Sequence[str]]) -> bytes:
        return "".join([(line or '""') + "\n" for line in map(",".join, rows)]).encode()

    with replacing(path) as partial, partial.open("wb") as stream:
        stream.write(lines([[_text(str(name)) for name in frame.columns]]))
        for start in range(0, len(frame), _ROWS_AT_ONCE):
            rows = frame.iloc[start : start + _ROWS_AT_ONCE]
            columns = [_cells(column, 6 if name in short else 10) for name, column in rows.items()]
            stream.write(lines(zip(*columns, strict=True)))


def _cells(column: pd.Series, digits: int) -> list[str]:
    import numpy as np
    from pandas.api.types import infer_dtype

    def cell(value: Any) -> str:
        if isinstance(value, float | np.floating):
            return f"{value + 0.0:.10g}"  # adding zero turns -0 into 0
        if isinstance(value, bool | np.bool_):
            return "true" if value else "false"
        return str(value) if isinstance(value, int | np.integer) else _text(str(value))

    if column.dtype == object and infer_dtype(column) != "string":  # 1 and True are equal keys
        return [
            "" if gap else cell(value) for value, gap in zip(column, column.isna(), strict=True)
        ]
    places, distinct = column.factorize()  # each value once; an empty cell has the place -1
    if column.dtype == np.float64:
        texts = map(f"%.{digits}g".__mod__, (np.asarray(distinct) + 0.0).tolist())
    else:
        texts = map(cell, distinct.tolist())
    return np.array([*texts, ""], dtype=object)[places].tolist()


def copy_tables(source: Path, folder: Path) -> None:
    """Copy the files of one folder of tables into another, with the types of their columns."""
    tables = _stored_types(folder) | _stored_types(source)
    for path in files_in(source):
        write_atomically(folder / path.name, path.read_bytes())
    write_json(folder / TYPES_FILE, {"format_version": _TYPES_VERSION, "tables": tables})


def _text(text: str) -> str:
    text = protect(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def read_own_csv(
    path: Path | str, text_columns: Collection[str] = (), *, copied_cells: bool = False
) -> pd.DataFrame:
    """Read what `write_csv` wrote. Each column has the type that it was written with.

    `text_columns` are read as text in any case. Text has "" for an empty cell. The type is
    inferred from the cells if none is stored, as in the results of earlier releases, or if the
    cells no longer fit it because the user has edited them. With `copied_cells`, the table's text
    was copied from a user's table or a record's header, so a column such as `magnitude` that
    holds only numbers is read as numbers.
    """
    import pandas as pd

    path = Path(path)
    content = io.BytesIO(read_bytes(path, max_bytes=2_000_000_000))
    try:
        frame = pd.read_csv(content, dtype=object, na_filter=False, skip_blank_lines=False)
    except ValueError as error:
        raise InputError.in_file(path, f"is not a table of results: {error}") from None
    stored, columns = _stored_types(path.parent).get(path.name, {}), {}
    for name, cells in zip(map(unprotect, frame.columns), frame.to_numpy().T, strict=True):
        places, distinct = pd.factorize(cells, use_na_sentinel=False)  # each distinct cell once
        kind = stored.get(name)
        if copied_cells and kind == "text" and any(distinct):
            kind = None
        columns[name] = _converted(distinct, "text" if name in text_columns else kind).take(places)
    return pd.DataFrame(columns, frame.index)


def _column_type(column: pd.Series) -> str | None:
    """None for a column of Python objects that has no values to tell its type by."""
    from pandas.api.extensions import ExtensionDtype
    from pandas.api.types import infer_dtype

    values = column.dropna() if column.dtype == object else column
    if column.dtype == object and values.empty:
        return None
    kind = _PANDAS_KINDS.get(infer_dtype(values), "text")
    nullable = len(values) < len(column) or isinstance(column.dtype, ExtensionDtype)
    return _NULLABLE.get(kind, kind) if nullable else kind


def _stored_types(folder: Path) -> dict[str, dict[str, str | None]]:
    """The type of each column by file name. Without a usable file, types are inferred."""
    try:
        return {name: dict(own) for name, own in read_json(folder / TYPES_FILE)["tables"].items()}
    except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _converted(cells: Any, stored: str | None) -> Any:
    """Convert an array of texts to an array of the stored type, or of the first that fits."""
    import numpy as np
    import pandas as pd

    inferred = ("bool", "boolean", "int64", "float64") if any(cells) else ("float64",)
    for dtype in () if stored == "text" else (stored, *inferred):
        if dtype in _PATTERNS and all(map(re.compile(_PATTERNS[dtype]).fullmatch, cells)):
            if dtype == "float64":
                return np.array([float(cell or "nan") for cell in cells])
            value = "true".__eq__ if "bool" in dtype else int
            values: Any = [value(cell) if cell else None for cell in cells]
            return np.array(values, dtype) if dtype in _NULLABLE else pd.array(values, dtype)
    return pd.Series(list(map(unprotect, cells)), dtype=str).array
