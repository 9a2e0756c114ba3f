"""Log selectivity as a cubic spline through nodes across ages, and perhaps years."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from assess.core.arrays import Ints, Symbolic
from assess.core.estimable import SignedBounded
from assess.core.settings import Count, NonNegative, checks
from assess.estimators.age_structured.curves.curve import Curve, declines
from assess.estimators.fitting.parameters import Parameter, within
from assess.numerics.splines import spline_basis

Nodes = Annotated[Count, Field(ge=3, le=30)]
MEAN_PENALTY = 10_000  # keeps each year's mean log selectivity at zero, so that F has a scale
DECLINE_PENALTY = 100


class CubicSpline(Curve):
    words = "a cubic spline over ages"
    form: str = "cubic_spline"
    age_nodes: Nodes = 5
    """For the splines, the number of equally spaced nodes across ages."""
    nodes: SignedBounded | None = None
    """For the splines, bounds on log selectivity at each node. A penalty keeps each year's mean log
    selectivity near zero."""
    spline_ends: Literal["natural", "clamped"] = "natural"
    """For the splines, `natural` has zero curvature at the youngest and oldest nodes, and `clamped`
    has zero slope there."""
    decline_penalty: NonNegative | None = None
    """The weight of a penalty on squared declines in log selectivity with age. The default is 100
    for the splines, and 0 for `double_logistic`."""
    age_curvature_penalty: NonNegative = 100.0
    """For the splines, the weight of a penalty on the squared second differences of log selectivity
    across ages."""

    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        rising = -np.logaddexp(0, 4 * (1 - np.linspace(ages[0], ages[-1], self.age_nodes) / a50))
        nodes = [
            Parameter("selectivity_node", start, -25, 25, False, source=source, element=str(i))
            for i, start in enumerate(rising - rising.mean(), 1)
        ]
        return [within(node, self.stated_bounds().get("nodes")) for node in nodes]

    def signed_keys(self) -> list[str]:
        return ["nodes"]

    @checks()
    def _nodes_can_average_zero(self) -> None:
        if self.nodes and not self.nodes.bounds[0] < 0 < self.nodes.bounds[1]:
            raise ValueError(
                "`nodes` are logs whose mean is near zero. Write bounds such as [-5, 5]"
            )

    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        basis = spline_basis(ages.shape[1], self.age_nodes, self.spline_ends == "clamped")
        return values[0].T @ basis.T

    def penalties(self, logs: Symbolic, years: int) -> list[Symbolic]:
        import casadi

        repeats, ages = years / logs.shape[0], logs.shape[1]
        return [
            *declines(logs, years, self.penalty_weights()["decline"]),
            repeats * self.age_curvature_penalty / ages * casadi.sumsqr(casadi.diff(logs, 2, 1)),
            repeats * MEAN_PENALTY * casadi.sumsqr(casadi.sum2(logs) / ages),
        ]

    def penalty_weights(self) -> dict[str, float]:
        decline = DECLINE_PENALTY if self.decline_penalty is None else self.decline_penalty
        return {"decline": decline, "age curvature": self.age_curvature_penalty}

    @property
    def is_penalized(self) -> bool:
        return True  # its mean is


class BicubicSpline(CubicSpline):
    words = "a bicubic spline over ages and years"
    least_years = 3
    form: str = "bicubic_spline"
    year_nodes: Nodes = 3
    """For `bicubic_spline`, the number of equally spaced nodes across years."""
    year_change_penalty: NonNegative = 800.0
    """For `bicubic_spline`, the weight of a penalty on the squared first differences of log
    selectivity across years."""
    year_curvature_penalty: NonNegative = 800.0
    """For `bicubic_spline`, the weight of a penalty on the squared second differences of log
    selectivity across years."""

    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        return [
            replace(node, element=f"{node.element}.{year}")
            for node in super().parameters(source, ages, a50)
            for year in range(1, self.year_nodes + 1)
        ]

    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        import casadi

        nodes = casadi.reshape(values[0], self.year_nodes, self.age_nodes)
        by_year = casadi.mtimes(spline_basis(years, self.year_nodes), nodes)
        return super().logs([by_year.T], ages, years)

    def penalties(self, logs: Symbolic, years: int) -> list[Symbolic]:
        import casadi

        return [
            *super().penalties(logs, years),
            self.year_change_penalty / years * casadi.sumsqr(casadi.diff(logs, 1, 0)),
            self.year_curvature_penalty / years * casadi.sumsqr(casadi.diff(logs, 2, 0)),
        ]

    def penalty_weights(self) -> dict[str, float]:
        return super().penalty_weights() | {
            "year change": self.year_change_penalty,
            "year curvature": self.year_curvature_penalty,
        }
