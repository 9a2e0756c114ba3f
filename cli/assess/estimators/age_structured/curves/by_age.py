"""Selectivity that is free at each age."""

import math

import numpy as np

from assess.core.arrays import Ints, Symbolic
from assess.core.settings import Age, Positive, checks
from assess.core.words import joined
from assess.estimators.age_structured.curves.curve import Curve, Scaling
from assess.estimators.fitting.parameters import Parameter

FARTHEST = 12.0  # from the oldest age's log. An age that is never caught ends there.


class ByAge(Curve):
    """Each age's selectivity as a multiple of the oldest's. Scaling takes away that choice."""

    words = "free at each age"
    form: str = "by_age"
    curvature_sd: Positive | None = None
    """With `by_age`, the SD of a penalty on the second differences of log selectivity."""
    decline_sd: Positive | None = None
    """With `by_age`, the SD of a penalty on each fall of log selectivity with age."""
    decline_from_age: Age | None = None
    """The age from which falls are penalized. The default is the youngest."""

    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        rising = -np.logaddexp(0, 4 * (1 - ages / a50))
        return [
            Parameter(
                "selectivity_coefficient",
                start - rising[-1],
                -FARTHEST,
                FARTHEST,
                source=source,
                element=str(age),
                on_lower="warn",
                on_upper="warn",
            )
            for age, start in zip(ages[:-1], rising, strict=False)
        ]

    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        import casadi

        younger = casadi.log(values[0]).T
        return casadi.horzcat(younger, np.zeros(younger.shape[0]))

    def scaling(self, in_blocks: bool) -> Scaling:
        return "peak"

    def penalties_over_all_ages(self, logs: Symbolic, ages: Ints) -> list[Symbolic]:
        """Σ (second difference)² / 2sd², and Σ (fall)² / 2sd². Each distinct curve counts once."""
        import casadi

        found = []
        if sd := self.curvature_sd:
            found.append(casadi.sumsqr(casadi.diff(logs, 2, 1)) / (2 * sd**2))
        if sd := self.decline_sd:
            older = logs[:, int(np.searchsorted(ages, self.decline_from_age or 0)) :]
            found.append(casadi.sumsqr(casadi.fmin(casadi.diff(older, 1, 1), 0)) / (2 * sd**2))
        return found

    def penalty_weights(self) -> dict[str, float]:
        decline = f"decline from age {self.decline_from_age or 0}"
        sds = {"curvature": self.curvature_sd, decline: self.decline_sd}
        return {name: (sd or math.inf) ** -2 for name, sd in sds.items()}

    def fault(self, ages: Ints) -> tuple[str, str] | None:
        if self.decline_from_age is not None and not ages[0] <= self.decline_from_age < ages[-1]:
            return "decline_from_age", f"this must be from {ages[0]} to {ages[-1] - 1}."
        return None

    def clauses(self) -> list[str]:
        since = f" from age {self.decline_from_age}" if self.decline_from_age else ""
        sds = {"curvature": self.curvature_sd, f"declines{since}": self.decline_sd}
        penalties = joined(f"{sd:g} on its {name}" for name, sd in sds.items() if sd)
        own = [f"it is smoothed by a log-scale SD of {penalties}"] if penalties else []
        return own + super().clauses()

    @checks()
    def _declines_have_an_sd(self) -> None:
        if self.decline_from_age is not None and not self.decline_sd:
            raise ValueError("`decline_from_age` needs `decline_sd`")
