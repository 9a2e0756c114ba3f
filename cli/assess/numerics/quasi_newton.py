"""A cheap approach to a minimum, for models whose Hessian costs as much as a hundred gradients."""

from typing import NamedTuple

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.numerics.newton import TARGET_GRADIENT, Objective, evaluate, free_to_move

MOST_STEPS = 300
NEAR = 1e-3  # the largest gradient, at which two ends can be compared closely
LONGEST_STEP = 0.5  # of any one parameter
LEAST_CURVATURE = 1.0  # so that no direction starts out as a leap


class End(NamedTuple):
    """Where a descent stopped."""

    objective: float
    values: Floats


class _InverseHessian:
    """A first one, with BFGS's updates Σ s aᵀ + a sᵀ kept apart, as adding each would be slow."""

    def __init__(self, first: Floats) -> None:
        self._first, self._count = first, 0
        self._steps, self._partners = np.zeros((2, MOST_STEPS, len(first)))

    def times(self, vector: Floats) -> Floats:
        s, a = self._steps[: self._count], self._partners[: self._count]
        return np.asarray(self._first @ vector + (a @ vector) @ s + (s @ vector) @ a)

    def update(self, step: Floats, change: Floats) -> None:
        """For a step and its change in the gradient."""
        if (curvature := step @ change) > 1e-8 * np.linalg.norm(step) * np.linalg.norm(change):
            pushed = self.times(change)
            partner = ((1 + change @ pushed / curvature) * step / 2 - pushed) / curvature
            self._steps[self._count], self._partners[self._count] = step, partner
            self._count += 1

    def whole(self) -> Floats:
        half = self._steps[: self._count].T @ self._partners[: self._count]
        return np.asarray(self._first + half + half.T)


class Descent:
    """BFGS. It only goes downhill, and leaves any difficulty to Newton's method.

    Every start takes its first curvature from `hessian`, and its fixed values from `at`.
    """

    def __init__(
        self,
        objective: Objective,
        at: Floats,
        hessian: Floats,
        bounds: tuple[Floats, Floats],
        fixed: Flags,
    ) -> None:
        self._objective = objective
        self._lowest: tuple[End, _InverseHessian] | None = None
        self._lower, self._upper = (np.where(fixed, at, each) for each in bounds)
        own, self._inverse = np.ix_(~fixed, ~fixed), np.zeros_like(hessian)
        curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian[own], posinf=0, neginf=0))
        self._inverse[own] = axes / np.maximum(np.abs(curvatures), LEAST_CURVATURE) @ axes.T

    def run(
        self, start: Floats, near: float = NEAR, learn: bool = False, steps: int = MOST_STEPS
    ) -> End:
        """With `learn`, later starts take the curvature that this one ends with."""
        inverse = _InverseHessian(self._inverse)
        end = self._descend(np.clip(start, self._lower, self._upper), inverse, near, steps)
        if learn:
            self._inverse = inverse.whole()
        if self._lowest is None or end.objective < self._lowest[0].objective:
            self._lowest = end, inverse
        return end

    def finish(self) -> End:
        """The lowest end, taken so far on that Newton's method needs only the Hessian there."""
        assert self._lowest is not None
        end, inverse = self._lowest
        return self._descend(end.values, _InverseHessian(inverse.whole()), TARGET_GRADIENT)

    def _descend(
        self, values: Floats, inverse: _InverseHessian, near: float, steps: int = MOST_STEPS
    ) -> End:
        lower, upper = self._lower, self._upper
        value, gradient = evaluate(self._objective, values)
        for _ in range(steps):
            is_free = free_to_move(values, gradient, lower, upper)
            if not np.isfinite(value) or np.abs(gradient[is_free]).max(initial=0) < near:
                break
            direction = -inverse.times(gradient * is_free) * is_free
            direction *= LONGEST_STEP / max(np.abs(direction).max(), LONGEST_STEP)
            for length in 0.3 ** np.arange(8):
                trial = np.clip(values + length * direction, lower, upper)
                new_value, new_gradient = evaluate(self._objective, trial)
                # Near the minimum, rounding hides the fall in the objective but not in its slope.
                is_level = abs(new_value - value) < 1e-12 * (1 + abs(value))
                if (gradient + new_gradient) @ direction < 0 if is_level else new_value < value:
                    break
            else:
                break
            inverse.update(trial - values, (new_gradient - gradient) * is_free)
            values, value, gradient = trial, new_value, new_gradient
        return End(value, values)
