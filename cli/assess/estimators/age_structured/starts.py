"""Fitting from several starts, since a likelihood can have several optima."""

import numpy as np

from assess.core.arrays import Floats
from assess.core.notices import Notice, about
from assess.estimators.age_structured import limbs
from assess.estimators.fitting.parameters import bounds_of
from assess.estimators.fitting.symbolic_model import SymbolicModel
from assess.numerics.quasi_newton import approach
from assess.results.fit import Fit

SAME, NEARLY_AS_GOOD = 1e-3, 2  # differences in negative log-likelihood
NOTABLE_CHANGE = 0.05  # of the last biomass


def fit_afresh(model: SymbolicModel, errors: bool) -> Fit:
    """The better of two starts, with a warning if the other is nearly as good."""
    ends = ends_of_starts(model)
    fit = model.fit(model.by_name(ends[0][1]), errors=errors)
    # BFGS can stray along a second limb's ridges, where Newton's method alone does not.
    if fit.failures or limbs.has_free_second_limb(model.parameters):
        careful = model.fit(model.by_name(model.values_from({})), errors=errors)
        if not careful.failures and (
            fit.failures or gap_to(careful.likelihood.objective, fit) < SAME
        ):
            fit = careful
    warn_of_rival(fit, model, ends)
    return fit


def ends_of_starts(model: SymbolicModel) -> list[tuple[float, Floats]]:
    """A steep and a shallow selectivity can both suit the data, so both are tried."""
    parameters = model.parameters
    starts = [model.values_from({}), limbs.steeper(parameters)]
    return approach(model, starts, *bounds_of(parameters), np.array([p.fixed for p in parameters]))


def warn_of_rival(fit: Fit, model: SymbolicModel, ends: list[tuple[float, Floats]]) -> None:
    if not fit.failures:
        warnings = (_warning_of(objective, values, fit, model) for objective, values in ends)
        fit.warnings += list(filter(None, warnings))[:1]


def gap_to(objective: float | None, fit: Fit) -> float:
    assert objective is not None and fit.likelihood.objective is not None
    return objective - fit.likelihood.objective


def _warning_of(objective: float, values: Floats, fit: Fit, model: SymbolicModel) -> Notice | None:
    """Of another start's end, if it fits about as well and would give other advice."""
    gap = gap_to(objective, fit)
    if abs(gap) < SAME or gap > NEARLY_AS_GOOD:
        return None
    biomass = model.compiled.evaluate(values)[1].series.biomass[-1, 0]
    change = biomass / fit.biomass()[fit.year].estimate - 1
    if abs(change) < NOTABLE_CHANGE:
        return None
    other = f"a {fit.year} biomass {abs(change):.0%} {'higher' if change > 0 else 'lower'}"
    if gap < 0:
        found = f"Another start went {-gap:.2f} lower in negative log-likelihood, to {other}."
        remedy = "Run `assess jitter` before you use this fit."
        return Notice("better-optimum", about(fit.year), found, remedy)
    found = (
        f"Another start ends only {gap:.2f} higher in negative log-likelihood, with {other}. The "
        "data barely tell the two apart, and the intervals cover only the better."
    )
    return Notice("rival-optimum", about(fit.year), found)
