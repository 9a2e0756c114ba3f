"""Draws of random effects and one-step-ahead residuals, from their standardized terms."""

import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.numerics.banded import Cholesky, band_of
from assess.numerics.calls import Call
from assess.numerics.colored import Colored

MOST_STEPS = 50


class Innovations:
    """z(θ, u): standard normal, and one for each effect. Z is its Jacobian in u."""

    def __init__(self, inputs: list[Symbolic], innovations: Symbolic) -> None:
        self._inputs, self._values = inputs, Call(inputs, [innovations])
        self._jacobian = Colored.jacobian(inputs, innovations, inputs[1])
        self._precision = Colored.gram(inputs, innovations, inputs[1])

    def _step_to(self, wanted: Floats | float, *values: Floats) -> tuple[Floats, Cholesky]:
        """Z⁻¹ (wanted − z), and the factor of ZᵀZ."""
        z, factor = self._jacobian, Cholesky.of(band_of([self._precision], *values))
        if factor is None:
            raise np.linalg.LinAlgError("the random effects have no proper distribution")
        gaps = wanted - self._values(*values)[0][:, 0]
        pulls = np.bincount(z.columns, z.entries(*values) * gaps[z.rows], z.shape[1])
        return factor.solve(np.asarray(pulls, dtype=float)), factor

    def draw(self, parameters: Floats, effects: Floats, rng: np.random.Generator) -> Floats:
        """New effects: those whose z is a fresh draw, by Newton's method from `effects`."""
        wanted = rng.standard_normal(len(effects))
        for _ in range(MOST_STEPS):
            step = self._step_to(wanted, parameters, effects)[0]
            effects = effects + step
            if np.abs(step).max() < 1e-8:
                return effects
        raise ArithmeticError("the random effects could not be drawn")

    def one_step_residuals(self, residuals: Symbolic, *values: Floats) -> Floats:
        """Of some standardized residuals r, each given those before it and with u integrated out.

        Both r and z are taken as linear in u about `values`. At the u where z = 0, r is then
        normal about zero with the covariance I + R (ZᵀZ)⁻¹ Rᵀ, whose Cholesky factor whitens it.
        """
        jacobian = Colored.jacobian(self._inputs, residuals, self._inputs[1]).dense(*values)
        to_mean, precision = self._step_to(0, *values)
        errors = Call(self._inputs, [residuals])(*values)[0][:, 0] + jacobian @ to_mean
        spread = precision.whitened(jacobian.T)
        factor = np.linalg.cholesky(np.eye(len(errors)) + spread.T @ spread)
        for i, row in enumerate(factor):
            errors[i] = (errors[i] - row[:i] @ errors[:i]) / row[i]
        return np.asarray(errors)
