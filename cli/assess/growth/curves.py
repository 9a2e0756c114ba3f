"""The curves of growth, weight and ageing error, each fitted to summaries by least squares."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr

from assess.core.arrays import Floats
from assess.core.errors import ConvergenceError, InputError
from assess.core.frozen import frozen
from assess.growth.summaries import Agreement, Summary
from assess.results.estimates import Estimates

Formula = Callable[[Floats, Floats], Floats]  # from the parameters, and the ages or lengths
LEAST_SINGULAR_VALUE = 1e-6  # of the scaled Jacobian, below which the data identify too little


@frozen
class Curve:
    formula: Formula
    estimates: dict[str, float]  # by quantity, in the formula's order
    se: dict[str, float]

    def __call__(self, at: Floats) -> Floats:
        return self.formula(np.array(list(self.estimates.values())), at)

    def record(self, rows: Estimates, source: str = "") -> None:
        for quantity, value in self.estimates.items():
            rows.add(quantity, value, self.se[quantity], scale="identity", source=source)


def von_bertalanffy(lengths: Summary) -> Curve:
    """L = L∞ (1 − exp(−k (age − t0)))"""

    def length(values: Floats, age: Floats) -> Floats:
        l_infinity, k, t0 = values
        return np.asarray(l_infinity * -np.expm1(-k * (age - t0)))

    _require(3, lengths.at, "growth", "ages with two lengths or more")
    start = {"l_infinity": lengths.mean.max(), "growth_k": 4 / lengths.at[-1], "growth_t0": -1.0}
    upper = [10 * lengths.mean.max(), 10, lengths.at[0] - 1e-6]
    return _fit("growth", length, _mean_errors(length, lengths), start, [0, 0, -np.inf], upper)


def length_sd_as_power(lengths: Summary, age_shift: int) -> Curve:
    """SD = c ageᵈ, as the config's `length_cv` has it. Ages shift by 1 where they start at 0."""

    def sd(values: Floats, age: Floats) -> Floats:
        return np.asarray(values[0] * (age + age_shift) ** values[1])

    start = {"length_sd_factor": lengths.sd.mean(), "length_sd_power": 0.0}
    return _fit("the SD of length", sd, _sd_errors(sd, lengths), start, [0, -np.inf])


def length_sd_in_log_age(lengths: Summary, age_shift: int) -> Curve:
    """SD = α ln(age) + β, as the Gulf of Alaska's authors have it."""

    def sd(values: Floats, age: Floats) -> Floats:
        return np.asarray(values[0] * np.log(age + age_shift) + values[1])

    start = {"length_sd_slope": 0.0, "length_sd_intercept": lengths.sd.mean()}
    return _fit("the SD of length", sd, _sd_errors(sd, lengths), start)


def length_weight(weights: Summary) -> Curve:
    """W = a Lᵇ"""

    def weight(values: Floats, length: Floats) -> Floats:
        return np.asarray(values[0] * length ** values[1])

    _require(2, weights.at, "weight at length", "lengths with two weights or more")
    b, log_a = np.polyfit(np.log(weights.at), np.log(weights.mean), 1)
    start = {"length_weight_a": np.exp(log_a), "length_weight_b": b}
    return _fit("weight at length", weight, _mean_errors(weight, weights), start, [0, -np.inf])


def ageing_sd(observed: Agreement) -> Curve:
    """The SD of a reading is linear in age, from the youngest test age to the oldest."""
    _require(2, observed.test_age, "aging error", "test ages")
    youngest, oldest = observed.test_age[[0, -1]]

    def sd(values: Floats, age: Floats) -> Floats:
        share = (age - youngest) / (oldest - youngest)
        return np.asarray((1 - share) * values[0] + share * values[1])

    def errors(values: Floats) -> Floats:
        """Their squares sum to Σ √pairs × difference²."""
        predicted = agreement_at(sd(values, observed.test_age))
        return np.asarray(observed.pairs**0.25 * (predicted - observed.share))

    start = {"ageing_sd_youngest": 0.5, "ageing_sd_oldest": 1.0}
    return _fit("aging error", sd, errors, start, [0, 0], [100, 100])


def agreement_at(sd: Floats) -> Floats:
    """P₀² + 2P₁² + 2P₂², where Pⱼ is the normal chance of reading j years low."""
    exact, one_off, two_off = (ndtr((0.5 - j) / sd) - ndtr((-0.5 - j) / sd) for j in range(3))
    return np.asarray(exact**2 + 2 * one_off**2 + 2 * two_off**2)


def _mean_errors(formula: Formula, data: Summary) -> Callable[[Floats], Floats]:
    """Their squares sum to Σ ln(fitted / mean)² / ln(1 + (SD / mean)²)."""
    log_sd = np.sqrt(np.log1p((data.sd / data.mean) ** 2))
    return lambda values: np.log(formula(values, data.at) / data.mean) / log_sd


def _sd_errors(formula: Formula, data: Summary) -> Callable[[Floats], Floats]:
    """Their squares sum to Σ √fish × ln(fitted / SD)²."""
    return lambda values: data.fish**0.25 * np.log(formula(values, data.at) / data.sd)


def _require(parameters: int, points: Floats, subject: str, what: str) -> None:
    if len(points) <= parameters:
        raise InputError(
            f"The fit of {subject} needs {parameters + 1} {what}, and the data have {len(points)}."
        )


def _fit(
    subject: str,
    formula: Formula,
    errors: Callable[[Floats], Floats],
    start: dict[str, float],
    lower: list[float] | float = -np.inf,
    upper: list[float] | float = np.inf,
) -> Curve:
    first = np.array(list(start.values()))
    scale = np.where(first == 0, 1, np.abs(first))
    bounds = (np.divide(lower, scale), np.divide(upper, scale))
    with np.errstate(all="ignore"):  # a trial step may leave the curve's domain
        found = least_squares(
            lambda scaled: errors(scaled * scale),
            np.clip(first / scale, *bounds),
            "3-point",
            bounds,
            ftol=1e-14,
            xtol=1e-12,
            gtol=1e-12,
        )
    values, jacobian = found.x * scale, found.jac
    is_flat = np.linalg.svd(jacobian, compute_uv=False).min() < LEAST_SINGULAR_VALUE
    is_bounded = np.isclose(found.x, bounds, rtol=1e-6, atol=1e-6).any()
    if not found.success or is_flat or is_bounded:
        ends = ", ".join(f"{name} {value:.4g}" for name, value in zip(start, values, strict=True))
        raise ConvergenceError(
            f"The fit of {subject} did not converge, so nothing is saved.",
            f"It stopped at {ends}. The data may cover too few ages or lengths to determine the "
            "curve.",
        )
    # The usual variance of least squares: s² (JᵀJ)⁻¹.
    variance = (found.fun**2).sum() / (len(found.fun) - len(values))
    se = scale * np.sqrt(variance * np.diag(np.linalg.inv(jacobian.T @ jacobian)))
    estimates, errors_of = (dict(zip(start, each.tolist(), strict=True)) for each in (values, se))
    return Curve(formula, estimates, errors_of)
