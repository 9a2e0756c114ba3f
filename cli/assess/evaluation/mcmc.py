"""The posterior of the parameters, the stock's series and the advice."""

import copy
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from assess.config.load import Config
from assess.core.arrays import Floats
from assess.core.errors import ConvergenceError, InputError
from assess.core.notices import Notice, about
from assess.core.progress import Tally, tallied_step
from assess.evaluation.posterior import Unbounded, Whitening
from assess.evaluation.refit import Base, Outcome
from assess.evaluation.sampler import (
    LARGEST_R_HAT,
    LEAST_ESS,
    Continuation,
    Mixing,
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
SLOW = 0.15  # an ESS below this share of the draws calls for jumps
DERIVED = (*TIME_SERIES, "ofl", "max_abc", "abc", "b40", "f40", "msy", "f_msy", "b_msy")


def _posterior(base: Base) -> Unbounded:
    model = copy.deepcopy(base.model)  # free of any state that another task left in it
    return Unbounded(model, model.values_from(base.optimum))


def _sample(
    base: Base,
    whitening: Whitening,
    sampling: Sampling,
    number: int,
    by_chain: list[Continuation] | None,
    tally: Tally,
    task: int,
) -> Outcome:
    """One chain's draws in the round of this `number`."""
    draws, earlier = sampling.rounds[number - 1], by_chain[task] if by_chain else None
    posterior, rng = _posterior(base), base.rng(task, number)
    return Outcome(extra=run_chain(posterior, whitening, sampling, draws, earlier, rng, tally))


def _derive(base: Base, draws: Floats, task: int) -> Outcome:
    """The series and the advice of one chain. `draws` are [chain, draw, parameter]."""
    model, rng, found = _posterior(base).model, base.rng(task, 0), dict[Key, list[float]]()
    for values in draws[task]:
        for row in base.advise(model.sample(values, rng)):
            if row.quantity in DERIVED and not row.area:
                found.setdefault(row.key, []).append(row.estimate)
    return Outcome(extra={"derived": list(found.items())})


def mcmc(config: Config, schedule: Schedule, sampling: Sampling) -> Results:
    """If the chains do not mix, a check fails and the results hold only draws and diagnostics."""
    base = Base.of(config, "mcmc")
    parameters = [p for p in base.model.parameters if not p.fixed]
    if not parameters:
        raise InputError(
            f"{config.place('estimator')}: nothing is estimated, so nothing is sampled."
        )
    results, posterior = base.results(config, "mcmc", **vars(sampling)), _posterior(base)
    if base.fit.likelihood.is_marginal:  # the joint density peaks where an SD is zero
        assert base.fit.likelihood.covariance is not None
        whitening = Whitening.at_fit(posterior, base.fit.likelihood.covariance)
    else:
        whitening = Whitening.at_mode(posterior)

    def each_chain(job: Callable[[int], Outcome], stage: int) -> list[dict[str, Any]]:
        chains = schedule.run(job, sampling.chains, results, SECONDS_FOR_A_ROUND, stage)
        failed = [f"Chain {i} failed: {c.failure}" for i, c in enumerate(chains, 1) if c.failure]
        if failed:
            raise ConvergenceError(*failed)
        return [chain.extra for chain in chains]

    rounds, divergences, earlier, ridges = [], 0, None, None
    for number, length in enumerate(sampling.rounds, 1):
        total = sampling.chains * (length if earlier else length + sampling.warmup)
        with tallied_step(f"Draws of round {number}", total) as tally:
            job = partial(_sample, base, whitening, sampling, number, earlier, tally)
            chains = each_chain(job, number)
        whitened = np.array([chain["draws"] for chain in chains])
        rounds.append(
            [[posterior.values(whitening.unbounded(z)) for z in chain] for chain in whitened]
        )
        divergences += sum(chain["divergences"] for chain in chains)
        draws = np.concatenate(rounds, axis=1)
        natural = draws[:, :, posterior.free]
        np.exp(natural, out=natural, where=[p.log for p in parameters])
        natural = base.model.relabelled(natural)
        mixing = Mixing.of(natural)
        if mixing.is_enough and sampling.draws is None:
            break
        step_size = float(np.median([chain["step_size"] for chain in chains]))
        if ridges is not None or mixing.least_ess < SLOW * natural[:, :, 0].size:
            ridges = ridges_of(natural.reshape(-1, len(parameters)), mixing.ess)
        earlier = [Continuation(end, step_size, ridges) for end in whitened[:, -1]]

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
        _add_derived(results, each_chain(partial(_derive, base, thinned), 0))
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
        f"(below {LARGEST_R_HAT} is wanted), the least ESS is {mixing.least_ess:,.0f} (at least "
        f"{LEAST_ESS}), and {divergences:,} diverged."
    )
    check = Check("Mixing", "passed" if mixing.is_enough else "failed", detail)
    results.checks = [*results.checks, check]
    if divergences:
        found = f"{divergences:,} draws diverged, so the tails may be off."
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
        found = "The advice is left out: some draws cannot take the config's catch."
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
