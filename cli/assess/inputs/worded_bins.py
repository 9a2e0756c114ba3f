"""What a table's ages or lengths say beside their numbers: a plus group, or a unit."""

import re

import numpy as np

from assess.core.arrays import Flags
from assess.core.errors import InputError, listed
from assess.core.units import length_unit
from assess.inputs.bins import bin_words
from assess.inputs.table import InputTable

_SHORTER_THAN_YEARS = re.compile(r"\b(months?|weeks?|days?|quarters?)\b", re.I)


def open_ends(table: InputTable, column: str) -> tuple[Flags, Flags]:
    """The rows whose bin holds all the fish below it, as `<=3` does; and above, as `10+` does."""
    below, above = np.zeros((2, len(table)), dtype=bool)
    if not table.worded:
        return below, above
    typed = np.array(table.as_typed(column), dtype=object)
    for text in set(typed.tolist()) - {""}:
        words = bin_words(text)
        below[typed == text], above[typed == text] = words.and_below, words.and_above
    # Signs on every bin mark no group: some write ages as 1+, 2+, 3+, or lengths by an edge.
    values = table[column]
    for signs, far_end in ((below, values.max()), (above, values.min())):
        if len(set(values[signs].tolist())) > 1 and signs[values != far_end].all():
            signs[:] = False
    return below, above


def stated_unit(table: InputTable, column: str) -> str:
    """Any unit of length in the bins or their heading. Words of the other kind are refused."""
    kind, heading = "length" if column == "length" else "age", table.headings.get(column, "")
    typed = dict.fromkeys(table.as_typed(column)) if table.worded else {}
    said = {text: bin_words(text) for text in typed if text}
    wrong = [text for text, words in said.items() if words.kind not in ("", kind)]
    if kind == "age" and _SHORTER_THAN_YEARS.search(heading.replace("_", " ")):
        raise InputError(f"{table.file}: '{heading}' is not in years. Write ages as whole years.")
    if wrong:
        raise InputError(
            f"{table.file}: '{wrong[0]}' is not a valid {kind}, but this table is read as "
            f"{kind}s. Correct the value, or the config key that names the table."
        )
    units = {words.unit for words in said.values()} | {_unit_in_heading(heading)}
    if len(units := units - {""}) > 1:
        raise InputError(
            f"{table.file}: its lengths are in several units ({listed(sorted(units))}). Use one "
            "unit."
        )
    return min(units, default="")


def _unit_in_heading(heading: str) -> str:
    """The last is taken, since `length in cm` is not in inches."""
    units = map(length_unit, reversed(re.findall("[a-z]+", heading.casefold())))
    return next(filter(None, units), "")
