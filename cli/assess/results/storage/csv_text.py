"""Writing and reading our own CSV files. Text can never run as a spreadsheet formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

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
    return "" if value is None or value != value else repr(float(value)).removesuffix(".0")


def to_csv(rows: Iterable[Sequence[Value]]) -> bytes:
    return join_cells([_cell(value) for value in row] for row in rows)


def join_cells(rows: Iterable[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    # Excel needs a byte-order mark to read accents, and plain ASCII is best left without.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def from_csv(content: bytes) -> list[list[str]]:
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
