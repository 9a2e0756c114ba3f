"""The tables that open a chapter, in the layout that the Plan Team knows."""

from dataclasses import replace

from assess.core.names import WHOLE
from assess.core.results import Results
from assess.report.elements import Cell, Label, Strong, Table
from assess.report.numbers import Style, year_cell
from assess.report.printed import printed
from assess.report.tables import summary
from assess.report.tables.summary import as_published
from assess.report.words import report_setting

LAST_YEAR, THIS_YEAR = "As specified last year for:", "As recommended this year for:"
CONCERNS = {
    "assessment": "Assessment",
    "population_dynamics": "Population dynamics",
    "ecosystem": "Ecosystem",
    "fishery": "Fishery performance",
}
LEVELS = {1: "Normal", 2: "Increased concern", 3: "Extreme concern"}


def standard_summary(results: Results, species: str = WHOLE) -> Table:
    """The figures above the status, with OFL and ABC in bold, less the rows that are unknown."""
    table, style = summary.executive_summary(results, species), Style.of(results)
    limits = {str(style.label(name)): name for name in ("ofl", "abc", "acl")}
    rows: list[list[Cell]] = []
    for label, *cells in table.rows:
        if name := limits.get(str(label)):
            for column, year in enumerate((results.year, results.year + 1)):
                specified = as_published(results, name, year, species=species)
                cells[column] = cells[column] or style.weight(specified)
            label, cells[2] = Strong(label), Strong(cells[2])
        if not cells or any(cells):
            rows.append([label, *cells])
    status = summary.status_table(results, species)
    known = [row for row in status.rows if any(row[1:])]
    if known:
        headings = ["Status, as determined for:", *status.header[1:]]
        rows += [[Strong(heading) for heading in headings], *known]
    table = replace(
        table,
        name=f"executive_summary_{species}".rstrip("_"),
        caption=f"Summary of results{f' for {species}' if species else ''}.",
        rows=rows,
        groups=["", LAST_YEAR, LAST_YEAR, THIS_YEAR, THIS_YEAR],
    )
    if any(any(row[1:3]) for row in rows if not isinstance(row[1:2] and row[1], Strong)):
        return table
    note = "Last year's figures would stand beside these, but were not supplied."
    return replace(table.with_columns([0, 3, 4]), notes=[*table.notes, note])


def plan_team_by_area(results: Results) -> Table | None:
    estimates, style = results.estimates, Style.of(results)
    areas = estimates.names("abc", "area", species=WHOLE, source="", scenario="")
    if not areas:
        return None
    past = ("ofl", "abc", "tac")
    rows: list[list[Cell]] = []
    for area in (*areas, WHOLE):
        cells: list[Cell] = [area or "Total"]
        cells += [style.weight(as_published(results, q, results.year, area=area)) for q in past]
        cells.append(style.weight(estimates.find("catch", area=area, year=results.year)))
        for year in results.advice_years:
            cells += [printed(results, q, year, area=area) for q in ("ofl", "abc")]
        rows.append([cell or "" for cell in cells])
    header: list[Label] = ["Area", "OFL", "ABC", "TAC", "Catch", "OFL", "ABC", "OFL", "ABC"]
    groups = ["", *[str(results.year)] * 4, *(str(y) for y in results.advice_years for _ in "ab")]
    caption = f"Limits and catch by area ({style.unit()}), for the Plan Team."
    return Table("plan_team_by_area", caption, header, rows, groups, summary.catch_notes(results))


def assumed_catches(results: Results) -> Table:
    style = Style.of(results)
    rows: list[list[Cell]] = [
        [year_cell(year), style.weight(catch), basis]
        for year, (catch, basis) in summary.assumed_catches(results).items()
    ]
    caption = "The catches that the projections assume."
    return Table("assumed_catches", caption, ["Year", style.label("catch"), "Basis"], rows)


def risk_table(results: Results) -> Table | None:
    risk = report_setting(results, "risk")
    if not risk:
        return None
    levels = [risk[key]["level"] for key in CONCERNS]
    rows: list[list[Cell]] = [[f"Level {level}: {LEVELS[level]}" for level in levels]]
    return Table(
        "risk", "Risk table: the level of concern in each area.", [*CONCERNS.values()], rows
    )
