"""Tables as Markdown and as CSV."""

import re
from dataclasses import replace

from assess.report.elements import Cell, Markup, Number, Strong, Table, cell_text, plain
from assess.results.storage.csv_text import as_text, join_cells


def escape_markdown(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]<>|$&~#!])", r"\\\1", " ".join(text.split()))
    return re.sub(r"^(\d*)([-+.)]) ", r"\1\\\2 ", text)


def _markdown_cell(cell: Cell) -> str:
    if isinstance(cell, Number):
        return str(cell)
    if isinstance(cell, Strong) and str(cell):
        return f"**{_markdown_cell(cell.cell)}**"
    if isinstance(cell, Markup):
        return "".join(f"<sub>{text}</sub>" if low else text for text, low in cell.runs).strip()
    return escape_markdown(cell_text(cell))


def markdown(table: Table) -> str:
    header = table.flat_header if table.groups else table.header
    rows = [
        [_markdown_cell(cell) for cell in header],
        ["--:" if right else ":--" for right in table.right_aligned],
        *([_markdown_cell(cell) for cell in row] for row in table.full_rows),
    ]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    notes = map(escape_markdown, table.notes)
    return "\n\n".join([f"**{escape_markdown(table.caption)}**", body, *notes]) + "\n"


def csv(table: Table, labels: list[str]) -> bytes:
    """The numbers as they are printed, less thousands separators. Labels fill a last column."""

    def text(cell: Cell) -> str:
        if isinstance(number := plain(cell), Number):
            in_digits = replace(number, thousands=0, decimals=0) if number.thousands else number
            return str(in_digits).replace(",", "").removeprefix("+")
        return as_text(cell_text(cell).strip())

    heading, label = (["Label"], ["; ".join(labels)]) if labels else ([], [])
    rows: list[list[Cell]] = [[*table.flat_header, *heading]]
    rows += [[*row, *label] for row in table.full_rows]
    return join_cells([text(cell) for cell in row] for row in rows)
