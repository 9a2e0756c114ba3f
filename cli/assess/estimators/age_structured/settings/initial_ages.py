"""The config of the first year's numbers at age."""

from typing import Annotated, Literal

from pydantic import Field

from assess.core import limits
from assess.core.settings import Age, Count, LogSd, Settings, checks

_OF_DEVIATIONS = {
    "oldest_deviation",
    "plus_group_deviation",
    "by_sex",
    "sex_difference_sd",
    "sigma",
}
_KEYS_OF_FORM = {
    "own_mean": {*_OF_DEVIATIONS, "plus_group", "bias_correction"},
    "shared_mean": {*_OF_DEVIATIONS, "plus_group"},
    "flat": _OF_DEVIATIONS,
    "equilibrium": {"plus_group"},
    "run_in": {"years"},
}


class InitialAges(Settings):
    """Numbers at age in the first year."""

    shorthand = "form"
    form: Literal["own_mean", "shared_mean", "flat", "equilibrium", "run_in"] = "own_mean"
    """Deviations about their own mean, recruitment's, or one number; none; or earlier recruits."""
    years: Annotated[Count, Field(ge=1, le=limits.AGES)] | None = None
    """The length of a run-in. The default gives each age in the first year its own year class."""
    sigma: LogSd | None = None
    """The SD of their deviations, in place of recruitment's."""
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

    def run_in_years(self, ages: tuple[int, int]) -> int:
        return (self.years or ages[1] - ages[0]) if self.form == "run_in" else 0

    @checks()
    def _keys_suit_the_form(self) -> None:
        if unused := self.model_fields_set - {"form"} - _KEYS_OF_FORM[self.form]:
            raise ValueError(f"`{min(unused)}` does not apply to the form {self.form}. Remove it")
        if self.sex_difference_sd and not self.by_sex:
            raise ValueError("`sex_difference_sd` needs `by_sex: true`")
