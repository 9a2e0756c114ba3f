"""Exact derivatives of a model that is written once, with CasADi's symbols."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property, reduce
from typing import Any, TypeVar

import casadi
import numpy as np

from assess.core.arrays import Flags, Floats, Symbolic
from assess.numerics.calls import Call
from assess.numerics.trees import filled, leaves, mapped

T = TypeVar("T")
# From the parameters to the parts of the objective by name, and to a tree of other outputs.
Equations = Callable[[Symbolic], tuple[Mapping[str, Symbolic], Any]]
_Jacobian = Callable[[Floats, Flags | None], Floats]
DIRECTIONS, RUNS, THREADS = 4, 4, 2  # a call runs a graph of a few directions several times


def mean(column: Symbolic) -> Symbolic:
    return casadi.sum1(column) / column.numel()


def sparse(matrix: Floats) -> Symbolic:
    """A constant whose zeros cost nothing."""
    return casadi.sparsify(casadi.DM(matrix), 1e-16)


def log_logistic(logit: Symbolic) -> Symbolic:
    """ln(1 / (1 + e⁻ˣ)), which stays exact where the curve rounds to 0 or 1."""
    top = casadi.fmax(-logit, 0)
    return -top - casadi.log(casadi.exp(-top) + casadi.exp(-logit - top))


def log_gamma(x: Symbolic) -> Symbolic:
    """lnΓ(x), good to 10⁻¹¹: Stirling's series at x + 8, less ln x(x + 1)…(x + 7)."""
    z = x + 8
    w = 1 / z**2
    series = (1 / 12 + w * (-1 / 360 + w * (1 / 1260 - w / 1680))) / z
    ends = x * (x + 7)  # the factors are paired from the outside in: (x + 1)(x + 6) is this + 6
    rising = ends * (ends + 6) * (ends + 10) * (ends + 12)
    return (z - 0.5) * casadi.log(z) - z + math.log(2 * math.pi) / 2 + series - casadi.log(rising)


def row_maxima(matrix: Symbolic) -> Symbolic:
    """A column. It is found along whichever axis takes fewer steps."""
    if matrix.shape[0] <= matrix.shape[1]:
        return casadi.vertcat(*map(casadi.mmax, casadi.vertsplit(matrix)))
    return reduce(casadi.fmax, casadi.horzsplit(matrix))


def standard_errors(jacobians: T, covariance: Floats) -> T:
    """By the delta method: the root of diag(J V Jᵀ)."""

    def of_rows(rows: Floats) -> Floats:
        """A few years' outputs may feel only a few of the parameters."""
        felt, among = np.flatnonzero(rows.any(axis=0)), covariance
        if len(felt) <= len(covariance) / 2:
            rows, among = rows[:, felt], covariance[np.ix_(felt, felt)]
        return np.asarray((rows @ among * rows).sum(axis=1))

    def of(jacobian: Floats) -> Floats:
        rows = jacobian.reshape(-1, len(covariance))
        parts = [of_rows(part) for part in np.array_split(rows, 1 + len(rows) // 64)]
        variances = np.concatenate(parts).reshape(jacobian.shape[:2])
        return np.asarray(np.sqrt(np.maximum(variances, 0)))

    return mapped(of, jacobians)


def independent_directions(jacobian: Floats, covariance: Floats) -> Floats:
    """[direction, parameter]: the fewest moves of one standard error that some outputs feel.

    With J V Jᵀ = U Λ Uᵀ, they are the columns of V Jᵀ U / √Λ. The variance of anything that
    follows from those outputs is the sum of its squared slopes along them.
    """
    felt = jacobian[jacobian.any(axis=1)]
    lengths = np.sqrt(np.maximum((felt @ covariance * felt).sum(axis=1), 0))
    felt = felt[lengths > 0] / lengths[lengths > 0, None]  # so that no output's unit matters
    variances, axes = np.linalg.eigh(felt @ covariance @ felt.T)
    kept = variances > 1e-9
    return np.asarray(covariance @ felt.T @ (axes[:, kept] / np.sqrt(variances[kept]))).T


class Differentiated:
    """`scalar_graph` suits many small steps, such as a filter; otherwise steps are matrices."""

    def __init__(self, equations: Equations, count: int, scalar_graph: bool = False) -> None:
        self._kind = casadi.SX if scalar_graph else casadi.MX
        self._values = self._kind.sym("values", count)
        self._parts, self._outputs = equations(self._values)
        self._total = sum(self._parts.values())
        self._gradient = casadi.gradient(self._total, self._values)
        self._objective = Call([self._values], [self._total, self._gradient])

    def value(self, values: Floats) -> float:
        return float(self._value_alone(values)[0][0, 0])

    def value_and_gradient(self, values: Floats) -> tuple[float, Floats]:
        value, gradient = self._objective(values)
        return float(value[0, 0]), gradient[:, 0]

    def hessian(self, values: Floats, among: Flags | None = None) -> Floats:
        """With `among`, only those parameters' columns are computed."""
        hessian = self._hessian(values, among)
        return (hessian + hessian.T) / 2

    def evaluate(self, values: Floats) -> tuple[dict[str, float], Any]:
        """The parts of the objective, and the outputs as matrices."""
        results = iter(self._everything(values))
        parts = {name: float(next(results)[0, 0]) for name in self._parts}
        return parts, filled(self._outputs, results)

    def jacobians(self, choose: Callable[[Any], T], values: Floats) -> T:
        """Of the outputs that `choose` takes from the tree, each as [row, column, parameter]."""
        chosen = choose(mapped(self._kind, self._outputs))
        outputs = leaves(chosen)
        jacobian = self._jacobian_of(casadi.veccat(*outputs))(values, None)
        pieces = np.split(jacobian, np.cumsum([output.numel() for output in outputs])[:-1])
        shapes = ((*output.shape, len(values)) for output in outputs)
        return filled(
            chosen, (p.reshape(s, order="F") for p, s in zip(pieces, shapes, strict=True))
        )

    @cached_property
    def _value_alone(self) -> Call:
        return Call([self._values], [self._total])

    @cached_property
    def _hessian(self) -> _Jacobian:
        return self._jacobian_of(self._gradient)

    @cached_property
    def _everything(self) -> Call:
        outputs = [*self._parts.values(), *leaves(self._outputs)]
        return Call([self._values], outputs)

    def _jacobian_of(self, vector: Symbolic) -> _Jacobian:
        """One graph for a few directions, run many times, builds far faster than one for all."""
        count, width = self._values.numel(), DIRECTIONS * RUNS
        few = self._kind.sym("directions", count, DIRECTIONS)
        product = casadi.densify(casadi.jtimes(vector, self._values, few))
        runs = casadi.Function("f", [self._values, few], [product]).map(RUNS, "thread", THREADS)
        inputs = [casadi.MX.sym("values", count), casadi.MX.sym("directions", count, width)]
        call = Call(inputs, [runs(*inputs)])

        def jacobian(values: Floats, among: Flags | None) -> Floats:
            wanted = np.arange(count) if among is None else np.flatnonzero(among)
            result = np.zeros((vector.numel(), count))
            for start in range(0, len(wanted), width):
                own, block = wanted[start : start + width], np.zeros((count, width))
                block[own, np.arange(len(own))] = 1
                result[:, own] = call(values, block)[0][:, : len(own)]
            return result

        return jacobian
