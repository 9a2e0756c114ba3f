"""Tier 3's reference points and limits, against the slow calculation of `Fish`."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from made_up import ADVICE_YEARS, Fish, Y, found, in_advice_years, solve, warned, yearly
from shown import shown
from support import refusal

FISH = Fish()
TWO_SEXES_AND_GEARS = Fish(
    numbers=((45, 40, 25, 20, 50), (45, 38, 20, 15, 25)),
    mortality=((0.3, 0.25, 0.2, 0.2, 0.2), (0.35, 0.3, 0.3, 0.3, 0.3)),
    weight=((100, 300, 600, 900, 1300), (90, 250, 480, 700, 900)),
    selectivity=(
        ((0.1, 0.5, 1, 1, 0.8), (0.1, 0.4, 0.9, 1, 1)),
        ((0, 0.1, 0.4, 0.8, 1), (0, 0.05, 0.2, 0.5, 0.7)),
    ),
    catch_weight=(
        ((150, 380, 650, 920, 1250), (140, 300, 500, 720, 880)),
        ((170, 420, 700, 990, 1400), (160, 330, 560, 790, 950)),
    ),
    gear_shares=(0.7, 0.3),
)
STOCKS = {
    "above B40%": FISH,
    "on the ramp": FISH.times(0.3),
    "spawning in January": replace(FISH.times(0.3), spawning_month=1),
    "spawning late in the year": replace(FISH.times(0.3), spawning_month=11.5),
    "unfished this year": replace(FISH, known_f={Y: 0}),
    "numbers from two years ago": replace(FISH, known_f={Y - 2: 0.15, Y - 1: 0.05, Y: 0.1}),
    "two sexes and gears": TWO_SEXES_AND_GEARS,
    "two sexes and gears on the ramp": TWO_SEXES_AND_GEARS.times(0.3),
}
each_stock = pytest.mark.parametrize("fish", STOCKS.values(), ids=STOCKS)
LIMITS = "tier biomass spawning_biomass f_ofl ofl max_f_abc max_abc f_abc abc fishing_mortality"


def limits_of(fish, numbers):
    f_ofl, f = fish.f_ofl(numbers), fish.max_f_abc(numbers)
    state = [3, fish.biomass(numbers), fish.spawners(numbers, f)]
    abc = fish.catch(numbers, f)
    return approx([*state, f_ofl, fish.catch(numbers, f_ofl), f, abc, f, abc, f], rel=1e-9)


def at_share_of_b100(share):
    """The stock whose spawning biomass in Y + 1, under the maximum ABC, is a share of B100%."""

    def spawners(abundance):
        numbers = FISH.first_advice_year(FISH.times(abundance).numbers)
        return FISH.spawners(numbers, FISH.max_f_abc(numbers))

    return FISH.times(solve(spawners, share * FISH.b100))


def reduced(**way):
    return way | {"reason": "Poor recruitment."}


def test_reference_points_of_a_stock_that_is_mature_and_fished_from_its_second_age():
    # Per recruit, ½ · 1 kg · s/(1 − s e⁻ᶠ) spawn, where s = e⁻ᴹ = 0.8. Unfished, that is 2 kg.
    # 40% is left where 1 − 0.8 e⁻ᶠ = 0.5, and 35% where it is 4/7.
    m = 0.22314355131420976
    fish = Fish(
        numbers=((100, 300),),
        mortality=((m, m),),
        weight=((200, 1000),),
        maturity=(0, 1),
        selectivity=(((0, 1),),),
        catch_weight=(((200, 1000),),),
        spawning_month=1,
    )
    assert found(fish.run(), "b100 b40 b35 f40 f35 natural_mortality") == approx(
        [200_000, 80_000, 70_000, 0.4700036292, 0.6241543091, m], rel=1e-9
    )


@each_stock
def test_reference_points_and_both_years_limits_match_a_slow_calculation(fish):
    results = fish.run()
    assert found(results, "f40 f35 b100 b40 b35 mean_recruitment") == approx(
        [fish.f40, fish.f35, fish.b100, 0.4 * fish.b100, 0.35 * fish.b100, 100], rel=1e-9
    )
    path = fish.path(lambda _, numbers: fish.max_f_abc(numbers), Y + 2)
    for year in ADVICE_YEARS:
        assert found(results, LIMITS, year=year) == limits_of(fish, path[year][0])
    assert not warned(results, "reference points")


def test_the_known_catch_is_taken_in_each_year_up_to_the_assessment():
    fish = STOCKS["numbers from two years ago"]
    results = fish.run()
    quantities = "biomass spawning_biomass fishing_mortality exploitation_rate"
    for year, (numbers, f) in fish.path().items():
        biomass = fish.biomass(numbers)
        assert found(results, quantities, year=year) == approx(
            [biomass, fish.spawners(numbers, f), f, fish.catch(numbers, f) / biomass], rel=1e-9
        )


def test_the_full_years_catch_replaces_the_catch_so_far():
    numbers, _ = FISH.path()[Y]
    results = FISH.run(config={"full_year_catch": float(FISH.catch(numbers, 0.16))})
    assert found(results, "fishing_mortality catch", year=Y) == approx(
        [0.16, FISH.catch(numbers, 0.1)]
    )
    assert found(results, LIMITS, year=Y + 1) == limits_of(FISH, FISH.next_year(numbers, 0.16))


def test_b100_rests_on_the_arithmetic_mean_of_recruitment():
    results = FISH.run({"recruitment": yearly("recruitment", [60, 90, 300])})
    assert found(results, "mean_recruitment b100 f40") == approx([150, 1.5 * FISH.b100, FISH.f40])


@pytest.mark.parametrize(
    ("share_of_b40", "subtier", "g"),
    [
        (1.00001, 1, 1),
        (0.99999, 2, 0.94999 / 0.95),
        (0.525, 2, 0.5),
        (0.05001, 2, 0.00001 / 0.95),
        (0.04999, 3, 0),
    ],
)
def test_the_subtier_and_the_ramp_turn_at_b40_and_at_a_twentieth_of_it(share_of_b40, subtier, g):
    results = at_share_of_b100(0.4 * share_of_b40).run()
    assert found(results, "subtier max_f_abc spawning_biomass", year=Y + 1) == approx(
        [subtier, g * FISH.f40, share_of_b40 * 0.4 * FISH.b100], rel=1e-8
    )


def test_subtier_c_allows_no_catch():
    results = at_share_of_b100(0.019).run()
    assert found(results, "f_ofl ofl max_f_abc max_abc f_abc abc", year=Y + 1) == [0] * 6


def test_the_ofl_is_on_the_ramp_when_its_own_f_would_leave_less_than_b40():
    fish = at_share_of_b100(0.4001)
    f_ofl, f_abc = found(fish.run(), "f_ofl max_f_abc", year=Y + 1)
    assert (f_ofl, f_abc) == approx((fish.f_ofl(fish.first_advice_year()), FISH.f40), rel=1e-9)
    assert f_ofl < 0.999 * FISH.f35


def test_each_advice_year_has_its_own_subtier():
    assert in_advice_years(at_share_of_b100(0.019).run(), "subtier") == [3, 2]


@pytest.mark.parametrize(
    ("share", "is_prey", "is_closed"),
    [(0.19999, True, True), (0.20001, True, False), (0.19999, False, False)],
)
def test_sea_lion_prey_loses_its_abc_just_below_b20_and_keeps_its_ofl(share, is_prey, is_closed):
    fish = at_share_of_b100(share)
    results, first = fish.run(sea_lion_prey=is_prey), fish.first_advice_year()
    f = 0 if is_closed else FISH.f40 * (share / 0.4 - 0.05) / 0.95
    abc, ofl = fish.catch(first, f), fish.catch(first, fish.f_ofl(first))
    assert found(results, "max_f_abc max_abc abc spawning_biomass ofl", year=Y + 1) == approx(
        [f, abc, abc, fish.spawners(first, f), ofl]
    )
    second = fish.next_year(first, f)
    assert results.estimates.value("ofl", year=Y + 2) == approx(
        fish.catch(second, fish.f_ofl(second))
    )


@pytest.mark.parametrize("catch", [0, 5000, 60_000])
def test_the_second_years_limits_assume_the_catch_expected_in_the_first(catch):
    results, first = FISH.run(expected_catch={Y + 1: catch}), FISH.first_advice_year()
    second = FISH.next_year(first, FISH.f_to_catch(first, catch))
    assert found(results, LIMITS, year=Y + 1) == limits_of(FISH, first)
    assert found(results, LIMITS, year=Y + 2) == limits_of(FISH, second)


def test_the_catch_expected_in_the_second_year_changes_no_limit():
    results, first = FISH.run(expected_catch={Y + 2: 5000}), FISH.first_advice_year()
    second = FISH.next_year(first, FISH.max_f_abc(first))
    assert found(results, LIMITS, year=Y + 2) == limits_of(FISH, second)


@pytest.mark.parametrize("fish", [FISH, STOCKS["on the ramp"]], ids=["3a", "3b"])
@pytest.mark.parametrize(
    "way",
    [{"fraction": 0.8}, {"f_fraction": 0.6}, {"fraction": 0.8, "f_fraction": 0.6}, {"fraction": 0}],
    ids=str,
)
def test_the_authors_fractions_lower_the_abc_and_its_f_but_no_other_figure(fish, way):
    results = fish.run(recommended_abc=reduced(**way))
    path = fish.path(lambda _, numbers: fish.max_f_abc(numbers), Y + 2)
    for year in ADVICE_YEARS:
        numbers, max_f = path[year]
        abc = way.get("fraction", 1) * fish.catch(numbers, way.get("f_fraction", 1) * max_f)
        f = fish.f_to_catch(numbers, abc)
        assert found(results, "abc f_abc fishing_mortality", year=year) == approx([abc, f, f])
        assert found(results, "max_f_abc max_abc spawning_biomass", year=year) == approx(
            [max_f, fish.catch(numbers, max_f), fish.spawners(numbers, max_f)]
        )


@pytest.mark.parametrize(("amount", "abcs"), [(9000, [9000, 9000]), ([9000, 700], [9000, 700])])
def test_the_authors_amount_is_the_abc_and_f_abc_is_the_f_that_takes_it(amount, abcs):
    results = FISH.run(recommended_abc=reduced(amount=amount))
    path = FISH.path(lambda _, numbers: FISH.max_f_abc(numbers), Y + 2)
    assert in_advice_years(results, "abc") == abcs
    assert in_advice_years(results, "f_abc") == approx(
        [FISH.f_to_catch(path[year][0], abc) for year, abc in zip(ADVICE_YEARS, abcs, strict=True)]
    )


def test_an_amount_above_the_maximum_abc_is_refused():
    maximum = FISH.catch(FISH.first_advice_year(), FISH.f40)
    choice = reduced(amount=[float(maximum + 2), 9000])
    assert "maximum" in refusal(FISH.run, recommended_abc=choice)


@pytest.mark.parametrize(("abc_spr", "ofl_spr"), [(0.5, 0.45), (0.5, 0.35), (0.4, 0.4)])
def test_other_spr_targets_move_the_reference_points_and_the_ramp_with_a_warning(abc_spr, ofl_spr):
    fish = STOCKS["on the ramp"]
    results = fish.run(abc_spr=abc_spr, ofl_spr=ofl_spr)
    rates, top = [fish.f_at_spr(abc_spr), fish.f_at_spr(ofl_spr)], abc_spr * fish.b100
    assert found(results, "f40 f35 b40 b35") == approx([*rates, top, ofl_spr * fish.b100])
    assert found(results, "max_f_abc f_ofl", year=Y + 1) == approx(
        [fish.ramped(fish.first_advice_year(), rate, top) for rate in rates]
    )
    assert warned(results, "abc_spr")
    equation = next(results.settings.harvest.passage()).tex
    assert rf"B / B_{{{round(100 * abc_spr)}\%}} - 0.05" in equation


@pytest.mark.parametrize("source", ["specifications", "last_assessment"])
def test_the_f_for_last_years_ofl_would_have_caught_it_from_last_years_numbers(source):
    fish = STOCKS["numbers from two years ago"]
    ofl = fish.catch(fish.path()[Y - 1][0], 0.31)
    tables = {
        "specifications": yearly("ofl", [30_000, ofl, 35_000]),
        "last_assessment": [("quantity", "year", "value"), ("ofl", Y - 1, ofl), ("ofl", Y, 35_000)],
    }
    rows = fish.run({source: tables[source]}).estimates.select("f_for_ofl")
    assert {row.year: row.estimate for row in rows} == approx({Y - 1: 0.31})


def test_there_is_no_f_for_last_years_ofl_without_that_years_ofl_and_numbers():
    without_numbers = FISH.run({"specifications": yearly("ofl", [30_000, 35_000])})
    without_ofl = STOCKS["numbers from two years ago"].run(
        {"specifications": yearly("ofl", [35_000])}
    )
    assert not without_numbers.estimates.select("f_for_ofl")
    assert not without_ofl.estimates.select("f_for_ofl")


@pytest.mark.parametrize(
    ("harvest", "word"),
    [
        ({"expected_catch": {Y: 5000}}, "future"),
        ({"expected_catch": {Y + 1: 250_000}}, "yield"),
        ({"abc_spr": 0.35, "ofl_spr": 0.4}, "swapped"),
    ],
)
def test_settings_that_cannot_be_meant_are_refused(harvest, word):
    assert word in refusal(FISH.run, **harvest)


def test_a_year_with_no_catch_row_is_not_taken_as_unfished():
    catch = [("year", "catch"), (Y - 2, 9000), (Y, 9000)]
    assert str(Y - 1) in refusal(STOCKS["numbers from two years ago"].run, {"catch": catch})


def test_a_fishery_that_cannot_lower_spawning_to_35_percent_is_refused():
    fish = replace(FISH, maturity=(1,) * 5, selectivity=(((0, 0, 0, 0, 1),),), spawning_month=1)
    fish = replace(fish, mortality=((0.5,) * 5,))
    assert "selectivity" in refusal(fish.run)


@each_stock
def test_the_expected_catch_may_be_a_share_of_the_maximum_abc(fish):
    results, numbers = fish.run(expected_catch_fraction=0.6), fish.first_advice_year()
    for year in ADVICE_YEARS:
        assert found(results, LIMITS, year=year) == limits_of(fish, numbers)
        expected = 0.6 * fish.catch(numbers, fish.max_f_abc(numbers))
        assert results.estimates.value("catch", scenario="2", year=year) == approx(expected)
        numbers = fish.next_year(numbers, fish.f_to_catch(numbers, expected))
    third_year = results.estimates.value("fishing_mortality", scenario="2", year=Y + 3)
    assert third_year == approx(fish.max_f_abc(numbers))


def test_a_stated_catch_comes_before_the_share():
    both = FISH.run(expected_catch={Y + 1: 5000}, expected_catch_fraction=0.6)
    stated = FISH.run(expected_catch={Y + 1: 5000})
    assert in_advice_years(both, "abc") == in_advice_years(stated, "abc")
    second = both.estimates.value("catch", scenario="2", year=Y + 2)
    assert second == approx(0.6 * both.estimates.value("max_abc", year=Y + 2))


def test_limits_at_mean_recruitment_are_a_steady_projections_while_the_scenarios_stay_random():
    fish = replace(STOCKS["on the ramp"], maturity=(0.5, 0.8, 1, 1, 1))
    uneven = {
        "recruitment": yearly("recruitment", fish.recruits * np.array([0.1, 0.2, 0.2, 0.5, 4]))
    }
    averaged = fish.run(uneven, simulations=500)
    steady = fish.run(uneven, simulations=500, limits_from="mean_recruitment")
    path = fish.path(lambda _, numbers: fish.max_f_abc(numbers), Y + 2)
    for year in ADVICE_YEARS:
        assert found(steady, LIMITS, year=year) == limits_of(fish, path[year][0])
        assert found(averaged, "max_abc", year=year) != approx(
            found(steady, "max_abc", year=year), rel=0.001
        )
        assert found(steady, "catch", year=year, scenario="1") == found(
            averaged, "max_abc", year=year
        )
    assert "limits are calculated at mean recruitment" in shown(steady, "summary").notes
