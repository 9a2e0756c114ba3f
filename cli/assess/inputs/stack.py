"""Several files as one table."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from assess.core.errors import InputError, listed, year_spans
from assess.core.names import nearly_same
from assess.inputs.one_file import Part
from assess.inputs.table import FILE_SPAN, InputTable, Layout


def check_filters(parts: list[Part], warn: Callable[[str], None]) -> None:
    """Of the values that a filter names, and that none of the files has."""
    for each in parts[0].unmatched:
        if all(any(each.is_same(own) for own in part.unmatched) for part in parts):
            problem = f"{parts[0].table.file}: {each.problem}"
            # The rows to drop may have gone from a new export.
            if each.keeps or any(nearly_same(each.value, cell) for cell in each.seen):
                raise InputError(problem)
            warn(problem)


def stack(parts: list[Part]) -> Part:
    first = parts[0]
    if len(parts) == 1:
        return first
    _check_alike(parts)
    tables, files = [part.table for part in parts], tuple(part.table.file for part in parts)
    table = replace(
        first.table,
        file=" + ".join(files) if len(files) == 2 else f"{files[0]} + {len(files) - 1} more files",
        stacked=files,
        lines=np.concatenate([each.lines + i * FILE_SPAN for i, each in enumerate(tables)]),
        columns={
            name: np.concatenate([each[name] for each in tables]) for name in first.table.columns
        },
    )
    if not len(table):
        raise InputError(f"{table.file}: no row passes the filters. The table needs data.")
    headings = dict.fromkeys(heading for part in parts for heading in part.unused)
    unused = {
        heading: np.concatenate([part.unused.get(heading, part.table.text("")) for part in parts])
        for heading in headings
    }
    return replace(first, table=table, unused=unused)


def _check_alike(parts: list[Part]) -> None:
    by_content: dict[str, Part] = {}
    for part in parts:
        twin, first = by_content.setdefault(part.record.sha256, part), parts[0].table
        if twin is not part:
            raise InputError(f"{part.table.file}: this is a copy of {twin.table.file}. List one.")
        if differing := sorted(part.table.columns.keys() ^ first.columns.keys()):
            raise InputError(
                f"{part.table.file}: this and {first.file} cannot be stacked, as only one has "
                f"{listed(differing)}. Give them the same headings."
            )


def overlap(table: InputTable, layout: Layout) -> str | None:
    """A warning, if rows that will be added have one key in several files."""
    file_of: dict[tuple[object, ...], int] = {}
    years = set()
    keys = table.keys([name for name in layout.key if name in table])
    for key, year, file in set(
        zip(keys, table["year"].tolist(), (table.lines // FILE_SPAN).tolist(), strict=True)
    ):
        if file_of.setdefault(key, file) != file:
            years.add(year)
    if not years:
        return None
    return (
        f"{table.file}: several of these files have rows for {year_spans(years)}, which were added."
    )
