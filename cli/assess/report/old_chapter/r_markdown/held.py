"""Nodes that wait outside the text while pandoc reads it. A mark holds the place of each."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from assess.report.nodes import Node
from assess.report.old_chapter.draft import literal, spaced

MARK = re.compile("\ue002(\\d+)\ue004*\ue003")


class _Entry(NamedTuple):
    nodes: list[Node]
    typed: str


def year_node(ahead: int) -> Node:
    return literal(f"{{{{year year=Y{ahead:+d}}}}}" if ahead else "{{year}}")


@dataclass
class Held:
    entries: list[_Entry] = field(default_factory=list)

    def mark(self, held: list[Node], typed: str = "") -> str:
        """As wide as what was typed, so that the columns of a table stay in line."""
        self.entries.append(_Entry(held, typed))
        return f"\ue002{len(self.entries) - 1}".ljust(len(typed) - 1, "\ue004") + "\ue003"

    def alone(self, held: Node) -> str:
        """As a paragraph of its own."""
        return f"\n\n{self.mark([held])}\n\n"

    def nodes_in(self, text: str) -> list[Node]:
        found: list[Node] = []
        for position, piece in enumerate(MARK.split(text)):
            found += self.entries[int(piece)].nodes if position % 2 else spaced(piece)
        return found

    def as_typed(self, text: str) -> str:
        def typed(found: re.Match[str]) -> str:
            entry = self.entries[int(found[1])]
            kept = (each["c"] for each in entry.nodes if each["t"] == "Comment")
            return self.as_typed(entry.typed) or "".join(kept)

        return MARK.sub(typed, text)
