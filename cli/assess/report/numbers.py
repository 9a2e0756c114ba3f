"""How each kind of number is shown."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.core.rounding import round_half_up
from assess.core.units import UNKNOWN
from assess.report.elements import LARGE_NUMBERS, Cell, Markup, Number
from assess.results.quantities import QUANTITIES, quantity_of
from assess.results.results import Results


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


def large(value: float, digits: int) -> Number:
    """To some significant digits, and from a million up with a word, as in 108.9 billion."""
    thousands = max((n for n in LARGE_NUMBERS if abs(value) >= 1000**n), default=0)
    return Number(value, _decimals_for(value / 1000**thousands, digits), thousands=thousands)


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


@frozen
class Style:
    """Formats in one run's units."""

    biomass_unit: str
    numbers_unit: str
    spawning_unit: str = ""  # where spawning output is no weight

    @classmethod
    def of(cls, results: Results, species: str = WHOLE) -> "Style":
        units = results.settings.units
        origin = results.facts.get("origins", {}).get(species)
        eggs = origin["spawning_unit"] if origin else results.fit.given.spawning_unit
        return cls(units.biomass, units.numbers, eggs)

    def _is_in_eggs(self, quantity: str) -> bool:
        return bool(self.spawning_unit) and quantity_of(quantity).kind == "spawners"

    def unit(self, kind: str = "weight") -> str:
        unit = self.numbers_unit if kind == "fish" else self.biomass_unit
        return "unknown units" if unit == UNKNOWN else unit

    def name(self, quantity: str) -> str:
        if self.spawning_unit and quantity == "spawning_biomass":
            return "Spawning output"
        return quantity_of(quantity).label

    def label(self, quantity: str) -> Markup:
        kind = quantity_of(quantity).kind
        if self._is_in_eggs(quantity):
            return Markup(f"{self.name(quantity)} ({self.spawning_unit})")
        if kind in ("weight", "spawners", "fish"):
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

    def amount(self, value: float | None) -> str:
        if value is not None and math.isnan(value):
            return "a confidential amount"
        return f"{self.weight(value)} {self.unit()}"

    def spawners(self, value: float | None) -> str:
        return f"{self.number('spawning_biomass', value)} {self.spawning_unit or self.unit()}"

    def number(self, quantity: str, value: float | None) -> Cell:
        kind = quantity_of(quantity).kind
        if value is None:
            return None
        if kind == "status":
            return "Yes" if value else "No"
        if self._is_in_eggs(quantity):
            return large(value, 4)
        match kind:
            case "weight" | "spawners":
                return self.weight(value)
            case "fish":
                return Number(value, _decimals_for(value, 3))
            case "percent":
                return percent(value)
            case "statistic":
                return Number(value, 2)
            case "count":
                return Number(value)
        return significant(value)

    def column(self, quantity: str) -> Callable[[float | None], Cell]:
        """As `number`, but rates have equal decimals, so that a series lines up."""
        is_rate = quantity in QUANTITIES and quantity_of(quantity).kind == "rate"
        return partial(fixed, decimals=3) if is_rate else partial(self.number, quantity)
