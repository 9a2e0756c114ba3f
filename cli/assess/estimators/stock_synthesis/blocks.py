"""Report.sso as named blocks of rows, whose columns are found by name."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, listed
from assess.core.frozen import frozen
from assess.estimators.stock_synthesis.unpacking import lines_of

NOTES_BEFORE_HEADER = 12
LONGEST_PREAMBLE = 500  # lines
NOISE = 1e-15  # a number this small is a zero
BLANKS = ("_", "NA", "--", "")
BIOLOGY_AT_AGE = "Biology_at_age_in_endyr"  # whose heading once ran on, as in ..._with_CV=f(LAA)
_NEWER_NAMES = {
    "gender": "sex",
    "year": "yr",
    "age": "int_age",
    "submorph": "platoon",
    "yr.s": "time",
    "yr.frac": "time",
    "rep": "repl.",
    "pick_gender": "sexes",
    "pick_sex": "sexes",
}


def header_of(line: str) -> list[str]:
    """In lower case, and with the newest version's names."""
    return [_NEWER_NAMES.get(word, word) for word in line.casefold().split()]


def number(text: str) -> float:
    """NaN for a blank, and for whatever a compiler prints for no number."""
    try:
        value = float(text)
    except ValueError:
        return math.nan
    if -NOISE < value < 0:
        return 0.0
    return value if abs(value) <= limits.LARGEST_NUMBER else math.nan


def numbers(texts: list[str]) -> Floats:
    """As `number`, which is needed only where some are odd."""
    with suppress(ValueError):
        values = list(map(float, texts))
        if min(values) >= 0 and sum(values) <= limits.LARGEST_NUMBER:  # which no NaN is
            return np.array(values)
    return np.array(list(map(number, texts)), dtype=float)


class BlockError(InputError):
    """Rows that are there, but cannot be used."""

    block = ""


@frozen
class Block:
    """Column names are in lower case, and are the newest version's."""

    file: str
    name: str
    heading: list[str]  # the words on its first line
    header: list[str]
    header_line: int
    lines: list[int]
    rows: list[list[str]]

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.header

    def error(self, problem: str, row: int | None = None) -> BlockError:
        line = self.header_line if row is None else self.lines[row]
        error = BlockError(
            f"{self.file}, line {line}, block {self.name}: {problem} Use the file as Stock "
            "Synthesis wrote it, or run the model again."
        )
        error.block = self.name
        return error

    def texts(self, column: str) -> list[str]:
        """Empty in a row that ends early."""
        if column not in self.header:
            raise self.error(f"there is no column '{column}'.")
        position = self.header.index(column)
        return [row[position] if position < len(row) else "" for row in self.rows]

    def where(self, column: str, *values: str) -> "Block":
        return self.keep([text in values for text in self.texts(column)])

    def of_fleets(self) -> tuple["Block", list[int]]:
        """The rows that start with a fleet, since notes may follow them, and each one's number."""
        texts = self.texts("fleet")
        found = {text: re.match(r"[0-9]{1,4}(?![^_])", text) for text in set(texts)}  # or 3_NAME
        fleets = {text: int(each[0]) for text, each in found.items() if each}
        return self.keep([t in fleets for t in texts]), [fleets[t] for t in texts if t in fleets]

    def keep(self, flags: Sequence[bool]) -> "Block":
        kept = [i for i, flag in enumerate(flags) if flag]
        return replace(self, lines=[self.lines[i] for i in kept], rows=[self.rows[i] for i in kept])

    def numbers_or_nan(self, column: str) -> Floats:
        return numbers(self.texts(column))

    def amounts(self, column: str, blank: float = math.nan) -> Floats:
        """Numbers from zero up. A blank is an error, unless it is given a value."""
        texts = self.texts(column)
        values = numbers(texts)
        if not math.isnan(blank):
            values[[text in BLANKS for text in texts]] = blank
        if (is_wrong := ~(values >= 0)).any():
            row = int(is_wrong.argmax())
            found = texts[row][:30]
            raise self.error(f"expected a number from 0 up for {column}, not '{found}'.", row)
        return values

    def integers(self, column: str) -> Ints:
        values = self.amounts(column)
        if (is_wrong := (values % 1 > 0) | (values > limits.TABLE_ROWS)).any():
            raise self.error(f"expected a whole number for {column}.", int(is_wrong.argmax()))
        return values.astype(np.intp)

    def at_age(self, row: int, undefined: float = math.nan) -> Floats:
        """The end of a row, under the headings 0, 1, 2 and so on."""
        if "0" not in self.header:
            raise self.error("no column is headed with an age.")
        cells = self.rows[row][self.header.index("0") :]
        values = numbers(cells)
        values[np.isnan(values)] = undefined
        if len(self.rows[row]) != len(self.header) or not (values >= 0).all():
            raise self.error("expected a number from 0 up for each age.", row)
        return values

    def require_even_rows(self, *alike_in: str) -> None:
        """A row with a cell more or less has its values under the wrong headings."""
        lengths: dict[tuple[str, ...], int] = {}
        for row, kind in enumerate(zip(*map(self.texts, alike_in), strict=True)):
            found = len(self.rows[row])
            if found != lengths.setdefault(kind, found):
                raise self.error(
                    f"this row has {found} cells, but others have {lengths[kind]}.", row
                )


