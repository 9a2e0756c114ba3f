"""The figures of a summary table that an author has typed."""

import re
from typing import NamedTuple

from assess.core.table_file import TableFile
from assess.core.units import Unit, weight_unit
from assess.inputs.cells import heading_parts
from assess.inputs.files import LongGrid, TextGrid
from assess.results.quantities import quantity_of
from assess.stock.named_rows import STATUSES, SUMMARY_QUANTITIES
from assess.stock.summary_sheet import is_label_of, unfolded_summary

NUMBER = r"\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?|\.\d+"
_FORMS = {"tier": r"[1-6][abc]?"} | dict.fromkeys(STATUSES, r"(?i:yes|no)")


class Typed(NamedTuple):
    quantity: str
    year: int
    text: str
    unit: Unit | None  # of a weight, where its row names one
    row: int

    @property
    def is_number(self) -> bool:
        return self.quantity not in _FORMS


class Summary(NamedTuple):
    figures: list[Typed]  # of a chapter's four columns, only the two that it recommends
    unread: list[str]  # the labels of rows that are unknown, or that have no plain figure
    has_four_columns: bool

    def of(self, quantity: str) -> list[Typed]:
        return [each for each in self.figures if each.quantity == quantity]


def summary_in(rows: list[list[str]]) -> Summary | None:
    """A summary has years across, and one row each for the OFL and the ABC."""
    grid = LongGrid(list(enumerate(rows)), TextGrid(b"", "utf-8", ",", ""), {})
    unfolded = unfolded_summary(grid, TableFile(file="typed.csv"), "")
    if unfolded is None:
        return None
    figures, unread = [], []
    for row, (label, year, text, *_) in unfolded.numbered[1:]:
        quantity = next((q for q in SUMMARY_QUANTITIES if is_label_of(q, label)), None)
        text, unit = text.strip("*†‡¹²³ "), heading_parts(label)[1]
        is_weight = bool(quantity and quantity_of(quantity).is_weight)
        has_odd_unit = is_weight and unit and not weight_unit(unit)
        if quantity and not has_odd_unit and re.fullmatch(_FORMS.get(quantity, NUMBER), text):
            stated = weight_unit(unit) if is_weight and unit else None
            figures.append(Typed(quantity, int(year), text, stated, row))
        else:
            unread.append(label or "one with no label")
    # A quantity that is given twice for a year, as for two areas or models, has two readings.
    keys = [each[:2] for each in figures]
    twice = {key[0] for key in keys if keys.count(key) > 1}
    unread += [rows[each.row][0] for each in figures if each.quantity in twice]
    figures = [each for each in figures if each.quantity not in twice]
    summary = Summary(figures, list(dict.fromkeys(unread)), bool(unfolded.columns_left_out))
    return summary if summary.of("ofl") and summary.of("abc") else None


def value_of(typed: str) -> float:
    return float(typed.replace(",", ""))
