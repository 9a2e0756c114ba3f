"""Fitting the age-structured model, and simulating from it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from typing import Self, cast

import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.core.names import WHOLE
from assess.estimators.age_structured import describe, likelihood, limbs, msy, projected
from assess.estimators.age_structured.composition_likelihoods import LogisticNormal
from assess.estimators.age_structured.data import AgeData, CompositionData, MaturitySamples
from assess.estimators.age_structured.outputs import Outputs, Series
from assess.estimators.age_structured.parameters import parameters_of
from assess.estimators.age_structured.prepare import prepare
from assess.estimators.age_structured.reweighting import fit_reweighted
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.age_structured.settings.named import Named
from assess.estimators.age_structured.starts import (
    SAME,
    approached,
    ends_of_starts,
    fit_afresh,
    gap_to,
    warn_of_rival,
)
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.varying import with_yearly_prior_cv
from assess.estimators.fitting.likelihood_model import ByName, data_signature
from assess.estimators.fitting.parameters import Parameter
from assess.estimators.fitting.symbolic_model import SymbolicModel
from assess.numerics.autodiff import independent_directions, standard_errors
from assess.numerics.newton import Optimum
from assess.population.population import STEP
from assess.results.fit import Fit
from assess.stock.data import StockData


def build(settings: AgeStructured, stock: StockData) -> "AgeStructuredModel":
    model = AgeStructuredModel(prepare(settings, stock))
    if not any(p.is_effect for p in model.parameters):
        return model
    state_space = import_module("assess.estimators.age_structured.state_space")
    return cast(AgeStructuredModel, state_space.StateSpaceModel(model.data))


class AgeStructuredModel(SymbolicModel):
    may_have_several_optima = True
    remedy = (
        "Try fixing that parameter or giving it a prior, or a simpler selectivity. A fleet with "
        "no compositions needs a fixed selectivity."
    )

    def __init__(self, data: AgeData) -> None:
        self.data, self.species, self.year = data, [WHOLE], int(data.years[-1])
        self.parameters = parameters_of(data)

    def equations(self, values: Symbolic) -> tuple[Mapping[str, Symbolic], Outputs]:
        return likelihood.equations(self.data, Symbols((self.parameters, values)))

    def outputs_at(self, values: Floats) -> Outputs:
        outputs: Outputs = self.compiled.evaluate(values)[1]
        return outputs

    def search(self, start: Floats, parameters: list[Parameter]) -> Optimum:
        """A second limb of selectivity that has lost its shape is fixed at its bounds."""
        best = super().search(start, parameters)
        bounds = limbs.shapeless_limbs(parameters, best.values, self.data.ages)
        if not bounds:
            return best
        values, held = best.values.copy(), list(parameters)
        for i, bound in bounds.items():
            values[i], held[i] = bound, replace(held[i], fixed=True)
        return super().search(values, held)

    def approach(self, start: Floats) -> Floats:
        return approached(self, start)

    def with_prior_cv(self, name: str, cv: float) -> Self:
        (own,) = (p for p in self.parameters if p.name == name)
        if own.prior and not own.prior.repeats:  # it is in the equations
            return type(self)(with_yearly_prior_cv(self.data, Named(own.quantity, own.source), cv))
        return super().with_prior_cv(name, cv)

    def relabelled(self, draws: Floats) -> Floats:
        return limbs.steeper_limb_first([p for p in self.parameters if not p.fixed], draws)

    def describe(self, values: Floats, covariance: Floats | None) -> Fit:
        data, fit = self.data, Fit(self.year)
        parts, outputs = self.compiled.evaluate(values)
        self.add_components(fit, parts, values)
        errors = moved = None
        if covariance is not None:
            errors, moved = self._uncertainty(values, covariance)
            describe.add_fits(fit, data, outputs, errors, self.one_step_residuals(values))
            describe.add_process_errors(fit, data, outputs, errors)
            describe.add_tables_at_age(fit, data, outputs)
        describe.add_series(fit, data, outputs.series, errors)
        describe.add_given_values(fit, data, outputs)
        fit.estimates.extend(data.fitted_curves)
        projected.add_population(fit, data, outputs)
        if outputs.curve:
            msy.add_msy(fit, data, outputs, moved)
        for source, (first, *_) in data.compositions.items():
            fit.estimates.add("composition_weight", first.weight, source=source)
            fit.likelihood.composition_weights[source] = first.weight
        observed = [each.catch for each in data.fisheries.values()]
        observed += [index.values for index in data.indices.values()]
        for source, samples in data.compositions.items():
            drops_zeros = isinstance(outputs.likelihoods[source], LogisticNormal)
            observed += [
                s.proportions[s.proportions > 0 if drops_zeros else s.is_observed] for s in samples
            ]
        fit.estimates.add("observation_count", sum(array.size for array in observed))
        fit.likelihood.data_signature = _signature(data, observed)
        fit.likelihood.is_marginal = any(p.is_effect for p in self.parameters)
        fit.likelihood.penalty_weights |= likelihood.penalty_weights(data)
        settings, surveys = data.settings, data.settings.surveys.values()
        fit.ages.spawners_at_year_start = (
            settings.reported_spawning_biomass == "start_of_year" and settings.spawning_month > 1
        )
        fit.scale_is_free = all(survey.catchability.known is None for survey in surveys)
        return fit

    def one_step_residuals(self, values: Floats) -> dict[str, Floats]:
        """Of the normal observations, by source, where random effects link them."""
        return {}

    def _uncertainty(self, values: Floats, covariance: Floats) -> tuple[Series, list[Outputs]]:
        """The series' standard errors, and the outputs a step along each direction of MSY."""

        def wanted(outputs: Outputs) -> tuple[Series, list[Symbolic]]:
            of_msy = projected.what_they_rest_on(self.data, outputs) if outputs.curve else []
            return outputs.series, of_msy

        of_series, of_msy = self.compiled.jacobians(wanted, values)
        errors = standard_errors(of_series, covariance)
        if not of_msy:
            return errors, []
        jacobian = np.vstack([each.reshape(-1, len(values)) for each in of_msy])
        steps = STEP * independent_directions(jacobian, covariance)
        return errors, [self.outputs_at(values + step) for step in steps]

    def fit(self, start: ByName = None, held: ByName = None, errors: bool = True) -> Fit:
        if self.data.settings.reweighting:
            return fit_reweighted(type(self), self.data, start, held, errors)
        if start or held:
            return super().fit(start, held, errors)
        return self._fit_afresh(errors)

    def _fit_afresh(self, errors: bool) -> Fit:
        return fit_afresh(self, errors)

    def look_for_rival(self, fit: Fit) -> None:
        warn_of_rival(fit, self, ends_of_starts(self))

    def better_within_bounds(self, fit: Fit) -> ByName:
        """If a fit is at the config's bounds, any better optimum that is off one of them."""

        def on_bounds(values: Floats) -> set[str]:
            pairs = zip(self.parameters, values, strict=True)
            return {p.name for p, x in pairs if p.has_stated_bounds and not p.lower < x < p.upper}

        if not (pressed := on_bounds(self.values_from(fit.likelihood.optimum))):
            return None
        objective, values = ends_of_starts(self)[0]
        is_better = gap_to(objective, fit) < -SAME and pressed - on_bounds(values)
        return self.by_name(values) if is_better else None

    def predicted_compositions(self, optimum: Mapping[str, float]) -> dict[str, list[Floats]]:
        return self.outputs_at(self.values_from(optimum)).proportions

    def simulate(self, values: Floats, rng: np.random.Generator) -> tuple[Self, Fit]:
        """New surveys, catch and compositions about the fitted population."""
        data, outputs = self.data, self.outputs_at(values)
        indices = {}
        for name, index in data.indices.items():
            survey = data.settings.surveys[name]
            predicted = outputs.series.indices[name][index.years, 0]
            noise = rng.normal(0, index.sd / math.sqrt(survey.weight)) - index.bias
            drawn = predicted + noise if survey.errors == "normal" else predicted * np.exp(noise)
            indices[name] = replace(index, values=drawn)
        compositions: dict[str, list[CompositionData]] = {}
        for source, samples in data.compositions.items():
            for each, predicted in zip(samples, outputs.proportions[source], strict=True):
                shares = outputs.likelihoods[source].simulated(each, predicted, rng)
                compositions.setdefault(source, []).append(replace(each, proportions=shares))
        fisheries = {}
        for name, fishery in data.fisheries.items():
            factors = rng.lognormal(-fishery.bias, (2 * fishery.catch_weights) ** -0.5)
            fisheries[name] = replace(fishery, catch=outputs.catch[name][:, 0] * factors)
        simulated = replace(data, fisheries=fisheries, indices=indices, compositions=compositions)
        return type(self)(simulated), self.sample(values, rng)


