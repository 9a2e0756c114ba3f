"""The seven scenarios, each against its definition carried out slowly."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from made_up import Fish, Y, warned, yearly

HEALTHY = Fish()
DEPLETED = replace(HEALTHY.times(0.15), recent_f=0.3)  # so the constant Fs exceed the maximum
each_stock = pytest.mark.parametrize("fish", [HEALTHY, DEPLETED], ids=["healthy", "depleted"])
HISTORY = [40, 70, 100, 190]
VARIABLE = {"recruitment": yearly("recruitment", HISTORY)}


def assert_follows(results, scenario, fish, policy, last=Y + 13):
    path = fish.path(policy, last)
    for quantity, of in {
        "fishing_mortality": lambda _, f: f,
        "catch": fish.catch,
        "spawning_biomass": fish.spawners,
        "biomass": lambda numbers, _: fish.biomass(numbers),
    }.items():
        rows = results.estimates.series(quantity, scenario=scenario)
        assert {year: row.estimate for year, row in rows.items()} == approx(
            {year: of(*each) for year, each in path.items()}, rel=1e-8
        ), f"{quantity} under scenario {scenario}"


@each_stock
@pytest.mark.parametrize("numbering", ["spm", "safe_2014"])
def test_each_scenario_follows_its_definition(fish, numbering):
    f75 = fish.f_at_spr(0.75)
    policies = {
        "1": lambda _, numbers: fish.max_f_abc(numbers),
        "2": lambda _, numbers: fish.max_f_abc(numbers),
        "3": lambda *_: fish.recent_f,
        "4": lambda *_: f75,
        "5": lambda *_: 0,
        "6": lambda _, numbers: fish.f_ofl(numbers),
        "7": lambda year, numbers: (fish.max_f_abc if year <= Y + 2 else fish.f_ofl)(numbers),
    }
    if numbering == "safe_2014":
        policies |= {"3": lambda _, numbers: fish.max_f_abc(numbers) / 2, "4": policies["3"]}
    results = fish.run(numbering=numbering)
    assert results.estimates.names("catch", "scenario") == list(policies)
    for scenario, policy in policies.items():
        assert_follows(results, scenario, fish, policy)


def test_scenario_4_is_at_the_spr_that_is_asked_for():
    f60 = HEALTHY.f_at_spr(0.6)
    assert_follows(HEALTHY.run(scenario_4_spr=0.6), "4", HEALTHY, lambda *_: f60)


@pytest.mark.parametrize("years", [1, 16])
def test_scenarios_run_from_the_year_of_the_numbers_for_as_long_as_is_asked(years):
    fish = replace(HEALTHY, known_f={Y - 1: 0.2, Y: 0.1})
    assert_follows(fish.run(years=years), "5", fish, lambda *_: 0, last=Y + years)


@each_stock
@pytest.mark.parametrize("way", [{"f_fraction": 0.6}, {"fraction": 0.6}, {"amount": [300, 100]}])
def test_scenario_2_alone_keeps_the_authors_share_of_the_first_years_maximum_f(fish, way):
    first = fish.first_advice_year()
    max_f = fish.max_f_abc(first)
    abc = way["amount"][0] if "amount" in way else 0.6 * fish.catch(first, max_f)
    share = way.get("f_fraction") or fish.f_to_catch(first, abc) / max_f
    results = fish.run(recommended_abc=way | {"reason": "Caution."}, years=4)
    assert_follows(results, "2", fish, lambda _, numbers: share * fish.max_f_abc(numbers), Y + 4)
    assert_follows(results, "1", fish, lambda _, numbers: fish.max_f_abc(numbers), Y + 4)


def test_scenario_2_keeps_the_authors_fraction_after_a_first_year_with_no_abc():
    fish = HEALTHY.times(0.03)
    results = fish.run(recommended_abc={"f_fraction": 0.6, "reason": "Caution."}, years=4)
    assert results.estimates.value("max_abc", year=Y + 1) == 0
    assert_follows(results, "2", fish, lambda _, numbers: 0.6 * fish.max_f_abc(numbers), Y + 4)


@pytest.mark.parametrize("catches", [{Y + 1: 5000, Y + 2: 7000}, {Y + 2: 0, Y + 4: 7000}], ids=str)
def test_scenario_2_takes_each_expected_catch_and_otherwise_the_authors_f(catches):
    def policy(year, numbers):
        if year in catches:
            return HEALTHY.f_to_catch(numbers, catches[year])
        return 0.6 * HEALTHY.max_f_abc(numbers)

    choice = {"f_fraction": 0.6, "reason": "Caution."}
    results = HEALTHY.run(expected_catch=catches, recommended_abc=choice, years=4)
    assert_follows(results, "2", HEALTHY, policy, Y + 4)
    assert_follows(results, "1", HEALTHY, lambda _, numbers: HEALTHY.max_f_abc(numbers), Y + 4)


def test_scenario_2_of_the_2014_numbering_takes_no_expected_catch():
    results = HEALTHY.run(numbering="safe_2014", expected_catch={Y + 1: 5000}, years=3)
    assert_follows(results, "2", HEALTHY, lambda _, numbers: HEALTHY.max_f_abc(numbers), Y + 3)


@pytest.mark.parametrize(
    ("numbering", "year", "is_unused"),
    [
        ("spm", Y + 3, False),
        ("spm", Y + 4, True),
        ("safe_2014", Y + 1, False),
        ("safe_2014", Y + 2, True),
    ],
)
def test_an_expected_catch_that_nothing_uses_is_warned_of(numbering, year, is_unused):
    results = HEALTHY.run(numbering=numbering, expected_catch={year: 5000}, years=3)
    assert bool(warned(results, "expected catch")) == is_unused


def test_a_constant_buffer_moves_the_top_of_the_ramp_in_scenario_2_alone():
    fish, results = DEPLETED, DEPLETED.run(constant_buffer=True)
    top = 0.4 * fish.b100 * fish.f35 / fish.f40
    assert_follows(results, "2", fish, lambda _, numbers: fish.ramped(numbers, fish.f40, top))
    assert_follows(results, "1", fish, lambda _, numbers: fish.max_f_abc(numbers))


def test_the_sea_lion_rule_closes_the_years_at_the_abc_but_not_those_at_the_ofl():
    fish, results = DEPLETED, DEPLETED.run(sea_lion_prey=True, years=5)

    def abc(_, numbers):
        f = fish.max_f_abc(numbers)
        return f if fish.spawners(numbers, f) >= 0.2 * fish.b100 else 0

    def abc_then_ofl(year, numbers):
        return abc(year, numbers) if year <= Y + 2 else fish.f_ofl(numbers)

    catches = results.estimates.series("catch", scenario="1")
    assert catches[Y + 1].estimate == 0 < catches[Y + 5].estimate
    assert_follows(results, "1", fish, abc, Y + 5)
    assert_follows(results, "6", fish, lambda _, numbers: fish.f_ofl(numbers), Y + 5)
    assert_follows(results, "7", fish, abc_then_ofl, Y + 5)


def test_random_recruits_are_inverse_gaussian_and_independent_between_years():
    estimates = HEALTHY.run(VARIABLE, simulations=1000, years=2).estimates
    shape = 100 / (100 / stats.hmean(HISTORY) - 1)
    recruits = stats.invgauss(100 / shape, scale=shape)
    # In Y + 1 only the youngest age, of 100 g, is random.
    older = HEALTHY.biomass(HEALTHY.first_advice_year()) - 100 * 100
    first, second = (estimates.get("biomass", scenario="5", year=y) for y in (Y + 1, Y + 2))
    drawn = (np.array([first.estimate, first.lower, first.upper]) - older) / 100
    assert drawn[0] == approx(100, abs=4 * recruits.std() / 20_000**0.5)  # drawn from 20 a stratum
    assert recruits.cdf(drawn[1:]) == approx([0.025, 0.975], abs=0.005)
    assert first.se == approx(100 * recruits.std(), rel=0.05)
    assert second.se == approx(np.hypot(100, 300 * np.exp(-0.3)) * recruits.std(), rel=0.05)


def test_limits_are_means_over_simulations_that_fall_on_both_sides_of_b40():
    # Recruits alone are random in Y + 1, so the mean limit is an integral over their density.
    fish = replace(HEALTHY.times(0.5), maturity=(1,) * 5, weight=((700, 800, 900, 1000, 1100),))
    shape = 100 / (100 / stats.hmean(HISTORY) - 1)
    rates, catches = [], []
    for recruits in stats.invgauss(100 / shape, scale=shape).ppf(np.arange(0.005, 1, 0.01)):
        numbers = fish.first_advice_year()
        numbers[0, 0] = recruits
        rates.append(fish.max_f_abc(numbers))
        catches.append(fish.catch(numbers, rates[-1]))
    assert 0.2 < np.isclose(rates, fish.f40).mean() < 0.8
    estimates = fish.run(VARIABLE, simulations=500, years=1).estimates
    assert [estimates.value(q, year=Y + 1) for q in ("max_f_abc", "abc")] == approx(
        [np.mean(rates), np.mean(catches)], rel=0.005
    )


def test_the_limits_and_all_scenarios_share_the_draws_that_the_seed_sets():
    def catches(seed):
        estimates = HEALTHY.run(VARIABLE, {"seed": seed}, simulations=5, years=2).estimates
        scenarios = [estimates.value("catch", scenario=name, year=Y + 2) for name in "127"]
        return [estimates.value("abc", year=Y + 2), *scenarios]

    first = catches(1)
    assert first == approx([first[0]] * 4, rel=1e-12)
    assert catches(1) == first
    assert catches(2)[0] != approx(first[0])
