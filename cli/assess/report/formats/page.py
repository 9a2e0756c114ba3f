"""A document as one web page that needs nothing else."""

import base64
import html
import re
from importlib.resources import files

from assess.report import nodes, pandoc
from assess.report.chapter.compose import Document
from assess.report.elements import Pictures
from assess.report.formats.grid import table_node
from assess.report.nodes import Node, attributes, node

_OPTIONS = (
    "--to=html --template=page.html --toc --wrap=none --shift-heading-level-by=1 "
    "--toc-depth=3 --syntax-highlighting=none"
)
_IMAGE = re.compile(rb'(<img [^>]*?src=")([^"]+)')
_KINDS = {b"\xff": b"jpeg", b"G": b"gif"}  # by the first byte


def web_page(document: Document, pictures: Pictures) -> bytes:
    def shown(each: Node) -> list[Node] | None:
        if each["t"] == "Reference":
            label = nodes.text(document.label(each["c"]))
            return [node("Link", [attributes(), label, [f"#{each['c']}", ""]])]
        return [_exhibit(document, each["c"], shown)] if each["t"] == "Placed" else None

    def embedded(found: re.Match[bytes]) -> bytes:
        picture = pictures().get(found[2].decode())
        content = picture.png if picture else document.images[found[2].decode()]
        kind = _KINDS.get(content[:1], b"png")
        source = found[1] + b"data:image/" + kind + b";base64," + base64.b64encode(content)
        return source + (f'" alt="{html.escape(picture.alt)}'.encode() if picture else b"")

    templates = files(__package__).joinpath("templates")
    given = {name: templates.joinpath(name).read_bytes() for name in ("page.html", "page.css")}
    metadata = document.metadata | {"cautions": node("MetaBlocks", document.cautions)}
    options = _OPTIONS.split() + pandoc.math_options("mathml")
    page = pandoc.write(nodes.rewritten(document.blocks, shown), metadata, options, given)
    return _IMAGE.sub(embedded, page)


def _exhibit(document: Document, name: str, shown: nodes.Change) -> Node:
    exhibit = document.exhibits[name]
    words, own = nodes.rewritten([exhibit.caption, [exhibit.own] if exhibit.own else []], shown)
    label = [node("Strong", nodes.text(f"{document.label(name)}."))]
    caption = [None, [node("Plain", nodes.phrase("{} {}", label, words))]]
    if exhibit.kind == "Figure":
        pictures = [
            node("Plain", [node("Image", [attributes(), [], [file, ""]])]) for file in exhibit.files
        ]
        return node("Figure", [attributes(name), caption, pictures + own])
    (table,) = [table_node(exhibit.table, on_paper=False)] if exhibit.table else own
    table["c"][1] = caption
    notes = [nodes.styled("Table Note", nodes.say("{}", note)) for note in exhibit.notes]
    scrolling = node("Div", [attributes("", "scroll", tabindex="0"), [table]])
    return node("Div", [attributes(name, "exhibit"), [scrolling, *notes]])
