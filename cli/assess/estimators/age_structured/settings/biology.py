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
    """The keys that fit a growth curve to data, instead of giving its parameters."""

    specimens: TableFile | None = None
    """A table of individual fish, with columns `age`, `length` and `weight`. Growth is fitted to
    them before the model is, as in `assess growth`."""
    lengths: TableFile | None = None
    """The length frequencies of all measured fish, with columns `length` and `frequency`. They
    weight the `specimens`, to correct for length-stratified sampling of otoliths."""

    @checks()
    def _one_curve(self) -> None:
        typed = [key for key in ("l_infinity", "k", "t0") if key in self.model_fields_set]
        if self.specimens and (typed := [key for key in typed if getattr(self, key) is not None]):
            raise ValueError(f"`{typed[0]}` is fitted to the `specimens`. Remove one of the two")
        if self.lengths and not self.specimens:
            raise ValueError(
                "`lengths` is used only with `specimens`. Add `specimens`, or remove `lengths`"
            )


class MaleGrowth(FromFish):
    """The growth of males. A key that is left out has the same value as for females."""

    l_infinity: Positive | None = None
    """The asymptotic length of males."""
    k: Positive | None = None
    """The growth coefficient of males, per year."""
    t0: Number | None = None
    """The theoretical age at which males have zero length."""
    length_cv: tuple[Share, Share] | None = None
    """The CV of male length-at-age, at the model's youngest and oldest ages."""
    length_weight: tuple[Positive, Annotated[Positive, Field(le=5)]] | None = None
    """The parameters a and b of weight (kg) = a × length^b, for males."""


if TYPE_CHECKING:
    OfMales = MaleGrowth
else:
    OfMales = if_given(MaleGrowth)


class Growth(FromFish):
    """Von Bertalanffy growth, from which weight-at-age and the age-to-length matrix are built. Give
    `l_infinity` and `k`, or `specimens` to fit them to."""

    l_infinity: Positive | None = None
    """The asymptotic length, L∞."""
    k: Positive | None = None
    """The growth coefficient, per year."""
    t0: Number = 0.0
    """The theoretical age at zero length. It must be below the model's youngest age."""
    length_cv: tuple[Cv, Cv] | None = None
    """The CV of length-at-age, at the model's youngest and oldest ages. Between them, the standard
    deviation is a power function of age."""
    length_weight: tuple[Positive, Annotated[Positive, Field(le=5)]] | None = None
    """The parameters a and b of weight (kg) = a × length^b."""
    length_unit: LengthUnit | None = None
    """The unit of length for these parameters. Length compositions that state a different unit are
    converted to this one."""
    male: OfMales | None = None
    """In a two-sex model, the growth parameters that differ for males."""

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
    """Aging error, which is applied to the predicted age compositions. Give one of `matrix`, `sd`
    and `readings`."""

    shorthand = "matrix"
    matrix: Matrices | None = None
    """A table of the proportion of each `true_age` that is read as each `observed_age`. If it
    changes over time, give each period's first year and then its table."""
    sd: tuple[Positive, Positive] | None = None
    """The standard deviation of a reading, in years, at the model's youngest and oldest ages. It is
    linear in age between them, and readings are unbiased."""
    readings: TableFile | None = None
    """A table of fish that were aged twice, with columns `read_age` and `test_age`. `sd` is fitted
    to the agreement between the readers."""

    @model_validator(mode="before")
    @classmethod
    def _periods_are_of_matrices(cls, data: Any) -> Any:
        return {"matrix": data} if is_by_period(data) else data

    @checks()
    def _one_way(self) -> None:
        if sum(way is not None for way in (self.matrix, self.sd, self.readings)) != 1:
            raise ValueError("give either `matrix` or `sd`, or else `readings`")


class Maturity(Settings):
    """The proportion of females that are mature at each age. Give a `table`, or `a50` and `slope`,
    or `samples`."""

    shorthand = "table"
    table: TableFile | None = None
    """A table with columns `age` and `maturity`, and `year` if maturity is time-varying."""
    a50: Positive | None = None
    """The age at 50% maturity, for a fixed logistic curve."""
    slope: Positive | None = None
    """The slope of that logistic curve, per year."""
    samples: TableFile | None = None
    """A table with columns `age`, `sampled`, `mature` and optionally `weight`. A logistic curve is
    fitted to these counts within the model."""
    weight: Positive = 0.01
    """The weight of the binomial likelihood of the `samples`."""
    intercept_bounds: Bounds | None = None
    """Bounds on the intercept of the fitted curve, which is its logit at age 0."""
    slope_bounds: Bounds | None = None
    """Bounds on the slope of the fitted curve."""
    constant: Annotated[NonNegative, Field(le=0.01)] = 0.0
    """A small constant that is added to the counts and proportions in the binomial likelihood. It
    limits the influence of old, immature fish."""
    age_zero_penalty: NonNegative = 0.0
    """The weight of a penalty on the fitted proportion mature at age 0. A larger weight makes the
    curve steeper."""

    @checks()
    def _one_way(self) -> None:
        ways = sum(way is not None for way in (self.table, self.a50, self.samples))
        if ways != 1 or (self.a50 is None) != (self.slope is None):
            raise ValueError("give one of: `table`; `a50` and `slope`; or `samples`")
        of_samples = {"weight", "intercept_bounds", "slope_bounds", "constant", "age_zero_penalty"}
        if not self.samples and (stated := of_samples & self.model_fields_set):
            raise ValueError(f"`{min(stated)}` applies only to `samples`. Remove it")
