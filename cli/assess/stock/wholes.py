"""What a name alone says of whether it contains others."""

import re
from collections.abc import Sequence
from functools import lru_cache

from assess.core.codes import alaska
from assess.core.names import COMPASS, spelling, words

_GRAND = {"total", "totals", "tot", "ttl", "all", "sum", "overall", "combined", "both", "whole"}
_TOTAL = _GRAND | {"subtotal", "subtotals", "wide", "areawide", "gulfwide", "coastwide"}
# Words that may stand beside those, and still leave the name a plain total.
_FILLERS = {
    *("grand", "sub", "of", "the", "for", "annual", "year", "catch", "biomass", "t", "mt"),
    *("area", "areas", "subareas", "region", "regions", "strata", "stratum", "depths", "gulf"),
    *("gear", "gears", "types", "modes", "targets", "fisheries", "sectors", "sources", "months"),
    *("species", "spp", "stock", "stocks", "complex", "coast", "alaska"),
}
_RUN_TOGETHER = {"grandtotal", "allareas", "allgears", "allgear", "allspecies", "allstrata"}
_GROUP = {"complex", "group", "assemblage"}

# Each management plan's region, and the words by which a stock's name puts it there.
_PLANS = {"BSAI": {"bsai", "ebs", "ai", "bering", "aleutian", "aleutians"}, "GOA": {"goa", "gulf"}}
_OF_EITHER_PLAN = {"w", "c", "e", "western", "central", "eastern", "southeast"}


@lru_cache(maxsize=4096)
def _inside(region: str) -> frozenset[str]:
    """The spellings of all the areas that a region is known to contain."""
    codes, whole = alaska(), alaska().area(region)
    if whole is None or spelling(region) not in map(spelling, whole.names):
        return frozenset()
    parts = (area for area in codes.areas if whole in codes.lineage(area.within))
    return frozenset(spelling(name) for area in parts for name in area.names)


def is_plain_total(name: str) -> bool:
    """`Total`, `All areas` or `Sub-total`, which say nothing of what they are the total of."""
    own = set(words(name))
    return spelling(name) in _RUN_TOGETHER or (bool(own & _TOTAL) and own <= _TOTAL | _FILLERS)


def is_a_whole_survey(name: str) -> bool:
    """The survey database's ids for a whole survey, such as 99903 for the Gulf, start alike."""
    return is_plain_total(name) or bool(re.fullmatch(r"999\d\d", name))


def is_bare_code(name: str) -> bool:
    """`585531` or `A12`, which has digits and no word."""
    return bool(re.search(r"\d", name)) and not re.search(r"[^\W\d_]{3}", name)


def is_grand_total(name: str) -> bool:
    return is_plain_total(name) and not spelling(name).startswith("sub")


def named_parts(name: str, others: Sequence[str]) -> list[str]:
    """The others that a name surely contains: as `Total`, `BSAI` or `Western total` do."""
    if is_plain_total(name):
        return list(others)
    qualifier = [word for word in words(name) if word not in _TOTAL | {"sub"}]
    inside: set[str] = set()
    for region in (name, " ".join(qualifier)):
        inside |= _inside(region)
    says_total = bool(set(words(name)) & _TOTAL - {"all", "both", "combined"})
    if not (inside or says_total):
        return []
    return [
        other
        for other in others
        if spelling(other) in inside or (says_total and set(qualifier) <= set(words(other)))
    ]


def joined_parts(name: str, others: Sequence[str]) -> list[str]:
    """The others that a name such as `W/C` lists, if all of them are there."""
    pieces = {spelling(piece.strip()) for piece in re.split(r"[/+&,]| and ", name)}
    found = [other for other in others if spelling(other) in pieces] if len(pieces) > 1 else []
    return found if len(found) == len(pieces) > 1 else []


def may_be_a_whole(name: str, stock: str) -> bool:
    """Whether a name hints at a total, as `OROX_all`, `Shark complex` and the stock's own do."""
    own = set(words(name))
    if own & {"other", "others"} and own & {"all"}:
        return False  # "All others" is what is left
    return bool(own & (_TOTAL | _GROUP)) or spelling(name) == spelling(stock)


def is_surely_a_part(name: str) -> bool:
    """`Central` is no total of `Western` and `Eastern`, whatever the numbers."""
    return bool(set(words(name)) & COMPASS) or spelling(name) in _inside("BSAI") | _inside("GOA")


def names_the_stock(name: str, stock: str) -> bool:
    """Whether all the words of one are in the other, as in `Dusky` and `GOA dusky rockfish`."""
    own, stocks = set(words(name)), set(words(stock))
    return spelling(name) == spelling(stock) or own <= stocks or stocks <= own


def outside_the_plan(areas: Sequence[str], stock: str) -> list[str]:
    """The areas that are surely in the Gulf, of a stock named for the BSAI, and the reverse."""
    others = [plan for plan, signs in _PLANS.items() if signs.isdisjoint(words(stock))]
    if len(others) != 1:
        return []
    names = next(area.names for area in alaska().areas if others[0] in area.names)
    foreign = (_inside(others[0]) | set(map(spelling, names))) - _OF_EITHER_PLAN
    return [area for area in areas if spelling(area) in foreign]
