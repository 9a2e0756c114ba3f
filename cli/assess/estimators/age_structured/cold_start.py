"""A fit with no earlier one to start from, where the likelihood may have several optima."""

import numpy as np

from assess.core.arrays import Floats
from assess.core.fit import Fit
from assess.estimators.age_structured import curves
from assess.estimators.symbolic_model import SymbolicModel
from assess.numerics.parameters import bounds_of
from assess.numerics.quasi_newton import approach

SAME, NEARLY_AS_GOOD = 1e-3, 2  # differences in negative log-likelihood
NOTABLE_CHANGE = 0.05  # of the last biomass


def fit_afresh(model: SymbolicModel, errors: bool) -> Fit:
    """The better of two starts, with a warning if the other is nearly as good."""
    parameters = model.parameters

    def fit_from(values: Floats) -> Fit:
        start = {p.name: value for p, value in zip(parameters, values.tolist(), strict=True)}
        return model.fit(start, errors=errors)

    ends = ends_of_starts(model)
    fit = fit_from(ends[0][1])
    # BFGS can stray along a second limb's ridges, where Newton's method alone does not.
    if fit.failures or curves.has_free_second_limb(parameters):
        careful = fit_from(model.values_from({}))
        if not careful.failures and (fit.failures or _gap(careful.objective, fit) < SAME):
            fit = careful
    warn_of_rival(fit, model, ends)
    return fit


def ends_of_starts(model: SymbolicModel) -> list[tuple[float, Floats]]:
    """A steep and a shallow selectivity can both suit the data, so both are tried."""
    parameters = model.parameters
    starts = [model.values_from({}), curves.steeper(parameters)]
    return approach(model, starts, *bounds_of(parameters), np.array([p.fixed for p in parameters]))


def warn_of_rival(fit: Fit, model: SymbolicModel, ends: list[tuple[float, Floats]]) -> None:
    if not fit.failures:
        warnings = (_warning_of(objective, values, fit, model) for objective, values in ends)
        fit.warnings += list(filter(None, warnings))[:1]


def _gap(objective: float | None, fit: Fit) -> float:
    assert objective is not None and fit.objective is not None
    return objective - fit.objective


def _warning_of(objective: float, values: Floats, fit: Fit, model: SymbolicModel) -> str | None:
    """Of another start's end, if it fits about as well and would give other advice."""
    gap = _gap(objective, fit)
    if abs(gap) < SAME or gap > NEARLY_AS_GOOD:
        return None
    biomass = model.compiled.evaluate(values)[1]["biomass"][-1, 0]
    change = biomass / fit.biomass()[fit.year].estimate - 1
    if abs(change) < NOTABLE_CHANGE:
        return None
    other = f"a {fit.year} biomass {abs(change):.0%} {'higher' if change > 0 else 'lower'}"
    if gap < 0:
        return (
            f"Another start went {-gap:.2f} lower in negative log-likelihood, to {other}. Run "
            "`assess jitter` before you use this fit."
        )
    return (
        f"Another start ends only {gap:.2f} higher in negative log-likelihood, with {other}. The "
        "data barely tell the two apart, and the intervals cover only the better."
    )
