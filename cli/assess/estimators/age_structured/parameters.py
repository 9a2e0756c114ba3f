"""The model's parameters in named blocks, with starting values taken from the data.

A vector of deviations that sums to zero about a mean is estimated as the values themselves.
Their mean is then the paper's mean, and no constraint is needed.
"""

import math
from dataclasses import replace

import numpy as np

from assess.core.arrays import Ints
from assess.estimators.age_structured.data import AgeData, MaturitySamples
from assess.estimators.age_structured.selectivity import selectivity_parameters
from assess.estimators.age_structured.settings import FISHERY, Selectivity
from assess.estimators.symbolic_model import estimable
from assess.numerics.parameters import Parameter

LARGEST_F = 10.0


def selective_fleets(data: AgeData) -> dict[str, Selectivity]:
    surveys = {n: s.selectivity for n, s in data.settings.surveys.items() if s.is_selective}
    return {FISHERY: data.settings.fishery.selectivity, **surveys}


def selected_ages(data: AgeData, curve: Selectivity) -> Ints:
    return data.ages[data.ages <= (curve.constant_from_age or data.observed_ages[-1])]


def parameter_blocks(data: AgeData) -> dict[str, list[Parameter]]:
    settings, ages = data.settings, data.ages
    mortality = estimable("natural_mortality", settings.natural_mortality, 3 / ages[-1], (1e-3, 5))
    biomass = _guess_biomass(data, math.exp(mortality.start))
    survivors = np.exp(-math.exp(mortality.start) * (ages - ages[0]))
    log_recruits = math.log(biomass / (survivors @ data.population_weight[0]))

    def vector(quantity: str, labels: Ints) -> list[Parameter]:
        template = Parameter(quantity, log_recruits, log_recruits - 20, log_recruits + 20)
        return [replace(template, element=str(label)) for label in labels]

    oldest_deviation = settings.initial_ages.oldest_deviation or ages[-1]
    fished = data.catch > 0
    blocks = {
        "natural_mortality": [mortality],
        "recruitment": vector("recruitment", data.years[: data.recruited_years]),
        "initial": vector("initial_recruitment", np.arange(ages[1], oldest_deviation + 1)),
        "fishing_mortality": [
            Parameter(
                "fishing_mortality",
                math.log(catch / biomass),
                -30,
                math.log(LARGEST_F),
                element=str(year),
            )
            for year, catch in zip(data.years[fished], data.catch[fished], strict=True)
        ],
    }
    for fleet, curve in selective_fleets(data).items():
        guess = _guess_a50(data, fleet)
        blocks[f"selectivity {fleet}"] = selectivity_parameters(
            fleet, curve, selected_ages(data, curve), guess
        )
    for name, survey in settings.surveys.items():
        level = {
            "numbers": math.exp(log_recruits) * survivors.sum(),
            "recruitment": math.exp(log_recruits),
        }
        ratio = float(np.mean(data.indices[name].values)) / level.get(survey.measures, biomass)
        blocks[f"catchability {name}"] = [
            estimable(
                "catchability", survey.catchability, ratio, (ratio / 1e4, ratio * 1e4), source=name
            )
        ]
    if isinstance(data.maturity, MaturitySamples):
        blocks["maturity"] = [
            _bounded("maturity_intercept", -3.0, settings.maturity.intercept_bounds),
            _bounded("maturity_slope", 12 / ages[-1], settings.maturity.slope_bounds),
        ]
    return blocks


def _bounded(quantity: str, start: float, bounds: tuple[float, float] | None) -> Parameter:
    """Ending on the user's own bound is a result; ending on ours is a failure."""
    if bounds is None:
        return Parameter(quantity, start, -200, 200, log=False)
    middle, is_fixed = sum(bounds) / 2, bounds[0] == bounds[1]
    return Parameter(
        quantity, middle, *bounds, False, on_lower="warn", on_upper="warn", fixed=is_fixed
    )


def _guess_biomass(data: AgeData, mortality: float) -> float:
    """What a survey of known catchability says, and enough to yield the catch."""
    guesses = [4 * data.catch.max()]
    for name, survey in data.settings.surveys.items():
        known = survey.catchability.known
        if known and "biomass" in survey.measures:
            guesses.append(float(np.mean(data.indices[name].values)) / known)
    return float(
        max(guesses) if len(guesses) > 1 else max(*guesses, 2 * data.catch.mean() / mortality)
    )


def _guess_a50(data: AgeData, fleet: str) -> float:
    """The age below which a fifth of the fleet's fish lie, or else a quarter of the way up."""
    youngest, oldest = data.ages[0], data.observed_ages[-1]
    composition = data.compositions.get(f"{fleet}_age")
    if composition is None:
        return float(youngest + (oldest - youngest) / 4)
    cumulative = composition.proportions.mean(axis=0).cumsum()
    return float(max(np.interp(0.2, cumulative, composition.bins), 1))
