"""The Plan Team's summary of four years."""

from assess.report.elements import Cell, Label, Table
from assess.report.numbers import Style, year_cell
from assess.report.printed import as_published
from assess.report.tables.catch_notes import catch_notes
from assess.results.results import Results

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


def plan_team_table(results: Results) -> Table:
    header: list[Label] = ["Year", *map(Style.of(results).label, PLAN_TEAM_QUANTITIES)]
    caption = "Summary for the Plan Team."
    notes = catch_notes(results)
    if as_published(results, "ofl", results.year) is None:
        notes.append("The past limits were not supplied.")
    return Table("plan_team", caption, header, plan_team_rows(results), notes=notes)
