from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize
from scipy.interpolate import CubicSpline

from assess.estimators.fitting.convergence import check_optimum
from assess.estimators.fitting.parameters import Parameter
from assess.numerics import tweedie
from assess.numerics.newton import minimise
from assess.numerics.quasi_newton import Descent
from assess.numerics.splines import spline_basis
from assess.numerics.tridiagonal import BlockTridiagonal


@dataclass
class Function:
    value: object
    gradient: object
    hessian: object

    def value_and_gradient(self, x):
        return self.value(x), self.gradient(x)


ROSENBROCK = Function(optimize.rosen, optimize.rosen_der, optimize.rosen_hess)


def solve(function, start, lower=-10.0, upper=10.0):
    size = len(start)
    bounds = np.broadcast_to(lower, size), np.broadcast_to(upper, size)
    return minimise(function, np.array(start), *bounds, np.zeros(size, dtype=bool))


@given(st.lists(st.floats(-3, 3), min_size=2, max_size=2))
def test_newton_finds_rosenbrocks_minimum_from_anywhere(start):
    assert solve(ROSENBROCK, start).values == pytest.approx([1, 1], abs=1e-5)


def test_a_bound_holds_and_is_named():
    optimum = solve(ROSENBROCK, [0.0, 0.0], upper=[0.5, 10])
    assert optimum.values == pytest.approx([0.5, 0.25])
    parameters = [Parameter("x", 0, -10, 0.5, False), Parameter("y", 0, -10, 10, False)]
    (failure,) = [c.detail for c in check_optimum(optimum, parameters) if c.outcome == "failed"]
    assert "x is on its upper bound" in failure


def test_a_ridge_names_the_parameters_that_are_not_identified():
    hessian = np.array([[2.0, 2, 0], [2, 2, 0], [0, 0, 2]])
    ridge = Function(lambda x: x @ hessian @ x / 2, lambda x: hessian @ x, lambda x: hessian)
    parameters = [Parameter(name, 0, -10, 10, False) for name in ("first", "second", "third")]
    checks = check_optimum(solve(ridge, [1.0, 2, 3]), parameters)
    (failure,) = [check.detail for check in checks if check.outcome == "failed"]
    assert "first" in failure and "second" in failure and "third" not in failure


@given(st.integers(3, 12), st.integers(3, 60))
def test_splines_agree_with_scipy(nodes, points):
    spline = CubicSpline(np.linspace(0, 1, nodes), np.eye(nodes), bc_type="natural")
    assert spline_basis(points, nodes) == pytest.approx(
        spline(np.linspace(0, 1, points)), abs=1e-12
    )


@pytest.mark.parametrize(("years", "size"), [(1, 2), (2, 1), (7, 3)])
def test_block_tridiagonal_agrees_with_a_dense_inverse(years, size):
    rng = np.random.default_rng(years)
    roots, links = rng.normal(size=(2, years, size, size)), rng.uniform(1, 3, (2, size))
    blocks = roots @ roots.swapaxes(-1, -2) + 7 * np.eye(size)
    matrix = BlockTridiagonal.factorise(blocks, links)
    covariance, step_variances = matrix.variances()
    log_determinant = 0
    for group in range(2):
        dense = -np.kron(np.eye(years, k=1) + np.eye(years, k=-1), np.diag(links[group]))
        for t in range(years):
            dense[t * size : (t + 1) * size, t * size : (t + 1) * size] = blocks[group, t]
        log_determinant += np.linalg.slogdet(dense)[1]
        inverse = np.linalg.inv(dense)
        by_year = inverse.reshape(years, size, years, size)
        assert covariance[group] == pytest.approx(np.einsum("titj->tij", by_year))
        steps = np.kron(np.diff(np.eye(years), axis=0), np.eye(size))
        assert step_variances[group].ravel() == pytest.approx(np.diag(steps @ inverse @ steps.T))
    assert matrix.log_determinant() == pytest.approx(log_determinant)
    draws = np.array([matrix.draw(rng)[1].ravel() for _ in range(4000)])
    assert np.cov(draws.T) == pytest.approx(inverse, abs=0.015)


@pytest.mark.parametrize(("cv", "power"), [(0.3, 1.2), (1.0, 1.35), (0.1, 1.8)])
def test_tweedie_density_has_the_stated_mass_mean_and_variance(cv, power):
    def density(y):
        return np.exp(-tweedie.nll_derivatives(*np.array([[y], [np.log(5)], [cv], [power]]))[0, 0])

    def moment(n, top=150):
        return integrate.quad(lambda y: y**n * density(y), 0, top, points=[2.5], limit=200)[0]

    assert density(0) + moment(0) == pytest.approx(1)
    assert moment(1) == pytest.approx(5)
    assert moment(2) - 25 == pytest.approx((5 * cv) ** 2)
    below = tweedie.cdf(*np.array([[5.5], [5], [cv], [power]]))[0]
    assert below == pytest.approx(density(0) + moment(0, 5.5))


class TwoValleys:
    """(x² − 1)² + 0.3x + 50 (y − x)² + (z − 5)², whose lower valley is near x = −1."""

    def value_and_gradient(self, values):
        x, y, z = values
        value = (x**2 - 1) ** 2 + 0.3 * x + 50 * (y - x) ** 2 + (z - 5) ** 2
        return value, np.array(
            [4 * x * (x**2 - 1) + 0.3 - 100 * (y - x), 100 * (y - x), 2 * (z - 5)]
        )

    def hessian(self, values):
        return np.array([[12 * values[0] ** 2 + 96, -100, 0], [-100, 100, 0], [0, 0, 2]])


@pytest.mark.parametrize(("is_fixed", "z"), [(False, 2), (True, 1)])
def test_each_start_approaches_its_own_valley_within_the_bounds(is_fixed, z):
    starts = [np.array([1.8, 0.5, 1]), np.array([-1.5, -2, 1])]
    fixed = np.array([False, False, is_fixed])
    valleys, bounds = TwoValleys(), (np.full(3, -2.0), np.full(3, 2.0))
    descent = Descent(valleys, starts[0], valleys.hessian(starts[0]), bounds, fixed)
    ends = [descent.run(start) for start in reversed(starts)]
    low, _, high = np.sort(np.roots([4, 0, -4, 0.3]))
    found = np.array([values for _, values in ends])
    assert found == pytest.approx(np.array([[low, low, z], [high, high, z]]), abs=1e-3)
