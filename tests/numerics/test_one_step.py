"""One-step-ahead residuals: against scipy's binomial, and standard normal if the model is right."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import assess
from assess.numerics.one_step import multinomial_residuals, whole_counts
from by_age import TRUTH, stock


@pytest.mark.parametrize("size", [1, 7, 300, 200_000])
def test_each_residual_is_a_normal_quantile_of_scipys_conditional_binomial(size):
    rng = np.random.default_rng(size)
    shares = rng.dirichlet(np.ones(6), 20)
    counts, uniform = rng.multinomial(size, shares).astype(float), rng.random((20, 5))
    found = multinomial_residuals(counts, shares, uniform)
    for (row, at), residual in np.ndenumerate(found):
        law = stats.binom(counts[row, at:].sum(), shares[row, at] / shares[row, at:].sum())
        below = law.cdf(counts[row, at] - 1) + uniform[row, at] * law.pmf(counts[row, at])
        assert residual == approx(stats.norm.ppf(below), abs=1e-7)


def test_both_far_tails_keep_their_digits():
    counts, halves = np.array([[0.0, 200], [200, 0]]), np.full((2, 2), 0.5)
    far = stats.norm.isf(0.5**201)
    assert multinomial_residuals(counts, halves, halves[:, :1])[:, 0] == approx([-far, far])


def test_whole_counts_stay_and_a_small_sample_keeps_its_total():
    counts = np.array([[3, 0, 5, 2]])
    assert whole_counts(counts / 10, np.array([10.0])).tolist() == counts.tolist()
    assert whole_counts(np.full((2, 40), 1 / 40), np.array([4.2, 0.1])).sum(axis=1).tolist() == [
        4,
        1,
    ]


@pytest.mark.parametrize("size", [5, 60, 2000])
def test_they_are_independent_and_standard_normal_where_pearsons_are_not(size):
    rng, shares = np.random.default_rng(1), np.tile(0.6 ** np.arange(16), (2000, 1))
    shares /= shares.sum(axis=1, keepdims=True)
    counts = rng.multinomial(size, shares).astype(float)
    residuals = multinomial_residuals(counts, shares, rng.random((2000, 15)))
    assert stats.kstest(residuals.ravel(), "norm").pvalue > 0.01
    assert np.corrcoef(residuals.T) == approx(np.eye(15), abs=0.08)
    pearson = (counts - size * shares) / np.sqrt(size * shares * (1 - shares))
    assert stats.kstest(pearson.ravel(), "norm").pvalue < 1e-6


def residuals_of(sample, selectivity="double_logistic", **config):
    tables = TRUTH["tables"](fish_per_haul=1, seed=sample)
    rows = assess.run(stock(tables, selectivity, config)).details["compositions"]
    return [row["osa_residual"] for row in rows if row["osa_residual"] is not None]


def test_after_fitting_the_right_model_they_are_standard_normal_and_a_wrong_one_shows():
    right = np.concatenate([residuals_of(sample, seed=sample) for sample in range(3)])
    # The 50 or so parameters that the compositions inform take a little of their spread.
    assert (right.mean(), right.std()) == approx((0, 0.97), abs=0.05)
    assert stats.shapiro(right).pvalue > 0.01
    assert np.std(residuals_of(0, {"a50": 9, "slope": 0.5})) > 1.1


def test_the_seed_sets_them():
    assert residuals_of(1) == residuals_of(1) != residuals_of(1, seed=99)
