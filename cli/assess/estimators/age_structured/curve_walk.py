"""A whole curve of selectivity that varies. Each period has its own values of the parameters.

In a penalized walk, a change adds Σ (ln s − the last period's ln s)² / (2 sd²), over all the ages.
That is no density of the parameters, so a walk that is integrated out takes their own steps.
"""

from dataclasses import replace
from itertools import groupby

import casadi
import numpy as np

from assess.core.arrays import Ints, Symbolic
from assess.core.moving_year import year_of
from assess.estimators.age_structured import processes
from assess.estimators.age_structured.curves.curve import Curve
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Term
from assess.estimators.age_structured.time_blocks import TimeBlock
from assess.estimators.fitting.parameters import Parameter

FARTHEST = 20.0  # from the curve's own value, on the optimizer's scale
FIRST_SIGMA = 0.2


def changes(block: TimeBlock, last_year: int) -> Ints:
    """The years that move the parameters. A walk's first period has the curve's own values."""
    if block.curve.deviations:
        return block.fitted_years
    walk, later = block.curve.random_walk, block.fitted_years[1:]
    if walk is None:
        return later[:0]
    later = later[later <= year_of(walk.until, last_year)]
    return later[np.isin(later, walk.changes_in)] if walk.changes_in else later


def _moved(curve: Curve, quantity: str) -> str:
    return f"{quantity}_{'walk' if curve.random_walk else 'deviation'}"


def parameters(block: TimeBlock, own: list[Parameter], years: Ints) -> list[Parameter]:
    """How far each of a curve's estimated parameters is moved in each of those years."""
    if (settings := block.curve.process) is None or not len(years):
        return []
    found = processes.parameters(Named("selectivity", block.of.source), settings, FIRST_SIGMA)
    for quantity, group in groupby((p for p in own if not p.fixed), lambda p: p.quantity):
        elements = list(group)
        move = Parameter(_moved(block.curve, quantity), 0.0, -FARTHEST, FARTHEST, elements[0].log)
        moves = [
            replace(move, source=p.source, element=f"{year}.{p.element}".rstrip("."))
            for year in years
            for p in elements
        ]
        found += processes.as_effects(moves, years.repeat(len(elements)), settings)
    return found


def moves(curve: Curve, first: Symbolic, p: Parameter, symbols: Symbols) -> Symbolic | None:
    """[element, period], of a parameter or a vector of them. A fixed one has none."""
    if p.fixed:
        return None
    own = casadi.reshape(symbols.working(_moved(curve, p.quantity), p.source), first.numel(), -1)
    return casadi.horzcat(np.zeros(first.numel()), own) if curve.random_walk else own


def by_period(curve: Curve, first: Symbolic, p: Parameter, moves: Symbolic, ages: Ints) -> Symbolic:
    """A column of periods for a single parameter, and [element, period] for a vector."""
    if moves is None:
        return first
    values = curve.moved(p, first, moves, ages)
    return values if p.element else values.T


def density(block: TimeBlock, every: list[Symbolic | None], symbols: Symbols) -> list[Term]:
    """Of the `moves` of every parameter. A penalized walk has its `penalty` in place of this."""
    settings = block.curve.process
    if settings is None or (block.curve.random_walk and not settings.integrate):
        return []
    table = casadi.vertcat(*(each for each in every if each is not None)).T
    steps = casadi.diff(table, 1, 0) if block.curve.random_walk else table
    normal = processes.distribution(Named("selectivity", block.of.source), settings, symbols)
    return [processes.density(steps, normal, settings)]


def penalty(logs: Symbolic, curve: Curve, years: Ints) -> Symbolic:
    """`logs` are [period, age]."""
    walk = curve.random_walk
    assert walk is not None
    by_year = walk.sd_by_period
    sds = [by_year[max(start for start in by_year if start <= year)] for year in years]
    return casadi.sumsqr(casadi.diff(logs, 1, 0) / np.array(sds)) / 2
