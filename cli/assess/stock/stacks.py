"""Comparing the files of one table with each other: their levels, and any shared years."""

from itertools import combinations, pairwise
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from assess.core.errors import InputError, year_spans
from assess.core.units import readable
from assess.inputs.table import FILE_SPAN, InputTable, Layout
from assess.stock.intake import Intake, to_confirm
from assess.stock.outliers import THOUSANDFOLD

STEP = 30  # from one file to the next. Catch seldom moves tenfold in three years.
NEAR = 3  # years on each side of the place where two files meet
MEETING = 2  # years; files that share more run side by side
ALIKE = 0.02  # of a year's catch, within which two files hold the same records


class _File(NamedTuple):
    shown: str
    rows: InputTable

    @property
    def name(self) -> str:
        return PurePath(self.shown).name


def check_stack(table: InputTable, layout: Layout, intake: Intake) -> None:
    if not table.stacked or "year" not in table:
        return
    numbers = table.lines // FILE_SPAN
    files = [_File(shown, table.where(numbers == i)) for i, shown in enumerate(table.stacked)]
    files = sorted((f for f in files if len(f.rows)), key=lambda each: each.rows["year"].mean())
    if layout.repeats:
        _check_overlaps(table, files, layout, intake)
    # An index has a scale too, but a composition may be in counts or in proportions.
    scaled = [column.name for column in layout.measures if column.kind in ("weight", "fish")]
    for column in dict.fromkeys([*scaled, *(layout.adds if layout.column("cv") else ())]):
        if column in table and column != "se":
            levels = [(each, _yearly(each.rows, column)) for each in files]
            levels = [(each, yearly) for each, yearly in levels if yearly]
            for earlier, later in pairwise(levels):
                _compare_levels(*earlier, *later, column, intake)


def _yearly(rows: InputTable, column: str) -> dict[int, float]:
    amounts = np.fmax(rows[column], 0) if column in rows else np.ones(len(rows))  # single fish
    sums = rows.with_columns(amount=amounts).sums_by_year("amount")
    return {year: total for year, total in sums.items() if total}


def _compare_levels(
    first: _File,
    earlier: dict[int, float],
    second: _File,
    later: dict[int, float],
    column: str,
    intake: Intake,
) -> None:
    """Where they meet, since a fishery can grow a thousandfold, but not as one file ends."""
    shared = [year for year in earlier if year in later]
    is_beside = len(shared) > MEETING or len(shared) in (len(earlier), len(later))
    before = float(np.median([earlier[year] for year in shared or list(earlier)[-NEAR:]]))
    after = float(np.median([later[year] for year in shared or list(later)[:NEAR]]))
    ratio = max(before / after, after / before)
    is_part_year = list(later) == [intake.year] and after < before
    if ratio < (THOUSANDFOLD if is_beside or is_part_year else STEP):
        return
    if is_beside and any(intake.is_confirmed(each.name) for each in (first, second)):
        return
    table = second.rows
    found = (
        f"the {column.replace('_', ' ')} is about {readable(after)} a year in one file, and "
        f"{readable(before)} in another, so their units may differ."
    )
    remedy = (
        f"Compare {second.shown} with {first.shown}. A heading can give a file's own unit, as in "
        f"'{column} (kg)'."
    )
    # A step down into the last file may be a fishery's end, or a year that has just begun.
    may_be_meant = is_beside or table.source.units or (after < before and len(later) == 1)
    if ratio >= THOUSANDFOLD and not may_be_meant:
        raise InputError(
            f"{table.file}: {found} That looks off by a factor of a thousand. {remedy} If both "
            "are right, state the table's `units`."
        )
    intake.reader.warn("file-scale", table.about(first.name, second.name), found, remedy)


def _check_overlaps(table: InputTable, files: list[_File], layout: Layout, intake: Intake) -> None:
    """Files of separate sectors add. Two downloads of one year would count its catch twice."""
    names = [name for name in layout.key if name in table]
    years = {each.shown: set(each.rows["year"].tolist()) for each in files}
    added: set[int] = set()
    those, kind = ("that", "catch") if "catch" in table else ("those", "fish")
    for first, second in combinations(files, 2):
        if not (both := list(years[first.shown] & years[second.shown])):
            continue
        pair = [each.rows.where(np.isin(each.rows["year"], both)) for each in (first, second)]
        common = set(pair[0].keys(names)) & set(pair[1].keys(names))
        shared = sorted({key[names.index("year")] for key in common})
        pair = [rows.where(np.isin(rows["year"], shared)) for rows in pair]
        if not shared or any(intake.is_confirmed(each.name) for each in (first, second)):
            continue
        if _follow_in_time(*pair):
            found = f"{first.name} and {second.name} hold different days of {year_spans(shared)}"
            intake.reader.note(f"{table.file}: {found}, which were added.")
            continue
        only_meet = len(both) <= MEETING and years[first.shown] != years[second.shown]
        if only_meet or _are_alike(pair[0], pair[1], layout.adds[0]):
            raise InputError(
                f"{second.shown}: this file and {first.shown} both have rows for "
                f"{year_spans(shared)}, so {those} {kind} could count twice. Remove those rows "
                f"from one file. If the files hold different {kind}, such as from two sectors, "
                f"add {to_confirm(second.name)}."
            )
        added.update(shared)
    if added:
        found = f"several of these files have rows for {year_spans(added)}, which were added."
        intake.reader.warn("overlapping-files", table.about(year_spans(added)), found)


def _follow_in_time(one: InputTable, other: InputTable) -> bool:
    """One's records stop before the other's start. A lone date may only be that of the query."""
    if "date" not in one:
        return False
    first, second = sorted((one["date"], other["date"]), key=np.min)
    return bool(first.min() < first.max() < second.min())  # false too if a date is missing


def _are_alike(one: InputTable, other: InputTable, amount: str) -> bool:
    """Whether most years have the same sum in both."""
    first, second = _yearly(one, amount), _yearly(other, amount)
    alike = [abs(second.get(year, 0) - total) <= ALIKE * total for year, total in first.items()]
    return sum(alike) > max(len(alike) / 2, 1)
