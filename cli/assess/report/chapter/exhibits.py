"""The tables and figures that a run offers, by the names that a chapter cites."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from assess.core.words import capitalized, uncapitalized
from assess.estimators.stock_synthesis.labels import in_words
from assess.report import nodes
from assess.report.elements import Cell, Markup, Picture, Table, plain
from assess.report.nodes import Node
from assess.report.words import component_label, plain_words
from assess.results.results import Results

# In a chapter, the standard summary table is the one that is called so.
_RENAMED = {"executive-summary": "summary", "summary": "summary-figures"}


@dataclass
class Exhibit:
    name: str  # such as tbl-catch
    caption: list[Node]
    table: Table | None = None
    pictures: list[Picture] = field(default_factory=list)
    own: Node | None = None  # the author's table, or a paragraph with an image
    number: str = ""  # its place among those of its kind

    @property
    def kind(self) -> str:
        return "Table" if self.name.startswith("tbl-") else "Figure"

    @property
    def notes(self) -> list[str]:
        return self.table.notes if self.table else []


def slug(name: str) -> str:
    return re.sub(r"[\W_]+", "-", name.lower()).strip("-")


def offered(
    results: Results, tables: Iterable[Table], pictures: Iterable[Picture]
) -> dict[str, Exhibit]:
    exhibits: dict[str, Exhibit] = {}

    def add(prefix: str, stem: str, caption: str) -> Exhibit:
        name, number = f"{prefix}-{stem}", 1
        while name in exhibits:
            number += 1
            name = f"{prefix}-{stem}-{number}"
        exhibits[name] = Exhibit(name, nodes.text(caption))
        return exhibits[name]

    def of_stock(caption: str) -> str:
        is_name = caption.startswith(tuple(filter(None, results.facts.get("members", ()))))
        return f"{results.name}: {plain_words(caption if is_name else uncapitalized(caption))}"

    for table in tables:
        stem, is_authors = slug(table.name), table.name.startswith("author_")
        if results.estimates.select("tier"):
            first = "executive-summary" if stem.startswith("executive-") else stem.split("-")[0]
            stem = stem.replace(first, _RENAMED.get(first, first), 1)
        caption = table.caption if is_authors else of_stock(table.caption)
        add("tbl", stem, caption).table = table if is_authors else _for_readers(table)
    firsts: dict[str, Exhibit] = {}
    for picture in pictures:
        if not picture.continues:
            firsts[picture.name] = add("fig", slug(picture.name), of_stock(picture.caption))
        firsts[picture.continues or picture.name].pictures.append(picture)
    return exhibits


def _for_readers(table: Table) -> Table:
    """Less the columns that have nothing in them. A gap is left blank, but in the summary."""
    if table.name == "parameters" and "Minimum" in table.header:  # another program's labels
        table = replace(table, rows=[[in_words(str(row[0])), *row[1:]] for row in table.rows])
    if table.name.endswith("_components"):  # of a profile, whose file has their identifiers
        first, *others = table.header
        names = [component_label(str(each).replace(" ", "_")) for each in others]
        table = replace(table, header=[first, *names])
    if table.name == "plan_team":
        table = replace(table, rows=[row for row in table.rows if any(row[1:])])
    if table.name.startswith(("executive_summary", "summary", "status", "settings", "inputs")):
        return table
    table = replace(
        table,
        header=[h if isinstance(h, Markup) else str(_in_plain_words(h)) for h in table.header],
        rows=[[_in_plain_words(row[0]), *row[1:]] for row in table.rows],
        notes=[plain_words(note) for note in table.notes],
    )
    rows = [row for row in table.rows if len(row) > 1]
    kept = [i for i in range(len(table.header)) if any(plain(row[i]) for row in rows)]
    table = table.with_columns(kept) if len(kept) > 1 else table
    if len(set(table.groups[1:])) == 1 and table.groups[1] == "Total":
        table = replace(table, groups=[])
    return replace(table, rows=[["" if c is None else c for c in row] for row in table.rows])


def _in_plain_words(cell: Cell) -> Cell:
    if isinstance(cell, str) and (words := plain_words(cell)) != cell:
        return capitalized(words)
    return cell


def matching(names: Iterable[str], patterns: str) -> list[str]:
    """In the order of the patterns, which are parted by spaces."""
    known = list(names)
    return list(dict.fromkeys(n for p in patterns.split() for n in known if fnmatchcase(n, p)))
