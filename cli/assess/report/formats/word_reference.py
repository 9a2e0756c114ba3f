"""The Word file that pandoc takes its styles, page layout, headers and footers from."""

import io
import zipfile
import zlib
from importlib.resources import files
from typing import Any

from lxml import etree

from assess.core.errors import InputError

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
DOCUMENT, STYLES, SETTINGS = "word/document.xml", "word/styles.xml", "word/settings.xml"
MOST_BYTES = 500_000_000  # of a Word file, unpacked
_BLANK = {
    "[Content_Types].xml": "content_types.xml",
    "word/_rels/document.xml.rels": "relationships.xml",
    DOCUMENT: "document.xml",
    STYLES: "styles.xml",
    SETTINGS: "settings.xml",
    "word/footer1.xml": "footer.xml",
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


def reference_file(template: tuple[str, bytes] | None) -> bytes:
    """`template` is the name and content of the author's .docx or .dotx file."""
    folder = files(__package__).joinpath("templates/word")
    blank = {name: folder.joinpath(file).read_bytes() for name, file in _BLANK.items()}
    if template is None:
        return packed(blank)
    try:
        parts = unpacked(template[1])
        parts[DOCUMENT] = _last_section_alone(parts[DOCUMENT])
        parts[STYLES] = _with_missing_styles(parts[STYLES], blank[STYLES])
    except (zipfile.BadZipFile, zlib.error, LookupError, RuntimeError, SyntaxError, TypeError):
        message = f"{template[0]}: this is not a Word file. Save the template as .docx."
        raise InputError(message) from None
    return packed(parts | {SETTINGS: parts.get(SETTINGS, blank[SETTINGS])})


def _last_section_alone(document: bytes) -> bytes:
    """A section with no header or footer of its own shows that of the one before."""
    root = parse(document)
    sections = list(root.iter(f"{W}sectPr"))
    inherited = {
        (each.tag, each.get(f"{W}type")): each
        for section in sections
        for each in section.iterchildren(f"{W}headerReference", f"{W}footerReference")
    }
    for section in sections[-1:]:
        section[:] = [*inherited.values(), *(e for e in section if not e.tag.endswith("Reference"))]
    root.find(f"{W}body")[:] = sections[-1:]
    return serialized(root)


def _with_missing_styles(theirs: bytes, ours: bytes) -> bytes:
    def name(style: Any) -> str:
        return "".join(each.get(f"{W}val").lower() for each in style.findall(f"{W}name"))

    root = parse(theirs)
    ids = {name(style): style.get(f"{W}styleId") for style in root.findall(f"{W}style")}
    defaults = parse(ours).findall(f"{W}style")
    renamed = {style.get(f"{W}styleId"): ids.get(name(style)) for style in defaults}
    for style in (each for each in defaults if name(each) not in ids):
        for base in style.findall(f"{W}basedOn"):  # Word translates the ids of its own styles
            base.set(f"{W}val", renamed[base.get(f"{W}val")] or base.get(f"{W}val"))
        root.append(style)
    return serialized(root)
