"""The parts of a Word file, and those of the built-in one that pandoc takes its styles from."""

import io
import zipfile
import zlib
from importlib.resources import files
from typing import Any

from lxml import etree

from assess.report.formats.paper_size import POINTS_IN

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
DOCUMENT, STYLES, SETTINGS = "word/document.xml", "word/styles.xml", "word/settings.xml"
R = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
CONTENT_TYPES, FOOTER = "[Content_Types].xml", "word/footer1.xml"
MOST_BYTES = 500_000_000  # of a Word file, unpacked
EMU_IN_A_POINT = 12_700  # the unit of a picture's size
# What `unpacked` and `parse` raise for a file that is damaged, encrypted or of another kind.
DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, SyntaxError, LookupError)
_BLANK = {
    CONTENT_TYPES: "content_types.xml",
    "word/_rels/document.xml.rels": "relationships.xml",
    DOCUMENT: "document.xml",
    STYLES: "styles.xml",
    SETTINGS: "settings.xml",
    FOOTER: "footer.xml",
}


def parse(content: bytes) -> Any:
    return etree.fromstring(content, etree.XMLParser(resolve_entities=False, huge_tree=True))


def serialized(root: Any) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def unpacked(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if sum(each.file_size for each in package.infolist()) > MOST_BYTES:
            raise zipfile.BadZipFile
        return {name: package.read(name) for name in package.namelist()}


def packed(parts: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as package:
        for name, content in parts.items():
            is_image = name.startswith("word/media/")
            method = zipfile.ZIP_STORED if is_image else zipfile.ZIP_DEFLATED
            package.writestr(name, content, method)
    return file.getvalue()


def built_in_parts() -> dict[str, bytes]:
    folder = files(__package__).joinpath("blank")
    return {name: folder.joinpath(file).read_bytes() for name, file in _BLANK.items()}


def element(tag: str, **attributes: str) -> Any:
    return etree.Element(W + tag, {W + name: value for name, value in attributes.items()})


def tag_of(each: Any) -> str:
    """Less its namespace. A comment has none."""
    return etree.QName(each).localname if isinstance(each.tag, str) else ""


def put(parent: Any, child: Any, order: str) -> Any:
    """Word refuses a file whose elements are out of the standard's order, which `order` lists."""
    names = order.split()
    later = names[names.index(tag_of(child)) + 1 :]
    at = next((i for i, each in enumerate(parent) if tag_of(each) in later), len(parent))
    parent.insert(at, child)
    return child


def is_on(switch: Any) -> bool:
    return switch is not None and switch.get(f"{W}val") not in ("0", "false", "off")


def points(measure: str | None, in_a_point: int = 20, default: float = 0) -> float:
    """A bare number is in twentieths of a point, or for type in halves."""
    if not measure:
        return default
    if unit := POINTS_IN.get(measure[-2:]):
        return float(measure[:-2]) * unit
    return float(measure) / in_a_point
