"""How well compositions are fitted, and the weights that would match their spread."""

import numpy as np

from assess.core.arrays import Floats
from assess.estimators.age_structured.data import CompositionData
from assess.numerics.one_step import multinomial_residuals, whole_counts

TINY = 1e-13  # keeps a divisor from zero
LARGEST_SAMPLE = 1e7  # for one-step-ahead residuals, whose cost grows with it


def normalised_residuals(data: CompositionData, predicted: Floats) -> Floats:
    """(p − p̂) / √(p̂ (1 − p̂) / n), as [year, cell]."""
    variance = (predicted * (1 - predicted) + TINY) / (data.weight * data.sample_sizes[:, None])
    return np.asarray((data.proportions - predicted) / np.sqrt(variance))


def one_step_residuals(
    data: CompositionData, predicted: Floats, constant: float, rng: np.random.Generator
) -> Floats:
    """[year, cell], for samples of the weighted size. A year's last cell has none, and is NaN."""
    sizes, residuals = data.weight * data.sample_sizes, np.full(predicted.shape, np.nan)
    if sizes.max() > LARGEST_SAMPLE:
        return residuals
    counts = whole_counts(data.proportions, sizes)
    uniform = rng.random(counts[:, :-1].shape)
    for years, cells in data.years_by_ends():
        residuals[years, cells[:-1]] = multinomial_residuals(
            counts[years, cells], predicted[years, cells] + constant, uniform[years, cells[:-1]]
        )
    return residuals


def effective_sample_sizes(data: CompositionData, predicted: Floats) -> Floats:
    """Σ p̂ (1 − p̂) / Σ (p̂ − p)², by year."""
    squares = ((predicted - data.proportions) ** 2).sum(axis=1)
    return np.asarray((predicted * (1 - predicted)).sum(axis=1) / (squares + TINY**2))


def mean_residuals(data: CompositionData, predicted: Floats) -> Floats:
    """[year]: the standardized error of the mean age or length."""
    bins, sizes = data.cell_bins, data.weight * data.sample_sizes
    expected = predicted @ bins
    variance = (predicted @ bins**2 - expected**2) / sizes
    return np.asarray((data.proportions @ bins - expected) / np.sqrt(variance))


def next_weight(
    method: str, samples: list[CompositionData], predictions: list[Floats]
) -> float | None:
    """The weight that this fit calls for, or None where the method cannot say."""
    pairs = list(zip(samples, predictions, strict=True))
    if method == "mcallister_ianelli":
        effective = np.concatenate([effective_sample_sizes(*pair) for pair in pairs])
        sizes = np.concatenate([each.sample_sizes for each in samples])
        return float(1 / np.mean(1 / effective) / sizes.mean())
    if method == "sdnr":  # TA1.2
        residuals = [normalised_residuals(own, fitted)[own.is_observed] for own, fitted in pairs]
    elif len({year for each in samples for year in each.years.tolist()}) > 1:  # TA1.8
        residuals = [mean_residuals(*pair) for pair in pairs]
    else:
        return None
    return float(samples[0].weight / (np.var(np.concatenate(residuals), ddof=1) + TINY))
