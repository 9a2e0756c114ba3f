"""Sexes, fisheries, shared and varying parameters and curves, against the slow general model."""

import numpy as np
import pytest
from pytest import approx

import assess
from assess.estimators.age_structured.growth import age_to_length
from slow_general import SlowGeneral, natural_values
from slow_recent import Recent
from support import model_of
from two_sexes import (
    AGES,
    LENGTHS,
    LONGLINE,
    OPTIONS,
    SEXES,
    STEADY,
    SURVEY,
    TRAWL,
    TRUTH,
    YEARS,
    each_option,
    estimator,
    example,
    stock,
    usual_tables,
)


def scattered(changes, with_errors=False):
    """The results and the slow model, at parameters that are each moved from their starts."""
    model = model_of(stock(changes))
    is_free = np.array([not p.fixed for p in model.parameters])
    values = model.values_from({}) + is_free * np.random.default_rng(1).normal(0, 0.1, len(is_free))
    fit = model.describe(values, np.diag(1e-4 * is_free) if with_errors else None)
    return fit, SlowGeneral(estimator(changes), natural_values(model, values))


def series(fit, quantity, source=""):
    return [row.estimate for row in fit.estimates.series(quantity, source=source).values()]


@each_option
def test_every_term_of_the_likelihood_is_the_slow_models(option):
    fit, slow = scattered(OPTIONS[option])
    assert {row.source: row.estimate for row in fit.estimates.select("nll")} == approx(slow.nll)


@each_option
def test_the_series_sum_the_sexes_and_the_fisheries(option):
    fit, slow = scattered(OPTIONS[option])
    assert series(fit, "biomass") == approx((slow.numbers * slow.weight).sum(axis=(0, 2)))
    assert series(fit, "spawning_biomass") == approx(slow.spawners)
    assert series(fit, "recruitment") == approx(slow.numbers[:, :, 0].sum(axis=0))
    assert series(fit, "fishing_mortality") == approx(sum(map(slow.largest_f, slow.f)))
    for fleet in slow.f:
        assert series(fit, "fishing_mortality", fleet) == approx(slow.largest_f(fleet))


WINDOWS = {
    "selectivity": {"years": 3, "mean": "geometric"},
    "fishery_shares": {"years": 12, "with_last_year": False},
    "fishery_weight": 1,
    "spawning_weight": 7,
    "maturity": 2,
    "natural_mortality": 4,
}


@pytest.mark.parametrize("windows", [{}, {"weight": 2}, WINDOWS], ids=["none", "weight", "each"])
def test_each_projected_schedule_has_its_own_window(windows):
    changes = OPTIONS["schedules by year"] | {"projection": windows, "recent_years": 6}
    changes[f"{TRAWL}.selectivity"] = estimator()["fisheries"]["trawl"]["selectivity"]
    fit, slow = scattered(changes)
    fish, recent = fit.population, Recent(slow, "projection")
    by_gear = fish.gear_shares[:, None, None] * fish.selectivity
    assert fish.numbers == approx(slow.numbers[:, -1])
    assert fish.natural_mortality == approx(recent.m)
    assert fish.population_weight == approx(recent.weight)
    assert fish.maturity * fish.spawning_weight == approx(recent.eggs)
    assert by_gear.sum(axis=0) == approx(recent.selectivity)
    assert (by_gear * fish.fishery_weight).sum(axis=0) == approx(recent.yield_weight)
    assert fish.last_year.natural_mortality == approx(slow.m[:, -2])
    assert fish.last_year.numbers == approx(slow.numbers[:, -2])


@pytest.mark.parametrize(
    "option", ["as bundled", "a Ricker curve in some years", "schedules by year"]
)
def test_msy_is_that_of_a_numerical_search(option):
    fit, slow = scattered(OPTIONS[option])
    for quantity, value in Recent(slow, "msy").at_msy().items():
        assert fit.estimates.value(quantity) == approx(value, rel=1e-5), quantity


