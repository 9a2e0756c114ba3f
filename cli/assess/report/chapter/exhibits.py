"""The tables and figures that a run offers, by the names that a chapter cites."""

from dataclasses import dataclass, field, replace
from functools import partial

from assess.core.words import capitalized
from assess.report import nodes
from assess.report.chapter.csv_tables import author_tables
from assess.report.chapter.placeholders import look_up
from assess.report.contents import Tables, figures_of, tables_of
from assess.report.declared import Declared, Section, tidied
from assess.report.elements import Table
from assess.report.figures.marks import Figure
from assess.report.lone_species import LoneSpecies
from assess.report.nodes import Node
from assess.report.words import plain_words, slug
from assess.results.results import Results


@dataclass
class Exhibit:
    name: str  # such as tbl-catch
    caption: list[Node]
    declared: Declared | None = None  # unless it is the author's
    of: Results | None = None  # the evaluation that it belongs to, if any
    table: Table | None = None  # as a reader gets it
    whole: Table | None = None  # with all its columns
    pages: list[Figure] = field(default_factory=list)
    files: list[str] = field(default_factory=list)  # of those, in the run's folder
    own: Node | None = None  # the author's table, or a paragraph with an image
    number: str = ""  # its place among those of its kind

    @property
    def kind(self) -> str:
        return "Table" if self.name.startswith("tbl-") else "Figure"

    @property
    def notes(self) -> list[str]:
        return self.table.notes if self.table else []


def _with_own_rivals(declared: Declared, of: str) -> Declared:
    """A blank in `unless` is filled as the one in its name is."""
    unless = declared.unless.replace("{}", slug(of))
    return declared if unless == declared.unless else replace(declared, unless=unless)


def offered(results: Results, evaluations: list[Results], tables: Tables) -> dict[str, Exhibit]:
    """The exhibits of a run, whose `tables` are given, and of its evaluations. None is drawn."""
    exhibits: dict[str, Exhibit] = {}
    lone = LoneSpecies.of(results)

    def add(stem: str, caption: str, declared: Declared | None, of: Results | None) -> Exhibit:
        name, number = slug(stem), 1
        while name in exhibits:
            number += 1
            name = f"{slug(stem)}-{number}"
        if declared:
            words = plain_words(caption)
            caption = lone.unnamed(words if words == caption else capitalized(words))
        exhibits[name] = Exhibit(name, nodes.text(caption), declared, of)
        return exhibits[name]

    for run in (None, *evaluations):
        for declared, table in tables_of(run, Section.BREAKDOWN) if run else tables:
            stem = f"tbl-{declared.filled(table.of, cited=True)}"
            exhibit = add(stem, table.caption, _with_own_rivals(declared, table.of), run)
            exhibit.whole = table
            exhibit.table = lone.unnamed_in((declared.for_readers or tidied)(table))
    for table in author_tables(results, partial(look_up, results)):
        exhibit = add(f"tbl-{table.name}", table.caption, None, None)
        exhibit.whole = exhibit.table = table
    for run in (None, *evaluations):
        for declared, figure in figures_of(run or results):
            if figure.page == 1:
                exhibit = add(f"fig-{declared.filled(figure.of)}", figure.caption, declared, run)
            exhibit.pages.append(figure)
    return exhibits
