"""Projecting a population under a policy, with random recruitment."""

from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats
from assess.harvest.advice import ScenarioYear, StockState, Uncertain
from assess.harvest.tier3.scenarios import Policy
from assess.population.annual_cycle import AnnualCycle

DRAWS_PER_STRATUM = 20


class FishedYear(NamedTuple):
    numbers: Floats  # [simulation, sex, age], at its start
    f: Floats  # [simulation]


def draw_recruits(history: Floats, years: int, count: int, rng: np.random.Generator) -> Floats:
    """[year, simulation]: inverse Gaussian, with the history's arithmetic and harmonic means.

    Each year's draws are stratified, which keeps their distribution and steadies their mean.
    """
    arithmetic, harmonic = history.mean(), 1 / np.mean(1 / history)
    recruits = np.full((years, count), arithmetic)
    if arithmetic / harmonic - 1 > 1e-12:
        shape = arithmetic / (arithmetic / harmonic - 1)
        for year in range(years):
            ordered = np.sort(rng.wald(arithmetic, shape, count * DRAWS_PER_STRATUM))
            picks = rng.permutation(count) * DRAWS_PER_STRATUM
            recruits[year] = ordered[picks + rng.integers(DRAWS_PER_STRATUM, size=count)]
    return recruits


def project(
    cycle: AnnualCycle, numbers: Floats, policy: Policy, recruits: dict[int, Floats]
) -> dict[int, FishedYear]:
    """`recruits` has each year to project, with the fish that arrive at its end."""
    years = {}
    for year, arriving in recruits.items():
        years[year] = FishedYear(numbers, policy(year, numbers))
        numbers = cycle.advance(numbers, years[year].f, arriving)
    return years


def mean_state(cycle: AnnualCycle, year: FishedYear) -> StockState:
    return StockState(
        biomass=float(cycle.biomass(year.numbers).mean()),
        spawning_biomass=float(cycle.spawning_biomass(year.numbers, year.f).mean()),
        fishing_mortality=float(year.f.mean()),
    )


def summary_of(cycle: AnnualCycle, year: FishedYear) -> ScenarioYear:
    """The mean, the SD and the middle 95% of the simulations."""
    numbers, f = year
    draws = np.array(
        [cycle.catch(numbers, f), cycle.spawning_biomass(numbers, f), f, cycle.biomass(numbers)]
    )
    bounds = np.quantile(draws, [0.025, 0.975], axis=1).T.tolist()
    catch, spawning_biomass, fishing_mortality, biomass = (
        Uncertain(float(values.mean()), float(values.std()), (lower, upper))
        for values, (lower, upper) in zip(draws, bounds, strict=True)
    )
    return ScenarioYear(catch, spawning_biomass, fishing_mortality, biomass)
