"""Numbers in the first year, at each age past the first: N[a] = R[a] exp(−M (a − a₁)).

own_mean      ln R[a] has a deviation about a mean of its own
shared_mean   ln R[a] has a deviation about recruitment's μ
equilibrium   R is one parameter for all ages
"""

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import recruitment
from assess.estimators.age_structured.data import AgeData, Columns
from assess.estimators.fitting.parameters import Parameter
from assess.numerics.autodiff import mean


def parameters(data: AgeData, log_guess: float) -> dict[str, list[Parameter]]:
    settings = data.settings.initial_ages
    level = recruitment.log_levels("median_initial_recruitment", log_guess)
    if settings.form == "equilibrium":
        return {"initial median": level}
    ages = data.ages[1:] if settings.plus_group_deviation else data.ages[1:-1]
    ages = ages[ages <= (settings.oldest_deviation or ages[-1])]
    groups = {"initial": recruitment.log_levels("initial_recruitment", log_guess, ages)}
    if settings.form == "own_mean" and not data.settings.recruitment.sum_to_zero:
        groups["initial median"] = level
    return groups


def _log_median(data: AgeData, columns: Columns) -> Symbolic:
    if data.settings.initial_ages.form == "shared_mean":
        return recruitment.log_median(data, columns)
    if "initial median" in columns:
        return columns["initial median"]
    return mean(columns["initial"])


def _log_recruits(data: AgeData, columns: Columns) -> Symbolic:
    """ln R[a]"""
    settings, count = data.settings.initial_ages, len(data.ages) - 1
    if settings.form == "equilibrium":
        return casadi.repmat(_log_median(data, columns), count, 1)
    estimated = columns["initial"]
    logs = estimated[np.minimum(np.arange(count), estimated.numel() - 1).tolist()]
    if settings.plus_group_deviation:
        return logs
    return casadi.vertcat(logs[:-1], _log_median(data, columns))


def numbers(data: AgeData, columns: Columns, natural_mortality: Symbolic) -> Symbolic:
    elapsed = np.arange(1, len(data.ages))
    survivors = casadi.exp(_log_recruits(data, columns) - natural_mortality * elapsed)
    if not data.settings.initial_ages.plus_group:
        return survivors
    return casadi.vertcat(survivors[:-1], survivors[-1] / (1 - casadi.exp(-natural_mortality)))


def penalty(data: AgeData, columns: Columns) -> Symbolic | None:
    settings = data.settings.initial_ages
    if settings.form == "equilibrium":
        return None
    of_mean = data.settings.recruitment if settings.form == "shared_mean" else settings
    deviations = columns["initial"] - _log_median(data, columns)
    return recruitment.lognormal_penalty(data, columns, deviations, of_mean.bias_correction)
