"""Draws of random effects and one-step-ahead residuals, from their standardized terms.

`inputs` are the symbols of θ and u, and `values` are those two at the fit.
"""

from functools import cached_property

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.numerics.banded import Cholesky
from assess.numerics.calls import Call
from assess.numerics.colored import Colored, band_of

MOST_STEPS = 50
MOST_ROWS = 100  # of observations that are whitened at once


class Linearized:
    """A column v(θ, u) of standard normal terms, with V its Jacobian in u."""

    def __init__(self, inputs: list[Symbolic], column: Symbolic) -> None:
        self._inputs, self._column = inputs, column
        self._values = Call(inputs, [column])
        self.jacobian = Colored.jacobian(inputs, column, inputs[1])

    @cached_property
    def _gram(self) -> Colored:
        return Colored.gram(self._inputs, self._column, self._inputs[1])

    def at(self, *values: Floats) -> Floats:
        return self._values(*values)[0][:, 0]

    def least_squares(self, wanted: Floats | float, *values: Floats) -> tuple[Floats, Cholesky]:
        """The step in u that brings v nearest to `wanted`, and the factor of VᵀV."""
        own = self.jacobian
        if (factor := Cholesky.of(band_of([self._gram], *values))) is None:
            raise np.linalg.LinAlgError("the random effects have no proper distribution")
        gaps = wanted - self.at(*values)
        pulls = np.bincount(own.columns, own.entries(*values) * gaps[own.rows], own.shape[1])
        return factor.solve(np.asarray(pulls, dtype=float)), factor


def draw(innovations: Linearized, rng: np.random.Generator, *values: Floats) -> Floats:
    """New effects: those whose innovations are a fresh draw, found by Newton's method."""
    parameters, effects = values
    wanted = rng.standard_normal(len(effects))
    for _ in range(MOST_STEPS):
        step = innovations.least_squares(wanted, parameters, effects)[0]
        effects = effects + step
        if np.abs(step).max() < 1e-8:
            return effects
    raise ArithmeticError("the random effects could not be drawn")


def one_step_residuals(
    inputs: list[Symbolic], known: list[Symbolic], residuals: Symbolic, *values: Floats
) -> Floats:
    """Each standardized residual, given those before it and with u integrated out.

    `known` has the innovations, and any observations that come before all of these. Every term is
    taken as linear in u. Then `known` gives u a normal distribution of precision P, and at its mean
    the residuals have the covariance I + R P⁻¹ Rᵀ, whose Cholesky factor whitens them.
    """
    to_mean, precision = Linearized(inputs, casadi.vertcat(*known)).least_squares(0, *values)
    own = Linearized(inputs, residuals)
    jacobian = own.jacobian.dense(*values)
    return _whitened(own.at(*values) + jacobian @ to_mean, jacobian, precision)


def _whitened(errors: Floats, jacobian: Floats, precision: Cholesky) -> Floats:
    """By a Kalman filter over blocks of u, each of which depends on the one before it alone."""
    size, is_felt = jacobian.shape[1], jacobian != 0
    first = np.where(is_felt.any(axis=1), is_felt.argmax(axis=1), size - 1)
    last = np.where(is_felt.any(axis=1), size - is_felt[:, ::-1].argmax(axis=1), 0)
    first = np.minimum.accumulate(first[::-1])[::-1]  # that this row or any later one feels
    strips = precision.inverse_blocks(int((last - first).max()))
    side, whitened = strips.shape[2], np.zeros(len(errors))
    mean, covariance = np.zeros(side), strips[0, :side]
    for k, strip in enumerate(strips):
        # From block k alone to it and the next, which is A times it plus noise.
        own, following = strip[:side], strips[min(k + 1, len(strips) - 1), :side]
        link = np.linalg.solve(own, strip[side:].T).T
        both = np.vstack([np.eye(side), link])
        mean, covariance = both @ mean, both @ covariance @ both.T
        covariance[side:, side:] += following - link @ own @ link.T
        rows = np.flatnonzero(first // side == k)
        for some in np.array_split(rows, 1 + len(rows) // MOST_ROWS):
            felt = jacobian[some, k * side : (k + 2) * side]
            felt = np.pad(felt, ((0, 0), (0, 2 * side - felt.shape[1])))
            factor = np.linalg.cholesky(np.eye(len(some)) + felt @ covariance @ felt.T)
            whitened[some] = np.linalg.solve(factor, errors[some] + felt @ mean)
            gain = np.linalg.solve(factor, felt @ covariance)
            mean, covariance = mean - gain.T @ whitened[some], covariance - gain.T @ gain
        mean, covariance = mean[side:], covariance[side:, side:]
    return whitened
