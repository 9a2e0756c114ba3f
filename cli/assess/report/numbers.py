"""How each kind of number is shown, and what each quantity is called."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from assess.core.names import WHOLE
from assess.core.rounding import round_half_up
from assess.core.units import UNKNOWN
from assess.report.elements import Cell, Markup, Number
from assess.results.quantities import OF_SPAWNERS
from assess.results.results import Results

# Each quantity's label, and its kind. A `weight` or `fish` label is followed by its unit.
QUANTITIES = {
    "natural_mortality": ("M (natural mortality rate)", "rate"),
    "biomass": ("Biomass", "weight"),
    "adjusted_biomass": ("Biomass over catchability", "weight"),
    "group_biomass": ("Biomass of the group", "weight"),
    "smoothed_biomass": ("Smoothed biomass", "weight"),
    "fishable_biomass": ("Fishable biomass, geometric mean", "weight"),
    "spawning_biomass": ("Female spawning biomass", "weight"),
    "depletion": ("Depletion", "percent"),
    "recruitment": ("Recruitment", "fish"),
    "fishing_mortality": ("Fishing mortality", "rate"),
    "exploitation_rate": ("Exploitation rate", "rate"),
    "catch": ("Catch", "weight"),
    "full_year_catch": ("Full-year catch", "weight"),
    "b0": ("B_{0}", "weight"),
    "b100": ("B_{100%}", "weight"),
    "b40": ("B_{40%}", "weight"),
    "b35": ("B_{35%}", "weight"),
    "f40": ("F_{40%}", "rate"),
    "f35": ("F_{35%}", "rate"),
    "f_ofl": ("F_{OFL}", "rate"),
    "max_f_abc": ("maxF_{ABC}", "rate"),
    "f_abc": ("F_{ABC}", "rate"),
    "ofl": ("OFL", "weight"),
    "ofl_mean": ("Mean OFL", "weight"),
    "ofl_q25": ("OFL, 25th percentile", "weight"),
    "ofl_q75": ("OFL, 75th percentile", "weight"),
    "added_ofl": ("OFL of the added region", "weight"),
    "max_abc": ("maxABC", "weight"),
    "abc": ("ABC", "weight"),
    "acl": ("ACL", "weight"),
    "tac": ("TAC", "weight"),
    "area_share": ("Share", "percent"),
    "overfishing": ("Overfishing", "status"),
    "overfished": ("Overfished", "status"),
    "approaching_overfished": ("Approaching overfished", "status"),
    "process_error_sd": ("Process error SD", "rate"),
    "catchability": ("Catchability", "rate"),
    "extra_cv": ("Extra CV", "rate"),
    "tweedie_power": ("Tweedie power", "rate"),
    "growth_rate": ("Growth rate a", "rate"),
    "carrying_capacity": ("Carrying capacity k", "weight"),
    "f_msy": ("F_{MSY}", "rate"),
    "b_msy": ("B_{MSY}", "weight"),
    "msy": ("MSY", "weight"),
    "surplus_production": ("Surplus production", "weight"),
    "mean_recruitment": ("Mean recruitment", "fish"),
    "median_recruitment": ("Median recruitment", "fish"),
    "median_initial_recruitment": ("Median recruitment before the first year", "fish"),
    "recruitment_sigma": ("SD of log recruitment", "rate"),
    "assumed_catch": ("Assumed catch", "weight"),
    "selectivity_a50": ("Age at 50% selection", "rate"),
    "selectivity_slope": ("Slope of selectivity", "rate"),
    "selectivity_descending_a50": ("Age at which selectivity has fallen to 50%", "rate"),
    "selectivity_descending_slope": ("Falling slope of selectivity", "rate"),
    "selectivity_peak_age": ("Age of peak selectivity", "rate"),
    "selectivity_width": ("Width of selectivity", "rate"),
    "maturity_a50": ("Age at 50% maturity", "rate"),
    "maturity_intercept": ("Intercept of maturity", "rate"),
    "maturity_slope": ("Slope of maturity", "rate"),
    "nll": ("Negative log-likelihood", "statistic"),
    "aic": ("AIC", "statistic"),
    "bic": ("BIC", "statistic"),
    "parameter_count": ("Parameters", "count"),
    "observation_count": ("Data points", "count"),
}


def significant(value: float | None, digits: int = 3) -> Number | None:
    """To some significant digits, less any zeros that end the fraction."""
    if value is None:
        return None
    decimals = _decimals_for(value, digits)
    while decimals and round_half_up(value, decimals - 1) == round_half_up(value, decimals):
        decimals -= 1
    return Number(value, decimals)


def _decimals_for(value: float, digits: int) -> int:
    if not value or not math.isfinite(value):
        return 0
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0)


def fixed(value: float | None, decimals: int) -> Number | None:
    return None if value is None else Number(value, decimals)


def percent(value: float | None, decimals: int = 1, signed: bool = False) -> Number | None:
    return None if value is None else Number(value, decimals, percent=True, signed=signed)


def change(new: float | None, old: float | None, decimals: int = 0) -> Number | None:
    return percent(new / old - 1, decimals, signed=True) if new is not None and old else None


def setting_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(setting_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def year_cell(year: int) -> Number:
    return Number(year, grouped=False)


@dataclass(frozen=True)
class Style:
    """Formats in one run's units."""

    biomass_unit: str
    numbers_unit: str
    spawning_unit: str = ""  # where spawning output is no weight

    @classmethod
    def of(cls, results: Results, species: str = WHOLE) -> "Style":
        units = results.config["units"]
        facts = results.facts.get("origins", {}).get(species) or results.facts
        return cls(units["biomass"], units["numbers"], facts.get("spawning_unit", ""))

    def _is_in_eggs(self, quantity: str) -> bool:
        return bool(self.spawning_unit) and quantity in OF_SPAWNERS

    def unit(self, kind: str = "weight") -> str:
        unit = self.biomass_unit if kind == "weight" else self.numbers_unit
        return "unknown units" if unit == UNKNOWN else unit

    def name(self, quantity: str) -> str:
        if self.spawning_unit and quantity == "spawning_biomass":
            return "Spawning output"
        return QUANTITIES.get(quantity, (quantity.replace("_", " ").capitalize(), ""))[0]

    def label(self, quantity: str) -> Markup:
        kind = QUANTITIES.get(quantity, ("", ""))[1]
        if self._is_in_eggs(quantity):
            return Markup(f"{self.name(quantity)} ({self.spawning_unit})")
        if kind in ("weight", "fish"):
            return Markup(f"{self.name(quantity)} ({self.unit(kind)})")
        return Markup(self.name(quantity))

    def axis(self, quantity: str) -> Markup:
        if quantity == "fishing_mortality":
            return Markup(f"{self.name(quantity)} (per year)")
        return self.label(quantity)

    def weight(self, value: float | None) -> Number | None:
        """In whole tons, with more digits only where fewer than two would be left."""
        if value is None:
            return None
        if self.biomass_unit == UNKNOWN:
            return Number(value, _decimals_for(value, 4))
        if self.biomass_unit == "kt":
            return Number(value, 3)
        return Number(value) if abs(value) >= 10 or not value else significant(value, 2)

    def number(self, quantity: str, value: float | None) -> Cell:
        kind = QUANTITIES.get(quantity, ("", "rate"))[1]
        if value is None:
            return None
        if kind == "status":
            return "Yes" if value else "No"
        if self._is_in_eggs(quantity):
            return Number(value, _decimals_for(value, 4))
        by_kind = {
            "weight": self.weight(value),
            "fish": Number(value, _decimals_for(value, 3)),
            "percent": percent(value),
            "statistic": Number(value, 2),
            "count": Number(value),
        }
        return by_kind.get(kind) or significant(value)

    def column(self, quantity: str) -> Callable[[float | None], Cell]:
        """As `number`, but rates have equal decimals, so that a series lines up."""
        is_rate = QUANTITIES.get(quantity, ("", ""))[1] == "rate"
        return partial(fixed, decimals=3) if is_rate else partial(self.number, quantity)
