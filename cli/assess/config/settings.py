"""The keys of a stock's config."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from assess.config.accept import Acceptance
from assess.config.report import Report
from assess.core.errors import suggest
from assess.core.names import WHOLE
from assess.core.settings import (
    Area,
    Areas,
    Count,
    File,
    Gear,
    Name,
    NonNegative,
    Positive,
    Settings,
    Species,
    YearRange,
    checks,
    if_given,
    one_of,
    under_species,
)
from assess.core.table_file import TableFile
from assess.estimators.random_effects.settings import RandomEffects
from assess.estimators.registry import ESTIMATORS, settings_class
from assess.estimators.settings import EstimatorSettings
from assess.harvest.registry import RULE_CLASSES
from assess.harvest.settings import HarvestSettings
from assess.results.traits import Has
from assess.stock.settings import StockSettings

if TYPE_CHECKING:
    AnyEstimator = EstimatorSettings
    AnyRule = HarvestSettings
    FitOfShares = RandomEffects
else:
    AnyEstimator = one_of("method", ESTIMATORS, settings_class)
    AnyRule = one_of("rule", RULE_CLASSES, RULE_CLASSES.__getitem__)
    FitOfShares = if_given(RandomEffects)

ROUNDED_FRACTIONS = 0.0015  # how far from 1 their sum may be, as for three of 0.333
SurveyWeights = Annotated[list[Positive], Field(min_length=1)]


class Split(Settings):
    """Divides an area into parts, by their mean fractions in recent surveys or by stated ones."""

    shorthand = "survey"
    survey: TableFile | None = None
    """Biomass by year, part (the `stratum` column) and, optionally, species. It needs no CVs."""
    weights: SurveyWeights = [4.0, 6.0, 9.0]
    """One weight for each of the latest surveys, oldest first."""
    fractions: dict[Area, NonNegative] = {}
    """Each part's fraction of the area, given instead of a survey. The fractions must sum to 1."""
    reason: Annotated[str, Field(min_length=1)] | None = None
    """The source of those fractions, which the chapter prints."""

    @checks()
    def _one_way(self) -> None:
        if (self.survey is None) == (not self.fractions):
            raise ValueError("give either `survey`, or `fractions` and a `reason`")
        if self.fractions and not (self.reason or "").strip():
            raise ValueError("add a `reason` for these `fractions`, which the chapter prints")
        if self.fractions and "weights" in self.model_fields_set:
            raise ValueError("`weights` apply only to a `survey`. Remove them")
        if self.survey and self.reason:
            raise ValueError("`reason` applies only to `fractions`. Remove it")

    @checks("fractions")
    @staticmethod
    def _make_a_whole(fractions: dict[str, float]) -> None:
        total = sum(fractions.values())
        if len(fractions) == 1:
            raise ValueError("give every part of the area its fraction, and name at least two")
        if abs(total / 100 - 1) < 0.02:
            raise ValueError("these are percents. Write 23% as 0.23")
        if fractions and abs(total - 1) > ROUNDED_FRACTIONS:
            raise ValueError(f"these sum to {total:.6g}. Make them sum to 1")


class Apportionment(Settings):
    """Each area's share of the ABC."""

    shorthand = "method"
    method: Literal["model", "recent_surveys", "random_effects"] = "model"
    """Shares come from the estimator, a weighted mean of recent surveys, or a separate fit."""
    survey: TableFile | None = None
    """For `recent_surveys`: biomass by year and stratum. The default is the estimator's survey."""
    weights: SurveyWeights = [4.0, 6.0, 9.0]
    """For `recent_surveys`: one weight for each of the latest surveys, oldest first."""
    estimator: FitOfShares | None = None
    """For `random_effects`: that estimator's settings."""
    average_with: Name | None = None
    """An index of the random-effects fit. Its area shares are averaged with those of biomass."""
    mean_of_years: Annotated[Count, Field(ge=1, le=100)] = 1
    """For shares from a fit: the number of final years over which each share is averaged."""
    split: dict[Area, Split] = {}
    """The areas that are divided further."""
    ofl_areas: dict[Area, Areas] = {}
    """Groups of areas that have their own OFL. Each lists its areas, as named after any split."""
    whole_percents: bool = False
    """Round the shares to whole percents before multiplying. `area_share` stays unrounded."""

    @checks("ofl_areas")
    @staticmethod
    def _ofl_is_divided(groups: dict[str, list[str]]) -> None:
        if len(groups) == 1:
            raise ValueError("name at least two groups, which together include every area")

    @checks()
    def _keys_suit_the_method(self) -> None:
        if (self.method == "random_effects") != (self.estimator is not None):
            raise ValueError(
                "`method: random_effects` and `estimator` go together. Give both or neither"
            )
        if self.method != "recent_surveys" and {"survey", "weights"} & self.model_fields_set:
            raise ValueError("`survey` and `weights` need `method: recent_surveys`")
        if self.mean_of_years > 1 and (self.method == "recent_surveys" or self.average_with):
            raise ValueError(
                "`mean_of_years` cannot be used with `recent_surveys` or `average_with`"
            )
        if self.method == "recent_surveys" and self.average_with:
            raise ValueError("`average_with` needs the method `model` or `random_effects`")


