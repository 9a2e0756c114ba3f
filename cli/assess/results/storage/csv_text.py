"""Writing and reading our own CSV files. Text can never run as a spreadsheet formula."""

import csv
import io
import re
from collections.abc import Iterable
from functools import lru_cache

from assess.core.rows import Value

# Text that a spreadsheet would run gets an apostrophe first, as does text that has one.
_FORMULA = re.compile(r"\s*[=+\-@']|[\t\r]")


def as_text(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def from_text(cell: str) -> str:
    return cell.removeprefix("'")


def _cell(value: Value) -> str:
    if isinstance(value, str):
        return as_text(value)
    if value is None or value != value:
        return ""
    return repr(float(value) + 0.0).removesuffix(".0")  # the sum turns −0 into 0


def to_csv(rows: Iterable[Iterable[Value]]) -> bytes:
    cell = lru_cache(4096)(_cell)  # a tidy table repeats its values, but a table of draws does not
    return join_cells(map(cell, row) for row in rows)


def join_cells(rows: Iterable[Iterable[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    # Excel needs a byte-order mark to read accents, and plain ASCII is best left without.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def from_csv(content: bytes) -> list[list[str]]:
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