def test_the_published_msy_may_leave_out_the_plus_group_or_the_males_multiplier():
    fit, slow = scattered(STEADY | {"as_published": {"msy_rate_without_plus_group": True}})
    rate = "msy_exploitation_rate"
    assert fit.estimates.value(rate) == approx(Recent(slow, "msy").at_msy(False)[rate], rel=1e-5)
    assert fit.estimates.value(rate) > 1.01 * Recent(slow, "msy").at_msy()[rate]

    fixed = {f"{LONGLINE}.selectivity.male_multiplier": 0.5}
    fit, slow = scattered(STEADY | fixed | {"as_published": {"msy_without_male_multiplier": True}})
    slow.selectivity["longline"][1] /= 0.5
    assert fit.estimates.value("msy") == approx(Recent(slow, "msy").at_msy()["msy"], rel=1e-6)
    assert fit.population.selectivity[1, 1].max() == approx(0.5)


def test_what_varies_has_a_row_for_each_year_and_its_base_another_name():
    fit, slow = scattered(OPTIONS["parameters that walk"])
    years = [row["year"] for row in slow.table("second")]
    rows = fit.estimates.series("catchability", source="second")
    assert list(rows) == years and not fit.estimates.select("catchability", year=None)
    assert series(fit, "catchability", "second") == approx(
        slow.by_year["catchability", "second"][np.isin(YEARS, years)]
    )
    assert fit.estimates.value("catchability_prior_sd", source="survey") == approx(0.9 / 43**0.5)
    assert example().estimates.get("base_catchability", source="survey").se > 0

    fit, slow = scattered(OPTIONS["the males' M as a difference from one that changes"])
    assert series(fit, "natural_mortality", "male") == approx(slow.m[1, :, 0])


def test_a_value_that_is_anothers_has_a_row_with_the_error_of_both():
    fit, slow = scattered(OPTIONS["the males' M as a ratio"], with_errors=True)
    male = fit.estimates.get("natural_mortality", source="male")
    assert (male.estimate, male.se) == approx((slow.m[1, 0, 0], 0.01 * slow.m[1, 0, 0]))
    fit, slow = scattered(OPTIONS["shared curves and a shared catchability"])
    assert fit.estimates.value("selectivity_a50", source="trawl_male") == approx(
        slow.value["selectivity_a50[trawl_2000]"] + 0.8
    )


def test_m_has_a_row_only_where_it_is_the_same_at_all_ages():
    fit, slow = scattered(OPTIONS["schedules by year"], with_errors=True)
    assert not fit.estimates.select("natural_mortality")
    by_age = [row["natural_mortality"] for row in fit.details["life_history"]]
    assert by_age == approx(slow.m[:, -1].ravel())
    table = [
        ("sex", "age", "m"),
        *((s, a, 0.2 + i / 10) for i, s in enumerate(SEXES) for a in AGES),
    ]
    model = model_of(stock(STEADY | {"natural_mortality": "m.csv"}, {"m": table}))
    rows = model.describe(model.values_from({}), None).estimates.select("natural_mortality")
    assert {row.source: row.estimate for row in rows} == approx({"": 0.2, "male": 0.3})


def test_the_tidy_tables_end_in_a_column_of_sexes():
    fit, slow = scattered({}, with_errors=True)
    for name in ("numbers_at_age", "life_history", "selectivity", "compositions"):
        assert {list(row)[-1] for row in fit.details[name]} == {"sex"}
    assert [row["numbers"] for row in fit.details["numbers_at_age"]] == approx(slow.numbers.ravel())
    trawl = [row["selectivity"] for row in fit.details["selectivity"] if row["source"] == "trawl"]
    peaks = slow.selectivity["trawl"].max(axis=(0, 2), keepdims=True)
    assert trawl == approx((slow.selectivity["trawl"] / peaks).ravel())
    rows = [
        r for r in fit.details["compositions"] if (r["source"], r["year"]) == ("trawl_age", 2000)
    ]
    fitted = slow.binned("trawl", "age", {}, 2000, len(AGES))
    assert [row["predicted"] for row in rows] == approx(fitted.ravel() / fitted.sum())
    assert [row["sex"] for row in rows] == np.repeat(SEXES, len(AGES)).tolist()
    assert [row["osa_residual"] is None for row in rows] == [False] * 29 + [True]
    deviations = [row["deviation"] for row in fit.details["recruitment_deviations"]][1:]
    recruits = slow.numbers[:, 1:, 0].sum(axis=0)
    assert deviations == approx(np.log(recruits / slow.expected_recruits(slow.spawners[:-1])))


