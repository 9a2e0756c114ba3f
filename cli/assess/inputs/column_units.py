"""The unit that each column of a table is in, from its heading or from the config."""

import re

from assess.core.errors import listed
from assess.core.frozen import frozen
from assess.core.units import TONNES_IN, UNKNOWN, Unit, fish_unit, weight_unit
from assess.inputs.cells import heading_parts

PERCENT = ("%", "percent", "pct")
LONGEST_UNIT = 5  # words, as in "in thousands of metric tons"
_IMPLIED = {"weight_posted": "t"}  # by the database that uses this heading
_SQUARED = re.compile(r"\s*(\^?2|²|squared)$")


class UnitError(ValueError):
    """The headings leave a unit in doubt."""


@frozen
class Conversion:
    """Of one column. A variance is multiplied by the square of the factor."""

    unit: str
    target: str
    factor: float
    is_assumed: bool  # since no heading and no config states a unit

    def __str__(self) -> str:
        return self.unit if self.factor == 1 else f"{self.unit}, converted to {self.target}"


def is_unit_for(kind: str, text: str) -> bool:
    """Whether some words, as the `in_kg` of `catch_in_kg`, are a unit for a kind of column."""
    text = text.replace("_", " ").removeprefix("in ")
    if kind.startswith("weight"):
        return weight_unit(text) is not None
    if kind.startswith("fish"):
        return " " not in text and fish_unit(text) is not None
    return kind in ("cv", "number") and text in PERCENT


def is_in_percent(heading: str) -> bool:
    name, bracketed = heading_parts(heading)
    return bracketed.casefold().removeprefix("in ") in PERCENT or name.split("_")[-1] in PERCENT


def _weight_unit_in(name: str) -> Unit | None:
    """A unit that is part of a heading's name. Lone letters count only at its end."""
    words = name.split("_")
    candidates = [" ".join(words[-count:]) for count in range(LONGEST_UNIT, 0, -1)]
    candidates += [word for word in words if len(word) > 1]
    candidates.append(_IMPLIED.get(name, ""))
    return next(filter(None, map(weight_unit, candidates)), None)


def weight_unit_of(heading: str, stated: Unit | None) -> Unit | None:
    """The config's `stated` unit overrules a name such as `catch_mt`, but not brackets."""
    name, bracketed = heading_parts(heading)
    if unit := weight_unit(_SQUARED.sub("", bracketed)):
        return unit
    if stated:
        return stated
    unit = _weight_unit_in(name)
    is_bare_multiple = unit is None and fish_unit(name) is not None  # thousands, but of what?
    if bracketed or is_bare_multiple or is_in_percent(heading):
        raise UnitError(
            f"the unit in '{heading}' is unknown. Set the table's `units` in the config to one "
            f"of: {listed(TONNES_IN)}"
        )
    return unit


def fish_unit_of(heading: str, stated: Unit | None) -> Unit | None:
    name, bracketed = heading_parts(heading)
    return fish_unit(bracketed) or fish_unit(name) or stated


def conversions_of(
    kind: str, headings: dict[str, str], stated_name: str | None, target: str
) -> dict[str, Conversion]:
    """By column, of `weight` or of `fish`. `target` is the unit that we work in.

    A column with no unit gets the unit of the table's other columns, as an SE gets that of biomass.
    """
    named = weight_unit if kind == "weight" else fish_unit
    unit_of = weight_unit_of if kind == "weight" else fish_unit_of
    stated = named(stated_name or "")
    own = {column: unit_of(heading, stated) for column, heading in headings.items()}
    found = {unit.size: unit for unit in (stated, *own.values()) if unit}
    if len(found) > 1 and (stated or None in own.values() or target == UNKNOWN):
        names = listed(sorted(unit.name for unit in found.values()))
        raise UnitError(
            f"the headings and `units` name different units ({names}). Use one unit for the whole "
            "table, or state a unit in every heading"
        )
    ours = named(target)
    conversions = {}
    for column, unit in own.items():
        unit = unit or next(iter(found.values()), None)
        factor = unit.size / ours.size if unit and ours else 1.0
        name = unit.name if unit else target
        conversions[column] = Conversion(name, target, factor, is_assumed=unit is None)
    return conversions
