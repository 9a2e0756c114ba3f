"""Ages and lengths as people write them, in a cell or as the heading of a wide table."""

import re
from typing import NamedTuple

from assess.core.names import words
from assess.core.units import length_unit
from assess.inputs.cells import tidy_text

_NUMBER = r"(\d+(?:[.,]\d+)?(?:e\+?\d\d?)?)"
_BEFORE = r"(?:x|a|l|age|ages|len|length|bin|[<>]=?|=[<>]|[≤≥+]|over|above|ge|gt|plus|[ _.])*"
_AFTER = (
    r"(?:[ _.+()]|cm|mm|in|inch|inches|y|yr|yrs|years?|p|plus|group|and|or|&"
    r"|over|up|older|above|more|greater|longer|larger|under|less|younger)*"
)
# 3, 40+, R's X3, age_3, L15.5, 15 cm, >=55, 55 and over
_BIN = re.compile(_BEFORE + _NUMBER + _AFTER, re.I)
_THE_REST = re.compile(r"(?:age|length)?[ _]?(?:\+|plus|older|over)(?:[ _]?(?:group|grp))?", re.I)
_ABOVE = re.compile(r">(?!=)|^(over|above|gt)", re.I)
# R's read.csv turns the heading 10+ into X10., with that full stop.
_AND_ABOVE = re.compile(
    r"[+>≥]|plus|over|above|older|more|greater|longer|larger|\b(p|up|ge|gt)\b|^x #\.$"
)
_AND_BELOW = re.compile(r"[<≤]|under|less|younger")
_OF_AGES = frozenset(["age", "ages", "y", "yr", "yrs", "year", "years"])
_OF_LENGTHS = frozenset(["len", "length"])
# Words of the columns that are known to stand beside a composition, and to be no part of it.
_NO_BIN = frozenset(
    [
        *("total", "sum", "n", "number", "count", "fish", "aged", "measured", "mean", "sd"),
        *("sample", "samples", "size", "nsamp", "hauls", "tows", "trips", "neff", "effective"),
        *("input", "inputn", "samp", "ess"),
        *("sex", "fleet", "month", "season", "year"),
    ]
)
LONGEST = 40  # characters of a bin


def bin_value(cell: str) -> float | None:
    text = tidy_text(cell)
    match = _BIN.fullmatch(text) if len(text) <= LONGEST else None
    return float(match[1].replace(",", ".")) if match else None


class BinWords(NamedTuple):
    """What the words around a bin's number say."""

    and_above: bool = False
    and_below: bool = False
    unit: str = ""  # of length
    kind: str = ""  # `age` or `length`


def bin_words(typed: str) -> BinWords:
    text = re.sub(_NUMBER, " #", typed.casefold()).replace("_", " ")
    own = re.findall("[a-z]+", text)
    unit = next(filter(None, map(length_unit, own)), "")
    kind = "age" if _OF_AGES.intersection(own) else ""
    if unit or _OF_LENGTHS.intersection(own):
        kind = "length"
    return BinWords(bool(_AND_ABOVE.search(text)), bool(_AND_BELOW.search(text)), unit, kind)


def stands_for_the_rest(cell: str, last: float) -> bool:
    """Whether a heading means all beyond the `last` bin, as `plus` does, or `>50` after 50."""
    text = tidy_text(cell)
    return bool(_THE_REST.fullmatch(text) or (_ABOVE.search(text) and bin_value(text) == last))


def is_known_to_be_no_bin(heading: str) -> bool:
    own = words(heading)
    return bool(own) and _NO_BIN.issuperset(own)
