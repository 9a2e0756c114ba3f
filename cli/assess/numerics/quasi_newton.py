"""A cheap approach to a minimum, for models whose Hessian costs as much as a hundred gradients."""

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.numerics.newton import Objective, evaluate, free_to_move

MOST_STEPS = 300
NEAR = 1e-3  # the largest gradient, from which Newton's method needs a step or two
LONGEST_STEP = 0.5  # of any one parameter
LEAST_CURVATURE = 1.0  # so that no direction starts out as a leap


def approach(
    objective: Objective, starts: list[Floats], lower: Floats, upper: Floats, fixed: Flags
) -> list[tuple[float, Floats]]:
    """The objective and the values that each start leads to, the lowest first.

    All take their first curvature from the first start. They must agree on the fixed values.
    """
    lower, upper = np.where(fixed, starts[0], lower), np.where(fixed, starts[0], upper)
    starts = [np.clip(start, lower, upper) for start in starts]
    with np.errstate(all="ignore"):
        hessian = np.nan_to_num(objective.hessian(starts[0]), posinf=0, neginf=0)
    curvatures, axes = np.linalg.eigh(hessian * np.outer(~fixed, ~fixed))
    inverse = axes / np.maximum(np.abs(curvatures), LEAST_CURVATURE) @ axes.T
    ends = [_descend(objective, start, inverse, lower, upper) for start in starts]
    return sorted(ends, key=lambda end: end[0])


def _descend(
    objective: Objective, values: Floats, inverse: Floats, lower: Floats, upper: Floats
) -> tuple[float, Floats]:
    """BFGS. It only goes downhill, and leaves any difficulty to Newton's method."""
    value, gradient = evaluate(objective, values)
    for _ in range(MOST_STEPS):
        is_free = free_to_move(values, gradient, lower, upper)
        if not np.isfinite(value) or np.abs(gradient[is_free]).max(initial=0) < NEAR:
            break
        direction = -(inverse @ (gradient * is_free)) * is_free
        direction *= LONGEST_STEP / max(np.abs(direction).max(), LONGEST_STEP)
        for length in 0.3 ** np.arange(8):
            trial = np.clip(values + length * direction, lower, upper)
            new_value, new_gradient = evaluate(objective, trial)
            if new_value < value:
                break
        else:
            break
        inverse = _updated(inverse, trial - values, (new_gradient - gradient) * is_free)
        values, value, gradient = trial, new_value, new_gradient
    return value, values


def _updated(inverse: Floats, step: Floats, change: Floats) -> Floats:
    """The BFGS update of an inverse Hessian, for a step and its change in the gradient."""
    curvature = step @ change
    if curvature <= 1e-12:
        return inverse
    pushed = inverse @ change
    half = np.outer(step, (1 + change @ pushed / curvature) * step / 2 - pushed) / curvature
    return np.asarray(inverse + half + half.T)
