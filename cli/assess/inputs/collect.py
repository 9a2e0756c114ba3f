"""Collecting the cells under a header, apart from blank rows, footnotes and filtered rows."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import islice

import numpy as np

from assess.core import limits
from assess.core.errors import InputError, listed
from assess.core.table_file import TableFile
from assess.inputs.body import Body, SetAside
from assess.inputs.cells import (
    formula_problem,
    is_formula_error,
    is_missing,
    looks_numeric,
    tidy_text,
)
from assess.inputs.columnar import plain_columns
from assess.inputs.files import Grid, TextGrid
from assess.inputs.filters import Filter
from assess.inputs.header import Header
from assess.inputs.table import WORDS, Layout
from assess.inputs.unused import are_row_numbers

BATCH = 1000  # rows
MOST_PROSE = 200  # lines that are kept
HEADER_AGAIN = "the header again"
_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average", re.I)
_FOOTNOTE = re.compile(r"[*†‡¹²³]|(source|note)s?\b", re.I)


def collect(
    grid: Grid,
    header: Header,
    layout: Layout,
    source: TableFile,
    filters: list[Filter],
    unused: list[int],
    shown: str,
) -> Body:
    """`unused` has the positions of the unknown columns that are collected too."""
    positions = [*header.positions.values(), *header.bins, *unused]
    numeric = [c.name for c in layout.columns if c.kind not in WORDS and c.name in header.positions]
    anchor = header.positions[numeric[0]] if numeric else positions[0]
    amounts = [header.positions[name] for name in layout.amounts if name in header.positions]
    amounts = positions if source.across else [*amounts, *header.bins]
    skip = _row_names(grid, header)
    collector = _Collector(grid, header, positions, amounts, anchor, filters, skip)
    collector.note_titles()
    if not collector.take_whole_columns():
        collector.take_line_by_line(shown)

    body, is_stacked = collector.body, len(source.files) > 1
    body.has_row_names = bool(skip)
    for each in filters:
        collector.refuse_broken_formulas(each, shown)
        aside = body.set_aside.get(each.reason)
        body.filtered[each.name] = rows = aside.count if aside else 0
        if rows or not each.keeps or is_stacked:
            body.unmatched += each.unmatched(collector.seen[each.position])
        body.near_misses += each.near_misses(collector.at_stake[each.name])
    is_filtered = any(body.filtered.values())
    if not body.lines and not (is_filtered and is_stacked):
        if not is_filtered:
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
    amounts: list[int]  # the positions whose cells are summed in the account
    anchor: int  # the year, or else the first column of numbers, which tells data from notes
    filters: list[Filter]
    skip: int  # the cells that each row has before the header's first
    body: Body = field(default_factory=Body)
    # Each cell once: under a filter's heading, and of the rows that this filter alone decides.
    seen: dict[int, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))
    at_stake: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))

    def set_aside(self, reason: str) -> SetAside:
        if reason not in self.body.set_aside:
            self.body.set_aside[reason] = SetAside(0, {position: [] for position in self.amounts})
        return self.body.set_aside[reason]

    def note_titles(self) -> None:
        for line, cells in islice(self.grid.lines(), self.header.line - 1):
            if line < self.header.line and any(map(tidy_text, cells)):
                self.body.left_out.append(f"line {line}: above the header")
                self.body.prose[line] = cells
                if sum(map(looks_numeric, cells)) > 1:
                    self.body.lines_of_figures += 1
                    self.set_aside("above the header").add(cells)

    def take_whole_columns(self) -> bool:
        """The quick way, for a large file whose every line is data. Return whether it was used."""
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
        self.body.lines_of_figures += len(is_kept)
        passing = []
        for each in self.filters:
            column = columns[each.position]
            passing.append(np.array([each.passes(cell) for cell in column.cells])[column.codes])
        failures = len(passing) - np.sum(passing, axis=0)
        for each, passes in zip(self.filters, passing, strict=True):
            column, is_dropped = columns[each.position], is_kept & ~passes
            self.seen[each.position] = dict.fromkeys(column.cells)
            self.at_stake[each.name] = dict.fromkeys(column.where(failures == ~passes).cells)
            if count := int(is_dropped.sum()):
                rows = self.set_aside(each.reason)
                rows.count += count
                for position, cells in rows.cells.items():
                    cells += columns[position].texts(is_dropped)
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
        is_number, fate = cache(looks_numeric), lru_cache(65_536)(self._fate)
        filtered = [each.position for each in self.filters]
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
                    if reason != HEADER_AGAIN and any(map(is_number, cells)):
                        body.lines_of_figures += 1
                        self.set_aside(f"as {reason.partition(' (')[0]}").add(row)
                if reason is not None:
                    continue
            body.lines_of_figures += 1
            if len(row) != len(header.cells):
                row = _fitted(row, width, len(header.cells), f"{shown}, line {line}")
            if filtered and (aside := fate(tuple([row[position] for position in filtered]))):
                aside.add(row)
            else:
                body.lines.append(line)
                batch.append(row)
                if len(batch) == BATCH:
                    body.take(batch, shown)
        body.take(batch, shown)

    def refuse_broken_formulas(self, each: Filter, shown: str) -> None:
        """A filter cannot judge a row by a broken formula, unless the config lists that error."""
        broken = {c for c in self.at_stake[each.name] if is_formula_error(c) and not each.names(c)}
        position, heading = each.position + self.skip, tidy_text(self.header.cells[each.position])
        for line, cells in self.grid.lines() if broken else ():
            if line > self.header.line and position < len(cells) and cells[position] in broken:
                problem = formula_problem(cells[position])
                raise InputError(f"{shown}, line {line}, column '{heading}': {problem}.")

    def _fate(self, cells: tuple[str, ...]) -> SetAside | None:
        """Where a row with these cells under the filters' headings goes, if it is not kept."""
        pairs = list(zip(self.filters, cells, strict=True))
        failed = [each for each, cell in pairs if not each.passes(cell)]
        for each, cell in pairs:
            self.seen[each.position][cell] = None
            if all(other is each for other in failed):
                self.at_stake[each.name][cell] = None
        return self.set_aside(failed[0].reason) if failed else None


def _row_names(grid: Grid, header: Header) -> int:
    """1 if rows start with R's row names, for which write.table gives no heading."""
    below = (cells for line, cells in grid.lines() if line > header.line and len(cells) > 1)
    rows = list(islice(below, 50))
    have_a_spare_cell = all(len(row) == len(header.cells) + 1 for row in rows)
    if not (rows and have_a_spare_cell and are_row_numbers([r[0] for r in rows], may_skip=True)):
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
    """A row at the header's width. It need have no cell under an empty heading at the right."""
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
    return row + [""] * (full_width - len(row))
