"""How a table by area lays out the groups of areas that have an OFL."""

from typing import NamedTuple

from assess.core.names import WHOLE, spelling
from assess.report.areas import west_to_east
from assess.report.elements import Cell, Number
from assess.report.printed import printed
from assess.results.results import Results


class AreaRow(NamedTuple):
    name: str  # of an area, or of a group of several
    areas: list[str]  # those that it sums
    ofl_area: str | None  # the group whose OFL stands in this row

    @property
    def is_subtotal(self) -> bool:
        return len(self.areas) > 1

    @property
    def label(self) -> str:
        return f"{self.name} subtotal" if self.is_subtotal else self.name or "Total"

    def ofl(self, results: Results, year: int, species: str = WHOLE) -> Cell:
        if self.ofl_area is None:
            return ""
        return printed(results, "ofl", year, species, self.ofl_area)

    def abc(self, results: Results, year: int, species: str = WHOLE) -> Cell:
        """A subtotal is the sum of the figures that are printed above it."""
        cells = [printed(results, "abc", year, species, area) for area in self.areas]
        parts = [each for each in cells if isinstance(each, Number)]
        if not parts:
            return None
        return Number(sum(each.value for each in parts), parts[0].decimals)


def ofl_areas(results: Results) -> list[str]:
    return results.estimates.names("ofl", "area", source="", scenario="")


def area_rows(results: Results, areas: list[str]) -> list[AreaRow]:
    """Each group's areas and then its subtotal, and last of all the total."""
    stated = results.settings.apportionment.ofl_areas
    by_spelling = {spelling(name): set(map(spelling, own)) for name, own in stated.items()}
    rows, areas = [], west_to_east(results, areas)
    for group in ofl_areas(results):
        own = [area for area in areas if spelling(area) in by_spelling[spelling(group)]]
        rows += [AreaRow(area, [area], group if len(own) == 1 else None) for area in own]
        if len(own) > 1:
            rows.append(AreaRow(group, own, group))
    rows = rows or [AreaRow(area, [area], None) for area in areas]
    return [*rows, AreaRow(WHOLE, [WHOLE], WHOLE)]
