"""Numbers in the first year, at each age past the first: N[a] = R[a] exp(−Σ M of younger ages).

own_mean      ln R[a] has a deviation about a mean of its own
shared_mean   ln R[a] has a deviation about recruitment's μ
flat          as own_mean, but N[a] = R[a] at every age
equilibrium   R is one parameter for all ages

Each of two sexes has half of R[a].
"""

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import mortality, recruitment
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.fitting.parameters import Parameter
from assess.numerics.autodiff import mean
from assess.population.equations import survivors_per_recruit

LEVEL = "median_initial_recruitment"


def parameters(data: AgeData, log_guess: float) -> list[Parameter]:
    settings = data.settings.initial_ages
    if settings.form == "flat":  # as many fish as at the middle age
        log_guess -= mortality.guess(data) * len(data.ages) / 2
    level = recruitment.log_levels(LEVEL, log_guess)
    if settings.form == "equilibrium":
        return level
    ages = data.ages[1:] if settings.plus_group_deviation else data.ages[1:-1]
    ages = ages[ages <= (settings.oldest_deviation or ages[-1])]
    found = recruitment.log_levels("initial_recruitment", log_guess, ages)
    if settings.by_sex:
        found += recruitment.log_levels("initial_recruitment", log_guess, ages, "male")
    has_level = settings.form == "own_mean" and not data.settings.recruitment.sum_to_zero
    return found + level if has_level else found


def _log_median(data: AgeData, symbols: Symbols) -> Symbolic:
    if data.settings.initial_ages.form == "shared_mean":
        return recruitment.log_median(data, symbols)
    if symbols.has(LEVEL):
        return symbols.working(LEVEL)
    return mean(casadi.vertcat(*recruitment.initial_logs(data, symbols)))


def _log_recruits(data: AgeData, symbols: Symbols, sex: int) -> Symbolic:
    """ln R[a]"""
    settings, count = data.settings.initial_ages, len(data.ages) - 1
    if settings.form == "equilibrium":
        return casadi.repmat(_log_median(data, symbols), count, 1)
    estimated = recruitment.initial_logs(data, symbols)[sex if settings.by_sex else 0]
    logs = estimated[np.minimum(np.arange(count), estimated.numel() - 1).tolist()]
    if settings.plus_group_deviation:
        return logs
    return casadi.vertcat(logs[:-1], _log_median(data, symbols))


def numbers(data: AgeData, symbols: Symbols, sex: int, natural_mortality: Symbolic) -> Symbolic:
    settings = data.settings.initial_ages
    recruits = casadi.exp(_log_recruits(data, symbols, sex)) / len(data.sexes)
    if settings.form == "flat":
        return recruits
    first_year = mortality.at_every_age(data, natural_mortality[0, :])
    return recruits * survivors_per_recruit(first_year, settings.plus_group)[1:].T


def penalty(data: AgeData, symbols: Symbols) -> Symbolic | None:
    """Recruitment's own, and Σ (the males' deviation − the females')² / (2 sd²)."""
    settings, of_recruits = data.settings.initial_ages, data.settings.recruitment
    if settings.form == "equilibrium":
        return None
    logs = recruitment.initial_logs(data, symbols)
    is_corrected = {
        "own_mean": settings.bias_correction,
        "shared_mean": of_recruits.bias_correction,
        "flat": False,
    }
    nll = of_recruits.weight * recruitment.lognormal_penalty(
        casadi.vertcat(*logs) - _log_median(data, symbols),
        symbols.working("recruitment_sigma"),
        is_corrected[settings.form],
    )
    if sd := settings.sex_difference_sd:
        nll += casadi.sumsqr(logs[1] - logs[0]) / (2 * sd**2)
    return nll
