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
    """Numbers at age in the first year."""

    shorthand = "form"
    correlation_keys: ClassVar[dict[str, str]] = {"correlation": "ages"}
    form: Literal["own_mean", "shared_mean", "flat", "equilibrium", "run_in", "free"] = "own_mean"
    """Deviations about their own mean, recruitment's, or one number; none; earlier recruits; or
    every age estimated with no penalty."""
    integrate: bool | None = None  # type: ignore[assignment]
    """Integrate their deviations out as random effects. The default is as for recruitment."""
    years: Annotated[Count, Field(ge=1, le=limits.AGES)] | None = None
    """The length of a run-in. The default gives each age in the first year its own year class."""
    sigma: Sigma | None = None
    """The SD of their deviations, in place of recruitment's."""
    correlation: AnyCorrelation | None = None
    """That of the deviations from each age to the next."""
    random_walk: bool = False
    """Whether the deviations are a random walk, from the youngest age."""
    by_sex: bool = False
    """Whether each sex has deviations of its own."""
    sex_difference_sd: LogSd | None = None
    """With `by_sex`, the SD of a penalty on the difference between the sexes' deviations."""
    oldest_deviation: Age | None = None
    """Older ages share this age's deviation. The default is the oldest age."""
    plus_group: bool = True
    """Whether the oldest age holds all the older fish in the first year too."""
    plus_group_deviation: bool = True
    """Whether the oldest age has a deviation. If not, it follows from the mean."""
    bias_correction: bool = True
    """Whether the penalty about their own mean adds σ²/2 to each deviation."""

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
                "a penalty would shrink recruitment's `sigma`, which they share. Remove "
                "`integrate: false`, or give them a `sigma` of their own"
            )
        of_penalties = {
            "sex_difference_sd": self.sex_difference_sd,
            "recruitment.weight": recruitment.weight != 1,
            "recruitment.bias_ramp": recruitment.bias_ramp and self.form == "shared_mean",
        }
        for key, is_set in of_penalties.items():
            if self.integrate and is_set:
                raise ValueError(f"their deviations are integrated out, so remove `{key}`")

    def run_in_years(self, ages: tuple[int, int]) -> int:
        return (self.years or ages[1] - ages[0]) if self.form == "run_in" else 0

    @checks()
    def _keys_suit_the_form(self) -> None:
        if unused := self.model_fields_set - {"form"} - _KEYS_OF_FORM[self.form]:
            raise ValueError(f"`{min(unused)}` does not apply to the form {self.form}. Remove it")
        if self.sex_difference_sd and not self.by_sex:
            raise ValueError("`sex_difference_sd` needs `by_sex: true`")
