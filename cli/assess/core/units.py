"""Units of weight, numbers and length, and the factors between them."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

UNKNOWN = "unknown"

TONNES_IN = {"g": 1e-6, "kg": 1e-3, "lb": 0.45359237e-3, "t": 1.0, "kt": 1e3}
FISH_IN = {"fish": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}
CM_IN = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54}

_SPELLINGS = {
    "mm": ("millimetres", "millimeters"),
    "cm": ("centimetres", "centimeters"),
    "m": ("metres", "meters"),
    "in": ("inch", "inches"),
    "g": ("gram", "grams"),
    "kg": ("kgs", "kilo", "kilos", "kilogram", "kilograms"),
    "lb": ("lbs", "pound", "pounds"),
    "t": ("mt", "ton", "tons", "tonne", "tonnes", "metric ton", "metric tons", "metric tonnes"),
    "kt": ("1000 t", "1,000 t", "1000t", "thousand t", "thousand tonnes", "kilotonnes", "kmt"),
    "fish": ("individuals",),
    "thousands": ("thousand", "1000s", "1,000s"),
    "millions": ("million",),
    "billions": ("billion",),
}
_STANDARD = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings}
# The largest come first, since 1,000,000 starts as 1,000 does.
_MULTIPLES = {
    "billions": r"billion|1(?:[, ]?000){3}|10\W?9|1e\W?0?9|10⁹",
    "millions": r"million|1(?:[, ]?000){2}|10\W{1,2}6|1e\W?0?6|10⁶",
    "thousands": r"thousand|1[, ]?000|000|10\W{1,2}3|1e\W?0?3|10³",
}


class Unit(NamedTuple):
    name: str
    size: float  # in tonnes, or in fish


def readable(amount: float) -> str:
    """For a message: whole from 1,000 up, and to four figures below that."""
    if amount == 0 or not 1e-6 <= abs(amount) < 1e15:
        return f"{amount:.4g}"
    decimals = max(3 - math.floor(math.log10(abs(amount))), 0)
    text = f"{amount:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def rough(amount: float) -> str:
    """For a message: whole from 100 up, and to three figures below that."""
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"


def standard_unit(text: str) -> str:
    """Our spelling of a unit. Text that names no known unit is only tidied."""
    tidy = " ".join(text.casefold().replace("_", " ").split())
    return _STANDARD.get(tidy, tidy)


def _multiple(text: str) -> tuple[str, str]:
    """The multiple in some text, such as `thousands`, and the text that is left."""
    for name, pattern in _MULTIPLES.items():
        if found := re.search(rf"(?<![a-z\d])[x×'’]? ?(?:{pattern})(?!\d)'?s?( of)?", text):
            return name, (text[: found.start()] + text[found.end() :]).strip(" ,")
    return "", text


@lru_cache(maxsize=4096)
def weight_unit(text: str) -> Unit | None:
    """The unit that all of some text names, as in `kg` or `in thousands of pounds`."""
    tidy = standard_unit(standard_unit(text).removeprefix("in "))
    if tidy in TONNES_IN:
        return Unit(tidy, TONNES_IN[tidy])
    multiple, rest = _multiple(tidy)
    base = standard_unit(rest)
    if multiple and base in TONNES_IN:
        return Unit(f"{multiple} of {base}", FISH_IN[multiple] * TONNES_IN[base])
    return None


def length_unit(text: str) -> str | None:
    unit = standard_unit(standard_unit(text).removeprefix("in "))
    return unit if unit in CM_IN else None


def fish_unit(text: str) -> Unit | None:
    """The unit of numbers that stands anywhere in some text, as in `age 3, x1000`."""
    tidy = standard_unit(text)
    name = tidy if tidy in FISH_IN else _multiple(tidy)[0]
    return Unit(name, FISH_IN[name]) if name else None
