"""Limits that an author has typed, where they disagree with the run.

A sentence is judged only where it plainly states this year's advice, since a false warning on every
run would teach its author to ignore the true one.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from assess.core.markdown import FENCED, line_at, only_lines, without_comments
from assess.core.notices import Notice, about
from assess.core.units import TONNES_IN, Unit, weight_unit
from assess.core.words import joined
from assess.report.chapter.placeholders import PLACEHOLDER, look_up
from assess.report.chapter.typed_summary import NUMBER, Summary, summary_in, value_of
from assess.report.numbers import Style
from assess.results.estimates import LAST_ASSESSMENT, SPECIFICATIONS, Estimate
from assess.results.quantities import quantity_of
from assess.results.results import Results

CODE = "typed-summary"
# A Word file's headings may be only bold, or have no mark at all.
_HEADING = re.compile(
    r"(?i)(#{1,6}) +(.*)|(\*\*[^*]{3,90}\*\*|executive summary|introduction|responses to [^.]*)\s*"
)
_SUMMARY_TITLE = re.compile(r"(?i)[\d. ]*(executive summary|summary)\W*(\{.*\})?")
_CELL_BREAK = re.compile(r"\s{2,}|\t")
_SENTENCE = re.compile(r"(?s)\S.*?(?:[.?!](?=\s+[A-Z(\"“]|\s*\Z)|\n\s*(?=\n|[-*+] |\d+\. )|\Z)")
_CLAUSE_BREAK = re.compile(
    r"(?i)[,;]\s|(?=\b(?:compared|than|from|versus|vs|whereas|while|but|which|relative)\b)"
)
_AMOUNT = re.compile(
    rf"(?<![\d.,])({NUMBER})\s*(t|mt|kt|tons|tonnes|metric\s+tons)\b(?!\s*/|\s+per)"
)
_YEAR = re.compile(r"(?<![\d,.])(?:19|20)\d\d(?!,?\d)")
# What an amount is of: the last of these words before it.
_SUBJECT = re.compile(
    r"(?i)\b(?:(?P<abc>ABCs?|acceptable\s+biological\s+catch)|(?P<ofl>OFLs?|overfishing\s+l\w+)"
    r"|catch\w*|biomass|TACs?|ACLs?|B\d+|landings|yield|by|reduction|increase|decrease|difference"
    r"|change|buffer|exceed\w*|less|minus|leav\w+|remov\w+|discards?|remain\w*)\b"
)
_OF_OTHER_ADVICE = re.compile(
    r"(?i)\b(last|previous\w*|prior|earlier|current|past|was|were|had|been|specified|adopted|set"
    r"|would|could|if|alternative|average|mean|compared|than|from|versus|vs|between|model\s+\d+)\b"
)
_IS_RECOMMENDING = re.compile(r"(?is)\brecommend\b|\brecommended\b.*\b(is|are)\b")
_IS_ROUGH = re.compile(r"(?i)(about|approximately|roughly|nearly|around|almost|over|~|≈)\s*\Z")


class _Line(NamedTuple):
    number: int
    text: str
    is_in_summary: bool


def typed_notices(results: Results, texts: Mapping[str, str]) -> Iterator[Notice]:
    if not results.estimates.select("ofl", source=""):
        return
    for file, text in texts.items():
        starts_in_summary = file == results.settings.report.text.get("summary")
        lines = list(_lines(_as_printed(text, results), starts_in_summary))
        for is_blank, group in groupby(lines, key=lambda line: not line.text.strip()):
            block = list(group)
            if is_blank:
                continue
            if not _is_table(block):
                if block[0].is_in_summary:
                    yield from _in_sentences(results, file, block)
            elif summary := summary_in([_cells(line.text) for line in block]):
                yield from _in_table(results, file, block, summary)


def _as_printed(text: str, results: Results) -> str:
    """With its years filled in. Any other placeholder is right, whatever it gives."""

    def filled(found: re.Match[str]) -> str:
        with suppress(ValueError):
            if (found[1] or "").split()[:1] in (["year"], ["unit"]):
                return look_up(results, found[1])
        return "…"

    text = re.sub(FENCED, only_lines, without_comments(text))
    return PLACEHOLDER.sub(filled, text).replace("\u00a0", " ")


def _lines(text: str, is_in_summary: bool) -> Iterator[_Line]:
    """Up to any appendix, which may give another model's advice. A heading is left blank."""
    is_whole_file, summary_level, is_quoting = is_in_summary, 0, False
    for number, line in enumerate(text.split("\n"), 1):
        if found := _HEADING.fullmatch(line):
            level, title = len(found[1] or "#######"), (found[2] or found[3]).strip("*_ ")
            if found[1] and title.lower().startswith("appendi"):
                return
            if _SUMMARY_TITLE.fullmatch(title) and not summary_level:
                is_in_summary, summary_level = True, level
            elif (found[1] and level <= summary_level) or title.lower() == "introduction":
                is_in_summary = is_whole_file
            if re.search(r"(?i)comments|responses", title):
                is_quoting = True
            elif found[1] and level <= max(summary_level, 1) + 1:
                is_quoting = False
            line = ""
        plain = re.sub(r"\^[^^\s]+\^|\[\^[^]]+\]|[*\\${}]|(?<=\w)[_~]|_(?=\w)", "", line)
        yield _Line(number, plain, is_in_summary and not is_quoting)


