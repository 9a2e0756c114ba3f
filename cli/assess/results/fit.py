"""What an estimator hands to a harvest rule."""

from dataclasses import dataclass, field, replace
from typing import Literal

from assess.core.arrays import Floats
from assess.core.names import WHOLE
from assess.core.notices import Notice
from assess.core.rows import Row
from assess.population.population import Population
from assess.results.estimates import (
    Estimate,
    Estimates,
)

GROUP_BIOMASS = "group_biomass"  # of species that are fitted only to weight an M


@dataclass(frozen=True)
class Check:
    """One line of the convergence checklist. Only a `failed` line withholds advice."""

    name: str
    outcome: Literal["passed", "warning", "failed"]
    detail: str
    notice: Notice | None = None  # of a warning

    @classmethod
    def warning(cls, name: str, notice: Notice) -> "Check":
        return cls(name, "warning", str(notice), notice)

    def of(self, owner: str) -> "Check":
        """As that of a second fit."""
        notice = self.notice and self.notice.of(owner)
        return replace(self, name=f"{owner}: {self.name}", notice=notice)


@dataclass(frozen=True)
class ForecastYear:
    ofl: float | None
    ofl_se: float | None
    catch: float  # that the forecast took
    biomass: float
    spawning_biomass: float


@dataclass(frozen=True)
class Forecast:
    """Another program's own forecast."""

    years: dict[int, ForecastYear]
    virgin: float  # the spawning biomass before any fishing, on which depletion is based
    unfished: float  # the same, with the biology of the reference points


@dataclass
class Fit:
    """An estimator's results."""

    year: int  # the last of its data
    species: list[str] = field(default_factory=lambda: [WHOLE])
    estimates: Estimates = field(default_factory=Estimates)
    details: dict[str, list[Row]] = field(default_factory=dict)  # tidy tables, by name
    checks: list[Check] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    areas: dict[str, str] = field(default_factory=dict)  # of each stratum
    biomass_is_mean: bool = False  # an average is; a fit on the log scale gives a median
    interval_note: str = ""  # what a reader should know of the biomass's intervals
    scale_is_free: bool = False  # whether no catchability is fixed or under a prior

    # Of a model with ages.
    population: Population | None = None
    first_age: int | None = None
    recruited_until: int | None = None  # the last year whose recruitment is estimated
    year_classes: list[int] | None = None  # the first and last of those that projections use
    spawners_at_year_start: bool = False  # its spawning biomass is taken before they spawn

    # Of a model that another program fitted.
    why_no_population: str = ""  # an error, for a rule that needs one
    population_doubts: list[Notice] = field(default_factory=list)  # warnings, for such a rule
    recruit_age: int | None = None  # where that is not the first age
    forecast: Forecast | None = None
    spawning_unit: str = ""  # where spawning output is no weight
    spawning_note: str = ""  # how the population's spawning biomass differs from the fit's

    # Of a model with a likelihood.
    objective: float | None = None  # the negative log-likelihood, even of a fit that failed
    largest_gradient: float | None = None
    remedy: str = ""  # what to try if it failed
    # The optimum on the optimiser's scale, by parameter name, from which a refit starts.
    optimum: dict[str, float] = field(default_factory=dict)
    covariance: Floats | None = None  # [parameter, parameter]; zero for those held
    data_signature: str | None = None  # a digest of the data and their weights
    penalty_weights: dict[str, float] = field(default_factory=dict)
    composition_weights: dict[str, float] = field(default_factory=dict)

    @property
    def failures(self) -> list[str]:
        return [check.detail for check in self.checks if check.outcome == "failed"]

    @property
    def doubts(self) -> list[Notice]:
        return [check.notice for check in self.checks if check.notice] + self.warnings

    def biomass(self, species: str = WHOLE, area: str = WHOLE) -> dict[int, Estimate]:
        return self.estimates.series("biomass", species=species, area=area)

    def add_groups(self, groups: "Fit") -> None:
        """Take in what a weighted M needs of the groups' own fit, and that fit's checks."""
        for species in groups.species:
            self.estimates.extend(
                [groups.biomass(species)[self.year]._replace(quantity=GROUP_BIOMASS)]
            )
        self.checks += [check.of("Groups") for check in groups.checks]
