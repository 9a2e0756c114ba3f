"""Weights and selectivity that differ by year and by fleet, in the fit and in the advice."""

import numpy as np
import pytest
from pytest import approx

import assess
from by_age import AGES, WEIGHT, YEARS, SlowModel, estimator, stock, weight_table
from made_up import Fish

TREND = np.linspace(0, 1, len(YEARS))[:, None]
IN_POPULATION = WEIGHT * (1.05 - 0.1 * TREND)
IN_CATCH = WEIGHT * (1 + 0.2 * TREND + 1 / AGES)  # the fishery takes the larger of the young
LAST_OFL = 9000
TABLES = {
    "weights": weight_table(IN_POPULATION),
    "catch_weights": weight_table(IN_CATCH),
    "specifications": [("year", "ofl"), (2023, LAST_OFL)],
}
BLOCKS = {1990: {"form": "logistic"}, 2024: {"form": "logistic", "a50": 9, "slope": 0.8}}
CHANGES = {
    "selectivity": {"blocks": BLOCKS},
    "weight_at_age": "weights.csv",
    "fishery": {"weight_at_age": "catch_weights.csv"},
    "recent_years": 3,
}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    config = {
        "folder": tmp_path_factory.mktemp("schedules"),
        "harvest": {"rule": "tier3", "simulations": 2},
        "specifications": "specifications.csv",
    }
    results = assess.run(stock(TABLES, config=config, **CHANGES))
    return results, SlowModel(estimator(**CHANGES), TABLES, results)


def fish_of(slow, year, span):
    """The fish at the start of a year, with the mean schedules of a span of years."""
    curves = slow.selectivity["fishery"][span]
    curve = (curves / curves.max(axis=1, keepdims=True)).mean(axis=0)
    return Fish(
        numbers=slow.numbers[[year - YEARS[0]]],
        mortality=np.full((1, len(AGES)), slow.m),
        weight=[IN_POPULATION[span].mean(axis=0)],
        maturity=slow.maturity,
        selectivity=[[curve / curve.max()]],
        catch_weight=[[IN_CATCH[span].mean(axis=0)]],
        spawning_month=3,
        recruits=slow.numbers[:-2, 0].mean(),
    )


def test_the_catch_takes_the_fisherys_weights_of_each_year(fitted):
    estimates, slow = fitted[0].estimates, fitted[1]
    found = [estimates.value("fitted_catch", year=year) for year in YEARS]
    assert found == approx([slow.catch(year) for year in YEARS])
    assert estimates.value("nll", source="catch") == approx(slow.nll["catch"])


def test_the_survey_and_the_biomass_take_the_populations_weights_of_each_year(fitted):
    estimates, slow = fitted[0].estimates, fitted[1]
    assert estimates.value("nll", source="survey") == approx(slow.nll["survey"])
    biomass, spawners = (
        [estimates.value(quantity, year=year) for year in YEARS]
        for quantity in ("biomass", "spawning_biomass")
    )
    assert biomass == approx((slow.numbers * IN_POPULATION).sum(axis=1))
    assert spawners == approx([slow.spawners(year) for year in YEARS])


def test_the_abc_takes_the_fisherys_mean_weights_of_the_recent_years(fitted):
    estimates, slow = fitted[0].estimates, fitted[1]
    fish = fish_of(slow, 2024, slice(-3, None))
    _, last_catch = slow.tables["catch"][-1]
    numbers = fish.next_year(fish.numbers, fish.f_to_catch(fish.numbers, last_catch))
    assert [estimates.value("f40"), estimates.value("b100")] == approx([fish.f40, fish.b100])
    # The recruits of 2025 are drawn, but they are under a thousandth of its catch.
    abc = fish.catch(numbers, fish.max_f_abc(numbers))
    assert estimates.value("abc", year=2025) == approx(abc, rel=1e-3)


def test_the_f_for_last_years_ofl_takes_last_years_own_schedules(fitted):
    estimates, slow = fitted[0].estimates, fitted[1]
    fish = fish_of(slow, 2023, slice(-2, -1))
    expected = fish.f_to_catch(fish.numbers, LAST_OFL)
    assert estimates.value("f_for_ofl", year=2023) == approx(expected)


def test_the_life_history_has_the_last_years_weights_in_grams(fitted):
    results, slow = fitted
    found = [
        [row[key] for row in results.details["life_history"]] for key in ("weight", "maturity")
    ]
    assert found == [approx(IN_POPULATION[-1]), approx(slow.maturity)]


def test_those_weights_are_in_grams_whatever_the_unit_of_numbers():
    results = assess.run(stock(TABLES, config={"units": {"numbers": "thousands"}}, **CHANGES))
    assert [row["weight"] for row in results.details["life_history"]] == approx(IN_POPULATION[-1])
