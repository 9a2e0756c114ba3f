"""The keys of a config that describe the stock, whatever is then done with it."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from assess.core.codes import Codes, alaska
from assess.core.names import spelling
from assess.core.settings import (
    Areas,
    Count,
    Name,
    Names,
    NonNegative,
    Settings,
    Species,
    Units,
    Year,
    checks,
    if_given,
)
from assess.core.table_file import TableFile
from assess.core.version import FORMAT
from assess.core.words import index_name
from assess.stock.own_codes import OwnCodes


class Bycatch(Settings):
    """The catch of other species in this stock's fishery."""

    shorthand = "data"
    data: TableFile
    """A table with the columns `year`, `species`, `catch` and, optionally, `vessels`."""
    unit: Name | None = None
    """The unit, such as `number of fish`. The default is the stock's unit of biomass."""


if TYPE_CHECKING:
    AnyCodes = OwnCodes
    AnyBycatch = Bycatch
else:
    AnyCodes, AnyBycatch = map(if_given, (OwnCodes, Bycatch))


class SurveyUse(NamedTuple):
    """A table of values by year and stratum, and what the run wants of it."""

    key: str  # its name in the saved run
    source: TableFile
    measures: Literal["biomass", "numbers", "index"] = "biomass"  # an index is on any scale
    catchability: float | None = 1.0  # None where it says nothing of the stock's size
    needs_cv: bool = True
    set_aside: tuple[str, ...] = ()  # species that are no part of it
    only: tuple[str, ...] = ()  # or the only ones that are

    @property
    def title(self) -> str:
        name = self.key.removeprefix("index_")
        return "the survey data" if name == self.key else f"the data of {index_name(name)}"


class FullYearCatch(Settings):
    """The total catch of the assessment year, given as an amount or as a method to estimate it."""

    shorthand = "amount"
    amount: NonNegative | None = None
    """The catch expected by the year's end."""
    method: Literal["ratio", "remainder", "share_of_abc"] | None = None
    """Expand the catch to date by recent years' ratio, remainder, or share of the remaining ABC."""
    years: Annotated[Count, Field(ge=1, le=100)] = 3
    """How many recent years the method averages."""
    partial_catch: TableFile | None = None
    """Earlier years' catch by the same date. Dated catch records make this unnecessary."""

    @checks()
    def _one_way(self) -> None:
        if (self.amount is None) == (self.method is None):
            raise ValueError("give either `amount` or `method`")


class SpeciesSplit(Settings):
    """Splits catch that was reported for a group of species, using observers' proportions."""

    shorthand = "observed"
    observed: TableFile
    """`observed` amounts or proportions by year and species, and perhaps area, gear or target."""
    group: Species | None = None
    """The group's name in the species column of the catch, if the catch has that column."""


def _refuse_bare_number(value: Any) -> Any:
    """A bare number would be read as a count of seconds since 1970."""
    if isinstance(value, str) and re.fullmatch(r"[+-]?\d+\.?\d*", value.strip()):
        parts = re.fullmatch(r"([12]\d{3})(0\d|1[012])([0-3]\d)", value.strip())
        form = f"YYYY-MM-DD, that is, {'-'.join(parts.groups())}" if parts else "YYYY-MM-DD"
        raise ValueError(f"'{value}' is a number, not a date. Write it as {form}")
    return value


class StockSettings(Settings):
    format: Annotated[Count, Field(ge=1)] = FORMAT
    """The version of the config format."""
    name: Name
    """The stock's name, as the report prints it."""
    assessment_year: Year
    """The terminal year of data. Advice is for the two years that follow."""
    labels: list[Name] = []
    """Cautions to print wherever the numbers appear, such as `Simulated data`."""
    units: Units = Units.default()
    """The units of biomass and of numbers."""
    seed: Count = 1
    """The seed of every random draw."""
    areas: dict[Name, Areas] = {}
    """Each area's strata, for process error, indices and apportionment."""
    also_called: dict[Name, Names] = {}
    """The other names of a species, area or gear, or of the stock, in any table or earlier run."""
    distinct: Names | None = None
    """Names that you confirm are separate parts of this stock, and not totals or former names."""
    codes: AnyCodes | None = None
    """Codes for areas and target fisheries, in addition to the built-in codes for Alaska."""
    catch: TableFile | None = None
    """Catch records."""
    species_split: SpeciesSplit | None = None
    """Observers' proportions, where catch is not reported by species."""
    catch_as_of: Annotated[datetime.date, BeforeValidator(_refuse_bare_number)] | None = None
    """The date up to which the catch is known. The default is the date of the last record."""
    full_year_catch: FullYearCatch | None = None
    """The assessment year's total catch, which fits and projections use."""
    specifications: TableFile | None = None
    """Past OFL, ABC, TAC and biomass."""
    management_measures: TableFile | None = None
    """A table of `year` and `measures`, shown with the limits. `specifications` may hold both."""
    last_assessment: TableFile | None = None
    """Last year's executive summary, as published or as `assess roll` writes it."""
    earlier_assessments: TableFile | None = None
    """Earlier assessments' time series, to show beside this one's."""
    other_removals: TableFile | None = None
    """Removals outside the fishery, which are reported and not fitted."""
    sampling: dict[Name, TableFile] = {}
    """Yearly `hauls`, `lengths`, `otoliths` and `aged` for each source, such as `fishery`."""
    length_frequencies: dict[Name, TableFile] = {}
    """A table for each source of the `count` of fish by year and `length`. It is not fitted."""
    bycatch: dict[Name, AnyBycatch] = {}
    """Tables of bycatch, each under a name such as `prohibited species`. They are not fitted."""
    species_limits: TableFile | None = None
    """The OFL and ABC that each species of a complex would have had alone."""

    @property
    def known_codes(self) -> Codes:
        return self.codes.with_alaska() if self.codes else alaska()

    def areas_within(self, area: str, names: Iterable[str]) -> list[str]:
        """Those of `names` that make up an area, by their codes or by `areas`."""
        return self.known_codes.inside(area, names, self.areas.get(area, ()))

    @checks("areas")
    @staticmethod
    def _areas_are_distinct(areas: dict[str, list[str]]) -> None:
        strata = [stratum for each in areas.values() for stratum in each]
        if twice := _first_repeated(strata):
            raise ValueError(f"the stratum '{twice}' is listed twice. Put it in one area")
        if twice := _first_repeated(list(areas)):
            raise ValueError(f"the area '{twice}' is spelled two ways. List its strata once")
        for stratum in strata:
            if areas.get(stratum, [stratum]) != [stratum]:
                raise ValueError(f"'{stratum}' names both a stratum and an area. Rename the area")

    @checks("also_called")
    @staticmethod
    def _a_name_has_one_meaning(names: dict[str, list[str]]) -> None:
        every: list[str] = []
        for name, others in names.items():
            every += {spelling(each): each for each in (name, *others)}.values()
        if twice := _first_repeated(every):
            raise ValueError(
                f"'{twice}' is listed twice. List all names of one species, area or gear in a "
                "single entry"
            )


def _first_repeated(names: list[str]) -> str | None:
    counts = Counter(map(spelling, names))
    return next((name for name in names if counts[spelling(name)] > 1), None)
