"""Collecting the cells under a header, apart from blank rows, footnotes and filtered rows."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import islice

import numpy as np

from assess.core import limits
from assess.core.errors import InputError, listed
from assess.core.table_file import TableFile
from assess.inputs.body import Body
from assess.inputs.cells import is_formula_error, is_missing, looks_numeric, tidy_text
from assess.inputs.columnar import plain_columns
from assess.inputs.files import Grid, TextGrid
from assess.inputs.filters import Filter, filters_of
from assess.inputs.header import Header
from assess.inputs.table import WORDS, Layout

BATCH = 1000  # rows
MOST_PROSE = 200  # lines that are kept
HEADER_AGAIN = "the header again"
_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average", re.I)
_FOOTNOTE = re.compile(r"[*†‡¹²³]|(source|note)s?\b", re.I)


def collect(
    grid: Grid, header: Header, layout: Layout, source: TableFile, shown: str, with_unused: bool
) -> Body:
    """`with_unused` also collects the columns that the layout does not know."""
    positions = [*header.positions.values(), *header.bins]
    if with_unused:
        positions += header.unused
    numeric = [c.name for c in layout.columns if c.kind not in WORDS and c.name in header.positions]
    anchor = header.positions[numeric[0]] if numeric else positions[0]
    filters = filters_of(header, source, shown)
    collector = _Collector(grid, header, positions, anchor, filters, _row_names(grid, header))
    collector.note_titles()
    if not collector.take_whole_columns():
        collector.take_line_by_line(shown)

    body, dropped, is_stacked = collector.body, collector.dropped, len(source.files) > 1
    for each in filters:
        body.filtered[each.name] = rows = dropped[each.name]
        if rows:
            body.left_out.append(f"{rows:,} rows: {each.name}")
        if rows or not each.keeps or is_stacked:
            body.unmatched += each.unmatched(collector.cells_under(each.position))
    if not body.lines and not (dropped.total() and is_stacked):
        if not dropped.total():
            cause = "there are no rows under the header"
        elif body.unmatched:
            raise InputError(f"{shown}: {body.unmatched[0].problem}")
        else:
            cause = "no row passes the filters"
        raise InputError(f"{shown}, line {header.line}: {cause}. The table needs data.")
    return body


@dataclass
class _Collector:
    grid: Grid
    header: Header
    positions: list[int]
    anchor: int  # the year, or else the first column of numbers, which tells data from notes
    filters: list[Filter]
    skip: int  # the cells that each row has before the header's first
    body: Body = field(default_factory=Body)
    dropped: Counter[str] = field(default_factory=Counter)  # rows, by filter

    def note_titles(self) -> None:
        for line, cells in islice(self.grid.lines(), self.header.line - 1):
            if line < self.header.line and any(map(tidy_text, cells)):
                self.body.left_out.append(f"line {line}: above the header")
                self.body.prose[line] = cells

    def cells_under(self, position: int) -> Iterator[str]:
        for line, cells in self.grid.lines():
            if line > self.header.line and len(cells) > position + self.skip:
                yield cells[position + self.skip]

    def take_whole_columns(self) -> bool:
        """The quick way, for a large file whose every line is data. Return whether it served."""
        if not isinstance(self.grid, TextGrid) or self.skip:
            return False
        wanted = {0, *self.positions, *(each.position for each in self.filters)}
        columns = plain_columns(self.grid, self.header.line, len(self.header.cells), wanted)
        if (
            columns is None
            or not all(map(looks_numeric, columns[self.anchor].cells))
            or any("#" in cell for cell in columns[0].cells)
        ):
            return False
        is_kept = np.ones(len(columns[0].codes), dtype=bool)
        for each in self.filters:
            column = columns[each.position]
            passes = np.array([each.passes(cell) for cell in column.cells])[column.codes]
            self.dropped[each.name] += int((is_kept & ~passes).sum())
            is_kept &= passes
        lines = self.header.line + 1 + np.flatnonzero(is_kept)
        self.body.lines.frombytes(lines.astype("q").tobytes())
        for position in self.positions:
            self.body.put_coded(position, columns[position].where(is_kept))
        return True

    def take_line_by_line(self, shown: str) -> None:
        body, header, anchor, skip = self.body, self.header, self.anchor, self.skip
        for position in self.positions:
            body.put(position, [])
        batch: list[list[str]] = []
        is_number = cache(looks_numeric)
        width = max(i for i, cell in enumerate(header.cells) if cell.strip()) + 1
        for line, cells in self.grid.lines():
            if line <= header.line:
                continue
            row = cells[skip:] if skip else cells
            if len(row) <= anchor or not is_number(row[anchor]) or row[0].startswith("#"):
                reason = _why_not_data(cells, row[anchor : anchor + 1], header)
                if reason:
                    body.left_out.append(f"line {line}: {reason}")
                    if len(body.prose) < MOST_PROSE:
                        body.prose[line] = cells
                    if reason != HEADER_AGAIN and sum(map(is_number, cells)) > 1:
                        body.lost_numbers[line] = reason
                if reason is not None:
                    continue
            if len(row) != width:
                row = _fitted(row, width, len(header.cells), f"{shown}, line {line}")
            for each in self.filters:
                if not each.passes(row[each.position]):
                    self.dropped[each.name] += 1
                    break
            else:
                body.lines.append(line)
                batch.append(row)
                if len(batch) == BATCH:
                    body.take(batch, shown)
        body.take(batch, shown)


def _row_names(grid: Grid, header: Header) -> int:
    """1 if rows start with R's row names, for which write.table gives no heading."""
    below = (cells for line, cells in grid.lines() if line > header.line and len(cells) > 1)
    rows = list(islice(below, 50))
    numbered = all(len(row) == len(header.cells) + 1 and row[0].isdigit() for row in rows)
    if not rows or not numbered or len({row[0] for row in rows}) < len(rows):
        return 0
    # A split number such as 23,009 also adds a cell, but then the first cell is data.
    return int(min(int(row[0]) for row in rows) < limits.FIRST_YEAR and all(r[-1] for r in rows))


