"""From the survey's and the indices' tables to series of values, each with its strata."""

from dataclasses import dataclass, replace

import numpy as np

from assess.core.errors import InputError, listed, suggest
from assess.estimators.random_effects.settings import SURVEY, Index, RandomEffects
from assess.inputs.context import Context
from assess.inputs.survey import read_index, read_survey, sum_strata
from assess.inputs.table import InputTable


@dataclass(frozen=True)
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
        return ", ".join(filter(None, (self.species, self.name))) or "the stock"

    @property
    def informative_years(self) -> set[int]:
        return set(self.rows["year"][self.rows["value"] > 0].tolist())


def read_series(settings: RandomEffects, context: Context) -> tuple[list[Series], dict[str, str]]:
    """All series, the survey's first, and the area of each stratum."""
    table = read_survey(context.reader, context.table_key(SURVEY), settings.survey)
    table = _in_years(table, settings, context)
    if not len(table):
        raise InputError(f"{table.file}: there is no survey up to {context.year} to fit.")
    as_index = Index.model_construct(
        data=settings.survey, extra_cv=settings.extra_cv, zeros=settings.zeros
    )
    series = [
        Series(SURVEY, species, name, (name,), rows, as_index)
        for (species, name), rows in _pooled(table, settings.pool, context).items()
    ]
    area_of = context.area_of(list(dict.fromkeys(each.name for each in series)))
    for name in sorted({n for names in context.areas.values() for n in names} - area_of.keys()):
        context.warn(f"The stratum '{name}' of `areas` has no survey rows, and was left out.")
    strata_of: dict[str, list[str]] = {}
    for each in series:
        strata_of.setdefault(each.species, []).append(each.name)
    for source, index in settings.indices.items():
        table = read_index(context.reader, context.table_key(f"index_{source}"), index.data)
        if ("species" in table) != ("" not in strata_of):
            raise InputError(
                f"{table.file}: the survey and this index must both have a species column, "
                "or neither."
            )
        for (species, name), rows in (
            _in_years(table, settings, context).groups("species", "stratum").items()
        ):
            if species not in strata_of:
                problem = f"'{species}' is not in the survey. {suggest(species, strata_of)}"
                raise InputError(f"{rows.place(0)}: {problem}")
            strata = _covered(name, strata_of[species], area_of, rows, source, index, context)
            series.append(Series(source, species, name, strata, rows, index))
    return [_treat_zeros(each, context) for each in series], area_of


def _in_years(table: InputTable, settings: RandomEffects, context: Context) -> InputTable:
    early = table["year"] < (settings.start_year or 0)
    if early.any():
        context.warn(f"{table.file}: left out {table.years_of(early)}, before `start_year`.")
    return context.until_year(table.where(~early))


def _pooled(
    table: InputTable, pools: dict[str, list[str]], context: Context
) -> dict[tuple[str, str], InputTable]:
    left = table.distinct("stratum")
    summed: dict[tuple[str, str], InputTable] = {}
    for pool, members in pools.items():
        for member in members:
            if member not in left:
                problem = f"'{member}' is no stratum, or is pooled twice. {suggest(member, left)}"
                raise context.error(f"estimator.pool.{pool}", problem)
            left.remove(member)
        rows = table.where(np.isin(table["stratum"], members))
        summed |= sum_strata(rows, context.reader, pool).groups("species", "stratum")
    for pool in pools.keys() & set(left):
        raise context.error(f"estimator.pool.{pool}", "a stratum has this name. Choose another.")
    kept = {key: rows for key, rows in table.groups("species", "stratum").items() if key[1] in left}
    return dict(sorted((kept | summed).items(), key=lambda item: item[1].lines.min()))


def _covered(
    name: str,
    strata: list[str],
    area_of: dict[str, str],
    rows: InputTable,
    source: str,
    index: Index,
    context: Context,
) -> tuple[str, ...]:
    """The strata whose summed biomass an index's row measures."""
    known = list(dict.fromkeys([*area_of, *area_of.values()]))
    for each in index.covers or []:
        if each not in known:
            problem = f"'{each}' is no stratum or area. {suggest(each, known)}"
            raise context.error(f"estimator.indices.{source}.covers", problem)
    is_whole_stock = not name or strata == [""]
    named = [each for each in strata if is_whole_stock or name in (each, area_of[each])]
    if not named or (strata == [""] and name):
        raise InputError(
            f"{rows.place(0)}: '{name}' is no stratum or area of the survey. "
            + suggest(name, filter(None, known))
        )
    covered = [e for e in named if not index.covers or {e, area_of[e]} & set(index.covers)]
    if not covered:
        raise InputError(f"{rows.place(0)}: '{name}' is outside `covers`. Remove it with `where`.")
    return tuple(covered)


def _treat_zeros(series: Series, context: Context) -> Series:
    rows, zeros = series.rows, series.settings.zeros
    is_zero = rows["value"] == 0
    if not is_zero.any():
        return series
    found = f"{rows.file}: the zeros of {series.label} in {rows.years_of(is_zero)}"
    if zeros.method == "drop":
        context.warn(f"{found} were left out, which can raise the estimate. See `zeros`.")
        years = tuple(rows["year"][is_zero].tolist())
        return replace(series, rows=rows.where(~is_zero), zero_years=years)
    rows = rows.with_columns(cv=np.where(is_zero, zeros.cv, rows["cv"]))
    if zeros.method == "small_constant":
        context.warn(f"{found} were replaced by {zeros.constant:g}, with a CV of {zeros.cv:g}.")
        rows = rows.with_columns(value=np.where(is_zero, zeros.constant, rows["value"]))
    return replace(series, rows=rows)


def without_empty_strata(series: list[Series], context: Context) -> list[Series]:
    """A stratum needs one survey value above zero to have a level."""
    empty = [each for each in series if each.source == SURVEY and not each.informative_years]
    gone = {(each.species, each.name) for each in empty}
    kept = []
    for each in series:
        strata = tuple(name for name in each.strata if (each.species, name) not in gone)
        if strata and each.informative_years:
            kept.append(replace(each, strata=strata))
        elif each.source != SURVEY:
            context.warn(f"{each.rows.file}: left out {each.label}, which has nothing to fit.")
    if not kept:
        raise InputError(f"{series[0].rows.file}: no survey value is above zero. Check the column.")
    if empty:
        context.warn(
            f"{empty[0].rows.file}: there is no survey value above zero for "
            f"{listed(each.label for each in empty)}. Left out: the total has no biomass from it."
        )
    return kept
