"""The population's equations, for a fit to differentiate. Matrices are [year, age]."""

import casadi
import numpy as np

from assess.core.arrays import Symbolic


def in_month(numbers: Symbolic, total_mortality: Symbolic, month: float) -> Symbolic:
    """N exp(−Z (month − 1)/12)"""
    if month == 1:
        return numbers
    return numbers * casadi.exp(-total_mortality * (month - 1) / 12)


def numbers_at_age(recruits: Symbolic, initial: Symbolic, survival: Symbolic) -> Symbolic:
    """N[t+1, a+1] = N[t, a] S[t, a], and the plus group also keeps its own survivors.

    Ages are built one after another, each for all years at once, which keeps the graph small.
    """
    survivals, first = casadi.horzsplit(survival[:-1, :]), casadi.vertsplit(initial)
    columns = [recruits]
    for age in range(len(first)):
        columns.append(casadi.vertcat(first[age], columns[-1][:-1] * survivals[age]))
    # With P[t] the plus group's survival from year 0, N[t] = P[t] Σ arrivals[s] / P[s], s ≤ t.
    up_to = casadi.sparsify(casadi.DM(np.tri(recruits.numel())))
    log_kept = casadi.mtimes(up_to, casadi.vertcat(0, casadi.log(survivals[-1])))
    kept = casadi.exp(log_kept - log_kept[-1] / 2)  # centred, so that it cannot underflow
    columns[-1] = kept * casadi.mtimes(up_to, columns[-1] / kept)
    return casadi.horzcat(*columns)
