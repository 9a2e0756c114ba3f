"""The config of the fisheries and the surveys."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import GetJsonSchemaHandler, ValidationInfo

from assess.core.estimable import Estimable, Prior
from assess.core.process import AnyCorrelation, Process, Sigma
from assess.core.settings import (
    Cv,
    Gears,
    Month,
    NonNegative,
    Positive,
    Rate,
    Settings,
    by_period,
    checks,
    if_given,
)
from assess.core.table_file import TableFile, is_file_alone, with_file_name
from assess.core.varying import Varying
from assess.estimators.age_structured.settings.exports import Export, SampleSizes
from assess.estimators.age_structured.settings.selectivity import Selectivity
from assess.stock.settings import SurveyUse


class FLevel(Settings):
    """A penalty on fishing mortality, weight × Σ (F − center)². It prevents an implausibly large F
    in a year with no age data."""

    center: Rate
    """The F at which the penalty is zero."""
    weight: Positive
    """The weight of the penalty."""


class InitialF(Estimable):
    """A fishery's fishing mortality before the model's first year, which sets the initial
    conditions. It is applied with the first year's selectivity."""

    times_mean: Positive | None = None
    """Instead of a value, set it to this multiple of the fishery's geometric mean F over the
    model's years."""

    @property
    def words(self) -> str:
        if self.times_mean:
            return f"{self.times_mean:g} times its geometric mean"
        return super().words

    def check_value(self) -> None:
        own = [key for key in Estimable.model_fields if getattr(self, key)]
        if self.times_mean and own:
            raise ValueError(f"`times_mean` takes the place of `{own[0]}`. Remove one of them")
        if not self.times_mean:
            super().check_value()


class FDeviations(Process):
    """Annual deviations of log F from an estimated median, treated as random effects. They need
    `integrate: true`."""

    sigma: Sigma
    """The standard deviation of the deviations, or of their innovations if they are correlated, or
    of the steps of a random walk."""
    correlation: AnyCorrelation | None = None
    """The first-order autocorrelation of the deviations, from each year with catch to the next."""
    random_walk: bool = True
    """Whether the deviations follow a random walk. They do by default, unless `correlation` is
    given."""

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return super().as_fields({"random_walk": keys.get("correlation") is None} | keys, info)

    def check_process(self) -> None:
        if not self.integrate:
            raise ValueError(
                "add `integrate: true`, or penalize the deviations of F with `f_penalty`"
            )
        super().check_process()


class CatchCv(Settings):
    """The CV of a fishery's observed catch. A number or a file name may be written alone."""

    shorthand = "value"
    value: Cv | None = None
    """One CV for all years."""
    data: TableFile | None = None
    """A table with columns `year` and `cv`. It may be the catch table itself."""
    bias_correction: bool = False
    """Whether the predicted catch is the mean of the lognormal distribution, instead of its
    median."""

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return {"data": keys["value"]} if is_file_alone(keys) else keys

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        return with_file_name(super().__get_pydantic_json_schema__(core, handler), handler)

    @checks()
    def _one_way(self) -> None:
        if (self.value is None) == (self.data is None):
            raise ValueError("give either `value` or `data`")


if TYPE_CHECKING:
    AnyCatchCv = CatchCv
    AnyFDeviations = FDeviations
    Matrices = TableFile | dict[int, TableFile]
    Weights = float | dict[int, float]
    AnyFLevel = FLevel
    AnyInitialF = InitialF
    AnyExport = Export
    AnySampleSizes = SampleSizes
else:
    AnyExport, AnySampleSizes = map(if_given, (Export, SampleSizes))
    AnyFLevel, AnyInitialF, AnyCatchCv = map(if_given, (FLevel, InitialF, CatchCv))
    AnyFDeviations = if_given(FDeviations)
    Matrices, Weights = by_period(TableFile), by_period(Positive)


def survey_key(name: str) -> str:
    """A survey's name in the saved run."""
    return name if name == "survey" else f"index_{name}"


class Composition(Settings):
    """A fleet's age or length compositions. Give `data`, `export` or both."""

    shorthand = "data"
    has_many_choices = True
    reading_keys = ("data", "export", "sample_sizes")
    data: TableFile | None = None
    """A long or wide table of counts or proportions by year, in the model's bins, with a
    `sample_size` column. A bin such as `10+` or `<=3` includes all the fish beyond it in that year.
    In a two-sex model, a `sex` column marks the rows of females and males."""
    export: AnyExport | None = None
    """Data that still have to be put into the model's bins. If `data` is also given, the export
    supplies the later years."""
    sample_sizes: AnySampleSizes | None = None
    """A rule that computes each year's input sample size, instead of a `sample_size` column."""
    sexes: Literal["joint", "apart", "together"] | None = None
    """How a year's females and males are fitted. `joint` is one sample, which also informs the sex
    ratio. `apart` is a separate sample for each sex. `together` sums the sexes. By default, the
    table decides between `joint` and `apart`, and a note says which."""
    weight: Positive = 1.0
    """The data weight, which multiplies the input sample sizes. With `reweighting`, it is the
    starting weight."""
    month: Month | None = None
    """The month in which a survey's fish were sampled, if that differs from the survey's
    `month`."""
    matrix: Matrices | None = None
    """An aging error or age-to-length matrix for this composition, instead of the model's."""
    likelihood: Literal["multinomial", "dirichlet_multinomial", "logistic_normal"] = "multinomial"
    """The distribution of the compositions. The Dirichlet-multinomial (Thorson et al. 2017) and the
    logistic-normal estimate their own data weighting, so `reweighting` does not change them."""
    theta: Estimable = Estimable.default(prior=Prior.default(median=1.0, cv=2.0))
    """The parameter θ of the Dirichlet-multinomial. For an input sample size n, the effective
    sample size is (1 + θn)/(1 + θ). By default, θ is estimated under a prior with a median of 1 and
    a CV of 2."""
    sigma: Estimable = Estimable.default(estimate=True)
    """The parameter τ of the logistic-normal, which is estimated by default. For an input sample
    size n, the standard deviation of a log ratio is τ/√n."""

    @property
    def is_self_weighted(self) -> bool:
        return self.likelihood != "multinomial"

    @property
    def has_theta(self) -> bool:
        return self.likelihood == "dirichlet_multinomial"

    @checks()
    def _has_fish(self) -> None:
        if not (self.data or self.export):
            raise ValueError("add `data`, `export` or both")

    @checks()
    def _parameters_have_their_likelihoods(self) -> None:
        for key, likelihood in (("theta", "dirichlet_multinomial"), ("sigma", "logistic_normal")):
            if key in self.model_fields_set and self.likelihood != likelihood:
                raise ValueError(f"`{key}` needs `likelihood: {likelihood}`")


