"""The model put together from its parts: the negative log-likelihood by component, and outputs."""

from collections.abc import Iterator

import casadi

from assess.core.arrays import Symbolic
from assess.estimators.age_structured import (
    fishing,
    initial_ages,
    maturity,
    observation,
    process_error,
    recruitment,
    recruitment_penalties,
    selectivity,
    varying,
)
from assess.estimators.age_structured.composition_likelihoods import Likelihood, likelihood_of
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.dynamics import Dynamics, dynamics
from assess.estimators.age_structured.outputs import Outputs, Series
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Term
from assess.numerics.autodiff import row_maxima

# Each with the component that it is added to. A bare expression is a penalty.
Terms = Iterator[tuple[str, Term | Symbolic]]


def equations(data: AgeData, symbols: Symbols) -> tuple[dict[str, Symbolic], Outputs]:
    terms, outputs = terms_and_outputs(data, symbols)
    parts: dict[str, Symbolic] = {}
    for name, term in terms:
        parts[name] = parts.get(name, 0) + term.nll
    return parts, outputs


def terms_and_outputs(data: AgeData, symbols: Symbols) -> tuple[list[tuple[str, Term]], Outputs]:
    fleets = selectivity.selected(data, symbols)
    stock = dynamics(data, symbols, {name: each.at_age for name, each in fleets.items()})
    curve = recruitment.curve(data, symbols, stock.natural_mortality[0], stock.maturity)
    spawners = casadi.vertcat(stock.run_in_spawners, stock.spawners)
    parents = recruitment.parents(data, curve, spawners)
    deviations = recruitment.deviations(data, symbols, curve, parents)
    residuals = {}
    for name, index in data.indices.items():
        predicted = observation.index(data, symbols, stock, name, index.years.tolist())
        residuals[name] = observation.index_residuals(data, name, predicted)
    proportions = {
        source: [observation.proportions(each, stock) for each in samples]
        for source, samples in data.compositions.items()
    }
    likelihoods = {source: likelihood_of(source, symbols) for source in data.compositions}

    terms = [
        *_of_data(data, stock, residuals, proportions, likelihoods),
        ("maturity", maturity.samples_nll(data, symbols)),
        *recruitment_penalties.penalties(data, symbols, deviations),
        *(("initial_ages", term) for term in initial_ages.penalties(data, symbols)),
        *(
            ("process_error", t)
            for t in process_error.densities(data, symbols, stock.process_errors)
        ),
        *fishing.penalties(data, symbols),
        *((f"{name}_selectivity", term) for name in fleets for term in fleets[name].penalties),
        *varying.penalties(data, symbols),
    ]
    return [(name, Term.of(term)) for name, term in terms if term is not None], Outputs(
        series=_series(data, symbols, stock, deviations["curve" if curve else "mean"]),
        numbers=stock.numbers,
        process_errors=stock.process_errors,
        natural_mortality=stock.natural_mortality,
        maturity=stock.maturity,
        selectivity=stock.selectivity,
        male_multipliers={name: each.male_multiplier for name, each in fleets.items()},
        catch=stock.catch,
        spawners=stock.spawners,
        recruits=symbols.natural("recruitment"),
        parents=parents,
        curve=curve,
        sigma_about_curve=recruitment.sigma_about_curve(data, symbols),
        residuals=residuals,
        proportions=proportions,
        likelihoods=likelihoods,
    )


def _of_data(
    data: AgeData,
    stock: Dynamics,
    residuals: dict[str, Symbolic],
    proportions: dict[str, list[Symbolic]],
    likelihoods: dict[str, Likelihood],
) -> Terms:
    for name in data.indices:
        yield name, observation.index_term(data, name, residuals[name])
    for name, fishery in data.fisheries.items():
        if fishery.catch.any():
            yield (
                data.component(name, "catch"),
                observation.catch_term(fishery, stock.catch[name]),
            )
    constant = data.settings.multinomial_constant
    for source, samples in data.compositions.items():
        for each, predicted in zip(samples, proportions[source], strict=True):
            yield source, likelihoods[source].term(each, predicted, constant)


def penalty_weights(data: AgeData) -> dict[str, float]:
    """The multiplier of each penalty in the likelihood, by name."""
    settings, weights = data.settings, recruitment_penalties.penalty_weights(data)
    for name, fishery in settings.every_fishery.items():
        if not fishery.f_deviations:
            weights[data.component(name, "f")] = fishery.f_penalty
        if fishery.f_level:
            weights[data.component(name, "f_level")] = fishery.f_level.weight
    weights["maturity at age 0"] = settings.maturity.age_zero_penalty
    if sd := settings.initial_ages.sex_difference_sd:
        weights["the sexes' first year"] = sd**-2
    for name, own in (
        ("the first year's ages", settings.first_year),
        ("numbers", settings.numbers),
    ):
        if own and own.sigma and not own.integrate:
            weights[name] = own.fixed_sd**-2
    for fleet in settings.selectivities:
        weights |= selectivity.penalty_weights(data, fleet)
    return weights | varying.penalty_weights(data)


def _series(data: AgeData, symbols: Symbols, stock: Dynamics, deviations: Symbolic) -> Series:
    largest_f = {}  # over ages and sexes
    for name, f in stock.f.items():
        largest_f[name] = f * row_maxima(casadi.horzcat(*stock.selectivity[name]))
    every_year = list(range(len(data.years)))
    return Series(
        biomass=stock.biomass,
        spawning_biomass=stock.spawning_biomass,
        recruitment=stock.recruits,
        fishing_mortality=sum(largest_f.values()),
        by_fishery=largest_f,
        indices={n: observation.index(data, symbols, stock, n, every_year) for n in data.indices},
        recruitment_deviations=deviations,
        recent_process_error=process_error.recent_mean(data, stock.process_errors),
        derived=varying.derived(data, symbols),
    )
