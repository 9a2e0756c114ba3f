"""The parts of a report. A plain `str` is always shown as it is, in every format."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import field, replace
from functools import cached_property
from itertools import groupby

from assess.core.frozen import frozen
from assess.core.rounding import round_half_up

NOT_AVAILABLE, HIDDEN = "n/a", "conf."
LARGE_NUMBERS = {2: " million", 3: " billion", 4: " trillion"}  # by power of 1,000
DPI = 300  # of every figure
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@frozen
class Markup:
    """Our own text, in which F_{OFL} marks a subscript. Users' text never goes in one."""

    source: str

    @property
    def runs(self) -> list[tuple[str, bool]]:
        """The pieces of text, and whether each is a subscript."""
        pieces = re.split(r"_\{([^}]*)\}", self.source)
        return [(piece, i % 2 == 1) for i, piece in enumerate(pieces) if piece]

    def __str__(self) -> str:
        return "".join(f"_{text}" if is_subscript else text for text, is_subscript in self.runs)


@frozen
class Number:
    """A value at full precision, and how to show it."""

    value: float
    decimals: int = 0
    percent: bool = False
    signed: bool = False
    grouped: bool = True
    thousands: int = 0  # the power of 1,000 that is written as a word, as in 108.9 billion

    @property
    def scientific(self) -> bool:
        return self.decimals > 7 or abs(self.value) >= 1e13 * 1000**self.thousands

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        if self.scientific or not math.isfinite(self.value):
            return f"{self.value:.2e}"
        scaled = self.value * (100 if self.percent else 1) / 1000**self.thousands
        shown = round_half_up(scaled, self.decimals)
        sign = "+" if self.signed and shown != 0 else ""
        commas = "," if self.grouped else ""
        digits = f"{shown:{sign}{commas}.{self.decimals}f}"
        return f"{digits}%" if self.percent else digits + LARGE_NUMBERS.get(self.thousands, "")


@frozen
class Strong:
    """A cell in bold."""

    cell: "Cell"

    def __str__(self) -> str:
        return cell_text(self.cell)


Label = str | Markup
Cell = str | Markup | Number | Strong | None  # None is unknown, and is shown as n/a


def plain(cell: Cell) -> Cell:
    return cell.cell if isinstance(cell, Strong) else cell


def cell_text(cell: Cell) -> str:
    return NOT_AVAILABLE if cell is None else str(cell)


@frozen
class Table:
    caption: str
    header: list[Label]
    rows: list[list[Cell]]  # a row of one cell is a subheading
    groups: list[str] = field(default_factory=list)  # a heading above each column's own
    notes: list[str] = field(default_factory=list)
    is_by_year: bool = False  # or by age, so that its other columns can go on several pages
    of: str = ""  # what fills the blank in its declared name
    name: str = ""  # of its files and its sheet, from its declaration
    # What a reader gets in place of a code that heads a column or a row. Its file keeps the code.
    decoded: dict[str, str] = field(default_factory=dict)

    def with_columns(self, kept: list[int]) -> "Table":
        groups = [self.groups[i] for i in kept] if self.groups else []
        return replace(
            self,
            header=[self.header[i] for i in kept],
            rows=[[row[i] for i in kept] if len(row) > 1 else row for row in self.rows],
            groups=groups if any(groups) else [],
        )

    @property
    def spans(self) -> list[tuple[str, int]]:
        """Each heading of `groups`, with the number of adjacent columns under it."""
        return [(group, len(list(columns))) for group, columns in groupby(self.groups)]

    def widened_for_groups(
        self, widths: list[int], width_of: Callable[[str], int], gap: int = 0
    ) -> list[int]:
        """Columns share out evenly the width that their group's heading lacks."""
        widths, start = list(widths), 0
        for group, count in self.spans:
            lacking = width_of(group) - sum(widths[start : start + count]) - gap * (count - 1)
            for i in range(start, start + count):
                widths[i] += max(math.ceil(lacking / count), 0)
            start += count
        return widths

    @cached_property
    def texts_by_column(self) -> list[frozenset[str]]:
        """The different texts of each column, less the subheadings."""
        rows = [row for row in self.rows if len(row) > 1]
        return [frozenset(cell_text(row[i]) for row in rows) for i in range(len(self.header))]

    @property
    def full_rows(self) -> list[list[Cell]]:
        return [[*row, *[""] * (len(self.header) - len(row))] for row in self.rows]

    @property
    def flat_header(self) -> list[str]:
        groups = self.groups or [""] * len(self.header)
        return [f"{g} {label}".strip() for g, label in zip(groups, self.header, strict=True)]

    @cached_property
    def right_aligned(self) -> list[bool]:
        """Columns of numbers, other than the first."""
        columns = zip(*self.full_rows, strict=True)
        return [
            i > 0
            and any(
                isinstance(plain(c), Number | None) or c in ("Yes", "No", HIDDEN) for c in column
            )
            for i, column in enumerate(columns)
        ]


@frozen
class Picture:
    """A figure that has been drawn."""

    alt: str  # for readers who cannot see it
    png: bytes


# Gives them by file, once they are drawn. A format asks last, so that pandoc runs meanwhile.
Pictures = Callable[[], Mapping[str, Picture]]


def printable(text: str) -> str:
    """Text without the control characters that XML forbids."""
    return _UNPRINTABLE.sub(" ", text)
