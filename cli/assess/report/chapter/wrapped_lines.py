"""Lines that start with a number and a period, but are not items of a list.

A list may follow its paragraph with no blank line, so pandoc takes every such line for an item. It
would then renumber it, and a sentence that ended in "2019." would lose its year.
"""

import re

from assess.core.markdown import FENCED, only_lines

_NUMBERED = re.compile(r"(?P<indent>[ \t>]*)(?P<number>\d+)\.(?=\s|$)")
_VERBATIM = re.compile(rf"{FENCED}|(?s:\$\$.+?\$\$)")
_LEADS_IN = re.compile(r".*:[*_]*\s*|\s*(#|:::|[-*+] .*[.;]\s*$).*")
SMALLEST_YEAR = 1000


def with_numbers_as_text(text: str) -> str:
    lines = text.split("\n")
    visible = _VERBATIM.sub(only_lines, text).split("\n")
    open_lists: set[str] = set()  # by their indents
    for i, line in enumerate(visible):
        before = visible[i - 1] if i else ""
        starts_block = not before.strip(" \t>")
        if not (found := _NUMBERED.match(line)):
            if starts_block and line[:1].strip():
                open_lists.clear()
            continue
        number, indent = int(found["number"]), found["indent"]
        starts_list = number == 1 and (_LEADS_IN.fullmatch(before) or _goes_on(visible, i, indent))
        if number < SMALLEST_YEAR and (starts_block or starts_list or indent in open_lists):
            open_lists.add(indent)
        elif lines[i].startswith(found[0]):
            lines[i] = f"{indent}{found['number']}\\{lines[i][found.end() - 1 :]}"
    return "\n".join(lines)


def _goes_on(lines: list[str], first: int, indent: str) -> bool:
    """Whether a second item follows a first, before any other paragraph."""
    for i in range(first + 1, len(lines)):
        found, follows_gap = _NUMBERED.match(lines[i]), not lines[i - 1].strip()
        if found and found["indent"] == indent:
            # Every item may be numbered 1, but after a gap that is another list's first.
            if found["number"] == "2" or (found["number"] == "1" and not follows_gap):
                return True
        elif follows_gap and lines[i][:1].strip():
            break
    return False
