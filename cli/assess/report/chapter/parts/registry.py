"""The parts that `{{part NAME}}` can write."""

from collections.abc import Callable

from assess.report import nodes
from assess.report.chapter.parts import advice, catch_report, model, summary
from assess.report.chapter.parts.context import Context, cite
from assess.report.contents import declared_figures, declared_tables
from assess.report.declared import Place, Pointer
from assess.report.nodes import Node

# The parts that have a passage. Any other holds only the exhibits that are declared for it.
_PASSAGES: dict[str, Callable[[Context], list[Node]]] = {
    "update": summary.update,
    "catch-report": catch_report.catch_report,
    "changes": summary.changes,
    "catches": summary.catches,
    "summary": summary.summary,
    "model": model.model,
    "evaluation": model.evaluation,
    "rules": advice.rules,
    "scenarios": advice.scenarios,
    "risk": advice.risk,
    "apportionment": advice.apportionment,
    "status": advice.status,
}


def _places() -> list[Place]:
    return [place for each in (*declared_tables(), *declared_figures()) for place in each.places]


def part_names() -> list[str]:
    named = (place if isinstance(place, str) else place.part for place in _places())
    return list(dict.fromkeys([*_PASSAGES, *named]))


def written(part: str, context: Context) -> list[Node]:
    """Its passage, the sentences that point to its exhibits, and any that are still unnamed."""
    blocks = _PASSAGES[part](context) if part in _PASSAGES else []
    pointers = {each for each in _places() if isinstance(each, Pointer) and each.part == part}
    words: list[Node] = []
    for pointer in sorted(pointers, key=lambda each: each.rank):
        if names := context.of(pointer):
            words += nodes.phrase((" " if words else "") + pointer.sentence, cite(names))
    cited = {each["c"] for each in nodes.every(blocks, "Reference")}
    rest = context.place(name for name in context.of(part) if name not in cited)
    return blocks + ([nodes.paragraph(words)] if words else []) + rest
