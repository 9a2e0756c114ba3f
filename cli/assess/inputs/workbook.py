"""From a workbook to rows of text, with each cell as the spreadsheet shows it."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from assess.core import limits
from assess.core.errors import InputError, listed, suggest
from assess.core.frozen import frozen
from assess.inputs.cells import NO_RESULT, NOT_AVAILABLE, is_formula_error
from assess.inputs.open_document import errors_stored_as_zero

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_OTHER_ERROR = "#ERROR!"  # for an error that has no English name
# Signs, in the XML of an .xlsx file, of cells whose meaning is not in their stored value.
_PERCENT_STYLE = re.compile(rb'numFmtId="(9|10)"|formatCode="[^"]*%')
_UNCOMPUTED = re.compile(rb"</f>\s*(<v\s*/>|<v></v>)?\s*</c>")
_PARSING_ERRORS = (NotImplementedError, OSError, ValueError, LookupError, SyntaxError, TypeError)


@frozen
class SheetGrid:
    """A worksheet. Its numbers are written with a decimal point."""

    rows: list[list[str]]
    format: str
    delimiter: str = ""

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        return enumerate(self.rows, start=1)


def read_sheet(content: bytes, shown: str, wanted: str | None) -> SheetGrid:
    from python_calamine import CalamineError, CalamineWorkbook, CellError

    try:
        most = limits.WORKBOOK_BYTES
        if _unpacked_size(content) > 10 * most or len(content) > most:
            raise InputError(f"{shown}: the workbook is over the size limit. Save it as CSV.")
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheet = _sheet(book, shown, wanted)
        cells = sheet.to_python(skip_empty_area=False, preserve_errors=True)
        rows = [
            [_error_text(c.value) if isinstance(c, CellError) else _cell_text(c) for c in row]
            for row in cells
        ]
        for row, column, error_text in errors_stored_as_zero(content, sheet.name):
            rows[row][column] = _error_text(error_text)
        for row, column, text in _shown_otherwise(content, sheet.name):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
    except (CalamineError, zipfile.BadZipFile, *_PARSING_ERRORS) as error:
        raise InputError(
            f"{shown}: the workbook cannot be opened ({error}). Save it again as .xlsx or CSV."
        ) from None
    return SheetGrid(rows, f"sheet '{sheet.name}'")


def _sheet(book: "CalamineWorkbook", shown: str, wanted: str | None) -> "CalamineSheet":
    """The sheet that the config names, or else the only one that has data."""
    names = book.sheet_names
    if wanted is not None:
        names = [name for name in names if name.strip().casefold() == wanted.casefold()]
        if not names:
            hint = suggest(wanted, book.sheet_names)
            raise InputError(f"{shown}: there is no sheet '{wanted}'. {hint}")
    loaded = (book.get_sheet_by_name(name, load_merged_cells=False) for name in names)
    sheets = [sheet for sheet in loaded if wanted is not None or sheet.height]
    if not sheets:
        raise InputError(f"{shown}: the workbook is empty.")
    if len(sheets) > 1:
        raise InputError(
            f"{shown}: the workbook has several sheets ({listed(each.name for each in sheets)}). "
            f"Name one in the config, as in {{file: ..., sheet: {sheets[0].name}}}."
        )
    return sheets[0]


def _unpacked_size(content: bytes) -> int:
    if not content.startswith(b"PK"):
        return len(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return sum(member.file_size for member in archive.infolist())


def _error_text(error: str) -> str:
    """Text that is read as an error, in whatever language the workbook was saved."""
    return error if error == NOT_AVAILABLE or is_formula_error(error) else _OTHER_ERROR


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    return cell.isoformat() if isinstance(cell, datetime.date) else str(cell)


def _shown_otherwise(content: bytes, sheet: str) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each percentage, and of each formula with no result.

    Calamine is fast, but reads a percentage as a bare fraction and such a formula as empty. So an
    .xlsx file that may hold either is read again with openpyxl.
    """
    styles, sheets = _xml_of(content)
    is_uncomputed = _UNCOMPUTED.search(sheets)
    if not (_PERCENT_STYLE.search(styles) or is_uncomputed):
        return
    formulas = set()
    if is_uncomputed:
        as_typed = _cells(content, sheet, computed=False)
        formulas = {place for place, cell in as_typed if cell.data_type == "f"}
    for place, cell in _cells(content, sheet, computed=True):
        if cell.data_type == "n" and cell.value is None and place in formulas:
            yield *place, NO_RESULT
        elif cell.data_type == "n" and cell.value is not None and _is_percent(cell.number_format):
            yield *place, f"{100 * cell.value:.15g}%"


def _xml_of(content: bytes) -> tuple[bytes, bytes]:
    """The styles and the sheets of an .xlsx file. Other formats have neither."""
    if not content.startswith(b"PK"):
        return b"", b""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        styles = [name for name in names if name == "xl/styles.xml"]
        sheets = [name for name in names if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name)]
        return b"".join(map(archive.read, styles)), b"".join(map(archive.read, sheets))


def _cells(content: bytes, sheet: str, computed: bool) -> Iterator[tuple[tuple[int, int], Any]]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # of features that only a writer would lose
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
        worksheet = book[sheet]
        worksheet.reset_dimensions()  # some programs state them wrongly
        rows = list(worksheet.iter_rows())
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            yield (row, column), cell


def _is_percent(number_format: str | None) -> bool:
    """A quoted or escaped percent sign is only a label, and does not multiply by 100."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format or "")
