"""A large file takes shortcuts, which must give what a small one gets."""

import math
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from assess.core.errors import InputError
from assess.core.table_file import TableFile
from assess.inputs import body, collect, columnar
from assess.inputs.reader import Reader
from assess.stock.catch_table import CATCH
from support import refusal, run

HARVEST = {"rule": "tier6", "years": [2010, 2012]}


def records(count):
    rng = np.random.default_rng(1)
    amounts = np.round(rng.lognormal(0, 1, count), 2).tolist()  # of which many repeat
    return [[2010 + i % 3, f"{2010 + i % 3}-03-{i % 28 + 1:02}", x] for i, x in enumerate(amounts)]


def test_amounts_that_are_no_longer_looked_up_keep_their_rows(monkeypatch):
    monkeypatch.setattr(body, "MOST_KNOWN", 20)
    rows = records(3500)
    expected = math.fsum(amount for year, _, amount in rows if year == 2011) + 1234
    rows.insert(2500, [2011, "2011-04-01", "1,234"])
    options = {"estimator": None, "catch": "catch.csv", "harvest": HARVEST}
    results = run({"catch": [["year", "date", "catch"], *rows]}, **options)
    assert results.estimates.value("catch", year=2011) == pytest.approx(expected)
    rows[3000][2] = "lots"
    said = refusal(run, {"catch": [["year", "date", "catch"], *rows]}, **options)
    assert "line 3002, column 'catch': 'lots' is not a number" in said


def outcome(text, encoding, options, worthwhile):
    """All that a reader makes of a file."""
    Path("catch.csv").write_bytes(text.encode(encoding))
    reader = Reader(Path())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(columnar, "WORTHWHILE_BYTES", worthwhile)
        try:
            table = reader.read("catch", TableFile(file="catch.csv", **options), CATCH)
        except InputError as error:
            return str(error)
    return table.rows(), table.lines.tolist(), reader.records, reader.warnings, reader.notes


def mostly(usual, odd):
    return st.sampled_from([*usual * (6 * len(odd) // len(usual)), *odd])


ROW = st.tuples(
    mostly(["2010", "2011"], ["", "Total", "#2010", " 2012", '"2013"', "year"]),
    mostly(
        ["AI", "BS", "Côte"], ['"A, I"', ' "A, I"', '"A\nI"', 'A"I', '"A""I"', '"AI', '"A"I', ""]
    ),
    mostly(["1.5", "20", "0.25"], ["", "NA", " 3", '"1,234"', "1,234", "lots", "4\n", "4\r", '"4']),
).map(",".join)
FILTERS = [
    {},
    {"where": {"area": ["ai"]}},
    {"where_not": {"area": ["BS", "GOA"]}, "where": {"year": [2010]}},
]


@settings(max_examples=150)
@given(
    top=st.sampled_from(["", "Catch\n\n", '"Two\nlines"\n']),
    header=st.sampled_from(["year,area,catch", 'year,area,"catch\n(kg)"']),
    rows=st.lists(ROW, min_size=1, max_size=4),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    options=st.sampled_from(FILTERS),
)
@example("", "year,area,catch", ["2010,BS,lots", "2010,AI,2"], "\n", "utf-8", FILTERS[1])
@example("", "year,area,catch", [" 2012,AI,1.5"], "\n", "utf-8", FILTERS[2])
def test_whole_columns_read_as_single_lines_do(top, header, rows, line_end, encoding, options):
    text = (top + "\n".join([header, *rows]) + "\n").replace("\n", line_end)
    by_line = outcome(text, encoding, options, math.inf)
    assert outcome(text, encoding, options, 0) == by_line


def test_a_large_export_is_read_in_columns_with_its_filters_and_lines(monkeypatch):
    monkeypatch.setattr(collect._Collector, "take_line_by_line", None)
    text = 'Catch\r\nyear,area,catch\r\n2010,BS,lots\r\n2011,"East, far",2\r\n2012,AI,3\r\n\r\n'
    rows, lines, records, *_ = outcome(text, "utf-16", {"where_not": {"area": ["bs"]}}, 0)
    assert [list(row.values()) for row in rows] == [[2011, 2, "East, far"], [2012, 3, "AI"]]
    assert lines == [4, 5]
    assert records["catch"].left_out == [
        "line 1: above the header",
        "1 rows: `where_not` on 'area'",
    ]


def test_without_arrow_a_large_file_is_read_alike_and_in_silence(monkeypatch, capsys, recwarn):
    text = "year,area,catch\n2010,BS,lots\n2011,AI,2\n2012,AI,3\n"
    with monkeypatch.context() as patch:
        patch.setattr(collect._Collector, "take_line_by_line", None)
        with_arrow = outcome(text, "utf-8", FILTERS[1], 0)
    for name in ("pyarrow", "pyarrow.csv"):
        monkeypatch.setitem(sys.modules, name, None)  # so that importing it fails
    assert outcome(text, "utf-8", FILTERS[1], 0) == with_arrow
    assert with_arrow[1] == [3, 4]
    assert capsys.readouterr() == ("", "") and not recwarn
