"""Laplace's approximation to an integral over random effects, with its exact gradient.

With f(θ, u) a negative log density, û its mode at θ, and H = ∂²f/∂u² there,

    L(θ) = f(θ, û) + ½ ln det H

This leaves out −½ ln 2π for each effect, which cancels that of the effect's own normal density.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import casadi
import numpy as np

from assess.core.arrays import Flags, Floats, Symbolic
from assess.core.frozen import frozen
from assess.numerics.banded import Cholesky, times
from assess.numerics.calls import Call
from assess.numerics.colored import (
    MOST_DIRECTIONS,
    Colored,
    Products,
    SymmetricColumns,
    band_of,
    flags_of,
)

MOST_STEPS = 100
LONGEST_STEP = 2.0  # of any one effect
SHORTEST_STEP = 1e-10  # below which the mode is found
CLOSE = 1e-7  # a Newton step after which rounding is all that is left
ROUNDING = 1e-11  # of f, as a share of it


class Joint(NamedTuple):
    """f, and its terms as columns that have a variance of one."""

    total: Symbolic
    innovations: Symbolic  # z: one for each effect
    observations: Symbolic  # or their predictions, as only their derivatives count
    others: Symbolic  # the sum of the terms that are neither


Equations = Callable[[Symbolic, Symbolic], Joint]  # of θ and u
Information = list[Colored]  # the matrix in the determinant is their sum


@frozen
class Mode:
    parameters: Floats
    effects: Floats
    density: float  # f
    band: Floats  # H
    factor: Cholesky

    @property
    def values(self) -> tuple[Floats, Floats]:
        return self.parameters, self.effects


class Laplace:
    """H is a narrow band if each effect stands near those that it shares a term with."""

    def __init__(self, equations: Equations, counts: tuple[int, int]) -> None:
        self.inputs = [casadi.MX.sym("parameters", counts[0]), casadi.MX.sym("effects", counts[1])]
        self.joint = equations(*self.inputs)
        self._all = casadi.vertcat(*self.inputs)
        self._gradient = casadi.gradient(self.joint.total, self._all)
        self._density = Call(self.inputs, [self.joint.total, self._gradient])
        self.observed: Information = [self._hessian_of(self.joint.total)]

    @cached_property
    def expected(self) -> Information:
        """RᵀR, where R is the standardized terms' Jacobian. It is never below the effects' own."""
        joint, effects = self.joint, self.inputs[1]
        standardized = casadi.vertcat(joint.innovations, joint.observations)
        found = [Colored.gram(self.inputs, standardized, effects)]
        if casadi.depends_on(others := casadi.MX(joint.others), effects):
            found.append(self._hessian_of(others))
        return found

    def _hessian_of(self, total: Symbolic) -> Colored:
        effects = self.inputs[1]
        return Colored.jacobian(self.inputs, casadi.gradient(total, effects), effects)

    def mode(self, parameters: Floats, starts: list[Floats], old: Cholesky | None) -> Mode | None:
        """By Newton's method, from the best of the starts. None if there is no mode to be found.

        An old factor serves for as long as each step cuts the gradient threefold.
        """
        tried = ((*self._in_effects(parameters, start), start) for start in starts)
        density, gradient, effects = min(tried, key=lambda each: each[0])
        factor, is_fresh, is_close = old, False, False
        for _ in range(MOST_STEPS if np.isfinite(density) else 0):
            if factor is None:
                band = band_of(self.observed, parameters, effects)
                factor = Cholesky.of(band)
                is_fresh = factor is not None
                if (factor := factor or _made_positive(band)) is None:
                    return None
            step = -factor.solve(gradient)
            size = np.abs(step).max()
            if is_fresh and (size < SHORTEST_STEP or is_close):
                return Mode(parameters, effects, density, band, factor)
            is_close = size < (CLOSE if is_fresh else SHORTEST_STEP)
            step *= LONGEST_STEP / max(size, LONGEST_STEP)
            for length in 0.5 ** np.arange(20):
                lower, slopes = self._in_effects(parameters, effects + length * step)
                if lower <= density + ROUNDING * (1 + abs(density)):
                    break
            else:
                return None
            if is_close or np.abs(slopes).max() > np.abs(gradient).max() / 3:
                factor = None
            density, gradient, effects, is_fresh = lower, slopes, effects + length * step, False
        return None

    def _in_effects(self, parameters: Floats, effects: Floats) -> tuple[float, Floats]:
        density, gradient = self._density(parameters, effects)
        is_finite = np.isfinite(density).all() and np.isfinite(gradient).all()
        return float(density[0, 0]) if is_finite else np.inf, gradient[len(parameters) :, 0]

    def slopes(self, information: Information, factor: Cholesky, *values: Floats) -> Floats:
        """G: the gradient of f + ½ ln det H in θ and u, as if u were free.

        With W = H⁻¹ held constant, that of the second term is the gradient of ½ Σ W[i, j] H[i, j].
        """
        slopes = self._density(*values)[1][:, 0]
        for matrix in information:
            slopes += matrix.slopes(factor.inverse_at(matrix.rows, matrix.columns) / 2, *values)
        return slopes

    def hessian_times(self, direction: Floats, parameters: Floats, effects: Floats) -> Floats:
        """f's Hessian in θ and u, times one direction in both."""
        return self._one_product.times(direction[:, None], parameters, effects)[:, 0]

    def parameter_columns(self, directions: Floats, mode: Mode) -> Floats:
        """∂²f/∂θ² above ∂²f/∂u∂θ, times some directions in θ."""
        return self._parameter_products.times(directions, *mode.values)

    @cached_property
    def parameter_pattern(self) -> Flags:
        """Of those columns."""
        return flags_of(casadi.jacobian_sparsity(self._gradient, self.inputs[0]))

    @cached_property
    def parameter_colors(self) -> SymmetricColumns:
        return SymmetricColumns(self.parameter_pattern)

    def flat_direction(self, mode: Mode, least: float) -> Floats | None:
        """The v of the least λ in H v = λ P v, if that λ is below `least`.

        P = ZᵀZ is the effects' own precision. Data only add to it where f is convex, so a sound
        fit has a λ near one, and a λ near zero is a move of the effects that costs nothing.
        """
        precision, lessened = band_of([self._precision], *mode.values), mode.band.copy()
        lessened[: len(precision)] -= least * precision
        if Cholesky.of(lessened):
            return None
        direction = np.cos(np.arange(len(mode.effects)))
        for _ in range(30):  # inverse iteration
            direction = mode.factor.solve(times(precision, direction))
            direction /= np.abs(direction).max()
        return direction

    @cached_property
    def _precision(self) -> Colored:
        return Colored.gram(self.inputs, self.joint.innovations, self.inputs[1])

    @cached_property
    def _one_product(self) -> Products:
        return self._products_in(self._all, 1)

    @cached_property
    def _parameter_products(self) -> Products:
        return self._products_in(self.inputs[0], MOST_DIRECTIONS)

    def _products_in(self, symbols: Symbolic, width: int) -> Products:
        def product(directions: Symbolic) -> Symbolic:
            return casadi.jtimes(self._gradient, symbols, directions)

        return Products(self.inputs, product, symbols.numel(), width)


def _made_positive(band: Floats) -> Cholesky | None:
    """With as little added to the diagonal as will do."""
    for added in 4.0 ** np.arange(-1, 20):
        if factor := Cholesky.of(np.vstack([band[0] + added, band[1:]])):
            return factor
    return None
