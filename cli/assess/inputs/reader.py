"""The one reader of input tables. It records what it understood from each file."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.arrays import Texts
from assess.core.errors import InputError, listed, suggest
from assess.core.names import spelling
from assess.core.results import InputRecord, Row
from assess.core.settings import Units
from assess.core.table_file import TableFile
from assess.core.units import UNKNOWN
from assess.inputs.files import read_bytes, sha256
from assess.inputs.one_file import Part, read_file
from assess.inputs.spellings import Spellings
from assess.inputs.stack import check_filters, overlap, stack
from assess.inputs.table import ADDED, OTHER, InputTable, Layout
from assess.inputs.unused import holds_labels, refuse_repeats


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
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self._tables: dict[str, InputTable] = {}
        self._file_names: dict[str, str] = {}
        self._stated_unit: tuple[str, str] | None = None  # with its file

    def warn(self, message: str) -> None:
        """Of an input that is odd, but can be right."""
        self._add(self.warnings, message)

    def note(self, message: str) -> None:
        """Of what was done to an input that has one sensible reading."""
        self._add(self.notes, message)

    def _add(self, messages: list[str], message: str) -> None:
        message = self.without_folders(message)
        if message not in messages:
            messages.append(message)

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
        keys = [key, *(f"{key}_{number}" for number in range(2, len(source.files) + 1))]
        parts = [
            self._read_file(k, f, source, layout) for k, f in zip(keys, source.files, strict=True)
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
        elif table.stacked and (warning := overlap(table, layout)):
            self.warn(warning)
        return self.keep(key, table)

    def _read_file(self, key: str, file: str, source: TableFile, layout: Layout) -> Part:
        path = self.path(file)
        shown = shown_path(path)
        self._file_names[shown] = path.name
        content = read_bytes(path, shown, limits.TABLE_BYTES)
        part = read_file(content, file, shown, source, layout, self.units)
        self.records[key] = part.record
        for warning in part.warnings:
            self.warn(warning)
        for note in part.notes:
            self.note(note)
        for column in part.layout.columns:
            conversion = part.conversions.get(column.name)
            if (
                column.kind == "weight"
                and conversion
                and conversion.target == UNKNOWN != conversion.unit
            ):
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
            self.warn(
                f"{table.file} is not UTF-8, so it was read as Windows-1252. If "
                f"'{accented[0]}' looks wrong, set the table's `encoding`."
            )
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
    for name in table.source.sum_over or []:
        ours = [
            column
            for column, heading in table.headings.items()
            if spelling(name) in (spelling(column), spelling(heading))
        ]
        if spelling(name) in by_spelling:
            found.append(by_spelling[spelling(name)])
        elif not ours:
            hint = suggest(name, [*unused, *table.headings.values()])
            raise InputError(f"{table.file}: `sum_over` names '{name}', which is no column. {hint}")
    return list(dict.fromkeys(found))
