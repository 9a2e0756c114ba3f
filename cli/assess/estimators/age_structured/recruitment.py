"""Recruitment R[t], and its deviations from the mean exp(μ) or from a curve.

The log recruitments themselves are estimated. Where the deviations sum to zero, μ is the mean of
those logs, so no constraint is needed. With a ramp b, R = exp(μ + deviation − b σ²/2).
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import casadi
import numpy as np

from assess.core.arrays import Flags, Floats, Ints, Symbolic
from assess.core.moving_year import year_of
from assess.estimators.age_structured import processes
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.schedules import mean_over
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.settings.recruitment import STEEPNESS, RecruitmentPenalty
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.fitting.parameters import Parameter, estimable
from assess.numerics.autodiff import mean
from assess.population.equations import in_month, survivors_per_recruit
from assess.population.stock_recruit import FORMS, StockRecruit

# `seen_by`: a year class counts once it is 0.05/M years past the survey's age of 10% selection.
SEEN_SELECTIVITY, OLDEST_SEEN_AGE, SEEN_MORTALITY = 0.1, 25, 0.05
FIRST_STEEPNESS, FIRST_SIGMA = 0.7, 0.75
BARELY_SEEN = 3  # the last years, whose random effects shrink to the mean
NAME = Named("recruitment")


def log_levels(
    quantity: str, guess: float, labels: Iterable[object] = ("",), source: str = ""
) -> list[Parameter]:
    """Logs of numbers of fish, one for each label."""
    level = Parameter(quantity, guess, guess - 20, guess + 20, source=source)
    return [replace(level, element=str(label)) for label in labels]


def parameters(data: AgeData, log_guess: float) -> list[Parameter]:
    settings = data.settings.recruitment
    logs, free = log_levels("recruitment", log_guess, data.recruit_years), free_years(data)
    found = logs[:free] + processes.as_effects(logs[free:], data.recruit_years[free:], settings)
    found.append(estimable("recruitment_sigma", settings.spread, FIRST_SIGMA, (0.1, 10)))
    found += processes.correlations(NAME, settings)
    if settings.estimates_center:
        found += log_levels("median_recruitment", log_guess)
    if settings.curve:
        least, most = STEEPNESS[settings.curve.form]
        h = estimable("steepness", settings.curve.steepness, FIRST_STEEPNESS, (least, most))
        # At the lower bound there is no surplus production. The upper bound is a valid estimate.
        lower, upper = min(math.log(1.001 * least), h.start), math.log(most)
        h = replace(h, lower=max(h.lower, lower), upper=min(h.upper, upper), on_upper="warn")
        found += [h, *log_levels("unfished_recruitment", log_guess)]
    return found


def free_years(data: AgeData) -> int:
    """How many of the first years have no deviation. In a free first year, no age has one."""
    return int(data.settings.initial_ages.form == "free")


def initial_logs(data: AgeData, symbols: Symbols) -> list[Symbolic]:
    """The first year's log numbers that are estimated: one column, or one for each sex."""
    sources = data.settings.initial_ages.sources
    return [symbols.working("initial_recruitment", source) for source in sources]


def initial_years(data: AgeData, symbols: Symbols) -> Ints:
    """When the fish of all the `initial_logs` recruited."""
    logs = initial_logs(data, symbols)
    return np.tile(data.years[0] - 1 - np.arange(logs[0].numel()), len(logs))


def log_sigma(symbols: Symbols, own: float | None) -> Symbolic:
    """Of a penalty, which may have an SD of its own."""
    return math.log(own) if own else symbols.working("recruitment_sigma")


def initial_log_sigma(data: AgeData, symbols: Symbols) -> Symbolic:
    if symbols.has("initial_ages_sigma"):
        return symbols.working("initial_ages_sigma")
    own = data.settings.initial_ages
    return log_sigma(symbols, own.spread.value if own.sigma else None)


def sigma_about_curve(data: AgeData, symbols: Symbols) -> Symbolic | None:
    """The SD of a deviation, not of an innovation, since projections draw independent years."""
    settings = data.settings.recruitment
    if (penalty := settings.curve_penalty) is None:
        return None
    own = log_sigma(symbols, penalty.sigma)
    return casadi.sqrt(processes.distribution(NAME, settings, symbols, own).variance)


