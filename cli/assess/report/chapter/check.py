"""Checking a chapter before any fit, for names and placeholders that the run will not have."""

import re
from functools import partial
from typing import Any

from assess.core.errors import InputError, suggest, year_spans
from assess.report.chapter import outline
from assess.report.chapter.compose import NAMES_HINT, named_exhibits, take_own_exhibits
from assess.report.chapter.csv_tables import author_tables
from assess.report.chapter.manuscript import Manuscript, image_names, read_manuscript
from assess.report.chapter.outlook import Outlook
from assess.report.chapter.placeholders import WORDS, fill, look_up, parsed, table_that_may_lack
from assess.report.chapter.slips import refuse_slips
from assess.report.chapter.source import Source
from assess.results.estimates import LAST_ASSESSMENT, SPECIES_LIMITS, SPECIFICATIONS
from assess.results.traits import Has

_LIMITS = "ofl max_abc abc acl f_ofl max_f_abc f_abc tier subtier sigma depletion"


def check_chapter(outlook: Outlook) -> None:
    run, value_of = outlook.run, partial(foreseen, outlook)
    report = run.settings.report
    refuse_slips(report, run.attachments)
    list(author_tables(run, value_of))
    for key, concern in report.risk or ():
        fill(concern.reasons, value_of, f"report.risk.{key}")
    if not (report.chapter or report.text or report.bibliography):
        return
    source, built_in = Source(report, run.attachments), outline.built_in(run.settings)
    manuscript = read_manuscript(source, built_in, image_names(run.inputs), value_of)
    check_names(manuscript, outlook)


def check_names(manuscript: Manuscript, outlook: Outlook) -> None:
    own = take_own_exhibits(manuscript)
    known = [*own, *outlook.exhibits()]
    if unknown := [
        f"{where}: this stock has no '{name}'. {suggest(name, known)} {NAMES_HINT}"
        for name, where in named_exhibits(manuscript, own).items()
        if not _is_among(name, known) and not outlook.is_of_an_evaluation(name)
    ]:
        raise InputError(*unknown)


def _is_among(name: str, known: list[str]) -> bool:
    """Where two exhibits would have the same name, the second gets a number."""
    numbered = re.fullmatch(r"(.*)-(\d+)", name)
    return name in known or bool(numbered and 1 < int(numbered[2]) <= known.count(numbered[1]))


def foreseen(outlook: Outlook, placeholder: str) -> str:
    """A stand-in for a placeholder's value. A ValueError says why the run will have none."""
    if table := table_that_may_lack(placeholder):
        return table if table in outlook.exhibits() else ""
    quantity, key, _ = parsed(placeholder, outlook.run.year)
    if key.get("source") in (SPECIFICATIONS, LAST_ASSESSMENT):  # which are known already
        return look_up(outlook.run, placeholder)
    if key.get("source") == SPECIES_LIMITS and outlook.run.settings.species_limits:
        return "0"
    if quantity in WORDS:
        return "0"
    known = outlook.quantities()
    if quantity not in known:
        raise ValueError(f"this run has no '{quantity}'. {suggest(quantity, [*WORDS, *known])}")
    _check_names(outlook, key)
    if not (key.get("scenario") or key.get("source")):
        _check_year(outlook, quantity, key.get("year"))
    return "0"


def _check_names(outlook: Outlook, key: dict[str, Any]) -> None:
    caught = (row.get("species", "") for row in outlook.run.data.get("catch", []))
    choices = {"species": list(filter(None, dict.fromkeys([*outlook.species, *caught])))}
    if not outlook.takes_from_others:
        choices["area"] = sorted(filter(None, outlook.names))
    choices["scenario"] = [*"1234567"] if Has.PROJECTION in outlook.traits else []
    if Has.ADDED_REGION in outlook.traits:
        choices["scenario"].append("added_region")
    for kind, names in choices.items():
        if (name := key.get(kind)) and name not in names:
            hint = suggest(name, names) if names else f"Remove `{kind}`."
            raise ValueError(f"this stock has no {kind} '{name}'. {hint}")


def _check_year(outlook: Outlook, quantity: str, year: int | None) -> None:
    run = outlook.run
    first, second = run.advice_years
    is_series = quantity == "depletion" and Has.GIVEN_FIT in outlook.traits
    if quantity in _LIMITS.split() and year not in run.advice_years and not (is_series and year):
        raise ValueError(
            f"this run gives {quantity} for {first} and {second}. Write year=Y+1 or year=Y+2, or "
            f"add source={SPECIFICATIONS} for a limit that was specified in an earlier year."
        )
    if quantity == "catch":
        caught = {row["year"] for row in run.data.get("catch", [])}
        if caught and year not in caught:
            raise ValueError(
                f"the catch is known for {year_spans(caught)}. Set `year` to one of those years."
            )
    if year is None:
        return
    if year > second:
        raise ValueError(f"this run ends in {second}. For a projected year, add a `scenario`.")
    estimator = run.settings.estimator
    if estimator and estimator.survey_uses() and not outlook.takes_from_others:
        years = [row["year"] for rows in run.data.values() for row in rows if row.get("year")]
        start = min(getattr(estimator, "start_year", None) or second, *years)
        if year < start:
            raise ValueError(f"this stock's data start in {start}. Give that year or a later one.")
