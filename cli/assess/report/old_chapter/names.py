"""New names for an old chapter's tables and figures, and references that lead to them."""

import re
from collections.abc import Iterator, Mapping

from assess.report import nodes
from assess.report.chapter.our_names import could_be_ours
from assess.report.nodes import Node, attributes, node
from assess.report.old_chapter.draft import (
    Draft,
    caption,
    gap,
    or_caption_gap,
    plain_words,
    spaced,
    with_text_changed,
)
from assess.report.old_chapter.labels import with_mentions
from assess.report.old_chapter.swaps import is_appendix
from assess.report.words import slug

# By each old label: the parts of the chapter that use it, and its new name in each.
Names = dict[str, list[tuple[int, str]]]


def _in_parts(blocks: list[Node]) -> Iterator[tuple[int, Node]]:
    """Each appendix is a part, since it may number its tables from 1 again."""
    part = 0
    for block in blocks:
        part += is_appendix(block)
        yield part, block


def give_names(draft: Draft) -> Names:
    names: Names = {}
    taken: set[str] = set()
    for part, block in _in_parts(draft.blocks):
        for each in nodes.every(block, "Table", "Figure"):
            label, kind = each["c"][0][0], "tbl" if each["t"] == "Table" else "fig"
            if label and not nodes.caption_of(each):
                each["c"][1] = caption(or_caption_gap([]))
            if not nodes.caption_of(each):
                continue
            stem = slug(re.sub(r"^(tbl|tab|fig)[-: ]", "", label)) or "unlabeled"
            stem = f"old-{stem}" if could_be_ours(f"{kind}-{stem}") else stem
            name, number = f"{kind}-{stem}", 1
            while name in taken:
                number += 1
                name = f"{kind}-{stem}-v{number}"
            taken.add(name)
            each["c"][0] = attributes(name)
            if label:
                names.setdefault(label, []).append((part, name))
    return names


def resolve_references(draft: Draft, names: Names, swapped: Mapping[str, str]) -> None:
    headings = {each["c"][1][0]: each["c"][2] for each in nodes.every(draft.blocks, "Header")}
    typed = [label.split()[1] for label in names if " " in label]
    chapters = {number.partition("-")[0] for number in typed if "-" in number}

    def cited(label: str, part: int) -> list[Node]:
        uses = names[label]
        near = [name for its_part, name in uses if its_part == part] or [name for _, name in uses]
        if len(near) == 1:
            return [node("Cited", swapped.get(near[0], near[0]))]
        choices = " or ".join(f"@{swapped.get(name, name)}" for name in near)
        return [gap("a reference, whose label was used more than once", label, choices)]

    def resolved(each: Node, part: int) -> list[Node] | None:
        if each["t"] == "Link" and (target := each["c"][2][0]).startswith("#"):
            return None if target[1:] in headings else list(each["c"][1])
        if each["t"] != "Mention":
            return None
        label, words = each["c"]["label"], each["c"]["typed"]
        if label in names:
            return cited(label, part)
        if label in headings:
            title = spaced(f"“{plain_words(headings[label])}”")
            return [node("Link", [attributes(), title, [f"#{label}", ""]])]
        if each["c"]["is_certain"]:
            return [gap("a reference to something that is not in the chapter", words)]
        draft.tally(
            "These references stay as they were typed, because no caption has their label: {}.",
            words,
        )
        return spaced(words)

    def in_block(part: int, block: Node) -> list[Node]:
        marked = with_text_changed([block], lambda text: with_mentions(text, names, chapters))
        return list(nodes.rewritten(marked, lambda each: resolved(each, part)))

    draft.blocks = [new for each in _in_parts(draft.blocks) for new in in_block(*each)]
    for uses in names.values():
        if len(uses) > 1:
            said = "Some labels were used more than once. Each use now has its own name: {}."
            draft.tally(said, " and ".join(swapped.get(name, name) for _, name in uses))
