"""The config of recruitment, and of the first year's numbers at age."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from assess.core.estimable import Estimable
from assess.core.settings import Age, Count, Name, Positive, Settings, Year, checks, either

if TYPE_CHECKING:
    Sigma = float | Estimable
else:
    Sigma = either(
        lambda value: "block" if isinstance(value, dict | Estimable) else "number",
        number=Annotated[Positive, Field(le=5)],
        block=Estimable,
    )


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
    """Lognormal recruitment about a mean."""

    sigma: Sigma = 0.75
    """The SD of log recruitment: fixed, free, or under a prior."""
    fixed_years: Count = 3
    """The last years, whose recruitment is set to the mean."""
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

    @checks()
    def _year_classes_are_in_order(self) -> None:
        last = self.last_year_class and self.last_year_class.year
        if last and last < self.first_year_class:
            raise ValueError(f"`last_year_class` must be {self.first_year_class} or later")


_KEYS_OF_FORM = {
    "own_mean": {"oldest_deviation", "plus_group_deviation", "bias_correction"},
    "shared_mean": {"oldest_deviation", "plus_group_deviation"},
    "equilibrium": set(),
}


class InitialAges(Settings):
    """Numbers at age in the first year."""

    shorthand = "form"
    form: Literal["own_mean", "shared_mean", "equilibrium"] = "own_mean"
    """Deviations about their own mean, or about recruitment's; or their own level, with none."""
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
        if unused := self.model_fields_set - {"form", "plus_group"} - _KEYS_OF_FORM[self.form]:
            raise ValueError(f"`{min(unused)}` does not apply to the form {self.form}. Remove it")
