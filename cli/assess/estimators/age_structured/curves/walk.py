"""The config of a whole curve of selectivity that walks in time, or deviates by year."""

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from pydantic import Field

from assess.core.estimable import Estimable
from assess.core.moving_year import MovingYear
from assess.core.process import AnyCorrelation, Process, Sigma, kind_of_sd
from assess.core.settings import Positive, Year, either, is_by_period
from assess.core.words import joined, years_in_words

if TYPE_CHECKING:
    Sds = float | dict[int, float] | Estimable
else:
    Sds = either(
        lambda value: "many" if is_by_period(value) else kind_of_sd(value),
        number=Positive,
        many=dict[Year, Positive],
        block=Estimable,
    )


class CurveWalk(Process):
    """A random walk of a whole selectivity curve. The curve has new parameters at each change, and
    a penalty limits the size of the change."""

    shorthand = "sd"
    sd_key = "sd"
    correlation_keys: ClassVar[dict[str, str]] = {}
    sd: Sds
    """The standard deviation of each change in log selectivity at each age. If it differs over
    time, give each period's first year and then its value. With `integrate`, it is the standard
    deviation of each change in each parameter."""
    changes_in: Annotated[list[Year], Field(min_length=1)] | None = None
    """The years in which the curve changes. The default is every year."""
    until: MovingYear = "Y"
    """The last year in which the curve may change. `Y` is the terminal year, and `Y-1` is the year
    before it."""

    @property
    def words(self) -> str:
        """As they follow "it"."""
        when = f"in {years_in_words(self.changes_in)}" if self.changes_in else "each year"
        if isinstance(self.until, int):
            when += f" up to {self.until}"
        elif back := int(self.until[2:] or 0):
            when += f", but not in the last{f' {back} years' if back > 1 else ' year'}"
        if self.integrate:
            return f"changes {when}, as a random walk of each parameter with an SD {self.sd_words}"
        sd = self.sd_words
        if isinstance(self.sd, dict):
            sd = "of " + joined(f"{each:g} from {year}" for year, each in sorted(self.sd.items()))
        return f"changes {when}, as a random walk with a log-scale SD {sd} at each age"

    @property
    def spread(self) -> Estimable:
        """Of the first period."""
        return (
            Estimable.default(value=self.sd[min(self.sd)])
            if isinstance(self.sd, dict)
            else super().spread
        )

    def check_process(self) -> None:
        super().check_process()
        if self.integrate and isinstance(self.sd, dict):
            raise ValueError(
                "a walk that is integrated out has one `sd` for all years. Write one value, or "
                "remove `sd`"
            )


class CurveDeviations(Process):
    """Annual deviations in each estimated parameter of a selectivity curve. They share one standard
    deviation."""

    shorthand = "sd"
    sd_key = "sd"
    correlation_keys: ClassVar[dict[str, str]] = {
        "year_correlation": "years",
        "parameter_correlation": "parameters",
    }
    sd: Sigma
    """The standard deviation of the deviations, or of their innovations if they are correlated."""
    year_correlation: AnyCorrelation | None = None
    """The first-order autocorrelation of the deviations from each year to the next."""
    parameter_correlation: AnyCorrelation | None = None
    """The correlation of the deviations from each parameter to the next, in the same year."""
    scale: Literal["log", "logit"] = "log"
    """The scale of the deviations. `logit` is for a logistic curve only, and keeps its `a50` and
    1/`slope` within the range of its ages."""

    @property
    def words(self) -> str:
        return (
            f"has yearly deviations in each parameter, with a {self.scale}-scale SD {self.sd_words}"
        )
