"""One year in the life of a population, for many simulations at once.

Numbers are [simulation, sex, age], and F is [simulation].
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from assess.core.arrays import Floats
from assess.population.population import Population

LARGEST_F = 10.0
TOLERANCE = 1e-12  # of a solved F
MOST_STEPS = 100


def _once(f: Floats) -> Floats:
    """Simulations often share one F, and then one row of exponentials serves them all."""
    return f[:1] if (f == f[0]).all() else f


@dataclass(frozen=True)
class AnnualCycle:
    population: Population

    @cached_property
    def selectivity(self) -> Floats:
        """[sex, age]: F at age is F times the gears' selectivities, weighted by their shares."""
        return np.tensordot(self.population.gear_shares, self.population.selectivity, 1)

    @cached_property
    def _yield_weight(self) -> Floats:
        p = self.population
        return np.tensordot(p.gear_shares, p.selectivity * p.fishery_weight, 1)

    @cached_property
    def _spawning_time(self) -> float:
        return (self.population.spawning_month - 1) / 12

    @cached_property
    def _spawn_per_fish(self) -> Floats:
        """[age], after natural mortality until spawning. With one sex, only some are female."""
        p = self.population
        survival = np.exp(-p.natural_mortality[0] * self._spawning_time)
        female_share = p.female_share if len(p.numbers) == 1 else 1.0
        return np.asarray(p.maturity * p.spawning_weight * survival * female_share)

    @cached_property
    def _recruit_shares(self) -> Floats:
        """[sex]"""
        females = self.population.female_share
        return np.array([1.0] if len(self.population.numbers) == 1 else [females, 1 - females])

    def _mortality(self, f: Floats) -> Floats:
        """Z = M + F × selectivity"""
        return self.population.natural_mortality + _once(f)[:, None, None] * self.selectivity

    def biomass(self, numbers: Floats) -> Floats:
        return np.asarray(np.einsum("isa,sa->i", numbers, self.population.population_weight))

    def _spawners_at_age(self, numbers: Floats, f: Floats) -> Floats:
        escaped = np.exp(-self._spawning_time * _once(f)[:, None] * self.selectivity[0])
        return np.asarray(numbers[:, 0] * (self._spawn_per_fish * escaped))

    def spawning_biomass(self, numbers: Floats, f: Floats) -> Floats:
        return np.asarray(self._spawners_at_age(numbers, f).sum(axis=1))

    def spawning_biomass_and_slope(self, numbers: Floats, f: Floats) -> tuple[Floats, Floats]:
        """With its derivative by F."""
        at_age = self._spawners_at_age(numbers, f)
        return at_age.sum(axis=1), -(at_age @ self.selectivity[0]) * self._spawning_time

    def catch(self, numbers: Floats, f: Floats) -> Floats:
        """Σ N w (F/Z)(1 − e⁻ᶻ)"""
        total = self._mortality(f)
        return np.asarray(
            f * (numbers * (self._yield_weight * -np.expm1(-total) / total)).sum(axis=(1, 2))
        )

    def advance(self, numbers: Floats, f: Floats, recruits: Floats) -> Floats:
        survivors = numbers * np.exp(-self._mortality(f))
        following = np.roll(survivors, 1, axis=2)
        following[:, :, -1] += survivors[:, :, -1]
        following[:, :, 0] = recruits[:, None] * self._recruit_shares
        return following

    def f_for_catch(self, numbers: Floats, catch: float) -> Floats:
        """The F that takes a catch, up to LARGEST_F.

        Catch is concave in F, so Newton's method from zero climbs to the root without passing it.
        """
        f = np.zeros(len(numbers))
        for _ in range(MOST_STEPS):
            total = self._mortality(f)
            caught = -np.expm1(-total) / total
            change = f[:, None, None] * self.selectivity * (np.exp(-total) - caught) / total
            slope = (numbers * self._yield_weight * (caught + change)).sum(axis=(1, 2))
            step = (catch - self.catch(numbers, f)) / np.maximum(slope, 1e-200)
            previous, f = f, np.clip(f + step, 0, LARGEST_F)
            if np.abs(f - previous).max() < TOLERANCE:
                break
        return f

    def numbers_per_recruit(self, f: float) -> Floats:
        """[1, sex, age]: at equilibrium, per recruit of either sex, with the plus group."""
        survival = np.exp(-self._mortality(np.array([f])))
        numbers = np.ones(survival.shape) * self._recruit_shares[:, None]
        numbers[:, :, 1:] *= survival[:, :, :-1].cumprod(axis=2)
        numbers[:, :, -1] /= 1 - survival[:, :, -1]
        return numbers

    def spawners_per_recruit(self, f: float) -> float:
        return float(self.spawning_biomass(self.numbers_per_recruit(f), np.array([f]))[0])

    def f_for_spr(self, share: float) -> float | None:
        """The F that leaves a share of the unfished spawners per recruit; None if none does."""
        target = share * self.spawners_per_recruit(0)
        if self.spawners_per_recruit(LARGEST_F) >= target:
            return None
        # Spawners per recruit fall and are convex in F, so secants from zero stay below the root.
        f, step = 0.0, 1e-6
        excess = self.spawners_per_recruit(0) - target
        while abs(step) > TOLERANCE:
            f += step
            previous, excess = excess, self.spawners_per_recruit(f) - target
            step = step * excess / (previous - excess) if previous != excess else 0
        return f
