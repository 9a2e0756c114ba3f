"""The filter and smoother of log biomass X, a vector over species, in half-year steps.

X ← T X + (1 − T)(ln k − f/a) + noise, with T = exp(−a/2)
at midyear: ln survey = X + ln q + error, and ln catch = X + ln f + error
"""

import math

import casadi
import numpy as np

from assess.core.arrays import Symbolic
from assess.core.frozen import frozen
from assess.estimators.surplus_production.prepare import ProductionData


@frozen
class State:
    mean: Symbolic  # [species]
    variance: Symbolic  # [species, species]


@frozen
class Filtered:
    """States at each half-year, from the start of the first year to the start of Y + 1."""

    predicted: list[State]
    updated: list[State]
    persistence: Symbolic  # T
    survey_nll: Symbolic
    catch_nll: Symbolic  # given that year's survey


def run_filter(
    data: ProductionData,
    first: Symbolic,
    a: Symbolic,
    log_k: Symbolic,
    log_q: Symbolic,
    f: Symbolic,
) -> Filtered:
    """`f` is [year, species]. The first state is a parameter, so it has no variance."""
    count = len(data.species)
    persistence, noise = casadi.exp(-a / 2), data.process_sd**2 * np.eye(count)

    def half_year(state: State, t: int) -> State:
        equilibrium = log_k - f[t, :].T / a
        mean = persistence * state.mean + (1 - persistence) * equilibrium
        return State(mean, state.variance * casadi.mtimes(persistence, persistence.T) + noise)

    state = State(first, casadi.SX.zeros(count, count))
    predicted, updated = [state], [state]
    survey_nll = catch_nll = 0
    for t in range(len(data.years)):
        state = half_year(state, t)
        predicted.append(state)
        seen = np.flatnonzero(~np.isnan(data.survey[t])).tolist()
        if seen:
            values = np.log(data.survey[t, seen]) - log_q[seen]
            state, nll = _update(state, seen, values, np.diag(data.survey_cv[t, seen] ** 2))
            survey_nll += nll
        # With no catch, f is zero and there is nothing to observe.
        caught = np.flatnonzero(data.catch[t]).tolist()
        if caught:
            values = np.log(data.catch[t, caught]) - casadi.log(f[t, caught].T)
            error = data.catch_covariance[t][np.ix_(caught, caught)]
            state, nll = _update(state, caught, values, error)
            catch_nll += nll
        updated.append(state)
        state = half_year(state, t)
        predicted.append(state)
        updated.append(state)
    return Filtered(predicted, updated, persistence, survey_nll, catch_nll)


def _update(
    state: State, rows: list[int], values: Symbolic, error: Symbolic
) -> tuple[State, Symbolic]:
    """Observe some species' X. Also give ½ (ln |2πF| + vᵀF⁻¹v), for innovation v and variance F."""
    innovation, spread = values - state.mean[rows], state.variance[rows, rows] + error
    gain = casadi.solve(spread, state.variance[rows, :]).T
    log_determinant = 2 * casadi.sum1(casadi.log(casadi.diag(casadi.chol(spread))))
    squares = casadi.dot(innovation, casadi.solve(spread, innovation))
    mean = state.mean + casadi.mtimes(gain, innovation)
    variance = state.variance - casadi.mtimes(gain, state.variance[rows, :])
    nll = (len(rows) * math.log(2 * math.pi) + log_determinant + squares) / 2
    return State(mean, variance), nll


def smooth(filtered: Filtered) -> list[State]:
    """Rauch, Tung and Striebel's smoother."""
    states = [filtered.updated[-1]]
    for now, ahead in zip(filtered.updated[-2::-1], filtered.predicted[:0:-1], strict=True):
        carried = casadi.mtimes(casadi.diag(filtered.persistence), now.variance)
        gain = casadi.solve(ahead.variance, carried).T
        mean = now.mean + casadi.mtimes(gain, states[-1].mean - ahead.mean)
        change = casadi.mtimes([gain, states[-1].variance - ahead.variance, gain.T])
        states.append(State(mean, now.variance + change))
    return states[::-1]
