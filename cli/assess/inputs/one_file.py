"""From one file to typed columns, with a record of what was understood."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from assess.core import limits
from assess.core.arrays import Texts
from assess.core.errors import InputError, and_more, listed, year_spans
from assess.core.names import spelling
from assess.core.notices import About, Notice
from assess.core.settings import Units
from assess.core.table_file import TableFile
from assess.core.units import FISH_IN, UNKNOWN, Unit, fish_unit, weight_unit
from assess.inputs.body import Body
from assess.inputs.cells import tidy_text
from assess.inputs.collect import collect
from assess.inputs.column_units import LONGEST_UNIT, Conversion
from assess.inputs.convert import Converter
from assess.inputs.files import Grid, candidate_grids, sha256
from assess.inputs.filters import Unmatched
from assess.inputs.header import Header, find_header
from assess.inputs.record import InputRecord
from assess.inputs.reshape import add_constants, before_reshaping, make_long
from assess.inputs.table import InputTable, Layout
from assess.inputs.unused import refuse_lost_bins, unused_columns

UnitOf = Callable[[str], Unit | None]
_OF_UNITS = {"unit", "units", "uom", "weightunit", "weightunits", "unitofmeasure"}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,40})[)\]]")
_AFTER_IN = re.compile(r"(?=\b(?:in|units?:) ([^.;:()]{1,40}))", re.I)


@dataclass
class Part:
    """What was read from one file, and what the user should be told of it."""

    table: InputTable
    layout: Layout
    record: InputRecord
    unused: dict[str, Texts]  # by heading, then by row
    unmatched: list[Unmatched]
    conversions: dict[str, Conversion]  # by column
    warnings: list[Notice]
    notes: list[str] = field(default_factory=list)

    def tell(self, notice: Notice, is_odd: bool) -> None:
        if is_odd:
            self.warnings.append(notice)
        else:
            self.notes.append(str(notice))


def read_file(
    content: bytes, file: str, subject: About, source: TableFile, layout: Layout, units: Units
) -> Part:
    """`file` is as the config gives it, and the subject's place as messages do."""
    shown = subject.place
    grids = candidate_grids(content, shown, source.sheet, source.encoding)
    grid, header, layout = _find_layout(grids, layout, source, shown)
    is_wide = header.across or source.across
    with_unused = bool(is_wide or source.sum_over) or len(content) <= limits.SEARCHED_BYTES
    body = collect(grid, header, layout, source, shown, with_unused)
    record = InputRecord(file, sha256(content), grid.format, rows=len(body.lines))

    rows = len(body.lines) + sum(body.filtered.values())
    for name, dropped in body.filtered.items():
        record.add_step(name, rows, rows - dropped)
        rows -= dropped
    if source.across:
        make_long(header, body, layout, source, shown)
        record.add_step("`across`", rows, len(body.lines))
    replaced = add_constants(header, body, source)
    record.steps += [f"`set`: every {name} is {value}" for name, value in source.set.items()]

    converter = Converter(subject, source, layout, header, body, units, grid.delimiter)
    table = converter.table()
    conversions = converter.conversions
    record.columns = dict(table.headings)
    if header.across:
        refuse_lost_bins(table, header, body)
        first, *_, last = header.bins.values()
        record.columns[header.across] = f"headings {first:g} to {last:g}"
    record.units = "; ".join(dict.fromkeys(map(str, conversions.values())))
    record.years = year_spans(np.unique(table["year"])) if "year" in table else ""
    record.left_out = body.left_out[:200] + _unused_headings(header, source)
    record.keys = [name for name in layout.key if name in table]

    unused = unused_columns(header, body)
    warnings = converter.warnings + check_stray_units(table, conversions, body, unused)
    part = Part(table, layout, record, unused, body.unmatched, conversions, warnings)
    _tell_of_lost_rows(part, body)
    _tell_of_columns(part, header, replaced)
    return part


def _find_layout(
    grids: list[Grid], layout: Layout, source: TableFile, shown: str
) -> tuple[Grid, Header, Layout]:
    grid, header = find_header(grids, *before_reshaping(layout, source, shown), shown)
    if layout.otherwise and not source.across and header.positions.keys().isdisjoint(layout.adds):
        with suppress(InputError):  # the caller says what the first layout lacks
            return _find_layout(grids, layout.otherwise, source, shown)
    return grid, header, layout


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
            found = f"there are columns {listed(rivals)}, and '{heading}' was taken."
            remedy = f"Say which is meant, as in `columns: {{{column.name}: {rivals[-1]}}}`."
            part.warnings.append(Notice("rival-columns", table.about(heading), found, remedy))


def _unused_headings(header: Header, source: TableFile) -> list[str]:
    summed = set(map(spelling, source.sum_over or []))
    unused = [header.cells[i].strip() for i in header.unused]
    unused = [heading for heading in unused if spelling(heading) not in summed]
    return [f"columns: {listed(unused)}"] if unused else []


def check_stray_units(
    table: InputTable, conversions: dict[str, Conversion], body: Body, unused: dict[str, Texts]
) -> list[Notice]:
    """Such a unit may not be of our columns, so it is never applied. Return any warnings."""
    warnings = []
    for assumed in {each.unit for each in conversions.values() if each.is_assumed} - {UNKNOWN}:
        unit_of = _bare_multiple if assumed in FISH_IN else weight_unit
        above = [cells for line, cells in body.prose.items() if (line < table.lines[:1]).all()]
        above += [list(set(unused[name])) for name in unused if spelling(name) in _OF_UNITS]
        if others := _other_units(above, unit_of, assumed):
            raise InputError(str(_unstated_unit(table, others, assumed)))
        if others := _other_units(body.prose.values(), unit_of, assumed):
            warnings.append(_unstated_unit(table, others, assumed))
    for name in (name for name in unused if spelling(name) in _OF_UNITS and conversions):
        if len(units := _units_in(set(unused[name]), weight_unit)) > 1:
            raise InputError(
                f"{table.file}: the column '{name}' gives several units ({listed(sorted(units))}). "
                "Put all rows in one."
            )
    return warnings


def _unstated_unit(table: InputTable, others: list[str], assumed: str) -> Notice:
    found = (
        f"its text speaks of {listed(others)}, but its headings give no unit, so they would be "
        f"read as {assumed}."
    )
    remedy = "State the unit: {file: ..., units: ...}."
    return Notice("unit-in-text", table.about(*others), found, remedy)


def _bare_multiple(text: str) -> Unit | None:
    """`thousands`, but not `thousands of tonnes` or `1000 hauls`."""
    unit = fish_unit(text)
    return unit if re.fullmatch(r"(in )?\S+( of fish)?", text) and not weight_unit(text) else None


def _other_units(lines: Iterable[list[str]], unit_of: UnitOf, assumed: str) -> list[str]:
    """The units that some lines name, unless the assumed one is among them."""
    units = _units_in((cell for cells in lines for cell in cells), unit_of)
    return [] if assumed in units else sorted(units)


def _units_in(cells: Iterable[str], unit_of: UnitOf) -> set[str]:
    phrases = []
    for text in map(tidy_text, cells):
        phrases += [text, *_BRACKETED.findall(text)]
        for words in map(str.split, _AFTER_IN.findall(text)):
            starts = [" ".join(words[:count]).rstrip(",") for count in range(LONGEST_UNIT, 0, -1)]
            phrases += [start for start in starts if weight_unit(start) or unit_of(start)][:1]
    units = (unit_of(phrase) for phrase in phrases if not phrase.replace(",", "").isdigit())
    return {unit.name for unit in units if unit}
