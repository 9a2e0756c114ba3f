"""Labels as they are typed, such as 'Table 15.4', in captions and in the text."""

import re
from collections.abc import Container, Iterator

from assess.report.nodes import Node
from assess.report.old_chapter.draft import mention, spaced
from assess.report.words import slug

_DASHES = "-‐‑–"
_NUMBER = rf"(?:[A-Z]{{1,2}}[{_DASHES}.]?)?\d+[A-Za-z]?(?:[{_DASHES}.]\d+)*[a-z]?(?!\w)"
CAPTION = re.compile(
    rf"\s*(?:Appendix\s+)?(?P<word>(?i:Table|Figure|Fig\.?))\s*(?P<number>{_NUMBER})"
    r"(?![-.]\d)(?P<continued>[\s.,:]*[-–—(]*\s*(?i:continued|cont(?:'?d)?\b\.?)\)?)?"
    r"(?P<stop>\s*[.:—–-]+)?\s*"
)
_AND = r"(?:,\s+and\s+|,\s*|\s+(?:and|to|through|&)\s+|\s*[-–]\s*)"
_MENTIONS = re.compile(
    rf"\b(?P<word>Table|Figure|Fig\.?)\s(?P<one>{_NUMBER})"
    rf"|\b(?P<words>Tables|Figures|Figs\.?)\s(?P<many>{_NUMBER}(?:{_AND}{_NUMBER})*)"
)
_OF_ANOTHER_WORK = re.compile(
    r"\s+(?:of|in|from)\s+(?:[A-Z][^.;()]{0,40}?\(?|the\s+)(?:\d{4}|et\s+al)"
)
_AFTER_ANOTHER_WORK = re.compile(r"(?:\b(?:their|his|her)|[a-z.]\s\d{4},)\s+\Z")


def label_of(word: str, number: str) -> str:
    """Typed labels are apart from those of R Markdown, which have no space."""
    return f"{'tbl' if word.lower().startswith('t') else 'fig'} {slug(number)}"


def with_mentions(text: str, labels: Container[str], chapters: set[str]) -> list[Node]:
    """`chapters` has the numbers that the captions start with, such as the 15 of Table 15.4."""
    found_nodes, end = [], 0
    for found in _MENTIONS.finditer(text):
        word, numbers = found["word"] or found["words"], found["one"] or found["many"]
        pieces = list(_pieces(word, numbers, labels))
        is_ours = any("-" in slug(numbers) and slug(numbers).startswith(f"{c}-") for c in chapters)
        is_elsewhere = _OF_ANOTHER_WORK.match(text, found.end()) or (
            not is_ours and _AFTER_ANOTHER_WORK.search(text, 0, found.start())
        )
        if is_elsewhere:
            continue
        found_nodes += spaced(text[end : found.start()])
        end = found.end()
        if not any(is_label and label_of(word, each) in labels for each, is_label in pieces):
            found_nodes.append(mention(label_of(word, numbers), found[0], is_ours))
            continue
        for each, is_label in pieces:
            typed = f"{word.rstrip('s')} {each}"
            is_certain = is_ours and "-" in slug(each)
            found_nodes += (
                [mention(label_of(word, each), typed, is_certain)] if is_label else spaced(each)
            )
    return found_nodes + spaced(text[end:])


def _pieces(word: str, numbers: str, labels: Container[str]) -> Iterator[tuple[str, bool]]:
    """Each number, and the words between them. A range, or a panel's letter, is split off."""
    for position, piece in enumerate(re.split(rf"({_NUMBER})", numbers)):
        if position % 2 == 0 or label_of(word, piece) in labels:
            yield piece, bool(position % 2)
            continue
        cuts = [dash.start() for dash in re.finditer(f"[{_DASHES}]", piece)]
        ends = ((piece[:cut], piece[cut + 1 :]) for cut in cuts)
        known = [pair for pair in ends if all(label_of(word, end) in labels for end in pair)]
        if known:
            yield from ((known[0][0], True), (" to ", False), (known[0][1], True))
        elif piece[-1].isalpha() and label_of(word, piece[:-1]) in labels:
            yield from ((piece[:-1], True), (piece[-1], False))
        else:
            yield piece, True
