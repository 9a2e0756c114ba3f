"""Fitting the age-structured model, and simulating from it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate
from typing import Self

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.core.names import WHOLE
from assess.core.notices import Notice, about
from assess.estimators.age_structured import describe, likelihood, limbs, projected
from assess.estimators.age_structured.data import AgeData, MaturitySamples
from assess.estimators.age_structured.parameters import parameter_groups
from assess.estimators.age_structured.prepare import prepare
from assess.estimators.age_structured.reweighting import fit_reweighted
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.estimators.fitting.likelihood_model import ByName, data_signature
from assess.estimators.fitting.parameters import Parameter, bounds_of
from assess.estimators.fitting.symbolic_model import SymbolicModel
from assess.numerics.newton import Optimum
from assess.numerics.quasi_newton import approach
from assess.results.fit import Fit
from assess.results.quantities import TIME_SERIES
from assess.stock.data import StockData

SAME, NEARLY_AS_GOOD = 1e-3, 2  # differences in negative log-likelihood
NOTABLE_CHANGE = 0.05  # of the last biomass


def build(settings: AgeStructured, stock: StockData) -> "AgeStructuredModel":
    return AgeStructuredModel(prepare(settings, stock))


class AgeStructuredModel(SymbolicModel):
    may_have_several_optima = True
    remedy = (
        "Try fixing that parameter or giving it a prior, or a simpler selectivity. A fleet with "
        "no compositions needs its selectivity given."
    )

    def __init__(self, data: AgeData) -> None:
        self.data, self.species, self.year = data, [WHOLE], int(data.years[-1])
        self._groups = parameter_groups(data)
        self.parameters = [parameter for group in self._groups.values() for parameter in group]

    def equations(self, values: Symbolic) -> tuple[Mapping[str, Symbolic], Mapping[str, Symbolic]]:
        ends = [0, *accumulate(map(len, self._groups.values()))]
        is_log = np.array([p.log for p in self.parameters], dtype=float)
        natural = is_log * casadi.exp(is_log * values) + (1 - is_log) * values

        def by_group(vector: Symbolic) -> dict[str, Symbolic]:
            return dict(zip(self._groups, casadi.vertsplit(vector, ends), strict=True))

        return likelihood.equations(self.data, by_group(values), by_group(natural))

    def search(self, start: Floats, parameters: list[Parameter]) -> Optimum:
        """A second limb of selectivity that has lost its shape is held on its bounds."""
        best = super().search(start, parameters)
        bounds = limbs.shapeless_limbs(parameters, best.values, self.data.ages)
        if not bounds:
            return best
        values, held = best.values.copy(), list(parameters)
        for i, bound in bounds.items():
            values[i], held[i] = bound, replace(held[i], fixed=True)
        return super().search(values, held)

    def relabelled(self, draws: Floats) -> Floats:
        return limbs.steeper_limb_first([p for p in self.parameters if not p.fixed], draws)

    def describe(self, values: Floats, covariance: Floats | None) -> Fit:
        data, fit = self.data, Fit(self.year)
        parts, outputs = self.compiled.evaluate(values)
        self.add_components(fit, parts, values)
        errors = {}
        if covariance is not None:
            wanted = [*TIME_SERIES, *(f"index {name}" for name in data.indices)]
            errors = self.compiled.standard_errors(wanted, values, covariance)
            describe.add_fits(fit, data, outputs, errors)
            describe.add_tables_at_age(fit, data, outputs)
        describe.add_series(fit, data, outputs, errors)
        projected.add_population(fit, data, outputs, math.exp(values[0]))
        for source, composition in data.compositions.items():
            fit.estimates.add("composition_weight", composition.weight, source=source)
            fit.likelihood.composition_weights[source] = composition.weight
        observed = [data.catch, *(index.values for index in data.indices.values())]
        observed += [each.proportions[each.is_observed] for each in data.compositions.values()]
        fit.estimates.add("observation_count", sum(array.size for array in observed))
        fit.likelihood.data_signature = _signature(data, observed)
        fit.likelihood.penalty_weights |= likelihood.penalty_weights(data)
        settings, surveys = data.settings, data.settings.surveys.values()
        fit.ages.spawners_at_year_start = (
            settings.reported_spawning_biomass == "start_of_year" and settings.spawning_month > 1
        )
        fit.scale_is_free = all(survey.catchability.known is None for survey in surveys)
        return fit

    def fit(self, start: ByName = None, held: ByName = None, errors: bool = True) -> Fit:
        if self.data.settings.reweighting:
            return fit_reweighted(type(self), self.data, start, held, errors)
        if start or held:
            return super().fit(start, held, errors)
        return fit_afresh(self, errors)

    def look_for_rival(self, fit: Fit) -> None:
        warn_of_rival(fit, self, ends_of_starts(self))

    def better_within_bounds(self, fit: Fit) -> ByName:
        """If a fit rests on the config's bounds, a better optimum that is clear of one of them."""

        def on_bounds(values: Floats) -> set[str]:
            pairs = zip(self.parameters, values, strict=True)
            return {p.name for p, x in pairs if p.has_stated_bounds and not p.lower < x < p.upper}

        if not (pressed := on_bounds(self.values_from(fit.likelihood.optimum))):
            return None
        objective, values = ends_of_starts(self)[0]
        is_better = _gap(objective, fit) < -SAME and pressed - on_bounds(values)
        return self.by_name(values) if is_better else None

    def predicted_compositions(self, optimum: Mapping[str, float]) -> dict[str, Floats]:
        outputs = self.compiled.evaluate(self.values_from(optimum))[1]
        return {source: outputs[f"composition {source}"] for source in self.data.compositions}

    def simulate(self, values: Floats, rng: np.random.Generator) -> tuple[Self, Fit]:
        """New surveys, catch and compositions about the fitted population."""
        data, outputs = self.data, self.compiled.evaluate(values)[1]
        indices = {}
        for name, index in data.indices.items():
            survey = data.settings.surveys[name]
            predicted = outputs[f"index {name}"][index.years, 0]
            noise = rng.normal(0, index.sd / math.sqrt(survey.weight))
            drawn = predicted + noise if survey.errors == "normal" else predicted * np.exp(noise)
            indices[name] = replace(index, values=drawn)
        compositions = {}
        for source, each in data.compositions.items():
            sizes = np.maximum(np.round(each.weight * each.sample_sizes), 1).astype(int)
            counts = rng.multinomial(sizes, outputs[f"composition {source}"])
            compositions[source] = replace(each, proportions=counts / sizes[:, None])
        catch_sd = (2 * data.catch_weights) ** -0.5
        catch = outputs["fitted_catch"][:, 0] * rng.lognormal(0, catch_sd, len(data.catch))
        simulated = replace(data, catch=catch, indices=indices, compositions=compositions)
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
        *(each.weight * each.sample_sizes for each in data.compositions.values()),
        [survey.weight for survey in settings.surveys.values()],
        data.catch_weights,
        math.log(settings.multinomial_constant),
        *of_maturity,
    )


