"""The config of growth, ageing error and maturity."""

from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, model_validator

from assess.core.settings import (
    Bounds,
    Cv,
    NonNegative,
    Number,
    Positive,
    Settings,
    Share,
    checks,
    if_given,
    is_by_period,
)
from assess.core.table_file import TableFile
from assess.estimators.age_structured.settings.exports import LengthUnit
from assess.estimators.age_structured.settings.fleets import Matrices


class FromFish(Settings):
    """The keys by which a curve of growth is fitted, in place of being typed."""

    specimens: TableFile | None = None
    """Single fish, with `age`, `length` and `weight`, to fit as `assess growth` does."""
    lengths: TableFile | None = None
    """The `length` and `frequency` of all the measured fish, by which those are weighted."""

    @checks()
    def _one_curve(self) -> None:
        typed = [key for key in ("l_infinity", "k", "t0") if key in self.model_fields_set]
        if self.specimens and (typed := [key for key in typed if getattr(self, key) is not None]):
            raise ValueError(f"`{typed[0]}` is fitted to the `specimens`. Remove one of the two")
        if self.lengths and not self.specimens:
            raise ValueError("`lengths` goes with `specimens`. Add those, or remove it")


class MaleGrowth(FromFish):
    """The keys of `growth` in which males differ."""

    l_infinity: Positive | None = None
    """Their asymptotic length."""
    k: Positive | None = None
    """Their growth coefficient."""
    t0: Number | None = None
    """Their age at zero length."""
    length_cv: tuple[Share, Share] | None = None
    """Their CVs of length."""
    length_weight: tuple[Positive, Annotated[Positive, Field(le=5)]] | None = None
    """Their a and b."""


if TYPE_CHECKING:
    OfMales = MaleGrowth
else:
    OfMales = if_given(MaleGrowth)


class Growth(FromFish):
    """Von Bertalanffy growth, from which weights and the age-to-length matrix are built."""

    l_infinity: Positive | None = None
    """The asymptotic length."""
    k: Positive | None = None
    """The growth coefficient, per year."""
    t0: Number = 0.0
    """The age at zero length."""
    length_cv: tuple[Cv, Cv] | None = None
    """The CV of length at the youngest and oldest ages. Its SD is a power of age between them."""
    length_weight: tuple[Positive, Annotated[Positive, Field(le=5)]] | None = None
    """a and b of weight (kg) = a × length^b."""
    length_unit: LengthUnit | None = None
    """The unit of these lengths. Length compositions that state another are converted to it."""
    male: OfMales | None = None
    """With two sexes, the keys in which males differ."""

    def by_sex(self, sexes: int) -> list[Self]:
        theirs = {key: value for key, value in self.male or () if value is not None}
        return [self, self.model_copy(update=theirs)][:sexes]

    @checks()
    def _has_a_curve(self) -> None:
        if not self.specimens and (
            lacking := [k for k in ("l_infinity", "k") if not getattr(self, k)]
        ):
            raise ValueError(f"add `{lacking[0]}`, or the `specimens` to fit it to")

    @checks("length_cv")
    @staticmethod
    def _cvs_are_fractions(cvs: tuple[float, float] | None) -> None:
        if cvs and max(cvs) > 1:
            raise ValueError(
                f"a CV of {max(cvs):g} would be {max(cvs):.0%} of a fish's length. If you mean "
                f"{max(cvs):g}%, write {max(cvs) / 100:g}"
            )


class AgeingError(Settings):
    """How true ages are read. Give a `matrix`, an `sd` or `readings`."""

    shorthand = "matrix"
    matrix: Matrices | None = None
    """The proportion of each `true_age` read as each `observed_age`; or a table for each period."""
    sd: tuple[Positive, Positive] | None = None
    """The SD of readings at the youngest and oldest ages, linear between them."""
    readings: TableFile | None = None
    """The `read_age` and `test_age` of fish that were aged twice, to which `sd` is fitted."""

    @model_validator(mode="before")
    @classmethod
    def _periods_are_of_matrices(cls, data: Any) -> Any:
        return {"matrix": data} if is_by_period(data) else data

    @checks()
    def _one_way(self) -> None:
        if sum(way is not None for way in (self.matrix, self.sd, self.readings)) != 1:
            raise ValueError("give either `matrix` or `sd`, or else `readings`")


class Maturity(Settings):
    """The proportion of females that are mature. Give `table`, `a50` and `slope`, or `samples`."""

    shorthand = "table"
    table: TableFile | None = None
    """Columns `age` and `maturity`, and perhaps `year`."""
    a50: Positive | None = None
    """The age at which a logistic curve is at half."""
    slope: Positive | None = None
    """That curve's slope."""
    samples: TableFile | None = None
    """Columns `age`, `sampled`, `mature` and optionally `weight`, to fit a logistic curve to."""
    weight: Positive = 0.01
    """The multiplier of the samples' binomial likelihood."""
    intercept_bounds: Bounds | None = None
    """Bounds on the fitted curve's logit at age 0."""
    slope_bounds: Bounds | None = None
    """Bounds on its slope."""
    constant: Annotated[NonNegative, Field(le=0.01)] = 0.0
    """Added to the binomial's counts and proportions. It limits the pull of old immature fish."""
    age_zero_penalty: NonNegative = 0.0
    """The multiplier of the fitted proportion at age 0, which steepens the curve."""

    @checks()
    def _one_way(self) -> None:
        ways = sum(way is not None for way in (self.table, self.a50, self.samples))
        if ways != 1 or (self.a50 is None) != (self.slope is None):
            raise ValueError("give one of: `table`; `a50` and `slope`; or `samples`")
        of_samples = {"weight", "intercept_bounds", "slope_bounds", "constant", "age_zero_penalty"}
        if not self.samples and (stated := of_samples & self.model_fields_set):
            raise ValueError(f"`{min(stated)}` applies only to `samples`. Remove it")
