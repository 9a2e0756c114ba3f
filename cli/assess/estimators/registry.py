"""The estimators that `estimator.method` can name, and the function that builds each model."""

from importlib import import_module
from typing import TYPE_CHECKING

from assess.core.settings import registered
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.numbers_at_age.settings import NumbersAtAge
from assess.estimators.random_effects.settings import RandomEffects
from assess.estimators.settings import EstimatorSettings
from assess.estimators.stock_synthesis.settings import StockSynthesis
from assess.estimators.surplus_production.settings import SurplusProduction
from assess.estimators.survey_average.settings import SurveyAverage

if TYPE_CHECKING:
    from assess.estimators.protocol import GivenModel, Model
    from assess.stock.data import StockData
    from assess.stock.intake import Intake

# The module that has each one's `build`, or `read` if it is given. It is imported when it is used.
ESTIMATORS: dict[type[EstimatorSettings], str] = registered(
    {
        RandomEffects: "random_effects.model",
        AgeStructured: "age_structured.model",
        SurplusProduction: "surplus_production.model",
        SurveyAverage: "survey_average.model",
        NumbersAtAge: "numbers_at_age.population",
        StockSynthesis: "stock_synthesis.model",
    }
)


def build_model(settings: EstimatorSettings, stock: "StockData") -> "Model":
    module = import_module(f"assess.estimators.{ESTIMATORS[type(settings)]}")
    with stock.building_model(getattr(settings, "start_year", None)):
        model: Model = module.build(settings, stock)
    return model


def read_given_model(settings: EstimatorSettings | None, intake: "Intake") -> "GivenModel | None":
    if settings is None or not settings.is_given:
        return None
    module = import_module(f"assess.estimators.{ESTIMATORS[type(settings)]}")
    model: GivenModel = module.read(settings, intake)
    return model
