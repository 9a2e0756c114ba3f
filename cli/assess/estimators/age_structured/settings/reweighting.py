"""The config of iterative reweighting."""

from collections.abc import Iterable, Mapping
from typing import Literal

from assess.core.process import Process
from assess.core.settings import Name, Settings
from assess.estimators.age_structured.settings.fleets import Composition
from assess.estimators.age_structured.settings.named import Named


class Reweighting(Settings):
    """Iterative data weighting of the multinomial compositions. The model is refitted until no
    weight changes by 0.1%."""

    shorthand = "method"
    method: Literal["sdnr", "francis", "mcallister_ianelli"]
    """`francis` is method TA1.8 of Francis (2011), which uses the mean age or length. `sdnr` is
    method TA1.2 of that paper, which brings the standard deviation of the normalized residuals to
    1. `mcallister_ianelli` (McAllister and Ianelli 1997) uses the harmonic mean of the effective
    sample sizes."""
    model: Name | None = None
    """Estimate the weights for this model only (`base` or an alternative), and fix them at those
    values in the other models."""


def why_not(effects: Mapping[Named, Process], compositions: Iterable[Composition]) -> str:
    """Effects that follow the compositions shrink their residuals, which raises the weights."""
    follow = any(
        quantity == "numbers" or (quantity.startswith("selectivity") and each.spread.is_estimated)
        for (quantity, _), each in effects.items()
    )
    if not follow or all(each.is_self_weighted for each in compositions):
        return ""
    return (
        "random effects in numbers or selectivity follow the compositions, so `reweighting` would "
        "raise their weights without limit. Remove it and use `likelihood: "
        "dirichlet_multinomial`, or name a `model` without those effects to estimate the weights"
    )
