"""The model's parameters in named groups, with starting values taken from the data."""

import math

import numpy as np

from assess.estimators.age_structured import initial_ages, maturity, recruitment, selectivity
from assess.estimators.age_structured.data import AgeData
from assess.estimators.fitting.parameters import Parameter, estimable

LOG_F_BOUNDS = (-30, math.log(10))


def parameter_groups(data: AgeData) -> dict[str, list[Parameter]]:
    settings, ages = data.settings, data.ages
    mortality = estimable("natural_mortality", settings.natural_mortality, 3 / ages[-1], (1e-3, 5))
    biomass = _guess_biomass(data, math.exp(mortality.start))
    survivors = np.exp(-math.exp(mortality.start) * (ages - ages[0]))
    recruits = biomass / (survivors @ data.population_weight[0])

    groups = {"natural_mortality": [mortality]}
    groups |= recruitment.parameters(data, math.log(recruits))
    groups |= initial_ages.parameters(data, math.log(recruits))
    groups["fishing_mortality"] = [
        Parameter("fishing_mortality", math.log(catch / biomass), *LOG_F_BOUNDS, element=str(year))
        for year, catch in zip(data.years, data.catch, strict=True)
        if catch > 0
    ]
    for fleet in settings.selectivities:
        groups |= selectivity.parameters(data, fleet)
    levels = {"numbers": recruits * survivors.sum(), "recruitment": recruits}
    for name, survey in settings.surveys.items():
        ratio = _mean_index(data, name) / levels.get(survey.measures, biomass)
        bounds = (ratio / 1e4, ratio * 1e4)
        groups[f"catchability {name}"] = [
            estimable("catchability", survey.catchability, ratio, bounds, source=name)
        ]
    return groups | maturity.parameters(data)


def _mean_index(data: AgeData, name: str) -> float:
    """As if all the stock were available. Simulated normal errors can make a value negative."""
    index = data.indices[name]
    return float(np.mean(np.abs(index.values) / index.availability[index.years]))


def _guess_biomass(data: AgeData, mortality: float) -> float:
    """What a survey of known catchability says, and enough to yield the catch."""
    surveyed = [
        _mean_index(data, name) / survey.catchability.known
        for name, survey in data.settings.surveys.items()
        if survey.catchability.known and "biomass" in survey.measures
    ]
    return float(max(4 * data.catch.max(), *(surveyed or [2 * data.catch.mean() / mortality])))
