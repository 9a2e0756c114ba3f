"""What the age-structured model makes of its tables and settings, before any fit."""

import numpy as np
import pytest
from pytest import approx

import assess
from assess.assessment.read import read_assessment
from by_age import (
    AGES,
    LENGTHS,
    SHARES,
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
            "length 20.0 is not in the model",
        ),
        ({"weights": MATRICES["weights"][:-1]}, "no weight for age 20"),
        (
            {"weights": as_csv(MATRICES["weights"]).replace(" (kg)", "")},
            "off by a factor of a thousand",
        ),
        (
            {"catch": [row for row in TRUTH["tables"]()["catch"] if row[0] != 2003]},
            "no catch for 2003",
        ),
        (
            {"survey_ages": [row[:-2] for row in TRUTH["tables"]()["survey_ages"]]},
            "there is no age 19, 20",
        ),
        (scaled("catch", 1000), "off by a factor of a thousand"),
        (scaled("survey", 1000), "off by a factor of a thousand"),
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
        ({"selectivity": {"blocks": {1995: "gamma"}}}, "leaves no value for 1990"),
        ({"survey": {"selectivity": {"blocks": {1995: "gamma"}}}}, "surveys.survey.selectivity"),
        ({"fishery": {"catch_weight": {2000: 5}}}, "catch_weight: the first period starts in 2000"),
        ({"age_to_length": {1995: "usual.csv"}}, "leaves no value for 1991"),
        ({"fishery": {"catch_weight": {1990: 5, "later": 6}}}, "'later' is not a whole number"),
        ({"selectivity": {"form": "gamma", "blocks": {1990: "gamma"}}}, "Move `form` there"),
        (
            blocks(y2000={"mean_of": [1990, 2010]}),
            "a mean of 2010, but no block with its own curve starts",
        ),
        (blocks(y2000={"mean_of": [1990, 2010]}, y2010="bicubic_spline"), "varies by year"),
        (blocks(y2000={"mean_of": [1990, 1990], "a50": 4}), "Remove `a50`"),
        (blocks(y2023="bicubic_spline"), "leaves 2 years to fit"),
        ({"selectivity": {"form": "cubic_spline", "first_year": 2030}}, "leaves 0 years to fit"),
        ({"selectivity": {"form": "gamma", "a50": 4}}, "does not apply to the form gamma"),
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
        (SHARES | {2000: 1.1}, "line 7: availability is above 1"),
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


def prepared(tables=None, config=None, **changes):
    """The model's arrays, and the code and subject of each warning."""
    assessment = read_assessment(assess.load(stock(tables, config=config, **changes)))
    warnings = [(each.code, each.subject.name) for each in assessment.stock.reader.warnings]
    return assessment.model.data, warnings


def with_row(name, year, change):
    header, *rows = usual_tables()[name]
    return {name: [header, *(change(row) if row[0] == year else row for row in rows)]}


def test_a_composition_is_each_years_counts_over_their_sum():
    ages = {"data": "survey_ages.csv", "weight": 2}
    data, warnings = prepared(survey={"month": 7, "ages": ages})
    table, found = np.array(usual_tables()["survey_ages"][1:]), data.compositions["survey_age"][0]
    assert found.proportions == approx(table[:, 2:] / table[:, 2:].sum(axis=1, keepdims=True))
    assert (data.years[found.years] == table[:, 0]).all() and (found.bins == AGES).all()
    assert (found.sample_sizes == table[:, 1]).all() and (found.weight, found.month) == (2, 7)
    assert (found.fleet, found.kind, warnings) == ("survey", "age", [])
    assert data.compositions["fishery_age"][0].month is None
    assert (data.compositions["fishery_length"][0].bins == LENGTHS).all()
    own_month, _ = prepared(survey={"month": 7, "ages": ages | {"month": 1}})
    assert own_month.compositions["survey_age"][0].month == 1


def test_rows_before_the_start_and_zeros_of_a_survey_are_left_out_with_a_warning():
    tables = with_row("survey", 2000, lambda row: (2000, 0, 0.15))
    data, warnings = prepared(tables, start_year=1992)
    kept = [row for row in tables["survey"][2:] if row[1]]
    index, lengths = data.indices["survey"], data.compositions["fishery_length"][0]
    assert [*zip(data.years[index.years], index.values, index.cv, strict=True)] == kept
    assert data.years[lengths.years].tolist() == list(range(1995, 2024, 4))
    assert lengths.periods[0][0].tolist() == lengths.years.tolist()
    assert {
        ("early-rows", "survey, 1990"),
        ("early-rows", "fishery_length, 1991"),
        ("zeros-left-out", "survey, 2000"),
    } <= set(warnings)


def test_a_composition_with_no_year_in_the_model_is_left_out_and_the_next_is_kept():
    data, _ = prepared({"fishery_lengths": usual_tables()["fishery_lengths"][:2]}, start_year=1992)
    assert list(data.compositions) == ["fishery_age", "survey_age"]


