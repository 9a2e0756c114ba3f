"""What the tables say of the catch: how recent it is, and what projections assume."""

import datetime

from assess.core.words import joined
from assess.report.numbers import Style
from assess.report.recorded import assumed_catches
from assess.results.results import Results

CATCH_THROUGH = "The catch data run through {}."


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


def with_catch_date(results: Results, sentence: str) -> list[str]:
    """The sentence with the date of the catch query in its `{}`, if the config gives that date."""
    if as_of := results.facts.get("catch_as_of"):
        day = datetime.date.fromisoformat(as_of)
        return [sentence.format(f"{day:%B} {day.day}, {day.year}")]
    return []


def full_year_notes(results: Results) -> list[str]:
    if (full := results.estimates.find("full_year_catch", year=results.year)) is None:
        return []
    amount = Style.of(results).amount(full)
    return [f"The catch for all of {results.year} is assumed to be {amount}."]


def catch_notes(results: Results) -> list[str]:
    return with_catch_date(results, "Catch as of {}.") + full_year_notes(results)
