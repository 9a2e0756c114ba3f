"""A model's posterior in coordinates that suit a sampler: unbounded, and nearly standard normal."""

from dataclasses import dataclass

import numpy as np

from assess.arrays import Floats
from assess.errors import listed
from assess.estimators.likelihood_model import LikelihoodModel
from assess.numerics.newton import minimise
from assess.numerics.parameters import bounds_of


class Unbounded:
    """The negative log posterior over u, where a parameter is lower + range × logistic(u)."""

    def __init__(self, model: LikelihoodModel, optimum: Floats) -> None:
        self.model, self._optimum = model, optimum
        self.free = np.array([not p.fixed for p in model.parameters])
        lower, upper = bounds_of(model.parameters)
        self._lower, self._range = lower[self.free], (upper - lower)[self.free]
        # A flat prior on the log of an SD would put unbounded mass at zero, so it is on the SD.
        self._flat_on_natural = np.array([p.on_lower == "zero" for p in model.parameters])[
            self.free
        ]

    def values(self, u: Floats) -> Floats:
        values = self._optimum.copy()
        values[self.free] = self._lower + self._range * _logistic(u)
        return values

    def start(self) -> Floats:
        position = np.clip((self._optimum[self.free] - self._lower) / self._range, 0.02, 0.98)
        return np.log(position / (1 - position))

    def value_and_gradient(self, u: Floats) -> tuple[float, Floats]:
        s, values = _logistic(u), self.values(u)
        value, gradient = self.model.value_and_gradient(values)
        value -= values[self.free] @ self._flat_on_natural + np.log(s * (1 - s)).sum()
        slopes = gradient[self.free] - self._flat_on_natural
        return value, slopes * self._range * s * (1 - s) + 2 * s - 1

    def hessian(self, u: Floats) -> Floats:
        s, values = _logistic(u), self.values(u)
        stretch = self._range * s * (1 - s)
        slopes = self.model.value_and_gradient(values)[1][self.free] - self._flat_on_natural
        hessian = self.model.hessian(values)[np.ix_(self.free, self.free)] * np.outer(
            stretch, stretch
        )
        return hessian + np.diag(slopes * stretch * (1 - 2 * s) + 2 * s * (1 - s))

    def priors(self) -> str:
        """The prior that each parameter without one gets, in words."""
        kinds: dict[str, dict[str, None]] = {}
        for p in self.model.parameters:
            kind = "flat" if p.on_lower == "zero" or not p.log else "flat on the log scale"
            if not (p.fixed or p.prior):
                kinds.setdefault(kind, {})[p.quantity] = None
        parts = [f"{kind} for {listed(names)}" for kind, names in kinds.items()]
        return (
            f"Without a prior in the config, a parameter's is {' and '.join(parts)}, within the fit's bounds and beside its penalties."
            if parts
            else "Every prior is the config's."
        )


def _logistic(u: Floats) -> Floats:
    return (1 + np.tanh(u / 2)) / 2


@dataclass(frozen=True)
class Whitening:
    """u = centre + factor z, from the curvature at the posterior's mode."""

    centre: Floats
    factor: Floats

    @classmethod
    def at_mode(cls, posterior: Unbounded) -> "Whitening":
        start = posterior.start()
        wide = np.full(len(start), 30.0)
        mode = minimise(posterior, start, -wide, wide, np.zeros(len(start), dtype=bool))
        curvatures, axes = np.linalg.eigh(mode.hessian)
        # The logistic's own curvature is a half at most, so nothing is much flatter than that.
        return cls(mode.values, axes / np.sqrt(np.maximum(curvatures, 0.1)))
