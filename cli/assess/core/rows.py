"""The rows of a tidy table."""

from collections.abc import Iterable
from typing import Any

Value = float | int | str | None
Row = dict[str, Any]  # of a tidy table: text, numbers and None


def grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[Any, ...], list[Row]]:
    """The rows of a tidy table by their values in some columns, in first-seen order."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    rows = list(rows)
    keys = zip(*([row.get(column, "") for row in rows] for column in columns), strict=True)
    for key, row in zip(keys, rows, strict=True):
        groups.setdefault(key, []).append(row)
    return groups
