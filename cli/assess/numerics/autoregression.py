"""One normal density for a table of deviations: independent, or AR(1) along either axis."""

from typing import NamedTuple

import casadi

from assess.core.arrays import Symbolic


class Autoregression(NamedTuple):
    """σ is the SD of the innovations. A correlation of None is zero."""

    log_sigma: Symbolic
    down: Symbolic | None = None  # ρ, from each row to the next
    across: Symbolic | None = None  # and from each column to the next

    @property
    def variance(self) -> Symbolic:
        """Of one cell: σ² / ((1 − ρ²)(1 − ρ'²))"""
        return casadi.exp(2 * self.log_sigma) / (_fresh(self.down) * _fresh(self.across))

    def innovations(self, table: Symbolic) -> Symbolic:
        """z/σ, as a column. They are independent, with a variance of one."""
        z = _decorrelated(_decorrelated(table, self.down).T, self.across)
        return casadi.vec(z) / casadi.exp(self.log_sigma)

    def log_scale(self, rows: int, columns: int) -> Symbolic:
        """What the negative log density has beside Σ (z/σ)²/2, without ½ ln 2π for each cell."""
        first_cells = columns * casadi.log(_fresh(self.down))
        first_cells += rows * casadi.log(_fresh(self.across))
        return rows * columns * self.log_sigma - first_cells / 2


def _fresh(correlation: Symbolic | None) -> Symbolic:
    """The share of a cell's variance that is its own."""
    return 1 if correlation is None else 1 - correlation**2


def _decorrelated(table: Symbolic, correlation: Symbolic | None) -> Symbolic:
    """The first row times √(1 − ρ²), and each later one less ρ times the one before."""
    if correlation is None:
        return table
    first = table[0, :] * casadi.sqrt(_fresh(correlation))
    if table.shape[0] == 1:
        return first
    return casadi.vertcat(first, table[1:, :] - correlation * table[:-1, :])
