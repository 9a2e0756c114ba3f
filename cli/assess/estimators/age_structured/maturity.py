"""Maturity at age: given, or a logistic curve that is fitted to samples with the rest."""

import casadi

from assess.core.arrays import Floats, Symbolic
from assess.estimators.age_structured.data import AgeData, MaturitySamples
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.fitting.parameters import Parameter
from assess.numerics.autodiff import log_logistic


def parameters(data: AgeData) -> list[Parameter]:
    if not isinstance(data.maturity, MaturitySamples):
        return []
    settings = data.settings.maturity
    intercept = _bounded("maturity_intercept", -3.0, settings.intercept_bounds)
    slope = _bounded("maturity_slope", 12 / data.ages[-1], settings.slope_bounds)
    return [intercept, slope]


def _bounded(quantity: str, start: float, bounds: tuple[float, float] | None) -> Parameter:
    """An estimate at the config's bound gets a warning. One at the default bound fails the fit."""
    if bounds is None:
        return Parameter(quantity, start, -200, 200, log=False)
    middle, is_fixed = sum(bounds) / 2, bounds[0] == bounds[1]
    return Parameter(
        quantity, middle, *bounds, False, on_lower="warn", on_upper="warn", fixed=is_fixed
    )


def _logit(symbols: Symbols, ages: Symbolic) -> Symbolic:
    return symbols.natural("maturity_intercept") + symbols.natural("maturity_slope") * ages


def at_age(data: AgeData, symbols: Symbols) -> Symbolic:
    """[year, age]"""
    if isinstance(data.maturity, MaturitySamples):
        curve = casadi.exp(log_logistic(_logit(symbols, data.ages)))
        return casadi.repmat(curve.T, len(data.years), 1)
    return casadi.DM(data.maturity)


def samples_nll(data: AgeData, symbols: Symbols) -> Symbolic | None:
    """−Σ weight [(mature + c) ln(m + c) + (immature + c) ln(1 − m + c)], and λ m(0)."""
    samples, settings = data.maturity, data.settings.maturity
    if not isinstance(samples, MaturitySamples):
        return None
    constant = settings.constant

    def term(fish: Floats, logit: Symbolic) -> Symbolic:
        log_share = log_logistic(logit)
        if constant:
            log_share = casadi.log(casadi.exp(log_share) + constant)
        return (fish + constant) * log_share

    logit = _logit(symbols, samples.ages)
    binomial = term(samples.mature, logit) + term(samples.sampled - samples.mature, -logit)
    at_zero = casadi.exp(log_logistic(_logit(symbols, 0)))
    nll = -settings.weight * casadi.dot(samples.weights, binomial)
    return nll + settings.age_zero_penalty * at_zero
