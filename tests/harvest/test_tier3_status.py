"""Overfished and approaching, on stocks placed a millionth to each side of every threshold."""

import numpy as np
import pytest

from made_up import Fish, Y, found, solve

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
    ("quantity", "abc_years", "year"),
    [("overfished", 0, Y), ("approaching_overfished", 2, Y + 3)],
    ids=["overfished", "approaching"],
)
each_side = pytest.mark.parametrize(("side", "answer"), [(BELOW, 1), (ABOVE, 0)])


@each_status
@each_side
def test_below_half_of_b35_settles_it_though_the_stock_would_rebuild(
    quantity, abc_years, year, side, answer
):
    old = solve(lambda old: spawners(stock(old, 2), abc_years, year), side / 2)
    fish = stock(old, 2)
    assert spawners(fish, abc_years, year + 10) > 1.05
    assert status(fish, quantity) == answer


@each_status
@each_side
def test_above_b35_settles_it_though_the_stock_would_decline(
    quantity, abc_years, year, side, answer
):
    old = solve(lambda old: spawners(stock(old, 0.4), abc_years, year), side)
    fish = stock(old, 0.4)
    assert spawners(fish, abc_years, year + 10) < 0.95
    assert status(fish, quantity) == answer


@each_status
@each_side
@pytest.mark.parametrize("old", [0.24, 0.33])
def test_between_them_it_turns_on_b35_ten_years_later_in_its_own_scenario(
    quantity, abc_years, year, side, answer, old
):
    young = solve(lambda young: spawners(stock(old, young), abc_years, year + 10), side, 0.5, 2)
    fish = stock(old, young)
    assert 0.55 < spawners(fish, abc_years, year) < 0.95
    # Neither a shorter table nor a lighter expected catch has any say.
    assert status(fish, quantity, years=2, expected_catch={Y + 1: 500}) == answer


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
