"""Adding up an export's fish in the model's bins."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from assess.core.arrays import Flags, Floats, Ints
from assess.core.errors import InputError, listed, year_spans
from assess.core.frozen import frozen
from assess.core.units import CM_IN
from assess.estimators.age_structured.export_reading import UNSEXED, is_of_the_survey
from assess.estimators.age_structured.settings.exports import Export
from assess.growth.screening import stray_ages
from assess.inputs.sexes import BOTH, SEXES
from assess.inputs.table import InputTable
from assess.inputs.worded_bins import stated_unit
from assess.stock.data import StockData

# With more of the fish beyond the length bins, in all or in one year, the units surely differ.
MOST_OUTSIDE, NEARLY_ALL = 0.5, 0.95
FEW = 10  # fish in a year
MUCH_LEFT_OUT = 0.25  # of a year's fish


@frozen
class Bins:
    kind: str  # `age` or `length`
    values: Floats
    unit: str = ""  # of length, if any table or key states it


@frozen
class Tally:
    """An export in the model's bins."""

    rows: InputTable  # those that count, each with the `cell` of `counts` that it is in
    years: Ints
    sexes: tuple[str, ...]
    bins: Bins
    counts: Floats  # [year, sex, bin]
    shares: Floats  # of each sample. A sex that is sampled apart and has no fish has NaN.

    def cells(self) -> dict[str, NDArray[Any]]:
        """The year, any sex, and the age or length of each cell, as columns."""
        year, sex, position = np.indices(self.counts.shape).reshape(3, -1)
        values = self.bins.values.astype(np.intp if self.bins.kind == "age" else float)
        sexes = {"sex": np.array(self.sexes, dtype=object)[sex]} if self.sexes == SEXES else {}
        return {"year": self.years[year], **sexes, self.bins.kind: values[position]}


def tallied(
    table: InputTable, bins: Bins, export: Export, are_apart: bool, stock: StockData
) -> Tally:
    counts = table["count"] if "count" in table else np.ones(len(table))
    values = table["age"] if bins.kind == "age" else _in_unit_of(bins, table, export, stock)
    table = table.with_columns(fish=counts, at=values)
    table = table.with_columns(bin=_positions(table, bins, export))
    if len(table) and not is_of_the_survey(table):
        table = _without_codes(table, bins, stock)
    if export.smallest == "left_out":
        first = f"{bins.kind} {bins.values[0]:g}"
        table = _without(table, table["bin"] < 0, f"below {first}", stock)
    sexes = SEXES if "sex" in table else (BOTH,)
    if "sex" in table:
        table = _without(table, table["sex"] == UNSEXED, "of unknown sex", stock)
    empty = [year for year, total in table.sums_by_year("fish").items() if not total]
    table = table.leave_out(np.isin(table["year"], empty), "of years with no fish")

    years, row = np.unique(table["year"], return_inverse=True)
    sex = (table.text("sex") == SEXES[1]).astype(np.intp)
    shape = (len(years), len(sexes), len(bins.values))
    cell = (row * len(sexes) + sex) * len(bins.values) + table["bin"].clip(0)
    sums = np.bincount(cell, table["fish"], np.prod(shape)).reshape(shape)
    totals = sums.sum(axis=2 if are_apart else (1, 2), keepdims=True)
    shares = sums / np.where(totals > 0, totals, np.nan)
    return Tally(table.with_columns(cell=cell), years, sexes, bins, sums.astype(float), shares)


def _positions(table: InputTable, bins: Bins, export: Export) -> Ints:
    """−1 is below the first bin, and the last bin is a plus group."""
    values, edges = table["at"], bins.values
    if bins.kind == "length":
        if export.bins_are == "centers":
            edges = _edges_below(bins.values)
        is_outside = (values < edges[0]) | (values >= 2 * edges[-1] - edges[-2])
        _refuse_other_unit(table.with_columns(outside=table["fish"] * is_outside), bins)
    return np.searchsorted(edges.round(9), values, side="right") - 1


