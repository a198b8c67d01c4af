"""Ambiguous, faulty and oversized files, and what the reader announces."""

import gzip
import io
import struct
import warnings
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

import tslearn as ts
from tslearn.data import grid

GOOD = "date,x\n2001-01,1\n2001-02,2\n2001-03,3\n"


@pytest.mark.parametrize(
    ("text", "option", "value", "date", "x"),
    [
        ("date,x\n1/2/2001,1\n1/3/2001,2\n", "dayfirst", True, "2001-02", 1),
        ("date,x\n1/2/2001,1\n1/3/2001,2\n", "dayfirst", False, "2001-01-02 00:00:00", 1),
        ('date,x\n2001,"1,234"\n2002,5\n', "decimal", ".", "2001", 1234),
        ("date;x\n2001;1,234\n2002;5\n", "decimal", ",", "2001", 1.234),
        ("date;x\n2001;1.234\n2002;5\n", "decimal", ",", "2001", 1234),
        ("date,x\n2001:2,1\n2001:3,2\n", "frequency", "quarterly", "2001Q2", 1),
        ("date,x\n2001:2,1\n2001:3,2\n", "frequency", "monthly", "2001-02", 1),
        ("date,x\n2001,1\n2002,secret\n2003,3\n", "missing", ["secret"], "2001", 1),
        ("t,x\n36892,1\n36923,2\n", "date_column", "T", "2001-01", 1),
    ],
)
def test_the_error_names_the_argument_that_settles_it(read, text, option, value, date, x):
    with pytest.raises(ValueError, match=f"{option}="):
        read(text)
    frame = read(text, **{option: value})
    assert (str(frame.index[0]), frame["x"].iloc[0]) == (date, x)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (",,\n \n", "empty"),
        ("date,x\n", "only one row"),
        ("date\n2001-01\n2001-02\n", "no column of values"),
        ("a,b\n1,2\n3,4\n", "No column of dates"),
        ("date,x\n2001,low\n2002,high\n", "no numbers"),
        ("<!DOCTYPE html><html>Sign in</html>", "web page"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), r"old \.xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        (gzip.compress(GOOD.encode(), mtime=0)[:-9], "damaged"),
        (b"\x89PNG\r\n\x00\x00\x01" * 9, "not a text file"),
        (GOOD + "2001-02,4\n", "2001-02 comes twice.*line 3.*line 5"),
        ("date,x,note\n2001,1,a\n2002,2,b\n2002,3,c\n2003,4,d\n", "2002 comes twice"),
        (GOOD.replace("2001-02", "2001-13"), "'2001-13' on line 3 is not in the calendar"),
        ("date,x\n2001-02-28,1\n2001-02-29,2\n", "line 3 is not in the calendar"),
        (GOOD.replace("2001-02", "soon"), "'soon' is not a date on line 3"),
        (GOOD.replace("2001-02", ""), "no date on line 3"),
        (GOOD + "".join(f"2001~{m},1\n" for m in range(4, 9)), "'2001~4' is not a date"),
        (GOOD.replace(",2\n", ",inf\n"), "'inf' on line 3 .* not a finite number"),
        (GOOD.replace(",2\n", ",1e999\n"), "not a finite number"),
        (GOOD.replace(",2\n", ",2²\n"), "not a finite number"),
        (GOOD.replace(",2\n", ",1,234.5\n"), "more values than headings on line 3"),
        ("date,x\n2001,1,5\n2002,2,5\n", "more values than headings"),
        (GOOD.replace(",2\n", ',"2\n'), "Line 3 opens a quotation mark"),
        ("date;x\n2001;1.5\n2002;2,5\n", "two decimal marks"),
        ("date,Größe,".encode() + "é\n2001,1,2\n".encode("cp1252"), "mixes UTF-8"),
        ("price,x\n1510,1\n1523,2\n1560,3\n1561,4\n", "No column of dates"),
        ("date,x\n13/1/2001,1\n1/14/2001,2\n", "two orders"),
    ],
)
def test_faults_are_named(read, content, message):
    with pytest.raises(ValueError, match=f"Cannot read data.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    "options",
    [
        {"dayfirst": "yes"},
        {"decimal": ";"},
        {"frequency": "quaterly"},
        {"block": 0},
        {"sheet": 1},
        {"sheet": "A"},
        {"missing": [None]},
        {"encoding": "latin-99"},
        {"date_column": "when"},
        {"report": True},
    ],
)
def test_bad_arguments_are_named(read, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read(GOOD, **options)


def test_bad_paths(tmp_path):
    with pytest.raises(FileNotFoundError, match="Python is working in"):
        ts.read_series(tmp_path / "absent.csv")
    for path, message in [(tmp_path, "folder"), ([1], "must name a file")]:
        with pytest.raises(ValueError, match=message):
            ts.read_series(path)


def test_frequency_never_averages(read):
    with pytest.raises(ValueError, match=r"comes twice.*resample"):
        read(GOOD, frequency="quarterly")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,x\n2002,1\n2001,2\n", "newest first"),
        ("date,x\n2001,1\n2003,2\n2002,3\n", "2002 came after 2003"),
        ("date,x,note\n2001,1,a\n2002,2,b\n", "Left out.*'note'"),
        (GOOD + "Total,6\n", "for want of a date: line 5"),
        (GOOD.replace("x\n", "x\n16:00,6\n"), "for want of a date: line 2"),
        (GOOD.replace(",2\n", ",2%\n"), "5% is read as 5"),
        (GOOD.replace(",2\n", ",-999\n"), r"Kept '-999'.*missing=\[-999\]"),
        (GOOD.replace(",2\n", "\n"), "fewer values than headings on line 3"),
        (GOOD + "2001-05,5\n", "jump from 2001-03 to 2001-05"),
        ("sasdate,a,b\nTransform:,5,\n1/1/2001,1,2\n2/1/2001,3,4\n", "no code for 'b'"),
        ("date,x,x\n2001,1,2\n2002,3,4\n", "Repeated names"),
        ("date,x\nJan-01,1\nFeb-01,2\n", "two digits"),
        ("date\tx\n2001\t1.234\n2002\t5\n", "Points were read as decimal marks"),
    ],
)
def test_changes_are_announced(read, text, message):
    with pytest.warns(UserWarning, match=message) as caught:
        frame = read(text, report="warn")
    assert caught[0].filename.endswith("conftest.py")
    assert set(str(caught[0].message).splitlines()) <= set(frame.attrs["notes"])


