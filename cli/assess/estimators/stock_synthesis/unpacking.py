"""From the bytes of a file that Stock Synthesis wrote, which may be gzipped, to its lines."""

import gzip
import io
import zlib

from assess.core import limits
from assess.core.errors import InputError
from assess.inputs.files import decode

GZIP_MARK = b"\x1f\x8b"


def lines_of(content: bytes, shown: str) -> list[str]:
    if content.startswith(GZIP_MARK):
        content = _unpacked(content, shown)
    try:
        text = decode(content, shown)
    except InputError:  # the author's comments are copied into it, in any encoding
        text = decode(content.decode("latin-1").replace("\0", " ").encode(), shown)
    if text.count("\n") > limits.TABLE_ROWS:
        raise InputError(f"{shown}: the file is over the limit of {limits.TABLE_ROWS:,} lines.")
    return text.split("\n")


def _unpacked(content: bytes, shown: str) -> bytes:
    most = limits.SS_REPORT_BYTES
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            unpacked = file.read(most + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{shown}: this gzip file is damaged or cut off. Copy it again.") from None
    if len(unpacked) > most:
        raise InputError(f"{shown}: unpacked, the file is over the limit of {most / 1e6:,.0f} MB.")
    return unpacked
