"""Settings that are allowed, but lie so far from all use that they are likely to be slips."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from assess.core.notices import About
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.stock.data import StockData

MOST_K = 10  # per year. A fish with this k has 99.995% of its length at age 1.


class _Usual(NamedTuple):
    key: str
    value: float
    least: float
    most: float
    title: str
    advice: str = ""


def check_settings(settings: AgeStructured, years: int, stock: StockData) -> None:
    if (growth := settings.growth) and growth.k > MOST_K:
        problem = f"at {growth.k:g} a year, fish would be full grown in days. Most have 0.05 to 1."
        raise stock.error("estimator.growth.k", problem)
    for each in (*_of_biology(settings), *_of_fitting(settings, years)):
        if not each.least <= each.value <= each.most:
            side = f"above {each.most:,g}" if each.value > each.most else f"below {each.least:g}"
            found = f"{each.title} is {each.value:,g}, and is rarely {side}."
            subject = About(each.key, stock.place(f"estimator.{each.key}"), "the model's settings")
            stock.warn("odd-setting", subject, found, each.advice or "Check its scale.")


def _of_biology(settings: AgeStructured) -> Iterator[_Usual]:
    if mortality := settings.natural_mortality.known:
        advice = "Write it as a rate, such as 0.2."
        yield _Usual("natural_mortality", mortality, 0.005, 2.5, "natural mortality", advice)
    if growth := settings.growth:
        earliest = float(f"{np.log(0.15) / growth.k:.2g}")  # a fish of age 0 has 85% of its length
        yield _Usual("growth.t0", growth.t0, earliest, np.inf, "the age at zero length")
        for cv in growth.length_cv or ():
            yield _Usual("growth.length_cv", cv, 0.005, 0.5, "the CV of length at age")
        if growth.length_weight:
            power = growth.length_weight[1]
            yield _Usual("growth.length_weight", power, 1.5, 4, "the power of length in weight")
    if settings.ageing_error and settings.ageing_error.sd:
        for age, sd in zip(settings.ages, settings.ageing_error.sd, strict=True):
            title, advice = f"the SD of readings at age {age}", "Write it in years."
            yield _Usual("ageing_error.sd", sd, 0, 2 + age / 3, title, advice)
    maturity = settings.maturity
    if maturity.a50 and maturity.slope:
        yield _Usual("maturity.a50", maturity.a50, 0.1, np.inf, "the age at 50% maturity")
        yield _Usual("maturity.slope", maturity.slope, 0, 100, "the slope of maturity")


def _of_fitting(settings: AgeStructured, years: int) -> Iterator[_Usual]:
    """A tiny weight is the usual way to turn a data set off, so it is not queried."""
    fishery, maturity = settings.fishery, settings.maturity
    weights = fishery.catch_weight
    for weight in weights.values() if isinstance(weights, dict) else [weights]:
        yield _Usual("fishery.catch_weight", weight, 0.6, 20_000, "the weight of the catch")
    yield _Usual("fishery.f_penalty", fishery.f_penalty, 0, 50, "the penalty on F")
    for name, survey in settings.surveys.items():
        yield _Usual(f"surveys.{name}.weight", survey.weight, 0, 100, f"the weight of {name}")
        # Beyond 100, a catchability stands for the table's unit.
        if (q := survey.catchability.known) and q <= 100 and "biomass" in survey.measures:
            key, advice = f"surveys.{name}.catchability", f"If you mean {q:g}%, write {q / 100:g}."
            yield _Usual(key, q, 0, 10, f"the catchability of {name}", advice)
    constant = settings.multinomial_constant
    yield _Usual("multinomial_constant", constant, 0, 0.005, "the constant added to proportions")
    yield _Usual("maturity.constant", maturity.constant, 0, 0.005, "the constant added to maturity")
    yield _Usual("maturity.weight", maturity.weight, 0, 5, "the weight of the maturity samples")
    penalty = maturity.age_zero_penalty
    yield _Usual("maturity.age_zero_penalty", penalty, 0, 1e5, "the penalty on maturity at age 0")
    advice = f"The model has {years}, so all of them are taken."
    counts = {"recent_years": settings.recent_years, "recent_f": settings.recent_f.years or 0}
    for key, count in counts.items():
        yield _Usual(key, count, 0, max(years, 20), "the number of recent years", advice)
