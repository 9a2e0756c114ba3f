"""Catching one species or stratum under two names, which would count its fish twice."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from assess.core.errors import InputError
from assess.core.names import WHOLE, nearly_same
from assess.inputs.table import InputTable
from assess.stock.intake import Intake, to_confirm, to_join

LEAST_TWIN_YEARS = 3  # of equal values, before two series are taken for copies
Series = dict[str, dict[tuple[str, int], float]]  # by name, then by any other name and the year


def check_names(table: InputTable, label: str, beside: str, intake: Intake) -> None:
    """Of a survey's column `label`. `beside` is its other column of names."""
    values: Series = defaultdict(dict)
    for name, other, year, value in table.keys((label, beside, "year", "value")):
        if value > 0:
            values[name][other, year] = value
    _check_pairs(values, table, label, intake)
    _check_handovers(table, label, intake)


def check_caught_names(catch: InputTable, members: list[str], intake: Intake) -> None:
    """Of the members whose limits come from their catch."""
    values: Series = {}
    for (name,), rows in catch.groups("species").items():
        totals = rows.sums_by_year("catch")
        amounts = {(WHOLE, year): total for year, total in totals.items() if total}
        if name in members and amounts:
            values[name] = amounts
    _check_pairs(values, catch, "species", intake)


def _check_pairs(values: Series, table: InputTable, label: str, intake: Intake) -> None:
    for (one, first), (other, second) in combinations(values.items(), 2):
        is_apart = first.keys().isdisjoint(second.keys())
        is_copy = first == second and len(set(first.values())) >= LEAST_TWIN_YEARS
        if not (is_apart or is_copy) or intake.is_confirmed(one) or intake.is_confirmed(other):
            continue
        if nearly_same(one, other):
            how = "with the same values" if is_copy else "and they never appear together"
            raise _query(table, label, one, other, f"'{other}' is much like '{one}', {how}")
        if is_copy:
            found = f"'{other}' has the same values as '{one}' in every year, and both are counted."
            remedy = f"If that is right, add {to_confirm(other)}."
            intake.reader.warn("copied-series", table.about(one, other), found, remedy)


def _check_handovers(table: InputTable, label: str, intake: Intake) -> None:
    """A name that stops as another starts was most likely renamed, split or merged."""
    years = {name: rows["year"] for (name,), rows in table.groups(label).items()}
    surveys = np.unique(table["year"])
    stopped = {name: int(own.max()) for name, own in years.items() if own.max() < surveys[-1]}
    started = {name: int(own.min()) for name, own in years.items() if own.min() > surveys[0]}
    for old, last in stopped.items():
        for new, first in started.items():
            if first < last or old == new or intake.is_confirmed(old) or intake.is_confirmed(new):
                continue
            found = f"the {label} '{old}' stops in {last}, and '{new}' starts in {first}"
            is_next_survey = first == surveys[surveys > last][0]
            if nearly_same(old, new) or (is_next_survey and len(set(years[old])) > 1):
                raise _query(table, label, old, new, found)
            if first > last:
                remedy = (
                    f"If they are the same {label}, add {to_join(old, new)}. If not, add "
                    f"{to_confirm(new)}."
                )
                found += ". Both are counted."
                intake.reader.warn("possible-rename", table.about(old, new), found, remedy)


def _query(table: InputTable, label: str, old: str, new: str, found: str) -> InputError:
    return InputError(
        f"{table.place_of_name(label, new)}: {found}. Treating them as separate could count the "
        f"same fish twice. If they are the same {label}, add {to_join(old, new)} to the config. "
        f"If they are different, add {to_confirm(new)}."
    )
