"""A table as a run saved it, made ready to be used again."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assess.core.notices import About
from assess.core.rows import Row, Value
from assess.core.table_file import TableFile
from assess.inputs.table import TYPED, InputTable, Layout

_WHOLE_KINDS = ("year", "age")


class SavedTable(NamedTuple):
    """It has been shaped, converted and checked already."""

    rows: list[Row]
    headings: dict[str, str]  # as its file had them, by our name for each column

    def until(self, year: int) -> "SavedTable":
        return self._replace(rows=[row for row in self.rows if (row.get("year") or 0) <= year])

    def restored(self, subject: About, source: TableFile, layout: Layout) -> InputTable:
        names = list(self.rows[0]) if self.rows else [column.name for column in layout.columns]
        columns = {name: _array([row[name] for row in self.rows]) for name in names}
        for column in layout.columns:
            if column.kind in _WHOLE_KINDS and column.name in columns:
                columns[column.name] = columns[column.name].astype(np.intp)
        lines = np.arange(len(self.rows)) + 2
        headings = {name: name for name in columns} | self.headings
        worded: dict[tuple[str, int, float], str] = {}
        for kind in {"age", "length"} & columns.keys() if TYPED in columns else ():
            cells = zip(lines.tolist(), columns[kind].tolist(), columns[TYPED], strict=True)
            worded |= {(kind, line, value): typed for line, value, typed in cells if typed}
        return InputTable(subject.place, lines, columns, headings, source, subject, worded=worded)


def _array(values: list[Value]) -> NDArray[Any]:
    if any(isinstance(value, str) for value in values):
        return np.array([value or "" for value in values], dtype=object)
    return np.array(values, dtype=float)  # None becomes NaN
