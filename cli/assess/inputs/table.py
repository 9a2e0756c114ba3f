"""The layout that a table must have, and a table that has been read."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from assess.core.arrays import Flags, Ints
from assess.core.errors import InputError, and_more, year_spans
from assess.core.frozen import frozen
from assess.core.names import spelling
from assess.core.notices import About
from assess.core.rows import Row
from assess.core.table_file import TableFile
from assess.inputs.files import Grid, LongGrid
from assess.inputs.ledger import Origin

# A column's kind gives its unit. Only a `signed` number may be negative.
Kind = Literal[
    "year",
    "age",  # whole years
    "length",  # in the unit of the config's growth
    "weight",  # converted to the stock's unit of biomass, or to the layout's own
    "weight_variance",
    "fish",  # converted to the stock's unit of numbers
    "fish_variance",
    "cv",  # a fraction, converted from any percentage
    "number",  # a proportion, a rate, or an index on any scale
    "signed",  # as a covariate is
    "name",  # a species, area or gear, given one spelling across the stock's tables
    "text",
    "date",
]
WORDS = ("name", "text")  # the kinds that hold no number
# A column that the layout does not know is named by its heading, after one of these.
OTHER = "other: "
ADDED = "added: "  # the config asks for rows to be added across it
TYPED = "typed"  # the column that keeps the words of a composition's bins, such as `10+`
UNCERTAINTY = ("variance", "se", "cv")  # the columns that can hold an estimate's error
_UNNAMED = About("")
FILE_SPAN = 10**10  # the lines of stacked files are numbered from multiples of this


@frozen
class Column:
    name: str
    kind: Kind
    aliases: tuple[str, ...] = ()  # other headings for it, the preferred first
    required: bool = True
    blank: bool = False  # whether a cell may be empty or NA
    codes: tuple[float, ...] = ()  # negative values that are flags, left for the caller
    suffixes: tuple[str, ...] = ()  # after the value's own heading, as in rpw_var
    rivals: tuple[str, ...] = ()  # of its headings, those that hold different things
    runs_on: bool = False  # whether its text may go on in a line below, which has nothing else
    may_lack: bool = False  # whether this text may be missing from some of the stacked files

    def optional(self) -> "Column":
        return replace(self, required=False)

    @property
    def headings(self) -> tuple[str, ...]:
        return (self.name, *self.aliases)


def optional_column(name: str, kind: Kind, *aliases: str) -> Column:
    """One that a table may lack, or leave empty in some rows."""
    return Column(name, kind, aliases, required=False, blank=True)


@frozen
class Export:
    """A database's export, whose headings mean what they do only when they stand together."""

    columns: dict[str, str] = field(hash=False)  # our name: its heading
    units: str  # of its weights, which it does not state


@frozen
class Layout:
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # columns that identify a row
    repeats: bool = False  # whether rows may share a key, and are then added
    # A wide table has one of these columns as its numeric headings, and `cell` under them.
    across: tuple[str, ...] = ()
    cell: str = ""
    unit: str | None = None  # of its weights, if not the stock's unit of biomass
    adds: tuple[str, ...] = ()  # the columns whose values can be added across rows
    otherwise: "Layout | None" = None  # for a file that has none of those columns
    title: str = ""  # for a reader. The default is made from the table's key.
    exports: tuple[Export, ...] = ()
    # For a file with no such header: from its grid, config and shown name, to one that has.
    unfold: Callable[[Grid, TableFile, str], LongGrid | None] | None = None

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)

    @property
    def measures(self) -> list[Column]:
        """The columns of numbers that are no part of the key."""
        numeric = (column for column in self.columns if column.kind not in (*WORDS, "date"))
        return [column for column in numeric if column.name not in self.key]

    @property
    def amounts(self) -> list[str]:
        """The columns whose sums the table's account gives."""
        return list(self.adds) or [column.name for column in self.columns if column.kind == "fish"]


YEAR = Column("year", "year", ("yr", "years", "survey_year"))
AGE = Column("age", "age", ("ages",))
_SPECIES = ("species_name", "common_name", "species_group_name", "species_group_code")
SPECIES = optional_column("species", "name", *_SPECIES, "species_code")
AREA = optional_column("area", "name", "region", "subarea")


