"""The usual ranges of the age-structured model's settings."""

from math import inf, log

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
from assess.core.settings import Settings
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

_SLOPE = Usual("a slope per year of age", 0, 30)
_CONSTANT = Usual("this constant", 0, 0.005)
_RECENT = Usual("a count of recent years", 0, 100)
_SIGMA = fraction("the SD of log recruitment", 0.05, 2.5)
_DIFFERENCE = fraction("a difference in natural mortality", -1, 1)
_DIFFERENCE_OF_LOGS = fraction("the SD of a difference in logs", 0.01, 2.5)
_AGE_PENALTY = Usual("this penalty", 0, 3_000)
_YEAR_PENALTY = Usual("this penalty", 0, 20_000)
_OF_GROWTH = {
    "k": fraction("a growth coefficient", 0.005, 3, 10),
    "length_cv": fraction("the CV of length at age", 0.005, 0.5),
}

USUAL: dict[type[Settings], dict[str, Usual]] = {
    AgeStructured: {
        "natural_mortality": MORTALITY,
        "multinomial_constant": _CONSTANT,
        "recent_years": _RECENT,
    },
    MortalityOfSex: {"from_age": fraction("natural mortality", 0.005, 3, 5), "plus": _DIFFERENCE},
    Mortality: {"female": MORTALITY, "male": MORTALITY, "multiplier": FACTOR},
    Selectivity: {"male_multiplier": FACTOR},
    RecentF: {"years": _RECENT},
    Window: {"years": _RECENT},
    Recruitment: {"sigma": _SIGMA, "weight": WEIGHT},
    RecruitmentPenalty: {"sigma": _SIGMA, "weight": WEIGHT},
    InitialAges: {"sex_difference_sd": _DIFFERENCE_OF_LOGS, "sigma": _SIGMA},
    StockRecruitCurve: {"sd_from_mean": _DIFFERENCE_OF_LOGS},
    Numbers: {"sigma": fraction("the SD of process error", 0.001, 1.5)},
    FDeviations: {"sigma": fraction("the SD of log F", 0.01, 4)},
    CatchCv: {"value": fraction("the CV of a catch", 0.001, 0.9, 3)},
    CurveDeviations: {"sd": fraction("the SD of a curve's parameters", 0.001, 1.5)},
    CurveWalk: {"sd": fraction("the SD of a change in log selectivity", 0.001, 3)},
    FLevel: {"center": FISHING, "weight": WEIGHT},
    Fishery: {
        "catch_weight": Usual("the weight of the catch", 0.6, 10_000),
        "f_penalty": Usual("the penalty on F", 0, 20),
        "initial_f": fraction("a fishing mortality before the first year", 0, 1, 5),
    },
    InitialF: {"times_mean": fraction("a multiple of the mean F", 0, 3)},
    Survey: {"weight": WEIGHT},
    Composition: {
        "weight": WEIGHT,
        "theta": Usual("θ", 0.005, 1_000),
        "sigma": Usual("τ", 0.1, 100),
    },
    Curve: {
        **dict.fromkeys(("a50", "descending_a50", "peak_age", "width"), AGE),
        **dict.fromkeys(("slope", "descending_slope"), _SLOPE),
        **dict.fromkeys(("decline_penalty", "age_curvature_penalty"), _AGE_PENALTY),
        **dict.fromkeys(("year_change_penalty", "year_curvature_penalty"), _YEAR_PENALTY),
        "exponent": fraction("the exponent of a power curve", 0, 10),
        "curvature_sd": fraction("the SD of a curvature in log selectivity", 0.005, 20),
        "decline_sd": fraction("the SD of a decline in log selectivity", 0.005, 20),
        "zero_age": Usual("the age of no selection", -50, 250),
    },
    FullSelection: {"sd": fraction("the SD of a selectivity", 0, 0.9)},
    Growth: _OF_GROWTH,
    MaleGrowth: _OF_GROWTH,
    Maturity: {
        "a50": Usual("the age at 50% maturity", 0.1, inf),
        "slope": _SLOPE,
        "constant": _CONSTANT,
        "weight": Usual("the weight of the maturity samples", 0, 5),
        "age_zero_penalty": Usual("this penalty", 0, 20_000),
    },
}


def that_depend(block: Settings) -> Checked:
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
            yield ("catchability",), block.catchability, fraction("a catchability", 0, 10)
