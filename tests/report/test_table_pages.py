"""A table that is too wide for a page is saved in parts."""

import csv
from pathlib import Path

import assess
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
