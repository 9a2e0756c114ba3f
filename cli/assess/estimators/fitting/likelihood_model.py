"""The steps that all models fitted by maximum likelihood share."""

import hashlib
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Self

import numpy as np

from assess.core.arrays import Floats
from assess.core.rows import Row
from assess.estimators.fitting.convergence import check_optimum, covariance_of
from assess.estimators.fitting.parameters import Parameter, bounds_of
from assess.numerics.newton import Optimum, minimise
from assess.results.estimates import Estimates
from assess.results.fit import Fit, Likelihood

ByName = Mapping[str, float] | None  # some parameters' values


class LikelihoodModel(ABC):
    """A model that every evaluation can refit. `values` are on the optimizer's scale."""

    parameters: list[Parameter]
    species: list[str]
    year: int  # the last of its data
    remedy: str  # what to try when the fit fails
    may_have_several_optima = False  # so that a start from another fit can mislead

    @abstractmethod
    def value_and_gradient(self, values: Floats) -> tuple[float, Floats]:
        """The negative log-likelihood, with priors and penalties."""

    @abstractmethod
    def hessian(self, values: Floats) -> Floats: ...

    @abstractmethod
    def describe(self, values: Floats, covariance: Floats | None) -> Fit:
        """The results at some values. Without a covariance, no SEs or residuals are needed."""

    @abstractmethod
    def simulate(self, values: Floats, rng: "np.random.Generator") -> tuple[Self, Fit]:
        """This model with data drawn from it, and the truth behind those data."""

    def value(self, values: Floats) -> float:
        """The objective alone, which a model may find at less cost."""
        return self.value_and_gradient(values)[0]

    def sample(self, values: Floats, rng: "np.random.Generator") -> Fit:
        """The results for one posterior draw. A model with latent states draws those too."""
        return self.with_scalars(self.describe(values, None), values, None)

    def relabelled(self, draws: Floats) -> Floats:
        """Draws [..., free parameter] on the natural scale, with parts that can swap in order."""
        return draws

    def with_prior_cv(self, name: str, cv: float) -> Self:
        """This model with another CV for a parameter's prior."""
        raise KeyError(name)

    def approach(self, start: Floats) -> Floats:
        """Values nearer an optimum, where there is a cheaper way there than `search`."""
        return start

    def search(self, start: Floats, parameters: list[Parameter]) -> Optimum:
        fixed = np.array([p.fixed for p in parameters], dtype=bool)
        return minimise(self, start, *bounds_of(parameters), fixed)

    def covariance_at(self, optimum: Optimum) -> Floats:
        return covariance_of(optimum)

    def values_from(self, by_name: Mapping[str, float]) -> Floats:
        return np.array(
            [p.start if p.fixed else by_name.get(p.name, p.start) for p in self.parameters]
        )

    def by_name(self, values: Floats) -> dict[str, float]:
        return {p.name: float(value) for p, value in zip(self.parameters, values, strict=True)}

    def fit(self, start: ByName = None, held: ByName = None, errors: bool = True) -> Fit:
        """Fit from `start`, with the parameters in `held` fixed. Both map names to values."""
        held = held or {}
        parameters = [replace(p, fixed=p.fixed or p.name in held) for p in self.parameters]
        begin = self.values_from(start or {})
        for i, p in enumerate(parameters):
            begin[i] = held.get(p.name, begin[i])
        optimum = self.search(begin, parameters)
        checks = check_optimum(optimum, parameters)
        if any(check.outcome == "failed" for check in checks):
            end = self.by_name(optimum.values)
            failed = Likelihood(objective=optimum.objective, optimum=end, remedy=self.remedy)
            return Fit(self.year, checks=checks, likelihood=failed)
        covariance = self.covariance_at(optimum)
        shown = covariance if errors else None
        fit = self.with_scalars(self.describe(optimum.values, shown), optimum.values, shown)
        fit.checks = checks + fit.checks
        fit.likelihood.covariance = covariance
        fit.likelihood.optimum = self.by_name(optimum.values)
        fit.likelihood.objective = optimum.objective
        slopes = np.abs(optimum.gradient[optimum.free])
        fit.likelihood.largest_gradient = float(slopes.max(initial=0))
        count = sum(not (p.fixed or p.is_effect) for p in parameters)
        _add_criteria(fit.estimates, optimum.objective, count)
        if errors:
            fit.details["parameters"] = _parameter_rows(parameters, optimum, covariance)
        return fit

    def with_scalars(self, fit: Fit, values: Floats, covariance: Floats | None) -> Fit:
        """Report each parameter that is not one of a vector. One that was held has no SE."""
        for i, p in enumerate(self.parameters):
            if not p.element:
                value = p.natural(values[i])
                se = math.sqrt(covariance[i, i]) if covariance is not None else 0.0
                natural_se = se * (value if p.log else 1) if se else None
                scale = p.scale_of_interval
                fit.estimates.add(estimate=value, se=natural_se, scale=scale, **p.key._asdict())
        return fit


def data_signature(*arrays: object) -> str:
    """A digest of the data and weights in a likelihood. AIC compares only equal signatures."""
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.asarray(array, dtype=np.float32).tobytes())
    return digest.hexdigest()[:16]


def _add_criteria(estimates: Estimates, nll: float, parameters: int) -> None:
    estimates.add("nll", nll, source="total")
    estimates.add("parameter_count", parameters)
    estimates.add("aic", 2 * nll + 2 * parameters)
    estimates.add("bic", 2 * nll + parameters * math.log(estimates.value("observation_count")))


def _parameter_rows(parameters: list[Parameter], optimum: Optimum, covariance: Floats) -> list[Row]:
    return [
        {
            "parameter": p.name,
            "scale": p.scale,
            "estimate": float(optimum.values[i]),
            "se": math.sqrt(covariance[i, i]) if optimum.free[i] or p.is_effect else None,
            "status": _status(p, optimum.free[i]),
        }
        for i, p in enumerate(parameters)
    ]


def _status(p: Parameter, is_free: bool) -> str:
    if p.is_effect:
        return "integrated"
    return "fixed" if p.fixed else "estimated" if is_free else "on a bound"
