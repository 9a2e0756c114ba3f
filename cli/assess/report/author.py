"""The author's own prose and tables, with each placeholder filled from the results."""

import csv
import io
import re
import shlex
from collections.abc import Iterator
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token

from assess.core.errors import InputError, listed, suggest
from assess.core.results import Results
from assess.inputs.cells import looks_numeric
from assess.inputs.files import decode
from assess.report.elements import Cell, Number, Paragraph, Run, Table
from assess.report.formats.text import escape_markdown
from assess.report.numbers import Style
from assess.report.printed import printed
from assess.report.tables.summary import tier_text

_PLACEHOLDER = re.compile(r"\{\{(.*?)\}\}|\{\{")
_KEYS = ("species", "area", "source", "scenario", "year", "column")
_COLUMNS = ("estimate", "se", "lower", "upper")


def fill(text: str, results: Results, shown: str, escape: bool) -> str:
    problems = []

    def value(match: re.Match[str]) -> str:
        try:
            found = _look_up(match[1], results)
            return escape_markdown(found) if escape else found
        except ValueError as error:
            line = text.count("\n", 0, match.start()) + 1
            problems.append(f"{shown}, line {line}, {match[0]}: {error}")
            return ""

    filled = _PLACEHOLDER.sub(value, text)
    if problems:
        raise InputError(*problems)
    return filled


def _look_up(placeholder: str | None, results: Results) -> str:
    quantity, *pairs = shlex.split(placeholder or "") or [""]
    if not quantity:
        raise ValueError("write a placeholder on one line, as in {{abc year=Y+1}}.")
    key: dict[str, Any] = dict(pair.partition("=")[::2] for pair in pairs)
    for name in key.keys() - set(_KEYS):
        raise ValueError(f"'{name}' is unknown. {suggest(name, _KEYS)}")
    if "year" in key:
        year = re.fullmatch(r"(\d{4})|Y([+-]\d+)?", key["year"])
        if not year:
            raise ValueError("write the year as 2015, or as Y+1 for the one after the assessment.")
        key["year"] = int(year[1]) if year[1] else results.year + int(year[2] or 0)
    style, column = Style.of(results), key.pop("column", "estimate")
    words = {"name": results.name, "unit": style.unit(), "year": str(key.get("year", results.year))}
    if quantity in words:
        return words[quantity]
    if column not in _COLUMNS:
        raise ValueError(f"'{column}' is no column. {suggest(column, _COLUMNS)}")
    rows, row = results.estimates.select(quantity), results.estimates.get(quantity, **key)
    if not rows:
        known = {*words, *(each.quantity for each in results.estimates)}
        raise ValueError(f"this run has no '{quantity}'. {suggest(quantity, sorted(known))}")
    if row is None or getattr(row, column) is None:
        offered = {
            name: dict.fromkeys(getattr(each, name) for each in rows[::-1]) for name in _KEYS[:-1]
        }
        hints = [
            f"{name}={listed(filter(None, values), 4)}"
            for name, values in offered.items()
            if any(values)
        ]
        raise ValueError(
            f"this run has no such {column}. It has {'; '.join(hints) or 'only the value'}."
        )
    if quantity == "tier":
        return str(tier_text(results, **key))
    if column == "estimate" and not (row.source or row.scenario):
        return str(printed(results, quantity, row.year, row.species, row.area))
    return str(style.number(quantity, getattr(row, column)))


def prose(results: Results, section: str) -> list[Paragraph]:
    """Markdown as paragraphs. HTML in it stays text."""
    if (file := results.config["report"]["text"].get(section)) is None:
        return []
    text = fill(decode(results.attachments[f"{section}.md"], file), results, file, escape=True)
    paragraphs, within, marker = [], [], ""
    for token in MarkdownIt("commonmark", {"html": False}).enable("table").parse(text):
        name = token.type.rsplit("_", 1)[0]
        if name == "table" or any(child.type == "image" for child in token.children or ()):
            raise InputError(
                f"{file}, line {(token.map or [0])[0] + 1}: the prose takes no tables or images. "
                "Give a table as a CSV file under `report.tables`."
            )
        if token.nesting == 1:
            within.append(name)
            marker = (f"{token.info}." if token.info else "•") if name == "list_item" else marker
        elif token.nesting == -1:
            within.pop()
        elif token.children is None:
            paragraphs += [
                Paragraph([Run(line, frozenset(["code"]))]) for line in token.content.splitlines()
            ]
        else:
            kinds = {"heading": "heading", "list_item": "item", "blockquote": "quote"}
            kind: Any = next((kinds[each] for each in reversed(within) if each in kinds), "body")
            depth = within.count("list_item")
            paragraphs.append(Paragraph(list(_runs(token.children)), kind, marker, depth))
            marker = ""
    return paragraphs


def _runs(tokens: list[Token]) -> Iterator[Run]:
    styles: frozenset[str] = frozenset()
    address = ""
    for token in tokens:
        name = token.type.rsplit("_", 1)[0]
        if name == "link":  # printed after its text, so that it survives on paper
            yield Run("" if token.nesting == 1 or token.markup == "autolink" else f" ({address})")
            address = str(token.attrs.get("href", ""))
        elif token.nesting:
            styles = styles | {name} if token.nesting == 1 else styles - {name}
        elif token.type == "code_inline":
            yield Run(token.content, styles | {"code"})
        else:
            pieces = re.split(r"_\{([^}]*)\}", token.content or " " * token.type.endswith("break"))
            yield from (
                Run(text, styles | ({"sub"} if i % 2 else set())) for i, text in enumerate(pieces)
            )


def author_tables(results: Results, section: str) -> Iterator[Table]:
    for number, entry in enumerate(results.config["report"]["tables"], 1):
        if entry["section"] != section:
            continue
        file = entry["file"]
        text = decode(results.attachments[f"table_{number}.csv"], file)
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        try:
            lines = list(csv.reader(io.StringIO(text), delimiter=delimiter))
        except csv.Error as error:
            raise InputError(f"{file}: {error}. Check its quotation marks.") from None
        rows = [
            [fill("\n" * line + cell, results, file, escape=False).strip() for cell in row]
            for line, row in enumerate(lines)
            if any(row)
        ]
        if len(rows) < 2 or any(len(row) != len(rows[0]) for row in rows):
            raise InputError(f"{file}: the table needs a header, and rows of the header's length.")
        caption = fill(entry["caption"], results, "report.tables", escape=False)
        yield Table(
            f"author_{number}", caption, list(rows[0]), [list(map(_cell, row)) for row in rows[1:]]
        )


def _cell(text: str) -> Cell:
    """A number where it would print just as it was typed, so that the workbook holds a number."""
    if looks_numeric(text) and re.fullmatch(r"-?[\d,]{1,15}(\.\d{1,7})?%?", text):
        is_percent, digits = text.endswith("%"), text.rstrip("%").replace(",", "")
        value = float(digits) / (100 if is_percent else 1)
        number = Number(value, len(digits.partition(".")[2]), is_percent, grouped="," in text)
        return number if str(number) == text else text
    return text
