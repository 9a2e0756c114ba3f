"""What pandoc cannot say of a Word file: that tables stay whole, and how each is described.

Word refuses a file whose elements are out of the standard's order, so each goes in its place.
"""

from collections.abc import Mapping
from typing import Any

from lxml import etree

from assess.report.formats.word_reference import (
    DOCUMENT,
    SETTINGS,
    STYLES,
    W,
    packed,
    parse,
    serialized,
    unpacked,
)

KEPT_WHOLE = 46  # rows
_AFTER_COMPATIBILITY = (
    "docVars rsids mathPr attachedSchema themeFontLang clrSchemeMapping doNotIncludeSubdocsInStats "
    "doNotAutoCompressPictures forceUpgrade captions readModeInkLockDown smartTagType "
    "schemaLibrary shapeDefaults doNotEmbedSmartTags decimalSymbol listSeparator"
)


def finished(word: bytes, images: Mapping[bytes, bytes]) -> bytes:
    """`images` has each figure by what stood in for it."""
    parts = {name: images.get(content, content) for name, content in unpacked(word).items()}
    root = parse(parts[DOCUMENT])
    styles = {
        name.get(f"{W}val").lower(): name.getparent().get(f"{W}styleId")
        for name in parse(parts[STYLES]).iter(f"{W}name")
    }
    for table in root.iter(f"{W}tbl"):
        _finish_table(table, styles)
    return packed(parts | {DOCUMENT: serialized(root), SETTINGS: _up_to_date(parts[SETTINGS])})


def _element(tag: str, **attributes: str) -> Any:
    return etree.Element(W + tag, {W + name: value for name, value in attributes.items()})


def _style_of(paragraph: Any) -> str | None:
    style = None if paragraph is None else paragraph.find(f"{W}pPr/{W}pStyle")
    return None if style is None else str(style.get(f"{W}val"))


def _set_style(paragraph: Any, style: str) -> None:
    if paragraph.find(f"{W}pPr") is None:
        paragraph.insert(0, _element("pPr"))
    if _style_of(paragraph) is None:
        paragraph[0].insert(0, _element("pStyle"))
    paragraph[0][0].set(f"{W}val", style)


def _keep_with_next(paragraph: Any) -> None:
    for style in paragraph.findall(f"{W}pPr/{W}pStyle"):
        style.addnext(_element("keepNext"))


def _finish_table(table: Any, styles: dict[str, str]) -> None:
    caption, following = table.getprevious(), table.getnext()
    if _style_of(caption) == styles["caption"]:
        _keep_with_next(caption)
        words = "".join(each.text or "" for each in caption.iter(f"{W}t"))
        table.find(f"{W}tblPr").append(_element("tblDescription", val=words))
    if _style_of(following) == styles["body text"]:
        _set_style(following, styles["first paragraph"])  # which has space above it
    rows = table.findall(f"{W}tr")
    has_note = _style_of(following) == styles["table note"]
    for row in rows:
        if row.find(f"{W}trPr") is None:
            row.insert(0, _element("trPr"))
        row.find(f"{W}trPr").insert(0, _element("cantSplit"))
        for paragraph in row.iter(f"{W}p"):
            _set_style(paragraph, styles["table text"])
            if has_note if row is rows[-1] else len(rows) <= KEPT_WHOLE:
                _keep_with_next(paragraph)


def _up_to_date(settings: bytes) -> bytes:
    """So that Word does not open the file in compatibility mode."""
    root = parse(settings)
    for old in root.findall(f"{W}compat"):
        root.remove(old)
    compatibility, uri = _element("compat"), "http://schemas.microsoft.com/office/word"
    compatibility.append(_element("compatSetting", name="compatibilityMode", uri=uri, val="15"))
    later = (
        i
        for i, each in enumerate(root)
        if etree.QName(each).localname in _AFTER_COMPATIBILITY.split()
    )
    root.insert(next(later, len(root)), compatibility)
    return serialized(root)
