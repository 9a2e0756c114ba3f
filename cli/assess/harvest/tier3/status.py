"""Whether a stock is overfished, or approaching that condition."""

from collections.abc import Mapping

YEARS_TO_REBUILD = 10
APPROACHING_IN = 3  # years after the assessment year: the first after two years of ABC
YEARS_NEEDED = APPROACHING_IN + YEARS_TO_REBUILD


def is_below_threshold(spawning_biomass: Mapping[int, float], year: int, b35: float) -> bool:
    """Below half of B35%; or below B35% both in this year and ten years on."""
    now = spawning_biomass[year]
    return now < b35 / 2 or (now < b35 and spawning_biomass[year + YEARS_TO_REBUILD] < b35)
