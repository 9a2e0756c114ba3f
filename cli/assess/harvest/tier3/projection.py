"""Projecting a population under the standard scenarios, with random recruitment."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from assess.core.arrays import Floats
from assess.harvest.tier3.annual_cycle import AnnualCycle
from assess.harvest.tier3.settings import Tier3

DRAWS_PER_STRATUM = 20
Policy = Callable[[int, Floats], Floats]  # from the year and the numbers to F


@dataclass(frozen=True)
class ControlRules:
    """The reference points, and the Fs that they set for given numbers."""

    stock: AnnualCycle
    f40: float
    f35: float
    b100: float
    b40: float
    b35: float
    sea_lion_prey: bool

    def f_ofl(self, numbers: Floats) -> Floats:
        return self.stock.f_for_control_rule(numbers, self.f35, self.b40)

    def max_f_abc(self, numbers: Floats, kink: float | None = None) -> Floats:
        f = self.stock.f_for_control_rule(numbers, self.f40, kink or self.b40)
        if self.sea_lion_prey:
            f[self.stock.spawning_biomass(numbers, f) < 0.2 * self.b100] = 0
        return f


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
    stock: AnnualCycle, numbers: Floats, first_year: int, policy: Policy, recruits: Floats
) -> Iterator[tuple[int, Floats, Floats]]:
    """Each year with its numbers and F. `recruits` arrive at the start of each later year."""
    for year, arriving in enumerate(recruits, first_year):
        f = policy(year, numbers)
        yield year, numbers, f
        numbers = stock.advance(numbers, f, arriving)


def scenarios(
    settings: Tier3, rules: ControlRules, year: int, author_fraction: float
) -> dict[str, tuple[str, Policy]]:
    """Each scenario's definition and policy, for the years after the assessment year."""
    stock, recent_f = rules.stock, rules.stock.population.recent_f or 0.0
    expected = settings.expected_catch if settings.numbering == "spm" else {}
    kink = rules.b40 * rules.f35 / rules.f40 if settings.constant_buffer else None

    def author(when: int, numbers: Floats) -> Floats:
        if when in expected:
            return stock.f_for_catch(numbers, expected[when])
        return author_fraction * rules.max_f_abc(numbers, kink)

    def constant(f: float, _: int, numbers: Floats) -> Floats:
        return np.full(len(numbers), f)

    def abc_then_ofl(years: int, when: int, numbers: Floats) -> Floats:
        return rules.max_f_abc(numbers) if when <= year + years else rules.f_ofl(numbers)

    recent: tuple[str, Policy] = ("Recent mean F", partial(constant, recent_f))
    third: tuple[str, Policy]
    fourth: tuple[str, Policy]
    if settings.numbering == "spm":
        spr_f = stock.f_for_spr(settings.scenario_4_spr) or 0.0
        third, fourth = (
            recent,
            (f"F at {settings.scenario_4_spr:.0%} SPR", partial(constant, spr_f)),
        )
    else:
        third = ("Half the maximum ABC's F", lambda _, numbers: rules.max_f_abc(numbers) / 2)
        fourth = recent
    return {
        "1": ("Maximum ABC", lambda _, numbers: rules.max_f_abc(numbers)),
        "2": ("Expected catch, then author's F" if expected else "Author's F", author),
        "3": third,
        "4": fourth,
        "5": ("No fishing", partial(constant, 0.0)),
        "6": ("OFL", partial(abc_then_ofl, 0)),
        "7": ("Maximum ABC for two years, then OFL", partial(abc_then_ofl, 2)),
    }
