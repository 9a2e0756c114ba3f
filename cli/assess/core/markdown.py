"""The parts of an author's Markdown and BibTeX that must be known before pandoc reads them."""

import re
from collections import defaultdict
from typing import NamedTuple

FENCED = r"(?ms:^[ \t]*(?P<fence>`{3,}|~{3,})[^`\n]*\n.*?^[ \t]*(?P=fence)[`~]*[ \t]*$)"
CODE = rf"{FENCED}|(?<!`)(?P<ticks>`+)(?!`)[^\n]+?(?<!`)(?P=ticks)(?!`)"
# Code comes first, since a comment's marks mean nothing inside it.
COMMENT = re.compile(rf"{CODE}|(?<!\\)(?P<comment><!--(?s:.*?-->)?)")
_ENTRY = re.compile(r"@(?!(?i:comment|string|preamble)\b)\w+\s*[{(]\s*([^,\s]+)\s*,")


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def only_lines(found: re.Match[str]) -> str:
    """In place of some text, so that the lines after it keep their numbers."""
    return "\n" * found[0].count("\n")


def without_comments(text: str) -> str:
    def change(found: re.Match[str]) -> str:
        return only_lines(found) if (found["comment"] or "").endswith("-->") else found[0]

    return COMMENT.sub(change, text)


def without_code(text: str) -> str:
    return re.sub(CODE, only_lines, text)


class RepeatedEntry(NamedTuple):
    key: str
    lines: list[int]
    differs: bool


def repeated_entries(bibliography: str) -> list[RepeatedEntry]:
    text = re.sub(r"(?m)^[ \t]*%.*", "", bibliography)
    starts = list(_ENTRY.finditer(text))
    ends = [*(each.start() for each in starts[1:]), len(text)]
    by_key = defaultdict(list)
    for start, end in zip(starts, ends, strict=False):
        by_key[start[1]].append((start.start(), "".join(text[start.start() : end].split())))
    return [
        RepeatedEntry(
            key,
            [line_at(text, position) for position, _ in entries],
            differs=len({words for _, words in entries}) > 1,
        )
        for key, entries in by_key.items()
        if len(entries) > 1
    ]
