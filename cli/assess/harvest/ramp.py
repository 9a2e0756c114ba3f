"""The sloping harvest control rule of Tiers 1 to 3. B is spawning biomass.

The target is B_MSY, or B40% in Tier 3.

a   B/target > 1       the full F
b   α < B/target ≤ 1   the full F × (B/target − α)/(1 − α)
c   B/target ≤ α       no fishing
"""

from typing import TypeVar

import numpy as np

from assess.core.arrays import Floats
from assess.harvest.advice import Subtier

ALPHA = 0.05
Biomass = TypeVar("Biomass", float, Floats)


def subtier(biomass: float, target: float) -> Subtier:
    if biomass > target:
        return Subtier.A
    if biomass > ALPHA * target:
        return Subtier.B
    return Subtier.C


def ramp(biomass: Biomass, target: float) -> Biomass:
    """The line of subtier b, which passes 1 in subtier a and 0 in subtier c."""
    return (biomass / target - ALPHA) / (1 - ALPHA)


def share_of_full_f(biomass: float, target: float) -> float:
    return float(np.clip(ramp(biomass, target), 0, 1))
