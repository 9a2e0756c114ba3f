"""Numbers at age through time. Matrices are [year, age] unless they say otherwise."""

from dataclasses import dataclass

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import initial_ages, maturity, recruitment
from assess.estimators.age_structured.data import AgeData, Columns
from assess.estimators.age_structured.settings.fleets import FISHERY
from assess.population.equations import in_month, numbers_at_age


@dataclass(frozen=True)
class Dynamics:
    selectivity: dict[str, Symbolic]  # by fleet
    apical_f: Symbolic  # [year]: the multiplier of the fishery's selectivity
    total_mortality: Symbolic
    numbers: Symbolic  # at the start of the year
    mean_numbers: Symbolic
    maturity: Symbolic  # [age]
    catch: Symbolic  # [year]
    biomass: Symbolic  # [year]
    spawning_biomass: Symbolic  # [year]


def dynamics(data: AgeData, columns: Columns, selectivity: dict[str, Symbolic]) -> Dynamics:
    settings, years, ages = data.settings, len(data.years), len(data.ages)
    natural_mortality = casadi.exp(columns["natural_mortality"])
    in_fished_years = casadi.sparsify(casadi.DM(np.eye(years)[:, data.catch > 0]))
    apical_f = casadi.densify(
        casadi.mtimes(in_fished_years, casadi.exp(columns["fishing_mortality"]))
    )
    total_mortality = casadi.repmat(apical_f, 1, ages) * selectivity[FISHERY] + natural_mortality
    survival = casadi.exp(-total_mortality)
    numbers = numbers_at_age(
        recruitment.recruits(data, columns),
        initial_ages.numbers(data, columns, natural_mortality),
        survival,
    )
    mean_numbers = numbers * (1 - survival) / total_mortality

    mature = maturity.at_age(data, columns)
    spawners = numbers
    if settings.reported_spawning_biomass == "at_spawning":
        spawners = in_month(numbers, total_mortality, settings.spawning_month)
    return Dynamics(
        selectivity=selectivity,
        apical_f=apical_f,
        total_mortality=total_mortality,
        numbers=numbers,
        mean_numbers=mean_numbers,
        maturity=mature,
        catch=apical_f * casadi.sum2(mean_numbers * selectivity[FISHERY] * data.fishery_weight),
        biomass=casadi.sum2(numbers * data.population_weight),
        spawning_biomass=casadi.mtimes(spawners * data.population_weight, mature) / 2,
    )
