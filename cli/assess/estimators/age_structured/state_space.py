"""The age-structured model, with some of its deviations integrated out."""

import copy
from dataclasses import replace
from typing import Self

import casadi
import numpy as np

from assess.core.arrays import Floats, Symbolic
from assess.estimators.age_structured import likelihood
from assess.estimators.age_structured.data import AgeData
from assess.estimators.age_structured.model import AgeStructuredModel
from assess.estimators.age_structured.starts import ends_of_starts
from assess.estimators.age_structured.symbols import Symbols
from assess.estimators.age_structured.terms import Kind, Term
from assess.estimators.fitting.integrated_model import IntegratedModel
from assess.estimators.fitting.likelihood_model import ByName
from assess.numerics.laplace import Joint
from assess.numerics.linearized import one_step_residuals
from assess.results.fit import Fit


class StateSpaceModel(AgeStructuredModel, IntegratedModel):
    remedy = (
        f"{AgeStructuredModel.remedy} With random effects, try a fixed SD, no correlation, or "
        "`information: expected` under `estimator`."
    )
    collapse_remedy = (
        "Aging error can cause this, because it confounds neighboring year classes. So can a "
        "time-varying selectivity that is scaled to its peak. Add `information: expected` under "
        "`estimator`, which cannot collapse, or remove `integrate`."
    )

    def __init__(self, data: AgeData) -> None:
        super().__init__(data)
        self.takes_expected_information = data.settings.information == "expected"

    def _terms(self, parameters: Symbolic, effects: Symbolic) -> list[tuple[str, Term]]:
        symbols = Symbols(
            ([p for p in self.parameters if not p.is_effect], parameters),
            ([p for p in self.parameters if p.is_effect], effects),
        )
        return likelihood.terms_and_outputs(self.data, symbols)[0]

    def joint(self, parameters: Symbolic, effects: Symbolic) -> Joint:
        terms = [term for _, term in self._terms(parameters, effects)]

        def column(*kinds: Kind) -> Symbolic:
            return casadi.vertcat(*(term.standardized for term in terms if term.kind in kinds))

        return Joint(
            total=sum(term.nll for term in terms),
            innovations=column("effects"),
            observations=column("totals", "log_ratios", "counts"),
            others=sum(term.nll for term in terms if term.kind == "penalty"),
        )

    def one_step_residuals(self, values: Floats) -> dict[str, Floats]:
        """Catches and indices come first, by year; then log ratios, by year and bin."""
        inputs, known = self.laplace.inputs, [self.laplace.joint.innovations]
        found: dict[str, Floats] = {}
        terms = self._terms(*self.in_our_order(*inputs))
        terms.sort(key=lambda each: each[0] in self.data.indices)  # a year's catch is first
        for kind in ("totals", "log_ratios"):
            if not (own := [(name, term) for name, term in terms if term.kind == kind]):
                continue
            sources = np.array([name for name, term in own for _ in term.years], dtype=object)
            order = np.argsort([year for _, term in own for year in term.years], kind="stable")
            residuals = casadi.vertcat(*(term.standardized for _, term in own))[order.tolist()]
            ahead = one_step_residuals(inputs, known, residuals, *self.apart(values))
            found |= {name: ahead[np.argsort(order)][sources == name] for name, _ in own}
            known.append(residuals)
        return found

    def _fit_afresh(self, errors: bool) -> Fit:
        """From the best penalized fit, with the SDs and correlations at their starting values.

        Process error lets the numbers follow the data from any start, and so needs no such fit.
        """
        start = self.values_from({})
        if not (self.data.settings.numbers and self.data.settings.numbers.integrate):
            penalized = copy.copy(self)
            penalized.compiled = self.compiled
            penalized.parameters = [
                replace(p, fixed=p.fixed or p.quantity.endswith(("_sigma", "_correlation")))
                for p in self.parameters
            ]
            start = ends_of_starts(penalized)[0].values
        return self.fit(self.by_name(start), errors=errors)

    def approach(self, start: Floats) -> Floats:
        return start

    def look_for_rival(self, fit: Fit) -> None:
        """The other starts are of the penalized fit, whose objective is on another scale."""

    def better_within_bounds(self, fit: Fit) -> ByName:
        return None

    def simulate(self, values: Floats, rng: np.random.Generator) -> tuple[Self, Fit]:
        return super().simulate(self.with_new_effects(values, rng), rng)
