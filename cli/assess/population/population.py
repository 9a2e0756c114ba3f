"""Fish at age, with the biology and the fishery that project them."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.frozen import frozen
from assess.population.stock_recruit import StockRecruit

STEP = 1e-4  # of a standard error, by which a fit is moved to find what its results depend on
ESTIMATED = ("numbers", "natural_mortality", "maturity", "selectivity", "gear_shares")


@frozen
class Uncertainty:
    """A fit's covariance, as far as Tiers 1 and 2 need it."""

    log_msy_rate_se: float | None  # of the exploitation rate at MSY
    # For each ESTIMATED field, [direction, ...]: its factors when the fit moves by STEP along each
    # of some independent directions.
    factors: dict[str, Floats]


def standard_error(value: float, moved: Floats) -> float:
    """By the delta method, from a result's values after a STEP in each independent direction."""
    return float(np.linalg.norm(moved - value) / STEP)


def weights_as_in_spm(females: Floats, fishery_weight: Floats) -> Floats:
    """[sex, age], as spm weighs a total biomass. `fishery_weight` is [gear, sex, age].

    Females have their own weight, males the gears' plain mean, and one sex the mean of the two.
    """
    by_sex = np.array([females, fishery_weight[:, -1].mean(axis=0)])
    return by_sex if fishery_weight.shape[1] == 2 else by_sex.mean(axis=0, keepdims=True)


@frozen
class Population:
    """Fish at age at the start of `year`. Sex 0 is female.

    Weights are in units of biomass per unit of numbers. A female's spawning output is her maturity
    times her spawning weight, which may be her eggs. The ESTIMATED fields and the curve may have a
    first axis more, with a value for each simulation.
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
    # Of a fit with a stock-recruit curve.
    curve: StockRecruit | None = None
    sigma_about_curve: float | None = None
    earlier_spawners: Floats | None = None  # [year], ending in the one before this
    fishable_from_age: int | None = None  # or else the fishable biomass is what is selected
    uncertainty: Uncertainty | None = None
    # The fishery with which an expected catch's F is found, if it is not this one.
    for_expected_catch: "Population | None" = None

    def moved(self) -> "Population":
        """With a simulation for each direction of its uncertainty."""
        assert self.uncertainty is not None
        factors = self.uncertainty.factors
        return replace(self, **{name: getattr(self, name) * factors[name] for name in ESTIMATED})
