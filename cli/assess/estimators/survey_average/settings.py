"""The config of the survey average."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from assess.core.settings import Count, Positive, checks
from assess.core.table_file import TableFile
from assess.core.words import Paragraph, ratio, said
from assess.estimators.settings import Circumstances, EstimatorSettings
from assess.results.traits import Has
from assess.stock.settings import SurveyUse


class SurveyAverage(EstimatorSettings):
    """A weighted mean of the latest surveys, each summed over its strata."""

    title = "Survey average"
    gives = Has.INDICES
    method: Literal["survey_average"] = "survey_average"
    survey: TableFile
    """Biomass and its uncertainty by year, stratum and species."""
    weighting: Literal["inverse_variance", "equal", "last"] = "inverse_variance"
    """Weights of 1/SE², equal weights, or the last survey alone."""
    recent_surveys: Annotated[Count, Field(ge=1)] = 3
    """How many of the latest surveys are averaged."""
    weights: Annotated[list[Positive], Field(min_length=1)] | None = None
    """A weight for each of the latest surveys, oldest first. It replaces `weighting` and
    `recent_surveys`.
    """

    @checks()
    def _one_way(self) -> None:
        if self.weights and {"weighting", "recent_surveys"} & self.model_fields_set:
            raise ValueError(
                "`weights` replaces `weighting` and `recent_surveys`. Remove those keys"
            )
        if self.weighting == "last" and "recent_surveys" in self.model_fields_set:
            raise ValueError("`weighting: last` takes one survey. Remove `recent_surveys`")

    def survey_uses(self) -> list[SurveyUse]:
        return [SurveyUse("survey", self.survey)]

    def passage(self, run: Circumstances) -> Iterator[Paragraph]:
        recent = f"the last {self.recent_surveys} surveys"
        weights = {
            "inverse_variance": f"{recent}, weighted by their inverse variances",
            "equal": f"{recent}, with equal weights",
            "last": "the last survey alone",
        }[self.weighting]
        if self.weights:
            weights = f"the last surveys, weighted {ratio(self.weights)} from the oldest"
        words = "Each survey is summed over its strata. The biomass is estimated from {}:"
        yield said(words, weights, tex=r"\overline{B} = \frac{\sum_t w_t B_t}{\sum_t w_t}")
