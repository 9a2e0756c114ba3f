"""The model's parameters, with starting values taken from the data."""

import math

import numpy as np

from assess.estimators.age_structured import (
    composition_likelihoods,
    fishing,
    initial_ages,
    maturity,
    mortality,
    process_error,
    recruitment,
    selectivity,
    varying,
)
from assess.estimators.age_structured.data import AgeData
from assess.estimators.fitting.parameters import Parameter, estimable


def parameters_of(data: AgeData) -> list[Parameter]:
    settings, ages, m = data.settings, data.ages, mortality.guess(data)
    biomass = _guess_biomass(data, m)
    survivors = np.exp(-m * (ages - ages[0])) * mortality.young_survivors(data)
    recruits = biomass / (survivors @ data.population_weight[:, 0].mean(axis=0))

    found = mortality.parameters(data)
    found += recruitment.parameters(data, math.log(recruits))
    found += initial_ages.parameters(data, recruits * survivors)
    found += process_error.parameters(data, recruits * survivors)
    found += fishing.parameters(data, biomass)
    for fleet in settings.selectivities:
        found += selectivity.parameters(data, fleet)
    levels = {"numbers": recruits * survivors.sum(), "recruitment": recruits}
    for name, survey in settings.surveys.items():
        ratio = _mean_index(data, name) / levels.get(survey.measures, biomass)
        bounds = (ratio / 1e4, ratio * 1e4)
        found.append(estimable("catchability", survey.catchability, ratio, bounds, source=name))
    found += maturity.parameters(data) + composition_likelihoods.parameters(data)
    return varying.parameters(data, found)


def _mean_index(data: AgeData, name: str) -> float:
    """As if all the stock were available. Simulated normal errors can make a value negative."""
    index = data.indices[name]
    return float(np.mean(np.abs(index.values) / index.availability[index.years]))


def _guess_biomass(data: AgeData, m: float) -> float:
    """What a survey of known catchability says, and enough to yield the catch."""
    surveyed = [
        _mean_index(data, name) / survey.catchability.known
        for name, survey in data.settings.surveys.items()
        if survey.catchability.known and "biomass" in survey.measures
    ]
    # With process error, each year's numbers can follow its catch.
    catch = data.catch.mean() if data.settings.numbers else data.catch.max()
    return float(max(4 * catch, *(surveyed or [2 * data.catch.mean() / m])))
