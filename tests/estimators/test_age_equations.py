"""A few models that use every option between them, with all their outputs worked slowly."""

import math
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import assess
from by_age import AGES, YEARS, SlowModel, estimator, selectivity_of, stock, usual_tables

TRUTH = {name: values for name, *values in zip(*usual_tables()["truth"], strict=True)}
INDEXED = (1995, 2003, 2011, 2019)


def index_of(quantity, factor):
    values = [factor * TRUTH[quantity][year - YEARS[0]] for year in INDEXED]
    return [("year", "value", "cv"), *((y, v, 0.3) for y, v in zip(INDEXED, values, strict=True))]


TABLES = {
    "samples": [
        ("age", "sampled", "mature", "weight"),
        *((3, 20, 1, 1), (6, 30, 14, 0.5), (9, 25, 23, 2), (40, 5, 4, 1)),
    ],
    "shares": [("year", "availability"), *zip(YEARS[::2], np.linspace(1, 0.7, 18), strict=True)],
    "total_biomass": index_of("biomass", 0.5),
    "spawning_biomass": index_of("spawning_biomass", 2),
    "recruitment": index_of("recruitment", 3),
    "numbers": index_of("biomass", 0.001),
}
MEASURES = {
    name: {"data": f"{name}.csv", "measures": name, "catchability": {"estimate": True}}
    for name in ("total_biomass", "spawning_biomass", "recruitment", "numbers")
}
MEASURES["numbers"] |= {"selectivity": {"a50": 5, "slope": 0.7}, "month": 10}
KNOWN = {
    "data": {"file": "total_biomass.csv", "columns": {"biomass": "value"}},
    "catchability": 0.5,
}
WEIGHTED_AGES = {"data": "survey_ages.csv", "weight": 2.5}
MODELS = {
    "a surface": {
        "selectivity": {
            "form": "bicubic_spline",
            "first_year": 1995,
            "age_nodes": 4,
            "year_nodes": 5,
            "spline_ends": "clamped",
            "decline_penalty": 3,
            "age_curvature_penalty": 7,
            "year_change_penalty": 50,
            "year_curvature_penalty": 900,
            "constant_from_age": 15,
        },
        "fishery": {"f_penalty": 0.3, "catch_weight": {1990: 20, 2003: 50}},
        "survey": {"month": 2, "errors": "exact_lognormal", "weight": 1.5, "ages": WEIGHTED_AGES},
        "recruitment": {"weight": 1.5},
        "initial_ages": {"bias_correction": False, "plus_group": False},
        "maturity": {
            "samples": "samples.csv",
            "weight": 2,
            "constant": 1e-3,
            "age_zero_penalty": 9,
        },
        "more_surveys": MEASURES,
    },
    "blocks": {
        "selectivity": {
            "blocks": {
                1990: {"form": "logistic"},
                1998: {"mean_of": [1990, 2004, 2014]},
                2004: {"form": "gamma"},
                2014: {"form": "cubic_spline", "first_year": 2016},
            },
            "full_selection": {"age": 9, "sd": 0.2},
        },
        "survey": {"errors": "normal", "availability": "shares.csv", "month": 1},
        "recruitment": {"sigma": {"prior": {"median": 1, "cv": 0.2}}, "bias_correction": False},
        "initial_ages": {"form": "shared_mean", "oldest_deviation": 12},
        "maturity": {"samples": "samples.csv", "weight": 0.5},
        "multinomial_constant": 0.001,
        "reported_spawning_biomass": "start_of_year",
    },
    "a dome": {
        "selectivity": {
            "form": "double_logistic",
            "descending_a50": 19,
            "descending_slope": 0.4,
            "decline_penalty": 0.5,
            "constant_from_age": 17,
            "full_selection": {"age": 19, "sd": 0.5},
        },
        "recruitment": {"sum_to_zero": False},
        "initial_ages": {"plus_group_deviation": False},
        "more_surveys": {"total_biomass": MEASURES["total_biomass"] | KNOWN},
    },
    "a gamma curve": {
        "selectivity": {"form": "gamma", "zero_age": 0.5},
        "survey": {
            "selectivity": {
                "form": "double_logistic",
                "descending_a50": 25,
                "descending_slope": 0.3,
            }
        },
        "initial_ages": {"form": "equilibrium"},
    },
}
each_model = pytest.mark.parametrize("model", MODELS)


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    @cache
    def fit(model):
        config = {"folder": tmp_path_factory.mktemp("equations")}
        results = assess.run(stock(TABLES, config=config, **MODELS[model]))
        return results, SlowModel(estimator(**MODELS[model]), TABLES, results)

    return fit


