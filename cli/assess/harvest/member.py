"""One species as a harvest rule sees it: its fit, its settings and its advice so far."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from assess.core.errors import InputError, suggest
from assess.core.fit import Fit
from assess.core.results import Estimate
from assess.core.rounding import round_half_up
from assess.core.settings import for_species
from assess.harvest.protocol import HarvestSettings
from assess.inputs.context import Context

T = TypeVar("T")


@dataclass(frozen=True)
class Member:
    species: str  # empty if the stock is not a complex
    rule: HarvestSettings
    key: str  # of its rule in the config
    fit: Fit  # the advice is added to its estimates
    context: Context

    @property
    def advice_years(self) -> tuple[int, int]:
        return self.context.year + 1, self.context.year + 2

    def error(self, key: str, problem: str) -> InputError:
        return self.context.error(f"{self.key}.{key}".rstrip("."), problem)

    def setting(self, value: T | Mapping[str, T], key: str) -> T:
        return for_species(value, self.species, self.context.place(f"{self.key}.{key}"))

    def in_year(self, value: float | tuple[float, float], year: int) -> float:
        """The value for an advice year, of a setting that has one value or one for each."""
        return value[year - self.advice_years[0]] if isinstance(value, tuple) else value

    def add(self, quantity: str, estimate: float, se: float | None = None, **key: Any) -> None:
        """Add a result, unless the estimator has given it already."""
        place = {name: value for name, value in key.items() if name != "bounds"}
        if self.fit.estimates.get(quantity, species=self.species, **place) is None:
            self.fit.estimates.add(quantity, estimate, se, species=self.species, **key)

    def biomass(self, year: int) -> Estimate:
        """The biomass for an advice year: the estimator's, or else its latest."""
        series = self.fit.estimates.series("biomass", species=self.species)
        if not series:
            hint = suggest(self.species, self.fit.species)
            raise self.error("", f"the estimator gives no biomass for '{self.species}'. {hint}")
        latest = series[max(each for each in series if each <= year)]
        if latest.year is not None and latest.year < self.advice_years[0]:
            self.context.warn(
                f"The advice rests on the biomass of {latest.year}, the fit's latest."
            )
        if latest.year != year:
            self.fit.estimates.extend([latest._replace(year=year)])
        return latest

    def recommended_abc(
        self, year: int, maximum: float, catch_at: Callable[[float], float] | None = None
    ) -> float:
        """The author's ABC. `catch_at` a fraction of the maximum F is proportional by default."""
        choice = self.rule.recommended_abc
        if choice is None:
            return maximum
        if choice.amount is None:
            f_fraction = self.reduction(choice.f_fraction, 1.0)
            at_f = catch_at(f_fraction) if catch_at else maximum * f_fraction
            return min(at_f * self.reduction(choice.fraction, 1.0), maximum)
        amount = self.in_year(self.reduction(choice.amount, maximum), year)
        # The maximum as the summary prints it is taken to mean the maximum.
        if amount > maximum and amount not in (round_half_up(maximum, n) for n in range(4)):
            raise self.error(
                "recommended_abc.amount",
                f"{amount:,g} is above the maximum ABC for {year}, {maximum:,.2f}. Lower it.",
            )
        return min(amount, maximum)

    def reduction(self, value: T | Mapping[str, T] | None, unreduced: float) -> T | float:
        """This species' reduction. A mapping need not name the species that have none."""
        if isinstance(value, Mapping) and self.species:
            by_name = {name.casefold(): each for name, each in value.items()}
            return by_name.get(self.species.casefold(), unreduced)
        return unreduced if value is None else self.setting(value, "recommended_abc")
