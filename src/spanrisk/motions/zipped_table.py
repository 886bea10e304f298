"""Read a table that may be a member of a zip, without extracting it."""

import os
from collections.abc import Sequence
from pathlib import Path

from spanrisk.motions.archives import read_content
from spanrisk.tables import reading
from spanrisk.tables.delimited import split_text
from spanrisk.tables.grid import header_names
from spanrisk.tables.names import normalise
from spanrisk.tables.table import Table, raise_faults
from spanrisk.tables.text import decode_text
from spanrisk.tables.workbook import split_workbook


def read_any_table(path: Path, required: Sequence[str], known: Sequence[str]) -> Table:
    if os.path.lexists(path):
        return reading.read_table(path, required, known=known)
    content, wanted = read_content(path), {*required, *known}
    if content.startswith(reading._ZIP):
        grid = split_workbook(content, path, wanted, None)
    else:
        grid = split_text(decode_text(content, path), path, wanted)
    headers = header_names(grid.header[1])
    while headers and not headers[-1]:
        headers.pop()
    reading._check_header(path, grid, headers, required, wanted)
    lines, cells = reading._collect(path, grid, headers)
    raise_faults(path, reading._unusable_cells(path, headers, lines, cells, grid.delimiter is None))
    named = [header for header in headers if header]
    kept = [reading._unprotected(each) for name, each in zip(headers, cells, strict=True) if name]
    return Table(path, list(map(normalise, named)), named, lines, kept, grid.delimiter)
