"""The parts of a report. A plain `str` is always shown as it is, in every format."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from assess.core.rounding import round_half_up

NOT_AVAILABLE = "n/a"


@dataclass(frozen=True)
class Markup:
    """Our own text, in which F_{OFL} marks a subscript. Users' text never goes in one."""

    source: str

    @property
    def runs(self) -> list[tuple[str, bool]]:
        """The pieces of text, and whether each is a subscript."""
        pieces = re.split(r"_\{([^}]*)\}", self.source)
        return [(piece, i % 2 == 1) for i, piece in enumerate(pieces) if piece]

    def __str__(self) -> str:
        return "".join("_" * is_subscript + text for text, is_subscript in self.runs)


@dataclass(frozen=True)
class Number:
    """A value at full precision, and how to show it."""

    value: float
    decimals: int = 0
    percent: bool = False
    signed: bool = False
    grouped: bool = True

    @property
    def scientific(self) -> bool:
        return self.decimals > 7 or abs(self.value) >= 1e13

    def __str__(self) -> str:
        if self.scientific or not math.isfinite(self.value):
            return f"{self.value:.2e}"
        shown = round_half_up(self.value * (100 if self.percent else 1), self.decimals)
        form = f"{'+' * (self.signed and shown != 0)}{',' * self.grouped}.{self.decimals}f"
        return format(shown, form) + "%" * self.percent


Label = str | Markup
Cell = str | Markup | Number | None  # None is unknown, and is shown as n/a


def cell_text(cell: Cell) -> str:
    return NOT_AVAILABLE if cell is None else str(cell)


@dataclass(frozen=True)
class Table:
    name: str  # of its files and its sheet
    caption: str
    header: list[Label]
    rows: list[list[Cell]]  # a row of one cell is a subheading
    groups: list[str] = field(default_factory=list)  # a heading above each column's own
    notes: list[str] = field(default_factory=list)

    @property
    def spans(self) -> list[tuple[str, int]]:
        """Each heading of `groups`, with the number of adjacent columns under it."""
        spans: list[tuple[str, int]] = []
        for group in self.groups:
            same = bool(spans) and spans[-1][0] == group
            spans.append((group, spans.pop()[1] + 1 if same else 1))
        return spans

    @property
    def full_rows(self) -> list[list[Cell]]:
        return [[*row, *[""] * (len(self.header) - len(row))] for row in self.rows]

    @property
    def flat_header(self) -> list[str]:
        groups = self.groups or [""] * len(self.header)
        return [f"{g} {label}".strip() for g, label in zip(groups, self.header, strict=True)]

    @property
    def right_aligned(self) -> list[bool]:
        """Columns of numbers, other than the first."""
        columns = zip(*self.full_rows, strict=True)
        return [
            i > 0 and any(isinstance(c, Number | None) or c in ("Yes", "No") for c in column)
            for i, column in enumerate(columns)
        ]


@dataclass(frozen=True)
class Figure:
    name: str  # of its file
    caption: str
    alt: str  # for readers who cannot see it
    paint: Callable[[Any, str], None]  # draws on a matplotlib figure, with a line of labels
    png: bytes = b""  # once it is drawn


@dataclass(frozen=True)
class Run:
    """A stretch of text in one style."""

    text: str
    styles: frozenset[str] = frozenset()  # of: strong, em, code, sub


@dataclass(frozen=True)
class Paragraph:
    runs: list[Run]
    kind: Literal["body", "heading", "caution", "item", "quote"] = "body"
    marker: str = ""  # an item's bullet or number
    depth: int = 0  # of an item in nested lists

    @classmethod
    def of(cls, text: str, kind: Literal["body", "heading", "caution"] = "body") -> "Paragraph":
        return cls([Run(text)], kind)


Block = Paragraph | Table | Figure


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    labels: list[str]
    warnings: list[str]
    checks: list[str]  # the convergence checklist, a line for each point
    sections: dict[str, list[Block]]  # by heading

    def numbered(self) -> Iterator[tuple[str, list[tuple[Block, int]]]]:
        """Each section with its blocks. Tables and figures come with their own running numbers."""
        counts: Counter[type] = Counter()
        for heading, blocks in self.sections.items():
            numbered = []
            for block in blocks:
                counts[type(block)] += 1
                numbered.append((block, counts[type(block)]))
            yield heading, numbered


def runs_of(cell: Cell) -> list[Run]:
    if isinstance(cell, Markup):
        return [Run(text, frozenset(["sub"] * is_subscript)) for text, is_subscript in cell.runs]
    return [Run(cell_text(cell))]


def printable(text: str) -> str:
    """Text without the control characters that XML forbids."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)
