"""The parts that `{{part NAME}}` can write."""

from collections.abc import Callable

from assess.report import nodes, pointers
from assess.report.chapter.parts import advice, catch_report, model, summary
from assess.report.chapter.parts.context import Context, aside, cite
from assess.report.contents import declared_figures, declared_tables
from assess.report.declared import Place, Pointer
from assess.report.findings.fishing import fishing_findings
from assess.report.findings.sentence import Finding, as_sentences
from assess.report.findings.survey_fit import fit_findings
from assess.report.findings.trend import biomass_findings
from assess.report.findings.year_classes import recruitment_findings
from assess.report.nodes import Node
from assess.results.results import Results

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


# Where a run has these findings, they take the place of the pointer's own sentence.
_FINDINGS: dict[Pointer, Callable[[Results], list[Finding]]] = {
    pointers.INDEX_FIT: fit_findings,
    pointers.BIOMASS: biomass_findings,
    pointers.RECRUITMENT: recruitment_findings,
    pointers.FISHING: fishing_findings,
}


def _places() -> list[Place]:
    return [place for each in (*declared_tables(), *declared_figures()) for place in each.places]


def part_names() -> list[str]:
    named = (place if isinstance(place, str) else place.part for place in _places())
    return list(dict.fromkeys([*_PASSAGES, *named]))


def written(part: str, context: Context) -> list[Node]:
    """Its passage, its findings and pointers to exhibits, and any exhibits still unnamed."""
    blocks = _PASSAGES[part](context) if part in _PASSAGES else []
    cited = {each["c"] for each in nodes.every(blocks, "Reference")}
    rest = context.place(name for name in context.of(part) if name not in cited)
    return blocks + _pointed(part, context) + rest


def _pointed(part: str, context: Context) -> list[Node]:
    own = {each for each in _places() if isinstance(each, Pointer) and each.part == part}
    paragraphs: list[list[Node]] = [[]]
    for pointer in sorted(own, key=lambda each: each.rank):
        if pointer.starts_paragraph:
            paragraphs.append([])
        names = context.of(pointer)
        if findings := _FINDINGS[pointer](context.results) if pointer in _FINDINGS else []:
            words = as_sentences(findings, aside(names))
        elif names:
            words = nodes.phrase(pointer.sentence, cite(names))
        else:
            continue
        paragraphs[-1] += nodes.phrase(" {}" if paragraphs[-1] else "{}", words)
    return [nodes.paragraph(words) for words in paragraphs if words]
