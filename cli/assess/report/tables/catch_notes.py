"""What the tables say of the catch: how recent it is, and what projections assume."""

import datetime

from assess.core.words import joined
from assess.report.numbers import Style
from assess.report.recorded import assumed_catches
from assess.results.results import Results


def assumed_catch_notes(results: Results) -> list[str]:
    style, catches = Style.of(results), assumed_catches(results)
    first, second = results.advice_years
    if first not in catches:
        return []
    amounts = [
        f"{style.amount(each.amount)} in {year} ({each.reason})" for year, each in catches.items()
    ]
    return [
        f"Projections assume {'catches' if len(amounts) > 1 else 'a catch'} of {joined(amounts)}. "
        f"The {second} limits depend on the catch assumed for {first}."
    ]


def as_of_notes(results: Results) -> list[str]:
    if as_of := results.facts.get("catch_as_of"):
        day = datetime.date.fromisoformat(as_of)
        return [f"Catch as of {day:%B} {day.day}, {day.year}."]
    return []


def catch_notes(results: Results) -> list[str]:
    style, notes = Style.of(results), as_of_notes(results)
    if (full := results.estimates.find("full_year_catch", year=results.year)) is not None:
        notes.append(f"The catch for all of {results.year} is assumed to be {style.amount(full)}.")
    return notes
