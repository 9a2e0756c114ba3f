"""Each fishery's F, which is estimated in every year that it has catch."""

import math
from collections.abc import Iterator

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import processes
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Term
from assess.estimators.fitting.parameters import Parameter
from assess.numerics.autodiff import mean, sparse

QUANTITY, CENTER = "fishing_mortality", "median_fishing_mortality"
LOG_BOUNDS = (-30, math.log(10))
FIRST_SIGMA = 1.0


def parameters(data: AgeData, biomass: float) -> list[Parameter]:
    """`biomass` is a guess. With process error it can follow the catch, so F starts constant."""
    found = []
    for name, fishery in data.fisheries.items():
        source, is_fished = data.of_fishery(name), fishery.catch > 0
        years, catch = data.years[is_fished], fishery.catch[is_fished]
        starts = [
            math.log((fishery.catch.mean() if data.settings.numbers else each) / biomass)
            for each in catch
        ]
        own = [
            Parameter(QUANTITY, start, *LOG_BOUNDS, source=source, element=str(year))
            for year, start in zip(years, starts, strict=True)
        ]
        if (settings := data.settings.every_fishery[name].f_deviations) and own:
            own = processes.as_effects(own, years, settings)
            own += processes.parameters(Named(QUANTITY, source), settings, FIRST_SIGMA)
            own.append(Parameter(CENTER, float(np.mean(starts)), *LOG_BOUNDS, source=source))
        found += own
    return found


def by_year(data: AgeData, symbols: Symbols, fishery: str) -> Symbolic:
    """F is zero in a year with no catch."""
    is_fished = data.fisheries[fishery].catch > 0
    if not is_fished.any():
        return casadi.DM.zeros(len(data.years))
    fished = symbols.natural(QUANTITY, data.of_fishery(fishery))
    return casadi.densify(sparse(np.eye(len(data.years))[:, is_fished]) @ fished)


def penalties(data: AgeData, symbols: Symbols) -> Iterator[tuple[str, Term]]:
    """λ Σ (ln f − its mean)², or else the density of ln f; and weight × Σ (f − center)²."""
    for name, settings in data.settings.every_fishery.items():
        if not data.fisheries[name].catch.any():
            continue
        source = data.of_fishery(name)
        logs = symbols.working(QUANTITY, source)
        if process := settings.f_deviations:
            normal = processes.distribution(Named(QUANTITY, source), process, symbols)
            term = processes.density(logs - symbols.working(CENTER, source), normal, process)
        elif settings.f_penalty:
            term = Term(settings.f_penalty * casadi.sumsqr(logs - mean(logs)))
        else:  # it must not seem to link each year's F to every other's
            term = Term(casadi.MX(0))
        yield data.component(name, "f_deviations"), term
        if level := settings.f_level:
            distance = casadi.sumsqr(casadi.exp(logs) - level.center)
            yield data.component(name, "f_level"), Term(level.weight * distance)
