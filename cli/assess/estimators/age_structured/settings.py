"""The config of the age-structured estimator."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from assess.core import limits
from assess.core.settings import (
    Bounds,
    Count,
    Cv,
    Estimable,
    Name,
    NonNegative,
    Number,
    Positive,
    Settings,
    TableFile,
    Year,
)
from assess.estimators.settings import EstimatorSettings
from assess.stock.settings import SurveyUse

Age = Annotated[Count, Field(le=limits.AGES)]
Nodes = Annotated[Count, Field(ge=3, le=30)]
FISHERY = "fishery"

_SPLINE_KEYS = {"age_nodes", "decline_penalty", "age_curvature_penalty"}
_KEYS_OF_FORM = {
    "logistic": {"a50", "slope"},
    "double_logistic": {"a50", "slope", "descending_a50", "descending_slope", "decline_penalty"},
    "cubic_spline": _SPLINE_KEYS,
    "bicubic_spline": {
        *_SPLINE_KEYS,
        "year_nodes",
        "year_change_penalty",
        "year_curvature_penalty",
    },
}


def survey_key(name: str) -> str:
    """A survey's name in the saved run."""
    return name if name == "survey" else f"index_{name}"


class FullSelection(Settings):
    """A penalty (selectivity − 1)² / (2 sd²) at one age."""

    age: Age
    """The age that should be fully selected."""
    sd: Positive
    """How far from 1 it may be."""


class Selectivity(Settings):
    """Selectivity at age. A curve's parameter is estimated unless it is given."""

    shorthand = "form"
    form: Literal["logistic", "double_logistic", "cubic_spline", "bicubic_spline"] = "logistic"
    """The curve. Only the bicubic spline varies by year."""
    a50: Estimable | None = None
    """The age at which the rising limb is at half."""
    slope: Estimable | None = None
    """The rising limb's slope."""
    descending_a50: Estimable | None = None
    """The age at which the falling limb is at half."""
    descending_slope: Estimable | None = None
    """The falling limb's slope, as a positive number."""
    age_nodes: Nodes = 5
    """A spline's nodes across ages."""
    year_nodes: Nodes = 3
    """The bicubic spline's nodes across years."""
    decline_penalty: NonNegative | None = None
    """On squared declines of log selectivity with age. The default is 100 for splines, else 0."""
    age_curvature_penalty: NonNegative = 100.0
    """On a spline's squared second differences across ages."""
    year_change_penalty: NonNegative = 800.0
    """On the bicubic spline's squared first differences across years."""
    year_curvature_penalty: NonNegative = 800.0
    """On its squared second differences across years."""
    constant_from_age: Age | None = None
    """Older fish have this age's selectivity. The default is the oldest observed age."""
    full_selection: FullSelection | None = None
    """Hold selectivity near 1 at some age."""

    @model_validator(mode="after")
    def _keys_suit_the_form(self) -> Self:
        common = {"form", "constant_from_age", "full_selection"}
        if unused := self.model_fields_set - common - _KEYS_OF_FORM[self.form]:
            raise ValueError(f"`{min(unused)}` does not apply to the form {self.form}. Remove it")
        return self


class Composition(Settings):
    """Age or length compositions."""

    shorthand = "data"
    data: TableFile
    """Counts or proportions by year, long or wide, with a `sample_size` column."""
    weight: Positive = 1.0
    """The multiplier of the sample sizes, and the start of any reweighting."""


class Fleet(Settings):
    selectivity: Selectivity = Selectivity()
    """Its selectivity at age."""
    ages: Composition | None = None
    """Its age compositions."""
    lengths: Composition | None = None
    """Its length compositions."""


class Fishery(Fleet):
    """The fishery, whose catch is the stock's `catch`."""

    catch_weight: Positive = 200.0
    """The multiplier of the squared log errors of catch."""
    f_penalty: NonNegative = 0.1
    """The multiplier of the squared deviations of log F."""
    weight_at_age: TableFile | None = None
    """Weight at age in the catch. The default is the population's."""


