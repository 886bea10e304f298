import openpyxl
import pytest

from spanrisk.core.errors import InputError
from spanrisk.parsing.tables import workbook
from spanrisk.parsing.tables.reading import read_table


def save(tmp_path, merged=None, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if merged:
            sheet.merge_cells(merged)
    path = tmp_path / "workbook.csv"  # the content tells what it is
    book.save(path)
    return path


def test_the_sheet_with_the_columns_is_read(tmp_path):
    rows = [["Title"], [], ["Record", "IM", "ok"], [7, 1.234, True], [], ["007", "0,5"]]
    table = read_table(save(tmp_path, notes=[["a", "b"]], data=rows), ["im"])
    assert (table.text("record"), table.numbers("im")) == (["7", "007"], [1.234, 0.5])
    assert (table.parse_flags("ok")[0], [*table.lines]) == ([True, None], [4, 6])


@pytest.mark.parametrize(("cell", "cause"), [("=1+1", "no saved value"), ("#DIV/0!", "#DIV/0!")])
def test_cells_without_a_value_are_errors(tmp_path, cell, cause):
    with pytest.raises(InputError, match=f"line 2: column 'im'.*{cause}"):
        read_table(save(tmp_path, data=[["record", "im"], ["A", cell]]), ["im"])


def test_cells_merged_over_rows_give_each_row_their_value(tmp_path):
    rows = [["record", "im"], ["A", 1], [None, 2], [None, 3]]
    table = read_table(save(tmp_path, merged="A2:A3", data=rows), ["im"])
    assert table.text("record") == ["A", "A", ""]


def test_two_likely_sheets_need_a_choice(tmp_path):
    path = save(tmp_path, old=[["im"], [1]], new=[["im"], [2]])
    assert read_table(path, ["im"], sheet="New").numbers("im") == [2]
    with pytest.raises(InputError, match="'old', 'new'"):
        read_table(path, ["im"])


def test_oversized_and_cut_workbooks(tmp_path, monkeypatch):
    path = save(tmp_path, data=[["im"], [1]])
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(path)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="damaged"):
        read_table(path)
