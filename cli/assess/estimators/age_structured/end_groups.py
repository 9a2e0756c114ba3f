"""A composition's own end bins, such as `10+`, into which the model's predictions are summed."""

from itertools import groupby

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError
from assess.inputs.table import TYPED, InputTable
from assess.inputs.worded_bins import open_ends
from assess.stock.data import StockData

# With TYPED, columns that say what each row's bin was typed as. They outlast a change of unit.
BELOW, ABOVE = "and below", "and above"


def with_open_ends(table: InputTable, kind: str) -> InputTable:
    below, above = open_ends(table, kind)
    typed = table.as_typed(kind) if below.any() or above.any() else [""] * len(table)
    return table.with_columns(**{TYPED: np.array(typed, dtype=object), BELOW: below, ABOVE: above})


def end_bins(table: InputTable, rows: Ints, columns: Ints, count: int, stock: StockData) -> Ints:
    """[year, (first, last)], among `count` bins. `rows` and `columns` place the table's rows."""
    # Counted backward, the first bin is found as the last is.
    first = count - 1 - _last_bins(table, BELOW, rows, count - 1 - columns, count, stock)
    last = _last_bins(table, ABOVE, rows, columns, count, stock)
    table.refuse((first >= last)[rows], "this year's fish are all in one open bin. Remove it.")
    return np.column_stack([first, last])


def _last_bins(
    table: InputTable, side: str, rows: Ints, columns: Ints, count: int, stock: StockData
) -> Ints:
    is_open = table[side]
    # A long table may leave out a year's empty plus group, so the table's own end is the default.
    ends_open = is_open[columns == columns.max()].any()
    last = np.full(rows.max() + 1, columns.max() if ends_open else count - 1)
    np.minimum.at(last, rows[is_open], columns[is_open])
    is_last = is_open & (columns == last[rows])
    beyond = (columns > last[rows]) & (table["proportion"] > 0)
    group = "plus group" if side == ABOVE else "first bin"
    if beyond.any():
        row = int(np.argmax(is_last & (rows == rows[beyond][0])))
        raise InputError(
            f"{table.place(row)}: '{table[TYPED][row]}' holds all the fish {side[4:]} it, but the "
            f"bins {side[4:]} it have fish too in {table.years_of(beyond)}. Add those fish to "
            f"this bin, or write the bin as a plain number. If only some years have this {group}, "
            "give them a file of their own and list both under `file`."
        )
    for end in np.unique(last[last < count - 1]):
        typed = table[TYPED][is_open & (columns == end)][0]
        is_own = last[rows] == end
        years = "every year" if is_own.all() else table.years_of(is_own)
        stock.reader.note(
            f"{table.file}: '{typed}' is the {group} in {years}, so the predictions {side[4:]} it "
            "are added to it."
        )
    return last


def pooled_periods(
    periods: list[tuple[Ints, Floats]], ends: Ints, kept: slice
) -> list[tuple[Ints, Floats]]:
    """The periods, divided wherever the end bins move, with only the `kept` bins."""
    pooled, ends_by_year = [], iter(map(tuple, ends.tolist()))
    for years, from_ages in periods:
        ends_of = {year: next(ends_by_year) for year in years.tolist()}
        for (first, last), own in groupby(ends_of, ends_of.__getitem__):
            matrix = np.zeros_like(from_ages)
            matrix[..., first:last] = from_ages[..., first:last]
            matrix[..., first] += from_ages[..., :first].sum(axis=-1)
            matrix[..., last] = from_ages[..., last:].sum(axis=-1)
            pooled.append((np.array(list(own)), matrix[..., kept]))
    return pooled
