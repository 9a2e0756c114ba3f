"""One chain of mici's no-U-turn sampler, and whether several have mixed."""

import logging
from functools import partial
from typing import Any

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import ConvergenceError
from assess.core.frozen import frozen
from assess.core.progress import Tally
from assess.evaluation.coordinates import Coordinates
from assess.evaluation.posterior import Unbounded

LARGEST_R_HAT, LEAST_ESS = 1.01, 400
JUMPS = 12  # after each trajectory
RIDGES = 3  # one for each of the slowest parameters
# Under the usual 0.05, the step size swings so widely that a short warm-up leaves it too small.
TUNING_DAMPING = 0.2


@frozen
class Sampling:
    chains: int
    draws: int | None  # from each chain; None for as many as mixing takes
    warmup: int
    acceptance: float

    @property
    def warmup_rounds(self) -> list[int]:
        """Each tunes the step size, and all but the last improve the coordinates."""
        first, last = self.warmup // 5, self.warmup * 3 // 10
        return [first, self.warmup - first - last, last]

    @property
    def rounds(self) -> list[int]:
        """Each round's draws. The first shows which parameter mixes slowest."""
        if self.draws is None:
            return [150, 350, *[150] * 4, *[400] * 2, *[1000] * 8]
        first = min(150, self.draws // 2)
        return [first, self.draws - first]


@frozen
class Round:
    """What the chains do next."""

    draws: int  # from each chain
    coordinates: Coordinates
    acceptance: float  # to which the step size is tuned, if there is none yet
    step_size: float | None = None
    starts: Floats | None = None  # [chain, parameter], unbounded; at first they are random
    ridges: Floats | None = None  # [ridge, parameter], natural: the lines to jump along


def ridges_of(natural: Floats, ess: Floats) -> Floats:
    """How all parameters move with one SD of each slow one, from draws [draw, parameter]."""
    centered = natural - natural.mean(axis=0)
    slow = centered[:, np.argsort(ess)[:RIDGES]].T
    return np.array([each @ centered / len(centered) / (each.std() or 1) for each in slow])


@frozen
class RidgeJumps:
    """Metropolis jumps along straight lines, as a transition for mici.

    Neighboring year classes that the ages cannot tell apart trade fish along a ridge, which is
    straight on the natural scale but so curved on the log scale that NUTS rarely crosses it.
    """

    posterior: Unbounded
    coordinates: Coordinates
    ridges: Floats
    state_variables = frozenset(["pos"])
    statistic_types = None

    def sample(self, state: Any, rng: np.random.Generator) -> tuple[Any, None]:
        start = point = self.posterior.natural(self.coordinates.unbounded(state.pos))
        energy = self.posterior.natural_energy(point)
        for ridge in rng.choice(self.ridges, JUMPS):
            proposal = point + 1.5 * rng.standard_normal() * ridge
            proposed = self.posterior.natural_energy(proposal)
            if rng.exponential() > proposed - energy:
                point, energy = proposal, proposed
        if point is not start:
            state.pos = self.coordinates.z_of(self.posterior.from_natural(point))
        return state, None


@frozen
class _Counting:
    """A transition that moves nothing, and counts the draws for the progress bar."""

    tally: Tally
    state_variables = frozenset[str]()
    statistic_types = None

    def sample(self, state: Any, rng: np.random.Generator) -> tuple[Any, None]:
        self.tally.add_one()
        return state, None


def _step_size_tuner(acceptance: float) -> Any:
    """mici's tuner. Left alone, mici would hide its failure and return a chain with no draws."""
    import mici

    class Tuner(mici.adapters.DualAveragingStepSizeAdapter):  # type: ignore[misc]
        def initialize(self, chain_state: Any, transition: Any) -> Any:
            try:
                return super().initialize(chain_state, transition)
            except mici.errors.AdaptationError:
                raise ConvergenceError(
                    "No step size suits the posterior where this chain starts. Try another "
                    "`seed`. If the data do not identify a parameter, fix it or give it a prior."
                ) from None

    return Tuner(acceptance, log_step_size_reg_coefficient=TUNING_DAMPING)


def run_chain(
    posterior: Unbounded, plan: Round, chain: int, rng: np.random.Generator, tally: Tally
) -> dict[str, Any]:
    """The unbounded `draws` [draw, parameter], the `divergences` and the `step_size`."""
    import mici

    coordinates, is_tuning = plan.coordinates, plan.step_size is None
    gradient_and_energy = partial(coordinates.gradient_and_energy, posterior)

    def energy(z: Floats) -> float:
        return gradient_and_energy(z)[1]

    logging.getLogger("mici").setLevel(logging.CRITICAL)
    system = mici.systems.EuclideanMetricSystem(energy, grad_neg_log_dens=gradient_and_energy)
    integrator = mici.integrators.LeapfrogIntegrator(system, plan.step_size)
    sampler = mici.samplers.DynamicMultinomialHMC(system, integrator, rng, max_tree_depth=8)
    if plan.ridges is not None:
        sampler.transitions["jumps"] = RidgeJumps(posterior, coordinates, plan.ridges)
    sampler.transitions["counting"] = _Counting(tally)
    with np.errstate(all="ignore"):
        if plan.starts is None:
            start = rng.standard_normal(len(coordinates.center))
            while energy(start) > energy(0 * start) + 5 * len(start):
                start /= 2
        else:
            start = coordinates.z_of(plan.starts[chain])
        _, traces, statistics = sampler.sample_chains(
            plan.draws if is_tuning else 0,
            0 if is_tuning else plan.draws,
            [start],
            adapters=[_step_size_tuner(plan.acceptance)] if is_tuning else [],
            trace_funcs=[lambda state: {"u": coordinates.unbounded(state.pos)}],
            trace_warm_up=True,
            display_progress=False,
        )
    # mici swallows Ctrl-C, and returns what it has. Nothing else leaves a draw missing.
    if np.isnan(traces["u"][0]).any():
        raise KeyboardInterrupt
    divergences = int(statistics["diverging"][0].sum())
    return {"draws": traces["u"][0], "divergences": divergences, "step_size": integrator.step_size}


@frozen
class Mixing:
    """Rank-normalized split R-hat, and effective sample sizes, for each parameter."""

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
    def ess(self) -> Floats:
        return np.minimum(self.bulk_ess, self.tail_ess)

    @property
    def least_ess(self) -> float:
        return float(self.ess.min())

    @property
    def is_enough(self) -> bool:
        return bool(self.r_hat.max() < LARGEST_R_HAT and self.least_ess >= LEAST_ESS)
