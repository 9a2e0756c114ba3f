"""The layout that a table must have, and a table that has been read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from assess.core.arrays import Flags, Ints
from assess.core.errors import InputError, year_spans
from assess.core.results import Row

# `weight` and `variance` are converted to the stock's units. No number may be negative.
Kind = Literal["year", "whole", "number", "cv", "weight", "variance", "text", "date"]


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    aliases: tuple[str, ...] = ()  # other headings for it, the preferred first
    required: bool = True
    blank: bool = False  # whether a cell may be empty or NA
    codes: tuple[float, ...] = ()  # negative values that are flags, left for the caller

    def optional(self) -> "Column":
        return replace(self, required=False)

    @property
    def headings(self) -> tuple[str, ...]:
        return (self.name, *self.aliases)


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # columns that identify a row
    repeats: bool = False  # whether rows may share a key
    # A wide table has one of these columns as its numeric headings, and `cell` under them.
    across: tuple[str, ...] = ()
    cell: str = ""
    unit: str | None = None  # of its weights, if not the stock's unit of biomass


YEAR = Column("year", "year", ("yr", "years", "survey_year"))
AGE = Column("age", "whole", ("ages",))
SPECIES = Column(
    "species",
    "text",
    ("species_name", "common_name", "species_group_name", "species_group_code", "species_code"),
    required=False,
)
AREA = Column("area", "text", ("region", "subarea"), required=False, blank=True)


@dataclass(frozen=True)
class InputTable:
    """Columns of equal length. Missing numbers are NaN, and missing text is empty."""

    file: str
    lines: Ints
    columns: dict[str, NDArray[Any]]
    headings: dict[str, str]

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def text(self, name: str) -> NDArray[Any]:
        """A text column, all empty if the file has none."""
        return self.columns.get(name, np.full(len(self), "", dtype=object))

    def distinct(self, name: str) -> list[Any]:
        return list(dict.fromkeys(self.text(name).tolist()))

    def where(self, keep: Flags | Ints) -> "InputTable":
        columns = {name: values[keep] for name, values in self.columns.items()}
        return replace(self, lines=self.lines[keep], columns=columns)

    def with_columns(self, **columns: NDArray[Any]) -> "InputTable":
        return replace(self, columns=self.columns | columns)

    def keys(self, names: Sequence[str]) -> Iterator[tuple[Any, ...]]:
        return zip(*(self.text(name).tolist() for name in names), strict=True)

    def groups(self, *names: str) -> dict[tuple[Any, ...], "InputTable"]:
        """The rows by their values in some columns, in first-seen order."""
        positions: dict[tuple[Any, ...], list[int]] = {}
        for position, key in enumerate(self.keys(names)):
            positions.setdefault(key, []).append(position)
        return {key: self.where(np.array(rows)) for key, rows in positions.items()}

    def place(self, row: int) -> str:
        return f"{self.file}, line {self.lines[row]}"

    def refuse(self, bad: Flags, problem: str) -> None:
        """Stop with one message for each line on which `bad` holds."""
        if bad.any():
            places = dict.fromkeys(self.place(row) for row in np.flatnonzero(bad)[:1000].tolist())
            raise InputError(*(f"{place}: {problem}" for place in places))

    def years_of(self, rows: Flags) -> str:
        return year_spans(self["year"][rows])

    def rows(self) -> list[Row]:
        lists = [
            [None if value != value else value for value in values.tolist()]
            for values in self.columns.values()
        ]
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*lists, strict=True)]
