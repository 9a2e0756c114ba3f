"""Which rows of a table were revised since the last accepted run, and by how much."""

import math
from collections.abc import Collection

from assess.core.rows import Row, grouped
from assess.report.changes import NOISE, ChangedCell, changed_cells, keys_of
from assess.report.last_run import LastRun
from assess.report.numbers import Style, significant
from assess.report.redaction import hidden_of
from assess.results.hidden import Sum
from assess.results.results import Results

_AMOUNTS = ("catch", "value", "count")  # which are summed over a year's areas or species


def changed_rows(key: str, results: Results, last: LastRun) -> list[Row]:
    """A figure that is only in another unit, of weight or of fish, has not changed."""
    old, new, keys = last.data[key], results.data[key], keys_of(key, results)
    factors = {last.factor(quantity) or 1.0 for quantity in ("biomass", "recruitment")}
    found = [
        {(cell.name, cell.column): cell for cell in changed_cells(old, new, keys, factor)}
        for factor in factors
    ]
    return [cell.now or cell.was for place, cell in found[0].items() if place in found[-1]]


def size_of_revision(
    key: str, years: Collection[int] | None, results: Results, last: LastRun
) -> str:
    """The words that follow "revised". `years` is None for a table that has none."""
    hidden = hidden_of(results, key)
    old, new = (
        [
            row
            for row in rows
            if years is None or (row["year"] in years and Sum(row["year"]) not in hidden)
        ]
        for rows in (last.data[key], results.data[key])
    )
    if not (old and new) or Style.of(results) != Style.of(last.summary):
        return ""
    keys, is_one = keys_of(key, results), years is not None and len(years) == 1
    if years is None and not keys:  # single fish, which have no order
        return f", from {len(old):,} rows to {len(new):,}" if len(old) != len(new) else ""
    if "proportion" in new[0] and (gap := _largest_gap(old, new, keys)):
        return f", by at most {significant(gap, 2)} in any proportion"
    amount = next((name for name in _AMOUNTS if name in new[0] and name in old[0]), None)
    if amount and years and (shifts := _shifts_of_sums(old, new, amount)):
        year = max(shifts, key=lambda each: abs(shifts[each]))
        size = _percent(shifts[year])
        return f", by {size}" if is_one else f", with the largest change ({size}) in {year}"
    cells = [cell for cell in changed_cells(old, new, keys) if cell.column != amount]
    return _largest_cell(cells, is_one) or (", with the same totals" if amount and years else "")


def _largest_gap(old: list[Row], new: list[Row], keys: list[str]) -> float:
    """Each year's are scaled to sum to one, since a table may have gone from shares to counts."""

    def shares(rows: list[Row]) -> dict[tuple[object, ...], float]:
        found = {}
        for (year,), own in grouped(rows, "year").items():
            total = (sum(row["proportion"] for row in own) if year else 1) or 1
            for cell, same in grouped(own, "year", *keys).items():
                found[cell] = sum(row["proportion"] for row in same) / total
        return found

    before, after = shares(old), shares(new)
    gap = max(abs(before.get(cell, 0) - after.get(cell, 0)) for cell in before | after)
    return gap if gap > NOISE else 0.0


def _shifts_of_sums(old: list[Row], new: list[Row], amount: str) -> dict[int, float]:
    before, after = (
        {
            year: sum(row[amount] or 0 for row in own)
            for (year,), own in grouped(rows, "year").items()
        }
        for rows in (old, new)
    )
    shifts = {year: after[year] / before[year] - 1 for year in after if before.get(year)}
    return {year: shift for year, shift in shifts.items() if abs(shift) > NOISE}


def _largest_cell(cells: list[ChangedCell], is_one_year: bool) -> str:
    """Of a table that has no sums, or whose sums are as they were."""
    shifts = {}
    for cell in (each for each in cells if each.column != "unknown"):
        was, now = cell.was.get(cell.column), cell.now.get(cell.column)
        if isinstance(was, float | int) and isinstance(now, float | int) and was:
            name = f"year {cell.now['year']}" if cell.column == "sample_size" else cell.name
            shifts[cell.column, name] = now / was - 1
    if not shifts:
        return ""
    (column, name), shift = max(shifts.items(), key=lambda each: abs(each[1]))
    what = "CV" if column == "cv" else column.replace("_", " ")
    where = "" if is_one_year and len(shifts) == 1 else f" at {name}"
    size = _percent(shift)
    lead = f"by {size}" if len(shifts) == 1 else f"with the largest change ({size})"
    return f", {lead} in the {what}{where}"


def _percent(shift: float) -> str:
    digits = max(2, math.floor(math.log10(abs(100 * shift))) + 1) if shift else 2
    return f"{'+' if shift > 0 else '−'}{significant(abs(100 * shift), digits)}%"
