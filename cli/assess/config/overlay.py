"""Laying an alternative's changes over the base config."""

from typing import Any

from assess.core.settings import Settings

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


def overlay(base: Any, changes: Any, validated: Any = None) -> Any:
    """Merge mappings key by key. `null` removes a key; a new method or rule replaces its block.

    `validated` is what `base` became, which tells where `base` is a block's shorthand.
    """
    if not isinstance(changes, dict):
        return changes
    is_shorthand = isinstance(validated, Settings) and not isinstance(base, dict | None)
    if is_shorthand and changes.keys() <= type(validated).model_fields.keys():
        base = {validated.shorthand: base}
    parts = {} if not isinstance(validated, Settings | dict) else dict(validated)
    replaced = not isinstance(base, dict) or any(
        key in changes and changes[key] != base.get(key, parts.get(key))
        for key in ("method", "rule", "form")
    )
    merged = {} if replaced else dict(base)
    for key, value in changes.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = (
                value if key in _REPLACED_WHOLE else overlay(merged.get(key), value, parts.get(key))
            )
    return merged
