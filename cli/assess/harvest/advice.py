"""What a harvest rule hands back. Amounts are in the stock's unit, and rates are per year."""

from dataclasses import field
from enum import IntEnum
from typing import NamedTuple

from assess.core.arrays import Floats
from assess.core.frozen import frozen
from assess.results.estimates import Estimate


class Uncertain(NamedTuple):
    estimate: float
    se: float | None = None
    bounds: tuple[float, float] | None = None  # of 95%; without them, they follow from the SE

    @classmethod
    def of(cls, row: Estimate) -> "Uncertain":
        if row.lower is None or row.upper is None:
            return cls(row.estimate, row.se)
        return cls(row.estimate, row.se, (row.lower, row.upper))

    def times(self, rate: float) -> "Uncertain":
        se = None if self.se is None else rate * self.se
        bounds = self.bounds and (rate * self.bounds[0], rate * self.bounds[1])
        return Uncertain(rate * self.estimate, se, bounds)


class Subtier(IntEnum):
    A = 1
    B = 2
    C = 3


@frozen
class Limits:
    """One advice year's figures, each named as its row of estimates.csv is."""

    ofl: Uncertain
    max_abc: Uncertain | None = None
    abc: float | None = None
    acl: float | None = None
    biomass: Uncertain | None = None
    adjusted_biomass: Uncertain | None = None  # over the survey's catchability, if it has one
    tier: int | None = None
    f_ofl: float | None = None
    max_f_abc: float | None = None
    f_abc: float | None = None
    # Of Tiers 1 to 3.
    subtier: Subtier | None = None
    spawning_biomass: float | None = None
    fishable_biomass: float | None = None  # its geometric mean
    fishing_mortality: float | None = None
    sea_lion_closure: float | None = None  # the share of simulations in which there is one
    # Of the Pacific Council's rules.
    ofl_mean: float | None = None
    ofl_q25: float | None = None
    ofl_q75: float | None = None
    sigma: float | None = None
    depletion: float | None = None


@frozen
class ReferencePoints:
    f40: float
    f35: float
    b100: float
    b40: float
    b35: float
    mean_recruitment: float | None  # None for a member, if its unit cannot be converted
    b20: float | None = None  # for the prey of Steller sea lions


@frozen
class Yardsticks:
    """The biomass reference points that a rule is given, as spawning biomass."""

    b_msy: float | None = None
    b0: float | None = None
    b100: float | None = None


@frozen
class StockState:
    """One year, as means over the simulations."""

    biomass: float
    spawning_biomass: float
    fishing_mortality: float


@frozen
class ScenarioYear:
    catch: Uncertain
    spawning_biomass: Uncertain
    fishing_mortality: Uncertain
    biomass: Uncertain


@frozen
class Scenario:
    definition: str
    words: str  # the same, in sentences
    years: dict[int, ScenarioYear]


@frozen
class AssumedCatch:
    year: int
    amount: float
    reason: str  # such as "expected"


@frozen
class Verdict:
    """Whether spawning biomass is too low in a year, and the figures that decided it."""

    answer: bool
    year: int
    spawners: float
    scenario: str
    is_fitted: bool  # whether `spawners` are the fit's own, or else the scenario's
    later_spawners: float | None = None  # the scenario's, if the time to rebuild decided


@frozen
class Projection:
    """What Tier 3 gives beside its limits. A refit's has no scenarios and no status."""

    reference_points: ReferencePoints
    known_years: dict[int, StockState]  # from the population's year to the assessment's
    scenarios: dict[str, Scenario] = field(default_factory=dict)
    overfished: Verdict | None = None
    approaching_overfished: Verdict | None = None
    assumed_catches: list[AssumedCatch] = field(default_factory=list)
    f_for_last_ofl: float | None = None


class Histogram(NamedTuple):
    edges: Floats  # [bin + 1]
    densities: Floats | None  # [bin]; None for a fixed value, whose one bin has no width


@frozen
class MemberAdvice:
    limits: dict[int, Limits]  # by advice year
    natural_mortality: float | None = None  # where the rule has its own
    survey_catchability: float | None = None
    # By advice year and area, where the rule itself divides the ABC.
    area_shares: dict[int, dict[str, float]] = field(default_factory=dict)
    projection: Projection | None = None
    yardsticks: Yardsticks = Yardsticks()
    has_own_biomass: bool = False  # from elsewhere, so that any of the fit's is another thing
    under_tier3: dict[int, Limits] = field(default_factory=dict)  # beside those of Tier 1 or 2
    histograms: dict[str, Histogram] = field(default_factory=dict)  # of the OFL and its factors


@frozen
class Advice:
    members: list[str]  # [WHOLE] for a stock that is no complex, and none without a rule
    by_species: dict[str, MemberAdvice]  # the members', and under WHOLE the stock's
