"""The config of the random-effects estimator."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, field_validator

from assess.core.settings import (
    Area,
    Areas,
    Cv,
    Name,
    NonNegative,
    Positive,
    Settings,
    Year,
    either,
)
from assess.core.table_file import TableFile
from assess.estimators.settings import EstimatorSettings
from assess.stock.settings import SurveyUse

if TYPE_CHECKING:
    ExtraCv = bool | float
else:

    def _flag_or_number(value: Any) -> str:
        return "flag" if isinstance(value, bool) else "number"

    ExtraCv = either(_flag_or_number, flag=bool, number=Annotated[NonNegative, Field(le=3)])

SURVEY = "survey"


class Zeros(Settings):
    """What to do with a value of zero, which has no logarithm."""

    shorthand = "method"
    method: Literal["drop", "small_constant", "tweedie"] = "drop"
    """Leave zeros out, replace them, or fit the whole series with a Tweedie density."""
    constant: Positive = 0.0001
    """The value that replaces a zero under `small_constant`."""
    cv: Cv = 1.5
    """The CV of a zero that is kept."""


class LogNormalPrior(Settings):
    """A normal density for a parameter's log, as rema has it."""

    median: Positive
    """The median, on the natural scale."""
    log_sd: Cv
    """The SD of the log."""


class Index(Settings):
    """A further index of biomass, on any scale."""

    shorthand = "data"
    data: TableFile
    """Its values by year, and by stratum or area."""
    catchability: Literal["shared", "by_area"] = "shared"
    """One catchability, or one for each area."""
    catchability_prior: LogNormalPrior | None = None
    """A prior on each catchability. The weight does not multiply it."""
    weight: Positive = 1.0
    """The multiplier of its negative log-likelihood."""
    covers: Areas | None = None
    """The strata or areas that it samples. The default is all those that its rows name."""
    extra_cv: ExtraCv = False
    """An amount to add to each CV, or `true` to estimate it."""
    zeros: Zeros = Zeros.default()
    """What to do with its zeros."""


class RandomEffects(EstimatorSettings):
    """A random walk in log biomass for each stratum."""

    title = "Random-effects model"
    method: Literal["random_effects"] = "random_effects"
    survey: TableFile
    """Biomass and its uncertainty by year, stratum and species."""
    process_error: Literal["shared", "by_area", "by_stratum"] = "by_area"
    """Which strata share the SD of their yearly steps. Species never share it."""
    process_error_prior: LogNormalPrior | None = None
    """A prior on each of those SDs."""
    intervals: Literal["delta", "integrated"] = "delta"
    """rema's intervals, or wider ones that allow for how little is known of the process errors."""
    pool: dict[Area, Areas] = {}
    """New strata, each the sum of those listed. `areas` and indices use the new names."""
    extra_cv: ExtraCv = False
    """An amount to add to each survey CV, or `true` to estimate it."""
    extra_cv_form: Literal["sum", "quadrature"] = "sum"
    """For the survey and all indices: cv + extra, as rema has since 2025, or √(cv² + extra²)."""
    zeros: Zeros = Zeros.default()
    """What to do with the survey's zeros."""
    indices: dict[Name, Index] = {}
    """Further indices, by name."""
    start_year: Year | None = None
    """The first year of the model. The default is the earliest year of any table."""

    @field_validator("indices")
    @classmethod
    def _names_are_free(cls, indices: dict[str, Index]) -> dict[str, Index]:
        if taken := indices.keys() & {SURVEY, "total", "process", "last_assessment"}:
            raise ValueError(f"the name '{min(taken)}' is taken. Give this index another")
        return indices

    def survey_uses(self) -> list[SurveyUse]:
        indices = [
            SurveyUse(f"index_{name}", index.data, "index", catchability=None)
            for name, index in self.indices.items()
        ]
        return [SurveyUse(SURVEY, self.survey), *indices]

    def pools(self) -> dict[str, list[str]]:
        return self.pool

    def optional_sources(self) -> list[str]:
        return list(self.indices)

    def without(self, source: str) -> Self:
        kept = {name: index for name, index in self.indices.items() if name != source}
        return self.model_copy(update={"indices": kept})
