"""Young and old ages, bounds, and compositions of few years, in the age-structured model."""

import re

import numpy as np
import pytest
from pytest import approx

import assess
from by_age import (
    AGES,
    LENGTHS,
    TRUTH,
    WEIGHT,
    YEARS,
    logistic,
    selectivity_of,
    stock,
    usual_tables,
)
from made_up import Fish, warned

CURVE = {"a50": 6, "slope": 1.2}
SURVEY_CURVE = {"selectivity": {"a50": 3.5, "slope": 1.5}}
SAMPLES = {"samples": "age,sampled,mature\n3,20,1\n6,30,14\n9,25,23\n"}


def fit(tables=None, config=None, survey=None, **changes):
    """With selectivity and M given, which is quick."""
    changes = {"selectivity": CURVE, "natural_mortality": 0.15} | changes
    return assess.run(stock(tables, config=config, survey=SURVEY_CURVE | (survey or {}), **changes))


def numbers_in(results, year):
    return np.array([r["numbers"] for r in results.details["numbers_at_age"] if r["year"] == year])


@pytest.mark.parametrize("youngest", [0, 1])
def test_the_sd_of_length_is_a_power_of_age_counted_from_one(youngest):
    no_ages = {"ages": None}
    results = fit(ages=[youngest, 20], fishery=no_ages, survey=no_ages, initial_ages="equilibrium")
    ages = np.arange(youngest, 21)
    counted, lengths = ages - youngest + 1, 60 * (1 - np.exp(-0.2 * (ages + 0.5)))
    power = np.log(0.08 * lengths[-1] / (0.12 * lengths[0])) / np.log(counted[-1])
    to_length = TRUTH["binned"](lengths, 0.12 * lengths[0] * counted**power, LENGTHS)
    selected = logistic(1.2 * (ages - 6))
    z = 0.15 + results.estimates.value("fishing_mortality", year=1991) * selected / selected.max()
    caught = numbers_in(results, 1991) * selected * (1 - np.exp(-z)) / z @ to_length
    found = [row["predicted"] for row in results.details["compositions"] if row["year"] == 1991]
    assert found == approx(caught / caught.sum())


def test_a_catch_of_under_a_tonne_has_an_f_and_no_catch_has_none():
    catch = dict(usual_tables()["catch"]) | {2000: 0, 2001: 0.5}
    value = fit({"catch": list(catch.items())}).estimates.value
    assert value("fishing_mortality", year=2000) == 0
    assert value("fitted_catch", year=2001) == approx(0.5, rel=0.01)  # the penalty on F pulls


def test_a_fitted_maturity_stops_on_its_bounds_with_a_warning():
    bounds = {"intercept_bounds": [-3, -1], "slope_bounds": [0.1, 0.3]}
    results = fit(SAMPLES, maturity={"samples": "samples.csv", **bounds})
    slope, intercept = (results.estimates.value(f"maturity_{q}") for q in ("slope", "intercept"))
    # The intercept is then where as many fish are fitted to be mature as were.
    mature = logistic(intercept + 0.3 * np.array([3, 6, 9])) @ [20, 30, 25]
    assert (slope, mature) == approx((0.3, 38), rel=1e-5)
    assert warned(results, "maturity_slope: slope of maturity is on its upper bound")


def test_equal_bounds_fix_maturitys_intercept():
    bounds = {"intercept_bounds": [-7, -7], "slope_bounds": [2, 3]}
    results = fit(SAMPLES, maturity={"samples": "samples.csv", **bounds})
    found = [row["maturity"] for row in results.details["life_history"]]
    assert found == approx(logistic(2 * AGES - 7))
    assert warned(results, "maturity_slope: slope of maturity is on its lower bound")
    assert not warned(results, "maturity_intercept")


def test_the_projected_plus_group_sums_the_older_fish_and_averages_their_schedules():
    tables = {}
    for name in ("fishery_ages", "survey_ages"):
        header, *rows = usual_tables()[name]
        tables[name] = [header[:11], *((*row[:10], sum(row[10:])) for row in rows)]
    dome = {"form": "double_logistic", "descending_a50": 14, "descending_slope": 0.3, **CURVE}
    results = fit(
        tables,
        {"harvest": {"rule": "tier3", "simulations": 2}},
        selectivity=dome | {"constant_from_age": 20},
        oldest_observed_age=10,
    )

    def folded(by_age, fold=np.mean):
        return np.array([*by_age[:8], fold(by_age[8:])])

    selected = folded(logistic(1.2 * (AGES - 6)) * logistic(-0.3 * (AGES - 14)))
    fish = Fish(
        numbers=np.array([folded(numbers_in(results, 2024), np.sum)]),
        mortality=np.full((1, 9), 0.15),
        weight=[folded(WEIGHT)],
        maturity=folded(logistic(AGES - 6)),
        selectivity=[[selected / selected.max()]],
        catch_weight=[[folded(WEIGHT)]],
        spawning_month=3,
        recruits=np.mean([numbers_in(results, year)[0] for year in YEARS[:-2]]),
    )
    f = fish.f_to_catch(fish.numbers, usual_tables()["catch"][-1][1])
    value = results.estimates.value
    assert [value("f40"), value("b100")] == approx([fish.f40, fish.b100])
    spawners = value("spawning_biomass", scenario="1", year=2024)
    assert spawners == approx(fish.spawners(fish.numbers, f))


