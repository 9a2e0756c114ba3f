"""Overfished and approaching, on stocks placed a millionth to each side of every threshold."""

import numpy as np
import pytest

from made_up import Fish, Y, found, solve
from shown import passage, shown
from support import refusal, run

AGES = 15
OLDEST_ONLY = (0,) * (AGES - 1) + (1,)
BELOW, ABOVE = 1 - 1e-6, 1 + 1e-6


def stock(old, young):
    """Only the plus group spawns. `old` scales the fish that are in it by Y + 3."""
    unfished = 100 * np.exp(-0.08 * np.arange(AGES))
    unfished[-1] /= 1 - np.exp(-0.08)
    return Fish(
        numbers=[unfished * ([young] * (AGES - 4) + [old] * 4)],
        mortality=((0.08,) * AGES,),
        weight=(tuple(range(100, 1600, 100)),),
        maturity=OLDEST_ONLY,
        selectivity=((OLDEST_ONLY,),),
        catch_weight=((tuple(range(100, 1600, 100)),),),
        known_f={Y: 0.03},
    )


RULES = stock(1, 1)


def spawners(fish, abc_years, year):
    """Over B35%, after some years at the maximum ABC and then the OFL."""

    def policy(when, numbers):
        return RULES.max_f_abc(numbers) if when <= Y + abc_years else RULES.f_ofl(numbers)

    return RULES.spawners(*RULES.path(policy, year, fish.numbers)[year]) / (0.35 * RULES.b100)


def status(fish, quantity, **harvest):
    return fish.run(**harvest).estimates.value(quantity, year=Y)


# Each status with its scenario's years at the ABC, and the year in which it is judged.
each_status = pytest.mark.parametrize(
    ("quantity", "abc_years", "year", "keys"),
    [
        ("overfished", 0, Y, {}),
        ("approaching_overfished", 2, Y + 3, {}),
        ("approaching_overfished", 2, Y + 2, {"approaching_in": 2}),
    ],
    ids=["overfished", "approaching", "approaching in two years"],
)
each_side = pytest.mark.parametrize(("side", "answer"), [(BELOW, 1), (ABOVE, 0)])


@each_status
@each_side
def test_below_half_of_b35_settles_it_though_the_stock_would_rebuild(
    quantity, abc_years, year, keys, side, answer
):
    old = solve(lambda old: spawners(stock(old, 2), abc_years, year), side / 2)
    fish = stock(old, 2)
    assert spawners(fish, abc_years, year + 10) > 1.05
    assert status(fish, quantity, **keys) == answer


@each_status
@each_side
def test_above_b35_settles_it_though_the_stock_would_decline(
    quantity, abc_years, year, keys, side, answer
):
    old = solve(lambda old: spawners(stock(old, 0.4), abc_years, year), side)
    fish = stock(old, 0.4)
    assert spawners(fish, abc_years, year + 10) < 0.95
    assert status(fish, quantity, **keys) == answer


@each_status
@each_side
@pytest.mark.parametrize("old", [0.24, 0.33])
def test_between_them_it_turns_on_b35_ten_years_later_in_its_own_scenario(
    quantity, abc_years, year, keys, side, answer, old
):
    young = solve(lambda young: spawners(stock(old, young), abc_years, year + 10), side, 0.5, 2)
    fish = stock(old, young)
    assert 0.55 < spawners(fish, abc_years, year) < 0.95
    # Neither a shorter table nor a lighter expected catch has any say.
    assert status(fish, quantity, years=2, expected_catch={Y + 1: 500}, **keys) == answer


@pytest.mark.parametrize(
    ("fish", "answers"),
    [
        (stock(1, 1), [0, 0]),
        (stock(0.1, 0.1), [1, 1]),
        (Fish().times(0.25), [1, 0]),
        (stock(0.36, 0.4), [0, 1]),
    ],
    ids=["unfished", "collapsed", "quick to rebuild", "with few young fish"],
)
def test_the_two_statuses_are_judged_apart(fish, answers):
    assert found(fish.run(), "overfished approaching_overfished", year=Y) == answers


def slow_verdict(fish, year):
    now, later = (spawners(fish, 2, each) for each in (year, year + 10))
    return now < 0.5 or (now < 1 and later < 1)


def test_a_run_warns_just_where_the_two_conventions_disagree():
    disagreements = 0
    for old in np.linspace(0.1, 0.5, 21):
        fish = stock(old, 0.4 if old > 0.3 else 2)
        answers = {ahead: slow_verdict(fish, Y + ahead) for ahead in (2, 3)}
        disagreements += answers[2] != answers[3]
        for ahead, answer in answers.items():
            results = fish.run(approaching_in=ahead)
            assert results.estimates.value("approaching_overfished", year=Y) == answer
            said = [each.finding for each in results.notices if each.code == "status-convention"]
            assert len(said) == (answers[2] != answers[3])
            for words in said:
                assert words.startswith(f"The stock is {'approaching' if answer else 'not'}")
                assert (
                    f"as judged from spawning biomass in {Y + ahead} and {Y + ahead + 10}." in words
                )
    assert 0 < disagreements < 21


@pytest.mark.parametrize("ahead", [2, 3])
def test_the_chapter_and_its_tables_name_the_years_that_were_chosen(ahead):
    fish, year = stock(0.3, 1), Y + ahead
    results = fish.run(approaching_in=ahead)
    for words in (
        shown(results, "status").notes,
        shown(results, "executive_summary").notes,
    ):
        assert f"scenario 7, from its spawning biomass in {year} and {year + 10}." in words
    now, later = (spawners(fish, 2, each) * 0.35 * RULES.b100 for each in (year, year + 10))
    said = passage(results, "status")
    assert f"is {now:,.0f} t in {year}," in said
    assert f"in {year + 10}, which is {later:,.0f} t under scenario 7." in said


@pytest.mark.parametrize("ahead", [1, 12, 2022, True])
def test_there_is_no_third_convention(ahead):
    assert "harvest.approaching_in" in refusal(Fish().run, approaching_in=ahead)


@pytest.mark.parametrize(("multiple", "is_warned"), [(1.25, True), (BELOW, False)])
def test_a_tier_1_stock_that_is_overfished_above_its_own_b_msy_is_warned_of(multiple, is_warned):
    fish = stock(0.1, 0.1)
    b_msy = float(fish.spawners(*fish.path()[Y]) / multiple)
    rule = {"rule": "tier1", "b_msy": b_msy, "log_f_msy": {"estimate": -2, "se": 0.2}}
    rule["spawning_biomass"] = dict.fromkeys((Y + 1, Y + 2), b_msy)
    rule["fishable_biomass"] = {year: {"estimate": 2 * b_msy, "se": 0} for year in (Y + 1, Y + 2)}
    estimator = {name: f"{name}.csv" for name in ("population", "fishery", "recruitment")}
    estimator |= {"year": Y, "recent_f": fish.recent_f, "spawning_month": fish.spawning_month}
    results = run(
        fish.tables(),
        assessment_year=Y,
        catch="catch.csv",
        estimator={"method": "numbers_at_age"} | estimator,
        harvest=rule | {"tier3": {"simulations": 2}},
    )
    assert results.estimates.value("overfished", year=Y) == 1
    warned = [each for each in results.warnings if each.startswith("The stock is overfished when")]
    assert len(warned) == is_warned
    assert all(f"in {Y} is 1.25 times the B_MSY of Tier 1." in each for each in warned)