@frozen
class InputTable:
    """Columns of equal length. Missing numbers are NaN, and missing text is empty."""

    file: str
    lines: Ints
    columns: dict[str, NDArray[Any]]
    headings: dict[str, str]
    source: TableFile  # as the config gives it
    subject: About = _UNNAMED
    stacked: tuple[str, ...] = ()  # its files, if it has several
    # Ages and lengths that were typed with words, such as `10+`, by column, line and value.
    worded: dict[tuple[str, int, float], str] = field(default_factory=dict)
    origin: Origin | None = field(default=None, compare=False, repr=False)  # for its account

    def __post_init__(self) -> None:
        if self.origin and len(self.origin.ids) != len(self.lines):
            object.__setattr__(self, "origin", self.origin.on_lines(self.lines))

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> NDArray[Any]:
        values = self.columns[name]
        if self.origin and self.origin.ledger.is_watching and values.dtype.kind == "f":
            self.origin.ledger.note_reading(self.origin.rows_read, name)
        return values

    def text(self, name: str) -> NDArray[Any]:
        """A text column, all empty if the file has none."""
        return self[name] if name in self else np.full(len(self), "", dtype=object)

    def as_typed(self, name: str) -> list[str]:
        """Each row's age or length with the words of its cell or heading; empty if it had none."""
        rows = zip(self.lines.tolist(), self[name].tolist(), strict=True)
        return [self.worded.get((name, line, value), "") for line, value in rows]

    def distinct(self, name: str) -> list[Any]:
        return list(dict.fromkeys(self.text(name).tolist()))

    def where(self, keep: Flags | Ints) -> "InputTable":
        """Some rows. To drop the others for good, use `leave_out`, which takes the reason."""
        some = self._rows(keep)
        if self.origin and some.origin and self.origin.ledger.is_watching:
            self.origin.ledger.note_choice(self.origin.rows_read, some.origin.rows_read)
        return some

    def _rows(self, keep: Flags | Ints) -> "InputTable":
        columns = {name: values[keep] for name, values in self.columns.items()}
        origin = self.origin and self.origin.of(keep)
        return replace(self, lines=self.lines[keep], columns=columns, origin=origin)

    def explain(self, rows: Flags, reason: str) -> None:
        """Give the account the reason why some rows are not used, in words that follow "3 rows"."""
        if self.origin and rows.any():
            self.origin.ledger.explain(self.origin.of(rows).rows_read, reason)

    def leave_out(self, rows: Flags, reason: str) -> "InputTable":
        self.explain(rows, reason)
        return self._rows(~rows) if rows.any() else self

    def explain_columns(self, *names: str, reason: str = "") -> None:
        """Give the account the reason why some columns go: none, if they went into another."""
        for name in names:
            if self.origin:
                self.origin.ledger.explain_column(name, reason)

    def were_empty(self) -> Flags:
        """The rows whose amount was an empty cell, which says less than NA does."""
        origin = self.origin
        return origin.ledger.were_empty()[origin.ids] if origin else np.zeros(len(self), bool)

    def added(self, first: Ints, group: Ints, columns: dict[str, NDArray[Any]]) -> "InputTable":
        """A row for each `group` of rows, which stands on the line of the group's `first`."""
        origin = self.origin and self.origin.added(first, group)
        return replace(self, lines=self.lines[first], columns=columns, origin=origin)

    def with_columns(self, **columns: NDArray[Any]) -> "InputTable":
        return replace(self, columns=self.columns | columns)

    def with_only(self, *names: str) -> "InputTable":
        return replace(self, columns={name: self[name] for name in names})

    def without(self, *names: str) -> "InputTable":
        return replace(self, columns={n: v for n, v in self.columns.items() if n not in names})

    def keys(self, names: Sequence[str]) -> Iterator[tuple[Any, ...]]:
        return zip(*(self.text(name).tolist() for name in names), strict=True)

    def positions(self, *names: str) -> dict[tuple[Any, ...], Ints]:
        """Of the rows, by their values in some columns, in first-seen order."""
        if not names:
            return {(): np.arange(len(self))}
        positions: dict[tuple[Any, ...], list[int]] = defaultdict(list)
        for position, key in enumerate(self.keys(names)):
            positions[key].append(position)
        return {key: np.array(rows) for key, rows in positions.items()}

    def numbered(self, *names: str) -> tuple[Ints, Ints]:
        """Each group's first row and each row's group, by the values in some columns."""
        number_of: dict[tuple[Any, ...], int] = {}
        numbers = [number_of.setdefault(key, len(number_of)) for key in self.keys(names)]
        group = np.array(numbers, np.intp)
        return np.unique(group, return_index=True)[1], group

    def repeats(self, *names: str) -> Flags:
        """The rows whose values in some columns are those of an earlier row."""
        is_repeat = np.ones(len(self), dtype=bool)
        is_repeat[[rows[0] for rows in self.positions(*names).values()]] = False
        return is_repeat

    def groups(self, *names: str) -> dict[tuple[Any, ...], "InputTable"]:
        return {key: self._rows(rows) for key, rows in self.positions(*names).items()}

    def about(self, *parts: object, row: int | None = None) -> About:
        """The subject of a warning, narrowed to some names and years."""
        place = self.file if row is None else self.place(row)
        return self.subject._replace(place=place).narrowed(*parts)

    def place(self, row: int) -> str:
        return self.place_of_line(self.lines[row])

    def place_of_name(self, column: str, name: str) -> str:
        return self.place(int(np.argmax(self[column] == name)))

    def place_of_line(self, line: int) -> str:
        file = self.stacked[line // FILE_SPAN] if self.stacked else self.file
        return f"{file}, line {line % FILE_SPAN}"

    def and_more(self, lines: Iterable[int]) -> str:
        """What follows a problem that is given once, where other lines have it too."""
        others = set(lines)
        if self.stacked and others:
            return f" The same holds for {len(others):,} more of these files' lines."
        return and_more(others)

    def refuse(self, bad: Flags, problem: str) -> None:
        """Stop if `bad` holds for any row. The problem is given once, with a count."""
        if bad.any():
            first, *others = np.unique(self.lines[bad]).tolist()
            raise InputError(f"{self.place_of_line(first)}: {problem}{self.and_more(others)}")

    def is_chosen(self, column: str) -> bool:
        """Whether the config's `where` or `set` names a column's values, and so means them."""
        ours = {spelling(column), spelling(self.headings.get(column, column))}
        return any(spelling(heading) in ours for heading in (*self.source.where, *self.source.set))

    def sums_by_year(self, column: str) -> dict[int, float]:
        years, position = np.unique(self["year"], return_inverse=True)
        sums = np.bincount(position, np.nan_to_num(self[column]), len(years))
        return dict(zip(years.tolist(), sums.tolist(), strict=True))

    def years_of(self, rows: Flags) -> str:
        return year_spans(self["year"][rows])

    def rows(self) -> list[Row]:
        lists = [
            [None if value != value else value for value in values.tolist()]
            for values in self.columns.values()
        ]
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*lists, strict=True)]
