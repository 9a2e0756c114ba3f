"""The model put together from its parts: the negative log-likelihood by component, and outputs."""

import casadi

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import (
    initial_ages,
    maturity,
    observation,
    recruitment,
    selectivity,
)
from assess.estimators.age_structured.data import AgeData, Columns
from assess.estimators.age_structured.dynamics import Dynamics, dynamics
from assess.estimators.age_structured.settings.fleets import FISHERY
from assess.numerics.autodiff import mean

Named = dict[str, Symbolic]


def equations(data: AgeData, columns: Columns, natural: Columns) -> tuple[Named, Named]:
    """`natural` has the same parameters as `columns`, on their natural scales."""
    settings = data.settings
    fleets = {name: selectivity.selected(data, name, natural) for name in settings.selectivities}
    stock = dynamics(data, columns, {name: each.at_age for name, each in fleets.items()})
    parts: Named = {}
    outputs = _population_outputs(stock)

    every_year = list(range(len(data.years)))
    for name, index in data.indices.items():
        outputs[f"index {name}"] = observation.index(data, columns, stock, name, every_year)
        predicted = observation.index(data, columns, stock, name, index.years.tolist())
        outputs[f"residuals {name}"] = observation.index_residuals(data, name, predicted)
        parts[name] = observation.index_nll(data, name, outputs[f"residuals {name}"])
    parts["catch"] = observation.catch_nll(data, stock)
    for source, composition in data.compositions.items():
        predicted = outputs[f"composition {source}"] = observation.proportions(composition, stock)
        constant = settings.multinomial_constant
        parts[source] = observation.multinomial_nll(composition, predicted, constant)
    parts["maturity"] = maturity.samples_nll(data, columns)

    log_f = columns["fishing_mortality"]
    parts["recruitment_deviations"] = recruitment.penalty(data, columns)
    parts["initial_ages"] = initial_ages.penalty(data, columns)
    parts["f_deviations"] = settings.fishery.f_penalty * casadi.sumsqr(log_f - mean(log_f))
    for name, each in fleets.items():
        if each.penalties:
            parts[f"{name}_selectivity"] = sum(each.penalties)
    return {name: part for name, part in parts.items() if part is not None}, outputs


def penalty_weights(data: AgeData) -> dict[str, float]:
    """The multiplier of each penalty in the likelihood, by name."""
    settings = data.settings
    weights = {
        "recruitment": settings.recruitment.weight,
        "f": settings.fishery.f_penalty,
        "maturity at age 0": settings.maturity.age_zero_penalty,
    }
    for fleet in settings.selectivities:
        weights |= selectivity.penalty_weights(data, fleet)
    return weights


def _population_outputs(stock: Dynamics) -> Named:
    peaks = casadi.vertcat(*map(casadi.mmax, casadi.vertsplit(stock.selectivity[FISHERY])))
    return {
        "biomass": stock.biomass,
        "spawning_biomass": stock.spawning_biomass,
        "recruitment": stock.numbers[:, 0],
        "fishing_mortality": stock.apical_f * peaks,  # as if selectivity peaked at one
        "fitted_catch": stock.catch,
        "numbers": stock.numbers,
        "maturity": stock.maturity,
    } | {f"selectivity {fleet}": curve for fleet, curve in stock.selectivity.items()}
