"""A run's results without its confidential catch, from which every document is made.

A hidden figure is NaN, so any sum or ratio of one is hidden too, and a chart leaves it out.
"""

import math
import re
from dataclasses import replace

from assess.core.limits import FIRST_YEAR, LAST_YEAR
from assess.core.notices import Notice
from assess.core.rows import Row
from assess.inputs.record import InputRecord
from assess.report.elements import HIDDEN, Cell, Number, Table, plain
from assess.results.estimates import SPECIES_LIMITS, Estimate, Estimates
from assess.results.hidden import CUTS, Sum
from assess.results.results import Results

NOTE = (
    f"{HIDDEN} marks confidential catch: that of fewer than three vessels, or a value that would "
    "reveal such catch."
)
_HIDDEN_IN = "hidden in"  # a row's cuts whose sums are hidden
_OF_CATCH = ("catch", "exploitation_rate", "full_year_catch", "assumed_catch", "surplus_production")
_OF_FISHERIES = ("fitted_catch", "fishing_mortality")
_FIGURE = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?(?:e[+-]?\d+)?(?<!,)")


def hidden_of(results: Results, key: str) -> set[Sum]:
    return set(map(Sum.from_saved, results.facts.get("hidden", {}).get(key, [])))


def redacted(results: Results) -> Results:
    """The same results, if nothing is hidden or they have been redacted already."""
    keys = [key for key, sums in results.facts.get("hidden", {}).items() if sums]
    if not keys or results.facts.get("is_redacted"):
        return results
    of_catch, facts = hidden_of(results, "catch"), results.facts.copy()
    facts["is_redacted"] = True
    if "assumed_catches" in facts:
        facts["assumed_catches"] = [
            each | {"amount": math.nan} if Sum(each["year"]) in of_catch else each
            for each in facts["assumed_catches"]
        ]
    sums = {key: hidden_of(results, key) for key in keys}
    years = {each.year for own in sums.values() for each in own}
    are_totals_hidden = any(not each.parts for each in of_catch)
    return replace(
        results,
        estimates=Estimates(_estimates(results, sums)),
        data={k: _marked(rows, sums[k]) if k in sums else rows for k, rows in results.data.items()},
        details=results.details | _added_catch(results),
        inputs={k: _without_sums(r) if _is_of(k, keys) else r for k, r in results.inputs.items()},
        notices=[_without_figures(each, years, are_totals_hidden) for each in results.notices],
        audit=[
            replace(line, detail=_masked(line.detail))
            if are_totals_hidden and "catch" in f"{line.name} {line.detail}".lower()
            else line
            for line in results.audit
        ],
        facts=facts,
    )


def catch_of(rows: list[Row], *cut: str) -> float:
    """The sum of the rows of one year that have the same names in the columns of `cut`."""
    assert cut in CUTS  # no other is protected
    is_hidden = any(cut in row.get(_HIDDEN_IN, ()) for row in rows)
    return math.nan if is_hidden else float(sum(row["catch"] for row in rows))


def _marked(rows: list[Row], hidden: set[Sum]) -> list[Row]:
    return [row | {_HIDDEN_IN: [cut for cut in CUTS if Sum.of(row, cut) in hidden]} for row in rows]


def _added_catch(results: Results) -> dict[str, list[Row]]:
    """An added region's catch is filled in and split, so all of such a year's is hidden."""
    years = {each.year for each in hidden_of(results, "regional_catch")}
    rows = results.details.get("added_catch", [])
    hidden = [row | {"catch": math.nan} if row["year"] in years else row for row in rows]
    return {"added_catch": hidden} if rows else {}


def _estimates(results: Results, sums: dict[str, set[Sum]]) -> list[Estimate]:
    by_year: dict[tuple[str, int], list[dict[str, str]]] = {}
    for key, own in sums.items():
        for each in own:
            by_year.setdefault((key, each.year), []).append(dict(each.parts))

    subareas = results.settings.subareas
    of_subareas = "subarea_catch" if subareas and subareas.catch else "catch"

    def is_hidden(row: Estimate) -> bool:
        if row.source == SPECIES_LIMITS or row.quantity not in (*_OF_CATCH, *_OF_FISHERIES):
            return False
        key = of_subareas if row.source == "subareas" else "catch"
        hidden = by_year.get((key, row.year or 0), [])
        if row.quantity in _OF_FISHERIES and row.source:
            return any(parts.keys() <= {"gear"} for parts in hidden)
        return any(_holds(row, parts, results) for parts in hidden)

    return [Estimate(*row.key, math.nan) if is_hidden(row) else row for row in results.estimates]


def _holds(row: Estimate, parts: dict[str, str], results: Results) -> bool:
    """Whether an estimate is, or is made from, the sum that has those parts."""
    if not parts.keys() <= {"species", "area"} or ("area" in parts and not row.area):
        return False
    if "area" in parts and not results.settings.areas_within(row.area, [parts["area"]]):
        return False
    # A species that was split from a group has the group's vessels, as a lone one has the stock's.
    is_split = bool(results.settings.species_split)
    if "species" in parts:
        return parts["species"] == row.species or bool(row.species and is_split)
    return True


def _is_of(record: str, keys: list[str]) -> bool:
    """Each further file of a stack has its table's key and a number."""
    return record in keys or re.sub(r"_\d+$", "", record) in keys


def _without_sums(record: InputRecord) -> InputRecord:
    if (account := record.account) is None:
        return record
    account = account.copy()
    account["read"], account["used"] = (account[n] | {"amounts": {}} for n in ("read", "used"))
    account["rows_left_out"] = [each | {"amounts": {}} for each in account["rows_left_out"]]
    return replace(record, account=account)


def _without_figures(notice: Notice, years: set[int], are_totals_hidden: bool) -> Notice:
    """A warning of the catch may quote a figure of a year that has hidden ones."""
    words = f"{notice.subject.name} {notice.finding}".lower()
    is_of_catch = "catch" in words or "removals" in words
    if is_of_catch and (are_totals_hidden or any(str(year) in words for year in years)):
        return replace(notice, finding=_masked(notice.finding))
    return notice


def _masked(text: str) -> str:
    def unless_year(figure: re.Match[str]) -> str:
        is_year = figure[0].isdecimal() and FIRST_YEAR <= int(figure[0]) <= LAST_YEAR
        is_line = text[: figure.start()].endswith("line ")
        return figure[0] if is_year or is_line else f"({HIDDEN})"

    return _FIGURE.sub(unless_year, text)


def marked(cell: Cell) -> Cell:
    """With a word in place of a hidden figure."""
    return HIDDEN if isinstance(own := plain(cell), Number) and math.isnan(own.value) else cell


def with_marks(table: Table) -> Table:
    rows = [list(map(marked, row)) for row in table.rows]
    if not any(cell is HIDDEN for row in rows for cell in row):
        return table
    return replace(table, rows=rows, notes=[*table.notes, NOTE])
