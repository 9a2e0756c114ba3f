"""The sampler's learned coordinates must keep the posterior, and bring it nearer a normal."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.tools.numdiff import approx_fprime

from assess.core.progress import Tally
from assess.estimators.fitting.parameters import Parameter, positive
from assess.evaluation.coordinates import Coordinates
from assess.evaluation.posterior import Unbounded
from assess.evaluation.sampler import Round, run_chain


class YearClasses:
    """Each of three is a lognormal size times a gamma, whose log has a long tail and a wall."""

    shapes = np.array([1.0, 1.5, 3.0])
    parameters = tuple(positive(name, 1, 1e-30, 1e30) for name in ("size", "a", "b", "c"))

    def value_and_gradient(self, values):
        log_size, shares = values[0], values[1:] - values[0]
        slopes = np.exp(shares) - self.shapes
        value = 2 * log_size**2 + np.exp(shares).sum() - self.shapes @ shares
        return value, np.r_[4 * log_size - slopes.sum(), slopes]

    def exact_draws(self, count, rng):
        size = rng.lognormal(0, 0.5, (count, 1))
        return np.hstack([size, size * rng.gamma(self.shapes, size=(count, 3))])


class Correlated:
    covariance = np.array([[1, 0.9, 0], [0.9, 1, 0.2], [0, 0.2, 4]])
    parameters = tuple(Parameter(name, 0, -1e4, 1e4, log=False) for name in "abc")

    def value_and_gradient(self, values):
        slopes = np.linalg.solve(self.covariance, values)
        return values @ slopes / 2, slopes


@pytest.fixture(scope="module")
def learned():
    model, rng = YearClasses(), np.random.default_rng(1)
    posterior = Unbounded(model, np.zeros(4))
    draws = np.array([posterior.from_natural(each) for each in model.exact_draws(400, rng)])
    first = Coordinates.at_mode(posterior)
    return posterior, first, Coordinates.from_draws(posterior, first, draws), draws


def test_the_year_classes_are_bent_and_their_knees_follow_the_size(learned):
    bends = learned[2].bends
    assert bends.is_bent.tolist() == [False, True, True, True]
    assert bends.knee_per_size * bends.size_weights[0] == approx([0, 1, 1, 1], abs=0.01)


def test_the_energy_is_the_posteriors_less_the_log_of_the_jacobian(learned):
    posterior, _, coordinates, _ = learned

    def constant(z):
        gradient, energy = coordinates.gradient_and_energy(posterior, z)
        differences = approx_fprime(
            z, lambda x: coordinates.gradient_and_energy(posterior, x)[1], 1e-5, centered=True
        )
        assert gradient == approx(differences, abs=1e-5)
        u = coordinates.unbounded(z)
        assert coordinates.z_of(u) == approx(z)
        jacobian = approx_fprime(z, coordinates.unbounded, 1e-5, centered=True)
        return energy - posterior.value_and_gradient(u)[0] + np.linalg.slogdet(jacobian)[1]

    assert np.ptp([constant(z) for z in np.random.default_rng(2).normal(0, 1.5, (8, 4))]) < 1e-6


def test_the_posterior_is_nearer_a_standard_normal_than_under_its_curvature(learned):
    posterior, first, coordinates, _ = learned
    fresh = YearClasses().exact_draws(2000, np.random.default_rng(3))

    def distance(each):
        """Fisher's divergence: a standard normal's gradient is z itself."""
        points = [each.z_of(posterior.from_natural(draw)) for draw in fresh]
        return np.mean([(each.gradient_and_energy(posterior, z)[0] - z) ** 2 for z in points])

    assert distance(coordinates) < distance(first) / 3


def test_a_chain_in_bent_coordinates_draws_from_the_known_posterior(learned):
    posterior, _, coordinates, draws = learned
    plan = Round(1500, coordinates, 0.8, 0.6, draws[:1])
    chain = run_chain(posterior, plan, 0, np.random.default_rng(4), Tally())
    size, *classes = np.transpose([posterior.natural(u) for u in chain["draws"][::3]])
    assert stats.kstest(size, stats.lognorm(0.5).cdf).pvalue > 0.001
    for own, shape in zip(classes, YearClasses.shapes, strict=True):
        assert stats.kstest(own / size, stats.gamma(shape).cdf).pvalue > 0.001


def test_draws_correct_a_wrong_curvature_and_bend_nothing_in_a_normal():
    posterior, rng = Unbounded(Correlated(), np.zeros(3)), np.random.default_rng(1)
    exact = rng.multivariate_normal(np.zeros(3), Correlated.covariance, 4000)
    draws = np.array([posterior.from_natural(each) for each in exact])
    wrong = Coordinates.at_fit(posterior, np.eye(3))
    coordinates = Coordinates.from_draws(posterior, wrong, draws)
    factor = posterior.stretch(coordinates.center)[:, None] * coordinates.factor
    assert not coordinates.bends.is_bent.any()
    # The wrong curvature keeps the weight of 20 draws, which is 1% of the largest variance.
    assert factor @ factor.T == approx(Correlated.covariance, rel=0.02, abs=0.02)


def test_chains_that_never_moved_leave_the_curvature_as_it_was(learned):
    posterior, first, _, draws = learned
    coordinates = Coordinates.from_draws(posterior, first, np.tile(draws[0], (8, 1)))
    assert coordinates.factor == approx(first.factor) and coordinates.center == approx(draws[0])
