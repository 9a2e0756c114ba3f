"""Natural mortality, by sex. Each sex's is one value, a column of years, or [year, age]."""

import math

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.estimators.age_structured import varying
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.settings.named import MULTIPLIER, Named
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.fitting.parameters import Parameter, estimable

QUANTITY = "natural_mortality"


def parameters(data: AgeData) -> list[Parameter]:
    settings = data.settings.natural_mortality
    if settings.multiplier:
        return [estimable(MULTIPLIER, settings.multiplier, 1, (0.01, 100))]
    rates = {rate.source: rate.setting for sex in data.sexes for rate in settings.of_sex(sex)}
    # A free rate starts from the others, where any is known.
    known = [value for each in rates.values() if (value := each.value or each.known)]
    guess = known[-1] if known else 3 / data.ages[-1]
    return [estimable(QUANTITY, each, guess, (1e-3, 5), source=s) for s, each in rates.items()]


def guess(data: AgeData) -> float:
    """Of the older females, where the fit starts."""
    own = {p.source: math.exp(p.start) for p in parameters(data)}
    if data.mortality_table is not None:
        return float(np.median(data.mortality_table[0])) * own.get("", 1)
    return own[data.settings.natural_mortality.of_sex(0)[-1].source]


def young_survivors(data: AgeData) -> Floats:
    """[age], where the fit starts: the share that outlives any M above the `guess`."""
    own = {p.source: math.exp(p.start) for p in parameters(data)}
    if data.mortality_table is not None:
        m = data.mortality_table[0].mean(axis=0) * own.get("", 1)
    else:
        m = np.zeros(len(data.ages))
        for rate in data.settings.natural_mortality.of_sex(0):
            m[data.ages >= rate.from_age] = own[rate.source]
    excess = np.maximum(m - guess(data), 0)
    return np.asarray(np.exp(excess - excess.cumsum()))


def by_sex(data: AgeData, symbols: Symbols) -> list[Symbolic]:
    if data.mortality_table is None:
        return [_from_rates(data, symbols, sex) for sex in data.sexes]
    multiplier = 1
    if data.settings.natural_mortality.multiplier:
        multiplier = varying.value(data, symbols, Named(MULTIPLIER))
    return [casadi.DM(table) * multiplier for table in data.mortality_table]


def _from_rates(data: AgeData, symbols: Symbols, sex: int) -> Symbolic:
    rates = data.settings.natural_mortality.of_sex(sex)
    values = [varying.value(data, symbols, Named(QUANTITY, rate.source)) for rate in rates]
    if len(rates) == 1:
        return values[0]
    spans = casadi.horzcat(*(value * np.ones(len(data.years)) for value in values))
    span_of_age = np.searchsorted([rate.from_age for rate in rates], data.ages, "right") - 1
    return spans[:, span_of_age.tolist()]


def at_every_age(data: AgeData, mortality: Symbolic) -> Symbolic:
    """[year, age], with one row if it does not vary by year."""
    return casadi.repmat(mortality, 1, len(data.ages) // mortality.shape[1])
