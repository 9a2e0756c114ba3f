"""Projecting a population under a policy, with random recruitment."""

from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats, quantiles
from assess.harvest.advice import ScenarioYear, StockState, Uncertain
from assess.harvest.tier3.recruits import Recruits
from assess.harvest.tier3.scenarios import Policy
from assess.population.annual_cycle import AnnualCycle


class FishedYear(NamedTuple):
    numbers: Floats  # [simulation, sex, age], at its start
    f: Floats  # [simulation]


def project(
    recruits: Recruits, numbers: Floats, policy: Policy, years: list[int]
) -> dict[int, FishedYear]:
    fished = {}
    for year in years:
        fished[year] = FishedYear(numbers, policy(year, numbers))
        numbers = recruits.advance(year, numbers, fished[year].f)
    return fished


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
    bounds = quantiles(draws, 0.025, 0.975).T.tolist()
    means, sds = draws.mean(axis=1).tolist(), draws.std(axis=1).tolist()
    catch, spawning_biomass, fishing_mortality, biomass = (
        Uncertain(mean, sd, (lower, upper))
        for mean, sd, (lower, upper) in zip(means, sds, bounds, strict=True)
    )
    return ScenarioYear(catch, spawning_biomass, fishing_mortality, biomass)
