"""Fish at age, with the biology and the fishery that project them."""

from dataclasses import dataclass

from assess.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Population:
    """Fish at age at the start of `year`. Sex 0 is female.

    Weights are in units of biomass per unit of numbers. A female's spawning output is her maturity
    times her spawning weight, which may be her eggs.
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
    female_share: float = 0.5  # of recruits, or with one sex of all fish
    # The biology and the fishery of the reference points, if they are not these.
    benchmark: "Population | None" = None
