"""Reading weights and maturity at age, or building them from parameters."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, year_spans
from assess.core.notices import About
from assess.core.table_file import TableFile
from assess.estimators.age_structured import growth
from assess.estimators.age_structured.data import MaturitySamples
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.at_age import biomass_per_number, check_grams
from assess.inputs.ledger import EARLY, LATE
from assess.inputs.schedule_checks import (
    check_beside_population,
    check_maturity,
    check_rise,
    check_weights,
    weight_ratio,
)
from assess.inputs.schedules import Schedule
from assess.inputs.table import AGE, YEAR, Column, InputTable, Layout
from assess.inputs.worded_bins import stated_unit
from assess.stock.data import StockData

MOST_SAMPLED = 2000  # fish of one age in a study of maturity, after weighting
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
        population = _weight_table(
            "weight_at_age", settings.weight_at_age, years, ages, stock
        ).values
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
        weights = _weight_table("fishery_weight_at_age", source, years, ages, stock, of_catch=True)
        fishery = weights.values
        ratio = weight_ratio(fishery.mean(axis=0), population.mean(axis=0))
        place = stock.place("estimator.fishery.weight_at_age")
        check_beside_population(ratio, weights.table.about()._replace(place=place), stock.reader)
    return biomass_per_number(population, stock.units), biomass_per_number(fishery, stock.units)


def _weight_table(
    key: str, source: TableFile, years: Ints, ages: Ints, stock: StockData, of_catch: bool = False
) -> Schedule:
    table = stock.read(key, source, _WEIGHTS)
    stated_unit(table, "age")
    if "year" in table:
        table = table.leave_out(table["year"] < years[0], EARLY)
        table = table.leave_out(table["year"] > years[-1], LATE)
    weights = Schedule.of(table, "weight", stock.reader, year=years.tolist(), age=ages.tolist())
    if not weights.values.any(axis=1).all():
        raise InputError(f"{table.file}: a year's weights are all zero. Fill them in.")
    if not stock.reader.is_of_refit:
        check_weights(weights, of_catch=of_catch)
    check_grams(weights.values, table, stock.units)
    return weights


def read_maturity(
    settings: AgeStructured, ages: Ints, stock: StockData
) -> Floats | MaturitySamples:
    maturity = settings.maturity
    if maturity.samples:
        table = stock.read("maturity_samples", maturity.samples, _SAMPLES)
        table.refuse(table["mature"] > table["sampled"], "more fish are mature than were sampled.")
        weights = table["weight"] if "weight" in table else np.ones(len(table))
        samples = MaturitySamples(table["age"], table["sampled"], table["mature"], weights)
        _check_samples(samples, table, maturity.weight, ages, stock)
        return samples
    if maturity.table:
        table = stock.read("maturity", maturity.table, _MATURITY)
        table.refuse(table["maturity"] > 1, "maturity is above 1. Write a proportion, or add %.")
        if not table["maturity"].any():
            raise InputError(f"{table.file}: no age is mature. Check the column.")
        schedule = Schedule.of(table, "maturity", stock.reader, age=ages.tolist())
        check_maturity(schedule)
        return schedule.values
    assert maturity.a50 is not None and maturity.slope is not None
    curve = np.exp(-np.logaddexp(0, -maturity.slope * (ages - maturity.a50)))
    subject = About("maturity", stock.place("estimator.maturity"), "the maturity curve")
    remedy = "Give `a50` as an age, not a length, and `slope` per year."
    check_rise(ages, curve, subject, remedy, stock.reader)
    return curve


def _check_samples(
    samples: MaturitySamples, table: InputTable, weight: float, ages: Ints, stock: StockData
) -> None:
    table.refuse(samples.ages > limits.AGES, f"this age is over {limits.AGES}. Write it in years.")
    sampled = np.bincount(samples.ages, samples.sampled, ages[-1] + 1)
    mature = np.bincount(samples.ages, samples.mature, ages[-1] + 1)
    own = ages[sampled[ages] > 0]
    if not len(own):
        raise InputError(
            f"{table.file}: no fish was sampled at ages {ages[0]} to {ages[-1]}, which are the "
            "model's. Check that the ages are not lengths."
        )
    # Samples of young fish alone may miss the rise, which the fitted curve then supplies.
    if own[-1] > ages[-1] / 2 or mature.sum() < sampled.sum() / 100:
        remedy = "Check that `mature` counts fish, and that the ages are not lengths."
        check_rise(own, mature[own] / sampled[own], table.about(), remedy, stock.reader)
    fish = weight * samples.weights * samples.sampled
    most_beside = 100 * max(float(np.median(samples.sampled)), 5)
    if (is_heavy := (fish > MOST_SAMPLED) | (samples.sampled > most_beside)).any():
        spans = f"age {year_spans(samples.ages[is_heavy])}"
        found = f"the samples of {spans} have far more fish, or weight, than a study is likely to."
        stock.warn("odd-sample-size", table.about(spans), found, "Check those rows.")
