"""Refits from scattered starts, in search of a better optimum."""

from functools import partial

import numpy as np

from assess.config.load import Config
from assess.core.notices import Notice, about
from assess.evaluation.refit import Base, Outcome, refit
from assess.evaluation.schedule import Schedule
from assess.results.results import Results

SAME_OPTIMUM = 1e-3  # in negative log-likelihood


def _refit_scattered(base: Base, spread: float, task: int) -> Outcome:
    rng, start = base.rng(task), {}
    for p in base.model.parameters:
        value = base.optimum[p.name]
        # A parameter on a bound starts afresh, and one with narrow bounds moves less.
        centre = value if p.lower < value < p.upper else p.start
        scale = spread * min(1, (p.upper - p.lower) / 4, 1 if p.log else max(abs(centre), 0.1))
        start[p.name] = float(np.clip(rng.normal(centre, scale), p.lower, p.upper))
    return refit(base.model, start, advise=base.advise)


def jitter(config: Config, schedule: Schedule, starts: int, spread: float) -> Results:
    base = Base.of(config, "jitter")
    results = base.results(config, "jitter", starts=starts, spread=spread)
    outcomes = schedule.run(partial(_refit_scattered, base, spread), starts, results, base.seconds)
    results.details["refits"], changes, same = [], {}, 0
    for number, outcome in enumerate(outcomes, 1):
        name, nll = f"start_{number}", outcome.objective
        changes[number] = nll - base.nll if nll is not None and np.isfinite(nll) else np.inf
        results.estimates.extend(
            row for row in outcome.under(name) if (row.year or results.year) >= results.year
        )
        same += abs(changes[number]) <= SAME_OPTIMUM and not outcome.failure
        change = changes[number] if np.isfinite(changes[number]) else None
        results.details["refits"].append(outcome.record(name, start=number, change=change))
    best = min(changes, key=changes.__getitem__)
    failed = sum(bool(outcome.failure) for outcome in outcomes)
    tally = (
        f"Of {starts} starts, {same} reached the run's optimum, "
        f"{starts - same - failed} another, and {failed} did not converge."
    )
    if changes[best] < -SAME_OPTIMUM:
        finding = (
            f"A BETTER OPTIMUM was found: start {best} is lower by {-changes[best]:.3g} in "
            "negative log-likelihood. Do not use the run's advice until this is understood."
        )
        results.notices.append(Notice("better-optimum", about("jitter"), finding))
    elif failed < starts:
        finding = "No start found a better optimum."
    else:
        finding = "Nothing was learned; try a smaller --spread."
    results.facts["verdict"] = f"{finding} {tally}"
    return results
