"""Reading a draft as a run would. A block that would be refused becomes a gap."""

import re

from assess.config.report import Report
from assess.core.errors import InputError
from assess.report import nodes
from assess.report.chapter.compose import named_exhibits, take_own_exhibits
from assess.report.chapter.manuscript import read_manuscript
from assess.report.chapter.placeholders import table_that_may_lack
from assess.report.chapter.slips import refuse_slips
from assess.report.chapter.source import Source
from assess.report.nodes import Node
from assess.report.old_chapter.draft import CHAPTER_FILE, Draft, gap, remark
from assess.report.old_chapter.writing import Written, written
from assess.results.attachments import BIBLIOGRAPHY, CHAPTER

UNCONVERTED = "a passage that could not be converted"


def proved(draft: Draft) -> Written:
    blocks = draft.blocks
    text = written(blocks)
    for _ in range(len(blocks) + 1):
        lost = _lost_names(text.markdown, draft)
        if lost is None:
            at = _first_fault(blocks, draft)
            old = remark(written([blocks[at]]).markdown)
            blocks = [*blocks[:at], nodes.paragraph([gap(UNCONVERTED)]), old, *blocks[at + 1 :]]
        elif lost:
            blocks = _without_references(blocks, lost)
        else:
            break
        text = written(blocks)
    return text


def _without_references(blocks: list[Node], lost: set[str]) -> list[Node]:
    def change(each: Node) -> list[Node] | None:
        is_lost = each["t"] == "Cited" and each["c"] in lost
        return (
            [gap("a reference to something that was not converted", each["c"])] if is_lost else None
        )

    return list(nodes.rewritten(blocks, change))


def _first_fault(blocks: list[Node], draft: Draft) -> int:
    """The block with which the text first fails."""
    good, bad = 0, len(blocks)
    while bad - good > 1:
        middle = (good + bad) // 2
        if _lost_names(written(blocks[:middle]).markdown, draft) is None:
            bad = middle
        else:
            good = middle
    return good


def _lost_names(markdown: str, draft: Draft) -> set[str] | None:
    """Those that the text cites and does not have, or None if it is refused."""
    bibliography = BIBLIOGRAPHY if BIBLIOGRAPHY in draft.files else None
    report = Report(chapter=CHAPTER_FILE, bibliography=bibliography)
    attachments = draft.files | {CHAPTER: markdown.encode()}
    images = {file: file for file in draft.files}
    try:
        refuse_slips(report, attachments)
        manuscript = read_manuscript(Source(report, attachments), "", images, _value_in_any_run)
        own = take_own_exhibits(manuscript)
        named = named_exhibits(manuscript, own)
    except InputError:
        return None
    placed = (table_that_may_lack(mark.content) for mark in manuscript.source.marks)
    return {*named} - {*own, *placed}


def _value_in_any_run(placeholder: str) -> str:
    if table_that_may_lack(placeholder) or re.fullmatch(r"year( year=Y([+-]\d+)?)?", placeholder):
        return "0"
    raise ValueError("this depends on the stock.")
