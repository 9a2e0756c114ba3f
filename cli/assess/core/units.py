"""Units of weight and of numbers, and the factors between them."""

UNKNOWN = "unknown"

TONNES_IN = {"g": 1e-6, "kg": 1e-3, "lb": 0.45359237e-3, "t": 1.0, "kt": 1e3}
FISH_IN = {"fish": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}

_SPELLINGS = {
    "g": ("gram", "grams"),
    "kg": ("kgs", "kilogram", "kilograms"),
    "lb": ("lbs", "pound", "pounds"),
    "t": ("mt", "tonne", "tonnes", "metric tons", "metric tonnes", "tons"),
    "kt": ("1000 t", "1,000 t", "1000t", "thousand t", "thousand tonnes", "kilotonnes", "kmt"),
    "thousands": ("thousand", "1000s", "1,000s"),
    "millions": ("million",),
    "billions": ("billion",),
}
_STANDARD = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings}


def standard_unit(text: str) -> str:
    """Our spelling of a unit. Text that names no known unit is only tidied."""
    tidy = " ".join(text.casefold().replace("_", " ").split())
    return _STANDARD.get(tidy, tidy)
