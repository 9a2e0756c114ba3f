"""Numbers at age through time. Matrices are [year, age] unless they say otherwise."""

from dataclasses import dataclass

import casadi
import numpy as np

from assess.estimators.age_structured import initial_ages, maturity, recruitment
from assess.estimators.age_structured.data import AgeData, Columns
from assess.estimators.age_structured.settings.fleets import FISHERY
from assess.numerics.autodiff import Symbolic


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


def in_month(numbers: Symbolic, total_mortality: Symbolic, month: float) -> Symbolic:
    """N exp(−Z (month − 1)/12)"""
    if month == 1:
        return numbers
    return numbers * casadi.exp(-total_mortality * (month - 1) / 12)


def dynamics(data: AgeData, columns: Columns, selectivity: dict[str, Symbolic]) -> Dynamics:
    settings, years, ages = data.settings, len(data.years), len(data.ages)
    natural_mortality = casadi.exp(columns["natural_mortality"])
    in_fished_years = casadi.sparsify(casadi.DM(np.eye(years)[:, data.catch > 0]))
    apical_f = casadi.densify(
        casadi.mtimes(in_fished_years, casadi.exp(columns["fishing_mortality"]))
    )
    total_mortality = casadi.repmat(apical_f, 1, ages) * selectivity[FISHERY] + natural_mortality
    survival = casadi.exp(-total_mortality)
    numbers = _numbers(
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


def _numbers(recruits: Symbolic, initial: Symbolic, survival: Symbolic) -> Symbolic:
    """N[t+1, a+1] = N[t, a] S[t, a], and the plus group also keeps its own survivors.

    Ages are built one after another, each for all years at once, which keeps the graph small.
    """
    survivals, first = casadi.horzsplit(survival[:-1, :]), casadi.vertsplit(initial)
    columns = [recruits]
    for age in range(len(first)):
        columns.append(casadi.vertcat(first[age], columns[-1][:-1] * survivals[age]))
    # With P[t] the plus group's survival from year 0, N[t] = P[t] Σ arrivals[s] / P[s], s ≤ t.
    up_to = casadi.sparsify(casadi.DM(np.tri(recruits.numel())))
    log_kept = casadi.mtimes(up_to, casadi.vertcat(0, casadi.log(survivals[-1])))
    kept = casadi.exp(log_kept - log_kept[-1] / 2)  # centred, so that it cannot underflow
    columns[-1] = kept * casadi.mtimes(up_to, columns[-1] / kept)
    return casadi.horzcat(*columns)
