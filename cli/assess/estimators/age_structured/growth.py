"""Weights and the two matrices, built from parameters."""

import math

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.estimators.age_structured.settings.biology import Growth

_normal_cdf = np.vectorize(lambda z: math.erfc(-z / math.sqrt(2)) / 2, otypes=[float])


def length_at_age(growth: Growth, ages: Ints) -> Floats:
    """L = L∞ (1 − exp(−k (age − t0)))."""
    assert growth.l_infinity and growth.k
    return growth.l_infinity * -np.expm1(-growth.k * (ages - growth.t0))


def grams_at_age(growth: Growth, ages: Ints) -> Floats:
    assert growth.length_weight is not None
    a, b = growth.length_weight
    return np.asarray(1000 * a * length_at_age(growth, ages) ** b)


def age_to_length(growth: Growth, ages: Ints, bins: Floats) -> Floats:
    """[age, bin]. Lengths are normal, with an SD that is a power of age (from 1, for age 0)."""
    assert growth.length_cv is not None
    lengths = length_at_age(growth, ages)
    log_ages = np.log(ages + (ages[0] == 0))
    ends = np.log(np.array(growth.length_cv) * lengths[[0, -1]])
    return _binned_normal(lengths, np.exp(np.interp(log_ages, log_ages[[0, -1]], ends)), bins)


def ageing_error(sd: tuple[float, float], ages: Ints) -> Floats:
    """[true age, observed age]. Readings are normal about the true age, and rounded."""
    return _binned_normal(ages.astype(float), np.linspace(*sd, len(ages)), ages.astype(float))


def _binned_normal(means: Floats, sds: Floats, bins: Floats) -> Floats:
    """Bins meet halfway between their values, and the end bins take the tails."""
    edges = (bins[1:] + bins[:-1]) / 2
    below = _normal_cdf((edges - means[:, None]) / sds[:, None])
    return np.asarray(np.diff(below, axis=1, prepend=0, append=1))
