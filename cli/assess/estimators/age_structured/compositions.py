"""How well compositions are fitted, and the weights that would match their spread."""

import numpy as np

from assess.core.arrays import Floats
from assess.estimators.age_structured.data import CompositionData
from assess.numerics.one_step import multinomial_residuals, whole_counts

TINY = 1e-13  # keeps a divisor from zero
LARGEST_SAMPLE = 1e7  # for one-step-ahead residuals, whose cost grows with it


def normalised_residuals(data: CompositionData, predicted: Floats) -> Floats:
    """(p − p̂) / √(p̂ (1 − p̂) / n), as [year, bin]."""
    variance = (predicted * (1 - predicted) + TINY) / (data.weight * data.sample_sizes[:, None])
    return np.asarray((data.proportions - predicted) / np.sqrt(variance))


def one_step_residuals(
    data: CompositionData, predicted: Floats, constant: float, rng: np.random.Generator
) -> Floats | None:
    """[year, bin], for samples of the weighted size. Each year's are NaN from its last bin on."""
    sizes = data.weight * data.sample_sizes
    if sizes.max() > LARGEST_SAMPLE:
        return None
    counts = whole_counts(data.proportions, sizes)
    uniform = rng.random(counts[:, :-1].shape)
    residuals = np.full(counts.shape, np.nan)
    for years, first, last in data.years_by_ends():
        bins = slice(first, last + 1)
        residuals[years, first:last] = multinomial_residuals(
            counts[years, bins], predicted[years, bins] + constant, uniform[years, first:last]
        )
    return residuals


def effective_sample_sizes(data: CompositionData, predicted: Floats) -> Floats:
    """Σ p̂ (1 − p̂) / Σ (p̂ − p)², by year."""
    squares = ((predicted - data.proportions) ** 2).sum(axis=1)
    return np.asarray((predicted * (1 - predicted)).sum(axis=1) / (squares + TINY**2))


def next_weight(method: str, data: CompositionData, predicted: Floats) -> float | None:
    """The weight that this fit calls for, or None where the method cannot say."""
    if method == "mcallister_ianelli":
        harmonic_mean = 1 / np.mean(1 / effective_sample_sizes(data, predicted))
        return float(harmonic_mean / data.sample_sizes.mean())
    if method == "sdnr":  # TA1.2
        residuals = normalised_residuals(data, predicted)[data.is_observed]
    elif len(data.years) > 1:  # TA1.8, on each year's mean age or length
        expected = predicted @ data.bins
        variance = (predicted @ data.bins**2 - expected**2) / (data.weight * data.sample_sizes)
        residuals = (data.proportions @ data.bins - expected) / np.sqrt(variance)
    else:
        return None
    return float(data.weight / (np.var(residuals, ddof=1) + TINY))
