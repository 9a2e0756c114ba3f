"""The estimators that `estimator.method` can name."""

from assess.estimators.protocol import EstimatorSettings
from assess.estimators.random_effects.settings import RandomEffects

ESTIMATORS: tuple[type[EstimatorSettings], ...] = (RandomEffects,)
