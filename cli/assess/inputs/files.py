"""From the bytes of a text file or a workbook to rows of text."""

import codecs
import csv
import hashlib
import io
import re
from collections.abc import Iterator
from pathlib import Path

from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.inputs.workbook import SheetGrid, read_sheet

Line = tuple[int, list[str]]  # the line number in the file, and its cells

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, shown: str, most: int) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{shown}: this is not a file. Give the path of a file.")
        if path.stat().st_size > most:
            raise InputError(f"{shown}: the file is over the limit of {most / 1e6:,.0f} MB.")
        return path.read_bytes()
    except OSError as error:
        raise unreadable(shown, error) from None


def unreadable(shown: str, error: OSError) -> InputError:
    """Windows denies permission for a file that another program holds, and says no more."""
    if isinstance(error, PermissionError | BlockingIOError):
        return InputError(
            f"{shown}: this file is open in another program, or you do not have permission to "
            "read it. Close the file there, or check its permissions, and try again."
        )
    is_of_path = isinstance(error, FileNotFoundError | NotADirectoryError)
    fix = "Check the path." if is_of_path else "Check the path, and that its drive is available."
    return InputError(f"{shown}: the file cannot be read ({error.strerror}). {fix}")


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def detect_encoding(content: bytes, shown: str, stated: str | None = None) -> str:
    """The first encoding that both fits the file's marks and decodes all of it."""
    candidates = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    start = content[:400]
    if stated and not candidates:
        candidates = ["utf-8-sig" if stated.casefold() in ("utf-8", "utf8") else stated]
    elif not candidates and start.count(0) > len(start) / 4:
        candidates = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    for name in candidates or ["utf-8-sig", "cp1252"]:
        try:
            if "\0" not in content.decode(name):
                return name
        except (UnicodeError, ValueError):
            continue
        except LookupError:
            raise InputError(f"{shown}: '{name}' is not a known encoding. Try cp1252.") from None
    raise InputError(f"{shown}: this is not text in a known encoding. Save it as UTF-8.")


def read_text(path: Path, shown: str, most: int) -> str:
    """A small text file, with any line ends made into newlines."""
    return decode(read_bytes(path, shown, most), shown)


def decode(content: bytes, shown: str) -> str:
    text = content.decode(detect_encoding(content, shown))
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


@frozen
class TextGrid:
    """A text file, to be split at one delimiter."""

    content: bytes
    encoding: str
    delimiter: str
    shown: str

    @property
    def format(self) -> str:
        return f"{self.encoding.removesuffix('-sig')} text split at {DELIMITERS[self.delimiter]}"

    def lines(self) -> Iterator[Line]:
        text = io.TextIOWrapper(io.BytesIO(self.content), self.encoding, newline=None)
        source = (line.strip() + "\n" for line in text) if self.delimiter == " " else text
        reader = csv.reader(source, delimiter=self.delimiter, skipinitialspace=True)
        start = 1
        try:
            for cells in reader:
                if reader.line_num > start and _is_unclosed(cells, self.delimiter):
                    raise csv.Error("a quotation mark is not closed")
                yield start, cells
                start = reader.line_num + 1
        except csv.Error as error:
            raise InputError(
                f"{self.shown}, line {start}: {error}. Check this line's quotation marks."
            ) from None


def _is_unclosed(cells: list[str], delimiter: str) -> bool:
    """Whether a cell that spans lines has swallowed rows, as after a stray quotation mark."""
    row_start = re.compile(rf"\n[^\n]*\d[^\n]*{re.escape(delimiter)}\s*\"?-?\d")
    return any(row_start.search(cell[:2000]) for cell in cells)


@frozen
class LongGrid:
    """A sheet of a special shape, with a row for each value. Each keeps its line's number."""

    numbered: list[Line]
    of: "Grid"
    columns_left_out: dict[str, list[str]]  # their headings, by reason
    note: str = ""

    @property
    def format(self) -> str:
        return self.of.format

    @property
    def delimiter(self) -> str:
        return self.of.delimiter

    def lines(self) -> Iterator[Line]:
        return iter(self.numbered)


Grid = TextGrid | SheetGrid | LongGrid


def candidate_grids(
    content: bytes, shown: str, sheet: str | None, encoding: str | None
) -> list[Grid]:
    """The ways to read a file as rows. The caller picks the one in which it finds its header."""
    if not content.strip():
        raise InputError(f"{shown}: the file is empty. It needs a header row and rows of data.")
    if content.startswith(_WORKBOOK_SIGNATURES):
        return [read_sheet(content, shown, sheet)]
    if sheet is not None:
        raise InputError(f"{shown}: this is a text file, with no sheets. Remove `sheet`.")
    name = detect_encoding(content, shown, encoding)
    return [TextGrid(content, name, delimiter, shown) for delimiter in DELIMITERS]