def _edges_below(centers: Floats) -> Floats:
    return centers - np.diff(centers, prepend=2 * centers[0] - centers[1]) / 2


def check_bins_are_centers(tally: Tally, stock: StockData) -> None:
    """A matrix that is built from growth takes each bin's value as its center."""
    rows, edges = tally.rows, _edges_below(tally.bins.values).round(9)
    by_centers = np.searchsorted(edges, rows["at"], side="right") - 1
    if moved := rows["fish"][by_centers.clip(0) != rows["bin"].clip(0)].sum():
        found = (
            "the lengths are binned by lower edges, but the age-to-length matrix treats the bins "
            f"as centers, so {100 * moved / rows['fish'].sum():.2g}% of the fish are in a shorter "
            "bin than the model assumes."
        )
        remedy = "Remove `bins_are`, or give the matrix as a table under `age_to_length`."
        stock.warn("odd-setting", rows.about("bins_are"), found, remedy)


def _without_codes(table: InputTable, bins: Bins, stock: StockData) -> InputTable:
    """A code such as 99 or 9999 would go into the plus group. The survey's codes are negative."""
    kind, is_code = bins.kind, stray_ages(table["at"]) & (table["at"] > 2 * bins.values[-1])
    if not is_code.any() or is_code.all():
        return table
    values = listed((f"{each:g}" for each in np.unique(table[kind][is_code])), 4)
    most = table[kind][~is_code].max()
    found = f"we left out the fish of {kind} {values}, since no other {kind} is over {most:g}."
    subject = table.about(kind, values, row=int(np.argmax(is_code)))
    stock.warn("odd-fish", subject, found, f"Write NA where there is no {kind}.")
    return table.leave_out(is_code, f"far above the others in {kind}")


def _refuse_other_unit(table: InputTable, bins: Bins) -> None:
    """Of the whole file, or of some years that have enough fish to tell."""
    every, outside = table.sums_by_year("fish"), table.sums_by_year("outside")
    years = [
        year for year, fish in every.items() if fish >= FEW and outside[year] > NEARLY_ALL * fish
    ]
    if sum(outside.values()) > MOST_OUTSIDE * sum(every.values()) or years:
        raise InputError(
            f"{table.file}: most of the lengths of {year_spans(years or every)} lie outside the "
            f"bins, {bins.values[0]:g} to {bins.values[-1]:g} {bins.unit or 'cm'}. Give all the "
            "years one unit, and state it as `length_unit`. State the unit of the bins as "
            "`bin_unit`."
        )


def _in_unit_of(bins: Bins, table: InputTable, export: Export, stock: StockData) -> Floats:
    own, ours = stated_unit(table, "length"), bins.unit or "cm"
    if own and export.length_unit and own != export.length_unit:
        heading = table.headings["length"]
        raise InputError(
            f"{table.file}: '{heading}' is not in {export.length_unit}. Remove `length_unit`."
        )
    unit = own or export.length_unit or ours
    taken = f"are in {unit}" if own or export.length_unit else f"are taken to be in {unit}"
    stock.reader.note(
        f"{table.file}: the lengths {taken}, and the bins are {'' if bins.unit else 'taken as '}"
        f"{export.bins_are.replace('_', ' ')} in {ours}."
    )
    return np.asarray((table["length"] * CM_IN[unit] / CM_IN[ours]).round(9))


def _without(table: InputTable, rows: Flags, which: str, stock: StockData) -> InputTable:
    every, lost = table.sums_by_year("fish"), table.where(rows).sums_by_year("fish")
    if years := [year for year in lost if lost[year] > MUCH_LEFT_OUT * every[year]]:
        spans = year_spans(years)
        found = f"over {MUCH_LEFT_OUT:.0%} of the fish of {spans} are {which}, and are left out."
        stock.warn(
            "fish-left-out", table.about(which, spans), found, "Check that this is intended."
        )
    elif any(lost.values()):
        share = sum(lost.values()) / sum(every.values())
        stock.reader.note(
            f"{table.file}: left out the fish {which}, {100 * share:.2g}% of the total."
        )
    return table.leave_out(rows, f"of fish {which}")
