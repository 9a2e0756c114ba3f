"""What a reader sees of a run, as text. Tests of tables and passages reach the code only here."""

import ast
import contextlib
import io
import signal
import sys
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from assess.commands.app import main
from assess.report import contents, nodes
from assess.report.chapter.exhibits import offered
from assess.report.chapter.parts.context import Context
from assess.report.chapter.parts.registry import PARTS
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
    return {table.name: table for table in chain(*contents.tables_by_section(results).values())}


def shown(results, name):
    table = tables_of(results)[name]
    return Shown(
        table.flat_header,
        [[cell_text(cell) for cell in row] for row in table.rows],
        table.caption,
        " ".join(table.notes),
        [cell_text(cell) for cell in chain(*table.rows) if isinstance(cell, Strong)],
    )


def passage(results, part, evaluations=()):
    """A line for each paragraph. A table is `@name` where it is cited, and `[name]` where it is."""
    tables = [table for each in (results, *evaluations) for table in tables_of(each).values()]
    context = Context(results, list(evaluations), offered(results, tables, []), set())
    return "\n".join(map(_words, PARTS[part](context)))


def _words(block):
    if block["t"] == "BulletList":
        return "\n".join(_words(item) for (item,) in block["c"])
    forms = {"Str": "{}", "Math": "{[1]}", "Reference": "@{}", "Placed": "[{}]"}
    return "".join(forms[each["t"]].format(each["c"]) for each in nodes.every(block, *forms))


def table_names():
    """The name of every table that can be made, with a `*` for any part that varies."""
    names = {"catch_by_*", "subarea_catch_by_*", "other_removals*", "added_catch*"}
    names |= {"survey_biomass", "survey_by_subarea", "survey_by_area", "profile_*", "prior_*"}
    names |= {"executive_summary*"}  # These reach their tables in a variable.
    for file in Path(contents.__file__).with_name("tables").glob("*.py"):
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("Table", "by_year"):
                names.update(_patterns(call.args[0]) if call.args else [])
    return names


def _patterns(name):
    match name:
        case ast.Constant(str(text)):
            return [text]
        case ast.JoinedStr(pieces):
            return ["".join(p.value if isinstance(p, ast.Constant) else "*" for p in pieces)]
        case ast.IfExp(_, one, other):
            return _patterns(one) + _patterns(other)
        case ast.BinOp(start) | ast.Call(ast.Attribute(start)):
            return _patterns(start)
    return []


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
