"""Refits from scattered starts, in search of a better optimum."""

from dataclasses import dataclass

import numpy as np

from assess.config.load import Config
from assess.core.notices import Notice, about
from assess.evaluation.refit import Base, Outcome, refit
from assess.evaluation.schedule import Schedule
from assess.results.results import Results

SAME_OPTIMUM = 1e-3  # in negative log-likelihood


@dataclass(frozen=True)
class _Starts:
    base: Base
    spread: float

    def __call__(self, task: int) -> Outcome:
        rng, start = np.random.default_rng([self.base.assessment.stock.seed, task]), {}
        for p in self.base.model.parameters:
            value = self.base.fit.likelihood.optimum[p.name]
            # A parameter on a bound starts afresh, and one with narrow bounds moves less.
            centre = value if p.lower < value < p.upper else p.start
            scale = self.spread * min(
                1, (p.upper - p.lower) / 4, 1 if p.log else max(abs(centre), 0.1)
            )
            start[p.name] = float(np.clip(rng.normal(centre, scale), p.lower, p.upper))
        return refit(self.base.model, start, advise=self.base.advise)


def jitter(config: Config, schedule: Schedule, starts: int, spread: float) -> Results:
    base = Base.of(config, "jitter")
    results = base.results(config, "jitter", starts=starts, spread=spread)
    outcomes = schedule.run(_Starts(base, spread), starts, results, base.seconds)
    results.details["refits"], changes = [], {}
    for number, outcome in enumerate(outcomes, 1):
        name, nll = f"start_{number}", outcome.objective
        changes[number] = nll - base.nll if nll is not None and np.isfinite(nll) else np.inf
        results.estimates.extend(
            row for row in outcome.under(name) if (row.year or results.year) >= results.year
        )
        change = changes[number] if np.isfinite(changes[number]) else None
        results.details["refits"].append(outcome.record(name, start=number, change=change))
    best = min(changes, key=changes.__getitem__)
    same = sum(
        abs(c) <= SAME_OPTIMUM and not o.failure
        for c, o in zip(changes.values(), outcomes, strict=True)
    )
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
    else:
        finding = (
            "No start found a better optimum."
            if failed < starts
            else "Nothing was learnt; try a smaller --spread."
        )
    results.facts["verdict"] = f"{finding} {tally}"
    return results
