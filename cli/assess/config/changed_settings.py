"""The settings in which two resolved configs differ."""

from collections.abc import Iterator
from typing import Any, NamedTuple

# Under `columns`, null is an order to ignore a column. Anywhere else it is a key left unset.
_IGNORED_COLUMN = "null"


class ChangedSetting(NamedTuple):
    key: str  # dotted
    old: Any
    new: Any


def changed_settings(old: Any, new: Any, key: str = "") -> Iterator[ChangedSetting]:
    """A key that only one config has is no change if it is empty, as when a block is new."""
    if _is_bare_switch(old, new) or _is_bare_switch(new, old):
        yield ChangedSetting(key, old, new)
    elif _is_block(old) and _is_block(new):
        before, after = _keys_of(old, key), _keys_of(new, key)
        for name in before | after:
            was, now = before.get(name), after.get(name)
            is_unset = _is_empty(was) and _is_empty(now)
            if (name in before and name in after) or not is_unset:
                yield from changed_settings(was, now, f"{key}.{name}" if key else name)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        if any(list(changed_settings(was, now)) for was, now in zip(old, new, strict=True)):
            yield ChangedSetting(key, old, new)
    elif isinstance(old, dict):  # one value has taken the place of several
        yield from changed_settings(old, None, key)
        yield ChangedSetting(key, None, new)
    elif isinstance(new, dict):
        yield ChangedSetting(key, old, None)
        yield from changed_settings(None, new, key)
    elif old != new:
        yield ChangedSetting(key, old, new)


def _is_bare_switch(off: Any, on: Any) -> bool:
    """Whether a block was turned on with none of its keys set."""
    return off is None and isinstance(on, dict) and bool(on) and _is_empty(on)


def _is_block(value: Any) -> bool:
    return value is None or isinstance(value, dict)


def _keys_of(block: dict[str, Any] | None, key: str) -> dict[str, Any]:
    if block is None:
        return {}
    if key.endswith(".columns"):
        return {name: heading or _IGNORED_COLUMN for name, heading in block.items()}
    return block


def _is_empty(value: Any) -> bool:
    """Zero is a value, though Python takes it for false."""
    if isinstance(value, dict):
        return all(map(_is_empty, value.values()))
    return value is None or value is False or value == []
