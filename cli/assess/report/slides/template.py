"""The PowerPoint file that slides are added to: the author's template, or else our own."""

import io
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pptx
from pptx.enum.shapes import PP_PLACEHOLDER as Kind
from pptx.util import Emu, Inches

from assess.core.errors import InputError
from assess.report.formats.word.parts import CONTENT_TYPES, DAMAGED, packed, unpacked
from assess.report.slides.fitting import Room
from assess.results.attachments import SLIDES_TEMPLATE
from assess.results.results import Results

_TITLES, _BODIES = (Kind.TITLE, Kind.CENTER_TITLE), (Kind.OBJECT, Kind.BODY, Kind.SUBTITLE)
# What a template may hold that is no part of its look.
_DROPPED = ("/slide", "/thumbnail", "/printerSettings", "/customXml", "/custom-properties")
_LISTS = (
    "p:sldIdLst/* | p:custShowLst | p:modifyVerifier | p:extLst/*[*[local-name()='sectionLst']]"
)
_SMALLEST = Room(360, 200)  # points, in which a table or a figure can still be shown
ACCENT = "0072B2"


class Area(NamedTuple):
    """In PowerPoint's own unit."""

    left: int
    top: int
    width: int
    height: int


@dataclass
class Template:
    presentation: Any
    opening: Any  # the layout of the title slide
    content: Any  # and of the others

    @cached_property
    def area(self) -> Area:
        """Below a slide's title."""
        body = body_of(self.content)
        return Area(body.left, body.top, body.width, body.height)

    @property
    def room(self) -> Room:
        return Room(Emu(self.area.width).pt, Emu(self.area.height).pt)


def title_of(slide: Any) -> Any:
    return next(iter(_placeholders(slide, _TITLES)), None)


def body_of(slide: Any) -> Any:
    """Its largest placeholder for text."""
    bodies = _placeholders(slide, _BODIES)
    if len(bodies) == 1:  # a size that is inherited is slow to look up
        return bodies[0]
    return max(bodies, key=lambda each: (each.width or 0) * (each.height or 0), default=None)


def _placeholders(slide: Any, kinds: tuple[Kind, ...]) -> list[Any]:
    return [each for each in slide.placeholders if each.placeholder_format.type in kinds]


def template_of(results: Results) -> Template:
    """With no slides yet. The author's is a .pptx or .potx file."""
    file = results.settings.report.slides.template
    presentation = _theirs(file, results.attachments[SLIDES_TEMPLATE]) if file else _ours()
    _empty(presentation)
    layouts = [each for master in presentation.slide_masters for each in master.slide_layouts]
    usable = [each for each in layouts if title_of(each) is not None and body_of(each) is not None]
    large = [each for each in usable if _is_large(body_of(each))]
    if not large:
        raise InputError(
            f"{file}: no layout has both a title and a large area for content. In PowerPoint, add "
            "a layout such as Title and Content, under View > Slide Master."
        )
    content = min(large, key=_distance_from_plain)
    openings = [each for each in usable if _placeholders(each, (Kind.CENTER_TITLE, Kind.SUBTITLE))]
    return Template(presentation, (openings or [content])[0], content)


def _is_large(body: Any) -> bool:
    is_placed = None not in (body.left, body.top, body.width, body.height)
    return is_placed and body.width.pt >= _SMALLEST.width and body.height.pt >= _SMALLEST.height


def _distance_from_plain(layout: Any) -> tuple[bool, int, bool]:
    kind = body_of(layout).placeholder_format.type
    return kind == Kind.SUBTITLE, len(_placeholders(layout, _BODIES)), kind != Kind.OBJECT


def _theirs(file: str, content: bytes) -> Any:
    try:
        parts = unpacked(content)
        if any(name.endswith("vbaProject.bin") for name in parts):
            raise InputError(f"{file}: this file contains macros. Save the template as .pptx.")
        parts[CONTENT_TYPES] = parts[CONTENT_TYPES].replace(
            b"ml.template.main", b"ml.presentation.main"
        )
        return pptx.Presentation(io.BytesIO(packed(parts)))
    except (*DAMAGED, ValueError):
        message = f"{file}: this is not a PowerPoint file. Save the template as .pptx."
        raise InputError(message) from None


def _empty(presentation: Any) -> None:
    """A template's own slides go, with whatever only they use."""
    for each in presentation.element.xpath(_LISTS):
        each.getparent().remove(each)
    for relationships in (presentation.part.rels, presentation.part.package._rels):
        for key in [k for k, each in relationships.items() if each.reltype.endswith(_DROPPED)]:
            relationships.pop(key)


def _ours() -> Any:
    """python-pptx's blank file, made wide, with a small title and more room below it."""
    presentation: Any = pptx.Presentation()
    master, stretch = presentation.slide_master, 4 / 3
    presentation.slide_width = round(presentation.slide_width * stretch)
    presentation.element.sldSz.attrib.pop("type", None)
    for each in (master, *presentation.slide_layouts):
        for path, name in (("a:off", "x"), ("a:ext", "cx")):
            for part in each.element.xpath(f".//p:sp//a:xfrm/{path}"):
                part.set(name, str(round(int(part.get(name)) * stretch)))
    places = ((title_of(master), 0.25, 0.8), (body_of(master), 1.1, 5.9))
    for shape, top, height in places:
        shape.left, shape.width = Inches(0.5), presentation.slide_width - Inches(1)
        shape.top, shape.height = Inches(top), Inches(height)
    for shape in _placeholders(master, (Kind.DATE, Kind.FOOTER, Kind.SLIDE_NUMBER)):
        shape.top = Inches(7.05)
    (style,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    style.set("algn", "l")
    style[-1].attrib.update({"sz": "3000", "b": "1"})
    opening = presentation.slide_layouts[0]
    title_of(opening).left, title_of(opening).width = body_of(opening).left, body_of(opening).width
    (style,) = body_of(opening).element.xpath(".//a:lvl1pPr")
    style.set("algn", "l")
    style[-1].clear()  # its pale gray
    (theme,) = (each for each in master.part.rels.values() if each.reltype.endswith("/theme"))
    theme.target_part.blob = theme.target_part.blob.replace(b"4F81BD", ACCENT.encode())
    return presentation
