"""The keys of a stock's config."""

import datetime
from collections import Counter
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from assess.core.settings import (
    Count,
    File,
    Name,
    Names,
    NonNegative,
    Positive,
    Settings,
    TableFile,
    Units,
    Year,
    YearRange,
    one_of,
)
from assess.core.version import FORMAT
from assess.estimators.protocol import EstimatorSettings
from assess.estimators.random_effects.settings import RandomEffects
from assess.estimators.registry import ESTIMATORS
from assess.harvest.protocol import HarvestSettings
from assess.harvest.registry import RULES

if TYPE_CHECKING:
    AnyEstimator = EstimatorSettings
    AnyRule = HarvestSettings
else:
    AnyEstimator = one_of("method", ESTIMATORS)
    AnyRule = one_of("rule", RULES)

SurveyWeights = Annotated[list[Positive], Field(min_length=1)]
Section = Literal["summary", "introduction", "data", "model", "fit", "advice", "discussion"]


class Apportionment(Settings):
    """Each area's share of the ABC."""

    shorthand = "method"
    method: Literal["model", "recent_surveys", "random_effects"] = "model"
    """By the estimator's area biomass, a weighted mean of recent surveys, or a separate fit."""
    survey: TableFile | None = None
    """For `recent_surveys`: biomass by year and stratum. The default is the estimator's survey."""
    weights: SurveyWeights = [4.0, 6.0, 9.0]
    """For `recent_surveys`: one weight for each of the latest surveys, oldest first."""
    estimator: RandomEffects | None = None
    """For `random_effects`: that estimator's settings."""
    whole_percents: bool = False
    """Round the shares to whole percents before multiplying. `area_share` stays unrounded."""

    @model_validator(mode="after")
    def _keys_suit_the_method(self) -> Self:
        if (self.method == "random_effects") != (self.estimator is not None):
            raise ValueError("`method: random_effects` and `estimator` go together")
        if self.method != "recent_surveys" and {"survey", "weights"} & self.model_fields_set:
            raise ValueError("`survey` and `weights` need `method: recent_surveys`")
        return self


class Subareas(Settings):
    """Exploitation rates for areas that are finer than the estimator's."""

    survey: TableFile
    """Biomass by year and subarea, which splits the total. It needs no CVs."""
    catch: TableFile | None = None
    """Catch by year and subarea. The default is the stock's catch."""
    weights: SurveyWeights = [4.0, 6.0, 9.0]
    """One weight for each of the latest surveys up to a year, oldest first."""


class FullYearCatch(Settings):
    """The whole of the assessment year's catch: an amount, or a way to estimate it."""

    shorthand = "amount"
    amount: NonNegative | None = None
    """The catch expected by the year's end."""
    method: Literal["ratio", "remainder", "share_of_abc"] | None = None
    """Raise the catch so far by recent years' ratio, remainder, or share of the remaining ABC."""
    years: Annotated[Count, Field(ge=1, le=100)] = 3
    """How many recent years the method averages."""
    partial_catch: TableFile | None = None
    """Earlier years' catch by the same date. Dated catch records make this unnecessary."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.amount is None) == (self.method is None):
            raise ValueError("give either `amount` or `method`")
        return self


class SpeciesSplit(Settings):
    """Catch that was reported for a group of species, to be split as observers saw it."""

    shorthand = "observed"
    observed: TableFile
    """`observed` amounts or proportions by year and species, and perhaps area, gear or target."""
    group: Name | None = None
    """The name in the catch's species column of the rows to split, if it has that column."""


class AddedRegion(Settings):
    """The OFL of an unassessed region, as the change in OFL when its catch is added."""

    name: Name
    """The region's name."""
    catch: TableFile
    """Its catch by year, and by fishing mode in a `gear` or `mode` column."""
    fill_from: YearRange | None = None
    """The first and last of the years whose mean catch fills the missing years."""
    combined_modes: dict[Name, tuple[Name, Name]] = {}
    """A mode that stands for two others, to be split by the first one's harmonic mean share."""


class AuthorTable(Settings):
    """A table of the author's own, shown as it is."""

    file: File
    """A CSV file whose first row is the header."""
    caption: str
    """Its caption."""
    section: Section = "data"
    """The section of the report that holds it."""


