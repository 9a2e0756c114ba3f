"""How well compositions are fitted, and the weights that would match their spread."""

import numpy as np

from assess.core.arrays import Floats
from assess.estimators.age_structured.composition_likelihoods import TINY, Multinomial
from assess.estimators.age_structured.data import CompositionData
from assess.numerics.one_step import whole_counts

MULTINOMIAL = Multinomial()


def normalised_residuals(
    data: CompositionData, predicted: Floats, constant: float, likelihood: Multinomial = MULTINOMIAL
) -> Floats:
    """(p − p̂) / √(p̂ (1 − p̂) / n), as [year, cell].

    Where fish are seen and almost none are predicted, the likelihood's constant is the least p̂.
    """
    sizes = likelihood.independent_fish(data.weighted_sizes)
    spread = np.maximum(predicted * (1 - predicted) + TINY, constant * (data.proportions > 0))
    variance = spread / sizes[:, None]
    return np.asarray((data.proportions - predicted) / np.sqrt(variance))


def one_step_residuals(
    data: CompositionData,
    predicted: Floats,
    constant: float,
    rng: np.random.Generator,
    likelihood: Multinomial,
) -> Floats:
    """[year, cell], for samples of the weighted size. A year's last cell has none, and is NaN."""
    residuals = np.full(predicted.shape, np.nan)
    if data.weighted_sizes.max() > likelihood.largest_sample:
        return residuals
    counts = whole_counts(data.proportions, data.weighted_sizes)
    uniform = rng.random(counts[:, :-1].shape)
    for years, cells in data.years_by_ends():
        residuals[years, cells[:-1]] = likelihood.one_step(
            counts[years, cells], predicted[years, cells] + constant, uniform[years, cells[:-1]]
        )
    return residuals


def mean_residuals(data: CompositionData, predicted: Floats) -> Floats:
    """[year]: the standardized error of the mean age or length."""
    bins, sizes = data.cell_bins, data.weighted_sizes
    expected = predicted @ bins
    variance = (predicted @ bins**2 - expected**2) / sizes
    return np.asarray((data.proportions @ bins - expected) / np.sqrt(variance))


def next_weight(
    method: str, samples: list[CompositionData], predictions: list[Floats], constant: float = 0
) -> float | None:
    """The weight that this fit calls for, or None where the method cannot say."""
    pairs = list(zip(samples, predictions, strict=True))
    if method == "mcallister_ianelli":
        effective = np.concatenate([MULTINOMIAL.effective_sizes(*pair) for pair in pairs])
        sizes = np.concatenate([each.sample_sizes for each in samples])
        return float(1 / np.mean(1 / effective) / sizes.mean())
    if method == "sdnr":  # TA1.2
        residuals = [
            normalised_residuals(own, fitted, constant)[own.is_observed] for own, fitted in pairs
        ]
    elif len({year for each in samples for year in each.years.tolist()}) > 1:  # TA1.8
        residuals = [mean_residuals(*pair) for pair in pairs]
    else:
        return None
    return float(samples[0].weight / (np.var(np.concatenate(residuals), ddof=1) + TINY))
