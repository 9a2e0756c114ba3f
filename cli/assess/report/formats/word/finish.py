"""What pandoc cannot set in a Word file: keeping each table on one page, and its description.

Word refuses a file whose elements are out of the standard's order, so each goes in its place.
"""

from collections.abc import Mapping
from typing import Any

from assess.report.elements import Picture
from assess.report.formats.paper import whole_rows
from assess.report.formats.paper_size import Paper
from assess.report.formats.word.figures import describe_figures, stand_in
from assess.report.formats.word.parts import (
    DOCUMENT,
    SETTINGS,
    STYLES,
    W,
    element,
    packed,
    parse,
    put,
    serialized,
    tag_of,
    unpacked,
)
from assess.report.formats.word.styles import CAPTIONS, name_of

SMALL = "assess-small"  # stands in for the style of a table whose text is small
_FROM_COMPATIBILITY_ON = (
    "compat docVars rsids mathPr attachedSchema themeFontLang clrSchemeMapping "
    "doNotIncludeSubdocsInStats doNotAutoCompressPictures forceUpgrade captions "
    "readModeInkLockDown smartTagType "
    "schemaLibrary shapeDefaults doNotEmbedSmartTags decimalSymbol listSeparator"
)


def finished(word: bytes, figures: Mapping[str, Picture], paper: Paper) -> bytes:
    """`figures` are by the names of their stand-ins."""
    images = {stand_in(name): each.png for name, each in figures.items()}
    parts = {name: images.get(content, content) for name, content in unpacked(word).items()}
    root = parse(parts[DOCUMENT])
    describe_figures(root, figures, paper)
    styles = {name_of(s): s.get(f"{W}styleId") for s in parse(parts[STYLES]).iter(f"{W}style")}
    for table in root.iter(f"{W}tbl"):
        _finish_table(table, styles, paper)
    for plain in root.findall(".//{*}nor"):  # pandoc gives an equation's words two rival marks
        plain.getparent()[:] = [each for each in plain.getparent() if tag_of(each) != "sty"]
    return packed(parts | {DOCUMENT: serialized(root), SETTINGS: _up_to_date(parts[SETTINGS])})


def _style_of(paragraph: Any) -> str | None:
    style = None if paragraph is None else paragraph.find(f"{W}pPr/{W}pStyle")
    return None if style is None else str(style.get(f"{W}val"))


def _set_style(paragraph: Any, style: str) -> None:
    if paragraph.find(f"{W}pPr") is None:
        paragraph.insert(0, element("pPr"))
    if _style_of(paragraph) is None:
        paragraph[0].insert(0, element("pStyle"))
    paragraph[0][0].set(f"{W}val", style)


def _keep_with_next(paragraph: Any) -> None:
    for style in paragraph.findall(f"{W}pPr/{W}pStyle"):
        style.addnext(element("keepNext"))


def _finish_table(table: Any, styles: dict[str, str], paper: Paper) -> None:
    caption, following = table.getprevious(), table.getnext()
    style = table.find(f"{W}tblPr/{W}tblStyle")
    is_small = style.get(f"{W}val") == SMALL
    if style.get(f"{W}val") in ("Table", SMALL):  # a template may have another id for it
        style.set(f"{W}val", styles["table"])
    if _style_of(caption) == styles.get(CAPTIONS["Table"], styles["caption"]):
        _keep_with_next(caption)
        words = "".join(each.text or "" for each in caption.iter(f"{W}t"))
        table.find(f"{W}tblPr").append(element("tblDescription", val=words))
    if _style_of(following) == styles["body text"]:
        _set_style(following, styles["first paragraph"])  # which has space above it
    rows = table.findall(f"{W}tr")
    has_note = _style_of(following) == styles["table note"]
    is_whole = len(rows) <= whole_rows(paper.small if is_small else paper)
    for paragraph in table.xpath(".//w:p[not(w:pPr/w:pStyle)]", namespaces={"w": W[1:-1]}):
        _set_style(paragraph, "")
    text = styles["small table text" if is_small else "table text"]
    for row in rows:
        if row.find(f"{W}trPr") is None:
            row.insert(0, element("trPr"))
        row.find(f"{W}trPr").insert(0, element("cantSplit"))
        is_kept = has_note if row is rows[-1] else is_whole
        for style in row.iter(f"{W}pStyle"):
            style.set(f"{W}val", text)
            if is_kept:
                style.addnext(style.makeelement(f"{W}keepNext"))


def _up_to_date(settings: bytes) -> bytes:
    """So that Word does not open the file in compatibility mode."""
    root = parse(settings)
    for old in root.findall(f"{W}compat"):
        root.remove(old)
    compatibility, uri = element("compat"), "http://schemas.microsoft.com/office/word"
    compatibility.append(element("compatSetting", name="compatibilityMode", uri=uri, val="15"))
    put(root, compatibility, _FROM_COMPATIBILITY_ON)
    return serialized(root)
