"""The precision matrix of independent groups of random walks, in time linear in years."""

from functools import cache

import numpy as np

from assess.core.arrays import Floats
from assess.core.frozen import frozen
from assess.numerics.banded import Cholesky

_lower_triangle = cache(np.tril_indices)


@frozen
class BlockTridiagonal:
    """A positive definite matrix over states [group, year, member], and its Cholesky factor.

    A group's members are joined within a year by `blocks`, and each member to itself in the
    next year by −`links`.
    """

    blocks: Floats  # [group, year, member, member]
    links: Floats  # [group, member]
    cholesky: Cholesky

    @classmethod
    def factorise(cls, blocks: Floats, links: Floats) -> "BlockTridiagonal | None":
        """None if the matrix is not positive definite."""
        groups, years, size, _ = blocks.shape
        rows, columns = _lower_triangle(size)
        band = np.zeros((size + 1, groups, years, size))
        band[rows - columns, :, :, columns] = np.moveaxis(blocks[:, :, rows, columns], -1, 0)
        band[size, :, :-1] = -links[:, None, :]
        cholesky = Cholesky.of(band.reshape(size + 1, -1))
        return None if cholesky is None else cls(blocks, links, cholesky)

    def log_determinant(self) -> float:
        return self.cholesky.log_determinant()

    def solve(self, right: Floats) -> Floats:
        """H⁻¹ right, where the leading axes of `right` are [group, year, member]."""
        flat = right.reshape(self.cholesky.factor.shape[1], -1)
        return self.cholesky.solve(flat).reshape(right.shape)

    def draw(self, rng: "np.random.Generator") -> Floats:
        return self.cholesky.draw(rng).reshape(self.blocks.shape[:3])

    def variances(self) -> tuple[Floats, Floats]:
        """Of H⁻¹: each year's block, and the variance of each step [group, year − 1, member].

        A year's block is (A + B − D)⁻¹, where D is the block of H, and A and B are its Schur
        complements given the earlier and the later years.
        """
        backward = self.factorise(self.blocks[:, ::-1], self.links)
        if backward is None:
            raise np.linalg.LinAlgError("the matrix is singular to working precision")
        forward = self._schur_complements()
        covariance = np.linalg.inv(forward + backward._schur_complements()[:, ::-1] - self.blocks)
        # x[t] given x[t+1] is A⁻¹C x[t+1] plus noise of variance A⁻¹, where C holds the links.
        noise = np.linalg.inv(forward[:, :-1])
        change = np.eye(self.links.shape[1]) - noise * self.links[:, None, None, :]
        carried = ((change @ covariance[:, 1:]) * change).sum(axis=-1)
        return np.asarray(covariance, dtype=float), carried + np.diagonal(noise, axis1=-2, axis2=-1)

    def _schur_complements(self) -> Floats:
        groups, years, size, _ = self.blocks.shape
        rows, columns = _lower_triangle(size)
        band = self.cholesky.factor.reshape(size + 1, groups, years, size)
        triangles = np.zeros(self.blocks.shape)
        triangles[:, :, rows, columns] = np.moveaxis(band[rows - columns, :, :, columns], 0, -1)
        return triangles @ triangles.swapaxes(-1, -2)
