"""Reading age and length compositions into arrays."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed
from assess.core.names import spelling
from assess.core.table_file import TableFile
from assess.estimators.age_structured import length_units, matrices
from assess.estimators.age_structured.composition_checks import (
    check_bins,
    check_log_ratios,
    check_sample_sizes,
    check_sizes_are_no_fish,
    check_totals,
)
from assess.estimators.age_structured.composition_sexes import split_by_sex
from assess.estimators.age_structured.data import CompositionData
from assess.estimators.age_structured.end_groups import end_bins, pooled_periods, with_open_ends
from assess.estimators.age_structured.model_years import in_model_years
from assess.estimators.age_structured.settings.exports import SURVEY_HEADING, Export
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.at_age import positions_in
from assess.inputs.reader import Reader
from assess.inputs.sexes import BOTH, SEXES, for_sexes, with_sexes
from assess.inputs.table import AGE, TYPED, YEAR, Column, InputTable, Layout
from assess.inputs.worded_bins import open_ends, stated_unit
from assess.stock.data import StockData

_AMOUNT = Column(
    "proportion",
    "number",
    ("count", "number", "frequency", "freq", "prop", "value", "percent", "pct"),
)
_SAMPLE_SIZE = Column(
    "sample_size",
    "number",
    ("hauls", "n", "nsamp", "input_n"),
    rivals=(
        "hauls",
        "n",
        "neff",
        "ess",
        "input_sample_size",
        "n_samp",
        "nsamp",
        "inputn",
        "input_n",
    ),
)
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


def read_compositions(
    settings: AgeStructured, years: Ints, stock: StockData
) -> dict[str, list[CompositionData]]:
    tables: dict[str, InputTable] = {}
    from_growth: dict[str, InputTable] = {}
    # An export may take its length bins from a table that is read before it.
    every = settings.compositions()
    for source in sorted(every, key=lambda each: not every[each][2].data):
        _, kind, composition = every[source]
        others = [table for table in tables.values() if kind in table]
        table = with_sexes(_table(source, others, years, settings, stock), may_be_both=True)
        tables[source] = with_open_ends(table, kind)
        if kind == "length" and matrices.takes_growth(composition, settings):
            from_growth[source] = tables[source]
    if from_growth:
        tables |= length_units.in_growths_unit(from_growth, settings, stock)
    length_bins = length_units.shared_bins([t for t in tables.values() if "length" in t], stock)
    tables = {source: in_model_years(table, years, stock) for source, table in tables.items()}
    found = {}
    for source, (*_, composition) in every.items():
        if len(tables[source]):
            key = settings.composition_key(source)
            parts = split_by_sex(tables[source], composition.sexes, key, stock)
            sampled = np.unique(tables[source]["year"])
            periods = matrices.matrices_of(source, sampled, length_bins, settings, stock)
            found[source] = [
                _samples(source, sexes, table, years[0], periods, settings, stock)
                for sexes, table in parts.items()
            ]
            if composition.likelihood == "logistic_normal":
                check_log_ratios(tables[source], found[source], stock)
    return found


def _table(
    source: str, others: list[InputTable], years: Ints, settings: AgeStructured, stock: StockData
) -> InputTable:
    """The saved table keeps each bin as it was typed, if a unit or an open end affects the fit."""
    _, kind, composition = settings.compositions()[source]
    layout = for_sexes(_LAYOUTS[kind], settings.sexes, may_be_both=True)
    first = composition.export.data if composition.export else composition.data
    assert first is not None
    if stock.reader.is_prepared(source):
        return stock.read(source, first, layout)
    # Lengths that come with their sample sizes may be in the model's bins already.
    may_be_export = not composition.export and (kind == "age" or composition.sample_sizes)
    if may_be_export and _is_an_export(first, layout, settings, stock):
        keys = {"data": None, "export": Export.default(data=first)}
        composition = composition.model_copy(update=keys)
    if composition.export or composition.sample_sizes:
        from assess.estimators.age_structured.composition_sources import Sources  # seldom needed

        table = Sources(source, composition, layout, years, settings, stock).table(others)
    else:
        table = stock.read(source, first, layout)
    has_words = stated_unit(table, kind) or any(ends.any() for ends in open_ends(table, kind))
    if table.worded and has_words:
        table = table.with_columns(**{TYPED: np.array(table.as_typed(kind), dtype=object)})
    return stock.reader.keep(source, table)


def _is_an_export(
    data: TableFile, layout: Layout, settings: AgeStructured, stock: StockData
) -> bool:
    """A heading identifies the survey database's export, unless it is in the model's bins."""
    reader = stock.reader
    if not _has_the_surveys_heading(reader.path(data.files[0])):
        return False
    apart = Reader(reader.path(""), reader.units, reader.spellings.also_called)
    try:
        table = apart.read("composition", data, layout)
    except InputError:
        return True
    is_binned = "age" in table and np.isin(table["age"], settings.observed_ages).all()
    amounts = table.headings.get("proportion", "")  # a wide table has no such heading
    return spelling(amounts) == spelling(SURVEY_HEADING) and not is_binned


def _has_the_surveys_heading(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                cells = re.split(rb'[,;|"\t\r\n]', file.read(2000).lower())
            return SURVEY_HEADING.encode() in map(bytes.strip, cells)
    return False


def _samples(
    source: str,
    sexes: tuple[str, ...],
    table: InputTable,
    first_year: int,
    periods: list[tuple[Ints, matrices.Matrix]],
    settings: AgeStructured,
    stock: StockData,
) -> CompositionData:
    fleet, kind, composition = settings.compositions()[source]
    sampled, rows = np.unique(table["year"], return_inverse=True)
    for _, matrix in periods:
        if matrix.table:
            length_units.check_against_matrix(table, matrix.table)
    bins = periods[0][1].bins
    try:
        columns = np.array(positions_in(table, kind, bins.tolist()))
    except InputError as error:
        raise InputError(f"{error} To have a long table binned, give it under `export`.") from None
    ends = end_bins(table, rows, columns, len(bins), stock)
    kept = slice(ends.min(), ends.max() + 1)
    _refuse_missing_bins(table, kind, bins[kept], bins[columns])

    amounts, sizes = np.zeros((len(sampled), len(sexes), len(bins))), np.zeros(len(sampled))
    is_second = (table.text("sex") == sexes[-1]) & (len(sexes) > 1)
    np.add.at(amounts, (rows, is_second.astype(int), columns), table["proportion"])
    sizes[rows] = table["sample_size"]
    table.refuse(
        table["sample_size"] != sizes[rows], "this year has two sample sizes. Give it only one."
    )
    totals = amounts.sum(axis=(1, 2))
    table.refuse((totals * sizes == 0)[rows], "this year has no fish or no sample size. Remove it.")

    is_raw = settings.as_published.survey_ages_not_rescaled and fleet in settings.surveys
    by_period = [(np.intersect1d(own, sampled) - first_year, m.from_ages) for own, m in periods]
    pooled = pooled_periods(by_period, ends, kept)
    data = CompositionData(
        fleet=fleet,
        kind=kind,
        month=composition.month or settings.month_of(fleet),
        years=sampled - first_year,
        sexes=sexes,
        bins=bins[kept],
        proportions=amounts[..., kept].reshape(len(sampled), -1) / totals[:, None],
        sample_sizes=sizes,
        weight=composition.weight,
        periods=[(own, _to_cells(matrix, sexes, settings.sexes)) for own, matrix in pooled],
        ends=ends - kept.start,
        is_rescaled=not (is_raw and kind == "age"),
    )
    if not stock.reader.is_of_refit:
        check_totals(table, sampled, amounts.reshape(len(sampled), -1), stock)
        check_sample_sizes(table, sampled, data, bool(settings.reweighting), stock)
        if not (settings.reweighting or composition.is_self_weighted or composition.sample_sizes):
            check_sizes_are_no_fish(table, data, stock)
        check_bins(table, sampled, data, stock)
    return data


def _to_cells(from_ages: Floats, sexes: tuple[str, ...], model_sexes: int) -> Floats:
    """From [sex, age, bin], where one sex may stand for both, to the matrix of a sample."""
    own = np.broadcast_to(from_ages, (model_sexes, *from_ages.shape[1:]))
    return np.block(
        [[own[sex] * (each in (BOTH, SEXES[sex])) for each in sexes] for sex in range(model_sexes)]
    )


def _refuse_missing_bins(table: InputTable, kind: str, wanted: Floats, given: Floats) -> None:
    """A long table may leave out its zeros, but a table that stops short has another plus group."""
    missing = listed(f"{each:g}" for each in np.setdiff1d(wanted, given))
    is_full_grid = len(table) == len(set(given.tolist())) * len(table.positions("year", "sex"))
    stops_short = given.max() < wanted[-1]
    if not (missing and (is_full_grid or stops_short)):
        return
    fix = "Add zeros if no fish were seen."
    if stops_short:
        missing = listed(f"{each:g}" for each in wanted[wanted > given.max()])
        fix = (
            f"If {given.max():g} is this table's plus group, write it as {given.max():g}+. Add "
            "zeros only if it is not, and no fish were seen above it."
        )
    elif given.min() > wanted[0]:
        fix += f" If {given.min():g} holds all the fish below it, write it as <={given.min():g}."
    raise InputError(f"{table.file}: there is no {kind} {missing}, which the model has. {fix}")
