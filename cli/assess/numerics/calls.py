"""Calling a CasADi graph from NumPy."""

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic


class Call:
    """A CasADi function that works on NumPy's memory, which saves most of a small call's time."""

    def __init__(self, inputs: list[Symbolic], outputs: list[Symbolic]) -> None:
        kind = type(inputs[0])
        function = casadi.Function("f", inputs, [casadi.densify(kind(each)) for each in outputs])
        self._buffer, self._evaluate = function.buffer()
        self._inputs = [np.zeros(function.nnz_in(i)) for i in range(function.n_in())]
        self._outputs = [np.zeros(function.nnz_out(i)) for i in range(function.n_out())]
        self._shapes = [function.size_out(i) for i in range(function.n_out())]
        for i, array in enumerate(self._inputs):
            self._buffer.set_arg(i, memoryview(array))  # type: ignore[arg-type]
        for i, array in enumerate(self._outputs):
            self._buffer.set_res(i, memoryview(array))  # type: ignore[arg-type]

    def __call__(self, *inputs: Floats) -> list[Floats]:
        for array, values in zip(self._inputs, inputs, strict=True):
            array[:] = values.ravel(order="F")
        self._evaluate()
        if self._buffer.ret() != 0:
            # CasADi gave up, as on a singular matrix, and left the outputs of an earlier call.
            return [np.full(shape, np.nan) for shape in self._shapes]
        pairs = zip(self._outputs, self._shapes, strict=True)
        return [array.reshape(shape, order="F").copy() for array, shape in pairs]
