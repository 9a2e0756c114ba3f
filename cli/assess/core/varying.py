"""The config of a parameter that may be another's, or may vary in time."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, ValidationInfo

from assess.core.estimable import Estimable, Prior
from assess.core.process import AnyCorrelation, Process, Sigma
from assess.core.settings import Name, Names, Number, Settings, Year, checks, if_given
from assess.core.table_file import TableFile
from assess.core.words import joined

_OWN_VALUE = ("value", "estimate", "prior", "bounds")
_IN_TIME = ("changes_in", "covariates", "deviations", "random_walk")


class Deviations(Process):
    """Normal deviations of a parameter's log, or of the parameter itself."""

    shorthand = "sd"
    sd_key = "sd"
    sd: Sigma
    """The standard deviation of the deviations, or of their innovations if they are correlated."""
    scale: Literal["log", "natural"] = "log"
    """With `natural`, the deviations are added to an age such as `a50`, and `sd` is in years."""
    correlation: AnyCorrelation | None = None
    """The correlation of yearly `deviations` from each year to the next."""

    @property
    def words(self) -> str:
        if self.scale == "log":
            return f"a log-scale SD {self.sd_words}"
        if self.spread.is_estimated:
            return f"an SD, in years of age, {self.sd_words}"
        return f"an SD {self.sd_words} years of age"


class Covariates(Settings):
    """Time series that each have an estimated linear effect on the log of a parameter."""

    shorthand = "data"
    data: TableFile
    """A table with `year` and a column for each of the `names`. Values are not standardized."""
    names: Names = ["value"]
    """The headings of the covariates."""

    @checks("names")
    @staticmethod
    def _are_distinct(names: list[str]) -> None:
        if len({name.casefold() for name in ["year", *names]}) <= len(names):
            raise ValueError("name each covariate once, and leave out `year`")


if TYPE_CHECKING:
    AnyDeviations = Deviations
    AnyCovariates = Covariates
    AnyPrior = Prior
    Ratio = Estimable
else:
    AnyDeviations, AnyCovariates, AnyPrior, Ratio = map(
        if_given, (Deviations, Covariates, Prior, Estimable)
    )


class Varying(Estimable):
    """A fixed (write the number alone), estimated or shared parameter. It may be time-varying."""

    same_as: Name | None = None
    """Share this parameter's value with another `source`, such as `female` or a fleet."""
    times: Ratio | None = None
    """With `same_as`, multiply the shared value by this ratio, which may be estimated."""
    plus: Number | None = None
    """With `same_as`, add this number after multiplying by any `times`."""
    changes_in: Annotated[list[Year], Field(min_length=1)] | None = None
    """The first year of each new time block. The parameter is estimated for each block."""
    covariates: AnyCovariates | None = None
    """Time series that have linear effects on the log of the parameter."""
    deviations: AnyDeviations | None = None
    """Yearly deviations in the log of the parameter."""
    random_walk: AnyDeviations | None = None
    """A random walk in the log of the parameter, starting from the first year's value."""
    yearly_prior: AnyPrior | None = None
    """A prior that is applied to each year's value, or for catchability to each survey year's."""

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """A time-varying parameter is estimated, unless it is given a value."""
        is_given = any(keys.get(key) is not None for key in ("value", "prior", "same_as"))
        if not is_given and any(keys.get(key) for key in (*_IN_TIME, "yearly_prior")):
            keys = {"estimate": True} | keys
        return super().as_fields(keys, info)

    @property
    def varies(self) -> bool:
        return any(getattr(self, key) for key in _IN_TIME)

    @property
    def processes(self) -> dict[str, Deviations]:
        """By the word that ends the names of their effects."""
        ways = {"deviation": self.deviations, "walk": self.random_walk}
        return {kind: each for kind, each in ways.items() if each}

    @property
    def known(self) -> float | None:
        if self.yearly_prior and self.estimate and not self.prior:
            return self.yearly_prior.centre
        return super().known

    @property
    def words(self) -> str:
        if self.same_as:
            whose = f"{self.same_as}s" if self.same_as in ("female", "male") else self.same_as
            words = f"that of {whose.replace('_', ' ')}"
            words += f", times a ratio that is {self.times.words}" if self.times else ""
            words += f", plus {self.plus:g}".replace("plus -", "less ") if self.plus else ""
        else:
            words = super().words
        if prior := self.yearly_prior:
            words += f", with a prior in each year {prior.words}"
        return f"{words}; it {self.variation_words}" if self.varies else words

    @property
    def variation_words(self) -> str:
        """As they follow "it"."""
        ways = []
        if self.changes_in:
            ways.append(f"changes in {joined(sorted(self.changes_in))}")
        if self.covariates:
            names = [name.replace("_", " ") for name in self.covariates.names]
            ways.append(f"varies with {'a covariate' if names == ['value'] else joined(names)}")
        if self.deviations:
            ways.append(f"has yearly deviations with {self.deviations.words}")
        if self.random_walk:
            ways.append(f"follows a random walk with {self.random_walk.words}")
        return joined(ways)

    def check_value(self) -> None:
        own = [key for key in _OWN_VALUE if getattr(self, key)]
        if self.same_as and own:
            raise ValueError(
                f"`same_as` shares another parameter's value. Remove either `same_as` or `{own[0]}`"
            )
        if not self.same_as and (self.times or self.plus is not None):
            raise ValueError("`times` and `plus` need `same_as`, to say whose value they change")
        if self.random_walk and self.random_walk.correlation:
            raise ValueError(
                "the steps of a random walk are independent. Move `correlation` to `deviations`"
            )
        if self.yearly_prior and self.prior:
            raise ValueError("give either `prior` or `yearly_prior`")
        if self.yearly_prior and not (self.estimate or self.varies or self.same_as):
            raise ValueError("a fixed value has no prior. Remove it, or add `estimate: true`")
        if not self.same_as:
            super().check_value()
