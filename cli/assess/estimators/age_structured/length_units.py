"""Comparing the unit of length compositions with that of growth, or of their matrix."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError
from assess.core.notices import Notice
from assess.core.units import CM_IN
from assess.estimators.age_structured.growth import length_at_age
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.table import InputTable
from assess.inputs.worded_bins import stated_unit
from assess.stock.data import StockData

# The longest measured fish over the oldest age's mean length. Inches for cm give about 0.45.
PLAUSIBLE_RATIO = (0.55, 1.8)
LONGEST = 0.995  # the quantile that stands for the longest fish
_NAMES = {"in": "inches", "m": "meters"}


def in_growths_unit(
    tables: dict[str, InputTable], settings: AgeStructured, stock: StockData
) -> dict[str, InputTable]:
    """Of the length compositions whose matrix is built from growth."""
    assert settings.growth is not None
    units = {source: stated_unit(table, "length") for source, table in tables.items()}
    stated = {unit: tables[source] for source, unit in units.items() if unit}
    if ours := settings.growth.length_unit:
        tables = {
            s: _converted(table, units[s] or ours, ours, stock) for s, table in tables.items()
        }
        stated = {}
    elif len(stated) > 1:
        (unit, table), (other_unit, other), *_ = stated.items()
        raise InputError(
            f"{table.file}: these lengths are in {_name(unit)}, and those of {other.file} are in "
            f"{_name(other_unit)}. Give the unit of the growth curve, as in `growth: "
            "{length_unit: cm}`, so that both can be converted."
        )
    _check_against_growth(list(tables.values()), stated, settings, stock)
    return tables


def _name(unit: str) -> str:
    return _NAMES.get(unit, unit)


def _converted(table: InputTable, unit: str, ours: str, stock: StockData) -> InputTable:
    if unit == ours:
        return table
    stock.reader.note(f"{table.file}: lengths in {_name(unit)} were converted to {_name(ours)}.")
    return table.with_columns(length=(table["length"] * CM_IN[unit] / CM_IN[ours]).round(9))


def _check_against_growth(
    tables: list[InputTable],
    stated: dict[str, InputTable],
    settings: AgeStructured,
    stock: StockData,
) -> None:
    """`stated` has the unit that the tables give, if growth gives none."""
    assert settings.growth is not None
    longest = max(map(_longest_fish, tables))
    oldest = float(length_at_age(settings.growth, np.array(settings.ages))[-1])
    low, high = PLAUSIBLE_RATIO
    if not longest or low < longest / oldest < high:
        for unit, table in stated.items():
            if unit != "cm":
                stock.reader.note(
                    f"{table.file}: growth is taken to be in {_name(unit)}, as these lengths are."
                )
        return
    found = (
        f"the longest fish measure about {longest:.3g}, but growth gives the oldest age a mean "
        f"length of {oldest:.3g}."
    )
    for unit, table in stated.items():
        for other, cm in CM_IN.items():
            if low < longest * CM_IN[unit] / cm / oldest < high:
                raise InputError(
                    f"{table.file}: {found} This table is in {_name(unit)}, and growth looks like "
                    f"{_name(other)}. Give its unit, as in `growth: {{length_unit: {other}}}`."
                )
    remedy = "Check `l_infinity`, and that growth and the length compositions have the same unit."
    stock.reader.add(Notice("length-scale", tables[0].about(), found, remedy))


def _longest_fish(table: InputTable) -> float:
    order = np.argsort(table["length"])
    fish = np.cumsum(table["proportion"][order])
    return float(table["length"][order][np.argmax(fish >= LONGEST * fish[-1])]) if fish[-1] else 0


def check_against_matrix(table: InputTable, matrix: InputTable) -> None:
    unit, other = stated_unit(table, "length"), stated_unit(matrix, "length")
    if unit and other and unit != other:
        raise InputError(
            f"{table.file}: these lengths are in {_name(unit)}, and those of its matrix, "
            f"{matrix.file}, are in {_name(other)}. Give both the same unit and bins."
        )


def shared_bins(tables: list[InputTable], stock: StockData) -> Floats:
    """Those of a matrix that is built from growth."""
    bins = np.unique(np.concatenate([np.zeros(0), *(table["length"] for table in tables)]))
    if tables and not 2 <= len(bins) <= limits.LENGTH_BINS:
        problem = f"there are {len(bins)} length bins; use 2 to {limits.LENGTH_BINS}."
        raise stock.error("estimator", problem)
    return bins
