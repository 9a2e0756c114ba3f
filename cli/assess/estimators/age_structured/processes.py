"""Deviations of any part of the model, under a penalty or as random effects.

A process has a name such as `numbers`, and its parameters are `numbers_sigma` and so on.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import casadi

from assess.core.arrays import Symbolic
from assess.core.process import MOST_CORRELATION, Process
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Term
from assess.estimators.fitting.parameters import Parameter, estimable, within
from assess.numerics.autoregression import Autoregression

SIGMAS = (0.002, 10)  # an SD that ends on the lower bound is estimated as zero


def parameters(name: Named, settings: Process, guess: float) -> list[Parameter]:
    """The SD and the correlations of random effects. A penalty's SD is not estimated."""
    if not settings.integrate:
        return []
    sd = settings.spread
    own = sd.model_copy(update={"bounds": None})
    sigma = estimable(f"{name.quantity}_sigma", own, guess, SIGMAS, source=name.source)
    sigma = sigma if sigma.fixed or sigma.prior else replace(sigma, on_lower="zero")
    return [within(sigma, sd.bounds), *correlations(name, settings)]


def correlations(name: Named, settings: Process) -> list[Parameter]:
    return [
        Parameter(
            f"{name.quantity}_{key}",
            each.value or 0.0,
            -MOST_CORRELATION,
            MOST_CORRELATION,
            log=False,
            source=name.source,
            on_lower="warn",
            on_upper="warn",
            fixed=not each.estimate,
        )
        for key, each in settings.correlations.items()
    ]


def as_effects(own: list[Parameter], years: Iterable[int], settings: Process) -> list[Parameter]:
    """Each with its year, if they are integrated out."""
    if not settings.integrate:
        return own
    return [replace(p, effect_of_year=int(year)) for p, year in zip(own, years, strict=True)]


def distribution(
    name: Named, settings: Process, symbols: Symbols, log_sigma: Symbolic | None = None
) -> Autoregression:
    """`log_sigma` is that of another process, if this one shares it."""
    if log_sigma is None and symbols.has(f"{name.quantity}_sigma", name.source):
        log_sigma = symbols.working(f"{name.quantity}_sigma", name.source)
    elif log_sigma is None:
        log_sigma = math.log(settings.fixed_sd)
    links = (
        symbols.natural(f"{name.quantity}_{key}", name.source) if getattr(settings, key) else None
        for key in settings.correlation_keys
    )
    return Autoregression(log_sigma, *links)


def density(
    table: Symbolic, normal: Autoregression, settings: Process, is_corrected: bool = False
) -> Term:
    """Of deviations [year, any other axis]. A bias correction adds half their variance to each."""
    if settings.is_walk:
        table = casadi.diff(casadi.vertcat(0, table), 1, 0)
    z = normal.innovations(table + normal.variance / 2 if is_corrected else table)
    if not settings.integrate:
        return Term(casadi.sumsqr(z) / 2)
    return Term(casadi.sumsqr(z) / 2 + normal.log_scale(*table.shape), "effects", z)
