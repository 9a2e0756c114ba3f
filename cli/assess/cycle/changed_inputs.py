"""The input files and rows in which two runs differ."""

import math
from collections.abc import Iterator
from pathlib import PurePosixPath

from assess.core.errors import listed
from assess.core.results import Results, Row, Value
from assess.cycle.changed_advice import NOISE, weight_factor
from assess.report.elements import Cell, Table
from assess.report.numbers import significant
from assess.report.tables.model import setting_text

MOST_ROWS = 40  # shown for one input table


def changed_files(old: Results, new: Results) -> list[str]:
    names = []
    for key, record in (old.inputs | new.inputs).items():
        was, now = old.inputs.get(key), new.inputs.get(key)
        if was is None or now is None or was.sha256 != now.sha256:
            names.append(PurePosixPath(record.file).name)
    return list(dict.fromkeys(names))


def input_tables(old: Results, new: Results) -> Iterator[Table]:
    """For each input table, the cells that changed."""
    factor = weight_factor(old, new)
    for key in old.data | new.data:
        records = [run.inputs[key] for run in (new, old) if key in run.inputs]
        keys = list(dict.fromkeys(name for record in records for name in record.keys))
        if not records:  # the catch of another program's fit, which is no file of its own
            keys = ["gear", "year"]
        rows = _changed_cells(old.data.get(key, []), new.data.get(key, []), keys, factor)
        notes = []
        if len(rows) > MOST_ROWS:
            notes.append(f"And {len(rows) - MOST_ROWS:,} more changes.")
        if factor != 1:
            notes.append("Each run's weights are in its own unit.")
        caption = (
            f"Changed rows of {PurePosixPath(records[0].file).name if records else 'the catch'}."
        )
        yield Table(key, caption, ["Row", "Column", "Old", "New"], rows[:MOST_ROWS], notes=notes)


def _changed_cells(
    old: list[Row], new: list[Row], keys: list[str], factor: float
) -> list[list[Cell]]:
    before, after = _by_name(old, keys), _by_name(new, keys)
    cells: list[list[Cell]] = []
    for name in after | before:
        was, now = before.get(name, {}), after.get(name, {})
        for column in now | was:
            if column in keys or column == "to_date":  # which follows from the other columns
                continue
            if not _same(was.get(column), now.get(column), column, factor):
                cells.append([name, column, _cell(was, column), _cell(now, column)])
    return cells


def _by_name(rows: list[Row], keys: list[str]) -> dict[str, Row]:
    """Rows by names such as 'year 2018, stratum East'."""
    named = {}
    for number, row in enumerate(rows, 1):
        stated = [key for key in reversed(keys) if row.get(key) not in (None, "")]
        name = listed(f"{key} {setting_text(row[key])}" for key in stated)
        named[name or f"row {number}"] = row
    return named


def _same(was: Value, now: Value, column: str, factor: float) -> bool:
    if isinstance(was, float | int) and isinstance(now, float | int):
        # A saved table does not say which of its columns are weights.
        return any(math.isclose(each, now, rel_tol=NOISE) for each in (was, was * factor))
    if column == "unknown" and not was and not now:
        return True
    return was == now


def _cell(row: Row, column: str) -> Cell:
    if not row:
        return "no row"
    value = row.get(column)
    return value if isinstance(value, str) else significant(value, 9)
