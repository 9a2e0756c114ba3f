"""A document's nodes as Typst code.

Every word goes in as a string, never as markup, so no text of a user's can act.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from assess.report import nodes
from assess.report.elements import printable
from assess.report.formats.paper_size import LETTER, image_points
from assess.report.nodes import Node

Formula = tuple[str, bool]  # its TeX, and whether it is displayed

_WRAPPERS = {
    "Emph": "emph",
    "Strong": "strong",
    "Underline": "underline",
    "Strikeout": "strike",
    "Superscript": "super",
    "Subscript": "sub",
    "SmallCaps": "smallcaps",
}
_FIXED = {
    "Space": '" "',
    "SoftBreak": '" "',
    "LineBreak": "linebreak()",
    "HorizontalRule": "line(length: 100%)",
}
_STYLES = ("caution", "table-note")  # classes of a Div, and functions of chapter.typ
_ALIGNMENTS = {"AlignLeft": "left", "AlignRight": "right", "AlignCenter": "center"}
IMAGE_HEIGHT = 600  # the most, in points, that leaves room for a caption


def string(text: str) -> str:
    shown = printable(text).replace("\ufeff", "")  # which has no width, and PDF/UA forbids
    return '"' + re.sub(r'[\\"]', r"\\\g<0>", shown).replace("\n", "\\n") + '"'


def array(items: Iterable[str]) -> str:
    return f"({''.join(f'{each},' for each in items)})"


def raw(code: str) -> Node:
    """Only code that this module or its callers built goes in."""
    return nodes.node("Typst", code)


def formula_of(math: Node) -> Formula:
    return math["c"][1], math["c"][0]["t"] == "DisplayMath"


@dataclass
class Coder:
    formulas: Mapping[Formula, str]  # in Typst's markup. One that is absent is shown as TeX.
    targets: set[str]  # the identifiers to which a link may lead
    levels: list[int] = field(default_factory=list)  # of the headings that are open
    labeled: set[str] = field(default_factory=set)

    def code(self, tree: list[Node]) -> str:
        """One expression, which gives content."""
        if len(tree) == 1 and tree[0]["t"] == "Str":
            return string(tree[0]["c"])
        return "{" + ";".join(["[]", *filter(None, map(self._one, tree))]) + "}"

    def with_label(self, code: str, identifier: str) -> str:
        if identifier not in self.targets - self.labeled:
            return code
        self.labeled.add(identifier)
        return f"[#{code}#label({string(identifier)})]"

    def _one(self, each: Node) -> str:
        kind: str = each["t"]
        content: Any = each.get("c")
        if kind in _FIXED:
            return _FIXED[kind]
        if kind in _WRAPPERS:
            return f"{_WRAPPERS[kind]}({self.code(content)})"
        match kind:
            case "Typst":
                return str(content)
            case "Str":
                return string(content)
            case "Note":  # whose first paragraph runs on from its number
                first = [
                    nodes.node("Plain", b["c"]) if b["t"] == "Para" else b for b in content[:1]
                ]
                return f"footnote({self.code(first + content[1:])})"
            case "Plain":
                return self.code(content)
            case "Para":
                return f"parbreak();{self.code(content)};parbreak()"
            case "LineBlock":
                return f"parbreak();{';linebreak();'.join(map(self.code, content))};parbreak()"
            case "Quoted":
                return self.code(nodes.with_quotes(each))
            case "Code" | "CodeBlock":
                return f"raw({string(content[1])}, block: {str(kind == 'CodeBlock').lower()})"
            case "Math":
                return self._formula(formula_of(each))
            case "Span" if "mark" in content[0][1]:
                return f"highlight({self.code(content[1])})"
            case "Span" | "Cite":
                return self.code(content[1])
            case "Link":
                return self._link(content[2][0], content[1])
            case "Image":
                return _image(*content)
            case "Header":
                return self._heading(*content)
            case "Div":
                return self._division(content[0][1], content[1])
            case "BlockQuote":
                return f"quote(block: true, {self.code(content)})"
            case "BulletList":
                return f"list(..{array(map(self.code, content))})"
            case "OrderedList":
                return f"enum(start: {int(content[0][0])}, ..{array(map(self.code, content[1]))})"
            case "DefinitionList":
                return f"terms(..{array(self._term(*item) for item in content)})"
            case "Figure":  # with no caption, or it would be an exhibit
                return f"block({self.code(content[2])})"
            case "Table":
                return self._table(content[2], *nodes.row_lists(each))
        raise ValueError(f"there is no Typst for a {kind}")

    def _formula(self, formula: Formula) -> str:
        tex, is_displayed = formula
        if formula in self.formulas:
            return f"formula({string(tex.strip())}, {string(self.formulas[formula])})"
        return f"raw({string(tex)}, block: {str(is_displayed).lower()})"

    def _link(self, target: str, words: list[Node]) -> str:
        """A link may hold no footnote, and must show something."""
        shown = self.code(words)
        if any(nodes.every(words, "Note")) or not nodes.words_of(words).strip():
            return shown
        if not target.startswith("#"):
            return f"address({string(target)}, {shown})"
        is_known = target[1:] in self.targets
        return f"link(label({string(target[1:])}), {shown})" if is_known else shown

    def _heading(self, level: int, attributes: list[Any], words: list[Node]) -> str:
        """PDF/UA lets no heading skip a level, or be empty."""
        if not nodes.words_of(words).strip():
            return self.code(words)
        self.levels[:] = [*(each for each in self.levels if each < level), level]
        heading = f"heading(level: {len(self.levels)}, {self.code(words)})"
        return self.with_label(heading, attributes[0])

    def _division(self, classes: list[str], blocks: list[Node]) -> str:
        style = (
            "entry" if "csl-entry" in classes else next((s for s in _STYLES if s in classes), "")
        )
        return f"{style}({self.code(blocks)})"

    def _term(self, term: list[Node], definitions: list[list[Node]]) -> str:
        blocks = [block for each in definitions for block in each]
        return f"terms.item({self.code(term)}, {self.code(blocks)})"

    def _table(self, columns: list[Any], head: list[Any], *bodies: list[Any]) -> str:
        widths = (f"{width['c']:.2%}" if "c" in width else "auto" for _, width in columns)
        aligns = (_ALIGNMENTS.get(align["t"], "left") for align, _ in columns)
        rows = [row for body in bodies for row in body]
        heads = (self._cell(cell, is_head=True) for row in head for cell in row[1])
        cells = (self._cell(cell, is_head=False) for row in rows for cell in row[1])
        return (
            f"ruled(columns: {array(widths)}, align: {array(aligns)}, head: {array(heads)}, "
            f"{array(cells)})"
        )

    def _cell(self, cell: list[Any], is_head: bool) -> str:
        _, align, down, across, blocks = cell
        is_plain = len(blocks) == 1 and blocks[0]["t"] == "Plain"
        content = self.code(blocks[0]["c"] if is_plain else blocks)
        sides = [*filter(None, [_ALIGNMENTS.get(align["t"])]), *["bottom"] * is_head]
        if not sides and down == across == 1:
            return content
        content = f"text(weight: 700, {content})" if is_head else content
        spans = f"rowspan: {int(down)}, colspan: {int(across)}"
        return f"table.cell({spans}, align: {'+'.join(sides) or 'auto'}, {content})"


def _image(attributes: list[Any], alt: list[Node], target: list[str]) -> str:
    """No larger than the page, whatever size is asked for."""
    size = ""
    for side, most in (("height", IMAGE_HEIGHT), ("width", LETTER.width)):
        if stated := image_points(dict(attributes[2]).get(side, "")):
            size = f", {side}: {min(stated, most):.2f}pt"
    words = nodes.words_of(alt).strip() or "An image that has no description."
    return f"box(image({string(target[0])}, alt: {string(words)}{size}))"
