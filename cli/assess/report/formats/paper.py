"""Fitting a table to pages of paper."""

import math
from collections.abc import Iterator
from dataclasses import replace

from assess.report.elements import Cell, Table, cell_text
from assess.report.formats.grid import PADDING, PAGE_LETTERS, column_letters
from assess.report.tables.paging import column_parts

PAGE_LINES = 49  # at the size of a table's text
CAPTION_LINES, LETTERS_IN_A_NOTE = 3, 115
LONG, NARROW = 24, 3  # rows and columns, of a table that would leave most of its page empty


def pages_of(table: Table) -> Iterator[Table]:
    for part in _side_by_side(table):
        if part.rows:
            yield from _one_below_another(_folded(part) if table.is_by_year else part)


def _side_by_side(table: Table) -> list[Table]:
    """The fewest parts that are each no wider than a page, with about as many columns each."""
    best = [table]
    if _fit(best):
        return best
    for most in range(len(table.header) - 1, 0, -1):
        parts = column_parts(table, most)
        if _fit(best) and len(parts) > len(best):
            break
        if _fit(parts) or not _fit(best):
            best = parts
    return best


def _fit(parts: list[Table]) -> bool:
    return all(sum(column_letters(part)) <= PAGE_LETTERS for part in parts)


def _folded(table: Table) -> Table:
    """A long, narrow series runs on in further columns, as in a newspaper."""
    count, width = len(table.rows), len(table.header)
    is_long = count > _room_for_rows(table) or (count > LONG and width <= NARROW)
    folds = min(PAGE_LETTERS // sum(column_letters(table)), math.ceil(count / LONG))
    if not (is_long and folds > 1):
        return table
    length = math.ceil(count / folds)
    blank: list[Cell] = [""] * width
    padded = table.full_rows + [blank] * (length * folds - count)
    rows = [[cell for row in padded[i::length] for cell in row] for i in range(length)]
    return replace(table, header=table.header * folds, groups=table.groups * folds, rows=rows)


def _room_for_rows(table: Table) -> int:
    notes = sum(math.ceil(len(note) / LETTERS_IN_A_NOTE) for note in table.notes)
    header = _lines(list(table.header), column_letters(table)) + bool(table.groups)
    return max(PAGE_LINES - CAPTION_LINES - header - notes, LONG)


def _lines(row: list[Cell], widths: list[int]) -> int:
    if len(row) < len(widths):
        return 1
    pairs = zip(row, widths, strict=True)
    return (
        max(math.ceil(len(cell_text(cell)) / (width - PADDING + 1)) for cell, width in pairs) or 1
    )


def _one_below_another(table: Table) -> list[Table]:
    """About equal parts. One that could end at a subheading does."""
    widths, most = column_letters(table), _room_for_rows(table)
    heights = [_lines(row, widths) for row in table.rows]
    if sum(heights) <= most:
        return [table]
    target = sum(heights) / math.ceil(sum(heights) / most)
    cuts, used = [0], 0
    for row, height in enumerate(heights):
        follows_heading = row and len(table.rows[row - 1]) == 1
        is_near_break = len(table.rows[row]) == 1 and used >= 0.6 * target
        is_full = used >= target or used + height > most
        if used and not follows_heading and (is_full or is_near_break):
            cuts, used = [*cuts, row], 0
        used += height
    ends = [*cuts[1:], len(heights)]
    return [replace(table, rows=table.rows[a:b]) for a, b in zip(cuts, ends, strict=True)]
