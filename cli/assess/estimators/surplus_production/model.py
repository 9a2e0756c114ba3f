"""Fitting the surplus production model, and simulating from it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Self

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.estimators.fitting.likelihood_model import data_signature
from assess.estimators.fitting.parameters import Parameter, estimable, positive, within
from assess.estimators.fitting.symbolic_model import SymbolicModel
from assess.estimators.surplus_production import describe
from assess.estimators.surplus_production.kalman import State, run_filter, smooth
from assess.estimators.surplus_production.prepare import ProductionData, prepare
from assess.estimators.surplus_production.settings import SurplusProduction
from assess.numerics.autodiff import standard_errors
from assess.results.fit import Fit
from assess.stock.data import StockData


def build(settings: SurplusProduction, stock: StockData) -> "SurplusProductionModel":
    return SurplusProductionModel(prepare(settings, stock))


class SurplusProductionModel(SymbolicModel):
    """The parameters are each species' first biomass, a, k and q, then f for each catch."""

    scalar_graph = True
    remedy = "Try a tighter prior on `growth_rate`, or a fixed `catchability`."

    def __init__(self, data: ProductionData) -> None:
        self.data, self.species, self.year = data, data.species, int(data.years[-1])
        self.parameters: list[Parameter] = []
        levels = []
        for i, name in enumerate(data.species):
            q = estimable(
                "catchability", data.catchability[i], 1, (1e-6, 1e3), species=name, source="survey"
            )
            levels.append(level := float(np.nanmean(data.survey[:, i])) / math.exp(q.start))
            biomass = replace(positive("", level, level / 1e3, level * 1e6), species=name)
            a = estimable("growth_rate", data.growth_rate[i], 0.1, (1e-5, 5), species=name)
            k = replace(biomass, quantity="carrying_capacity", lower=math.log(level / 1e6))
            if capacity := data.carrying_capacity[i]:
                k = within(k, capacity.bounds)
            self.parameters += [
                replace(biomass, quantity="initial_biomass", element=str(data.years[0])),
                a,
                replace(k, narrowed_by=a.name),
                q,
            ]
        for t, i in np.argwhere(data.catch):
            f = positive("fishing_mortality", data.catch[t, i] / levels[i], 1e-15, 10)
            self.parameters.append(replace(f, species=data.species[i], element=str(data.years[t])))

    def equations(self, values: Symbolic) -> tuple[Mapping[str, Symbolic], Mapping[str, Symbolic]]:
        data, count = self.data, len(self.data.species)
        first, log_a, log_k, log_q = (values[i : 4 * count : 4] for i in range(4))
        f = casadi.SX.zeros(*data.catch.shape)
        for position, (t, i) in enumerate(np.argwhere(data.catch).tolist(), 4 * count):
            f[t, i] = casadi.exp(values[position])
        a, k = casadi.exp(log_a), casadi.exp(log_k)
        filtered = run_filter(data, first, a, log_k, log_q, f)
        midyears = filtered.predicted[1::2]
        outputs = {
            "fishing_mortality": f,
            "catchability": casadi.exp(log_q),
            "reference_points": casadi.horzcat(a, k / math.e, a * k / math.e).T,
            "survey": casadi.horzcat(*(casadi.exp(s.mean + log_q) for s in midyears)).T,
            "log variance of survey": casadi.horzcat(
                *(casadi.diag(s.variance) for s in midyears)
            ).T,
            **_biomass("biomass", filtered.predicted[::2]),
            **_biomass("smoothed_biomass", smooth(filtered)[::2]),
        }
        return {"survey": filtered.survey_nll, "catch": filtered.catch_nll}, outputs

    def describe(self, values: Floats, covariance: Floats | None) -> Fit:
        data, fit = self.data, Fit(self.year, self.species)
        parts, outputs = self.compiled.evaluate(values)
        self.add_components(fit, parts, values)
        errors = {}
        if covariance is not None:
            jacobians = self.compiled.jacobians(
                lambda every: {name: every[name] for name in describe.UNCERTAIN}, values
            )
            errors = standard_errors(jacobians, covariance)
            describe.add_fits(fit, data, outputs, errors)
        describe.add_estimates(fit, data, outputs, errors)
        seen = ~np.isnan(data.survey)
        fit.estimates.add("observation_count", seen.sum() + np.count_nonzero(data.catch))
        fit.likelihood.data_signature = data_signature(
            data.survey[seen], data.survey_cv[seen], data.catch
        )
        fit.scale_is_free = all(q.known is None for q in data.catchability)
        return fit

    def sample(self, values: Floats, rng: np.random.Generator) -> Fit:
        outputs = self.compiled.evaluate(values)[1]
        for name in describe.STATES:
            log_sd = np.sqrt(np.maximum(outputs[f"variance of {name}"], 0)) / outputs[name]
            outputs[name] *= rng.lognormal(0, log_sd)
        return self._with_states(outputs, values)

    def simulate(self, values: Floats, rng: np.random.Generator) -> tuple[Self, Fit]:
        """A new path of biomass under the fitted F, with new surveys and catches."""
        data, outputs = self.data, self.compiled.evaluate(values)[1]
        first, log_a, log_k, log_q = values[: 4 * len(data.species)].reshape(-1, 4).T
        f, persistence, path = outputs["fishing_mortality"], np.exp(-np.exp(log_a) / 2), [first]
        for equilibrium in np.repeat(log_k - f / np.exp(log_a), 2, axis=0):
            mean = persistence * path[-1] + (1 - persistence) * equilibrium
            path.append(rng.normal(mean, data.process_sd))
        midyear = np.array(path[1::2])
        survey = np.exp(midyear + log_q + data.survey_cv * rng.standard_normal(f.shape))
        errors = [
            rng.multivariate_normal(np.zeros(len(each)), each) for each in data.catch_covariance
        ]
        outputs |= dict.fromkeys(describe.STATES, np.exp(path[::2]))
        drawn = replace(data, survey=survey, catch=f * np.exp(midyear + errors))
        return type(self)(drawn), self._with_states(outputs, values)

    def _with_states(self, outputs: dict[str, Floats], values: Floats) -> Fit:
        for name in describe.STATES:
            outputs[f"total {name}"] = outputs[name].sum(axis=1, keepdims=True)
        fit = Fit(self.year, self.species)
        describe.add_estimates(fit, self.data, outputs, {})
        return self.with_scalars(fit, values, None)


def _biomass(name: str, states: list[State]) -> dict[str, Symbolic]:
    """Biomass by species and in all, and the variance that the states' own gives each."""
    biomass = [casadi.exp(state.mean) for state in states]
    pairs = list(zip(biomass, (state.variance for state in states), strict=True))
    return {
        name: casadi.horzcat(*biomass).T,
        f"variance of {name}": casadi.horzcat(*(b**2 * casadi.diag(p) for b, p in pairs)).T,
        f"total {name}": casadi.vertcat(*map(casadi.sum1, biomass)),
        f"variance of total {name}": casadi.vertcat(*(casadi.bilin(p, b, b) for b, p in pairs)),
    }
