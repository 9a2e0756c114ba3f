"""Numbers in the first year, at each age past the first: N[a] = R[a] exp(−Σ Z of younger ages).

own_mean      ln R[a] has a deviation about a mean of its own
shared_mean   ln R[a] has a deviation about recruitment's μ
flat          as own_mean, but N[a] = R[a] at every age
equilibrium   R is one parameter for all ages
run_in        a burn-in: R is the unfished recruitment some years earlier, and is then estimated
free          N[a] itself is a parameter, with no penalty

Before the first year, Z = M + Σ F₀ s. Each of two sexes has half of R[a].
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.estimators.age_structured import (
    mortality,
    processes,
    recruitment,
    recruitment_penalties,
)
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Term
from assess.estimators.fitting.parameters import Parameter, estimable
from assess.numerics.autodiff import mean
from assess.population.equations import survivors_per_recruit

LEVEL, EARLIER_F = "median_initial_recruitment", "initial_fishing_mortality"
NAME, FREE = Named("initial_ages"), "initial_numbers"


def parameters(data: AgeData, guess: Floats) -> list[Parameter]:
    """`guess` has the numbers at age of both sexes."""
    if data.settings.initial_ages.form == "free":
        return [
            p
            for source in data.settings.initial_ages.sources
            for age, fish in zip(data.ages[1:], guess[1:], strict=True)
            for p in recruitment.log_levels(FREE, math.log(fish), [age], source)
        ]
    found = _levels(data, math.log(guess[0]))
    for name, fishery in data.settings.every_fishery.items():
        if fishery.initial_f and not fishery.initial_f.times_mean:
            f = estimable(EARLIER_F, fishery.initial_f, 0.02, (1e-5, 5), "", data.of_fishery(name))
            found.append(replace(f, on_lower="warn"))  # an unfished start is a real result
    return found


def _levels(data: AgeData, log_guess: float) -> list[Parameter]:
    settings = data.settings.first_year
    if settings.form == "run_in":
        return []
    if settings.form == "flat":  # as many fish as at the middle age
        log_guess -= mortality.guess(data) * len(data.ages) / 2
    level = recruitment.log_levels(LEVEL, log_guess)
    if settings.form == "equilibrium":
        return level
    ages = data.ages[1:] if settings.plus_group_deviation else data.ages[1:-1]
    ages = ages[ages <= (settings.oldest_deviation or ages[-1])]
    found = []
    for source in settings.sources:
        logs = recruitment.log_levels("initial_recruitment", log_guess, ages, source)
        found += processes.as_effects(logs, data.years[0] + data.ages[0] - ages, settings)
    if settings.sigma:
        found += processes.parameters(NAME, settings, recruitment.FIRST_SIGMA)
    else:
        found += processes.correlations(NAME, settings)
    has_level = settings.form == "own_mean" and not data.settings.recruitment.sum_to_zero
    has_level |= bool(settings.integrate) and settings.form != "shared_mean"
    return found + level if has_level else found


def _log_median(data: AgeData, symbols: Symbols) -> Symbolic:
    if data.run_in and data.settings.recruitment.curve:
        return symbols.working("unfished_recruitment")
    if data.settings.initial_ages.form in ("shared_mean", "run_in"):
        return recruitment.log_center(data, symbols)
    if symbols.has(LEVEL):
        return symbols.working(LEVEL)
    return mean(casadi.vertcat(*recruitment.initial_logs(data, symbols)))


def _log_recruits(data: AgeData, symbols: Symbols, sex: int) -> Symbolic:
    """ln R[a]"""
    settings, count = data.settings.initial_ages, len(data.ages) - 1
    if not settings.has_deviations:
        return casadi.repmat(_log_median(data, symbols), count, 1)
    estimated = recruitment.initial_logs(data, symbols)[sex if settings.by_sex else 0]
    logs = estimated[np.minimum(np.arange(count), estimated.numel() - 1).tolist()]
    if settings.plus_group_deviation:
        return logs
    return casadi.vertcat(logs[:-1], _log_median(data, symbols))


def earlier_f(data: AgeData, symbols: Symbols) -> dict[str, Symbolic]:
    """F₀, of each fishery that fished before the first year."""
    found = {}
    for name, fishery in data.settings.every_fishery.items():
        setting, source = fishery.initial_f, data.of_fishery(name)
        if setting and not setting.times_mean:
            found[name] = symbols.natural(EARLIER_F, source)
        elif setting and symbols.has("fishing_mortality", source):
            usual = casadi.exp(mean(symbols.working("fishing_mortality", source)))
            found[name] = setting.times_mean * usual
    return found


def numbers(data: AgeData, symbols: Symbols, sex: int, m: Symbolic, z: Symbolic) -> Symbolic:
    """At the start of the first year, or of the run-in. `m` and `z` are one row of ages."""
    settings = data.settings.initial_ages
    if settings.form == "free":
        return symbols.natural(FREE, "male" if sex and settings.by_sex else "") / len(data.sexes)
    recruits = casadi.exp(_log_recruits(data, symbols, sex)) / len(data.sexes)
    if settings.form == "flat":
        return recruits
    return recruits * survivors_per_recruit(m if data.run_in else z, settings.plus_group)[1:].T


def penalties(data: AgeData, symbols: Symbols) -> Iterator[Term]:
    """Recruitment's own, and Σ (the males' deviation − the females')² / (2 sd²)."""
    settings, of_recruits = data.settings.first_year, data.settings.recruitment
    if not settings.has_deviations:
        return
    logs, center = recruitment.initial_logs(data, symbols), _log_median(data, symbols)
    log_sigma = recruitment.initial_log_sigma(data, symbols)
    is_corrected = {
        "own_mean": settings.bias_correction,
        "shared_mean": of_recruits.bias_correction,
        "flat": False,
    }[settings.form]
    if settings.integrate:
        normal = processes.distribution(NAME, settings, symbols, log_sigma)
        yield from (processes.density(own - center, normal, settings, is_corrected) for own in logs)
        return
    ramp = None
    if settings.form == "shared_mean":
        ramp = recruitment.ramp(data, recruitment.initial_years(data, symbols))
    deviations = casadi.vertcat(*logs) - center
    nll = recruitment_penalties.lognormal(deviations, log_sigma, is_corrected, ramp)
    yield Term(of_recruits.weight * nll)
    if sd := settings.sex_difference_sd:
        yield Term(casadi.sumsqr(logs[1] - logs[0]) / (2 * sd**2))
