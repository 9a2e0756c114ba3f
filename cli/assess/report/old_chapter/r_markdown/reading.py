"""From the knitted text to a draft: its marks filled in, and its images and labels gathered."""

import re
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from assess.core.errors import InputError
from assess.inputs.files import read_bytes
from assess.report import nodes, pandoc
from assess.report.formats.word.parts import MOST_BYTES
from assess.report.nodes import Node, node
from assess.report.old_chapter import images
from assess.report.old_chapter.draft import (
    Draft,
    directive,
    figure,
    gap,
    inlines_of,
    less_first_letters,
    or_caption_gap,
    plain_words,
    remark,
    set_caption,
    spaced,
    with_text_changed,
)
from assess.report.old_chapter.grids import simple_table
from assess.report.old_chapter.labels import CAPTION, label_of
from assess.report.old_chapter.r_markdown.citations import converted_citation, copy_bibliography
from assess.report.old_chapter.r_markdown.header import report_keys
from assess.report.old_chapter.r_markdown.held import MARK
from assess.report.old_chapter.r_markdown.knit import Knitter
from assess.report.old_chapter.r_markdown.raw import with_html_tables_whole, without_raw
from assess.report.old_chapter.r_markdown.references import with_references_held
from assess.report.old_chapter.r_markdown.values import YEAR_MARK
from assess.report.old_chapter.writing import written

_MARKDOWN = "markdown-yaml_metadata_block-pandoc_title_block-blank_before_header"
_LABEL_IN_CAPTION = re.compile(
    r"\(#((?:tab|fig):[^)\s]+)\)\s*|\s*\{#((?:tbl|tab|fig)[^}\s]+)[^}]*\}"
)


def read_r_markdown(file: Path) -> Draft:
    draft = Draft()
    knitter = Knitter(file, draft)
    text = with_references_held(knitter.text_of(file), knitter.held)
    source = with_html_tables_whole(text).encode()
    blocks = pandoc.blocks_of(source, _MARKDOWN)
    reader = _Reader(knitter, draft, copy_bibliography(knitter, draft))
    blocks = nodes.rewritten(blocks, reader.outside_text)
    blocks = nodes.rewritten(without_raw(blocks, draft), reader.outside_text)
    blocks = with_text_changed(blocks, lambda words: deepcopy(knitter.held.nodes_in(words)))
    blocks = nodes.rewritten(nodes.rewritten(blocks, reader.as_typed), reader.changed)
    # A chunk inside a TeX command has no paragraph of its own.
    draft.blocks = nodes.rewritten(
        blocks, lambda n: [n["c"]["missing"]] if n["t"] == "Shown" else None
    )
    draft.report = report_keys(knitter.header, knitter.scope, draft)
    if any(each["c"].startswith("{{year") for each in nodes.every(draft.blocks, "Literal")):
        then = f", which was {knitter.scope.year}" if knitter.scope.year else ""
        draft.notes.append(
            f"`year` was assumed to be the assessment year{then}. It now follows `assessment_year`."
        )
    return draft


