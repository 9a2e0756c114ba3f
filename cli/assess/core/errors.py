"""Errors meant for the user. The command line prints them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_PROBLEMS_SHOWN = 25


class AssessError(Exception):
    """One or more problems, each saying where it is and how to correct it."""

    exit_code = 1

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        shown = list(self.problems[:MOST_PROBLEMS_SHOWN])
        if len(self.problems) > len(shown):
            shown.append(f"... and {len(self.problems) - len(shown):,} more.")
        return "\n".join(shown)


class InputError(AssessError):
    """A config, a table or an argument is wrong."""

    exit_code = 2


class ConvergenceError(AssessError):
    """A fit failed its checks, so there is no advice."""

    exit_code = 3


def listed(items: Iterable[object], most: int = 12, separator: str = ", ") -> str:
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return separator.join(words[:most]) + rest


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Choose from: {listed(by_folded.values(), 24)}." if by_folded else "There are none."


def year_spans(years: Iterable[int], most: int = 20) -> str:
    """Years written compactly, as in '1980-1982, 1990'."""
    spans: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if spans and year == spans[-1][1] + 1:
            spans[-1][1] = year
        else:
            spans.append([year, year])
    return listed((f"{a}" if a == b else f"{a}-{b}" for a, b in spans), most)


def and_more(lines: Iterable[int]) -> str:
    """What follows a problem that is given once, where other lines have it too."""
    others = sorted({int(line) for line in lines})
    if not others:
        return ""
    count = "1 more line" if len(others) == 1 else f"{len(others):,} more lines"
    return f" The same holds for {count}: {year_spans(others, 6)}."
