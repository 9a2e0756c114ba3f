"""Slides as a PowerPoint file, in which the text and the tables can be edited."""

import copy
import datetime
import io
from typing import Any

from lxml import etree
from PIL import Image, UnidentifiedImageError
from pptx.enum.shapes import PP_PLACEHOLDER as Kind
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from assess.core.errors import InputError
from assess.report import nodes
from assess.report.chapter.compose import Document
from assess.report.elements import printable
from assess.report.slides.deck import Slide
from assess.report.slides.fitting import GAP, INDENT, ROW_MARGIN, Grid
from assess.report.slides.points import Point, Run
from assess.report.slides.template import Template, body_of, title_of

A = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
_SIDES = {"AlignRight": PP_ALIGN.RIGHT, "AlignCenter": PP_ALIGN.CENTER}
_ATTRIBUTES = {
    "Strong": ("b", "1"),
    "Emph": ("i", "1"),
    "Underline": ("u", "sng"),
    "Strikeout": ("strike", "sngStrike"),
    "Subscript": ("baseline", "-25000"),
    "Superscript": ("baseline", "30000"),
}
BYLINE, SMALL_PRINT, FOOT = 24, 11, 34  # sizes of text, and the height of the foot of a slide
LONGEST_PROPERTY = 255


def powerpoint_file(
    template: Template, chapter: Document, slides: list[Slide], labels: list[str]
) -> bytes:
    """The labels appear on every slide, since one is often copied out of its deck."""
    _add_opening(template, chapter, labels)
    for each in slides:
        _small_print(template, _add(template, each), "; ".join(labels))
    stated = template.presentation.core_properties
    stated._element.clear()
    stated.title = printable(chapter.title)[:LONGEST_PROPERTY]
    stated.author = printable("; ".join(chapter.authors))[:LONGEST_PROPERTY]
    stated.language, stated.modified = "en-US", datetime.datetime.now(datetime.UTC)
    file = io.BytesIO()
    template.presentation.save(file)
    return file.getvalue()


def _new(template: Template, layout: Any, title: str, points: list[Point], size: float) -> Any:
    slide = template.presentation.slides.add_slide(layout)
    heading, body = title_of(slide), body_of(slide)
    _write(heading.text_frame.paragraphs[0], [Run(title)], None)
    used = [heading.shape_id, *[body.shape_id] * bool(points)]
    for each in [each for each in slide.placeholders if each.shape_id not in used]:
        each.element.getparent().remove(each.element)
    for position, point in enumerate(points):
        frame = body.text_frame
        _point(frame.add_paragraph() if position else frame.paragraphs[0], point, size)
    return slide


def _add_opening(template: Template, chapter: Document, labels: list[str]) -> None:
    lines = filter(None, [chapter.subtitle, *chapter.authors, chapter.date])
    points = [Point([Run(each)]) for each in lines]
    slide = _new(template, template.opening, chapter.title, points, BYLINE)
    disclaimers = (each for each in chapter.cautions if "table-note" in each["c"][0][1])
    _small_print(template, slide, "; ".join([*labels, *map(nodes.words_of, disclaimers)]))


def _add(template: Template, shown: Slide) -> Any:
    slide = _new(template, template.content, shown.title, shown.points, shown.size)
    area = template.area
    left, top, width = area.left, area.top, area.width
    height = area.height - Pt(shown.text_height)
    if shown.table:
        height = Pt(shown.table.height)
        _describe(_table(slide, shown.table, left, top), shown.description or shown.title)
    elif shown.image:
        _describe(
            _picture(slide, shown, left, top, width, height), shown.description or shown.title
        )
    if shown.points and (shown.table or shown.image):  # the text goes below
        body = body_of(slide)
        body.left, body.top, body.width = left, top + height, width
        body.height = area.height - height
        slide.shapes._spTree.append(body.element)  # and is read out last
    for each in template.content.placeholders:
        if each.placeholder_format.type == Kind.SLIDE_NUMBER:
            number = copy.deepcopy(each.element)
            number.xpath(".//p:cNvPr")[0].set("id", str(slide.shapes._next_shape_id))
            slide.shapes._spTree.append(number)
    if shown.notes:
        slide.notes_slide.notes_text_frame.text = printable("\n".join(shown.notes))
    return slide


