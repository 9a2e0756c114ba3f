"""The `estimator` block of an age-structured model."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from assess.core.errors import suggest
from assess.core.estimable import Estimable
from assess.core.settings import Age, Count, Month, Name, Positive, Settings, Year, checks
from assess.core.table_file import TableFile
from assess.core.words import Paragraph
from assess.estimators.age_structured.settings.biology import AgeingError, Growth, Maturity
from assess.estimators.age_structured.settings.fleets import (
    FISHERY,
    Composition,
    Fishery,
    Fleet,
    Matrices,
    Survey,
)
from assess.estimators.age_structured.settings.recruitment import (
    InitialAges,
    LastYearClass,
    Recruitment,
)
from assess.estimators.age_structured.settings.selectivity import Selectivity
from assess.estimators.settings import Circumstances, EstimatorSettings
from assess.results.traits import Has
from assess.stock.settings import SurveyUse


class Reweighting(Settings):
    """Iterative reweighting of the compositions."""

    shorthand = "method"
    method: Literal["sdnr", "francis", "mcallister_ianelli"]
    """Francis's TA1.2 or TA1.8, or the harmonic mean of the effective sample sizes."""
    model: Name | None = None
    """Find the weights for this model (`base` or an alternative) and fix them for the others."""


class RecentF(Settings):
    """The years whose mean F is projected."""

    shorthand = "years"
    years: Annotated[Count, Field(ge=1)] | None = None
    """How many. The default is `recent_years`."""
    with_last_year: bool = False
    """Whether they end in the model's last year, and not in the one before."""


