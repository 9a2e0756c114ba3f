"""The posterior of the parameters, the stock's series and the advice."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from assess.config.load import Config
from assess.core.arrays import Floats
from assess.core.errors import ConvergenceError, InputError
from assess.core.notices import Notice, about
from assess.core.progress import Tally, tallied_step
from assess.evaluation.coordinates import Coordinates
from assess.evaluation.posterior import Unbounded
from assess.evaluation.refit import Base, Outcome
from assess.evaluation.sampler import (
    LARGEST_R_HAT,
    LEAST_ESS,
    Mixing,
    Round,
    Sampling,
    ridges_of,
    run_chain,
)
from assess.evaluation.schedule import Schedule
from assess.results.estimates import Estimate, Key
from assess.results.fit import Check
from assess.results.quantities import TIME_SERIES
from assess.results.results import Results

DERIVED_DRAWS = 2000  # in all; the series and the advice are computed for about this many
SECONDS_FOR_A_ROUND = 2  # of one chain, roughly
TRACED = 6  # parameters in the figure of traces
SLOW = 0.3  # an ESS below this share of the draws calls for jumps
DERIVED = (*TIME_SERIES, "ofl", "max_abc", "abc", "b40", "f40", "msy", "f_msy", "b_msy")


def _posterior(base: Base) -> Unbounded:
    model = copy.deepcopy(base.model)  # free of any state that another task left in it
    return Unbounded(model, model.values_from(base.optimum))


def _sample(base: Base, plan: Round, number: int, tally: Tally, task: int) -> Outcome:
    """One chain's draws in the round of this `number`."""
    return Outcome(extra=run_chain(_posterior(base), plan, task, base.rng(task, number), tally))


def _derive(base: Base, draws: Floats, task: int) -> Outcome:
    """The series and the advice of one chain. `draws` are [chain, draw, parameter]."""
    model, rng, found = _posterior(base).model, base.rng(task, 0), dict[Key, list[float]]()
    for values in draws[task]:
        for row in base.advise(model.sample(values, rng)):
            if row.quantity in DERIVED and not row.area:
                found.setdefault(row.key, []).append(row.estimate)
    return Outcome(extra={"derived": list(found.items())})


@dataclass
class _Chains:
    """Runs a job for each chain, and numbers the rounds so that each can be resumed."""

    base: Base
    count: int
    schedule: Schedule
    results: Results
    rounds_done: int = 0

    def each(self, job: Callable[[int], Outcome], stage: int) -> list[dict[str, Any]]:
        chains = self.schedule.run(job, self.count, self.results, SECONDS_FOR_A_ROUND, stage)
        failed = [f"Chain {i} failed: {c.failure}" for i, c in enumerate(chains, 1) if c.failure]
        if failed:
            raise ConvergenceError(*failed)
        return [chain.extra for chain in chains]

    def sample(self, plan: Round, subject: str) -> tuple[Floats, float, int]:
        """The unbounded draws [chain, draw, parameter], the step size, and how many diverged."""
        self.rounds_done += 1
        with tallied_step(subject, self.count * plan.draws) as tally:
            job = partial(_sample, self.base, plan, self.rounds_done, tally)
            chains = self.each(job, self.rounds_done)
        return (
            np.array([chain["draws"] for chain in chains]),
            float(np.median([chain["step_size"] for chain in chains])),
            sum(chain["divergences"] for chain in chains),
        )


