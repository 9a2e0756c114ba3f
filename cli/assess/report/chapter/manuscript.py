"""The author's text as a syntax tree: placeholders filled, and nothing left that could act."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from assess.core.errors import InputError, suggest
from assess.inputs.record import InputRecord
from assess.report import nodes, pandoc
from assess.report.chapter.gaps import gap_node
from assess.report.chapter.placeholders import GAP, table_that_may_lack
from assess.report.chapter.source import DIRECTIVES, MARK, Mark, Source
from assess.report.nodes import Node, attributes, every, node, rewritten
from assess.results.attachments import BIBLIOGRAPHY, image_file

_EXHIBIT = re.compile(r"(tbl|fig)-")
_SAFE_LINK = re.compile(r"https?://|mailto:|#", re.I)
_SAFE_ATTRIBUTES = ("width", "height", "fig-alt", "section", "entry-spacing")
_ATTRIBUTES_AT = {"Header": 1} | dict.fromkeys(
    ("Div", "Span", "Code", "CodeBlock", "Link", "Image", "Figure", "Table"), 0
)


@dataclass
class Manuscript:
    source: Source
    blocks: list[Node]
    images: dict[str, bytes]  # by the name that the tree gives each


def image_names(records: Mapping[str, InputRecord]) -> dict[str, str]:
    """The attachment of each of the author's images, by its file."""
    return {record.file: name for name, record in records.items() if name.startswith("image_")}


def read_manuscript(
    source: Source, built_in: str, images: dict[str, str], value_of: Callable[[str], str]
) -> Manuscript:
    markdown, problems = source.markdown(built_in), []
    values = {}
    for number, mark in enumerate(source.marks):
        is_value = not mark.is_subscript and mark.word not in (*DIRECTIVES, GAP)
        if is_value or table_that_may_lack(mark.content):
            try:
                values[number] = value_of(mark.content)
            except ValueError as error:
                problems.append(f"{mark.where}: {error}")
    reader = _Reader(source, values, images, problems)
    blocks = reader.clean(_parse(markdown, source))
    marks = enumerate(source.marks)
    lacking = {n: each for n, each in marks if table_that_may_lack(each.content) and not values[n]}
    blocks = _with_gaps_for(lacking, blocks) if lacking else blocks
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return Manuscript(source, blocks, {name: source.attachments[name] for name in reader.images})


def _with_gaps_for(lacking: dict[int, Mark], blocks: list[Node]) -> list[Node]:
    """In the place of each table that the run lacks, and of each reference to it."""
    names = {mark.arguments[0] for mark in lacking.values()}
    names -= {table["c"][0][0] for table in every(blocks, "Table")}  # the author's own

    def change(each: Node) -> list[Node] | None:
        if each["t"] == "Directive" and each["c"][0] in lacking:
            name = lacking[each["c"][0]].arguments[0]
            return [nodes.paragraph([gap_node(f"a table, since this stock has no {name}")])]
        is_lacking = each["t"] == "Reference" and each["c"] in names
        return [gap_node(f"a reference to {each['c']}")] if is_lacking else None

    return list(rewritten(blocks, change))


def _parse(markdown: str, source: Source) -> list[Node]:
    try:
        return pandoc.read(markdown, source.attachments.get(BIBLIOGRAPHY))
    except pandoc.PandocError as error:
        if BIBLIOGRAPHY not in str(error):
            raise
        file = source.report.bibliography or BIBLIOGRAPHY
        said = str(error).replace(BIBLIOGRAPHY, file)
        raise InputError(
            f"{file}: this cannot be read as BibTeX. Correct it where {said}"
        ) from None


