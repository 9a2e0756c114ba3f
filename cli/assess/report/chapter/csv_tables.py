"""The author's own tables, from the CSV files of `report.tables`."""

import csv
import io
import re
from collections.abc import Callable, Iterator

from assess.core.errors import InputError
from assess.inputs.cells import looks_numeric
from assess.inputs.files import decode
from assess.report.chapter.placeholders import fill
from assess.report.elements import Cell, Number, Table
from assess.results.results import Results


def author_tables(results: Results, value_of: Callable[[str], str]) -> Iterator[Table]:
    entries = results.settings.report.tables if results.kind == "run" else []
    for number, entry in enumerate(entries, 1):
        file = entry.file
        text = decode(results.attachments[f"table_{number}.csv"], file)
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        try:
            lines = list(csv.reader(io.StringIO(text), delimiter=delimiter))
        except csv.Error as error:
            raise InputError(f"{file}: {error}. Check its quotation marks.") from None
        rows = [
            [fill("\n" * line + cell, value_of, file).strip() for cell in row]
            for line, row in enumerate(lines)
            if any(row)
        ]
        if len(rows) < 2 or any(len(row) != len(rows[0]) for row in rows):
            raise InputError(
                f"{file}: the table needs a header and at least one row, and each row needs as "
                "many cells as the header."
            )
        caption = fill(entry.caption, value_of, "report.tables")
        body = [list(map(typed_cell, row)) for row in rows[1:]]
        yield Table(caption, list(rows[0]), body, name=f"author_{number}")


def typed_cell(text: str) -> Cell:
    """A number where it would print just as it was typed, so that the workbook holds a number."""
    if looks_numeric(text) and re.fullmatch(r"-?[\d,]{1,15}(\.\d{1,7})?%?", text):
        is_percent, digits = text.endswith("%"), text.rstrip("%").replace(",", "")
        value = float(digits) / (100 if is_percent else 1)
        number = Number(value, len(digits.partition(".")[2]), is_percent, grouped="," in text)
        return number if str(number) == text else text
    return text
