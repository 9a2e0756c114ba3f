"""What a standard part is written from."""

from dataclasses import dataclass
from typing import Any

from assess.report import nodes
from assess.report.chapter.exhibits import Exhibit, matching
from assess.report.nodes import Node
from assess.report.numbers import Style
from assess.report.reasons import rules_of
from assess.results.results import Results


@dataclass
class Context:
    results: Results
    evaluations: list[Results]
    exhibits: dict[str, Exhibit]  # less those that the author omits
    in_text: set[str]  # those that have a place already

    def place(self, patterns: str) -> list[Node]:
        names = [name for name in matching(self.exhibits, patterns) if name not in self.in_text]
        self.in_text.update(names)
        return [nodes.placed(name) for name in names]

    def cite(self, patterns: str) -> list[Node]:
        """References to those that there are, as a list in words."""
        names, cited = matching(self.exhibits, patterns), []
        for position, name in enumerate(names):
            joint = "" if not position else " and " if position == len(names) - 1 else ", "
            cited += [*nodes.text(joint), nodes.reference(name)]
        return cited

    def aside(self, patterns: str) -> list[Node]:
        cited = self.cite(patterns)
        return nodes.phrase(" ({})", cited) if cited else []

    def amount(self, value: float | None) -> str:
        style = Style.of(self.results)
        return f"{style.weight(value)} {style.unit()}"

    def rules(self, *names: str) -> list[dict[str, Any]]:
        """The settings of the stock's and its members' rules of some kinds."""
        return [rule for rule in rules_of(self.results).values() if rule.get("rule") in names]
