"""A Word file, made ready for pandoc.

Pandoc gives a caption to the next table, wherever that is, and passes over automatic labels and
text boxes. So each caption is left as a paragraph where it stands, with its label typed out.
"""

import re
from collections import Counter
from typing import Any

from lxml import etree

from assess.report.formats.word.parts import DOCUMENT, STYLES, W, packed, parse, serialized
from assess.report.old_chapter.draft import CAPTION_MARK, NOTE_MARK, Draft

_NUMBERING, _COMMENTS = "word/numbering.xml", "word/comments.xml"
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_LEFT_OUT = {
    r"toc \d|toc heading|table of figures": "The table of contents was left out.",
    "caution": "The labels and warnings of last year's run were left out.",
}


def prepared(parts: dict[str, bytes], draft: Draft) -> bytes:
    root = parse(parts[DOCUMENT])
    styles = {each.get(f"{W}styleId"): each for each in _all(parts, STYLES, "style")}
    _lift_text_boxes(root)
    # A table's hidden title or description would become its caption.
    etree.strip_elements(root, f"{W}tblCaption", f"{W}tblDescription")
    for field in list(root.iter(f"{W}fldSimple")):  # its runs hold what Word last showed
        for run in reversed(field):
            field.addnext(run)
        field.getparent().remove(field)
    labels, counts = _automatic_labels(parts), Counter[tuple[str, str]]()
    for paragraph in list(root.iter(f"{W}p")):
        style = styles.get(_value(paragraph, "pPr/pStyle"))
        name = _value(style, "name").lower()
        if said := next((s for form, s in _LEFT_OUT.items() if re.fullmatch(form, name)), None):
            paragraph.clear()
            draft.notes += [said] * (said not in draft.notes)
        elif (level := _list_level(paragraph, style)) in labels:
            form, first = labels[level]
            label = re.sub(r"%\d", str(first + counts[level]), form)
            counts[level] += 1
            _restyle(paragraph, f"{CAPTION_MARK}{label} ")
        elif "caption" in name.replace("captioned", ""):
            _restyle(paragraph, CAPTION_MARK)
        elif re.fullmatch(r"table (foot)?notes?", name):
            _restyle(paragraph, NOTE_MARK)
    if any(True for _ in root.iter(f"{W}ins", f"{W}del")):
        draft.notes.append("All tracked changes were treated as accepted.")
    if any(True for _ in root.iter("{*}wsp")):
        draft.notes.append("Shapes that were drawn in Word were left out, but their text was kept.")
    if _all(parts, _COMMENTS, "comment"):
        draft.notes.append("The comments in the margin were left out.")
    return packed(parts | {DOCUMENT: serialized(root)})


def _all(parts: dict[str, bytes], part: str, tag: str) -> list[Any]:
    return list(parse(parts[part]).iter(W + tag)) if part in parts else []


def _value(element: Any, path: str) -> str:
    steps = "/".join(W + step for step in path.split("/"))
    found = None if element is None else element.find(steps)
    return "" if found is None else str(found.get(f"{W}val", ""))


def _lift_text_boxes(root: Any) -> None:
    """What each holds comes after the paragraph that it is anchored to."""
    for box in reversed(list(root.iter(f"{W}txbxContent"))):
        content, anchors = list(box), list(box.iterancestors(f"{W}p"))
        is_copy = any(True for _ in box.iterancestors(_FALLBACK))  # for older versions of Word
        box.clear()
        if anchors and not is_copy:
            for each in reversed(content):
                anchors[0].addnext(each)


def _automatic_labels(parts: dict[str, bytes]) -> dict[tuple[str, str], tuple[str, int]]:
    """The form and the first number of each level of a list that reads like 'Table 15.%1.'"""
    forms = {
        (abstract.get(f"{W}abstractNumId"), level.get(f"{W}ilvl")): (form, _value(level, "start"))
        for abstract in _all(parts, _NUMBERING, "abstractNum")
        for level in abstract.iter(f"{W}lvl")
        if re.fullmatch(r"(?i)(table|fig)[^%]*%\d[^%]*", form := _value(level, "lvlText"))
    }
    return {
        (each.get(f"{W}numId"), level): (form, int(first) if first.isdecimal() else 1)
        for each in _all(parts, _NUMBERING, "num")
        for (abstract, level), (form, first) in forms.items()
        if abstract == _value(each, "abstractNumId")
    }


def _list_level(paragraph: Any, style: Any) -> tuple[str, str]:
    numbered = paragraph if _value(paragraph, "pPr/numPr/numId") else style
    return _value(numbered, "pPr/numPr/numId"), _value(numbered, "pPr/numPr/ilvl") or "0"


def _restyle(paragraph: Any, start: str) -> None:
    """As a plain paragraph, with some words before its own."""
    for properties in paragraph.findall(f"{W}pPr"):
        paragraph.remove(properties)
    run = etree.Element(f"{W}r")
    etree.SubElement(run, f"{W}t").text = start
    paragraph.insert(0, run)
