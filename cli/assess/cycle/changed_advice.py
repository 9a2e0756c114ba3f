"""The limits, tiers and statuses in which two runs differ."""

import math
from typing import NamedTuple

from assess.core.conversion import factor_between
from assess.core.errors import InputError, listed
from assess.core.frozen import frozen
from assess.report.changes import NOISE
from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style, change
from assess.results.estimates import SUBTIERS
from assess.results.results import Results

LIMITS = ("ofl", "added_ofl", "max_abc", "abc", "acl")
VERDICTS = ("tier", "subtier", "overfishing", "overfished", "approaching_overfished")
BIOMASSES = ("biomass", "spawning_biomass")


class Item(NamedTuple):
    quantity: str
    species: str
    area: str
    year: int | None


@frozen
class Move:
    """A figure that changed. A value is None where a run lacks it; weights are in one unit."""

    item: Item
    old: float | None
    new: float | None

    @property
    def size(self) -> float:
        """The relative change in advice, which is infinite where no percentage can measure it."""
        if self.item.quantity in VERDICTS:
            return math.inf
        if self.item.quantity not in LIMITS:
            return 0.0
        if not self.old or not self.new:  # it came or went, or moved from or to zero
            return math.inf
        return abs(self.new / self.old - 1)


def weight_factor(old: Results, new: Results) -> float:
    """What turns the old run's weights into the new run's unit."""
    was, now = Style.of(old), Style.of(new)
    factor = factor_between(was.biomass_unit, now.biomass_unit)
    if factor is None:
        raise InputError(
            f"{new.name}: the old run is in {was.unit()} and the new one in {now.unit()}, so "
            "their limits cannot be compared. State `units` in both configs, and run them again."
        )
    return factor


def moves(old: Results, new: Results) -> list[Move]:
    before, after = _figures(old, weight_factor(old, new)), _figures(new, 1.0)
    found = []
    for figure in after | before:
        was, now = before.get(figure), after.get(figure)
        if was is None or now is None or not math.isclose(was, now, rel_tol=NOISE):
            found.append(Move(figure, was, now))
    return found


def _figures(results: Results, factor: float) -> dict[Item, float]:
    """All of a run's own advice, with the biomass and the catch that help to explain it."""
    figures = {}
    for quantity in (*BIOMASSES, *LIMITS, *VERDICTS, "catch"):
        for row in results.estimates.select(quantity, source="", scenario=""):
            figure = Item(quantity, row.species, row.area, row.year)
            is_a_number = row.estimate is not None and math.isfinite(row.estimate)
            if is_a_number and _is_shown(figure, results.year):
                figures[figure] = row.estimate if quantity in VERDICTS else row.estimate * factor
    return figures


def _is_shown(figure: Item, assessment_year: int) -> bool:
    if figure.quantity in LIMITS or figure.quantity in VERDICTS:
        return True
    if figure.area or figure.year is None:
        return False
    if figure.quantity in BIOMASSES:
        return figure.year > assessment_year
    return figure.year >= assessment_year - 1


def advice_table(found: list[Move], style: Style) -> Table:
    rows: list[list[Cell]] = []
    for move in found:
        quantity, species, area, year = move.item
        subject = listed(part for part in (species, area, year) if part)
        old, new = _cell(quantity, move.old, style), _cell(quantity, move.new, style)
        percent = "" if quantity in VERDICTS else change(move.new, move.old, 2)
        rows.append([style.label(quantity), subject, old, new, percent])
    header: list[Label] = ["Quantity", "For", "Old", "New", "Change"]
    return Table("Changed results.", header, rows)


def _cell(quantity: str, value: float | None, style: Style) -> Cell:
    if quantity == "subtier" and value is not None:
        return SUBTIERS[int(value) - 1]
    return style.number(quantity, value)
