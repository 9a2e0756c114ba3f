"""The estimators that `estimator.method` can name, and the function that builds each model."""

from importlib import import_module
from typing import TYPE_CHECKING

from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.numbers_at_age.settings import NumbersAtAge
from assess.estimators.random_effects.settings import RandomEffects
from assess.estimators.settings import EstimatorSettings
from assess.estimators.surplus_production.settings import SurplusProduction
from assess.estimators.survey_average.settings import SurveyAverage

if TYPE_CHECKING:
    from assess.estimators.protocol import Model
    from assess.stock.data import StockData

# The module that has each one's `build`. It is imported only when a stock uses it.
ESTIMATORS: dict[type[EstimatorSettings], str] = {
    RandomEffects: "random_effects.model",
    AgeStructured: "age_structured.model",
    SurplusProduction: "surplus_production.model",
    SurveyAverage: "survey_average.model",
    NumbersAtAge: "numbers_at_age.population",
}


def build_model(settings: EstimatorSettings, stock: "StockData") -> "Model":
    module = import_module(f"assess.estimators.{ESTIMATORS[type(settings)]}")
    model: Model = module.build(settings, stock)
    return model
