"""Slips of unit and scale in the age-structured model's tables and settings."""

import numpy as np
import pytest
from pytest import approx

import assess
from assess.assessment.read import read_assessment
from by_age import (
    AGES,
    LENGTHS,
    TABLES,
    TRUTH,
    WEIGHT,
    YEARS,
    estimator,
    logistic,
    matrix_table,
    stock,
    usual_tables,
    weight_table,
)
from support import model_of

GRAMS = WEIGHT * np.random.default_rng(1).lognormal(0, 0.1, (len(YEARS), len(AGES)))
HEADER, *ROWS = usual_tables()["survey_ages"]
COUNTS = np.array(ROWS, dtype=float)[:, 2:]
SHARES = COUNTS / COUNTS.sum(axis=1, keepdims=True)


def told(tables=None, **changes):
    """The refusal, or each warning's code and subject."""
    try:
        reader = read_assessment(assess.load(stock(tables, **changes))).stock.reader
    except assess.InputError as error:
        return f"refused: {error}"
    # A table that is given here takes the place of a part of the stock's `growth`.
    warnings = [each for each in reader.warnings if each.code != "unused-setting"]
    return "; ".join(f"{each.code}: {each.subject.name}" for each in warnings)


def scaled(values, cells, factor):
    values = np.array(values, dtype=float)
    values[cells] *= factor
    return values


def of_weights(grams, of_catch=False):
    key = {"weight_at_age": "w.csv"}
    return told({"w": weight_table(grams)}, **({"fishery": key} if of_catch else key))


def test_noisy_weights_that_drift_threefold_are_quiet():
    assert of_weights(GRAMS * np.geomspace(1, 3, len(YEARS))[:, None]) == ""
    assert of_weights(1.3 * GRAMS, of_catch=True) == ""
    assert of_weights(scaled(GRAMS, np.s_[:, 0], 0), of_catch=True) == ""


@pytest.mark.parametrize(
    ("cells", "factor", "said"),
    [
        (-1, 1e-3, "refused: w.csv, line 36: the weight (2024) is about 0.00"),
        (0, 1e3, "refused: w.csv, line 2: the weight (1990) is about"),
        (np.s_[20:], 1e-3, "refused: w.csv, line 22: the weight (2010-2024)"),
        (np.s_[5:8], 2.2046, "odd-at-age: weight_at_age, weight, 1995-1997"),
        (np.s_[:, -1], 1e3, "refused: w.csv, line 2: the weight (age 20) changes abruptly"),
        (np.s_[3, 5], 10, "odd-at-age: weight_at_age, weight, 1993, age 7"),
        (np.s_[3, -2:], 0, "refused: w.csv, line 5: the weight (1993, age 19-20) is zero"),
    ],
)
def test_a_year_an_age_or_a_cell_of_weights_is_named(cells, factor, said):
    assert of_weights(scaled(GRAMS, cells, factor)).startswith(said)


@pytest.mark.parametrize("factor", [1e3, 1e-3])
@pytest.mark.parametrize("of_catch", [False, True])
def test_any_year_or_age_of_weights_a_thousand_times_off_is_told(factor, of_catch):
    rng = np.random.default_rng(2)
    for age in (0, 1, rng.integers(2, 18), -1):
        assert "weight" in of_weights(scaled(GRAMS, np.s_[:, age], factor), of_catch)
    assert "weight" in of_weights(scaled(GRAMS, rng.integers(len(YEARS)), factor), of_catch)


def test_the_catchs_weights_are_held_against_the_populations():
    assert "times the population's" in of_weights(10 * GRAMS, of_catch=True)
    assert of_weights(2.2 * GRAMS, of_catch=True) == "weight-scale: fishery_weight_at_age"
    assert of_weights(scaled(GRAMS, np.s_[3, -1], 0), of_catch=True).startswith("odd-at-age")


def maturity_table(values):
    return told({"m": [("age", "maturity"), *zip(AGES, values, strict=True)]}, maturity="m.csv")


def test_maturity_must_rise_within_the_models_ages():
    assert "estimator.maturity: from age 2 to 20, no age" in told(maturity={"a50": 38, "slope": 1})
    assert told(maturity={"a50": 22, "slope": 0.5}) == "low-maturity: maturity"
    assert told(maturity={"a50": 6, "slope": 0.001}) == "low-maturity: maturity"
    curve = logistic(AGES - 6.0)
    assert "no age is more than 1% mature" in maturity_table(curve / 100)
    assert maturity_table(curve[::-1]).startswith("odd-at-age: maturity")
    assert maturity_table(scaled(curve, 8, 0)) == "odd-at-age: maturity, age 10"
    assert maturity_table(curve) == maturity_table(np.ones(len(AGES))) == ""


