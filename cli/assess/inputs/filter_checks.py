"""Filters that may not choose the rows that were meant."""

from collections.abc import Callable

from assess.core.errors import InputError, listed, suggest
from assess.core.names import nearly_same
from assess.core.notices import Warn
from assess.inputs.one_file import Part


def check_unmatched(parts: list[Part], warn: Warn) -> None:
    """Check for values that a filter names, and that none of the files has."""
    for each in parts[0].unmatched:
        if all(each in part.unmatched for part in parts):
            # The rows to drop may have gone from a new export.
            if each.keeps or any(nearly_same(each.value, cell) for cell in each.seen):
                raise InputError(f"{parts[0].table.file}: {each.problem}")
            found = f"no row has '{each.value}', which was to be left out."
            remedy = f"See `where_not`. {suggest(each.value, each.seen)}"
            warn("absent-name", parts[0].table.about(each.value), found, remedy)


def check_near_misses(part: Part, is_confirmed: Callable[[str], bool], warn: Warn) -> None:
    """Check for rows that a filter misses only because they spell its value differently."""
    cells_by_value: dict[tuple[bool, str], list[str]] = {}
    for each in part.near_misses:
        if not is_confirmed(each.cell):
            cells_by_value.setdefault((each.keeps, each.value), []).append(each.cell)
            if each.is_typo:
                found, remedy = _worded(each.keeps, each.value, [each.cell])
                raise InputError(f"{part.table.file}: {found} {remedy}")
    for (keeps, value), cells in cells_by_value.items():
        warn("near-miss", part.table.about(value, *cells), *_worded(keeps, value, cells))


def _worded(keeps: bool, value: str, cells: list[str]) -> tuple[str, str]:
    names = listed((f"'{cell}'" for cell in cells), 4)
    fate, other_fate = ("left out", "kept") if keeps else ("kept", "left out")
    return (
        f"the rows of {names} are {fate}, although the rows of '{value}' are {other_fate}.",
        f"If the names mean the same thing, add `also_called: {{'{value}': '{cells[0]}'}}`. If "
        f"not, add `distinct: ['{cells[0]}']`.",
    )
