"""Reading a given population into arrays."""

from dataclasses import field

import numpy as np

from assess.core import limits
from assess.core.errors import InputError, listed
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.estimators.numbers_at_age.checks import AtAge, check_plus_group, check_year
from assess.estimators.numbers_at_age.recruits import check_against_numbers, read_recruits
from assess.estimators.numbers_at_age.settings import NumbersAtAge
from assess.inputs.at_age import biomass_per_number
from assess.inputs.schedules import Schedule
from assess.inputs.sexes import SEX, with_sexes
from assess.inputs.table import AGE, Column, InputTable, Layout, optional_column
from assess.population.population import Population
from assess.results.fit import Ages, Fit
from assess.stock.data import StockData

_WEIGHT = Column("weight", "weight", ("weight_g", "weight_kg"))
_POPULATION = Layout(
    (
        AGE,
        SEX,
        Column("numbers", "fish", ("n", "number")),
        Column("natural_mortality", "number", ("m",)),
        Column("maturity", "number", blank=True),
        _WEIGHT,
        optional_column("spawning_weight", "weight"),
        optional_column("population_year", "text", "year", "yr"),
    ),
    key=("sex", "age"),
    unit="g",
)
_FISHERY = Layout(
    (AGE, SEX, Column("gear", "name", required=False), Column("selectivity", "number"), _WEIGHT),
    key=("gear", "sex", "age"),
    unit="g",
)


@frozen
class GivenPopulation:
    population: Population
    year: int  # of the assessment
    species: list[str] = field(default_factory=lambda: [WHOLE])

    def fit(self) -> Fit:
        given = self.population
        fit = Fit(self.year, population=given, ages=Ages(first_age=int(given.ages[0])))
        biomass = float((given.numbers * given.population_weight).sum())
        fit.estimates.add("biomass", biomass, year=given.year)
        if np.ptp(given.natural_mortality[0]) == 0:  # the summary gives that of females
            fit.estimates.add("natural_mortality", given.natural_mortality[0, 0])
        return fit


def build(settings: NumbersAtAge, stock: StockData) -> GivenPopulation:
    read, year = stock.read, settings.year or stock.year
    if year > stock.year:
        raise stock.error("estimator.year", "this is after the assessment year. Lower it.")
    fish = with_sexes(read("population", settings.population, _POPULATION))
    fishery = with_sexes(read("fishery", settings.fishery, _FISHERY))
    recruits = read_recruits(settings.recruitment, stock)
    check_year(fish, settings.year, stock)
    ages = list(range(fish["age"].min(), fish["age"].max() + 1))
    if not 2 <= len(ages) <= limits.AGES:
        raise InputError(f"{fish.file}: there are {len(ages)} ages; use 2 to {limits.AGES}.")
    sexes = ["female", "male"] if "sex" in fish else ["both"]
    gears = fishery.distinct("gear")
    if set(settings.gear_shares) != set(gears) and (len(gears) > 1 or settings.gear_shares):
        problem = f"give a share for each gear of {fishery.file}: {listed(gears)}."
        raise stock.error("estimator.gear_shares", problem)
    females = fish.where(fish.text("sex") != "male")
    mortality = fish["natural_mortality"]
    fish.refuse(
        (mortality <= 0) | (mortality > 10), "natural_mortality must be above 0 and at most 10."
    )
    females.refuse(~(females["maturity"] <= 1), "write maturity as a proportion from 0 to 1.")
    check_plus_group(fish)

    def column(table: InputTable, name: str, **axes: list[str]) -> Schedule:
        return Schedule.of(table, name, stock.reader, **axes, age=ages)

    at_spawning = "spawning_weight" if "spawning_weight" in fish else "weight"
    at_age = AtAge(
        weight=column(fish, "weight", sex=sexes),
        catch_weight=column(fishery, "weight", gear=gears, sex=sexes),
        spawning_weight=column(females, at_spawning),
        numbers=column(fish, "numbers", sex=sexes),
        mortality=column(fish, "natural_mortality", sex=sexes),
        maturity=column(females, "maturity"),
        selectivity=column(fishery, "selectivity", gear=gears, sex=sexes),
    )
    at_age.check(stock)
    population = Population(
        year=year,
        ages=np.array(ages),
        numbers=at_age.numbers.values,
        natural_mortality=at_age.mortality.values,
        maturity=at_age.maturity.values,
        spawning_weight=biomass_per_number(at_age.spawning_weight.values, stock.units),
        population_weight=biomass_per_number(at_age.weight.values, stock.units),
        fishery_weight=biomass_per_number(at_age.catch_weight.values, stock.units),
        selectivity=at_age.selectivity.values,
        gear_shares=np.array([settings.gear_shares.get(gear, 1.0) for gear in gears]),
        spawning_month=settings.spawning_month,
        recruitments=recruits["recruitment"],
        recent_f=settings.recent_f,
    )
    check_against_numbers(recruits, population, fish.file, stock)
    return GivenPopulation(population, stock.year)
