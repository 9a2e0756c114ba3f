"""A document as a Word file, whose numbers and references are fields."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from assess.report import nodes, pandoc
from assess.report.chapter.compose import Document
from assess.report.elements import Pictures, Table
from assess.report.formats.grid import table_node
from assess.report.formats.paper import pages_of, paper_for
from assess.report.formats.word.figures import stand_in
from assess.report.formats.word.finish import SMALL, finished
from assess.report.formats.word.template import Reference, reference
from assess.report.nodes import Node, attributes, node, styled

FIRST_BOOKMARK = 1_000_000  # above any id of pandoc's own


def word_file(document: Document, pictures: Pictures, template: tuple[str, bytes] | None) -> bytes:
    writer = _Writer(document, reference(template))
    blocks = [*document.cautions, *nodes.rewritten(document.blocks, writer.shown)]
    files = writer.files | {"reference.docx": writer.reference.file}
    options = ["--to=docx", "--reference-doc=reference.docx", "--syntax-highlighting=none"]
    written = pandoc.write(blocks, document.metadata, options, files)
    figures = {name: pictures()[file] for name, file in writer.stand_ins.items()}
    return finished(written, figures, writer.reference.paper)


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
    reference: Reference
    files: dict[str, bytes] = field(default_factory=dict)  # the images that pandoc is given
    stand_ins: dict[str, str] = field(default_factory=dict)  # the file that each is for

    def shown(self, each: Node) -> list[Node] | None:
        if each["t"] == "Image":  # the author's
            name = each["c"][2][0]
            self.files[name] = self.document.images[name]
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
        style = self.reference.captions.get(exhibit.kind, "caption")
        if not is_first:
            return styled(style, nodes.say("{} (continued). {}", self._reference(name), words))
        label = [
            _raw(f'<w:bookmarkStart w:id="{bookmark}" w:name="_Ref{bookmark}"/>'),
            *nodes.text(f"{exhibit.kind} {self.document.prefix}"),
            *_field(rf"SEQ {exhibit.kind} \* ARABIC", exhibit.number),
            _raw(f'<w:bookmarkEnd w:id="{bookmark}"/>'),
        ]
        return styled(style, nodes.say("{}. {}", label, words))

    def _figure(self, file: str) -> Node:
        name = file.replace("/", "_")
        self.files[name], self.stand_ins[name] = stand_in(name), file
        return node("Image", [attributes(width="1in", height="1in"), [], [name, ""]])

    def _table(self, table: Table) -> list[Node]:
        paper = paper_for(table, self.reference.paper)
        parts = [table_node(part, True, paper) for part in pages_of(table, paper)]
        if paper is not self.reference.paper:
            for part in parts:
                part["c"][0] = attributes(custom_style=SMALL)
        return parts

    def _exhibit(self, name: str) -> Iterator[Node]:
        exhibit = self.document.exhibits[name]
        bodies = nodes.rewritten([exhibit.own], self.shown) if exhibit.own else []
        bodies += [nodes.paragraph([self._figure(each)]) for each in exhibit.files]
        if exhibit.table:
            bodies += self._table(exhibit.table)
        for position, body in enumerate(bodies):
            caption = self._caption(name, is_first=not position)
            yield from (
                (caption, body) if exhibit.kind == "Table" else (styled("Figure", body), caption)
            )
        for note in exhibit.notes:
            yield styled("Table Note", nodes.say("{}", note))
