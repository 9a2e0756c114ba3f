"""Typing errors that YAML reads in another way than their author meant."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

_ODD_SPACE = "\u00a0\u2000-\u200a\u202f\u205f\u3000"
# Where YAML needs a space, any space has one reading. Tabs in an indentation have several.
_INDENTATION = re.compile(rf"^()([ {_ODD_SPACE}-]+)", re.M)
_AFTER_A_KEY = re.compile(rf"((?:^|[{{,])[^:,{{\n]{{1,200}}:)([ \t{_ODD_SPACE}]+)", re.M)
_AFTER_A_VALUE = re.compile(rf"(\S)([ \t{_ODD_SPACE}]+)(?=#|\r?$)", re.M)
_PASTED = {
    "“”„‘’": "straight quotation marks",
    "‐‑‒–—−•": "a plain hyphen",
    "：": "a plain colon",
    "，": "a plain comma",
}
_GLUED_KEY = re.compile(r"[\s-]*([a-z]\w+|\d{4}):(?![/\\])(\S+)")
# As in "Area #2", but not "Dusky #2024 version" or "Dusky  # a comment".
_NUMBER_SIGN = re.compile(r" (#(?!(19|20)\d\d\b)[A-Z]{0,3}-?\d.*|# \d{1,3}\s*|# of .*)")
_FILE = re.compile(r".*\.[A-Za-z]{2,4}")
_ONE_NUMBER = re.compile(r"(?<![\w.,])(\d{1,2},\d{3}|0,\d+)(?=, |\s*\])")


class Slip(NamedTuple):
    finding: str
    remedy: str


def with_plain_spaces(text: str) -> str:
    for place in (_INDENTATION, _AFTER_A_KEY, _AFTER_A_VALUE):
        text = place.sub(lambda match: match[1] + re.sub(r"[^-]", " ", match[2]), text)
    return text


def pasted_character(text: str) -> str:
    """A sentence on the first character that only looks like one of YAML's, if there is one."""
    for letter in text.partition(" #")[0]:
        name = unicodedata.name(letter, "").lower()
        if unicodedata.category(letter) == "Cf":
            return f"There is an invisible character here ({name}). Type the line again."
        for letters, plain in _PASTED.items():
            if letter in letters:
                return (
                    f"The character {letter} ({name}) may be from a word processor. Type {plain}."
                )
    return ""


def glued_value(text: str) -> str:
    """The problem of a key whose value follows its colon at once, if `text` starts with one."""
    found = _GLUED_KEY.match(text)
    return f"put a space after the colon, as in `{found[1]}: {found[2]}`." if found else ""


def of_bare_key(key: str, before: str, after: str) -> str:
    """The problem, if any, of a key with no value between braces, from the text around it."""
    if key[:1].isdigit() and (start := re.search(r"\d[\d.,]*,$", before)):
        rest = re.match(r"(,\d{3}(?![\d:]))+(\.\d+)?", after)
        typed = start[0] + key + (rest[0] if rest else "")
        is_thousands = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", typed)
        meant = typed.replace(",", "") if is_thousands else typed.replace(".", "").replace(",", ".")
        return f"the comma in {typed} ends the value. Write it with no comma, as {meant}."
    return glued_value(key)


def of_text(typed: list[str], before: str, after: str) -> Iterator[Slip]:
    """Of a value with no quotation marks: its lines, and what stands on each side of them."""
    text = " ".join(typed)
    is_free_text = re.search(r"[A-Z]|[a-z] ", text) and not _FILE.fullmatch(text)
    if is_free_text and (comment := _NUMBER_SIGN.fullmatch(after)):
        found = f"'{comment[1].strip()}' was read as a comment, which leaves the text '{text}'."
        yield Slip(
            found, "Put the whole text in quotation marks, or put two spaces before a comment."
        )
    starts_as_list = not before.strip() and re.match(r"[‐‑‒–—−•]\s", text)
    if starts_as_list or (before.strip() == "-" and any(e.startswith("- ") for e in typed[1:])):
        found = f"'{text}' was read as one piece of text, and not as a list."
        yield Slip(found, "Start each item with a plain hyphen, and indent all items equally.")


def of_list(typed: str) -> Iterator[Slip]:
    """Of a list in brackets. Its other commas have spaces, so one without may be a number's."""
    if ", " in typed and (number := _ONE_NUMBER.search(typed)):
        found = f"{number[0]} was read as two values."
        yield Slip(found, "Write a number with no comma, or put a space after the comma.")
