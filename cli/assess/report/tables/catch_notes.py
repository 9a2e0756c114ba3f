"""What the tables say of the catch: how recent it is, and what projections assume."""

import datetime

from assess.core.names import WHOLE
from assess.core.words import joined
from assess.report.numbers import Style
from assess.report.reasons import rules_of
from assess.results.results import Results


def projected_catches(results: Results) -> dict[int, tuple[float, str]]:
    """From the assessment year on: the catch that projections take, and what that is."""
    rule = rules_of(results)[WHOLE]
    rule, find = rule.get("tier3") or rule, results.estimates.find
    expected = {int(year) for year in rule.get("expected_catch", {})}
    share = rule.get("expected_catch_fraction")
    catches = {}
    for year in range(results.year, results.year + 3):
        catch, is_stated = find("assumed_catch", year=year), bool(year in expected or share)
        if catch is None and is_stated and rule.get("numbering") != "safe_2014":
            catch = find("catch", scenario="2", year=year)
        if catch is None:
            continue
        if year == results.year:
            is_raised = find("full_year_catch", year=year) is not None
            catches[year] = catch, "expected for the full year" if is_raised else "as recorded"
        elif is_stated:
            basis = "expected" if year in expected else f"{share:.0%} of the maximum ABC"
            catches[year] = catch, basis
        else:
            is_authors = rule.get("summary_from") == "scenario_2"
            catches[year] = catch, "at the author's F" if is_authors else "the maximum ABC"
    return catches


def assumed_catch_notes(results: Results) -> list[str]:
    style, catches, (first, second) = (
        Style.of(results),
        projected_catches(results),
        results.advice_years,
    )
    if first not in catches:
        return []
    amounts = [
        f"{style.weight(c)} {style.unit()} in {y} ({why})" for y, (c, why) in catches.items()
    ]
    return [
        f"Projections assume {'catches' if len(amounts) > 1 else 'a catch'} of {joined(amounts)}. "
        f"The {second} limits follow from that catch in {first}."
    ]


def as_of_notes(results: Results) -> list[str]:
    if as_of := results.facts.get("catch_as_of"):
        day = datetime.date.fromisoformat(as_of)
        return [f"Catch as of {day:%B} {day.day}, {day.year}."]
    return []


def catch_notes(results: Results) -> list[str]:
    style, notes = Style.of(results), as_of_notes(results)
    if (full := results.estimates.find("full_year_catch", year=results.year)) is not None:
        notes.append(
            f"The full catch of {results.year} is taken as {style.weight(full)} {style.unit()}."
        )
    return notes
