"""Stacking the files of one table."""

from dataclasses import replace

import numpy as np

from assess.core.errors import InputError, listed
from assess.inputs.one_file import Part
from assess.inputs.table import FILE_SPAN


def stack(parts: list[Part]) -> Part:
    first = parts[0]
    if len(parts) == 1:
        return first
    _fill_lacking(parts)
    _check_alike(parts)
    tables, files = [part.table for part in parts], tuple(part.table.file for part in parts)
    file = " + ".join(files) if len(files) == 2 else f"{files[0]} + {len(files) - 1} more files"
    lines = np.concatenate([each.lines + i * FILE_SPAN for i, each in enumerate(tables)])
    columns = {name: np.concatenate([each[name] for each in tables]) for name in tables[0].columns}
    worded = {
        (name, line + i * FILE_SPAN, value): text
        for i, each in enumerate(tables)
        for (name, line, value), text in each.worded.items()
    }
    table = replace(first.table, file=file, stacked=files, lines=lines, columns=columns)
    table = replace(table, worded=worded)
    if not len(table):
        raise InputError(f"{table.file}: no row passes the filters. The table needs data.")
    headings = dict.fromkeys(heading for part in parts for heading in part.unused)
    unused = {
        heading: np.concatenate([part.unused.get(heading, part.table.text("")) for part in parts])
        for heading in headings
    }
    return replace(first, table=table, unused=unused)


def _fill_lacking(parts: list[Part]) -> None:
    for column in (each for each in parts[0].layout.columns if each.may_lack):
        headings = [part.table.headings[column.name] for part in parts if column.name in part.table]
        for part in parts if headings else ():
            table = part.table.with_columns(**{column.name: part.table.text(column.name)})
            part.table = replace(table, headings={column.name: headings[0]} | table.headings)


def _check_alike(parts: list[Part]) -> None:
    by_content: dict[str, Part] = {}
    for part in parts:
        twin, first = by_content.setdefault(part.record.sha256, part), parts[0].table
        if twin is not part:
            raise InputError(
                f"{part.table.file}: this is a copy of {twin.table.file}. List only one of them."
            )
        if differing := sorted(part.table.columns.keys() ^ first.columns.keys()):
            raise InputError(
                f"{part.table.file}: this file and {first.file} cannot be stacked, because only "
                f"one has {listed(differing)}. Give them the same headings."
            )
