"""Turning pydantic's errors into messages that give the line, the key and the fix."""

from typing import Any

from pydantic_core import ErrorDetails

from assess.config.yaml_file import KeyPath
from assess.core.errors import suggest
from assess.core.settings import Validation

_FIXES = {
    "float_parsing": "'{input}' is not a number. Write one such as 0.03 or 1500, with no commas",
    "float_type": "write one number here",
    "finite_number": "write a finite number",
    "int_parsing": "'{input}' is not a whole number. Write one such as 2014",
    "int_type": "write one whole number here",
    "bool_parsing": "'{input}' is not true or false. Write one of those",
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
    # A union's tag, such as <tier5>, is in the error's location but not in the file.
    path = tuple(
        step for step in error["loc"] if not (str(step).startswith("<") or step == "[key]")
    )
    kind, facts = error["type"], error.get("ctx", {})
    if kind == "extra_forbidden":
        known = validation.known_keys.get(id(_at(data, path[:-1])), [])
        return path, f"this key is unknown. {suggest(str(path[-1]), known)}"
    if kind == "missing":
        return path, "this is required. Add it."
    if kind == "unknown_kind":
        return (*path, facts["key"]), error["msg"]
    while path and not isinstance(_at(data, path[:-1]), dict | list):
        path = path[:-1]  # the key of a shorthand
    if error["input"] is None:
        return path, "this has no value. Give it one, or remove the key."
    if kind == "literal_error":
        choices = facts["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return path, f"'{error['input']}' is not an option. {suggest(str(error['input']), choices)}"
    if kind in _FIXES:
        return path, _FIXES[kind].format(input=error["input"], **facts) + "."
    message = error["msg"].removeprefix("Value error, ").strip()
    return path, message if message.endswith((".", "?")) else message + "."


def _at(data: Any, path: tuple[Any, ...]) -> Any:
    for step in path:
        try:
            data = data[step] if isinstance(data, dict | list) else None
        except (KeyError, IndexError, TypeError):
            return None
    return data
