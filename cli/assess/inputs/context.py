"""What an estimator or a harvest rule may know of the stock as a whole."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.core.errors import InputError, year_spans
from assess.core.settings import Units
from assess.inputs.catch import by_year, of_species
from assess.inputs.reader import Reader
from assess.inputs.table import InputTable


@dataclass(frozen=True)
class Context:
    """`year` is the last year of data; a retrospective peel lowers it."""

    reader: Reader
    year: int
    place: Callable[[str], str]  # from a dotted key to "file, line n, key"
    units: Units = field(default_factory=Units)
    areas: dict[str, list[str]] = field(default_factory=dict)
    catch: InputTable | None = None  # with the assessment year's catch raised to a full year
    seed: int = 1
    is_refit: bool = False  # a refit needs the limits, but no scenarios or many draws
    block: str = ""  # the config's block that holds `estimator`, if not the top level

    def within(self, block: str) -> "Context":
        return replace(self, block=block)

    def table_key(self, name: str) -> str:
        return f"{self.block}_{name}" if self.block else name

    def error(self, key: str, problem: str) -> InputError:
        key = f"{self.block}.{key}" if self.block and key.startswith("estimator") else key
        return InputError(f"{self.place(key)}: {problem}")

    def warn(self, message: str) -> None:
        self.reader.warn(message)

    def until_year(self, table: InputTable) -> InputTable:
        """A table without its rows after the last year of data."""
        late = table["year"] > self.year
        if late.any():
            self.warn(
                f"{table.file}: left out {table.years_of(late)}, after the assessment year "
                f"{self.year}. Raise `assessment_year` to use those rows."
            )
        return table.where(~late)

    def require_catch(self, needed_by: str) -> InputTable:
        if self.catch is None:
            raise self.error("catch", f"{needed_by} needs catch. Add `catch: FILE` to the config.")
        return self.catch

    def catch_by_year(self, species: str = "") -> dict[int, float]:
        return {} if self.catch is None else by_year(of_species(self.catch, species))

    def area_of(self, strata: Sequence[str]) -> dict[str, str]:
        """Each stratum's area. Without `areas`, each stratum is its own."""
        if not self.areas:
            return {stratum: stratum for stratum in strata}
        listed = {name: area for area, names in self.areas.items() for name in names}
        found = {stratum: listed.get(stratum, "") for stratum in strata}
        for stratum in strata:
            if not stratum:
                raise self.error("areas", "the survey has no stratum column. Remove `areas`.")
            if not found[stratum]:
                raise self.error("areas", f"the stratum '{stratum}' is in no area. Add it to one.")
        return found

    def yearly_catch(
        self, needed_by: str, start_year: int | None, species: str = ""
    ) -> tuple[Ints, Floats]:
        """The years of a model that needs every year's catch, and that catch."""
        table, catch = self.require_catch(needed_by), self.catch_by_year(species)
        first = start_year or min(catch, default=self.year)
        years = np.arange(first, self.year + 1)
        if not 3 <= len(years) <= limits.MODEL_YEARS:
            problem = f"{needed_by} runs from {first}, and needs 3 to {limits.MODEL_YEARS} years."
            raise self.error("assessment_year", problem)
        if missing := [year for year in years.tolist() if year not in catch]:
            raise InputError(
                f"{table.file}: there is no catch{f' of {species}' if species else ''} for "
                f"{year_spans(missing)}, and {needed_by} needs every year. Write 0 for no catch."
            )
        if early := [year for year in catch if year < first]:
            self.warn(
                f"{table.file}: left {year_spans(early)} out of the fit, which starts in {first}."
            )
        values = np.array([catch[year] for year in years.tolist()])
        if not values.any():
            raise InputError(f"{table.file}: every catch is zero, and {needed_by} needs some.")
        return years, values

    def check_scale(self, catch: Floats, biomass: Floats, survey: InputTable) -> None:
        """Refuse a survey that is about a thousand times off from the catch, or from itself."""
        hint = "If it is right, state the survey's unit in the config: {file: ..., units: t}."
        typical = float(np.median(biomass))
        survey.refuse(
            (biomass > 200 * typical) | (biomass < typical / 200),
            f"this value is about a thousand times off from the others. {hint}",
        )
        ratio = np.quantile(catch[catch > 0], 0.75) / typical
        if not 5e-4 < ratio < 3:
            raise InputError(
                f"{survey.file}: the catch is typically {ratio:,.3g} times this biomass, so the "
                f"units of one look off by a thousand. {hint}"
            )
