"""Units that a file names outside its headings: in a title, a footnote or a column of units."""

import re
from collections.abc import Callable, Iterable

from assess.core.arrays import Texts
from assess.core.errors import InputError, listed
from assess.core.names import words
from assess.core.notices import Notice
from assess.core.units import FISH_IN, UNKNOWN, Unit, fish_unit, weight_unit
from assess.inputs.body import Body
from assess.inputs.cells import tidy_text
from assess.inputs.column_units import LONGEST_UNIT, Conversion
from assess.inputs.table import InputTable

UnitOf = Callable[[str], Unit | None]
_OF_UNITS = {"unit", "units", "uom", "weightunit", "weightunits", "unitofmeasure"}
_BESIDE_UNITS = {"catch", "biomass", "weight", "wt", "of", "measure", "measurement", "code", "name"}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,40})[)\]]")
_AFTER_IN = re.compile(r"(?=\b(?:in|units?:) ([^.;:()]{1,40}))", re.I)


def is_of_units(heading: str) -> bool:
    own = set(words(heading)) - _BESIDE_UNITS
    return bool(own) and own <= _OF_UNITS


def check_stray_units(
    table: InputTable, conversions: dict[str, Conversion], body: Body, unused: dict[str, Texts]
) -> list[Notice]:
    """Such a unit may not be of our columns, so it is never applied. Return any warnings."""
    warnings = []
    for assumed in {each.unit for each in conversions.values() if each.is_assumed} - {UNKNOWN}:
        unit_of = _bare_multiple if assumed in FISH_IN else weight_unit
        above = [cells for line, cells in body.prose.items() if (line < table.lines[:1]).all()]
        above += [list(set(unused[name])) for name in unused if is_of_units(name)]
        if others := _other_units(above, unit_of, assumed):
            raise InputError(str(_unstated_unit(table, others, assumed)))
        if others := _other_units(body.prose.values(), unit_of, assumed):
            warnings.append(_unstated_unit(table, others, assumed))
    for name in (name for name in unused if is_of_units(name) and conversions):
        if len(units := _units_in(set(unused[name]), weight_unit)) > 1:
            raise InputError(
                f"{table.file}: the column '{name}' gives several units "
                f"({listed(sorted(units))}). Convert all rows to one unit."
            )
    return warnings


def _unstated_unit(table: InputTable, others: list[str], assumed: str) -> Notice:
    found = (
        f"the text mentions {listed(others)}, but the headings give no unit, so the values would "
        f"be read as {assumed}."
    )
    remedy = "State the unit: {file: ..., units: ...}."
    return Notice("unit-in-text", table.about(*others), found, remedy)


def _bare_multiple(text: str) -> Unit | None:
    """`thousands`, but not `thousands of tonnes` or `1000 hauls`."""
    unit = fish_unit(text)
    return unit if re.fullmatch(r"(in )?\S+( of fish)?", text) and not weight_unit(text) else None


def _other_units(lines: Iterable[list[str]], unit_of: UnitOf, assumed: str) -> list[str]:
    """The units that some lines name, unless the assumed one is among them."""
    units = _units_in((cell for cells in lines for cell in cells), unit_of)
    return [] if assumed in units else sorted(units)


def _units_in(cells: Iterable[str], unit_of: UnitOf) -> set[str]:
    phrases = []
    for text in map(tidy_text, cells):
        phrases += [text, *_BRACKETED.findall(text)]
        for after in map(str.split, _AFTER_IN.findall(text)):
            starts = [" ".join(after[:count]).rstrip(",") for count in range(LONGEST_UNIT, 0, -1)]
            phrases += [start for start in starts if weight_unit(start) or unit_of(start)][:1]
    units = (unit_of(phrase) for phrase in phrases if not phrase.replace(",", "").isdigit())
    return {unit.name for unit in units if unit}
