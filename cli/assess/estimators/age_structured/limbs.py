"""Fitting and sampling logistic limbs, which can slide past all ages or change places."""

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.estimators.fitting.parameters import Parameter

LIMBS = ("a50", "slope", "descending_a50", "descending_slope")  # a double logistic's parameters
GONE = 9  # the logit at which a limb is 0.9999


def steeper(parameters: list[Parameter]) -> Floats:
    """The starting values, with each estimated rising limb made earlier and steeper."""
    factors = {"selectivity_a50": 0.7, "selectivity_slope": 3}
    return np.array(
        [p.start if p.fixed else p.start + np.log(factors.get(p.quantity, 1)) for p in parameters]
    )


def without_stated_starts(parameters: list[Parameter]) -> list[Floats]:
    """The default start, if the config's own for selectivity could lead to a local optimum."""
    own = [
        p.own_start if p.quantity.startswith("selectivity_") and p.log else None for p in parameters
    ]
    if all(start is None for start in own):
        return []
    pairs = zip(parameters, own, strict=True)
    return [np.array([p.start if start is None else start for p, start in pairs])]


def has_free_second_limb(parameters: list[Parameter]) -> bool:
    """Whether one can slide away, because it has no prior."""
    own = (p for p in parameters if p.quantity.startswith("selectivity_descending"))
    return any(not (p.fixed or p.prior) for p in own)


def shapeless_limbs(parameters: list[Parameter], values: Floats, ages: Ints) -> dict[int, float]:
    """Where a second limb's middle has slid past all the ages, the bounds to fix it at.

    A limb that is one at every age has no shape at all. A limb's far tail has only a slope.
    """
    held = {}
    for i, middle in enumerate(parameters):
        if middle.quantity != "selectivity_descending_a50" or middle.fixed:
            continue
        slope = parameters[min(i + 1, len(parameters) - 1)]
        if (slope.quantity, slope.source) != ("selectivity_descending_slope", middle.source):
            continue  # it is another curve's
        logits = _logits(middle, slope, values[i], values[i + 1], ages)
        if logits.min() > GONE:
            steepest = values[i + 1] if slope.fixed else slope.upper
            # The config's bounds may leave room on one side of the ages only.
            for far, steep in ((middle.upper, steepest), (middle.lower, values[i + 1])):
                if _logits(middle, slope, far, steep, ages).min() > GONE:
                    held[i], held[i + 1] = far, steep
                    break
        elif logits.max() < -GONE:
            held[i] = middle.lower if slope.natural(values[i + 1]) > 0 else middle.upper
    return held


def _logits(middle: Parameter, slope: Parameter, at: float, steep: float, ages: Ints) -> Floats:
    return np.asarray(-slope.natural(steep) * (ages - middle.natural(at)))


def steeper_limb_first(free: list[Parameter], draws: Floats) -> Floats:
    """Two rising limbs give one curve in either order, so a chain may swap them at any time.

    `draws` are [..., parameter], on the natural scale. A limb with a prior, stated bounds or a
    fixed value keeps its place.
    """
    ordered = draws.copy()
    for first in range(len(free)):
        limbs = free[first : first + len(LIMBS)]
        unconstrained = [p for p in limbs if not (p.prior or p.has_stated_bounds)]
        alike = [p.quantity for p in unconstrained if p.source == free[first].source]
        if alike != [f"selectivity_{name}" for name in LIMBS]:
            continue
        curve = ordered[..., first : first + len(LIMBS)]
        a50, slope, second_a50, second_slope = np.moveaxis(curve, -1, 0)
        swapped = np.stack([second_a50, -second_slope, a50, -slope], axis=-1)
        np.copyto(curve, swapped, where=(-second_slope > slope)[..., None])
    return ordered
