"""The config of recruitment."""

from itertools import combinations
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, ValidationInfo

from assess.core.estimable import Estimable
from assess.core.moving_year import MovingYear, are_out_of_order
from assess.core.process import AnyCorrelation, Process, Sigma
from assess.core.settings import (
    Age,
    Count,
    LogSd,
    Name,
    Positive,
    Settings,
    Year,
    checks,
    if_given,
)
from assess.core.words import joined

STEEPNESS = {"beverton_holt": (0.2, 1.0), "ricker": (0.2, 20.0)}  # what each form allows


class StockRecruitCurve(Settings):
    """A stock-recruit curve, which gives the expected recruitment from spawning stock biomass
    (SSB). Unfished recruitment (R₀) is always estimated."""

    shorthand = "form"
    form: Literal["beverton_holt", "ricker"]
    """The Beverton-Holt or the Ricker curve."""
    steepness: Estimable = Estimable.default(estimate=True)
    """Steepness (h), which is the recruitment at 20% of unfished SSB as a proportion of R₀. By
    default, it is estimated with no prior."""
    sd_from_mean: LogSd | None = None
    """The standard deviation of a penalty on the difference between ln R₀ and the mean of log
    recruitment."""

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
                    f"a {self.words} curve's `steepness` must be above {least:g} and at most "
                    f"{most:g}, not {value:g}"
                )


class RecruitmentPenalty(Settings):
    """A lognormal penalty on the recruitment deviations of some years."""

    shorthand = "about"
    about: Literal["mean", "curve"]
    """Whether the deviations are measured from mean recruitment or from the stock-recruit curve."""
    years: tuple[MovingYear, MovingYear] | None = None
    """The first and last years of recruitment to penalize. The default is all years. `Y-6` means
    six years before the terminal year."""
    sigma: LogSd | None = None
    """The standard deviation for this penalty. The default is `recruitment.sigma`."""
    weight: Positive = 1.0
    """The weight of this penalty, which is multiplied by `recruitment.weight`."""
    bias_correction: bool | None = None
    """Whether this penalty has the lognormal bias correction. The default is
    `recruitment.bias_correction`."""

    @checks()
    def _years_are_in_order(self) -> None:
        if self.years and are_out_of_order(*self.years):
            raise ValueError("write the earlier of the `years` first")


if TYPE_CHECKING:
    AnyCurve = StockRecruitCurve
    AnyPenalty = RecruitmentPenalty
else:
    AnyCurve, AnyPenalty = if_given(StockRecruitCurve), if_given(RecruitmentPenalty)


class LastYearClass(Settings):
    """The last year class that is estimated well enough to be used in reference points and
    projected recruitment. Give one of these keys."""

    shorthand = "year"
    year: Year | None = None
    """The year in which that year class was born."""
    at_age: Age | None = None
    """Use the year class that has this age in the terminal year."""
    seen_by: Name | None = None
    """The name of a survey. Use the last year class that, in the terminal year, is 0.05/M years
    (rounded) past the age at which that survey's selectivity reaches 10%."""

    @checks()
    def _one_way(self) -> None:
        if sum(way is not None for way in (self.year, self.at_age, self.seen_by)) != 1:
            raise ValueError("give one of `year`, `at_age` and `seen_by`")


