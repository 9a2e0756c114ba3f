"""A document's tables as an Excel workbook, a sheet for each."""

import io
from collections.abc import Sequence
from functools import cache
from typing import Any

import xlsxwriter

from assess.report.elements import LARGE_NUMBERS, Cell, Markup, Number, Strong, Table, cell_text
from assess.report.sentences import subtitle
from assess.results.results import Results
from assess.results.storage.names import file_name

LONGEST_SHEET_NAME = 31
_SHORT_FORMS = {
    "fishing_mortality": "F",
    "spawning_biomass": "SSB",
    "executive_summary": "exec_summary",
}


def _number_format(number: Number) -> str:
    if number.scientific:
        return "0.00E+00"
    digits = "#,##0" if number.grouped else "0"
    if number.decimals:
        digits += "." + "0" * number.decimals
    if number.percent:
        digits += "%"
    if number.thousands:  # each comma divides by 1,000
        digits += f'{"," * number.thousands}"{LARGE_NUMBERS[number.thousands]}"'
    return f"+{digits};-{digits};{digits}" if number.signed else digits


def workbook(results: Results, tables: list[tuple[str, Table]]) -> bytes:
    """Each table comes with its label in the chapter, if it has one."""
    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True})
    book.set_properties({"title": results.name})
    style = cache(lambda **properties: book.add_format(properties))
    # Everything is written by its type, so no text can become a formula.
    front = book.add_worksheet("Contents")
    front.set_column(0, 0, 100)
    warnings = (f"Warning: {words}" for words in results.warnings)
    lines = [results.name, subtitle(results), *results.labels, *warnings, ""]
    for row, text in enumerate(lines):
        front.write_string(row, 0, text, style(bold=row == 0, text_wrap=True))
    taken = {"contents", "history"}  # Excel reserves the name History
    for row, (label, table) in enumerate(tables, len(lines)):
        name = file_name(_shortened(table.name), taken, LONGEST_SHEET_NAME)
        taken.add(name.lower())
        caption = f"{label}. {table.caption}" if label else table.caption
        front.write_url(row, 0, f"internal:'{name}'!A1", string=caption)
        _write_table(book.add_worksheet(name), table, [caption, *results.labels], style)
    book.close()
    return file.getvalue()


def _shortened(name: str) -> str:
    for words, short in _SHORT_FORMS.items():
        if len(name) > LONGEST_SHEET_NAME:
            name = name.replace(words, short)
    return name


def _write_table(sheet: Any, table: Table, titles: list[str], style: Any) -> None:
    def write(row: int, column: int, cell: Cell, **properties: Any) -> None:
        properties["align"] = "right" if right[column] else "left"
        if isinstance(cell, Strong):
            write(row, column, cell.cell, **properties | {"bold": True})
        elif isinstance(cell, Number):
            sheet.write_number(
                row, column, cell.value, style(num_format=_number_format(cell), **properties)
            )
        elif isinstance(cell, Markup) and len(cell.runs) > 1:
            bold = properties.get("bold", False)
            pieces = [
                p for text, low in cell.runs for p in (style(bold=bold, font_script=2 * low), text)
            ]
            sheet.write_rich_string(row, column, *pieces, style(**properties))
        else:
            sheet.write_string(row, column, cell_text(cell), style(**properties))

    right = table.right_aligned
    for row, title in enumerate(titles):
        sheet.write_string(row, 0, title, style(bold=True))
    row = len(titles) + 1
    headers: list[Sequence[Cell]] = [table.groups, table.header]
    for header in filter(None, headers):
        for column, label in enumerate(header):
            write(row, column, label, bold=True, text_wrap=True, bottom=int(header is table.header))
        row += 1
    sheet.freeze_panes(row, 1)
    for cells in table.rows:
        for column, cell in enumerate(cells):
            write(row, column, cell, bold=len(cells) < len(right))
        row += 1
    for offset, note in enumerate(table.notes, 1):
        sheet.write_string(row + offset, 0, note)
    for column, values in enumerate(zip(*table.full_rows, strict=True)):
        sheet.set_column(column, column, min(max(13, *(len(cell_text(c)) + 2 for c in values)), 70))
