"""The config of the years whose schedules serve the projections and MSY."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from assess.core.settings import Age, Count, Settings, if_given


class Window(Settings):
    """The latest years, over which a schedule is averaged."""

    shorthand = "years"
    years: Annotated[Count, Field(ge=1)]
    """How many."""
    with_last_year: bool = True
    """Whether they end in the model's last year, and not in the one before."""
    mean: Literal["arithmetic", "geometric"] = "arithmetic"
    """The kind of mean."""

    @property
    def span(self) -> slice:
        """Of an axis of years."""
        return slice(-self.years, None) if self.with_last_year else slice(-self.years - 1, -1)

    @property
    def words(self) -> str:
        if self.years == 1:
            return f"that of the {'last year' if self.with_last_year else 'year before the last'}"
        years = "last {} years" if self.with_last_year else "{} years before the last"
        kind = "geometric mean" if self.mean == "geometric" else "mean"
        return f"the {kind} of the {years.format(self.years)}"


if TYPE_CHECKING:
    AnyWindow = Window
else:
    AnyWindow = if_given(Window)


class Windows(Settings):
    """The schedules that have a window of years of their own."""

    selectivity: AnyWindow | None = None
    """Each fishery's selectivity."""
    fishery_shares: AnyWindow | None = None
    """The fisheries' F, which divides the stock's. With no fishing, the last fished year serves."""
    fishery_weight: AnyWindow | None = None
    """Weights in the catch."""
    weight: AnyWindow | None = None
    """Weights in the population."""
    spawning_weight: AnyWindow | None = None
    """Weights at spawning. The default is the window of `weight`."""
    maturity: AnyWindow | None = None
    """Maturity."""
    natural_mortality: AnyWindow | None = None
    """Natural mortality."""

    def stated(self) -> dict[str, Window]:
        return {key: each for key in Windows.model_fields if (each := getattr(self, key))}

    def of(self, schedule: str, years: int) -> Window:
        """`years` are those of a schedule that has no window of its own."""
        stated = self.stated()
        if schedule == "spawning_weight" and schedule not in stated:
            schedule = "weight"
        return stated.get(schedule) or Window.default(years=years)


class Msy(Windows):
    """The basis of MSY. A schedule with no window here is that of the last year."""

    fishable_from_age: Age | None = None
    """Count all fish of this age or older as fishable. The default is the selected biomass."""


class RecentF(Settings):
    """The years whose mean F is projected."""

    shorthand = "years"
    years: Annotated[Count, Field(ge=1)] | None = None
    """How many. The default is `recent_years`."""
    with_last_year: bool = False
    """Whether they end in the model's last year, and not in the one before."""
