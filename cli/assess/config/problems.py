"""Wording a setting's failed validation for the author: the key as typed, and the fix."""

import re
from typing import Any

from pydantic_core import ErrorDetails

from assess.config.yaml_file import KeyPath
from assess.core.errors import suggest
from assess.core.settings import NOT_THERE, Validation

_FIXES = {
    "float_parsing": "'{input}' is not a number. Write one such as 0.03 or 1500, with no commas",
    "float_type": "write one number here",
    "finite_number": "write a finite number",
    "int_parsing": "'{input}' is not a whole number. Write a number such as 2014",
    "int_type": "write one whole number here",
    "bool_parsing": "'{input}' is not true or false. Write one of those two words",
    "bool_type": "write true or false",
    "string_type": "write text here, in quotation marks if it holds brackets or colons",
    "string_too_short": "write some text here",
    "greater_than": "{input} is too small. Write a value above {gt:g}",
    "greater_than_equal": "{input} is too small. Write a value of at least {ge:,g}",
    "less_than": "{input} is too large. Write a value below {lt:g}",
    "less_than_equal": "{input} is too large. The limit is {le:,.12g}",
    "list_type": "write a list, such as [a, b]",
    "tuple_type": "write two values, such as [1978, 1995]",
    "too_short": "write at least {min_length} values",
    "too_long": "write at most {max_length} values",
    "dict_type": "write `key: value` pairs under this key",
    "model_type": "write `key: value` pairs under this key",
    "date_from_datetime_parsing": "'{input}' is not a date. Write it as YYYY-MM-DD",
}


def describe(error: ErrorDetails, data: Any, validation: Validation) -> tuple[KeyPath, str]:
    """The key at fault and what to do about it."""
    kind, facts = error["type"], error.get("ctx", {})
    path = _as_typed(error["loc"], data)
    parent, typed = value_at(data, path[:-1]), value_at(data, path)
    if kind == "extra_forbidden":
        known = validation.known_keys.get(id(parent), [])
        hint = suggest(str(path[-1]), known)
        if (typed is None or typed is NOT_THERE) and re.search(r"[ A-Z]|^\d", str(path[-1])):
            hint = "If it is the rest of some text with a comma, put that text in quotation marks."
        return path, f"this key is unknown. {hint}"
    if typed is NOT_THERE:
        names = [name for name in parent if parent[name] is not NOT_THERE]
        hint = suggest(str(path[-1]), names) if names else "Give it a value, or remove the key."
        return path, f"this has no value, and the base config has no such entry to remove. {hint}"
    if kind == "missing":
        is_absent = error["loc"][-1:] != path[-1:]
        return (*path, error["loc"][-1]) if is_absent else path, "this is required. Add it."
    if kind == "unknown_kind":
        return (*path, facts["key"]), error["msg"]
    if error["input"] is None:
        return path, "this has no value. Give it one, or remove the key."
    if kind == "literal_error":
        choices = facts["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return path, f"'{error['input']}' is not an option. {suggest(str(error['input']), choices)}"
    if kind == "float_parsing" and (found := re.fullmatch(r"(\d*\.?\d+) ?%", error["input"])):
        return path, f"write {found[0]} as the fraction {float(found[1]) / 100:.10g}."
    if kind in _FIXES:
        return path, _FIXES[kind].format(input=error["input"], **facts) + "."
    message = error["msg"].removeprefix("Value error, ").strip()
    return path, message if message.endswith((".", "?")) else message + "."


def _as_typed(location: KeyPath, data: Any) -> KeyPath:
    """Without the steps that the file does not have: a union's tag, or the key of a shorthand."""
    path: list[str | int] = []
    for step in location:
        is_item = isinstance(data, list) and isinstance(step, int) and step < len(data)
        if is_item or (isinstance(data, dict) and step in data):
            data = data[step]
            path.append(step)
    return tuple(path)


def value_at(data: Any, path: tuple[Any, ...]) -> Any:
    for step in path:
        try:
            data = data[step] if isinstance(data, dict | list) else None
        except (KeyError, IndexError, TypeError):
            return None
    return data
