"""The usual ranges of settings in real assessments, which reveal a percent or a wrong unit.

A setting is listed here unless its own type, or a check against the data, already limits it.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import inf, log
from typing import Any, NamedTuple

from assess.config.settings import Apportionment, Split, Subareas
from assess.core.estimable import Estimable, Prior
from assess.core.settings import Settings
from assess.core.table_file import TableFile
from assess.core.varying import Deviations, Varying
from assess.estimators.age_structured.curves.curve import Curve
from assess.estimators.age_structured.curves.walk import CurveDeviations, CurveWalk
from assess.estimators.age_structured.settings.biology import Growth, MaleGrowth, Maturity
from assess.estimators.age_structured.settings.fleets import (
    CatchCv,
    Composition,
    FDeviations,
    Fishery,
    FLevel,
    InitialF,
    Survey,
)
from assess.estimators.age_structured.settings.initial_ages import InitialAges
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.age_structured.settings.mortality import Mortality, MortalityOfSex
from assess.estimators.age_structured.settings.numbers import Numbers
from assess.estimators.age_structured.settings.recruitment import (
    Recruitment,
    RecruitmentPenalty,
    StockRecruitCurve,
)
from assess.estimators.age_structured.settings.selectivity import FullSelection, Selectivity
from assess.estimators.age_structured.settings.windows import RecentF, Window
from assess.estimators.numbers_at_age.settings import NumbersAtAge
from assess.estimators.random_effects.settings import Index, LogNormalPrior, RandomEffects, Zeros
from assess.estimators.surplus_production.settings import SurplusProduction
from assess.estimators.survey_average.settings import SurveyAverage
from assess.harvest.pacific.settings import Factor, PacificRule
from assess.harvest.settings import HarvestSettings
from assess.harvest.tiers_4_to_6.settings import WeightedMortality


class Usual(NamedTuple):
    what: str  # as in "which is unusually high for ..."
    least: float
    most: float
    surely_wrong: float = inf  # above which it is refused, until the author accepts it
    is_fraction: bool = False  # so that it may have been typed as a percent


def _fraction(what: str, least: float, most: float, surely_wrong: float = inf) -> Usual:
    return Usual(what, least, most, surely_wrong, is_fraction=True)


_MORTALITY = _fraction("natural mortality", 0.005, 1.5, 5)
_F = _fraction("a fishing mortality", 0, 2)
_WEIGHT = Usual("the weight of a likelihood", 0, 50)
_AGE = Usual("an age", 0, 250)
_SLOPE = Usual("a slope per year of age", 0, 30)
_VAGUE = _fraction("the spread of a prior", 0, 2)
_EXTRA_CV = _fraction("an extra CV", 0, 1.5)
_CONSTANT = Usual("this constant", 0, 0.005)
_RECENT = Usual("a count of recent years", 0, 100)
_SIGMA = _fraction("the SD of log recruitment", 0.05, 2.5)
_FACTOR = _fraction("a multiplier", 0.02, 10)
_DIFFERENCE = _fraction("a difference in natural mortality", -1, 1)
_DIFFERENCE_OF_LOGS = _fraction("the SD of a difference in logs", 0.01, 2.5)
_AGE_PENALTY = Usual("this penalty", 0, 3_000)
_YEAR_PENALTY = Usual("this penalty", 0, 20_000)
_OF_GROWTH = {
    "k": _fraction("a growth coefficient", 0.005, 3, 10),
    "length_cv": _fraction("the CV of length at age", 0.005, 0.5),
}

_USUAL: dict[type[Settings], dict[str, Usual]] = {
    TableFile: {"missing_cv": _fraction("a survey's CV", 0.01, 2, 3)},
    Prior: {"cv": _VAGUE},
    LogNormalPrior: {"log_sd": _VAGUE},
    RandomEffects: {
        "extra_cv": _EXTRA_CV,
        "process_error_prior": _fraction("a process error", 0.001, 1.5, 5),
    },
    Index: {"extra_cv": _EXTRA_CV, "weight": _WEIGHT},
    Zeros: {"cv": _fraction("the CV of a zero", 0, 3)},
    SurplusProduction: {
        "growth_rate": _fraction("a growth rate", 0.002, 1.5, 5),
        "catchability": _fraction("a survey's catchability", 0, 5),
        "process_sd": _fraction("a process error", 0, 0.9, 3),
        "catch_cv": _fraction("the CV of a catch", 0, 0.9, 3),
        "observer_sample_size": Usual("an effective sample size", 0, 5_000),
    },
    AgeStructured: {
        "natural_mortality": _MORTALITY,
        "multinomial_constant": _CONSTANT,
        "recent_years": _RECENT,
    },
    MortalityOfSex: {"from_age": _fraction("natural mortality", 0.005, 3, 5), "plus": _DIFFERENCE},
    Mortality: {"female": _MORTALITY, "male": _MORTALITY, "multiplier": _FACTOR},
    Varying: {"times": _FACTOR},
    Deviations: {"sd": _fraction("the SD of a parameter's log", 0.001, 1.5)},
    Selectivity: {"male_multiplier": _FACTOR},
    RecentF: {"years": _RECENT},
    Window: {"years": _RECENT},
    Recruitment: {"sigma": _SIGMA, "weight": _WEIGHT},
    RecruitmentPenalty: {"sigma": _SIGMA, "weight": _WEIGHT},
    InitialAges: {"sex_difference_sd": _DIFFERENCE_OF_LOGS, "sigma": _SIGMA},
    StockRecruitCurve: {"sd_from_mean": _DIFFERENCE_OF_LOGS},
    Numbers: {"sigma": _fraction("the SD of process error", 0.001, 1.5)},
    FDeviations: {"sigma": _fraction("the SD of log F", 0.01, 4)},
    CatchCv: {"value": _fraction("the CV of a catch", 0.001, 0.9, 3)},
    CurveDeviations: {"sd": _fraction("the SD of a curve's parameters", 0.001, 1.5)},
    CurveWalk: {"sd": _fraction("the SD of a change in log selectivity", 0.001, 3)},
    FLevel: {"center": _F, "weight": _WEIGHT},
    Fishery: {
        "catch_weight": Usual("the weight of the catch", 0.6, 10_000),
        "f_penalty": Usual("the penalty on F", 0, 20),
        "initial_f": _fraction("a fishing mortality before the first year", 0, 1, 5),
    },
    InitialF: {"times_mean": _fraction("a multiple of the mean F", 0, 3)},
    Survey: {"weight": _WEIGHT},
    Composition: {
        "weight": _WEIGHT,
        "theta": Usual("θ", 0.005, 1_000),
        "sigma": Usual("τ", 0.1, 100),
    },
    Curve: {
        **dict.fromkeys(("a50", "descending_a50", "peak_age", "width"), _AGE),
        **dict.fromkeys(("slope", "descending_slope"), _SLOPE),
        **dict.fromkeys(("decline_penalty", "age_curvature_penalty"), _AGE_PENALTY),
        **dict.fromkeys(("year_change_penalty", "year_curvature_penalty"), _YEAR_PENALTY),
        "exponent": _fraction("the exponent of a power curve", 0, 10),
        "curvature_sd": _fraction("the SD of a curvature in log selectivity", 0.005, 20),
        "decline_sd": _fraction("the SD of a decline in log selectivity", 0.005, 20),
        "zero_age": Usual("the age of no selection", -50, 250),
    },
    FullSelection: {"sd": _fraction("the SD of a selectivity", 0, 0.9)},
    Growth: _OF_GROWTH,
    MaleGrowth: _OF_GROWTH,
    Maturity: {
        "a50": Usual("the age at 50% maturity", 0.1, inf),
        "slope": _SLOPE,
        "constant": _CONSTANT,
        "weight": Usual("the weight of the maturity samples", 0, 5),
        "age_zero_penalty": Usual("this penalty", 0, 20_000),
    },
    NumbersAtAge: {"recent_f": _F},
    HarvestSettings: {
        "natural_mortality": _MORTALITY,
        "f35": _F,
        "f40": _F,
        "survey_catchability": _fraction("a survey's catchability", 0.01, 3, 10),
    },
    WeightedMortality: {"groups": _MORTALITY},
    PacificRule: {"sigma": _fraction("sigma", 0.05, 3), "f_msy_ratio": Usual("F_MSY/M", 0.05, 3)},
    Factor: {"cv": _fraction("a CV", 0, 2), "maximum_age": _AGE},
}
_OF_SURVEYS = (SurveyAverage, Apportionment, Split, Subareas)  # whose `weights` are relative
LOPSIDED = 50  # times, from one survey's weight to the next larger


class OddValue(NamedTuple):
    key: tuple[str, ...]  # within its block
    finding: str
    remedy: str
    is_surely_wrong: bool = False


_Held = Iterator[tuple[tuple[str, ...], Any, Usual]]  # a key, its value and its usual size


def odd_values(block: Settings) -> Iterator[OddValue]:
    """Among a block's own keys. One for each value, or for each pair of values."""
    for key, value, usual in (*_listed(block), *_that_depend(block)):
        for names, numbers in _numbers(value, key):
            if odd := [number for number in numbers if not usual.least <= number <= usual.most]:
                yield _worded(names, max(odd), usual)
    weights = sorted(block.weights or ()) if isinstance(block, _OF_SURVEYS) else []
    if any(larger > LOPSIDED * smaller for smaller, larger in pairwise(weights)):
        found = f"one survey has {weights[-1] / weights[0]:,.0f} times the weight of another."
        yield OddValue(("weights",), found, "Check the weights.")


