"""Coordinates z in which a posterior is nearly standard normal, so that a sampler's steps are long.

y = center + factor z removes the correlations, and u = straightened(y) removes the skew. They start
from the curvature at the mode, and are improved from the draws of the warm-up. Any choice of them
leaves the posterior as it is, and changes only the speed.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.core.frozen import frozen
from assess.evaluation.posterior import Unbounded
from assess.numerics.newton import minimise

KNEES = np.linspace(-3, 3, 25)  # those that are tried, as logs about the parameter's median
EVIDENCE_FOR_A_BEND = 6  # in twice the log-likelihood of the slopes
DRAWS_FOR_CURVATURE = 20  # the curvature at the mode counts for as much as this many draws


class Straightened(NamedTuple):
    u: Floats
    stretch: Floats  # du/dy, each parameter's own
    slope_of_log_stretch: Floats


@frozen
class Bends:
    """A scale y that follows a parameter's log below a knee, and the parameter itself above it.

    A weak year class is limited from below only by its lognormal penalty, and from above by the
    age compositions. Its log therefore has a long tail on one side and a wall on the other.
    With x = rate (u − knee), the log of the parameter over its knee, exp(x) = ln(1 + exp(y)).

    The knees rise and fall with the stock's overall size, which is a weighted sum of the
    parameters that are not bent. Otherwise a change of that size would be a curve in y.
    """

    is_bent: Flags
    rate: Floats
    knee: Floats  # where the size is zero
    size_weights: Floats
    knee_per_size: Floats

    @classmethod
    def none(cls, count: int) -> "Bends":
        zeros = np.zeros(count)
        return cls(zeros > 0, zeros + 1, zeros, zeros, zeros)

    @classmethod
    def fitted(cls, posterior: Unbounded, covariance: Floats, u: Floats, slopes: Floats) -> "Bends":
        """`u` and the energy's `slopes` are [draw, parameter]."""
        rate = posterior.stretch(np.median(u, axis=0))
        is_bent = posterior.is_log & (_best_knees(rate * u, slopes)[1] > EVIDENCE_FOR_A_BEND)
        weights, per_size = _overall_size(covariance * np.outer(rate, rate), is_bent)
        knee, _ = _best_knees(rate * u - np.outer(rate * u @ weights, per_size), slopes)
        return cls(is_bent, rate, knee / rate, weights * rate, per_size / rate)

    def knees_at(self, u_or_y: Floats) -> Floats:
        return self.knee + np.multiply.outer(u_or_y @ self.size_weights, self.knee_per_size)

    def straightened(self, y: Floats) -> Straightened:
        ratio = np.logaddexp(0, y * self.is_bent)  # of the parameter to its knee
        dx_dy = -np.expm1(-ratio) / ratio
        return Straightened(
            np.where(self.is_bent, self.knees_at(y) + np.log(ratio) / self.rate, y),
            np.where(self.is_bent, dx_dy / self.rate, 1),
            self.is_bent * (np.exp(-ratio) - dx_dy),
        )

    def bent(self, u: Floats) -> Floats:
        ratio = np.exp(self.is_bent * self.rate * (u - self.knees_at(u)))
        return np.where(self.is_bent, ratio + np.log(-np.expm1(-ratio)), u)

    def slopes_in_y(self, at: Straightened, slopes: Floats) -> Floats:
        """Of the energy of y, which is that of u less Σ ln stretch."""
        through_knees = np.multiply.outer(slopes @ self.knee_per_size, self.size_weights)
        return np.asarray(slopes * at.stretch + through_knees - at.slope_of_log_stretch)