def _describe(shape: Any, words: str) -> None:
    shape.element.xpath(".//p:cNvPr")[0].set("descr", printable(words))


def _small_print(template: Template, slide: Any, words: str) -> None:
    if words:
        area, bottom = template.area, template.presentation.slide_height
        box = slide.shapes.add_textbox(area.left, bottom - Pt(FOOT), area.width * 9 // 10, Pt(FOOT))
        box.text_frame.word_wrap, box.text_frame.vertical_anchor = True, MSO_ANCHOR.BOTTOM
        _write(box.text_frame.paragraphs[0], [Run(words)], SMALL_PRINT)


def _point(paragraph: Any, point: Point, size: float) -> None:
    paragraph.level, paragraph.space_before = min(point.level, 8), Pt(GAP * size)
    properties = paragraph._p.get_or_add_pPr()
    if not point.has_bullet:
        properties.attrib.update({"marL": str(Pt(INDENT * point.level)), "indent": "0"})
        etree.SubElement(properties, f"{A}buNone")
    elif point.number is not None:
        start = str(min(max(point.number, 1), 32767))
        etree.SubElement(properties, f"{A}buAutoNum", type="arabicPeriod", startAt=start)
    _write(paragraph, point.runs, size)


def _write(paragraph: Any, runs: list[Run], size: float | None) -> None:
    for each in runs:
        run = paragraph.add_run()
        run.text, properties = printable(each.text), run._r.get_or_add_rPr()
        properties.attrib.update(dict(_ATTRIBUTES[form] for form in sorted(each.forms)))
        properties.set("lang", "en-US")
        if size:
            properties.set("sz", str(round(100 * size)))
        if each.link:
            run.hyperlink.address = printable(each.link)


def _picture(slide: Any, shown: Slide, left: int, top: int, width: int, height: int) -> Any:
    """As large as fits, in the middle."""
    try:
        across, down = Image.open(io.BytesIO(shown.image)).size
    except (UnidentifiedImageError, OSError, Image.DecompressionBombError):
        message = f"The image on the slide '{shown.title}' cannot be read. Export it again."
        raise InputError(message) from None
    scale = min(width / across, height / down)
    across, down = round(across * scale), round(down * scale)
    corner = left + (width - across) // 2, top + (height - down) // 2
    return slide.shapes.add_picture(io.BytesIO(shown.image), *corner, across, down)


def _table(slide: Any, grid: Grid, left: int, top: int) -> Any:
    rows = [*grid.head, *grid.body]
    size = Pt(sum(grid.widths)), Pt(grid.height)
    frame = slide.shapes.add_table(len(rows), grid.count, left, top, *size)
    table = frame.table
    table.first_row = bool(grid.head)
    for column, width in zip(table.columns, grid.widths, strict=True):
        column.width = Pt(width)
    for place, (row, boxes) in enumerate(zip(table.rows, rows, strict=True)):
        row.height, cells = Pt(grid.height_of(boxes)), list(row.cells)
        for box in boxes:
            cell = cells[box.column]
            if box.down * box.across > 1:
                last = min(place + box.down, len(rows)) - 1
                cell.merge(table.cell(last, box.column + box.across - 1))
            bold = {"Strong"} if place < len(grid.head) else set()
            paragraph = cell.text_frame.paragraphs[0]
            paragraph.alignment = _SIDES.get(box.align)
            _write(paragraph, [run._replace(forms=run.forms | bold) for run in box.runs], grid.size)
        for cell in cells:  # an empty one would take the default size, and raise its row
            cell.margin_top = cell.margin_bottom = Pt(ROW_MARGIN)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            end = cell.text_frame.paragraphs[0]._p.get_or_add_endParaRPr()
            end.set("sz", str(round(100 * grid.size)))
    return frame
