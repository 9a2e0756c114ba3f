"""From the text of one cell to a name, a number or a date. A bad cell raises ValueError."""

import datetime
import math
import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache

from assess.core import limits

LONGEST_FIGURE = 40  # characters
NOT_AVAILABLE = "#N/A"
NO_RESULT = "#FORMULA!"  # our mark for a formula that was saved without its result
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "-", "--", "–", "—", "."}
# What a spreadsheet shows for a broken formula. #N/A is typed on purpose, and is missing.
_FORMULA_ERROR = re.compile(
    r"#(REF|DIV/0|VALUE|NAME|NUM|NULL|SPILL|CALC|FORMULA|ERROR|BLOCKED|BUSY|CONNECT|FIELD|PYTHON"
    r"|UNKNOWN)[!?]|#GETTING_DATA|Err:\d{3}|#{4,}"
)
_FOOTNOTE_MARKS = "*†‡¹²³⁴⁵⁶⁷⁸⁹"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# Reads as a whole number in one convention and as a fraction in the other.
_IN_DOUBT = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}%?")
BRACKETED_FIGURE = re.compile(r"([^()]*\d[*†‡]*)\s*\(([^()]+)\)\s*")  # 4,756 (48%)
# A number with a sign or a word or two, as in <1, ~300 or 40 t.
_WORDED_FIGURE = re.compile(r"[<>~≈≤≥($]? ?\d[\d.,' ]{0,30}(\(?[^\W\d]{1,10}\.?\)? ?){0,2}\)?")
_SLASHED_DATE = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d{2})\b")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_DATE_FORMATS = (
    *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d-%b-%Y", "%d-%b-%y"),
    *("%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y"),
)


def tidy_text(cell: str) -> str:
    """Text without stray spaces or invisible marks, and with accents composed one way."""
    return " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())


def is_missing(cell: str) -> bool:
    return tidy_text(cell).casefold() in _MISSING


def is_formula_error(cell: str) -> bool:
    return bool(_FORMULA_ERROR.fullmatch(cell.strip()))


def formula_problem(cell: str) -> str:
    if cell == NO_RESULT:
        return "this formula was saved without its result. Open the workbook and save it again"
    return f"'{cell.strip()}' is a broken formula. Correct it, or write NA if there is no value"


@lru_cache(maxsize=4096)
def heading_parts(cell: str) -> tuple[str, str]:
    """A heading's name, in lower case with underscores, and the unit in its brackets."""
    text = tidy_text(cell).rstrip(_FOOTNOTE_MARKS)
    bracketed = re.fullmatch(r"([^(\[]*)[(\[]([^)\]]*)[)\]]", text)
    name, unit = bracketed.groups() if bracketed else (text, "%" if "%" in text else "")
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_"), unit.strip()


def _bare_number(cell: str) -> str:
    text = tidy_text(cell).rstrip(_FOOTNOTE_MARKS + " ").replace("−", "-").replace(" %", "%")
    return text.removeprefix("'")  # a spreadsheet's mark for a number kept as text


def looks_numeric(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?[\d.,' ]*\d[\d.,' ]*([eE][+-]?\d+)?%?", _bare_number(cell)))


def holds_figures(cells: Iterable[str]) -> bool:
    """Whether some of a column's cells are numbers, or most are numbers with a word beside them."""
    worded = filled = 0
    for cell in cells:
        if looks_numeric(BRACKETED_FIGURE.sub(r"\1", cell[: 4 * LONGEST_FIGURE])):
            return True
        filled += not is_missing(cell)
        worded += len(cell) <= LONGEST_FIGURE and bool(_WORDED_FIGURE.fullmatch(_bare_number(cell)))
    return worded > 0 and 2 * worded >= filled


def is_meant_for_figures(cells: Collection[str]) -> bool:
    """A column whose formulas are all broken has no figures, but must not be passed over."""
    return holds_figures(cells) or any(map(is_formula_error, cells))


def decimal_evidence(cells: Iterable[str]) -> dict[str, str]:
    """An example of each decimal mark that the cells prove, and under '?' of one in doubt."""
    found: dict[str, str] = {}
    for cell in cells:
        if "," not in cell and ("." in found or "." not in cell):
            continue
        text = _bare_number(cell)
        if not looks_numeric(text):
            continue
        last = "," if text.rfind(",") > text.rfind(".") else "."
        if _IN_DOUBT.fullmatch(text):
            found.setdefault("?" + last, text)
        elif text.count(last) > 1:
            found.setdefault("." if last == "," else ",", text)
        else:
            found.setdefault(last, text)
    return found


def parse_number(cell: str, decimal: str = ".") -> float:
    """A number, or NaN for a missing value. A percent sign divides by 100."""
    if decimal == "." and _PLAIN.fullmatch(cell):
        return _in_range(float(cell), cell)
    if is_missing(cell):
        return math.nan
    text = _bare_number(cell)
    divisor = 100 if text.endswith("%") else 1
    whole, mark, fraction = text.removesuffix("%").partition(decimal)
    separators = "[, '’]" if decimal == "." else "[. '’]"
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({separators}\d{{3}})+", whole):
        whole = re.sub(separators, "", whole)
    plain = whole + ("." if mark else "") + fraction
    if "." in whole or not _PLAIN.fullmatch(plain):
        raise ValueError(f"'{cell.strip()[:40]}' is not a number. Write a number, or NA")
    return _in_range(float(plain) / divisor, cell)


def _in_range(value: float, cell: str) -> float:
    if abs(value) > limits.LARGEST_NUMBER or 0 < abs(value) < 1 / limits.LARGEST_NUMBER**4:
        raise ValueError(f"'{cell.strip()[:40]}' is out of range. Check its exponent")
    return value


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """Whether dates such as 03/11/2014 put the day first; None if no cell settles it."""
    for cell in cells:
        match = _SLASHED_DATE.match(cell.strip())
        if match and max(int(match[1]), int(match[2])) > 12:
            return int(match[1]) > 12
    return None


def parse_date(cell: str, day_first: bool | None) -> float:
    """A date as its ordinal number, or NaN for a missing value."""
    if is_missing(cell):
        return math.nan
    text = re.sub(r"[T ]\d{1,2}:\d\d.*", "", tidy_text(cell))
    formats: tuple[str, ...] = _DATE_FORMATS
    if match := _SLASHED_DATE.fullmatch(text):
        if day_first is None and int(match[1]) != int(match[2]):
            raise ValueError(f"'{text}' could put the day or the month first. Write YYYY-MM-DD")
        text = "/".join(match.groups())
        order = "%d/%m/" if day_first else "%m/%d/"
        formats = (order + ("%Y" if len(match[3]) == 4 else "%y"),)
    if _ISO_DATE.fullmatch(text):  # by far the commonest, and strptime is slow
        with suppress(ValueError):
            return datetime.date.fromisoformat(text).toordinal()
    for form in formats:
        with suppress(ValueError):
            return datetime.datetime.strptime(text, form).toordinal()
    raise ValueError(f"'{text[:40]}' is not a date. Write it as YYYY-MM-DD")
