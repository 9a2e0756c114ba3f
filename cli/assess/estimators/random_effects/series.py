"""From the survey's and the indices' tables to series of values, each with its strata."""

from dataclasses import replace

import numpy as np

from assess.core.errors import InputError, listed, suggest, year_spans
from assess.core.frozen import frozen
from assess.core.names import WHOLE, described
from assess.core.notices import about
from assess.estimators.random_effects.settings import SURVEY, Index, RandomEffects
from assess.inputs.table import InputTable
from assess.stock.data import StockData
from assess.stock.surveys import sum_strata


@frozen
class Series:
    """One data set's rows for one species and one stratum or area."""

    source: str
    species: str
    name: str
    strata: tuple[str, ...]
    rows: InputTable
    settings: Index
    zero_years: tuple[int, ...] = ()  # of the zeros that were dropped

    @property
    def label(self) -> str:
        return described(self.species, self.name)

    @property
    def informative_years(self) -> set[int]:
        return set(self.rows["year"][self.rows["value"] > 0].tolist())


def read_series(settings: RandomEffects, stock: StockData) -> tuple[list[Series], dict[str, str]]:
    """All series, the survey's first, and the area of each stratum."""
    table = _in_years(stock.survey(SURVEY), settings, stock)
    if not len(table):
        raise InputError(f"{table.file}: there is no survey up to {stock.year} to fit.")
    as_index = Index.model_construct(
        data=settings.survey, extra_cv=settings.extra_cv, zeros=settings.zeros
    )
    series = [
        Series(SURVEY, species, name, (name,), rows, as_index)
        for (species, name), rows in _pooled(table, settings.pool, stock).items()
    ]
    area_of = stock.areas_of(list(dict.fromkeys(each.name for each in series)))
    in_areas = {name for names in stock.roster.areas.values() for name in names}
    for name in sorted(in_areas - area_of.keys()):
        found = f"The stratum '{name}' has no survey rows, and was left out."
        stock.warn("absent-name", about("areas", name), found, "`areas` names it.")
    strata_of: dict[str, list[str]] = {}
    for each in series:
        strata_of.setdefault(each.species, []).append(each.name)
    for source, index in settings.indices.items():
        table = stock.survey(f"index_{source}")
        if ("species" in table) != (WHOLE not in strata_of):
            raise InputError(
                f"{table.file}: the survey and this index must both have a species column, "
                "or neither."
            )
        table = _in_years(table, settings, stock)
        for (species, name), rows in table.groups("species", "stratum").items():
            if species not in strata_of:
                problem = f"'{species}' is not in the survey. {suggest(species, strata_of)}"
                raise InputError(f"{rows.place(0)}: {problem}")
            strata = _covered(name, strata_of[species], area_of, rows, source, index, stock)
            series.append(Series(source, species, name, strata, rows, index))
    _tell_of_zeros(series, stock)
    return [_treat_zeros(each) for each in series], area_of


def _in_years(table: InputTable, settings: RandomEffects, stock: StockData) -> InputTable:
    early = table["year"] < (settings.start_year or 0)
    if early.any():
        years = table.years_of(early)
        found = f"we left out {years}, before the model starts."
        stock.warn("early-rows", table.about(years), found, "See `start_year`.")
    return table.where(~early)


def _pooled(
    table: InputTable, pools: dict[str, list[str]], stock: StockData
) -> dict[tuple[str, str], InputTable]:
    left = table.distinct("stratum")
    summed: dict[tuple[str, str], InputTable] = {}
    for pool, members in pools.items():
        for member in members:
            if member not in left:
                problem = (
                    f"'{member}' is not a stratum of the survey, or is in two pools. "
                    f"{suggest(member, left)}"
                )
                raise stock.error(f"estimator.pool.{pool}", problem)
            left.remove(member)
        rows = table.where(np.isin(table["stratum"], members))
        summed |= sum_strata(rows, stock.warn, pool).groups("species", "stratum")
    if taken := pools.keys() & set(left):
        raise stock.error(
            f"estimator.pool.{min(taken)}",
            "a stratum already has this name. Choose another name for the pool.",
        )
    kept = {key: rows for key, rows in table.groups("species", "stratum").items() if key[1] in left}
    return dict(sorted((kept | summed).items(), key=lambda item: item[1].lines.min()))


