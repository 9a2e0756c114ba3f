"""A model's parameters: their names, scales and bounds."""

import math
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from assess.core.arrays import Floats
from assess.core.estimable import Estimable, Prior
from assess.core.frozen import frozen
from assess.results.estimates import Key, Scale
from assess.results.quantities import quantity_of

# What ending on a bound means: a failed fit, a result to warn of, or an estimate of zero.
OnBound = Literal["fail", "warn", "zero"]


class LogNormal(NamedTuple):
    """A prior. Its CV is used as the SD of the log."""

    centre: float
    cv: float
    is_median: bool  # or else the centre is the mean
    repeats: int = 1  # how many times it counts; zero if the model's own equations count it

    @classmethod
    def of(cls, prior: Prior, repeats: int = 1) -> "LogNormal":
        return cls(prior.centre, prior.cv, prior.median is not None, repeats)

    @property
    def precision(self) -> float:
        return self.repeats * self.cv**-2

    @property
    def log_median(self) -> float:
        return math.log(self.centre) - (0 if self.is_median else self.cv**2 / 2)


@frozen
class Parameter:
    """`start`, `lower` and `upper` are on the optimizer's scale, which is the log if `log`."""

    quantity: str
    start: float
    lower: float
    upper: float
    log: bool = True
    species: str = ""
    area: str = ""
    source: str = ""
    element: str = ""  # the year, age or node, for one of a vector
    on_lower: OnBound = "fail"
    on_upper: OnBound = "fail"
    fixed: bool = False
    narrowed_by: str = ""  # a parameter that this one is only seen multiplied by
    prior: LogNormal | None = None
    has_stated_bounds: bool = False  # the config's, in place of ours
    own_start: float | None = None  # ours, where the config's took its place
    reported_as: str = ""  # the quantity of its row of estimates, if not its own
    effect_of_year: int | None = None  # only a random effect has one, and is integrated out

    @property
    def is_effect(self) -> bool:
        return self.effect_of_year is not None

    @property
    def _parts(self) -> list[str]:
        return [part for part in (self.species, self.source, self.area, self.element) if part]

    @property
    def name(self) -> str:
        return f"{self.quantity}[{','.join(self._parts)}]" if self._parts else self.quantity

    @property
    def key(self) -> Key:
        """Of its row of estimates, unless it is one of a vector."""
        return Key(
            self.reported_as or self.quantity, self.species, self.area, self.source, "", None
        )

    @property
    def scale(self) -> Scale:
        return "log" if self.log else "identity"

    @property
    def scale_of_interval(self) -> Scale:
        return "correlation" if self.quantity.endswith("_correlation") else self.scale

    @property
    def words(self) -> str:
        owner = f" ({', '.join(self._parts).replace('_', ' ')})" if self._parts else ""
        return quantity_of(self.quantity).words + owner

    def natural(self, value: float) -> float:
        if self.on_lower == "zero" and value <= self.lower:
            return 0.0
        return math.exp(value) if self.log else value

    def working(self, natural: float) -> float:
        if not self.log:
            return natural
        return math.log(natural) if natural > 0 else self.lower


def positive(quantity: str, start: float, lower: float, upper: float) -> Parameter:
    """A parameter that is estimated on the log scale, given on the natural scale."""
    return Parameter(quantity, math.log(start), math.log(lower), math.log(upper))


def prior_penalties(parameters: list[Parameter]) -> tuple[Floats, Floats]:
    """The centre and precision of each log parameter's prior; the precision is 0 without one."""
    centres, precisions = np.zeros((2, len(parameters)))
    for i, p in enumerate(parameters):
        if p.prior:
            centres[i], precisions[i] = p.prior.log_median, p.prior.precision
    return centres, precisions


def with_prior_cv(parameters: list[Parameter], name: str, cv: float) -> list[Parameter]:
    """The prior keeps the centre that the config gave, whether a mean or a median."""
    return [
        replace(p, prior=p.prior._replace(cv=cv)) if p.name == name and p.prior else p
        for p in parameters
    ]


def bounds_of(parameters: list[Parameter]) -> tuple[Floats, Floats]:
    return np.array([p.lower for p in parameters]), np.array([p.upper for p in parameters])


def estimable(
    quantity: str,
    setting: Estimable,
    guess: float,
    bounds: tuple[float, float],
    species: str = "",
    source: str = "",
) -> Parameter:
    """A parameter that the config fixes, frees, or puts under a prior."""
    start = math.log(setting.value or setting.known or guess)
    lower, upper = min(math.log(bounds[0]), start - 1), max(math.log(bounds[1]), start + 1)
    parameter = Parameter(
        quantity, start, lower, upper, species=species, source=source, fixed=not setting.estimate
    )
    if setting.prior:
        parameter = replace(parameter, prior=LogNormal.of(setting.prior), fixed=False)
    if setting.value and not parameter.fixed:
        parameter = replace(parameter, own_start=math.log(setting.known or guess))
    return within(parameter, setting.bounds)


def within(p: Parameter, bounds: tuple[float, float] | None) -> Parameter:
    """Ending on the config's own bound is a result, where ending on ours may be a failure."""
    if bounds is None:
        return p
    if p.log and bounds[0] < 0:  # which no logarithm reaches
        p = replace(p, log=False, start=math.exp(p.start))
    lower, upper = map(p.working, bounds)
    on_lower: OnBound = "warn"
    if p.log and bounds[0] == 0:  # our own floor stands for zero
        lower, on_lower = min(p.lower, upper - 3), "zero" if p.on_lower == "zero" else "warn"
    start = p.start if lower < p.start < upper else (lower + upper) / 2
    p = replace(p, start=start, lower=lower, upper=upper, has_stated_bounds=True)
    return replace(p, on_lower=on_lower, on_upper="warn")
