"""One year in the life of a population, for many simulations at once.

Numbers are [simulation, sex, age], and F is [simulation].
"""

from functools import cached_property

import numpy as np

from assess.core.arrays import Floats
from assess.core.frozen import frozen
from assess.population.equations import in_month, mean_numbers, survivors_per_recruit
from assess.population.population import Population

LARGEST_F = 10.0
TOLERANCE = 1e-12  # of a solved F
MOST_STEPS = 100


def _once(f: Floats) -> Floats:
    """Simulations often share one F, and then one row of exponentials serves them all."""
    return f[:1] if (f == f[0]).all() else f


@frozen
class AnnualCycle:
    population: Population

    def _over_gears(self, by_gear: Floats) -> Floats:
        """Weighted by their shares of F."""
        return np.asarray(np.einsum("...g,...gsa->...sa", self.population.gear_shares, by_gear))

    @cached_property
    def selectivity(self) -> Floats:
        """[sex, age]: F at age is F times this."""
        return self._over_gears(self.population.selectivity)

    @cached_property
    def _yield_weight(self) -> Floats:
        return self._over_gears(self.population.selectivity * self.population.fishery_weight)

    @property
    def _has_one_sex(self) -> bool:
        return len(self.population.population_weight) == 1

    @cached_property
    def _spawn_per_fish(self) -> Floats:
        """[age]. With one sex, only some are female."""
        p = self.population
        return p.maturity * p.spawning_weight * (p.female_share if self._has_one_sex else 1.0)

    @cached_property
    def _recruit_shares(self) -> Floats:
        """[sex]"""
        females = self.population.female_share
        return np.array([1.0] if self._has_one_sex else [females, 1 - females])

    def _mortality(self, f: Floats) -> Floats:
        """Z = M + F × selectivity"""
        return self.population.natural_mortality + _once(f)[:, None, None] * self.selectivity

    def biomass(self, numbers: Floats) -> Floats:
        return np.asarray(np.einsum("isa,sa->i", numbers, self.population.population_weight))

    def fishable_biomass(self, numbers: Floats) -> Floats:
        """That of the fishable ages, or else Σ N s w with the fishery's weights."""
        p = self.population
        if p.fishable_from_age is None:
            return np.asarray((numbers * self._yield_weight).sum(axis=(1, 2)))
        return self.biomass(numbers * (p.ages >= p.fishable_from_age))

    def _spawners_at_age(self, numbers: Floats, f: Floats) -> Floats:
        p = self.population
        total = p.natural_mortality[..., 0, :] + _once(f)[:, None] * self.selectivity[..., 0, :]
        return np.asarray(numbers[:, 0] * in_month(self._spawn_per_fish, total, p.spawning_month))

    def spawning_biomass(self, numbers: Floats, f: Floats) -> Floats:
        return np.asarray(self._spawners_at_age(numbers, f).sum(axis=1))

    def spawning_biomass_and_slope(self, numbers: Floats, f: Floats) -> tuple[Floats, Floats]:
        """With its derivative by F."""
        at_age, time = self._spawners_at_age(numbers, f), (self.population.spawning_month - 1) / 12
        return at_age.sum(axis=1), -(at_age @ self.selectivity[0]) * time

    def catch(self, numbers: Floats, f: Floats) -> Floats:
        """F Σ s w N̄"""
        total = self._mortality(f)
        per_fish = mean_numbers(self._yield_weight, total, np.exp(-total))
        return np.asarray(f * np.einsum("isa,isa->i", numbers, per_fish))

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
            survival = np.exp(-total)
            caught = mean_numbers(1, total, survival)
            change = f[:, None, None] * self.selectivity * (survival - caught) / total
            slope = (numbers * self._yield_weight * (caught + change)).sum(axis=(1, 2))
            step = (catch - self.catch(numbers, f)) / np.maximum(slope, 1e-200)
            previous, f = f, np.clip(f + step, 0, LARGEST_F)
            if np.abs(f - previous).max() < TOLERANCE:
                break
        return f

    def numbers_per_recruit(self, f: Floats, plus_group: bool = True) -> Floats:
        """At equilibrium, per recruit of either sex."""
        survivors = survivors_per_recruit(self._mortality(f), plus_group)
        return np.asarray(survivors * self._recruit_shares[:, None])

    def spawners_per_recruit(self, f: float) -> float:
        one = np.array([f])
        return float(self.spawning_biomass(self.numbers_per_recruit(one), one)[0])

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
