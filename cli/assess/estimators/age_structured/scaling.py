"""Scaling a curve of selectivity, so that F and catchability refer to known ages."""

import casadi
import numpy as np

from assess.core.arrays import Ints, Symbolic
from assess.numerics.autodiff import row_maxima

# The maximum over ages has a kink where two ages tie, and no fit converges there. This smooths it.
PEAK_SMOOTHING = 1e-4


def at_every_age(logs: Symbolic, ages: Ints) -> Symbolic:
    """[row, age], where the ages past the curve's last have that one's selectivity."""
    if logs.shape[1] == len(ages):
        return logs
    return logs[:, np.minimum(np.arange(len(ages)), logs.shape[1] - 1).tolist()]


def scaled(logs: Symbolic, scaled_to: str | int | tuple[int, int], ages: Ints) -> Symbolic:
    """Each row with a peak of one, or with a mean of one over all the `ages` or over some."""
    if scaled_to == "peak":
        below = logs - row_maxima(logs)
        ties = casadi.sum2(casadi.exp(below / PEAK_SMOOTHING))
        return below - PEAK_SMOOTHING * casadi.log(ties)
    span = ages if isinstance(scaled_to, str) else np.atleast_1d(scaled_to)
    is_counted = (ages >= span[0]) & (ages <= span[-1])
    mean = casadi.exp(at_every_age(logs, ages)) @ (is_counted / is_counted.sum())
    return logs - casadi.log(mean)
