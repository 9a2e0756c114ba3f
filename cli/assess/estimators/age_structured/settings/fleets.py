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
    """A penalty, weight × Σ (F − center)², which keeps a year with no ages from a huge F."""

    center: Rate
    """The F that costs nothing."""
    weight: Positive
    """The multiplier of the squared differences."""


class InitialF(Estimable):
    """A fishery's F before the first year, with that year's selectivity."""

    times_mean: Positive | None = None
    """In place of a value: this multiple of its geometric mean F in the model's years."""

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
    """The deviations of log F from an estimated median, as random effects."""

    sigma: Sigma
    """Their SD, or that of their innovations or steps."""
    correlation: AnyCorrelation | None = None
    """Their correlation from each fished year to the next."""
    random_walk: bool = True
    """Whether they are a random walk, as they are by default if they have no `correlation`."""

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return super().as_fields({"random_walk": keys.get("correlation") is None} | keys, info)

    def check_process(self) -> None:
        if not self.integrate:
            raise ValueError("add `integrate: true`, or penalize them with `f_penalty`")
        super().check_process()


class CatchCv(Settings):
    """The CV of a fishery's catch. A number or a file's name may stand alone."""

    shorthand = "value"
    value: Cv | None = None
    """One for every year."""
    data: TableFile | None = None
    """Columns `year` and `cv`. It may be the table of catch itself."""
    bias_correction: bool = False
    """Whether the prediction is the mean of the lognormal catch, and not its median."""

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
    """Age or length compositions."""

    shorthand = "data"
    has_many_choices = True
    reading_keys = ("data", "export", "sample_sizes")
    data: TableFile | None = None
    """Counts or proportions by year in the model's bins, long or wide, with a `sample_size`.

    A bin such as `10+` or `<=3` holds all the fish beyond it, in that year. With two
    sexes, a `sex` column says which rows are of females or males.
    """
    export: AnyExport | None = None
    """Fish to be put into the model's bins. Beside `data`, it gives the later years."""
    sample_sizes: AnySampleSizes | None = None
    """A rule for each year's sample size, in place of a column."""
    sexes: Literal["joint", "apart", "together"] | None = None
    """Whether a year's two sexes are one sample that tells their ratio, two samples, or summed."""
    weight: Positive = 1.0
    """The multiplier of the sample sizes, and the start of any reweighting."""
    month: Month | None = None
    """When a survey's fish were sampled, if not at the survey's own `month`."""
    matrix: Matrices | None = None
    """Its own ageing-error or age-to-length matrix, in place of the model's."""
    likelihood: Literal["multinomial", "dirichlet_multinomial", "logistic_normal"] = "multinomial"
    """The last two estimate how far the sample sizes overstate the data."""
    theta: Estimable = Estimable.default(prior=Prior.default(median=1.0, cv=2.0))
    """The Dirichlet-multinomial's θ. The effective sample size is (1 + θn)/(1 + θ)."""
    sigma: Estimable = Estimable.default(estimate=True)
    """The logistic-normal's τ. The SD of a log ratio is τ/√n."""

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
    """Its selectivity at age."""
    ages: Composition | None = None
    """Its age compositions."""
    lengths: Composition | None = None
    """Its length compositions."""
    weight_at_age: TableFile | None = None
    """The weights of the fish that it takes. The default is the population's."""

    @checks("ages")
    @staticmethod
    def _ages_have_no_length_keys(ages: Composition | None) -> None:
        stated = ages.export.model_fields_set if ages and ages.export else set()
        if keys := stated & {"length_unit", "bins", "bin_unit", "bins_are"}:
            raise ValueError(f"`{min(keys)}` is for lengths. Remove it")


class Fishery(Fleet):
    """A fishery, whose catch is in the stock's `catch`."""

    gears: Gears | None = None
    """Under `fisheries`, its gears in the catch. The default is the gear of its own name."""
    catch_weight: Weights = 200.0
    """The multiplier of the squared log errors of catch; or one for each period."""
    catch_cv: AnyCatchCv | None = None
    """In place of `catch_weight`: the catch is lognormal, with a variance of ln(1 + CV²)."""
    f_penalty: NonNegative = 0.1
    """The multiplier of the squared deviations of log F."""
    f_deviations: AnyFDeviations | None = None
    """In place of `f_penalty`: those deviations as random effects."""
    f_level: AnyFLevel | None = None
    """A penalty on the level of F."""
    initial_f: AnyInitialF | None = None
    """Its F before the first year, which thins that year's older fish. The default is none."""

    @checks()
    def _each_term_has_one_variance(self) -> None:
        if self.catch_cv and "catch_weight" in self.model_fields_set:
            raise ValueError("give either `catch_cv` or `catch_weight`")
        if self.f_deviations and self.f_penalty and "f_penalty" in self.model_fields_set:
            raise ValueError("give either `f_deviations` or `f_penalty`")

    @checks()
    def _catch_has_no_month(self) -> None:
        if any(each and each.month for each in (self.ages, self.lengths)):
            raise ValueError("the fishery's compositions are of the year's catch. Remove `month`")


class Survey(Fleet):
    """A survey or other index."""

    shorthand = "data"
    data: TableFile
    """Its values and their uncertainty by year. Strata are summed."""
    measures: Literal["biomass", "numbers", "total_biomass", "spawning_biomass", "recruitment"] = (
        "biomass"
    )
    """What it is proportional to. The last three are the model's series, with no selectivity."""
    month: Month | None = None
    """When it is taken; 1 is the start of January. The default is the year's mean numbers."""
    errors: Literal["lognormal", "exact_lognormal", "normal"] = "lognormal"
    """Logs with an SD of the CV, logs with a variance of ln(1 + CV²), or values with their SE."""
    bias_correction: bool = False
    """Whether the prediction is the mean of a lognormal index, and not its median."""
    catchability: Varying = Varying.default(value=1.0)
    """Fixed, free, under a prior or another survey's. It may vary in time."""
    availability: TableFile | None = None
    """Columns `year` and `availability`: the share of the stock that lay in the survey's area."""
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
