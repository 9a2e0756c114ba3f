"""The estimators that `estimator.method` can name."""

from assess.estimators.age_structured.settings import AgeStructured
from assess.estimators.numbers_at_age.settings import NumbersAtAge
from assess.estimators.protocol import EstimatorSettings
from assess.estimators.random_effects.settings import RandomEffects
from assess.estimators.surplus_production.settings import SurplusProduction
from assess.estimators.survey_average.settings import SurveyAverage

ESTIMATORS: tuple[type[EstimatorSettings], ...] = (
    RandomEffects,
    AgeStructured,
    SurplusProduction,
    SurveyAverage,
    NumbersAtAge,
)
