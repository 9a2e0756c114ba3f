"""Selectivity as a dome that peaks at one."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Ints, Symbolic
from assess.core.settings import Number
from assess.estimators.age_structured.curves.curve import Curve, Scaling, Shape
from assess.estimators.fitting.parameters import Parameter


class Gamma(Curve):
    """(x/b)^(b/p) exp((b − x)/p), for x = age − zero_age and b = peak_age − zero_age"""

    words = "a gamma curve of age"
    form: str = "gamma"
    peak_age: Shape | None = None
    """For `gamma`, the age at maximum selectivity."""
    width: Shape | None = None
    """For `gamma`, the width of the dome, in years."""
    zero_age: Number | None = None
    """For `gamma`, the age at which selectivity is zero. The default is one year below the youngest
    age."""

    def _zero(self, youngest_age: int) -> float:
        return float(youngest_age - 1) if self.zero_age is None else self.zero_age

    def _earliest_peak(self, youngest_age: int) -> float:
        return max(self._zero(youngest_age), 0) + 0.05

    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        earliest, oldest = self._earliest_peak(ages[0]), float(ages[-1])
        peak = self.shape("peak_age", source, max(2 * a50, earliest + 1), (earliest, 5 * oldest))
        peak = replace(peak, lower=max(peak.lower, np.log(earliest)))
        if peak.has_stated_bounds and peak.start <= peak.lower:
            peak = replace(peak, start=(peak.lower + peak.upper) / 2)
        width = self.shape("width", source, a50, (0.05, 10 * oldest))
        return [replace(each, on_upper="warn") for each in (peak, width)]

    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        import casadi

        zero = self._zero(ages.min())
        x, b, width = ages - zero, values[0] - zero, values[1]
        p = (casadi.sqrt(b**2 + 4 * width**2) - b) / 2
        return b / p * casadi.log(x / b) + (b - x) / p

    def scaling(self, in_blocks: bool) -> Scaling:
        return "peak"  # among whole ages

    def fault(self, ages: Ints) -> tuple[str, str] | None:
        youngest_age = int(ages[0])
        zero = self._zero(youngest_age)
        if zero >= youngest_age:
            return "zero_age", f"this must be below the age {youngest_age}."
        peak = self.peak_age and (self.peak_age.value or self.peak_age.known)
        if peak and peak <= zero:
            return "peak_age", f"this must be above the zero age, {zero:g}."
        bounds = self.stated_bounds().get("peak_age")
        if bounds and bounds[1] <= self._earliest_peak(youngest_age):
            return "peak_age", f"its upper bound must be above the zero age, {zero:g}."
        return None