def ramp(data: AgeData, years: Ints) -> Floats | None:
    """b: the share of the bias correction in each year, which rises to one and falls again."""
    if (stated := data.settings.recruitment.bias_ramp) is None:
        return None
    start, whole, last_whole, gone = (year_of(each, data.years[-1]) for each in stated)
    rising = 1 - (whole - years) / max(whole - start, 1)
    falling = 1 - (years - last_whole) / max(gone - last_whole, 1)
    return np.asarray(np.minimum(rising, falling).clip(0, 1))


def log_center(data: AgeData, symbols: Symbols) -> Symbolic:
    """μ: the log of the median, or of the mean where `center_is_mean`."""
    settings, initial = data.settings.recruitment, data.settings.initial_ages
    if settings.estimates_center:
        to_mean = symbols.natural("recruitment_sigma") ** 2 / 2 if settings.bias_ramp else 0
        return symbols.working("median_recruitment") + to_mean
    logs = symbols.working("recruitment")
    if settings.bias_ramp:
        logs = logs + ramp(data, data.recruit_years) * _variances(data, symbols) / 2
    if initial.form != "shared_mean":
        return mean(logs[free_years(data) :])
    earlier = casadi.vertcat(*initial_logs(data, symbols))
    if settings.bias_ramp:
        variance = casadi.exp(2 * initial_log_sigma(data, symbols))
        earlier = earlier + ramp(data, initial_years(data, symbols)) * variance / 2
    return mean(casadi.vertcat(earlier, logs))


def _variances(data: AgeData, symbols: Symbols) -> Symbolic:
    """[estimated year]: σ² of its first penalty, or else recruitment's."""
    own = np.zeros(len(data.recruit_years))
    for penalty in reversed(data.settings.recruitment.every_penalty):
        own[penalized_years(data, penalty)] = penalty.sigma or 0
    return (own + (own == 0) * 1.0 * symbols.natural("recruitment_sigma")) ** 2


def recruits(data: AgeData, symbols: Symbols) -> Symbolic:
    """[year], of both sexes, from the start of any run-in. The last years' is the mean."""
    settings, log_mean = data.settings.recruitment, log_center(data, symbols)
    if not settings.center_is_mean:
        log_mean = log_mean + symbols.natural("recruitment_sigma") ** 2 / 2
    last_years = [log_mean] * settings.fixed_years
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


def parents(data: AgeData, curve: StockRecruit | None, spawners: Symbolic) -> Symbolic:
    """[estimated year]: the spawning biomass in its recruits' year of birth.

    Before a run-in it is the unfished one. With no run-in, the first year stands for earlier ones.
    """
    earlier = curve.unfished_spawners if curve and data.run_in else spawners[0]
    return casadi.vertcat(*[earlier] * data.ages[0], spawners)[: len(data.recruit_years)]


def deviations(
    data: AgeData, symbols: Symbols, curve: StockRecruit | None, parents: Symbolic
) -> dict[str, Symbolic]:
    """[estimated year]: ln R − μ about the `mean`, and ln(R / g(S)) about any `curve` g."""
    logs = symbols.working("recruitment")
    found = {"mean": logs - log_center(data, symbols)}
    if curve:
        found["curve"] = logs - casadi.log(curve.recruits(parents))
    return found


def penalized_years(data: AgeData, penalty: RecruitmentPenalty) -> Ints:
    """Their positions among the estimated years."""
    first, last = (year_of(each, data.years[-1]) for each in penalty.years or (0, "Y"))
    first = max(first, data.recruit_years[free_years(data)])
    return np.flatnonzero((data.recruit_years >= first) & (data.recruit_years <= last))


def counted(data: AgeData, selectivity: dict[str, Floats], natural_mortality: float) -> Flags:
    """[estimated year]: whether reference points use it. `selectivity` is the last year's."""
    settings, last_year = data.settings.recruitment, data.years[-1]
    year_classes = data.recruit_years - data.ages[0]
    last = settings.last_year_class
    if last is None:
        last_class = year_classes[-1] - BARELY_SEEN * settings.integrate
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
