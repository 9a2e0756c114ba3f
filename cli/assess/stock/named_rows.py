"""Tables whose rows each name a quantity and give its value, as last year's summary does."""

import re
from collections.abc import Sequence

import numpy as np

from assess.core.errors import InputError, listed, suggest
from assess.core.names import words
from assess.core.notices import Notice
from assess.inputs.cells import decimal_evidence, heading_parts, is_missing, parse_number
from assess.inputs.column_units import conversions_of, is_in_percent, is_unit_for
from assess.inputs.table import AREA, SPECIES, YEAR, Column, InputTable, Layout
from assess.results.estimates import SUBTIERS
from assess.results.quantities import quantity_of
from assess.stock.intake import Intake
from assess.stock.summary_sheet import is_label_of, tidy_label, unfolded_summary

SUMMARY = Layout(
    (Column("quantity", "text"), SPECIES, AREA, YEAR, Column("value", "text", blank=True)),
    key=("quantity", "species", "area", "year"),
    title="the last summary",
    unfold=unfolded_summary,
)
STATUSES = ("overfishing", "overfished", "approaching_overfished")
SUMMARY_QUANTITIES = (
    *("natural_mortality", "tier", "biomass", "fishable_biomass", "spawning_biomass"),
    *("b0", "b_msy", "b100", "b40", "b35"),
    *("f_ofl", "max_f_abc", "f_abc", "ofl", "max_abc", "abc", "acl", *STATUSES),
)
_ANSWERS = {"yes": 1.0, "no": 0.0, "1": 1.0, "0": 0.0, "true": 1.0, "false": 0.0}


def summary_figures(table: InputTable, intake: Intake) -> list[dict[str, float]]:
    """Each row's figures by quantity, with weights in the stock's unit."""
    return _each_row(table, (*SUMMARY_QUANTITIES, "adjusted_biomass"), intake, is_summary=True)


def named_weights(
    table: InputTable, known: Sequence[str], intake: Intake
) -> list[dict[str, float]]:
    """As `summary_figures`, for limits. Other rows are left out, as other columns would be."""
    quantities = {
        label: _named_quantity(label, known, False) for label in table.distinct("quantity")
    }
    unknown = listed(label for label, quantity in quantities.items() if quantity is None)
    if not any(quantities.values()):
        raise InputError(
            f"{table.place(0)}: the rows give {unknown}, but this table needs any of "
            f"{listed(known)}."
        )
    if unknown:
        is_unknown = np.array([quantities[label] is None for label in table["quantity"]])
        table.explain(is_unknown, "of other quantities")
        may_be_limits = set(words(unknown)) & set(known)
        notice = Notice("unread-rows", table.about(unknown), f"we left out the rows of {unknown}.")
        intake.reader.add(notice, is_odd=bool(may_be_limits))
    return _each_row(table, known, intake, is_summary=False)


def _each_row(
    table: InputTable, known: Sequence[str], intake: Intake, is_summary: bool
) -> list[dict[str, float]]:
    rows = []
    lines_by_problem: dict[str, list[int]] = {}
    for line, (label, text) in zip(table.lines, table.keys(("quantity", "value")), strict=True):
        quantity, label = _named_quantity(label, known, is_summary), tidy_label(label)
        try:
            if quantity is None and is_summary:
                name = heading_parts(label)[0]
                raise ValueError(f"'{name}' is unknown. {suggest(name, known)}")
            rows.append(_figures(quantity, label, text, table, intake) if quantity else {})
        except ValueError as error:
            problem = str(error) if str(error).endswith((".", "?")) else f"{error}."
            lines_by_problem.setdefault(problem, []).append(line)
    problems = [
        f"{table.place_of_line(first)}: {problem}{table.and_more(others)}"
        for problem, (first, *others) in lines_by_problem.items()
    ]
    if problems:
        raise InputError(*problems)
    return rows


def _named_quantity(label: str, known: Sequence[str], is_summary: bool) -> str | None:
    """Only a summary has a chapter's labels. Among adopted limits, a recommended ABC is no ABC."""
    label = tidy_label(label)
    name = heading_parts(label)[0]
    for quantity in known:
        unit = name.removeprefix(f"{quantity}_")
        has_unit = unit != name and quantity_of(quantity).is_weight and is_unit_for("weight", unit)
        if name == quantity or has_unit or (is_summary and is_label_of(quantity, label)):
            return quantity
    return None


def _figures(
    quantity: str, label: str, text: str, table: InputTable, intake: Intake
) -> dict[str, float]:
    if is_missing(text):
        return {}
    if quantity in STATUSES:
        if text.casefold() not in _ANSWERS:
            raise ValueError(f"'{text}' is not a status. Write Yes, No or n/a")
        return {quantity: _ANSWERS[text.casefold()]}
    if quantity == "tier":
        return _tier(text)
    value = parse_number(text, table.source.decimal or _decimal_mark(text, table))
    if value < 0:
        raise ValueError(f"{text} is negative. Correct it, or write n/a")
    if quantity_of(quantity).is_weight:
        return {quantity: value * _weight_factor(label, table, intake)}
    return {quantity: value / 100 if is_in_percent(label) and "%" not in text else value}


def _decimal_mark(text: str, table: InputTable) -> str:
    """The one that a cell shows. For 1,234 or 1.234, the one that the table's other cells show."""
    shown = decimal_evidence([text])
    if not {".", ","} & shown.keys():
        shown = decimal_evidence(table.distinct("value"))
    return "," if "," in shown and "." not in shown else "."


def _tier(text: str) -> dict[str, float]:
    match = re.fullmatch(r"([1-6])([abc]?)", text.casefold())
    if not match:
        raise ValueError(f"'{text}' is not a tier. Write a tier such as 5 or 3a")
    if match[2]:
        return {"tier": float(match[1]), "subtier": SUBTIERS.index(match[2]) + 1.0}
    return {"tier": float(match[1])}


def _weight_factor(label: str, table: InputTable, intake: Intake) -> float:
    """The unit may stand in the row's label, in the heading of the values, or in the config."""
    headings = {"label": label, "value": table.headings["value"]}
    target = intake.reader.units.biomass
    conversion = conversions_of("weight", headings, table.source.units, target)["label"]
    if conversion.factor != 1:
        intake.reader.note(f"{table.file}: '{label}' is in {conversion}.")
    return conversion.factor
