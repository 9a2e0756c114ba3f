"""Laplace's approximation, against closed forms, quadrature and the hand-derived survey model."""

import math

import casadi
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, linalg, optimize, stats

from assess.numerics.autoregression import Autoregression
from assess.numerics.banded import Cholesky, times
from assess.numerics.colored import SymmetricColumns
from assess.numerics.laplace import Joint, Laplace
from assess.numerics.linearized import Linearized, draw, one_step_residuals
from assess.numerics.marginal import Collapse, Marginal
from support import RANDOM_EFFECTS, SURVEY, model_of, write_stock

HALF_LOG_2PI = math.log(2 * math.pi) / 2
each_information = pytest.mark.parametrize("is_expected", [False, True])


def marginal_of(equations, counts, is_expected=False, start=0.0, priors=None):
    priors = np.zeros((2, counts[0])) if priors is None else np.array(priors, dtype=float)
    none_fixed = np.zeros(counts[0], dtype=bool)
    effects = np.full(counts[1], start)
    return Marginal(Laplace(equations, counts), effects, tuple(priors), none_fixed, is_expected)


def differences(function, at, step=1e-5):
    return (
        np.array([function(at + h) - function(at - h) for h in step * np.eye(len(at))]) / 2 / step
    )


def counted(counts, penalty=0.0):
    """Poisson counts of exp(μ + u[t]) + exp(u[t + 1]), where u is AR(1). θ is μ, ln σ and ρ."""

    def equations(theta, u):
        normal = Autoregression(theta[1], theta[2])
        z, mean = normal.innovations(u), casadi.exp(theta[0] + u[:-1]) + casadi.exp(u[1:])
        data, others = casadi.sum1(mean - counts * casadi.log(mean)), penalty * casadi.sumsqr(u**2)
        total = casadi.sumsqr(z) / 2 + normal.log_scale(*u.shape) + data + others
        return Joint(total, z, 2 * casadi.sqrt(mean), others)

    return equations


@given(st.integers(1, 90), st.integers(0, 40), st.integers(0, 99))
def test_a_band_agrees_with_a_dense_matrix(size, width, seed):
    rng, width = np.random.default_rng(seed), min(width, size - 1)
    root = np.triu(np.tril(rng.normal(0, 0.3 / (1 + width), (size, size)), -1), -width) + np.eye(
        size
    )
    dense, vector = root @ root.T, rng.normal(size=size)
    band = np.array([np.pad(np.diagonal(dense, -d), (0, d)) for d in range(width + 1)])
    factor, (rows, columns) = Cholesky.of(band), np.nonzero(dense)
    assert factor.inverse_at(rows, columns) == approx(np.linalg.inv(dense)[rows, columns])
    assert factor.inverse() == approx(np.linalg.inv(dense))
    assert factor.log_determinant() == approx(np.linalg.slogdet(dense)[1])
    assert factor.solve(vector) == approx(np.linalg.solve(dense, vector))
    assert times(band, vector) == approx(dense @ vector)
    assert Cholesky.of(-band) is None


@given(st.integers(1, 60), st.integers(0, 3), st.integers(0, 4), st.integers(0, 99))
def test_symmetric_columns_are_recovered_from_few_products(size, width, full, seed):
    rng, runs = np.random.default_rng(seed), []
    pattern = np.abs(np.subtract.outer(range(size + 5), range(size + 5))) <= width
    everywhere = rng.choice(size, min(full, size), replace=False)
    pattern[everywhere] = pattern[:, everywhere] = True
    half = rng.normal(size=pattern.shape)
    columns = ((half + half.T) * pattern)[:, :size]

    def product(directions):
        runs.append(directions.shape[1])
        return columns @ directions

    assert SymmetricColumns(pattern[:, :size]).from_products(product) == approx(columns)
    assert size < 30 or runs[0] <= 2 * width + 1 + full


@given(*[st.integers(1, 5)] * 2, *[st.floats(-0.95, 0.95)] * 2, st.floats(0.1, 2))
def test_the_autoregression_is_a_normal_with_a_separable_covariance(n, k, down, across, sigma):
    table = np.random.default_rng(n).normal(size=(n, k))
    variance = sigma**2 / (1 - down**2) / (1 - across**2)
    links = (linalg.toeplitz(rho ** np.arange(size)) for rho, size in ((down, n), (across, k)))
    expected = -stats.multivariate_normal.logpdf(table.ravel(), cov=variance * np.kron(*links))
    normal = Autoregression(math.log(sigma), down, across)
    nll = casadi.sumsqr(normal.innovations(casadi.DM(table))) / 2 + normal.log_scale(n, k)
    assert float(nll) + n * k * HALF_LOG_2PI == approx(expected)
    assert float(normal.variance) == approx(variance)


