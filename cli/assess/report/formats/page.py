"""A document as one web page that needs nothing else."""

import base64
from collections.abc import Mapping

import jinja2

from assess.report.elements import Document, runs_of


def web_page(document: Document, links: Mapping[str, str] | None = None) -> bytes:
    """`links` make the table cells that have those texts into links."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("assess.report.formats"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["runs"] = runs_of
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    return (
        environment.get_template("page.html").render(document=document, links=links or {}).encode()
    )
