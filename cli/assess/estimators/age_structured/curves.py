"""The forms of a selectivity curve: their parameters, equations and penalties."""

from dataclasses import replace

import casadi
import numpy as np

from assess.core.arrays import Floats, Ints, Symbolic
from assess.core.estimable import Estimable
from assess.estimators.age_structured.settings.selectivity import Curve
from assess.estimators.fitting.parameters import OnBound, Parameter
from assess.estimators.fitting.symbolic_model import estimable
from assess.numerics.autodiff import log_logistic
from assess.numerics.splines import spline_basis

MEAN_PENALTY = 10_000  # keeps each year's mean log selectivity at zero, so that F has a scale
SPLINE_DECLINE_PENALTY = 100
SLOPES = (0.005, 20)
LIMBS = ("a50", "slope", "descending_a50", "descending_slope")  # a double logistic's parameters
GONE = 9  # the logit at which a limb is 0.9999


def parameters(source: str, curve: Curve, ages: Ints, a50: float) -> list[Parameter]:
    """`a50` is a first guess at the age of half selection."""
    if curve.is_spline:
        return _nodes(source, curve, ages, a50)
    oldest = float(ages[-1])

    def shape(name: str, guess: float, bounds: tuple[float, float]) -> Parameter:
        setting = getattr(curve, name) or Estimable(estimate=True)
        return estimable(f"selectivity_{name}", setting, guess, bounds, source=source)

    if curve.form == "gamma":
        zero = zero_age(curve, ages)
        earliest = max(zero, 0) + 0.05
        peak = shape("peak_age", max(2 * a50, earliest + 1), (earliest, 5 * oldest))
        peak = replace(peak, lower=max(peak.lower, np.log(earliest)), on_upper="warn")
        return [peak, replace(shape("width", a50, (0.05, 10 * oldest)), on_upper="warn")]

    # A knife edge is a real result, and so is a second limb that barely moves.
    warn: OnBound = "warn"
    rising = [
        shape("a50", a50, (0.05, 2 * oldest)),
        replace(shape("slope", 5 / a50, SLOPES), on_upper=warn),
    ]
    if curve.form == "logistic":
        return rising
    if curve.second_limb == "either":  # the limbs are alike, so either may slide past all ages
        rising[0] = replace(rising[0], on_upper=warn)
    middle = shape("descending_a50", oldest, (a50, 5 * oldest))
    slope = shape("descending_slope", 4 / (oldest - a50 / 2), SLOPES)
    if curve.second_limb == "either" and not curve.descending_a50:
        middle = replace(middle, log=False, start=ages.mean(), lower=-5 * oldest, upper=5 * oldest)
    if curve.second_limb == "either" and not curve.descending_slope:
        slope = replace(slope, log=False, start=0.0, lower=-SLOPES[1], upper=SLOPES[1])
    return rising + [replace(each, on_lower=warn, on_upper=warn) for each in (middle, slope)]


def steeper(parameters: list[Parameter]) -> Floats:
    """The starting values, with each estimated rising limb made earlier and steeper."""
    factors = {"selectivity_a50": 0.7, "selectivity_slope": 3}
    return np.array(
        [p.start if p.fixed else p.start + np.log(factors.get(p.quantity, 1)) for p in parameters]
    )


def _nodes(source: str, curve: Curve, ages: Ints, a50: float) -> list[Parameter]:
    rising = -np.logaddexp(0, 4 * (1 - np.linspace(ages[0], ages[-1], curve.age_nodes) / a50))
    year_labels = [""]
    if curve.form == "bicubic_spline":
        year_labels = [f".{node}" for node in range(1, curve.year_nodes + 1)]
    return [
        Parameter("selectivity_node", start, -25, 25, False, source=source, element=f"{i}{label}")
        for i, start in enumerate(rising - rising.mean(), 1)
        for label in year_labels
    ]


def zero_age(curve: Curve, ages: Ints) -> float:
    return float(ages[0] - 1) if curve.zero_age is None else curve.zero_age


def log_curve(curve: Curve, values: Symbolic, ages: Ints, years: int) -> Symbolic:
    """[year, age], with one row unless it varies by year. `values` are on their natural scales."""
    if curve.is_spline:
        across_ages = spline_basis(len(ages), curve.age_nodes, curve.spline_ends == "clamped").T
        if curve.form == "cubic_spline":
            return casadi.mtimes(values.T, across_ages)
        nodes = casadi.reshape(values, curve.year_nodes, curve.age_nodes)
        by_year = casadi.mtimes(spline_basis(years, curve.year_nodes), nodes)
        return casadi.mtimes(by_year, across_ages)
    age = casadi.DM(ages).T
    if curve.form == "gamma":
        zero = zero_age(curve, ages)
        return _log_gamma(age - zero, values[0] - zero, values[1])
    rising = log_logistic(values[1] * (age - values[0]))
    if curve.form == "logistic":
        return rising
    return rising + log_logistic(-values[3] * (age - values[2]))


def _log_gamma(x: Symbolic, peak: Symbolic, width: Symbolic) -> Symbolic:
    """(x/b)^(b/p) exp((b − x)/p), with its peak at b, and p = (√(b² + 4 width²) − b)/2."""
    p = (casadi.sqrt(peak**2 + 4 * width**2) - peak) / 2
    return peak / p * casadi.log(x / peak) + (peak - x) / p


def _decline_weight(curve: Curve) -> float:
    if curve.decline_penalty is not None:
        return curve.decline_penalty
    return SPLINE_DECLINE_PENALTY if curve.is_spline else 0


def penalty_weights(curve: Curve) -> dict[str, float]:
    """The multipliers that the config can change. One that a form lacks keeps its default."""
    return {
        "decline": _decline_weight(curve),
        "age curvature": curve.age_curvature_penalty,
        "year change": curve.year_change_penalty,
        "year curvature": curve.year_curvature_penalty,
    }


def penalties(curve: Curve, logs: Symbolic, years: int) -> list[Symbolic]:
    """Those across ages count once for every fitted year, as in the ADMB model."""
    repeats, ages = years / logs.shape[0], logs.shape[1]
    terms = []
    if decline := _decline_weight(curve):
        terms.append(repeats * decline * casadi.sumsqr(casadi.fmin(casadi.diff(logs, 1, 1), 0)))
    if curve.is_spline:
        bends = casadi.sumsqr(casadi.diff(logs, 2, 1))
        terms.append(repeats * curve.age_curvature_penalty / ages * bends)
        terms.append(repeats * MEAN_PENALTY * casadi.sumsqr(casadi.sum2(logs) / ages))
    if curve.form == "bicubic_spline":
        terms.append(curve.year_change_penalty / years * casadi.sumsqr(casadi.diff(logs, 1, 0)))
        terms.append(curve.year_curvature_penalty / years * casadi.sumsqr(casadi.diff(logs, 2, 0)))
    return terms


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
