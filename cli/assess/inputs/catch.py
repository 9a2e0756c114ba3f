"""Catch records, summed by year and by whatever else the file gives."""

import datetime
from dataclasses import replace
from functools import partial

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.settings import TableFile
from assess.inputs.nesting import refuse_nested
from assess.inputs.reader import Reader
from assess.inputs.table import SPECIES, YEAR, Column, InputTable, Layout

CONFIDENTIAL, TRACE = -9999.0, -8888.0
BREAKDOWNS = ("species", "area", "gear", "target", "retention", "source")


def _text(name: str, *aliases: str) -> Column:
    return Column(name, "text", aliases, required=False, blank=True)


_AMOUNT = ("weight_posted", "catch_mt", "catch_t", "catch_kg", "weight_mt", "removals", "tons")
CATCH = Layout(
    (
        YEAR,
        Column("catch", "weight", _AMOUNT, blank=True, codes=(CONFIDENTIAL, TRACE)),
        SPECIES,
        _text("area", "fmp_subarea", "region", "subarea", "reporting_area_code", "stratum"),
        _text("gear", "fmp_gear", "agency_gear_code", "mode"),
        _text("target", "trip_target_name", "trip_target_code", "target_fishery", "fishery"),
        _text("retention", "retained_or_discarded", "disposition"),
        _text("source"),
        Column("date", "date", ("week_end_date", "catch_activity_date"), False, blank=True),
    ),
    key=(*BREAKDOWNS, "year"),
    repeats=True,
)


def read_catch(reader: Reader, key: str, source: TableFile) -> InputTable:
    """Summed records, with the columns year, catch, unknown and any of the breakdowns.

    `unknown` counts confidential and empty cells. Dated records add `last_date`, and `to_date`:
    the part of each year's catch that was taken by the calendar day of the latest record.
    """
    return reader.read(key, source, CATCH, partial(_sum_records, reader))


def _sum_records(reader: Reader, records: InputTable) -> InputTable:
    amount = records["catch"]
    for rows, what in (
        (amount == CONFIDENTIAL, "confidential (-9999), so the sums are too low"),
        (np.isnan(amount), "empty, so the sums may be too low"),
        (amount == TRACE, "traces (-8888), counted as zero"),
    ):
        if rows.any():
            years = records.years_of(rows)
            reader.warn(f"{records.file}: {rows.sum():,} catch values in {years} are {what}.")
    keys = [name for name in ("year", *BREAKDOWNS) if name in records]
    first, group = _group_rows(records, keys)
    if len(first) < len(records) <= 2 * len(first) and "date" not in records:
        repeated = np.bincount(group)[group] > 1
        reader.warn(
            f"{records.file}: rows repeat in {records.years_of(repeated)} and were added together."
        )
    known = np.where(amount > 0, amount, 0.0)
    unknown = np.isnan(amount) | (amount == CONFIDENTIAL)
    columns = {name: records[name][first] for name in keys}
    columns["catch"] = np.bincount(group, known)
    columns["unknown"] = np.bincount(group, unknown).astype(np.intp)
    if "date" in records and not np.isnan(records["date"]).all():
        last = np.zeros(len(first))
        np.fmax.at(last, group, records["date"])
        columns["last_date"] = np.array([_iso(day) for day in last], dtype=object)
        columns["to_date"] = np.bincount(group, known * _by_same_day(records))
    summed = replace(records, lines=records.lines[first], columns=columns)
    refuse_nested(summed, "area", "catch")
    return summed


def _group_rows(table: InputTable, keys: list[str]) -> tuple[Ints, Ints]:
    """The first row of each group, ordered by year, and the group of each row."""
    group = table["year"]
    for name in keys[1:]:
        code_of = {text: code for code, text in enumerate(table.distinct(name))}
        codes = np.fromiter(map(code_of.__getitem__, table[name]), np.intp, len(table))
        group = group * len(code_of) + codes
        if group.max() > 2**32:  # renumbered, so that the next product cannot overflow
            group = np.unique(group, return_inverse=True)[1]
    _, first, group = np.unique(group, return_index=True, return_inverse=True)
    return first, group


def _iso(ordinal: float) -> str:
    return datetime.date.fromordinal(int(ordinal)).isoformat() if ordinal else ""


def _by_same_day(records: InputTable) -> Floats:
    """1 for the records that fall as early in their year as the latest record does in its own."""
    new_year = (records["year"] - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    day = records["date"] - new_year.astype(np.intp)
    return np.asarray(day <= day[np.nanargmax(records["date"])], dtype=float)


def of_species(catch: InputTable, species: str) -> InputTable:
    """One species' rows; all rows where the stock is not a complex."""
    names = np.array([name.casefold() for name in catch.text("species")])
    return catch.where(names == species.casefold()) if species else catch


def by_year(catch: InputTable, column: str = "catch") -> dict[int, float]:
    """A column's sum in each year. A year with only unknown cells has no entry."""
    years, position = np.unique(catch["year"], return_inverse=True)
    sums = np.bincount(position, catch[column], len(years))
    known = np.bincount(position, (catch["catch"] > 0) | (catch["unknown"] == 0), len(years)) > 0
    return dict(zip(years[known].tolist(), sums[known].tolist(), strict=True))
