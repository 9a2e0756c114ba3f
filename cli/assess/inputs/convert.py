"""From collected cells to typed columns in our units, with each bad column named once."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assess.core import limits
from assess.core.errors import InputError, and_more
from assess.core.notices import About, Notice
from assess.core.settings import Units
from assess.core.table_file import TableFile
from assess.inputs import cells
from assess.inputs.bins import bin_value
from assess.inputs.body import Body
from assess.inputs.column_units import Conversion, UnitError, conversions_of, is_in_percent
from assess.inputs.header import Header
from assess.inputs.table import WORDS, Column, InputTable, Layout

LARGEST_CV = 3.0  # a survey's CV rarely passes 1, so more than this is probably a percentage
LARGEST_BIN = 1e6
MOST_BINS_NAMED = 3
AT_ONCE = 50  # cells
_PLAIN_AMOUNT = re.compile(r"[0-9]{1,20}(\.[0-9]{1,30})?")
_PLAIN_AMOUNTS = re.compile(r"(?:[0-9]{1,20}+(?:\.[0-9]{1,30}+)?+\0)++")  # no cell holds a NUL
_ARRAY_TYPES = {"name": object, "text": object, "year": np.intp, "age": np.intp}


@dataclass
class Converter:
    """Converts one table's columns, and keeps what the user should be told of it."""

    subject: About
    source: TableFile
    layout: Layout
    header: Header
    body: Body
    units: Units
    delimiter: str
    conversions: dict[str, Conversion] = field(default_factory=dict)  # by column
    warnings: list[Notice] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    decimal: str = "."

    @property
    def shown(self) -> str:
        return self.subject.place

    def table(self) -> InputTable:
        positions = self.header.positions
        headings = {name: cells.tidy_text(self.header.cells[i]) for name, i in positions.items()}
        decimal = self.decimal = self._decimal_mark()
        self._find_conversions(headings)
        by_name = {column.name: column for column in self.layout.columns}
        columns = {
            name: self._convert(column, positions[name], decimal)
            for name, column in by_name.items()
            if name in positions
        }
        lines = np.array(self.body.lines, dtype=np.intp)
        if self.header.across:
            bins, cell = self.header.bins, by_name[self.layout.cell]
            wide = self._under_bins(cell)
            columns = {name: np.repeat(values, len(bins)) for name, values in columns.items()}
            across = by_name[self.header.across]
            columns[across.name] = np.tile(self._bins(across), len(lines))
            columns[cell.name], lines = wide.ravel(), np.repeat(lines, len(bins))
        if self.problems:
            raise InputError(*self.problems)
        table = InputTable(self.shown, lines, columns, headings, self.source, self.subject)
        return replace(table, worded=self._worded_bins(table))

    def _under_bins(self, cell: Column) -> NDArray[Any]:
        """[line, bin]. A fault that many columns share is given once."""
        before = len(self.problems)
        wide = np.column_stack([self._convert(cell, i, self.decimal) for i in self.header.bins])
        if (others := len(self.problems) - before - MOST_BINS_NAMED) > 0:
            more = f"{self.shown}: {others:,} more errors of this kind are in its other columns."
            self.problems[before + MOST_BINS_NAMED :] = [more]
        return wide

    def _worded_bins(self, table: InputTable) -> dict[tuple[str, int, float], str]:
        header, worded = self.header, {}
        for column in self.layout.columns:
            if column.kind not in ("age", "length") or column.name not in table:
                continue
            if column.name == header.across:
                typed = [header.cells[i] for i in header.bins] * len(self.body.lines)
            else:
                typed = self.body.column(header.positions[column.name])
                typed = [cell for cell in typed for _ in range(len(header.bins) or 1)]
            words = {cell: cells.tidy_text(cell) for cell in set(typed)}
            words = {cell: w for cell, w in words.items() if not _PLAIN_AMOUNT.fullmatch(w)}
            if words:
                rows = zip(table.lines.tolist(), table[column.name].tolist(), typed, strict=True)
                for line, value, cell in rows:
                    if cell in words and not math.isnan(value):
                        worded[column.name, line, value] = words[cell]
        return worded

    def _find_conversions(self, headings: dict[str, str]) -> None:
        present = {*headings, self.layout.cell} if self.header.across else headings
        targets = {"weight": self.layout.unit or self.units.biomass, "fish": self.units.numbers}
        for kind, target in targets.items():
            of_kind = {
                column.name: headings.get(column.name, "")
                for column in self.layout.columns
                if column.kind in (kind, f"{kind}_variance") and column.name in present
            }
            try:
                self.conversions |= conversions_of(kind, of_kind, self.source.units, target)
            except UnitError as error:
                raise InputError(f"{self.shown}, line {self.header.line}: {error}.") from None

    def _bins(self, column: Column) -> NDArray[Any]:
        values = np.array(list(self.header.bins.values()))
        if values.max() > LARGEST_BIN or (column.kind == "age" and any(values % 1)):
            raise InputError(f"{self.shown}, line {self.header.line}: write ages as whole years.")
        return values.astype(_ARRAY_TYPES.get(column.kind, np.float64))

    def _convert(self, column: Column, position: int, decimal: str) -> NDArray[Any]:
        distinct = self.body.cells[position]
        codes = np.array(self.body.codes[position], dtype=np.intp)
        heading = cells.tidy_text(self.header.cells[position])
        parse: Callable[[str], Any]
        if column.kind in WORDS:
            parse = partial(_text, column)
        elif column.kind == "date":
            parse = partial(cells.parse_date, day_first=cells.day_comes_first(distinct))
        else:
            in_percent = column.kind in ("cv", "number") and is_in_percent(heading)
            parse = partial(_number, column, decimal, in_percent)
            if position in self.header.bins and self.layout.adds:
                parse = partial(_count_in_bin, parse)
        values, bad = _parsed(distinct, parse, column.kind == "weight" and decimal == ".")
        result: NDArray[Any] = np.array(values, _ARRAY_TYPES.get(column.kind, np.float64))[codes]
        if bad:
            self._report(column, heading, codes, bad)
        elif is_in_percent(heading) and not any("%" in cell for cell in distinct):
            self._check_percentages(column, heading, result)
        if conversion := self.conversions.get(column.name):
            power = 2 if column.kind.endswith("variance") else 1
            result = np.where(result < 0, result, result * conversion.factor**power)  # not codes
        return result

    def _report(
        self, column: Column, heading: str, codes: NDArray[Any], bad: dict[int, str]
    ) -> None:
        """Each kind of fault in a column is given once, on its first line."""
        kinds: dict[str, list[int]] = {}
        for code, message in bad.items():
            kinds.setdefault(re.sub(r"'.*'|[-\d.,%]+", "", message), []).append(code)
        lines, names = np.array(self.body.lines), self.header.wide_names
        for alike in kinds.values():
            first, *others = np.flatnonzero(np.isin(codes, alike)).tolist()
            place = f"column '{heading}'"
            if column.name in self.header.wide and (name := names[first % len(names)]):
                place = f"the {column.name} of '{name}'"  # the file has no such heading
            self.problems.append(
                f"{self.shown}, line {lines[first]}, {place}: {bad[codes[first]]}."
                + and_more(lines[others])
            )

    def _check_percentages(self, column: Column, heading: str, fractions: NDArray[Any]) -> None:
        """A spreadsheet's percent cells lose their sign when they are saved unformatted."""
        if column.kind not in ("cv", "number") or not (fractions > 0).any():
            return
        if column.kind == "cv":
            look_like_fractions = np.median(fractions[fractions > 0]) < 0.01
        else:
            look_like_fractions = np.nanmax(fractions) <= 0.01
        if look_like_fractions:
            self.problems.append(
                f"{self.shown}, line {self.header.line}: the values under '{heading}' would be 1% "
                "or less. If they are fractions, remove the percent from the heading. If they "
                "really are that small, write % in each cell."
            )

    def _decimal_mark(self) -> str:
        if self.source.decimal:
            return self.source.decimal
        numeric = {c.name for c in self.layout.columns if c.kind not in (*WORDS, "date")}
        positions = [i for name, i in self.header.positions.items() if name in numeric]
        found = cells.decimal_evidence(
            cell for i in (*positions, *self.header.bins) for cell in _telling(self.body.cells[i])
        )
        example = found.get("?,") or found.get("?.")
        # Cells in the other style are refused by line. Where decimal commas are unusual, one
        # mistyped cell must not change the meaning of the others.
        is_unusual = example and self.delimiter in (",", "")
        if "." in found or ("," in found and not is_unusual):
            return "." if "." in found else ","
        if example and (self.delimiter == ";" or "," in found):
            raise InputError(
                f"{self.shown}: '{example}' could be a whole number or a fraction. Give the "
                'decimal mark in the config: {file: ..., decimal: ","} or {..., decimal: "."}.'
            )
        if "?," in found and self.delimiter not in (",", ""):
            finding = f"the comma in '{example}' was read as a thousands separator."
            remedy = "Set `decimal` for this table to confirm or change that."
            self.warnings.append(Notice("thousands-separator", self.subject, finding, remedy))
        return "."


