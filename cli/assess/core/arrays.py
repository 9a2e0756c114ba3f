"""Names for array types. Each record states the axes of its own arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]
Symbolic = Any  # a CasADi matrix expression, or an array that can stand in one
