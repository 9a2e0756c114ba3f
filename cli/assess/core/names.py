"""When two names are one, and when they are so alike that the user must be asked."""

import re
import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache

WHOLE = ""  # in place of a species or an area: all of the stock
NOT_GIVEN = "Not given"  # the area or gear of catch that was recorded without one

TYPING_SLIP = 0.82  # names with this share of their letters in common may be one, mistyped
COMPASS = frozenset(
    [
        *("north", "south", "east", "west", "central"),
        *("northern", "southern", "eastern", "western", "southeast", "southwest"),
    ]
)
OF_SPECIES = {"species", "stock", "group", "complex", "taxon", "spp"}  # words in such a heading
_SETS_APART = COMPASS | {"non", "not", "no", "other", "others", "unidentified", "unid"}


def _plain(name: str) -> str:
    if name.isascii():
        return name.lower()
    letters = unicodedata.normalize("NFKD", name).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def spelling(name: str) -> str:
    """A name less its case, accents, spaces and punctuation, which vary as people type."""
    # The gap in 1-50 must stay, or it would be 150.
    gaps_kept = re.sub(r"(?<=\d)[\s_\-–.]+(?=\d)", "~", _plain(name))
    return re.sub(r"""[\s_\-–().,'’"“”]+""", "", gaps_kept) or name


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", _plain(name))


def nearly_same(one: str, other: str) -> bool:
    """Whether one name is the other with a word added, or with a typing error."""
    first, second = set(words(one)), set(words(other))
    if not first or not second or (first ^ second) & _SETS_APART:
        return False
    if re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return False  # area 610 is not area 620
    if first <= second or second <= first:
        return True
    left, right = ("".join(sorted(each)) for each in (first - second, second - first))
    return min(len(left), len(right)) > 3 and (
        SequenceMatcher(None, left, right).ratio() >= TYPING_SLIP
    )


def titled(*names: str) -> str:
    """A species and an area as a heading gives them. It is empty for the whole stock."""
    return ", ".join(name for name in names if name != WHOLE)


def described(*names: str) -> str:
    """A species and an area as a message gives them."""
    return titled(*names) or "the stock"
