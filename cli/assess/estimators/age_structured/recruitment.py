"""Recruitment R[t], and the penalties on its deviations from the mean exp(μ) or from a curve.

The log recruitments themselves are estimated. Where the deviations sum to zero, μ is the mean of
those logs, so no constraint is needed.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import casadi
import numpy as np

from assess.core.arrays import Flags, Floats, Ints, Symbolic
from assess.core.estimable import Estimable
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.schedules import mean_over
from assess.estimators.age_structured.settings.recruitment import (
    STEEPNESS,
    RecruitmentPenalty,
    year_of,
)
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.fitting.parameters import Parameter, estimable
from assess.numerics.autodiff import mean
from assess.population.equations import in_month, survivors_per_recruit
from assess.population.stock_recruit import FORMS, StockRecruit

# `seen_by`: a year class counts once it is 0.05/M years past the survey's age of 10% selection.
SEEN_SELECTIVITY, OLDEST_SEEN_AGE, SEEN_MORTALITY = 0.1, 25, 0.05
COMPONENTS = {"mean": "recruitment_deviations", "curve": "stock_recruit"}
FIRST_STEEPNESS = 0.7


def log_levels(
    quantity: str, guess: float, labels: Iterable[object] = ("",), source: str = ""
) -> list[Parameter]:
    """Logs of numbers of fish, one for each label."""
    level = Parameter(quantity, guess, guess - 20, guess + 20, source=source)
    return [replace(level, element=str(label)) for label in labels]


def parameters(data: AgeData, log_guess: float) -> list[Parameter]:
    settings = data.settings.recruitment
    sigma = settings.sigma
    if not isinstance(sigma, Estimable):
        sigma = Estimable(value=sigma)
    found = log_levels("recruitment", log_guess, data.years[: data.recruited_years])
    found.append(estimable("recruitment_sigma", sigma, 0.75, (0.1, 10)))
    if not settings.sum_to_zero:
        found += log_levels("median_recruitment", log_guess)
    if settings.curve:
        least, most = STEEPNESS[settings.curve.form]
        h = estimable("steepness", settings.curve.steepness, FIRST_STEEPNESS, (least, most))
        # At its least the stock has no surplus. At its most it is still a real result.
        lower, upper = min(math.log(1.001 * least), h.start), math.log(most)
        h = replace(h, lower=max(h.lower, lower), upper=min(h.upper, upper), on_upper="warn")
        found += [h, *log_levels("unfished_recruitment", log_guess)]
    return found


def initial_logs(data: AgeData, symbols: Symbols) -> list[Symbolic]:
    """The first year's log numbers that are estimated: one column, or one for each sex."""
    sources = ("", "male") if data.settings.initial_ages.by_sex else ("",)
    return [symbols.working("initial_recruitment", source) for source in sources]


def log_median(data: AgeData, symbols: Symbols) -> Symbolic:
    """μ"""
    if not data.settings.recruitment.sum_to_zero:
        return symbols.working("median_recruitment")
    if data.settings.initial_ages.form == "shared_mean":
        return mean(casadi.vertcat(*initial_logs(data, symbols), symbols.working("recruitment")))
    return mean(symbols.working("recruitment"))


def recruits(data: AgeData, symbols: Symbols) -> Symbolic:
    """[year], of both sexes. The last years' recruitment is the lognormal mean, exp(μ + σ²/2)."""
    log_mean = log_median(data, symbols) + symbols.natural("recruitment_sigma") ** 2 / 2
    last_years = [log_mean] * data.settings.recruitment.fixed_years
    return casadi.exp(casadi.vertcat(symbols.working("recruitment"), *last_years))


def curve(
    data: AgeData, symbols: Symbols, mortality: Symbolic, maturity: Symbolic
) -> StockRecruit | None:
    """φ₀ takes the females' schedules from the years of MSY."""
    settings = data.settings
    if settings.recruitment.curve is None:
        return None
    m, mature, weight = (
        mean_over(schedule, settings.msy.of(name, 1))
        for name, schedule in (
            ("natural_mortality", mortality),
            ("maturity", maturity),
            ("spawning_weight", data.spawning_weight),
        )
    )
    females = in_month(survivors_per_recruit(m), m, settings.spawning_month) / 2
    form = settings.recruitment.curve.form
    return FORMS[form](
        form,
        steepness=symbols.natural("steepness"),
        unfished_recruitment=symbols.natural("unfished_recruitment"),
        unfished_per_recruit=casadi.sum2(females * mature * weight),
    )


def spawning_years(data: AgeData) -> Ints:
    """[estimated year]: when its recruits were spawned. The first year stands for earlier ones."""
    return np.asarray(np.maximum(np.arange(data.recruited_years) - data.ages[0], 0))


def deviations(
    data: AgeData, symbols: Symbols, curve: StockRecruit | None, spawners: Symbolic
) -> dict[str, Symbolic]:
    """[estimated year]: ln R − μ about the `mean`, and ln(R / g(S)) about any `curve` g."""
    logs = symbols.working("recruitment")
    found = {"mean": logs - log_median(data, symbols)}
    if curve:
        found["curve"] = logs - casadi.log(curve.recruits(spawners[spawning_years(data).tolist()]))
    return found


def penalized_years(data: AgeData, penalty: RecruitmentPenalty) -> Ints:
    """Their positions among the estimated years."""
    years = data.years[: data.recruited_years]
    first, last = (year_of(each, data.years[-1]) for each in penalty.years or (0, "Y"))
    return np.flatnonzero((years >= first) & (years <= last))


def lognormal_penalty(deviations: Symbolic, log_sigma: Symbolic, bias_correction: bool) -> Symbolic:
    """Σ (deviation + σ²/2)² / 2σ² + n ln σ, with the σ²/2 only under a bias correction."""
    variance = casadi.exp(2 * log_sigma)
    if bias_correction:
        deviations = deviations + variance / 2
    return casadi.sumsqr(deviations) / (2 * variance) + deviations.numel() * log_sigma


def log_sigma(symbols: Symbols, penalty: RecruitmentPenalty) -> Symbolic:
    return math.log(penalty.sigma) if penalty.sigma else symbols.working("recruitment_sigma")


def penalties(
    data: AgeData, symbols: Symbols, about: dict[str, Symbolic]
) -> Iterator[tuple[str, Symbolic]]:
    """Each with its component of the likelihood. `about` has the `deviations`."""
    settings = data.settings.recruitment
    for each in settings.every_penalty:
        if years := penalized_years(data, each).tolist():
            own = about[each.about][years]
            nll = lognormal_penalty(own, log_sigma(symbols, each), settings.bias_correction)
            yield COMPONENTS[each.about], settings.weight * each.weight * nll


def penalty_weights(data: AgeData) -> dict[str, float]:
    settings = data.settings.recruitment
    weights = {"recruitment": settings.weight}
    for each in settings.every_penalty:
        if settings.penalties or settings.curve:
            years = " to ".join(map(str, each.years or ["all years"]))
            weights[f"recruitment about the {each.about}, {years}"] = (
                each.weight / (each.sigma or 1) ** 2
            )
    return weights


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
