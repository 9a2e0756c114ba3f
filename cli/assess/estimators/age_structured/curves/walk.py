"""The config of a whole curve of selectivity that walks in time."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from assess.core.moving_year import MovingYear
from assess.core.settings import Positive, Settings, Year, by_period
from assess.core.words import joined, years_in_words

if TYPE_CHECKING:
    Sds = float | dict[int, float]
else:
    Sds = by_period(Positive)


class CurveWalk(Settings):
    """The curve is estimated afresh at each change, under a penalty on how far it moves."""

    shorthand = "sd"
    sd: Sds
    """The SD of each change in log selectivity at each age; or one for each period."""
    changes_in: Annotated[list[Year], Field(min_length=1)] | None = None
    """The years in which it changes. The default is every year."""
    until: MovingYear = "Y"
    """The last year in which it may change. `Y-1` counts back from the model's last."""

    @property
    def words(self) -> str:
        """As they follow "it"."""
        when = f"in {years_in_words(self.changes_in)}" if self.changes_in else "each year"
        if isinstance(self.until, int):
            when += f" up to {self.until}"
        elif back := int(self.until[2:] or 0):
            when += f", but not in the last{f' {back} years' if back > 1 else ' year'}"
        if isinstance(self.sd, dict):
            sd = joined(f"{each:g} from {year}" for year, each in sorted(self.sd.items()))
        else:
            sd = f"{self.sd:g}"
        return f"changes {when}, as a random walk with a log-scale SD of {sd} at each age"
