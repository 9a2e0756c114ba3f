"""A likelihood model whose derivatives come from its equations, with priors added."""

import copy
from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np

from assess.core.arrays import Flags, Floats, Symbolic
from assess.estimators.fitting.likelihood_model import LikelihoodModel
from assess.estimators.fitting.parameters import prior_penalties, with_prior_cv
from assess.numerics.autodiff import Differentiated
from assess.results.fit import Fit


class SymbolicModel(LikelihoodModel):
    scalar_graph = False

    @abstractmethod
    def equations(self, values: Symbolic) -> tuple[Mapping[str, Symbolic], Any]:
        """The likelihood's components without the priors, by name, and a tree of outputs."""

    @cached_property
    def compiled(self) -> Differentiated:
        return Differentiated(self.equations, len(self.parameters), self.scalar_graph)

    @cached_property
    def _priors(self) -> tuple[Floats, Floats]:
        return prior_penalties(self.parameters)

    def __getstate__(self) -> dict[str, Any]:
        """A copy builds its own graphs, and whatever else is cached."""
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    def value(self, values: Floats) -> float:
        centers, precisions = self._priors
        return self.compiled.value(values) + float(precisions @ (values - centers) ** 2) / 2

    def value_and_gradient(self, values: Floats) -> tuple[float, Floats]:
        value, gradient = self.compiled.value_and_gradient(values)
        centers, precisions = self._priors
        slopes = precisions * (values - centers)
        return value + float(slopes @ (values - centers)) / 2, gradient + slopes

    def hessian(self, values: Floats, among: Flags | None = None) -> Floats:
        """With `among`, only those parameters' rows and columns are right."""
        return self.compiled.hessian(values, among) + np.diag(self._priors[1])

    def with_prior_cv(self, name: str, cv: float) -> Self:
        other = copy.copy(self)
        other.compiled = self.compiled
        other.parameters = with_prior_cv(self.parameters, name, cv)
        return other

    def add_components(self, fit: Fit, parts: dict[str, float], values: Floats) -> None:
        estimates, (centers, precisions) = fit.estimates, self._priors
        for source, value in parts.items():
            estimates.add("nll", value, source=source)
        penalties = precisions * (values - centers) ** 2 / 2
        for p, penalty in zip(self.parameters, penalties, strict=True):
            if p.prior and p.prior.repeats:
                estimates.add("nll", penalty, source=f"prior_{p.name}")
                fit.likelihood.penalty_weights[f"prior_{p.name}"] = p.prior.precision
