"""Process error in the numbers at age: e = ln N[t, a] − ln(its survivors from the year before).

The log numbers themselves are estimated, from the second year and the second age. So there is no
recursion, and each shares terms only with those of the years beside it.
"""

from collections.abc import Iterator

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.estimators.age_structured import processes
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.sources import source_of
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Term
from assess.estimators.fitting.parameters import Parameter
from assess.inputs.sexes import SEXES
from assess.numerics.autodiff import mean

NAME = Named("numbers")
FIRST_SIGMA = 0.5


def parameters(data: AgeData, guess: Floats) -> list[Parameter]:
    """`guess` has the numbers at age of both sexes."""
    if (settings := data.settings.numbers) is None:
        return []
    logs = np.log(guess[1:] / len(data.sexes)).tolist()
    found = processes.parameters(NAME, settings, FIRST_SIGMA)
    for sex in data.sexes:
        own = [
            Parameter("numbers", x, x - 30, x + 30, source=_source(sex), element=f"{year}.{age}")
            for age, x in zip(data.ages[1:], logs, strict=True)
            for year in data.years[1:]
        ]
        found += processes.as_effects(own, np.tile(data.years[1:], len(logs)), settings)
    return found


def _source(sex: int) -> str:
    return source_of(sex=SEXES[sex])


def log_numbers(data: AgeData, symbols: Symbols, sex: int) -> Symbolic:
    """[year, age], from the second of each."""
    return casadi.reshape(symbols.working("numbers", _source(sex)), len(data.years) - 1, -1)


def errors(logs: Symbolic, numbers: Symbolic, survival: Symbolic) -> Symbolic:
    """As `log_numbers`. The plus group's survivors are of two ages."""
    survivors = (numbers * survival)[:-1, :]
    expected = casadi.horzcat(survivors[:, :-2], survivors[:, -2] + survivors[:, -1])
    return logs - casadi.log(expected)


def densities(data: AgeData, symbols: Symbols, by_sex: list[Symbolic]) -> Iterator[Term]:
    """The sexes' errors are independent, and share their SD and correlations."""
    if settings := data.settings.numbers:
        normal = processes.distribution(NAME, settings, symbols)
        for table in by_sex:
            yield processes.density(table, normal, settings, settings.bias_correction)


def recent_mean(data: AgeData, by_sex: list[Symbolic]) -> Symbolic | None:
    """The mean process error of recent years, which the projections do not carry forward."""
    years = min(data.settings.recent_years, len(data.years) - 1)
    return mean(casadi.veccat(*(table[-years:, :] for table in by_sex))) if by_sex else None
