"""The Dirichlet-multinomial's density, draws and residuals, against scipy and simulation."""

import casadi
import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import assess
from assess.estimators.age_structured.composition_likelihoods import DirichletMultinomial
from assess.numerics.autodiff import log_gamma
from assess.numerics.one_step import dirichlet_multinomial_residuals
from shown import shown
from support import model_of
from two_sexes import STEADY, SURVEY, TRAWL, stock

AT_SURVEY = STEADY | {f"{SURVEY}.ages.likelihood": "dirichlet_multinomial"}


def with_theta(theta):
    return DirichletMultinomial(np.array([[theta]]))


def test_log_gamma_and_its_derivatives_are_scipys():
    x, points = casadi.MX.sym("x"), np.logspace(-12, 7, 60)
    slope = casadi.gradient(log_gamma(x), x)
    function = casadi.Function("f", [x], [log_gamma(x), slope, casadi.gradient(slope, x)])
    found = np.array([np.ravel(function(each)) for each in points]).T
    assert found[0] == approx(special.gammaln(points), rel=1e-13, abs=1e-11)
    assert found[1] == approx(special.digamma(points), rel=1e-9)
    assert found[2] == approx(special.polygamma(1, points), rel=1e-8)


def test_the_likelihood_of_whole_counts_is_scipys():
    model = model_of(stock(AT_SURVEY))
    values = model.values_from({"composition_theta[survey_age]": np.log(0.4)})
    parts, outputs = model.compiled.evaluate(values)
    (samples,), (predicted,) = (
        model.data.compositions["survey_age"],
        outputs.proportions["survey_age"],
    )
    n = samples.sample_sizes
    counts = (n[:, None] * samples.proportions).round()
    logs = stats.dirichlet_multinomial.logpmf(counts, 0.4 * n[:, None] * predicted, n)
    assert parts["survey_age"] == approx(-logs.sum(), rel=1e-9)


@pytest.mark.parametrize(("size", "theta"), [(1, 1), (12, 0.05), (300, 2), (5000, 0.5)])
def test_each_residual_is_a_normal_quantile_of_scipys_beta_binomial(size, theta):
    rng = np.random.default_rng(size)
    shares, uniform = rng.dirichlet(np.ones(6), 10), rng.random((10, 5))
    counts = with_theta(theta).draw(np.full(10, size), shares, rng).astype(float)
    alpha = theta * size * shares
    for (row, at), found in np.ndenumerate(dirichlet_multinomial_residuals(counts, alpha, uniform)):
        law = stats.betabinom(
            int(counts[row, at:].sum()), alpha[row, at], alpha[row, at + 1 :].sum()
        )
        below = law.cdf(counts[row, at] - 1) + uniform[row, at] * law.pmf(counts[row, at])
        assert found == approx(stats.norm.ppf(below), abs=1e-6)


def test_draws_have_the_variance_of_the_effective_size_and_standard_normal_residuals():
    rng, likelihood = np.random.default_rng(1), with_theta(0.25)
    shares, sizes = np.tile([0.5, 0, 0.3, 0.15, 0.05], (4000, 1)), np.full(4000, 80)
    counts = likelihood.draw(sizes, shares, rng)
    assert likelihood.independent_fish(sizes)[0] == approx(21 / 1.25)
    assert (counts / 80).var(axis=0) == approx(shares[0] * (1 - shares[0]) / 16.8, rel=0.1)
    residuals = likelihood.one_step(counts.astype(float), shares + 1e-13, rng.random((4000, 4)))
    assert stats.kstest(residuals.ravel(), "norm").pvalue > 0.01


def test_a_fit_finds_the_theta_that_its_data_were_drawn_with():
    model = model_of(stock(AT_SURVEY))
    truth = model.fit().likelihood.optimum | {"composition_theta[survey_age]": np.log(0.2)}
    simulated, _ = model.simulate(model.values_from(truth), np.random.default_rng(1))
    found = simulated.fit(truth).estimates
    theta = found.get("composition_theta", source="survey_age")
    assert theta.lower < 0.2 < theta.upper < 0.26
    for statistic in ("sdnr", "osa_sdnr"):
        assert found.value(statistic, source="survey_age") == approx(1, abs=0.1)


def test_the_tables_give_its_effective_sizes_and_reweighting_leaves_it_alone():
    results = assess.run(stock(AT_SURVEY | {f"{SURVEY}.ages.weight": 4, "reweighting": "francis"}))
    value = results.estimates.value
    theta, n = (
        value(name, source="survey_age") for name in ("composition_theta", "input_sample_size")
    )
    assert value("composition_weight", source="survey_age") == 4
    assert value("composition_weight", source="trawl_age") != 1
    effective = (1 + theta * n) / (1 + theta)
    assert value("effective_sample_size", source="survey_age") == approx(effective)
    table = shown(results, "sample_sizes")
    (column,) = (i for i, name in enumerate(table.header) if "survey" in name and "Eff" in name)
    assert {row[column] for row in table.rows} - {""} == {f"{effective:.0f}"}


def test_models_with_other_likelihoods_have_other_signatures_and_so_no_common_aic():
    def signature(changes):
        model = model_of(stock(changes))
        return model.describe(model.values_from({}), None).likelihood.data_signature

    at_trawl = STEADY | {f"{TRAWL}.ages.likelihood": "dirichlet_multinomial"}
    assert len({signature(each) for each in (STEADY, AT_SURVEY, at_trawl)}) == 3
