"""Catch records, checked, and summed by year and by whatever else the file gives."""

import itertools
from collections import defaultdict
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.errors import listed
from assess.core.names import NOT_GIVEN, OF_SPECIES, words
from assess.core.table_file import TableFile
from assess.inputs.ledger import NO_VALUE
from assess.inputs.table import (
    ADDED,
    FILE_SPAN,
    OTHER,
    SPECIES,
    YEAR,
    Column,
    Export,
    InputTable,
    Layout,
    optional_column,
)
from assess.inputs.unused import holds_labels
from assess.results.hidden import BREAKDOWNS
from assess.stock import vessels
from assess.stock.catch_dates import day_of, month_names, with_dates_checked
from assess.stock.intake import Intake
from assess.stock.outliers import check_catch_values
from assess.stock.shaping import read_table
from assess.stock.strangers import check_plan
from assess.stock.totals import TOTALS, total_rows

CONFIDENTIAL, TRACE = -9999.0, -8888.0
_DATED = "month of the date"
_AMOUNT = ("weight_posted", "catch_mt", "catch_t", "catch_kg", "weight_mt", "removals", "tons")
_AREA = ("fmp_subarea", "region", "subarea", "reporting_area_code", "stratum")
_TARGET = ("trip_target_name", "trip_target_code", "target_fishery", "fishery")
_RETENTION = ("retained_or_discarded", "disposition", "retained_discarded")
_DATE = ("week_end_date", "catch_activity_date", "week_ending_date")
_NON_COMMERCIAL = Export(
    {"year": "Collection Year", "catch": "Weight", "source": "Collection Name"}, units="kg"
)
CATCH = Layout(
    (
        YEAR,
        Column("catch", "weight", _AMOUNT, blank=True, codes=(CONFIDENTIAL, TRACE)),
        SPECIES,
        optional_column("area", "name", *_AREA, "nmfs_reporting_area", "council_management_area"),
        optional_column("gear", "name", "fmp_gear", "agency_gear_code", "mode"),
        optional_column("target", "name", *_TARGET),
        optional_column("retention", "name", *_RETENTION),
        optional_column("source", "name"),
        optional_column("month", "text"),
        optional_column("date", "date", *_DATE),
        *vessels.COLUMNS,
    ),
    key=(*BREAKDOWNS, "year"),
    repeats=True,
    adds=("catch",),
    exports=(_NON_COMMERCIAL,),
)


def read_records(intake: Intake, key: str, source: TableFile) -> InputTable:
    """Every record of a catch file. It has a `date` only if some record has one."""
    return with_dates_checked(read_table(intake, key, source, CATCH))


def read_catch(intake: Intake, key: str, source: TableFile) -> InputTable:
    """A catch file's sums, up to the assessment year."""
    if intake.reader.saved is not None:
        return read_table(intake, key, source, CATCH)
    records = intake.until_year(read_records(intake, key, source))
    return intake.reader.keep(key, summed(without_totals(records, intake), intake))


def without_totals(records: InputTable, intake: Intake) -> InputTable:
    """The records that count, each with the `group` of those that it is to be added to."""
    known = [name for name in BREAKDOWNS if name in records]
    unknown = (OTHER, ADDED)
    others = [name for name in records.columns if name.startswith(unknown) or name == "month"]
    if "vessel" in records and holds_labels(records["vessel"]):  # among which a total may stand
        others.append("vessel")
    labelled = records
    if "date" in records and np.isnan(records["date"]).any():  # a year's total has no date
        dated = month_names(records["date"])
        headings = records.headings | {_DATED: records.headings["date"]}
        labelled = replace(records.with_columns(**{_DATED: dated}), headings=headings)
        others.append(_DATED)
    first, group = _group_rows(labelled, [*known, *others])
    amounts = np.bincount(group, _known_amounts(records), len(first))
    groups = labelled.where(first).with_columns(catch=amounts)
    for label in ("area", *others):
        check_plan(groups, label, intake)
    counts = ~total_rows(groups, [*known, *others], "catch", intake, may_alternate=True)
    if "species" in groups:
        is_unnamed = counts & (groups["species"] == "")
        groups.refuse(is_unnamed, "the species is missing. Every row needs one.")
    _tell_of_added_rows(groups.where(counts), known, others, intake)
    if not counts.all():
        records, group = records.leave_out(~counts[group], TOTALS), group[counts[group]]
    _tell_of_repeats(records.with_columns(group=group), intake)
    return records.with_columns(group=_group_rows(groups, known)[1][group])


