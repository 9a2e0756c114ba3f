"""`across` and `set`: giving a file's cells the columns that its layout needs."""

import re
from dataclasses import replace
from typing import NamedTuple

from assess.core.errors import InputError, listed, suggest
from assess.core.names import WHOLE, spelling
from assess.core.table_file import TableFile
from assess.core.units import fish_unit, weight_unit
from assess.inputs.body import Body
from assess.inputs.cells import heading_parts, looks_numeric, tidy_text
from assess.inputs.column_units import PERCENT
from assess.inputs.header import Header
from assess.inputs.table import Layout

_WITH_CV = re.compile(r"([^()]*\d)\s*\(([^()]+)\)\s*")  # 4,756 (48%)
_UNCERTAINTY = ("cv", "se", "variance")


class _Wide(NamedTuple):
    """One of a wide table's columns."""

    name: str  # of its stratum, area or species
    column: str  # ours, that its cells go into
    position: int


def label_across(source: TableFile) -> str | None:
    """Our column that a wide table's headings go into."""
    return next(iter(source.across)) if isinstance(source.across, dict) else source.across


def before_reshaping(layout: Layout, source: TableFile, shown: str) -> tuple[Layout, TableFile]:
    """What the file's own header must have, and how that is found."""
    label, known = label_across(source), [column.name for column in layout.columns]
    for key, name in (("across", label), *(("set", name) for name in source.set)):
        if name is not None and name not in known:
            hint = suggest(name, known)
            raise InputError(f"{shown}: `{key}` names '{name}', which is unknown. {hint}")
    if label is not None and (label not in layout.key or layout.across):
        raise InputError(f"{shown}: this table cannot be read `across` {label}. Remove that key.")
    from_wide = [label, *(column.name for column in layout.measures)] if label else []
    supplied = {*from_wide, *source.set}
    columns = tuple(c.optional() if c.name in supplied else c for c in layout.columns)
    mapping = source.columns | dict.fromkeys(from_wide)
    return replace(layout, columns=columns), source.model_copy(update={"columns": mapping})


def add_constants(header: Header, body: Body, source: TableFile) -> dict[str, list[str]]:
    """Return the cells of each column that the file had after all."""
    replaced = {}
    for name, value in source.set.items():
        if name in header.positions:
            replaced[name] = list(body.cells[header.positions[name]])
        _append(header, body, name, name, [value] * len(body.lines))
    return replaced


def make_long(header: Header, body: Body, layout: Layout, source: TableFile, shown: str) -> None:
    """Give each line a row for each name."""
    label = str(label_across(source))
    if isinstance(source.across, dict):
        wide = _named_columns(header, source.across[label], layout, shown)
    else:
        wide = _other_columns(header, body, layout, source, shown)
    cells: dict[tuple[str, str], list[str]] = {}
    for each in wide:
        if (each.name, each.column) in cells:
            problem = f"two columns give the {each.column} of '{each.name}'. List one in `ignore`."
            raise InputError(f"{shown}, line {header.line}: {problem}")
        cells[each.name, each.column] = body.column(each.position)
    headings = {each.column: _heading(each.column, wide, header, shown) for each in wide}
    if layout.column("cv") and "cv" not in headings and _take_out_cvs(cells):
        headings["cv"] = "cv"

    names, lines = list(dict.fromkeys(each.name for each in wide)), range(len(body.lines))
    for each in wide:
        header.cells[each.position] = ""
        body.codes.pop(each.position, None)
    for position in list(body.codes):
        body.put(position, [cell for cell in body.column(position) for _ in names])
    _append(header, body, label, label, [name for _ in lines for name in names])
    for column, heading in headings.items():
        by_name = [cells.get((name, column), [""] * len(lines)) for name in names]
        _append(header, body, column, heading, [own[line] for line in lines for own in by_name])
    repeated = [line for line in body.lines for _ in names]
    del body.lines[:]
    body.lines.extend(repeated)


def _append(header: Header, body: Body, column: str, heading: str, cells: list[str]) -> None:
    header.positions[column] = len(header.cells)
    header.cells.append(heading)
    body.put(header.positions[column], cells)