class Survey(Fleet):
    """A survey or other index, taken on the year's mean numbers."""

    shorthand = "data"
    data: TableFile
    """Its values and their uncertainty by year. Strata are summed."""
    measures: Literal["biomass", "numbers", "total_biomass", "spawning_biomass", "recruitment"] = (
        "biomass"
    )
    """What it is proportional to. The last three are the model's series, with no selectivity."""
    catchability: Estimable = Estimable(value=1.0)
    """Fixed, free, or under a prior."""
    weight: Positive = 1.0
    """The multiplier of its negative log-likelihood."""

    @property
    def is_selective(self) -> bool:
        return self.measures in ("biomass", "numbers")

    def use(self, name: str) -> SurveyUse:
        """Only an index whose catchability is known has units that must match the stock's."""
        key, known = survey_key(name), self.catchability.known
        if known and "biomass" in self.measures:
            return SurveyUse(key, self.data, "biomass", known)
        # A catchability far from 1 already stands for the table's unit, whatever its heading says.
        is_in_our_unit = known is not None and 1 / 30 < known < 30
        return SurveyUse(key, self.data, "numbers" if is_in_our_unit else "index", None)

    @model_validator(mode="after")
    def _series_has_no_gear(self) -> Self:
        if not self.is_selective and {"selectivity", "ages", "lengths"} & self.model_fields_set:
            raise ValueError(f"an index of {self.measures} has no selectivity or compositions")
        return self


class Growth(Settings):
    """Von Bertalanffy growth, from which weights and the age-to-length matrix are built."""

    l_infinity: Positive
    """The asymptotic length."""
    k: Positive
    """The growth coefficient, per year."""
    t0: Number = 0.0
    """The age at zero length."""
    length_cv: tuple[Cv, Cv] | None = None
    """The CV of length at the youngest and oldest ages. Its SD is a power of age between them."""
    length_weight: tuple[Positive, Annotated[Positive, Field(le=5)]] | None = None
    """a and b of weight (kg) = a × length^b."""


class AgeingError(Settings):
    """How true ages are read. Give a `matrix` or an `sd`."""

    shorthand = "matrix"
    matrix: TableFile | None = None
    """The proportion of each `true_age` read as each `observed_age`, long or wide."""
    sd: tuple[Positive, Positive] | None = None
    """The SD of readings at the youngest and oldest ages, linear between them."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.matrix is None) == (self.sd is None):
            raise ValueError("give either `matrix` or `sd`")
        return self


class Maturity(Settings):
    """The proportion of females that are mature. Give `table`, `a50` and `slope`, or `samples`."""

    shorthand = "table"
    table: TableFile | None = None
    """Columns `age` and `maturity`."""
    a50: Positive | None = None
    """The age at which a logistic curve is at half."""
    slope: Positive | None = None
    """That curve's slope."""
    samples: TableFile | None = None
    """Columns `age`, `sampled`, `mature` and optionally `weight`, to fit a logistic curve to."""
    weight: Positive = 0.01
    """The multiplier of the samples' binomial likelihood."""
    intercept_bounds: Bounds | None = None
    """Bounds on the fitted curve's logit at age 0."""
    slope_bounds: Bounds | None = None
    """Bounds on its slope."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        ways = sum(way is not None for way in (self.table, self.a50, self.samples))
        if ways != 1 or (self.a50 is None) != (self.slope is None):
            raise ValueError("give one of: `table`; `a50` and `slope`; or `samples`")
        if (
            not self.samples
            and {"weight", "intercept_bounds", "slope_bounds"} & self.model_fields_set
        ):
            raise ValueError("`weight` and the bounds apply only to `samples`")
        return self


class Recruitment(Settings):
    """Lognormal recruitment about a mean."""

    sigma: Annotated[Positive, Field(le=5)] = 0.75
    """The SD of log recruitment."""
    fixed_years: Count = 3
    """The last years, whose recruitment is set to the mean."""
    weight: Positive = 1.0
    """The multiplier of the penalties on recruitment and on the initial ages."""
    first_year_class: Year = 1977
    """Reference points and projections use the estimated year classes from this one on."""


class InitialAges(Settings):
    """Numbers at age in the first year, which have their own mean and a deviation for each age."""

    oldest_deviation: Age | None = None
    """Older ages share this age's deviation. The default is the oldest age."""
    plus_group: bool = True
    """Whether the oldest age holds all the older fish in the first year too."""
    bias_correction: bool = True
    """Whether the penalty adds σ²/2 to each deviation."""


