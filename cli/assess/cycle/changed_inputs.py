"""The input files and rows in which two runs differ."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from assess.core.results import Results, Row
from assess.cycle.changed_advice import weight_factor
from assess.report.changes import changed_cells, keys_of
from assess.report.elements import Cell, Table
from assess.report.numbers import significant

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
        rows: list[list[Cell]] = [
            [name, column, _cell(was, column), _cell(now, column)]
            for name, column, was, now in changed_cells(
                old.data.get(key, []), new.data.get(key, []), keys_of(key, new, old), factor
            )
        ]
        notes = []
        if len(rows) > MOST_ROWS:
            notes.append(f"And {len(rows) - MOST_ROWS:,} more changes.")
        if factor != 1:
            notes.append("Each run's weights are in its own unit.")
        caption = (
            f"Changed rows of {PurePosixPath(records[0].file).name if records else 'the catch'}."
        )
        yield Table(key, caption, ["Row", "Column", "Old", "New"], rows[:MOST_ROWS], notes=notes)


def _cell(row: Row, column: str) -> Cell:
    if not row:
        return "no row"
    value = row.get(column)
    return value if isinstance(value, str) else significant(value, 9)