@dataclass
class _Reader:
    knitter: Knitter
    draft: Draft
    citable: set[str]

    def outside_text(self, each: Node) -> list[Node] | None:
        """Marks in what is no running text. A citation keeps nothing but its keys."""
        held, content = self.knitter.held, each.get("c", [])
        if each["t"] == "Cite":
            content[1] = []
        elif each["t"] in ("Code", "CodeBlock"):
            content[1] = held.as_typed(content[1])
        elif each["t"] == "Header":
            content[1][0] = MARK.sub("", content[1][0])
        elif each["t"] == "Link" and MARK.search(content[2][0]):
            return [*content[1], gap("a link's address", held.as_typed(content[2][0]))]
        elif each["t"] == "Math" and MARK.search(content[1]):
            return self._equation(each)
        return None

    def _equation(self, math: Node) -> list[Node]:
        gaps: list[Node] = []

        def filled(found: re.Match[str]) -> str:
            held = self.knitter.held.nodes_in(found[0])
            gaps.extend(nodes.every(held, "Gap"))
            years = [each["c"] for each in held if each["t"] == "Literal"]
            said = "".join(years).replace("{{year}}", "{{year year=Y}}") or plain_words(held)
            is_comment = any(nodes.every(held, "Comment"))
            return f" {said or ('' if is_comment else '?')} "

        return [node("Math", [math["c"][0], MARK.sub(filled, math["c"][1])]), *deepcopy(gaps)]

    def as_typed(self, each: Node) -> list[Node] | None:
        """Old code holds no marks."""
        if each["t"] == "Gap":
            each["c"]["old"] = self.knitter.held.as_typed(each["c"]["old"])
        elif each["t"] == "Remark":
            each["c"] = self.knitter.held.as_typed(each["c"])
        return None

    def changed(self, each: Node) -> list[Node] | None:
        kind: str = each["t"]
        content: Any = each.get("c")
        if kind in ("Para", "Plain"):
            return self._paragraph(each)
        if kind == "Cite":
            return converted_citation(each, self.citable)
        if kind == "Image":
            return [self._markdown_image(each)]
        if kind == "Figure":
            return self._exhibit("fig", content[0][0], inlines_of(content[1][1]), content[2])
        if kind == "Table":
            label, words = _label_and_words("tbl", content[0][0], inlines_of(content[1][1]))
            set_caption(each, label, words)
        return self._division(each) if kind == "Div" else None

    def _paragraph(self, block: Node) -> list[Node] | None:
        inlines = block["c"]
        first: Node = inlines[0] if inlines else {"t": ""}
        if first["t"] == "Shown":
            return self._shown(first["c"], inlines[2:])
        if inlines and all(each["t"] in ("Comment", "SoftBreak", "Space") for each in inlines):
            return [remark(each["c"]) for each in inlines if each["t"] == "Comment"]
        return None

    def _shown(self, stated: dict[str, Any], words: list[Node]) -> list[Node]:
        alt = YEAR_MARK.sub("the year", stated["alt"])
        shown = [self._image(file, alt, width=stated["width"]) for file in stated["files"]]
        body = [nodes.paragraph([each]) for each in shown or [stated["missing"]]]
        return self._exhibit(stated["kind"], stated["label"], words, body)

    def _exhibit(self, kind: str, label: str, words: list[Node], body: list[Node]) -> list[Node]:
        if not (label or words):
            return body
        label, words = _label_and_words(kind, label, words)
        words = or_caption_gap(words)
        tables = [each for each in body if each["t"] == "Table"]
        if kind == "tbl" and tables:
            set_caption(tables[0], label, words)
            return body
        remarks = [each for each in body if each["t"] == "Remark"]
        body = [each for each in body if each["t"] != "Remark"]
        if kind == "tbl":
            return [simple_table([[body]], label, words), *remarks]
        last = body[-1]["c"] if body and body[-1]["t"] in ("Para", "Plain") else []
        picture = last.pop() if last and last[-1]["t"] in ("Image", "Gap") else None
        if picture and picture["t"] == "Image":
            return [*body, figure(label, words, picture), *remarks]
        return [*body, images.missing_figure(self.draft, label, words, picture), *remarks]

    def _markdown_image(self, each: Node) -> Node:
        (_, _, pairs), words, (target, _) = each["c"]
        stated, held = dict(pairs), self.knitter.held
        alt = plain_words(held.nodes_in(stated.get("fig-alt", ""))) or stated.get("alt", "")
        size = {key: stated[key] for key in ("width", "height") if key in stated}
        return self._image(held.as_typed(unquote(target)), alt or plain_words(words), **size)

    def _image(self, name: str, alt: str, **size: str) -> Node:
        """A PDF may have a PNG beside it, which knitr itself would take for Word."""
        names = [name, re.sub(r"(?i)(\.(pdf|svg|eps))?$", ".png", name, count=1)]
        files = list(filter(None, map(self.knitter.found, names)))
        for file in files:
            try:
                content = read_bytes(file, name, MOST_BYTES)
            except InputError:
                continue
            if copy := images.saved(self.draft, file.name, content):
                return images.image(self.draft, copy, alt, **size)
        if files:
            return gap("an image in a format that a chapter cannot show", name, images.AS_PNG)
        return gap("an image that was not found", name)

    def _division(self, division: Node) -> list[Node]:
        (label, classes, pairs), blocks = division["c"]
        if label == "refs":
            return [*blocks, directive("references")] if self.citable else list(blocks)
        if not _is_shown_in_word(classes, dict(pairs)):
            said = "Passages that the Word file did not show are now comments: those with {}."
            self.draft.tally(
                said, " ".join(f"{key}={value}" for key, value in pairs) or "no format"
            )
            return [remark(self.knitter.held.as_typed(_rough_markdown(blocks)))]
        kind = {"tab": "tbl"}.get(label[:3], label[:3])
        if kind not in ("tbl", "fig") or not blocks:
            return list(blocks)
        has_caption = len(blocks) > 1 and blocks[-1]["t"] == "Para"
        if kind == "tbl" and not has_caption and blocks[0]["t"] == "Table":  # as LaTeX's are read
            return self._exhibit(kind, label, nodes.caption_of(blocks[0]), blocks)
        words = inlines_of([blocks.pop()]) if has_caption else []
        return self._exhibit(kind, label, words, list(nodes.rewritten(blocks, _as_panel)))


def _as_panel(each: Node) -> list[Node] | None:
    """A figure within a figure keeps its caption as text."""
    if each["t"] != "Figure":
        return None
    return [nodes.paragraph(nodes.caption_of(each)), nodes.paragraph(each["c"][2][0]["c"])]


def _rough_markdown(blocks: list[Node]) -> str:
    def typed(each: Node) -> list[Node] | None:
        return spaced(each["c"]["typed"]) if each["t"] == "Mention" else None

    return written(nodes.rewritten(blocks, typed)).markdown


def _is_shown_in_word(classes: list[str], pairs: dict[str, str]) -> bool:
    if not {"content-visible", "content-hidden"} & set(classes):
        return True
    applies = pairs.get("when-format", "docx") == "docx" and pairs.get("unless-format") != "docx"
    return applies == ("content-visible" in classes)


def _label_and_words(kind: str, label: str, words: list[Node]) -> tuple[str, list[Node]]:
    """A label may be in the caption, as bookdown's, or as a typed 'Table 3.'"""
    labels = [label]

    def without_label(text: str) -> list[Node]:
        labels.extend(a or b for a, b in _LABEL_IN_CAPTION.findall(text))
        return spaced(_LABEL_IN_CAPTION.sub("", text))

    words = with_text_changed(words, without_label)
    typed = CAPTION.match(nodes.words_of(words))
    if typed and typed["stop"]:
        labels.append(label_of(kind, typed["number"]))
        words = less_first_letters(words, typed.end())
    return next(filter(None, labels), ""), words
