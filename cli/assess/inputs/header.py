"""Finding a table's header row, and which heading holds which of our columns."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from assess.core import limits
from assess.core.errors import InputError, listed, suggest
from assess.core.table_file import TableFile
from assess.inputs.bins import bin_value, stands_for_the_rest
from assess.inputs.cells import heading_parts, looks_numeric, tidy_text
from assess.inputs.column_units import is_unit_for
from assess.inputs.files import Grid
from assess.inputs.table import Column, Layout

LINES_ABOVE_HEADER = 60
_SEX = r"(f|m|fem|females?|males?)"
_BY_SEX = re.compile(rf"{_SEX}[\W_]*[a-z]*[\W_]*\d+\+?|[a-z_ ]*\d+\+?[\W_]*{_SEX}", re.I)


@dataclass
class Header:
    line: int
    cells: list[str]
    positions: dict[str, int] = field(default_factory=dict)  # by our column's name
    across: str = ""  # in a wide table, the column that the numeric headings stand for
    bins: dict[int, float] = field(default_factory=dict)  # their values, by position
    missing: list[str] = field(default_factory=list)
    # Under `across`: where the cells of each of our columns stood, and how many names they have.
    wide: dict[str, list[int]] = field(default_factory=dict)
    wide_names: list[str] = field(default_factory=list)
    other_quantities: list[str] = field(default_factory=list)  # headings that are of no name
    reasons: dict[int, str] = field(default_factory=dict)  # for columns that are left out

    def positions_of(self, heading: str) -> list[int]:
        """Where a heading stands. One typed in full, with its unit, is matched first."""
        in_full, by_name = self._index
        found = in_full.get(tidy_text(heading).casefold()) or by_name.get(heading_parts(heading)[0])
        return list(found or ())

    @cached_property
    def _index(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        """The positions of the file's own headings: as they are typed, and by name."""
        in_full: dict[str, list[int]] = {}
        by_name: dict[str, list[int]] = {}
        for position, cell in enumerate(self.cells):
            in_full.setdefault(tidy_text(cell).casefold(), []).append(position)
            by_name.setdefault(heading_parts(cell)[0], []).append(position)
        return in_full, by_name

    def positions_of_all(self, headings: Iterable[str]) -> set[int]:
        return {position for heading in headings for position in self.positions_of(heading)}

    def sources_of(self, name: str, layout: Layout) -> list[int]:
        """Where the cells of one of our columns stand in the file."""
        if self.across and name == layout.cell:
            return list(self.bins)
        return self.wide.get(name) or [self.positions[name]]

    @property
    def rows_per_line(self) -> int:
        return len(self.bins) or len(self.wide_names) or 1

    def position_named(self, name: str, key: str, shown: str) -> int:
        """Of a column that the config's `key` names, by its heading or by our name for it."""
        found = self.positions_of(name) or [i for ours, i in self.positions.items() if ours == name]
        if not found:
            hint = suggest(name, self.names)
            raise InputError(f"{shown}: `{key}` names '{name}', which is not a column. {hint}")
        return found[0]

    @property
    def unused(self) -> list[int]:
        """The positions of the headings that hold none of our columns."""
        used = {*self.positions.values(), *self.bins}.union(*self.wide.values())
        return [i for i, cell in enumerate(self.cells) if i not in used and tidy_text(cell)]

    @property
    def unheaded(self) -> list[int]:
        return [i for i, cell in enumerate(self.cells) if not tidy_text(cell)]

    @property
    def names(self) -> list[str]:
        return [tidy_text(cell) for cell in self.cells if tidy_text(cell)]


def find_header(
    grids: list[Grid], layout: Layout, source: TableFile, shown: str
) -> tuple[Grid, Header]:
    """The first line, under any delimiter, that has all the columns that the layout needs."""
    known = [column.name for column in layout.columns]
    if unknown := [name for name in source.columns if name not in known]:
        hint = suggest(unknown[0], known)
        raise InputError(
            f"{shown}: `columns` maps '{unknown[0]}', which is unknown for this table. {hint}"
        )
    nearest: Header | None = None
    failure: InputError | None = None
    for grid in grids:
        try:
            lines = list(islice(grid.lines(), LINES_ABOVE_HEADER))
        except InputError as error:
            failure = failure or error
            continue
        for line, cells in lines:
            if len(cells) > limits.TABLE_COLUMNS:
                raise InputError(
                    f"{shown}, line {line}: this row is over the limit of "
                    f"{limits.TABLE_COLUMNS:,} columns."
                )
            if grid.delimiter == " " and _is_prose(cells, lines, line):
                continue
            header = _match(line, cells, layout, source)
            if not header.missing and header.positions:
                _refuse_repeated_headings(header, shown)
                return grid, header
            if header.names and (nearest is None or len(header.positions) > len(nearest.positions)):
                nearest = header
    raise failure or InputError(*_explain(nearest, layout, source, shown))


