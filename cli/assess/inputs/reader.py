"""The one reader of input tables. It records what it understood from each file."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.arrays import Texts
from assess.core.errors import InputError, listed, suggest, year_spans
from assess.core.names import nearly_same, spelling
from assess.core.notices import About, Notice, Warn
from assess.core.rows import Row
from assess.core.settings import Units
from assess.core.table_file import TableFile
from assess.core.units import UNKNOWN
from assess.inputs.files import read_bytes, sha256
from assess.inputs.one_file import Part, read_file
from assess.inputs.record import InputRecord
from assess.inputs.table import ADDED, FILE_SPAN, OTHER, InputTable, Layout
from assess.inputs.unused import holds_labels, refuse_repeats


class Spellings:
    """The first spelling that is met stands for all the others."""

    def __init__(self, also_called: Mapping[str, Sequence[str]] | None = None) -> None:
        self._first: dict[tuple[str, str], str] = {}
        self._renamed = {
            spelling(other): name
            for name, others in (also_called or {}).items()
            for other in others
        }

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
    ) -> None:
        self._folder = str(folder)  # a Path cannot be sent to a worker on another system
        self.units = units or Units()
        self.spellings = Spellings(also_called)
        self.records: dict[str, InputRecord] = {}
        self.warnings: list[Notice] = []
        self.notes: list[str] = []
        self._tables: dict[str, InputTable] = {}
        self._file_names: dict[str, str] = {}
        self._stated_unit: tuple[str, str] | None = None  # with its file

    def warn(self, code: str, subject: About, finding: str, remedy: str = "") -> None:
        self.add(Notice(code, subject, finding, remedy))

    def note(self, message: str) -> None:
        """Of what was done to an input that has one sensible reading."""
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
        return table

    def attachment(self, key: str, file: str, most: int = limits.LEGACY_FILE_BYTES) -> bytes:
        """A file that is read whole, such as the author's prose."""
        path = self.path(file)
        self._file_names[shown_path(path)] = path.name
        content = read_bytes(path, shown_path(path), most)
        self.records[key] = InputRecord(file, sha256(content))
        return content

    def kept(self, key: str) -> InputTable | None:
        return self._tables.get(key)

    def read(self, key: str, source: TableFile, layout: Layout) -> InputTable:
        """A table's rows, up to any `set`. It also gets the `ADDED` columns that `sum_over` names.

        One whose rows are all added, as catch records are, gets its `OTHER` columns of labels too.
        """
        title = layout.title or f"the {key.replace('_', ' ')} data"
        keys = [key, *(f"{key}_{number}" for number in range(2, len(source.files) + 1))]
        parts = [
            self._read_file(About(k, title=title), f, source, layout)
            for k, f in zip(keys, source.files, strict=True)
        ]
        check_filters(parts, self.warn)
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
        elif table.stacked and (years := year_spans(_overlap(table, layout))):
            found = f"several of these files have rows for {years}, which were added."
            self.warn("overlapping-files", table.about(years), found)
        return self.keep(key, table)

    def _read_file(self, subject: About, file: str, source: TableFile, layout: Layout) -> Part:
        path = self.path(file)
        shown = shown_path(path)
        self._file_names[shown] = path.name
        content = read_bytes(path, shown, limits.TABLE_BYTES)
        part = read_file(content, file, subject._replace(place=shown), source, layout, self.units)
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
                f"{file}: this is in {unit}, and {first_file} is in {first_unit}. Give the stock "
                "`units` in the config, so that both can be converted."
            )

    def _respelt(self, table: InputTable, column: str, is_cp1252: bool) -> InputTable:
        ours = {name: self.spellings.of(column, name) for name in table.distinct(column) if name}
        accented = [name for name in ours if not name.isascii()]
        if accented and is_cp1252 and not table.source.encoding:
            found = "the text is not UTF-8, so it was read as Windows-1252."
            remedy = f"If '{accented[0]}' looks wrong, set the table's `encoding`."
            self.warn("guessed-encoding", table.about(), found, remedy)
        changed = {name: spelt for name, spelt in ours.items() if name != spelt}
        if not changed:
            return table
        pairs = listed((f"'{name}' as '{spelt}'" for name, spelt in changed.items()), 6)
        self.note(f"{table.file}: read the {column} {pairs}.")
        names = [changed.get(name, name) for name in table[column].tolist()]
        return table.with_columns(**{column: np.array(names, dtype=object)})


