"""This year's limits, as last year's assessment recommended them and as they were specified.

The two may differ because the Council departed from the advice, or because of a typing error.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from assess.core.names import titled
from assess.core.units import TONNES_IN
from assess.inputs.table import InputTable
from assess.stock.intake import Intake

LIMITS = ("ofl", "abc")
LEAST_DIGITS = 3  # a rounder limit, such as 40,000 t, was chosen and not rounded
MOST_NAMED = 4

LimitOf = Callable[[str, str], float | None]  # from a quantity and a species


class Departure(NamedTuple):
    quantity: str
    species: str
    recommended: float
    specified: float


def departures(
    species: Iterable[str], recommended: LimitOf, specified: LimitOf, unit: str
) -> list[Departure]:
    found = []
    for name in species:
        for quantity in LIMITS:
            one, other = recommended(quantity, name), specified(quantity, name)
            if one is not None and other is not None and not _agree(one, other, unit):
                found.append(Departure(quantity, name, one, other))
    return found


def _agree(one: float, other: float, unit: str) -> bool:
    tonnes = TONNES_IN.get(unit)
    figures = [each * (tonnes or 1) for each in (one, other)]
    slack = max(_rounding(each, is_in_tonnes=bool(tonnes)) for each in figures)
    return abs(figures[0] - figures[1]) <= slack * (1 + 1e-9)


def _rounding(figure: float, is_in_tonnes: bool) -> float:
    """How far it may be from the number that it was rounded from."""
    if not figure:
        return 0.5 if is_in_tonnes else 0.0
    coarsest = math.floor(math.log10(figure)) + 1 - LEAST_DIGITS
    for power in range(max(coarsest, 0) if is_in_tonnes else coarsest, coarsest - 9, -1):
        step = 10.0**power
        if math.isclose(round(figure / step) * step, figure, rel_tol=1e-12):
            # Members' limits are rounded to sum to their total, so one can be a whole tonne off.
            return step if power <= 0 else step / 2
    return 0.0


def warn_of_departures(
    found: list[Departure], specifications: InputTable, other: str, file: str, intake: Intake
) -> None:
    """`other` is what a reader calls the source of the recommended limits, which are in `file`."""
    if not found:
        return
    unit = intake.reader.units.biomass
    unit = f" {unit}" if unit in TONNES_IN else ""
    names = [titled(each.species, each.quantity.upper()) for each in found]
    clauses = [
        f"the {intake.year} {each.quantity.upper()}{each.species and f' of {each.species}'} is "
        f"{_shown(each.specified)}{unit}, where {other} has {_shown(each.recommended)}{unit}"
        for each in found[:MOST_NAMED]
    ]
    if len(found) > MOST_NAMED:
        clauses.append(f"and {len(found) - MOST_NAMED} more limits differ")
    remedy = (
        f"Compare it with {file}. The difference is correct if the Council departed from the "
        "advice."
    )
    subject = specifications.about(intake.year, *names)
    intake.reader.warn("limits-differ", subject, f"{'; '.join(clauses)}.", remedy)


def _shown(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.6g}"
