"""The one reader of input tables. It records what it understood from each file."""

import os
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.errors import InputError, listed, year_spans
from assess.core.results import InputRecord, Row
from assess.core.settings import TableFile
from assess.inputs.body import collect
from assess.inputs.convert import Converter
from assess.inputs.files import candidate_grids, read_bytes, sha256
from assess.inputs.header import Header, find_header
from assess.inputs.table import InputTable, Layout


def shown_path(path: Path) -> str:
    """A path as messages give it: relative to the working folder if it lies inside."""
    full = Path(os.path.normpath(path.absolute()))
    return str(full.relative_to(Path.cwd()) if full.is_relative_to(Path.cwd()) else full)


class Reader:
    """Reads the tables of one config. `key` names a table in the saved run."""

    def __init__(self, folder: Path, unit: str = "t") -> None:
        self.folder = folder
        self.unit = unit
        self.records: dict[str, InputRecord] = {}
        self.warnings: list[str] = []
        self._tables: dict[str, InputTable] = {}
        self._names: dict[str, str] = {}

    def warn(self, message: str) -> None:
        """Warnings go into the report, so they name a file without its folders."""
        for shown, name in self._names.items():
            message = message.replace(shown, name)
        if message not in self.warnings:
            self.warnings.append(message)

    def data(self) -> dict[str, list[Row]]:
        return {key: table.rows() for key, table in self._tables.items()}

    def attachment(self, key: str, file: str) -> bytes:
        """A file that is kept whole, such as the author's prose."""
        path = self.folder / file
        content = read_bytes(path, shown_path(path), limits.LEGACY_FILE_BYTES)
        self.records[key] = InputRecord(file, sha256(content))
        return content

    def read(
        self,
        key: str,
        source: TableFile,
        layout: Layout,
        tidy: Callable[[InputTable], InputTable] = lambda table: table,
    ) -> InputTable:
        """Read a table once. `tidy` checks and reshapes it before it is kept."""
        if key in self._tables:
            return self._tables[key]
        path = self.folder / source.file
        shown = shown_path(path)
        self._names[shown] = path.name
        content = read_bytes(path, shown, limits.TABLE_BYTES)
        grids = candidate_grids(content, shown, source.sheet, source.encoding)
        grid, header = find_header(grids, layout, source, shown)
        body = collect(grid, header, layout, source.where, shown)
        converter = Converter(shown, source, layout, header, body, self.unit, grid.delimiter)
        table = converter.table()
        for warning in body.warnings + converter.warnings:
            self.warn(warning)
        for column in layout.columns:
            if column.name in table and column.name in ("stratum", "area", "species"):
                _refuse_two_spellings(table, column.name)
                accented = [name for name in table.distinct(column.name) if not name.isascii()]
                if accented and grid.format.startswith("cp1252") and not source.encoding:
                    self.warn(
                        f"{shown} is not UTF-8, so it was read as Windows-1252. If "
                        f"'{accented[0]}' looks wrong, set the table's `encoding`."
                    )
        keys = [name for name in layout.key if name in table]
        if keys and not layout.repeats:
            _refuse_repeats(table, keys)
        self.records[key] = InputRecord(
            file=source.file,
            sha256=sha256(content),
            format=grid.format,
            columns=table.headings | _wide_columns(header, layout),
            units=converter.units,
            rows=len(body.lines),
            years=year_spans(np.unique(table["year"])) if "year" in table else "",
            left_out=body.left_out[:200] + _unused_columns(header),
            keys=keys,
        )
        self._tables[key] = tidy(table)
        return self._tables[key]


def _wide_columns(header: Header, layout: Layout) -> dict[str, str]:
    bins = list(header.bins.values())
    return {header.across: f"headings {bins[0]} to {bins[-1]}"} if header.across else {}


def _unused_columns(header: Header) -> list[str]:
    used = {*header.positions.values(), *header.bins}
    unused = [cell.strip() for i, cell in enumerate(header.cells) if i not in used and cell.strip()]
    return [f"columns: {listed(unused)}"] if unused else []


def spelling(name: str) -> str:
    """A name without its case, spaces, hyphens and brackets, which vary as people type."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_\-–().]+", "", re.sub(r"(?<=\d)[\s_\-–.]+(?=\d)", "~", plain))


def _refuse_two_spellings(table: InputTable, column: str) -> None:
    seen: dict[str, str] = {}
    for name in table.distinct(column):
        first = seen.setdefault(spelling(name), name)
        if first != name:
            here, there = (int(np.argmax(table[column] == each)) for each in (name, first))
            raise InputError(
                f"{table.place(here)}: the {column} '{name}' is spelt '{first}' on line "
                f"{table.lines[there]}. Use one spelling, or it would count as two."
            )


def _refuse_repeats(table: InputTable, keys: list[str]) -> None:
    first_row: dict[tuple[object, ...], int] = {}
    problems: dict[int, str] = {}
    for row, key in enumerate(table.keys(keys)):
        first = first_row.setdefault(key, row)
        if first != row:
            what = listed(f"{name} {value}" for name, value in zip(keys, key, strict=True) if value)
            problems.setdefault(
                int(table.lines[row]),
                f"{table.place(row)}: {what} is repeated from line {table.lines[first]}. "
                "Remove one, select rows with `where`, or map a column that tells them apart.",
            )
    if problems:
        raise InputError(*problems.values())
