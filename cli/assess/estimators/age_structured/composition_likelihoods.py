"""The distributions that a composition can have. Arrays are [year, cell], and sizes [year]."""

from dataclasses import dataclass, replace

import casadi
import numpy as np

from assess.core.arrays import Floats, Ints, Symbolic
from assess.estimators.age_structured.data import AgeData, CompositionData
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.fitting.parameters import Parameter, estimable
from assess.numerics import one_step
from assess.numerics.autodiff import log_gamma

THETA = "composition_theta"
TINY = 1e-13  # keeps a divisor from zero


@dataclass(frozen=True)
class Multinomial:
    largest_sample = 1e7  # for one-step-ahead residuals, whose cost grows with it

    def nll(self, samples: CompositionData, predicted: Symbolic, constant: float) -> Symbolic:
        """n Σ (p + c) ln((p + c) / (p̂ + c)), which is zero for a perfect fit."""
        observed = samples.proportions + constant
        fish = samples.weighted_sizes[:, None] * observed
        perfect = float((fish * np.log(observed)).sum())
        return perfect - casadi.dot(fish, casadi.log(predicted + constant))

    def independent_fish(self, sizes: Floats) -> Floats:
        """The n for which a proportion's variance is p̂ (1 − p̂) / n."""
        return sizes

    def effective_sizes(self, samples: CompositionData, predicted: Floats) -> Floats:
        """Σ p̂ (1 − p̂) / Σ (p̂ − p)²"""
        squares = ((predicted - samples.proportions) ** 2).sum(axis=1)
        return np.asarray((predicted * (1 - predicted)).sum(axis=1) / (squares + TINY**2))

    def draw(self, sizes: Ints, predicted: Floats, rng: np.random.Generator) -> Ints:
        return np.asarray(rng.multinomial(sizes, predicted))

    def one_step(self, counts: Floats, predicted: Floats, uniform: Floats) -> Floats:
        return one_step.multinomial_residuals(counts, predicted, uniform)


@dataclass(frozen=True)
class DirichletMultinomial(Multinomial):
    """The multinomial, with each sample's own proportions drawn from a Dirichlet of α = θ n p̂."""

    largest_sample = 1e5
    theta: Symbolic

    def nll(self, samples: CompositionData, predicted: Symbolic, constant: float) -> Symbolic:
        """lnΓ(n + θn) − lnΓ(θn) − Σ [lnΓ(x + α) − lnΓ(α)] − lnΓ(n + 1) + Σ lnΓ(x + 1), for x = n p

        The constant is added to p̂ alone, since in p it would count every empty bin as fitted.
        """
        n = samples.weighted_sizes
        shares = predicted + constant * samples.is_observed
        total = self.theta * n
        alpha = shares * (total / casadi.sum2(shares))
        counts = (n[:, None] * samples.proportions).ravel(order="F")
        seen = np.flatnonzero(counts)  # an empty bin adds nothing
        x, alpha = counts[seen], casadi.vec(alpha)[seen.tolist()]
        ways = one_step.log_factorial(n).sum() - one_step.log_factorial(x).sum()
        gained, lost = casadi.vertcat(total + n, alpha), casadi.vertcat(total, alpha + x)
        return casadi.sum1(casadi.diff(log_gamma(casadi.horzcat(lost, gained)), 1, 1)) - ways

    def independent_fish(self, sizes: Floats) -> Floats:
        """(1 + θn) / (1 + θ)"""
        theta = self.theta.item()
        return np.asarray((1 + theta * sizes) / (1 + theta))

    def effective_sizes(self, samples: CompositionData, predicted: Floats) -> Floats:
        return self.independent_fish(samples.weighted_sizes)

    def draw(self, sizes: Ints, predicted: Floats, rng: np.random.Generator) -> Ints:
        shares = np.zeros_like(predicted)
        for own, alpha in zip(shares, self.theta * sizes[:, None] * predicted, strict=True):
            own[alpha > 0] = rng.dirichlet(alpha[alpha > 0])
        return super().draw(sizes, shares, rng)

    def one_step(self, counts: Floats, predicted: Floats, uniform: Floats) -> Floats:
        alpha = self.theta * (counts.sum(axis=1) / predicted.sum(axis=1))[:, None] * predicted
        return one_step.dirichlet_multinomial_residuals(counts, alpha, uniform)


def parameters(data: AgeData) -> list[Parameter]:
    """As θ grows, the data become multinomial. Ending on its upper bound says that they are."""
    return [
        replace(estimable(THETA, own.theta, 1, (1e-3, 1e3), source=source), on_upper="warn")
        for source, (_, _, own) in data.settings.compositions().items()
        if own.has_theta and source in data.compositions
    ]


def likelihood_of(source: str, symbols: Symbols) -> Multinomial:
    if symbols.has(THETA, source):
        return DirichletMultinomial(symbols.natural(THETA, source))
    return Multinomial()
