"""The broken formulas that an .ods file stores as zeros, with the error only in the cell's text."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_ERROR = r"#[^#]|Err:\d"  # how one starts; #### only says that a column is too narrow


def errors_stored_as_zero(content: bytes, sheet: str) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each. A workbook of another format has none."""
    xml = _content_xml(content)
    if not re.search(f">({_ERROR})".encode(), xml):
        return
    from lxml import etree

    root = etree.fromstring(xml, etree.XMLParser(resolve_entities=False))
    tables = (each for each in root.iter(f"{_TABLE}table") if each.get(f"{_TABLE}name") == sheet)
    rows = range(0)
    for row in (row for table in tables for row in table.iter(f"{_TABLE}table-row")):
        rows = _next(rows, row.get(f"{_TABLE}number-rows-repeated"))
        columns = range(0)
        for cell in row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            columns = _next(columns, cell.get(f"{_TABLE}number-columns-repeated"))
            text = cell.findtext(_PARAGRAPH) or ""
            if cell.get(_VALUE) == "0" and re.match(_ERROR, text):
                yield from ((i, j, text) for i, j in product(rows, columns))


def _next(previous: range, repeats: str | None) -> range:
    """One element may stand for several rows or columns that are alike."""
    return range(previous.stop, previous.stop + int(repeats or 1))


def _content_xml(content: bytes) -> bytes:
    if not content.startswith(b"PK"):
        return b""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.read("content.xml") if "content.xml" in archive.namelist() else b""
