"""The passage of a catch report."""

import math

from assess.report.chapter.parts.context import Context
from assess.report.elements import Number
from assess.report.nodes import Node, say
from assess.report.numbers import Style
from assess.report.off_year import off_year
from assess.report.printed import as_published
from assess.report.sentences import opening
from assess.report.tables.catch_notes import CATCH_THROUGH, with_catch_date
from assess.results.results import Results


def catch_report(context: Context) -> list[Node]:
    results = context.results
    if (years := off_year(results)) is None:
        return []
    schedule = say(
        "There is no new assessment this year. The last full assessment was in {}, and the next "
        "is due in {}.",
        years.previous_assessment,
        years.next_assessment,
    )
    return [schedule, say("{}", opening(results)), say("{}", " ".join(_catches(results)))]


def _catches(results: Results) -> list[str]:
    said = with_catch_date(results, CATCH_THROUGH)
    for year in (results.year - 1, results.year):
        catch, abc = results.estimates.find("catch", year=year), as_published(results, "abc", year)
        if catch is None:
            said.append(f"No catch was supplied for {year}.")
        elif math.isnan(catch):
            said.append(f"The {year} catch is confidential.")
        else:
            verb = "has reached" if year in results.facts.get("part_years", []) else "was"
            share = f", or {Number(catch / abc, percent=True)} of the ABC" if abc else ""
            said.append(f"The {year} catch {verb} {Style.of(results).amount(catch)}{share}.")
    return said
