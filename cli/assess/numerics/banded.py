"""Symmetric matrices whose entries lie near the diagonal. A dense one is a band of full width."""

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.frozen import frozen
from assess.numerics.lapack import lapack

LEAST_BLOCK = 24  # smaller blocks would cost more in calls than they save in arithmetic


def times(band: Floats, vector: Floats) -> Floats:
    product = band[0] * vector
    for distance, diagonal in enumerate(band[1:], 1):
        product[distance:] += diagonal[:-distance] * vector[:-distance]
        product[:-distance] += diagonal[:-distance] * vector[distance:]
    return np.asarray(product)


@frozen
class Cholesky:
    """H = L Lᵀ"""

    factor: Floats  # L, as a lower band

    @classmethod
    def of(cls, band: Floats) -> "Cholesky | None":
        """None if the matrix is not positive definite."""
        factor, failure = lapack.dpbtrf(band, lower=1)
        return None if failure or not np.isfinite(factor[0]).all() else cls(factor)

    def log_determinant(self) -> float:
        return 2 * float(np.log(self.factor[0]).sum())

    def solve(self, right: Floats) -> Floats:
        """H⁻¹ right"""
        return np.asarray(lapack.dpbtrs(self.factor, right, lower=1)[0])

    def draw(self, rng: "np.random.Generator") -> Floats:
        """A draw from N(0, H⁻¹), as L⁻ᵀz."""
        normal = rng.standard_normal((self.factor.shape[1], 1))
        return np.asarray(lapack.dtbtrs(self.factor, normal, uplo="L", trans="T")[0])[:, 0]

    def inverse(self) -> Floats:
        """All of H⁻¹. Below the diagonal, each column of blocks is the next one times −T."""
        strips, size = self.inverse_blocks(), self.factor.shape[1]
        side = strips.shape[2]
        whole = np.zeros((len(strips) * side,) * 2)
        for k in reversed(range(len(strips))):
            own, following = slice(k * side, (k + 1) * side), slice((k + 1) * side, (k + 2) * side)
            whole[own, own] = strips[k, :side]
            if k + 1 < len(strips):
                link = np.linalg.solve(strips[k + 1, :side], strips[k, side:])
                below = whole[own.stop :, own] = whole[own.stop :, following] @ link
                whole[own, own.stop :] = below.T
        return whole[:size, :size]

    def inverse_at(self, rows: Ints, columns: Ints) -> Floats:
        """Some entries of H⁻¹ that lie within the band."""
        strips = self.inverse_blocks()
        side = strips.shape[2]
        block, within = np.divmod(np.minimum(rows, columns), side)
        return np.asarray(strips[block, np.maximum(rows, columns) - block * side, within])

    def inverse_blocks(self, least_side: int = 0) -> Floats:
        """[k, row, column]: each diagonal block of H⁻¹ above the one below it, in linear time.

        L is cut into square blocks, D on the diagonal and C below it. With T = C D⁻¹, and S the
        next diagonal block of H⁻¹, the block below is −S T and the diagonal one D⁻ᵀD⁻¹ + TᵀS T.
        """
        width, size = self.factor.shape
        side = min(max(width, least_side, LEAST_BLOCK), size)
        count = -(-size // side)
        padded = np.zeros((width, count * side))
        padded[0] = 1
        padded[:, :size] = self.factor
        strips = np.zeros((count, 2 * side, side))  # each is D above C
        distance, column = np.indices((width, side))
        by_block = padded.reshape(width, count, side).swapaxes(0, 1)
        strips[:, column + distance, column] = by_block

        inverses = np.linalg.inv(strips[:, :side])
        links = strips[:, side:] @ inverses
        strips[:, :side] = inverses.swapaxes(1, 2) @ inverses
        for k in reversed(range(count - 1)):
            strips[k, side:] = -strips[k + 1, :side] @ links[k]
            strips[k, :side] -= links[k].T @ strips[k, side:]
        return strips
