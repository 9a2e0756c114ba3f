"""Newton's method with a trust region and bounds."""

from typing import Protocol

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.core.frozen import frozen

TARGET_GRADIENT = 1e-7
MOST_ITERATIONS = 500
STALL = 25  # steps with no gain worth having, as along a ridge
PATIENCE = 3  # steps between Hessians, at least


class Objective(Protocol):
    def value_and_gradient(self, values: Floats) -> tuple[float, Floats]: ...

    def hessian(self, values: Floats) -> Floats: ...


@frozen
class Optimum:
    values: Floats
    objective: float
    gradient: Floats
    hessian: Floats
    free: Flags  # neither fixed nor pressed against a bound


def minimise(
    objective: Objective, start: Floats, lower: Floats, upper: Floats, fixed: Flags
) -> Optimum:
    """Go as far down as possible. The caller judges whether that is a minimum."""
    lower, upper = np.where(fixed, start, lower), np.where(fixed, start, upper)
    values = np.clip(start, lower, upper)
    value, gradient = evaluate(objective, values)
    if not np.isfinite(value):
        return Optimum(values, value, gradient, np.full((len(values),) * 2, np.nan), ~fixed)
    hessian, is_current, radius = objective.hessian(values), True, 1.0
    updates, history = 0, []
    for _ in range(MOST_ITERATIONS):
        free = free_to_move(values, gradient, lower, upper)
        steepness = np.abs(gradient[free]).max(initial=0)
        history.append(value)
        has_stalled = len(history) > STALL and history[-STALL] - value < 1e-7
        if steepness < TARGET_GRADIENT or has_stalled or not np.isfinite(hessian).all():
            break
        curvatures, axes = np.linalg.eigh(hessian[np.ix_(free, free)])
        while radius > 1e-10:
            trial = values.copy()
            trial[free] += _step(gradient[free], curvatures, axes, radius)
            trial = np.clip(trial, lower, upper)
            step = trial - values
            expected = -(gradient @ step + step @ hessian @ step / 2)
            new_value, new_gradient = evaluate(objective, trial)
            new_free = free_to_move(trial, new_gradient, lower, upper)
            new_steepness = np.abs(new_gradient[new_free]).max(initial=0)
            # Near the minimum, rounding hides the fall in the objective but not in the gradient.
            is_level = abs(new_value - value) < 1e-9 * (1 + abs(value))
            if new_steepness < steepness if is_level else new_value < value:
                break
            radius = np.abs(step).max() / 4
        else:
            if is_current:
                break
            hessian, is_current, radius = objective.hessian(values), True, 1.0
            continue
        if is_level or value - new_value > expected / 2:
            radius = min(max(radius, 2 * np.abs(step).max()), 4.0)
        # The Hessian is the costly part, so it is only updated (BFGS) while that serves well.
        change, pushed = new_gradient - gradient, hessian @ step
        values, value, gradient = trial, new_value, new_gradient
        updates += 1
        is_convex = curvatures.min() > 0 and change @ step > 0 and pushed @ step > 0
        is_current = not is_convex or (updates > PATIENCE and new_steepness > steepness / 2)
        if is_current:
            hessian, updates = objective.hessian(values), 0
        else:
            hessian = hessian + np.outer(change, change) / (change @ step)
            hessian -= np.outer(pushed, pushed) / (pushed @ step)
    if not is_current:
        hessian = objective.hessian(values)
    return Optimum(values, value, gradient, hessian, free_to_move(values, gradient, lower, upper))


def free_to_move(values: Floats, gradient: Floats, lower: Floats, upper: Floats) -> Flags:
    pressed = (values <= lower) & (gradient > -TARGET_GRADIENT)
    pressed |= (values >= upper) & (gradient < TARGET_GRADIENT)
    return np.asarray(~pressed & (lower != upper))


def evaluate(objective: Objective, values: Floats) -> tuple[float, Floats]:
    """The value and the gradient, both infinite where either cannot be computed."""
    with np.errstate(all="ignore"):
        value, gradient = objective.value_and_gradient(values)
    if np.isfinite(value) and np.isfinite(gradient).all():
        return value, gradient
    return np.inf, np.full(len(values), np.inf)


def _step(gradient: Floats, curvatures: Floats, axes: Floats, radius: float) -> Floats:
    """−(|H| + λI)⁻¹g, with λ raised until no parameter moves further than the radius."""
    slopes = axes.T @ gradient
    curvatures = np.maximum(np.abs(curvatures), 1e-10)
    damping = 0.0
    while True:
        step: Floats = -axes @ (slopes / (curvatures + damping))
        if np.abs(step).max() <= radius:
            return step
        damping = max(2 * damping, curvatures.min())
