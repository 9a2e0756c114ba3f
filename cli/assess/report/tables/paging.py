"""Cutting a table that a page cannot hold."""

from dataclasses import replace
from itertools import zip_longest

from assess.report.elements import Cell, Table

MOST_COLUMNS = 9  # beside the first


def column_parts(table: Table, most: int = MOST_COLUMNS) -> list[Table]:
    """For a page. A subheading is left out of any part that has no row under it."""
    parts = _cut(table, most)
    return parts if len(parts) == 1 else list(map(_without_empty_sections, parts))


def _without_empty_sections(part: Table) -> Table:
    pairs = zip_longest(part.rows, part.rows[1:], fillvalue=list[Cell]())
    return replace(part, rows=[row for row, below in pairs if len(row) > 1 or len(below) > 1])


def _cut(table: Table, most: int) -> list[Table]:
    """Each part repeats the first column, and keeps a group's columns together where it can."""
    groups = table.groups or [""] * len(table.header)
    pages: list[list[int]] = []
    for column, group in list(enumerate(groups))[1:]:
        kin = groups.count(group) if group and groups.count(group) <= most else 1
        starts_group = not pages or not group or groups[pages[-1][-1]] != group
        if not pages or len(pages[-1]) + (kin if starts_group else 1) > most:
            pages.append([])
        pages[-1].append(column)
    if len(pages) < 2:
        return [table]
    parts = [table.with_columns([0, *page]) for page in pages]
    return [
        replace(part, rows=[row for row in part.rows if any(row[1:]) or len(row) == 1])
        for part in parts
    ]


def numbered_parts(table: Table) -> list[Table]:
    """For the saved files. Each part has its own name and caption, and keeps every subheading."""
    parts = _cut(table, MOST_COLUMNS) if table.is_by_year else [table]
    if len(parts) == 1:
        return parts
    return [
        replace(
            part,
            name=table.name + (f"_{number}" if number > 1 else ""),
            caption=f"{table.caption} Part {number} of {len(parts)}.",
        )
        for number, part in enumerate(parts, 1)
    ]
