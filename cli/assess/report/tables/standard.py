"""The tables that open a chapter, in the layout that the Plan Team knows."""

from dataclasses import replace

from assess.core.names import WHOLE
from assess.report.declared import FROM_DATA, as_is, table
from assess.report.elements import Cell, Strong, Table
from assess.report.last_year import LastYear
from assess.report.numbers import Style
from assess.report.printed import has_tiers, members_with_tiers
from assess.report.tables import summary
from assess.results.results import Results
from assess.results.traits import Has

LAST_YEAR, THIS_YEAR = "As specified last year for:", "As recommended this year for:"
CONCERNS = {
    "assessment": "Assessment",
    "population_dynamics": "Population dynamics",
    "ecosystem": "Ecosystem",
    "fishery": "Fishery performance",
}
LEVELS = {1: "Normal", 2: "Increased concern", 3: "Extreme concern"}


@table("executive_summary", Has.TIERS, "summary", cited_as="summary", for_readers=as_is)
def _of_stock(results: Results) -> Table | None:
    return standard_summary(results) if has_tiers(results) else None


@table(
    "executive_summary_{species}",
    Has.SPECIES,
    "members",
    cited_as="summary_{species}",
    for_readers=as_is,
)
def _of_members(results: Results) -> list[Table]:
    return [standard_summary(results, name) for name in members_with_tiers(results)]


def standard_summary(results: Results, species: str = WHOLE) -> Table:
    """The figures above the status, with OFL and ABC in bold, less the rows that are unknown."""
    last, heading = LastYear.of(results), LAST_YEAR
    if last.is_from_run or last.departures(species):
        heading = "As recommended last year for:"  # which the Council may not have followed
    figures, style = summary.executive_summary(results, species), Style.of(results)
    limits = {str(style.label(name)) for name in ("ofl", "abc", "acl")}
    rows: list[list[Cell]] = []
    for label, *cells in figures.rows:
        if str(label) in limits:
            label, cells[2] = Strong(label), Strong(cells[2])
        if not cells or any(cells):
            rows.append([label, *cells])
    status = summary.status_table(results, species)
    known = [row for row in status.rows if any(row[1:])]
    if known:
        headings = ["Status, as determined for:", *status.header[1:]]
        rows += [[Strong(heading) for heading in headings], *known]
    whole = replace(
        figures,
        caption=f"Summary of results{f' for {species}' if species else ''}.",
        rows=rows,
        groups=["", heading, heading, THIS_YEAR, THIS_YEAR],
        notes=figures.notes + status.notes,
    )
    return _without_wall_of_unknowns(whole)


def _without_wall_of_unknowns(table: Table) -> Table:
    """Last year's columns are dropped if empty. If mostly empty, they have blanks for n/a."""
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


@table("risk", FROM_DATA, "risk")
def risk_table(results: Results) -> Table | None:
    risk = results.settings.report.risk
    if not risk:
        return None
    levels = [getattr(risk, key).level for key in CONCERNS]
    rows: list[list[Cell]] = [[f"Level {level}: {LEVELS[level]}" for level in levels]]
    return Table("Risk table: the level of concern in each category.", [*CONCERNS.values()], rows)
