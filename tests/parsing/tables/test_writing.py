import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from spanrisk.parsing.tables.reading import read_table
from spanrisk.parsing.tables.writing import TYPES_FILE, read_own_csv, write_csv

FRAME = pd.DataFrame(
    {
        "record": ["NA", "007", "=1+1", "'-x", "#İ,1"],
        "-x": [1 / 3, np.nan, -2e-12, -0.0, np.inf],
        "ok": [True, False, True, True, False],
        "n": [1, 2, 3, 4, -5],
    }
)


def test_the_bytes_written(tmp_path):
    write_csv(tmp_path / "t.csv", FRAME)
    assert (tmp_path / "t.csv").read_bytes().decode() == (
        "record,'-x,ok,n\nNA,0.3333333333,true,1\n007,,false,2\n'=1+1,-2e-12,true,3\n"
        "''-x,0,true,4\n\"#İ,1\",inf,false,-5\n"
    )


def test_both_readers_undo_the_writing(tmp_path):
    write_csv(path := tmp_path / "t.csv", FRAME)
    pd.testing.assert_frame_equal(read_own_csv(path), FRAME, rtol=1e-9, atol=0)
    table = read_table(path)
    assert (table.headers, table.text("record")) == (list(FRAME), list(FRAME["record"]))


def test_no_rows_and_missing_flags(tmp_path):
    write_csv(path := tmp_path / "t.csv", FRAME[:0])
    assert read_own_csv(path, ["record"]).shape == (0, 4)
    write_csv(path, pd.DataFrame({"ok": [True, None]}))
    assert read_own_csv(path)["ok"].tolist() == [True, pd.NA]


@settings(derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck))
@given(st.lists(st.text(alphabet="a1'=-@#,;\" \t\r\nş", max_size=5), min_size=1, max_size=5))
def test_any_text_comes_back(tmp_path, texts):
    write_csv(path := tmp_path / "t.csv", pd.DataFrame({"name": texts}))
    assert read_own_csv(path, ["name"])["name"].tolist() == texts


WHOLE = pd.DataFrame(
    {
        "slope": [1.0, 2.0],
        "rounded": [1.0000000000000002, 3.0],
        "count": [1, 2],
        "sample": pd.array([None, 7], dtype="Int64"),
        "added": [True, False],
        "checked": pd.array([True, None], dtype="boolean"),
        "record": ["1", "007"],
        "word": ["true", "inf"],
        "note": ["", ""],
        "median": [np.nan, np.nan],
    }
)


@pytest.mark.parametrize("rows", [[0, 1], [0], [1], []])
def test_a_column_keeps_its_type_whatever_its_values(tmp_path, rows):
    frame = WHOLE.iloc[rows].reset_index(drop=True)
    write_csv(tmp_path / "t.csv", frame)
    write_csv(tmp_path / "other.csv", pd.DataFrame({"slope": ["steep"]}))
    pd.testing.assert_frame_equal(read_own_csv(tmp_path / "t.csv"), frame, rtol=1e-9)


def test_columns_of_python_objects_take_the_type_of_their_values(tmp_path):
    columns = {"n": [1, None], "x": [1, 2.0], "either": [1, "a"], "none": [None, None]}
    write_csv(path := tmp_path / "t.csv", pd.DataFrame(columns, dtype=object))
    assert list(map(str, read_own_csv(path).dtypes))[::3] == ["Int64", "float64"]
    assert read_own_csv(path)["x"].dtype == float
    assert read_own_csv(path)["either"].tolist() == ["1", "a"]


@pytest.mark.parametrize("types", [None, "", "[]", '{"tables": {"t.csv": {"x": "int64"}}}'])
def test_types_are_inferred_where_none_that_fits_is_stored(tmp_path, types):
    (path := tmp_path / "t.csv").write_text("x,n,ok,name\n1.5,1,true,007\n,2,false,a\n")
    if types is not None:
        (tmp_path / TYPES_FILE).write_text(types)
    expected = {"x": [1.5, np.nan], "n": [1, 2], "ok": [True, False], "name": ["007", "a"]}
    pd.testing.assert_frame_equal(read_own_csv(path), pd.DataFrame(expected))


def test_cells_copied_from_a_users_table_are_read_as_numbers(tmp_path):
    frame = pd.DataFrame({"record": ["1"], "magnitude": ["6.50"], "event": [""], "scale": [1.0]})
    write_csv(path := tmp_path / "t.csv", frame)
    found = read_own_csv(path, ["record"], copied_cells=True)
    pd.testing.assert_frame_equal(found, frame.assign(magnitude=6.5))


def test_a_table_that_is_written_and_read_in_parts_keeps_every_row(tmp_path):
    rows = range(60_001)
    frame = pd.DataFrame({"name": [f"r{n // 7}" for n in rows], "value": [n / 8 for n in rows]})
    write_csv(tmp_path / "long.csv", frame)
    table = read_table(tmp_path / "long.csv")
    assert (table.text("name"), table.numbers("value")) == ([*frame.name], [*frame.value])
    assert (table.lines[0], table.lines[-1]) == (2, 60_002)