class Report(Settings):
    """The author's additions to the report."""

    text: dict[Section, File] = {}
    """A Markdown file for each section. It may hold placeholders such as `{{abc year=2015}}`."""
    tables: list[AuthorTable] = []
    """Further tables."""
    template: File | None = None
    """A Word file whose styles, page layout, headers and footers are used."""
    svg: bool = False
    """Also write each figure as SVG."""


class StockConfig(Settings):
    """One stock. Paths are relative to the config file."""

    format: Annotated[Count, Field(ge=1)] = FORMAT
    """The version of the config format."""
    name: Name
    """The stock's name, as the report prints it."""
    assessment_year: Year
    """The last year of data. Advice is for the two years that follow."""
    labels: list[Name] = []
    """Cautions to print wherever the numbers appear, such as `Simulated data`."""
    units: Units = Units()
    """The units of biomass and of numbers."""
    seed: Count = 1
    """The seed of every random draw."""
    areas: dict[Name, Names] = {}
    """Each area's strata, for process error, indices and apportionment."""
    catch: TableFile | None = None
    """Catch records."""
    species_split: SpeciesSplit | None = None
    """Observers' proportions, where catch is not reported by species."""
    catch_as_of: datetime.date | None = None
    """The date of the latest catch. The default is that of the last dated record."""
    full_year_catch: FullYearCatch | None = None
    """The assessment year's whole catch, which fits and projections use."""
    specifications: TableFile | None = None
    """Past OFL, ABC, TAC and biomass."""
    last_assessment: TableFile | None = None
    """Last year's executive summary, as published. `assess roll` writes it."""
    earlier_assessments: TableFile | None = None
    """Earlier assessments' time series, to show beside this one's."""
    other_removals: TableFile | None = None
    """Removals outside the fishery, which are reported and not fitted."""
    species_limits: TableFile | None = None
    """The OFL and ABC that each species of a complex would have had alone."""
    estimator: AnyEstimator | None = None
    """The model that estimates biomass. Tier 6 needs none."""
    update_of: File | None = None
    """The folder of the last full run. Its fit is kept, and only the advice is made again."""
    harvest: AnyRule | None = None
    """The harvest rule. Without one, a run gives no advice."""
    members: dict[Name, AnyRule] = {}
    """The members of a complex that have a rule of their own."""
    apportionment: Apportionment = Apportionment()
    """How the ABC is divided among areas."""
    subareas: Subareas | None = None
    """Finer areas for exploitation rates."""
    added_region: AddedRegion | None = None
    """A region whose OFL follows from adding its catch."""
    report: Report = Report()
    """The author's prose, tables and Word template."""

    @field_validator("areas")
    @classmethod
    def _areas_are_distinct(cls, areas: dict[str, list[str]]) -> dict[str, list[str]]:
        counts = Counter(stratum for strata in areas.values() for stratum in strata)
        for stratum, count in counts.items():
            if count > 1:
                raise ValueError(f"the stratum '{stratum}' is listed twice. Put it in one area")
            if areas.get(stratum, [stratum]) != [stratum]:
                raise ValueError(f"'{stratum}' names both a stratum and an area. Rename the area")
        return areas

    @model_validator(mode="after")
    def _has_something_to_run(self) -> Self:
        rules = [rule for rule in (self.harvest, *self.members.values()) if rule]
        needs_fit = not rules or any(rule.needs_estimator for rule in rules)
        if needs_fit and not (self.estimator or self.update_of):
            raise ValueError("add `estimator`. Only Tier 6 and carried-over limits run without one")
        if self.estimator and not self.estimator.gives_population:
            for rule in (rule for rule in rules if rule.needs_population):
                raise ValueError(
                    f"{rule.rule} needs numbers at age, which {self.estimator.method} lacks"
                )
        if self.added_region and not (self.estimator and self.harvest and self.catch):
            raise ValueError("`added_region` needs `estimator`, `harvest` and `catch`")
        if self.added_region and self.estimator and not self.estimator.uses_catch:
            raise ValueError(
                f"`added_region` needs a model that fits catch, not {self.estimator.method}"
            )
        if self.species_split and not self.catch:
            raise ValueError("`species_split` needs `catch`")
        if self.added_region and self.update_of:
            raise ValueError("`added_region` refits the model, so remove it or `update_of`")
        return self
