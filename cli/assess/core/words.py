"""Small tools for putting names and years into sentences."""

from collections.abc import Iterable
from typing import NamedTuple

from assess.core.errors import year_spans

_PROPER_NAMES = ("Tier", "Mohn's", "Pearson", "Richards", "Tweedie")


def joined(words: Iterable[object]) -> str:
    *first, last = [str(word) for word in words] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def uncapitalized(text: str) -> str:
    """Unless its first word is an abbreviation, a symbol or a name that we know."""
    first = text.partition(" ")[0]
    is_plain = first[1:].islower() and first not in _PROPER_NAMES
    return text[:1].lower() + text[1:] if is_plain else text


def years_in_words(years: Iterable[int]) -> str:
    return year_spans(years, most=60).replace("-", "–")


def ratio(weights: Iterable[float]) -> str:
    return ":".join(f"{weight:g}" for weight in weights)


def index_name(source: str) -> str:
    """A survey or another index, from its name in a config."""
    name = source.replace("_", " ")
    return f"the {name}" if name.casefold().endswith(("survey", "index")) else f"the {name} index"


def fishery_name(source: str) -> str:
    name = source.replace("_", " ")
    return f"the {name}" if name.casefold().endswith("fishery") else f"the {name} fishery"


class Paragraph(NamedTuple):
    """Of the chapter, as a model or a rule words it. The report lays it out."""

    words: str  # our own, with `$TeX$`, and a `{}` for each value
    values: tuple[object, ...] = ()  # which stay text, whatever they hold
    tex: str = ""  # an equation that follows it
    items: tuple["Paragraph", ...] = ()  # or a list


def said(words: str, *values: object, tex: str = "") -> Paragraph:
    return Paragraph(words, values, tex)
