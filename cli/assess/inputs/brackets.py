"""The figures that chapters print in brackets after a value: a CV, or a standard error."""

import re
from collections.abc import Iterable
from contextlib import suppress
from statistics import median

from assess.inputs.cells import BRACKETED_FIGURE, parse_number, tidy_text

SAMPLE = 500  # figures, by which all are judged
USUAL_CV = 1.0  # a larger figure may as well be a standard error
_OF_BRACKETS = re.compile(r"parenthes|bracket", re.I)
_HOLDS = {
    "cv": r"\b(?i:c\.?v\.?'?s?|coefficients? of variation|(percent|relative) standard errors?)\b",
    "se": r"\b((?i:(?<!percent )(?<!relative )(standard|std\.?) (error|deviation)s?)|S\.?[ED]s?)\b",
    "variance": r"\b(?i:variances?)\b",
    "": r"\b((?i:confidence|intervals?|hauls|tows|stations|sample sizes?)|CIs?)\b",
}
_ONLY_THAT = re.compile(r"[(\[]\s*[±%]?\s*(cv|se|sd|variance)[\s,%]*[)\]]", re.I)


def split_cells(cells: list[str]) -> tuple[list[str], list[str]]:
    """The values, and what stood in brackets after each."""
    matches = [BRACKETED_FIGURE.fullmatch(cell) for cell in cells]
    values = [match[1] if match else cell for match, cell in zip(matches, cells, strict=True)]
    return values, [match[2].strip().removeprefix("±") if match else "" for match in matches]


def statements_in(cells: Iterable[str]) -> list[str]:
    """The clauses of a title, a footnote or a heading that say what the brackets hold."""
    found = []
    for text in map(tidy_text, cells):
        found += [
            clause for clause in re.split(r";|\. (?=[A-Z])", text) if _OF_BRACKETS.search(clause)
        ]
        found += [match[0].upper() for match in _ONLY_THAT.finditer(text)]
    return found


def column_of(figures: list[str], statements: list[str]) -> tuple[str, bool]:
    """Our column for them, and whether they are percentages. ValueError if that is in doubt."""
    text = " ".join(statements)
    said = [column for column, pattern in _HOLDS.items() if re.search(pattern, text)]
    filled = [figure for figure in figures if figure]
    are_percents = all("%" in figure for figure in filled)
    if are_percents or said == ["cv"]:
        is_said = bool(re.search(r"%|percent", text, re.I))
        return "cv", is_said and not are_percents and _typical(filled) > USUAL_CV
    if len(said) == 1 and said[0] and not any("%" in figure for figure in filled):
        return said[0], False
    if said or _typical(filled) > USUAL_CV:
        raise ValueError(
            f"the figures in brackets, such as ({filled[0]}), could be CVs, standard errors or "
            "neither. Say which in a title above the header, as in 'CVs (%) in parentheses' or "
            "'Standard errors in parentheses', or give them columns of their own."
        )
    return "cv", False


def _typical(figures: list[str]) -> float:
    values = []
    for figure in figures[:: 1 + len(figures) // SAMPLE]:
        with suppress(ValueError):
            values.append(parse_number(figure, "," if re.search(r",\d\d?$|^0,", figure) else "."))
    return median([value for value in values if value > 0] or [0.0])
