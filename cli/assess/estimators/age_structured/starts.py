"""Fitting from several starts, since a likelihood can have several optima."""

from collections.abc import Iterable, Iterator

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.core.notices import Notice, about
from assess.estimators.age_structured import limbs
from assess.estimators.fitting.parameters import Parameter, bounds_of
from assess.estimators.fitting.symbolic_model import SymbolicModel
from assess.numerics.quasi_newton import Descent, End
from assess.results.fit import Fit

SAME, NEARLY_AS_GOOD = 1e-3, 2  # differences in negative log-likelihood
DISTINCT = 0.5  # likewise, between two solutions that have only roughly converged
SETTLED, COMPARABLE = 0.5, 0.02  # largest gradients
MANY_PARAMETERS, USUAL_CURVATURE = 225, 100.0
LATER_A50, LOG_OF_HUGE_F = 0.5, 0.7
NOTABLE_CHANGE = 0.05  # of the last biomass


def fit_afresh(model: SymbolicModel, errors: bool) -> Fit:
    """The best of several starts, with a warning if another is nearly as good."""
    ends = ends_of_starts(model)
    fit = model.fit(model.by_name(ends[0].values), errors=errors)
    # BFGS can stray along a second limb's ridges, where Newton's method alone does not.
    if fit.failures or limbs.has_free_second_limb(model.parameters):
        careful = model.fit(model.by_name(model.values_from({})), errors=errors)
        if not careful.failures and (
            fit.failures or gap_to(careful.likelihood.objective, fit) < SAME
        ):
            fit = careful
    warn_of_rival(fit, model, ends)
    return fit


def ends_of_starts(model: SymbolicModel) -> list[End]:
    """The lowest first. Both a steep and a shallow selectivity can suit the data.

    Yearly deviations are first fixed at zero, and are estimated once the rest has settled.
    """
    parameters = model.parameters
    starts = [model.values_from({}), limbs.steeper(parameters)]
    starts += limbs.without_stated_starts(parameters)
    fixed = np.array([p.fixed for p in parameters])
    is_yearly = np.array([p.quantity.endswith(("_deviation", "_walk")) for p in parameters])
    descent = _first_descent(model, starts[0], fixed | is_yearly)
    if not is_yearly.any():
        _, *others = _in_order(map(descent.run, starts))
        return [descent.finish(), *others]

    held, other, *_ = _in_order(descent.run(start, SETTLED) for start in starts)
    descent = _descent(model, held.values, fixed)
    second = other.values if other.objective > held.objective + DISTINCT else starts[0]
    ends = [descent.run(second, COMPARABLE), descent.run(held.values, COMPARABLE, learn=True)]
    moved = _with_hardest_year_moved(parameters, _in_order(ends)[0].values)
    _, *others = _in_order([*ends, *(descent.run(start, COMPARABLE) for start in moved)])
    return [descent.finish(), *others]


def approached(model: SymbolicModel, start: Floats) -> Floats:
    """Near an optimum, from far away. Newton's method alone serves a small model."""
    fixed = np.array([p.fixed for p in model.parameters])
    if (~fixed).sum() <= MANY_PARAMETERS:
        return start
    descent = _first_descent(model, start, fixed)
    descent.run(start)
    return descent.finish().values


def _in_order(ends: Iterable[End]) -> list[End]:
    return sorted(ends, key=lambda end: end.objective)


def _first_descent(model: SymbolicModel, at: Floats, fixed: Flags) -> Descent:
    """So far from the optimum, a large Hessian costs more steps than it saves."""
    if (~fixed).sum() <= MANY_PARAMETERS:
        return _descent(model, at, fixed)
    return Descent(model, at, USUAL_CURVATURE * np.eye(len(at)), bounds_of(model.parameters), fixed)


def _descent(model: SymbolicModel, at: Floats, fixed: Flags) -> Descent:
    bounds = bounds_of(model.parameters)
    with np.errstate(all="ignore"):
        hessian = model.hessian(np.where(fixed, at, np.clip(at, *bounds)), among=~fixed)
    return Descent(model, at, hessian, bounds, fixed)


def _with_hardest_year_moved(parameters: list[Parameter], values: Floats) -> Iterator[Floats]:
    """Starts in which the highest F comes a year later, or earlier, with a later a50.

    Where a50 varies by year, a run of large catches with no ages is fitted best by one year of a
    huge F on old fish alone. Each choice of that year is an optimum of its own.
    """
    f = {i: p for i, p in enumerate(parameters) if p.quantity == "fishing_mortality"}
    hardest = max(f, key=values.__getitem__)
    fleet = f[hardest].source

    def a50s_in(year: str) -> list[int]:
        return [
            i
            for i, p in enumerate(parameters)
            if (p.quantity, p.element) == ("selectivity_a50_deviation", year)
            and p.source.startswith(fleet)
        ]

    for beside in (hardest + 1, hardest - 1):
        if beside in f and f[beside].source == fleet and (later := a50s_in(f[beside].element)):
            start = values.copy()
            start[a50s_in(f[hardest].element)], start[later] = 0, LATER_A50
            start[hardest], start[beside] = values[beside], max(values[hardest], LOG_OF_HUGE_F)
            yield start


def warn_of_rival(fit: Fit, model: SymbolicModel, ends: list[End]) -> None:
    if not fit.failures:
        warnings = (_warning_of(objective, values, fit, model) for objective, values in ends)
        fit.warnings += list(filter(None, warnings))[:1]


def gap_to(objective: float | None, fit: Fit) -> float:
    assert objective is not None and fit.likelihood.objective is not None
    return objective - fit.likelihood.objective


def _warning_of(objective: float, values: Floats, fit: Fit, model: SymbolicModel) -> Notice | None:
    """Of the solution from another start, if it fits about as well but changes the advice."""
    gap = gap_to(objective, fit)
    if abs(gap) < SAME or gap > NEARLY_AS_GOOD:
        return None
    biomass = model.compiled.evaluate(values)[1].series.biomass[-1, 0]
    change = biomass / fit.biomass()[fit.year].estimate - 1
    if abs(change) < NOTABLE_CHANGE:
        return None
    other = f"a {fit.year} biomass {abs(change):.0%} {'higher' if change > 0 else 'lower'}"
    if gap < 0:
        found = (
            f"Other starting values reached a negative log-likelihood that is {-gap:.2f} lower, "
            f"with {other}."
        )
        remedy = "Run `assess jitter` before you use this fit."
        return Notice("better-optimum", about(fit.year), found, remedy)
    found = (
        f"Other starting values reached a local optimum that is only {gap:.2f} higher in negative "
        f"log-likelihood, with {other}. The data barely distinguish the two solutions, and the "
        "confidence intervals describe only the better one."
    )
    return Notice("rival-optimum", about(fit.year), found)
