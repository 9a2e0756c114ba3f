"""The estimators that `estimator.method` can name, and the function that builds each model."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from assess.core.settings import complete
from assess.estimators.settings import EstimatorSettings

if TYPE_CHECKING:
    from assess.estimators.protocol import GivenModel, Model
    from assess.stock.data import StockData
    from assess.stock.intake import Intake

# By method, which is also its folder: its settings class, and the module that has its `build`, or
# its `read` if it is given. They are named, so that listing them imports none.
ESTIMATORS = {
    "random_effects": ("settings.RandomEffects", "model"),
    "age_structured": ("settings.model.AgeStructured", "model"),
    "surplus_production": ("settings.SurplusProduction", "model"),
    "survey_average": ("settings.SurveyAverage", "model"),
    "numbers_at_age": ("settings.NumbersAtAge", "population"),
    "stock_synthesis": ("settings.StockSynthesis", "model"),
}


@cache
def settings_class(method: str) -> type[EstimatorSettings]:
    module, name = ESTIMATORS[method][0].rsplit(".", 1)
    return complete(getattr(import_module(f"assess.estimators.{method}.{module}"), name))


def _module_of(settings: EstimatorSettings) -> Any:
    return import_module(f"assess.estimators.{settings.method}.{ESTIMATORS[settings.method][1]}")


def build_model(settings: EstimatorSettings, stock: "StockData") -> "Model":
    with stock.building_model(getattr(settings, "start_year", None), settings.uses_catch):
        model: Model = _module_of(settings).build(settings, stock)
    return model


def read_given_model(settings: EstimatorSettings | None, intake: "Intake") -> "GivenModel | None":
    if settings is None or not settings.is_given:
        return None
    model: GivenModel = _module_of(settings).read(settings, intake)
    return model
