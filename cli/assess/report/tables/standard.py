"""The tables that open a chapter, in the layout that the Plan Team knows."""

from dataclasses import replace

from assess.core.names import WHOLE
from assess.core.words import capitalized
from assess.report.elements import Cell, Label, Number, Strong, Table
from assess.report.last_run import last_run
from assess.report.numbers import Style, year_cell
from assess.report.printed import as_published, printed
from assess.report.tables import summary
from assess.report.tables.catch_notes import catch_notes, projected_catches
from assess.report.words import report_setting
from assess.results.estimates import LAST_ASSESSMENT, Estimate, Estimates
from assess.results.results import Results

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
    heading = LAST_YEAR
    if borrowed := _last_runs_figures(results):
        heading = "As recommended last year for:"  # which the Council may not have followed
        results = replace(results, estimates=Estimates([*results.estimates, *borrowed]))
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
        groups=["", heading, heading, THIS_YEAR, THIS_YEAR],
    )
    return _without_wall_of_unknowns(table)


def _last_runs_figures(results: Results) -> list[Estimate]:
    """As it printed them, where it is last year's and the config gives no summary of that year."""
    last = last_run(results)
    if last is None or any(row.source == LAST_ASSESSMENT for row in results.estimates):
        return []
    if last.year != results.year - 1 or last.config["units"] != results.config["units"]:
        return []
    figures = {}
    for row in last.summary.estimates:
        for year in last.summary.advice_years if row.year is None else [row.year]:
            shown = printed(last.summary, row.quantity, row.year, row.species)
            value = shown.value if isinstance(shown, Number) else row.estimate
            figure = row._replace(source=LAST_ASSESSMENT, year=year, estimate=value)
            if row.year or figure.key not in figures:
                figures[figure.key] = figure
    return list(figures.values())


def _without_wall_of_unknowns(table: Table) -> Table:
    """Last year's columns go if they are empty, and have blanks if they are mostly so."""
    figures = [row for row in table.rows if len(row) > 1 and not isinstance(row[1], Strong)]
    kept = [column for column in (1, 2) if any(row[column] for row in figures)]
    known = sum(bool(row[column]) for row in figures for column in (1, 2))
    if known >= len(figures):
        return table
    rows = [
        ["" if cell is None and column in (1, 2) else cell for column, cell in enumerate(row)]
        for row in table.rows
    ]
    note = "Last year's summary was not supplied" + (" in full." if kept else ".")
    return replace(table, rows=rows, notes=[*table.notes, note]).with_columns([0, *kept, 3, 4])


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
    return Table("plan_team_by_area", caption, header, rows, groups, catch_notes(results))


def assumed_catches(results: Results) -> Table:
    """The summary's own projection, whose second year need match no scenario's."""
    style, catches = Style.of(results), projected_catches(results)
    quantities = ("spawning_biomass", "ofl", "abc")
    rows: list[list[Cell]] = []
    years = sorted({*catches, *results.advice_years}) if catches else []
    for year in years:
        catch, basis = catches.get(year, (None, ""))
        figures = [printed(results, q, year) if year > results.year else None for q in quantities]
        rows.append([year_cell(year), *figures, style.weight(catch), capitalized(basis)])
    header: list[Label] = ["Year", *map(style.label, (*quantities, "assumed_catch")), "Basis"]
    caption = "The projection behind the summary, with the catch that it assumes in each year."
    return Table("assumed_catches", caption, header, rows)


def risk_table(results: Results) -> Table | None:
    risk = report_setting(results, "risk")
    if not risk:
        return None
    levels = [risk[key]["level"] for key in CONCERNS]
    rows: list[list[Cell]] = [[f"Level {level}: {LEVELS[level]}" for level in levels]]
    return Table(
        "risk", "Risk table: the level of concern in each area.", [*CONCERNS.values()], rows
    )
