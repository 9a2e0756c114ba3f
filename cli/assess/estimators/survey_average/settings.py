"""The config of the survey average."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assess.core.settings import Count, Positive
from assess.core.table_file import TableFile
from assess.estimators.settings import EstimatorSettings
from assess.stock.settings import SurveyUse


class SurveyAverage(EstimatorSettings):
    """A weighted mean of the latest surveys, each summed over its strata."""

    title = "Survey average"
    method: Literal["survey_average"] = "survey_average"
    survey: TableFile
    """Biomass and its uncertainty by year, stratum and species."""
    weighting: Literal["inverse_variance", "equal", "last"] = "inverse_variance"
    """Weights of 1/SE², equal weights, or the last survey alone."""
    recent_surveys: Annotated[Count, Field(ge=1)] = 3
    """How many of the latest surveys are averaged."""
    weights: Annotated[list[Positive], Field(min_length=1)] | None = None
    """A weight for each of the latest surveys, oldest first, in place of the two keys above."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.weights and {"weighting", "recent_surveys"} & self.model_fields_set:
            raise ValueError("`weights` replaces `weighting` and `recent_surveys`. Remove those")
        if self.weighting == "last" and "recent_surveys" in self.model_fields_set:
            raise ValueError("`weighting: last` takes one survey. Remove `recent_surveys`")
        return self

    def survey_uses(self) -> list[SurveyUse]:
        return [SurveyUse("survey", self.survey)]