def _why_not_data(cells: list[str], anchor: list[str], header: Header) -> str | None:
    """Why a row is left out: empty for a blank row, and None if it is data after all."""
    filled = [text for cell in cells if (text := tidy_text(cell))]
    if all(map(is_missing, filled)):
        return ""
    if [text.casefold() for text in filled] == [name.casefold() for name in header.names]:
        return HEADER_AGAIN
    if any(map(is_formula_error, (filled[0], *anchor))):
        return None
    if filled[0].startswith("#") and not filled[0].startswith("#N/A"):
        return "a comment"
    if any(_SUMMARY.fullmatch(tidy_text(cell)) for cell in (*anchor, filled[0])):
        return f"a summary row ({listed(filled, 2)})"
    # A footnote may be split at its commas, as in "* Catch as of November 3, 2014".
    is_prose = len(filled[0].split()) > 3 or _FOOTNOTE.match(filled[0])
    numbers = sum(map(looks_numeric, filled))
    if numbers == 0 or (is_prose and numbers < 2):
        return f"a note ({filled[0][:40]})"
    return None


def _fitted(row: list[str], width: int, full_width: int, place: str) -> list[str]:
    """A row at the header's width. Text under an empty heading at the right is ignored."""
    if len(row) < width:
        raise InputError(
            f"{place}: this row has {len(row)} cells and the header has {width}. "
            "Add the missing cells; write NA for an unknown value."
        )
    if any(cell.strip() for cell in row[full_width:]):
        raise InputError(
            f"{place}: this row has more cells than the header's {width}. "
            'Put quotation marks around any value that holds a comma, such as "23,009".'
        )
    return row