def series(results, quantity):
    return [results.estimates.value(quantity, year=year) for year in YEARS]


def cells(results, table, column, source):
    return np.array([row[column] for row in results.details[table] if row["source"] == source])


@each_model
def test_each_term_of_the_likelihood_is_the_slow_models(fitted, model):
    results, slow = fitted(model)
    terms = {
        row.source: row.estimate
        for row in results.estimates.select("nll")
        if not row.source.startswith(("prior", "total", *MEASURES)) or row.source in slow.nll
    }
    assert terms == approx(slow.nll)


@each_model
def test_the_population_is_the_slow_models_and_f_is_that_of_the_most_selected_age(fitted, model):
    results, slow = fitted(model)
    numbers = [row["numbers"] for row in results.details["numbers_at_age"]]
    assert numbers == approx(slow.numbers.ravel())
    assert series(results, "recruitment") == approx(slow.numbers[:, 0])
    assert series(results, "biomass") == approx((slow.numbers * slow.weight).sum(axis=1))
    assert series(results, "spawning_biomass") == approx([slow.spawners(y) for y in YEARS])
    assert series(results, "fitted_catch") == approx([slow.catch(y) for y in YEARS])
    assert series(results, "fishing_mortality") == approx(slow.z.max(axis=1) - slow.m)
    for fleet, curves in slow.selectivity.items():
        assert selectivity_of(results, fleet) == approx(curves / curves.max(axis=1, keepdims=True))


@pytest.mark.parametrize("measure", MEASURES)
def test_an_index_is_its_catchability_times_what_it_measures(fitted, measure):
    results, slow = fitted("a surface")
    measured = {
        "total_biomass": (slow.numbers * slow.weight).sum(axis=1),
        "spawning_biomass": [slow.spawners(year) for year in YEARS],
        "recruitment": slow.numbers[:, 0],
        "numbers": [slow.alive(y, 10) @ stats.logistic.cdf(AGES, 5, 1 / 0.7) for y in YEARS],
    }
    predicted = slow.value[f"catchability[{measure}]"] * np.array(measured[measure])
    assert cells(results, "index_fits", "predicted", measure) == approx(predicted)
    errors = [math.log(v / predicted[y - YEARS[0]]) / cv for y, v, cv in TABLES[measure][1:]]
    assert results.estimates.value("nll", source=measure) == approx(np.dot(errors, errors) / 2)


def test_a_normal_residual_is_above_zero_where_the_survey_is_above_the_fit(fitted):
    results, slow = fitted("blocks")
    shares = dict(TABLES["shares"][1:])
    expected = [
        (value - shares[year] * slow.index(year)) / (cv * value)
        for year, value, cv in usual_tables()["survey"][1:]
    ]
    assert list(cells(results, "index_fits", "residual", "survey")[::2]) == approx(expected)


def survey_ages(slow):
    """The sample sizes as they were given, and the observed and predicted [year, age]."""
    table = np.array(usual_tables()["survey_ages"][1:])
    predicted = [slow.predicted["survey_age", year] for year in table[:, 0]]
    observed = table[:, 2:] / table[:, 2:].sum(axis=1, keepdims=True)
    return table[:, 1:2], observed, np.array(predicted)


def test_a_compositions_residuals_take_its_weight_and_its_effective_size_does_not(fitted):
    results, slow = fitted("a surface")
    sizes, observed, predicted = survey_ages(slow)
    variance = predicted * (1 - predicted)
    residuals = (observed - predicted) / np.sqrt(variance / (2.5 * sizes))
    assert cells(results, "compositions", "residual", "survey_age") == approx(residuals.ravel())
    effective = variance.sum(axis=1) / ((observed - predicted) ** 2).sum(axis=1)
    found = results.estimates.value("effective_sample_size", source="survey_age")
    assert found == approx(effective.mean())


