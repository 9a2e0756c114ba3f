"""The config of deviations that are penalized, or else integrated out as random effects."""

from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field, ValidationInfo

from assess.core.estimable import Estimable
from assess.core.settings import LogSd, Number, Settings, checks, either, if_given
from assess.core.words import joined

MOST_CORRELATION = 0.995


class Correlation(Settings):
    """A correlation that is fixed (write the number alone), or estimated."""

    shorthand = "value"
    value: Annotated[Number, Field(ge=-MOST_CORRELATION, le=MOST_CORRELATION)] | None = None
    """The fixed value, or the starting value if it is estimated."""
    estimate: bool = False
    """Estimate it."""

    @property
    def words(self) -> str:
        return "estimated" if self.estimate else f"fixed at {self.value:g}".replace("-", "−")

    @checks()
    def _is_settled(self) -> None:
        if self.value is None and not self.estimate:
            raise ValueError("write a number, or `{estimate: true}`")


def kind_of_sd(value: object) -> str:
    return "block" if isinstance(value, dict | Estimable) else "number"


if TYPE_CHECKING:
    Sigma = float | Estimable
    AnyCorrelation = Correlation
else:
    Sigma = either(kind_of_sd, number=LogSd, block=Estimable)
    AnyCorrelation = if_given(Correlation)


class Process(Settings):
    """Normal deviations. Each kind names its own keys for the SD and the correlations."""

    sd_key: ClassVar[str] = "sigma"
    # Along the years, and then along any other axis, with the words for what each one links.
    correlation_keys: ClassVar[dict[str, str]] = {"correlation": "years"}
    integrate: bool = False
    """Treat the deviations as random effects. Their SD is then estimated, unless it is given."""

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return cls.defaults_if_integrated() | keys if _is_true(keys.get("integrate")) else keys

    @classmethod
    def defaults_if_integrated(cls) -> dict[str, Any]:
        return {cls.sd_key: {"estimate": True}}

    @property
    def spread(self) -> Estimable:
        sd = getattr(self, self.sd_key)
        return sd if isinstance(sd, Estimable) else Estimable.default(value=sd)

    @property
    def fixed_sd(self) -> float:
        """Of a process whose SD is not estimated."""
        sd = self.spread.value
        assert sd is not None
        return sd

    @property
    def sd_by_period(self) -> dict[int, float]:
        """The fixed SDs by their first years. One that holds throughout is under zero."""
        sd = getattr(self, self.sd_key)
        return sd if isinstance(sd, dict) else {0: self.fixed_sd}

    @property
    def correlations(self) -> dict[str, Correlation]:
        """Those that are given, by key."""
        return {key: each for key in self.correlation_keys if (each := getattr(self, key))}

    @property
    def is_walk(self) -> bool:
        """Whether each deviation is measured from the one before."""
        return getattr(self, "random_walk", False)

    @property
    def sd_words(self) -> str:
        """As they follow "an SD"."""
        sd = self.spread
        return f"that is {sd.words}" if sd.is_estimated else f"of {sd.value:g}"

    @property
    def correlation_words(self) -> str:
        links = joined(
            f"a correlation between {self.correlation_keys[key]} that is {each.words}"
            for key, each in self.correlations.items()
        )
        return f"first-order autoregressive, with {links}" if links else "independent"

    @checks()
    def _can_be_fitted(self) -> None:
        self.check_process()

    def check_process(self) -> None:
        self.check_links()
        if self.spread.is_estimated and not self.integrate:
            raise ValueError(
                f"a penalty would shrink an estimated `{self.sd_key}` to zero. Add "
                "`integrate: true`, or write a number"
            )

    def check_links(self) -> None:
        links = [*self.correlations, *(["random_walk"] if self.is_walk else [])]
        if links and not self.integrate:
            raise ValueError(f"`{links[0]}` applies only to random effects. Add `integrate: true`")
        if self.is_walk and self.correlations:
            raise ValueError(f"give either `{links[0]}` or `random_walk`")


def _is_true(value: object) -> bool:
    """In any of the ways that a flag can be written."""
    return str(value).casefold() in ("true", "t", "yes", "y", "on", "1")
