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
    "se": r"\b(?i:(?<!percent )(?<!relative )(standard|std\.?) (error|deviation)s?)\b"
    r"|\bS\.?[ED]s?\b(?! [A-Z])",  # but not SE Alaska
    "variance": r"\b(?i:variances?)\b",
    "": r"\b((?i:confidence|intervals?|hauls|tows|stations|sample sizes?)|CIs?)\b",
}
# After a heading's name, as in `Western (SE)`.
IN_HEADING = re.compile(
    r"\s*[(\[]\s*[±%]?\s*(cv|se|sd|variance|standard (error|deviation))s?[\s,%]*[)\]]", re.I
)


def split_cells(cells: list[str]) -> tuple[list[str], list[str]]:
    """The values, and what stood in brackets after each."""
    matches = [BRACKETED_FIGURE.fullmatch(cell) for cell in cells]
    values = [match[1] if match else cell for match, cell in zip(matches, cells, strict=True)]
    return values, [match[2].strip().removeprefix("±") if match else "" for match in matches]


def _statements_in(texts: list[str]) -> str:
    """The clauses of titles, footnotes and headings that say what the brackets hold."""
    clauses = (clause for text in texts for clause in re.split(r";|\. (?=[A-Z])", text))
    found = list(filter(_OF_BRACKETS.search, clauses))
    found += [match[0].upper() for text in texts for match in IN_HEADING.finditer(text)]
    return "; ".join(found)


def column_of(figures: list[str], prose: Iterable[str]) -> tuple[str, bool]:
    """Our column for them, and whether they are percentages. ValueError if that is in doubt."""
    texts = list(map(tidy_text, prose))
    text = _statements_in(texts)
    said = [column for column, pattern in _HOLDS.items() if re.search(pattern, text)]
    said = list(filter(None, said)) or said  # hauls may be mentioned beside the CVs
    everything = " ".join(texts)
    hints_at_se = re.search("standard error", everything, re.I) and not re.search(
        _HOLDS["cv"], everything
    )
    filled = [figure for figure in figures if figure]
    are_percents = all("%" in figure for figure in filled)
    if are_percents or said == ["cv"]:
        is_said = bool(re.search(r"%|percent", text, re.I))
        return "cv", is_said and not are_percents and _typical(filled) > USUAL_CV
    if len(said) == 1 and said[0] and not any("%" in figure for figure in filled):
        return said[0], False
    if said or hints_at_se or _typical(filled) > USUAL_CV:
        raise ValueError(
            f"the figures in brackets, such as ({filled[0]}), could be CVs, standard errors or "
            "neither. State what they are in a title above the header, as in 'CVs (%) in "
            "parentheses' or 'Standard errors in parentheses', or give them columns of their own."
        )
    return "cv", False


def _typical(figures: list[str]) -> float:
    values = []
    for figure in figures[:: 1 + len(figures) // SAMPLE]:
        with suppress(ValueError):
            values.append(parse_number(figure, "," if re.search(r",\d\d?$|^0,", figure) else "."))
    return median([value for value in values if value > 0] or [0.0])