@dataclass
class _Reader:
    source: Source
    values: dict[int, str]
    image_names: dict[str, str]
    problems: list[str]
    images: list[str] = field(default_factory=list)
    cited: set[str] = field(default_factory=set)  # the keys that the bibliography had

    def clean(self, blocks: list[Node]) -> list[Node]:
        self.cited = {div["c"][0][0].removeprefix("ref-") for div in every(blocks, "Div")}
        cleaned, level = [], 0
        for block in blocks:
            level = block["c"][0] if block["t"] == "Header" else level
            section = dict(block["c"][0][2]).get("section") if block["t"] == "Div" else None
            if file := self.source.text_file(section):
                cleaned += self._cleaned(_below(level, block["c"][1]), file)
            else:
                cleaned += self._cleaned([block], self.source.file)
        return cleaned

    def _cleaned(self, blocks: list[Node], file: str) -> list[Node]:
        directed = [self._directive(block) or block for block in blocks]
        return list(rewritten(directed, lambda each: self._change(each, file)))

    def _directive(self, block: Node) -> Node | None:
        first = block["c"][0] if block["t"] == "Para" else {}
        found = MARK.fullmatch(first["c"]) if first.get("t") == "Str" else None
        if found and self.source.marks[int(found[1])].word in DIRECTIVES:
            return node("Directive", [int(found[1]), block["c"][2:]])
        return None

    def _change(self, each: Node, file: str) -> list[Node] | None:
        kind: str = each["t"]
        content: Any = each.get("c")
        if kind in _ATTRIBUTES_AT:
            identifier, classes, pairs = content[_ATTRIBUTES_AT[kind]]
            safe = [pair for pair in pairs if pair[0] in _SAFE_ATTRIBUTES]
            content[_ATTRIBUTES_AT[kind]] = [MARK.sub("", identifier), classes, safe]
        if kind == "Str" and MARK.search(content):
            return self._filled(content)
        if kind in ("Code", "CodeBlock"):
            content[1] = "".join(
                nodes.words_of(self._filled(line)) + "\n" for line in content[1].split("\n")
            )[:-1]
        elif kind == "Math":
            content[1] = MARK.sub(lambda found: _as_tex(self._filled(found[0])), content[1])
        elif kind == "Cite":
            return self._citation(each, file)
        elif kind == "Link":
            content[2] = [nodes.words_of(self._filled(words)) for words in content[2]]
            if not _SAFE_LINK.match(content[2][0]):
                return [*content[1], *nodes.text(f" ({content[2][0]})")]
        elif kind == "Image":
            self._image(content, file)
        return None

    def _filled(self, words: str) -> list[Node]:
        filled = []
        for position, piece in enumerate(MARK.split(words)):
            mark: Mark | None = self.source.marks[int(piece)] if position % 2 else None
            if mark is None:
                filled += nodes.text(piece)
            elif mark.is_subscript:
                filled.append(node("Subscript", nodes.text(mark.content)))
            elif mark.word == GAP:
                filled.append(gap_node(mark.content.strip().removeprefix(GAP).strip()))
            elif mark.word in DIRECTIVES:
                self.problems.append(
                    f"{mark.where}: this cannot be inside a list, a block of code or a `:::` "
                    "block. Close the list or block that is open above it."
                )
            else:
                filled += nodes.text(self.values.get(int(piece), ""))
        return filled

    def _citation(self, cite: Node, file: str) -> list[Node] | None:
        citations = cite["c"][0]
        keys = [each["citationId"] for each in citations]
        if all(map(_EXHIBIT.match, keys)):
            return _references(citations)
        if file != self.source.file and BIBLIOGRAPHY not in self.source.attachments:
            return list(cite["c"][1])  # in `report.text`, an @ may be only an @
        for key in (key for key in keys if key not in self.cited):
            if _EXHIBIT.match(key):
                fix = "cite tables and figures in brackets of their own, separately from papers."
            elif bibliography := self.source.attachments.get(BIBLIOGRAPHY):
                known = re.findall(r"@\w+\s*\{\s*([^,\s]+)", bibliography.decode(errors="replace"))
                fix = f"{self.source.report.bibliography} has no such entry. {suggest(key, known)}"
            else:
                fix = "a citation needs `report.bibliography`. Write \\@ for a plain @."
            self.problems.append(f"{self.source.where(f'@{key}')}: {fix}")
        return list(cite["c"][1])

    def _image(self, content: list[Any], file: str) -> None:
        target = content[2][0]
        name = self.image_names.get(image_file(file, target))
        if not target.lower().endswith((".png", ".jpg", ".jpeg", ".gif")):
            fix = "only a PNG, JPEG or GIF file can be shown. Export the image in such a format."
        elif name is None:
            fix = "there is no such image. Give its path relative to this Markdown file."
        elif not self.source.attachments[name].startswith((b"\x89PNG", b"\xff\xd8", b"GIF8")):
            fix = "this file is not a PNG, JPEG or GIF image. Export it in such a format."
        else:
            self.images.append(name)
            pairs = dict(content[0][2])
            if alt := pairs.pop("fig-alt", ""):
                content[1] = self._filled(alt)
            content[0], content[2] = attributes(content[0][0], **pairs), [name, ""]
            return
        self.problems.append(f"{self.source.where(target)}: {fix}")


def _below(level: int, blocks: list[Node]) -> list[Node]:
    """With their headings moved, so that the highest is just below a level."""
    headings = list(every(blocks, "Header"))
    shift = level + 1 - min((each["c"][0] for each in headings), default=0)
    for each in headings:
        each["c"][0] = min(each["c"][0] + shift, 6)
    return blocks


def _references(citations: list[dict[str, Any]]) -> list[Node]:
    shown: list[Node] = []
    for each in citations:
        before = [*each["citationPrefix"], node("Space")] if each["citationPrefix"] else []
        shown += nodes.text("; " if shown else "") + before
        shown += [nodes.reference(each["citationId"]), *each["citationSuffix"]]
    is_bracketed = citations[0]["citationMode"]["t"] != "AuthorInText"
    return nodes.phrase("({})", shown) if is_bracketed else shown


def _as_tex(value: list[Node]) -> str:
    escaped = re.sub(r"([%$&#_{}])", r"\\\1", re.sub(r"[\\^~]", " ", nodes.words_of(value)))
    return f"\\text{{{escaped}}}"
