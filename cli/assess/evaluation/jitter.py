"""Refits from scattered starts, in search of a better optimum."""

from dataclasses import replace
from functools import partial

import numpy as np

from assess.config.load import Config
from assess.core.notices import Notice, about
from assess.evaluation.refit import Base, Outcome, refit
from assess.evaluation.schedule import Schedule
from assess.results.results import Results

SAME_OPTIMUM = 1e-3  # in negative log-likelihood
# The audit's findings that explain an optimum come first, and those that follow from them after.
CAUSES = ("one-sex-selected", "late-selectivity", "unselected-spawners")
MOST_FINDINGS = 2


def _refit_scattered(base: Base, spread: float, task: int) -> Outcome:
    rng, start = base.rng(task), {}
    for p in base.model.parameters:
        value = base.optimum[p.name]
        if p.is_effect:  # it follows from the others
            start[p.name] = value
            continue
        # A parameter on a bound starts afresh, and one with narrow bounds moves less.
        center = value if p.lower < value < p.upper else p.start
        scale = spread * min(1, (p.upper - p.lower) / 4, 1 if p.log else max(abs(center), 0.1))
        start[p.name] = float(np.clip(rng.normal(center, scale), p.lower, p.upper))
    nearer = base.model.approach(base.model.values_from(start))
    outcome = refit(base.model, base.model.by_name(nearer), advise=base.advise)
    if outcome.objective is None or not SAME_OPTIMUM < abs(outcome.objective - base.nll) < np.inf:
        return outcome
    return replace(outcome, extra={"audit": _findings(base, outcome.optimum)})


def _findings(base: Base, solution: dict[str, float]) -> str:
    """What the audit finds in another start's solution, and not in the run's own fit."""
    model, covariance = base.model, base.fit.likelihood.covariance  # no SE is reported
    values = model.values_from(solution)
    try:
        with np.errstate(all="ignore"):
            found = base.audit(model.describe(values, covariance))
    except (ArithmeticError, ValueError):  # a failed fit may be far outside any real stock
        return ""
    usual = {(each.code, each.subject.name) for each in base.audit(base.fit)}
    found = [each for each in found if (each.code, each.subject.name) not in usual]
    found.sort(key=lambda each: CAUSES.index(each.code) if each.code in CAUSES else len(CAUSES))
    return " ".join(each.finding for each in found[:MOST_FINDINGS])


def jitter(config: Config, schedule: Schedule, starts: int, spread: float) -> Results:
    base = Base.of(config, "jitter")
    results = base.results(config, "jitter", starts=starts, spread=spread)
    outcomes = schedule.run(partial(_refit_scattered, base, spread), starts, results, base.seconds)
    results.details["refits"] = []
    for number, outcome in enumerate(outcomes, 1):
        name, nll = f"start_{number}", outcome.objective
        change = nll - base.nll if nll is not None and np.isfinite(nll) else None
        results.estimates.extend(
            row for row in outcome.under(name) if (row.year or results.year) >= results.year
        )
        record = outcome.record(name, start=number, change=change)
        results.details["refits"].append(record | {"audit": outcome.extra.get("audit", "")})
    add_verdict(results)
    return results


def add_verdict(results: Results) -> None:
    """From its rows of refits.csv. A refit that failed may still have a lower objective."""
    starts = results.details["refits"]
    ended = [row for row in starts if row["change"] is not None]
    same = sum(abs(row["change"]) <= SAME_OPTIMUM and not row["failure"] for row in ended)
    failed = sum(bool(row["failure"]) for row in starts)
    tally = (
        f"Of {len(starts)} starts, {same} reached the run's optimum, "
        f"{len(starts) - same - failed} reached another, and {failed} did not converge."
    )
    best = min(ended, key=lambda row: row["change"], default=None)
    if best and best["change"] < -SAME_OPTIMUM:
        file = f" ({best['file']})" if "file" in best else ""
        finding = (
            f"A better optimum was found: start {best['start']}{file} is lower by "
            f"{-best['change']:.3g} in negative log-likelihood. Do not use the run's advice until "
            "this is understood."
        )
        results.notices.append(Notice("better-optimum", about("jitter"), finding))
    elif failed < len(starts):
        finding = "No start found a better optimum."
        if worse := [row["change"] for row in ended if row["change"] > SAME_OPTIMUM]:
            tally += f" The other solutions are worse by {min(worse):.3g} or more."
    else:
        finding = "No start converged, so the test is inconclusive. Try a smaller --spread."
    results.facts["verdict"] = f"{finding} {tally}"
