"""Tables whose rows or columns are ages."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError, listed, year_spans
from assess.core.settings import Units
from assess.core.units import FISH_IN, TONNES_IN, UNKNOWN
from assess.inputs.table import InputTable

PLAUSIBLE_GRAMS = (5.0, 500_000.0)  # of the heaviest age
SUM_TOLERANCE = 0.02  # for matrices that were rounded when they were saved


def positions_in(table: InputTable, column: str, wanted: Sequence[Any]) -> list[int]:
    """Each row's position among the model's values, all of which must be the model's own."""
    position_of = {value: i for i, value in enumerate(wanted)}
    found = [position_of.get(value, -1) for value in table[column].tolist()]
    if -1 in found:
        row, name = found.index(-1), column.replace("_", " ")
        raise InputError(
            f"{table.place(row)}: {name} {table[column][row]} is not in the model, which has "
            f"{_spans(wanted)}. Make the table and the config agree."
        )
    return found


def to_array(table: InputTable, value: str, **axes: Sequence[Any]) -> Floats:
    """A column as an array with the given axes. It is repeated along any that the table lacks."""
    present = {name: values for name, values in axes.items() if name in table}
    array = np.full([len(values) for values in present.values()], np.nan)
    cells = tuple(positions_in(table, name, values) for name, values in present.items())
    array[cells] = table[value]
    for axis, (name, values) in enumerate(present.items()):
        absent = np.isnan(np.moveaxis(array, axis, 0).reshape(len(values), -1)).all(axis=1)
        if absent.any():
            missing = _spans([each for each, gap in zip(values, absent, strict=True) if gap])
            raise InputError(f"{table.file}: there is no {value} for {name} {missing}. Add it.")
    if np.isnan(array).any():
        gap = zip(present.items(), np.argwhere(np.isnan(array))[0], strict=True)
        where = listed(f"{name} {values[i]}" for (name, values), i in gap)
        raise InputError(f"{table.file}: there is no {value} for {where}. Add it.")
    shape = [len(values) if name in table else 1 for name, values in axes.items()]
    return np.broadcast_to(array.reshape(shape), [len(values) for values in axes.values()]).copy()


def looks_transposed(row_sums: Floats, column_sums: Floats) -> bool:
    """Whether a matrix whose rows should sum to one has columns that do so far better."""
    by_row, by_column = (float(np.abs(sums - 1).max()) for sums in (row_sums, column_sums))
    return by_column <= SUM_TOLERANCE < by_row or by_column < 1e-6 < 2e-3 < by_row


def _spans(values: Sequence[Any]) -> str:
    is_whole = all(not isinstance(value, str) and value % 1 == 0 for value in values)
    return year_spans(values) if is_whole else listed(values)


def biomass_per_number(grams: Floats, units: Units) -> Floats:
    """Weights such that numbers × weight is biomass. With unknown units they are as given."""
    if UNKNOWN in (units.biomass, units.numbers):
        return grams
    return grams * (TONNES_IN["g"] * FISH_IN[units.numbers] / TONNES_IN[units.biomass])


def check_grams(grams: Floats, table: InputTable, units: Units) -> None:
    """Refuse weights that look a thousand times off, unless the config states their unit."""
    is_doubtful = UNKNOWN not in (units.biomass, units.numbers) and not table.source.units
    if is_doubtful and not PLAUSIBLE_GRAMS[0] < grams.max() < PLAUSIBLE_GRAMS[1]:
        raise InputError(
            f"{table.file}: the heaviest fish weighs {grams.max():,.4g} g, which looks off by a "
            "factor of a thousand. State the table's unit in the config, as in {file: ..., "
            "units: kg}."
        )
