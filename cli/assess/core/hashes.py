"""Hashes of input files.

A run records each file's plain SHA-256. Git and editors convert line ends between Windows and other
systems without changing the data, so files are compared by their hash with LF line ends.
"""

import hashlib
from pathlib import Path

from assess.core import limits


def lf_sha256(content: bytes) -> str:
    """The SHA-256 after CRLF is converted to LF. It is empty if there is nothing to convert."""
    if b"\r" not in content or _is_binary(content):
        return ""
    return _sha256(content.replace(b"\r\n", b"\n"))


def file_hash(path: Path) -> str | None:
    """The plain SHA-256 of a file, or None if it cannot be read as an input."""
    content = _content(path)
    return None if content is None else _sha256(content)


def fingerprint(path: Path) -> str | None:
    """As `file_hash`, but the same whichever line ends a text file has."""
    content = _content(path)
    return None if content is None else lf_sha256(content) or _sha256(content)


def has_hash(path: Path, *saved: str) -> bool:
    """Whether a file has one of these hashes as it is, or would have it with other line ends."""
    content = _content(path)
    if content is None:
        return False
    if _sha256(content) in saved:
        return True
    with_lf = content.replace(b"\r\n", b"\n")
    forms = (with_lf, with_lf.replace(b"\n", b"\r\n"))
    return not _is_binary(content) and any(_sha256(each) in saved for each in forms)


def _is_binary(content: bytes) -> bool:
    """As git decides it. Workbooks, images, gzipped files and UTF-16 text all have null bytes."""
    return b"\0" in content


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _content(path: Path) -> bytes | None:
    try:
        if not path.is_file() or path.stat().st_size > limits.TABLE_BYTES:
            return None
        return path.read_bytes()
    except OSError:
        return None
