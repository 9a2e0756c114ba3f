"""Which rows of a table were revised since the last accepted run, and by how much."""

import math
from collections.abc import Collection

from assess.core.rows import Row, grouped
from assess.report.changes import NOISE, ChangedCell, changed_cells, keys_of
from assess.report.last_run import LastRun
from assess.report.numbers import Style, significant
from assess.report.redaction import hidden_of
from assess.results.results import Results

_AMOUNTS = ("catch", "value", "count")  # which are summed over a year's areas or species


def changed_rows(key: str, results: Results, last: LastRun) -> list[Row]:
    return [cell.now or cell.was for cell in _changed(key, results, last)]


def _changed(key: str, results: Results, last: LastRun) -> list[ChangedCell]:
    """A figure that is only in another unit, of weight or of fish, has not changed."""
    old, new, keys = last.data[key], results.data[key], keys_of(key, results)
    factors = {last.factor(quantity) or 1.0 for quantity in ("biomass", "recruitment")}
    found = [
        {(cell.name, cell.column): cell for cell in changed_cells(old, new, keys, factor)}
        for factor in factors
    ]
    return [cell for place, cell in found[0].items() if place in found[-1]]


def size_of_revision(
    key: str, years: Collection[int] | None, results: Results, last: LastRun
) -> str:
    """The words that follow "revised". `years` is None for a table that has none."""
    old, new = (
        [row for row in rows if years is None or row["year"] in years]
        for rows in (last.data[key], results.data[key])
    )
    is_hidden = any(each.year in (years or ()) for each in hidden_of(results, key))
    if is_hidden or not (old and new) or Style.of(results) != Style.of(last.summary):
        return ""
    if years is None and not keys_of(key, results):  # single fish, which have no order
        return f", from {len(old):,} rows to {len(new):,}" if len(old) != len(new) else ""
    is_one = years is not None and len(years) == 1
    if "proportion" in new[0] and (gap := _largest_gap(old, new, keys_of(key, results))):
        return f", by at most {significant(gap, 2)} in any proportion"
    amount = next((name for name in _AMOUNTS if name in new[0] and name in old[0]), None)
    if amount and years and (shifts := _shifts_of_sums(old, new, amount)):
        year = max(shifts, key=lambda each: abs(shifts[each]))
        size = _percent(shifts[year])
        return f", by {size}" if is_one else f", most in {year}, by {size}"
    return _largest_cell([c for c in _changed(key, results, last) if c.now in new], is_one)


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
    for cell in cells:
        was, now = cell.was.get(cell.column), cell.now.get(cell.column)
        if isinstance(was, float | int) and isinstance(now, float | int) and was:
            shifts[cell.column, cell.name] = now / was - 1
    if not shifts:
        return ""
    (column, name), shift = max(shifts.items(), key=lambda each: abs(each[1]))
    what = "CV" if column == "cv" else column.replace("_", " ")
    where = "" if is_one_year and len(shifts) == 1 else f" at {name}"
    return f", {'by' if len(shifts) == 1 else 'most by'} {_percent(shift)} in the {what}{where}"


def _percent(shift: float) -> str:
    digits = max(2, math.floor(math.log10(abs(100 * shift))) + 1) if shift else 2
    return f"{'+' if shift > 0 else '−'}{significant(abs(100 * shift), digits)}%"