def _listed(block: Settings) -> _Held:
    for kind in type(block).__mro__:
        for key, usual in _USUAL.get(kind, {}).items():
            yield (key,), getattr(block, key, None), usual


def _that_depend(block: Settings) -> _Held:
    """Those whose usual size follows from another of the block's keys."""
    match block:
        case Growth(k=float(k), l_infinity=float(l_infinity)):
            earliest = float(f"{log(0.15) / k:.2g}")  # age 0 then has 85% of its full length
            yield ("t0",), block.t0, Usual("the age at zero length", earliest, 10)
            if block.length_weight:
                yield (
                    ("length_weight",),
                    block.length_weight[1],
                    Usual("the length-weight exponent", 1.5, 4),
                )
            if male := block.male:
                half, twice = (float(f"{l_infinity * each:.2g}") for each in (0.4, 2.5))
                usual = Usual("male length, given that of females", half, twice, 4 * twice)
                yield ("male", "l_infinity"), male.l_infinity, usual
                yield ("male", "t0"), male.t0, Usual("the age at zero length", 2 * earliest, 10)
        case AgeStructured() if block.ageing_error and block.ageing_error.sd:
            most = float(f"{2 + block.ages[1] / 3:.2g}")
            usual = Usual("the SD of age readings, in years", 0, most)
            yield ("ageing_error", "sd"), block.ageing_error.sd, usual
        # Beyond 100, a catchability stands for the table's unit.
        case Survey() if "biomass" in block.measures and (block.catchability.known or inf) <= 100:
            yield ("catchability",), block.catchability, _fraction("a catchability", 0, 10)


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
