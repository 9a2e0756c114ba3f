"""The Plan Team's summaries: of four years, and by area."""

from dataclasses import replace

from assess.core.names import WHOLE
from assess.report.areas import catch_in, limit_in
from assess.report.declared import Section, table, tidied
from assess.report.elements import Cell, Label, Table
from assess.report.last_year import LastYear
from assess.report.numbers import Style, year_cell
from assess.report.ofl_areas import AreaRow, area_rows
from assess.report.printed import as_published, has_tiers
from assess.report.tables.catch_notes import catch_notes
from assess.results.results import Results
from assess.results.traits import Has

PLAN_TEAM_QUANTITIES = ("biomass", "ofl", "abc", "tac", "catch")


def plan_team_rows(results: Results) -> list[list[Cell]]:
    style = Style.of(results)
    rows: list[list[Cell]] = []
    for year in range(results.year - 1, results.year + 3):
        values = [
            as_published(results, quantity, year)
            if year <= results.year and quantity != "catch"
            else results.estimates.find(quantity, year=year)
            for quantity in PLAN_TEAM_QUANTITIES
        ]
        if year > results.year:
            values[-1] = None  # a projection's catch is not a record
        rows.append([year_cell(year), *map(style.weight, values)])
    return rows


def plan_team_notes(results: Results) -> list[str]:
    notes = catch_notes(results) + LastYear.of(results).departure_notes("specified")
    if as_published(results, "ofl", results.year) is None:
        notes.append("Past harvest specifications were not supplied.")
    return notes


def _known_years(table: Table) -> Table:
    return tidied(replace(table, rows=[row for row in table.rows if any(row[1:])]))


@table("plan_team", Has.TIERS, "plan-team", Section.SUMMARY, for_readers=_known_years)
def plan_team_table(results: Results) -> Table | None:
    if not has_tiers(results):
        return None
    header: list[Label] = ["Year", *map(Style.of(results).label, PLAN_TEAM_QUANTITIES)]
    caption = "Summary for the Plan Team."
    return Table(caption, header, plan_team_rows(results), notes=plan_team_notes(results))


def past_figure(results: Results, quantity: str, row: AreaRow, year: int) -> float | None:
    """A group's figure is its own, or else the sum of its areas'."""
    for names in ([row.name], [row.ofl_area or row.name], row.areas):
        if quantity == "catch":
            found = [catch_in(results, area).get(year) for area in names]
        else:
            found = [limit_in(results, quantity, year, area) for area in names]
        if None not in found:
            return sum(filter(None, found))
    return None


@table("plan_team_by_area", needs=Has.RULE, part="plan-team")
def plan_team_by_area(results: Results) -> Table | None:
    estimates, style = results.estimates, Style.of(results)
    areas = estimates.names("abc", "area", species=WHOLE, source="", scenario="")
    if not areas:
        return None
    rows: list[list[Cell]] = []
    for row in area_rows(results, areas):
        cells: list[Cell] = [row.label]
        so_far = (past_figure(results, q, row, results.year) for q in PLAN_TEAM_QUANTITIES[1:])
        cells += map(style.weight, so_far)
        for year in results.advice_years:
            cells += [row.ofl(results, year), row.abc(results, year)]
        rows.append([cell or "" for cell in cells])
    header: list[Label] = ["Area", "OFL", "ABC", "TAC", "Catch", "OFL", "ABC", "OFL", "ABC"]
    groups = ["", *[str(results.year)] * 4, *(str(y) for y in results.advice_years for _ in "ab")]
    notes = catch_notes(results) + LastYear.of(results).departure_notes("specified")
    caption = f"Harvest specifications and catch ({style.unit()}) by area, for the Plan Team."
    return Table(caption, header, rows, groups, notes)