class Fleet(Settings):
    has_many_choices = True
    selectivity: Selectivity = Selectivity.default()
    """The fleet's selectivity-at-age. The default is an estimated logistic curve."""
    ages: Composition | None = None
    """The fleet's age compositions."""
    lengths: Composition | None = None
    """The fleet's length compositions."""
    weight_at_age: TableFile | None = None
    """A table of weight-at-age in this fleet's catch. The default is the population's
    weight-at-age."""

    @checks("ages")
    @staticmethod
    def _ages_have_no_length_keys(ages: Composition | None) -> None:
        stated = ages.export.model_fields_set if ages and ages.export else set()
        if keys := stated & {"length_unit", "bins", "bin_unit", "bins_are"}:
            raise ValueError(f"`{min(keys)}` is for lengths. Remove it")


class Fishery(Fleet):
    """A fishery. Its catch comes from the stock's `catch` table, and its fishing mortality (F) is
    estimated in each year that has catch."""

    gears: Gears | None = None
    """Under `fisheries`, the gears in the catch table that belong to this fishery. The default is
    the gear with the fishery's own name."""
    catch_weight: Weights = 200.0
    """The weight λ in the catch likelihood, λ Σ ln(observed/predicted)². The default equals a
    log-scale standard deviation of 0.05. If the weight changes over time, give each period's first
    year and then its weight."""
    catch_cv: AnyCatchCv | None = None
    """Instead of `catch_weight`, the CV of the catch. The catch is then lognormal, with a log-scale
    variance of ln(1 + CV²)."""
    f_penalty: NonNegative = 0.1
    """The weight of a penalty on the squared deviations of log F from its mean."""
    f_deviations: AnyFDeviations | None = None
    """Instead of `f_penalty`, treat the deviations of log F as random effects."""
    f_level: AnyFLevel | None = None
    """A penalty that draws each year's F toward a given value."""
    initial_f: AnyInitialF | None = None
    """The fishery's F before the first year, which reduces the initial numbers-at-age. By default,
    there was no fishing before the first year."""

    @checks()
    def _each_term_has_one_variance(self) -> None:
        if self.catch_cv and "catch_weight" in self.model_fields_set:
            raise ValueError("give either `catch_cv` or `catch_weight`")
        if self.f_deviations and self.f_penalty and "f_penalty" in self.model_fields_set:
            raise ValueError("give either `f_deviations` or `f_penalty`")

    @checks()
    def _catch_has_no_month(self) -> None:
        if any(each and each.month for each in (self.ages, self.lengths)):
            raise ValueError(
                "a fishery's compositions describe the whole year's catch. Remove `month`"
            )


class Survey(Fleet):
    """A survey or other index of abundance."""

    shorthand = "data"
    data: TableFile
    """A table of the index and its uncertainty by year. Any strata are summed."""
    measures: Literal["biomass", "numbers", "total_biomass", "spawning_biomass", "recruitment"] = (
        "biomass"
    )
    """What the index is proportional to. `biomass` and `numbers` are those selected by the survey.
    The other three are the model's own time series, and have no selectivity."""
    month: Month | None = None
    """The timing of the survey, where 1 is the start of January and 7.5 is mid-July. By default,
    the survey sees the mean numbers over the year."""
    errors: Literal["lognormal", "exact_lognormal", "normal"] = "lognormal"
    """The distribution of observation errors. `lognormal` uses the CV as the log-scale standard
    deviation. `exact_lognormal` uses a log-scale variance of ln(1 + CV²). `normal` uses the
    standard error on the natural scale."""
    bias_correction: bool = False
    """Whether the predicted index is the mean of the lognormal distribution, instead of its
    median."""
    catchability: Varying = Varying.default(value=1.0)
    """Catchability (q). It may be fixed, estimated with or without a prior, or shared with another
    survey, and it may be time-varying."""
    availability: TableFile | None = None
    """A table with columns `year` and `availability`, which is the proportion of the stock that was
    in the survey area. It multiplies catchability."""
    weight: Positive = 1.0
    """The data weight, which multiplies the negative log-likelihood of the index."""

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

    @checks()
    def _series_has_no_gear(self) -> None:
        of_a_gear = {"selectivity", "ages", "lengths", "month"}
        if not self.is_selective and of_a_gear & self.model_fields_set:
            raise ValueError(
                f"an index of {self.measures} has no selectivity or compositions, and no month"
            )
        if self.bias_correction and self.errors == "normal":
            raise ValueError("normal errors have no bias to correct. Remove `bias_correction`")
        if self.weight_at_age and self.measures != "biomass":
            raise ValueError(f"an index of {self.measures} has no `weight_at_age`. Remove it")
