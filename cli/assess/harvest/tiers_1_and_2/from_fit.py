"""The figures of Tiers 1 and 2 that a fit with a stock-recruit curve gives."""

import math
from dataclasses import replace

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import ConvergenceError
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.harvest.basis import Basis
from assess.harvest.tiers_1_and_2.settings import EstimatedBiomass, LogRate
from assess.population.annual_cycle import AnnualCycle
from assess.population.population import Population, standard_error
from assess.results.quantities import MSY_RATE


def _population(basis: Basis, key: str) -> Population:
    population = basis.fit.population
    if population is None or population.uncertainty is None:
        raise basis.error(
            key,
            "add this key. The model has no stock-recruit curve, so it cannot estimate this value.",
        )
    return population


def _of_msy(basis: Basis, quantity: str, key: str) -> float:
    _population(basis, key)
    if (value := basis.fit.estimates.find(quantity)) is None:
        raise ConvergenceError(
            "The fit's equilibrium yield has no peak, so there is no MSY and no advice.",
            "Give the steepness a prior or `bounds`, check the selectivity against the maturity, "
            "or use `rule: tier3`.",
        )
    return value


def log_f_msy(basis: Basis) -> LogRate:
    rate, errors = _of_msy(basis, MSY_RATE, "log_f_msy"), _population(basis, "").uncertainty
    return LogRate.default(estimate=math.log(rate), se=(errors and errors.log_msy_rate_se) or 0.0)


def b_msy(basis: Basis) -> float:
    return _of_msy(basis, "b_msy", "b_msy")


@frozen
class _Course:
    cycle: AnnualCycle
    numbers: Floats  # [simulation, sex, age]

    def f_for(self, catch: float, is_expected: bool) -> Floats:
        other = self.cycle.population.for_expected_catch if is_expected else None
        return (AnnualCycle(other) if other else self.cycle).f_for_catch(self.numbers, catch)

    def after(self, catch: float, is_expected: bool) -> "_Course":
        recruits = np.array([self.cycle.population.recruitments.mean()])
        f = self.f_for(catch, is_expected)
        return replace(self, numbers=self.cycle.advance(self.numbers, f, recruits))


@frozen
class Outlook:
    """The stock at the start of a year, at mean recruitment after the fit's last.

    The catches stay fixed as the fit moves, so a standard error allows for the F that takes them.
    """

    fitted: _Course
    moved: _Course  # with a simulation for each direction of the fit's uncertainty

    @classmethod
    def of_first_advice_year(cls, basis: Basis, key: str) -> "Outlook":
        population = _population(basis, key)
        moved = population.moved()
        outlook = cls(
            _Course(AnnualCycle(population), population.numbers[None]),
            _Course(AnnualCycle(moved), moved.numbers),
        )
        years = range(population.year, basis.stock.year + 1)
        for catch in basis.stock.catch_of(WHOLE, years, "Tier 3"):
            outlook = outlook.after(catch, is_expected=False)
        return outlook

    def after(self, catch: float, is_expected: bool = True) -> "Outlook":
        return Outlook(self.fitted.after(catch, is_expected), self.moved.after(catch, is_expected))

    def biomass(self) -> float:
        return float(self.fitted.cycle.biomass(self.fitted.numbers)[0])

    def fishable_biomass(self) -> EstimatedBiomass:
        (own,), moved = (
            each.cycle.fishable_biomass(each.numbers) for each in (self.fitted, self.moved)
        )
        return EstimatedBiomass.default(estimate=float(own), se=standard_error(own, moved))

    def spawning_biomass(self, catch: float) -> float:
        f = self.fitted.f_for(catch, is_expected=True)
        return float(self.fitted.cycle.spawning_biomass(self.fitted.numbers, f)[0])