def _summed_over(table: InputTable, unused: dict[str, Texts]) -> list[str]:
    """The headings that `sum_over` names, as the file spells them."""
    by_spelling, found = {spelling(heading): heading for heading in unused}, []
    ours = set(map(spelling, (*table.headings, *table.headings.values())))
    for name in table.source.sum_over or []:
        if spelling(name) in by_spelling:
            found.append(by_spelling[spelling(name)])
        elif spelling(name) not in ours:
            hint = suggest(name, [*unused, *table.headings.values()])
            raise InputError(f"{table.file}: `sum_over` names '{name}', which is no column. {hint}")
    return list(dict.fromkeys(found))


def check_filters(parts: list[Part], warn: Warn) -> None:
    """Of the values that a filter names, and that none of the files has."""
    for each in parts[0].unmatched:
        if all(each in part.unmatched for part in parts):
            # The rows to drop may have gone from a new export.
            if each.keeps or any(nearly_same(each.value, cell) for cell in each.seen):
                raise InputError(f"{parts[0].table.file}: {each.problem}")
            found = f"no row has '{each.value}', which was to be left out."
            remedy = f"See `where_not`. {suggest(each.value, each.seen)}"
            warn("absent-name", parts[0].table.about(each.value), found, remedy)


def stack(parts: list[Part]) -> Part:
    first = parts[0]
    if len(parts) == 1:
        return first
    _check_alike(parts)
    tables, files = [part.table for part in parts], tuple(part.table.file for part in parts)
    file = " + ".join(files) if len(files) == 2 else f"{files[0]} + {len(files) - 1} more files"
    lines = np.concatenate([each.lines + i * FILE_SPAN for i, each in enumerate(tables)])
    columns = {name: np.concatenate([each[name] for each in tables]) for name in tables[0].columns}
    worded = {
        (name, line + i * FILE_SPAN, value): text
        for i, each in enumerate(tables)
        for (name, line, value), text in each.worded.items()
    }
    table = replace(first.table, file=file, stacked=files, lines=lines, columns=columns)
    table = replace(table, worded=worded)
    if not len(table):
        raise InputError(f"{table.file}: no row passes the filters. The table needs data.")
    headings = dict.fromkeys(heading for part in parts for heading in part.unused)
    unused = {
        heading: np.concatenate([part.unused.get(heading, part.table.text("")) for part in parts])
        for heading in headings
    }
    return replace(first, table=table, unused=unused)


def _check_alike(parts: list[Part]) -> None:
    by_content: dict[str, Part] = {}
    for part in parts:
        twin, first = by_content.setdefault(part.record.sha256, part), parts[0].table
        if twin is not part:
            raise InputError(f"{part.table.file}: this is a copy of {twin.table.file}. List one.")
        if differing := sorted(part.table.columns.keys() ^ first.columns.keys()):
            raise InputError(
                f"{part.table.file}: this and {first.file} cannot be stacked, as only one has "
                f"{listed(differing)}. Give them the same headings."
            )


def _overlap(table: InputTable, layout: Layout) -> set[int]:
    """The years in which rows that will be added have one key in several files."""
    file_of: dict[tuple[object, ...], int] = {}
    years = set()
    keys = table.keys([name for name in layout.key if name in table])
    files = (table.lines // FILE_SPAN).tolist()
    for key, year, file in set(zip(keys, table["year"].tolist(), files, strict=True)):
        if file_of.setdefault(key, file) != file:
            years.add(year)
    return years
