"""Columns of figures that were not read, and that could be a part of the table's amount."""

import re

import numpy as np

from assess.core.arrays import Floats
from assess.core.names import spelling, words
from assess.core.notices import Notice
from assess.core.units import weight_unit
from assess.inputs.body import Body
from assess.inputs.cells import heading_parts, holds_figures, tidy_text
from assess.inputs.header import Header
from assess.inputs.table import InputTable, Layout
from assess.inputs.unused import are_row_numbers

SAMPLE = 1000  # rows, by which a column is judged
_OF_CATCH = {
    *("catch", "catches", "landings", "landed", "retained", "removals", "harvest", "bycatch"),
    *("discard", "discards", "discarded", "incidental", "recreational", "sport", "subsistence"),
    *("research", "foreign", "domestic", "commercial", "trawl", "longline", "pot", "jig"),
}
_OF_OTHER_THINGS = {
    *("id", "code", "count", "number", "numbers", "n", "no", "date", "year", "type", "flag"),
    *("rate", "ratio", "percent", "pct", "proportion", "share", "mean", "average", "cumulative"),
    *("cv", "se", "sd", "var", "variance", "lower", "upper", "min", "max", "cpue", "per"),
    *("ofl", "abc", "tac", "acl", "quota", "limit", "biomass", "total", "value", "price"),
    *("hauls", "tows", "trips", "vessels", "effort", "hours", "hooks", "depth", "area", "gear"),
    *("sample", "sampled", "mortality", "week", "month", "key", "sequence", "report"),
}


def may_head_an_amount(heading: str, layout: Layout) -> bool:
    """As `discards` and `Longline (t)` do beside a catch, and `biomass.1` beside a biomass."""
    if layout.adds and re.fullmatch(rf"{layout.adds[0]}_?\d", heading_parts(heading)[0]):
        return True
    own = set(words(heading))
    if layout.adds != ("catch",) or own & _OF_OTHER_THINGS or "%" in heading:
        return False
    return bool(own & _OF_CATCH) or _has_unit(heading)


def _has_unit(heading: str) -> bool:
    name, bracketed = heading_parts(heading)
    return weight_unit(bracketed or name.rpartition("_")[2]) is not None


def unread_columns(table: InputTable, layout: Layout, header: Header, body: Body) -> list[Notice]:
    source, notices = table.source, []
    settled = header.positions_of_all([*source.row_headings, *(source.ignore or [])])
    is_chosen = source.across or (layout.adds and layout.adds[0] in source.columns)
    headed = [
        position
        for position in ([] if is_chosen else header.unused)
        if position not in settled and may_head_an_amount(header.cells[position], layout)
    ]
    doubtful = [i for i in (*header.unheaded, *headed) if holds_figures(body.cells[i])]
    if 0 in header.unheaded and are_row_numbers(body.cells[0][:SAMPLE], may_skip=True):
        doubtful = doubtful[1:] if doubtful[:1] == [0] else doubtful
    for position in _not_in_the_amount(doubtful, layout, header, body):
        if heading := tidy_text(header.cells[position]):
            found = f"the figures under '{heading}' are not counted in the {layout.adds[0]}."
            remedy = (
                "If they should be counted, add the columns together, or read them with "
                f"`across`. If not, write {{file: ..., ignore: ['{heading}']}}."
            )
        else:
            heading = f"column {position + 1}"
            found = f"we left out {heading}, which holds figures but has no heading."
            remedy = "Give it a heading, or remove it."
        notices.append(Notice("unread-column", table.about(heading), found, remedy))
    return notices


def _not_in_the_amount(
    positions: list[int], layout: Layout, header: Header, body: Body
) -> list[int]:
    """Less those that repeat the amount, in any unit, or that add up to it."""
    name = layout.cell if header.across else next(iter(layout.adds), "")
    if not positions or header.wide or not (header.across or name in header.positions):
        return positions
    amount = np.sum([_sample(body, i) for i in header.sources_of(name, layout)], axis=0)
    columns = {position: _sample(body, position) for position in positions}

    def repeats_the_amount(position: int) -> bool:
        values = columns[position]
        if _has_unit(header.cells[position]) and len(set(amount.tolist())) > 2:
            values = values * amount.sum() / (values.sum() or 1)
        return _agree(values, amount)

    own = [i for i in positions if not np.array_equal(columns[i], amount)]
    # The catch may be split twice over, as by gear and into retained and discarded.
    fates = [i for i in own if re.search("retain|discard|land", spelling(header.cells[i]))]
    for parts in (own, fates, [i for i in own if i not in fates]):
        if parts and _agree(np.sum([columns[i] for i in parts], axis=0), amount):
            own = [i for i in own if i not in parts]
    return [i for i in own if not repeats_the_amount(i)]


def is_sum_of(position: int, parts: list[int], body: Body) -> bool:
    sums = np.sum([_sample(body, part) for part in parts], axis=0)
    return len(parts) > 1 and _agree(_sample(body, position), sums)


def _agree(values: Floats, amount: Floats) -> bool:
    """Whether they are equal, apart from rounding."""
    return bool(values.any() and np.allclose(values, amount, rtol=0.01, atol=0.002 * amount.max()))


def _sample(body: Body, position: int) -> Floats:
    """The first rows' figures, roughly: a cell that is no plain number counts as zero."""
    cells = (body.cells[position][code].replace(",", "") for code in body.codes[position][:SAMPLE])
    return np.array([float(c) if re.fullmatch(r"\s*\d{1,20}\.?\d*\s*", c) else 0.0 for c in cells])
