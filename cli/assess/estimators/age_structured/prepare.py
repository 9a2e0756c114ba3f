"""Checking an age-structured model's catch and surveys, and making its arrays."""

from collections.abc import Callable

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed, year_spans
from assess.core.notices import about
from assess.core.table_file import tables_in
from assess.estimators.age_structured import biology
from assess.estimators.age_structured.composition_tables import read_compositions
from assess.estimators.age_structured.data import AgeData, IndexData
from assess.estimators.age_structured.fisheries import catch_by_fishery, fishery_data
from assess.estimators.age_structured.model_years import in_model_years
from assess.estimators.age_structured.recruitment import free_years, penalized_years, ramp
from assess.estimators.age_structured.settings.fleets import Survey, survey_key
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.age_structured.varying_uses import with_varying
from assess.estimators.age_structured.weights import Weights
from assess.inputs.at_age import biomass_per_number
from assess.inputs.ledger import ZERO
from assess.inputs.table import YEAR, Column, Layout
from assess.results.estimates import Estimates
from assess.stock.data import StockData
from assess.stock.surveys import sum_strata

LEAST_AVAILABLE = 0.01
LEAST_FOR_CURVE = 3  # years
_AVAILABILITY = Layout(
    (YEAR, Column("availability", "number", ("share", "proportion"))), key=("year",)
)


def prepare(settings: AgeStructured, stock: StockData) -> AgeData:
    years, catch = stock.yearly_catch("the age-structured model", settings.start_year)
    if len(years) < settings.recruitment.fixed_years + 2:
        problem = (
            f"{len(years)} years leave too few recruitments to estimate. Use fewer fixed years."
        )
        raise stock.error("estimator.recruitment.fixed_years", problem)
    curves = Estimates()
    if any(tables_in(settings.growth)) or (
        settings.ageing_error and settings.ageing_error.readings
    ):
        from assess.estimators.age_structured.fitted_growth import with_fitted_curves  # needs scipy

        settings, curves = with_fitted_curves(settings, stock)
    ages = settings.model_ages
    weights = Weights(settings, years, ages, stock)
    grams = weights.of_population()

    def weight_of(fleet: str, needed: Ints) -> Floats:
        return biomass_per_number(weights.of_fleet(fleet, grams, needed), stock.units)

    data = AgeData(
        settings=settings,
        years=years,
        ages=ages,
        fisheries={
            name: fishery_data(settings, name, years, own, weight_of(name, years), stock)
            for name, own in catch_by_fishery(settings, years, catch, stock).items()
        },
        population_weight=biomass_per_number(grams, stock.units),
        spawning_weight=biomass_per_number(weights.at_spawning(grams), stock.units),
        biomass_per_gram=float(biomass_per_number(np.ones(1), stock.units)[0]),
        maturity=biology.read_maturity(settings, years, ages, stock),
        mortality_table=biology.read_mortality(settings, years, ages, stock),
        indices={
            n: _index(n, each, years, weight_of, stock) for n, each in settings.surveys.items()
        },
        compositions=read_compositions(settings, years, stock),
        seed=stock.seed,
        fitted_curves=tuple(curves),
    )
    data = with_varying(data, stock)
    _check_penalties(data, stock)
    _check_ramp(data, stock)
    _warn_of_unestimated_year_class(data, stock)
    if slips := [key for key, is_kept in settings.as_published if is_kept]:
        stock.reader.note(
            "`as_published` reproduces these departures of another program from the standard "
            f"equations: {listed(slips)}."
        )
    return data


def _check_penalties(data: AgeData, stock: StockData) -> None:
    settings, key = data.settings.recruitment, "estimator.recruitment.penalties"
    counts = [(each, len(penalized_years(data, each))) for each in settings.every_penalty]
    if settings.curve and max(n for each, n in counts if each.about == "curve") < LEAST_FOR_CURVE:
        problem = (
            f"the curve needs {LEAST_FOR_CURVE} years of estimated recruitment. Widen the `years` "
            "of its penalty."
        )
        raise stock.error(key, problem)
    for each, count in counts:
        if not count:
            years = " to ".join(map(str, each.years or ()))
            found = f"no recruitment is estimated from {years}, so that penalty has no effect."
            subject = about("penalties", years)._replace(place=stock.place(key))
            stock.warn("unused-setting", subject, found, "Remove it.")
    held = np.concatenate([penalized_years(data, each) for each in settings.every_penalty])
    if len(free := np.delete(data.recruit_years, held)[free_years(data) :]):
        spans = year_spans(free)
        found = (
            f"no penalty covers the recruitment of {spans}, so it is constrained only by the data."
        )
        subject = about("penalties", spans)._replace(place=stock.place(key))
        stock.warn("odd-setting", subject, found, "Check the penalties' years.")


def _check_ramp(data: AgeData, stock: StockData) -> None:
    if (shares := ramp(data, data.recruit_years)) is not None and not shares.any():
        subject = about("bias_ramp")._replace(place=stock.place("estimator.recruitment.bias_ramp"))
        found = (
            "the bias adjustment ramp is outside the estimated years, so no year is corrected for "
            "bias."
        )
        stock.warn("unused-setting", subject, found, "Check its years.")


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


def _index(
    name: str,
    survey: Survey,
    years: Ints,
    weight_of: Callable[[str, Ints], Floats],
    stock: StockData,
) -> IndexData:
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
    sds = {"lognormal": cv, "exact_lognormal": np.sqrt(np.log1p(cv**2)), "normal": cv * values}
    sd = sds[survey.errors]
    bias = survey.bias_correction * sd**2 / 2
    availability = _availability(name, survey, table["year"], years, stock)
    weight = weight_of(name, table["year"])
    return IndexData(table["year"] - years[0], values, cv, sd, bias, availability, weight)


def _availability(
    name: str, survey: Survey, surveyed: Ints, years: Ints, stock: StockData
) -> Floats:
    """[year]. Only the survey's years affect the fit. The others are filled in for figures."""
    if survey.availability is None:
        return np.ones(len(years))
    table = stock.read(f"{name}_availability", survey.availability, _AVAILABILITY)
    table.refuse(
        table["availability"] > 1, "availability is above 1. Write a proportion, or add %."
    )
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
        stock.warn("odd-value", table.about(spans), found, "Write a proportion, such as 0.8.")
    return np.asarray(np.interp(years, table["year"], table["availability"]))
