"""Numbers at age through time. Matrices are [year, age] unless they say otherwise."""

from collections.abc import Mapping
from dataclasses import dataclass

import casadi
import numpy as np

from assess.estimators.age_structured.data import AgeData, MaturitySamples
from assess.estimators.age_structured.parameters import selected_ages, selective_fleets
from assess.estimators.age_structured.selectivity import log_logistic, log_selectivity
from assess.numerics.autodiff import Symbolic

Blocks = Mapping[str, Symbolic]  # each block of parameters, as a column


@dataclass(frozen=True)
class Dynamics:
    log_curves: dict[str, Symbolic]  # by fleet: log selectivity before it is spread out
    selectivity: dict[str, Symbolic]  # by fleet
    apical_f: Symbolic  # [year]: the multiplier of the fishery's selectivity
    numbers: Symbolic  # at the start of the year
    mean_numbers: Symbolic
    maturity: Symbolic  # [age]
    catch: Symbolic  # [year]
    biomass: Symbolic  # [year]
    spawning_biomass: Symbolic  # [year]


def mean(column: Symbolic) -> Symbolic:
    return casadi.sum1(column) / column.numel()


def dynamics(data: AgeData, blocks: Blocks) -> Dynamics:
    years, ages = len(data.years), len(data.ages)
    log_curves, selectivity = {}, {}
    for fleet, curve in selective_fleets(data).items():
        own_ages = selected_ages(data, curve)
        logs = log_curves[fleet] = log_selectivity(
            curve, blocks[f"selectivity {fleet}"], own_ages, years
        )
        if fleet == "fishery" and curve.form == "double_logistic":
            # F takes up the curve's scale, so fixing that scale only straightens the search.
            logs = logs - logs[len(own_ages) // 2]
        by_age = casadi.exp(logs)[:, np.minimum(np.arange(ages), len(own_ages) - 1).tolist()]
        selectivity[fleet] = casadi.repmat(by_age, years // logs.shape[0], 1)

    natural_mortality = casadi.exp(blocks["natural_mortality"])
    in_fished_years = casadi.sparsify(casadi.DM(np.eye(years)[:, data.catch > 0]))
    apical_f = casadi.densify(
        casadi.mtimes(in_fished_years, casadi.exp(blocks["fishing_mortality"]))
    )
    total_mortality = casadi.repmat(apical_f, 1, ages) * selectivity["fishery"] + natural_mortality
    survival = casadi.exp(-total_mortality)
    recruits = _recruits(data, blocks["recruitment"])
    numbers = _numbers(
        recruits, _initial_numbers(data, blocks["initial"], natural_mortality), survival
    )
    mean_numbers = numbers * (1 - survival) / total_mortality

    maturity = casadi.DM(data.maturity) if not isinstance(data.maturity, MaturitySamples) else None
    if maturity is None:
        maturity = casadi.exp(
            log_logistic(blocks["maturity"][0] + blocks["maturity"][1] * data.ages)
        )
    at_spawning = numbers * casadi.exp(-total_mortality * (data.settings.spawning_month - 1) / 12)
    return Dynamics(
        log_curves=log_curves,
        selectivity=selectivity,
        apical_f=apical_f,
        numbers=numbers,
        mean_numbers=mean_numbers,
        maturity=maturity,
        catch=apical_f * casadi.sum2(mean_numbers * selectivity["fishery"] * data.fishery_weight),
        biomass=casadi.sum2(numbers * data.population_weight),
        spawning_biomass=casadi.mtimes(at_spawning * data.population_weight, maturity) / 2,
    )


def _recruits(data: AgeData, log_recruits: Symbolic) -> Symbolic:
    """The last years' recruitment is the lognormal mean, exp(μ + σ²/2)."""
    settings = data.settings.recruitment
    log_mean = mean(log_recruits) + settings.sigma**2 / 2
    return casadi.exp(casadi.vertcat(log_recruits, *[log_mean] * settings.fixed_years))


def _initial_numbers(
    data: AgeData, log_recruits: Symbolic, natural_mortality: Symbolic
) -> Symbolic:
    """N = R exp(−M × years since recruitment) in the first year, for each age past the first."""
    elapsed = np.arange(1, len(data.ages))
    own = (np.minimum(elapsed, log_recruits.numel()) - 1).tolist()
    numbers = casadi.exp(log_recruits[own] - natural_mortality * elapsed)
    if not data.settings.initial_ages.plus_group:
        return numbers
    return casadi.vertcat(numbers[:-1], numbers[-1] / (1 - casadi.exp(-natural_mortality)))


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
