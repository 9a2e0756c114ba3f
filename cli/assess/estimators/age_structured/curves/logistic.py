"""Selectivity as one logistic limb, or the product of two."""

import math
from dataclasses import replace
from typing import Literal

from assess.core.arrays import Ints, Symbolic
from assess.core.settings import NonNegative
from assess.estimators.age_structured.curves.curve import Curve, Scaling, Shape, declines
from assess.estimators.fitting.parameters import Parameter

SLOPES = (0.005, 20)
EDGE = 1e-3  # of the span of ages, which a logit cannot reach


class Logistic(Curve):
    """1 / (1 + exp(−slope (age − a50)))"""

    words = "a logistic curve of age"
    form: str = "logistic"
    a50: Shape | None = None
    """For `logistic` and `double_logistic`, the age at 50% selectivity on the ascending limb."""
    slope: Shape | None = None
    """For `logistic` and `double_logistic`, the slope of the ascending limb, per year."""

    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        slope = self.shape("slope", source, 5 / a50, SLOPES)
        middle = self.shape("a50", source, a50, (0.05, 2 * float(ages[-1])))
        if self._is_on_logits:
            start, span = _span(ages)
            middle = _kept_within(middle, start + EDGE * span, start + (1 - EDGE) * span)
            slope = _kept_within(slope, 1 / ((1 - EDGE) * span), math.inf)
        return [middle, replace(slope, on_upper="warn")]  # a knife edge is a real result

    @property
    def _is_on_logits(self) -> bool:
        return self.deviations is not None and self.deviations.scale == "logit"

    def moved(self, p: Parameter, value: Symbolic, moves: Symbolic, ages: Ints) -> Symbolic:
        """On logits, a50 = r − 1 + g(x₁ + e₁) and 1/slope = g(x₂ + e₂), for g(x) = A/(1 + e⁻ˣ)."""
        if not self._is_on_logits:
            return super().moved(p, value, moves, ages)
        start, span = _span(ages)

        def g_moved(g: Symbolic) -> Symbolic:
            return span / (1 + (span / g - 1) * (-moves).exp())

        if p.quantity == "selectivity_a50":
            return start + g_moved(value - start)
        return 1 / g_moved(1 / value)

    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        return _limb(ages, values[0], values[1])

    def scaling(self, in_blocks: bool) -> Scaling:
        return "none"  # it rises to one

    def fault(self, ages: Ints) -> tuple[str, str] | None:
        """A fixed value does not deviate, so only bounds can lie outside the logit's span."""
        (start, span), bounds = _span(ages), self.stated_bounds() if self._is_on_logits else {}
        for key, (least, most) in {
            "a50": (start, start + span),
            "slope": (1 / span, math.inf),
        }.items():
            if key in bounds and not (least < bounds[key][1] and bounds[key][0] < most):
                return key, (
                    "its `bounds` lie outside the range that the logit scale allows. Widen them."
                )
        return None


class DoubleLogistic(Logistic):
    """The logistic, times 1 / (1 + exp(descending_slope (age − descending_a50)))"""

    words = "a double logistic curve of age"
    form: str = "double_logistic"
    descending_a50: Shape | None = None
    """For `double_logistic`, the age at 50% selectivity on the descending limb."""
    descending_slope: Shape | None = None
    """For `double_logistic`, the slope of the descending limb, as a positive number."""
    second_limb: Literal["falling", "either"] = "falling"
    """For `double_logistic`, `either` lets the second limb ascend as well as descend. An ascending
    limb has a negative `descending_slope`."""
    decline_penalty: NonNegative | None = None
    """The weight of a penalty on squared declines in log selectivity with age. The default is 100
    for the splines, and 0 for `double_logistic`."""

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


def _span(ages: Ints) -> tuple[int, int]:
    """The age below the youngest, and the count of ages."""
    return int(ages[0]) - 1, len(ages)


def _kept_within(p: Parameter, least: float, most: float) -> Parameter:
    if p.fixed:
        return p
    lower, upper = max(p.lower, math.log(max(least, 1e-3))), min(p.upper, math.log(most))
    start = p.start if lower < p.start < upper else (lower + upper) / 2
    return replace(p, start=start, lower=lower, upper=upper)


def _limb(ages: Ints, a50: Symbolic, slope: Symbolic) -> Symbolic:
    from assess.numerics.autodiff import log_logistic

    return log_logistic(slope * (ages - a50))
