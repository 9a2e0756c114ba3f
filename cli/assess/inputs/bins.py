"""Ages and lengths as people write them, in a cell or as the heading of a wide table."""

import re

from assess.core.names import words
from assess.inputs.cells import tidy_text

_NUMBER = r"(\d+(?:[.,]\d+)?(?:e\+?\d\d?)?)"
_BEFORE = r"(?:x|a|l|age|ages|len|length|bin|[<>]=?|=[<>]|[≤≥+]|over|above|ge|gt|plus|[ _.])*"
_AFTER = (
    r"(?:[ _.+()]|cm|mm|y|yr|yrs|years?|p|plus|group|and|or|&"
    r"|over|up|older|above|more|greater|longer|larger|under|less|younger)*"
)
# 3, 40+, R's X3, age_3, L15.5, 15 cm, >=55, 55 and over
_BIN = re.compile(_BEFORE + _NUMBER + _AFTER, re.I)
_THE_REST = re.compile(r"(?:age|length)?[ _]?(?:\+|plus|older|over)(?:[ _]?(?:group|grp))?", re.I)
_ABOVE = re.compile(r">(?!=)|^(over|above|gt)", re.I)
# Words of the columns that are known to stand beside a composition, and to be no part of it.
_NO_BIN = frozenset(
    [
        *("total", "sum", "n", "number", "count", "fish", "aged", "measured", "mean", "sd"),
        *("sample", "samples", "size", "nsamp", "hauls", "tows", "trips", "neff", "effective"),
        *("sex", "fleet", "month", "season", "year"),
    ]
)
LONGEST = 40  # characters of a bin


def bin_value(cell: str) -> float | None:
    text = tidy_text(cell)
    match = _BIN.fullmatch(text) if len(text) <= LONGEST else None
    return float(match[1].replace(",", ".")) if match else None


def stands_for_the_rest(cell: str, last: float) -> bool:
    """Whether a heading means all beyond the `last` bin, as `plus` does, or `>50` after 50."""
    text = tidy_text(cell)
    return bool(_THE_REST.fullmatch(text) or (_ABOVE.search(text) and bin_value(text) == last))


def is_known_to_be_no_bin(heading: str) -> bool:
    own = words(heading)
    return bool(own) and _NO_BIN.issuperset(own)
