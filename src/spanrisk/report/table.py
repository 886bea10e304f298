"""A table of a page, as text. The `table` macro of templates/parts.html lays it out."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Cell:
    """A value, with smaller `detail` beside it and a `flag` that the reader must not miss."""

    text: str
    detail: str = ""
    flag: str = ""

    def __str__(self) -> str:
        aside = ", ".join(part for part in (self.detail, self.flag) if part)
        return f"{self.text} ({aside})" if aside else self.text


@dataclass(frozen=True)
class Table:
    """The first cell of each row heads it. A table without rows is not shown."""

    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]
    prose: Sequence[str] = ()
    """The columns that hold sentences, and so need room to wrap."""
