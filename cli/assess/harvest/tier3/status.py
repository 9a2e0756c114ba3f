"""Whether a stock is overfished, or approaching that condition.

Each takes mean spawning biomass by year: the first under scenario 6, and the second under 7.
"""

from collections.abc import Mapping

OVERFISHED_SCENARIO, APPROACHING_SCENARIO = "6", "7"
YEARS_TO_REBUILD = 10
APPROACHING_IN = 3  # years after the assessment year: the first after two years of ABC
YEARS_NEEDED = APPROACHING_IN + YEARS_TO_REBUILD


def is_overfished(spawning_biomass: Mapping[int, float], year: int, b35: float) -> bool:
    if spawning_biomass[year] < b35 / 2:
        return True
    if spawning_biomass[year] >= b35:
        return False
    return spawning_biomass[year + YEARS_TO_REBUILD] < b35  # it would not rebuild in time


def is_approaching(spawning_biomass: Mapping[int, float], year: int, b35: float) -> bool:
    return is_overfished(spawning_biomass, year + APPROACHING_IN, b35)
