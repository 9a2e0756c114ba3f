"""The `estimator` block of an age-structured model."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field

from assess.core.arrays import Ints
from assess.core.errors import suggest
from assess.core.process import Process
from assess.core.settings import Age, Count, Month, Name, Positive, Year, checks, if_given
from assess.core.table_file import TableFile
from assess.core.words import Paragraph
from assess.estimators.age_structured.settings import age_ranges, agreement
from assess.estimators.age_structured.settings.as_published import AsPublished
from assess.estimators.age_structured.settings.biology import AgeingError, Growth, Maturity
from assess.estimators.age_structured.settings.fleets import (
    Composition,
    Fishery,
    Fleet,
    Matrices,
    Survey,
)
from assess.estimators.age_structured.settings.initial_ages import InitialAges
from assess.estimators.age_structured.settings.mortality import Mortality
from assess.estimators.age_structured.settings.named import (
    Named,
    Stated,
    processes_in_time,
    stated_parameters,
)
from assess.estimators.age_structured.settings.numbers import Numbers
from assess.estimators.age_structured.settings.recruitment import LastYearClass, Recruitment
from assess.estimators.age_structured.settings.reweighting import Reweighting, why_not
from assess.estimators.age_structured.settings.selectivity import Selectivity
from assess.estimators.age_structured.settings.windows import Msy, RecentF, Windows
from assess.estimators.age_structured.sources import FISHERY
from assess.estimators.settings import Circumstances, EstimatorSettings
from assess.results.traits import Has
from assess.stock.settings import SurveyUse

if TYPE_CHECKING:
    AnyWindows = Windows
    AnyMsy = Msy
    Slips = AsPublished
    AnyNumbers = Numbers
else:
    AnyWindows, AnyMsy, Slips, AnyNumbers = map(if_given, (Windows, Msy, AsPublished, Numbers))


class AgeStructured(EstimatorSettings):
    """A statistical catch-at-age model, fitted to catch, survey indices, and age and length
    compositions."""

    title = "Age-structured model"
    gives = Has.INDICES | Has.LIKELIHOOD | Has.AGES | Has.FITTED_AGES
    uses_catch = True
    is_by_species = False
    method: Literal["age_structured"] = "age_structured"
    ages: tuple[Age, Age]
    """The model's youngest and oldest ages, which are the age at recruitment and the plus group."""
    sexes: Annotated[Count, Field(ge=1, le=2)] = 1
    """The number of sexes. With 2, females and males are modeled separately, and any table by age
    may have a `sex` column."""
    oldest_observed_age: Age | None = None
    """The plus group of the age compositions, if it is younger than the model's plus group."""
    start_year: Year | None = None
    """The model's first year. The default is the first year of catch."""
    spawning_month: Month = 1.0
    """The time of spawning, where 1 is the start of January and 7.5 is mid-July."""
    reported_spawning_biomass: Literal["at_spawning", "start_of_year"] = "at_spawning"
    """Whether the time series of spawning stock biomass (SSB) is reported at spawning or at the
    start of the year. Reference points, projections and status always use SSB at spawning."""
    natural_mortality: Mortality
    """Natural mortality (M), per year. It may be fixed, or estimated with or without a prior, and
    it may differ by age, sex and year."""
    weight_at_age: TableFile | None = None
    """A table of the population's weight-at-age, in grams unless it states another unit. It may
    have `sex` and `year` columns. By default, the weights come from `growth`."""
    spawning_weight_at_age: TableFile | None = None
    """A table of female weight-at-age at spawning, for SSB. The default is the population's
    weight-at-age."""
    growth: Growth | None = None
    """A growth curve. It supplies weight-at-age and the age-to-length matrix wherever no table
    gives them."""
    maturity: Maturity
    """Female maturity-at-age."""
    ageing_error: AgeingError | None = None
    """Aging error. By default, ages are assumed to be read without error."""
    age_to_length: Matrices | None = None
    """The age-to-length transition matrix, as a table of the proportion of each `age` in each
    `length` bin. If it changes over time, give each period's first year and then its table."""
    normalise_matrices: bool = False
    """Rescale each age's proportions in the aging error and age-to-length matrices to sum to one,
    however far off they are. By default, a sum far from one is an error."""
    recruitment: Recruitment = Recruitment.default()
    """The variability of recruitment, any stock-recruit curve, and the year classes that reference
    points use."""
    initial_ages: InitialAges = InitialAges.default()
    """The initial conditions, which are the numbers-at-age in the first year."""
    numbers: AnyNumbers | None = None
    """Process error in the numbers-at-age, as in a state-space model. By default, survival is
    determined exactly by total mortality."""
    information: Literal["observed", "expected"] = "observed"
    """The curvature that the Laplace approximation uses to integrate out random effects. `observed`
    is the Hessian. Use `expected`, the expected information, if the fit collapses because that
    Hessian becomes singular."""
    fishery: Fishery = Fishery.default()
    """The model's one fishery, which accounts for all of the catch."""
    fisheries: Annotated[dict[Name, Fishery], Field(min_length=1)] | None = None
    """Instead of `fishery`, several fisheries by name. The catch is divided among them by gear."""
    surveys: Annotated[dict[Name, Survey], Field(min_length=1)]
    """The surveys and other indices of abundance, by name."""
    multinomial_constant: Annotated[Positive, Field(le=0.01)] = 1e-13
    """A small constant that is added to the observed and predicted proportions of the compositions.
    A larger value reduces the influence of bins with few fish."""
    reweighting: Reweighting | None = None
    """Iterative data weighting of the compositions. By default, their weights are fixed."""
    recent_years: Annotated[Count, Field(ge=1)] = 5
    """The number of recent years over which projections average weight-at-age, selectivity, the
    other schedules and F."""
    projection: AnyWindows = Windows.default()
    """For projections and Tier 3 reference points, the schedules to average over other years than
    the last `recent_years`."""
    msy: AnyMsy = Msy.default()
    """With a stock-recruit curve, the schedules and the fishable biomass that are used for maximum
    sustainable yield (MSY)."""
    as_published: Slips = AsPublished.default()
    """Departures from the standard equations, which an importer sets to reproduce another
    program."""
    recent_f: RecentF = RecentF.default()
    """The years that are averaged for the recent F of the projection scenarios."""
    projected_ages: Literal["observed", "all"] = "observed"
    """The ages that reference points and projections use. `observed` sums the older ages into
    `oldest_observed_age`, and `all` keeps every age of the model."""

    @checks("surveys")
    @staticmethod
    def _survey_names_are_free(surveys: dict[str, Survey]) -> None:
        agreement.check_names(surveys, "survey", {FISHERY})

    @checks("fisheries")
    @staticmethod
    def _fishery_names_are_free(fisheries: dict[str, Fishery] | None) -> None:
        agreement.check_names(fisheries or {}, "fishery", {"estimator", "tier3", "specifications"})

    @checks()
    def _fleets_agree(self) -> None:
        if self.fisheries and self.fishery.model_fields_set:
            raise ValueError("give either `fishery` or `fisheries`")
        if self.fishery.gears:
            raise ValueError(
                "`fishery` includes all of the catch. Remove `gears`, or use `fisheries`"
            )
        for name in (self.fisheries or {}).keys() & self.surveys:
            raise ValueError(f"'{name}' is both a fishery and a survey. Rename one of them")
        parts = {f"{name}_{part}" for name in self.fisheries or () for part in ("catch", "f_level")}
        if self.recruitment.curve or self.fishery.f_level:
            parts |= {"stock_recruit", "f_level"}
        if self.numbers or self.random_effects():
            parts |= {"process_error", "integration"}
        agreement.check_names(self.surveys, "survey", parts)
        agreement.check_borrowed_curves(self.selectivities)
        agreement.check_shared_parameters(self.varying_parameters())
        agreement.check_natural_scales(self.varying_parameters())
        if self.sexes == 1:
            agreement.refuse_second_sex(self)

    @checks()
    def _msy_has_a_curve(self) -> None:
        has_basis = any(value is not None for _, value in self.msy)
        for key, is_stated in (("msy", has_basis), ("as_published", self.as_published.of_msy)):
            if is_stated and not self.recruitment.curve:
                raise ValueError(f"`{key}` needs a stock-recruit curve. Add `recruitment.curve`")

    @checks()
    def _late_months_are_of_surveys(self) -> None:
        for name in self.as_published.survey_months or ():
            if name not in self.selective_surveys:
                hint = suggest(name, self.selective_surveys)
                raise ValueError(
                    f"`survey_months` has '{name}', which is not a survey with a selectivity. "
                    f"{hint}"
                )
            if self.surveys[name].month:
                raise ValueError(f"{name} has a `month`. Remove it from `survey_months`")

    @checks()
    def _first_year_can_be_fished(self) -> None:
        is_fished = any(each.initial_f for each in self.every_fishery.values())
        if is_fished and (form := self.initial_ages.form) in ("flat", "free"):
            raise ValueError(
                f"`{form}` initial ages do not depend on mortality. Remove `initial_f`"
            )

    @checks()
    def _random_effects_have_densities(self) -> None:
        try:
            self.first_year.check_beside(self.recruitment)
        except ValueError as error:
            raise ValueError(f"in `initial_ages`, {error}") from None
        if self.recruitment.integrate and self.as_published.extra_log_sigma:
            raise ValueError("recruitment is integrated out, so remove `extra_log_sigma`")

    @checks()
    def _weights_can_be_found(self) -> None:
        if self.reweighting and not self.reweighting.model and (why := self.why_not_reweighted()):
            raise ValueError(why)

    def why_not_reweighted(self) -> str:
        return why_not(self.random_effects(), (each for *_, each in self.compositions().values()))

    @checks()
    def _ages_agree(self) -> None:
        youngest, oldest = self.ages
        if oldest - youngest < 2:
            raise ValueError("`ages` needs the youngest age, then one at least two years older")
        age_ranges.check_plus_group("oldest_observed_age", self.oldest_observed_age, self.ages)
        deviation = self.initial_ages.oldest_deviation
        age_ranges.check_plus_group("initial_ages.oldest_deviation", deviation, self.ages)
        for name, fleet in self.fleets.items():
            age_ranges.check_selectivity(name, fleet.selectivity, self.ages)
        age_ranges.check_mortality(self.natural_mortality, self.sexes, self.ages)
        fishable = self.msy.fishable_from_age
        if fishable is not None and not youngest <= fishable < oldest:
            raise ValueError(f"msy.fishable_from_age must be from {youngest} to {oldest - 1}")

    @checks()
    def _sizes_are_given(self) -> None:
        is_fitted = self.growth and self.growth.specimens
        if not (self.weight_at_age or is_fitted or (self.growth and self.growth.length_weight)):
            raise ValueError("add `weight_at_age`, or `growth` with `length_weight`")
        has_matrix = self.age_to_length or is_fitted or (self.growth and self.growth.length_cv)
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
    def first_year(self) -> InitialAges:
        """`initial_ages`, with the default of its `integrate` settled."""
        own = self.initial_ages
        if own.integrate is not None:
            return own
        return own.model_copy(
            update={"integrate": self.recruitment.integrate and own.has_deviations}
        )

    def processes(self) -> dict[Named, Process]:
        """Every set of deviations, under the name that its SD and correlations begin with."""
        found: dict[Named, Process] = {Named("recruitment"): self.recruitment}
        if self.initial_ages.has_deviations:
            found[Named("initial_ages")] = self.first_year
        if self.numbers:
            found[Named("numbers")] = self.numbers
        for name, fishery in self.every_fishery.items():
            if fishery.f_deviations:
                source = name if len(self.every_fishery) > 1 else ""
                found[Named("fishing_mortality", source)] = fishery.f_deviations
        return found | processes_in_time(self.selectivities, self.varying_parameters())

    def random_effects(self) -> dict[Named, Process]:
        return {name: each for name, each in self.processes().items() if each.integrate}

    @property
    def model_ages(self) -> Ints:
        return np.arange(self.ages[0], self.ages[1] + 1)

    @property
    def observed_ages(self) -> Ints:
        """The bins of every age composition."""
        return np.arange(self.ages[0], (self.oldest_observed_age or self.ages[1]) + 1)

    @property
    def selective_surveys(self) -> dict[str, Survey]:
        return {name: survey for name, survey in self.surveys.items() if survey.is_selective}

    @property
    def selectivities(self) -> dict[str, Selectivity]:
        """By fleet."""
        fleets = {**self.every_fishery, **self.selective_surveys}
        return {name: fleet.selectivity for name, fleet in fleets.items()}

    @property
    def every_fishery(self) -> dict[str, Fishery]:
        return self.fisheries or {FISHERY: self.fishery}

    @property
    def fleets(self) -> dict[str, Fleet]:
        return {**self.every_fishery, **self.surveys}

    @property
    def gives_msy(self) -> bool:
        return self.recruitment.curve is not None

    def fleet_key(self, name: str) -> str:
        """A fleet's dotted key in the config."""
        if name in self.surveys:
            return f"estimator.surveys.{name}"
        return f"estimator.fisheries.{name}" if self.fisheries else f"estimator.{FISHERY}"

    def composition_key(self, source: str) -> str:
        """A composition's dotted key in the config."""
        fleet, kind, _ = self.compositions()[source]
        return f"{self.fleet_key(fleet)}.{kind}s"

    def month_of(self, fleet: str) -> float | None:
        """None for the year's mean numbers."""
        late = (self.as_published.survey_months or {}).get(fleet)
        return late or (self.surveys[fleet].month if fleet in self.surveys else None)

    def varying_parameters(self) -> dict[Named, Stated]:
        """Every parameter that can be shared or vary in time."""
        return stated_parameters(
            self.natural_mortality,
            {name: (self.fleet_key(name), each) for name, each in self.selectivities.items()},
            {name: each.catchability for name, each in self.surveys.items()},
        )

    def fishery_names(self) -> list[str]:
        return list(self.every_fishery)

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
        """A survey cannot be left out if another fleet shares its selectivity or catchability."""
        lenders = agreement.lenders(self.selectivities, self.varying_parameters())
        surveys = [name for name in self.surveys if name not in lenders]
        return [*(surveys if len(self.surveys) > 1 else ()), *self.compositions()]

    def scale_free_indices(self) -> list[str]:
        free = (name for name, each in self.surveys.items() if each.catchability.known is None)
        return [name for name in free if name in self.optional_sources()]

    def borrowers(self) -> list[str]:
        return [name for name, each in self.selectivities.items() if not each.curves]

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
        fisheries = {name: fleets.pop(name) for name in self.every_fishery}
        changed = {"fisheries": fisheries} if self.fisheries else fisheries
        return self.model_copy(update={**changed, "surveys": fleets})

    def measures_biomass(self, index: str) -> bool:
        if (survey := self.surveys.get(index)) is None:
            return super().measures_biomass(index)
        return "biomass" in survey.measures and survey.catchability.known is not None

    def own_quantities(self) -> list[str]:
        names = []
        for (quantity, _), (setting, *_) in self.varying_parameters().items():
            kinds = {"effect": "covariates", "change": "changes_in", "ratio": "times"}
            names += [quantity, *(f"{quantity}_{k}" for k in kinds if getattr(setting, kinds[k]))]
        for (quantity, _), each in self.random_effects().items():
            names += [f"{quantity}_{key}" for key in ("sigma", *each.correlations)]
        return names

    def notes(self, run: Circumstances) -> Iterator[str]:
        if slips := "; ".join(self.as_published.clauses()):
            yield f"As in the published assessment, {slips}."
        if run.is_projected and run.recent_process_error is not None:
            mean = f"{run.recent_process_error:+.3f}".replace("-", "−")
            yield (
                "The projections leave out process error in the numbers at age, whose recent mean "
                f"is {mean} per year on the log scale."
            )

    def passage(self, run: Circumstances) -> Iterator[Paragraph]:
        words = import_module("assess.estimators.age_structured.passage.model")
        yield from words.passage(self, run)
