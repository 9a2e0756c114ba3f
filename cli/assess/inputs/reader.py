"""The one reader of input tables. It records what it understood from each file."""

import copy
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.arrays import Texts
from assess.core.errors import InputError, listed, suggest
from assess.core.hashes import lf_sha256
from assess.core.names import spelling
from assess.core.notices import About, Notice
from assess.core.rows import Row
from assess.core.settings import Units
from assess.core.table_file import TableFile
from assess.core.units import UNKNOWN
from assess.inputs.account_words import unexplained_in
from assess.inputs.files import read_bytes, sha256
from assess.inputs.filter_checks import check_near_misses, check_unmatched
from assess.inputs.ledger import Ledger
from assess.inputs.one_file import Part, read_file
from assess.inputs.opening import with_ledger
from assess.inputs.record import InputRecord
from assess.inputs.saved_table import SavedTable
from assess.inputs.stack import stack
from assess.inputs.table import ADDED, OTHER, InputTable, Layout
from assess.inputs.unused import holds_labels, refuse_repeats


class Spellings:
    """The first spelling that is met stands for all the others."""

    def __init__(self, also_called: Mapping[str, Sequence[str]] | None = None) -> None:
        self._first: dict[tuple[str, str], str] = {}
        self.also_called = {
            other: name for name, others in (also_called or {}).items() for other in others
        }
        self._renamed = {spelling(other): name for other, name in self.also_called.items()}

    def of(self, kind: str, name: str) -> str:
        """`kind` is a column's name, such as `species`. Strata and areas are of one kind."""
        return self.insist_on(kind, self._renamed.get(spelling(name), name))

    def insist_on(self, kind: str, name: str) -> str:
        """As `of`, but a name that is met first stands even where the config prefers another."""
        kind = "area" if kind == "stratum" else kind
        key = spelling(self._renamed.get(spelling(name), name))
        return self._first.setdefault((kind, key), str.__str__(name))


def shown_path(path: Path) -> str:
    """A path as messages give it: relative to the working folder if it lies inside."""
    full = Path(os.path.normpath(path.absolute()))
    return str(full.relative_to(Path.cwd()) if full.is_relative_to(Path.cwd()) else full)