def test_it_is_the_hand_derived_model_of_two_strata_and_an_index_of_their_sum():
    totals = {2011: 900.0, 2013: 1500.0, 2015: 1400.0, 2017: 950.0}
    index = [("year", "value", "cv"), *((year, value, 0.1) for year, value in totals.items())]
    estimator = RANDOM_EFFECTS | {"process_error": "shared", "indices": {"longline": "index.csv"}}
    by_hand = model_of(write_stock({"index": index}, estimator=estimator))
    assert [p.quantity for p in by_hand.parameters] == ["process_error_sd", "catchability"]
    rows = [line.split(",") for line in SURVEY.splitlines()[1:]]

    def equations(theta, u):
        logs = casadi.reshape(u, 2, 9).T  # [year, stratum]
        z = casadi.vec(casadi.diff(logs, 1, 0)) / casadi.exp(theta[0])
        seen = [(b, cv, logs[int(y) - 2010, int(s == "East")]) for y, s, b, cv in rows]
        sums = theta[1] + casadi.log(casadi.sum2(casadi.exp(logs)))
        seen += [(value, 0.1, sums[year - 2010]) for year, value in totals.items()]
        total = casadi.sumsqr(z) / 2 + 16 * (theta[0] + HALF_LOG_2PI) - 18 * HALF_LOG_2PI
        for value, cv, predicted in seen:
            sd = math.sqrt(math.log1p(float(cv) ** 2))
            total += ((math.log(float(value)) - predicted) / sd) ** 2 / 2
            total += math.log(sd) + HALF_LOG_2PI
        return Joint(total, z, None, 0)

    marginal = marginal_of(equations, (2, 18), start=8.0)
    for theta in np.array([[-1.5, -2.6], [-3.0, -2.0], [0.2, -3.0]]):
        ours, theirs = marginal.value_and_gradient(theta), by_hand.value_and_gradient(theta)
        assert np.append(*ours) == approx(np.append(*theirs), abs=1e-7)

    fit, best = by_hand.fit(), marginal.minimum(np.array([-1.0, -2.0]), *np.outer([-9, 9], [1, 1]))
    assert best.values == approx(list(fit.likelihood.optimum.values()), abs=1e-5)
    assert np.linalg.inv(best.hessian) == approx(fit.likelihood.covariance, rel=1e-3)
    mode = marginal.mode(best.values)
    covariance, last = marginal.covariance(mode, np.linalg.inv(best.hessian)), fit.biomass()[2018]
    biomass = np.exp(mode.effects[-2:])
    assert biomass.sum() == approx(last.estimate, rel=1e-5)
    assert math.sqrt(biomass @ covariance[-2:, -2:] @ biomass) == approx(last.se, rel=1e-3)


def test_its_error_against_quadrature_shrinks_as_the_data_grow():
    errors = []
    for count in (10, 100, 1000):
        theta = np.array([math.log(count), math.log(0.5), 0.4])
        prior = stats.multivariate_normal(cov=0.25 / 0.84 * np.array([[1, 0.4], [0.4, 1]]))
        first, second = np.meshgrid(np.linspace(-4, 4, 4001), np.linspace(-4, 4, 101))
        mean = count * np.exp(first) + np.exp(second)
        logs = prior.logpdf(np.dstack([first, second])) + 1.2 * count * np.log(mean) - mean
        area = integrate.simpson(integrate.simpson(np.exp(logs - logs.max()), dx=0.002), dx=0.08)
        ours = marginal_of(counted(np.array([1.2 * count])), (3, 2)).value_and_gradient(theta)[0]
        errors.append(abs(ours + math.log(area) + logs.max()))
    assert errors[0] < 0.01 and errors[1] < errors[0] / 3 and errors[2] < errors[1] / 5


COUNTS = np.random.default_rng(3).poisson(np.random.default_rng(4).lognormal(2.5, 0.6, 59)) * 1.0
PRIORS = ([2.0, 0, 0], [4.0, 0, 0])


@each_information
@pytest.mark.parametrize("penalty", [0, 0.3])
def test_the_gradient_and_the_hessian_are_those_of_finite_differences(is_expected, penalty):
    marginal = marginal_of(counted(COUNTS, penalty), (3, 60), is_expected, priors=PRIORS)
    theta = np.array([2.2, -0.7, 0.3])
    slopes = differences(lambda at: marginal.value_and_gradient(at)[0], theta)
    assert marginal.value_and_gradient(theta)[1] == approx(slopes, rel=1e-6)
    curvature = differences(lambda at: marginal.value_and_gradient(at)[1], theta, 1e-4)
    assert marginal.hessian(theta) == approx(curvature, rel=1e-4)


def test_the_expected_information_is_that_of_poisson_counts_and_keeps_other_penalties():
    theta, marginal = np.array([2.2, -0.7, 0.0]), marginal_of(counted(COUNTS, 0.3), (3, 60), True)
    mode = marginal.mode(theta)
    own, following = np.exp(2.2 + mode.effects[:-1]), np.exp(mode.effects[1:])
    slopes = own[:, None] * np.eye(59, 60) + following[:, None] * np.eye(59, 60, 1)
    information = slopes.T / (own + following) @ slopes
    information += np.diag(math.exp(1.4) + 0.3 * 12 * mode.effects**2)
    expected = mode.density + np.linalg.slogdet(information)[1] / 2
    assert marginal.value_and_gradient(theta)[0] == approx(expected, abs=1e-8)


