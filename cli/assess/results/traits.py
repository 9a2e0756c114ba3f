"""What a stock has, as its config and inputs tell before any fit."""

from enum import Flag, auto


class Has(Flag):
    """Estimators and rules give these. A quantity or an exhibit needs any one that it names."""

    ANYTHING = auto()
    # Of the inputs and the config.
    CATCH = auto()
    SPECIES = auto()
    PAST_LIMITS = auto()
    SUBAREAS = auto()
    ADDED_REGION = auto()
    EARLIER_ASSESSMENTS = auto()
    KEPT_FIT = auto()
    # Of the estimator.
    ESTIMATOR = auto()
    INDICES = auto()
    LIKELIHOOD = auto()
    RANDOM_WALK = auto()
    PRODUCTION = auto()
    AGES = auto()
    FITTED_AGES = auto()
    COMPOSITIONS = auto()
    GIVEN_FIT = auto()  # another program's
    # Of the harvest rules.
    RULE = auto()
    TIERS = auto()
    PROJECTION = auto()
    MSY_RULE = auto()
    FORECAST = auto()
    OFL_DISTRIBUTION = auto()
