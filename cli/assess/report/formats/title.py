"""A document's title block, as pandoc's metadata."""

from assess.report import nodes
from assess.report.chapter.compose import Document
from assess.report.nodes import Node, node


def metadata(document: Document) -> dict[str, Node]:
    fields = {
        "title": document.title,
        "subtitle": document.subtitle,
        "date": document.date,
        "lang": "en-US",
    }
    authors = [node("MetaInlines", nodes.text(name)) for name in document.authors]
    stated = {key: node("MetaInlines", nodes.text(words)) for key, words in fields.items() if words}
    return stated | {"author": node("MetaList", authors)}
