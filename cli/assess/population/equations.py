"""The equations that a fit, its projections and its reference points share.

They take NumPy's arrays or CasADi's symbols alike. The last axis is age.
"""

import numpy as np

from assess.core.arrays import Symbolic


def exp(x: Symbolic) -> Symbolic:
    return x.exp() if hasattr(x, "exp") else np.exp(x)


def log(x: Symbolic) -> Symbolic:
    return x.log() if hasattr(x, "log") else np.log(x)


def in_month(numbers: Symbolic, total_mortality: Symbolic, month: float) -> Symbolic:
    """N exp(−Z (month − 1)/12)"""
    if month == 1:
        return numbers
    return numbers * exp(-total_mortality * ((month - 1) / 12))


def mean_numbers(numbers: Symbolic, total_mortality: Symbolic, survival: Symbolic) -> Symbolic:
    """N (1 − e⁻ᶻ)/Z, where `survival` is e⁻ᶻ. F times this is the catch at age."""
    return numbers * ((1 - survival) / total_mortality)


def survivors_per_recruit(total_mortality: Symbolic, plus_group: bool = True) -> Symbolic:
    """exp(−Σ Z of the younger ages). A plus group is divided by 1 − e⁻ᶻ of its own."""
    count = total_mortality.shape[-1]
    survivors = exp(-total_mortality @ np.tri(count, k=-1).T)
    if not plus_group:
        return survivors
    is_oldest = np.eye(count)[-1:]
    return survivors / (1 - exp(-total_mortality) * is_oldest)
