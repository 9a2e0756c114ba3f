"""The cells under a header, by column, and what was left out of them."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, islice

from assess.core import limits
from assess.core.errors import InputError
from assess.inputs.columnar import CodedColumn
from assess.inputs.filters import NearMiss, Unmatched

MOST_KNOWN = 50_000  # distinct cells of a column, beyond which no repeat is looked for


class _Coder:
    """Gives each new cell of a column the next code."""

    def __init__(self, codes: "array[int]", cells: list[str]) -> None:
        self._codes, self._cells = codes, cells
        self._known: dict[str, int] = defaultdict(count().__next__)

    def add(self, column: Sequence[str]) -> None:
        known = self._known
        if len(known) > MOST_KNOWN:  # as in a column of amounts, which seldom repeat
            self._codes.fromlist(list(range(len(self._cells), len(self._cells) + len(column))))
            self._cells += column
            return
        self._codes.fromlist(list(map(known.__getitem__, column)))
        self._cells += reversed(list(islice(reversed(known), len(known) - len(self._cells))))


@dataclass
class SetAside:
    """Lines of figures that are left out for one reason, with their cells that may be amounts."""

    count: int
    cells: dict[int, list[str]]  # by position in the header

    def add(self, row: list[str]) -> None:
        self.count += 1
        for position, cells in self.cells.items():
            cells += row[position : position + 1]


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
    near_misses: list[NearMiss] = field(default_factory=list)
    lines_of_figures: int = 0  # in the file, whatever became of them
    set_aside: dict[str, SetAside] = field(default_factory=dict)  # by reason
    has_row_names: bool = False  # R's, before the first heading

    def column(self, position: int) -> list[str]:
        return [self.cells[position][code] for code in self.codes[position]]

    def put(self, position: int, column: Iterable[str]) -> None:
        self.codes[position], self.cells[position] = array("i"), []
        self.coders[position] = _Coder(self.codes[position], self.cells[position])
        self.coders[position].add(list(column))

    def put_coded(self, position: int, column: CodedColumn) -> None:
        self.codes[position] = array("i", column.codes.astype("i").tobytes())
        self.cells[position] = column.cells

    def take(self, rows: list[list[str]], shown: str) -> None:
        """Move rows into the columns."""
        if len(self.lines) > limits.TABLE_ROWS:
            raise InputError(f"{shown}: the table is over the limit of {limits.TABLE_ROWS:,} rows.")
        if not rows:
            return
        columns = list(zip(*rows, strict=False))  # a row may have empty cells to spare
        for position, coder in self.coders.items():
            coder.add(columns[position])
        rows.clear()
