"""Joining an export's years to a table of earlier ones, and comparing those that both have."""

from dataclasses import replace

import numpy as np

from assess.core.errors import InputError, year_spans
from assess.estimators.age_structured.export_bins import Tally
from assess.estimators.age_structured.settings.exports import Export
from assess.inputs.sexes import BOTH
from assess.inputs.table import FILE_SPAN, InputTable
from assess.inputs.worded_bins import open_ends
from assess.stock.data import StockData

SAME, DIFFERENT = 1e-6, 0.01  # in a proportion


def new_years(
    key: str, tally: Tally, old: InputTable | None, export: Export, stock: StockData
) -> InputTable:
    """The years that the export gives, with a row for each sex and bin."""
    first = export.from_year or (int(old["year"].max()) + 1 if old else 0)
    reason = "before `from_year`" if export.from_year else "up to the last year of `data`"
    rows = tally.rows.leave_out(tally.rows["year"] < first, reason)
    if not (old or rows):
        raise InputError(f"{rows.file}: no year is left that has fish in the model's bins.")
    cells = tally.cells()
    _close_account(key, rows, tally, stock)

    # Each year stands on its first line, and takes that line's sample size.
    years, starts, year_of_row = np.unique(rows["year"], return_index=True, return_inverse=True)
    sizes = rows["sample_size"] if "sample_size" in rows else np.full(len(rows), np.nan)
    is_other = np.nan_to_num(sizes) != np.nan_to_num(sizes[starts][year_of_row])
    rows.refuse(is_other, "this year has two sample sizes. Give it only one.")
    is_taken = (cells["year"] >= first) & ~np.isnan(tally.shares.ravel())
    columns = {name: values[is_taken] for name, values in cells.items()}
    start = starts[np.searchsorted(years, columns["year"])]
    columns["sample_size"] = sizes[start]
    columns["proportion"] = tally.shares.ravel()[is_taken] * _whole_of(old)
    table = replace(rows, lines=rows.lines[start], columns=columns, headings={}, origin=None)
    if old or not tally.bins.unit:
        return table
    places = zip(table.lines.tolist(), table["length"].tolist(), strict=True)
    unit = tally.bins.unit
    return replace(table, worded={("length", line, at): f"{at:g} {unit}" for line, at in places})


def _close_account(key: str, rows: InputTable, tally: Tally, stock: StockData) -> None:
    """The saved run keeps the export's sums, and not its single fish."""
    used, starts, group = np.unique(rows["cell"], return_index=True, return_inverse=True)
    sums = {name: values[used] for name, values in tally.cells().items()}
    rows.explain_columns("sample_size")
    stock.reader.keep(key, rows.added(starts, group, sums | {"count": tally.counts.ravel()[used]}))
    stock.reader.records[key].add_step("binning", len(rows), len(used))
    each = "" if "count" in rows else f", from {len(rows):,} single fish"
    taken = f"this gives the compositions of {year_spans(sums['year'])}{each}"
    stock.reader.note(f"{rows.file}: {taken if rows else 'it has no new years, so none is used'}.")


def _whole_of(table: InputTable | None) -> float:
    """The export's years are written as percents, unless the table's are proportions."""
    totals = list(table.sums_by_year("proportion").values()) if table else [1.0]
    return 1.0 if np.median(totals) < 3 else 100.0  # each of two sexes may sum to one


def compare_years(old: InputTable, tally: Tally, stock: StockData) -> None:
    """With the sexes summed, and within each year's own end bins."""
    kind, gaps = tally.bins.kind, dict[int, tuple[float, float]]()  # the largest, and its bin
    below, above = open_ends(old, kind)
    for (year,), own in old.positions("year").items():
        bins, amounts = old[kind][own], old["proportion"][own]
        if year not in tally.years or not amounts.any():
            continue
        ends = bins[below[own]].max(initial=0), bins[above[own]].min(initial=10**6)
        theirs = np.nansum(tally.shares[tally.years == year], axis=(0, 1))
        values, position = np.unique([*bins, *tally.bins.values.clip(*ends)], return_inverse=True)
        signed = [*(amounts / amounts.sum()), *(-theirs / theirs.sum())]
        differences = np.abs(np.bincount(position, signed))
        gaps[year] = float(differences.max()), float(values[differences.argmax()])
    if not gaps:
        return
    worst = max(gaps, key=gaps.__getitem__)
    gap, at = gaps[worst]
    size = f"by at most {gap:.2g} in a proportion, at {kind} {at:g} in {worst}"
    if years := [year for year in gaps if gaps[year][0] > DIFFERENT]:
        spans = year_spans(years)
        found = f"the export differs from the table of earlier years in {spans}, {size}."
        remedy = (
            f"Compare it with {old.file}. The fish may have been binned or expanded in a "
            "different way."
        )
        stock.warn("export-differs", tally.rows.about(spans), found, remedy)
    else:
        verdict = "they agree" if gap < SAME else f"they differ {size}"
        both = f"this and {old.file} both have {year_spans(gaps)}"
        stock.reader.note(f"{tally.rows.file}: {both}, where {verdict}.")


def joined(
    old: InputTable, new: InputTable, kind: str, export: Export, stock: StockData
) -> InputTable:
    is_replaced = np.isin(old["year"], new["year"])
    if export.from_year and (stands := (old["year"] >= export.from_year) & ~is_replaced).any():
        years = old.years_of(stands)
        stock.reader.note(
            f"{old.file}: the export has no {years}, so the data of this table are used."
        )
    old = old.leave_out(is_replaced, "as the export has those years")
    names = ("year", "sample_size", kind, "proportion")
    columns = {name: np.concatenate([old[name], new[name]]) for name in names}
    if "sex" in old or "sex" in new:
        sexes = np.concatenate([old.text("sex"), new.text("sex")])
        columns["sex"] = np.where(sexes == "", BOTH, sexes).astype(object)
    files = old.stacked or (old.file,)
    return replace(
        old,
        file=f"{old.file} + {new.file}",
        stacked=(*files, *(new.stacked or [new.file])),
        lines=np.concatenate([old.lines, new.lines + len(files) * FILE_SPAN]),
        columns=columns,
        origin=None,
    )
