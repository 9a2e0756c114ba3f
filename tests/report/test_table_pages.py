"""A table that is too wide for a page is saved in parts, and a long one fills its pages."""

import csv
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import get_data_path
from PIL import ImageFont

import assess
from assess.report.elements import Number, Table
from assess.report.formats.grid import table_node
from assess.report.formats.paper import pages_of, paper_for
from assess.report.formats.paper_size import LETTER, Paper, Type
from made_up import Y
from support import write_stock


def saved_parts(name, tables, **config):
    assess.run(write_stock(tables, assessment_year=Y, **config), out="out", report=False)
    files = sorted(Path("out/tables").glob(f"{name}*.csv"))
    return {f.stem: [*csv.reader(f.read_text(encoding="utf-8-sig").splitlines())] for f in files}


def test_each_part_repeats_the_years_and_keeps_a_stratums_columns_together():
    rows = [(Y, name, 100 * (i + 1), 0.1 + i / 100) for i, name in enumerate("ABCDE")]
    rows += [(Y - 2, "A", 150, 0.3)]
    survey = [("year", "stratum", "biomass", "cv"), *rows]
    estimator = {"method": "survey_average", "survey": "survey.csv", "weighting": "last"}
    parts = saved_parts(
        "survey_biomass", {"survey": survey}, estimator=estimator, distinct=[*"ABCDE"]
    )
    assert parts == {
        "survey_biomass": [
            ["Year", *(f"{name} {column}" for name in "ABCD" for column in ("Biomass", "CV"))],
            ["2018", "150", "0.30", *[""] * 6],
            ["2020", "100", "0.10", "200", "0.11", "300", "0.12", "400", "0.13"],
        ],
        # √(10² + 22² + 36² + 52² + 70²) = 97
        "survey_biomass_2": [
            ["Year", "E Biomass", "E CV", "Total Biomass", "Total CV"],
            ["2020", "500", "0.14", "1500", "0.06"],
        ],
    }


def test_a_part_holds_nine_columns_beside_the_years():
    areas = [f"Area {letter}" for letter in "ABCDEFGHIJ"]
    catch = [("year", "area", "catch"), *((Y - 1, name, 100 + i) for i, name in enumerate(areas))]
    harvest = {"rule": "tier6", "years": [Y - 1, Y - 1]}
    parts = saved_parts(
        "catch_by_area", {"catch": catch}, estimator=None, catch="catch.csv", harvest=harvest
    )
    assert parts == {
        "catch_by_area": [["Year", *areas[:9]], ["2019", *map(str, range(100, 109))]],
        "catch_by_area_2": [["Year", "Area J"], ["2019", "109"]],
    }


def series(years, groups=3):
    """Made up, in the shape of the main table of time series."""
    rows = [
        [str(1950 + y), *(Number(650_000 + y) for _ in range(3 * groups))] for y in range(years)
    ]
    return Table(
        "Total biomass, spawning biomass and recruitment, with 95% intervals.",
        ["Year", *["Estimate", "Lower", "Upper"] * groups],
        rows,
        ["", *(f"Spawning biomass {g} (t)" for g in range(groups) for _ in range(3))],
        ["Recruits are of age 2. The last two years are projected.", "A longer note. " * 9],
        is_by_year=True,
    )


def lengths(table, paper=LETTER):
    return [len(part.rows) for part in pages_of(table, paper)]


@pytest.mark.parametrize("years", [50, 63, 67])
def test_a_long_series_is_set_small_on_one_page(years):
    assert paper_for(series(years)) == LETTER.small
    assert lengths(series(years), LETTER.small) == [years]


@pytest.mark.parametrize(("years", "groups"), [(40, 3), (63, 1), (75, 3)])
def test_the_type_stays_as_it_is_where_small_type_would_save_no_page(years, groups):
    assert paper_for(series(years, groups)) is LETTER


def test_a_series_of_two_pages_fills_the_first_and_leaves_no_row_alone():
    first, second = lengths(series(75))
    assert first >= 42 and first + second == 75
    assert lengths(series(first + 1)) == [first - 4, 5]


def test_a_part_ends_before_a_subheading():
    rows = [row for name in "ABC" for row in ([name], *([str(y), Number(y)] for y in range(19)))]
    parts = pages_of(Table("", ["Year", "Catch"], rows))
    assert [(part.rows[0], len(part.rows)) for part in parts] == [(["A"], 40), (["C"], 20)]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.sampled_from([("STIXGeneral", 0.5), ("DejaVuSans", 0.66)]),  # as wide as Times and Verdana
    st.integers(300, 700),
    st.integers(8, 12),
    st.integers(4, 22),
    st.lists(st.tuples(st.integers(-6, 8), st.booleans()), min_size=1, max_size=14),
)
def test_each_number_fits_its_column_by_the_fonts_own_measure(font, width, size, margins, columns):
    measure = ImageFont.truetype(f"{get_data_path()}/fonts/ttf/{font[0]}.ttf", 1000).getlength
    paper = Paper(width, cell_margins=margins, text=Type(size, size, digit=font[1]))
    cells = [Number(-5.034 * 10**power, max(3 - power, 0), percent) for power, percent in columns]
    table = Table("", ["Parameter", *["SE"] * len(cells)], [["A long name " * 6, *cells]])
    for part in pages_of(table, paper):
        shares = [column[1]["c"] for column in table_node(part, True, paper)["c"][2]]
        assert sum(shares) <= 1 + 1e-9
        for cell, share in zip(part.rows[0][1:], shares[1:], strict=True):
            assert measure(str(cell)) * size / 1000 <= share * width - margins
