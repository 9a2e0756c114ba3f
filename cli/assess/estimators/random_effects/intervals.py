"""Intervals that allow for how little a few surveys say of the process errors σ.

p(x | data) = ∫ p(x | σ, data) p(σ | data) dσ, with a flat prior on σ unless the config has one.
Each σ's own density is worked out on a grid, with the other parameters at their estimates.
"""

import math
from collections import Counter

import numpy as np

from assess.core.arrays import Floats
from assess.estimators.fitting.parameters import Parameter
from assess.estimators.random_effects.data import RandomEffectsData
from assess.estimators.random_effects.settings import SURVEY
from assess.results.estimates import Z95, Estimates
from assess.results.fit import Fit

GRID_POINTS, DRAWS = 80, 64
LEAST_SD, LARGEST_SD = 1e-3, 2.0  # of the grid, which also reaches five times the estimate
FEW_STEPS = 20  # between observations, below which a process error is poorly known


def grid_about(values: Floats, parameters: list[Parameter]) -> Floats:
    """ln σ, as [point, parameter]."""
    bottom = np.full(len(values), math.log(LEAST_SD))
    top = np.maximum(math.log(LARGEST_SD), values + math.log(5))
    for i, p in enumerate(parameters):
        if p.has_stated_bounds:
            bottom[i], top[i] = p.lower, min(top[i], p.upper)
    return np.linspace(bottom, top, GRID_POINTS)


def draw(grid: Floats, slopes: Floats, parameters: list[Parameter]) -> Floats:
    """Evenly spaced quantiles [draw, parameter], from the objective's slopes along the grid."""
    rng, draws = np.random.default_rng(0), np.zeros((DRAWS, len(parameters)))
    for i, p in enumerate(parameters):
        is_known = np.isfinite(slopes[:, i])
        log_sd = grid[is_known, i]
        log_density = -_integral(log_sd, slopes[is_known, i])
        if not p.prior:
            log_density += log_sd  # dσ = σ d ln σ
        below = _integral(log_sd, np.exp(log_density - log_density.max()))
        draws[:, i] = np.interp((rng.permutation(DRAWS) + 0.5) / DRAWS, below / below[-1], log_sd)
    return draws


def _integral(x: Floats, y: Floats) -> Floats:
    """From the first x to each, by trapezoids."""
    return np.append(0, np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2))


def widen(fit: Fit, given_sd: list[Fit]) -> None:
    """Give each biomass and share the interval of the mixture. The estimates do not move."""
    rows = [row for row in fit.estimates if row.quantity in ("biomass", "area_share")]
    drawn = [list(each.estimates) for each in given_sd]
    values = np.array([[row.estimate for row in each] for each in drawn])  # [draw, row]
    errors = np.array([[row.se or 0 for row in each] for each in drawn])
    # Biomass is normal on the log scale, and a share on the logit scale.
    is_share = np.array([row.quantity == "area_share" for row in rows])
    rest = np.where(is_share, np.maximum(1 - values, 1e-15), 1)
    centres, spreads = np.log(values / rest), np.maximum(errors / values / rest, 1e-12)
    bounds = np.exp([_quantile(chance, centres, spreads) for chance in (0.025, 0.975)])
    lower, upper = np.where(is_share, bounds / (1 + bounds), bounds)
    sds = np.sqrt((spreads**2).mean(axis=0) + centres.var(axis=0))

    wider = {}
    for i, row in enumerate(rows):
        slope = row.estimate * (1 - row.estimate) if is_share[i] else row.estimate
        wider[row.key] = row._replace(
            se=float(slope * sds[i]), lower=float(lower[i]), upper=float(upper[i])
        )
    fit.estimates = Estimates(wider.get(row.key, row) for row in fit.estimates)
    for line in fit.details["index_fits"]:
        if line["source"] == SURVEY:
            own = fit.estimates.get("biomass", **{k: line[k] for k in ("species", "area", "year")})
            assert own is not None
            line["lower"], line["upper"] = own.lower, own.upper


def _quantile(chance: float, centres: Floats, spreads: Floats) -> Floats:
    """Of an equal mixture of normals [draw, row], by bisection."""
    from scipy.special import ndtr

    low, high = (centres - Z95 * spreads).min(axis=0), (centres + Z95 * spreads).max(axis=0)
    for _ in range(40):
        middle = (low + high) / 2
        is_low = ndtr((middle - centres) / spreads).mean(axis=0) < chance
        low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
    return np.asarray(np.minimum(low, 700))  # whose exponential is still a number


def note_on(data: RandomEffectsData) -> str:
    """What a reader should know of the intervals, if anything."""
    if data.integrates:
        return "The intervals are integrated over the uncertain process error."
    seen, steps = data.observations, Counter[int]()
    counts = Counter(seen.labels)
    for label, row in {label: row for row, label in enumerate(seen.labels)}.items():
        for position in set(data.process_error[seen.group[row], seen.covers[row]].tolist()):
            steps[position] += counts[label] - 1
    few = [n for i, n in steps.items() if n < FEW_STEPS and not data.parameters[i].prior]
    if not few:
        return ""
    return (
        "These intervals are likely to be too narrow, because a process error is estimated from as "
        f"few as {min(few)} changes between surveys."
    )
