"""Putting a chapter together: the author's text, the standard parts, and numbered exhibits."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from assess.core.errors import InputError, suggest
from assess.core.version import code_digest
from assess.report import nodes
from assess.report.chapter import outline
from assess.report.chapter.exhibits import Exhibit
from assess.report.chapter.manuscript import Manuscript
from assess.report.chapter.parts.context import Context
from assess.report.chapter.parts.registry import part_names, written
from assess.report.chapter.slips import refuse_slips
from assess.report.chapter.source import Mark
from assess.report.nodes import Node, every, node, rewritten
from assess.results.results import Results

BACK = {"tables": "Table", "figures": "Figure"}
NAMES_HINT = "`assess names DIR` lists the names in a saved run."


@dataclass
class Document:
    """Pandoc's blocks, plus our own `Placed` and `Reference` nodes, which name an exhibit."""

    blocks: list[Node]
    exhibits: dict[str, Exhibit]  # those that it shows, in order
    prefix: str = ""  # of each number, such as '15-'
    title: str = ""
    subtitle: str = ""
    authors: list[str] = field(default_factory=list)
    date: str = ""
    cautions: list[Node] = field(default_factory=list)  # the labels and warnings below the title
    images: dict[str, bytes] = field(default_factory=dict)  # the author's

    def label(self, name: str) -> str:
        return f"{self.exhibits[name].kind} {self.prefix}{self.exhibits[name].number}"

    @property
    def metadata(self) -> dict[str, Node]:
        """The title block, as pandoc takes it."""
        words = {"title": self.title, "subtitle": self.subtitle, "date": self.date, "lang": "en-US"}
        stated = {key: node("MetaInlines", nodes.text(each)) for key, each in words.items() if each}
        authors = [node("MetaInlines", nodes.text(name)) for name in self.authors]
        return stated | {"author": node("MetaList", authors)}


def numbered(blocks: list[Node], exhibits: dict[str, Exhibit], prefix: str) -> Document:
    shown = {each["c"]: exhibits[each["c"]] for each in every(blocks, "Placed")}
    for kind in BACK.values():
        for number, exhibit in enumerate((e for e in shown.values() if e.kind == kind), 1):
            exhibit.number = str(number)
    return Document(blocks, shown, prefix)


def directives(manuscript: Manuscript) -> list[tuple[Mark, list[Node]]]:
    found = every(manuscript.blocks, "Directive")
    return [(manuscript.source.marks[each["c"][0]], each["c"][1]) for each in found]


def take_own_exhibits(manuscript: Manuscript, unnamed: str = "unnamed") -> dict[str, Exhibit]:
    """The author's tables and images that have a name. Each stays where it was written."""
    own: dict[str, Exhibit] = {}

    def take(block: Node) -> list[Node] | None:
        if block["t"] not in ("Table", "Figure"):
            return None
        name, caption = block["c"][0][0], nodes.caption_of(block)
        prefix = "tbl-" if block["t"] == "Table" else "fig-"
        if not caption:
            return None
        name = name or f"{prefix}{unnamed}-{len(own)}"
        if name in own or not name.startswith(prefix):
            where = manuscript.source.where(f"#{name}")
            raise InputError(f"{where}: give this a unique name that starts with {prefix}.")
        block["c"][0], block["c"][1] = nodes.attributes(), [None, []]
        content = block if block["t"] == "Table" else nodes.paragraph(list(every(block, "Image")))
        own[name] = Exhibit(name, caption, own=content)
        return [nodes.placed(name)]

    manuscript.blocks = rewritten(manuscript.blocks, take)
    return own


def named_exhibits(manuscript: Manuscript, own: dict[str, Exhibit]) -> dict[str, str]:
    """Each name that the author uses, with the place where it first appears."""
    marks = [mark for mark, _ in directives(manuscript)]
    problems = [problem for mark in marks if (problem := _misuse(mark))]
    if problems:
        raise InputError(*problems)
    cited = _cited(manuscript.blocks, own)
    return {name: manuscript.source.where(f"@{name}") for name in cited} | {
        name: mark.where
        for mark in marks
        if mark.word in ("place", "omit", "caption")
        for name in mark.arguments
    }


def refuse_unknown(named: dict[str, str], exhibits: dict[str, Exhibit]) -> None:
    if unknown := [
        f"{where}: this run has no '{name}'. {suggest(name, exhibits)} {NAMES_HINT}"
        for name, where in named.items()
        if name not in exhibits
    ]:
        raise InputError(*unknown)


def _misuse(mark: Mark) -> str | None:
    if mark.word == "part" and (name := " ".join(mark.arguments)) not in part_names():
        return f"{mark.where}: there is no such part. {suggest(name, part_names())}"
    if mark.word in ("place", "omit", "caption") and not mark.arguments:
        return f"{mark.where}: name a table or a figure, as in {{{{{mark.word} tbl-catch}}}}."
    return None


