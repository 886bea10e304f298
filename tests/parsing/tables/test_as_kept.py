"""Tables as people keep them: percent cells, spaces in names, units, a second table."""

import openpyxl
import pytest

from spanrisk.core.errors import InputError
from spanrisk.parsing.tables.reading import read_table


@pytest.fixture
def read(tmp_path):
    def reader(text, *known):
        (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return read_table(path, known=known)

    return reader


@pytest.mark.parametrize(
    ("header", "stored", "shown_as", "expected"),
    [
        ("poe (%)", 0.07, "0%", 7),
        ("truck_percent", 0.07, "0.000%", 7),
        ("poe", 0.07, "0.00%", 0.07),
        ("poe (%)", 7, "General", 7),
        ("poe (%)", 7, '0"%"', 7),
    ],
)
def test_a_percentage_is_counted_once(tmp_path, header, stored, shown_as, expected):
    book = openpyxl.Workbook()
    book.active.append(["im", header])
    book.active.append([0.1, stored])
    book.active["B2"].number_format = shown_as
    book.save(tmp_path / "table.xlsx")
    assert read_table(tmp_path / "table.xlsx").numbers(header) == [expected]


def test_text_in_a_percent_cell_is_ambiguous(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["im", "poe (%)"])
    book.active.append([0.1, "0.68"])
    book.active["B2"].number_format = "0%"
    book.save(tmp_path / "table.xlsx")
    with pytest.raises(InputError, match=r"line 2.*may be a fraction"):
        read_table(tmp_path / "table.xlsx")


@pytest.mark.parametrize("mark", [",", ";", "\t", ", "])
def test_spaces_do_not_beat_the_separator(read, mark):
    text = "record name|im|peak drift\nEQ 1|0.1|0.5\nEQ 2|0.2|0.7".replace("|", mark)
    table = read(text, "record", "im", "drift")
    assert table.text("record name") == ["EQ 1", "EQ 2"]
    assert table.numbers("im") == [0.1, 0.2]


def test_spaces_still_part_numbers_with_decimal_commas(read):
    assert read("name x y\nA 0,1 0,5\nB 0,2 0,7", "name").numbers("y") == [0.5, 0.7]


def test_a_row_of_units_joins_the_header(read):
    table = read("name,span_m,drift,n\nText,m,[%],-\nA,20,1.5%,3")
    assert table.headers == ["name", "span_m", "drift (%)", "n"]
    assert (table.numbers("drift (%)"), [*table.lines]) == ([1.5], [3])
    assert len(read("name,span_m\nt,-\nA,20")) == 2
    assert "span_m" not in read("name,span_m\n,ft\nA,20").columns


def test_a_second_table_is_left_out_but_a_gap_is_not(read):
    table = read("im,n,,im,fitted\n0.2,20,,0.1,0\n,,,0.2,0.1", "im", "n")
    assert (table.columns, table.numbers("im")) == (["im", "n"], [0.2])
    assert "'fitted'" in table.diagnostics[0].message
    assert read("im,n,,pier\n0.2,20,,3", "im", "n").columns == ["im", "n", "pier"]
