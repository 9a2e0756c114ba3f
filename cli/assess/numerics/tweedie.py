"""The Tweedie distribution with a given CV: a Poisson number of gamma amounts.

With mean μ, variance (cv μ)² and power p, the count has mean λ = 1 / (cv² (2 − p)), and each
amount has shape α = (2 − p)/(p − 1) and scale cv² (p − 1) μ.
"""

import numpy as np
from scipy.special import gammainc, gammaln

from assess.core.arrays import Floats


def _compound(mean: Floats, cv: Floats, power: Floats) -> tuple[Floats, Floats, Floats]:
    return 1 / (cv**2 * (2 - power)), (2 - power) / (power - 1), cv**2 * (power - 1) * mean


def _counts_around(center: Floats) -> Floats:
    """The counts, [value, term], that hold all but about 1e-16 of a series."""
    center = np.minimum(np.nan_to_num(center, nan=1.0), 1e7)
    reach = int(9 * np.sqrt(center.max(initial=1))) + 15
    return np.maximum(np.round(center) - reach, 1)[:, None] + np.arange(2 * reach)


def nll_derivatives(value: Floats, log_mean: Floats, cv: Floats, power: Floats) -> Floats:
    """The negative log density and its first three derivatives by the log mean, as rows."""
    mean = np.exp(log_mean)
    rate, shape, scale = _compound(mean, cv, power)
    observed = np.where(value > 0, value, mean)
    ratio = observed / scale
    counts = _counts_around(rate * (observed / mean) ** (2 - power))
    shapes = counts * shape[:, None]
    log_terms = counts * np.log(rate)[:, None] - gammaln(counts + 1)
    log_terms += shapes * np.log(ratio)[:, None] - gammaln(shapes)
    peak = log_terms.max(axis=1)
    terms = np.exp(log_terms - peak[:, None])
    total = terms.sum(axis=1)
    # The derivatives of the log of the series are the cumulants of `shapes` under its terms.
    first = (terms * shapes).sum(axis=1) / total
    second, third = ((terms * (shapes - first[:, None]) ** n).sum(axis=1) / total for n in (2, 3))
    beyond_zero = np.log(observed) + ratio - peak - np.log(total)
    rows = np.where(value > 0, [beyond_zero, first - ratio, ratio - second, third - ratio], 0)
    rows[0] += rate
    return rows


def cdf(value: Floats, mean: Floats, cv: Floats, power: Floats) -> Floats:
    rate, shape, scale = _compound(mean, cv, power)
    counts = _counts_around(rate)
    chances = np.exp(counts * np.log(rate)[:, None] - rate[:, None] - gammaln(counts + 1))
    below = gammainc(counts * shape[:, None], (value / scale)[:, None])
    return np.asarray(np.exp(-rate) + (chances * below).sum(axis=1))


def draw(mean: Floats, cv: Floats, power: Floats, rng: np.random.Generator) -> Floats:
    rate, shape, scale = _compound(mean, cv, power)
    return np.asarray(rng.gamma(rng.poisson(rate) * shape, scale))
