"""What an old summary table gives: the config's `last_assessment`, and the text's typed figures."""

import re
from collections.abc import Iterator

from assess.core.errors import listed
from assess.core.markdown import without_comments
from assess.core.rows import Value
from assess.core.words import joined
from assess.report.chapter.typed_summary import Summary
from assess.report.old_chapter.draft import CHAPTER_FILE, Draft
from assess.results.storage.csv_text import to_csv

SUMMARY_FILE = "last_assessment.csv"
_NUMBER = re.compile(r"(?<![\w.,-])\d[\d,]*(?:\.\d+)?(?![\w%]|[.,]\d)")
YEARLESS = ("natural_mortality", "b0", "b_msy", "b100", "b40", "b35")


def save_last_columns(summary: Summary, draft: Draft) -> None:
    years = sorted(each.year for each in summary.of("ofl"))
    if len(years) != 2 or years[1] != years[0] + 1:
        draft.notes.append(
            f"The summary table gives an OFL for {joined(years)}, and not for two years of advice, "
            f"so there is no {SUMMARY_FILE}."
        )
        return
    rows: list[list[Value]] = [["quantity", "year", "value"]]
    for each in summary.figures:
        label = f"{each.quantity} ({each.unit.name})" if each.unit else each.quantity
        rows.append([label, each.year, each.text.replace(",", "")])
    draft.files[SUMMARY_FILE] = to_csv(rows)
    draft.notes.append(
        f"{SUMMARY_FILE} has the summary table's columns for {joined(years)}. The {years[0]} "
        "assessment will show them as last year's values. Compare them with what the Council "
        "specified."
    )
    if summary.unread:
        rest = listed(summary.unread)
        draft.notes.append(
            f"Some or all of the values in these rows of the summary table were not read: {rest}."
        )


def typed_figures(markdown: str, summary: Summary) -> Iterator[tuple[int, str]]:
    """By line, each number of the text that the summary has too, with what it could become."""
    first = min(each.year for each in summary.of("ofl"))
    choices: dict[str, list[str]] = {}
    for each in summary.figures:
        if each.is_number and each.year >= first:
            year = "" if each.quantity in YEARLESS else f" year=Y+{each.year - first + 1}"
            choices.setdefault(each.text.replace(",", ""), []).append(
                f"{{{{{each.quantity}{year}}}}}"
            )
    for number, line in enumerate(without_comments(markdown).split("\n"), 1):
        if line.lstrip().startswith(("|", "+", "![")):  # a table or an image
            continue
        for typed in _NUMBER.findall(line):
            if found := choices.get(typed.replace(",", "")):
                either = " or ".join(dict.fromkeys(found))
                yield (
                    number,
                    f"{CHAPTER_FILE}, line {number}: {typed.rstrip(',')} could be {either}",
                )