def _covered(
    name: str,
    strata: list[str],
    area_of: dict[str, str],
    rows: InputTable,
    source: str,
    index: Index,
    stock: StockData,
) -> tuple[str, ...]:
    """The strata whose summed biomass an index's row measures."""
    known = list(dict.fromkeys([*area_of, *area_of.values()]))
    for each in index.covers or []:
        if each not in known:
            problem = f"'{each}' is not a stratum or area. {suggest(each, known)}"
            raise stock.error(f"estimator.indices.{source}.covers", problem)
    is_whole_stock = name == WHOLE or strata == [WHOLE]
    named = [each for each in strata if is_whole_stock or name in (each, area_of[each])]
    if not named or (strata == [WHOLE] and name != WHOLE):
        hint = suggest(name, filter(None, known))
        raise InputError(
            f"{rows.place(0)}: '{name}' is not a stratum or area of the survey. {hint} If the "
            "index has regions of its own, put `columns: {stratum: null}` beside its `file`, and "
            "list the strata that it `covers`."
        )
    covered = [e for e in named if not index.covers or {e, area_of[e]} & set(index.covers)]
    if not covered:
        raise InputError(f"{rows.place(0)}: '{name}' is outside `covers`. Remove it with `where`.")
    return tuple(covered)


def _treat_zeros(series: Series) -> Series:
    rows, zeros = series.rows, series.settings.zeros
    is_zero = rows["value"] == 0
    if not is_zero.any():
        return series
    if zeros.method == "drop":
        years = tuple(rows["year"][is_zero].tolist())
        return replace(series, rows=rows.where(~is_zero), zero_years=years)
    rows = rows.with_columns(cv=np.where(is_zero, zeros.cv, rows["cv"]))
    if zeros.method == "small_constant":
        rows = rows.with_columns(value=np.where(is_zero, zeros.constant, rows["value"]))
    return replace(series, rows=rows)


def _tell_of_zeros(series: list[Series], stock: StockData) -> None:
    """Once for each data set."""
    with_zeros: dict[str, list[Series]] = {}
    for each in series:
        if (each.rows["value"] == 0).any() and each.settings.zeros.method != "tweedie":
            with_zeros.setdefault(each.source, []).append(each)
    for own in with_zeros.values():
        places = [
            f"{e.label} in {year_spans(e.rows['year'][e.rows['value'] == 0], 40)}" for e in own
        ]
        subject, zeros = own[0].rows.about(*places), own[0].settings.zeros
        found = f"the zeros of {listed(places, 4, '; ')}"
        if zeros.method == "drop":
            found += " were left out, which can raise the estimate."
            stock.warn("zeros-left-out", subject, found, "See `zeros`.")
        else:
            found += f" were replaced by {zeros.constant:g}, with a CV of {zeros.cv:g}."
            stock.warn("zeros-replaced", subject, found)


def without_empty_strata(series: list[Series], stock: StockData) -> list[Series]:
    """A stratum needs one survey value above zero to have a level."""
    empty = [each for each in series if each.source == SURVEY and not each.informative_years]
    gone = {(each.species, each.name) for each in empty}
    kept = []
    for each in series:
        strata = tuple(name for name in each.strata if (each.species, name) not in gone)
        if strata and each.informative_years:
            kept.append(replace(each, strata=strata))
        elif each.source != SURVEY:
            found = (
                f"we left out {each.label}, because it has no value above zero, or covers no "
                "stratum that is modeled."
            )
            stock.warn("empty-series", each.rows.about(each.label), found)
    if not kept:
        raise InputError(f"{series[0].rows.file}: no survey value is above zero. Check the column.")
    if empty:
        labels = [each.label for each in empty]
        found = (
            f"there is no survey value above zero for {listed(labels)}. It was left out, and adds "
            "no biomass to the total."
        )
        stock.warn("empty-series", empty[0].rows.about(*labels), found)
    return kept
