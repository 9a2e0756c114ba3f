"""A Word file's typed labels, such as 'Table 15.4', as names that a chapter numbers itself."""

import re

from assess.report import nodes
from assess.report.chapter.exhibits import slug
from assess.report.nodes import Node, attributes, node

_LABEL = r"(Table|Figure|Fig\.)\s(\d+[A-Za-z]?(?:[-.–]\d+)*[a-z]?)"
_CAPTION = re.compile(_LABEL + r"(?:[.:—–-]+\s*|\s+(?=[A-Z]))")
_MENTION = re.compile(rf"\b{_LABEL}(?!\w)")


def with_names(blocks: list[Node]) -> tuple[list[Node], set[str]]:
    """The blocks, with each numbered caption on its table or image, and the names given."""
    blocks = nodes.rewritten(blocks, _without_bookmarks)
    kept: list[Node] = []
    names: set[str] = set()
    for block in blocks:
        before = kept[-1] if kept else node("Null")
        if block["t"] == "Table" and not nodes.caption_of(block) and _starts(before, "tbl"):
            block["c"][1] = [None, [kept.pop()]]
        elif _is_picture(before) and _starts(block, "fig"):
            block = node("Figure", [attributes(), [None, [block]], [kept.pop()]])
        if block["t"] in ("Table", "Figure"):
            _take_label(block, names)
        kept.append(block)
    return kept, names


def with_references(markdown: str, names: set[str]) -> str:
    """The rows of a table are left, since their widths must not change."""

    def cited(found: re.Match[str]) -> str:
        return f"@{_name(found)}" if _name(found) in names else found[0]

    lines = markdown.split("\n")
    return "\n".join(x if x.startswith(("|", "+")) else _MENTION.sub(cited, x) for x in lines)


def _name(label: re.Match[str]) -> str:
    return f"{'tbl' if label[1] == 'Table' else 'fig'}-{slug(label[2])}"


def _without_bookmarks(each: Node) -> list[Node] | None:
    is_anchor = each["t"] == "Span" and "anchor" in each["c"][0][1]
    is_field = each["t"] == "Link" and each["c"][2][0].startswith("#_Ref")
    return list(each["c"][1]) if is_anchor or is_field else None


def _starts(block: Node, kind: str) -> bool:
    label = _CAPTION.match(nodes.words_of(block)) if block["t"] == "Para" else None
    return label is not None and _name(label).startswith(kind)


def _is_picture(block: Node) -> bool:
    return block["t"] == "Para" and [each["t"] for each in block["c"]] == ["Image"]


def _take_label(block: Node, names: set[str]) -> None:
    caption = nodes.caption_of(block)
    label = _CAPTION.match(nodes.words_of(caption))
    if label is None or _name(label) in names or label.end() == len(label.string):
        return
    if not _name(label).startswith("tbl" if block["t"] == "Table" else "fig"):
        return
    names.add(_name(label))
    caption = _less_first_letters(caption, label.end())
    block["c"][0], block["c"][1] = attributes(_name(label)), [None, [node("Plain", caption)]]
    images = list(nodes.every(block["c"][2], "Image"))
    if block["t"] == "Figure" and len(images) == 1:
        (image,) = images
        if alt := nodes.words_of(image["c"][1]):
            image["c"][0][2].append(["fig-alt", alt])
        image["c"][1:] = [caption, [image["c"][2][0], ""]]
        block["c"][2] = [node("Plain", [image])]


def _less_first_letters(inlines: list[Node], count: int) -> list[Node]:
    """Whatever holds the cut, such as a bold label, becomes plain text."""
    for position, each in enumerate(inlines):
        words = nodes.words_of(each)
        if len(words) > count:
            return [*([each] if not count else nodes.text(words[count:])), *inlines[position + 1 :]]
        count -= len(words)
    return []