def _signature(data: AgeData, observed: list[Floats]) -> str:
    settings, samples = data.settings, data.maturity
    of_maturity = []
    if isinstance(samples, MaturitySamples):
        constant, weight = settings.maturity.constant, settings.maturity.weight
        of_maturity = [samples.sampled, samples.mature + constant, weight * samples.weights]
    return data_signature(
        *observed,
        *(index.sd for index in data.indices.values()),
        *(each.weighted_sizes for each in data.samples),
        [survey.weight for survey in settings.surveys.values()],
        *(each.catch_weights for each in data.fisheries.values()),
        math.log(settings.multinomial_constant),
        *of_maturity,
        # The multinomial is measured from a perfect fit, and so is on another scale.
        [i for i, (*_, each) in enumerate(settings.compositions().values()) if each.has_theta],
        list(_other_scales(data).encode(errors="replace")),
    )


def _other_scales(data: AgeData) -> str:
    """What else changes the likelihood's scale. A marginal one has that of what it penalizes."""
    settings = data.settings
    found = [
        s for s, (*_, own) in settings.compositions().items() if own.likelihood == "logistic_normal"
    ]
    found += [name for name, each in data.fisheries.items() if each.has_cv]
    if settings.random_effects():
        penalized = settings.processes().keys() - settings.random_effects().keys()
        found += [settings.information, *sorted(map(" ".join, penalized))]
    return ",".join(found)
