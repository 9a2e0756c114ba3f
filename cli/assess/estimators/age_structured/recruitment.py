"""Recruitment, exp(μ + ν[t]), and the penalty on its deviations ν.

The log recruitments themselves are estimated. Where the deviations sum to zero, μ is the mean of
those logs, so no constraint is needed.
"""

import math
from collections.abc import Iterable

import casadi
import numpy as np

from assess.core.arrays import Flags, Floats, Symbolic
from assess.core.estimable import Estimable
from assess.estimators.age_structured.data import AgeData, Columns
from assess.estimators.fitting.parameters import Parameter, estimable
from assess.numerics.autodiff import mean

# `seen_by`: a year class counts once it is 0.05/M years past the survey's age of 10% selection.
SEEN_SELECTIVITY, OLDEST_SEEN_AGE, SEEN_MORTALITY = 0.1, 25, 0.05


def log_levels(quantity: str, guess: float, labels: Iterable[object] = ("",)) -> list[Parameter]:
    """Logs of numbers of fish, one for each label."""
    return [Parameter(quantity, guess, guess - 20, guess + 20, element=str(x)) for x in labels]


def parameters(data: AgeData, log_guess: float) -> dict[str, list[Parameter]]:
    settings = data.settings.recruitment
    sigma = settings.sigma
    if not isinstance(sigma, Estimable):
        sigma = Estimable(value=sigma)
    groups = {
        "recruitment": log_levels("recruitment", log_guess, data.years[: data.recruited_years]),
        "sigma": [estimable("recruitment_sigma", sigma, 0.75, (0.1, 10))],
    }
    if not settings.sum_to_zero:
        groups["median"] = log_levels("median_recruitment", log_guess)
    return groups


def log_median(data: AgeData, columns: Columns) -> Symbolic:
    """μ"""
    if not data.settings.recruitment.sum_to_zero:
        return columns["median"]
    if data.settings.initial_ages.form == "shared_mean":
        return mean(casadi.vertcat(columns["initial"], columns["recruitment"]))
    return mean(columns["recruitment"])


def recruits(data: AgeData, columns: Columns) -> Symbolic:
    """[year]. The last years' recruitment is the lognormal mean, exp(μ + σ²/2)."""
    log_mean = log_median(data, columns) + casadi.exp(columns["sigma"]) ** 2 / 2
    last_years = [log_mean] * data.settings.recruitment.fixed_years
    return casadi.exp(casadi.vertcat(columns["recruitment"], *last_years))


def lognormal_penalty(
    data: AgeData, columns: Columns, deviations: Symbolic, bias_correction: bool
) -> Symbolic:
    """Σ (deviation + σ²/2)² / 2σ² + n ln σ, with the σ²/2 only under a bias correction."""
    log_sigma = columns["sigma"]
    variance = casadi.exp(2 * log_sigma)
    if bias_correction:
        deviations = deviations + variance / 2
    squares = casadi.sumsqr(deviations) / (2 * variance)
    return data.settings.recruitment.weight * (squares + deviations.numel() * log_sigma)


def penalty(data: AgeData, columns: Columns) -> Symbolic:
    deviations = columns["recruitment"] - log_median(data, columns)
    return lognormal_penalty(data, columns, deviations, data.settings.recruitment.bias_correction)


def counted(data: AgeData, selectivity: dict[str, Floats], natural_mortality: float) -> Flags:
    """[estimated year]: whether reference points use it. `selectivity` is the last year's."""
    settings, last_year = data.settings.recruitment, data.years[-1]
    year_classes = data.years[: data.recruited_years] - data.ages[0]
    last = settings.last_year_class
    if last is None:
        last_class = year_classes[-1]
    elif last.year is not None:
        last_class = last.year
    elif last.at_age is not None:
        last_class = last_year - last.at_age
    else:
        assert last.seen_by is not None
        last_class = last_year - _age_when_seen(data, selectivity[last.seen_by], natural_mortality)
    return np.asarray((year_classes >= settings.first_year_class) & (year_classes <= last_class))


def _age_when_seen(data: AgeData, selectivity: Floats, natural_mortality: float) -> int:
    peak = max(selectivity.max(), 1)  # only a spline goes above one
    selected = data.ages[selectivity / peak >= SEEN_SELECTIVITY]
    wait = math.floor(SEEN_MORTALITY / natural_mortality + 0.5)
    return int(selected.min(initial=OLDEST_SEEN_AGE)) + wait