def _warm_up(chains: _Chains, posterior: Unbounded, sampling: Sampling) -> Round:
    """The coordinates, step size and starts of the draws that are kept."""
    likelihood = chains.base.fit.likelihood
    if likelihood.is_marginal:  # the joint density peaks where an SD is zero
        assert likelihood.covariance is not None
        first = Coordinates.at_fit(posterior, likelihood.covariance)
    else:
        first = Coordinates.at_mode(posterior)
    plan = Round(0, first, sampling.acceptance)
    for number, length in enumerate(sampling.warmup_rounds, 1):
        unbounded, step_size, _ = chains.sample(replace(plan, draws=length), f"Warm-up {number}")
        plan = replace(plan, starts=unbounded[:, -1])
        if number < len(sampling.warmup_rounds):
            settled = np.concatenate(unbounded[:, length // 5 :])
            plan = replace(plan, coordinates=Coordinates.from_draws(posterior, first, settled))
    return replace(plan, step_size=step_size)


def mcmc(config: Config, schedule: Schedule, sampling: Sampling) -> Results:
    """If the chains do not mix, a check fails and the results hold only draws and diagnostics."""
    base = Base.of(config, "mcmc")
    parameters = [p for p in base.model.parameters if not p.fixed]
    if not parameters:
        raise InputError(
            f"{config.place('estimator')}: every parameter is fixed, so there is nothing to "
            "sample. Estimate at least one parameter."
        )
    results, posterior = base.results(config, "mcmc", **vars(sampling)), _posterior(base)
    chains = _Chains(base, sampling.chains, schedule, results)
    plan, rounds, divergences = _warm_up(chains, posterior, sampling), [], 0
    for number, length in enumerate(sampling.rounds, 1):
        plan = replace(plan, draws=length)
        unbounded, _, diverged = chains.sample(plan, f"Draws of round {number}")
        rounds.append([[posterior.values(u) for u in chain] for chain in unbounded])
        divergences += diverged
        draws = np.concatenate(rounds, axis=1)
        natural = draws[:, :, posterior.free]
        np.exp(natural, out=natural, where=posterior.is_log)
        natural = base.model.relabelled(natural)
        mixing = Mixing.of(natural)
        if mixing.is_enough and sampling.draws is None:
            break
        if plan.ridges is not None or mixing.least_ess < SLOW * natural[:, :, 0].size:
            plan = replace(plan, ridges=ridges_of(np.concatenate(natural), mixing.ess))
        plan = replace(plan, starts=unbounded[:, -1])

    names = [p.name for p in parameters]
    results.details["draws"] = [
        {"chain": chain + 1, "draw": draw + 1}
        | dict(zip(names, natural[chain, draw].tolist(), strict=True))
        for chain, draw in np.ndindex(natural.shape[:2])
    ]
    scalars = {i: p for i, p in enumerate(parameters) if not p.element}
    results.facts["priors"] = posterior.priors()
    results.facts["traced"] = [p.name for p in scalars.values()][:TRACED]
    _add_mixing(results, names, mixing, divergences)
    if mixing.is_enough:
        for i, p in scalars.items():
            _add_posterior(results, p.key, natural[:, :, i])
        count = min(math.ceil(DERIVED_DRAWS / sampling.chains), draws.shape[1])
        thinned = draws[:, np.linspace(0, draws.shape[1] - 1, count).round().astype(int)]
        _add_derived(results, chains.each(partial(_derive, base, thinned), 0))
    return results


def _add_mixing(results: Results, names: list[str], mixing: Mixing, divergences: int) -> None:
    results.details["mixing"] = [
        {"parameter": name, "r_hat": r_hat, "bulk_ess": bulk, "tail_ess": tail}
        for name, r_hat, bulk, tail in zip(names, *vars(mixing).values(), strict=True)
    ]
    results.estimates.add("largest_r_hat", mixing.r_hat.max(), source="sampler")
    results.estimates.add("least_ess", mixing.least_ess, source="sampler")
    results.estimates.add("divergences", divergences, source="sampler")
    detail = (
        f"In {len(results.details['draws']):,} draws the largest R-hat is {mixing.r_hat.max():.4f} "
        f"(it must be below {LARGEST_R_HAT}), and the smallest effective sample size (ESS) is "
        f"{mixing.least_ess:,.0f} (it must be at least {LEAST_ESS}). Of those draws, "
        f"{divergences:,} diverged."
    )
    check = Check("Mixing", "passed" if mixing.is_enough else "failed", detail)
    results.checks = [*results.checks, check]
    if divergences:
        found = f"{divergences:,} draws diverged, so the posterior's tails may be biased."
        results.notices.append(Notice("divergences", about("mcmc"), found, "Raise --acceptance."))
    failure = "The chains have not mixed, so no posterior is given. Raise --draws."
    finding = "The chains have mixed." if mixing.is_enough else failure
    results.facts["verdict"] = f"{finding} {detail}"


def _add_posterior(results: Results, key: Key, draws: Floats) -> None:
    lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975]).tolist()
    results.estimates.extend([Estimate(*key, median, float(draws.std()), lower, upper)])


def _add_derived(results: Results, chains: list[dict[str, Any]]) -> None:
    derived: dict[Key, list[float]] = {}
    for chain in chains:
        for key, values in chain["derived"]:
            derived.setdefault(Key(*key), []).extend(values)
    count = max(map(len, derived.values()))
    complete = {key: values for key, values in derived.items() if len(values) == count}
    if len(complete) < len(derived):
        found = (
            "The posterior of the advice is left out, because in some draws the stock is too "
            "small to yield the config's catch."
        )
        results.notices.append(Notice("no-posterior-advice", about("mcmc"), found))
        results.facts["warnings_of_settings"].append(results.notices[-1].code)
    for key, values in complete.items():
        _add_posterior(results, key, np.array(values))
    results.details["derived_draws"] = [
        {name: getattr(key, name) for name in ("quantity", "species", "year")}
        | {"draw": draw, "value": value}
        for key, values in complete.items()
        if key.year in (results.year, results.year + 1) and not key.source
        for draw, value in enumerate(values, 1)
    ]
