"""One chain of mici's no-U-turn sampler, and whether several have mixed."""

import logging
from dataclasses import dataclass

import numpy as np

from assess.arrays import Floats
from assess.evaluation.posterior import Unbounded, Whitening

LARGEST_R_HAT, LEAST_ESS = 1.01, 400


@dataclass(frozen=True)
class Sampling:
    chains: int
    draws: int  # in each round
    rounds: int  # at most; sampling stops once the chains have mixed
    warmup: int
    acceptance: float


def run_chain(
    posterior: Unbounded,
    whitening: Whitening,
    sampling: Sampling,
    start: Floats | None,
    rng: np.random.Generator,
) -> tuple[Floats, int]:
    """The draws [draw, coordinate] in whitened coordinates, and the number of divergences."""
    import mici

    logging.getLogger("mici").setLevel(logging.CRITICAL)

    def gradient_and_value(z: Floats) -> tuple[Floats, float]:
        value, gradient = posterior.value_and_gradient(whitening.unbounded(z))
        if not np.isfinite(value + gradient.sum()):
            return np.zeros(len(z)), np.inf  # a divergence
        return gradient @ whitening.factor, value

    def energy(z: Floats) -> float:
        return gradient_and_value(z)[1]

    system = mici.systems.EuclideanMetricSystem(energy, grad_neg_log_dens=gradient_and_value)
    integrator = mici.integrators.LeapfrogIntegrator(system)
    sampler = mici.samplers.DynamicMultinomialHMC(system, integrator, rng, max_tree_depth=9)
    with np.errstate(all="ignore"):
        if start is None:
            start = rng.standard_normal(len(whitening.centre))
            while energy(start) > energy(0 * start) + 5 * len(start):
                start /= 2
        _, traces, statistics = sampler.sample_chains(
            sampling.warmup,
            sampling.draws,
            [start],
            adapters=[mici.adapters.DualAveragingStepSizeAdapter(sampling.acceptance)],
            trace_funcs=[lambda state: {"z": state.pos}],
            display_progress=False,
        )
    # mici swallows Ctrl-C, and returns what it has.
    if not len(traces["z"]) or np.isnan(traces["z"][0]).any():
        raise KeyboardInterrupt
    return traces["z"][0], int(statistics["diverging"][0].sum())


@dataclass(frozen=True)
class Mixing:
    """Rank-normalised split R-hat, and effective sample sizes, for each parameter."""

    r_hat: Floats
    bulk_ess: Floats
    tail_ess: Floats

    @classmethod
    def of(cls, draws: Floats) -> "Mixing":
        """`draws` are [chain, draw, parameter]. A chain that never moved counts as the worst."""
        from arviz_stats.base import array_stats

        by_parameter = np.moveaxis(draws, 2, 0)
        with np.errstate(all="ignore"):
            return cls(
                np.nan_to_num(array_stats.rhat(by_parameter), nan=99.0, posinf=99.0),
                np.nan_to_num(array_stats.ess(by_parameter, method="bulk")),
                np.nan_to_num(array_stats.ess(by_parameter, method="tail", prob=(0.05, 0.95))),
            )

    @property
    def least_ess(self) -> float:
        return float(min(self.bulk_ess.min(), self.tail_ess.min()))

    @property
    def is_enough(self) -> bool:
        return bool(self.r_hat.max() < LARGEST_R_HAT and self.least_ess >= LEAST_ESS)
