"""A whole curve of selectivity that walks. Each period has its own values of the parameters.

A change adds Σ (ln s − the last period's ln s)² / (2 sd²), over all the ages.
"""

from itertools import groupby

import casadi
import numpy as np

from assess.core.arrays import Ints, Symbolic
from assess.core.moving_year import year_of
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.time_blocks import TimeBlock
from assess.estimators.fitting.parameters import Parameter

FARTHEST = 20.0  # from the first period's value, on the optimizer's scale


def changes(block: TimeBlock, last_year: int) -> Ints:
    """The years in which a new period starts."""
    walk, later = block.curve.random_walk, block.fitted_years[1:]
    if walk is None:
        return later[:0]
    later = later[later <= year_of(walk.until, last_year)]
    return later[np.isin(later, walk.changes_in)] if walk.changes_in else later


def effects(own: list[Parameter], years: Ints) -> list[Parameter]:
    """How far each of a curve's estimated parameters is from the first period's, at each change."""
    by_quantity = [list(group) for _, group in groupby(own, lambda p: p.quantity)]
    return [
        Parameter(
            f"{p.quantity}_walk",
            0.0,
            -FARTHEST,
            FARTHEST,
            p.log,
            source=p.source,
            element=f"{year}.{p.element}".rstrip("."),
        )
        for group in by_quantity
        for year in years
        for p in group
        if not p.fixed
    ]


def by_period(first: Symbolic, p: Parameter, symbols: Symbols) -> Symbolic:
    """A column of periods for a single parameter, and [element, period] for a vector."""
    if p.fixed:
        return first
    moves = casadi.reshape(symbols.working(f"{p.quantity}_walk", p.source), first.numel(), -1)
    moves = casadi.horzcat(np.zeros(first.numel()), moves)
    values = first * casadi.exp(moves) if p.log else first + moves
    return values if p.element else values.T


def penalty(logs: Symbolic, sd: float | dict[int, float], years: Ints) -> Symbolic:
    """`logs` are [period, age]."""
    by_year = sd if isinstance(sd, dict) else {0: sd}
    sds = [by_year[max(start for start in by_year if start <= year)] for year in years]
    return casadi.sumsqr(casadi.diff(logs, 1, 0) / np.array(sds)) / 2
