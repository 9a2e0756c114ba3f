"""Splitting a large text file into columns with Arrow, which is far quicker than line by line.

Arrow is an optional extra. Without it, every file is read line by line, with the same results.
"""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from assess.core import limits
from assess.core.arrays import Flags, Ints
from assess.inputs.files import TextGrid

WORTHWHILE_BYTES = 5_000_000  # a smaller file is read before Arrow has loaded


class CodedColumn(NamedTuple):
    codes: Ints  # by row: a position among the cells
    cells: list[str]  # each once, in the order of their first rows

    def where(self, is_kept: Flags) -> "CodedColumn":
        """Some rows, with only the cells that they have."""
        if is_kept.all():
            return self
        codes = self.codes[is_kept]
        used = codes[np.sort(np.unique(codes, return_index=True)[1])]
        new_code = np.zeros(len(self.cells), np.intp)
        new_code[used] = np.arange(len(used))
        return CodedColumn(new_code[codes], [self.cells[code] for code in used.tolist()])

    def texts(self, rows: Flags) -> list[str]:
        return list(map(self.cells.__getitem__, self.codes[rows].tolist()))


def plain_columns(
    grid: TextGrid, header_line: int, width: int, positions: Collection[int]
) -> dict[int, CodedColumn] | None:
    """The columns under the header, by position; None unless each line is one row of `width` cells.

    Any other file is left to the reader of lines, which can say what is wrong and where.
    """
    if len(grid.content) < WORTHWHILE_BYTES or grid.delimiter == " " or not _has_arrow():
        return None
    text = grid.content
    if grid.encoding != "utf-8-sig":
        text = text.decode(grid.encoding).encode()
    end = len(text.rstrip(b"\r\n"))
    rows = text.count(b"\n", 0, end) + 1 - header_line
    has_lone_returns = b"\r" in text and text.count(b"\r") != text.count(b"\r\n")
    # Arrow takes no quotation mark after a space for the start of a quoted cell.
    if not 0 < rows <= limits.TABLE_ROWS or has_lone_returns or b' "' in text:
        return None
    start = 0
    for _ in range(header_line):
        start = text.index(b"\n", start) + 1
    if text.count(b'"', 0, start) % 2:  # the header runs on to the next line
        return None
    table = _split(memoryview(text)[start:end], grid.delimiter, width, positions)
    if table is None or len(table) != rows:
        return None
    return {position: _coded(table[str(position)]) for position in positions}


def _has_arrow() -> bool:
    try:
        import pyarrow.csv  # noqa: F401
    except ImportError:
        return False
    return True


def _split(text: memoryview, delimiter: str, width: int, positions: Collection[int]) -> Any:
    import pyarrow
    from pyarrow import csv

    wanted = [str(position) for position in positions]
    try:
        return csv.read_csv(
            pyarrow.BufferReader(text),
            csv.ReadOptions(column_names=[str(i) for i in range(width)], use_threads=False),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            csv.ConvertOptions(
                include_columns=wanted,
                column_types=dict.fromkeys(wanted, pyarrow.dictionary("int32", "string")),
            ),
        )
    except pyarrow.ArrowInvalid:
        return None


def _coded(column: Any) -> CodedColumn:
    whole = column.combine_chunks()
    return CodedColumn(np.from_dlpack(whole.indices).astype(np.intp), whole.dictionary.to_pylist())
