"""Tables as lines of text for a terminal, as Markdown and as CSV."""

import re
import textwrap

from rich.cells import cell_len

from assess.report.elements import Cell, Markup, Number, Strong, Table, cell_text, plain
from assess.storage.csv_text import as_text, join_cells

GAP = 2


def plain_lines(table: Table, width: int) -> list[str]:
    """A table within a width. Columns that do not fit are continued below."""
    header = [str(label) for label in table.header]
    cells = [[cell_text(cell) for cell in row] for row in table.rows]
    full = [header, *(row for row in cells if len(row) > 1)]
    widths = [max(map(cell_len, column)) for column in zip(*full, strict=True)]
    start = 0
    for group, count in table.spans:
        spare = cell_len(group) - sum(widths[start : start + count]) - GAP * (count - 1)
        for i in range(start, start + count):
            widths[i] += max(-(-spare // count), 0)
        start += count
    right = table.right_aligned
    for i in sorted(range(len(widths)), key=lambda i: -widths[i]):
        excess = sum(widths) + GAP * (len(widths) - 1) - width
        if excess > 0 and not right[i] and widths[i] > 30:
            widths[i] = max(widths[i] - excess, 30)  # long text is wrapped

    pages = [[0]]
    for i in range(1, len(widths)):
        if len(pages[-1]) > 1 and sum(widths[j] + GAP for j in pages[-1]) + widths[i] > width:
            pages.append([0])
        pages[-1].append(i)
    lines = []
    for page in pages:
        rule = "-" * (sum(widths[i] + GAP for i in page) - GAP)
        lines += [_group_line(table, page, widths)] if table.groups else []
        for row in (header, *cells):
            lines += row if len(row) == 1 else _row_lines(row, page, widths, right)
            lines += [rule] if row is header else []
        lines.append("")
    return lines[:-1] + [line for note in table.notes for line in textwrap.wrap(note, width)]


def _pad(text: str, width: int, right: bool) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def _row_lines(row: list[str], page: list[int], widths: list[int], right: list[bool]) -> list[str]:
    wrapped = [
        [row[i]] if len(row[i]) <= widths[i] else textwrap.wrap(row[i], widths[i]) for i in page
    ]
    return [
        (" " * GAP)
        .join(
            _pad(parts[n] if n < len(parts) else "", widths[i], right[i])
            for i, parts in zip(page, wrapped, strict=True)
        )
        .rstrip()
        for n in range(max(map(len, wrapped)))
    ]


def _group_line(table: Table, page: list[int], widths: list[int]) -> str:
    spans: list[tuple[str, int]] = []
    for i in page:
        same = bool(spans) and spans[-1][0] == table.groups[i]
        spans.append((table.groups[i], widths[i] + (spans.pop()[1] + GAP if same else 0)))
    return (" " * GAP).join(_pad(group, width, True) for group, width in spans).rstrip()


def escape_markdown(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]<>|$&~#!])", r"\\\1", " ".join(text.split()))
    return re.sub(r"^(\d*)([-+.)]) ", r"\1\\\2 ", text)


def _markdown_cell(cell: Cell) -> str:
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
        if isinstance(plain(cell), Number):
            return str(cell).replace(",", "").removeprefix("+")
        return as_text(cell_text(cell).strip())

    heading, label = (["Label"], ["; ".join(labels)]) if labels else ([], [])
    rows: list[list[Cell]] = [[*table.flat_header, *heading]]
    rows += [[*row, *label] for row in table.full_rows]
    return join_cells([text(cell) for cell in row] for row in rows)
