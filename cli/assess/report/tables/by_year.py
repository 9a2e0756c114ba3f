"""Laying out a table with a row for each year."""

from collections.abc import Callable, Iterable, Mapping

from assess.report.elements import Cell, Label, Table
from assess.report.numbers import year_cell
from assess.results.estimates import Estimate

Columns = dict[tuple[str, Label], Mapping[int, Cell]]  # by group and heading, then by year


def by_year(
    caption: str,
    columns: Columns,
    notes: list[str] | None = None,
    gap: Cell = None,
    first_heading: str = "Year",
    of: str = "",
) -> list[Table]:
    """One table of the columns that have cells, or none if none has."""
    columns = {heading: cells for heading, cells in columns.items() if cells}
    years = sorted({year for cells in columns.values() for year in cells})
    groups = [group for group, _ in columns]
    table = Table(
        caption,
        [first_heading, *(label for _, label in columns)],
        [[year_cell(y), *(cells.get(y, gap) for cells in columns.values())] for y in years],
        ["", *groups] if any(groups) else [],
        notes or [],
        is_by_year=True,
        of=of,
    )
    return [table] if columns else []


def with_intervals(
    group: str, series: Mapping[int, Estimate], show: Callable[[float | None], Cell]
) -> Columns:
    columns: Columns = {(group, "Estimate"): {y: show(row.estimate) for y, row in series.items()}}
    if any(row.lower is not None for row in series.values()):
        columns[group, "Lower"] = {year: show(row.lower) for year, row in series.items()}
        columns[group, "Upper"] = {year: show(row.upper) for year, row in series.items()}
    return columns


def intervals_clause(rows: Iterable[Estimate]) -> str:
    """The end of a caption."""
    return ", with 95% intervals." if any(row.lower is not None for row in rows) else "."
