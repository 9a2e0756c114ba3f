"""The config of iterative reweighting."""

from collections.abc import Iterable, Mapping
from typing import Literal

from assess.core.process import Process
from assess.core.settings import Name, Settings
from assess.estimators.age_structured.settings.fleets import Composition
from assess.estimators.age_structured.settings.named import Named


class Reweighting(Settings):
    """Iterative reweighting of the compositions."""

    shorthand = "method"
    method: Literal["sdnr", "francis", "mcallister_ianelli"]
    """Francis's TA1.2 or TA1.8, or the harmonic mean of the effective sample sizes."""
    model: Name | None = None
    """Find the weights for this model (`base` or an alternative) and fix them for the others."""


def why_not(effects: Mapping[Named, Process], compositions: Iterable[Composition]) -> str:
    """Effects that follow the compositions shrink their residuals, which raises the weights."""
    follow = any(
        quantity == "numbers" or (quantity.startswith("selectivity") and each.spread.is_estimated)
        for (quantity, _), each in effects.items()
    )
    if not follow or all(each.is_self_weighted for each in compositions):
        return ""
    return (
        "random effects in numbers or selectivity follow the compositions, so `reweighting` "
        "would raise their weights without end. Remove it and take `likelihood: "
        "dirichlet_multinomial`, or name a `model` without those effects to find the weights"
    )
