"""SS states no units. Its biomass is the stock's, and its fish's weights then give its numbers'."""

from dataclasses import replace
from typing import NamedTuple

from assess.core.units import FISH_IN, TONNES_IN, UNKNOWN
from assess.estimators.stock_synthesis.run import Run
from assess.inputs.reader import Reader
from assess.population.population import Population

CONDITION = (1e-3, 1e-1)  # a fish's weight in grams, over the cube of its length in cm
LONGEST_FISH = 250.0  # a longer one is likely to be measured in mm


class Scales(NamedTuple):
    grams: float | None  # in the run's unit of a fish's weight
    to_our_numbers: float = 1.0


def weight_unit_of(run: Run) -> str | None:
    """`kg` or `g`, where the oldest females' weight for their length shows which."""
    if run.at_age is None:
        return None
    weight, length = run.at_age.last_years("wt_beg")[0, -1], run.at_age.oldest_females_length()
    if not 0 < length < LONGEST_FISH:
        return None
    for unit in ("kg", "g"):
        grams = weight * TONNES_IN[unit] / TONNES_IN["g"]
        if CONDITION[0] * length**3 < grams < CONDITION[1] * length**3:
            return unit
    return None


def numbers_unit_of(run: Run, biomass_unit: str) -> str | None:
    """Numbers times weight is biomass."""
    weight_unit = weight_unit_of(run)
    if weight_unit is None or biomass_unit == UNKNOWN:
        return None
    fish = round(TONNES_IN[biomass_unit] / TONNES_IN[weight_unit])
    return next((name for name, count in FISH_IN.items() if count == fish), None)


def scales_of(run: Run, reader: Reader) -> Scales:
    units, file = reader.units, run.report.shown
    if units.biomass not in ("t", UNKNOWN):
        found = f"no units are stated, and its biomass is taken as {units.biomass}, unconverted."
        remedy = "If the run is in metric tons, as most are, write `units: t`."
        reader.warn("assumed-unit", run.about(units.biomass), found, remedy)
    theirs = numbers_unit_of(run, units.biomass) or units.numbers
    if UNKNOWN in (units.biomass, theirs):
        return Scales(None)
    grams = TONNES_IN[units.biomass] / TONNES_IN["g"] / FISH_IN[theirs]
    if units.numbers in (theirs, UNKNOWN):
        return Scales(grams)
    reader.note(
        f"{file}: its weights at age appear to be in {weight_unit_of(run)}, so its numbers are in "
        f"{theirs}. They were converted to {units.numbers}."
    )
    return Scales(grams, FISH_IN[theirs] / FISH_IN[units.numbers])


def in_our_numbers(population: Population, factor: float) -> Population:
    """Each weight is per unit of numbers, so it goes the other way."""
    return replace(
        population,
        numbers=population.numbers * factor,
        recruitments=population.recruitments * factor,
        spawning_weight=population.spawning_weight / factor,
        population_weight=population.population_weight / factor,
        fishery_weight=population.fishery_weight / factor,
        last_year=population.last_year and in_our_numbers(population.last_year, factor),
        benchmark=population.benchmark and in_our_numbers(population.benchmark, factor),
    )
