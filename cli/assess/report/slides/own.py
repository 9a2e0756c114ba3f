"""The author's own slides, from the Markdown file of `report.slides.text`."""

from collections.abc import Callable
from typing import NamedTuple

from assess.config.report import Report
from assess.core.errors import InputError
from assess.report import nodes
from assess.report.chapter.compose import (
    directives,
    expanded,
    named_exhibits,
    refuse_unknown,
    take_own_exhibits,
)
from assess.report.chapter.manuscript import Manuscript, image_names, read_manuscript
from assess.report.chapter.parts.context import Context
from assess.report.chapter.slips import refuse_slips
from assess.report.chapter.source import Source
from assess.report.slides.standard import Topic
from assess.results.attachments import CHAPTER, SLIDES_TEXT
from assess.results.results import Results

_DIRECTIVES = ("place", "omit", "part")


class OwnSlides(NamedTuple):
    topics: list[Topic]
    omitted: set[str]  # the exhibits whose standard slides are not wanted


def read_slides(results: Results, value_of: Callable[[str], str]) -> Manuscript:
    """The file is read as a chapter is, with the same checks."""
    stated = results.settings.report
    file = stated.slides.text
    report = Report(chapter=file, bibliography=stated.bibliography)
    attachments = results.attachments | {CHAPTER: results.attachments[SLIDES_TEXT]}
    refuse_slips(report, attachments)
    source = Source(report, attachments)
    manuscript = read_manuscript(source, "", image_names(results.inputs), value_of)
    problems = [
        f"{mark.where}: this directive cannot be used in slides. They accept only {{{{place}}}}, "
        "{{omit}} and {{part}}."
        for mark, _ in directives(manuscript)
        if mark.word not in _DIRECTIVES
    ]
    shown = [block for block in manuscript.blocks if not _is_omission(block, manuscript)]
    if shown and shown[0]["t"] != "Header":
        problems.append(
            f"{file}: the first slide has no title. Start the file with a heading, such as "
            "# Surveys."
        )
    if problems:
        raise InputError(*problems)
    return manuscript


def _is_omission(block: nodes.Node, manuscript: Manuscript) -> bool:
    marks = manuscript.source.marks
    return bool(block["t"] == "Directive" and marks[block["c"][0]].word == "omit")


def own_slides(manuscript: Manuscript, context: Context, in_chapter: set[str]) -> OwnSlides:
    """The author's tables and images join the context's exhibits."""
    own = take_own_exhibits(manuscript, unnamed="slide")
    context.exhibits.update(own)
    refuse_unknown(named_exhibits(manuscript, own), context.exhibits)
    if uncited := [
        f"{manuscript.source.where('@' + each['c'])}: the chapter does not show this, so it has no "
        f"number to cite. To show it on this slide, write {{{{place {each['c']}}}}}."
        for each in nodes.every([manuscript.blocks, [e.own for e in own.values()]], "Reference")
        if each["c"] not in in_chapter or each["c"] in own
    ]:
        raise InputError(*uncited)
    topics: list[Topic] = []
    for block in expanded(manuscript, context):
        if block["t"] == "Header":
            topics.append(Topic(nodes.words_of(block), []))
        else:
            topics[-1].blocks.append(block)
    marks = (mark for mark, _ in directives(manuscript) if mark.word == "omit")
    return OwnSlides(topics, {name for mark in marks for name in mark.arguments})