def summed(records: InputTable, intake: Intake) -> InputTable:
    """Year, catch, any breakdowns, and `unknown`, which counts confidential and empty cells."""
    amount = records["catch"]
    is_confidential = amount == CONFIDENTIAL
    records.explain(is_confidential, "as confidential")
    records.explain(np.isnan(amount), NO_VALUE)
    for code, rows, what in (
        ("confidential-catch", is_confidential, "confidential (-9999), so the sums are too low"),
        ("empty-catch", np.isnan(amount), "empty, so the sums may be too low"),
        ("trace-catch", amount == TRACE, "coded as a trace (-8888), and counted as zero"),
    ):
        if rows.any():
            years = records.years_of(rows)
            noun, verb = ("value", "is") if rows.sum() == 1 else ("values", "are")
            found = f"{rows.sum():,} catch {noun} in {years} {verb} {what}."
            remedy = "Write 0 where there was no catch." if code == "empty-catch" else ""
            intake.reader.warn(code, records.about(years), found, remedy)
    first, group = _renumbered(records["group"])
    columns = {"year": records["year"][first]}
    for name in BREAKDOWNS:
        if name in records:
            columns[name] = np.where(records[name][first] == "", NOT_GIVEN, records[name][first])
    known = _known_amounts(records)
    columns["catch"] = np.bincount(group, known)
    columns["unknown"] = np.bincount(group, np.isnan(amount) | is_confidential).astype(np.intp)
    if "date" in records:
        last = np.zeros(len(first))
        np.fmax.at(last, group, records["date"])
        columns["last_date"] = np.array([str(day_of(d)) if d else "" for d in last], dtype=object)
    if "is_early" in records:
        columns["to_date"] = np.bincount(group, known * records["is_early"])
    columns |= vessels.vessel_columns(records, known, group, intake.reader)
    table = records.added(first, group, columns)
    if len(table):
        check_catch_values(table, intake)
    return table


def by_year(catch: InputTable, column: str = "catch") -> dict[int, float]:
    """A column's sum in each year. A year with only unknown cells has no entry."""
    is_known = (catch["catch"] > 0) | (catch["unknown"] == 0)
    known_years = set(catch["year"][is_known].tolist())
    totals = catch.sums_by_year(column)
    return {year: total for year, total in totals.items() if year in known_years}


def _known_amounts(records: InputTable) -> Floats:
    return np.where(records["catch"] > 0, records["catch"], 0.0)


def _group_rows(table: InputTable, labels: list[str]) -> tuple[Ints, Ints]:
    """The first row of each group, ordered by year, and the group of each row."""
    group = table["year"]
    for name in labels:
        code_of: dict[str, int] = defaultdict(itertools.count().__next__)
        codes = np.fromiter(map(code_of.__getitem__, table[name].tolist()), np.intp, len(table))
        group = group * len(code_of) + codes
        if group.max(initial=0) > 2**32:  # renumbered, so that the next product cannot overflow
            group = np.unique(group, return_inverse=True)[1]
    return _renumbered(group)


def _renumbered(group: Ints) -> tuple[Ints, Ints]:
    """The first row of each group, and each row's group numbered from zero, in the same order."""
    if group.max(initial=0) > len(group):
        _, first, group = np.unique(group, return_index=True, return_inverse=True)
        return first, group
    # Many rows in few groups need no sorting.
    first = np.full(len(group) + 1, len(group))
    np.minimum.at(first, group, np.arange(len(group)))
    is_used = first < len(group)
    return first[is_used], (np.cumsum(is_used) - 1)[group]


def _tell_of_added_rows(
    groups: InputTable, known: list[str], others: list[str], intake: Intake
) -> None:
    """Name each column that we do not know, and across which rows were added."""
    count = len(_group_rows(groups, known)[0])
    across = [
        name
        for name in others
        if name.startswith(OTHER) and len(_group_rows(groups, [*known, name])[0]) > count
    ]
    for name in across:
        if OF_SPECIES & set(words(groups.headings[name])):
            names = list(filter(None, groups.distinct(name)))
            found = f"rows were added across '{groups.headings[name]}' ({listed(names, 4)})."
            remedy = "If those are several stocks, keep this one's rows with `where`."
            intake.reader.warn("added-stocks", groups.about(*names), found, remedy)
    if across:
        headings = listed(f"'{groups.headings[name]}'" for name in across)
        intake.reader.note(f"{groups.file}: rows were added across {headings}.")


def _tell_of_repeats(records: InputTable, intake: Intake) -> None:
    """Yearly sums should not repeat, and nor should every dated record of a year."""
    if any(intake.is_confirmed(PurePath(file).name) for file in records.stacked):
        in_file = records["group"] * len(records.stacked) + records.lines // FILE_SPAN
        records = records.with_columns(group=in_file)
    if "date" in records:
        # One amount that no other record has clears its year, and is much quicker to find.
        _, kind, counts = np.unique(records["catch"], return_inverse=True, return_counts=True)
        records = records.where(~np.isin(records["year"], records["year"][counts[kind] == 1]))
        keys = records["group"] * 1e6 + records["date"] + 1j * records["catch"]
        _, kind, counts = np.unique(keys, return_inverse=True, return_counts=True, equal_nan=False)
        repeated = ~np.isin(records["year"], records["year"][counts[kind] == 1])
    else:
        counts = np.bincount(records["group"])
        are_yearly_sums = len(records) <= 2 * np.count_nonzero(counts)
        repeated = (counts[records["group"]] > 1) & are_yearly_sums
    if repeated.any():
        years = records.years_of(repeated)
        found = f"rows repeat in {years} and were added together."
        intake.reader.warn("repeated-rows", records.about(years), found)
