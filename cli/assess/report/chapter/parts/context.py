"""What a standard part is written from."""

from collections.abc import Iterable
from dataclasses import dataclass

from assess.report import nodes
from assess.report.chapter.exhibits import Exhibit
from assess.report.declared import Place
from assess.report.nodes import Node
from assess.results.results import Results


@dataclass
class Context:
    results: Results
    evaluations: list[Results]
    exhibits: dict[str, Exhibit]  # less those that the author omits
    in_text: set[str]  # those that have a place already

    def of(self, place: Place, evaluation: Results | None = None) -> list[str]:
        """The exhibits that are declared for a place. An evaluation's are all for its paragraph."""
        return [
            name
            for name, each in self.exhibits.items()
            if each.declared
            and each.of is evaluation
            and (evaluation or place in each.declared.places)
            and self.exhibits.keys().isdisjoint(each.declared.unless.split())
        ]

    def place(self, names: Iterable[str]) -> list[Node]:
        names = [name for name in names if name in self.exhibits and name not in self.in_text]
        self.in_text.update(names)
        return [nodes.placed(name) for name in names]


def cite(names: list[str]) -> list[Node]:
    """References, as a list in words."""
    cited = []
    for position, name in enumerate(names):
        joint = "" if not position else " and " if position == len(names) - 1 else ", "
        cited += [*nodes.text(joint), nodes.reference(name)]
    return cited


def aside(names: list[str]) -> list[Node]:
    return nodes.phrase(" ({})", cite(names)) if names else []
