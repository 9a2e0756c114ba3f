"""The equilibrium yield at each F, and the F at which it is greatest."""

from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats
from assess.population.annual_cycle import LARGEST_F, MOST_STEPS, AnnualCycle

SEARCHED = np.geomspace(1e-4, LARGEST_F, 120)  # the Fs among which the peak is first found
SPACING = 1e-3  # relative, of the three Fs that a parabola is laid through
TOLERANCE = 1e-10  # relative, of F_MSY


class Equilibrium(NamedTuple):
    """Each is [simulation]."""

    f: Floats
    catch: Floats
    spawning_biomass: Floats
    recruits: Floats


def equilibrium(cycle: AnnualCycle, f: Floats) -> Equilibrium:
    """R(F) from the curve at φ(F) spawners per recruit, and then R(F) times what each yields."""
    curve, per_recruit = cycle.population.curve, cycle.numbers_per_recruit(f)
    assert curve is not None
    spawners = np.maximum(cycle.spawning_biomass(per_recruit, f), 1e-300)
    with np.errstate(over="ignore"):
        recruits = np.maximum(curve.at_equilibrium(spawners), 0)
    return Equilibrium(f, recruits * cycle.catch(per_recruit, f), recruits * spawners, recruits)


def f_msy(cycle: AnnualCycle) -> Floats | None:
    """[1], or None if the yield has no peak below LARGEST_F."""
    grid = SEARCHED
    for _ in range(2):  # the second grid lies about the first's peak
        peak = int(equilibrium(cycle, grid).catch.argmax())
        if peak in (0, len(grid) - 1):
            return None
        best, grid = grid[peak : peak + 1], np.linspace(grid[peak - 1], grid[peak + 1], 21)
    return peak_near(cycle, best)


def peak_near(cycle: AnnualCycle, f: Floats) -> Floats:
    """[simulation], by Newton's method on the slope of the yield."""
    for _ in range(MOST_STEPS):
        below, at, above = (equilibrium(cycle, f * (1 + k * SPACING)).catch for k in (-1, 0, 1))
        step = SPACING * (above - below) / (2 * (2 * at - above - below))
        f = f * (1 + step.clip(-0.1, 0.1))
        if np.abs(step).max() < TOLERANCE:
            break
    return f
