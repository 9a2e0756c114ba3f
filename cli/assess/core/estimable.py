"""A parameter in a config: fixed, free, or under a prior."""

from typing import Annotated

from pydantic import AfterValidator

from assess.core.settings import Cv, Positive, Settings, checks, ordered


class Prior(Settings):
    """A lognormal prior, with the penalty ln(x / median)² / (2 cv²). Give `mean` or `median`."""

    mean: Positive | None = None
    """The mean, on the natural scale. The median is then mean × exp(−cv²/2)."""
    median: Positive | None = None
    """The median, on the natural scale."""
    cv: Cv
    """The coefficient of variation, used as the log-scale SD."""

    @property
    def centre(self) -> float:
        """Whichever of the two is given."""
        centre = self.mean or self.median
        assert centre is not None
        return centre

    @checks()
    def _has_one_centre(self) -> None:
        if (self.mean is None) == (self.median is None):
            raise ValueError("give either `mean` or `median`")


class Estimable(Settings):
    """A quantity that is fixed (write the number alone), free, or under a prior."""

    shorthand = "value"
    value: Positive | None = None
    """Its fixed value, or where its estimation starts."""
    estimate: bool = False
    """Estimate it with no prior."""
    prior: Prior | None = None
    """Estimate it under this prior."""
    bounds: Annotated[tuple[Positive, Positive], AfterValidator(ordered)] | None = None
    """Limits on the estimate. One that ends on them is held there, with a warning."""

    @property
    def known(self) -> float | None:
        """Its fixed value or its prior's centre; None if it is free."""
        if self.prior:
            return self.prior.centre
        return None if self.estimate else self.value

    @property
    def words(self) -> str:
        """Whether it is fixed or estimated, and with what prior."""
        if prior := self.prior:
            center = f"{'mean' if prior.mean else 'median'} is {prior.centre:g}"
            return f"estimated, with a prior whose {center} and CV {prior.cv:.3g}"
        return "estimated" if self.known is None else f"fixed at {self.known:g}"

    @checks()
    def _is_settled(self) -> None:
        if self.value is None and not (self.estimate or self.prior):
            raise ValueError(
                "write a number, `{estimate: true}` or `{prior: {mean: ..., cv: ...}}`"
            )
        if self.bounds and not (self.estimate or self.prior):
            raise ValueError("a fixed value has no `bounds`. Remove them, or add `estimate: true`")
        if self.bounds and self.bounds[0] == self.bounds[1]:
            raise ValueError("these `bounds` leave nothing to estimate. Write the number alone")
