"""Reading maturity and natural mortality at age."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, year_spans
from assess.core.notices import About
from assess.core.table_file import TableFile
from assess.estimators.age_structured.data import MaturitySamples
from assess.estimators.age_structured.model_years import within_years
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.schedule_checks import (
    check_maturity,
    check_mortality,
    check_rise,
    check_sexes,
)
from assess.inputs.schedules import Schedule
from assess.inputs.sexes import SEXES, for_sexes, of_females, with_sexes
from assess.inputs.table import AGE, YEAR, Column, InputTable, Layout
from assess.stock.data import StockData

MOST_SAMPLED = 2000  # fish of one age in a study of maturity, after weighting
_MATURITY = Layout((AGE, Column("maturity", "number", ("proportion_mature",))), key=("age",))
_MATURITY_BY_YEAR = Layout(
    (YEAR.optional(), *_MATURITY.columns), key=("year", "age"), across=("age",), cell="maturity"
)
_MORTALITY = Layout(
    (AGE, YEAR.optional(), Column("natural_mortality", "number", ("m", "mortality"))),
    key=("year", "age"),
    across=("age",),
    cell="natural_mortality",
)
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


def read_maturity(
    settings: AgeStructured, years: Ints, ages: Ints, stock: StockData
) -> Floats | MaturitySamples:
    """[year, age], or the samples to fit it to."""
    maturity = settings.maturity
    if maturity.samples:
        table = stock.read("maturity_samples", maturity.samples, _SAMPLES)
        table.refuse(table["mature"] > table["sampled"], "more fish are mature than were sampled.")
        weights = table["weight"] if "weight" in table else np.ones(len(table))
        samples = MaturitySamples(table["age"], table["sampled"], table["mature"], weights)
        _check_samples(samples, table, maturity.weight, ages, stock)
        return samples
    if maturity.table:
        table = within_years(_maturity_table(maturity.table, settings.sexes, stock), years)
        table.refuse(table["maturity"] > 1, "maturity is above 1. Write a proportion, or add %.")
        if not table["maturity"].any():
            raise InputError(f"{table.file}: no age is mature. Check the column.")
        schedule = Schedule.of(
            table, "maturity", stock.reader, year=years.tolist(), age=ages.tolist()
        )
        check_maturity(schedule)
        return schedule.values
    assert maturity.a50 is not None and maturity.slope is not None
    curve = np.exp(-np.logaddexp(0, -maturity.slope * (ages - maturity.a50)))
    subject = About("maturity", stock.place("estimator.maturity"), "the maturity curve")
    remedy = "Give `a50` as an age, not a length, and `slope` per year."
    check_rise(ages, curve, subject, remedy, stock.reader)
    return np.tile(curve, (len(years), 1))


def _maturity_table(source: TableFile, sexes: int, stock: StockData) -> InputTable:
    """Where each age has one row, any column of years only dates the study, and is not read."""
    try:
        table = stock.read("maturity", source, for_sexes(_MATURITY, sexes))
    except InputError:
        table = stock.read("maturity", source, for_sexes(_MATURITY_BY_YEAR, sexes))
    return of_females(with_sexes(table))


def read_mortality(
    settings: AgeStructured, years: Ints, ages: Ints, stock: StockData
) -> Floats | None:
    """[sex, year, age], if it comes from a table."""
    if (source := settings.natural_mortality.table) is None:
        return None
    layout = for_sexes(_MORTALITY, settings.sexes)
    table = within_years(with_sexes(stock.read("natural_mortality", source, layout)), years)
    rates = table["natural_mortality"]
    table.refuse((rates <= 0) | (rates > 10), "natural_mortality must be above 0, up to 10.")
    axes = {"sex": SEXES[: settings.sexes], "year": years.tolist(), "age": ages.tolist()}
    schedule = Schedule.of(table, "natural_mortality", stock.reader, **axes)
    check_mortality(schedule)
    check_sexes(schedule)
    return schedule.values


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
            "model's ages. Check that the ages are not lengths."
        )
    # Samples of young fish alone may miss the rise, which the fitted curve then supplies.
    if own[-1] > ages[-1] / 2 or mature.sum() < sampled.sum() / 100:
        remedy = "Check that `mature` counts fish, and that the ages are not lengths."
        check_rise(own, mature[own] / sampled[own], table.about(), remedy, stock.reader)
    fish = weight * samples.weights * samples.sampled
    most_beside = 100 * max(float(np.median(samples.sampled)), 5)
    if (is_heavy := (fish > MOST_SAMPLED) | (samples.sampled > most_beside)).any():
        spans = f"age {year_spans(samples.ages[is_heavy])}"
        found = (
            f"the samples of {spans} have far more fish, or far more weight, than is likely in a "
            "study of maturity."
        )
        stock.warn("odd-sample-size", table.about(spans), found, "Check those rows.")
