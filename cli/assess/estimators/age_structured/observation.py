"""What the model predicts for the catch, each index and each composition, and their likelihoods."""

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured.data import AgeData, Columns, CompositionData
from assess.estimators.age_structured.dynamics import Dynamics
from assess.population.equations import in_month


def catch_nll(data: AgeData, stock: Dynamics) -> Symbolic:
    """Σ λ[t] ln(C / Ĉ)²"""
    fished = np.flatnonzero(data.catch).tolist()
    errors = np.log(data.catch[fished]) - casadi.log(stock.catch[fished])
    return casadi.dot(data.catch_weights[fished], errors**2)


def _selected(stock: Dynamics, fleet: str, month: float | None, years: list[int]) -> Symbolic:
    """s N in a month, or else s N̄, as [year, age]."""
    if month is None:
        numbers = stock.mean_numbers[years, :]
    else:
        numbers = in_month(stock.numbers[years, :], stock.total_mortality[years, :], month)
    return numbers * stock.selectivity[fleet][years, :]


def index(
    data: AgeData, columns: Columns, stock: Dynamics, name: str, years: list[int]
) -> Symbolic:
    """q × availability × what the index measures, in some years."""
    survey = data.settings.surveys[name]
    if survey.is_selective:
        weight = data.population_weight[years] if survey.measures == "biomass" else 1
        measured = casadi.sum2(_selected(stock, name, survey.month, years) * weight)
    else:
        series = {
            "total_biomass": stock.biomass,
            "spawning_biomass": stock.spawning_biomass,
            "recruitment": stock.numbers[:, 0],
        }
        measured = series[survey.measures][years]
    catchability = casadi.exp(columns[f"catchability {name}"])
    return catchability * data.indices[name].availability[years] * measured


def index_residuals(data: AgeData, name: str, predicted: Symbolic) -> Symbolic:
    """(I − Î) / sd for normal errors, and else ln(I / Î) / sd."""
    observed = data.indices[name]
    if data.settings.surveys[name].errors == "normal":
        return (observed.values - predicted) / observed.sd
    return (np.log(observed.values) - casadi.log(predicted)) / observed.sd


def index_nll(data: AgeData, name: str, residuals: Symbolic) -> Symbolic:
    """λ Σ residual² / 2. The exact lognormal has Σ ln sd too."""
    survey, nll = data.settings.surveys[name], casadi.sumsqr(residuals) / 2
    if survey.errors == "exact_lognormal":
        nll += np.log(data.indices[name].sd).sum()
    return survey.weight * nll


def proportions(composition: CompositionData, stock: Dynamics) -> Symbolic:
    """[year, bin]: the selected fish, as they would be aged or measured."""
    periods = []
    for years, from_ages in composition.periods:
        selected = _selected(stock, composition.fleet, composition.month, years.tolist())
        periods.append(casadi.mtimes(selected, casadi.sparsify(casadi.DM(from_ages), 1e-16)))
    binned = casadi.vertcat(*periods)
    return binned / casadi.repmat(casadi.sum2(binned), 1, len(composition.bins))


def multinomial_nll(composition: CompositionData, predicted: Symbolic, constant: float) -> Symbolic:
    """n Σ (p + c) ln((p + c) / (p̂ + c)), which is zero for a perfect fit."""
    observed = composition.proportions + constant
    fish = composition.weight * composition.sample_sizes[:, None] * observed
    perfect = float((fish * np.log(observed)).sum())
    return perfect - casadi.dot(fish, casadi.log(predicted + constant))
