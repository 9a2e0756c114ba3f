"""The usual range of a setting, and the ranges that several kinds of setting share."""

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple


class Usual(NamedTuple):
    what: str  # as in "which is unusually high for ..."
    least: float
    most: float
    surely_wrong: float = inf  # above which it is refused, until the author accepts it
    is_fraction: bool = False  # so that it may have been typed as a percent


Checked = Iterator[tuple[tuple[str, ...], Any, Usual]]  # a key, its value and its usual range


def fraction(what: str, least: float, most: float, surely_wrong: float = inf) -> Usual:
    return Usual(what, least, most, surely_wrong, is_fraction=True)


MORTALITY = fraction("natural mortality", 0.005, 1.5, 5)
FISHING = fraction("a fishing mortality", 0, 2)
WEIGHT = Usual("the weight of a likelihood", 0, 50)
AGE = Usual("an age", 0, 250)
FACTOR = fraction("a multiplier", 0.02, 10)
