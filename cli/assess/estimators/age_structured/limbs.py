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


def has_free_second_limb(parameters: list[Parameter]) -> bool:
    return any(p.quantity.startswith("selectivity_descending") and not p.fixed for p in parameters)


def shapeless_limbs(parameters: list[Parameter], values: Floats, ages: Ints) -> dict[int, float]:
    """Where a second limb's middle has slid past all the ages, the bounds to hold it on.

    A limb that is one at every age has no shape at all. A limb's far tail has only a slope.
    """
    held = {}
    for i, middle in enumerate(parameters):
        if middle.quantity != "selectivity_descending_a50" or middle.fixed:
            continue
        slope = parameters[i + 1]
        steepness = slope.natural(values[i + 1])
        logits = -steepness * (ages - middle.natural(values[i]))
        if logits.min() > GONE:
            held[i] = middle.upper
            held[i + 1] = values[i + 1] if slope.fixed else slope.upper
        elif logits.max() < -GONE:
            held[i] = middle.lower if steepness > 0 else middle.upper
    return held


def steeper_limb_first(free: list[Parameter], draws: Floats) -> Floats:
    """Two rising limbs give one curve in either order, so a chain may swap them at any time.

    `draws` are [..., parameter], on the natural scale. A limb with a prior, or with a value that
    is fixed, keeps its place.
    """
    ordered = draws.copy()
    for first in range(len(free)):
        limbs = free[first : first + len(LIMBS)]
        alike = [p.quantity for p in limbs if p.source == free[first].source and not p.prior]
        if alike != [f"selectivity_{name}" for name in LIMBS]:
            continue
        curve = ordered[..., first : first + len(LIMBS)]
        a50, slope, second_a50, second_slope = np.moveaxis(curve, -1, 0)
        swapped = np.stack([second_a50, -second_slope, a50, -slope], axis=-1)
        np.copyto(curve, swapped, where=(-second_slope > slope)[..., None])
    return ordered
