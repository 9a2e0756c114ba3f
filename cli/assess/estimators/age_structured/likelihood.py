"""The negative log-likelihood by component, and what the model predicts for each data set."""

import math

import casadi
import numpy as np

from assess.estimators.age_structured.data import AgeData, CompositionData, MaturitySamples
from assess.estimators.age_structured.dynamics import Blocks, Dynamics, dynamics, mean
from assess.estimators.age_structured.parameters import selected_ages, selective_fleets
from assess.estimators.age_structured.selectivity import (
    log_logistic,
    selectivity_penalty,
    selectivity_weights,
)
from assess.numerics.autodiff import Symbolic

TINY = 1e-13  # added to proportions, so that a zero has a logarithm


def equations(data: AgeData, blocks: Blocks) -> tuple[dict[str, Symbolic], dict[str, Symbolic]]:
    settings, stock = data.settings, dynamics(data, blocks)
    parts: dict[str, Symbolic] = {}
    outputs = _population_outputs(stock)

    for name, index in data.indices.items():
        predicted = casadi.exp(blocks[f"catchability {name}"]) * _indexed(data, stock, name)
        errors = np.log(index.values) - casadi.log(predicted[index.years.tolist()])
        parts[name] = settings.surveys[name].weight * casadi.sumsqr(errors / index.cv) / 2
        outputs[f"index {name}"] = predicted

    fished = np.flatnonzero(data.catch).tolist()
    errors = np.log(data.catch[fished]) - casadi.log(stock.catch[fished])
    parts["catch"] = settings.fishery.catch_weight * casadi.sumsqr(errors)

    for source, composition in data.compositions.items():
        predicted = outputs[f"composition {source}"] = _proportions(composition, stock)
        # −n Σ p ln(p̂ / p), which is zero for a perfect fit
        fish = composition.weight * composition.sample_sizes[:, None] * composition.proportions
        perfect = float((fish * np.log(composition.proportions + TINY)).sum())
        parts[source] = perfect - casadi.dot(fish, casadi.log(predicted + TINY))

    if isinstance(samples := data.maturity, MaturitySamples):
        logit = blocks["maturity"][0] + blocks["maturity"][1] * samples.ages
        immature = samples.sampled - samples.mature
        binomial = samples.mature * log_logistic(logit) + immature * log_logistic(-logit)
        parts["maturity"] = -settings.maturity.weight * casadi.dot(samples.weights, binomial)

    return parts | _penalties(data, blocks, stock), outputs


def _penalties(data: AgeData, blocks: Blocks, stock: Dynamics) -> dict[str, Symbolic]:
    settings, sigma = data.settings, data.settings.recruitment.sigma

    def lognormal(logs: Symbolic, bias_correction: bool) -> Symbolic:
        """Σ (deviation + σ²/2)² / 2σ² + n ln σ"""
        squares = casadi.sumsqr(logs - mean(logs) + bias_correction * sigma**2 / 2)
        return settings.recruitment.weight * (
            squares / (2 * sigma**2) + logs.numel() * math.log(sigma)
        )

    log_f = blocks["fishing_mortality"]
    penalties = {
        "recruitment_deviations": lognormal(blocks["recruitment"], True),
        "initial_ages": lognormal(blocks["initial"], settings.initial_ages.bias_correction),
        "f_deviations": settings.fishery.f_penalty * casadi.sumsqr(log_f - mean(log_f)),
    }
    for fleet, curve in selective_fleets(data).items():
        ages = selected_ages(data, curve)
        penalty = selectivity_penalty(curve, stock.log_curves[fleet], ages, len(data.years))
        if not isinstance(penalty, int):
            penalties[f"{fleet}_selectivity"] = penalty
    return penalties


def penalty_weights(data: AgeData) -> dict[str, float]:
    """The multiplier of each penalty in the likelihood, by name."""
    settings = data.settings
    weights = {"recruitment": settings.recruitment.weight, "f": settings.fishery.f_penalty}
    for fleet, curve in selective_fleets(data).items():
        own = selectivity_weights(curve)
        weights |= {f"{fleet} {curve.form} {name}": weight for name, weight in own.items()}
    return weights


def _indexed(data: AgeData, stock: Dynamics, name: str) -> Symbolic:
    """[year]: what an index is proportional to."""
    survey = data.settings.surveys[name]
    if survey.is_selective:
        weight = data.population_weight if survey.measures == "biomass" else 1
        return casadi.sum2(stock.mean_numbers * stock.selectivity[name] * weight)
    return {
        "total_biomass": stock.biomass,
        "spawning_biomass": stock.spawning_biomass,
        "recruitment": stock.numbers[:, 0],
    }[survey.measures]


def _proportions(composition: CompositionData, stock: Dynamics) -> Symbolic:
    """[year, bin]: the selected fish, as they would be aged or measured."""
    rows = composition.years.tolist()
    selected = stock.mean_numbers[rows, :] * stock.selectivity[composition.fleet][rows, :]
    binned = casadi.mtimes(selected, casadi.sparsify(casadi.DM(composition.from_ages), 1e-16))
    return binned / casadi.repmat(casadi.sum2(binned), 1, len(composition.bins))


def _population_outputs(stock: Dynamics) -> dict[str, Symbolic]:
    fishery = stock.selectivity["fishery"]
    peaks = casadi.vertcat(*map(casadi.mmax, casadi.vertsplit(fishery)))
    return {
        "biomass": stock.biomass,
        "spawning_biomass": stock.spawning_biomass,
        "recruitment": stock.numbers[:, 0],
        "fishing_mortality": stock.apical_f * peaks,  # as if selectivity peaked at one
        "fitted_catch": stock.catch,
        "numbers": stock.numbers,
        "maturity": stock.maturity,
    } | {f"selectivity {fleet}": curve for fleet, curve in stock.selectivity.items()}
