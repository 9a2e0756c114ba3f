"""What differs between two runs' data."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from assess.core.errors import listed
from assess.core.rows import Row, Value
from assess.inputs.table import TYPED
from assess.report.numbers import setting_text
from assess.results.results import Results
from assess.stock.vessels import COUNT, IDS

_NO_FIGURES = ("to_date", COUNT, IDS)  # the first follows from the other columns
NOISE = 1e-9  # a relative difference that is only arithmetic's


class ChangedCell(NamedTuple):
    name: str  # of its row, such as 'year 2018, stratum East'
    column: str
    was: Row  # empty if the row is new
    now: Row  # empty if it is gone


def changed_cells(
    old: list[Row], new: list[Row], keys: list[str], factor: float = 1.0
) -> Iterator[ChangedCell]:
    """`factor` turns the old weights into the new unit."""
    before, after = _by_name(old, keys), _by_name(new, keys)
    for name in after | before:
        was, now = before.get(name, {}), after.get(name, {})
        for column in now | was:
            if column in keys or column in _NO_FIGURES:
                continue
            if column == TYPED and not (column in was and column in now):  # as 2.0 saved it
                continue
            if not _same(was.get(column), now.get(column), column, factor):
                yield ChangedCell(name, column, was, now)


def keys_of(key: str, *runs: Results) -> list[str]:
    """The columns that identify a row of a table. One that no file held has no record."""
    records = [run.inputs[key] for run in runs if key in run.inputs]
    keys = list(dict.fromkeys(name for record in records for name in record.keys))
    return keys if records else ["gear", "sex", "year", "age", "length"]


def _by_name(rows: list[Row], keys: list[str]) -> dict[str, Row]:
    named = {}
    for number, row in enumerate(rows, 1):
        stated = [key for key in reversed(keys) if row.get(key) not in (None, "")]
        name = listed(f"{key} {setting_text(row[key])}" for key in stated)
        named[name or f"row {number}"] = row
    return named


def _same(was: Value, now: Value, column: str, factor: float) -> bool:
    if isinstance(was, float | int) and isinstance(now, float | int):
        # A saved table does not say which of its columns are weights.
        slack = NOISE if column == "proportion" else 0  # an import rounds those
        return any(math.isclose(x, now, rel_tol=NOISE, abs_tol=slack) for x in (was, was * factor))
    if column == "unknown" and not was and not now:
        return True
    return was == now
