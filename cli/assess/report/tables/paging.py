"""Cutting a table that a page cannot hold."""

from dataclasses import replace

from assess.report.elements import Table

MOST_COLUMNS = 9  # beside the first


def column_parts(table: Table, most: int = MOST_COLUMNS) -> list[Table]:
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
    """The same, each with a name and a caption of its own."""
    parts = column_parts(table) if table.is_by_year else [table]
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
