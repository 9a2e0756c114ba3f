"""The one table of a catch report: the Plan Team's four years, by area or by member."""

from assess.core.names import WHOLE
from assess.report.declared import table
from assess.report.elements import Cell, Label, Strong, Table
from assess.report.numbers import Style, year_cell
from assess.report.off_year import off_year
from assess.report.ofl_areas import area_rows
from assess.report.printed import as_published, printed
from assess.report.tables.plan_team import (
    PLAN_TEAM_QUANTITIES,
    past_figure,
    plan_team_notes,
    plan_team_rows,
)
from assess.results.results import Results
from assess.results.traits import Has

MOST_PARTS = 9  # areas or members, for four years of them to fit one page


@table("catch_report", Has.RULE, "catch-report")
def catch_report_table(results: Results) -> Table | None:
    if off_year(results) is None:
        return None
    style, totals = Style.of(results), plan_team_rows(results)
    header: list[Label] = ["Year", *map(style.label, PLAN_TEAM_QUANTITIES)]
    first, second = results.advice_years
    notes = [f"The {first} and {second} limits are recommendations.", *plan_team_notes(results)]
    caption = f"Catch and limits for {results.year - 1} to {second}"
    years = range(results.year - 1, second + 1)
    for heading, parts_of in (("Area", _by_area), ("Species", _by_member)):
        parts = [parts_of(results, year) for year in years]
        if 0 < max(map(len, parts)) <= MOST_PARTS:
            rows: list[list[Cell]] = []
            for year, own, total in zip(years, parts, totals, strict=True):
                rows += [[year_cell(year), *part] for part in own if any(part[1:])]
                rows.append([cell and Strong(cell) for cell in (total[0], "Total", *total[1:])])
            header.insert(1, heading)
            return Table(f"{caption}, by {heading.lower()}.", header, rows, notes=notes)
    return Table(f"{caption}.", header, totals, notes=notes)


def _by_area(results: Results, year: int) -> list[list[Cell]]:
    areas = results.estimates.names("abc", "area", species=WHOLE, source="", scenario="")
    rows = area_rows(results, areas)[:-1] if areas else []  # the last is the total
    if year > results.year:
        return [[r.label, "", r.ofl(results, year), r.abc(results, year), "", ""] for r in rows]
    weight, quantities = Style.of(results).weight, PLAN_TEAM_QUANTITIES[1:]
    return [
        [row.label, "", *(weight(past_figure(results, q, row, year)) or "" for q in quantities)]
        for row in rows
    ]


def _by_member(results: Results, year: int) -> list[list[Cell]]:
    members, weight = results.facts["members"], Style.of(results).weight

    def figure(quantity: str, species: str) -> Cell:
        if year > results.year:
            return None if quantity == "catch" else printed(results, quantity, year, species)
        if quantity == "catch":
            return weight(results.estimates.find(quantity, species=species, year=year))
        return weight(as_published(results, quantity, year, species=species))

    return [
        [name, *(figure(quantity, name) or "" for quantity in PLAN_TEAM_QUANTITIES)]
        for name in (members if len(members) > 1 else [])
    ]