@pytest.mark.parametrize(
    ("factors", "said"),
    [
        ((1, 1, 1), ""),
        ((1, 1000, 1), "no age is more than 0.092% mature"),
        ((1, 1000, 1000), "odd-sample-size"),
        ((7, 1, 1), "this age is over 250"),
    ],
)
def test_maturity_samples_are_held_to_the_same(factors, said):
    header, *rows = TABLES["samples"]
    table = [header, *np.multiply(rows, factors).tolist()]
    found = told({"s": table}, maturity={"samples": "s.csv", "weight": 1})
    assert said in found and bool(found) == bool(said)


def of_ages(amounts, sizes=None, header=HEADER, **changes):
    sizes = [row[1] for row in ROWS] if sizes is None else sizes
    rows = [(row[0], n, *own) for row, n, own in zip(ROWS, sizes, amounts, strict=True)]
    return told({"survey_ages": [header, *rows]}, **changes)


@pytest.mark.parametrize(
    "amounts",
    [
        SHARES.round(2),
        (100 * SHARES).round(),
        (100 * SHARES).round(1),
        scaled(100 * SHARES, 3, 0.01),  # one year as proportions
        SHARES * np.linspace(40, 400, len(ROWS))[:, None],  # millions of fish
        scaled(COUNTS, 3, 1000),
        COUNTS + 40 * COUNTS * np.eye(*COUNTS.shape),  # a strong year class
    ],
)
def test_ordinary_compositions_are_quiet(amounts):
    assert of_ages(amounts) == ""


@pytest.mark.parametrize(
    ("amounts", "said"),
    [
        (scaled(100 * SHARES, np.s_[1, 8:], 0), "the percents of 1992 do not sum to 100"),
        (scaled(100 * SHARES, 1, 0.7).round(), "composition-total: survey_age, 1992"),
        (scaled(SHARES, 1, 0.96), "composition-total: survey_age, 1992"),
        (0.8 * SHARES, "composition-total: survey_age, 1990, 1992"),
        (80 * SHARES, "composition-total: survey_age, 1990, 1992"),
        (scaled(COUNTS, np.s_[:, 5], 0), "odd-at-age: survey_age, age 7"),
        (scaled(COUNTS, np.s_[:, 5], 1e-3), "odd-at-age: survey_age, age 7"),
    ],
)
def test_a_composition_that_lacks_fish_is_told(amounts, said):
    assert said in of_ages(amounts)


@pytest.mark.parametrize("amounts", [COUNTS, SHARES])
def test_any_age_a_thousand_times_too_large_is_named(amounts):
    for i in (0, 1, 9, 17, 18):
        found = of_ages(scaled(amounts, np.s_[:, i], 1000))
        assert f"age {AGES[i]}" in found or "do not sum" in found


def test_sample_sizes_are_held_against_each_other_and_against_all_use():
    sizes = np.array([row[1] for row in ROWS])
    for factor in (1e3, 1e-3):
        assert of_ages(COUNTS, scaled(sizes, 1, factor)) == "odd-sample-size: survey_age, 1992"
        assert of_ages(COUNTS, factor * sizes) == "odd-sample-size: survey_age"
    assert of_ages(COUNTS, 1000 * sizes, reweighting="francis") == ""
    assert of_ages(COUNTS, [1, *(4 * sizes[1:])]) == ""


@pytest.mark.parametrize("other", ["input_n", "Nsamp"])
def test_hauls_beside_another_sample_size_is_taken_and_announced(other):
    table = [(*HEADER[:1], "hauls", other, *AGES), *((*r[:2], 500, *r[2:]) for r in ROWS)]
    assert told({"survey_ages": table}) == "rival-columns: survey_age, hauls"
    sizes = model_of(stock({"survey_ages": table})).data.compositions["survey_age"][0].sample_sizes
    assert sizes.tolist() == [row[1] for row in ROWS]


def lengths(factor, heading="length", cell="{:.10g}", is_wide=False):
    _, *rows = usual_tables()["fishery_lengths"]
    bins = [cell.format(each * factor) for each in LENGTHS]
    if is_wide:
        return {"fishery_lengths": [("year", "sample_size", *bins), *rows]}
    long = [(*row[:2], *cells) for row in rows for cells in zip(bins, row[2:], strict=True)]
    return {"fishery_lengths": [("year", "sample_size", heading, "count"), *long]}


def growth(**changes):
    return {"growth": estimator()["growth"] | changes}


@pytest.mark.parametrize(
    "tables",
    [
        lengths(1 / 2.54, "length (in)"),
        lengths(1 / 2.54, "Length (fork, inches)"),
        lengths(1 / 2.54, cell="{:.10g} in", is_wide=True),
        lengths(10, "length_mm"),
        lengths(10, cell="{:g}mm"),
    ],
)
def test_lengths_in_another_unit_than_growth_are_refused_or_converted(tables):
    assert "`growth: {length_unit: cm}`" in told(tables)
    usual = model_of(stock()).data.compositions["fishery_length"][0]
    found = model_of(stock(tables, **growth(length_unit="cm"))).data.compositions["fishery_length"][
        0
    ]
    assert found.bins == approx(usual.bins) and found.periods[0][1] == approx(usual.periods[0][1])


