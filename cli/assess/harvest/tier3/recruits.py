"""The recruits of a projection: random about their mean, or about the stock-recruit curve."""

from dataclasses import field

import numpy as np

from assess.core.arrays import Floats
from assess.core.frozen import frozen
from assess.population.annual_cycle import AnnualCycle

DRAWS_PER_STRATUM = 20


def draw_recruits(history: Floats, years: int, count: int, rng: np.random.Generator) -> Floats:
    """[year, simulation]: inverse Gaussian, with the history's arithmetic and harmonic means."""
    arithmetic, harmonic = history.mean(), 1 / np.mean(1 / history)
    if arithmetic / harmonic - 1 <= 1e-12:
        return np.full((years, count), arithmetic)
    shape, many = arithmetic / (arithmetic / harmonic - 1), count * DRAWS_PER_STRATUM
    return np.array([_stratified(rng.wald(arithmetic, shape, many), rng) for _ in range(years)])


def draw_factors(sigma: float, years: int, count: int, rng: np.random.Generator) -> Floats:
    """[year, simulation]: lognormal, with a mean of one."""
    many = count * DRAWS_PER_STRATUM
    draws = (rng.lognormal(-(sigma**2) / 2, sigma, many) for _ in range(years))
    return np.array([_stratified(each, rng) for each in draws])


def _stratified(draws: Floats, rng: np.random.Generator) -> Floats:
    """One from each stratum, which keeps their distribution and steadies their mean."""
    count = len(draws) // DRAWS_PER_STRATUM
    picks = rng.permutation(count) * DRAWS_PER_STRATUM
    return np.asarray(np.sort(draws)[picks + rng.integers(DRAWS_PER_STRATUM, size=count)])


@frozen
class Recruits:
    """Carries numbers [simulation, sex, age] into the next year, with its recruits."""

    cycle: AnnualCycle
    draws: dict[int, Floats]  # [simulation], by the year at whose end they arrive

    def advance(self, year: int, numbers: Floats, f: Floats) -> Floats:
        return self.cycle.advance(numbers, f, self.draws[year])


@frozen
class RecruitsOfCurve(Recruits):
    """Its draws multiply the curve's recruits."""

    # By year. A scenario goes through its years in order, and so reads none of another's.
    _spawners: dict[int, Floats] = field(default_factory=dict)

    def advance(self, year: int, numbers: Floats, f: Floats) -> Floats:
        cycle, population = self.cycle, self.cycle.population
        assert population.curve is not None and population.earlier_spawners is not None
        self._spawners[year] = cycle.spawning_biomass(numbers, f)
        spawned = year + 1 - int(population.ages[0])
        if spawned > year:  # recruits of age 0, whose own year's F is not yet set
            spawners = cycle.spawning_biomass(cycle.advance(numbers, f, np.zeros(len(f))), f)
        elif spawned >= population.year:
            spawners = self._spawners[spawned]
        else:
            earlier = population.earlier_spawners
            spawners = earlier[max(len(earlier) + spawned - population.year, 0)]
        return cycle.advance(numbers, f, population.curve.recruits(spawners) * self.draws[year])
