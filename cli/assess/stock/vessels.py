"""How many vessels contribute to each sum of catch. It is confidential if they are too few."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assess.core.arrays import Floats, Ints
from assess.core.rows import Row
from assess.inputs.reader import Reader
from assess.inputs.table import InputTable, optional_column

FEWEST = 3  # vessels, for a figure to be shown
LARGEST_COUNT = 2000  # no fleet here is larger, so a larger number is a vessel's own
COUNT, IDS = "vessels", "vessel_ids"  # the columns of a saved table
_COUNTS = (
    *("n_vessels", "nvessels", "num_vessels", "vessel_count", "number_of_vessels"),
    *("no_of_vessels", "unique_vessels", "distinct_vessels", "n_vessel", "n_ves"),
)
_NAMES = ("vessel_id", "vessel_name", "vessel_number", "ves_akr_adfg", "ves_akr_name", "adfg")
COLUMNS = tuple(
    replace(optional_column(name, "text", *others), may_lack=True)
    for name, others in (
        (COUNT, _COUNTS),
        ("vessel", (*_NAMES, "adfg_number", "catcher_vessel_id")),
    )
)


def vessel_columns(
    records: InputTable, amounts: Floats, group: Ints, reader: Reader
) -> dict[str, NDArray[Any]]:
    """For each group of records: the fewest vessels that it can have, and a few of their names.

    Counts are never added, since the same vessels may be behind each. NaN says that none is given.
    """
    if COUNT not in records and "vessel" not in records:
        return {}
    cells, names = records.text(COUNT), records.text("vessel")
    count_of = {cell: _count(cell) for cell in records.distinct(COUNT)}
    if "vessel" not in records and _are_names(count_of):
        cells, names, count_of = names, cells, {"": np.nan}
    elif COUNT in records:
        each = "every column of its line" if records.source.across else "its row"
        reader.note(
            f"{records.file}: '{records.headings[COUNT]}' is read as the number of vessels for "
            f"{each}."
        )
    if "vessel" in records and records.source.across:
        reader.note(
            f"{records.file}: '{records.headings['vessel']}' is read as the name of each line's "
            "vessel. If it holds catch, add `columns: {vessel: null}`."
        )
    has_catch, size = amounts > 0, group.max(initial=-1) + 1
    counts = np.full(size, np.nan)
    stated = np.array([count_of[cell] for cell in cells.tolist()], dtype=float)
    np.fmax.at(counts, group[has_catch], stated[has_catch])
    fleets: list[list[str]] = [[] for _ in range(size)]
    for number, name in set(zip(group[has_catch].tolist(), names[has_catch].tolist(), strict=True)):
        fleets[number] += [name.replace(" ", "_").casefold()] if name else []
    if not any(fleets):
        return {COUNT: counts}
    distinct = [sorted(set(fleet)) for fleet in fleets]
    counts = np.fmax(counts, [len(fleet) or np.nan for fleet in distinct])
    return {COUNT: counts, IDS: np.array([" ".join(f[:FEWEST]) for f in distinct], dtype=object)}


def _count(cell: str) -> float:
    """Words, such as `<3` or `conf.`, say that they are too few."""
    figure = re.fullmatch(r"(?:>=|≥)? ?(\d{1,9})\+?", cell.replace(",", ""))
    return float(figure[1]) if figure else 0.0 if cell else np.nan


def _are_names(count_of: dict[str, float]) -> bool:
    """Whether a column that is headed as a count has each record's vessel after all."""
    worded = [cell for cell, count in count_of.items() if count == 0 and cell != "0"]
    return len(worded) > max(FEWEST, len(count_of) / 2) or any(
        count > LARGEST_COUNT for count in count_of.values()
    )


def fewest_vessels(rows: Iterable[Row]) -> float:
    """That some rows of a saved table can have between them."""
    rows = list(rows)
    names = {name for row in rows for name in (row.get(IDS) or "").split()}
    return max([len(names), *(row.get(COUNT) or 0 for row in rows)])