def test_lengths_in_growths_own_unit_need_no_key_and_those_with_no_unit_are_queried():
    in_mm = growth(l_infinity=600, length_weight=[1e-8, 3])
    assert told(lengths(10, "length (mm)"), **in_mm) == told(lengths(1, "length (cm)")) == ""
    assert told(lengths(1 / 2.54)).startswith("length-scale: fishery_length")


def test_words_that_contradict_a_table_are_refused():
    assert "several units (cm, mm)" in told(lengths(1, "length (cm)", "{:g} mm"))
    assert "'age_20' is not a valid length" in told(lengths(1, cell="age_{:g}", is_wide=True))
    in_months = "year,n,age (months),count\n2000,9,6,1\n2000,9,20,1\n"
    assert "is not in years" in told({"survey_ages": in_months})
    matrix = {"m": matrix_table("age", TRUTH["TO_LENGTH"], [f"{each} cm" for each in LENGTHS])}
    assert "those of its matrix" in told(lengths(1, "length (in)") | matrix, age_to_length="m.csv")


def test_fish_in_bins_that_a_matrix_cannot_reach_are_warned_of():
    pooled = np.column_stack([np.eye(19)[:, :8], np.eye(19)[:, 8:].sum(axis=1)])
    tables = {"m": matrix_table("true_age", pooled, [*range(2, 10), "10+"])}
    assert "unreached-bins: survey_age, age 11, 12" in told(tables, ageing_error="m.csv")


@pytest.mark.parametrize("factor", [1e3, 1e-3])
def test_rescaling_a_matrix_does_not_hide_a_column_on_another_scale(factor):
    matrix = matrix_table("age", scaled(TRUTH["TO_LENGTH"], np.s_[:, 5], factor), LENGTHS)
    found = told({"m": matrix}, age_to_length="m.csv", normalise_matrices=True)
    assert found == f"odd-at-age: age_to_length, length {LENGTHS[5]}"


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (growth(length_cv=[10, 8]), "growth.length_cv"),
        (growth(length_cv=[2, 1.5]), "growth.length_cv"),
        (growth(length_cv=[1e-4, 0.08]), "odd-setting: estimator.growth.length_cv"),
        (growth(k=200), "estimator.growth.k: 200 is unusually high"),
        (growth(t0=-500), "odd-setting: estimator.growth.t0"),
        (growth(length_weight=[1, 0.003]), "odd-setting: estimator.growth.length_weight"),
        ({"natural_mortality": 1.5e-4}, "natural_mortality"),
        ({"ageing_error": {"sd": [0.3, 1200]}}, "odd-setting: estimator.ageing_error.sd"),
        ({"maturity": {"a50": 0.006, "slope": 1}}, "odd-setting: estimator.maturity.a50"),
        ({"maturity": {"a50": 6, "slope": 1000}}, "odd-setting: estimator.maturity.slope"),
        (
            {"fishery": {"catch_weight": {1990: 50, 2000: 2e5}}},
            "odd-setting: estimator.fishery.catch_weight",
        ),
        ({"fishery": {"f_penalty": 100}}, "odd-setting: estimator.fishery.f_penalty"),
        ({"survey": {"weight": 1000}}, "odd-setting: estimator.surveys.survey.weight"),
        ({"survey": {"catchability": 12}}, "odd-setting: estimator.surveys.survey.catchability"),
        ({"survey": {"ages": {"data": "survey_ages.csv", "weight": 1000}}}, "odd-sample-size"),
        ({"multinomial_constant": 0.01}, "odd-setting: estimator.multinomial_constant"),
        ({"recent_years": 5000}, "odd-setting: estimator.recent_years"),
    ],
)
def test_a_setting_on_another_scale_is_told(changes, said):
    assert said in told(**changes)


def test_an_availability_in_thousandths_is_warned_of():
    header, first, *rows = TABLES["shares"]
    tables = {"shares": [header, (first[0], 0.001), *rows]}
    found = told(tables, survey={"availability": "shares.csv"})
    assert found == "odd-value: survey_availability, 1990"


def test_the_account_says_why_the_weights_of_other_years_are_not_used():
    table = [*weight_table(GRAMS), (2025, *WEIGHT)]
    path = stock({"w": table}, weight_at_age="w.csv", start_year=1992)
    account = read_assessment(assess.load(path)).stock.reader.records["weight_at_age"].account
    assert {each["reason"]: each["years"] for each in account["rows_left_out"]} == {
        "before the model starts": "1990-1991",
        "after the assessment year": "2025",
    }
