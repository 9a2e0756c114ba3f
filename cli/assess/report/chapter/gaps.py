"""Gaps: the places in a chapter that its author has still to fill."""

from collections.abc import Callable, Iterator, Mapping

from assess.core.errors import year_spans
from assess.core.markdown import line_at, without_comments
from assess.core.notices import About, Notice
from assess.core.words import joined
from assess.report import nodes
from assess.report.chapter.placeholders import GAP, PLACEHOLDER, table_that_may_lack
from assess.report.nodes import Node, attributes, node

CODE = "chapter-gap"


def gap_node(words: str) -> Node:
    """Bold and highlighted, in nodes that every format has."""
    said = f"[To fill in: {words}]" if words else "[To fill in]"
    return node("Span", [attributes("", "mark"), [node("Strong", nodes.text(said))]])


def place_of(file: str, lines: list[int]) -> str:
    return f"{file}, line{'s' * (len(set(lines)) > 1)} {year_spans(lines, len(lines))}"


def gap_notices(texts: Mapping[str, str], is_made: Callable[[str], bool]) -> Iterator[Notice]:
    """One warning for each of the author's files that has gaps."""
    for file, text in texts.items():
        text, lines, lacking = without_comments(text), [], []
        for found in PLACEHOLDER.finditer(text):
            name = table_that_may_lack(found[1] or "")
            if name and not is_made(name):
                lacking.append(name)
            elif (found[1] or "").split()[:1] != [GAP]:
                continue
            lines.append(line_at(text, found.start()))
        if not lines:
            continue
        count = "1 gap" if len(lines) == 1 else f"{len(lines):,} gaps"
        remedies = []
        if len(lacking) < len(lines):
            remedies.append("Replace each {{gap ...}} with text, a placeholder or a table.")
        if lacking:
            remedies.append(
                f"This stock has no {joined(lacking)}. For each such table, add its inputs to the "
                "config, put a table of your own in its place, or delete its line and the "
                "references to it."
            )
        finding = f"the text has {count} still to be filled."
        remedy = " ".join(remedies)
        yield Notice(CODE, About(f"{file}, {count}", place_of(file, lines)), finding, remedy)