def _telling(texts: list[str]) -> list[str]:
    """Once a column's first cells prove a decimal point, only a comma could say more."""
    first = texts[:AT_ONCE]
    return first if "." in cells.decimal_evidence(first) and "," not in "".join(texts) else texts


def _parsed(
    texts: list[str], parse: Callable[[str], Any], are_amounts: bool
) -> tuple[list[Any], dict[int, str]]:
    """Each one's value, and the faults by position."""
    values: list[Any] = []
    bad = {}
    for start in range(0, len(texts), AT_ONCE):
        some = texts[start : start + AT_ONCE]
        # Most of a large file's amounts are plain decimals, which need no further checks.
        if are_amounts and _PLAIN_AMOUNTS.fullmatch("\0".join([*some, ""])):
            values += map(float, some)
            continue
        for position, cell in enumerate(some, start):
            try:
                if cells.is_formula_error(cell):
                    raise ValueError(cells.formula_problem(cell))
                values.append(parse(cell))
            except ValueError as error:
                values.append(0)
                bad[position] = str(error)
    return values, bad


def _text(column: Column, cell: str) -> str:
    text = cells.tidy_text(cell)
    if column.kind == "name" and len(text) > 2 and text[0] == text[-1] and text[0] in "'\"":
        text = text[1:-1].strip()  # some exports quote their names twice
    if text in ("", "NA", cells.NOT_AVAILABLE):
        if not column.blank:
            raise ValueError(f"the {column.name} is missing. Every row needs one")
        return ""
    whole, _, fraction = text.partition(".")
    return whole if whole.isdigit() and fraction == "0" else text  # area 541 saved as 541.0