def last_class_seen(**survey):
    """A run, and the last year class in its mean recruitment. At this M, none waits a year."""
    results = fit(
        config={"harvest": {"rule": "tier3", "simulations": 2}},
        survey=survey,
        recruitment={"last_year_class": {"seen_by": "survey"}},
    )
    recruits = [results.estimates.value("recruitment", year=year) for year in YEARS]
    mean = results.estimates.value("mean_recruitment")
    (last,) = (YEARS[t] for t in range(len(YEARS)) if np.mean(recruits[: t + 1]) == approx(mean))
    return results, last - AGES[0]


def test_a_spline_sees_a_year_class_at_a_tenth_of_its_own_peak():
    spline = {"form": "cubic_spline", "decline_penalty": 1, "age_curvature_penalty": 1}
    results, last = last_class_seen(selectivity=spline, ages="fishery_ages.csv")
    assert last == 2024 - AGES[selectivity_of(results, "survey")[-1] >= 0.1].min()


def test_a_survey_that_never_selects_a_tenth_sees_a_year_class_at_25():
    faint = {"selectivity": {"a50": 39, "slope": 0.12}, "catchability": 1, "ages": None}
    assert logistic(0.12 * (20 - 39)) < 0.1 and last_class_seen(**faint)[1] == 2024 - 25


def test_weights_that_do_not_settle_give_no_advice(monkeypatch):
    monkeypatch.setattr("assess.estimators.age_structured.reweighting.MOST_REWEIGHTINGS", 1)
    far_off = {"lengths": {"data": "fishery_lengths.csv", "weight": 0.01}}
    said = "The weight of fishery_length had not settled after 1 fits."
    with pytest.raises(assess.ConvergenceError, match=re.escape(said)):
        fit(fishery=far_off, reweighting="sdnr")


def test_with_no_weight_to_tune_the_fit_is_the_plain_one():
    tables = {"fishery_ages": usual_tables()["fishery_ages"][:2]}
    one_year = {"fishery": {"lengths": None}, "survey": {"ages": None}}
    plain, tuned = (fit(tables, **one_year, reweighting=way).estimates for way in (None, "francis"))
    assert tuned.value("biomass", year=2024) == approx(plain.value("biomass", year=2024))


def test_francis_leaves_the_weight_of_one_year_and_tunes_that_of_two():
    header, *rows = usual_tables()["fishery_lengths"]
    tables = {"fishery_lengths": [header, *rows[3:5]]}
    tables["fishery_ages"] = usual_tables()["fishery_ages"][:2]
    ages = {"data": "fishery_ages.csv", "weight": 0.7}
    results = fit(tables, fishery={"ages": ages}, reweighting="francis")
    assert results.estimates.value("composition_weight", source="fishery_age") == 0.7
    assert [warning.split(":")[0] for warning in warned(results, "Francis")] == ["fishery_age"]
    rows = [row for row in results.details["compositions"] if row["source"] == "fishery_length"]
    p, fitted, n = (
        np.reshape([row[column] for row in rows], (2, -1))
        for column in ("observed", "predicted", "sample_size")
    )
    variances = (fitted @ LENGTHS**2 - (fitted @ LENGTHS) ** 2) / n[:, 0]
    errors = (p - fitted) @ LENGTHS / np.sqrt(variances)
    assert np.var(errors, ddof=1) == approx(1, abs=1e-3)  # weights settle to 0.1%
    history = [row for row in results.details["weight_history"] if row["source"] == "fishery_age"]
    assert [row["iteration"] for row in history] == list(range(len(history)))
    assert results.estimates.get("biomass", year=2024).se > 0


def test_aic_is_withheld_where_a_penalty_on_f_or_selectivity_has_another_weight(cli):
    full = {"age": 12, "sd": 0.5}
    dome = {"form": "double_logistic", "descending_a50": 21, "descending_slope": 0.35, **CURVE}
    changes = {
        "other_curve": {"selectivity": {"a50": 6.1}},
        "f": {"f_penalty": 0.2},
        "decline": {"selectivity": {"decline_penalty": 1}},
        "full": {"selectivity": {"full_selection": full | {"sd": 0.25}}},
    }
    alternatives = {name: {"estimator": {"fishery": each}} for name, each in changes.items()}
    path = stock(
        config={"alternatives": alternatives},
        selectivity=dome | {"full_selection": full},
        survey=SURVEY_CURVE,
    )
    assert cli("compare", path, "--no-report", "--jobs", 1, "--out", "out").code == 0
    estimates = assess.read("out").estimates
    assert estimates.names("nll", "scenario") == ["base", *changes]
    assert estimates.names("delta_aic", "scenario") == ["base", "other_curve"]
