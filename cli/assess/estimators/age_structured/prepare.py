"""Checking an age-structured model's catch, surveys and compositions, and making its arrays."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed, year_spans
from assess.estimators.age_structured import biology
from assess.estimators.age_structured.data import AgeData, CompositionData, IndexData
from assess.estimators.age_structured.settings import AgeStructured, Composition, survey_key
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
    for bins in (AGE, biology.LENGTH)
}


def prepare(settings: AgeStructured, stock: StockData) -> AgeData:
    years, catch = stock.yearly_catch("the age-structured model", settings.start_year)
    if len(years) < settings.recruitment.fixed_years + 2:
        problem = f"{len(years)} years leave too few recruitments to estimate. Lower this."
        raise stock.error("estimator.recruitment.fixed_years", problem)
    ages = np.arange(settings.ages[0], settings.ages[1] + 1)
    population_weight, fishery_weight = biology.read_weights(settings, years, ages, stock)
    return AgeData(
        settings=settings,
        years=years,
        ages=ages,
        catch=catch,
        population_weight=population_weight,
        fishery_weight=fishery_weight,
        biomass_per_gram=float(biomass_per_number(np.ones(1), stock.units)[0]),
        maturity=biology.read_maturity(settings, ages, stock),
        indices={name: _index(name, years, stock) for name in settings.surveys},
        compositions=_compositions(settings, years, ages, stock),
    )


def _in_model_years(table: InputTable, years: Ints, stock: StockData) -> InputTable:
    early = table["year"] < years[0]
    if early.any():
        stock.warn(f"{table.file}: left out {table.years_of(early)}, before the model starts.")
    return stock.intake.until_year(table.where(~early))


def _index(name: str, years: Ints, stock: StockData) -> IndexData:
    table = stock.survey(survey_key(name))
    if len(species := table.distinct("species")) > 1:
        raise InputError(f"{table.file}: this holds {listed(species)}. Keep one with `where`.")
    table = sum_strata(_in_model_years(table, years, stock), stock.warn)
    if (zeros := table["value"] == 0).any():
        stock.warn(f"{table.file}: left out the zeros of {table.years_of(zeros)}.")
        table = table.where(~zeros)
    if not len(table):
        raise InputError(f"{table.file}: there are no values for {years[0]} to {years[-1]}.")
    return IndexData(table["year"] - years[0], table["value"], table["cv"])


def _compositions(
    settings: AgeStructured, years: Ints, ages: Ints, stock: StockData
) -> dict[str, CompositionData]:
    sources = settings.compositions()
    tables = {
        source: stock.read(source, composition.data, _LAYOUTS[kind])
        for source, (_, kind, composition) in sources.items()
    }
    oldest = settings.oldest_observed_age or ages[-1]
    matrices = {
        "age": (
            biology.read_ageing_error(settings, ages, oldest, stock),
            ages[ages <= oldest].astype(float),
        )
    }
    if lengths := [table["length"] for table in tables.values() if "length" in table]:
        bins = np.unique(np.concatenate(lengths))
        if not 2 <= len(bins) <= limits.LENGTH_BINS:
            problem = f"there are {len(bins)} length bins; use 2 to {limits.LENGTH_BINS}."
            raise stock.error("estimator", problem)
        matrices["length"] = biology.read_age_to_length(settings, ages, bins, stock)
    found = {}
    for source, (fleet, kind, composition) in sources.items():
        table = _in_model_years(tables[source], years, stock)
        if len(table):
            found[source] = _composition(table, fleet, kind, composition, *matrices[kind], years)
    return found


def _composition(
    table: InputTable,
    fleet: str,
    kind: str,
    settings: Composition,
    from_ages: Floats,
    bins: Floats,
    years: Ints,
) -> CompositionData:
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
    return CompositionData(
        fleet,
        kind,
        sampled - years[0],
        bins,
        amounts / totals[:, None],
        sizes,
        settings.weight,
        from_ages,
    )
