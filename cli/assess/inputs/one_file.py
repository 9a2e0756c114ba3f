"""From one file to typed columns, with a record of what was understood."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from assess.core import limits
from assess.core.arrays import Texts
from assess.core.errors import InputError, and_more, listed, year_spans
from assess.core.hashes import lf_sha256
from assess.core.names import OF_SPECIES, spelling, words
from assess.core.notices import About, Notice
from assess.core.settings import Units
from assess.core.table_file import TableFile
from assess.inputs.body import Body
from assess.inputs.cells import heading_parts
from assess.inputs.collect import collect
from assess.inputs.column_units import Conversion
from assess.inputs.convert import Converter
from assess.inputs.files import Grid, LongGrid, candidate_grids, sha256
from assess.inputs.filters import NearMiss, Unmatched, filters_of
from assess.inputs.header import LINES_ABOVE_HEADER, Header, find_header
from assess.inputs.ledger import Opening
from assess.inputs.opening import opening_of
from assess.inputs.record import InputRecord
from assess.inputs.reshape import add_constants, before_reshaping, join_run_on_text, label_across
from assess.inputs.stray_units import check_stray_units, is_of_units
from assess.inputs.table import InputTable, Layout
from assess.inputs.unread_amounts import may_head_an_amount, unread_columns
from assess.inputs.unused import refuse_lost_bins, unused_columns

if TYPE_CHECKING:
    from assess.inputs.wide import Wide

_OF_STOCKS = OF_SPECIES | {"fmp", "plan"}


@dataclass
class Part:
    """What was read from one file, and what the user should be told of it."""

    table: InputTable
    layout: Layout
    opening: Opening
    unused: dict[str, Texts]  # by heading, then by row
    unmatched: list[Unmatched]
    conversions: dict[str, Conversion]  # by column
    warnings: list[Notice]
    notes: list[str] = field(default_factory=list)
    near_misses: list[NearMiss] = field(default_factory=list)

    @property
    def record(self) -> InputRecord:
        return self.opening.record

    def tell(self, notice: Notice, is_odd: bool) -> None:
        if is_odd:
            self.warnings.append(notice)
        else:
            self.notes.append(str(notice))


def read_file(
    content: bytes,
    file: str,
    subject: About,
    source: TableFile,
    layout: Layout,
    units: Units,
    also_called: Mapping[str, str],
) -> Part:
    """`file` is as the config gives it, and the subject's place as messages do."""
    shown, source = subject.place, _with_our_names(source, layout)
    grids = candidate_grids(content, shown, source.sheet, source.encoding)
    if layout.unfold and not layout.adds and source.across == "year":  # `unfold` finds its years
        source = source.model_copy(update={"across": None})
    grid, header, layout = _find_or_unfold(grids, layout, source, shown)
    filters = filters_of(header, source, also_called, shown)
    unknown = _unknown_to_collect(header, layout, source, len(content))
    body = collect(grid, header, layout, source, filters, unknown, shown)
    join_run_on_text(header, body, layout)
    record = InputRecord(file, sha256(content), grid.format, rows=len(body.lines))
    record.lf_sha256 = lf_sha256(content)

    rows, wide = len(body.lines) + sum(body.filtered.values()), []
    for name, dropped in body.filtered.items():
        record.add_step(name, rows, rows - dropped)
        rows -= dropped
    if source.across:
        from assess.inputs.wide_to_long import make_long  # most runs have no wide table

        wide = make_long(header, body, layout, source, shown)
        record.add_step("`across`", rows, len(body.lines))
    replaced = add_constants(header, body, source)
    record.steps += [f"`set`: every {name} is {value}" for name, value in source.set.items()]

    with_unit = _with_unit_of_export(source, header, layout)
    converter = Converter(subject, with_unit, layout, header, body, units, grid.delimiter)
    table = replace(converter.table(), source=source)
    conversions = converter.conversions
    record.columns = dict(table.headings)
    if header.across:
        refuse_lost_bins(table, header, body)
        first, *_, last = header.bins.values()
        record.columns[header.across] = f"headings {first:g} to {last:g}"
    if label := label_across(source):
        record.columns[label] = f"headings {listed(filter(None, header.wide_names), 40)}"
    record.units = "; ".join(dict.fromkeys(map(str, conversions.values())))
    record.years = year_spans(np.unique(table["year"])) if "year" in table else ""
    record.skipped_lines = body.left_out[:200]
    filtered = [f"{count:,} rows: {name}" for name, count in body.filtered.items() if count]
    record.left_out = [*record.skipped_lines, *filtered, *_unused_headings(header, source)]
    record.keys = [name for name in layout.key if name in table]

    unused = unused_columns(header, body)
    warnings = converter.warnings + check_stray_units(table, conversions, body, unused)
    warnings += unread_columns(table, layout, header, body)
    opening = opening_of(record, table, converter)
    part = Part(table, layout, opening, unused, body.unmatched, conversions, warnings)
    part.near_misses = body.near_misses
    if isinstance(grid, LongGrid):
        opening.columns_left_out.update(grid.columns_left_out)
        part.notes += filter(None, [grid.note])
    _tell_of_lost_rows(part, body)
    _tell_of_columns(part, header, replaced)
    _tell_of_wide_columns(part, header, wide)
    return part


