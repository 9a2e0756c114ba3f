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
    """Composition data that are not yet in the model's bins, such as an export from the survey
    database or records of individual fish."""

    shorthand = "data"
    data: TableFile
    """A table with columns `year`, `age` or `length`, and optionally `sex` and `count`. Without a
    `count` column, each row is one fish."""
    from_year: Year | None = None
    """The first year to use from the export. The default is the year after the last one in the
    composition's own `data`."""
    smallest: Literal["left_out", "added"] = "left_out"
    """Whether fish below the first bin are left out, or added to the first bin."""
    length_unit: LengthUnit | None = None
    """The unit of the export's lengths, if their heading states none. The default is the unit of
    the bins."""
    bins: (
        Annotated[list[NonNegative], Field(min_length=2, max_length=limits.LENGTH_BINS)] | None
    ) = None
    """The length bins. They are needed only if no age-to-length matrix or other length composition
    defines them."""
    bin_unit: LengthUnit | None = None
    """The unit of the bins, if neither a table nor `growth` states it. The default is cm."""
    bins_are: Literal["centers", "lower_edges"] = "centers"
    """Whether the bins are labeled by their centers, so that a fish goes into the nearest bin, or
    by their lower edges. An age-to-length matrix that is built from `growth` assumes centers."""

    @checks("bins")
    @staticmethod
    def _bins_rise(bins: list[float] | None) -> None:
        if bins and sorted(set(bins)) != bins:
            raise ValueError("list each bin once, from the shortest to the longest")


class SampleSizes(Settings):
    """A rule that computes each year's input sample size from the numbers of fish and hauls
    sampled."""

    shorthand = "rule"
    rule: Rule
    """The sample size is √fish, √(fish × hauls), the number of hauls, or the number of fish."""
    data: TableFile | None = None
    """A table with columns `year`, `fish` and `hauls`. For a year that is missing from it, they are
    counted from the individual fish in the `export`."""
    largest: Positive | None = None
    """Rescale all the sample sizes so that the largest has this value."""

    @property
    def needs(self) -> list[str]:
        return [name for name in ("fish", "hauls") if name in self.rule]