def _named_columns(
    header: Header, by_name: dict[str, str | dict[str, str]], layout: Layout, shown: str
) -> list[_Wide]:
    measures, wide = [column.name for column in layout.measures], []
    for name, headings in by_name.items():
        if isinstance(headings, str):
            headings = {_split_heading(headings, layout, shown)[1]: headings}
        for column, heading in headings.items():
            if column not in measures:
                hint = suggest(column, measures)
                raise InputError(f"{shown}: `across` maps '{column}', which is unknown. {hint}")
            wide.append(_Wide(name, column, header.position_named(heading, "across", shown)))
    if len({each.position for each in wide}) < len(wide):
        raise InputError(f"{shown}: `across` names one heading twice. Give each name its own.")
    return wide


def _other_columns(
    header: Header, body: Body, layout: Layout, source: TableFile, shown: str
) -> list[_Wide]:
    """Every column of numbers that is not otherwise used."""
    spoken_for = [*(source.ignore or []), *(source.sum_over or [])]
    spoken_for += [*source.where, *source.where_not]
    taken = {position for name in spoken_for for position in header.positions_of(name)}
    wide: list[_Wide] = []
    for position in header.unused:
        values = (_WITH_CV.sub(r"\1", cell) for cell in body.cells[position])
        if position in taken or not any(map(looks_numeric, values)):
            continue
        name, column = _split_heading(header.cells[position], layout, shown)
        if name == WHOLE and column in _UNCERTAINTY and wide:
            name = wide[-1].name  # a bare CV is that of the column before it
        wide.append(_Wide(name, column, position))
    if not wide:
        raise InputError(f"{shown}, line {header.line}: `across` finds no other column of numbers.")
    return wide


def _split_heading(heading: str, layout: Layout, shown: str) -> tuple[str, str]:
    """The name and our column in a heading such as `Western`, `Western CV` or `W_ABC (t)`."""
    text = tidy_text(heading)
    if _unit_in(text):
        text = re.sub(r"\s*[(\[][^(\[]*$|\s*%$", "", text)
    pieces = re.split(r"([\s_.]+)", text)
    for column in layout.measures:
        ours = set(map(spelling, column.headings))
        if spelling(pieces[-1]) in ours:
            return "".join(pieces[:-2]), column.name
        if spelling(pieces[0]) in ours:
            return "".join(pieces[2:]), column.name
    required = [column.name for column in layout.measures if column.required]
    if len(required) != 1:
        names = listed(column.name for column in layout.measures)
        raise InputError(
            f"{shown}: the heading '{text}' does not say which of {names} it holds. Give each "
            "name's columns under `across`, as in {area: {West: {abc: HEADING}}}."
        )
    return text, required[0]


def _unit_in(heading: str) -> str:
    """What stands in its brackets, unless that is part of a name, as a depth is."""
    unit = heading_parts(heading)[1]
    is_multiple = fish_unit(unit) is not None and not re.search(r"\d\s*[-–]|\bm$", unit)
    return unit if weight_unit(unit) or is_multiple or unit.casefold() in PERCENT else ""


def _heading(column: str, wide: list[_Wide], header: Header, shown: str) -> str:
    """The long column's, with the unit that the wide ones state."""
    headings = [header.cells[each.position] for each in wide if each.column == column]
    stated = [_unit_in(heading) or _unit_at_end(heading) for heading in headings]
    units = {(weight_unit(unit) or (unit.casefold(),))[0]: unit for unit in stated if unit}
    if len(units) > 1:
        problem = f"these columns are in different units ({listed(units)}). Put them in one."
        raise InputError(f"{shown}, line {header.line}: {problem}")
    return f"{column} ({next(iter(units.values()))})" if units else column


def _unit_at_end(heading: str) -> str:
    *name, last = heading_parts(heading)[0].split("_")
    return last if name and weight_unit(last) else ""


def _take_out_cvs(cells: dict[tuple[str, str], list[str]]) -> bool:
    """Chapters print a value's CV after it, in brackets. Return whether any had one."""
    found = False
    for (name, column), own in list(cells.items()):
        matches = [_WITH_CV.fullmatch(cell) for cell in own]
        if any(matches):
            cells[name, column] = [
                m[1] if m else cell for m, cell in zip(matches, own, strict=True)
            ]
            cells[name, "cv"] = [m[2] if m else "" for m in matches]
            found = True
    return found
