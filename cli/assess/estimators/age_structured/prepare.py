"""Checking an age-structured model's catch and surveys, and making its arrays."""

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed, year_spans
from assess.core.notices import about
from assess.estimators.age_structured import biology, selectivity
from assess.estimators.age_structured.composition_tables import read_compositions
from assess.estimators.age_structured.data import AgeData, IndexData
from assess.estimators.age_structured.model_years import in_model_years
from assess.estimators.age_structured.periods import as_periods, years_by_period
from assess.estimators.age_structured.settings.fleets import Survey, survey_key
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.at_age import biomass_per_number
from assess.inputs.ledger import ZERO
from assess.inputs.table import YEAR, Column, Layout
from assess.stock.data import StockData
from assess.stock.surveys import sum_strata

LEAST_AVAILABLE = 0.01
_AVAILABILITY = Layout(
    (YEAR, Column("availability", "number", ("share", "proportion"))), key=("year",)
)


def prepare(settings: AgeStructured, stock: StockData) -> AgeData:
    years, catch = stock.yearly_catch("the age-structured model", settings.start_year)
    if len(years) < settings.recruitment.fixed_years + 2:
        problem = f"{len(years)} years leave too few recruitments to estimate. Lower this."
        raise stock.error("estimator.recruitment.fixed_years", problem)
    ages = np.arange(settings.ages[0], settings.ages[1] + 1)
    population_weight, fishery_weight = biology.read_weights(settings, years, ages, stock)
    data = AgeData(
        settings=settings,
        years=years,
        ages=ages,
        catch=catch,
        catch_weights=_catch_weights(settings, years, stock),
        population_weight=population_weight,
        fishery_weight=fishery_weight,
        biomass_per_gram=float(biomass_per_number(np.ones(1), stock.units)[0]),
        maturity=biology.read_maturity(settings, ages, stock),
        indices={name: _index(name, each, years, stock) for name, each in settings.surveys.items()},
        compositions=read_compositions(settings, years, stock),
        seed=stock.seed,
    )
    for fleet in settings.selectivities:
        selectivity.check(data, fleet, stock)
    _warn_of_unestimated_year_class(data, stock)
    return data


def _warn_of_unestimated_year_class(data: AgeData, stock: StockData) -> None:
    wanted = data.settings.recruitment.last_year_class
    last = data.years[data.recruited_years - 1] - data.ages[0]
    if wanted and wanted.year and wanted.year > last:
        found = (
            f"The last year class is given as {wanted.year}, but the last that is estimated is "
            f"{last}, so mean recruitment ends there."
        )
        remedy = "`last_year_class` is a year of birth."
        stock.warn("unused-setting", about("last_year_class", wanted.year), found, remedy)


def _catch_weights(settings: AgeStructured, years: Ints, stock: StockData) -> Floats:
    key = "estimator.fishery.catch_weight"
    periods = as_periods(settings.fishery.catch_weight, years, key, stock)
    spans = years_by_period(periods, years)
    return np.concatenate([np.full(len(own), periods[start]) for start, own in spans.items()])


def _index(name: str, survey: Survey, years: Ints, stock: StockData) -> IndexData:
    table = stock.survey(survey_key(name))
    if len(species := table.distinct("species")) > 1:
        raise InputError(f"{table.file}: this holds {listed(species)}. Keep one with `where`.")
    table = sum_strata(in_model_years(table, years, stock), stock.warn)
    if (zeros := table["value"] == 0).any():
        spans = table.years_of(zeros)
        stock.warn("zeros-left-out", table.about(spans), f"we left out the zeros of {spans}.")
        table = table.leave_out(zeros, ZERO)
    if not len(table):
        raise InputError(f"{table.file}: there are no values for {years[0]} to {years[-1]}.")
    values, cv = table["value"], table["cv"]
    sd = {"lognormal": cv, "exact_lognormal": np.sqrt(np.log1p(cv**2)), "normal": cv * values}
    availability = _availability(name, survey, table["year"], years, stock)
    return IndexData(table["year"] - years[0], values, cv, sd[survey.errors], availability)


def _availability(
    name: str, survey: Survey, surveyed: Ints, years: Ints, stock: StockData
) -> Floats:
    """[year]. Only the survey's years bear on the fit; the others are filled in to draw it."""
    if survey.availability is None:
        return np.ones(len(years))
    table = stock.read(f"{name}_availability", survey.availability, _AVAILABILITY)
    table.refuse(table["availability"] > 1, "availability is above 1. Write a share, or add %.")
    if missing := set(surveyed) - set(table["year"]):
        raise InputError(
            f"{table.file}: there is no availability for {year_spans(missing)}, when {name} "
            "has a value. Add it."
        )
    is_empty = table["availability"] == 0
    table.refuse(
        is_empty & np.isin(table["year"], surveyed),
        f"no fish are available in a year when {name} found some. Correct it.",
    )
    table = table.leave_out(is_empty, ZERO)
    table = table.where(np.argsort(table["year"]))
    is_odd = np.isin(table["year"], surveyed) & (table["availability"] < LEAST_AVAILABLE)
    if is_odd.any():
        spans = table.years_of(is_odd)
        found = f"under {LEAST_AVAILABLE:.0%} of the stock is available in {spans}."
        stock.warn("odd-value", table.about(spans), found, "Write a share, such as 0.8.")
    return np.asarray(np.interp(years, table["year"], table["availability"]))
