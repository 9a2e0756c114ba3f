"""Selectivity that is one at the youngest age, and falls from there."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Ints, Symbolic
from assess.estimators.age_structured.curves.curve import Curve, Shape
from assess.estimators.fitting.parameters import Parameter


class Power(Curve):
    """(age − youngest age + 1)^−exponent"""

    words = "a declining power function of age"
    form: str = "power"
    exponent: Shape | None = None
    """For `power`, the exponent in (age − youngest age + 1)^−exponent, as a positive number."""

    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        exponent = self.shape("exponent", source, 0.5, (0.001, 20))
        return [replace(exponent, on_lower="warn")]  # a level curve is a real result

    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        return -values[0] * np.log(ages - ages.min() + 1)