class AgeStructured(EstimatorSettings):
    """Numbers at age, fitted to catch, surveys and compositions."""

    title = "Age-structured model"
    gives = Has.INDICES | Has.LIKELIHOOD | Has.AGES | Has.FITTED_AGES
    uses_catch = True
    is_by_species = False
    method: Literal["age_structured"] = "age_structured"
    ages: tuple[Age, Age]
    """The age at recruitment, and the model's plus group."""
    oldest_observed_age: Age | None = None
    """The plus group of age compositions, if younger than the model's."""
    start_year: Year | None = None
    """The first year. The default is that of the first catch."""
    spawning_month: Month = 1.0
    """When the fish spawn; 1 is the start of January."""
    reported_spawning_biomass: Literal["at_spawning", "start_of_year"] = "at_spawning"
    """When the fitted series is taken. Reference points, projections and status are at spawning."""
    natural_mortality: Estimable
    """Fixed, free, or under a prior."""
    weight_at_age: TableFile | None = None
    """Weight in grams by age, and perhaps by year. The default comes from `growth`."""
    growth: Growth | None = None
    """Growth, for whichever of the weights and the age-to-length matrix has no table."""
    maturity: Maturity
    """Maturity at age."""
    ageing_error: AgeingError | None = None
    """Without it, ages are read exactly."""
    age_to_length: Matrices | None = None
    """The proportion of each `age` in each `length` bin; or a table for each period."""
    normalise_matrices: bool = False
    """Rescale each age's proportions to sum to one, however far off they are."""
    recruitment: Recruitment = Recruitment.default()
    """Recruitment."""
    initial_ages: InitialAges = InitialAges.default()
    """The first year's numbers at age."""
    fishery: Fishery = Fishery.default()
    """The fishery."""
    surveys: Annotated[dict[Name, Survey], Field(min_length=1)]
    """Surveys and other indices, by name."""
    multinomial_constant: Annotated[Positive, Field(le=0.01)] = 1e-13
    """Added to observed and predicted proportions. A larger one softens the effect of rare bins."""
    reweighting: Reweighting | None = None
    """Without it, the compositions keep their weights."""
    recent_years: Annotated[Count, Field(ge=1)] = 5
    """The years of weights, selectivity and F that projections average."""
    recent_f: RecentF = RecentF.default()
    """Other years for that F."""
    projected_ages: Literal["observed", "all"] = "observed"
    """Whether reference points and projections sum ages into the oldest observed age."""

    @checks("surveys")
    @staticmethod
    def _names_are_free(surveys: dict[str, Survey]) -> None:
        taken = {FISHERY, "total", "catch", "maturity", "initial_ages", "last_assessment"}
        for name in surveys:
            is_part = name.endswith(("_age", "_length", "_selectivity", "_deviations"))
            if name in taken or is_part or name.startswith("prior_"):
                raise ValueError(f"the name '{name}' is taken. Give this survey another")

    @checks()
    def _ages_agree(self) -> None:
        youngest, oldest = self.ages
        if oldest - youngest < 2:
            raise ValueError("`ages` needs the youngest age, then one at least two years older")
        within = {
            "oldest_observed_age": self.oldest_observed_age,
            "initial_ages.oldest_deviation": self.initial_ages.oldest_deviation,
        }
        for name, fleet in self.fleets.items():
            curve = fleet.selectivity
            within[f"constant_from_age of {name}"] = curve.constant_from_age
            if curve.full_selection:
                within[f"full_selection of {name}"] = curve.full_selection.age
        for key, age in within.items():
            if age is not None and not youngest + 2 <= age <= oldest:
                raise ValueError(f"{key} must be from {youngest + 2} to {oldest}, not {age}")
        if not (self.weight_at_age or (self.growth and self.growth.length_weight)):
            raise ValueError("add `weight_at_age`, or `growth` with `length_weight`")
        has_matrix = self.age_to_length or (self.growth and self.growth.length_cv)
        lengths = [fleet.lengths for fleet in self.fleets.values() if fleet.lengths]
        if not has_matrix and not all(each.matrix for each in lengths):
            raise ValueError("length compositions need `age_to_length`, or `growth.length_cv`")

    @checks()
    def _year_classes_have_a_survey(self) -> None:
        last = self.recruitment.last_year_class
        if last and last.seen_by and last.seen_by not in self.selective_surveys:
            hint = suggest(last.seen_by, self.selective_surveys)
            raise ValueError(f"`seen_by` must name a survey that has a selectivity. {hint}")

    @property
    def selective_surveys(self) -> dict[str, Survey]:
        return {name: survey for name, survey in self.surveys.items() if survey.is_selective}

    @property
    def selectivities(self) -> dict[str, Selectivity]:
        """By fleet."""
        fleets = {FISHERY: self.fishery, **self.selective_surveys}
        return {name: fleet.selectivity for name, fleet in fleets.items()}

    @property
    def fleets(self) -> dict[str, Fleet]:
        return {FISHERY: self.fishery, **self.surveys}

    def compositions(self) -> dict[str, tuple[str, str, Composition]]:
        """By source, such as `survey_age`: the fleet, `age` or `length`, and the settings."""
        return {
            f"{name}_{kind}": (name, kind, composition)
            for name, fleet in self.fleets.items()
            for kind, composition in (("age", fleet.ages), ("length", fleet.lengths))
            if composition
        }

    def survey_uses(self) -> list[SurveyUse]:
        return [survey.use(name) for name, survey in self.surveys.items()]

    def optional_sources(self) -> list[str]:
        return [*(self.surveys if len(self.surveys) > 1 else ()), *self.compositions()]

    def without(self, source: str) -> Self:
        if source not in self.surveys:
            return self._with_compositions({source: None})
        kept = {name: survey for name, survey in self.surveys.items() if name != source}
        recruitment, last = self.recruitment, self.recruitment.last_year_class
        if last and last.seen_by == source:  # the next survey takes its place
            others = [name for name in self.selective_surveys if name != source]
            last = LastYearClass(seen_by=others[0]) if others else None
            recruitment = recruitment.model_copy(update={"last_year_class": last})
        return self.model_copy(update={"surveys": kept, "recruitment": recruitment})

    def borrowed_model(self) -> str | None:
        return self.reweighting.model if self.reweighting else None

    def with_weights(self, weights: Mapping[str, float]) -> Self:
        tuned = {
            source: each.model_copy(update={"weight": weights.get(source, each.weight)})
            for source, (_, _, each) in self.compositions().items()
        }
        return self._with_compositions(tuned).model_copy(update={"reweighting": None})

    def _with_compositions(self, changes: dict[str, Any]) -> Self:
        fleets = self.fleets
        for source, composition in changes.items():
            name, kind, _ = self.compositions()[source]
            fleets[name] = fleets[name].model_copy(update={f"{kind}s": composition})
        return self.model_copy(update={FISHERY: fleets.pop(FISHERY), "surveys": fleets})

    def measures_biomass(self, index: str) -> bool:
        if (survey := self.surveys.get(index)) is None:
            return super().measures_biomass(index)
        return "biomass" in survey.measures and not survey.catchability.estimate

    def own_quantities(self) -> list[str]:
        curves = (curve for each in self.selectivities.values() for curve in each.curves)
        return [f"selectivity_{key}" for curve in curves for key in curve.estimable_keys()]

    def passage(self, run: Circumstances) -> Iterator[Paragraph]:
        yield from import_module("assess.estimators.age_structured.passage").passage(self, run)
