"""Selectivity as one logistic limb, or the product of two."""

from dataclasses import replace
from typing import Literal

from assess.core.arrays import Ints, Symbolic
from assess.core.settings import NonNegative
from assess.estimators.age_structured.curves.curve import Curve, Scaling, Shape, declines
from assess.estimators.fitting.parameters import Parameter

SLOPES = (0.005, 20)


class Logistic(Curve):
    """1 / (1 + exp(−slope (age − a50)))"""

    words = "a logistic curve of age"
    form: str = "logistic"
    a50: Shape | None = None
    """The age at which the rising limb is at half."""
    slope: Shape | None = None
    """The rising limb's slope."""

    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        slope = self.shape("slope", source, 5 / a50, SLOPES)
        middle = self.shape("a50", source, a50, (0.05, 2 * float(ages[-1])))
        return [middle, replace(slope, on_upper="warn")]  # a knife edge is a real result

    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        return _limb(ages, values[0], values[1])

    def scaling(self, in_blocks: bool) -> Scaling:
        return "none"  # it rises to one


class DoubleLogistic(Logistic):
    """The logistic, times 1 / (1 + exp(descending_slope (age − descending_a50)))"""

    words = "a double logistic curve of age"
    form: str = "double_logistic"
    descending_a50: Shape | None = None
    """The age at which the falling limb is at half."""
    descending_slope: Shape | None = None
    """The falling limb's slope, as a positive number."""
    second_limb: Literal["falling", "either"] = "falling"
    """With `either`, that limb may rise too, and its estimated slope is then negative."""
    decline_penalty: NonNegative | None = None
    """On squared declines of log selectivity with age. The default is 100 for splines, else 0."""

    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        rising, oldest = super().parameters(source, ages, a50), float(ages[-1])
        middle = self.shape("descending_a50", source, oldest, (a50, 5 * oldest))
        slope = self.shape("descending_slope", source, 4 / (oldest - a50 / 2), SLOPES)
        if self.second_limb == "either":  # the limbs are alike, so either may slide past all ages
            rising[0], far = replace(rising[0], on_upper="warn"), 5 * oldest
            if not self.descending_a50:
                middle = replace(middle, log=False, start=ages.mean(), lower=-far, upper=far)
            if not self.descending_slope:
                slope = replace(slope, log=False, start=0.0, lower=-SLOPES[1], upper=SLOPES[1])
        # A second limb that barely moves is a real result.
        return rising + [replace(p, on_lower="warn", on_upper="warn") for p in (middle, slope)]

    def signed_keys(self) -> list[str]:
        return ["descending_a50", "descending_slope"] if self.second_limb == "either" else []

    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        return _limb(ages, values[0], values[1]) + _limb(ages, values[2], -values[3])

    def scaling(self, in_blocks: bool) -> Scaling:
        return "peak" if in_blocks else "middle"

    def penalties(self, logs: Symbolic, years: int) -> list[Symbolic]:
        return declines(logs, years, self.decline_penalty or 0)

    def penalty_weights(self) -> dict[str, float]:
        return {"decline": self.decline_penalty or 0}


def _limb(ages: Ints, a50: Symbolic, slope: Symbolic) -> Symbolic:
    from assess.numerics.autodiff import log_logistic

    return log_logistic(slope * (ages - a50))
