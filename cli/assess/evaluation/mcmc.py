"""Sampling the posterior with mici's no-U-turn sampler."""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from assess.arrays import Floats
from assess.config.load import Stock
from assess.errors import ConvergenceError, InputError
from assess.evaluation.posterior import Unbounded, Whitening
from assess.evaluation.refit import Base, Outcome
from assess.evaluation.schedule import Schedule
from assess.results import Check, Estimate, Results, Row

LARGEST_R_HAT, LEAST_ESS = 1.01, 400
DERIVED_DRAWS = 2000  # in all; the series and the advice are computed for this many
DERIVED = (
    "biomass",
    "spawning_biomass",
    "recruitment",
    "fishing_mortality",
    "ofl",
    "max_abc",
    "abc",
    "b40",
    "f40",
)


@dataclass(frozen=True)
class Sampling:
    chains: int
    draws: int
    warmup: int
    acceptance: float


def run_chain(
    posterior: Unbounded, whitening: Whitening, sampling: Sampling, rng: np.random.Generator
) -> tuple[Floats, int]:
    """One chain's draws [draw, parameter] on the optimiser's scale, and its divergences."""
    import mici

    def gradient_and_value(z: Floats) -> tuple[Floats, float]:
        value, gradient = posterior.value_and_gradient(whitening.centre + whitening.factor @ z)
        if not (np.isfinite(value) and np.isfinite(gradient).all()):
            return np.zeros(len(z)), np.inf  # a divergence
        return gradient @ whitening.factor, value

    system = mici.systems.EuclideanMetricSystem(
        lambda z: gradient_and_value(z)[1], grad_neg_log_dens=gradient_and_value
    )
    sampler = mici.samplers.DynamicMultinomialHMC(
        system, mici.integrators.LeapfrogIntegrator(system), rng, max_tree_depth=9
    )
    with np.errstate(all="ignore"):
        start = rng.standard_normal(len(whitening.centre))
        while np.abs(start).max() > 1e-6 and gradient_and_value(start)[1] > gradient_and_value(
            0 * start
        )[1] + 5 * len(start):
            start /= 2
        _, traces, statistics = sampler.sample_chains(
            sampling.warmup,
            sampling.draws,
            [start],
            adapters=[mici.adapters.DualAveragingStepSizeAdapter(sampling.acceptance)],
            trace_funcs=[lambda state: {"z": state.pos}],
            display_progress=False,
        )
    if statistics["n_step"][0][-1] < 0:  # mici returns early, without an error, on Ctrl-C
        raise KeyboardInterrupt
    draws = [posterior.values(whitening.centre + whitening.factor @ z) for z in traces["z"][0]]
    return np.array(draws), int(statistics["diverging"][0].sum())