@pytest.mark.parametrize(
    ("errors", "sd"), [("lognormal", 0.15), ("exact_lognormal", 0.149166), ("normal", 25_905.3)]
)
def test_an_indexs_sd_follows_its_errors(errors, sd):
    tables = with_row("survey", 1990, lambda row: (1990, 172_702, 0.15))
    data, _ = prepared(tables, survey={"errors": errors})
    assert data.indices["survey"].sd[0] == approx(sd, rel=1e-5)


def test_availability_between_surveys_is_interpolated_in_any_order_of_rows():
    shares = [("year", "availability"), (1991, 0), *reversed(SHARES.items())]
    data, _ = prepared({"shares": shares}, survey={"availability": "shares.csv"})
    assert data.indices["survey"].availability == approx(np.linspace(1, 0.7, 35))
    assert (prepared()[0].indices["survey"].availability == 1).all()


def test_each_period_has_its_catch_weight_and_its_matrix():
    data, _ = prepared(
        TABLES,
        fishery={"catch_weight": {2003: 50, 1980: 2}},
        age_to_length={2011: "usual.csv", 1980: "slower.csv", 2030: "slower.csv"},
    )
    assert data.fisheries["fishery"].catch_weights.tolist() == [2] * 13 + [50] * 22
    (early, slower), (late, usual) = data.compositions["fishery_length"][0].periods
    assert (data.years[early[-1]], data.years[late[0]]) == (2007, 2011)
    assert usual == approx(TRUTH["TO_LENGTH"]) and slower != approx(usual)


def ageing_of(tables=None, **changes):
    data, _ = prepared(tables, **changes)
    return data.compositions["survey_age"][0].periods[0][1]


def test_without_aging_error_each_age_is_read_truly_and_a_composition_may_have_its_own():
    assert (ageing_of(ageing_error=None) == np.eye(len(AGES))).all()
    own = {"ages": {"data": "survey_ages.csv", "matrix": "exact.csv"}}
    assert (ageing_of(TABLES, survey=own, ageing_error="blurred.csv") == np.eye(len(AGES))).all()


@pytest.mark.parametrize(("oldest_observed", "oldest_read"), [(None, 23), (12, 20), (12, 12)])
def test_readings_past_the_oldest_observed_age_are_added_to_it(oldest_observed, oldest_read):
    sds, oldest = np.linspace(0.3, 1.2, len(AGES)), oldest_observed or AGES[-1]
    readings, bins = np.arange(2, oldest_read + 1), np.arange(2, oldest + 1)
    tables = {"ageing": matrix_table("true_age", TRUTH["binned"](AGES, sds, readings), readings)}
    for name in ("fishery_ages", "survey_ages"):
        tables[name] = [row[: len(bins) + 2] for row in usual_tables()[name]]
    for ageing_error in ("ageing.csv", {"sd": [0.3, 1.2]}):
        found = ageing_of(tables, ageing_error=ageing_error, oldest_observed_age=oldest_observed)
        assert found == approx(TRUTH["binned"](AGES, sds, bins), abs=1e-9)


def test_a_matrix_whose_rows_fall_short_is_rescaled_only_when_asked():
    tables = {"ageing": matrix_table("true_age", 0.9 * TRUTH["AGEING"], AGES)}
    found = ageing_of(tables, ageing_error="ageing.csv", normalise_matrices=True)
    assert found == approx(TRUTH["AGEING"])
    assert "for true_age 2 (0.9), 3 (0.9)" in refusal(ageing_of, tables, ageing_error="ageing.csv")


def test_weights_are_in_tonnes_for_a_million_fish_and_the_fishery_may_have_its_own():
    tables = {"weights": weight_table(np.tile(1.1 * WEIGHT, (len(YEARS), 1)))}
    data, _ = prepared(tables, fishery={"weight_at_age": "weights.csv"}, start_year=1995)
    assert data.population_weight == approx(np.tile(WEIGHT, (1, 30, 1)))
    assert data.fisheries["fishery"].weight == approx(1.1 * data.population_weight)
    assert data.biomass_per_gram == approx(1)


def test_maturity_is_a_curve_or_a_table_or_samples_that_weigh_alike():
    data, _ = prepared(maturity={"a50": 7, "slope": 0.5})
    assert data.maturity == approx(np.tile(logistic(0.5 * (AGES - 7)), (35, 1)))
    table = [("age", "maturity"), *zip(AGES[::-1], AGES[::-1] / 20, strict=True)]
    assert prepared({"m": table}, maturity={"table": "m.csv"})[0].maturity[-1] == approx(AGES / 20)
    samples = prepared(TABLES, maturity={"samples": "samples.csv"})[0].maturity
    assert [*zip(samples.ages, samples.sampled, samples.mature, strict=True)] == TABLES["samples"][
        1:
    ]
    assert (samples.weights == 1).all()


def test_maturity_samples_keep_their_own_weights():
    table = "age,sampled,mature,weight\n3,20,1,0.5\n9,25,23,2\n"
    samples = prepared({"m": table}, maturity={"samples": "m.csv"})[0].maturity
    assert samples.weights.tolist() == [0.5, 2]


