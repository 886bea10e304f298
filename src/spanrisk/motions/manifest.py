"""A manifest: a table with a row for each record, which names its files."""

import os
import unicodedata
from pathlib import Path

from spanrisk.errors import InputError, fault
from spanrisk.files import digest, file_sha256, source_digest
from spanrisk.motions.bounds import MAX_RECORDS, why_unreadable
from spanrisk.motions.catalogue import READING_SOURCE
from spanrisk.motions.entry import ROLES, RecordEntry
from spanrisk.motions.units import IN_G, unit_named
from spanrisk.tables.reading import read_table
from spanrisk.tables.table import Table, raise_faults

_COLUMNS = ("record", *ROLES, "unit", "dt_s")


def read_manifest(path: Path) -> tuple[RecordEntry, ...]:
    table = read_table(path, ("record", "h1"), known=_COLUMNS)
    if not len(table):
        raise InputError(fault(path, None, "it lists no records"))
    if len(table) > MAX_RECORDS:
        raise InputError(fault(path, None, f"it lists more than {MAX_RECORDS:,} records"))
    raise_faults(path, _name_faults(table) + _misnamed_columns(table))
    cells = zip(*map(table.text, table.columns), strict=True)
    rows = [dict(zip(table.columns, row, strict=True)) for row in cells]
    steps = table.numbers("dt_s") if "dt_s" in table.columns else [None] * len(rows)
    return tuple(_entry(table, index, row, steps[index]) for index, row in enumerate(rows))


def _name_faults(table: Table) -> list[str]:
    faults = []
    first: dict[str, int] = {}
    for index, name in enumerate(table.text("record")):
        if not name:
            faults.append(table.fault(index, "record", "the record has no name"))
        elif first.setdefault(name, index) != index:
            cause = f"{name!r} is already on line {table.lines[first[name]]}"
            faults.append(table.fault(index, "record", cause))
    return faults


def _misnamed_columns(table: Table) -> list[str]:
    """A column of files under another name would leave a component out in silence."""
    absent = " or ".join(role for role in ROLES if role not in table.columns)
    faults = []
    for column in table.columns if absent else []:
        cell = next(filter(None, table.text(column)), "")
        if column not in _COLUMNS and cell and not why_unreadable(_locate(table.file.parent, cell)):
            cause = f"the column {column!r} names files: call it {absent}, or add that column empty"
            faults.append(fault(table.file, None, cause))
    return faults


def _entry(table: Table, index: int, row: dict[str, str], dt_s: float | None) -> RecordEntry:
    faults = []
    if not row["h1"]:
        faults.append(table.fault(index, "h1", "every record needs its first horizontal"))
    unit = unit_named(row.get("unit", ""))
    if row.get("unit") and unit is None:
        cause = f"{row['unit']!r} is not one of {', '.join(IN_G)}"
        faults.append(table.fault(index, "unit", cause))
    paths = {role: _locate(table.file.parent, row[role]) for role in ROLES if row.get(role)}
    hashes = {role: _content_hash(path) for role, path in paths.items()}
    return RecordEntry(
        row["record"],
        digest(hashes, unit, dt_s, bool(faults), source_digest(*READING_SOURCE)),
        columns={column: cell for column, cell in row.items() if column not in _COLUMNS},
        inputs={row[role]: sha256 for role, sha256 in hashes.items() if sha256},
        files={role: str(path) for role, path in paths.items()},
        unit=unit,
        dt_s=dt_s,
        faults=tuple(faults),
    )


def _content_hash(path: Path) -> str | None:
    """None marks a file that cannot be read; reading the record says why."""
    try:
        return None if why_unreadable(path) else file_sha256(path)
    except OSError:
        return None


def _locate(folder: Path, cell: str) -> Path:
    """The file that a cell names, also if it was typed where letter case does not count."""
    path = folder / cell.replace("\\", "/")
    if os.path.lexists(path):
        return path
    found = Path(path.anchor)
    try:
        for part in path.parts[bool(path.anchor) :]:
            if not os.path.lexists(found / part):
                [part] = [p.name for p in found.iterdir() if _folded(p.name) == _folded(part)]
            found /= part
    except (OSError, ValueError):  # no such folder; no match, or several
        return path
    return found


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
