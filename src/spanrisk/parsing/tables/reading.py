"""Read a user's CSV, TSV or xlsx table. No row is dropped or shifted without a message."""

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise
from pathlib import Path

from spanrisk.core.errors import InputError, format_error
from spanrisk.parsing.tables.delimited import split_text
from spanrisk.parsing.tables.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    Grid,
    filled,
    header_names,
    is_comment,
)
from spanrisk.parsing.tables.names import normalise, shown, unprotect
from spanrisk.parsing.tables.numbers import PercentText, looks_numeric
from spanrisk.parsing.tables.row_errors import RowErrors, raise_errors
from spanrisk.parsing.tables.side_by_side import main_table
from spanrisk.parsing.tables.table import Table, missing_column
from spanrisk.parsing.tables.text import decode_text, read_bytes
from spanrisk.parsing.tables.units import in_percent, is_unit_row, says_percent, with_unit
from spanrisk.parsing.tables.workbook import ErrorCell, split_workbook

_TOTALS = ("total", "totals", "grand_total", "sum", "average", "mean", "toplam", "ortalama")
_AMBIGUOUS_PERCENT = "is text in a percent cell, so it may be a fraction; enter it as a number"
_ROWS_SHARING = 10_000
"""Among so many rows, equal cells share one string. That spares most of a long table's memory."""
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_table(
    path: Path | str,
    required: Sequence[str] = (),
    *,
    known: Sequence[str] = (),
    sheet: str | None = None,
    content: bytes | None = None,
    repeats: bool = False,
    bad_rows: RowErrors | None = None,
    mend: Callable[[str], str] = str,
) -> Table:
    """Read a table that has the `required` columns. These and `known` help to find its header.

    `content` stands for the file's, where `path` names a member of an archive. With `repeats`,
    columns that are neither required nor known may share a name, and the first one counts.
    A row with the wrong number of cells or with a workbook's error cell stops the reading, unless
    `bad_rows` is given: it is then noted there and left out of the table. `mend` corrects the text
    of a file that is no workbook, before it is split into cells.
    """
    file = Path(path)
    content = read_bytes(file) if content is None else content
    wanted = {normalise(name) for name in (*required, *known)}
    if content.startswith(_OLD_OFFICE):
        cause = "is an old (xls) or password-protected workbook; save it as xlsx or CSV"
        raise InputError.in_file(file, cause)
    if content.startswith(_ZIP):
        grid = split_workbook(content, file, wanted, sheet)
    else:
        grid = split_text(mend(decode_text(content, file)), file, wanted)

    grid, diagnostics = main_table(grid, wanted)
    typed = header_names(grid.header[1])
    while typed and not typed[-1]:
        typed.pop()
    grid, headers = _with_units(grid, typed)
    _check_header(file, grid, headers, required, wanted, repeats)
    errors = RowErrors(file) if bad_rows is None else bad_rows
    lines, cells = _collect(file, grid, typed, errors)
    if bad_rows is None:
        errors.raise_first()
    raise_errors(file, _unusable_cells(file, headers, lines, cells, grid.delimiter is None))
    _refuse_totals(file, lines, cells)
    named = [index for index, header in enumerate(headers) if header]
    return Table(
        file,
        [normalise(headers[index]) for index in named],
        [headers[index] for index in named],
        lines,
        [_cleaned(headers[index], cells[index]) for index in named],
        grid.delimiter,
        [" ".join(filled(row)) for _, row in grid.above],
        diagnostics,
    )


def _with_units(grid: Grid, headers: list[str]) -> tuple[Grid, list[str]]:
    """Take a first row of units into the headers, as if each stood there in brackets."""
    body = iter(grid.body)
    first = list(islice((row for row in body if filled(row[1])), 2))
    rows = [[cell.strip() for cell in cells] for _, cells in first]
    if len(rows) == 2 and not any(rows[0][len(headers) :]) and is_unit_row(*rows):
        units = [*rows[0], *[""] * len(headers)]
        headers, first = list(map(with_unit, headers, units)), first[1:]
    return replace(grid, body=chain(first, body)), headers


def _check_header(
    file: Path,
    grid: Grid,
    headers: list[str],
    required: Sequence[str],
    wanted: set[str],
    repeats: bool,
) -> None:
    line, names = grid.header[0], filled(headers)
    if len(headers) > MAX_COLUMNS:
        raise InputError.in_file(file, f"has more than the limit of {MAX_COLUMNS:,} columns", line)
    if all(map(looks_numeric, names)):
        needed = f" ({', '.join(required)})" if required else ""
        raise InputError.in_file(file, f"a header that names the columns{needed} is missing", line)
    counts = Counter(map(normalise, names))
    causes = [str(cell) for cell in grid.header[1] if isinstance(cell, ErrorCell)]
    causes += [
        f"the column {shown(name)} appears {n} times"
        for name, n in counts.items()
        if n > 1 and (name in wanted or not repeats)
    ]
    causes += [
        missing_column(name, names, list(wanted))
        for name in required
        if normalise(name) not in counts
    ]
    errors = [format_error(file, line, cause) for cause in causes]
    for number, row in grid.above:
        cells = filled(row)
        numeric = any if len(cells) > 2 else all  # "Year,2024" is part of a title
        if not is_comment(row) and len(cells) >= len(names) and numeric(map(looks_numeric, cells)):
            cause = f"looks like a row of data, but stands above the header on line {line}"
            errors.append(format_error(file, number, f"{cause}; move it, or start it with #"))
    raise_errors(file, errors)