def compose(
    manuscript: Manuscript,
    results: Results,
    evaluations: list[Results],
    offered: dict[str, Exhibit],
) -> Document:
    """An exhibit of the author's own takes the place of ours of the same name."""
    if results.versions.get("code") == code_digest():  # an earlier release's run must still open
        refuse_slips(results.settings.report, results.attachments)
    own = take_own_exhibits(manuscript)
    exhibits, marks = offered | own, directives(manuscript)
    omitted = {name for mark, _ in marks if mark.word == "omit" for name in mark.arguments}
    refuse_unknown(named_exhibits(manuscript, own), exhibits)
    for mark, words in marks:
        if mark.word == "caption":
            if not words:
                raise InputError(f"{mark.where}: write the caption after this, on the same line.")
            exhibits[mark.arguments[0]].caption = words
    kept = {name: exhibit for name, exhibit in exhibits.items() if name not in omitted}
    by_author = [name for mark, _ in marks if mark.word == "place" for name in mark.arguments]
    context = Context(results, evaluations, kept, {*by_author, *own})
    blocks = expanded(manuscript, context)
    cited = _cited(blocks, exhibits)
    _check_places(manuscript, blocks, [name for name in (*cited, *by_author) if name in omitted])
    standard = outline.standard_exhibits(context)
    standard += [name for name, each in kept.items() if each.table and not each.declared]
    blocks = _with_back_matter(blocks, list(dict.fromkeys([*cited, *standard])), kept)
    number = results.settings.report.number
    document = numbered(_without_empty_sections(blocks), kept, f"{number}-" if number else "")
    return replace(document, images=manuscript.images)


def expanded(manuscript: Manuscript, context: Context) -> list[Node]:
    blocks: list[Node] = []
    for block in manuscript.blocks:
        mark = manuscript.source.marks[block["c"][0]] if block["t"] == "Directive" else None
        if mark is None:
            blocks.append(block)
        elif mark.word == "part":
            blocks += written(mark.arguments[0], context)
        elif mark.word == "place":
            blocks += map(nodes.placed, mark.arguments)
        elif mark.word == "text":
            for number, table in enumerate(manuscript.source.report.tables, 1):
                if table.section == mark.arguments[0]:
                    blocks += context.place([f"tbl-author-{number}"])
        elif mark.word in BACK:
            blocks.append(node("Back", BACK[mark.word]))
    return blocks


def _cited(blocks: list[Node], exhibits: dict[str, Exhibit]) -> list[str]:
    """In the text, and then in captions and in the author's tables."""
    within = [[each.caption, each.own] for each in exhibits.values()]
    return [each["c"] for each in every([blocks, within], "Reference")]


def _check_places(manuscript: Manuscript, blocks: list[Node], left_out: list[str]) -> None:
    places, where = [each["c"] for each in every(blocks, "Placed")], manuscript.source.where
    problems = [
        f"{where(n)}: this is both used and omitted. Remove the use or the omission."
        for n in left_out
    ]
    problems += [
        f"{where(n)}: this is placed twice. Remove one of the two lines."
        for n in places
        if places.count(n) > 1
    ]
    if problems:
        raise InputError(*dict.fromkeys(problems))


def _with_back_matter(
    blocks: list[Node], names: list[str], exhibits: dict[str, Exhibit]
) -> list[Node]:
    in_text = {each["c"] for each in every(blocks, "Placed")}
    for kind in BACK.values():
        rest = [nodes.placed(n) for n in names if n not in in_text and exhibits[n].kind == kind]
        if (back := node("Back", kind)) in blocks:
            at = blocks.index(back)
            blocks = blocks[:at] + rest + [each for each in blocks[at:] if each != back]
        elif rest:
            blocks = [*blocks, nodes.heading(1, f"{kind}s", f"all-{kind.lower()}s"), *rest]
    return blocks


def _without_empty_sections(blocks: list[Node]) -> list[Node]:
    """A heading that is marked `{.optional}` is dropped if there is nothing under it."""
    kept: list[Any] = []
    for block in reversed(blocks):
        if block["t"] == "Div" and not block["c"][1]:
            continue
        if block["t"] == "Header":
            level, (identifier, classes, _), _ = block["c"]
            is_empty = not kept or (kept[-1]["t"] == "Header" and kept[-1]["c"][0] <= level)
            if is_empty and "optional" in classes:
                continue
            block["c"][1] = nodes.attributes(re.sub(r"^(tbl|fig)-", r"section-\1-", identifier))
        kept.append(block)
    return kept[::-1]
