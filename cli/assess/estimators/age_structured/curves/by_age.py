"""Selectivity that is free at each age."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from assess.core.arrays import Ints, Symbolic
from assess.core.settings import Age, Positive, checks
from assess.core.words import joined, years_in_words
from assess.estimators.age_structured.curves.curve import Curve, Scaling
from assess.estimators.fitting.parameters import Parameter

FARTHEST = 12.0  # from the oldest age's log. An age that is never caught reaches this bound.
HIGHEST_START = -0.5  # of a log that cannot rise above zero


class ByAge(Curve):
    """Each age's selectivity as a multiple of the oldest's, or of that of the ages `full_at`."""

    words = "estimated separately at each age"
    form: str = "by_age"
    curvature_sd: Positive | None = None
    """For `by_age`, the standard deviation of a smoothness penalty on the second differences of log
    selectivity across ages."""
    decline_sd: Positive | None = None
    """For `by_age`, the standard deviation of a penalty on each decline in log selectivity with
    age, which limits a dome shape."""
    decline_from_age: Age | None = None
    """For `by_age`, the age from which `decline_sd` applies. The default is the youngest age."""
    full_at: Annotated[list[Age], Field(min_length=1)] | None = None
    """For `by_age`, the ages whose selectivity is fixed at 1. No other age can then exceed 1."""

    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        rising = -np.logaddexp(0, 4 * (1 - ages / a50))
        starts = np.minimum(rising, HIGHEST_START) if self.full_at else rising - rising[-1]
        return [
            Parameter(
                "selectivity_coefficient",
                start,
                -FARTHEST,
                0 if self.full_at else FARTHEST,
                source=source,
                element=str(age),
                on_lower="warn",
                on_upper="warn",
            )
            for age, start in zip(ages, starts, strict=True)
            if age not in self._at_one(ages)
        ]

    def _at_one(self, ages: Ints) -> list[int]:
        return self.full_at or [int(ages[-1])]

    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        import casadi

        from assess.numerics.autodiff import sparse

        is_estimated = ~np.isin(ages[0], self._at_one(ages[0]))
        return casadi.densify(casadi.log(values[0]).T @ sparse(np.eye(ages.shape[1])[is_estimated]))

    def scaling(self, in_blocks: bool) -> Scaling:
        return "none" if self.full_at else "peak"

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
        if self.full_at and not set(self.full_at) < set(ages.tolist()):
            return "full_at", f"write some of the ages {ages[0]} to {ages[-1]}, but not all."
        return None

    def clauses(self) -> list[str]:
        since = f" from age {self.decline_from_age}" if self.decline_from_age else ""
        sds = {"curvature": self.curvature_sd, f"declines{since}": self.decline_sd}
        penalties = joined(f"{sd:g} on its {name}" for name, sd in sds.items() if sd)
        own = [f"it is smoothed by a log-scale SD of {penalties}"] if penalties else []
        if self.full_at:
            ages = sorted(set(self.full_at))
            own.insert(
                0, f"it is fixed at one at age{'s' * (len(ages) > 1)} {years_in_words(ages)}"
            )
        return own + super().clauses()

    @checks()
    def _declines_have_an_sd(self) -> None:
        if self.decline_from_age is not None and not self.decline_sd:
            raise ValueError("`decline_from_age` needs `decline_sd`")
