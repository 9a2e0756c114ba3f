"""A search for a better optimum among finished runs."""

import math
from collections.abc import Iterator

from assess.config.load import Config
from assess.estimators.stock_synthesis.lineage import Lineage
from assess.evaluation.finished.runs import FinishedRuns
from assess.evaluation.jitter import add_verdict
from assess.evaluation.schedule import Schedule
from assess.results.results import Results


def finished_jitter(config: Config, schedule: Schedule, patterns: list[str]) -> Results:
    found = FinishedRuns.of(config, schedule, "jitter", patterns)
    full, base = found.lineage, found.base

    def why_another(own: Lineage) -> Iterator[str]:
        yield from own.differences_in_full(full)
        yield from (f"it differs in {words}" for words in own.departures(full, full.last_year))

    found.refuse_other_models(why_another)
    results = found.results_with(found.runs, starts=len(found.runs))
    results.details["refits"] = []
    for number, run in enumerate(found.runs, 1):
        name, change = f"start_{number}", None
        if run.fit and run.nll is not None:
            change = 0.0 if abs(run.nll - base.nll) <= found.resolution else run.nll - base.nll
            rows = found.advised(run, name)
            results.estimates.extend(row for row in rows if (row.year or math.inf) >= base.fit.year)
        results.details["refits"].append(run.record(name, start=number, change=change))
    add_verdict(results)
    return results
