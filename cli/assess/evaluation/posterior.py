"""A model's posterior, over parameters that are transformed to have no bounds."""

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import listed
from assess.estimators.fitting.likelihood_model import LikelihoodModel
from assess.estimators.fitting.parameters import bounds_of


class Unbounded:
    """The negative log posterior over u, where a parameter is lower + range × logistic(u).

    A parameter whose spread shrinks as another grows has its u scaled by that other, which
    takes the funnel out of the posterior.
    """

    def __init__(self, model: LikelihoodModel, optimum: Floats) -> None:
        self.model, self._optimum = model, optimum
        self.free = np.array([not p.fixed for p in model.parameters])
        free = [p for p in model.parameters if not p.fixed]
        self._lower, self._upper = bounds_of(free)
        self._range = self._upper - self._lower
        # A flat prior on the log of an SD would put unbounded mass at zero, so it is on the SD.
        self._flat_on_natural = np.array([p.on_lower == "zero" for p in free])
        self.is_log = np.array([p.log for p in free])
        position = {p.name: i for i, p in enumerate(free)}
        pairs = [
            (i, position[p.narrowed_by]) for i, p in enumerate(free) if p.narrowed_by in position
        ]
        self._narrowed, self._narrower = np.array(pairs, dtype=np.intp).reshape(-1, 2).T

    def _transform(self, u: Floats) -> tuple[Floats, Floats, Floats]:
        """The model's values, each one's place between its bounds, and the log of u's scale."""
        values, log_scale = self._optimum.copy(), np.zeros(len(u))
        place = _logistic(u)
        if self._narrowed.size:
            moved = self._lower + self._range * place - self._optimum[self.free]
            log_scale[self._narrowed] = -moved[self._narrower]
            place = _logistic(u * np.exp(log_scale))
        values[self.free] = self._lower + self._range * place
        return values, place, log_scale

    def values(self, u: Floats) -> Floats:
        return self._transform(u)[0]

    def natural(self, u: Floats) -> Floats:
        """The free parameters on their natural scales."""
        values = self.values(u)[self.free]
        np.exp(values, out=values, where=self.is_log)
        return np.asarray(values)

    def from_natural(self, natural: Floats) -> Floats:
        values = np.log(natural, out=natural.copy(), where=self.is_log)
        u: Floats = np.log((values - self._lower) / (self._upper - values))
        u[self._narrowed] *= np.exp(values - self._optimum[self.free])[self._narrower]
        return u

    def natural_energy(self, natural: Floats) -> float:
        """The negative log posterior density of the free parameters on their natural scales."""
        values = self._optimum.copy()
        own = values[self.free] = np.log(natural, out=natural.copy(), where=self.is_log)
        if not ((own > self._lower) & (own < self._upper)).all():
            return np.inf
        energy = self.model.value(values) + own @ (self.is_log & ~self._flat_on_natural)
        return float(energy) if np.isfinite(energy) else np.inf

    def start(self) -> Floats:
        place = np.clip((self._optimum[self.free] - self._lower) / self._range, 0.02, 0.98)
        return np.asarray(np.log(place / (1 - place)))

    def stretch(self, u: Floats) -> Floats:
        """How far each parameter moves with its u."""
        place = self._transform(u)[1]
        return np.asarray(self._range * place * (1 - place))

    def value_and_gradient(self, u: Floats) -> tuple[float, Floats]:
        values, place, log_scale = self._transform(u)
        value, gradient = self.model.value_and_gradient(values)
        stretch = self._range * place * (1 - place)
        value -= values[self.free] @ self._flat_on_natural + (np.log(stretch) + log_scale).sum()
        slopes = (gradient[self.free] - self._flat_on_natural) * stretch + 2 * place - 1
        if self._narrowed.size:
            slopes *= np.exp(log_scale)
            slopes[self._narrower] += (1 - slopes * u)[self._narrowed] * stretch[self._narrower]
        return value, slopes

    def hessian(self, u: Floats) -> Floats:
        """By differences, since it only shapes the sampler's steps."""
        steps = np.diag(1e-4 / self._range)
        rows = [
            self.value_and_gradient(u + h)[1] - self.value_and_gradient(u - h)[1] for h in steps
        ]
        hessian = np.array(rows) / (2 * steps.sum(axis=1, keepdims=True))
        return np.asarray((hessian + hessian.T) / 2)

    def priors(self) -> str:
        """The prior that each parameter without one gets, in words."""
        kinds: dict[str, dict[str, None]] = {}
        for p in self.model.parameters:
            kind = "flat" if p.on_lower == "zero" or not p.log else "flat on the log scale"
            if not (p.fixed or p.prior or p.is_effect):
                kinds.setdefault(kind, {})[p.quantity] = None
        parts = [f"{kind} for {listed(names)}" for kind, names in kinds.items()]
        if not parts:
            return "Every parameter has a stated prior."
        return (
            f"Where no prior is stated, it is {'; and '.join(parts)}. "
            "These priors apply within the parameters' bounds, in addition to the model's "
            "penalties."
        )


def _logistic(u: Floats) -> Floats:
    return np.asarray((1 + np.tanh(u / 2)) / 2)
