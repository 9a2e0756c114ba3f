"""What a reader sees of a run, as text. Tests of tables and passages reach the code only here."""

import contextlib
import io
import signal
import sys
from itertools import chain
from typing import NamedTuple
from unittest.mock import patch

from assess.commands.app import main
from assess.report import contents, nodes
from assess.report.chapter.exhibits import offered
from assess.report.chapter.outline import standard_exhibits
from assess.report.chapter.parts.context import Context
from assess.report.chapter.parts.registry import written
from assess.report.declared import Section
from assess.report.elements import Strong, cell_text


class Shown(NamedTuple):
    """A table. Each heading starts with that of its group, and a subheading is a row of one."""

    header: list
    rows: list
    caption: str
    notes: str
    bold: list

    @property
    def lines(self):
        return [" | ".join(row) for row in (self.header, *self.rows)]

    def row(self, label):
        (cells,) = (cells for first, *cells in self.rows if first.strip() == label)
        return cells

    def column(self, heading):
        """Its cells, by the first of each row."""
        (place,) = (i for i, each in enumerate(self.header) if each == heading)
        return {row[0]: row[place] for row in self.rows if len(row) > 1}

    def under(self, subheading):
        """The part of the table between a subheading and the next."""
        rest = self.rows[self.rows.index([subheading]) + 1 :]
        end = next((i for i, row in enumerate(rest) if len(row) == 1), len(rest))
        return self._replace(rows=rest[:end])


def whole(*values):
    """As weights are printed."""
    return [f"{value:,.0f}" for value in values]


def places(decimals, *values):
    return [f"{round(value, decimals) + 0.0:,.{decimals}f}" for value in values]


def digits(count, *values):
    """To some significant digits, less any zeros that end the fraction. Whole digits all stay."""
    return [
        f"{value:,.0f}" if abs(value) >= 10**count else f"{float(f'{value:.{count}g}'):,g}"
        for value in values
    ]


def details(results, name):
    """The rows of a file that stands beside estimates.csv, such as index_fits.csv."""
    return results.details[name]


def tables_of(results):
    return {table.name: table for _, table in contents.tables_of(results)}


def summary_tables(results):
    return [table for _, table in contents.tables_of(results, Section.SUMMARY)]


def shown(results, name):
    table = tables_of(results)[name]
    return Shown(
        table.flat_header,
        [[cell_text(cell) for cell in row] for row in table.rows],
        table.caption,
        " ".join(table.notes),
        [cell_text(cell) for cell in chain(*table.rows) if isinstance(cell, Strong)],
    )


def exhibits_of(results, evaluations=()):
    """By the names that a chapter cites."""
    return offered(results, list(evaluations), contents.tables_of(results))


def in_chapter(results, evaluations=()):
    """The names of the tables and figures that the built-in outline shows."""
    exhibits = exhibits_of(results, evaluations)
    return set(standard_exhibits(Context(results, list(evaluations), exhibits, set())))


def passage(results, part, evaluations=(), omitted=()):
    """A line for each paragraph. A table is `@name` where it is cited, and `[name]` where it is."""
    exhibits = exhibits_of(results, evaluations)
    tables = {name: each for name, each in exhibits.items() if each.table and name not in omitted}
    return "\n".join(map(_words, written(part, Context(results, list(evaluations), tables, set()))))


def _words(block):
    if block["t"] == "BulletList":
        return "\n".join(_words(item) for (item,) in block["c"])
    forms = {"Str": "{}", "Math": "{[1]}", "Reference": "@{}", "Placed": "[{}]"}
    return "".join(forms[each["t"]].format(each["c"]) for each in nodes.every(block, *forms))


def table_names():
    """Each declared name as a pattern, with a `*` for its blank."""
    return {pattern_of(declared) for declared in contents.declared_tables()}


def pattern_of(declared):
    if declared.name.endswith("}"):  # which may be left empty
        return declared.filled("") + "*"
    return declared.filled("*") if "{" in declared.name else declared.name


def command(*arguments):
    """The exit code of `assess`, for a run that outlives a test and so cannot take `cli`."""
    with (
        patch.object(sys, "argv", ["assess", *map(str, arguments)]),
        patch.object(signal, "signal"),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        try:
            main()
        except SystemExit as stop:
            return stop.code or 0