class Recruitment(Process):
    """Lognormal recruitment, which varies about a mean or a stock-recruit curve."""

    has_many_choices = True
    curve: AnyCurve | None = None
    """A stock-recruit curve, which is fitted within the model. It is needed for MSY, and so for
    Tiers 1 and 2."""
    penalties: Annotated[list[AnyPenalty], Field(min_length=1)] | None = None
    """Separate penalties on the recruitment deviations, such as one for each period. The default is
    one penalty for all years, about the curve if there is one and otherwise about the mean."""
    sigma: Sigma = 0.75
    """The standard deviation of log recruitment (σR). It may be fixed, or estimated with or without
    a prior."""
    correlation: AnyCorrelation | None = None
    """With `integrate`, the first-order autocorrelation of the deviations from each year to the
    next. `sigma` is then the standard deviation of their innovations."""
    random_walk: bool = False
    """With `integrate`, whether the deviations follow a random walk. `sigma` is then the standard
    deviation of its steps."""
    fixed_years: Count = 3
    """The number of years at the end of the model whose recruitment is not estimated. It is set to
    mean recruitment. The default is 0 with a `curve` or with `integrate`."""
    sum_to_zero: bool = True
    """Whether the deviations are constrained to sum to zero. If not, the log-scale mean that they
    vary about is an estimated parameter."""
    bias_correction: bool = True
    """Whether the penalty has the lognormal bias correction, which adds σ²/2 to each deviation."""
    bias_ramp: tuple[MovingYear, MovingYear, MovingYear, MovingYear] | None = None
    """The bias adjustment ramp of Methot and Taylor (2011). Give the four years in which the
    correction starts to rise from zero, reaches its full value, starts to fall, and returns to
    zero, as in `[1980, 1990, Y-5, Y]`."""
    weight: Positive = 1.0
    """The weight of the penalties on the recruitment deviations and the initial deviations."""
    first_year_class: Year = 1977
    """The first year class, by year of birth, that is used in reference points and projected
    recruitment."""
    last_year_class: LastYearClass | None = None
    """The last year class that is used in reference points and projected recruitment. The default
    is the last one estimated, or three years earlier with `integrate`."""

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """The last years' recruits then shrink to the curve, and not to the mean."""
        return super().as_fields({"fixed_years": 0} | keys if keys.get("curve") else keys, info)

    @classmethod
    def defaults_if_integrated(cls) -> dict[str, Any]:
        return super().defaults_if_integrated() | {"fixed_years": 0, "sum_to_zero": False}

    @property
    def estimates_center(self) -> bool:
        """Whether μ is a parameter, and not the mean of the log recruitments."""
        return not (self.sum_to_zero or (self.integrate and self.curve))

    @property
    def center_is_mean(self) -> bool:
        """Whether exp(μ) is mean recruitment, and not the median.

        A bias correction centers the deviations on −σ²/2, unless they must sum to zero.
        """
        about_mean = [each for each in self.every_penalty if each.about == "mean"]
        is_corrected = bool(about_mean) and self.corrects(about_mean[-1])
        return bool(self.bias_ramp) or (self.estimates_center and is_corrected)

    def check_process(self) -> None:
        """Its `sigma` may be estimated under a penalty too."""
        self.check_links()
        of_penalties = {
            "sum_to_zero": self.sum_to_zero,
            "fixed_years": self.fixed_years,
            "weight": self.weight != 1,
            "penalties": self.penalties,
            "bias_ramp": self.bias_ramp,
        }
        if self.integrate and (stated := [key for key, is_set in of_penalties.items() if is_set]):
            keys = joined(f"`{key}`" for key in stated)
            raise ValueError(
                "with `integrate`, the deviations of all years share one normal distribution. "
                f"Remove {keys}"
            )

    @property
    def every_penalty(self) -> list[RecruitmentPenalty]:
        about = "curve" if self.curve else "mean"
        return self.penalties or [RecruitmentPenalty.default(about=about)]

    @property
    def curve_penalty(self) -> RecruitmentPenalty | None:
        """The first that is about the curve. Projections from the curve take its SD."""
        return next((each for each in self.every_penalty if each.about == "curve"), None)

    def corrects(self, penalty: RecruitmentPenalty) -> bool:
        return self.bias_correction if penalty.bias_correction is None else penalty.bias_correction

    @checks()
    def _ramp_rises_and_falls(self) -> None:
        is_corrected = self.bias_correction and all(map(self.corrects, self.every_penalty))
        if self.bias_ramp and not is_corrected:
            raise ValueError("`bias_ramp` is a bias correction. Remove `bias_correction: false`")
        if any(are_out_of_order(*pair) for pair in combinations(self.bias_ramp or (), 2)):
            raise ValueError("write the years of `bias_ramp` in order, as in [1980, 1990, Y-5, Y]")

    @checks()
    def _penalties_suit_the_curve(self) -> None:
        centers = {each.about for each in self.every_penalty}
        if "curve" in centers and not self.curve:
            raise ValueError("a penalty `about: curve` needs a `curve`, such as `curve: ricker`")
        if self.curve and "curve" not in centers:
            raise ValueError(
                "no penalty fits the `curve` to the recruitments. Add a penalty with `about: curve`"
            )
        if not (self.sum_to_zero or self.integrate or "mean" in centers):
            raise ValueError("`sum_to_zero: false` needs a penalty about the mean. Remove it")

    @checks()
    def _year_classes_are_in_order(self) -> None:
        last = self.last_year_class and self.last_year_class.year
        if last and last < self.first_year_class:
            raise ValueError(f"`last_year_class` must be {self.first_year_class} or later")
