"""What the model predicts for each catch, index and composition, and their likelihoods."""

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import varying
from assess.estimators.age_structured.data import AgeData, CompositionData, FisheryData
from assess.estimators.age_structured.dynamics import Dynamics, weighed
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Term
from assess.numerics.autodiff import sparse
from assess.population.equations import in_month


def catch_term(fishery: FisheryData, predicted: Symbolic) -> Term:
    """Σ λ[t] (ln(C / Ĉ) + any bias correction)². With a CV, λ = 1/(2 sd²), and Σ ln sd is added."""
    fished = np.flatnonzero(fishery.catch)
    logs = np.log(fishery.catch[fished]) + fishery.bias[fished]
    sd = (2 * fishery.catch_weights[fished]) ** -0.5
    residuals = (logs - casadi.log(predicted[fished.tolist()])) / sd
    nll = casadi.sumsqr(residuals) / 2 + fishery.has_cv * np.log(sd).sum()
    return Term(nll, "totals", residuals, fished)


def _selected(
    stock: Dynamics, fleet: str, sex: int, month: float | None, years: list[int]
) -> Symbolic:
    """s N in a month, or else s N̄, as [year, age]."""
    if month is None:
        numbers = stock.mean_numbers[sex][years, :]
    else:
        total = stock.total_mortality[sex][years, :]
        numbers = in_month(stock.numbers[sex][years, :], total, month)
    return numbers * stock.selectivity[fleet][sex][years, :]


def index(
    data: AgeData, symbols: Symbols, stock: Dynamics, name: str, years: list[int]
) -> Symbolic:
    """q × availability × what the index measures, in some years."""
    survey, observed = data.settings.surveys[name], data.indices[name]
    if survey.is_selective:
        weight = observed.weight[:, years] if survey.measures == "biomass" else np.ones(2)
        month = data.settings.month_of(name)
        measured = weighed([_selected(stock, name, s, month, years) for s in data.sexes], weight)
    else:
        series = {
            "total_biomass": stock.biomass,
            "spawning_biomass": stock.spawning_biomass,
            "recruitment": stock.recruits,
        }
        measured = series[survey.measures][years]
    catchability = varying.value(data, symbols, Named("catchability", name))
    return varying.in_years(catchability, years) * observed.availability[years] * measured


def index_residuals(data: AgeData, name: str, predicted: Symbolic) -> Symbolic:
    """(I − Î) / sd for normal errors, and else (ln(I / Î) + any bias correction) / sd."""
    observed = data.indices[name]
    if data.settings.surveys[name].errors == "normal":
        return (observed.values - predicted) / observed.sd
    return (np.log(observed.values) - casadi.log(predicted) + observed.bias) / observed.sd


def index_term(data: AgeData, name: str, residuals: Symbolic) -> Term:
    """λ Σ residual² / 2. The exact lognormal has Σ ln sd too."""
    survey, nll = data.settings.surveys[name], casadi.sumsqr(residuals) / 2
    if survey.errors == "exact_lognormal":
        nll += np.log(data.indices[name].sd).sum()
    weighted = residuals * survey.weight**0.5
    return Term(survey.weight * nll, "totals", weighted, data.indices[name].years)


def proportions(composition: CompositionData, stock: Dynamics) -> Symbolic:
    """[year, cell]: the selected fish, as they would be aged or measured."""
    fleet, month, fish, periods = composition.fleet, composition.month, [], []
    for years, from_ages in composition.periods:
        by_sex = np.split(from_ages, len(stock.numbers))
        sampled = [sex for sex, own in enumerate(by_sex) if own.any()]
        selected = (_selected(stock, fleet, sex, month, years.tolist()) for sex in sampled)
        fish.append(casadi.horzcat(*selected))
        periods.append(fish[-1] @ sparse(np.vstack([by_sex[sex] for sex in sampled])))
    binned = casadi.vertcat(*periods)
    return binned / casadi.sum2(binned if composition.is_rescaled else casadi.vertcat(*fish))
