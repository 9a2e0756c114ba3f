"""Collecting the cells under a header, apart from blank rows, footnotes and filtered rows."""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import count, islice
from typing import NamedTuple

from assess.core import limits
from assess.core.errors import InputError, listed, suggest
from assess.core.names import spelling
from assess.core.settings import TableFile
from assess.inputs.cells import is_formula_error, is_missing, looks_numeric, tidy_text
from assess.inputs.files import Grid
from assess.inputs.header import Header
from assess.inputs.table import WORDS, Layout

BATCH = 1000  # rows
MOST_KNOWN = 50_000  # distinct cells of a column, beyond which no repeat is looked for
MOST_PROSE = 200  # lines that are kept
_HEADER_AGAIN = "the header again"
_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average", re.I)


class Unmatched(NamedTuple):
    """A filter's value that no row has. It is most likely misspelt, and would move rows."""

    keeps: bool
    value: str
    seen: list[str]

    def is_same(self, other: "Unmatched") -> bool:
        return (self.keeps, self.value) == (other.keeps, other.value)

    @property
    def problem(self) -> str:
        hint = suggest(self.value, self.seen)
        return f"no row has '{self.value}', which {_key(self.keeps)} names. {hint}"


class _Coder:
    """Gives each new cell of a column the next code."""

    def __init__(self, codes: "array[int]", cells: list[str]) -> None:
        self._codes, self._cells = codes, cells
        self._known: dict[str, int] = defaultdict(count().__next__)

    def add(self, column: Sequence[str]) -> None:
        known = self._known
        if len(known) > MOST_KNOWN:  # as of amounts, which seldom repeat
            self._codes.fromlist(list(range(len(self._cells), len(self._cells) + len(column))))
            self._cells += column
            return
        self._codes.fromlist(list(map(known.__getitem__, column)))
        self._cells += reversed(list(islice(reversed(known), len(known) - len(self._cells))))


@dataclass
class Body:
    """Each column as codes into its cells, so that a common cell is parsed only once."""

    lines: "array[int]" = field(default_factory=lambda: array("q"))
    codes: dict[int, "array[int]"] = field(default_factory=dict)  # by position in the header
    cells: dict[int, list[str]] = field(default_factory=dict)
    coders: dict[int, _Coder] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    lost_numbers: dict[int, str] = field(default_factory=dict)  # why, by line
    prose: dict[int, list[str]] = field(default_factory=dict)  # titles' and notes' cells, by line
    filtered: dict[str, int] = field(default_factory=dict)  # the rows that each filter dropped
    unmatched: list[Unmatched] = field(default_factory=list)

    def column(self, position: int) -> list[str]:
        return [self.cells[position][code] for code in self.codes[position]]

    def put(self, position: int, column: Iterable[str]) -> None:
        self.codes[position], self.cells[position] = array("i"), []
        self.coders[position] = _Coder(self.codes[position], self.cells[position])
        self.coders[position].add(list(column))

    def leave_out(self, line: int, reason: str, has_numbers: bool) -> None:
        if reason:
            self.left_out.append(f"line {line}: {reason}")
        if reason and has_numbers and reason != _HEADER_AGAIN:
            self.lost_numbers[line] = reason

    def take(self, rows: list[list[str]], shown: str) -> None:
        """Move rows into the columns."""
        if len(self.lines) > limits.TABLE_ROWS:
            raise InputError(f"{shown}: over the limit of {limits.TABLE_ROWS:,} rows.")
        columns = list(zip(*rows, strict=False))  # a row may have empty cells to spare
        for position, coder in self.coders.items() if rows else ():
            coder.add(columns[position])
        rows.clear()


class _Filter(NamedTuple):
    position: int
    values: list[str]
    keeps: bool  # the rows with those values, or else drops them


def _key(keeps: bool) -> str:
    return "`where`" if keeps else "`where_not`"


