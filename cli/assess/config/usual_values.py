"""The usual ranges of settings in real assessments, which reveal a percent or a wrong unit.

A setting is listed here unless its own type, or a check against the data, already limits it.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from assess.config.settings import Apportionment, Split, Subareas
from assess.config.usual_range import (
    AGE,
    FACTOR,
    FISHING,
    MORTALITY,
    WEIGHT,
    Checked,
    Usual,
    fraction,
)
from assess.core.estimable import Estimable, Prior
from assess.core.settings import Settings
from assess.core.table_file import TableFile
from assess.core.varying import Deviations, Varying
from assess.estimators.numbers_at_age.settings import NumbersAtAge
from assess.estimators.random_effects.settings import Index, LogNormalPrior, RandomEffects, Zeros
from assess.estimators.surplus_production.settings import SurplusProduction
from assess.estimators.survey_average.settings import SurveyAverage
from assess.harvest.pacific.settings import Factor, PacificRule
from assess.harvest.settings import HarvestSettings
from assess.harvest.tiers_4_to_6.settings import WeightedMortality

_VAGUE = fraction("the spread of a prior", 0, 2)
_EXTRA_CV = fraction("an extra CV", 0, 1.5)
_USUAL: dict[type[Settings], dict[str, Usual]] = {
    TableFile: {"missing_cv": fraction("a survey's CV", 0.01, 2, 3)},
    Prior: {"cv": _VAGUE},
    LogNormalPrior: {"log_sd": _VAGUE},
    RandomEffects: {
        "extra_cv": _EXTRA_CV,
        "process_error_prior": fraction("a process error", 0.001, 1.5, 5),
    },
    Index: {"extra_cv": _EXTRA_CV, "weight": WEIGHT},
    Zeros: {"cv": fraction("the CV of a zero", 0, 3)},
    SurplusProduction: {
        "growth_rate": fraction("a growth rate", 0.002, 1.5, 5),
        "catchability": fraction("a survey's catchability", 0, 5),
        "process_sd": fraction("a process error", 0, 0.9, 3),
        "catch_cv": fraction("the CV of a catch", 0, 0.9, 3),
        "observer_sample_size": Usual("an effective sample size", 0, 5_000),
    },
    Varying: {"times": FACTOR},
    Deviations: {"sd": fraction("the SD of a parameter's log", 0.001, 1.5)},
    NumbersAtAge: {"recent_f": FISHING},
    HarvestSettings: {
        "natural_mortality": MORTALITY,
        "f35": FISHING,
        "f40": FISHING,
        "survey_catchability": fraction("a survey's catchability", 0.01, 3, 10),
    },
    WeightedMortality: {"groups": MORTALITY},
    PacificRule: {"sigma": fraction("sigma", 0.05, 3), "f_msy_ratio": Usual("F_MSY/M", 0.05, 3)},
    Factor: {"cv": fraction("a CV", 0, 2), "maximum_age": AGE},
}
_OF_SURVEYS = (SurveyAverage, Apportionment, Split, Subareas)  # whose `weights` are relative
LOPSIDED = 50  # times, from one survey's weight to the next larger


class OddValue(NamedTuple):
    key: tuple[str, ...]  # within its block
    finding: str
    remedy: str
    is_surely_wrong: bool = False


def odd_values(block: Settings) -> Iterator[OddValue]:
    """Among a block's own keys. One for each value, or for each pair of values."""
    for key, value, usual in _checked(block):
        for names, numbers in _numbers(value, key):
            if odd := [number for number in numbers if not usual.least <= number <= usual.most]:
                yield _worded(names, max(odd), usual)
    weights = sorted(block.weights or ()) if isinstance(block, _OF_SURVEYS) else []
    if any(larger > LOPSIDED * smaller for smaller, larger in pairwise(weights)):
        found = f"one survey has {weights[-1] / weights[0]:,.0f} times the weight of another."
        yield OddValue(("weights",), found, "Check the weights.")


def _checked(block: Settings) -> Checked:
    ranges = _USUAL
    modules = (kind.__module__ for kind in type(block).__mro__)
    if is_of_ages := any(each.startswith("assess.estimators.age_structured") for each in modules):
        from assess.config import usual_values_of_ages  # which other stocks need not import

        ranges = ranges | usual_values_of_ages.USUAL
    for kind in type(block).__mro__:
        for key, usual in ranges.get(kind, {}).items():
            yield (key,), getattr(block, key, None), usual
    if is_of_ages:
        yield from usual_values_of_ages.that_depend(block)


def _numbers(value: Any, key: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], list[float]]]:
    """What a setting says of its quantity's size, however it is written."""
    if isinstance(value, dict):
        for name, each in value.items():
            yield from _numbers(each, (*key, str(name)))
        return
    if isinstance(value, Estimable):
        value = (value.known,)
    elif isinstance(value, LogNormalPrior):
        value = (value.median,)
    elif isinstance(value, Factor):
        value = (value.mean, value.maximum)
    every = value if isinstance(value, tuple) else (value,)
    yield key, [each for each in every if type(each) in (int, float)]


def _worded(key: tuple[str, ...], value: float, usual: Usual) -> OddValue:
    side, limit = ("high", usual.most) if value > usual.most else ("low", usual.least)
    found = (
        f"{value:,.10g} is unusually {side} for {usual.what}, which is seldom "
        f"{'above' if side == 'high' else 'below'} {limit:,g}."
    )
    is_percent = usual.is_fraction and side == "high" and value / 100 <= usual.most
    remedy = f"If it is a percent, write {value / 100:.10g}." if is_percent else "Check its unit."
    return OddValue(key, found, remedy, value > usual.surely_wrong)
