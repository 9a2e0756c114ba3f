"""Putting the figures into a Word file that pandoc wrote with a stand-in for each.

pandoc can then run while they are drawn, and need not decode them to learn their sizes.
"""

import base64
import struct
from collections.abc import Mapping
from typing import Any

from assess.report.elements import DPI, Picture
from assess.report.formats.paper_size import Paper
from assess.report.formats.word.parts import EMU_IN_A_POINT

CAPTION_LETTERS, ABOVE_FIGURE = 300, 14  # a long caption, and points
_ONE_PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
)


def stand_in(name: str) -> bytes:
    return _ONE_PIXEL + name.encode()


def describe_figures(document: Any, figures: Mapping[str, Picture], paper: Paper) -> None:
    """Each gets its alt text and its size. `figures` are by their stand-ins' names."""
    for inline in document.iter("{*}inline"):
        if picture := figures.get(inline.find(".//{*}cNvPr").get("descr")):
            inline.find("{*}docPr").set("descr", picture.alt)
            across, down = (str(round(EMU_IN_A_POINT * each)) for each in _size(picture, paper))
            for extent in (inline.find("{*}extent"), inline.find(".//{*}xfrm/{*}ext")):
                extent.attrib.update({"cx": across, "cy": down})


def _size(picture: Picture, paper: Paper) -> tuple[float, float]:
    """In points. A figure shrinks to share a smaller page with its caption."""
    width, height = (72 * pixels / DPI for pixels in struct.unpack(">II", picture.png[16:24]))
    room = paper.height - paper.caption.height_of(CAPTION_LETTERS, paper.width) - ABOVE_FIGURE
    scale = min(1, paper.width / width, max(room, paper.height / 2) / height)
    return scale * width, scale * height
