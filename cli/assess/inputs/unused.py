"""The columns that a layout does not know. They can hide a total, a stratum or a plus group."""

import re

import numpy as np

from assess.core.arrays import Texts
from assess.core.errors import InputError, listed
from assess.core.names import OF_SPECIES, words
from assess.core.table_file import TableFile
from assess.inputs.bins import is_known_to_be_no_bin
from assess.inputs.body import Body
from assess.inputs.cells import is_meant_for_figures, is_missing, looks_numeric, tidy_text
from assess.inputs.header import Header
from assess.inputs.table import ADDED, InputTable, Layout

MOST_LABELS = 200  # a column with more distinct cells names records, not groups of them
# Why a column is left out, in words that follow "Columns left out,".
NOT_NEEDED = "as this table has no use for them"
IGNORED = "by `ignore`"
ROW_NUMBERS = "as they number the rows"
NO_HEADING = "as they have no heading"


def columns_left_out(header: Header, body: Body, source: TableFile) -> dict[str, list[str]]:
    """All that hold none of our columns and neither choose nor add rows, by reason."""
    used = header.positions_of_all(source.row_headings)
    ignored = header.positions_of_all(source.ignore or [])
    found: dict[str, list[str]] = {ROW_NUMBERS: ["the row names"]} if body.has_row_names else {}
    for position in header.unused:
        if position not in used:
            reason = header.reasons.get(position, IGNORED if position in ignored else NOT_NEEDED)
            found.setdefault(reason, []).append(tidy_text(header.cells[position]))
    for position in header.unheaded:
        if not all(map(is_missing, body.cells[position])):
            found.setdefault(NO_HEADING, []).append(f"column {position + 1}")
    return found


def are_row_numbers(cells: list[str], may_skip: bool = False) -> bool:
    """As R and pandas write them. They `may_skip` rows that were dropped before the saving."""
    if not all(re.fullmatch(r"\d{1,9}", cell.strip()) for cell in cells):
        return False
    numbers = list(map(int, cells))
    if may_skip:
        return len(set(numbers)) == len(numbers)
    return any(numbers == list(range(start, start + len(numbers))) for start in (0, 1))


def unused_columns(header: Header, body: Body) -> dict[str, Texts]:
    """Their cells by heading and row, with missing ones empty. A large file gives only some."""
    columns = {}
    for position in header.unused:
        if position in body.cells:
            cells = ["" if is_missing(cell) else tidy_text(cell) for cell in body.cells[position]]
            codes = np.array(body.codes[position], dtype=np.intp)
            of_rows = np.repeat(codes, len(header.bins) or 1)  # a wide line has a row for each bin
            columns[tidy_text(header.cells[position])] = np.array(cells, dtype=object)[of_rows]
    return columns


def holds_labels(cells: Texts) -> bool:
    """Whether a column may name groups of rows, as a month or a sector does."""
    distinct = set(cells.tolist())
    return 1 < len(distinct) <= MOST_LABELS and not all(map(looks_numeric, distinct))


def refuse_lost_bins(table: InputTable, header: Header, body: Body) -> None:
    """Stop if a column of numbers in a wide table might be an age or a length."""
    ignored = header.positions_of_all(table.source.ignore or [])
    for position in header.unused:
        heading = tidy_text(header.cells[position])
        if position in ignored or is_known_to_be_no_bin(heading):
            continue
        is_among_bins = position > min(header.bins) or any(map(str.isdigit, heading))
        if is_among_bins and is_meant_for_figures(body.cells.get(position, ())):
            name = header.across.replace("_", " ")
            raise InputError(
                f"{table.file}, line {header.line}: the column '{heading}' holds numbers, but its "
                f"heading does not give the {name}. Use one number as the heading, as in 55 or "
                f"55+, or leave the column out with {{file: ..., ignore: ['{heading}']}}."
            )


def refuse_repeats(table: InputTable, layout: Layout, unused: dict[str, Texts]) -> None:
    """Stop if rows share a key, and name the column that tells them apart."""
    keys = [name for name in layout.key if name in table]
    if not keys:
        return
    keys += [name for name in table.columns if name.startswith(ADDED)]
    first_row: dict[tuple[object, ...], int] = {}
    all_keys = list(table.keys(keys))
    repeats = [row for row, key in enumerate(all_keys) if first_row.setdefault(key, row) != row]
    if not repeats:
        return
    row, key = repeats[0], all_keys[repeats[0]]
    what = listed(
        f"{name.removeprefix(ADDED)} {value}"
        for name, value in zip(keys, key, strict=True)
        if value != ""
    )
    others = set(table.lines[repeats].tolist()) - {table.lines[row]}
    earlier = table.place(first_row[key]).removeprefix(f"{table.file}, ")
    raise InputError(
        f"{table.place(row)}: {what} is repeated from {earlier}.{table.and_more(others)} "
        + _fix(table, layout, all_keys, unused)
    )


def _fix(
    table: InputTable, layout: Layout, keys: list[tuple[object, ...]], unused: dict[str, Texts]
) -> str:
    def repeats_left(heading: str) -> int:
        return len(keys) - len(set(zip(keys, unused[heading], strict=True)))

    helpful = [name for name in unused if repeats_left(name) < len(keys) - len(set(keys))]
    if not helpful:
        return (
            "Remove the repeats. If they are separate parts, give them different names and add "
            "them with `combine`."
        )
    # Measurements differ from row to row too, so the column with the fewest values is the label.
    heading = min(helpful, key=lambda name: (repeats_left(name), len(set(unused[name]))))
    values = listed(filter(None, dict.fromkeys(unused[heading])), 4)
    fixes = [f"keep some rows with `where: {{{heading}: ...}}`"]
    if layout.adds:
        fixes.append(f"add them with `sum_over: {heading}`")
    if free := [name for name in layout.key if name not in table and name != "year"]:
        # A key starts with species.
        ours = free[0] if OF_SPECIES & set(words(heading)) else free[-1]
        fixes.append(f"keep them apart with `columns: {{{ours}: {heading}}}`")
    return (
        f"The column '{heading}' tells them apart ({values}). Beside `file`, {', or '.join(fixes)}."
    )