def fit_afresh(model: SymbolicModel, errors: bool) -> Fit:
    """The better of two starts, with a warning if the other is nearly as good."""
    ends = ends_of_starts(model)
    fit = model.fit(model.by_name(ends[0][1]), errors=errors)
    # BFGS can stray along a second limb's ridges, where Newton's method alone does not.
    if fit.failures or limbs.has_free_second_limb(model.parameters):
        careful = model.fit(model.by_name(model.values_from({})), errors=errors)
        if not careful.failures and (
            fit.failures or _gap(careful.likelihood.objective, fit) < SAME
        ):
            fit = careful
    warn_of_rival(fit, model, ends)
    return fit


def ends_of_starts(model: SymbolicModel) -> list[tuple[float, Floats]]:
    """A steep and a shallow selectivity can both suit the data, so both are tried."""
    parameters = model.parameters
    starts = [model.values_from({}), limbs.steeper(parameters)]
    return approach(model, starts, *bounds_of(parameters), np.array([p.fixed for p in parameters]))


def warn_of_rival(fit: Fit, model: SymbolicModel, ends: list[tuple[float, Floats]]) -> None:
    if not fit.failures:
        warnings = (_warning_of(objective, values, fit, model) for objective, values in ends)
        fit.warnings += list(filter(None, warnings))[:1]


def _gap(objective: float | None, fit: Fit) -> float:
    assert objective is not None and fit.likelihood.objective is not None
    return objective - fit.likelihood.objective


def _warning_of(objective: float, values: Floats, fit: Fit, model: SymbolicModel) -> Notice | None:
    """Of another start's end, if it fits about as well and would give other advice."""
    gap = _gap(objective, fit)
    if abs(gap) < SAME or gap > NEARLY_AS_GOOD:
        return None
    biomass = model.compiled.evaluate(values)[1]["biomass"][-1, 0]
    change = biomass / fit.biomass()[fit.year].estimate - 1
    if abs(change) < NOTABLE_CHANGE:
        return None
    other = f"a {fit.year} biomass {abs(change):.0%} {'higher' if change > 0 else 'lower'}"
    if gap < 0:
        found = f"Another start went {-gap:.2f} lower in negative log-likelihood, to {other}."
        remedy = "Run `assess jitter` before you use this fit."
        return Notice("better-optimum", about(fit.year), found, remedy)
    found = (
        f"Another start ends only {gap:.2f} higher in negative log-likelihood, with {other}. The "
        "data barely tell the two apart, and the intervals cover only the better."
    )
    return Notice("rival-optimum", about(fit.year), found)
