"""For a reader: a table of a likelihood, less the components that are printed as zero."""

from collections.abc import Iterable
from dataclasses import replace

from assess.core.words import uncapitalized
from assess.report.declared import tidied
from assess.report.elements import Cell, Table


def without_zero_rows(table: Table) -> Table:
    rows = [row for row in table.rows if not _is_zero(row)]
    return _with_note(replace(table, rows=rows), (row[0] for row in table.rows if _is_zero(row)))


def without_zero_columns(table: Table, first: int) -> Table:
    """The components start at the column `first`."""
    columns = list(enumerate(zip(table.header, *table.full_rows, strict=True)))
    zeros = {i: cells[0] for i, cells in columns[first:] if _is_zero(list(cells))}
    return _with_note(table.with_columns([i for i, _ in columns if i not in zeros]), zeros.values())


def _is_zero(cells: list[Cell]) -> bool:
    """A name, and then its figures. A total always stays."""
    name, *figures = (str(cell).strip() for cell in cells if cell)
    is_zero = bool(figures) and not any(each.strip("0.") for each in figures)
    return is_zero and not name.startswith("Total")


def _with_note(table: Table, left_out: Iterable[Cell]) -> Table:
    if names := "; ".join(dict.fromkeys(uncapitalized(str(each).strip()) for each in left_out)):
        note = f"Components that round to zero are not shown: {names}."
        table = replace(table, notes=[*table.notes, note])
    return tidied(table)
