"""Making a wide table long, with a row for each of its strata, areas or species."""

from dataclasses import replace

from assess.core import limits
from assess.core.errors import InputError, listed
from assess.core.names import spelling
from assess.core.table_file import TableFile
from assess.core.units import weight_unit
from assess.inputs import brackets
from assess.inputs.body import Body
from assess.inputs.cells import is_missing
from assess.inputs.column_units import is_in_percent
from assess.inputs.header import Header
from assess.inputs.reshape import append_column, label_across
from assess.inputs.table import Layout
from assess.inputs.wide import Wide, WideColumns

Cells = dict[tuple[str, str], list[str]]  # by name and our column, then by line


def make_long(
    header: Header, body: Body, layout: Layout, source: TableFile, shown: str
) -> list[Wide]:
    """Give each line a row for each name. Return the columns that were taken."""
    label, place = str(label_across(source)), f"{shown}, line {header.line}"
    finder = WideColumns(header, body, layout, source, label, shown)
    wide = (
        finder.named(source.across[label]) if isinstance(source.across, dict) else finder.others()
    )
    spelled: dict[str, str] = {}  # so that `Western` and `western CV` are of one name
    wide = [replace(each, name=spelled.setdefault(spelling(each.name), each.name)) for each in wide]
    if label in ("stratum", "species") and len(spelled) > limits.STRATA:
        raise InputError(
            f"{place}: the table is over the limit of {limits.STRATA:,} strata or species."
        )
    cells: Cells = {}
    by_column: dict[str, list[Wide]] = {}
    for each in wide:
        if (each.name, each.column) in cells:
            problem = (
                f"two columns give the {each.column} of '{each.name}'. List one of them under "
                "`ignore`."
            )
            raise InputError(f"{place}: {problem}")
        cells[each.name, each.column] = body.column(each.position)
        by_column.setdefault(each.column, []).append(each)
    headings = {column: _heading(own, cells, place) for column, own in by_column.items()}
    if layout.column("cv"):
        headings = _take_out_brackets(wide, cells, body, place) | headings

    names, lines = list(spelled.values()), range(len(body.lines))
    header.wide = {column: [each.position for each in own] for column, own in by_column.items()}
    header.wide_names = names
    for each in wide:
        body.codes.pop(each.position, None)
    for position in list(body.codes):
        body.put(position, [cell for cell in body.column(position) for _ in names])
    append_column(header, body, label, label, [name for _ in lines for name in names])
    for column, heading in headings.items():
        by_name = [cells.get((name, column), [""] * len(lines)) for name in names]
        append_column(
            header, body, column, heading, [own[line] for line in lines for own in by_name]
        )
    repeated = [line for line in body.lines for _ in names]
    del body.lines[:]
    body.lines.extend(repeated)
    return wide


def _heading(wide: list[Wide], cells: Cells, place: str) -> str:
    """The long column's, with the unit that the wide ones state."""
    column = wide[0].column
    if column == "cv":
        percents = [each for each in wide if is_in_percent(each.heading)]
        if len(percents) == len(wide):
            return "cv (%)"
        for each in percents:  # one heading's percent sign says nothing of the others
            cells[each.name, column] = _as_percents(cells[each.name, column])
        return column
    stated = [each.unit for each in wide if each.unit]
    units = {(weight_unit(unit) or (unit.casefold(),))[0]: unit for unit in stated}
    if len(units) > 1:
        problem = (
            f"these columns are in different units ({listed(units)}). Convert them to one unit."
        )
        raise InputError(f"{place}: {problem}")
    return f"{column} ({stated[0]})" if stated else column


def _as_percents(cells: list[str]) -> list[str]:
    return [cell if "%" in cell or is_missing(cell) else f"{cell.strip()}%" for cell in cells]


def _take_out_brackets(wide: list[Wide], cells: Cells, body: Body, place: str) -> dict[str, str]:
    """Chapters print a value's uncertainty after it. Return the heading of any such column."""
    figures = {}
    for each in wide:
        if each.has_brackets:
            key = each.name, each.column
            cells[key], figures[each.name] = brackets.split_cells(cells[key])
    if not figures:
        return {}
    texts = [", ".join(filter(None, line)) for line in body.prose.values()]
    texts += [each.heading for each in wide if each.has_brackets]
    try:
        every = [figure for own in figures.values() for figure in own]
        column, are_percents = brackets.column_of(every, texts)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    for name, own in figures.items():
        if (name, column) in cells:
            raise InputError(
                f"{place}: the {column} of '{name}' is given both in brackets and in a column. "
                "List that column under `ignore`."
            )
        cells[name, column] = _as_percents(own) if are_percents else own
    return {column: column}