@pytest.mark.parametrize(
    ("year", "warnings"), [(2020, []), (2021, [("unused-setting", "last_year_class, 2021")])]
)
def test_a_year_class_after_the_last_that_is_estimated_is_warned_of(year, warnings):
    # The last two years' recruits are fixed, and they recruit at age 2.
    assert prepared(recruitment={"last_year_class": year})[1] == warnings


@pytest.mark.parametrize(
    ("measures", "catchability", "use"),
    [
        ("biomass", 0.5, ("biomass", 0.5)),
        ("biomass", {"estimate": True}, ("index", None)),
        ("numbers", 0.04, ("numbers", None)),
        ("numbers", 29, ("numbers", None)),
        ("numbers", 0.03, ("index", None)),
        ("numbers", 31, ("index", None)),
        ("numbers", {"estimate": True}, ("index", None)),
    ],
)
def test_an_index_is_converted_to_our_unit_only_if_its_catchability_implies_that_unit(
    measures, catchability, use
):
    other = {"data": "survey.csv", "measures": measures, "catchability": catchability}
    surveys = assess.load(stock(more_surveys={"other": other})).settings.estimator.surveys
    found = surveys["other"].use("other")
    assert (found.key, found.measures, found.catchability) == ("index_other", *use)


def as_proportions(off_in):
    header, *rows = usual_tables()["survey_ages"]
    totals = {row[0]: sum(row[2:]) / (1.06 if row[0] in off_in else 1.04) for row in rows}
    return {"survey_ages": [header, *((*r[:2], *np.divide(r[2:], totals[r[0]])) for r in rows)]}


def growth(**changes):
    return {"growth": estimator()["growth"] | changes}


NO_WEIGHTS_IN_2000 = weight_table(WEIGHT * (YEARS != 2000)[:, None])
NO_PLUS_GROUP = "year,age,count,hauls\n2000,5,9,30\n2000,19,1,30\n2002,6,1,9\n"
TWO_SPECIES = [
    ("species", *usual_tables()["survey"][0]),
    *((species, *row) for species in ("dusky", "dark") for row in usual_tables()["survey"][1:]),
]
TWO_SIZES = [
    ("year", "age", "count", "hauls"),
    (2000, 5, 9, 30),
    (2000, 20, 1, 31),
    (2002, 6, 1, 9),
]


@pytest.mark.parametrize(
    ("tables", "changes", "message"),
    [
        ({"w": NO_WEIGHTS_IN_2000}, {"weight_at_age": "w.csv"}, "a year's weights are all zero"),
        (
            {"w": [("age", "weight (g)"), *zip(AGES, 40 * WEIGHT, strict=True)]},
            {"fishery": {"weight_at_age": "w.csv"}},
            "estimator.fishery.weight_at_age: these weights are 40 times the population's",
        ),
        (
            {"w": [("age", "weight (g)"), *zip(AGES, WEIGHT / 40, strict=True)]},
            {"fishery": {"weight_at_age": "w.csv"}},
            "these weights are 0.025 times",
        ),
        ({}, growth(t0=2), "estimator.growth.t0: this must be below the first age, 2"),
        ({}, growth(length_weight=[0.01, 3]), "length_weight: the heaviest fish would weigh 2.0"),
        ({}, growth(length_weight=[1e-9, 3]), "the heaviest fish would weigh 0.2"),
        ({}, growth(l_infinity=6, length_weight=[0.01, 3]), "l_infinity: lengths at age are 2.36"),
        ({}, growth(l_infinity=600, length_weight=[1e-8, 3]), "the length bins are 20 to 65"),
        (
            {"m": "age,sampled,mature\n3,9,9\n6,9,10\n"},
            {"maturity": {"samples": "m.csv"}},
            "line 3",
        ),
        ({"m": "age,maturity\n2,1\n3,1.5\n"}, {"maturity": {"table": "m.csv"}}, "line 3: maturity"),
        ({"m": "age,maturity\n2,0\n"}, {"maturity": {"table": "m.csv"}}, "no age is mature"),
        ({}, {"start_year": 2022}, "fixed_years: 3 years leave too few recruitments"),
        ({"survey_ages": NO_PLUS_GROUP}, {}, "plus group, write it as 19+"),
        ({"survey": TWO_SPECIES}, {}, "Keep one with `where`"),
        ({"survey_ages": TWO_SIZES}, {}, "line 2: this year has two sample sizes"),
        (
            with_row("survey_ages", 1992, lambda r: (1992, 0, *r[2:])),
            {},
            "line 3: this year has no",
        ),
        (with_row("survey_ages", 1992, lambda r: (*r[:2], *[0] * 19)), {}, "line 3: this year has"),
        (as_proportions(off_in=[2000]), {}, "the proportions of 2000 do not sum to one"),
        (
            {"survey_ages": [(*row[:2], *row[3:]) for row in usual_tables()["survey_ages"]]},
            {},
            "there is no age 2, which the model has",
        ),
        ({"fishery_lengths": "year,n,length,count\n2000,9,40,5\n"}, {}, "there are 1 length bins"),
    ],
)
def test_a_table_or_a_curve_that_cannot_be_right_is_refused(tables, changes, message):
    assert message in refusal(prepared, tables, **changes)