def _collect(
    file: Path, grid: Grid, headers: list[str], errors: RowErrors
) -> tuple[Sequence[int], list[list[str]]]:
    """The line of each row and the cells of each column, without blank rows or repeated headers."""
    width, typed_width = len(headers), len(grid.header[1])
    names = [normalise(header) for header in headers]
    last = headers[-1][-1:].lower()
    lines = array("i")  # a million integer objects would outweigh the cells
    flat: list[str] = []  # one list, as a million small ones keep the garbage collector busy
    overlong: list[int] = []
    lengths = set()
    for number, row in grid.body:
        cells = list(row) if grid.delimiter is None else list(map(str.strip, row))
        if not any(cells):
            continue
        lengths.add(count := len(cells))
        if count != width:
            if any(cells[width:]) or (count < width and grid.delimiter is not None):
                errors.add(number, None, "", _ragged(count, width, grid.delimiter))
                continue
            if count > typed_width and grid.delimiter == "," and _may_be_split(cells):
                overlong.append(number)
            cells = cells[:width] + [""] * (width - count)
        if grid.delimiter is None and ErrorCell in map(type, cells):
            for header, cell in zip(headers, cells, strict=True):
                if isinstance(cell, ErrorCell):
                    errors.add(number, header or None, "", str(cell))
            continue
        ending = cells[-1][-1:]
        if (ending.lower() == last or ending.isalpha()) and _repeats(cells, names):
            continue
        lines.append(number)
        flat += cells
        if grid.delimiter is not None and not len(lines) % _ROWS_SHARING:
            latest, known = flat[-width * _ROWS_SHARING :], dict[str, str]()
            flat[-len(latest) :] = map(known.setdefault, latest, latest)
        if len(flat) > MAX_CELLS:
            raise InputError.in_file(file, f"has more than the limit of {MAX_CELLS:,} cells")
    if len(lengths) > 1:
        cause = "has more cells than the header; put numbers with a decimal comma in quotes"
        for number in overlong:
            errors.add(number, None, "", cause)
    return lines, [flat[index::width] for index in range(width)]


def _repeats(cells: list[str], names: list[str]) -> bool:
    if len(cells[-1]) < len(names[-1]) or cells[0][-1:].isdigit() != names[0][-1:].isdigit():
        return False
    return all(
        normalise(cell) == name for cell, name in zip(header_names(cells), names, strict=True)
    )


def _may_be_split(cells: list[str]) -> bool:
    """Whether two neighbours could be the halves of a number with a decimal comma."""
    return any(left.lstrip("+-").isdigit() and right.isdigit() for left, right in pairwise(cells))


def _ragged(count: int, width: int, delimiter: str | None) -> str:
    cause = f"has {count} cell{'s' * (count != 1)}, but the header names {width}"
    if count > width and delimiter == ",":
        return f"{cause}; put any cell that holds a comma in quotes"
    return cause


def _unusable_cells(
    file: Path, headers: list[str], lines: Sequence[int], cells: list[list[str]], workbook: bool
) -> list[str]:
    errors = []
    for index, (header, column) in enumerate(zip(headers, cells, strict=True)):
        # pandas and R write the row numbers first, under no name.
        if not header and any(column) and not (index == 0 and all(map(str.isdigit, column))):
            line = next(line for line, cell in zip(lines, column, strict=True) if cell)
            errors.append(format_error(file, line, f"column {index + 1} has a value but no header"))
        elif workbook:
            errors += [
                format_error(
                    file, line, f"column {shown(header)}: {shown(cell)} {_AMBIGUOUS_PERCENT}"
                )
                for line, cell in zip(lines, column if says_percent(header) else (), strict=False)
                if isinstance(cell, PercentText)
            ]
    return errors


def _refuse_totals(file: Path, lines: Sequence[int], cells: list[list[str]]) -> None:
    """Refuse a last row of sums or means, which would be read as one more row of data."""
    labels = next((column for column in cells if column and column[-1]), None)
    if labels and normalise(labels[-1].rstrip(":")) in _TOTALS and labels.count(labels[-1]) == 1:
        cause = f"{shown(labels[-1])} looks like a summary of the rows above; delete or rename it"
        raise InputError.in_file(file, cause, lines[-1])


def _cleaned(header: str, cells: list[str]) -> list[str]:
    cells = in_percent(cells) if says_percent(header) else cells
    return list(map(unprotect, cells)) if "'" in "".join(cells) else cells
