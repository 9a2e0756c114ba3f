"""Laying an alternative over the base config."""

from typing import Any

from assess.core.names import spelling
from assess.core.settings import NOT_THERE, Settings

_REPLACED_WHOLE = (
    "columns",
    "where",
    "where_not",
    "across",
    "set",
    "combine",
    "groups",
    "area_abc",
    "last_year_class",
)
_CHOICES = ("method", "rule", "form")


def overlay(base: Any, changes: Any, validated: Any = None) -> Any:
    """Merge mappings key by key. `null` removes a key; a new method or rule replaces its block.

    `validated` is what `base` became, which tells where `base` is a block's shorthand. A key that
    cannot be removed is left as `NOT_THERE`, for validation to judge.
    """
    if not isinstance(changes, dict):
        return changes
    if isinstance(validated, Settings):
        changes = validated.with_table_nested(changes)
        base = _in_full(base, changes, validated)
    elif isinstance(base, dict):
        changes = _spelled_as(base, changes)
    base, parts = base if isinstance(base, dict) else {}, _parts_of(validated)
    is_replaced = any(
        changes.get(key) not in (None, base.get(key, parts.get(key)))
        or (key in base and changes.get(key, "") is None)
        for key in _CHOICES
    )
    merged = {} if is_replaced else dict(base)
    for key, value in changes.items():
        if value is not None:
            merged[key] = (
                value if key in _REPLACED_WHOLE else overlay(merged.get(key), value, parts.get(key))
            )
        elif key in base:
            merged.pop(key, None)
        else:
            merged[key] = NOT_THERE
    return merged


def _in_full(base: Any, changes: dict[str, Any], block: Settings) -> Any:
    """A block without its shorthand, unless the changes are by species and so take its place."""
    if isinstance(base, dict):
        return block.with_table_nested(base)
    known = block.known_keys()
    if base is None or not changes.keys() & set(known):
        return base
    return {block.shorthand or next(key for key in _CHOICES if key in known): base}


def _spelled_as(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A name changes the base's entry of that name, whatever its letter case."""
    unchanged = {spelling(name): name for name in base if name not in changes}
    return {
        name if name in base else unchanged.pop(spelling(name), name): value
        for name, value in changes.items()
    }


def _parts_of(validated: Any) -> dict[str, Any]:
    """By key as it is typed, so with years as text."""
    parts = validated.as_keys() if isinstance(validated, Settings) else validated
    return {str(key): each for key, each in parts.items()} if isinstance(parts, dict) else {}
