"""How the form is written: a line that names each field, and one line with its value."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from assess.report.elements import Number

NA = "NA"
RULE_WIDTH = 100
Figure = Number | int | None
Value = str | Figure | list[Figure]
Fields = dict[str, Value]


def quoted(text: str) -> str:
    """On one line, with nothing that could close the quotes or be searched for as a field."""
    words = "".join(each if each.isprintable() else " " for each in text).split()
    line = re.sub(r"#(?=[A-Z])", "# ", " ".join(words).replace('"', "'"))
    return f'"{line} "' if line.endswith("\\") else f'"{line}"'


def written(value: Value) -> str:
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, list):
        return " ".join(map(written, value)) if any(each is not None for each in value) else NA
    if isinstance(value, Number):  # a confidential one is NaN
        is_known = math.isfinite(value.value)
        return str(replace(value, grouped=False, thousands=0)) if is_known else NA
    return NA if value is None else str(value)


def section(title: str, fields: Mapping[str, Value]) -> list[str]:
    lines = [f"#{title} ".ljust(RULE_WIDTH, "-")]
    for name, value in fields.items():
        lines += [f"#{name}", written(value)]
    return lines
