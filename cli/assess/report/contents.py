"""Making the tables and figures that are declared."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from importlib import import_module
from typing import Any

from assess.report.declared import EVERY_KIND, Declared, Makers, Section, figure, table
from assess.report.elements import Table
from assess.report.figures.marks import Figure
from assess.report.redaction import redacted, with_marks
from assess.results.results import Results

# The modules that declare them, in the order in which their exhibits are listed.
_TABLE_MODULES = (
    "summary plan_team areas standard catch data observations fit series population advice "
    "projections evaluations bridge growth catch_report"
)
_FIGURE_MODULES = (
    "catch data compositions selectivity at_length indices population recruitment advice "
    "evaluations bridge growth"
)

Tables = list[tuple[Declared, Table]]


def _in_order(makers: Makers, folder: str, modules: str) -> Makers:
    names = [import_module(f"assess.report.{folder}.{name}").__name__ for name in modules.split()]
    rank = {each: (each.section, names.index(makers[each].__module__)) for each in makers}
    return {each: makers[each] for each in sorted(makers, key=lambda each: (rank[each], each.rank))}


def declared_tables() -> Makers:
    return _in_order(table.makers, "tables", _TABLE_MODULES)


def declared_figures() -> Makers:
    return _in_order(figure.makers, "figures", _FIGURE_MODULES)


def made(declared: Declared, make: Callable[..., Any], results: Results) -> list[Any]:
    """A function may give one, none or several. A table with no rows is none."""
    if declared.kind not in (results.kind, EVERY_KIND):
        return []
    found = make(results) if declared.given is None else make(results, declared.given)
    every = found if isinstance(found, Iterable) else [found]
    every = [each for each in every if each and (not isinstance(each, Table) or each.rows)]
    return list(map(_explained, every)) if results.facts.get("is_redacted") else every


def _explained(exhibit: Any) -> Any:
    return with_marks(exhibit) if isinstance(exhibit, Table) else exhibit


def tables_of(results: Results, up_to: Section = Section.PROVENANCE) -> Tables:
    results = redacted(results)
    return [
        (declared, replace(each, name=declared.filled(each.of)))
        for declared, make in declared_tables().items()
        if declared.section <= up_to
        for each in made(declared, make, results)
    ]


def figures_of(results: Results) -> list[tuple[Declared, Figure]]:
    makers, results = declared_figures().items(), redacted(results)
    return [(declared, each) for declared, make in makers for each in made(declared, make, results)]