def _is_table(block: list[_Line]) -> bool:
    return any(re.fullmatch(r"[-+|:= ]*-[-+|:= ]{4,}", line.text) for line in block)


def _cells(line: str) -> list[str]:
    line = line.strip()
    if re.fullmatch(r"[-+|:= ]*", line):
        return []
    cells = line.removeprefix("|").removesuffix("|").split("|")
    return [cell.strip() for cell in cells] if "|" in line else _CELL_BREAK.split(line)


def _in_table(
    results: Results, file: str, block: list[_Line], summary: Summary
) -> Iterator[Notice]:
    years = [each.year for each in summary.of("ofl")]
    subject = about(file, "summary table", *years)._replace(place=f"{file}, line {block[0].number}")
    remedy = "Put {{place tbl-summary}} in its place."
    if summary.has_four_columns and tuple(years) != tuple(results.advice_years)[: len(years)]:
        finding = (
            f"a typed summary table gives advice for {joined(years)}, and this assessment is for "
            f"{joined(results.advice_years)}."
        )
        yield Notice(CODE, subject, finding, remedy)
        return
    differences = []
    for each in sorted(summary.figures, key=lambda each: each.quantity not in ("ofl", "abc")):
        if each.is_number and each.year in results.advice_years:
            ours = _figures(results, [each.quantity], [each.year])
            if ours and not _agrees(each.text, ours, _factor(results, each.unit)):
                name = quantity_of(each.quantity).words
                shown = Style.of(results).number(each.quantity, ours[0].estimate)
                differences.append(f"the {each.year} {name} as {each.text}, not {shown}")
    if differences:
        more = len(differences) - 2
        rest = f" It differs in {more} more figure{'s' * (more > 1)}." if more > 0 else ""
        finding = f"a typed summary table gives {', and '.join(differences[:2])}.{rest}"
        yield Notice(CODE, subject, finding, remedy)


def _in_sentences(results: Results, file: str, block: list[_Line]) -> Iterator[Notice]:
    text = "\n".join(line.text for line in block)
    for sentence in _SENTENCE.finditer(text):
        for claim in _claims(sentence[0]):
            line = block[0].number + line_at(text, text.find(claim.amount[0], sentence.start())) - 1
            if finding := _disagreement(results, claim):
                subject = about(file, claim.names, claim.amount[1].replace(",", ""))
                remedy = f"Write a placeholder, such as {{{{{claim.quantities[0]} year=Y+1}}}}."
                yield Notice(CODE, subject._replace(place=f"{file}, line {line}"), finding, remedy)