@pytest.mark.parametrize(
    ("model", "weight", "constant"), [("a surface", 2.5, 0), ("blocks", 1, 1e-3)]
)
def test_a_one_step_residual_lies_within_the_chance_of_its_count(fitted, model, weight, constant):
    results, slow = fitted(model)
    sizes, observed, predicted = survey_ages(slow)
    running = np.round(np.round(weight * sizes) * observed.cumsum(axis=1))
    counts = np.diff(running, prepend=0)
    left, shares = running[:, -1:] - running + counts, predicted + constant
    chances = shares / shares[:, ::-1].cumsum(axis=1)[:, ::-1]
    low, high = (stats.binom.cdf(k, left, chances)[:, :-1] for k in (counts - 1, counts))
    found = cells(results, "compositions", "osa_residual", "survey_age")
    drawn = stats.norm.cdf(found.reshape(observed.shape)[:, :-1].astype(float))
    place = (drawn - low) / (high - low)
    assert place.min() >= 0 and place.max() <= 1
    assert all(np.ptp(year) > 0.5 for year in place)  # each count has a draw of its own


def test_the_sd_of_one_step_residuals_leaves_out_the_last_bin(fitted):
    results, _ = fitted("a surface")
    found = [
        r for r in cells(results, "compositions", "osa_residual", "survey_age") if r is not None
    ]
    assert len(found) == 17 * (len(AGES) - 1)
    assert results.estimates.value("osa_sdnr", source="survey_age") == approx(np.std(found, ddof=1))


def test_the_same_seed_gives_the_same_one_step_residuals(fitted):
    again = assess.run(stock(TABLES, **MODELS["a gamma curve"]))
    first, second = (
        cells(each, "compositions", "osa_residual", "survey_age")[: len(AGES) - 1]
        for each in (fitted("a gamma curve")[0], again)
    )
    assert list(first) == approx(list(second))


def test_each_data_sets_statistics_are_those_of_its_errors(fitted):
    results, slow = fitted("a surface")
    value, (sizes, observed, predicted) = results.estimates.value, survey_ages(slow)
    errors = np.log([index / slow.index(year) for year, index, _ in usual_tables()["survey"][1:]])
    assert value("rmse", source="survey") == approx(np.sqrt(np.mean(errors**2)))
    assert value("rmse", source="survey_age") == approx(
        np.sqrt(np.mean((observed - predicted) ** 2))
    )
    assert value("input_sample_size", source="survey_age") == approx(2.5 * sizes.mean())
    recruits = np.log(slow.vector("recruitment"))
    assert value("rmse", source="recruitment_deviations") == approx(recruits.std())


@pytest.mark.parametrize(
    ("model", "errors"),
    [
        ("a dome", lambda value: stats.lognorm(0.15, scale=value)),
        ("a surface", lambda value: stats.lognorm(math.sqrt(math.log(1.0225)), scale=value)),
        ("blocks", lambda value: stats.norm(value, 0.15 * value)),
    ],
)
def test_a_surveys_interval_is_that_of_its_errors(fitted, model, errors):
    row, (year, value, cv) = fitted(model)[0].details["index_fits"][0], usual_tables()["survey"][1]
    assert [row[key] for key in ("year", "observed", "cv")] == [year, value, cv]
    assert (row["observed_lower"], row["observed_upper"]) == approx(
        errors(value).interval(0.95), rel=1e-4
    )


def test_recruitments_standard_error_is_that_of_its_log(fitted):
    results, _ = fitted("a dome")
    (log,) = (r for r in results.details["parameters"] if r["parameter"] == "recruitment[2005]")
    recruits = results.estimates.get("recruitment", year=2005)
    assert recruits.se / recruits.estimate == approx(log["se"])


def test_an_index_of_total_biomass_with_a_known_catchability_has_the_biomasss_interval(fitted):
    results, _ = fitted("a dome")
    biomass = results.estimates.get("biomass", year=2024)
    found = [cells(results, "index_fits", end, "total_biomass")[-1] for end in ("lower", "upper")]
    assert found == approx([0.5 * biomass.lower, 0.5 * biomass.upper])


def test_the_fixed_years_get_mean_recruitment_with_or_without_a_bias_correction():
    """With σ fixed, the correction only moves the estimated μ by σ²/2, so the stock is the same."""
    found = {}
    for is_corrected in (True, False):
        recruitment = {"sum_to_zero": False, "bias_correction": is_corrected}
        results = assess.run(stock(TABLES, recruitment=recruitment))
        found[is_corrected] = np.array(series(results, "recruitment"))
    assert found[True] == approx(found[False], rel=1e-5)
    own = estimator()["recruitment"]
    median = stats.gmean(found[True][: -own["fixed_years"]])
    assert found[True][-1] == approx(median * math.exp(own["sigma"] ** 2 / 2), rel=0.02)
