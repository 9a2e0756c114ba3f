"""Printing. Results go to standard output, and everything else to standard error."""

import errno
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TextIO

from assess.config.accept import lines_to_accept
from assess.core.errors import AssessError
from assess.core.notices import Notice
from assess.core.progress import Advance, step
from assess.core.rows import Row
from assess.cycle.left_files import is_current, left_clause
from assess.report.contents import tables_of
from assess.report.declared import Section
from assess.report.elements import Table
from assess.report.formats.plain_text import plain_lines
from assess.report.numbers import setting_text
from assess.report.sentences import opening, subtitle
from assess.results.results import Results

PIPED_WIDTH = 80
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_COMMAND = re.compile(r"`assess [^`]*`")
_UNBROKEN = "\0"  # in place of a space at which a line must not break


def print_text(text: str, style: str = "", stderr: bool = False) -> None:
    """Text is printed as it is, never read as markup."""
    text, stream = _CONTROL.sub(" ", text), sys.stderr if stderr else sys.stdout
    try:
        if style and stream.isatty():
            from rich.console import Console
            from rich.text import Text

            Console(file=stream, soft_wrap=True).print(Text(text, style))
        else:
            print(text, file=stream, flush=True)
    except OSError as error:
        # The command goes on, since its files and its exit code matter more than what it prints.
        _discard(stream)
        is_closed_pipe = error.errno in (errno.EPIPE, errno.EINVAL)  # EINVAL on Windows
        if not is_closed_pipe and not stderr:
            print_warnings([f"standard output cannot be written ({error.strerror})."])


def _discard(stream: TextIO) -> None:
    """Send the rest of a stream nowhere, including what Python would flush at its exit."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, stream.fileno())
    os.close(nowhere)


def width() -> int:
    if not sys.stdout.isatty():
        return PIPED_WIDTH
    return min(max(shutil.get_terminal_size().columns, 40), 100)


def _filled(text: str, columns: int, first_indent: str, later_indent: str) -> str:
    """A suggested command stays on one line, so that it can be pasted."""
    filled = textwrap.fill(
        _COMMAND.sub(lambda found: found[0].replace(" ", _UNBROKEN), text),
        columns,
        initial_indent=first_indent,
        subsequent_indent=later_indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return filled.replace(_UNBROKEN, " ")


def paragraph(text: str = "", style: str = "", indent: str = "") -> None:
    print_text(_filled(text, width(), indent, indent * 2), style)


def print_heading(name: str, subtitle: str, labels: Iterable[str]) -> None:
    paragraph(name, "bold")
    paragraph(subtitle)
    for label in labels:
        paragraph(f"** {label} **", "bold yellow")


def print_tables(tables: Iterable[Table]) -> None:
    for table in tables:
        paragraph()
        paragraph(table.caption, "bold")
        print_text("\n".join(plain_lines(table, width())))


def print_first_rows(rows: list[Row], count: int = 3) -> None:
    """Show the start of an input table, as it was understood."""
    if not rows:
        return
    cells = [[setting_text(_shortened(value)) for value in row.values()] for row in rows[:count]]
    paragraph(f"The first of {len(rows):,} rows, as used:", indent="  ")
    table = Table("", list(rows[0]), [list(row) for row in cells])
    print_text("\n".join(f"    {line}" for line in plain_lines(table, width() - 4)))


def _shortened(value: object) -> object:
    if isinstance(value, float):
        return float(f"{value:.6g}")
    return "NA" if value is None else value


def _tell(text: str, style: str) -> None:
    """A terminal would break a long line inside a word. In a log, each message stays one line."""
    if sys.stderr.isatty():
        columns = max(shutil.get_terminal_size().columns, 40)
        text = "\n".join(_filled(line, columns, "", " " * 7) for line in text.split("\n"))
    print_text(text, style, stderr=True)


def note(text: str) -> None:
    _tell(text, "dim")


def print_notes(notes: Iterable[str]) -> None:
    for text in notes:
        note(f"Note: {text}")


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _tell(f"Warning: {warning}", "yellow")


def print_notices(notices: list[Notice], has_accept: bool) -> None:
    """A config's warnings, then the lines that would accept those that are still open."""
    for each in notices:
        if each.reason:
            note(f"Accepted: {each} Reason: {each.reason}")
    print_warnings(dict.fromkeys(str(each) for each in notices if not each.reason))
    if lines := lines_to_accept(notices):
        note(
            "To accept a warning that is true and harmless, add its line to the config and say why:"
        )
        print_text("\n".join(lines if has_accept else ["accept:", *lines]), "dim", stderr=True)


def print_error(error: AssessError | str) -> None:
    lines = [f"Error: {error}", *getattr(error, "__notes__", [])]
    _tell("\n".join(lines).replace("\n", "\n       "), "red")


def print_written(folder: Path, further: str = "", to_open: Iterable[str] = ()) -> None:
    """A command's last line. It never invites the user to open a file that is out of date."""
    names = [name for name in to_open if is_current(folder, name)]
    invitation = f"; open {' or '.join(names)} there" if names else ""
    note(f"Wrote {folder}{further}{invitation}{left_clause(folder)}")


def print_summary(results: Results) -> None:
    print_heading(results.name, subtitle(results), results.labels)
    paragraph()
    paragraph(opening(results))
    print_tables(table for _, table in tables_of(results, Section.SUMMARY))
    paragraph()
    print_notes(results.notes)
    if results.kind == "run":
        print_notices(results.notices, bool(results.settings.accept))
    else:
        print_warnings(results.warnings)


@contextmanager
def progress(subject: str) -> Iterator[Advance]:
    """A step of many tasks. A resumed start is noted."""
    calls = count()
    with step(subject) as advance:

        def on_progress(done: int, total: int) -> None:
            if next(calls) == 0 and done:
                note(f"Resuming: {done} of {total} are done already.")
            advance(done, total)

        yield on_progress
