"""Reading report.pdf and slides.pptx back, with libraries that did not write them."""

from pathlib import Path

import pypdf
from PIL import Image

from support import write_stock

# Each is markup or code in Typst, in PowerPoint's XML or in Markdown.
HOSTILE = '#read("x") *a* _b_ @c <d> $e$ // f \\u{41} "g" [h] ~ -- &amp; `i`'


def pdf_text(path):
    """With its white space evened out."""
    pages = pypdf.PdfReader(path).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def pdf_tags(path):
    """The elements of its structure, in reading order."""

    def below(element):
        element = element.get_object()
        if isinstance(element, list):
            yield from (each for child in element for each in below(child))
        elif isinstance(element, dict) and "/S" in element:
            yield element
            yield from below(element.get("/K", pypdf.generic.ArrayObject()))

    return list(below(pypdf.PdfReader(path).trailer["/Root"]["/StructTreeRoot"]["/K"]))


def slides_of(path):
    """By title."""
    import pptx

    return {slide.shapes.title.text: slide for slide in pptx.Presentation(path).slides}


def lines_of(slide):
    frames = (each.text_frame for each in slide.placeholders if each != slide.shapes.title)
    return [line.text for frame in frames for line in frame.paragraphs if line.runs]


def cells_of(slide):
    (table,) = (shape.table for shape in slide.shapes if getattr(shape, "has_table", False))
    return [[cell.text for cell in row.cells] for row in table.rows]


def pictures_of(slide):
    return [shape for shape in slide.shapes if hasattr(shape, "image")]


def description_of(shape):
    return shape.element.xpath(".//p:cNvPr/@descr")[0]


def write_authored(files, report, **config):
    """A Tier 6 stock with an OFL of 200 t, whose chapter draws one figure. The data are made up."""
    for name, text in files.items():
        Path(name).write_text(text, encoding="utf-8")
    Image.new("RGB", (300, 3000), "teal").save("map.png")
    usual = {"estimator": None, "catch": "catch.csv", "report": report}
    usual["harvest"] = {"rule": "tier6", "years": [2016, 2017]}
    return write_stock({"catch": "year,catch\n2016,100\n2017,300\n2018,50\n"}, **usual | config)
