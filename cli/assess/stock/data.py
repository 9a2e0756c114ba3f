"""The stock as it was understood, which is all that an estimator or a harvest rule may know."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, year_spans
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.core.notices import Warn
from assess.core.settings import Units
from assess.core.table_file import TableFile
from assess.inputs.ledger import EARLY
from assess.inputs.reader import Reader
from assess.inputs.table import InputTable, Layout
from assess.stock.catch_record import CatchRecord
from assess.stock.intake import Intake
from assess.stock.published import Published
from assess.stock.roster import Roster
from assess.stock.shaping import read_table


@frozen
class StockData:
    """Its tables share one spelling of each name, hold no totals, and end at `year`."""

    intake: Intake
    roster: Roster
    surveys: dict[str, InputTable]  # by their key in the saved run
    catch: CatchRecord | None
    published: Published
    seed: int
    series: dict[str, InputTable]  # that rules take in place of the catch, by the rule's key
    group_surveys: dict[str, InputTable]  # as `surveys`, of the groups that weight an M
    block: str = ""  # the config's block that holds `estimator`, if not the top level

    @property
    def year(self) -> int:
        """The last year of data; a retrospective peel lowers it."""
        return self.intake.year

    @property
    def advice_years(self) -> tuple[int, int]:
        return self.year + 1, self.year + 2

    @property
    def reader(self) -> Reader:
        return self.intake.reader

    @property
    def units(self) -> Units:
        return self.reader.units

    def read(self, key: str, source: TableFile, layout: Layout) -> InputTable:
        """One of an estimator's own tables, such as weights at age."""
        return self.reader.watch(read_table(self.intake, key, source, layout))

    def within(self, block: str) -> "StockData":
        return replace(self, block=block)

    def peeled(self, year: int) -> "StockData":
        """The stock as of an earlier year. Its warnings are dropped, as late rows are expected."""
        intake = replace(self.intake, reader=self.reader.apart(), year=year)
        surveys = {
            key: replace(table, origin=None).where(table["year"] <= year)
            for key, table in self.surveys.items()
        }
        return replace(self, intake=intake, surveys=surveys)

    def building_model(
        self, start_year: int | None, uses_catch: bool
    ) -> AbstractContextManager[None]:
        """Within this, the rows that a model drops enter the accounts of their tables."""
        first_catch = min(self.catch.by_year(), default=0) if self.catch and uses_catch else 0
        return self.reader.building_model(start_year or first_catch, self.year)

    def survey(self, key: str) -> InputTable:
        return self.surveys[f"{self.block}_{key}" if self.block else key]

    def place(self, key: str) -> str:
        is_nested = self.block and key.startswith("estimator")
        return self.intake.place(f"{self.block}.{key}" if is_nested else key)

    def error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self.place(key)}: {problem}")

    @property
    def warn(self) -> Warn:
        return self.reader.warn

    def areas_of(self, strata: Sequence[str]) -> dict[str, str]:
        found = {}
        for stratum in strata:
            area = self.roster.area_of(stratum)
            if area is None and stratum == WHOLE:
                raise self.error("areas", "the survey has no stratum column. Remove `areas`.")
            if area is None:
                raise self.error("areas", f"the stratum '{stratum}' is in no area. Add it to one.")
            found[stratum] = area
        return found

    def require_catch(self, needed_by: str) -> CatchRecord:
        if self.catch is None:
            raise self.error("catch", f"{needed_by} needs catch. Add `catch: FILE` to the config.")
        return self.catch

    def in_catch(self, species: str) -> str:
        """A species' name in the catch. A lone one is the whole stock, whatever it is called."""
        is_alone = len(self.roster.species) == 1 == len(self.catch.species if self.catch else [])
        return WHOLE if is_alone else species

    def catch_of(self, species: str, years: Sequence[int], needed_by: str) -> list[float]:
        """The catch of years that a calculation takes as whole, with a warning of any part year."""
        record = self.require_catch(needed_by)
        catch = record.by_year(self.in_catch(species))
        if missing := [year for year in years if year not in catch]:
            what = "catch" if species == WHOLE else f"catch of {species}"
            raise InputError(
                f"{record.file}: there is no {what} for {year_spans(missing)}, which {needed_by} "
                "needs. Add those rows, with 0 for no catch."
            )
        self.warn_of_part_years(years, needed_by)
        return [catch[year] for year in years]

    def warn_of_part_years(self, years: Sequence[int], needed_by: str) -> None:
        record = self.require_catch(needed_by)
        for year, reason in record.part_years.items():
            is_raised = year == self.year and record.full_year is not None
            if year in years and not is_raised:
                found = f"{needed_by} treats {year} as a complete year, but {reason}."
                remedy = "Update the catch data, or give `full_year_catch`."
                self.warn("part-year", record.recorded.about(year), found, remedy)

    def yearly_catch(
        self, needed_by: str, start_year: int | None, species: str = WHOLE
    ) -> tuple[Ints, Floats]:
        """The years of a model that needs every year's catch, and that catch."""
        record = self.require_catch(needed_by)
        known = record.by_year(self.in_catch(species))
        first = start_year or min(known, default=self.year)
        years = np.arange(first, self.year + 1)
        if not 3 <= len(years) <= limits.MODEL_YEARS:
            problem = f"{needed_by} runs from {first}, and needs 3 to {limits.MODEL_YEARS} years."
            raise self.error("assessment_year", problem)
        values = np.array(self.catch_of(species, years.tolist(), needed_by))
        if early := [year for year in known if year < first]:
            found = f"we left {year_spans(early)} out of the fit, which starts in {first}."
            self.warn("early-rows", record.recorded.about(year_spans(early)), found)
            record.recorded.explain(record.recorded["year"] < first, EARLY)
        if not values.any():
            raise InputError(
                f"{record.file}: every catch is zero, but {needed_by} needs some catch."
            )
        return years, values
