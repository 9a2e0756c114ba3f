"""Printing. Results go to standard output, and everything else to standard error."""

import re
import sys
import textwrap
from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from assess.errors import AssessError
from assess.report.elements import Table
from assess.report.formats.text import plain_lines

PIPED_WIDTH = 80
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def _print(text: str, style: str = "", stderr: bool = False) -> None:
    """Text is printed as it is, never read as markup."""
    text, stream = _CONTROL.sub(" ", text), sys.stderr if stderr else sys.stdout
    if style and stream.isatty():
        Console(file=stream, soft_wrap=True).print(Text(text, style))
    else:
        print(text, file=stream, flush=True)


def width() -> int:
    return min(max(Console().width, 40), 100) if sys.stdout.isatty() else PIPED_WIDTH


def paragraph(text: str = "", style: str = "", indent: str = "") -> None:
    wrapped = textwrap.fill(
        text,
        width(),
        initial_indent=indent,
        subsequent_indent=indent * 2,
        break_long_words=False,
        break_on_hyphens=False,
    )
    _print(wrapped, style)


def print_heading(name: str, subtitle: str, labels: Iterable[str]) -> None:
    paragraph(name, "bold")
    paragraph(subtitle)
    for label in labels:
        paragraph(f"** {label} **", "bold yellow")


def print_tables(tables: Iterable[Table]) -> None:
    for table in tables:
        paragraph()
        paragraph(table.caption, "bold")
        _print("\n".join(plain_lines(table, width())))


def note(text: str) -> None:
    _print(text, "dim", stderr=True)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _print(f"Warning: {warning}", "yellow", stderr=True)


def print_error(error: AssessError | str) -> None:
    _print(f"Error: {error}".replace("\n", "\n       "), "red", stderr=True)
