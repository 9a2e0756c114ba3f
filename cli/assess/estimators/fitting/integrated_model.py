"""A symbolic model whose random effects are integrated out, by Laplace's approximation.

Its `values` hold the effects too, and `value_and_gradient` stays that of the joint density. So a
sampler takes both together, and only `search` and the covariance are of the marginal likelihood.
"""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property

import numpy as np

from assess.core.arrays import Flags, Floats, Ints, Symbolic
from assess.core.errors import listed, year_spans
from assess.estimators.fitting.convergence import covariance_of
from assess.estimators.fitting.likelihood_model import ByName
from assess.estimators.fitting.parameters import Parameter, bounds_of
from assess.estimators.fitting.symbolic_model import SymbolicModel
from assess.numerics.laplace import Joint, Laplace
from assess.numerics.linearized import Linearized, draw
from assess.numerics.marginal import Collapse, Marginal
from assess.numerics.newton import Optimum
from assess.results.fit import Check, Fit, Likelihood

INVOLVED = 0.3  # of the largest move along a flat direction


class IntegratedModel(SymbolicModel):
    takes_expected_information: bool
    collapse_remedy: str

    @abstractmethod
    def joint(self, parameters: Symbolic, effects: Symbolic) -> Joint:
        """Its terms without the priors. Each column is in the order of `self.parameters`."""

    @cached_property
    def _positions(self) -> tuple[Ints, Ints]:
        """Of θ, and of u in order of year, which keeps H's band narrow."""
        years = {i: p.effect_of_year or 0 for i, p in enumerate(self.parameters) if p.is_effect}
        others = [i for i in range(len(self.parameters)) if i not in years]
        return np.array(others), np.array(sorted(years, key=years.__getitem__))

    def apart(self, values: Floats) -> tuple[Floats, Floats]:
        """θ and u, as `laplace` takes them."""
        return values[self._positions[0]], values[self._positions[1]]

    def in_our_order(self, parameters: Symbolic, effects: Symbolic) -> tuple[Symbolic, Symbolic]:
        return parameters, effects[np.argsort(self._positions[1]).tolist()]

    @cached_property
    def laplace(self) -> Laplace:
        own, effects = self._positions
        return Laplace(
            lambda *symbols: self.joint(*self.in_our_order(*symbols)),
            (len(own), len(effects)),
        )

    def marginal(self, values: Floats, fixed: Flags) -> Marginal:
        own, effects = self._positions
        centers, precisions = self._priors
        priors, is_expected = (centers[own], precisions[own]), self.takes_expected_information
        return Marginal(self.laplace, values[effects], priors, fixed[own], is_expected)

    def search(self, start: Floats, parameters: list[Parameter]) -> Optimum:
        own, effects = self._positions
        lower, upper = bounds_of(parameters)
        marginal = self.marginal(start, np.array([p.fixed for p in parameters]))
        best = marginal.minimum(start[own], lower[own], upper[own])
        values, gradient = start.copy(), np.zeros(len(start))
        hessian, free = np.zeros((len(start), len(start))), np.zeros(len(start), dtype=bool)
        values[own], gradient[own], free[own] = best.values, best.gradient, best.free
        hessian[np.ix_(own, own)] = best.hessian
        if (mode := marginal.mode(best.values)) is None:
            return Optimum(values, np.inf, gradient, hessian, free)
        values[effects] = mode.effects
        return Optimum(values, best.objective, gradient, hessian, free)

    def covariance_at(self, optimum: Optimum) -> Floats:
        """Of θ and u together. The delta method over both is TMB's generalized one."""
        own, marginal = self._positions[0], self.marginal(optimum.values, ~optimum.free)
        mode = marginal.mode(optimum.values[own])
        assert mode is not None
        joint = marginal.covariance(mode, covariance_of(optimum)[np.ix_(own, own)])
        order = np.argsort(np.concatenate(self._positions))
        return joint[np.ix_(order, order)]

    def fit(self, start: ByName = None, held: ByName = None, errors: bool = True) -> Fit:
        try:
            fit = super().fit(start, held, errors)
        except Collapse as collapse:
            failure = Check("Integration", "failed", self._of_collapse(collapse.direction))
            return Fit(
                self.year, checks=[failure], likelihood=Likelihood(remedy=self.collapse_remedy)
            )
        if not fit.failures:
            assert fit.likelihood.objective is not None
            joint = self.value(np.array(list(fit.likelihood.optimum.values())))
            fit.estimates.add("nll", fit.likelihood.objective - joint, source="integration")
            fit.checks.append(Check("Integration", "passed", self._of_success()))
        return fit

    def _of_success(self) -> str:
        how = "expected" if self.takes_expected_information else "observed"
        count = len(self._positions[1])
        return f"{count:,} random effects are integrated out, with their {how} information."

    def _of_collapse(self, direction: Floats) -> str:
        involved = [self.parameters[i] for i in self._positions[1][np.abs(direction) > INVOLVED]]
        kinds = listed(dict.fromkeys(replace(p, element="").name for p in involved))
        return (
            "Laplace's approximation has collapsed: the Hessian of the random effects is nearly "
            f"singular. The effects of {year_spans(p.effect_of_year or 0 for p in involved)} "
            f"({kinds}) can offset one another with almost no change in the likelihood, which "
            "the approximation mistakes for a better fit."
        )

    def with_new_effects(self, values: Floats, rng: np.random.Generator) -> Floats:
        """A draw from their fitted distributions."""
        drawn, laplace = values.copy(), self.laplace
        innovations = Linearized(laplace.inputs, laplace.joint.innovations)
        drawn[self._positions[1]] = draw(innovations, rng, *self.apart(values))
        return drawn
