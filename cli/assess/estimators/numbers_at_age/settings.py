"""The config of a population that is given, not fitted."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from assess.core.settings import Gear, Month, NonNegative, Year, checks
from assess.core.table_file import TableFile
from assess.core.words import Paragraph, said
from assess.estimators.settings import Circumstances, EstimatorSettings, check_gear_shares
from assess.results.traits import Has


class NumbersAtAge(EstimatorSettings):
    """A population from another model, for Tier 3 projections. Nothing is fitted."""

    title = "Given numbers at age"
    gives = Has.AGES
    is_by_species = False
    method: Literal["numbers_at_age"] = "numbers_at_age"
    population: TableFile
    """`numbers`, `natural_mortality`, `maturity` and `weight`, by `age` and optionally `sex`.

    A `spawning_weight` column gives the females' weight at spawning, where that differs.
    """
    fishery: TableFile
    """A table of `selectivity` and `weight` by `age`, and optionally by `sex` and `gear`."""
    recruitment: TableFile
    """A table of past `recruitment`, of both sexes together, and optionally its `year`."""
    year: Year | None = None
    """The numbers are for the start of this year. The default is the assessment year."""
    spawning_month: Month = 1.0
    """The month of spawning, where 1 is the start of January."""
    recent_f: Annotated[NonNegative, Field(le=10)]
    """The mean fishing mortality of recent years, for the projection scenario that uses it."""
    gear_shares: dict[Gear, NonNegative] = {}
    """Each gear's share of F, where there are several."""

    @checks("gear_shares")
    @staticmethod
    def _shares_sum_to_one(shares: dict[str, float]) -> None:
        if shares:
            check_gear_shares(shares.values())

    def passage(self, run: Circumstances) -> Iterator[Paragraph]:
        yield said(
            "The population was estimated by another model, and is not refitted here. Its numbers, "
            "weights, maturity, mortality and selectivity at age are projected forward."
        )
