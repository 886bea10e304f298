import csv
import io
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from spanrisk.core.errors import InputError
from spanrisk.parsing.tables.reading import read_table


@pytest.fixture
def read(tmp_path):
    def read(text, *required):
        (tmp_path / "t.csv").write_bytes(text.encode())
        return read_table(tmp_path / "t.csv", required)

    return read


@pytest.mark.parametrize("required", [(), ("record", "im")])
@pytest.mark.parametrize(
    "text",
    [
        "record,im\nA,0.5\nB,1.234\n",
        "record;im\nA;0,5\nB;1,234",
        "record\tim\nA\t0.5\nB\t1.234\n",
        "record   im\nA   0.5\nB  1.234 \n",
        "sep=;\nrecord;im\nA;0,5\nB;1,234\n",
        '"record","im"\n"A","0,5"\n"B" , "1,234"\n',
        "Results of the study\n\nrecord,im\nA,0.5\n,\n\nB,1.234\n",
        "Results, 2024;;\n;;\nrecord;im;;\nA;0,5;;\nB;1,234;;\n",
        '# a "note\nrecord,im\n# C,9\nA,0.5\n# see,"this\nB,1.234\n',
        "record,im\nA,0.5\nRecord,IM\nB,1.234\n",
        " RECORD , İM \n A , 5e-1 \nB,+1.234\n",
        ",record,im\n0,A,0.5\n1,B,1.234\n",
    ],
)
def test_saved_forms_give_the_same_table(read, text, required):
    table = read(text, *required)
    assert table.columns == ["record", "im"]
    assert (table.text("record"), table.numbers("im")) == (["A", "B"], [0.5, 1.234])


def test_lines_count_blank_rows_and_line_breaks_in_cells(read):
    table = read('Title\nRecord,Peak drift\n"a\nb",1\n\nc,\n', "peak_drift")
    assert ([*table.lines], table.numbers("peak_drift")) == ([3, 6], [1, None])
    assert table.preamble == ["Title"]
    assert table.format_error(1, "peak_drift", "why").endswith(
        "t.csv, line 6: column 'Peak drift': why"
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('x,y\n"1,234",0.5\n"1,234,567.5",1\n', [1234, 1234567.5]),
        ("x;y\n1.234;0,5\n1.234,5;1\n", [1234, 1234.5]),
        ("x;y\n1 234,5;1\n−2,5;1\n", [1234.5, -2.5]),
        ("x;y\n1.234;0.5\n", [1.234]),
        ("x,y\n1.234,2\n", [1.234]),
        ("x\n0,5\n1,25\n", [0.5, 1.25]),
        ("x,y\n1.5D-02,1\n", [0.015]),
    ],
)
def test_decimal_and_thousands_marks(read, text, expected):
    assert read(text, "x").numbers("x") == expected


@pytest.mark.parametrize(
    "text",
    [
        "x;y\n1.234;2\n",
        "x\ty\n1,234\t2\n",
        'x,y\n"1,234",2\n',
        'x,y\n1.234,"0,5"\n',
        "x;y\n1,234;0.5\n",
    ],
)
def test_a_factor_of_a_thousand_is_never_guessed(read, text):
    with pytest.raises(InputError, match=r"line 2.*ambiguous"):
        read(text, "x").numbers("x")


@pytest.mark.parametrize("cell", ["nan", "inf", "1e999", "N/A", "-", "1_0", "5%", "1.2.3", "1 2"])
def test_bad_numbers_are_all_listed(read, cell):
    with pytest.raises(InputError) as caught:
        read(f"x,y\n{cell},1\n2,1\n{cell},1\n").numbers("x")
    assert [each.split("t.csv, ")[1][:6] for each in caught.value.errors] == ["line 2", "line 4"]


def test_flags(read):
    table = read("x,y\nTRUE,1\nHAYIR,1\n,1\n0,maybe\n")
    assert table.parse_flags("x") == ([True, False, None, False], {})
    [error] = table.parse_flags("y")[1].values()
    assert (error.line, error.cell) == (5, "maybe")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("record,im\nA,0,5\n", "line 2: has 3 cells"),
        ("record,im,\nA,0,5\n", "line 2: has 3 cells"),
        ("record,im,note\nA,0,5,\nB,1,\n", "line 2: has more cells"),
        ("record,im\nA,1\nB\n", "line 3: has 1 cell"),
        ("record,im,IM\nA,1,2\n", "'im' appears 2 times"),
        ("recrod,im\nA,1\n", "'record' is missing.*'recrod'"),
        ("record,,im\nA,7,1\n", "column 2 has a value but no header"),
        ('record,im\n"A,1\nB,2\n', "line 2: a quote"),
        ('record,im\n"A,1\nB",2\n', "line 2: a quote"),
        ("record,im\nA,1\n#2,2\n", "line 3: may be a comment"),
        ("1,0.5\nrecord,im\n2,1\n", "line 1: looks like a row"),
        ("1,0.5\n2,1\n", "header.*missing"),
        ("record,im\nA,1\nB,2\nTotal,3\n", "line 4: .*summary"),
        ("recrod,im,set\nA,1,a\nrecord,im,set\nB,2,b\n", "line 2: looks like a row"),
        pytest.param("record,im\n" + "x" * 200_000, "line 2.*limit", id="long"),
    ],
)
def test_faults_name_line_and_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "record", "im")


def test_names_that_all_begin_with_a_hash_are_rows(read):
    assert read("record,im\n#1,1\n#2,2\n", "record").text("record") == ["#1", "#2"]


seeded = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
NAMES = st.text('ab1 ,;"ü', max_size=6).map(lambda name: f"r{name}".strip())


@pytest.mark.slow
@seeded
@given(
    st.lists(st.tuples(NAMES, st.floats(-1e9, 1e9)), min_size=1, max_size=6),
    st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|."]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["", "Results\n\n", "# made by a script, twice\n"]),
    st.sampled_from(["\n", "\r\n"]),
)
def test_what_the_csv_module_writes_is_read(read, rows, marks, quoting, title, ending):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=marks[0], quoting=quoting, lineterminator=ending)
    writer.writerow(["Record", "IM"])
    writer.writerows([name, f"{value:.16e}".replace(".", marks[1])] for name, value in rows)
    table = read(title + text.getvalue(), "record", "im")
    assert list(zip(table.text("record"), table.numbers("im"), strict=True)) == rows


@seeded
@given(st.text(alphabet="xy01.,;\"#'\t\n -e", max_size=40))
def test_any_text_after_a_bad_cell_gives_a_message_with_a_line(read, text):
    with pytest.raises(InputError, match=r"t\.csv, line [0-9]+: "):
        read("x,y\n1,2\n3,four\n" + text, "x", "y").numbers("y")


def test_heavy_libraries_are_not_imported():
    code = (
        "import sys, spanrisk.parsing.tables.reading, spanrisk.parsing.tables.writing;"
        "import spanrisk.parsing.yaml.loading;"
        "assert not {'numpy', 'pandas', 'openpyxl'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
