"""A draft's tree as Markdown, in the forms that a chapter is read back from."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from assess.report import nodes, pandoc
from assess.report.chapter.placeholders import GAP
from assess.report.nodes import Node, attributes, node, row_lists
from assess.report.old_chapter.draft import (
    Missing,
    inlines_of,
    plain_words,
    set_caption,
    spaced,
    with_text_changed,
)
from assess.report.old_chapter.grids import cells_of, rows_of, simple_table, unmerged

_OFF = (
    "raw_html raw_tex raw_attribute simple_tables multiline_tables bracketed_spans native_spans "
    "smart fancy_lists example_lists"
)
_OPTIONS = [f"--to=markdown-{'-'.join(_OFF.split())}", "--wrap=preserve", "--columns=100"]
_GAP_MARK = re.compile("\ue006(\\d+)\ue007")
_CITED = "\ue001"  # in the place of an @, until the text around it is known
_OUR_MARKS = re.compile("[\ue000-\ue007]")
# What pandoc's writer leaves, and a chapter would take for a placeholder, code or a citation.
_ESCAPES = {"{": r"\{", "`": "&#96;", "@ref(": "&#64;ref(", "@": r"\@", "![": r"!\["}
_TO_ESCAPE = re.compile(r"(\{|`|@ref\(|(?<![^\W_])@|!\[)")


class Written(NamedTuple):
    markdown: str
    gaps: list[tuple[int, Missing]]  # by line


def written(blocks: list[Node]) -> Written:
    writer = _Writer()
    tree = nodes.rewritten(blocks, _with_plain_tables)
    tree = nodes.rewritten(with_text_changed(tree, _escaped), writer.changed)
    text = pandoc.write(tree, {}, _OPTIONS, {}).decode()
    text = re.sub(r"\\\{(?=\ue006|\{\{)", "&#123;", text)  # just before a placeholder
    lines, gaps = [], []
    for number, line in enumerate(_with_references(text).split("\n"), 1):
        gaps += [(number, writer.gaps[int(each)]) for each in _GAP_MARK.findall(line)]
        lines.append(_GAP_MARK.sub(lambda found: _gap(writer.gaps[int(found[1])]), line))
    return Written("\n".join(lines), gaps)


def _with_references(text: str) -> str:
    """The text just before or after a reference could change how it is read."""
    text = re.sub(f"-(?={_CITED})", "–", text)
    text = re.sub(rf"(?<=[\w\"'”’.}}])(?={_CITED})", " ", text)
    text = re.sub(rf"{_CITED}\{{([\w-]+)\}}(?![-:./#$%&+?<>~]?\w|\\_)", r"@\1", text)
    return text.replace(_CITED, "@")


def _comment(text: str) -> str:
    text = re.sub(r"(?<=<!)(?=--)|(?<=--)(?=>)", " ", _OUR_MARKS.sub("", text))
    return (
        f"<!--\n{text.strip(chr(10))}\n-->" if "\n" in text.strip() else f"<!-- {text.strip()} -->"
    )


def _gap(missing: Missing) -> str:
    said = [f"Was: {missing.old}"] if missing.old else []
    said += [f"Try {missing.hint}"] if missing.hint else []
    why = _comment(" ".join(" ; ".join(said).split())) if said else ""
    return f"{{{{{GAP} {missing.words}}}}}{why}"


def _raw(markdown: str) -> Node:
    return node("RawInline", ["markdown", markdown])


def _escaped(text: str) -> list[Node]:
    pieces = enumerate(_TO_ESCAPE.split(_OUR_MARKS.sub("", text)))
    return [n for i, each in pieces for n in ([_raw(_ESCAPES[each])] if i % 2 else spaced(each))]


def _with_plain_tables(each: Node) -> list[Node] | None:
    """Only a grid table can merge cells, and a placeholder would put its lines out of step."""
    if each["t"] != "Table":
        return None
    words, cells = inlines_of(each["c"][1][1]), cells_of(each)
    if not cells:
        return [nodes.paragraph(words)]
    set_caption(each, each["c"][0][0], words)
    is_merged = any(cell[2] > 1 or cell[3] > 1 for cell in cells)
    kinds = ("Gap", "Literal", "Comment", "Remark", "Cited", "Table", "Image", "Note")
    if is_merged and not any(nodes.every(cells, *kinds)):
        _give_head(each)
        for cell in cells:
            cell[4] = [node("Plain", inlines_of(cell[4]))]
        each["c"][2] = [[align, node("ColWidthDefault")] for align, _ in each["c"][2]]
        return [each]
    plain = simple_table(unmerged(each), each["c"][0][0], words)
    for column, (align, _) in zip(plain["c"][2], each["c"][2], strict=False):
        column[0] = align
    return [plain]


def _give_head(table: Node) -> None:
    """A screen reader needs a header row, and Word files seldom mark it."""
    head, *others = row_lists(table)
    body = next((rows for rows in others if rows), [])
    height = max((cell[2] for cell in rows_of(table)[0][1]), default=1)
    is_whole = all(i + cell[2] <= height for i, row in enumerate(body[:height]) for cell in row[1])
    if not head and is_whole and len(body) > height:
        head += body[:height]
        del body[:height]


@dataclass
class _Writer:
    gaps: list[Missing] = field(default_factory=list)

    def changed(self, each: Node) -> list[Node] | None:
        kind: str = each["t"]
        content: Any = each.get("c")
        if kind == "Gap":
            self.gaps.append(Missing(**content))
            return [_raw(f"\ue006{len(self.gaps) - 1}\ue007")]
        if kind == "Cited":
            return [_raw(f"{_CITED}{{{content}}}")]
        if kind == "Literal":
            return [_raw(content)]
        if kind == "Comment":
            return [_raw(_comment(" ".join(content.split())))]
        if kind == "Remark":
            return [node("RawBlock", ["markdown", _comment(content) + "\n"])]
        if kind in ("Span", "Div"):
            return list(content[1])
        if kind in ("Underline", "SmallCaps"):
            return list(content)
        if kind == "Image":
            return [_image(each)]
        if kind == "Figure":
            return _figure(each)
        if kind in ("Code", "CodeBlock", "Math"):
            return [_verbatim(each)]
        if kind == "Header":
            content[1:] = [attributes(content[1][0]), inlines_of([nodes.paragraph(content[2])])]
        if kind == "Link":
            content[0], content[2][1] = attributes(), ""
        return None


def _image(image: Node) -> Node:
    """Its description is an attribute, since words in its brackets would be a caption."""
    (_, _, pairs), description, target = image["c"]
    stated = dict(pairs)
    if alt := re.sub(r"[{}`$<>\\\"]", " ", plain_words(description)).strip():
        stated["fig-alt"] = alt
    return node("Image", [attributes(**stated), [], [target[0], ""]])


def _figure(block: Node) -> list[Node]:
    words = inlines_of(block["c"][1][1])
    (image,) = nodes.every(block["c"][2], "Image")
    shown = node("Image", [[block["c"][0][0], [], image["c"][0][2]], words, image["c"][2]])
    return [nodes.paragraph([shown])]


def _verbatim(each: Node) -> Node:
    """Placeholders are filled in code and in equations too, so double braces are separated."""
    text = _OUR_MARKS.sub("", each["c"][1])
    text = re.sub(r"\{(?=\{(?!year year=Y[-+\d]*\}\}))", "{ ", text)
    if each["t"] == "Math":
        text = re.sub(r"(?<!\\)%.*", "", text) if "\n" in text else text
        text = " ".join(text.replace(r"\$", r"\text{dollars}").split()).removesuffix("\\")
        return node("Math", [each["c"][0], text]) if text else _raw("")
    if each["t"] == "CodeBlock":  # which is fenced if it has a class
        return node("CodeBlock", [attributes("", "text"), text])
    return node("Code", [attributes(), text]) if "`" in text else _raw(f"``{text.strip()}``")