class Reader:
    """Reads the tables of one config. `key` names a table in the saved run."""

    def __init__(
        self,
        folder: Path,
        units: Units | None = None,
        also_called: Mapping[str, Sequence[str]] | None = None,
        saved: Mapping[str, SavedTable] | None = None,
    ) -> None:
        self.saved = saved  # in place of every file, where a run is made again
        self._folder = str(folder)  # a Path cannot be sent to a worker on another system
        self.units = units or Units()
        self.spellings = Spellings(also_called)
        self.records: dict[str, InputRecord] = {}
        self.warnings: list[Notice] = []
        self.notes: list[str] = []
        self.is_of_refit = saved is not None  # whose tables the full fit has checked already
        self._tables: dict[str, InputTable] = {}
        self._file_names: dict[str, str] = {}
        self._is_building = False  # a model
        self._stated_unit: tuple[str, str] | None = None  # with its file

    def warn(self, code: str, subject: About, finding: str, remedy: str = "") -> None:
        self.add(Notice(code, subject, finding, remedy))

    def note(self, message: str) -> None:
        """Record what was done to an input that has one sensible reading."""
        message = self.without_folders(message)
        if message not in self.notes:
            self.notes.append(message)

    def add(self, notice: Notice, is_odd: bool = True) -> None:
        """As a warning, or else as a note."""
        if not is_odd:
            return self.note(str(notice))
        subject = notice.subject._replace(place=self.without_folders(notice.subject.place))
        notice = replace(notice, subject=subject, remedy=self.without_folders(notice.remedy))
        if notice not in self.warnings:
            self.warnings.append(notice)

    def without_folders(self, message: str) -> str:
        """For a message that is saved, and may go into the report."""
        for shown, name in self._file_names.items():
            message = message.replace(shown, name)
        return message

    def path(self, file: str) -> Path:
        return Path(self._folder, file)

    def data(self) -> dict[str, list[Row]]:
        return {key: table.rows() for key, table in self._tables.items()}

    def keep(self, key: str, table: InputTable) -> InputTable:
        """Save a table as it was understood, in place of the rows that were read."""
        self._tables[key] = table
        if origin := table.origin:
            origin.ledger.keep(origin.rows_read, table.columns)
            self._warn_of_unexplained(table, origin.ledger)
        return table

    @contextmanager
    def building_model(self, first_year: int, last_year: int) -> Iterator[None]:
        """Any row that a model of these years drops enters its account, even with no reason."""
        self._is_building = True
        for table in self._tables.values():
            self.watch(table)
        try:
            yield
        finally:
            self._is_building = False
            for table in self._tables.values():
                if table.origin and table.origin.ledger.is_watching:
                    table.origin.ledger.end_watch(first_year, last_year)
                    self._warn_of_unexplained(table, table.origin.ledger)

    def watch(self, table: InputTable) -> InputTable:
        """A table that a model may take. Catch reaches a model only as yearly sums."""
        if self._is_building and table.origin and "catch" not in table:
            table.origin.ledger.watch()
        return table

    def _warn_of_unexplained(self, table: InputTable, ledger: Ledger) -> None:
        for file in ledger.files:
            if file.record.account and (lost := unexplained_in(file.record.account)):
                found = f"we did not use {listed(lost)}, and no reason was recorded."
                remedy = "This is a bug in assess. Check whether these data should have been used."
                self.warn("unexplained-figures", table.about(*lost), found, remedy)

    def apart(self) -> "Reader":
        """With the same tables, for a refit that has its own warnings and keeps no account."""
        reader = copy.copy(self)
        reader.warnings, reader.notes, reader.is_of_refit = [], [], True
        reader._tables = {key: replace(each, origin=None) for key, each in self._tables.items()}
        return reader

    def attachment(self, key: str, file: str, most: int = limits.LEGACY_FILE_BYTES) -> bytes:
        """A file that is read whole, such as the author's prose."""
        path = self.path(file)
        self._file_names[shown_path(path)] = path.name
        content = read_bytes(path, shown_path(path), most)
        self.records[key] = InputRecord(file, sha256(content), lf_sha256=lf_sha256(content))
        return content

    def kept(self, key: str) -> InputTable | None:
        return self._tables.get(key)

    def is_prepared(self, key: str) -> bool:
        """Whether a table was made ready before, for the full fit or in a saved run."""
        return self.saved is not None or key in self._tables

    def restored(self, key: str, source: TableFile, layout: Layout) -> InputTable:
        assert self.saved is not None
        if key not in self.saved:
            raise InputError(f"There is no saved table of {key}.")
        subject = About(key, f"data/{key}.csv", _title(key, layout))
        table = self.saved[key].restored(subject, source, layout)
        for column in layout.columns:
            if column.kind == "name" and column.name in table:
                table = self._respelt(table, column.name, is_cp1252=False)
        return self.keep(key, table)

    def read(
        self,
        key: str,
        source: TableFile,
        layout: Layout,
        is_confirmed: Callable[[str], bool] = lambda _: False,
    ) -> InputTable:
        """A table's rows, up to any `set`. It also gets the `ADDED` columns that `sum_over` names.

        One whose rows are all added, as catch records are, gets its `OTHER` columns of labels too.
        """
        title = _title(key, layout)
        keys = [key, *(f"{key}_{number}" for number in range(2, len(source.files) + 1))]
        parts = [
            self._read_file(About(k, title=title), f, source, layout)
            for k, f in zip(keys, source.files, strict=True)
        ]
        check_unmatched(parts, self.warn)
        for part in parts:
            check_near_misses(part, is_confirmed, self.warn)
        whole = stack(parts)
        table, layout, unused = whole.table, whole.layout, dict(whole.unused)
        if table.stacked:
            self.records[key].steps.append(f"`file`: {len(table):,} rows from {len(parts)} files")
        labels = {ADDED + name: unused.pop(name) for name in _summed_over(table, unused)}
        if layout.repeats:
            labels |= {OTHER + name: cells for name, cells in unused.items() if holds_labels(cells)}
        headings = {label: label.partition(": ")[2] for label in labels}
        table = replace(table, columns=table.columns | labels, headings=table.headings | headings)
        if not layout.repeats:
            refuse_repeats(table, layout, unused)
        return self.keep(key, with_ledger(table, layout, [part.opening for part in parts]))

    def _read_file(self, subject: About, file: str, source: TableFile, layout: Layout) -> Part:
        path = self.path(file)
        shown = shown_path(path)
        self._file_names[shown] = path.name
        content = read_bytes(path, shown, limits.TABLE_BYTES)
        subject, also_called = subject._replace(place=shown), self.spellings.also_called
        part = read_file(content, file, subject, source, layout, self.units, also_called)
        self.records[subject.name] = part.record
        for warning in part.warnings:
            self.add(warning)
        for note in part.notes:
            self.note(note)
        for column in part.layout.columns:
            conversion = part.conversions.get(column.name)
            is_weight = column.kind == "weight"
            if is_weight and conversion and conversion.target == UNKNOWN != conversion.unit:
                self._refuse_second_unit(conversion.unit, shown)
            if column.kind == "name" and column.name in part.table:
                is_cp1252 = part.record.format.startswith("cp1252")
                part.table = self._respelt(part.table, column.name, is_cp1252)
        return part

    def _refuse_second_unit(self, unit: str, file: str) -> None:
        """With no unit of the stock's own, nothing is converted, so all tables must agree."""
        first_unit, first_file = self._stated_unit = self._stated_unit or (unit, file)
        if unit != first_unit:
            raise InputError(
                f"{file}: this table is in {unit}, and {first_file} is in {first_unit}. Set the "
                "stock's `units` in the config, so that both can be converted."
            )

    def _respelt(self, table: InputTable, column: str, is_cp1252: bool) -> InputTable:
        ours = {name: self.spellings.of(column, name) for name in table.distinct(column) if name}
        accented = [name for name in ours if not name.isascii()]
        if accented and is_cp1252 and not table.source.encoding:
            found = "the text is not UTF-8, so it was read as Windows-1252."
            remedy = f"If '{accented[0]}' looks wrong, set the table's `encoding`."
            self.warn("guessed-encoding", table.about(), found, remedy)
        changed = {name: spelled for name, spelled in ours.items() if name != spelled}
        if not changed:
            return table
        pairs = listed((f"'{name}' as '{spelled}'" for name, spelled in changed.items()), 6)
        self.note(f"{table.file}: read the {column} {pairs}.")
        names = [changed.get(name, name) for name in table[column].tolist()]
        return table.with_columns(**{column: np.array(names, dtype=object)})


def _title(key: str, layout: Layout) -> str:
    return layout.title or f"the {key.replace('_', ' ')} data"


def _summed_over(table: InputTable, unused: dict[str, Texts]) -> list[str]:
    """The headings that `sum_over` names, as the file spells them."""
    by_spelling, found = {spelling(heading): heading for heading in unused}, []
    ours = set(map(spelling, (*table.headings, *table.headings.values())))
    for name in table.source.sum_over or []:
        if spelling(name) in by_spelling:
            found.append(by_spelling[spelling(name)])
        elif spelling(name) not in ours:
            hint = suggest(name, [*unused, *table.headings.values()])
            raise InputError(
                f"{table.file}: `sum_over` names '{name}', which is not a column. {hint}"
            )
    return list(dict.fromkeys(found))