class Subareas(Settings):
    """Exploitation rates for areas that are finer than the estimator's."""

    survey: TableFile
    """Biomass by year and subarea, which splits the total. It needs no CVs."""
    catch: TableFile | None = None
    """Catch by year and subarea. The default is the stock's catch."""
    weights: SurveyWeights = [4.0, 6.0, 9.0]
    """One weight for each of the latest surveys up to a year, oldest first."""


class AddedRegion(Settings):
    """The OFL of an unassessed region, as the change in OFL when its catch is added."""

    name: Name
    """The region's name."""
    catch: TableFile
    """Its catch by year, and by fishing mode in a `gear` or `mode` column."""
    fill_from: YearRange | None = None
    """The first and last of the years whose mean catch fills the missing years."""
    combined_modes: dict[Gear, tuple[Gear, Gear]] = {}
    """Modes that combine two others. Each is split by the first mode's harmonic mean share."""


class RunSettings(StockSettings):
    """One stock. Paths are relative to the config file."""

    has_many_choices = True
    estimator: AnyEstimator | None = None
    """The model that estimates biomass. Tiers 1, 2 and 6 need none."""
    update_of: File | None = None
    """The folder of the last full run. Its fit is reused, and only the advice is recalculated."""
    harvest: AnyRule | None = None
    """The harvest control rule. Without one, a run gives no advice."""
    members: dict[Species, AnyRule] = {}
    """The members of a complex that have a rule of their own."""
    apportionment: Apportionment = Apportionment.default()
    """How the ABC is divided among areas."""
    subareas: Subareas | None = None
    """Finer areas for exploitation rates."""
    added_region: AddedRegion | None = None
    """An unassessed region, whose OFL is the change in OFL when its catch is added."""
    report: Report = Report.default()
    """The chapter: its outline, title block, risk table and Word template."""
    accept: list[Acceptance] = []
    """Warnings that you have checked and found harmless. They are left off the title page."""

    @checks()
    def _index_is_fitted(self) -> None:
        index, estimator = (
            self.apportionment.average_with,
            self.apportionment.estimator or self.estimator,
        )
        known = estimator.indices if isinstance(estimator, RandomEffects) else {}
        if index and index not in known and not (self.update_of and estimator is None):
            raise ValueError(
                f"`apportionment.average_with`: '{index}' is not one of the `indices`. "
                f"{suggest(index, known)}"
            )

    @checks()
    def _catch_is_given(self) -> None:
        has_its_own = self.estimator and self.estimator.is_given and not self.update_of
        if self.species_split and not self.catch:
            raise ValueError("`species_split` needs `catch`")
        if self.full_year_catch and not (self.catch or has_its_own):
            raise ValueError("`full_year_catch` needs `catch`")

    @checks()
    def _has_something_to_run(self) -> None:
        rules = self.rules.values()
        has_curve = self.update_of or (self.estimator and self.estimator.gives_msy)
        for species, rule in self.rules.items():
            if rule.needs_curve and (species or not has_curve):
                raise ValueError(
                    f"this {rule.title} rule needs a stock-recruit curve. {rule.needs_curve}, or "
                    "fit the stock with the method age_structured and a `recruitment.curve`"
                )
        needs_fit = not rules or any(
            rule.needs_estimator or rule.needs_population for rule in rules
        )
        if needs_fit and not (self.estimator or self.update_of):
            raise ValueError(
                "add `estimator`. Only Tiers 1, 2 and 6, and limits from elsewhere, need none"
            )
        if self.estimator and self.harvest:
            name, method = self.harvest.rule, self.estimator.method
            if self.harvest.needs_population and Has.AGES not in self.estimator.gives:
                raise ValueError(f"{name} needs numbers at age, which {method} does not estimate")
            if self.harvest.gives is Has.FORECAST and not self.estimator.gives_forecast:
                raise ValueError(f"the rule {name} needs stock_synthesis, not {method}")
        if self.added_region and not (self.estimator and self.harvest and self.catch):
            raise ValueError("`added_region` needs `estimator`, `harvest` and `catch`")
        if self.added_region and self.estimator and not self.estimator.uses_catch:
            raise ValueError(
                f"`added_region` needs a model that fits catch, not {self.estimator.method}"
            )
        if self.added_region and self.update_of:
            raise ValueError("`added_region` refits the model, so remove it or `update_of`")

    @checks()
    def _catch_report_applies(self) -> None:
        if stated := self.report.catch_report:
            is_update, has_estimator = bool(self.update_of), bool(self.estimator)
            stated.check(self.assessment_year, self.rules.values(), is_update, has_estimator)

    @property
    def rules(self) -> dict[str, HarvestSettings]:
        """The members' own rules by species, and any of the stock's under WHOLE."""
        return ({WHOLE: self.harvest} if self.harvest else {}) | self.members

    def rule_of(self, species: str) -> HarvestSettings | None:
        return under_species(self.members, species) or self.harvest
