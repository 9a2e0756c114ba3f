"""The marginal likelihood L(θ) as an objective: its minimum, and the covariance of θ and u."""

from dataclasses import dataclass, replace

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.numerics.banded import Cholesky
from assess.numerics.colored import SymmetricColumns, band_of
from assess.numerics.laplace import Laplace, Mode
from assess.numerics.newton import Optimum, evaluate, free_to_move, minimise
from assess.numerics.quasi_newton import Descent

STAGES = (4, 6, 10, 120)  # BFGS's steps between fresh curvatures
NEAR = 1e-5  # the largest gradient at the end
STALLED = 0.1  # and one above which L is too rough for Newton's method to be worth its cost
DOUBTFUL, COLLAPSED = 0.3, 0.02  # H's least curvature, as a share of the effects' own
DIFFERENCE = 1e-6
UNFELT = 1e-5  # an effect's response to a parameter, as a share of the largest


@dataclass
class Collapse(Exception):
    """As H nears singularity, ln det H falls without limit, and the search would run there."""

    direction: Floats  # of the effects, in which f is flat


@dataclass
class Marginal:
    """L, with the priors on θ. It keeps the last mode that it found, to start from."""

    laplace: Laplace
    effects: Floats  # where the first search for a mode starts
    priors: tuple[Floats, Floats]  # the centers and precisions of normal ones
    fixed: Flags
    is_expected: bool = False  # whether the determinant alone takes the expected information
    least_curvature: float = COLLAPSED

    def __post_init__(self) -> None:
        self._information = self.laplace.expected if self.is_expected else self.laplace.observed
        self._mode: Mode | None = None
        self._lowest = np.inf
        self._last: tuple[Mode, float, Floats, Floats] | None = None

    def mode(self, parameters: Floats) -> Mode | None:
        """It is sought from the last mode, or from that plus J Δθ, where J = −H⁻¹ ∂²f/∂u∂θ."""
        if (last := self._mode) is None:
            found = self.laplace.mode(parameters, [self.effects], None)
        elif np.array_equal(parameters, last.parameters):
            return last
        else:
            step = np.append(parameters - last.parameters, np.zeros(len(last.effects)))
            pull = self.laplace.hessian_times(step, *last.values)[len(parameters) :]
            starts = [last.effects - last.factor.solve(pull), last.effects]
            found = self.laplace.mode(parameters, starts, last.factor)
        self._mode = found or last
        return found

    def value_and_gradient(self, parameters: Floats) -> tuple[float, Floats]:
        """∇L = Gθ − (∂²f/∂θ∂u) H⁻¹ Gu"""
        laplace, count = self.laplace, len(parameters)
        if (mode := self.mode(parameters)) is None:
            return np.inf, np.zeros(count)
        if self._last and self._last[0] is mode:
            return self._last[1:3]
        if (factor := self._factor(*mode.values) if self.is_expected else mode.factor) is None:
            return np.inf, np.zeros(count)
        centers, precisions = self.priors
        value = mode.density + factor.log_determinant() / 2
        value += float(precisions @ (parameters - centers) ** 2) / 2
        if value < self._lowest and not self.is_expected:
            self._lowest = value
            if (direction := laplace.flat_direction(mode, self.least_curvature)) is not None:
                raise Collapse(direction)
        slopes = laplace.slopes(self._information, factor, *mode.values)
        adjoint = np.append(np.zeros(count), mode.factor.solve(slopes[count:]))
        gradient = (slopes - laplace.hessian_times(adjoint, *mode.values))[:count]
        self._last = mode, value, gradient + precisions * (parameters - centers), adjoint
        return self._last[1:3]

    def _factor(self, *values: Floats) -> Cholesky | None:
        return Cholesky.of(band_of(self._information, *values))

    def _columns(self, mode: Mode) -> list[Floats]:
        """∂²f/∂θ² and ∂²f/∂u∂θ"""
        columns = self.laplace.parameter_colors.from_products(
            lambda directions: self.laplace.parameter_columns(directions, mode)
        )
        return np.split(columns, [len(mode.parameters)])

    def _responses(self, mode: Mode) -> Floats:
        """J"""
        return -mode.factor.solve(self._columns(mode)[1])

    def _curvature(self, mode: Mode) -> Floats:
        """Of f(θ, û), which is most of L's: ∂²f/∂θ² + (∂²f/∂θ∂u) J."""
        own, mixed = self._columns(mode)
        return np.asarray(own - mixed.T @ mode.factor.solve(mixed) + np.diag(self.priors[1]))

    def hessian(self, parameters: Floats) -> Floats:
        """By differences of ∇L, with û moved along J. Fixed parameters' columns are left zero.

        Parameters that move distant effects alone, such as those of distant years, step together.
        """
        laplace, count, free = self.laplace, len(parameters), ~self.fixed
        if not np.isfinite(self.value_and_gradient(parameters)[0]):
            return np.full((count, count), np.nan)
        assert self._last is not None
        mode, *_, adjoint = self._last
        responses = self._responses(mode)

        def gradient(step: Floats) -> Floats:
            values = parameters + step, mode.effects + responses @ step
            if (factor := self._factor(*values)) is None:
                return np.full(count, np.nan)
            slopes = laplace.slopes(self._information, factor, *values)
            slopes -= laplace.hessian_times(adjoint, *values)
            return np.asarray(slopes[:count] + slopes[count:] @ responses)

        def differences(directions: Floats) -> Floats:
            steps = DIFFERENCE * directions.T @ np.eye(count)[free]
            moved = np.array([gradient(step) for step in steps]) - gradient(np.zeros(count))
            return np.asarray(moved.T[free] / DIFFERENCE)

        hessian, among = np.diag(self.priors[1]), np.ix_(free, free)
        if free.any():
            pattern = _interactions(laplace.parameter_pattern, responses)[among]
            hessian[among] += SymmetricColumns(pattern).from_products(differences)
        return hessian

    def minimum(self, start: Floats, lower: Floats, upper: Floats) -> Optimum:
        """By BFGS. Newton's method takes over if that stops just short.

        A poor start can lead toward a collapse although a sound optimum exists. So a search that
        nears one starts again, from the optimum of the expected information.
        """
        values = np.where(self.fixed, start, start.clip(lower, upper))
        bounds = np.where(self.fixed, values, lower), np.where(self.fixed, values, upper)
        first = replace(self, least_curvature=DOUBTFUL)
        try:
            values = first._descend(values, bounds)
        except Collapse:
            first = replace(self, is_expected=True)
            values = first._descend(values, bounds)
        self._mode = first._mode
        values = self._descend(values, bounds)
        value, gradient = evaluate(self, values)
        free = free_to_move(values, gradient, *bounds)
        if not NEAR <= np.abs(gradient[free]).max(initial=0) < STALLED:
            return Optimum(values, value, gradient, self.hessian(values), free)
        return minimise(self, values, *bounds, self.fixed)

    def _descend(self, values: Floats, bounds: tuple[Floats, Floats]) -> Floats:
        for steps in STAGES:
            gradient = evaluate(self, values)[1]
            steepness = np.abs(gradient[free_to_move(values, gradient, *bounds)]).max(initial=0)
            if steepness < NEAR or (mode := self.mode(values)) is None:
                break
            descent = Descent(self, values, self._curvature(mode), bounds, self.fixed)
            values = descent.run(values, NEAR, steps=steps).values
        return values

    def covariance(self, mode: Mode, of_parameters: Floats) -> Floats:
        """Of θ and then u. With V that of θ, u's is H⁻¹ + J V Jᵀ."""
        count = len(of_parameters)
        moves = np.vstack([np.eye(count), self._responses(mode)])
        covariance = moves @ of_parameters @ moves.T
        covariance[count:, count:] += mode.factor.inverse()
        return np.asarray(covariance)


def _interactions(pattern: Flags, responses: Floats) -> Flags:
    """[θ, θ]: whether two share a term, or one moves an effect that is in the other's terms."""
    own, mixed = np.split(pattern, [pattern.shape[1]])
    moved = np.abs(responses) > UNFELT * np.abs(responses).max(axis=0)
    felt = mixed.T.astype(np.float32) @ (moved | mixed).astype(np.float32) > 0
    return np.asarray(own | felt | felt.T | np.eye(len(own), dtype=bool))