class _Claim(NamedTuple):
    amount: re.Match[str]  # in its clause
    quantities: list[str]  # two, in "the ABC and OFL are"
    years: list[int]  # those of its clause, or else of the one before

    @property
    def names(self) -> str:
        return " or ".join(map(str.upper, self.quantities))


def _claims(sentence: str) -> Iterator[_Claim]:
    years: list[int] = []
    clauses = _CLAUSE_BREAK.split(sentence)
    for position, clause in enumerate(clauses):
        years = [int(year) for year in _YEAR.findall(_AMOUNT.sub("", clause))] or years
        # An opening such as "Last year," or "Under Model 2," governs the whole sentence.
        opening = clauses[0] if position and not _SUBJECT.search(clauses[0]) else ""
        if _OF_OTHER_ADVICE.search(f"{opening} {clause}"):
            continue
        for amount in _AMOUNT.finditer(clause):
            subjects = list(_SUBJECT.finditer(clause, 0, amount.start()))
            if not (subjects and subjects[-1].lastgroup):
                continue
            if re.match(r"(?i)\s*(more|less|higher|lower|above|below)", clause[amount.end() :]):
                continue
            before = subjects[-2] if subjects[1:] else None
            between = clause[before.end() : subjects[-1].start()] if before else ""
            is_pair = before and re.search(r"\band\b|/", between) and not _AMOUNT.search(between)
            named = [each.lastgroup for each in subjects[-2 if is_pair else -1 :]]
            yield _Claim(amount, list(dict.fromkeys(filter(None, named))), years)


def _disagreement(results: Results, claim: _Claim) -> str | None:
    typed, clause = claim.amount[1], claim.amount.string
    years = [year for year in results.advice_years if year in claim.years]
    is_of_other_years = bool(claim.years and not years)
    if is_of_other_years and not _IS_RECOMMENDING.search(clause):
        return None
    quantities = claim.quantities + ["max_abc"] * ("abc" in claim.quantities)
    ours = _figures(results, quantities, years or list(results.advice_years))
    unit = weight_unit(" ".join(claim.amount[2].split()))
    is_rough = bool(_IS_ROUGH.search(clause, 0, claim.amount.start()))
    if not ours or _agrees(typed, ours, _factor(results, unit), is_rough):
        return None
    year, style = (years or results.advice_years)[0], Style.of(results)
    values = {name: results.estimates.find(name, year=year) for name in claim.quantities}
    truth = [f"{n.upper()} is {style.amount(v)}" for n, v in values.items() if v is not None]
    when = f" for {joined(claim.years)}" if claim.years else ""
    return f"the executive summary has a typed {claim.names} of {typed} {claim.amount[2]}{when}" + (
        f", but this assessment's {year} {' and its '.join(truth)}." if truth else "."
    )


def _figures(results: Results, quantities: list[str], years: list[int]) -> list[Estimate]:
    """The whole stock's first, and then its members' and areas', which a text may be about."""
    rows = [
        row
        for quantity in quantities
        for row in results.estimates.select(quantity)
        if row.year in (*years, None) and row.source not in (LAST_ASSESSMENT, SPECIFICATIONS)
        if not row.scenario
    ]
    return sorted(rows, key=lambda row: (row.source != "", row.species != "", row.area != ""))


def _factor(results: Results, unit: Unit | None) -> float:
    """From a typed unit to the stock's."""
    ours = TONNES_IN.get(results.settings.units.biomass)
    return unit.size / ours if unit and ours else 1.0


def _agrees(typed: str, figures: list[Estimate], factor: float, is_rough: bool = False) -> bool:
    """To its last digit, which in a part may have been rounded so that the parts sum."""
    step = 10.0 ** -len(typed.partition(".")[2])
    if is_rough and "." not in typed:
        digits = typed.replace(",", "")
        step = 10.0 ** (len(digits) - len(digits.rstrip("0")))
    return any(
        abs(value_of(typed) - row.estimate / factor)
        <= step * (1 if is_rough or row.species or row.area else 0.5001)
        for row in figures
    )
