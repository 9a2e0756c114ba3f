"""Leaving out the rows of a table that are sums of its other rows, so that fish count once."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from assess.core.arrays import Flags, Floats
from assess.core.errors import InputError, listed
from assess.core.notices import Notice
from assess.inputs.table import ADDED, FILE_SPAN, OTHER, InputTable
from assess.stock import wholes
from assess.stock.intake import Intake, to_confirm
from assess.stock.nesting import Crosstab, Finding, Nest, NestFinder, rounding_step, slack_of

TOTALS = "as totals of other rows"  # the reason that an account gives


def total_rows(
    table: InputTable, labels: Sequence[str], amount: str, intake: Intake, may_alternate: bool
) -> Flags:
    """The rows that are totals of others, under any of the columns `labels`.

    With `may_alternate`, a total is kept in a year that has none of its parts. That suits a catch,
    but a survey's strata are each carried through every year.
    """
    amounts = np.nan_to_num(table[amount])
    labels = [label for label in labels if len(table.distinct(label)) > 1]
    is_total = _margins(table, labels, amounts, intake)
    for label in labels:
        # A region may hold parts for one species only, and a complex for one stratum only.
        splits = [each for each in ("species", "stratum") if each in labels]
        splits = [each for each in splits if label not in (each, ADDED + each)]
        groups = table.positions(*splits).values() if splits else []
        for rows in (*groups, np.arange(len(table))):  # and then all rows together
            rows = rows[~is_total[rows]]
            part = table.with_only("year", label).where(rows)
            is_total[rows] = _nested(part, label, amounts[rows], intake, may_alternate)
    return is_total


def _margins(table: InputTable, labels: list[str], amounts: Floats, intake: Intake) -> Flags:
    """Rows with `Total` or nothing under some labels, which equal the finer rows beside them."""
    is_total = np.zeros(len(table), dtype=bool)
    plain = {
        label: {
            name
            for name in table.distinct(label)
            if (not name or wholes.is_plain_total(name)) and not intake.is_confirmed(name)
        }
        for label in labels
    }
    if not any(plain.values()):
        return is_total
    # Each row's open labels are those that it would be a total across.
    open_labels = [
        frozenset(label for label, name in zip(labels, names, strict=True) if name in plain[label])
        for names in table.keys(labels)
    ]
    slack = slack_of(amounts, rounding_step(amounts), is_named=True)
    for across in sorted(dict.fromkeys(filter(None, open_labels)), key=len):
        keys = list(table.keys(["year", *(label for label in labels if label not in across)]))
        finer: dict[tuple[object, ...], list[float]] = defaultdict(list)
        for row, key in enumerate(keys):
            if open_labels[row] < across and not is_total[row]:
                finer[key].append(amounts[row])
        rows = [row for row, own in enumerate(open_labels) if own == across and keys[row] in finer]
        equal = [row for row in rows if abs(sum(finer[keys[row]]) - amounts[row]) <= slack[row]]
        # A row with no name may be catch of an unknown area, so it must add up every time.
        blanks_add_up = equal == rows and sum(len(finer[keys[row]]) for row in rows) > 1
        for row in equal:
            is_total[row] = blanks_add_up or any(table[label][row] for label in across)
    if is_total.any():
        lines = listed(np.unique(table.lines[is_total]) % FILE_SPAN, 6)
        intake.reader.note(
            f"{table.file}: left out the totals on lines {lines}, as each is the sum of other rows."
        )
    return is_total


def _nested(
    table: InputTable, label: str, amounts: Floats, intake: Intake, may_alternate: bool
) -> Flags:
    is_total = np.zeros(len(table), dtype=bool)
    names = table.distinct(label)
    if len(names) < 2:
        return is_total
    years, cell = np.unique(table["year"], return_inverse=True)
    position = {name: i for i, name in enumerate(names)}
    values = np.zeros((len(names), len(years)))
    np.add.at(values, (np.array([position[name] for name in table[label]]), cell), amounts)
    crosstab = Crosstab(names, values)
    # Among the many codes of an export's records, some always add up to another by chance.
    codes = list(filter(wholes.is_bare_code, names)) if label.startswith(OTHER) else []
    for nest in NestFinder(crosstab, intake, of_species=label == "species").find(codes):
        rows = table[label] == nest.whole
        is_covered = (crosstab.sum_of(nest.parts)[cell] > 0) | (amounts == 0)
        is_unsure = nest.finding in (Finding.DOUBTFUL, Finding.MISMATCHED)
        if is_unsure or not (may_alternate or is_covered[rows].all()):
            place = table.place_of_name(label, nest.whole)
            raise InputError(f"{place}: {unresolved(nest, table.headings[label])}")
        if (rows & is_covered).any():
            is_total |= rows & is_covered
            parts = listed(map(_shown, nest.parts), 6)
            found = f"we left out {_shown(nest.whole)}, which is the sum of {parts}."
            notice = Notice("hidden-total", table.about(nest.whole), found)
            intake.reader.add(notice, is_odd=nest.finding is not Finding.NAMED)
    return is_total


def _shown(name: str) -> str:
    return f"'{name}'" if name else "the row with no name"


def unresolved(nest: Nest, heading: str) -> str:
    whole, parts = _shown(nest.whole), listed(map(_shown, nest.parts), 6)
    if nest.finding is Finding.DOUBTFUL:
        found = f"{whole} equals the sum of {parts}, so it may be their total."
    else:
        found = f"{whole} seems to contain {parts}, but is not their sum in every year."
    if not nest.whole:
        return f"{found} Using both would count fish twice. Remove that row, or name it."
    return (
        f"{found} Using both would count fish twice. Drop it with {{file: ..., where_not: "
        f"{{{heading}: ['{nest.whole}']}}}}. If it is not a total, add {to_confirm(nest.whole)}."
    )
