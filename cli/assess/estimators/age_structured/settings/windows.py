"""The config of the years whose schedules serve the projections and MSY."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from assess.core.settings import Age, Count, Settings, if_given


class Window(Settings):
    """The recent years over which a schedule, such as selectivity-at-age, is averaged."""

    shorthand = "years"
    years: Annotated[Count, Field(ge=1)]
    """The number of years."""
    with_last_year: bool = True
    """Whether the years end in the terminal year, instead of the year before it."""
    mean: Literal["arithmetic", "geometric"] = "arithmetic"
    """Whether the mean is arithmetic or geometric."""

    @property
    def span(self) -> slice:
        """Of an axis of years."""
        return slice(-self.years, None) if self.with_last_year else slice(-self.years - 1, -1)

    @property
    def words(self) -> str:
        if self.years == 1:
            return (
                "that of the "
                f"{'terminal year' if self.with_last_year else 'year before the terminal year'}"
            )
        years = "last {} years" if self.with_last_year else ("{} years before the terminal year")
        kind = "geometric mean" if self.mean == "geometric" else "mean"
        return f"the {kind} of the {years.format(self.years)}"


if TYPE_CHECKING:
    AnyWindow = Window
else:
    AnyWindow = if_given(Window)


class Windows(Settings):
    """The years to average for each schedule in projections. A schedule that is not listed is
    averaged over the last `recent_years`."""

    selectivity: AnyWindow | None = None
    """The years for each fishery's selectivity-at-age."""
    fishery_shares: AnyWindow | None = None
    """The years for each fishery's share of the total F. If there was no fishing in those years,
    the last year with catch is used."""
    fishery_weight: AnyWindow | None = None
    """The years for weight-at-age in the catch."""
    weight: AnyWindow | None = None
    """The years for weight-at-age in the population."""
    spawning_weight: AnyWindow | None = None
    """The years for weight-at-age at spawning. The default is the same years as `weight`."""
    maturity: AnyWindow | None = None
    """The years for maturity-at-age."""
    natural_mortality: AnyWindow | None = None
    """The years for natural mortality."""

    def stated(self) -> dict[str, Window]:
        return {key: each for key in Windows.model_fields if (each := getattr(self, key))}

    def of(self, schedule: str, years: int) -> Window:
        """`years` are those of a schedule that has no window of its own."""
        stated = self.stated()
        if schedule == "spawning_weight" and schedule not in stated:
            schedule = "weight"
        return stated.get(schedule) or Window.default(years=years)


class Msy(Windows):
    """The years to average for each schedule in maximum sustainable yield (MSY). A schedule that is
    not listed has its values of the terminal year."""

    fishable_from_age: Age | None = None
    """Define fishable biomass as the biomass of this age and older. The default is the biomass that
    the fisheries select."""


class RecentF(Settings):
    """The years whose mean fishing mortality is the recent F of the projection scenarios."""

    shorthand = "years"
    years: Annotated[Count, Field(ge=1)] | None = None
    """The number of years. The default is `recent_years`."""
    with_last_year: bool = False
    """Whether the years end in the terminal year, instead of the year before it."""
