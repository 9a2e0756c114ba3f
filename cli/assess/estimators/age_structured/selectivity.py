"""The four forms of selectivity, their parameters and their penalties."""

from dataclasses import replace

import casadi
import numpy as np

from assess.core.arrays import Ints
from assess.core.settings import Estimable
from assess.estimators.age_structured.settings import Selectivity
from assess.estimators.symbolic_model import estimable
from assess.numerics.autodiff import Symbolic
from assess.numerics.parameters import Parameter
from assess.numerics.splines import spline_basis

MEAN_PENALTY = 10_000  # keeps each year's mean log selectivity at zero, so that F has a scale
SPLINE_DECLINE_PENALTY = 100


def selectivity_parameters(
    fleet: str, curve: Selectivity, ages: Ints, a50: float
) -> list[Parameter]:
    """`a50` is a first guess at the age of half selection."""
    if "spline" in curve.form:
        rising = -np.logaddexp(0, 4 * (1 - np.linspace(ages[0], ages[-1], curve.age_nodes) / a50))
        is_varying = curve.form == "bicubic_spline"
        return [
            Parameter("selectivity_node", start, -25, 25, False, source=fleet, element=label)
            for i, start in enumerate(rising - rising.mean(), 1)
            for label in (
                [f"{i}.{j + 1}" for j in range(curve.year_nodes)] if is_varying else [f"{i}"]
            )
        ]
    guesses = {"a50": a50, "slope": 5 / a50}
    bounds = {"a50": (0.05, 2.0 * ages[-1]), "descending_a50": (a50, 5.0 * ages[-1])}
    if curve.form == "double_logistic":
        guesses |= {"descending_a50": float(ages[-1]), "descending_slope": 4 / (ages[-1] - a50 / 2)}
    return [
        replace(
            estimable(
                f"selectivity_{name}",
                getattr(curve, name) or Estimable(estimate=True),
                guess,
                bounds.get(name, (0.005, 20)),
                source=fleet,
            ),
            # A knife edge is a real result, and so is a falling limb that barely falls.
            on_upper="fail" if name == "a50" else "warn",
            on_lower="warn" if "descending" in name else "fail",
        )
        for name, guess in guesses.items()
    ]


def log_logistic(logit: Symbolic) -> Symbolic:
    """ln(1 / (1 + e⁻ˣ)), which stays exact where the curve rounds to 0 or 1."""
    top = casadi.fmax(-logit, 0)
    return -top - casadi.log(casadi.exp(-top) + casadi.exp(-logit - top))


def log_selectivity(curve: Selectivity, values: Symbolic, ages: Ints, years: int) -> Symbolic:
    """[year, age], with one row unless it varies by year."""
    if curve.form == "bicubic_spline":
        nodes = casadi.reshape(values, curve.year_nodes, curve.age_nodes)
        by_year = casadi.mtimes(spline_basis(years, curve.year_nodes), nodes)
        return casadi.mtimes(by_year, spline_basis(len(ages), curve.age_nodes).T)
    if curve.form == "cubic_spline":
        return casadi.mtimes(values.T, spline_basis(len(ages), curve.age_nodes).T)
    age, natural = casadi.DM(ages).T, casadi.exp(values)
    rising = log_logistic(natural[1] * (age - natural[0]))
    if curve.form == "logistic":
        return rising
    return rising + log_logistic(-natural[3] * (age - natural[2]))


def _decline_weight(curve: Selectivity) -> float:
    if curve.decline_penalty is not None:
        return curve.decline_penalty
    return SPLINE_DECLINE_PENALTY if "spline" in curve.form else 0


def selectivity_weights(curve: Selectivity) -> dict[str, float]:
    """The multipliers that the config can change. One that a form lacks keeps its default."""
    return {
        "decline": _decline_weight(curve),
        "age curvature": curve.age_curvature_penalty,
        "year change": curve.year_change_penalty,
        "year curvature": curve.year_curvature_penalty,
        "full selection": curve.full_selection.sd**-2 if curve.full_selection else 0,
    }


def selectivity_penalty(curve: Selectivity, logs: Symbolic, ages: Ints, years: int) -> Symbolic:
    """Penalties across ages count once for every year, as in the ADMB model."""
    is_spline, repeats = "spline" in curve.form, years / logs.shape[0]
    penalty = 0
    if decline := _decline_weight(curve):
        penalty += repeats * decline * casadi.sumsqr(casadi.fmin(casadi.diff(logs, 1, 1), 0))
    if is_spline:
        bends = casadi.sumsqr(casadi.diff(logs, 2, 1))
        penalty += repeats * curve.age_curvature_penalty / len(ages) * bends
        penalty += repeats * MEAN_PENALTY * casadi.sumsqr(casadi.sum2(logs) / len(ages))
    if curve.form == "bicubic_spline":
        penalty += curve.year_change_penalty / years * casadi.sumsqr(casadi.diff(logs, 1, 0))
        penalty += curve.year_curvature_penalty / years * casadi.sumsqr(casadi.diff(logs, 2, 0))
    if full := curve.full_selection:
        selected = casadi.exp(logs[:, int(min(full.age, ages[-1]) - ages[0])])
        penalty += casadi.sumsqr(selected - 1) / logs.shape[0] / (2 * full.sd**2)
    return penalty
