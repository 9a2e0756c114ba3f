"""The joint density of states x and data, with x integrated out by Laplace's method.

f(x, θ) = Σ [ln(√(2π) σ) + (x[t+1] − x[t])² / 2σ²] + Σ weight × ℓ(value, η)
η = ln q + ln Σ exp(x), over the strata that an observation covers
nll(θ) = f(x̂, θ) + ½ ln |H| − ½ n ln 2π, where x̂ minimizes f and H is its Hessian
"""

import numpy as np

from assess.core.arrays import Floats, Ints
from assess.core.frozen import frozen
from assess.estimators.random_effects.data import NONE, RandomEffectsData
from assess.numerics.tridiagonal import BlockTridiagonal

LOG_2PI = float(np.log(2 * np.pi))
STEP = 1e-5  # of the central differences of ℓ by an extra CV or a Tweedie power


@frozen
class Joint:
    """f and its parts at some states."""

    states: Floats  # [group, year, member]
    value: float
    log_predicted: Floats  # [observation]: η
    shares: Floats  # [observation, member]: each covered stratum's part of the sum, p
    terms: Floats  # [4, observation]: weight × ℓ, and its first three derivatives by η


@frozen
class Mode:
    joint: Joint
    precision: BlockTridiagonal  # H


class Likelihood:
    """The likelihood at one set of parameter values."""

    def __init__(self, data: RandomEffectsData, values: Floats) -> None:
        self.data, self.seen = data, data.observations
        self.used = data.process_error != NONE  # [group, member]
        padded = np.append(values, 0.0)  # so that the position NONE reads as zero
        self.log_sd = padded[data.process_error]
        self.links = self.used * np.exp(-2 * self.log_sd)
        self.log_catchability = padded[self.seen.catchability]
        self.extra_cv = np.where(self.seen.extra_cv == NONE, 0, np.exp(padded[self.seen.extra_cv]))
        self.power = padded[self.seen.power]
        self.is_tweedie = self.seen.power != NONE
        self._cell = self.seen.group * len(data.years) + self.seen.year

    def total_cv(self, extra_cv: Floats) -> Floats:
        if self.data.in_quadrature:
            return np.hypot(self.seen.cv, extra_cv)
        return self.seen.cv + extra_cv

    def error_terms(self, log_predicted: Floats, extra_cv: Floats, power: Floats) -> Floats:
        seen, cv = self.seen, self.total_cv(extra_cv)
        variance = np.log1p(cv**2)
        error = log_predicted - np.log(np.where(self.is_tweedie, 1, seen.value))
        nll = (LOG_2PI + np.log(variance) + error**2 / variance) / 2
        terms = np.array([nll, error / variance, 1 / variance, np.zeros_like(nll)])
        if (rows := self.is_tweedie).any():
            from assess.numerics import tweedie

            terms[:, rows] = tweedie.nll_derivatives(
                seen.value[rows], log_predicted[rows], cv[rows], power[rows]
            )
        return terms * seen.weight

    def joint(self, states: Floats) -> Joint:
        steps = np.diff(states, axis=1)
        constants = (self.used * (self.log_sd + LOG_2PI / 2)).sum() * steps.shape[1]
        process = float((steps**2 * self.links[:, None]).sum() / 2 + constants)
        biomass = np.exp(states[self.seen.group, self.seen.year]) * self.seen.covers
        total = biomass.sum(axis=1)
        log_predicted = self.log_catchability + np.log(total)
        terms = self.error_terms(log_predicted, self.extra_cv, self.power)
        value = process + float(terms[0].sum())
        return Joint(states, value, log_predicted, biomass / total[:, None], terms)

    def mode(self, start: Floats) -> Mode | None:
        """Newton's method, with Gauss-Newton steps where H is indefinite, and backtracking."""
        joint, last_size = self.joint(start), np.inf
        for _ in range(200):
            exact = self._precision(joint, exact=True)
            precision = exact or self._precision(joint, exact=False)
            if precision is None or not np.isfinite(joint.value):
                return None
            slope = self._process_slope(joint.states)
            step = -precision.solve(slope + self._scatter(joint.terms[1][:, None] * joint.shares))
            size = np.abs(step).max()
            if size < 1e-11 or last_size / 2 < size < 1e-7:
                return Mode(joint, exact) if exact else None
            step, last_size = step * min(1, 3 / size), size
            trial = self.joint(joint.states + step)
            while not trial.value <= joint.value and np.abs(step).max() > 1e-5:
                step /= 2
                trial = self.joint(joint.states + step)
            joint = trial
        return None

    def nll(self, mode: Mode) -> float:
        count = int(self.used.sum()) * len(self.data.years)
        return mode.joint.value + (mode.precision.log_determinant() - count * LOG_2PI) / 2

    def gradient_by_group(self, mode: Mode) -> Floats:
        """d nll / dθ as [group, parameter].

        With Σ = H⁻¹ fixed, ½ ln |H| changes as T = ½ tr(ΣH) does. The mode moves by −Σ ∂f'/∂θ, so
        the gradient is ∂(f + T − vᵀf')/∂θ at fixed x, where f' = ∂f/∂x and v = Σ ∂T/∂x.
        """
        joint, seen, p = mode.joint, self.seen, mode.joint.shares
        covariance, step_variances = mode.precision.variances()
        block = covariance[seen.group, seen.year]
        pulled, own = np.einsum("oij,oj->oi", block, p), np.einsum("oii->oi", block)
        # Each observation adds ½ (ℓ'' a + ℓ' (b − a)) to T, where a = pᵀΣp and b = Σ p Σᵢᵢ.
        a, b = (pulled * p).sum(axis=1, keepdims=True), (own * p).sum(axis=1, keepdims=True)
        _, first, second, third = joint.terms[:, :, None]
        by_state = third * a + second * (b - a) + 2 * (second - first) * (pulled - a)
        v = mode.precision.solve(self._scatter(p * (by_state + first * (own - b)) / 2))
        moved = (p * v[seen.group, seen.year]).sum(axis=1)
        multipliers = np.array([np.ones(len(p)), (b - a)[:, 0] / 2 - moved, a[:, 0] / 2])

        gradient = np.zeros((len(self.used), len(self.data.parameters) + 1))
        for positions, change in self._terms_by_parameter(joint):
            np.add.at(gradient, (seen.group, positions), (multipliers * change).sum(axis=0))
        steps = np.diff(joint.states, axis=1)
        squares = (steps**2 + step_variances - 2 * steps * np.diff(v, axis=1)).sum(axis=1)
        groups = np.arange(len(self.used))[:, None]
        by_log_sd = steps.shape[1] - squares * self.links
        np.add.at(gradient, (groups, self.data.process_error), by_log_sd)
        return gradient[:, :NONE]

    def sensitivity(self, mode: Mode) -> Floats:
        """J = dx̂/dθ, as [group, year, member, parameter]."""
        joint, seen = mode.joint, self.seen
        cross = np.zeros((*self.data.shape, len(self.data.parameters) + 1))
        for positions, change in self._terms_by_parameter(joint):
            places = (seen.group, seen.year, slice(None), positions)
            np.add.at(cross, places, change[1][:, None] * joint.shares)  # type: ignore[arg-type]
        groups, members = np.indices(self.used.shape)
        slope = self._process_slope(joint.states)
        cross[groups, :, members, self.data.process_error] -= 2 * slope.swapaxes(1, 2)
        return -mode.precision.solve(cross)[..., :NONE]

    def _terms_by_parameter(self, joint: Joint) -> list[tuple[Ints, Floats]]:
        """For each kind of parameter: its positions, and the derivatives of ℓ, ℓ' and ℓ'' by it."""
        seen, eta = self.seen, joint.log_predicted
        changes = [(seen.catchability, joint.terms[1:])]
        for positions, cv_step, power_step in ((seen.extra_cv, STEP, 0), (seen.power, 0, STEP)):
            if (positions != NONE).any():
                above, below = (
                    self.error_terms(
                        eta, self.extra_cv * np.exp(sign * cv_step), self.power + sign * power_step
                    )
                    for sign in (1, -1)
                )
                changes.append((positions, (above - below)[:3] / (2 * STEP)))
        return changes

    def _process_slope(self, states: Floats) -> Floats:
        pull = np.diff(states, axis=1) * self.links[:, None]
        return np.asarray(-np.diff(pull, axis=1, prepend=0, append=0))

    def _precision(self, joint: Joint, exact: bool) -> BlockTridiagonal | None:
        p, identity = joint.shares, np.eye(self.data.shape[2])
        outer = p[:, :, None] * p[:, None, :]
        _, first, second, _ = joint.terms[:, :, None, None]
        if exact:
            blocks = self._scatter(second * outer + first * (p[:, :, None] * identity - outer))
        else:
            blocks = self._scatter(np.maximum(second, 0.1) * outer)
        neighbors = np.full(len(self.data.years), 2.0)
        neighbors[0] -= 1
        neighbors[-1] -= 1
        diagonal = neighbors[:, None] * self.links[:, None] + ~self.used[:, None]
        return BlockTridiagonal.factorise(blocks + diagonal[..., None] * identity, self.links)

    def _scatter(self, values: Floats) -> Floats:
        """Sum each observation's values into its group and year."""
        groups, years, _ = self.data.shape
        width = values[0].size
        places = self._cell[:, None] * width + np.arange(width)
        sums = np.bincount(places.ravel(), values.ravel(), groups * years * width)
        return np.asarray(sums, dtype=float).reshape(groups, years, *values.shape[1:])
