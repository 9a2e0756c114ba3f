"""A document as a Word file, whose numbers and references are fields."""

import base64
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from assess.report import nodes, pandoc
from assess.report.chapter.compose import Document
from assess.report.elements import DPI
from assess.report.formats.grid import table_node
from assess.report.formats.paper import pages_of
from assess.report.formats.title import metadata
from assess.report.formats.word_finish import finished
from assess.report.formats.word_reference import reference_file
from assess.report.nodes import Node, attributes, node, styled

FIRST_BOOKMARK = 1_000_000  # above any id of pandoc's own
# pandoc decodes a whole image to learn its size, so it is given this in place of each figure.
_ONE_PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
)


def word_file(
    document: Document, images: Mapping[str, bytes], template: tuple[str, bytes] | None
) -> bytes:
    writer = _Writer(document)
    blocks = [*document.cautions, *nodes.rewritten(document.blocks, writer.shown)]
    files = {"reference.docx": reference_file(template)}
    drawn = {each.file for exhibit in document.exhibits.values() for each in exhibit.pictures}
    by_stand_in = {}
    for image in nodes.every(blocks, "Image"):
        name = image["c"][2][0]
        file = image["c"][2][0] = name.replace("/", "_")
        files[file] = images[name]
        if name in drawn:
            image["c"][0] = _size_of(images[name])
            files[file] = _ONE_PIXEL + name.encode()
            by_stand_in[files[file]] = images[name]
    options = ["--to=docx", "--reference-doc=reference.docx", "--syntax-highlighting=none"]
    return finished(pandoc.write(blocks, metadata(document), options, files), by_stand_in)


def _size_of(png: bytes) -> list[Any]:
    width, height = struct.unpack(">II", png[16:24])
    return attributes(width=f"{width / DPI:.3f}in", height=f"{height / DPI:.3f}in")


def _raw(xml: str) -> Node:
    """Only our own markup and numbers go in."""
    return node("RawInline", ["openxml", xml])


def _field(code: str, shown: str) -> list[Node]:
    """Word keeps it up to date, and shows the text until it does."""
    mark = '<w:r><w:fldChar w:fldCharType="{}"/></w:r>'.format
    instruction = f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
    start = mark("begin") + instruction + mark("separate")
    return [_raw(start), *nodes.text(shown), _raw(mark("end"))]


@dataclass
class _Writer:
    document: Document

    def shown(self, each: Node) -> list[Node] | None:
        if each["t"] == "Reference":
            return self._reference(each["c"])
        return list(self._exhibit(each["c"])) if each["t"] == "Placed" else None

    def _bookmark(self, name: str) -> int:
        return FIRST_BOOKMARK + list(self.document.exhibits).index(name)

    def _reference(self, name: str) -> list[Node]:
        return _field(rf"REF _Ref{self._bookmark(name)} \h", self.document.label(name))

    def _caption(self, name: str, is_first: bool) -> Node:
        exhibit, bookmark = self.document.exhibits[name], self._bookmark(name)
        words = nodes.rewritten(exhibit.caption, self.shown)
        if not is_first:
            return styled("caption", nodes.say("{} (continued). {}", self._reference(name), words))
        label = [
            _raw(f'<w:bookmarkStart w:id="{bookmark}" w:name="_Ref{bookmark}"/>'),
            *nodes.text(f"{exhibit.kind} {self.document.prefix}"),
            *_field(rf"SEQ {exhibit.kind} \* ARABIC", exhibit.number),
            _raw(f'<w:bookmarkEnd w:id="{bookmark}"/>'),
        ]
        return styled("caption", nodes.say("{}. {}", label, words))

    def _exhibit(self, name: str) -> Iterator[Node]:
        exhibit = self.document.exhibits[name]
        bodies = nodes.rewritten([exhibit.own], self.shown) if exhibit.own else []
        for picture in exhibit.pictures:
            image = node("Image", [attributes(), nodes.text(picture.alt), [picture.file, ""]])
            bodies.append(nodes.paragraph([image]))
        if exhibit.table:
            bodies += [table_node(part, on_paper=True) for part in pages_of(exhibit.table)]
        for position, body in enumerate(bodies):
            caption = self._caption(name, is_first=not position)
            yield from (
                (caption, body) if exhibit.kind == "Table" else (styled("Figure", body), caption)
            )
        for note in exhibit.table.notes if exhibit.table else ():
            yield styled("Table Note", nodes.say("{}", note))
