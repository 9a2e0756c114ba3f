"""Exact derivatives of a model that is written once, with CasADi's symbols."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic

# From the parameters to the parts of the objective, and to other outputs, each by name.
Equations = Callable[[Symbolic], tuple[Mapping[str, Symbolic], Mapping[str, Symbolic]]]


def mean(column: Symbolic) -> Symbolic:
    return casadi.sum1(column) / column.numel()


def log_logistic(logit: Symbolic) -> Symbolic:
    """ln(1 / (1 + e⁻ˣ)), which stays exact where the curve rounds to 0 or 1."""
    top = casadi.fmax(-logit, 0)
    return -top - casadi.log(casadi.exp(-top) + casadi.exp(-logit - top))


class _Call:
    """A CasADi function that works on NumPy's memory, which saves most of a small call's time."""

    def __init__(self, function: Any) -> None:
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


class Differentiated:
    """`scalar_graph` suits many small steps, such as a filter; otherwise steps are matrices."""

    def __init__(self, equations: Equations, count: int, scalar_graph: bool = False) -> None:
        self._kind = casadi.SX if scalar_graph else casadi.MX
        self._values = self._kind.sym("values", count)
        self._parts, self._outputs = equations(self._values)
        self._total = sum(self._parts.values())
        self._gradient = casadi.gradient(self._total, self._values)
        self._objective = _Call(self._function([self._values], [self._total, self._gradient]))

    def value(self, values: Floats) -> float:
        return float(self._value_alone(values)[0][0, 0])

    def value_and_gradient(self, values: Floats) -> tuple[float, Floats]:
        value, gradient = self._objective(values)
        return float(value[0, 0]), gradient[:, 0]

    def hessian(self, values: Floats) -> Floats:
        hessian = self._hessian(values)
        return (hessian + hessian.T) / 2

    def evaluate(self, values: Floats) -> tuple[dict[str, float], dict[str, Floats]]:
        """The parts of the objective, and the outputs as matrices."""
        results = iter(self._everything(values))
        parts = {name: float(next(results)[0, 0]) for name in self._parts}
        return parts, {name: next(results) for name in self._outputs}

    def standard_errors(
        self, names: list[str], values: Floats, covariance: Floats
    ) -> dict[str, Floats]:
        """Of some outputs, by the delta method: the root of diag(J V Jᵀ)."""
        outputs = [self._kind(self._outputs[name]) for name in names]
        jacobian = self._jacobian_of(casadi.veccat(*outputs))(values)
        errors = np.sqrt(np.maximum((jacobian @ covariance * jacobian).sum(axis=1), 0))
        pieces = np.split(errors, np.cumsum([output.numel() for output in outputs])[:-1])
        return {
            name: piece.reshape(output.shape, order="F")
            for name, piece, output in zip(names, pieces, outputs, strict=True)
        }

    @cached_property
    def _value_alone(self) -> _Call:
        return _Call(self._function([self._values], [self._total]))

    @cached_property
    def _hessian(self) -> Callable[[Floats], Floats]:
        return self._jacobian_of(self._gradient)

    @cached_property
    def _everything(self) -> _Call:
        outputs = [*self._parts.values(), *self._outputs.values()]
        return _Call(self._function([self._values], outputs))

    def _jacobian_of(self, vector: Symbolic) -> Callable[[Floats], Floats]:
        """One graph for a few directions, run many times, builds far faster than one for all."""
        count, width = self._values.numel(), 8
        directions = self._kind.sym("directions", count, width)
        product = casadi.jtimes(vector, self._values, directions)
        call = _Call(self._function([self._values, directions], [product]))
        blocks = [np.eye(count, width, -start) for start in range(0, count, width)]
        return lambda values: np.hstack([call(values, block)[0] for block in blocks])[:, :count]

    def _function(self, inputs: list[Symbolic], outputs: list[Symbolic]) -> Any:
        return casadi.Function("f", inputs, [casadi.densify(self._kind(each)) for each in outputs])