@pytest.mark.parametrize("option", ["parameters that walk", "a prior in every year"])
def test_a_profile_can_change_the_cv_of_a_yearly_prior(option):
    model = model_of(stock(OPTIONS[option])).with_prior_cv("catchability[survey]", 0.3)
    values = model.values_from({"catchability[survey]": 0.4})
    config = estimator(OPTIONS[option] | {f"{SURVEY}.catchability.yearly_prior.cv": 0.3})
    slow = SlowGeneral(config, natural_values(model, values))
    assert model.value(values) == approx(sum(slow.nll.values()), rel=1e-9)


def test_males_may_grow_otherwise():
    growth = {"l_infinity": 55, "k": 0.25, "length_cv": [0.15, 0.1], "length_weight": [1e-5, 3]}
    changes = STEADY | {"weight_at_age": None, "growth": growth | {"male": {"l_infinity": 45}}}
    changes[f"{SURVEY}.lengths"] = {"data": "lengths.csv", "sexes": "apart"}
    data = model_of(stock(changes)).data
    grams = 0.01 * (np.array([[55], [45]]) * (1 - np.exp(-0.25 * AGES))) ** 3
    assert data.population_weight[:, 0] == approx(grams)
    _, males = data.compositions["survey_length"]
    as_males = data.settings.growth.model_copy(update={"l_infinity": 45})
    (_, matrix), count = males.periods[0], len(AGES)
    assert not matrix[:count].any()
    assert matrix[count:] == approx(age_to_length(as_males, AGES, LENGTHS))


def test_two_like_sexes_and_two_like_fisheries_are_the_simple_model():
    simple = {
        "natural_mortality": 0.22,
        "surveys": {"survey": {"data": "survey.csv", "selectivity": {"a50": 2.5, "slope": 1.6}}},
    }
    fishery = {"selectivity": {"a50": 4.5, "slope": 1.5}, "f_penalty": 0, "catch_weight": 5000}
    one = simple | {"sexes": 1, "fisheries": None, "fishery": fishery}
    weights = {"weights": [("age", "weight"), *zip(AGES, TRUTH["WEIGHT"][0], strict=True)]}
    gears = {"nets": fishery | {"gears": ["NPT", "PTR"]}, "HAL": fishery}
    two = simple | {"fisheries": gears}
    first = assess.run(stock(one, weights, folder="one", harvest="tier1")).estimates
    second = assess.run(stock(two, weights, folder="two", harvest="tier1")).estimates
    for quantity, year in (
        ("spawning_biomass", 2024),
        ("f_msy", None),
        ("f40", None),
        ("ofl", 2026),
    ):
        assert second.value(quantity, year=year) == approx(
            first.value(quantity, year=year), rel=1e-3
        )


def test_the_bundled_example_finds_its_truth():
    estimates = example().estimates
    for quantity, source, value in usual_tables()["true_values"][1:]:
        row = estimates.get(quantity, source=source)
        assert row.lower < float(value) < row.upper, quantity
    for year, _, _, spawners, *_ in usual_tables()["truth"][6:]:
        assert estimates.value("spawning_biomass", year=year) == approx(spawners, rel=0.15)
    assert not example().warnings


@pytest.mark.parametrize("method", ["sdnr", "francis", "mcallister_ianelli"])
def test_reweighting_undoes_sample_sizes_that_are_four_times_too_large(method):
    header, *rows = usual_tables()["trawl_ages"]
    inflated = [header, *((year, sex, 4 * size, *rest) for year, sex, size, *rest in rows)]
    found = assess.run(stock({"reweighting": method}, {"trawl_ages": inflated})).estimates
    assert 0.15 < found.value("composition_weight", source="trawl_age") < 0.5


@pytest.mark.slow
@each_option
def test_every_option_is_fitted_peeled_scattered_and_simulated(option, cli):
    has_curve = "curve" in estimator(OPTIONS[option])["recruitment"]
    path = stock(OPTIONS[option], harvest="tier1" if has_curve else "tier3")
    assert cli("run", path, "--out", "run").code == 0
    last = assess.read("run").estimates.value("spawning_biomass", year=2024)
    assert last == approx(usual_tables()["truth"][-1][3], rel=0.4)
    for command in ("retro --peels 2", "jitter --starts 2 --spread 0.1", "simulate --replicates 2"):
        name, *flags = command.split()
        assert cli(name, path, *flags, "--no-report", "--out", name).code == 0
        assert [row["failure"] or "" for row in assess.read(name).details["refits"]] == ["", ""]
