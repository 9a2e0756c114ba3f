"""Fitting the random-effects model, and simulating from it."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.estimators.fitting.likelihood_model import LikelihoodModel, data_signature
from assess.estimators.fitting.parameters import (
    Parameter,
    bounds_of,
    prior_penalties,
    with_prior_cv,
)
from assess.estimators.random_effects import biomass, intervals, residuals
from assess.estimators.random_effects.data import NONE, RandomEffectsData
from assess.estimators.random_effects.likelihood import LOG_2PI, Likelihood, Mode
from assess.estimators.random_effects.prepare import PROCESS_ERROR, prepare
from assess.estimators.random_effects.settings import RandomEffects
from assess.numerics.newton import Optimum
from assess.results.fit import Fit
from assess.stock.data import StockData

NEAR_ZERO = math.log(0.01)
RESTARTS = (0.05, 0.6)
HESSIAN_STEP = 1e-3


def build(settings: RandomEffects, stock: StockData) -> "RandomEffectsModel":
    return RandomEffectsModel(prepare(settings, stock))


class RandomEffectsModel(LikelihoodModel):
    remedy = (
        "Try fewer parameters: `process_error: shared`, `catchability: shared`, no `extra_cv`, "
        "or `pool` for strata with few surveys."
    )

    def __init__(self, data: RandomEffectsData) -> None:
        self.data, self.year = data, int(data.years[-1])
        self.parameters = data.parameters
        self.species = list(dict.fromkeys(stratum.species for stratum in data.strata))
        self._states = self._first_states()  # the latest mode, from which the next search starts

    def value_and_gradient(self, values: Floats) -> tuple[float, Floats]:
        value, by_group = self._evaluate(values)
        penalties, slopes = self._priors(values)
        return value + float(penalties.sum()), by_group.sum(axis=0) + slopes

    def with_prior_cv(self, name: str, cv: float) -> Self:
        return type(self)(replace(self.data, parameters=with_prior_cv(self.parameters, name, cv)))

    def hessian(self, values: Floats) -> Floats:
        """Differences of the gradient. Parameters with no group in common move together."""
        hessian = np.zeros((len(values), len(values)))
        for together in self._batches:
            above, below = (
                self._evaluate(values + sign * HESSIAN_STEP * together)[1] for sign in (1, -1)
            )
            with np.errstate(invalid="ignore"):
                hessian[together] = self._reach[:, together].T @ (above - below) / HESSIAN_STEP / 2
        return (hessian + hessian.T) / 2 + np.diag(prior_penalties(self.parameters)[1])

    def search(self, start: Floats, parameters: list[Parameter]) -> Optimum:
        """The objective is flat near an SD of zero, so zero is accepted only after restarts."""
        self._states = self._first_states()
        lower = bounds_of(parameters)[0]
        can_vanish = np.array([p.on_lower == "zero" and not p.fixed for p in parameters])
        best = super().search(start, parameters)
        for restart in RESTARTS:
            if (small := can_vanish & (best.values < NEAR_ZERO)).any():
                other = super().search(np.where(small, math.log(restart), best.values), parameters)
                best = other if other.objective < best.objective - 1e-6 else best
                # One area's gain can hide behind another's loss, so each is also tried alone.
                for i in np.flatnonzero(small & (other.values > NEAR_ZERO) & (best is not other)):
                    mixed = np.where(np.arange(len(start)) == i, other.values, best.values)
                    if self.value_and_gradient(mixed)[0] < best.objective - 1e-6:
                        best = super().search(mixed, parameters)
        # The slope also vanishes on the way to zero, which stops the search just short of it.
        flat = np.diag(best.hessian) < 1e-4
        zero = can_vanish & (best.values < NEAR_ZERO) & (flat | (best.values <= lower))
        if zero.any():
            held = [replace(p, fixed=p.fixed or z) for p, z in zip(parameters, zero, strict=True)]
            at_zero = super().search(np.where(zero, lower, best.values), held)
            best = at_zero if at_zero.objective < best.objective + 1e-4 else best
        return best

    def describe(self, values: Floats, covariance: Floats | None) -> Fit:
        likelihood, mode = self._mode(values)
        fit = biomass.describe(likelihood, mode, covariance)
        seen = self.data.observations
        fit.estimates.add("observation_count", len(seen.value))
        fit.likelihood.data_signature = data_signature(
            *np.sort([seen.value, seen.cv, seen.weight, seen.power != NONE], axis=1),
            sorted({(p.prior.centre, p.prior.cv) for p in self.parameters if p.prior}),
        )
        residuals.add_components(fit, likelihood, mode)
        for p, penalty in zip(self.parameters, self._priors(values)[0], strict=True):
            if p.prior:
                fit.estimates.add("nll", penalty, source=f"prior_{p.name}")
        if covariance is None:
            return fit
        residuals.add_index_fits(fit, likelihood, mode, covariance)
        if self.data.integrates:
            intervals.widen(fit, self._fits_over_process_errors(values, covariance))
        fit.interval_note = intervals.note_on(self.data)
        return fit

    def _fits_over_process_errors(self, values: Floats, covariance: Floats) -> list[Fit]:
        """At draws of the process errors. The other parameters keep their values and variances."""
        is_drawn = np.array(
            [p.quantity == PROCESS_ERROR.quantity and not p.fixed for p in self.parameters]
        )
        grid = intervals.grid_about(values, self.parameters)
        slopes = np.zeros(grid.shape)
        for batch in self._batches:
            if (together := batch & is_drawn).any():
                for point, slope in zip(grid, slopes, strict=True):
                    moved = np.where(together, point, values)
                    own_groups = np.where(self._reach, self._evaluate(moved)[1], 0).sum(axis=0)
                    slope[together] = (own_groups + self._priors(moved)[1])[together]
        draws = np.where(is_drawn, intervals.draw(grid, slopes, self.parameters), values)
        of_others = covariance * np.outer(~is_drawn, ~is_drawn)
        fits = []
        for drawn in draws[np.argsort(draws.sum(axis=1))]:  # so that each mode starts near the last
            with suppress(np.linalg.LinAlgError):
                fits.append(biomass.describe(*self._mode(drawn), of_others))
        return fits

    def _priors(self, values: Floats) -> tuple[Floats, Floats]:
        """Each parameter's (ln x − ln median)² / 2s² + ln s + ½ ln 2π, and its slope."""
        centres, precisions = prior_penalties(self.parameters)
        slopes = precisions * (values - centres)
        constants = [math.log(p.prior.cv) + LOG_2PI / 2 if p.prior else 0 for p in self.parameters]
        return slopes * (values - centres) / 2 + constants, slopes

    def sample(self, values: Floats, rng: "np.random.Generator") -> Fit:
        likelihood, mode = self._mode(values)
        states = mode.joint.states + mode.precision.draw(rng)
        return self._at_states(likelihood, mode, states, values)

    def simulate(self, values: Floats, rng: "np.random.Generator") -> tuple[Self, Fit]:
        """New random walks about each stratum's mean level, observed as the real data were."""
        self._states = self._first_states()  # so that the draw does not depend on earlier calls
        likelihood, mode = self._mode(values)
        steps = rng.standard_normal(self.data.shape) * np.exp(likelihood.log_sd)[:, None]
        walks = steps.cumsum(axis=1)
        states = walks + (mode.joint.states - walks).mean(axis=1, keepdims=True)
        seen, mean = self.data.observations, np.exp(likelihood.joint(states).log_predicted)
        cv = likelihood.total_cv(likelihood.extra_cv)
        drawn = mean * np.exp(rng.normal(0, np.sqrt(np.log1p(cv**2) / seen.weight)))
        if (rows := likelihood.is_tweedie).any():
            from assess.numerics import tweedie

            drawn[rows] = tweedie.draw(mean[rows], cv[rows], likelihood.power[rows], rng)
        model = type(self)(replace(self.data, observations=replace(seen, value=drawn)))
        return model, self._at_states(likelihood, mode, states, values)

    def _at_states(self, likelihood: Likelihood, mode: Mode, states: Floats, values: Floats) -> Fit:
        drawn = replace(mode, joint=replace(mode.joint, states=states))
        return self.with_scalars(biomass.describe(likelihood, drawn, None), values, None)

    def _mode(self, values: Floats) -> tuple[Likelihood, Mode]:
        likelihood = Likelihood(self.data, values)
        with np.errstate(all="ignore"):
            mode = likelihood.mode(self._states) or likelihood.mode(self._first_states())
        if mode is None:
            raise np.linalg.LinAlgError("the states have no mode at these parameter values")
        self._states = mode.joint.states
        return likelihood, mode

    def _evaluate(self, values: Floats) -> tuple[float, Floats]:
        try:
            likelihood, mode = self._mode(values)
            return likelihood.nll(mode), likelihood.gradient_by_group(mode)
        except np.linalg.LinAlgError:
            return math.inf, np.full(self._reach.shape, np.nan)

    def _first_states(self) -> Floats:
        """Each stratum at the mean of its log survey values."""
        seen = self.data.observations
        rows = (seen.catchability == NONE) & (seen.value > 0)
        sums, counts = np.zeros((2, *self.data.process_error.shape))
        np.add.at(sums, seen.group[rows], np.log(seen.value[rows])[:, None] * seen.covers[rows])
        np.add.at(counts, seen.group[rows], seen.covers[rows])
        return np.repeat((sums / np.maximum(counts, 1))[:, None], len(self.data.years), axis=1)

    @cached_property
    def _reach(self) -> Flags:
        """[group, parameter]: whether the group's likelihood depends on the parameter."""
        seen, process_error = self.data.observations, self.data.process_error
        reach = np.zeros((len(process_error), len(self.parameters) + 1), dtype=bool)
        reach[np.arange(len(process_error))[:, None], process_error] = True
        for positions in (seen.catchability, seen.extra_cv, seen.power):
            reach[seen.group, positions] = True
        return reach[:, :NONE]

    @cached_property
    def _batches(self) -> list[Flags]:
        """The free parameters, in batches whose members share no group."""
        batches: list[tuple[Flags, Flags]] = []  # its parameters, and the groups that they reach
        for i in (i for i, p in enumerate(self.parameters) if not p.fixed):
            reach = self._reach[:, i]
            batch = next((each for each in batches if not (each[1] & reach).any()), None)
            if batch is None:
                batch = (np.zeros(len(self.parameters), dtype=bool), np.zeros_like(reach))
                batches.append(batch)
            batch[0][i] = True
            batch[1][reach] = True
        return [members for members, _ in batches]
