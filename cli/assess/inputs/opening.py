"""Opening the account of a table, from what its files held."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from assess.core import limits
from assess.core.arrays import Flags, Ints
from assess.core.units import UNKNOWN
from assess.inputs.cells import BRACKETED_FIGURE, parse_number
from assess.inputs.convert import Converter
from assess.inputs.ledger import NO_VALUE, UNEXPLAINED, ZERO, Ledger, Opening, Origin
from assess.inputs.record import InputRecord, LeftOut
from assess.inputs.table import InputTable, Layout
from assess.inputs.unused import columns_left_out

AT_ONCE = 1000  # cells


def opening_of(record: InputRecord, table: InputTable, converter: Converter) -> Opening:
    header, body, layout = converter.header, converter.body, converter.layout
    amounts = [name for name in layout.amounts if name in table]
    width = header.rows_per_line
    left_out = []
    for reason, rows in body.set_aside.items():
        sums = {}
        for name in amounts:
            cells = [
                cell for i in header.sources_of(name, layout) for cell in rows.cells.get(i, ())
            ]
            conversion = converter.conversions.get(name)
            sums[name] = _sum(cells, converter.decimal) * (conversion.factor if conversion else 1)
        left_out.append(LeftOut(rows=rows.count * width, amounts=sums, reason=reason, years=""))
    if lost := body.lines_of_figures * width - len(table) - sum(each["rows"] for each in left_out):
        left_out.append(LeftOut(rows=lost, amounts={}, reason=UNEXPLAINED, years=""))
    targets = {name: each.target for name, each in converter.conversions.items() if name in amounts}
    return Opening(
        record=record,
        rows=len(table),
        is_wide=width > 1,
        units={name: unit for name, unit in targets.items() if unit != UNKNOWN},
        rows_left_out=left_out,
        columns_left_out=columns_left_out(header, body, table.source),
        measures={
            column.name: table.headings.get(column.name, column.name)
            for column in layout.measures
            if column.name in table
        },
        empty_rows=_empty_rows(table, converter),
    )


def _empty_rows(table: InputTable, converter: Converter) -> Ints:
    header, body, name = converter.header, converter.body, next(iter(converter.layout.adds), "")
    if name not in header.positions or not np.isnan(table[name]).any():
        return np.zeros(0, np.intp)
    is_empty = np.array([not cell.strip() for cell in body.cells[header.positions[name]]])
    return np.flatnonzero(is_empty[body.codes[header.positions[name]]])


def with_ledger(table: InputTable, layout: Layout, files: list[Opening]) -> InputTable:
    """A flag, such as -9999 for a confidential catch, is no amount."""
    amounts = {name: np.fmax(table[name], 0) for name in layout.amounts if name in table}
    needed = [column.name for column in layout.measures if column.required and column.name in table]

    def in_any(flags: list[Flags]) -> Flags:
        return np.asarray(np.any([np.zeros(len(table), bool), *flags], axis=0))

    evident = {
        NO_VALUE: in_any([np.isnan(table[name]) for name in needed]),
        ZERO: in_any([table[name] == 0 for name in needed]),
    }
    ledger = Ledger(files, table.lines, table.columns.get("year"), amounts, evident)
    return replace(table, origin=Origin(ledger, np.arange(len(table))))


def _sum(cells: list[str], decimal: str) -> float:
    """Of cells that are not used, and so may hold anything. One that is no number adds nothing."""
    total = 0.0
    for start in range(0, len(cells), AT_ONCE):
        values = np.array(_numbers(cells[start : start + AT_ONCE], decimal))
        total += float(values[(values > 0) & (values <= limits.LARGEST_NUMBER)].sum())
    return total


def _numbers(cells: list[str], decimal: str) -> list[float]:
    if decimal == ".":
        with suppress(ValueError):
            return list(map(float, cells))
    return [_number(cell, decimal) for cell in cells]


def _number(cell: str, decimal: str) -> float:
    try:
        return parse_number(BRACKETED_FIGURE.sub(r"\1", cell), decimal)
    except ValueError:
        return math.nan
