"""A retrospective analysis from finished peels."""

from collections.abc import Iterator
from itertools import count

from assess.config.load import Config
from assess.core.errors import InputError, year_spans
from assess.core.notices import Notice, about
from assess.core.words import joined
from assess.estimators.stock_synthesis.lineage import Lineage
from assess.evaluation.finished.runs import FinishedRun, FinishedRuns, refuse
from assess.evaluation.refit import Outcome
from assess.evaluation.retrospective import add_peels, empty_peels
from assess.evaluation.schedule import Schedule
from assess.results.results import Results


def finished_retro(config: Config, schedule: Schedule, patterns: list[str]) -> Results:
    found = FinishedRuns.of(config, schedule, "retro", patterns)
    full, base = found.lineage, found.base
    year = full.peeled_to or full.last_year

    def why_another(own: Lineage) -> Iterator[str]:
        if own.last_year > full.last_year:
            yield f"it ends in {own.last_year}, after {full.last_year}"
        yield from own.differences(full, min(own.ends_within(full)[0], year))

    found.refuse_other_models(why_another)
    peels = _peels(found, year)
    results = found.results_with([run for run, _ in peels], peels=len(peels))
    results.details["refits"], outcomes, unknown = [], {}, count(1)
    for run, last in peels:
        name = f"peel_{year - last}" if last else f"unknown_{next(unknown)}"
        results.details["refits"].append(run.record(name, year=last))
        if run.fit and last:
            # A year class is judged only if both runs estimate it.
            estimated = (each.ages.recruited_until or last for each in (run.fit, base.fit))
            rows = [row for row in run.fit.estimates if (row.year or 0) <= last]
            outcomes[name] = last, Outcome(rows, recruited_until=min(last, *estimated))
    departures = [
        words
        for run, last in peels
        if run.fit and run.lineage and last
        for words in run.lineage.departures(full, last)
    ]
    if departures:
        finding = (
            f"The peels differ from the full run in {joined(dict.fromkeys(departures))}, so their "
            "errors are not due to the later data alone."
        )
        remedy = "Make them again from the stock's own run."
        found.warn(Notice("unlike-runs", about("retro", year), finding, remedy))
    for notice in empty_peels(full.data_years, [y for y, _ in outcomes.values()], year):
        found.warn(notice)
    add_peels(results, outcomes, base.fit, len(peels))
    return results


def _peels(found: FinishedRuns, year: int) -> list[tuple[FinishedRun, int | None]]:
    """Each run with the last year of its data, the latest first. A failed one may lack it."""
    by_year: dict[int, FinishedRun] = {}
    unknown, problems = list[FinishedRun](), []
    for run in found.runs:
        ends = run.lineage.ends_within(found.lineage) if run.lineage else range(0)
        if len(ends) != 1 and run.failure:
            unknown.append(run)
        elif len(ends) != 1:
            problems.append(
                f"{run.shown}: this version does not name its peel, and its data could end in any "
                f"of {year_spans(ends)}. Leave it out of --runs, or use version 3.30.12 or later."
            )
        elif ends[0] >= year:
            found.results.notes.append(f"{run.name} is no peel, since it has all the data.")
        elif ends[0] in by_year:
            problems.append(
                f"{run.shown}: its data end in {ends[0]}, as do those of {by_year[ends[0]].shown}. "
                "Leave one out of --runs."
            )
        else:
            by_year[ends[0]] = run
    refuse(problems)
    if not (by_year or unknown):
        raise InputError(f"--runs: none of these is a peel, since each has the data up to {year}.")
    return [
        *((by_year[y], y) for y in sorted(by_year, reverse=True)),
        *((r, None) for r in unknown),
    ]
