"""The rows of a tidy table."""

from collections.abc import Iterable
from typing import Any

Value = float | int | str | None
Row = dict[str, Any]  # of a tidy table: text, numbers and None


def grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[Any, ...], list[Row]]:
    """The rows of a tidy table by their values in some columns, in first-seen order."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    blanks = [""] * len(columns)
    for row in rows:
        groups.setdefault(tuple(map(row.get, columns, blanks)), []).append(row)
    return groups