class Reweighting(Settings):
    """Iterative reweighting of the compositions."""

    shorthand = "method"
    method: Literal["sdnr", "francis", "mcallister_ianelli"]
    """Francis's TA1.2 or TA1.8, or the harmonic mean of the effective sample sizes."""
    model: Name | None = None
    """Find the weights for this model (`base` or an alternative) and fix them for the others."""


class AgeStructured(EstimatorSettings):
    """Numbers at age, fitted to catch, surveys and compositions."""

    title = "Age-structured model"
    uses_catch = gives_population = True
    is_by_species = False
    method: Literal["age_structured"] = "age_structured"
    ages: tuple[Age, Age]
    """The age at recruitment, and the model's plus group."""
    oldest_observed_age: Age | None = None
    """The plus group of age compositions and of projections, if younger than the model's."""
    start_year: Year | None = None
    """The first year. The default is that of the first catch."""
    spawning_month: Annotated[Number, Field(ge=1, lt=13)] = 1.0
    """When spawning biomass is taken; 1 is the start of January."""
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
    age_to_length: TableFile | None = None
    """The proportion of each `age` in each `length` bin, long or wide."""
    normalise_matrices: bool = False
    """Rescale each age's proportions to sum to one, however far off they are."""
    recruitment: Recruitment = Recruitment()
    """Recruitment."""
    initial_ages: InitialAges = InitialAges()
    """The first year's numbers at age."""
    fishery: Fishery = Fishery()
    """The fishery."""
    surveys: Annotated[dict[Name, Survey], Field(min_length=1)]
    """Surveys and other indices, by name."""
    reweighting: Reweighting | None = None
    """Without it, the compositions keep their weights."""
    recent_years: Annotated[Count, Field(ge=1)] = 5
    """The years of weights, selectivity and F that projections average."""

    @field_validator("surveys")
    @classmethod
    def _names_are_free(cls, surveys: dict[str, Survey]) -> dict[str, Survey]:
        taken = {FISHERY, "total", "catch", "maturity", "initial_ages", "last_assessment"}
        for name in surveys:
            is_part = name.endswith(("_age", "_length", "_selectivity", "_deviations"))
            if name in taken or is_part or name.startswith("prior_"):
                raise ValueError(f"the name '{name}' is taken. Give this survey another")
        return surveys

    @model_validator(mode="after")
    def _ages_agree(self) -> Self:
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
        if not has_matrix and any(fleet.lengths for fleet in self.fleets.values()):
            raise ValueError("length compositions need `age_to_length`, or `growth.length_cv`")
        return self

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
        if source in self.surveys:
            kept = {name: survey for name, survey in self.surveys.items() if name != source}
            return self.model_copy(update={"surveys": kept})
        return self._with_compositions({source: None})

    def borrowed_model(self) -> str | None:
        return self.reweighting.model if self.reweighting else None

    def with_weights(self, weights: Mapping[str, float]) -> Self:
        tuned = {
            source: composition.model_copy(
                update={"weight": weights.get(source, composition.weight)}
            )
            for source, (_, _, composition) in self.compositions().items()
        }
        return self._with_compositions(tuned).model_copy(update={"reweighting": None})

    def _with_compositions(self, changes: dict[str, Any]) -> Self:
        fleets = self.fleets
        for source, composition in changes.items():
            name, kind, _ = self.compositions()[source]
            fleets[name] = fleets[name].model_copy(update={f"{kind}s": composition})
        return self.model_copy(update={FISHERY: fleets.pop(FISHERY), "surveys": fleets})
