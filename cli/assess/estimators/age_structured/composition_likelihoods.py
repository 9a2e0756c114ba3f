"""The distributions that a composition can have. Arrays are [year, cell], and sizes [year]."""

from dataclasses import replace

import casadi
import numpy as np

from assess.core.arrays import Floats, Ints, Symbolic
from assess.core.frozen import frozen
from assess.estimators.age_structured.data import AgeData, CompositionData
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Term
from assess.estimators.fitting.parameters import Parameter, estimable
from assess.numerics import one_step
from assess.numerics.autodiff import log_gamma

THETA, SIGMA = "composition_theta", "composition_sigma"
TINY = 1e-13  # keeps a divisor from zero


@frozen
class Multinomial:
    largest_sample = one_step.LARGEST_MULTINOMIAL

    def nll(self, samples: CompositionData, predicted: Symbolic, constant: float) -> Symbolic:
        """n Σ (p + c) ln((p + c) / (p̂ + c)), which is zero for a perfect fit."""
        observed = samples.proportions + constant
        fish = samples.weighted_sizes[:, None] * observed
        perfect = float((fish * np.log(observed)).sum())
        return perfect - casadi.dot(fish, casadi.log(predicted + constant))

    def term(self, samples: CompositionData, predicted: Symbolic, constant: float) -> Term:
        """2 √(n p) has a variance of one."""
        fish = self.independent_fish(samples.weighted_sizes)
        roots = 2 * casadi.sqrt((predicted + constant) * fish)
        return Term(self.nll(samples, predicted, constant), "counts", casadi.vec(roots))

    def simulated(
        self, samples: CompositionData, predicted: Floats, rng: np.random.Generator
    ) -> Floats:
        sizes = np.maximum(np.round(samples.weighted_sizes), 1).astype(int)
        chances = predicted / predicted.sum(axis=1, keepdims=True)
        return np.asarray(self.draw(sizes, chances, rng) / sizes[:, None])

    def independent_fish(self, sizes: Floats) -> Symbolic:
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


@frozen
class DirichletMultinomial(Multinomial):
    """The multinomial, with each sample's own proportions drawn from a Dirichlet of α = θ n p̂."""

    largest_sample = one_step.LARGEST_DIRICHLET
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

    def independent_fish(self, sizes: Floats) -> Symbolic:
        """(1 + θn) / (1 + θ)"""
        theta = self.theta.item() if isinstance(self.theta, np.ndarray) else self.theta
        return (1 + theta * sizes) / (1 + theta)

    def effective_sizes(self, samples: CompositionData, predicted: Floats) -> Floats:
        return np.asarray(self.independent_fish(samples.weighted_sizes))

    def draw(self, sizes: Ints, predicted: Floats, rng: np.random.Generator) -> Ints:
        shares = np.zeros_like(predicted)
        for own, alpha in zip(shares, self.theta * sizes[:, None] * predicted, strict=True):
            own[alpha > 0] = rng.dirichlet(alpha[alpha > 0])
        return super().draw(sizes, shares, rng)

    def one_step(self, counts: Floats, predicted: Floats, uniform: Floats) -> Floats:
        alpha = self.theta * (counts.sum(axis=1) / predicted.sum(axis=1))[:, None] * predicted
        return one_step.dirichlet_multinomial_residuals(counts, alpha, uniform)


@frozen
class LogisticNormal:
    """A bin's log ratio to its year's last is normal, with the SD s = τ/√n. Zeros are dropped."""

    sigma: Symbolic  # τ

    def term(self, samples: CompositionData, predicted: Symbolic, constant: float) -> Term:
        """Σ [d² / 2s² + ln s]"""
        t = samples.log_ratios[0]
        residuals = self.log_ratio_errors(samples, casadi.vec(casadi.log(predicted + constant)))
        log_sds = len(t) * casadi.log(self.sigma) - np.log(samples.weighted_sizes[t]).sum() / 2
        return Term(
            casadi.sumsqr(residuals) / 2 + log_sds, "log_ratios", residuals, samples.years[t]
        )

    def log_ratio_errors(self, samples: CompositionData, logs: Symbolic) -> Symbolic:
        """d/s, where d = ln(p / p[last]) − ln(p̂ / p̂[last]). `logs` has ln p̂, column by column."""
        (t, cell, last), count = samples.log_ratios, len(samples.years)
        expected = logs[(t + count * cell).tolist()] - logs[(t + count * last).tolist()]
        observed = np.log(samples.proportions[t, cell] / samples.proportions[t, last])
        return (observed - expected) * np.sqrt(samples.weighted_sizes[t]) / self.sigma

    def residuals(self, samples: CompositionData, predicted: Floats, constant: float) -> Floats:
        """d/s as [year, cell], and NaN for a cell that has none."""
        t, cell, _ = samples.log_ratios
        residuals = np.full(predicted.shape, np.nan)
        own = replace(self, sigma=self.sigma.item())
        residuals[t, cell] = own.log_ratio_errors(samples, np.log(predicted + constant).ravel("F"))
        return residuals

    def effective_sizes(self, samples: CompositionData, predicted: Floats) -> Floats:
        return Multinomial().effective_sizes(samples, predicted)

    def simulated(
        self, samples: CompositionData, predicted: Floats, rng: np.random.Generator
    ) -> Floats:
        """It gives no zeros of its own, so the bins that were empty stay empty."""
        t, cell, _ = samples.log_ratios
        shares = np.where(samples.proportions > 0, predicted + TINY, 0)
        shares[t, cell] *= rng.lognormal(0, self.sigma.item() / np.sqrt(samples.weighted_sizes[t]))
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))


Likelihood = Multinomial | LogisticNormal


def parameters(data: AgeData) -> list[Parameter]:
    """As θ grows, the data become multinomial. At its upper bound, they are multinomial."""
    found = []
    for source, samples in data.compositions.items():
        own = data.settings.compositions()[source][2]
        if own.has_theta:
            theta = estimable(THETA, own.theta, 1, (1e-3, 1e3), source=source)
            found.append(replace(theta, on_upper="warn"))
        elif own.is_self_weighted:
            root = float(np.sqrt(np.hstack([each.weighted_sizes for each in samples]).mean()))
            found.append(estimable(SIGMA, own.sigma, root, (root / 1e3, 20 * root), source=source))
    return found


def likelihood_of(source: str, symbols: Symbols) -> Likelihood:
    if symbols.has(THETA, source):
        return DirichletMultinomial(symbols.natural(THETA, source))
    if symbols.has(SIGMA, source):
        return LogisticNormal(symbols.natural(SIGMA, source))
    return Multinomial()
