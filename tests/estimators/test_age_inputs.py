"""What the age-structured model makes of its tables and settings, before any fit."""

import pytest

import assess
from by_age import AGES, LENGTHS, SHARES, TABLES, TRUTH, matrix_table, stock
from support import as_csv, edit, model_of, refusal

FROM_FILES = {
    "growth": None,
    "weight_at_age": "weights.csv",
    "ageing_error": "ageing.csv",
    "age_to_length": "to_length.csv",
}
MATRICES = {
    "weights": [("age", "weight (kg)"), *zip(AGES, TRUTH["WEIGHT"] / 1000, strict=True)],
    "ageing": matrix_table("true_age", TRUTH["AGEING"], AGES),
    "to_length": matrix_table("age", TRUTH["TO_LENGTH"], TRUTH["LENGTHS"]),
}


def test_matrices_and_weights_from_files_equal_those_built_from_parameters():
    wide = TRUTH["tables"]()["survey_ages"]
    long = [("year", "age", "count", "hauls")]
    long += [
        (row[0], age, n, row[1])
        for row in wide[1:]
        for age, n in zip(AGES, row[2:], strict=True)
        if n
    ]
    built = assess.run(stock()).estimates
    read = assess.run(stock(MATRICES | {"survey_ages": long}, **FROM_FILES)).estimates
    assert read.get("spawning_biomass", year=2024)[6:] == pytest.approx(
        built.get("spawning_biomass", year=2024)[6:]
    )


def test_other_units_scale_the_results_and_nothing_else():
    tonnes = assess.run(stock()).estimates
    path = stock(config={"units": {"biomass": "kt", "numbers": "thousands"}})
    edit("catch.csv", "catch", "catch (t)")
    edit("survey.csv", "biomass", "biomass (t)")
    other = assess.run(path).estimates
    assert other.value("biomass", year=2024) * 1000 == pytest.approx(
        tonnes.value("biomass", year=2024)
    )
    assert other.value("recruitment", year=2020) / 1000 == pytest.approx(
        tonnes.value("recruitment", year=2020)
    )


def scaled(name, factor):
    header, *rows = TRUTH["tables"]()[name]
    return {name: [header, *((row[0], row[1] * factor, *row[2:]) for row in rows)]}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"ageing": matrix_table("true_age", TRUTH["AGEING"].T, AGES)}, "looks transposed"),
        (
            {"to_length": matrix_table("age", TRUTH["TO_LENGTH"] * 0.9, TRUTH["LENGTHS"])},
            "do not sum to one",
        ),
        (
            {"to_length": matrix_table("age", TRUTH["TO_LENGTH"], TRUTH["LENGTHS"] + 1)},
            "length 20.0 is not among",
        ),
        ({"weights": MATRICES["weights"][:-1]}, "no weight for age 20"),
        ({"weights": as_csv(MATRICES["weights"]).replace(" (kg)", "")}, "off by a thousand"),
        (
            {"catch": [row for row in TRUTH["tables"]()["catch"] if row[0] != 2003]},
            "no catch for 2003",
        ),
        (
            {"survey_ages": [row[:-2] for row in TRUTH["tables"]()["survey_ages"]]},
            "there is no age 19, 20",
        ),
        (scaled("catch", 1000), "off by a thousand"),
        (scaled("survey", 1000), "off by a thousand"),
    ],
)
def test_inputs_that_do_not_fit_together_are_refused_before_fitting(tables, message):
    assert message in refusal(model_of, stock(MATRICES | tables, **FROM_FILES))


def blocks(**more):
    return {
        "selectivity": {"blocks": {1990: "logistic"} | {int(y[1:]): c for y, c in more.items()}}
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"selectivity": {"blocks": {1995: "gamma"}}}, "leaves nothing for 1990"),
        ({"fishery": {"catch_weight": {2000: 5}}}, "catch_weight: the first period starts in 2000"),
        ({"age_to_length": {1995: "usual.csv"}}, "leaves nothing for 1991"),
        ({"fishery": {"catch_weight": {1990: 5, "later": 6}}}, "'later' is not a whole number"),
        ({"selectivity": {"form": "gamma", "blocks": {1990: "gamma"}}}, "Move `form` there"),
        (blocks(y2000={"mean_of": [1990, 2010]}), "a mean of 2010, where no curve's block starts"),
        (blocks(y2000={"mean_of": [1990, 2010]}, y2010="bicubic_spline"), "varies by year"),
        (blocks(y2000={"mean_of": [1990, 1990], "a50": 4}), "Remove `a50`"),
        (blocks(y2023="bicubic_spline"), "leaves 2 years to fit"),
        ({"selectivity": {"form": "cubic_spline", "first_year": 2030}}, "leaves 0 years to fit"),
        ({"selectivity": {"form": "gamma", "a50": 4}}, "does not apply to the form gamma"),
        ({"selectivity": {"form": "gamma", "zero_age": 2}}, "must be below the age 2"),
        ({"selectivity": {"form": "gamma", "peak_age": 0.5}}, "must be above the zero age"),
        ({"fishery": {"ages": {"data": "fishery_ages.csv", "month": 3}}}, "Remove `month`"),
        ({"initial_ages": {"form": "equilibrium", "oldest_deviation": 9}}, "does not apply"),
        ({"recruitment": {"last_year_class": {"seen_by": "survy"}}}, "Did you mean 'survey'?"),
        ({"recruitment": {"last_year_class": {"year": 2000, "at_age": 4}}}, "give one of"),
        ({"recruitment": {"last_year_class": 1970}}, "must be 1977 or later"),
        ({"natural_mortality": {"prior": {"mean": 1, "median": 1, "cv": 1}}}, "either `mean` or"),
        ({"natural_mortality": {"value": 0.1, "bounds": [0.1, 1]}}, "has no `bounds`"),
        ({"maturity": {"a50": 6, "slope": 1, "constant": 0.001}}, "applies only to `samples`"),
    ],
)
def test_options_that_cannot_be_meant_are_refused(changes, message):
    assert message in refusal(model_of, stock(TABLES, **changes))


@pytest.mark.parametrize(
    ("shares", "message"),
    [
        (SHARES | {2000: 80}, "line 7: availability is above 1"),
        (SHARES | {2000: 0}, "line 7: no fish are available"),
        ({year: 1 for year in SHARES if year != 2000}, "no availability for 2000"),
    ],
)
def test_an_availability_that_cannot_be_is_refused(shares, message):
    tables = {"shares": [("year", "availability"), *shares.items()]}
    assert message in refusal(model_of, stock(tables, survey={"availability": "shares.csv"}))


def test_periods_whose_length_bins_differ_are_refused():
    tables = TABLES | {"slower": matrix_table("age", TRUTH["TO_LENGTH"], LENGTHS + 1)}
    path = stock(tables, age_to_length={2004: "usual.csv", 1980: "slower.csv"})
    assert "the same length bins" in refusal(model_of, path)
