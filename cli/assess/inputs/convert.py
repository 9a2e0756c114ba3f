"""From collected cells to typed columns, with every bad cell named by its line."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assess.core import limits
from assess.core.errors import InputError, listed
from assess.core.settings import TableFile
from assess.core.units import TONNES_IN, UNKNOWN, standard_unit
from assess.inputs import cells
from assess.inputs.body import Body
from assess.inputs.header import Header
from assess.inputs.table import Column, InputTable, Layout

LARGEST_CV = 3.0  # a survey's CV rarely passes 1, so more than this is probably a percentage
_PLAIN_AMOUNT = re.compile(r"[0-9]{1,20}(\.[0-9]{1,30})?")
_UNIT_OF_HEADING = {"weight_posted": "t", "biomass_mt": "t", "catch_mt": "t", "weight_mt": "t"}
_UNIT_OF_HEADING |= {"biomass_t": "t", "catch_t": "t", "catch_kg": "kg", "biomass_kg": "kg"}
_UNIT_OF_HEADING |= {"weight_g": "g", "weight_kg": "kg"}


@dataclass
class Converter:
    """Converts one table's columns, and keeps what the user should be told of it."""

    shown: str
    source: TableFile
    layout: Layout
    header: Header
    body: Body
    stock_unit: str
    delimiter: str
    units: str = ""
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def table(self) -> InputTable:
        decimal = self._decimal_mark()
        factor = self._weight_factor()
        by_name = {column.name: column for column in self.layout.columns}
        positions = self.header.positions
        columns = {
            name: self._convert(column, positions[name], decimal, factor)
            for name, column in by_name.items()
            if name in positions
        }
        lines = np.array(self.body.lines, dtype=np.intp)
        if self.header.across:
            bins, cell = self.header.bins, by_name[self.layout.cell]
            wide = np.column_stack([self._convert(cell, i, decimal, factor) for i in bins])
            columns = {name: np.repeat(values, len(bins)) for name, values in columns.items()}
            columns[self.header.across] = np.tile(self._bins(by_name), len(lines))
            columns[cell.name], lines = wide.ravel(), np.repeat(lines, len(bins))
        if self.problems:
            raise InputError(*self.problems)
        headings = {name: cells.tidy_text(self.header.cells[i]) for name, i in positions.items()}
        return InputTable(self.shown, lines, columns, headings)

    def _bins(self, by_name: dict[str, Column]) -> NDArray[Any]:
        values = np.array([float(text.replace(",", ".")) for text in self.header.bins.values()])
        if values.max() > 1e6 or (by_name[self.header.across].kind == "whole" and any(values % 1)):
            raise InputError(f"{self.shown}, line {self.header.line}: write ages as whole years.")
        return values.astype(np.intp) if by_name[self.header.across].kind == "whole" else values

    def _convert(self, column: Column, position: int, decimal: str, factor: float) -> NDArray[Any]:
        distinct = list(self.body.cells[position])
        codes = np.array(self.body.codes[position], dtype=np.intp)
        heading = cells.tidy_text(self.header.cells[position])
        parse: Callable[[str], Any]
        if column.kind == "text":
            parse = partial(_name, column)
        elif column.kind == "date":
            parse = partial(cells.parse_date, day_first=cells.day_comes_first(distinct))
        else:
            in_percent = cells.heading_parts(heading)[1].casefold() in ("%", "percent", "pct")
            parse = partial(_number, column, decimal, in_percent)
        # Most of a large file's amounts are plain decimals, which need no further checks.
        is_plain = _PLAIN_AMOUNT.fullmatch if column.kind == "weight" and decimal == "." else None
        values, bad = [], {}
        for code, cell in enumerate(distinct):
            try:
                values.append(float(cell) if is_plain and is_plain(cell) else parse(cell))
            except ValueError as error:
                values.append(0)
                bad[code] = str(error)
        for row in np.flatnonzero(np.isin(codes, list(bad)))[:1000]:
            place = f"{self.shown}, line {self.body.lines[row]}, column '{heading}'"
            self.problems.append(f"{place}: {bad[codes[row]]}.")
        kind = {"text": object, "year": np.intp, "whole": np.intp}.get(column.kind, np.float64)
        result: NDArray[Any] = np.array(values, dtype=kind)[codes]
        if column.kind in ("weight", "variance"):
            scale = factor if column.kind == "weight" else factor**2
            result = np.where(result < 0, result, result * scale)  # codes keep their values
        return result

    def _decimal_mark(self) -> str:
        if self.source.decimal:
            return self.source.decimal
        texts = {c.name for c in self.layout.columns if c.kind in ("text", "date")}
        skipped = {i for name, i in self.header.positions.items() if name in texts}
        found = cells.decimal_evidence(
            cell for i, known in self.body.cells.items() if i not in skipped for cell in known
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
            self.warnings.append(
                f"{self.shown}: the comma in '{example}' was read as a thousands separator. "
                "Set `decimal` for this table to confirm or change that."
            )
        return "."

    def _weight_factor(self) -> float:
        """The factor from the unit that the table states to the unit that we work in."""
        stated = {self.source.units} - {None}
        for column in self.layout.columns:
            if column.kind == "weight" and column.name in self.header.positions:
                heading = self.header.cells[self.header.positions[column.name]]
                name, unit = cells.heading_parts(heading)
                if standard_unit(unit) in TONNES_IN:
                    stated.add(standard_unit(unit))
                elif unit and not self.source.units:
                    raise InputError(
                        f"{self.shown}, line {self.header.line}: the unit in '{heading}' is "
                        f"unknown. Give the table `units` in the config: {listed(TONNES_IN)}."
                    )
                elif name in _UNIT_OF_HEADING and not self.source.units:
                    stated.add(_UNIT_OF_HEADING[name])
        if len(stated) > 1:
            raise InputError(
                f"{self.shown}, line {self.header.line}: the headings and `units` name different "
                f"units ({listed(sorted(map(str, stated)))}). Use one for the whole table."
            )
        target = self.layout.unit or self.stock_unit
        unit = next(iter(stated), None) or target
        if any(column.kind == "weight" for column in self.layout.columns):
            self.units = unit if target in (unit, UNKNOWN) else f"{unit}, converted to {target}"
        return 1.0 if target == UNKNOWN else TONNES_IN[unit] / TONNES_IN[target]


def _name(column: Column, cell: str) -> str:
    text = cells.tidy_text(cell)
    if text in ("", "NA", "#N/A"):
        if not column.blank:
            raise ValueError(f"the {column.name} is missing. Every row needs one")
        return ""
    whole, _, fraction = text.partition(".")
    return whole if whole.isdigit() and fraction == "0" else text  # area 541 saved as 541.0


def _number(column: Column, decimal: str, in_percent: bool, cell: str) -> float:
    value = cells.parse_number(
        cell.strip().rstrip("+") if column.kind == "whole" else cell, decimal
    )
    if math.isnan(value):
        if not column.blank:
            raise ValueError(f"the {column.name} is missing. Fill it in, or remove the row")
        return value
    if value < 0 and value not in column.codes:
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
        raise ValueError(f"'{cell.strip()}' is not a year. Write it with four digits")
    if column.kind == "whole" and (value % 1 or value > 1e6):
        raise ValueError(f"'{cell.strip()}' is not a whole number below a million")
    return value
