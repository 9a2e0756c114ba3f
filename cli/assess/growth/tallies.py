"""Specimens or readings whose rows each count several fish."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Ints
from assess.core.errors import InputError
from assess.core.names import spelling
from assess.inputs.reader import Reader
from assess.inputs.table import InputTable, optional_column

_SURE = ("count", "counts", "frequency", "freq", "n_fish", "number_of_fish", "pairs", "tally", "n")
# It is text, since a column with such a heading may hold anything, such as a specimen's label.
COUNT = optional_column("count", "text", *_SURE[1:], "number", "num", "no", "fish", "qty")


def one_row_for_each_fish(
    table: InputTable, columns: tuple[str, ...], reader: Reader
) -> InputTable:
    """`columns` are those that a tally would count by. The first is an age."""
    if "count" not in table:
        return table
    cells, heading = table["count"].tolist(), table.headings["count"]
    table = table.without("count")
    figures = [cell.replace(",", "") for cell in cells]
    counts = np.array(
        [int(each) if each.isdecimal() and len(each) < 10 else -1 for each in figures]
    )
    if (counts == 1).all() or not any(cell[:1].isdigit() for cell in cells):
        return table
    is_sure = spelling(heading) in map(spelling, _SURE)
    if not is_sure and len(set(cells)) > 0.9 * len(cells):
        reader.note(f"{table.file}: '{heading}' was taken as a label of each fish, not a count.")
        return table
    if not is_sure or (counts < 0).any() or _may_be_something_else(table, counts, columns):
        found = f"the column '{heading}' was not used, so each row counts as one fish."
        remedy = (
            "If it counts each row's fish, name it `count`, fill it with whole numbers, and give "
            "no weights; or give each fish a row of its own."
        )
        reader.warn("unused-counts", table.about(heading), found, remedy)
        return table
    if not 0 < counts.sum() <= limits.TABLE_ROWS:
        raise InputError(
            f"{table.file}: '{heading}' adds up to {counts.sum():,} fish. Give the numbers of "
            "fish that were aged, not expanded numbers."
        )
    reader.note(f"{table.file}: '{heading}' was read as a count of fish, {counts.sum():,} in all.")
    table.explain(counts == 0, "with a count of zero")
    return table.where(np.repeat(np.arange(len(table)), counts))


def _may_be_something_else(table: InputTable, counts: Ints, columns: tuple[str, ...]) -> bool:
    """Such as a count of rings, a row's number, or the sample size of its age or its length."""
    if "weight" in table and (table["weight"] > 0).any():
        return True  # a row's weight would be a mean or a total, which has no spread
    if (np.diff(counts) == 1).all() or np.array_equal(counts, table[columns[0]]):
        return True
    for name in columns:
        groups = len(set(table[name].tolist()))
        if (
            len(set(zip(table[name].tolist(), counts.tolist(), strict=True)))
            == groups
            < len(table) / 2
        ):
            return True
    return False
