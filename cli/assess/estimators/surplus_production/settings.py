"""The config of the surplus production estimator."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from assess.core.estimable import Bounded, Estimable
from assess.core.settings import Cv, Positive, Year, block_by_species
from assess.core.table_file import TableFile
from assess.core.words import Paragraph, said
from assess.estimators.settings import Circumstances, EstimatorSettings
from assess.results.traits import Has
from assess.stock.settings import SurveyUse

if TYPE_CHECKING:
    EstimableBySpecies = Estimable | dict[str, Estimable]
    BoundedBySpecies = Bounded | dict[str, Bounded]
else:
    EstimableBySpecies = block_by_species(Estimable)
    BoundedBySpecies = block_by_species(Bounded)


class SurplusProduction(EstimatorSettings):
    """Gompertz-Fox production, with survey and catch as observations, for one or more species."""

    title = "Surplus production model"
    gives = Has.INDICES | Has.LIKELIHOOD | Has.PRODUCTION
    uses_catch = True
    method: Literal["surplus_production"] = "surplus_production"
    survey: TableFile
    """Biomass and its uncertainty by year and species. Strata are summed."""
    growth_rate: EstimableBySpecies
    """The growth rate a, which is also F_MSY. Published assessments give it a prior with mean M and
    a CV of 1.
    """
    catchability: EstimableBySpecies = Estimable.default(value=1.0)
    """The survey's catchability."""
    carrying_capacity: BoundedBySpecies | None = None
    """Bounds on the carrying capacity k, in the stock's unit of biomass."""
    start_year: Year | None = None
    """The first year. The default is that of the first survey."""
    process_sd: Cv = 0.05
    """The standard deviation of the process error in log biomass, for each half-year step."""
    catch_cv: Cv = 0.15
    """The log-scale standard deviation of the catch of all species together."""
    observer_sample_size: Positive = 100.0
    """The multinomial sample size behind each species' share of that catch."""

    def survey_uses(self) -> list[SurveyUse]:
        by_species = self.catchability
        each = list(by_species.values()) if isinstance(by_species, dict) else [by_species]
        known = [q.known for q in each if q.known]
        catchability = min(known) if len(known) == len(each) else None
        return [SurveyUse("survey", self.survey, catchability=catchability)]

    def passage(self, run: Circumstances) -> Iterator[Paragraph]:
        yield said(
            "Log biomass $X$ follows a Gompertz-Fox model in steps of half a year, with growth "
            "rate $a$, carrying capacity $k$ and fishing rate $f$:",
            tex=r"X_{t+1/2} = T X_t + (1 - T)\left(\ln k - \frac{f_t}{a}\right) + \eta_t, "
            r"\quad T = e^{-a/2}",
        )
        yield said(
            r"At midyear, the log of survey biomass is an observation of $X + \ln q$, and the log "
            r"of catch is an observation of $X + \ln f$. A Kalman filter gives the likelihood. The "
            "growth rate is {}. The catchability $q$ is {}. The process error's standard deviation "
            "is {}, and the catch has a CV of {}.",
            *map(_in_words, (self.growth_rate, self.catchability)),
            *(f"{value:g}" for value in (self.process_sd, self.catch_cv)),
        )
        if capacity := self.carrying_capacity:
            yield said("The carrying capacity is {}.", _in_words(capacity))


def _in_words(parameter: EstimableBySpecies | BoundedBySpecies) -> str:
    if isinstance(parameter, dict):
        return "; ".join(f"for {name} {own.words}" for name, own in parameter.items())
    return parameter.words
