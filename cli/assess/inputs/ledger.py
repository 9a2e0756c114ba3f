"""The account of a table: every row and column that was read is used, or named with a reason.

What was left out is found by difference, between the rows that were read and those that the table
in use still stands for. So a row that is dropped with no reason shows too, as unexplained.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from assess.core.arrays import Flags, Floats, Ints
from assess.core.errors import year_spans
from assess.core.frozen import frozen
from assess.inputs.record import Account, InputRecord, LeftOut, Tally

UNEXPLAINED = "with no reason given"
NO_VALUE = "with no value"
ZERO = "with a value of zero"
EARLY = "before the model starts"
LATE = "after the assessment year"
_NO_REASON = 0  # the code of a row that has none


class Opening(NamedTuple):
    """One file's account, as it stands once its cells have been made into a table."""

    record: InputRecord
    rows: int  # in that table
    is_wide: bool
    units: dict[str, str]
    rows_left_out: list[LeftOut]
    columns_left_out: dict[str, list[str]]
    measures: dict[str, str]  # the headings of its columns of numbers, by our name
    empty_rows: Ints  # those whose amount is an empty cell, as against NA


@dataclass(eq=False)
class Ledger:
    """Its arrays have a place for each row that was read. It keeps each file's record current."""

    files: list[Opening]
    lines: Ints
    years: Ints | None
    amounts: dict[str, Floats]
    evident: dict[str, Flags]  # the reasons that a row itself shows, should it be dropped
    is_watching: bool = False
    _reasons: list[str] = field(default_factory=lambda: [UNEXPLAINED])
    _column_reasons: dict[str, str] = field(default_factory=dict)
    _lost_columns: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._codes = np.zeros(len(self.lines), np.int16)  # positions among the reasons
        self._is_kept = np.ones(len(self.lines), bool)
        self._is_passed_over = np.zeros(len(self.lines), bool)

    def explain(self, rows: Flags | Ints, reason: str) -> None:
        """A row's first reason stands."""
        if reason not in self._reasons:
            self._reasons.append(reason)
        codes = self._codes[rows]
        self._codes[rows] = np.where(codes == _NO_REASON, self._reasons.index(reason), codes)
        self._balance()

    def explain_column(self, name: str, reason: str) -> None:
        """The reason is empty for a column whose figures went into another."""
        self._column_reasons.setdefault(name, reason)

    def keep(self, rows: Flags | Ints, columns: Collection[str]) -> None:
        """These are all that is now in use."""
        self._is_kept[:] = False
        self._is_kept[rows] = True
        self._lost_columns = [name for name in self.files[0].measures if name not in columns]
        self._explain_the_evident(self.evident)

    def watch(self) -> None:
        """From now on a row that `where` passes over is dropped, unless its figures are read."""
        if not self.is_watching:
            self.is_watching, self._is_passed_over[:] = True, False

    def note_choice(self, among: Flags | Ints, chosen: Flags | Ints) -> None:
        self._is_passed_over[among] = True
        self._is_passed_over[chosen] = False

    def note_reading(self, rows: Flags | Ints, column: str) -> None:
        if column not in self.files[0].record.keys:
            self._is_passed_over[rows] = False

    def end_watch(self, first_year: int, last_year: int) -> None:
        """The years are those of the model that was being built."""
        self.is_watching = False
        if self._is_passed_over.any():
            self._is_kept &= ~self._is_passed_over
            years = self.years
            outside = {} if years is None else {EARLY: years < first_year, LATE: years > last_year}
            self._explain_the_evident(outside | self.evident)

    def were_empty(self) -> Flags:
        return np.concatenate([np.isin(np.arange(f.rows), f.empty_rows) for f in self.files])

    def _explain_the_evident(self, reasons: Mapping[str, Flags]) -> None:
        for reason, rows in reasons.items():
            if not self._is_kept.all() and (shown := rows & self._is_unexplained()).any():
                self.explain(shown, reason)
        self._balance()

    def _is_unexplained(self) -> Flags:
        return np.asarray(~self._is_kept & (self._codes == _NO_REASON))

    def _balance(self) -> None:
        start = 0
        for file in self.files:
            file.record.account = self._account(file, slice(start, start + file.rows))
            start += file.rows

    def _account(self, file: Opening, own: slice) -> Account:
        def tally(rows: Flags | slice) -> Tally:
            sums = {name: float(each[own][rows].sum()) for name, each in self.amounts.items()}
            return Tally(rows=len(self.lines[own][rows]), amounts=sums)

        codes = self._codes[own]
        is_used = self._is_kept[own] & (codes == _NO_REASON)
        left_out = list(file.rows_left_out)
        for code in np.unique(codes[~is_used]).tolist():
            rows = ~is_used & (codes == code)
            years = "" if self.years is None else year_spans(np.unique(self.years[own][rows]), 8)
            left_out.append(LeftOut(**tally(rows), reason=self._reasons[code], years=years))
        columns = {reason: list(headings) for reason, headings in file.columns_left_out.items()}
        for name in self._lost_columns:
            if reason := self._column_reasons.get(name, UNEXPLAINED):
                columns.setdefault(reason, []).append(file.measures[name])
        in_table = tally(slice(None))
        return Account(
            is_wide=file.is_wide,
            units=file.units,
            read=_sum_of([in_table, *file.rows_left_out]),
            used=in_table if is_used.all() else tally(is_used),
            rows_left_out=left_out,
            columns_left_out=columns,
        )


def _sum_of(tallies: list[Tally]) -> Tally:
    names = tallies[0]["amounts"]
    amounts = {name: sum(each["amounts"].get(name, 0.0) for each in tallies) for name in names}
    return Tally(rows=sum(each["rows"] for each in tallies), amounts=amounts)


@frozen
class Origin:
    """Which of the rows that were read each of a table's rows stands for."""

    ledger: Ledger
    ids: Ints  # by the table's row: a place in the ledger
    sums: Ints | None = None  # by that place: the id of the row that it was added to

    def of(self, rows: Flags | Ints) -> "Origin":
        return Origin(self.ledger, self.ids[rows], self.sums)

    def added(self, first: Ints, group: Ints) -> "Origin":
        """Once each row has been added to the `first` of its `group`."""
        ids, sums = self.ids[first], np.arange(len(self.ledger.lines))
        sums[self.ids] = ids[group]
        return Origin(self.ledger, ids, sums if self.sums is None else sums[self.sums])

    def on_lines(self, lines: Ints) -> "Origin":
        """Of a table that was rebuilt without saying how, whose rows have only their lines."""
        known = self.ledger.lines
        return replace(self, ids=np.searchsorted(known, lines).clip(max=len(known) - 1))

    @property
    def rows_read(self) -> Flags | Ints:
        if self.sums is None:
            return self.ids
        is_here = np.zeros(len(self.sums), bool)
        is_here[self.ids] = True
        return is_here[self.sums]
