"""What the words of a wide table's heading say: a name, a quantity and a unit."""

import re
from collections.abc import Collection
from enum import Enum, auto
from functools import cache

from assess.core.names import WHOLE, spelling, words
from assess.core.units import fish_unit, weight_unit
from assess.inputs.cells import heading_parts
from assess.inputs.column_units import LONGEST_UNIT, PERCENT
from assess.inputs.table import UNCERTAINTY, Layout

# Words that make a heading another quantity's, wherever they stand in it.
_NO_NAME = {"abc", "ofl", "tac", "acl", "hauls", "tows", "cpue", "percent", "percentage", "pct"}
# These may also be part of a name, so a heading that has other words too is in doubt.
_SELDOM_A_NAME = {
    *("biomass", "catch", "ssb", "abundance", "numbers", "number", "count", "effort", "stations"),
    *("rate", "ratio", "proportion", "share", "mean", "average", "avg", "median", "change"),
    *("temperature", "temp", "price", "revenue", "limit", "limits", "lci", "uci", "lcl", "ucl"),
    *("cv", "variance", "cumulative", "rpw", "rpn"),
}
# These are often part of one, as in `Catcher vessels` and `Depth 1-100`.
_NO_NAME_ALONE = {
    *("vessels", "boats", "trips", "sets", "days", "samples", "sample", "size", "depth", "quota"),
    *("value", "id", "row", "no", "exploitation", "harvest", "utilization", "remaining", "bottom"),
    *("confidence", "interval", "bound", "95", "90", "spawning", "discard", "length", "weight"),
}
_FILLERS = {"of", "total", "the", "per", "annual", "n", "lower", "upper", "ci", "t", "mt", "kg"}
_EITHER = {"n", "lower", "upper", "ci", "min", "max", "low", "high", "f", "m", "index"}
_OF_UNITS = {"weight", "wt", "cwt", "round", "dressed", "numbers", "number", "fish", "no", "boxes"}
_ALSO_NAMES = {"pound", "ton", "mt", "kilo", "gram"}  # as in `Pound net` and `Mt Edgecumbe`
_MULTIPLE = re.compile(r"thousands?|millions?|(x1|1)?000s|x1000")
_LAST_BRACKET = re.compile(r"\s*[(\[][^(\[]*$|\s*%$")


class Meaning(Enum):
    NAME = auto()
    OTHER = auto()  # another quantity than the table's, such as a limit beside the catch
    DOUBTFUL = auto()


def meaning_of(
    heading: str, layout: Layout, siblings: Collection[str], are_all_percents: bool
) -> Meaning:
    """`siblings` has the spellings of all the headings."""
    name, bracketed = heading_parts(heading)
    own = set(words(name if weight_unit(bracketed) else heading))
    is_uncertainty = split_measure(_LAST_BRACKET.sub("", heading), layout)[1] in UNCERTAINTY
    if "%" in heading and not (is_uncertainty or are_all_percents or "cv" in own):
        return Meaning.OTHER
    strange = own - _words_of(layout) - (set(PERCENT) if is_uncertainty else set())
    if strange & _NO_NAME:
        return Meaning.DOUBTFUL if own & {"non", "fishery"} else Meaning.OTHER
    telling = strange & (_SELDOM_A_NAME | _NO_NAME_ALONE)
    rest = strange - telling - _FILLERS
    if telling and not rest and own != {"discard"}:
        return Meaning.OTHER
    if strange & _SELDOM_A_NAME:
        return Meaning.DOUBTFUL
    is_compass = own == {"n"} and any(point in siblings for point in "sew")
    if own and own <= _EITHER and not is_compass:
        is_lettered = len(name) == 1 and sum(len(each) == 1 for each in siblings) > 2
        return Meaning.NAME if is_lettered else Meaning.DOUBTFUL
    # Beside areas or gears, these two divide the same catch a second time.
    if own == {"retained"} and ("discarded" in siblings or "discards" in siblings):
        return Meaning.DOUBTFUL if len(siblings) > 2 + ("total" in siblings) else Meaning.NAME
    return Meaning.NAME


@cache
def _words_of(layout: Layout) -> set[str]:
    """Of the headings of a table's own quantities."""
    headings = (heading for column in layout.measures for heading in column.headings)
    return {word for heading in headings for word in words(heading)}


def split_measure(text: str, layout: Layout) -> tuple[str, str]:
    """The name and our column in `Western CV` or `W_ABC`. The column is empty if none is named."""
    pieces = re.split(r"([\s_.]+)", text)
    for column in layout.measures:
        ours = set(map(spelling, column.headings))
        if column.name in UNCERTAINTY and spelling(text) in ours:  # such as `Standard error`
            return WHOLE, column.name
        if spelling(pieces[-1]) in ours:
            return "".join(pieces[:-2]), column.name
        if spelling(pieces[0]) in ours:
            return "".join(pieces[2:]), column.name
    return text, ""


def shared_bracket(headings: list[str]) -> str:
    """Words in brackets that end every heading tell no names apart, so they may be a unit."""
    brackets = {heading_parts(heading)[1] for heading in headings}
    only = brackets.pop() if len(brackets) == 1 < len(headings) else ""
    return only if only.islower() and not re.search(r"\d|\b(cv|se|sd)\b", only) else ""


def split_unit(heading: str, layout: Layout, shared: str, is_stated: bool) -> tuple[str, str]:
    """A heading less any unit in brackets, and its unit. The config may have stated one."""
    name, bracketed = heading_parts(heading)
    is_multiple = fish_unit(bracketed) and not re.search(r"\d\s*[-–]|\bm$", bracketed)  # no depth
    is_unit = weight_unit(bracketed) or is_multiple or bracketed.casefold() in PERCENT
    is_of_weights = any(column.kind == "weight" for column in layout.measures)
    if is_unit or (
        is_of_weights and bracketed and (bracketed == shared or _may_be_unit(bracketed))
    ):
        return _LAST_BRACKET.sub("", heading), bracketed
    if re.search(r"[\s_][GT]$", heading):  # as in `Area G`
        return heading, ""
    return heading, _unit_among(name.split("_"), is_stated)


def _may_be_unit(bracketed: str) -> bool:
    own = [word for word in words(bracketed) if len(word) > 1 or word in bracketed]
    return any(weight_unit(word) or word in _OF_UNITS for word in own) and "net" not in own[1:]


def _unit_among(own: list[str], is_stated: bool) -> str:
    """Of a heading's words, as in `trawl_kg` and `Trawl lbs landed`."""
    ends = [" ".join(own[-count:]) for count in range(min(LONGEST_UNIT, len(own) - 1), 0, -1)]
    found = [end for end in ends if weight_unit(end)]
    if not is_stated and len(own) > 1:
        found += [w for w in own if len(w) > 1 and w not in _ALSO_NAMES and weight_unit(w)]
        found += filter(_MULTIPLE.fullmatch, own)
    return found[0] if found else ""
