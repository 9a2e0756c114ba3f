"""A column at age as an array, and the words for a fault in some of its cells."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from assess.core.arrays import Flags, Floats, Ints
from assess.core.errors import InputError, listed, year_spans
from assess.core.frozen import frozen
from assess.core.notices import Notice
from assess.inputs.at_age import to_array
from assess.inputs.reader import Reader
from assess.inputs.table import InputTable


@frozen
class Schedule:
    """A column as an array whose last axis is age, with the means to name its cells."""

    table: InputTable
    column: str
    axes: dict[str, Sequence[Any]]
    values: Floats
    reader: Reader

    @classmethod
    def of(
        cls, table: InputTable, column: str, reader: Reader, **axes: Sequence[Any]
    ) -> "Schedule":
        return cls(table, column, axes, to_array(table, column, **axes), reader)

    @property
    def ages(self) -> Ints:
        return np.array(self.axes["age"])

    @property
    def name(self) -> str:
        return self.column.replace("_", " ")

    def series(self) -> Iterator[tuple[tuple[int, ...], Floats]]:
        """Each year, sex or gear that the table has, by its position."""
        shape = [len(own) if name in self.table else 1 for name, own in self.axes.items()]
        return ((index, self.values[index]) for index in np.ndindex(*shape[:-1]))

    def report(self, bad: Flags, found: str, remedy: str, is_sure: bool = False) -> None:
        """Warn of some cells, or refuse them. `found` has a `{}` for the words that name them."""
        cells, parts = np.argwhere(bad), []
        if not len(cells):
            return
        is_first = np.ones(len(self.table), dtype=bool)
        for (name, labels), positions in zip(self.axes.items(), cells.T, strict=True):
            if name in self.table:
                is_first &= self.table[name] == labels[positions[0]]
                own = [labels[i] for i in np.unique(positions)]
                if len(own) < len(labels):
                    words = listed(own) if isinstance(own[0], str) else year_spans(own)
                    parts.append(f"age {words}" if name == "age" else words)
        subject = self.table.about(self.column, *parts, row=int(is_first.argmax()))
        what = f"the {self.name}" + (f" ({', '.join(parts)})" if parts else "")
        notice = Notice("odd-at-age", subject, found.replace("{}", what, 1), remedy)
        tell(notice, is_sure, self.reader)

    def no_cells(self) -> Flags:
        return np.zeros(self.values.shape, dtype=bool)


def tell(notice: Notice, is_sure: bool, reader: Reader) -> None:
    if is_sure:
        raise InputError(str(notice))
    reader.add(notice)