def test_a_clean_file_is_quiet_unless_asked(read, capsys):
    with warnings.catch_warnings(action="error"):
        read(GOOD, report="warn")
    assert capsys.readouterr().out == ""
    frame = read(GOOD, report="print")
    assert capsys.readouterr().out.splitlines() == frame.attrs["notes"]
    assert "Read 1 monthly series, 2001-01 to 2001-03 (3 dates)." in frame.attrs["notes"]


def test_a_numeric_code_can_be_made_missing(read):
    assert read(GOOD.replace(",2\n", ",-999.0\n"), missing=-999)["x"].isna().tolist() == [False, True, False]


def test_a_large_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(grid.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 200 MB"):
        ts.read_series(tmp_path / "large.csv")


def test_packed_files_are_measured_unpacked(read, monkeypatch):
    monkeypatch.setattr(grid, "MAX_BYTES", 100_000)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 200_000)
    for content in (buffer.getvalue(), gzip.compress(b" " * 200_000)):
        with pytest.raises(ValueError, match="Unpacked, the file is over the limit"):
            read(content)
    understated = buffer.getvalue().replace(struct.pack("<I", 200_000), struct.pack("<I", 100))
    with pytest.raises(ValueError, match="damaged"):
        read(understated)


def test_sparse_tables_are_measured_as_rectangles(read, monkeypatch):
    monkeypatch.setattr(grid, "MAX_CELLS", 10_000)
    monkeypatch.setattr(grid, "MAX_SHEET_CELLS", 10_000)
    book, buffer = Workbook(), io.BytesIO()
    for row in range(1, 5):
        book.active.cell(row, 16_384, 1)
    book.save(buffer)
    one_date_each = "date,ticker,x\n" + "".join(f"{1800 + i},T{i},1\n" for i in range(200))
    for content in (buffer.getvalue(), "," * 5000 + "1\n" + GOOD, one_date_each):
        with pytest.raises(ValueError, match="limit of 10,000 cells"):
            read(content)


def test_a_file_of_many_batches(read):
    rows = [f"{1000 + i // 12}-{i % 12 + 1:02}" + f",{i}.5" * 9 for i in range(14_000)]
    frame = read("\n".join(["A title", "date," + ",".join("abcdefghi"), *rows]))
    assert frame["i"].tolist() == [i + 0.5 for i in range(14_000)]


CELLS = '|date|Year|Period|M01|Q1|2001|2002|2001-01|2001-02|1/2/2001|2001:1|36892|1.5|1,234|x|.|"|TIME_PERIOD'
CELLS += "|OBS_VALUE|Ticker|Price|Transform:|time|12:30|id|2001-W01|99/99/99"


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=200)
@given(st.lists(st.lists(st.sampled_from(CELLS.split("|")), max_size=4), max_size=6), st.sampled_from(",;\t"))
def test_any_jumble_gives_a_sound_frame_or_the_readers_own_error(read, rows, separator):
    try:
        frame = read("\n".join(map(separator.join, rows)))
    except ValueError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert frame.index.is_unique and frame.index.is_monotonic_increasing and frame.columns.is_unique