def _count_in_bin(parse: Callable[[str], float], cell: str) -> float:
    if cells.is_missing(cell):
        raise ValueError(
            "this cell has no value. Write 0 where no fish were seen. A pivot table can do that, "
            'with its option "For empty cells show"'
        )
    return parse(cell)


def _number(column: Column, decimal: str, in_percent: bool, cell: str) -> float:
    is_worded = column.kind in ("age", "length") and not cells.looks_numeric(cell)
    worded = bin_value(cell) if is_worded else None  # such as a plus group
    value = cells.parse_number(cell, decimal) if worded is None else worded
    if math.isnan(value):
        if not column.blank:
            raise ValueError(f"the {column.name} is missing. Fill it in, or remove the row")
        return value
    if value < 0 and value not in column.codes and column.kind != "signed":
        raise ValueError(f"{cell.strip()} is negative. Correct it, or write NA if it is unknown")
    if "%" in cell:
        if column.kind not in ("cv", "number"):
            raise ValueError(f"'{cell.strip()}' is a percentage. Write the amount itself")
    elif in_percent:
        value /= 100
    elif column.kind == "cv" and value > LARGEST_CV:
        raise ValueError(
            f"a CV of {value:g} would be {value:,.0%}. If you mean {value:g}%, add the percent "
            "sign or head the column 'cv (%)'"
        )
    if column.kind == "year" and (value % 1 or not limits.FIRST_YEAR <= value <= limits.LAST_YEAR):
        raise ValueError(
            f"'{cell.strip()}' is not a year from {limits.FIRST_YEAR} to {limits.LAST_YEAR}. "
            "Write the whole year, as in 2014"
        )
    if column.kind == "age" and (value % 1 or value > LARGEST_BIN):
        raise ValueError(f"'{cell.strip()}' is not a whole number below a million")
    return value
