"""Reading weights and maturity at age, or building them from parameters."""

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError
from assess.core.table_file import TableFile
from assess.estimators.age_structured import growth
from assess.estimators.age_structured.data import MaturitySamples
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.at_age import biomass_per_number, check_grams, to_array
from assess.inputs.table import AGE, YEAR, Column, Layout
from assess.stock.data import StockData

_WEIGHTS = Layout(
    (AGE, YEAR.optional(), Column("weight", "weight", ("weight_g", "weight_kg", "wt"))),
    key=("year", "age"),
    across=("age",),
    cell="weight",
    unit="g",
)
_MATURITY = Layout((AGE, Column("maturity", "number", ("proportion_mature",))), key=("age",))
_SAMPLES = Layout(
    (
        AGE,
        Column("sampled", "number", ("n", "total")),
        Column("mature", "number"),
        Column("weight", "number", required=False),
        Column("collection", "text", ("source", "study"), required=False),
    ),
    key=("collection", "age"),
)


def read_weights(
    settings: AgeStructured, years: Ints, ages: Ints, stock: StockData
) -> tuple[Floats, Floats]:
    """[year, age], in the population and in the catch."""
    if settings.growth and ages[0] <= settings.growth.t0:
        raise stock.error("estimator.growth.t0", f"this must be below the first age, {ages[0]}.")
    if settings.weight_at_age:
        population = _weight_table("weight_at_age", settings.weight_at_age, years, ages, stock)
    else:
        assert settings.growth is not None
        population = np.tile(growth.grams_at_age(settings.growth, ages), (len(years), 1))
        if not 1 < population.max() < 500_000:
            raise stock.error(
                "estimator.growth.length_weight",
                f"the heaviest fish would weigh {population.max():,.4g} g. Give `a` for kilograms.",
            )
    fishery = population
    if source := settings.fishery.weight_at_age:
        fishery = _weight_table("fishery_weight_at_age", source, years, ages, stock)
        if not 1 / 30 < (ratio := fishery.sum() / population.sum()) < 30:
            raise stock.error(
                "estimator.fishery.weight_at_age",
                f"these weights are {ratio:,.3g} times the population's. Check the two `units`.",
            )
    return biomass_per_number(population, stock.units), biomass_per_number(fishery, stock.units)


def _weight_table(key: str, source: TableFile, years: Ints, ages: Ints, stock: StockData) -> Floats:
    table = stock.read(key, source, _WEIGHTS)
    if "year" in table:
        table = table.where(np.isin(table["year"], years))
    grams = to_array(table, "weight", year=years.tolist(), age=ages.tolist())
    if not grams.any(axis=1).all():
        raise InputError(f"{table.file}: a year's weights are all zero. Fill them in.")
    check_grams(grams, table, source, stock.units)
    return grams


def read_maturity(
    settings: AgeStructured, ages: Ints, stock: StockData
) -> Floats | MaturitySamples:
    maturity = settings.maturity
    if maturity.samples:
        table = stock.read("maturity_samples", maturity.samples, _SAMPLES)
        table.refuse(table["mature"] > table["sampled"], "more fish are mature than were sampled.")
        weights = table["weight"] if "weight" in table else np.ones(len(table))
        return MaturitySamples(table["age"], table["sampled"], table["mature"], weights)
    if maturity.table:
        table = stock.read("maturity", maturity.table, _MATURITY)
        table.refuse(table["maturity"] > 1, "maturity is above 1. Write a proportion, or add %.")
        if not table["maturity"].any():
            raise InputError(f"{table.file}: no age is mature. Check the column.")
        return to_array(table, "maturity", age=ages.tolist())
    assert maturity.a50 is not None and maturity.slope is not None
    return np.exp(-np.logaddexp(0, -maturity.slope * (ages - maturity.a50)))
