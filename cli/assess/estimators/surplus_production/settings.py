"""The config of the surplus production estimator."""

from typing import TYPE_CHECKING, Literal

from assess.core.settings import Cv, Estimable, Positive, TableFile, Year, block_by_species
from assess.estimators.protocol import EstimatorSettings, Model

if TYPE_CHECKING:
    from assess.inputs.context import Context

    EstimableBySpecies = Estimable | dict[str, Estimable]
else:
    EstimableBySpecies = block_by_species(Estimable)


class SurplusProduction(EstimatorSettings):
    """Gompertz-Fox production, with survey and catch as observations, for one or more species."""

    title = "Surplus production model"
    uses_catch = True
    method: Literal["surplus_production"] = "surplus_production"
    survey: TableFile
    """Biomass and its uncertainty by year and species. Strata are summed."""
    growth_rate: EstimableBySpecies
    """a, which is also F_MSY. The papers give it a prior with mean M and a CV of 1."""
    catchability: EstimableBySpecies = Estimable(value=1.0)
    """The survey's catchability."""
    start_year: Year | None = None
    """The first year. The default is that of the first survey."""
    process_sd: Cv = 0.05
    """The SD of log biomass in each half-year step."""
    catch_cv: Cv = 0.15
    """The log-scale SD of the catch of all species together."""
    observer_sample_size: Positive = 100.0
    """The multinomial sample size behind each species' share of that catch."""

    def prepare(self, context: "Context") -> Model:
        from assess.estimators.surplus_production.model import SurplusProductionModel
        from assess.estimators.surplus_production.prepare import prepare

        return SurplusProductionModel(prepare(self, context))
