"""A slide's blocks, sorted into its lines of text, its exhibits and its speaker's notes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from assess.report import nodes, pandoc
from assess.report.nodes import Node

_FORMS = ("Strong", "Emph", "Underline", "Subscript", "Superscript", "Strikeout")


class Run(NamedTuple):
    text: str
    forms: frozenset[str] = frozenset()  # among _FORMS
    link: str = ""


class Point(NamedTuple):
    """A paragraph, or an item of a list."""

    runs: list[Run]
    level: int = 0
    has_bullet: bool = False
    number: int | None = None  # the first of its list, if that is numbered

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


@dataclass
class Sorted:
    label: Callable[[str], str]  # an exhibit's number in the chapter
    points: list[Point] = field(default_factory=list)
    shown: list[Node] = field(default_factory=list)  # of the kinds Placed, Table and Image
    notes: list[str] = field(default_factory=list)

    def add(self, blocks: list[Node], place: Point = Point([])) -> "Sorted":  # noqa: B008
        """`place` has the level and the mark of the first paragraph."""
        for block in blocks:
            self._add(block["t"], block, place)
            place = Point([], place.level + place.has_bullet)
        return self

    def _add(self, kind: str, block: Node, place: Point) -> None:
        content: Any = block.get("c")
        if kind in ("Placed", "Table"):
            self.shown.append(block)
        elif kind in ("BulletList", "OrderedList"):
            number, items = (None, content) if kind == "BulletList" else (content[0][0], content[1])
            for item in items:
                self.add(item, Point([], place.level, True, number))
        elif kind == "Div" and "notes" in content[0][1]:
            self.notes += [point.text for point in Sorted(self.label).add(content[1]).points]
        elif kind in ("Div", "Figure", "BlockQuote"):
            self.add(content if kind == "BlockQuote" else content[-1], place)
        elif kind == "DefinitionList":
            for term, definitions in content:
                self.add([nodes.paragraph([nodes.node("Strong", term)])], place)
                self.add([each for blocks in definitions for each in blocks], Point([], 1))
        else:
            self._add_lines(_lines_of(kind, content), place)

    def _add_lines(self, lines: list[list[Node]], place: Point) -> None:
        for line in lines:
            if (point := place._replace(runs=list(self.runs(line)))).text.strip():
                self.points.append(point)

    def runs(self, inlines: list[Node], like: Run = Run("")) -> Iterator[Run]:  # noqa: B008
        for each in inlines:
            kind: str = each["t"]
            content: Any = each.get("c")
            if kind in _FORMS:
                yield from self.runs(content, like._replace(forms=like.forms | {kind}))
            elif kind == "Link":
                link = "" if content[2][0].startswith("#") else content[2][0]
                yield from self.runs(content[1], like._replace(link=link))
            elif kind == "Quoted":
                yield from self.runs(nodes.with_quotes(each), like)
            elif kind in ("Span", "Cite", "SmallCaps"):
                yield from self.runs(content if kind == "SmallCaps" else content[1], like)
            elif kind == "Image":
                self.shown.append(each)
            elif kind == "Note":
                self.notes.append(nodes.words_of(content))
            elif kind == "Reference":
                yield like._replace(text=self.label(content))
            else:
                yield like._replace(text=nodes.words_of(each) or " ")


def _lines_of(kind: str, content: Any) -> list[list[Node]]:
    match kind:
        case "Para" | "Plain":
            return [content]
        case "Header":  # within a list or a block, so that it starts no slide
            return [[nodes.node("Strong", content[2])]]
        case "LineBlock":
            return list(content)
        case "CodeBlock":
            return [nodes.text(line) for line in content[1].splitlines()]
    return []  # a rule


def with_plain_formulas(blocks: list[Node], notes: list[str]) -> list[Node]:
    """Each equation as letters, subscripts and superscripts, where pandoc can write it so."""
    formulas = list(nodes.every(blocks, "Math"))
    if not formulas:
        return blocks
    options = ["--to=html", *pandoc.math_options("plain")]
    page = pandoc.write([nodes.paragraph([each]) for each in formulas], {}, options, {})
    plain = {}
    for formula, line in zip(formulas, pandoc.blocks_of(page, "html"), strict=True):
        tex, is_tex = formula["c"][1], nodes.words_of(line).startswith("$")
        plain[tex] = nodes.text(tex) if is_tex else line["c"]
        if is_tex:
            notes.append(
                f"slides.pptx shows this equation as TeX. Enter it by hand in PowerPoint: {tex}"
            )
    return list(nodes.rewritten(blocks, lambda n: plain[n["c"][1]] if n["t"] == "Math" else None))
