"""What the model's equations give: as symbols, or as matrices at some values of the parameters."""

from assess.core.arrays import Symbolic
from assess.core.frozen import frozen
from assess.estimators.age_structured.composition_likelihoods import Likelihood
from assess.estimators.age_structured.settings.named import Named
from assess.population.stock_recruit import StockRecruit


@frozen
class Series:
    """Those that get standard errors. Each is a column of years."""

    biomass: Symbolic
    spawning_biomass: Symbolic
    recruitment: Symbolic
    fishing_mortality: Symbolic  # the sum of `by_fishery`
    by_fishery: dict[str, Symbolic]  # its largest F over ages and sexes
    indices: dict[str, Symbolic]
    recruitment_deviations: Symbolic  # in the estimated years, about any curve or else the mean
    recent_process_error: Symbolic  # one mean, of all ages in the recent years; or None
    derived: dict[Named, Symbolic]  # with one row if it does not vary by year


@frozen
class Outputs:
    """The schedules are [year, age], and a list of them has one for each sex."""

    series: Series
    numbers: list[Symbolic]
    process_errors: list[Symbolic]  # from the second year and the second age; or none
    natural_mortality: list[Symbolic]  # with one row if it does not vary by year
    maturity: Symbolic
    selectivity: dict[str, list[Symbolic]]
    male_multipliers: dict[str, Symbolic]  # which that selectivity has in it
    catch: dict[str, Symbolic]  # by fishery
    spawners: Symbolic  # their biomass at spawning
    recruits: Symbolic  # in the estimated years, which start with any run-in
    parents: Symbolic  # the spawning biomass that gave each of them
    curve: StockRecruit | None
    sigma_about_curve: Symbolic | None
    residuals: dict[str, Symbolic]  # of each index
    proportions: dict[str, list[Symbolic]]  # as `AgeData.compositions`
    likelihoods: dict[str, Likelihood]  # of each of those