def collect(
    grid: Grid,
    header: Header,
    layout: Layout,
    source: TableFile,
    shown: str,
    with_unused: bool,
) -> Body:
    """`with_unused` also collects the columns that the layout does not know."""
    body = Body()
    positions = [*header.positions.values(), *header.bins]
    if with_unused:
        positions += header.unused
    for position in positions:
        body.put(position, [])
    batch: list[list[str]] = []
    filters = _filters(header, source, shown)
    tests = [(each.position, set(map(_comparable, each.values)), each.keeps) for each in filters]
    comparable, is_number = cache(_comparable), cache(looks_numeric)
    # Rows of data are told from notes by the year, or else by the first column of numbers.
    numeric = [c.name for c in layout.columns if c.kind not in WORDS and c.name in header.positions]
    anchor = header.positions[numeric[0]] if numeric else next(iter(body.codes))
    skip = _row_name_columns(grid, header)
    width = max(i for i, cell in enumerate(header.cells) if cell.strip()) + 1
    dropped: Counter[tuple[int, bool]] = Counter()

    for line, cells in grid.lines():
        if line <= header.line:
            if line < header.line and any(map(tidy_text, cells)):
                body.left_out.append(f"line {line}: above the header")
                body.prose[line] = cells
            continue
        row = cells[skip:] if skip else cells
        if len(row) <= anchor or not is_number(row[anchor]) or row[0].startswith("#"):
            reason = _why_not_data(cells, row[anchor : anchor + 1], header)
            if reason is not None:
                if reason and len(body.prose) < MOST_PROSE:
                    body.prose[line] = cells
                body.leave_out(line, reason, sum(map(is_number, cells)) > 1)
                continue
        if len(row) != width:
            row = _fitted(row, width, len(header.cells), f"{shown}, line {line}")
        for position, values, keeps in tests:
            if (comparable(row[position]) in values) != keeps:
                dropped[position, keeps] += 1
                break
        else:
            body.lines.append(line)
            batch.append(row)
            if len(batch) == BATCH:
                body.take(batch, shown)
    body.take(batch, shown)

    for each in filters:
        name = f"{_key(each.keeps)} on '{header.cells[each.position].strip()}'"
        if rows := dropped[each.position, each.keeps]:
            body.left_out.append(f"{rows:,} rows: {name}")
        body.filtered[name] = rows
        if rows or not each.keeps or len(source.files) > 1:
            body.unmatched += _unmatched(grid, header, each, skip)
    if not body.lines and not (dropped and len(source.files) > 1):
        if body.unmatched and dropped:
            raise InputError(f"{shown}: {body.unmatched[0].problem}")
        cause = "no row passes the filters" if dropped else "there are no rows under the header"
        raise InputError(f"{shown}, line {header.line}: {cause}. The table needs data.")
    return body


def _comparable(cell: str) -> str:
    text = tidy_text(cell)
    return re.sub(r"^(\d+)\.0+$", r"\1", text) if looks_numeric(text) else spelling(text)


def _filters(header: Header, source: TableFile, shown: str) -> list[_Filter]:
    return [
        _Filter(header.position_named(name, key, shown), values, keeps=key == "where")
        for key, by_heading in (("where", source.where), ("where_not", source.where_not))
        for name, values in by_heading.items()
    ]


def _unmatched(grid: Grid, header: Header, asked: _Filter, skip: int) -> list[Unmatched]:
    position, left = asked.position + skip, {_comparable(value): value for value in asked.values}
    seen: set[str] = set()
    for line, cells in grid.lines():
        if line > header.line and len(cells) > position and cells[position] not in seen:
            seen.add(cells[position])
            left.pop(_comparable(cells[position]), None)
            if not left:
                break
    return [Unmatched(asked.keeps, value, sorted(seen)) for value in left.values()]


def _row_name_columns(grid: Grid, header: Header) -> int:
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
        return _HEADER_AGAIN
    if any(map(is_formula_error, (filled[0], *anchor))):
        return None
    if filled[0].startswith("#") and not filled[0].startswith("#N/A"):
        return "a comment"
    if any(_SUMMARY.fullmatch(tidy_text(cell)) for cell in (*anchor, filled[0])):
        return f"a summary row ({listed(filled, 2)})"
    # A footnote may be split at its commas, as in "* Catch as of November 3, 2014".
    is_prose = len(filled[0].split()) > 3 or re.match(
        r"[*†‡¹²³]|(source|note)s?\b", filled[0], re.I
    )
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
