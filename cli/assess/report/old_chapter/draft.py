"""A chapter while it is being converted, and the nodes that only such a draft has.

Each reader gives pandoc's tree, which may also hold these:

- `Gap`, with a `Missing`, where something could not be converted;
- `Mention`, with an old label and the words that cited it;
- `Comment` among words, and `Remark` among blocks, with text that is kept but not shown;
- `Literal`, with our own Markdown, such as a placeholder.

A table or figure has its old label as its identifier until `names` gives it a new one.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from assess.core.errors import listed
from assess.report import nodes
from assess.report.elements import printable
from assess.report.nodes import Node, attributes, node

CHAPTER_FILE = "chapter.md"
# Characters for private use, which start a paragraph that had such a style in Word.
CAPTION_MARK, NOTE_MARK = "\ue005", "\ue004"
EMPHASES = ("Strong", "Emph", "Underline")
_TEXT = {"Space": " ", "SoftBreak": "\n"}


class Missing(NamedTuple):
    words: str  # which the chapter shows
    old: str = ""  # the code or the file that was there
    hint: str = ""  # the placeholder that might replace it


@dataclass
class Draft:
    blocks: list[Node] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)  # to write beside the chapter
    report: dict[str, Any] = field(default_factory=dict)  # the config's keys, less those of files
    notes: list[str] = field(default_factory=list)
    tallies: dict[str, list[str]] = field(default_factory=dict)

    def tally(self, sentence: str, item: str) -> None:
        """For a note that lists its items in the sentence's `{}`."""
        self.tallies.setdefault(sentence, []).append(item)

    def leave_out_subtitle(self, subtitle: str) -> None:
        if subtitle:
            self.notes.append(
                f"The subtitle, '{subtitle}', was left out, because each run writes its own."
            )

    @property
    def all_notes(self) -> list[str]:
        tallied = self.tallies.items()
        return self.notes + [words.format(listed(dict.fromkeys(each))) for words, each in tallied]


def gap(words: str, old: str = "", hint: str = "") -> Node:
    return node("Gap", dict(Missing(words, old, hint)._asdict()))


def or_caption_gap(words: list[Node]) -> list[Node]:
    return words or [gap("a caption")]


def mention(label: str, typed: str, is_certain: bool = True) -> Node:
    """An uncertain one may be of another work's table, and stays if nothing has its label."""
    return node("Mention", {"label": label, "typed": typed, "is_certain": is_certain})


def literal(markdown: str) -> Node:
    return node("Literal", markdown)


def directive(words: str) -> Node:
    return nodes.paragraph([literal(f"{{{{{words}}}}}")])


def remark(text: str) -> Node:
    return node("Remark", text)


def spaced(text: str) -> list[Node]:
    """As pandoc would read it, so that its writer sees where each word starts."""
    pieces = re.findall(r"[ \t\n]+|[^ \t\n]+", printable(text))
    return [
        node("Str", each) if each.strip(" \t\n") else node("SoftBreak" if "\n" in each else "Space")
        for each in pieces
    ]


def with_text_changed(tree: Any, change: Callable[[str], list[Node]]) -> Any:
    """A copy in which each run of plain words is what `change` makes of it."""
    if isinstance(tree, dict):
        return {key: with_text_changed(value, change) for key, value in tree.items()}
    if not isinstance(tree, list | tuple):
        return tree
    copy: list[Any] = []
    for is_text, run in groupby(tree, key=_is_text):
        if is_text:
            copy += change("".join(_TEXT.get(each["t"]) or each["c"] for each in run))
        else:
            copy += [with_text_changed(each, change) for each in run]
    return copy


def _is_text(item: Any) -> bool:
    return isinstance(item, dict) and item.get("t") in ("Str", *_TEXT)


def plain_words(tree: Any) -> str:
    """On one line, and less the marks of footnotes."""

    def change(each: Node) -> list[Node] | None:
        if each["t"] == "Mention":
            return nodes.text(each["c"]["typed"])
        if each["t"] == "LineBreak" or each["t"] in ("Para", "Plain"):
            return [*each.get("c", []), node("Space")]
        return [] if each["t"] in ("Note", "Superscript", "Image") else None

    return " ".join(nodes.words_of(nodes.rewritten([tree], change)).split())


def inlines_of(blocks: list[Node]) -> list[Node]:
    """Several paragraphs as one line."""
    joined: list[Node] = []
    for block in _leaves(blocks):
        joined += [node("Space")] * bool(joined) + block
    spaces = {"LineBreak", "SoftBreak"}
    return list(nodes.rewritten(joined, lambda n: [node("Space")] if n["t"] in spaces else None))


def _leaves(tree: Any) -> Iterator[list[Node]]:
    if isinstance(tree, list):
        for each in tree:
            yield from _leaves(each)
    elif isinstance(tree, dict):
        kind, content = tree.get("t"), tree.get("c", [])
        if kind in ("Para", "Plain", "Header", "LineBlock", "CodeBlock", "Remark"):
            yield from _lines_of(kind, content)
        elif kind == "DefinitionList":
            for term, definitions in content:
                yield from (term, *_leaves(definitions))
        else:
            yield from _leaves(content)


def _lines_of(kind: str, content: Any) -> list[list[Node]]:
    if kind == "CodeBlock":
        return [spaced(content[1])]
    if kind == "Remark":
        return [[node("Comment", content)]]
    return list(content) if kind == "LineBlock" else [content[2] if kind == "Header" else content]


def less_first_letters(inlines: list[Node], count: int) -> list[Node]:
    for position, each in enumerate(inlines):
        words = nodes.words_of(each)
        if not count:
            return inlines[position:]
        if len(words) > count:
            is_wrapper = each["t"] in EMPHASES
            cut = less_first_letters(each["c"], count) if is_wrapper else spaced(words[count:])
            return [*cut, *inlines[position + 1 :]]
        count -= len(words)
    return []


def caption(inlines: list[Node]) -> list[Any]:
    return [None, [node("Plain", inlines)] if inlines else []]


def set_caption(table: Node, label: str, words: list[Node]) -> None:
    table["c"][:2] = [attributes(label), caption(words)]


def figure(label: str, words: list[Node], image: Node) -> Node:
    return node("Figure", [attributes(label), caption(words), [node("Plain", [image])]])
