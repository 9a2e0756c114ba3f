"""A made-up stock, worked out one age at a time, for reports in Stock Synthesis's layout.

It shares no code with assess. Numbers are thousands and weights are kg, so biomass is tonnes.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

FIRST, LAST = 2011, 2020
BENCHMARK, VIRGIN = FIRST - 3, FIRST - 2
AGES = range(6)
FLEETS = ("Trawl", "Pot", "Survey")
FISHERIES = (0, 1)
LENGTHS = (10, 25, 40, 50, 56, 60)
MATURE_BY_LENGTH = (0, 0.1, 0.4, 0.8, 1, 1)
MATURE_BY_AGE = (0, 0, 1, 1, 1, 1)
RECRUITS = (900, 1400, 700, 1000, 1600, 800, 1100, 600, 1200, 1000)
R0 = 1000
SELECTIVITY = ((0, 0.2, 0.6, 0.9, 0.9, 0.9), (0, 0, 0.1, 0.5, 1, 0.7), (0.1, 0.5, 1, 1, 1, 1))


def bisect(falling, low=0.0, high=10.0):
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return low


@dataclass(frozen=True)
class Model:
    sexes: int = 2
    month: float = 1
    female_share: float = 0.5
    counts_females: bool = False  # with one sex, as under Nsexes = -1
    eggs: bool = False
    survives: float = 0  # of the trawl's discards, which are its fish of ages 1 and 2
    settles_at: int = 0
    changes: bool = False  # the last year, the benchmarks and the forecast each have their own
    is_flat: bool = False  # every fish is mature, caught and of one weight
    last_f: tuple = (0.12, 0.04)
    forecast_years: int = 4
    grams: bool = False  # and so millions
    cv_rise: float = 0  # in each year, of the recruits' CV
    # What other runs of one model differ in.
    peel: int = 0  # years of data that are left out
    female_m: float = 0.3
    nll: float = 61.5

    @cached_property
    def truth(self):
        """The run whose catch and survey all the others are given."""
        return replace(self, peel=0, female_m=0.3)

    @property
    def years(self):
        return range(FIRST, LAST + self.forecast_years + 1)

    def m(self, year, sex):
        factor = 1.5 if year == LAST else 1.1 if year == BENCHMARK else 1
        return (self.female_m, 0.35)[sex] * (factor if self.changes else 1)

    def weight(self, sex, age):
        kg = 2 if self.is_flat else 1e-5 * LENGTHS[age] ** 3 * (1, 0.9)[sex]
        return kg * (1000 if self.grams else 1)

    def caught_weight(self, fleet, sex, age):
        return self.weight(sex, age) * (1 if self.is_flat else 1.1 + 0.1 * fleet)

    def fecundity(self, age):
        if self.is_flat:
            return self.weight(0, age)
        output = 3e-9 * LENGTHS[age] ** 4 if self.eggs else self.weight(0, age)
        return output * MATURE_BY_LENGTH[age] * MATURE_BY_AGE[age]

    def selectivity(self, year, fleet, sex, age):
        if self.is_flat:
            return 1.0
        shift = 0.8 if self.changes and year > LAST and age < 4 else 1
        return SELECTIVITY[fleet][age] * shift * (0.9 if sex and fleet == 0 else 1)

    def deadly(self, year, fleet, sex, age):
        spared = self.survives if fleet == 0 and age < 3 else 0
        return self.selectivity(year, fleet, sex, age) * (1 - spared)

    def dead_weight(self, fleet, sex, age):
        """The discards that survive are the smaller fish of their age."""
        is_sorted = self.survives and fleet == 0 and age < 3
        return self.caught_weight(fleet, sex, age) * (1.2 if is_sorted else 1)

    def f(self, year):
        if year == BENCHMARK:
            return (0.1, 0.3) if self.changes else (0.3, 0.1)
        if year == LAST:
            return self.last_f
        return (0.15, 0.1) if year > LAST else (0.05 + 0.01 * (year - FIRST), 0.03)

    def z(self, year, f, sex, age):
        return self.m(year, sex) + sum(f[g] * self.deadly(year, g, sex, age) for g in FISHERIES)

    def split(self, recruits):
        shares = [self.female_share, 1 - self.female_share] if self.sexes == 2 else [1]
        return [recruits * share for share in shares]

    def advance(self, numbers, year, f, recruits):
        following = []
        for sex, young in enumerate(self.split(recruits)):
            row = [0.0] * len(AGES)
            for age in AGES:
                survivors = numbers[sex][age] * math.exp(-self.z(year, f, sex, age))
                row[min(age + 1, AGES[-1])] += survivors
            row[self.settles_at] += young
            following.append(row)
        return following

    def equilibrium(self, year, f, recruits):
        numbers = [[0.0] * len(AGES)] * self.sexes
        for _ in AGES[self.settles_at :]:
            numbers = self.advance(numbers, year, f, recruits)
        for sex, row in enumerate(numbers):  # the oldest age has only its newcomers so far
            row[-1] /= 1 - math.exp(-self.z(year, f, sex, AGES[-1]))
        return numbers

    def recruits(self, year):
        """A peel overestimates the year classes from 2014 on, by a tenth for each year."""
        recruits = RECRUITS[year - FIRST] if FIRST <= year <= LAST else R0
        bias = 1 + 0.1 * self.peel if 2014 <= year <= LAST else 1
        return recruits * bias / (1000 if self.grams else 1)

    @cached_property
    def numbers(self):
        """By year, then sex and age."""
        virgin = self.equilibrium(VIRGIN, (0, 0), self.recruits(VIRGIN))
        numbers = {VIRGIN: virgin, FIRST - 1: virgin}
        for year in self.years:
            f = self.f(year - 1) if year > FIRST else (0, 0)
            numbers[year] = self.advance(numbers[year - 1], year - 1, f, self.recruits(year))
        return numbers

    def cells(self):
        return [(sex, age) for sex in range(self.sexes) for age in AGES]

    def biomass(self, numbers, first_age=0):
        return sum(numbers[s][a] * self.weight(s, a) for s, a in self.cells() if a >= first_age)

    def females_output(self, numbers, year, f, month=None):
        time = ((month or self.month) - 1) / 12
        output = sum(
            numbers[0][age] * self.fecundity(age) * math.exp(-time * self.z(year, f, 0, age))
            for age in AGES[1:]  # the year's recruits are yet to be spawned
        )
        return output * (
            1 if self.sexes == 2 else self.female_share if self.counts_females else 0.5
        )

    def as_reported(self, females_output):
        return females_output * (2 if self.sexes == 1 and not self.counts_females else 1)

    def taken(self, numbers, year, f, fleet, per_fish):
        return sum(
            numbers[s][a] * f[fleet] * per_fish(s, a) * (1 - math.exp(-z)) / z
            for s, a in self.cells()
            for z in [self.z(year, f, s, a)]
        )

    def dead_catch(self, numbers, year, f, fleets=FISHERIES):
        return sum(
            self.taken(
                numbers,
                year,
                f,
                g,
                lambda s, a, g=g: self.deadly(year, g, s, a) * self.dead_weight(g, s, a),
            )
            for g in fleets
        )

    def caught(self, numbers, year, f, fleet):
        """With the discards that survive."""
        return self.taken(
            numbers,
            year,
            f,
            fleet,
            lambda s, a: self.selectivity(year, fleet, s, a) * self.dead_weight(fleet, s, a),
        )

    def landed(self, numbers, year, f, fleet):
        """The trawl discards its fish of ages 1 and 2, if any survive."""
        return self.taken(
            numbers,
            year,
            f,
            fleet,
            lambda s, a: (
                self.selectivity(year, fleet, s, a)
                * self.dead_weight(fleet, s, a)
                * (not (self.survives and fleet == 0 and a < 3))
            ),
        )

    def spr(self, year):
        return self.per_recruit(year, self.f(year)) / self.per_recruit(year, (0, 0))

    def per_recruit(self, year, f):
        return self.females_output(self.equilibrium(year, f, 1), year, f)

    def f_for_spr(self, year, share, shares=None):
        """The summed apical F."""
        unfished = self.per_recruit(year, (0, 0))
        shares = shares or self.f(year)
        return bisect(lambda f: self.per_recruit(year, scaled(shares, f)) - share * unfished)

    def limit(self, numbers, year, shares, full_f, b40):
        """The F of the ramp, which fishing before spawning feeds back on, and its catch."""

        def allowed(f):
            spawners = self.females_output(numbers, year, scaled(shares, f))
            return full_f * min(1, max(0, (spawners / b40 - 0.05) / 0.95))

        f = bisect(lambda f: allowed(f) - f)
        return f, self.dead_catch(numbers, year, scaled(shares, f))


def scaled(shares, total):
    return tuple(total * share / sum(shares) for share in shares)
