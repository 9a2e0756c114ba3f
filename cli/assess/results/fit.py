"""What an estimator hands to a harvest rule."""

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from assess.core.arrays import Floats
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.core.notices import Notice
from assess.core.rows import Row
from assess.population.population import Population
from assess.results.estimates import Estimate, Estimates

GROUP_BIOMASS = "group_biomass"  # of species that are fitted only to weight an M


@frozen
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


@frozen
class ForecastYear:
    ofl: float | None
    ofl_se: float | None
    catch: float  # that the forecast took
    biomass: float
    spawning_biomass: float


@frozen
class Forecast:
    """Another program's own forecast."""

    years: dict[int, ForecastYear]
    virgin: float  # the spawning biomass before any fishing, on which depletion is based
    unfished: float  # the same, with the biology of the reference points
    why_no_ofl: str = ""  # in the years that have none, if the cause is not a missing forecast

    @property
    def with_fish(self) -> set[int]:
        return {year for year, own in self.years.items() if own.biomass and own.spawning_biomass}


def _saved(default: Any) -> Any:
    """A field that run.json keeps among its facts."""
    return field(default_factory=lambda: copy(default), metadata={"saved": True})


@dataclass
class Ages:
    """Of a model with ages."""

    first_age: int | None = _saved(None)
    recruit_age: int | None = _saved(None)  # where that is not the first age
    recruited_until: int | None = _saved(None)  # the last year whose recruitment is estimated
    year_classes: list[int] | None = _saved(None)  # the first and last that projections use
    spawners_at_year_start: bool = _saved(False)  # spawning biomass is taken before they spawn

    @property
    def of_recruits(self) -> int | None:
        return self.first_age if self.recruit_age is None else self.recruit_age


@dataclass
class Given:
    """Of a model that another program fitted."""

    why_no_population: str = _saved("")  # an error, for a rule that needs one
    spawning_unit: str = _saved("")  # where spawning output is no weight
    spawning_note: str = _saved("")  # how the population's spawning biomass differs from the fit's
    population_doubts: list[Notice] = field(default_factory=list)  # for a rule that needs one
    forecast: Forecast | None = None


@dataclass
class Likelihood:
    """Of a model with a likelihood."""

    largest_gradient: float | None = _saved(None)
    data_signature: str | None = _saved(None)  # a digest of the data and their weights
    is_marginal: bool = _saved(False)  # whether deviations that could be penalized are integrated
    objective: float | None = None  # the negative log-likelihood, even of a fit that failed
    remedy: str = ""  # what to try if it failed
    # The optimum on the optimizer's scale, by parameter name, from which a refit starts.
    optimum: dict[str, float] = field(default_factory=dict)
    covariance: Floats | None = None  # [parameter, parameter]; zero for fixed parameters
    penalty_weights: dict[str, float] = field(default_factory=dict)
    composition_weights: dict[str, float] = field(default_factory=dict)


@dataclass
class Fit:
    """An estimator's results."""

    year: int = _saved(None)  # the last of its data
    species: list[str] = _saved([WHOLE])
    areas: dict[str, str] = _saved({})  # of each stratum
    biomass_is_mean: bool = _saved(False)  # an average is; a fit on the log scale gives a median
    interval_note: str = _saved("")  # what a reader should know of the biomass's intervals
    scale_is_free: bool = _saved(False)  # whether no catchability is fixed or under a prior
    estimates: Estimates = field(default_factory=Estimates)
    details: dict[str, list[Row]] = field(default_factory=dict)  # tidy tables, by name
    checks: list[Check] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    population: Population | None = None
    ages: Ages = field(default_factory=Ages)
    given: Given = field(default_factory=Given)
    likelihood: Likelihood = field(default_factory=Likelihood)

    def _saved_fields(self) -> Iterator[tuple[object, str]]:
        for record in (self, self.ages, self.given, self.likelihood):
            yield from ((record, each.name) for each in fields(record) if each.metadata)

    def facts(self) -> dict[str, Any]:
        """Its saved fields that are set. An age of zero is set."""
        values = {name: getattr(record, name) for record, name in self._saved_fields()}
        return {name: value for name, value in values.items() if value or type(value) is int}

    @classmethod
    def from_facts(cls, facts: Mapping[str, Any]) -> "Fit":
        fit = cls()
        for record, name in fit._saved_fields():
            setattr(record, name, facts.get(name, getattr(record, name)))
        return fit

    @property
    def spawners_match_rule(self) -> bool:
        """Whether its spawning biomass is on the footing of the reference points."""
        return not (self.ages.spawners_at_year_start or self.given.spawning_note)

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
