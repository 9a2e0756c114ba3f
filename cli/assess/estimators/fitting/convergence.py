"""The checklist that a fit must pass before it gives advice."""

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import listed
from assess.core.notices import About, Notice
from assess.estimators.fitting.parameters import Parameter
from assess.numerics.newton import Optimum
from assess.results.fit import Check

LARGEST_GRADIENT = 1e-4
# Less curvature than this is a standard error above 300 on the optimizer's scale.
LEAST_CURVATURE = 1e-5


def check_optimum(optimum: Optimum, parameters: list[Parameter]) -> list[Check]:
    if not (np.isfinite(optimum.objective) and np.isfinite(optimum.hessian).all()):
        return [Check("Likelihood", "failed", "The likelihood cannot be computed for these data.")]
    names = [p.name for p, free in zip(parameters, optimum.free, strict=True) if free]
    return [_gradient(optimum, names), _curvature(optimum, names), *_bounds(optimum, parameters)]


def covariance_of(optimum: Optimum) -> Floats:
    """The inverse Hessian, with zeros for parameters that are fixed or on a bound."""
    free = np.ix_(optimum.free, optimum.free)
    covariance = np.zeros_like(optimum.hessian)
    covariance[free] = np.linalg.inv(optimum.hessian[free])
    return covariance


def _gradient(optimum: Optimum, names: list[str]) -> Check:
    slopes = np.abs(optimum.gradient[optimum.free])
    largest = slopes.max(initial=0)
    if largest < LARGEST_GRADIENT:
        return Check("Gradient", "passed", f"The largest is below {LARGEST_GRADIENT:g}.")
    worst = names[slopes.argmax()]
    found = f"The gradient of {worst} is {largest:.2g}, above {LARGEST_GRADIENT:g}."
    return Check("Gradient", "failed", found)


def _curvature(optimum: Optimum, names: list[str]) -> Check:
    curvatures, axes = np.linalg.eigh(optimum.hessian[np.ix_(optimum.free, optimum.free)])
    flat = curvatures < LEAST_CURVATURE
    if not flat.any():
        return Check("Hessian", "passed", "It is positive definite.")
    involvement = (axes[:, flat] ** 2).sum(axis=1)
    culprits = [
        names[i] for i in np.argsort(-involvement) if involvement[i] > involvement.max() / 5
    ]
    found = f"The Hessian is not positive definite: the data do not identify {listed(culprits, 5)}."
    return Check("Hessian", "failed", found)


def _bounds(optimum: Optimum, parameters: list[Parameter]) -> list[Check]:
    checks = []
    for p, value in zip(parameters, optimum.values, strict=True):
        if p.fixed or p.lower < value < p.upper:
            continue
        side, meaning = ("lower", p.on_lower) if value <= p.lower else ("upper", p.on_upper)
        subject = About(p.name, place=p.name)
        where = f"is on its {side} bound, {p.natural(value):.4g}"
        if meaning == "zero":
            found = (
                f"{p.words} is estimated as zero: sampling error explains the variation. "
                "The intervals treat that as known."
            )
            checks.append(Check.warning("Bounds", Notice("estimated-zero", subject, found)))
        elif meaning == "warn":
            found = f"{p.words} {where}. The standard errors treat it as fixed there."
            checks.append(Check.warning("Bounds", Notice("on-bound", subject, found)))
        else:
            checks.append(Check("Bounds", "failed", f"{p.name} {where}."))
    return checks or [Check("Bounds", "passed", "No parameter is on a bound.")]
