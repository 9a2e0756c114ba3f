"""What an importer makes: a commented config, and its tables."""

import csv
import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import yaml

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.frozen import frozen
from assess.core.units import UNKNOWN

Config = dict[str, Any]  # or one block of it
WIDTH = 100
SD_OF_PLAIN_SQUARES = round(math.sqrt(0.5), 8)  # a penalty of Σ d² is Σ d² / (2 sd²) with this
LIGHTEST_IN_GRAMS = 20  # of the largest weight; a smaller one is in kilograms

# Comments that several importers write in a config.
AS_PUBLISHED = "reproduces the program's errors; delete this block to see their effect"
LAST_DATA_YEAR = "the last year of data"
NAME_IN_REPORT = "the stock's name, as the report will print it"
MEANING_OF_Y = "Y stands for the terminal year"


@frozen
class Noted:
    """A config value with a comment."""

    value: Any
    comment: str


class Example(Noted):
    """A key that is written as a comment, for the author to fill in."""


class OneLine(dict[Any, Any]):
    """A mapping that is written on one line, whatever it holds."""


class Items(list[Noted]):
    """A list that has a line for each item."""


ASSUMED = "ASSUMED"
UNKNOWN_NUMBERS = Noted(UNKNOWN, "while this is unknown, weights-at-age are not converted")


def assumed(value: Any, reason: str) -> Noted:
    """A setting that is not in the other tool's files."""
    return Noted(value, f"{ASSUMED}: {reason}")


def stock_name(label: str) -> str:
    """A name that a config accepts, from a file's name or another tool's label."""
    return label.replace("_", " ")[: limits.NAME_LETTERS].strip() or "Imported stock"


@dataclass
class Imported:
    origin: str  # the comment that opens the config
    file: str = ""  # as errors name it
    config: Config = field(default_factory=dict)
    tables: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def table(self, name: str, header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
        """Add a table, and return its file name for the config."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(_plain([header, *rows]))
        self.tables[f"{name}.csv"] = text.getvalue().encode()
        return f"{name}.csv"

    def catch(self, years: Iterable[int], catch: Iterable[float]) -> str:
        return self.table("catch", ["year", "catch"], zip(years, catch, strict=True))

    def survey(self, name: str, rows: Iterable[Sequence[Any]]) -> str:
        return self.table(name, ["year", "biomass", "se"], rows)

    def maturity(self, ages: Ints, maturity: Floats) -> str:
        return self.table("maturity", ["age", "maturity"], zip(ages, maturity, strict=True))

    def warn_of_no_units(self, detail: str = "") -> None:
        self.warnings.append(
            f"The files state no units.{detail} Import again with --units, or set `units` in "
            "stock.yaml."
        )

    def files(self) -> dict[str, bytes]:
        lines, opening = list(_block(self.config, "")), _one_line(self.origin)
        if any(f"# {ASSUMED}:" in line for line in lines):
            opening += (
                f" {ASSUMED} marks each setting that is not in the original files. Check each one."
            )
        lines[:0] = [f"# {line}" for line in textwrap.wrap(opening, WIDTH - 2)]
        return {"stock.yaml": ("\n".join(lines) + "\n").encode()} | self.tables


def to_one(amounts: Floats) -> Floats:
    """Each row scaled to sum to one. A row of zeros stays, for the run to name."""
    totals = amounts.sum(axis=1, keepdims=True)
    return np.asarray(np.round(amounts / np.where(totals > 0, totals, 1), 12))


def up_to(last_year: int, rows: Iterable[Any]) -> list[Any]:
    """The rows that a retrospective peel leaves. Each row starts with its year."""
    return [row for row in rows if row[0] <= last_year]


def unless_one(weight: float) -> float | None:
    """A weight of one is the default, and is not written."""
    return None if weight == 1 else weight


def weight_unit(weights: Floats) -> str:
    return "kg" if weights.max() < LIGHTEST_IN_GRAMS else "g"


def with_weight_unit(file: str, unit: str, weights: Floats) -> Noted:
    """The setting for a table of weights whose unit was inferred by `weight_unit`."""
    reason = f"inferred from the largest weight, {weights.max():.4g}"
    return assumed({"file": file, "units": unit}, reason)


def expected_catch_example(last_year: int, amount: str = "TONS") -> Example:
    return Example(
        f"{{{last_year + 1}: {amount}}}", "without this, catch is set to the maximum ABC"
    )


def stock_keys(name: str, year: Noted, catch_file: str) -> Config:
    """The start of a config, with the keys that the author must supply."""
    return {
        "name": assumed(stock_name(name), NAME_IN_REPORT),
        "assessment_year": year,
        "catch": catch_file,
        "full_year_catch": Example(
            "TONS", "if the last year's catch is for only part of that year"
        ),
        "specifications": Example(
            "specifications.csv", "past limits (year, ofl, abc, tac), to determine status"
        ),
        "last_assessment": Example("last_summary.csv", "last year's columns of the summary table"),
    }


def _one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _plain(value: Any) -> Any:
    """NumPy's values as Python's, with whole numbers written as such."""
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _needs_lines(mapping: dict[str, Any]) -> bool:
    """Whether a mapping would read badly on one line."""
    if isinstance(mapping, OneLine):
        return False
    is_nested = any(isinstance(item, dict | Noted) for item in mapping.values())
    return is_nested or len(str(_plain(mapping))) > 0.8 * WIDTH


def _flow(value: Any) -> str:
    """A value on one line. It is written as a list of one, whose brackets are then taken off."""
    text = yaml.safe_dump([_plain(value)], default_flow_style=True, sort_keys=False, width=9999)
    return text.strip()[1:-1]


def _block(mapping: dict[str, Any], indent: str) -> Iterable[str]:
    for key, entry in mapping.items():
        value, comment = (entry.value, entry.comment) if isinstance(entry, Noted) else (entry, "")
        if value is None:
            continue
        if isinstance(entry, Example):
            yield f"{indent}# {key}: {value}  # {comment}"
            continue
        is_block = isinstance(value, dict) and (not indent or _needs_lines(value))
        line = f"{indent}{_flow(key)}:"
        if not (is_block or isinstance(value, Items)):
            line = f"{line} {_flow(value)}".rstrip()
        if is_block and not indent:
            yield ""
        yield f"{line}  # {_one_line(comment)}" if comment else line
        if is_block:
            yield from _block(value, indent + "  ")
        elif isinstance(value, Items):
            yield from (f"{indent}  - {_flow(each.value)}  # {each.comment}" for each in value)
