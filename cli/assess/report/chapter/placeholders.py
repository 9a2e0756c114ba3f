"""Placeholders such as `{{abc year=Y+1}}`, and their values."""

import math
import re
import shlex
from collections.abc import Callable
from typing import Any

from assess.core.errors import InputError, listed, suggest
from assess.core.markdown import line_at
from assess.report.chapter.our_names import is_made
from assess.report.elements import HIDDEN
from assess.report.numbers import Style
from assess.report.printed import printed, tier_text
from assess.results.results import Results

PLACEHOLDER = re.compile(r"\{\{(.*?)\}\}|\{\{")
KEYS = ("species", "area", "source", "scenario", "year", "column")
_COLUMNS = ("estimate", "se", "lower", "upper")
WORDS = ("name", "unit", "year")
GAP, OR_GAP = "gap", "or gap"  # as in {{gap words}} and {{place tbl-catch or gap}}


def fill(text: str, value_of: Callable[[str], str], shown: str) -> str:
    """Plain text with its placeholders filled. `shown` names its file or its key."""
    problems = []

    def value(match: re.Match[str]) -> str:
        try:
            return value_of(match[1] or "")
        except ValueError as error:
            line = line_at(text, match.start())
            problems.append(f"{shown}, line {line}, {match[0]}: {error}")
            return ""

    filled = PLACEHOLDER.sub(value, text)
    if problems:
        raise InputError(*problems)
    return filled


def parsed(placeholder: str, assessment_year: int) -> tuple[str, dict[str, Any], str]:
    quantity, *pairs = shlex.split(placeholder) or [""]
    if not quantity:
        raise ValueError("write a placeholder on one line, as in {{abc year=Y+1}}.")
    key: dict[str, Any] = dict(pair.partition("=")[::2] for pair in pairs)
    if unknown := [name for name in key if name not in KEYS]:
        raise ValueError(f"'{unknown[0]}' is unknown. {suggest(unknown[0], KEYS)}")
    if "year" in key:
        year = re.fullmatch(r"(\d{4})|Y([+-]\d+)?", key["year"])
        if not year:
            raise ValueError("write the year as 2015, or as Y+1 for the assessment year plus one.")
        key["year"] = int(year[1]) if year[1] else assessment_year + int(year[2] or 0)
    column = key.pop("column", "estimate")
    if column not in _COLUMNS:
        raise ValueError(f"'{column}' is not a column. {suggest(column, _COLUMNS)}")
    return quantity, key, column


def repeated_key(placeholder: str) -> str | None:
    keys = re.findall(r"(?<!\S)(\w+)=", re.sub(r"\"[^\"]*\"|'[^']*'", "", placeholder))
    return next((key for key in keys if keys.count(key) > 1), None)


def table_that_may_lack(placeholder: str) -> str | None:
    found = re.fullmatch(rf"\s*place\s+@?(\S+)\s+{OR_GAP}\s*", placeholder)
    return found[1] if found else None


def look_up(results: Results, placeholder: str) -> str:
    """The value of `place NAME or gap` is that name, or nothing if the run has no such table."""
    if table := table_that_may_lack(placeholder):
        return table if is_made(results, table) else ""
    quantity, key, column = parsed(placeholder, results.year)
    style = Style.of(results)
    words = {"name": results.name, "unit": style.unit(), "year": str(key.get("year", results.year))}
    if quantity in words:
        return words[quantity]
    rows, row = results.estimates.select(quantity), results.estimates.get(quantity, **key)
    if not rows:
        known = {*words, *(each.quantity for each in results.estimates)}
        raise ValueError(f"this run has no '{quantity}'. {suggest(quantity, sorted(known))}")
    if row is None or getattr(row, column) is None:
        hints = []
        for name in KEYS[:-1]:
            if values := dict.fromkeys(filter(None, (getattr(each, name) for each in rows[::-1]))):
                hints.append(f"{name}={listed(values, 4)}")
        offered = "; ".join(hints) or "only the value"
        raise ValueError(f"this run has no such {column}. It has {offered}.")
    if math.isnan(row.estimate):
        return f"({HIDDEN})"
    if quantity == "tier":
        return str(tier_text(results, **key))
    if column == "estimate" and not (row.source or row.scenario):
        return str(printed(results, quantity, row.year, row.species, row.area))
    return str(style.number(quantity, getattr(row, column)))
