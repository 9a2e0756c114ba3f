"""Checking an age-structured model's catch, surveys and compositions, and making its arrays."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed, year_spans
from assess.core.notices import about
from assess.estimators.age_structured import biology, matrices, selectivity
from assess.estimators.age_structured.data import AgeData, CompositionData, IndexData
from assess.estimators.age_structured.periods import as_periods, years_by_period
from assess.estimators.age_structured.settings.fleets import Survey, survey_key
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.at_age import biomass_per_number, positions_in
from assess.inputs.table import AGE, YEAR, Column, InputTable, Layout
from assess.stock.data import StockData
from assess.stock.surveys import sum_strata

_AMOUNT = Column("proportion", "number", ("count", "number", "frequency", "freq", "prop", "value"))
_SAMPLE_SIZE = Column("sample_size", "number", ("hauls", "n", "nsamp", "input_n"))
_LAYOUTS = {
    bins.name: Layout(
        (YEAR, _SAMPLE_SIZE, bins, _AMOUNT),
        key=("year", bins.name),
        across=(bins.name,),
        cell="proportion",
        adds=("proportion",),
    )
    for bins in (AGE, matrices.LENGTH)
}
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
        compositions=_compositions(settings, years, stock),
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


def _in_model_years(table: InputTable, years: Ints, stock: StockData) -> InputTable:
    early = table["year"] < years[0]
    if early.any():
        spans = table.years_of(early)
        stock.warn(
            "early-rows", table.about(spans), f"we left out {spans}, before the model starts."
        )
    return stock.intake.until_year(table.where(~early))


def _index(name: str, survey: Survey, years: Ints, stock: StockData) -> IndexData:
    table = stock.survey(survey_key(name))
    if len(species := table.distinct("species")) > 1:
        raise InputError(f"{table.file}: this holds {listed(species)}. Keep one with `where`.")
    table = sum_strata(_in_model_years(table, years, stock), stock.warn)
    if (zeros := table["value"] == 0).any():
        spans = table.years_of(zeros)
        stock.warn("zeros-left-out", table.about(spans), f"we left out the zeros of {spans}.")
        table = table.where(~zeros)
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
    table = table.where(~is_empty)
    table = table.where(np.argsort(table["year"]))
    return np.asarray(np.interp(years, table["year"], table["availability"]))


def _compositions(
    settings: AgeStructured, years: Ints, stock: StockData
) -> dict[str, CompositionData]:
    sources = settings.compositions()
    tables = {
        source: stock.read(source, composition.data, _LAYOUTS[kind])
        for source, (_, kind, composition) in sources.items()
    }
    length_bins = _length_bins(list(tables.values()), stock)
    found = {}
    for source, (fleet, kind, composition) in sources.items():
        table = _in_model_years(tables[source], years, stock)
        if not len(table):
            continue
        sampled = np.unique(table["year"])
        periods = matrices.matrices_of(source, sampled, length_bins, settings, stock)
        bins = periods[0][1].bins
        proportions, sample_sizes = _proportions(table, kind, bins)
        survey = settings.surveys.get(fleet)
        found[source] = CompositionData(
            fleet=fleet,
            kind=kind,
            month=composition.month or (survey.month if survey else None),
            years=sampled - years[0],
            bins=bins,
            proportions=proportions,
            sample_sizes=sample_sizes,
            weight=composition.weight,
            periods=[(own - years[0], matrix.from_ages) for own, matrix in periods],
        )
    return found


def _length_bins(tables: list[InputTable], stock: StockData) -> Floats:
    lengths = [table["length"] for table in tables if "length" in table]
    bins = np.unique(np.concatenate([np.zeros(0), *lengths]))
    if lengths and not 2 <= len(bins) <= limits.LENGTH_BINS:
        problem = f"there are {len(bins)} length bins; use 2 to {limits.LENGTH_BINS}."
        raise stock.error("estimator", problem)
    return bins


def _proportions(table: InputTable, kind: str, bins: Floats) -> tuple[Floats, Floats]:
    """[year, bin], and each year's sample size."""
    columns = positions_in(table, kind, bins.tolist())
    # A long table may leave out its zeros, but a table that stops short has another plus group.
    is_full_grid = len(table) == len(set(columns)) * len(table.distinct("year"))
    if (is_full_grid and len(set(columns)) < len(bins)) or max(columns) < len(bins) - 1:
        missing = np.delete(bins, columns)
        raise InputError(
            f"{table.file}: there is no {kind} {listed(f'{each:g}' for each in missing)}, which "
            "the model has. Add zeros if no fish were seen"
            + (", or set `oldest_observed_age`." if kind == "age" else ".")
        )
    sampled, rows = np.unique(table["year"], return_inverse=True)
    amounts, sizes = np.zeros((len(sampled), len(bins))), np.zeros(len(sampled))
    amounts[rows, columns], sizes[rows] = table["proportion"], table["sample_size"]
    table.refuse(
        table["sample_size"] != sizes[rows], "this year has two sample sizes. Give it one."
    )
    totals = amounts.sum(axis=1)
    table.refuse((totals * sizes == 0)[rows], "this year has no fish or no sample size. Remove it.")
    near_one = np.abs(totals - 1) < 0.05
    if near_one.mean() >= 0.5 and not near_one.all():
        raise InputError(
            f"{table.file}: the proportions of {year_spans(sampled[~near_one])} do not sum to "
            "one, as the other years' do. Check those rows."
        )
    return amounts / totals[:, None], sizes
