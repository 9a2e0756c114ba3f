"""What an estimator hands to a harvest rule."""

from dataclasses import dataclass, field
from typing import Any

from assess.core.arrays import Floats, Ints
from assess.core.results import Check, Estimates, Row


@dataclass(frozen=True)
class Population:
    """Fish at age at the start of `year`. Sex 0 is female; with one sex, half are female.

    Weights are in units of biomass per unit of numbers.
    """

    year: int
    ages: Ints  # [age]; the last is a plus group
    numbers: Floats  # [sex, age]
    natural_mortality: Floats  # [sex, age]
    maturity: Floats  # [age], of females
    spawning_weight: Floats  # [age], of females
    population_weight: Floats  # [sex, age]
    fishery_weight: Floats  # [gear, sex, age]
    selectivity: Floats  # [gear, sex, age]
    gear_shares: Floats  # [gear], of F
    spawning_month: float
    recruitments: Floats  # [year], both sexes together
    recent_f: float | None = None
    # The year before, for the F that would have caught its OFL.
    last_year: "Population | None" = None


@dataclass
class Fit:
    """An estimator's results. `species` is [""] for a stock that is not a complex."""

    estimates: Estimates = field(default_factory=Estimates)
    species: list[str] = field(default_factory=lambda: [""])
    details: dict[str, list[Row]] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    population: Population | None = None
    # The optimum on the optimiser's scale, by parameter name, from which a refit starts.
    optimum: dict[str, float] = field(default_factory=dict)
    covariance: Floats | None = None  # [parameter, parameter]; zero for those held

    @property
    def failures(self) -> list[str]:
        return [check.detail for check in self.checks if check.outcome == "failed"]
