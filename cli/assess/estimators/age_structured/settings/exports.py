"""How compositions are made from an export, and how their sample sizes are worked out."""

from typing import Annotated, Literal

from pydantic import Field

from assess.core import limits
from assess.core.settings import NonNegative, Positive, Settings, Year, checks
from assess.core.table_file import TableFile

SURVEY_HEADING = "population_count"  # by which the survey database's export is known
FISH_HEADINGS = ("fish", "n_s", "n_fish", "nfish", "nsamples", "n_samples", "fish_sampled")
LengthUnit = Literal["mm", "cm", "m", "in"]
Rule = Literal["sqrt_fish", "sqrt_fish_times_hauls", "hauls", "fish"]


class Export(Settings):
    """Fish that are not yet in the model's bins: a survey database's export, or single fish."""

    shorthand = "data"
    data: TableFile
    """Columns `year`, `age` or `length`, and perhaps `sex`. Without a `count`, a row is a fish."""
    from_year: Year | None = None
    """The first year to take. The default is the one after the last in the composition's `data`."""
    smallest: Literal["left_out", "added"] = "left_out"
    """Whether fish below the first bin are left out, or added to it."""
    length_unit: LengthUnit | None = None
    """The unit of its lengths, if their heading has none. The default is that of the bins."""
    bins: (
        Annotated[list[NonNegative], Field(min_length=2, max_length=limits.LENGTH_BINS)] | None
    ) = None
    """The length bins, if neither a matrix nor another table gives them."""
    bin_unit: LengthUnit | None = None
    """Their unit, if no table and no `growth` states it. The default is cm."""
    bins_are: Literal["centers", "lower_edges"] = "centers"
    """Whether a fish goes into the nearest bin, or the last that is not above its length."""

    @checks("bins")
    @staticmethod
    def _bins_rise(bins: list[float] | None) -> None:
        if bins and sorted(set(bins)) != bins:
            raise ValueError("list each bin once, from the shortest to the longest")


class SampleSizes(Settings):
    """Each year's sample size, by a rule, from its numbers of fish and hauls."""

    shorthand = "rule"
    rule: Rule
    """√fish, √(fish × hauls), the hauls or the fish."""
    data: TableFile | None = None
    """Columns `year`, `fish` and `hauls`. A year that it lacks is counted from single fish."""
    largest: Positive | None = None
    """Scale the sizes so that the largest is this."""

    @property
    def needs(self) -> list[str]:
        return [name for name in ("fish", "hauls") if name in self.rule]