def _is_prose(cells: list[str], lines: list[tuple[int, list[str]]], line: int) -> bool:
    """Whether a line split at spaces is a title: the line below it has another width."""
    below = next((other for number, other in lines if number > line and other), [])
    return len(below) - len(cells) not in (0, 1) or not any(map(looks_numeric, below))


def _match(line: int, cells: list[str], layout: Layout, source: TableFile) -> Header:
    header = Header(line, cells)
    first_position: dict[str, int] = {}
    for position, cell in enumerate(cells):
        first_position.setdefault(heading_parts(cell)[0], position)
    for name, heading in source.columns.items():
        if heading is not None and (found := header.positions_of(heading)):
            header.positions[name] = found[0]
    for column in layout.columns:
        if column.name not in source.columns:
            found = _beside_the_value(column, header, layout)
            found += _positions_of(column, first_position)
            if free := [i for i in found if i not in header.positions.values()]:
                header.positions[column.name] = free[0]
    absent = [name for name in layout.across if name not in header.positions]
    if len(absent) == 1 and len(bins := _bins(header, source)) > 1:
        header.across, header.bins = absent[0], bins
        header.positions.pop(layout.cell, None)
    supplied = {*header.positions, *((header.across, layout.cell) if header.across else ())}
    header.missing = [
        column.name
        for column in layout.columns
        if column.name not in supplied and (column.required or source.columns.get(column.name))
    ]
    return header


def _beside_the_value(column: Column, header: Header, layout: Layout) -> list[int]:
    """An export may give several values, each with an uncertainty that is named after it."""
    if not column.suffixes or layout.adds[0] not in header.positions:
        return []
    value = heading_parts(header.cells[header.positions[layout.adds[0]]])[0]
    return [i for suffix in column.suffixes for i in header.positions_of(f"{value}_{suffix}")]


def _positions_of(column: Column, headings: dict[str, int]) -> list[int]:
    """Where a column may stand: under one of its names, or else under one followed by a unit."""
    found = [headings[name] for name in column.headings if name in headings]
    for name in column.headings:
        for heading, position in headings.items():
            unit = heading.removeprefix(f"{name}_")
            if unit != heading and is_unit_for(column.kind, unit):
                found.append(position)
    return found


def _bins(header: Header, source: TableFile) -> dict[int, float]:
    """The age or length that each heading of a wide table stands for."""
    ignored = header.positions_of_all(source.ignore or [])
    bins: dict[int, float] = {}
    for position in header.unused:
        cell, values = header.cells[position], list(islice(reversed(bins.values()), 2))[::-1]
        if position in ignored:
            continue
        if len(values) > 1 and stands_for_the_rest(cell, values[-1]):
            bins[position] = values[-1] + (values[-1] - values[-2])
        elif (value := bin_value(cell)) is not None:
            bins[position] = value
    return bins


def _refuse_repeated_headings(header: Header, shown: str) -> None:
    for position in header.positions.values():
        if len(header.positions_of(header.cells[position])) > 1:
            raise InputError(
                f"{shown}, line {header.line}: two columns are headed "
                f"'{header.cells[position].strip()}'. Rename or remove one."
            )


def _ages_by_sex(header: Header, layout: Layout) -> list[str]:
    """A wide table's headings such as f2 and m20."""
    found = [name for name in header.names if _BY_SEX.fullmatch(name)]
    return found if layout.across and len(found) > 3 else []


def _explain(header: Header | None, layout: Layout, source: TableFile, shown: str) -> list[str]:
    if header is None:
        return [f"{shown}: the file is empty. It needs a header row and rows of data."]
    if not header.positions:
        needed = listed(column.name for column in layout.columns if column.required)
        return [
            f"{shown}, line {header.line}: found no header row. Add one with these headings: "
            f"{needed}."
        ]
    if by_sex := _ages_by_sex(header, layout):
        fix = "Combine the sexes, and use only the number as each column's heading."
        if layout.column("sex"):
            fix = (
                "Give each sex its own rows, with a column `sex`, and use numbers as the other "
                "headings."
            )
        elif layout.adds:
            fix += " Or give each sex its own rows, under a column `sex`, and add `sum_over: sex`."
        return [
            f"{shown}, line {header.line}: the headings {by_sex[0]} to {by_sex[-1]} seem to be by "
            "sex, but this table needs one column for each "
            f"{layout.across[-1].replace('_', ' ')}. " + fix
        ]
    return [
        f"{shown}, line {header.line}: there is no column '{source.columns.get(name) or name}' "
        f"among {listed(header.names)}. Rename a column, or map it in the config: {{file: ..., "
        f"columns: {{{name}: HEADING}}}}."
        for name in header.missing
    ]
