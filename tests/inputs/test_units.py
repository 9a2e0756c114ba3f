"""Units in headings, the cells of a workbook, and the columns of a composition."""

from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from assess.core.settings import Units
from assess.core.table_file import TableFile
from assess.inputs.reader import Reader
from assess.inputs.table import YEAR, Column, Layout
from support import refusal

AMOUNTS = Layout(
    (
        YEAR,
        Column("biomass", "weight", required=False),
        Column("numbers", "fish", required=False),
        Column("cv", "cv", required=False, blank=True),
    )
)
LENGTHS = Layout(
    (YEAR, Column("length", "length"), Column("proportion", "number")),
    across=("length",),
    cell="proportion",
)


def read(text, layout=AMOUNTS, **source):
    Path("table.csv").write_text(text, encoding="utf-8")
    return Reader(Path()).read("table", TableFile(file="table.csv", **source), layout)


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Biomass (kg)", 0.002),
        ("biomass_kt", 2000),
        ("Biomass (1,000 t)", 2000),
        ("Biomass [thousands of pounds]", 0.90718474),
        ("biomass in millions of lbs", 907.18474),
        ("Numbers (thousands)", 0.002),
        ("numbers (x1000)", 0.002),
        ("Numbers (10^9)", 2000),
        ("numbers_thousands", 0.002),
        ("numbers (fish)", 2e-6),
        ("CV (%)", 0.02),
    ],
)
def test_a_headings_unit_is_converted(heading, expected):
    table = read(f"year\t{heading}\n2020\t2\n")
    assert list(table.rows()[0].values()) == approx([2020, expected])


def test_a_unit_in_doubt_is_refused():
    assert "the unit in 'biomass (thousands)' is unknown" in refusal(
        read, "year,biomass (thousands)\n2020,2\n"
    )
    assert "name different units (kg, t)" in refusal(read, "year,biomass (kg)\n2020,2\n", units="t")


def test_numbers_take_the_configs_unit():
    Path("table.csv").write_text("year,numbers\n2020,2500\n")
    source = TableFile(file="table.csv", units="fish")
    table = Reader(Path(), Units(numbers="thousands")).read("table", source, AMOUNTS)
    assert table["numbers"] == approx([2.5])


def read_cells(heading, value, number_format="General"):
    book = openpyxl.Workbook()
    book.active.append(["year", heading])
    book.active.append([2020, value])
    book.active["B2"].number_format = number_format
    book.save("book.xlsx")
    return Reader(Path()).read("table", TableFile(file="book.xlsx"), AMOUNTS)


@pytest.mark.parametrize(
    ("heading", "value", "number_format"),
    [
        ("CV (%)", 0.21, "0%"),
        ("CV (%)", 0.21, "0.0%;[Red]0.0%"),
        ("CV", 0.21, "0.00%"),
        ("CV (%)", 21, "General"),
        ("CV (%)", 21, '0"%"'),
    ],
)
def test_a_percent_cell_is_divided_once(heading, value, number_format):
    assert read_cells(heading, value, number_format)["cv"] == approx([0.21])


def test_fractions_under_a_percent_heading_are_refused():
    assert "would be 1% or less" in refusal(read_cells, "CV (%)", 0.21)


@pytest.mark.parametrize("cell", ["#REF!", "#DIV/0!", "#VALUE!", "#NAME?"])
def test_a_broken_formula_is_no_missing_value(cell):
    problem = f"line 2, column 'cv': '{cell}' is a broken formula"
    assert problem in refusal(read_cells, "cv", cell)
    assert problem in refusal(read, f"year,cv\n2020,{cell}\n")


def test_a_formula_with_no_saved_result_is_refused():
    assert "saved without its result" in refusal(read_cells, "cv", "=1/5")


@pytest.mark.parametrize(
    "plus", ["55+", ">=55", "≥55", "55 and over", "55plus", "X55.", "+55", "55 cm +", ">50", "plus"]
)
def test_a_plus_group_is_read_however_it_is_written(plus):
    table = read(f"year,45,50,{plus}\n2020,1,2,3\n", LENGTHS)
    assert list(table.keys(("length", "proportion"))) == [(45, 1), (50, 2), (55, 3)]


def test_a_column_of_numbers_among_the_bins_is_never_dropped():
    text = "year,45,50,big ones,total\n2020,1,2,3,6\n"
    assert "the column 'big ones' holds numbers" in refusal(read, text, LENGTHS)
    assert read(text, LENGTHS, ignore="big ones")["length"].tolist() == [45, 50]


def test_a_fault_in_many_rows_is_given_once_with_a_count():
    rows = "".join(f"{1990 + i},-{i + 1}\n" for i in range(30))
    assert refusal(read, f"year,biomass\n{rows}") == (
        "table.csv, line 2, column 'biomass': -1 is negative. Correct it, or write NA if it is "
        "unknown. The same holds for 29 more lines: 3-31."
    )


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Table 3. Biomass (kg), by year\nyear,biomass\n2020,2\n", "kg"),
        (
            "# In thousands of metric tons, from the survey\nyear,biomass\n2020,2\n",
            "thousands of t",
        ),
        ("year,biomass\n,[lbs]\n2020,2\n", "lb"),
        ("year,biomass,Units\n2020,2,kilograms\n", "kg"),
        ("Fish at age (thousands)\nyear,numbers\n2020,2\n", "thousands"),
    ],
)
def test_a_unit_outside_the_headings_must_be_stated(text, unit):
    assert f"the text mentions {unit}, but the headings give no unit" in refusal(read, text)
    assert len(read(text, units="thousands" if "numbers" in text else "kg")) == 1


@pytest.mark.parametrize(
    "title",
    ["Biomass (t) and mean weight (kg)", "Fish in 1000 hauls", "Caught in 2000", "In tonnes"],
)
def test_a_title_that_names_no_other_unit_is_no_fault(title):
    assert read(f"{title}\nyear,biomass,numbers\n2020,2,3\n")["biomass"] == [2]


def test_a_footnotes_unit_is_warned_of_and_mixed_units_are_refused():
    Path("table.csv").write_text("year,biomass\n2020,2\nNote: weights are in kg.\n")
    reader = Reader(Path())
    reader.read("table", TableFile(file="table.csv"), AMOUNTS)
    assert "the text mentions kg" in str(reader.warnings[0])
    assert "several units (kg, t)" in refusal(read, "year,biomass,unit\n2019,2,t\n2020,2000,kg\n")
