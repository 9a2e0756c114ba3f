"""A stock's published limits, from a table that gives them by area or by species."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

import numpy as np

from assess.core.errors import InputError, listed, year_spans
from assess.core.names import WHOLE
from assess.core.notices import Notice
from assess.inputs.table import InputTable
from assess.results.estimates import Subject
from assess.results.quantities import QUANTITIES
from assess.stock.intake import Intake
from assess.stock.nesting import Crosstab, Finding, Nest, NestFinder, rounding_step, slack_of
from assess.stock.totals import unresolved

_SUMMED = [name for name, quantity in QUANTITIES.items() if quantity.sums]
Axis = Literal["area", "species"]
Figures = dict[Subject, dict[str, float]]  # then by quantity
_ByName = dict[str, dict[str, float]]  # one year's figures, by name and quantity


def add_sums(
    figures: Figures, axis: Axis, expected: Sequence[str], table: InputTable, intake: Intake
) -> None:
    """Give the total each figure that only its parts have. `expected` are the stock's own parts."""
    groups: dict[str, dict[int, _ByName]] = defaultdict(lambda: defaultdict(dict))
    for subject, values in figures.items():
        if (name := getattr(subject, axis)) != WHOLE:
            other = subject.species if axis == "area" else subject.area
            groups[other][subject.year][name] = values
    for other, years in groups.items():
        nests = _nests(years, axis, intake)
        is_a_part = other != WHOLE and axis == "species"  # an area need not have every member
        gaps: dict[int, list[str]] = {}
        mismatched, doubted = [], False
        for year, by_name in years.items():
            subject = Subject(other, WHOLE, year) if axis == "area" else Subject(WHOLE, other, year)
            whole = figures.setdefault(subject, {})
            lacking = _lacking(year, years, [] if is_a_part else expected, nests)
            for quantity in _SUMMED:
                total = _sum_once(quantity, by_name, nests)
                if total is None:
                    continue
                if quantity in whole:
                    if not lacking and not _agree(whole[quantity], total):
                        mismatched.append(year)
                elif lacking:
                    gaps[year] = lacking
                else:
                    whole[quantity], doubted = total, True
        if doubted:
            _tell_of_nests(nests, axis, table, intake)
        if mismatched:
            spans = year_spans(mismatched)
            found = f"a total of {spans} is not the sum of its parts. The total is used."
            intake.reader.warn("total-differs", table.about(other, spans), found)
        if gaps:
            names = listed(dict.fromkeys(name for each in gaps.values() for name in each))
            spans = year_spans(gaps)
            found = (
                f"there is no row for {names} in {spans}, so the stock's total limits are unknown "
                "there."
            )
            remedy = "Add that row, or a row named Total."
            intake.reader.warn("limits-gap", table.about(other, names, spans), found, remedy)


def _agree(total: float, parts: float) -> bool:
    values = np.array([total, parts])
    return bool(abs(total - parts) <= slack_of(values, rounding_step(values), is_named=True)[0])


def _nests(years: dict[int, _ByName], axis: Axis, intake: Intake) -> list[Nest]:
    names = list(dict.fromkeys(name for by_name in years.values() for name in by_name))
    values = [
        [by_name.get(name, {}).get(q, 0.0) for by_name in years.values() for q in _SUMMED]
        for name in names
    ]
    return NestFinder(Crosstab(names, np.array(values)), intake, axis == "species").find()


def _tell_of_nests(nests: list[Nest], axis: Axis, table: InputTable, intake: Intake) -> None:
    for nest in nests:
        if nest.finding is Finding.DOUBTFUL:
            place = table.place_of_name(axis, nest.whole)
            raise InputError(f"{place}: {unresolved(nest, table.headings[axis])}")
        subject, found = table.about(nest.whole), f"'{nest.whole}' contains {listed(nest.parts, 6)}"
        if nest.finding is Finding.MISMATCHED:
            found += ", but is not always their sum. Its own figure is used."
            intake.reader.warn("total-differs", subject, found)
        else:
            notice = Notice("hidden-total", subject, f"{found}, so they are counted once.")
            intake.reader.add(notice, is_odd=nest.finding is not Finding.NAMED)


def _sum_once(quantity: str, by_name: _ByName, nests: list[Nest]) -> float | None:
    """Each region's own figure stands for its parts. The sum is unknown if any other part's is."""
    amounts, covered = [], set[str]()
    for nest in sorted(nests, key=lambda each: -len(each.parts)):
        if quantity in by_name.get(nest.whole, {}) and covered.isdisjoint(nest.parts):
            amounts.append(by_name[nest.whole][quantity])
            covered.update(nest.parts)
    for nest in nests:
        has_no_figure = nest.whole in by_name and covered.isdisjoint(nest.parts)
        if has_no_figure and by_name.keys().isdisjoint(nest.parts):
            return None
    for name in by_name.keys() - covered - {nest.whole for nest in nests}:
        if quantity not in by_name[name]:
            return None
        amounts.append(by_name[name][quantity])
    return math.fsum(amounts)


def _lacking(
    year: int, years: dict[int, _ByName], expected: Sequence[str], nests: list[Nest]
) -> list[str]:
    """The parts that a year has no row for, though the stock or the years beside it have them."""

    def leaves(each: int) -> set[str]:
        parts = {nest.whole: nest.parts for nest in nests}
        return {leaf for name in years[each] for leaf in parts.get(name, [name])}

    own = leaves(year)
    if own < set(expected):
        return [name for name in expected if name not in own]
    beside = [leaves(each) for each in (year - 1, year + 1) if each in years]
    if beside and all(own < each for each in beside):
        return sorted(set.intersection(*beside) - own)
    return []