class ReportFile:
    """A block starts at the first line whose first word is its name."""

    def __init__(self, content: bytes, shown: str) -> None:
        self.shown = shown
        self._lines = lines_of(content, shown)
        self._starts: dict[str, int] = {}
        self._turned_off: set[str] = set()  # by the list of contents
        for position, line in enumerate(self._lines):
            if line[:1].isdecimal():  # as most lines are rows of figures
                continue
            first, *rest = line.split(None, 2) or [""]
            if first[:1].isalpha():
                name = BIOLOGY_AT_AGE if first.startswith(BIOLOGY_AT_AGE) else first
                name = "SPR_SERIES" if name.startswith("SPR_series") else name
                self._starts.setdefault(name, position)
            if first == "N" and rest:
                self._turned_off.add(rest[0])
        if "Convergence_Level:" not in self._starts:
            raise InputError(
                f"{shown}: this is not a Report.sso file, since it has no line "
                "'Convergence_Level:'. Give the file of that name from the run's folder."
            )

    @property
    def version(self) -> str:
        """Some builds call themselves 3.30.xx.yy."""
        return self._lines[0].strip().lstrip("#V").split(";")[0][:20]

    @property
    def compiled_in(self) -> int | None:
        """The year in which the program was built, where its first line says."""
        found = re.search(r"(?<![\d.])(20\d\d)(?![\d.])", self._lines[0])
        return int(found[1]) if found else None

    @property
    def has_empirical_weights(self) -> bool:
        """Whether weights and spawning output at age were given, and do not follow from growth."""
        return self.stated("Empirical_wt_at_age(0,1):") == 1

    def __contains__(self, name: str) -> bool:
        return name in self._starts

    def after(self, *keys: str) -> list[str]:
        """The other words of the line that starts with one of these; none if there is no line."""
        for key in keys:
            if key in self._starts:
                return self._lines[self._starts[key]].split()[1:]
        return []

    def stated(self, *keys: str) -> float | None:
        words = self.after(*keys)
        return number(words[0]) if words else None

    def require(self, *names: str) -> None:
        """Blocks that every whole file has, unless its starter file turned them off."""
        missing = [name for name in names if name not in (*self._starts, *self._turned_off)]
        if missing:
            last = max(set(names) & set(self._starts), key=self._starts.__getitem__, default=None)
            raise self._missing(listed(missing), f", in or after {last}" if last else "")

    def _missing(self, name: str, place: str = "") -> InputError:
        if name in self._turned_off:
            return InputError(
                f"{self.shown}: the block {name} is turned off. In starter.ss, set the detail of "
                "the report to 1, and run the model again."
            )
        return InputError(
            f"{self.shown}: the file is missing {name}. It may be cut off at line "
            f"{len(self._lines):,}{place}. Copy it again, or run the model again with the full "
            "report."
        )

    def block(self, name: str, *columns: str) -> Block:
        """The header is the first line, from the heading on, that has all of `columns`."""
        if name not in self._starts:
            raise self._missing(name)
        block = self.table(name, *columns, within=NOTES_BEFORE_HEADER)
        if block is None:
            raise InputError(
                f"{self.shown}, line {self._starts[name] + 1}, block {name}: no header has the "
                f"columns {', '.join(columns)}. The file may be cut off, or older than 3.23."
            )
        return block

    def table(self, name: str, *columns: str, within: int = LONGEST_PREAMBLE) -> Block | None:
        """One that a block may lack, or may hold far below its heading."""
        start = self._starts.get(name, len(self._lines))
        for position in range(start, min(start + within, len(self._lines))):
            header = header_of(self._lines[position])
            if set(columns) <= set(header) and len(header) <= limits.TABLE_COLUMNS:
                rows = self._rows_after(position, name)
                lines = list(range(position + 2, position + 2 + len(rows)))
                heading = self._lines[start].split()
                return Block(self.shown, name, heading, header, position + 1, lines, rows)
        return None

    def next_table(self, name: str, *columns: str) -> Block | None:
        """One that a block may lack, and that comes before its first empty line."""
        start = self._starts.get(name, len(self._lines))
        opening = takewhile(str.strip, self._lines[start : start + NOTES_BEFORE_HEADER])
        return self.table(name, *columns, within=len(list(opening)))

    def _rows_after(self, header: int, name: str) -> list[list[str]]:
        rows: list[list[str]] = []
        for position in range(header + 1, len(self._lines) - 1):  # the last line has no end
            cells = self._lines[position].split()
            if len(cells) < 2 or cells[0].startswith("#"):
                return rows
            rows.append(cells)
        raise InputError(
            f"{self.shown}: the file is cut off within the block {name}, at line "
            f"{len(self._lines):,}. Copy it again, or run the model again."
        )