def _best_knees(logs: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    """The log of each knee that best fits slope ~ Normal(0, c (dy/dx)²), and its gain over none.

    On a scale that suits a parameter, the slope has the same spread at high and low values.
    """

    def deviance(dy_dx: Floats) -> Floats:
        spread = np.log(np.mean((slopes / dy_dx) ** 2, axis=0))
        return np.asarray(len(logs) * (spread + 2 * np.log(dy_dx).mean(axis=0)))

    median = np.median(logs, axis=0)
    with np.errstate(all="ignore"):
        ratios = (np.exp(logs - median - knee) for knee in KNEES)
        bent = np.array([deviance(ratio / -np.expm1(-ratio)) for ratio in ratios])
        gains = np.nan_to_num(deviance(np.ones_like(logs)) - bent, posinf=0)
    return median + KNEES[gains.argmax(axis=0)], gains.max(axis=0)


def _overall_size(covariance: Floats, is_bent: Flags) -> tuple[Floats, Floats]:
    """The weights of the other parameters whose sum explains most of the bent ones' variance,
    and the regression of the bent ones on that sum."""
    weights, per_size = np.zeros((2, len(covariance)))
    if is_bent.any() and not is_bent.all():
        between = covariance[np.ix_(~is_bent, is_bent)]
        regression = np.linalg.solve(covariance[np.ix_(~is_bent, ~is_bent)], between)
        per_size[is_bent] = np.linalg.eigh(between.T @ regression)[1][:, -1]
        weights[~is_bent] = regression @ per_size[is_bent]
    return weights, per_size


@frozen
class Coordinates:
    bends: Bends
    center: Floats
    factor: Floats

    @classmethod
    def at_mode(cls, posterior: Unbounded) -> "Coordinates":
        start = posterior.start()
        wide = np.full(len(start), 30.0)
        mode = minimise(posterior, start, -wide, wide, np.zeros(len(start), dtype=bool))
        curvatures, axes = np.linalg.eigh(mode.hessian)
        factor = axes / np.sqrt(np.maximum(curvatures, 0.01))
        return cls(Bends.none(len(start)), mode.values, factor)

    @classmethod
    def at_fit(cls, posterior: Unbounded, covariance: Floats) -> "Coordinates":
        """A parameter on a bound has no variance in the fit, and is given one."""
        start = posterior.start()
        stretch = posterior.stretch(start)
        own = covariance[np.ix_(posterior.free, posterior.free)] / np.outer(stretch, stretch)
        variances, axes = np.linalg.eigh(own + np.diag(own.diagonal() == 0))
        return cls(Bends.none(len(start)), start, axes * np.sqrt(variances.clip(1e-12, 100)))

    @classmethod
    def from_draws(cls, posterior: Unbounded, first: "Coordinates", u: Floats) -> "Coordinates":
        """`u` is [draw, parameter], and `first` are the coordinates at the mode or at the fit.

        Under a standard normal, the covariance A of the draws equals the covariance B of their
        gradients. The covariance C with C B C = A makes them equal, and it takes far fewer
        draws to estimate than A does.
        """
        slopes = np.array([posterior.value_and_gradient(each)[1] for each in u])
        bends = Bends.fitted(posterior, first.factor @ first.factor.T, u, slopes)
        y = bends.bent(u)
        center = y.mean(axis=0)
        du_dy = np.diag(bends.straightened(center).stretch)
        du_dy += np.outer(bends.knee_per_size, bends.size_weights)
        guess = np.linalg.solve(du_dy, first.factor)
        a = _covariance(np.linalg.solve(guess, y.T).T)
        b = _covariance(bends.slopes_in_y(bends.straightened(y), slopes) @ guess)
        root, inverse_root = _power(b, 1 / 2), _power(b, -1 / 2)
        c = inverse_root @ _power(root @ a @ root, 1 / 2) @ inverse_root
        return cls(bends, center, guess @ _power(c, 1 / 2))

    @cached_property
    def _inverse(self) -> Floats:
        return np.asarray(np.linalg.inv(self.factor), dtype=float)

    def unbounded(self, z: Floats) -> Floats:
        return self.bends.straightened(self.center + self.factor @ z).u

    def z_of(self, u: Floats) -> Floats:
        return np.asarray(self._inverse @ (self.bends.bent(u) - self.center))

    def gradient_and_energy(self, posterior: Unbounded, z: Floats) -> tuple[Floats, float]:
        """The energy is the negative log density of z. It is infinite where the model fails."""
        at = self.bends.straightened(self.center + self.factor @ z)
        energy, slopes = posterior.value_and_gradient(at.u)
        energy -= np.log(at.stretch).sum()
        gradient = self.bends.slopes_in_y(at, slopes) @ self.factor
        if not math.isfinite(energy + gradient.sum()):
            return np.zeros(len(z)), np.inf
        return gradient, energy


def _covariance(rows: Floats) -> Floats:
    """Shrunk toward the identity, which is what the curvature at the mode predicts."""
    centered, prior = rows - rows.mean(axis=0), DRAWS_FOR_CURVATURE
    return np.asarray((centered.T @ centered + prior * np.eye(rows.shape[1])) / (len(rows) + prior))


def _power(symmetric: Floats, power: float) -> Floats:
    values, axes = np.linalg.eigh(symmetric)
    return np.asarray(axes * values.clip(1e-12) ** power @ axes.T)