def test_parameters_of_distant_years_share_a_difference_and_lose_nothing(monkeypatch):
    counts = np.tile(COUNTS, 2)[:99]

    def equations(theta, u):  # each count has a level of its own
        z, mean = Autoregression(theta[0], 0.5).innovations(u), casadi.exp(theta[1:] + u[1:])
        data = casadi.sum1(mean - counts * casadi.log(mean))
        return Joint(casadi.sumsqr(z) / 2 + 100 * theta[0] + data, z, None, 0)

    marginal, theta, sweeps = marginal_of(equations, (100, 100)), np.r_[-0.5, np.full(99, 2.5)], []
    expected = differences(lambda at: marginal.value_and_gradient(at)[1], theta, 1e-4)
    slopes = Laplace.slopes
    monkeypatch.setattr(Laplace, "slopes", lambda *given: sweeps.append(1) or slopes(*given))
    assert marginal.hessian(theta) == approx(expected, abs=1e-3)
    assert len(sweeps) < 30


@each_information
def test_the_minimum_is_scipys_and_respects_a_bound(is_expected):
    marginal = marginal_of(counted(COUNTS), (3, 60), is_expected)
    start, lower, upper = np.array([[1.0, 0, 0], [-9, -9, 0.3], [9, 9, 0.9]])
    theirs = optimize.minimize(
        marginal.value_and_gradient, start, jac=True, bounds=np.c_[lower, upper], tol=1e-14
    )
    ours = marginal.minimum(start, lower, upper)
    assert ours.values == approx(theirs.x, abs=1e-4) and ours.free.tolist() == [True, True, False]


def test_a_search_toward_a_singular_hessian_stops_and_names_the_flat_direction():
    """Only exp(u₁) + exp(u₂) is seen. As it nears 2e, either could hold most of it."""

    def equations(theta, u):
        error = (casadi.log(casadi.exp(u[1]) + casadi.exp(u[2])) - theta[0]) / 0.01
        return Joint((casadi.sumsqr(u) + error**2) / 2, u, error, 0)

    arguments, priors = np.array([[1.0], [-9], [9]]), ([1.7], [20.0])
    with pytest.raises(Collapse) as caught:
        marginal_of(equations, (1, 3), priors=priors).minimum(*arguments)
    assert np.abs(caught.value.direction) == approx([0, 1, 1], abs=1e-6)
    assert caught.value.direction.sum() == approx(0, abs=1e-6)
    cured = marginal_of(equations, (1, 3), True, priors=priors).minimum(*arguments)
    assert cured.values[0] == approx((20 * 1.7 + 2 * math.log(2)) / 22, abs=1e-3)


@given(st.integers(2, 80), st.integers(0, 30), st.integers(0, 99))
def test_one_step_residuals_of_a_linear_model_are_exact(size, reach, seed):
    """Two series see an AR(1), and the second is conditioned on the whole of the first."""
    rng, inputs = np.random.default_rng(seed), [casadi.MX.sym("θ"), casadi.MX.sym("u", size)]
    seen = np.triu(np.tril(rng.normal(size=(2, size, size))), -reach)
    seen[1, rng.integers(size)] = 0  # an observation may feel no effect
    y = rng.normal(size=(2, size))
    first, second = (y[i] - casadi.sparsify(casadi.DM(seen[i])) @ inputs[1] for i in range(2))
    z = Autoregression(inputs[0], 0.6).innovations(inputs[1] - 0.3)
    values = np.log([0.8]), rng.normal(size=size)
    ours = [one_step_residuals(inputs, [z], first, *values)]
    ours += [one_step_residuals(inputs, [z, first], second, *values)]

    design = np.vstack(seen)
    covariance = design @ linalg.toeplitz(0.6 ** np.arange(size)) @ design.T + np.eye(2 * size)
    expected = np.linalg.solve(np.linalg.cholesky(covariance), y.ravel() - 0.3 * design.sum(axis=1))
    assert np.concatenate(ours) == approx(expected, abs=1e-7)


def test_a_draw_inverts_innovations_that_are_not_linear():
    inputs = [casadi.MX.sym("θ"), casadi.MX.sym("u", 2)]
    u = inputs[1]
    z = casadi.vertcat(u[0], u[1] - casadi.log(1 + casadi.exp(u[0]))) / inputs[0]
    drawn = draw(Linearized(inputs, z), np.random.default_rng(5), np.array([2.0]), np.zeros(2))
    first, second = 2 * np.random.default_rng(5).standard_normal(2)
    assert drawn == approx([first, second + math.log1p(math.exp(first))])