@dataclass(frozen=True)
class _Chains:
    base: Base
    whitening: Whitening
    sampling: Sampling

    def __call__(self, task: int) -> Outcome:
        model = copy.deepcopy(self.base.model)  # free of any state that another chain left
        rng = np.random.default_rng([self.base.study.context.seed, task])
        posterior = Unbounded(model, model.values_from(self.base.fit.optimum))
        draws, divergences = run_chain(posterior, self.whitening, self.sampling, rng)
        derived: dict[tuple[Any, ...], list[float]] = {}
        for values in draws[:: max(self.sampling.chains * len(draws) // DERIVED_DRAWS, 1)]:
            for row in self.base.advise(model.sample(values, rng)):
                if row.quantity in DERIVED and not row.area:
                    derived.setdefault(row[:6], []).append(row.estimate)
        return Outcome(
            extra={"draws": draws, "divergences": divergences, "derived": list(derived.items())}
        )


def mcmc(stock: Stock, schedule: Schedule, sampling: Sampling) -> Results:
    """If the chains have not mixed, a check fails and the results hold only draws and diagnostics."""
    base = Base.of(stock, "mcmc")
    if all(p.fixed for p in base.model.parameters):
        raise InputError(
            f"{stock.place('estimator')}: no parameter is estimated, so there is nothing to sample."
        )
    results = base.results(stock, "mcmc", **vars(sampling))
    model = copy.deepcopy(base.model)
    posterior = Unbounded(model, model.values_from(base.fit.optimum))
    job = _Chains(base, Whitening.at_mode(posterior), sampling)
    chains = schedule.run(job, sampling.chains, results, seconds_each=10)
    if failures := [
        f"Chain {i} failed: {chain.failure}" for i, chain in enumerate(chains, 1) if chain.failure
    ]:
        raise ConvergenceError(*failures)

    parameters = [p for p in model.parameters if not p.fixed]
    working = np.array([chain.extra["draws"] for chain in chains])[:, :, posterior.free]
    natural = np.where([p.log for p in parameters], np.exp(np.minimum(working, 700)), working)
    names = [p.name for p in parameters]
    results.details["draws"] = [
        {"chain": chain + 1, "draw": draw + 1}
        | dict(zip(names, natural[chain, draw].tolist(), strict=True))
        for chain, draw in np.ndindex(natural.shape[:2])
    ]
    results.facts |= {
        "priors": posterior.priors(),
        "traced": [p.name for p in parameters if not p.element][:6],
    }
    divergences = sum(chain.extra["divergences"] for chain in chains)
    if _add_diagnostics(results, names, natural, divergences):
        for p, draws in zip(parameters, np.moveaxis(natural, 2, 0), strict=True):
            if not p.element:
                _add_posterior(
                    results, (p.quantity, p.species, p.area, p.source, "", None), draws.ravel()
                )
        _add_derived(results, chains)
    return results


def _add_diagnostics(results: Results, names: list[str], draws: Floats, divergences: int) -> bool:
    """Record R-hat, ESS and divergences of [chain, draw, parameter]; say whether the chains mixed."""
    from arviz_stats.base import array_stats

    by_parameter = np.moveaxis(draws, 2, 0)
    with np.errstate(all="ignore"):
        r_hat = np.nan_to_num(array_stats.rhat(by_parameter), nan=99.0, posinf=99.0)
        bulk = np.nan_to_num(array_stats.ess(by_parameter, method="bulk"))
        tail = np.nan_to_num(array_stats.ess(by_parameter, method="tail", prob=(0.05, 0.95)))
    results.details["mixing"] = [
        {"parameter": name, "r_hat": r, "bulk_ess": b, "tail_ess": t}
        for name, r, b, t in zip(names, r_hat, bulk, tail, strict=True)
    ]
    least_ess = min(bulk.min(), tail.min())
    for quantity, value in (
        ("largest_r_hat", r_hat.max()),
        ("least_ess", least_ess),
        ("divergences", divergences),
    ):
        results.estimates.add(quantity, value)
    has_mixed = bool(r_hat.max() < LARGEST_R_HAT and least_ess >= LEAST_ESS)
    detail = (
        f"The largest R-hat is {r_hat.max():.4f} (below {LARGEST_R_HAT} is wanted), the least ESS "
        f"is {least_ess:,.0f} (at least {LEAST_ESS}), and {divergences:,} transitions diverged."
    )
    results.checks = [*results.checks, Check("Mixing", "passed" if has_mixed else "failed", detail)]
    if divergences:
        results.warnings.append(
            f"{divergences:,} transitions diverged, so the tails may be off. Raise --acceptance."
        )
    lead = (
        "The chains have mixed."
        if has_mixed
        else "The chains have NOT MIXED, so no posterior is given. Raise --draws."
    )
    results.facts["verdict"] = f"{lead} {detail}"
    return has_mixed


def _add_posterior(results: Results, key: tuple[Any, ...], draws: Floats) -> None:
    lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975]).tolist()
    results.estimates.extend([Estimate._make((*key, median, float(draws.std()), lower, upper))])


def _add_derived(results: Results, chains: list[Outcome]) -> None:
    derived: dict[tuple[Any, ...], list[float]] = {}
    for chain in chains:
        for key, values in chain.extra["derived"]:
            derived.setdefault(tuple(key), []).extend(values)
    count = max(map(len, derived.values()))
    rows: list[Row] = []
    complete = {key: values for key, values in derived.items() if len(values) == count}
    if len(complete) < len(derived):
        results.warnings.append(
            "The advice is left out: some draws break the config's ABC or catch."
        )
    for key, values in complete.items():
        _add_posterior(results, key, np.array(values))
        if (key[5] or 0) in (results.year, results.year + 1):
            rows += [
                {"quantity": key[0], "species": key[1], "year": key[5], "draw": i, "value": v}
                for i, v in enumerate(values, 1)
            ]
    results.details["derived_draws"] = rows
