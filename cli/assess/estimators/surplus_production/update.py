"""Carrying an accepted fit through new catch, by the filter's own half-year steps.

X ← T X + (1 − T)(ln k − f/a), with T = exp(−a/2), and catch = f exp(X) at midyear
"""

import math
from dataclasses import replace

from assess.core.frozen import frozen
from assess.core.names import WHOLE, described
from assess.estimators.surplus_production.settings import SurplusProduction
from assess.results.estimates import Estimates
from assess.results.fit import Fit
from assess.stock.data import StockData

STEP = 1e-6  # in log biomass, for the derivative of a year's end by its start


@frozen
class Gompertz:
    a: float
    log_k: float

    def half_year(self, log_biomass: float, f: float) -> float:
        persistence = math.exp(-self.a / 2)
        return persistence * log_biomass + (1 - persistence) * (self.log_k - f / self.a)

    def year(self, log_biomass: float, catch: float) -> float | None:
        """Log biomass a year on, or None if no F can take the catch."""
        low, high = 0.0, self.a / -math.expm1(-self.a / 2)  # the F of the largest catch
        if high * math.exp(self.half_year(log_biomass, high)) < catch:
            return None
        while high - low > 1e-13:
            f = (low + high) / 2
            if f * math.exp(self.half_year(log_biomass, f)) < catch:
                low = f
            else:
                high = f
        return self.half_year(self.half_year(log_biomass, low), low)


def carried_forward(fit: Fit, process_sd: float | None, stock: StockData) -> Fit:
    """The fit, with its biomass from the end of its last year to the first advice year."""
    process_sd = process_sd or SurplusProduction.model_fields["process_sd"].default
    estimates = Estimates(
        row for row in fit.estimates if row.quantity != "biomass" or (row.year or 0) <= fit.year
    )
    paths = {species: _path(fit, species, process_sd, stock) for species in fit.species}
    for species, path in paths.items():
        for year, (biomass, se) in path.items():
            estimates.add("biomass", biomass, se, species=species, year=year)
    if WHOLE not in paths:
        for year in range(fit.year + 1, stock.year + 2):
            amounts, errors = zip(*(path[year] for path in paths.values()), strict=True)
            estimates.add("biomass", sum(amounts), math.hypot(*errors), year=year)
    return replace(fit, estimates=estimates)


def _path(
    fit: Fit, species: str, process_sd: float, stock: StockData
) -> dict[int, tuple[float, float]]:
    """Biomass and its SE at the start of each year after the fit's last."""
    value = fit.estimates.value
    growth = Gompertz(
        value("growth_rate", species=species), math.log(value("carrying_capacity", species=species))
    )
    years = range(fit.year, stock.year + 1)
    catches = dict(zip(years, stock.catch_of(species, years, "the update"), strict=True))

    def a_year_on(log_biomass: float, year: int, catch: float) -> float:
        end = growth.year(log_biomass, catch)
        if end is None:
            raise stock.error(
                "catch",
                f"the {year} catch of {described(species)}, {catch:,g}, is more than the accepted "
                f"fit can yield from a biomass of {math.exp(log_biomass):,.6g}. Check it, or "
                "refit.",
            )
        return end

    # The fit's last catch was usually partial, so its final biomass is adjusted for the new catch.
    smoothed = fit.estimates.series("smoothed_biomass", species=species)
    start, end = smoothed[fit.year], smoothed[fit.year + 1]
    production = value("surplus_production", species=species, year=fit.year)
    fitted_catch = production - (end.estimate - start.estimate)  # by production's definition
    with_new, with_fitted = (
        a_year_on(math.log(start.estimate), fit.year, catch)
        for catch in (catches.pop(fit.year), fitted_catch)
    )
    log_biomass = math.log(end.estimate) + with_new - with_fitted
    variance = ((end.se or 0) / end.estimate) ** 2
    path = {fit.year + 1: (log_biomass, variance)}
    for year, catch in catches.items():
        following = a_year_on(log_biomass, year, catch)
        slope = (a_year_on(log_biomass + STEP, year, catch) - following) / STEP
        log_biomass, variance = following, slope**2 * variance + 2 * process_sd**2
        path[year + 1] = (log_biomass, variance)
    return {year: (math.exp(x), math.exp(x) * math.sqrt(v)) for year, (x, v) in path.items()}
