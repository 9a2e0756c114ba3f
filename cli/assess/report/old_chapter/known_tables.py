"""Telling which of an old chapter's tables are ones that a run makes."""

import re
from collections.abc import Callable
from typing import NamedTuple

from assess.core.frozen import frozen
from assess.report.chapter.typed_summary import summary_in

SUMMARY = "tbl-summary"
OF_ADVICE = (SUMMARY, "tbl-plan-team", "tbl-plan-team-by-area", "tbl-apportionment")
_YEAR = re.compile(r"(19|20)\d\d\W*")
_LONGEST_RISK = 80  # letters in a cell. More than a level and its name is the author's reasoning.


@frozen
class Seen:
    """A table's words, in lower case."""

    caption: str
    section: str
    rows: list[list[str]]

    @property
    def years(self) -> int:
        """The rows that are each of a year."""
        return sum(any(map(_YEAR.fullmatch, row[:2])) for row in self.rows[1:])

    @property
    def head(self) -> str:
        """The rows above the first that holds an amount or starts with a year."""
        said: list[str] = []
        for row in self.rows[:4]:
            amounts = [c for c in row if re.fullmatch(r"[\d,.%]+", c) and not _YEAR.fullmatch(c)]
            if said and (amounts or _YEAR.fullmatch(row[0])):
                break
            said += row
        return " | ".join(said)

    @property
    def text(self) -> str:
        return " | ".join(cell for row in self.rows for cell in row)


def _has(text: str, *forms: str) -> bool:
    return all(re.search(rf"\b(?:{form})", text) for form in forms)


def _has_only(head: str, words: str) -> bool:
    """So that no column of the author's own is lost."""
    return all(re.fullmatch(f"{words}|year|t|mt|total|in", w) for w in re.findall("[a-z]+", head))


def _is_plan_teams(seen: Seen) -> bool:
    return _has(seen.head, "year", "biomass", "ofl", "abc", "tac", "catch") and len(seen.rows) < 9


def _is_plan_teams_by_area(seen: Seen) -> bool:
    is_by_area = _has(seen.head, "area|region", "tac", "catch") and seen.years < 2
    return is_by_area and seen.head.count("abc") > 1


def _is_apportionment(seen: Seen) -> bool:
    is_named = _has(f"{seen.caption} {seen.section} {seen.text}", "apportion|area allocation")
    return is_named and _has(seen.text, "abc") and seen.years < 5 and not _has(seen.head, "tac")


def _is_risk(seen: Seen) -> bool:
    concerns = ("assessment", "population", "environment|ecosystem", "fishery")
    levels = [cell for row in seen.rows for cell in row if re.match(r"level \d", cell)]
    is_scored = len(levels) == len(concerns) and max(map(len, levels)) <= _LONGEST_RISK
    is_short = all(len(cell) <= _LONGEST_RISK for row in seen.rows for cell in row)
    return is_scored and is_short and _has(seen.text, *concerns)


def _is_of_scenarios(seen: Seen) -> bool:
    return _has(seen.text, r"scenario|alt\w*\.? ?\d|no fishing|f ?= ?0|author")


class _Known(NamedTuple):
    name: str
    caption: tuple[str, ...]  # the words that it must all have
    fits: Callable[[Seen], bool]
    unless: str = "$^"  # a word of the caption that makes it another table


def _by_year(*heads: str) -> Callable[[Seen], bool]:
    return lambda seen: seen.years > 2 and _has(seen.head, *heads)


_PROJECTED = "projection|projected|scenario"
_KNOWN = (
    _Known(SUMMARY, (), lambda seen: summary_in(seen.rows) is not None),
    _Known("tbl-plan-team", (), _is_plan_teams),
    _Known("tbl-plan-team-by-area", (), _is_plan_teams_by_area),
    _Known("tbl-apportionment", (), _is_apportionment),
    _Known("tbl-risk", (), _is_risk),
    _Known("tbl-data-sources", (), lambda seen: _has(seen.head, "source", "data|kind", "years")),
    _Known("tbl-scenarios", (_PROJECTED, "catch|yield", "spawn|ssb"), _is_of_scenarios),
    _Known("tbl-projected-catch", (_PROJECTED, "catch|yield"), _is_of_scenarios),
    _Known("tbl-projected-spawning-biomass", (_PROJECTED, "spawn|ssb"), _is_of_scenarios),
    _Known("tbl-projected-fishing-mortality", (_PROJECTED, "fishing mort"), _is_of_scenarios),
    _Known(
        "tbl-catch",
        ("catch",),
        lambda s: s.years > 2 and _has_only(s.head, "catch|commercial|abc|ofl|tac|acl|of|percent"),
        "bycatch|incidental|research|survey|non-?commercial|prohibited|discard|project|rate",
    ),
    _Known("tbl-population", ("spawn|ssb", "recruit"), _by_year(), _PROJECTED),
    _Known("tbl-biomass", ("random.effect|rema", "biomass"), _by_year()),
    _Known(
        "tbl-survey-biomass",
        ("survey", "biomass"),
        _by_year(r"biomass|cv\b|se\b"),
        "by (sub)?area|by region|by strat|by depth|fit|predict|longline",
    ),
    _Known("tbl-numbers-by-age", ("numbers?.at.age",), _by_year(), "survey|fishery|catch"),
    *(
        _Known(
            f"tbl-{fleet}-{kind}-compositions",
            (fleet, f"{kind}.(composition|frequenc)"),
            lambda seen: len(seen.rows) > 3,
            "sample size|fit|residual",
        )
        for fleet in ("fishery", "survey")
        for kind in ("age", "length")
    ),
    _Known(
        "tbl-parameters",
        ("parameter estimates|estimates of (key )?parameters|estimated parameters",),
        lambda seen: not _has(seen.head, "model"),
        "growth|bertalanffy|maturity|length|weight|outside",
    ),
)


def known_as(caption: str, section: str, rows: list[list[str]]) -> str | None:
    lowered = [[cell.lower() for cell in row] for row in rows]
    seen = Seen(caption.lower(), section.lower(), lowered)
    return next((k.name for k in _KNOWN if _suits(k, seen.caption) and k.fits(seen)), None)


def suggested_by(caption: str) -> str | None:
    """Where there are no cells to look at."""
    return next((k.name for k in _KNOWN if k.caption and _suits(k, caption.lower())), None)


def _suits(known: _Known, caption: str) -> bool:
    """A caption's first sentence says what the table is. The rest may mention anything."""
    first = re.split(r"(?<=[a-z)\d]{2})\.\s", caption)[0]
    return _has(first, *known.caption) and not _has(first, known.unless)