def _with_our_names(source: TableFile, layout: Layout) -> TableFile:
    """Under `columns`, any heading by which we know a column may stand for our name for it."""
    ours = {h: column.name for column in reversed(layout.columns) for h in column.aliases}
    ours |= {column.name: column.name for column in layout.columns}
    columns = {ours.get(name, name): heading for name, heading in source.columns.items()}
    is_plain = columns == source.columns or len(columns) < len(source.columns)
    return source if is_plain else source.model_copy(update={"columns": columns})


def _find_or_unfold(
    grids: list[Grid], layout: Layout, source: TableFile, shown: str
) -> tuple[Grid, Header, Layout]:
    try:
        return _find_layout(grids, layout, source, shown)
    except InputError:
        if layout.unfold is None:
            raise
        for grid in filter(_can_be_split, grids):
            if long := layout.unfold(grid, source, shown):
                return _find_layout([long], layout, source, shown)
        raise


def _can_be_split(grid: Grid) -> bool:
    with suppress(InputError):
        return any([*islice(grid.lines(), LINES_ABOVE_HEADER)])
    return False


def _find_layout(
    grids: list[Grid], layout: Layout, source: TableFile, shown: str
) -> tuple[Grid, Header, Layout]:
    try:
        grid, header = find_header(grids, *before_reshaping(layout, source, shown), shown)
    except InputError:
        for export in layout.exports:
            mapped = source.model_copy(update={"columns": export.columns | source.columns})
            with suppress(InputError):
                grid, header, _ = _find_layout(grids, replace(layout, exports=()), mapped, shown)
                return grid, header, layout
        raise
    if layout.otherwise and not source.across and header.positions.keys().isdisjoint(layout.adds):
        with suppress(InputError):  # the caller says what the first layout lacks
            return _find_layout(grids, layout.otherwise, source, shown)
    return grid, header, layout


def _with_unit_of_export(source: TableFile, header: Header, layout: Layout) -> TableFile:
    """Unless the config or the heading states another."""
    for export in layout.exports:
        found = {name: header.positions_of(heading) for name, heading in export.columns.items()}
        amount = header.positions.get(layout.adds[0], -1)
        is_its_amount = all(found.values()) and amount in found[layout.adds[0]]
        if is_its_amount and not (source.units or heading_parts(header.cells[amount])[1]):
            return source.model_copy(update={"units": export.units})
    return source


def _unknown_to_collect(header: Header, layout: Layout, source: TableFile, size: int) -> list[int]:
    """Of a large file, only those whose headings may bear on the unit, the stock or the amount."""
    is_all = header.across or source.across or source.sum_over or size <= limits.SEARCHED_BYTES

    def matters(heading: str) -> bool:
        is_of_stocks = not _OF_STOCKS.isdisjoint(words(heading))
        return is_of_stocks or is_of_units(heading) or may_head_an_amount(heading, layout)

    return [i for i in header.unused if is_all or matters(header.cells[i])] + header.unheaded


def _tell_of_lost_rows(part: Part, body: Body) -> None:
    by_kind: dict[str, list[int]] = {}
    for line, reason in body.lost_numbers.items():
        by_kind.setdefault(reason.partition(" (")[0], []).append(line)
    for kind, (first, *others) in by_kind.items():
        found = f"we left out line {first}, {body.lost_numbers[first]}.{and_more(others)}"
        subject = part.table.about(f"line {year_spans([first, *others])}")
        part.tell(Notice("unread-lines", subject, found), is_odd=kind != "a summary row")


def _tell_of_columns(part: Part, header: Header, replaced: dict[str, list[str]]) -> None:
    table, source = part.table, part.table.source
    for name, cells in replaced.items():
        found = f"the config replaces this file's own {name} ({listed(cells, 4)})."
        notice = Notice("replaced-column", table.about(*cells), found, "See `set`.")
        part.tell(notice, is_odd=len(cells) > 1)
    for column in part.layout.columns:
        heading, conversion = table.headings.get(column.name), part.conversions.get(column.name)
        is_converted = conversion and conversion.factor != 1
        if is_converted and heading and not source.units and not column.kind.endswith("variance"):
            part.notes.append(f"{table.file}: '{heading}' is in {conversion}.")
        rivals = [rival for rival in column.rivals if header.positions_of(rival)]
        if len(rivals) > 1 and heading and column.name not in source.columns:
            found = f"there are columns {listed(rivals)}, and '{heading}' was used."
            remedy = f"State which column to use, as in `columns: {{{column.name}: {rivals[-1]}}}`."
            part.warnings.append(Notice("rival-columns", table.about(heading), found, remedy))


def _tell_of_wide_columns(part: Part, header: Header, wide: list["Wide"]) -> None:
    table = part.table
    if header.other_quantities:
        headings = listed(f"'{heading}'" for heading in header.other_quantities)
        part.notes.append(
            f"{table.file}: left out {headings}, because this table is for a different quantity."
        )
    for column, conversion in part.conversions.items():
        bare = [each.heading for each in wide if each.column == column and not each.unit]
        is_lent = any(each.column == column and each.unit for each in wide)
        if bare and is_lent and conversion.factor != 1 and not table.source.units:
            found = (
                f"{listed(bare)} was assumed to be in {conversion.unit}, like the other columns."
            )
            remedy = "State the unit in each heading, or set the table's `units`."
            part.warnings.append(Notice("assumed-unit", table.about(*bare[:12]), found, remedy))


def _unused_headings(header: Header, source: TableFile) -> list[str]:
    summed = set(map(spelling, source.sum_over or []))
    unused = [header.cells[i].strip() for i in header.unused]
    unused = [heading for heading in unused if spelling(heading) not in summed]
    return [f"columns: {listed(unused)}"] if unused else []
