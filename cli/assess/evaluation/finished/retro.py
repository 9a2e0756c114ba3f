"""A retrospective analysis from finished peels."""

from collections.abc import Iterator
from typing import NamedTuple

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


class Peel(NamedTuple):
    name: str  # its scenario
    last_year: int | None  # of its data
    run: FinishedRun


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
    results = found.results_with([peel.run for peel in peels], peels=len(peels))
    results.details["refits"] = [run.record(name, year=last) for name, last, run in peels]
    outcomes, departures = {}, list[str]()
    for name, last, run in peels:
        if last and run.fit and run.lineage:
            # A year class is judged only if both runs estimate it.
            estimated = (each.ages.recruited_until or last for each in (run.fit, base.fit))
            rows = [row for row in run.fit.estimates if (row.year or 0) <= last]
            outcomes[name] = last, Outcome(rows, recruited_until=min(last, *estimated))
            departures += run.lineage.departures(full, last)
    if departures:
        finding = (
            f"The peels differ from the full run in {joined(dict.fromkeys(departures))}, so their "
            "errors are not due to the later data alone."
        )
        remedy = "Repeat the peels from the files of the stock's own run."
        found.warn(Notice("unlike-runs", about("retro", year), finding, remedy))
    for notice in empty_peels(full.data_years, [last for last, _ in outcomes.values()], year):
        found.warn(notice)
    add_peels(results, outcomes, base.fit, len(peels))
    return results


def _peels(found: FinishedRuns, year: int) -> list[Peel]:
    """The latest come first. One that failed may not show its year, or may have been made again."""
    named: dict[str, Peel] = {}
    problems = []
    for number, run in enumerate(sorted(found.runs, key=lambda each: bool(each.failure)), 1):
        ends = run.lineage.ends_within(found.lineage) if run.lineage else range(0)
        last = ends[0] if len(ends) == 1 else None
        name = f"peel_{year - (last or 0)}"
        if run.failure and (last is None or last >= year or name in named):
            named[f"run_{number}"] = Peel(f"run_{number}", last, run)
        elif last is None:
            problems.append(
                f"{run.shown}: this version does not name its peel, and its data could end in any "
                f"of {year_spans(ends)}. Leave it out of --runs, or use version 3.30.12 or later."
            )
        elif last >= year:
            found.results.notes.append(f"{run.name} is not a peel, as it has all the data.")
        elif name in named:
            problems.append(
                f"{run.shown}: its data end in {last}, as do those of {named[name].run.shown}. "
                "Leave one out of --runs."
            )
        else:
            named[name] = Peel(name, last, run)
    refuse(problems)
    if not named:
        raise InputError(f"--runs: none of these is a peel, since each has the data up to {year}.")
    return sorted(named.values(), key=lambda peel: -(peel.last_year or 0))
