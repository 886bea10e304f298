"""A user's table: columns of text that know their lines, read as numbers or flags on demand."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from pathlib import Path

from spanrisk.core.diagnostics import Diagnostic
from spanrisk.core.errors import InputError, format_error
from spanrisk.parsing.tables.names import nearest, normalise, quoted, shown
from spanrisk.parsing.tables.numbers import (
    CellError,
    Separators,
    find_separators,
    parse_number,
    parse_plain,
    resolve_separators,
)
from spanrisk.parsing.tables.row_errors import RowError, RowErrors

type Parsed[T] = tuple[list[T | None], dict[int, RowError]]
"""A column's values, with None for an empty or bad cell, and its errors by the row's index."""

_TRUE = ("true", "yes", "y", "t", "1", "1.0", "1,0", "evet", "doğru")
_FALSE = ("false", "no", "n", "f", "0", "0.0", "0,0", "hayir", "yanliş")
_FLAGS = dict.fromkeys(_TRUE, True) | dict.fromkeys(_FALSE, False)


@dataclass(frozen=True)
class Table:
    file: Path
    columns: list[str]
    """The headers in lower case, with underscores for spaces and hyphens."""
    headers: list[str]
    """The headers as typed."""
    lines: Sequence[int] = field(repr=False)
    """The line of the file, or the row of the sheet, on which each row starts."""
    cells: list[list[str]] = field(repr=False)
    """A list for each column."""
    delimiter: str | None = ","
    preamble: list[str] = field(default_factory=list, repr=False)
    """The titles and comments above the header, a line each."""
    diagnostics: list[Diagnostic] = field(default_factory=list, repr=False)
    """What the reader left out, for the user to be told."""

    def __len__(self) -> int:
        return len(self.lines)

    def header(self, column: str) -> str:
        """Return a column's header as typed, or the name itself if there is no such column."""
        name = normalise(column)
        return self.headers[self.columns.index(name)] if name in self.columns else column

    def column(self, column: str) -> list[str]:
        """Return a column's cells. Those of a workbook keep their subclass of `str`."""
        if (name := normalise(column)) not in self.columns:
            raise InputError.in_file(self.file, missing_column(column, self.headers))
        return self.cells[self.columns.index(name)]

    def text(self, column: str) -> list[str]:
        return list(map(str, self.column(column)))

    def numbers(self, column: str) -> list[float | None]:
        """Return finite numbers, and None for empty cells. Any other cell is an error."""
        numbers, errors = self.parse_numbers(column)
        RowErrors(self.file, errors.values()).raise_first()
        return numbers

    def parse_numbers(self, column: str, percent: bool = False) -> Parsed[float]:
        """With `percent`, a cell such as `5%` is accepted, as 0.05."""
        cells = self.column(column)
        is_decimal = {".": True}
        if self.delimiter != "," or "," in "".join(cells) or "," in self._separators.decimal:
            is_decimal = resolve_separators(
                self._separators, find_separators(cells), self.delimiter
            )
        for mark in ".,":
            quick = is_decimal.get(mark) and (mark == "." or self.delimiter is not None)
            if quick and (numbers := parse_plain(cells, mark)) is not None:
                return numbers, {}

        def parse(cell: str) -> float:
            if percent and cell.count("%") == 1:
                return parse_number(cell.strip("% \u00a0"), is_decimal) / 100
            return parse_number(cell, is_decimal)

        return self._parse(column, parse)

    def parse_flags(self, column: str) -> Parsed[bool]:
        return self._parse(column, _parse_flag)

    def only(self, rows: Sequence[int]) -> "Table":
        """Return the table of the rows with these indices."""
        cells = [[column[row] for row in rows] for column in self.cells]
        return replace(self, lines=[self.lines[row] for row in rows], cells=cells)

    def with_cells(self, column: str, cells: list[str]) -> "Table":
        """Return the table with other cells in one column."""
        index = self.columns.index(column)
        return replace(self, cells=[*self.cells[:index], cells, *self.cells[index + 1 :]])

    def repeats(self, column: str, keys: Iterable[Hashable], advice: str) -> list[str]:
        """Format an error in `column` for each row whose key, unless empty, is an earlier row's."""
        first: dict[Hashable, int] = {}
        return [
            self.format_error(row, column, f"repeats line {self.lines[first[key]]}; {advice}")
            for row, key in enumerate(keys)
            if key and first.setdefault(key, row) != row
        ]

    def error(self, cause: str) -> InputError:
        """Return an error of the whole table."""
        return InputError.in_file(self.file, cause)

    def format_error(self, row_index: int, column: str | None, cause: str) -> str:
        """Format the message for an error in a cell, or in the whole row if `column` is None."""
        found = RowError(self.lines[row_index], column and self.header(column), "", cause)
        return format_error(self.file, found.line, str(found))

    @cached_property
    def _separators(self) -> Separators:
        return find_separators(chain.from_iterable(self.cells))

    def _parse[T](self, column: str, parse: Callable[[str], T]) -> Parsed[T]:
        values: list[T | None] = []
        errors, header = {}, self.header(column)
        for row, cell in enumerate(self.column(column)):
            try:
                values.append(parse(cell) if cell else None)
            except CellError as error:
                values.append(None)
                errors[row] = RowError(self.lines[row], header, cell, error.cause, error.advice)
        return values, errors


def missing_column(column: str, headers: Sequence[str], taken: Sequence[str] = ()) -> str:
    """Describe a missing column, and suggest the closest header that is not `taken`."""
    cause = f"the column {shown(column)} is missing"
    if close := nearest(column, (name for name in headers if normalise(name) not in taken)):
        return f"{cause}; the closest is {shown(close)}"
    return f"{cause}; the columns are {quoted(headers, 30)}"


def _parse_flag(cell: str) -> bool:
    flag = _FLAGS[cell] if cell in _FLAGS else _FLAGS.get(normalise(cell))
    if flag is None:
        raise CellError(cell, "is neither true nor false")
    return flag
