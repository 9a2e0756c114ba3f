"""Names for array types. Each record states the axes of its own arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]
Symbolic = Any  # a CasADi matrix expression, or an array that can stand in one


def quantiles(values: ArrayLike, *shares: float) -> Floats:
    """[share, ...], along the last axis. As np.quantile, which is slow to start and to call."""
    ordered = np.sort(np.asarray(values, dtype=float))
    places = np.array(shares) * (ordered.shape[-1] - 1)
    below, above = (ordered[..., end(places).astype(int)] for end in (np.floor, np.ceil))
    return np.asarray(np.moveaxis(below + (above - below) * (places % 1), -1, 0))
