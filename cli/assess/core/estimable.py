"""A parameter in a config: fixed, free, under a prior, or within bounds."""

from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, ValidationInfo

from assess.core.settings import Bounds, Cv, NonNegative, Positive, Settings, checks, ordered

PositiveBounds = Annotated[tuple[NonNegative, Positive], AfterValidator(ordered)]


def between(bounds: tuple[float, float]) -> str:
    lower, upper = (f"{each:,.10g}".replace("-", "−") for each in bounds)
    return f"between {lower} and {upper}"


class Bounded(Settings):
    """A positive parameter that is estimated within bounds."""

    bounds: PositiveBounds
    """Lower and upper bounds. An estimate that reaches one is fixed there, with a warning."""

    @property
    def words(self) -> str:
        return f"estimated {between(self.bounds)}"

    @checks()
    def _leaves_room(self) -> None:
        if self.bounds[0] == self.bounds[1]:
            raise ValueError("these `bounds` leave nothing to estimate. Widen them")


class SignedBounded(Bounded):
    """A parameter of either sign that is estimated within bounds."""

    bounds: Bounds
    """Lower and upper bounds. An estimate that reaches one is fixed there, with a warning."""


class Prior(Settings):
    """A lognormal prior, with the penalty ln(x / median)² / (2 cv²). Give `mean` or `median`."""

    mean: Positive | None = None
    """The mean, on the natural scale. The median is then mean × exp(−cv²/2)."""
    median: Positive | None = None
    """The median, on the natural scale."""
    cv: Cv
    """The coefficient of variation, used as the log-scale standard deviation."""

    @property
    def centre(self) -> float:
        """Whichever of the two is given."""
        centre = self.mean or self.median
        assert centre is not None
        return centre

    @property
    def words(self) -> str:
        """As they follow "a prior"."""
        return f"whose {'mean' if self.mean else 'median'} is {self.centre:g} and CV {self.cv:.3g}"

    @checks()
    def _has_one_centre(self) -> None:
        if (self.mean is None) == (self.median is None):
            raise ValueError("give either `mean` or `median`")


class Estimable(Settings):
    """A parameter that is fixed (write the number alone), or estimated with or without a prior."""

    shorthand = "value"
    is_free_by_default: ClassVar[bool] = False
    value: Positive | None = None
    """The fixed value, or the starting value if it is estimated."""
    estimate: bool = False
    """Estimate it with no prior."""
    prior: Prior | None = None
    """Estimate it under this prior."""
    bounds: PositiveBounds | None = None
    """Estimate it within these bounds. If it reaches one, it is fixed there with a warning."""

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """Bounds free a parameter, unless a value beside them may have been meant to fix it."""
        is_unsettled = cls.is_free_by_default or keys.get("value") is None
        if keys.get("bounds") and is_unsettled and not keys.get("prior"):
            return {"estimate": True} | keys
        return keys

    @property
    def is_estimated(self) -> bool:
        return self.estimate or self.prior is not None

    @property
    def known(self) -> float | None:
        """Its fixed value or its prior's center; None if it is free."""
        if self.prior:
            return self.prior.centre
        return None if self.estimate else self.value

    @property
    def words(self) -> str:
        """Whether it is fixed or estimated, and with what bounds and prior."""
        estimated = f"estimated {between(self.bounds)}" if self.bounds else "estimated"
        if self.prior:
            return f"{estimated}, with a prior {self.prior.words}"
        return estimated if self.estimate else f"fixed at {self.value:g}"

    @checks()
    def _is_settled(self) -> None:
        self.check_value()

    def check_value(self) -> None:
        if self.bounds and not self.is_estimated:
            raise ValueError("a fixed value has no `bounds`. Remove them, or add `estimate: true`")
        if self.value is None and not self.is_estimated:
            raise ValueError(
                "write a number, `{estimate: true}` or `{prior: {mean: ..., cv: ...}}`"
            )
        if self.bounds and self.bounds[0] == self.bounds[1]:
            raise ValueError("these `bounds` leave nothing to estimate. Write the number alone")
