"""The config of the first year's numbers at age."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from assess.core import limits
from assess.core.process import AnyCorrelation, Process, Sigma
from assess.core.settings import Age, Count, LogSd, checks
from assess.estimators.age_structured.settings.recruitment import Recruitment

_OF_DEVIATIONS = {
    "oldest_deviation",
    "plus_group_deviation",
    "by_sex",
    "sex_difference_sd",
    "sigma",
    "integrate",
    "correlation",
    "random_walk",
}
_KEYS_OF_FORM = {
    "own_mean": {*_OF_DEVIATIONS, "plus_group", "bias_correction"},
    "shared_mean": {*_OF_DEVIATIONS, "plus_group"},
    "flat": _OF_DEVIATIONS,
    "equilibrium": {"plus_group"},
    "run_in": {"years"},
    "free": {"by_sex"},
}


class InitialAges(Process):
    """The initial conditions, which are the numbers-at-age in the model's first year."""

    shorthand = "form"
    correlation_keys: ClassVar[dict[str, str]] = {"correlation": "ages"}
    form: Literal["own_mean", "shared_mean", "flat", "equilibrium", "run_in", "free"] = "own_mean"
    """How the initial numbers are modeled. `own_mean` gives each age a deviation about a mean
    recruitment of their own, reduced by mortality. `shared_mean` does the same about the mean of
    later recruitment. `flat` gives each age a deviation about one number, with no mortality.
    `equilibrium` has no deviations. `run_in` is a burn-in from the unfished equilibrium, with
    estimated recruitment. `free` estimates each age with no penalty."""
    integrate: bool | None = None  # type: ignore[assignment]
    """Integrate the initial deviations out as random effects. The default follows
    `recruitment.integrate`."""
    years: Annotated[Count, Field(ge=1, le=limits.AGES)] | None = None
    """The number of years in the burn-in (`run_in`). The default is long enough to give each age in
    the first year its own estimated year class."""
    sigma: Sigma | None = None
    """The standard deviation of the initial deviations. The default is `recruitment.sigma`."""
    correlation: AnyCorrelation | None = None
    """With `integrate`, the first-order autocorrelation of the deviations from each age to the
    next."""
    random_walk: bool = False
    """With `integrate`, whether the deviations follow a random walk from the youngest age."""
    by_sex: bool = False
    """Whether the initial numbers are estimated separately for each sex."""
    sex_difference_sd: LogSd | None = None
    """With `by_sex`, the standard deviation of a penalty on the difference between the female and
    male deviations."""
    oldest_deviation: Age | None = None
    """The oldest age that has its own deviation. Older ages share that deviation. The default is
    the model's oldest age."""
    plus_group: bool = True
    """Whether the oldest age is a plus group in the first year too, instead of a single year
    class."""
    plus_group_deviation: bool = True
    """Whether the oldest age has a deviation. If not, its numbers follow from the mean."""
    bias_correction: bool = True
    """With `own_mean`, whether the penalty has the lognormal bias correction, which adds σ²/2 to
    each deviation."""

    @classmethod
    def defaults_if_integrated(cls) -> dict[str, Any]:
        return {}

    @property
    def has_deviations(self) -> bool:
        return "sigma" in _KEYS_OF_FORM[self.form]

    @property
    def sources(self) -> tuple[str, ...]:
        """Of their parameters. The first are the females', or else both sexes'."""
        return ("", "male") if self.by_sex else ("",)

    def check_process(self) -> None:
        """The model calls `check_beside`, since `integrate` may be recruitment's."""

    def check_beside(self, recruitment: Recruitment) -> None:
        self.check_links()
        if self.sigma:
            super().check_process()
        is_shared = self.has_deviations and not self.sigma and recruitment.spread.is_estimated
        if is_shared and recruitment.integrate and not self.integrate:
            raise ValueError(
                "a penalty would shrink recruitment's `sigma`, which the initial deviations "
                "share. Remove `integrate: false`, or give those deviations a `sigma` of their own"
            )
        of_penalties = {
            "sex_difference_sd": self.sex_difference_sd,
            "recruitment.weight": recruitment.weight != 1,
            "recruitment.bias_ramp": recruitment.bias_ramp and self.form == "shared_mean",
        }
        for key, is_set in of_penalties.items():
            if self.integrate and is_set:
                raise ValueError(f"the initial deviations are integrated out, so remove `{key}`")

    def run_in_years(self, ages: tuple[int, int]) -> int:
        return (self.years or ages[1] - ages[0]) if self.form == "run_in" else 0

    @checks()
    def _keys_suit_the_form(self) -> None:
        if unused := self.model_fields_set - {"form"} - _KEYS_OF_FORM[self.form]:
            raise ValueError(f"`{min(unused)}` does not apply to the form {self.form}. Remove it")
        if self.sex_difference_sd and not self.by_sex:
            raise ValueError("`sex_difference_sd` needs `by_sex: true`")
