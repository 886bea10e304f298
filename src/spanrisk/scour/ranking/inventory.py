"""Read an inventory, and check that each row holds what its risk needs."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from spanrisk.core.arrays import Flags, Floats
from spanrisk.core.diagnostics import Diagnostic
from spanrisk.core.errors import InputError
from spanrisk.parsing.tables.names import normalise, shown
from spanrisk.parsing.tables.reading import read_table
from spanrisk.parsing.tables.row_errors import RowErrors
from spanrisk.parsing.tables.rows import RowReader
from spanrisk.parsing.tables.table import Table
from spanrisk.parsing.tables.text import read_bytes
from spanrisk.scour.ranking import grades, national
from spanrisk.scour.ranking.columns import (
    CONDITIONS,
    DETOUR,
    FULL_COST,
    KNOWN,
    NUMBERS,
    SHORT_COST,
    known_columns,
    strip_placeholders,
)
from spanrisk.scour.ranking.grades import CODES, NOT_APPLICABLE
from spanrisk.settings.scour.ranking import Ranking

BAD_ROW = "bad row"
_NOTHING_RANKED = "nothing was ranked. To rank the others, set skip_bad_rows=true"


@dataclass(frozen=True, eq=False)
class BridgeInventory:
    bridges: list[str]
    lines: list[int]
    values: dict[str, Floats]
    """Every known column except the names, with NaN where a value is not given."""
    unranked: BridgeInventory | None = None
    """The rows that are set aside, with infinity for a bad cell."""
    set_aside: list[tuple[str, int, str, str]] = field(default_factory=list)
    """The name, line, kind and errors of each row that is set aside."""

    def given(self, *columns: str) -> Flags:
        """Flag the rows that fill in all of these columns."""
        return ~np.isnan([self.values[column] for column in columns]).any(axis=0)

    def only(self, rows: Flags) -> BridgeInventory:
        indices = np.flatnonzero(rows).tolist()
        return BridgeInventory(
            [self.bridges[index] for index in indices],
            [self.lines[index] for index in indices],
            {name: column[rows] for name, column in self.values.items()},
        )


def read_inventory(file: Path, settings: Ranking) -> tuple[BridgeInventory, list[Diagnostic]]:
    """Read an inventory. Unless bad rows are to be skipped, an InputError lists them all."""
    errors, content = RowErrors(file), read_bytes(file)
    table = national.fixed_width(file, content, errors)
    if table is None:
        known, mend = [*KNOWN, *national.HEADERS], national.with_double_quotes
        table = read_table(
            file, known=known, sheet=settings.sheet, content=content, bad_rows=errors, mend=mend
        )
    defaults = settings.defaults.model_dump(exclude_none=True)
    if (items := national.items_of(table)) is not None:
        reader = RowReader(strip_placeholders(items), errors, refused=np.inf)
        rows = national.translate(reader, settings)
    else:
        table, unread = known_columns(table, settings.ignore_columns, defaults)
        reader = RowReader(strip_placeholders(table), errors, refused=np.inf)
        _refuse_snbi_as_item_113(reader.table)
        values = {name: allowed.read(reader, name) for name, allowed in NUMBERS.items()}
        values |= {name: grades.read_codes(reader, name, *code) for name, code in CODES.items()}
        rows = national.InventoryRows(table.text("bridge"), values, {}, unread)
    if not len(table):
        errors.raise_all(_NOTHING_RANKED)
        raise InputError.in_file(file, "has a header but no bridges")
    values = rows.values
    for name, default in (defaults | {"overtopping": values["overtopping_likelihood"]}).items():
        values[name] = np.where(np.isnan(values[name]), default, values[name])
    inventory = BridgeInventory(rows.bridges, list(table.lines), values)
    present = {*reader.table.columns, *defaults, *(FULL_COST if items is not None else ())}
    _check_rows(inventory, reader, present)
    if items is not None:  # culverts and bridges over land often lack items, and need none
        dry = grades.grade_bridges(values).code == NOT_APPLICABLE
        errors.forget({*rows.other_kinds, *np.array(table.lines)[dry].tolist()})
        for column in values.values():
            column[dry & np.isinf(column)] = np.nan
    inventory = _set_aside(inventory, rows.other_kinds, errors, settings.skip_bad_rows)
    return inventory, [*rows.diagnostics, *table.diagnostics]


def _refuse_snbi_as_item_113(table: Table) -> None:
    """Skipping only the rows with letters would leave every 0 to be read as a failed bridge."""
    if "item_113" not in table.columns:
        return
    typed = table.text("item_113")
    only_snbi = CODES["scour_vulnerability"][0].keys() - CODES["item_113"][0].keys()
    if found := {cell for cell in set(typed) if normalise(cell) in only_snbi}:
        row = next(row for row, cell in enumerate(typed) if cell in found)
        cause = (
            f"{shown(typed[row])} is a code of SNBI, where 0 means not appraised, not failed; "
            "put SNBI's codes in a column named scour_vulnerability"
        )
        raise InputError(table.format_error(row, "item_113", cause))


def _set_aside(
    whole: BridgeInventory, kinds: dict[int, str], errors: RowErrors, skip: bool
) -> BridgeInventory:
    bad = errors.by_line()
    if not skip or (bad and all(line in bad or line in kinds for line in whole.lines)):
        errors.raise_all(_NOTHING_RANKED)
    if not bad and not kinds:
        return whole
    names = dict(zip(whole.lines, whole.bridges, strict=True))
    listed = [(names.get(line, ""), line, BAD_ROW, bad[line]) for line in sorted(bad)]
    listed += [(names[line], line, kind, "") for line, kind in kinds.items()]
    aside = np.isin(whole.lines, [*bad, *kinds])
    return replace(whole.only(~aside), unranked=whole.only(aside), set_aside=listed)


def _check_rows(inventory: BridgeInventory, reader: RowReader, present: set[str]) -> None:
    given, values, refuse = inventory.given, inventory.values, reader.refuse
    refuse(np.array([not name for name in inventory.bridges]), "bridge", "is empty")
    graded = grades.grade_bridges(values)
    over_water, tabled = graded.code != NOT_APPLICABLE, ~given("annual_probability")
    for column in DETOUR:
        refuse(over_water & ~given(column), column, "is empty")
    after = given("countermeasure_cost") & ~given("annual_probability_after")
    refuse(over_water & tabled & ~given("age_years"), "age_years", "is empty")
    overtopping = "overtopping_likelihood" if "overtopping_likelihood" in reader else "overtopping"
    refuse(over_water & tabled & ~given("overtopping"), overtopping, "is empty")
    cause = "is empty; the countermeasure needs it, or overtopping"
    refuse(over_water & ~tabled & after & ~given("overtopping"), "annual_probability_after", cause)

    main = "scour_vulnerability" if "scour_vulnerability" in reader else "item_113"
    inspected = tabled & ~given("item_113") & ~given(main) & (graded.source != "snbi")
    ungraded = inspected & ~given(CONDITIONS[0]) & ~given(CONDITIONS[1])
    refuse(ungraded, main, f"is empty; fill it in, or {' and '.join(CONDITIONS)}")
    for column in CONDITIONS:
        refuse(inspected & ~ungraded & ~given(column), column, f"is empty, and so is {main}")
        cause = f"N gives no grade; fill in {main}, with N if the bridge is not over water"
        refuse(inspected & (values[column] == NOT_APPLICABLE), column, cause)

    uncosted = over_water & ~given(*SHORT_COST) & ~given(*FULL_COST)
    short, full = (np.mean([given(c) for c in way], axis=0) for way in (SHORT_COST, FULL_COST))
    meant_full = (full > short) | (not present >= SHORT_COST.keys())
    meant_full &= present >= FULL_COST.keys()
    for model, columns, rows in ("short", SHORT_COST, ~meant_full), ("full", FULL_COST, meant_full):
        for column in columns:
            cause = f"is empty; the {model} cost model needs it"
            refuse(uncosted & rows & ~given(column), column, cause)

    unpriced = given("countermeasure_grade") & ~given("countermeasure_cost")
    refuse(unpriced, "countermeasure_cost", "is empty, but countermeasure_grade is given")
