"""The config of recruitment, and of the first year's numbers at age."""

import re
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import AfterValidator, Field, ValidationInfo

from assess.core.estimable import Estimable
from assess.core.settings import (
    Age,
    Count,
    Name,
    Positive,
    Settings,
    Year,
    checks,
    either,
    if_given,
)

Sd = Annotated[Positive, Field(le=5)]
STEEPNESS = {"beverton_holt": (0.2, 1.0), "ricker": (0.2, 20.0)}  # what each form allows


def _counted_back(text: str) -> str:
    if not re.fullmatch(r"Y(-\d{1,3})?", tidy := text.upper().replace(" ", "").replace("−", "-")):
        raise ValueError("write a year, or count back from the model's last, as in Y or Y-6")
    return tidy


def year_of(stated: int | str, last_year: int) -> int:
    return stated if isinstance(stated, int) else last_year + int(stated[1:] or 0)


if TYPE_CHECKING:
    Sigma = float | Estimable
    MovingYear = int | str
else:
    Sigma = either(
        lambda value: "block" if isinstance(value, dict | Estimable) else "number",
        number=Sd,
        block=Estimable,
    )
    MovingYear = either(
        lambda value: "text" if str(value).strip()[:1].isalpha() else "year",
        year=Year,
        text=Annotated[str, AfterValidator(_counted_back)],
    )


class StockRecruitCurve(Settings):
    """The curve that gives the recruits to expect from a spawning biomass."""

    shorthand = "form"
    form: Literal["beverton_holt", "ricker"]
    """Its form."""
    steepness: Estimable = Estimable.default(estimate=True)
    """Recruits at a fifth of the unfished spawning biomass, as a share of the unfished recruits."""

    @property
    def words(self) -> str:
        return "Ricker" if self.form == "ricker" else "Beverton-Holt"

    @checks()
    def _steepness_is_possible(self) -> None:
        (least, most), h = STEEPNESS[self.form], self.steepness
        bounds = (each for each in h.bounds or () if each != least)
        for value in filter(None, (h.value, h.known, *bounds)):
            if not least < value <= most:
                raise ValueError(
                    f"a {self.words} curve's `steepness` is above {least:g} and at most {most:g}, "
                    f"and not {value:g}"
                )


class RecruitmentPenalty(Settings):
    """A lognormal penalty on some years' recruitment."""

    shorthand = "about"
    about: Literal["mean", "curve"]
    """What the deviations are from."""
    years: tuple[MovingYear, MovingYear] | None = None
    """The first and last years of recruitment, or else all. `Y-6` counts back from the last."""
    sigma: Sd | None = None
    """Its own SD, in place of recruitment's."""
    weight: Positive = 1.0
    """Its multiplier, beside recruitment's."""

    @checks()
    def _years_are_in_order(self) -> None:
        first, last = self.years or (0, 0)
        if type(first) is type(last) and year_of(first, 0) > year_of(last, 0):
            raise ValueError("write the earlier of the `years` first")


if TYPE_CHECKING:
    AnyCurve = StockRecruitCurve
    AnyPenalty = RecruitmentPenalty
else:
    AnyCurve, AnyPenalty = if_given(StockRecruitCurve), if_given(RecruitmentPenalty)


class LastYearClass(Settings):
    """The last year class that is known well enough to count. Give one of these."""

    shorthand = "year"
    year: Year | None = None
    """That year class itself."""
    at_age: Age | None = None
    """The one that has this age in the model's last year."""
    seen_by: Name | None = None
    """A survey. The one that has passed its age of 10% selection by 0.05/M years."""

    @checks()
    def _one_way(self) -> None:
        if sum(way is not None for way in (self.year, self.at_age, self.seen_by)) != 1:
            raise ValueError("give one of `year`, `at_age` and `seen_by`")


class Recruitment(Settings):
    """Lognormal recruitment, about a mean or a stock-recruit curve."""

    curve: AnyCurve | None = None
    """A stock-recruit curve, which is fitted with the rest and gives MSY."""
    penalties: Annotated[list[AnyPenalty], Field(min_length=1)] | None = None
    """The default is one for all years, about the curve if there is one and else the mean."""
    sigma: Sigma = 0.75
    """The SD of log recruitment: fixed, free, or under a prior."""
    fixed_years: Count = 3
    """The last years, whose recruitment is set to the mean. With a curve, the default is 0."""
    sum_to_zero: bool = True
    """Whether deviations sum to zero. If not, their mean on the log scale is a parameter."""
    bias_correction: bool = True
    """Whether the penalty adds σ²/2 to each deviation."""
    weight: Positive = 1.0
    """The multiplier of the penalties on recruitment and on the initial ages."""
    first_year_class: Year = 1977
    """Reference points and projections use the estimated year classes from this one on."""
    last_year_class: LastYearClass | None = None
    """And up to this one. The default is the last that is estimated."""

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """The last years' recruits then shrink to the curve, and not to the mean."""
        return {"fixed_years": 0} | keys if keys.get("curve") else keys

    @property
    def every_penalty(self) -> list[RecruitmentPenalty]:
        about = "curve" if self.curve else "mean"
        return self.penalties or [RecruitmentPenalty.default(about=about)]

    @checks()
    def _penalties_suit_the_curve(self) -> None:
        centers = {each.about for each in self.every_penalty}
        if "curve" in centers and not self.curve:
            raise ValueError("a penalty `about: curve` needs a `curve`, such as `curve: ricker`")
        if self.curve and "curve" not in centers:
            raise ValueError("nothing fits the `curve`. Add a penalty with `about: curve`")
        if not (self.sum_to_zero or "mean" in centers):
            raise ValueError("`sum_to_zero: false` needs a penalty about the mean. Remove it")

    @checks()
    def _year_classes_are_in_order(self) -> None:
        last = self.last_year_class and self.last_year_class.year
        if last and last < self.first_year_class:
            raise ValueError(f"`last_year_class` must be {self.first_year_class} or later")


_OF_DEVIATIONS = {"oldest_deviation", "plus_group_deviation", "by_sex", "sex_difference_sd"}
_KEYS_OF_FORM = {
    "own_mean": {*_OF_DEVIATIONS, "plus_group", "bias_correction"},
    "shared_mean": {*_OF_DEVIATIONS, "plus_group"},
    "flat": _OF_DEVIATIONS,
    "equilibrium": {"plus_group"},
}


class InitialAges(Settings):
    """Numbers at age in the first year."""

    shorthand = "form"
    form: Literal["own_mean", "shared_mean", "flat", "equilibrium"] = "own_mean"
    """Deviations about their own mean, recruitment's, or one number at all ages; or none."""
    by_sex: bool = False
    """Whether each sex has deviations of its own."""
    sex_difference_sd: Sd | None = None
    """With `by_sex`, the SD of a penalty on the difference between the sexes' deviations."""
    oldest_deviation: Age | None = None
    """Older ages share this age's deviation. The default is the oldest age."""
    plus_group: bool = True
    """Whether the oldest age holds all the older fish in the first year too."""
    plus_group_deviation: bool = True
    """Whether the oldest age has a deviation. If not, it follows from the mean."""
    bias_correction: bool = True
    """Whether the penalty about their own mean adds σ²/2 to each deviation."""

    @checks()
    def _keys_suit_the_form(self) -> None:
        if unused := self.model_fields_set - {"form"} - _KEYS_OF_FORM[self.form]:
            raise ValueError(f"`{min(unused)}` does not apply to the form {self.form}. Remove it")
        if self.sex_difference_sd and not self.by_sex:
            raise ValueError("`sex_difference_sd` needs `by_sex: true`")
