"""Sparse derivatives from a few products. Columns that share no row have one color, and one run."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import casadi
import numpy as np

from assess.core.arrays import Flags, Floats, Ints, Symbolic
from assess.numerics.calls import Call

MOST_DIRECTIONS = 8  # in one graph, which is then run for each group of colors
Pattern = Any  # CasADi's Sparsity: where a matrix may have entries
Product = Callable[[Symbolic], Symbolic]  # from some directions to a matrix times them


def places_of(pattern: Pattern) -> tuple[Ints, Ints]:
    """The rows and columns of its entries."""
    rows, columns = (np.array(each, dtype=np.intp) for each in pattern.get_triplet())
    return rows, columns


def flags_of(pattern: Pattern) -> Flags:
    flags = np.zeros(pattern.shape, dtype=bool)
    flags[places_of(pattern)] = True
    return flags


def colors_of(pattern: Pattern) -> Ints:
    """[column]"""
    columns, colors = places_of(pattern.uni_coloring())
    return colors[np.argsort(columns)]


class Products:
    """A matrix that is a function of some `inputs`, and is known only by its products."""

    def __init__(self, inputs: list[Symbolic], product: Product, size: int, width: int) -> None:
        self.inputs, self.width = inputs, width
        self.directions = casadi.MX.sym("directions", size, width)
        self.product = product(self.directions)
        self._call = Call([*inputs, self.directions], [self.product])

    def groups(self, matrix: Floats) -> list[Floats]:
        """Its columns, as many at a time as one run takes."""
        padded = np.hstack([matrix, np.zeros((len(matrix), -matrix.shape[1] % self.width))])
        return [padded[:, i : i + self.width] for i in range(0, padded.shape[1], self.width)]

    def times(self, directions: Floats, *values: Floats) -> Floats:
        products = [self._call(*values, group)[0] for group in self.groups(directions)]
        return np.hstack(products)[:, : directions.shape[1]]


class Colored:
    """Such a matrix, with a known pattern."""

    def __init__(self, inputs: list[Symbolic], product: Product, pattern: Pattern) -> None:
        self.shape: tuple[int, int] = pattern.shape
        self.rows, self.columns = places_of(pattern)
        colors = colors_of(pattern)
        count = int(colors.max()) + 1
        width = math.ceil(count / math.ceil(count / MOST_DIRECTIONS))
        self._products = Products(inputs, product, len(colors), width)
        self._directions = 1.0 * (colors[:, None] == np.arange(count))
        self._places = self.rows, colors[self.columns]  # of the entries among the products

    @classmethod
    def jacobian(cls, inputs: list[Symbolic], vector: Symbolic, of: Symbolic) -> "Colored":
        pattern = casadi.jacobian_sparsity(vector, of)
        return cls(inputs, lambda directions: casadi.jtimes(vector, of, directions), pattern)

    @classmethod
    def gram(cls, inputs: list[Symbolic], vector: Symbolic, of: Symbolic) -> "Colored":
        """RᵀR, where R is the vector's Jacobian."""
        pattern = casadi.jacobian_sparsity(vector, of)
        return cls(
            inputs,
            lambda directions: casadi.jtimes(
                vector, of, casadi.jtimes(vector, of, directions), True
            ),
            casadi.mtimes(pattern.T, pattern),
        )

    def entries(self, *values: Floats) -> Floats:
        """Those at `rows` and `columns`."""
        return self._products.times(self._directions, *values)[self._places]

    def dense(self, *values: Floats) -> Floats:
        matrix = np.zeros(self.shape)
        matrix[self.rows, self.columns] = self.entries(*values)
        return matrix

    def slopes(self, weights: Floats, *values: Floats) -> Floats:
        """The gradient of Σ weight × entry, in all of the inputs."""
        by_color = np.zeros((self.shape[0], self._directions.shape[1]))
        by_color[self._places] = weights
        groups = map(self._products.groups, (self._directions, by_color))
        runs = [self._slopes(*values, *group)[0][:, 0] for group in zip(*groups, strict=True)]
        return np.asarray(np.sum(runs, axis=0))

    @cached_property
    def _slopes(self) -> Call:
        own = self._products
        weights = casadi.MX.sym("weights", *own.product.shape)
        gradient = casadi.gradient(casadi.dot(weights, own.product), casadi.vertcat(*own.inputs))
        return Call([*own.inputs, own.directions, weights], [gradient])


def band_of(matrices: list[Colored], *values: Floats) -> Floats:
    """Their sum, in LAPACK's form: [distance below the diagonal, column]."""
    distances = [each.rows - each.columns for each in matrices]
    band = np.zeros((1 + max(each.max() for each in distances), matrices[0].shape[1]))
    for matrix, distance in zip(matrices, distances, strict=True):
        is_lower = distance >= 0
        band[distance[is_lower], matrix.columns[is_lower]] += matrix.entries(*values)[is_lower]
    return band


class SymmetricColumns:
    """The first columns of a symmetric matrix, where a few columns may be full.

    A full row would give every column a color of its own, so it is copied from its column.
    """

    def __init__(self, pattern: Flags) -> None:
        count = pattern.shape[1]
        lengths = pattern[:count].sum(axis=0)
        self._full = np.flatnonzero(lengths > min(count / 2, 2 * np.sort(lengths)[count // 2] + 8))
        self._pattern = pattern.copy()
        self._pattern[self._full] = self._pattern[:, self._full] = False
        places = (each.tolist() for each in np.nonzero(self._pattern))
        self._colors = colors_of(casadi.Sparsity.triplet(*pattern.shape, *places))
        self._colors[self._full] = self._colors.max() + 1 + np.arange(len(self._full))
        self._pattern[:, self._full] = True

    def from_products(self, times: Callable[[Floats], Floats]) -> Floats:
        """`times` gives those columns times some directions."""
        used = np.flatnonzero(np.bincount(self._colors))
        products = times(1.0 * (self._colors[:, None] == used))
        matrix = np.where(self._pattern, products[:, np.searchsorted(used, self._colors)], 0)
        square = matrix[: len(self._colors)]
        square[self._full] = square[:, self._full].T
        square[:] = (square + square.T) / 2
        return matrix
