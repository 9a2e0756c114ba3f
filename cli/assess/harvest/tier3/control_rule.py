"""The harvest control rule of Tier 3, where g falls from 1 as spawning biomass B drops below B40%.

F_OFL = g × F35%   F_ABC ≤ g × F40%

For the prey of Steller sea lions, F_ABC is also zero where B < B20%.
"""

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.core.frozen import frozen
from assess.harvest.advice import ReferencePoints
from assess.harvest.ramp import ALPHA, ramp
from assess.population.annual_cycle import MOST_STEPS, TOLERANCE, AnnualCycle

SEA_LION_SHARE = 0.2  # of B100%


@frozen
class ControlRule:
    """The Fs [simulation] that the rule sets for numbers [simulation, sex, age]."""

    cycle: AnnualCycle
    benchmark: AnnualCycle  # that of the reference points, and often the same
    points: ReferencePoints

    def f_ofl(self, numbers: Floats) -> Floats:
        return self._ramped(numbers, self.points.f35, self.points.b40)

    def max_f_abc(self, numbers: Floats, target: float | None = None) -> Floats:
        """`target` replaces B40% as the biomass below which F is reduced."""
        f = self._ramped(numbers, self.points.f40, target or self.points.b40)
        return np.where(self._is_below_b20(numbers, f), 0.0, f)

    def is_closed_for_sea_lions(self, numbers: Floats) -> Flags:
        return self._is_below_b20(numbers, self._ramped(numbers, self.points.f40, self.points.b40))

    def _is_below_b20(self, numbers: Floats, f: Floats) -> Flags:
        if self.points.b20 is None:
            return np.zeros(len(f), dtype=bool)
        return self.cycle.spawning_biomass(numbers, f) < self.points.b20

    def _ramped(self, numbers: Floats, full_f: float, target: float) -> Floats:
        """Fishing before spawning lowers B, so F = full_f × ramp(B(F)) is solved for F."""
        f = np.full(len(numbers), full_f)
        is_below = self.cycle.spawning_biomass(numbers, f) < target
        if not is_below.any():
            return f
        some = numbers[is_below]
        root = np.zeros(len(some))
        for _ in range(MOST_STEPS):  # Newton's method; in subtier c the root stays at zero
            biomass, biomass_by_f = self.cycle.spawning_biomass_and_slope(some, root)
            excess = root - full_f * ramp(biomass, target)
            slope = 1 - full_f * biomass_by_f / target / (1 - ALPHA)
            previous, root = root, np.maximum(root - excess / slope, 0)
            if np.abs(root - previous).max() < TOLERANCE:
                break
        f[is_below] = root
        return f
