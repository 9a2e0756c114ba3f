"""One-step-ahead residuals of counts in bins (Trijoulet et al. 2023).

Given the bins before it, a bin's count is binomial, or else beta-binomial. Its residual is the
normal quantile of a uniform draw between P(X < x) and P(X ≤ x). If the probabilities are right,
the residuals are independent and standard normal, however few the counts.
"""

import math
from statistics import NormalDist

import numpy as np

from assess.core.arrays import Flags, Floats

# The most fish in a sample that gets residuals, whose cost grows with their number.
LARGEST_MULTINOMIAL, LARGEST_DIRICHLET = 1e7, 1e5

log_factorial = np.vectorize(lambda n: math.lgamma(n + 1), otypes=[float])
_normal_quantile = np.vectorize(NormalDist().inv_cdf, otypes=[float])


def whole_counts(proportions: Floats, sizes: Floats) -> Floats:
    """[sample, bin]. Running totals are rounded, so that a small sample keeps all its count."""
    totals = np.maximum(np.round(sizes), 1)[:, None]
    return np.asarray(np.diff(np.round(totals * proportions.cumsum(axis=1)), prepend=0))


def multinomial_residuals(counts: Floats, probabilities: Floats, uniform: Floats) -> Floats:
    """[sample, bin] without the last bin, which the others determine. So too is `uniform`."""
    trials = _from_each_bin_on(counts)[:, :-1]
    remaining = _from_each_bin_on(probabilities)
    x = counts[:, :-1]
    p, q = probabilities[:, :-1] / remaining[:, :-1], remaining[:, 1:] / remaining[:, :-1]
    # Above the mean, the failures are counted instead, so that both tails keep their digits.
    is_high = x > trials * p
    tail = _lower_tail(
        np.where(is_high, trials - x, x),
        trials,
        np.where(is_high, q, p),
        np.where(is_high, p, q),
        np.where(is_high, 1 - uniform, uniform),
    )
    return _quantiles(tail, is_high)


def dirichlet_multinomial_residuals(counts: Floats, alpha: Floats, uniform: Floats) -> Floats:
    """As `multinomial_residuals`, for the Dirichlet's parameters α."""
    trials, x = _from_each_bin_on(counts)[:, :-1], counts[:, :-1]
    own, rest = alpha[:, :-1], _from_each_bin_on(alpha)[:, 1:]
    below, above = np.zeros((2, *x.shape))
    for i, u in enumerate(uniform):
        chances = _beta_binomial(trials[i], own[i], rest[i])
        side = np.sign(np.arange(chances.shape[1]) - x[i, :, None])
        lower, at, upper = ((chances * (side == each)).sum(axis=1) for each in (-1, 0, 1))
        below[i], above[i] = lower + u * at, upper + (1 - u) * at
    return _quantiles(np.minimum(below, above), above < below)


def _beta_binomial(n: Floats, a: Floats, b: Floats) -> Floats:
    """[bin, k]: P(k), from P(k + 1) / P(k) = (n − k)(k + a) / ((k + 1)(n − k − 1 + b))."""
    k = np.arange(n.max())
    left = np.maximum(n[:, None] - k, 1)
    ratios = np.log(left * (k + a[:, None]) / ((k + 1) * (left - 1 + b[:, None])))
    logs = np.pad(np.where(k < n[:, None], ratios, -np.inf), ((0, 0), (1, 0))).cumsum(axis=1)
    chances = np.exp(logs - logs.max(axis=1, keepdims=True))
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))


def _quantiles(tail: Floats, is_upper: Flags) -> Floats:
    quantiles = _normal_quantile(tail.clip(1e-300, 1 - 1e-16))
    return np.asarray(np.where(is_upper, -quantiles, quantiles))


def _from_each_bin_on(values: Floats) -> Floats:
    return values[:, ::-1].cumsum(axis=1)[:, ::-1]


def _lower_tail(x: Floats, n: Floats, p: Floats, q: Floats, share: Floats) -> Floats:
    """P(X < x) + share × P(X = x), for a binomial whose mean is x or more.

    This is scipy's binom.cdf, whose import would cost more time than a whole fit.
    """
    log_ways = log_factorial(n) - log_factorial(x) - log_factorial(n - x)
    term = np.exp(log_ways + x * np.log(p) + (n - x) * np.log(q))
    total, k = share * term, x
    while (term > 1e-16 * total).any():
        term = term * k * q / ((n - k + 1) * p)  # P(k − 1), from P(k)
        total, k = total + term, np.maximum(k - 1, 0)
    return np.asarray(total)
