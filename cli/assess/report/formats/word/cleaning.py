"""Taking out of a template's part what its page does not show: changes, comments and locks."""

import re
from typing import Any

from lxml import etree

from assess.report.formats.word.parts import W, is_on, parse, tag_of

_DROPPED = re.compile(
    r"del|moveFrom|\w+Change|\w+Range(Start|End)|cell(Ins|Merge)|(comment|footnote|endnote)Reference"
    r"|perm(Start|End)|lock|locked|formProt|placeholder|bookmark(Start|End)|rsid|lvlPicBulletId"
    r"|numPicBullet|customXmlPr"
)
_OF_THE_OLD_FILE = re.compile(r"\s*(DOCPROPERTY|DOCVARIABLE|REF|PAGEREF)\b", re.I)


def cleaned(content: bytes) -> Any:
    """The part as it is once every tracked change has been accepted."""
    root = parse(content)
    for each in list(root.iter(f"{W}tr", f"{W}tc", f"{W}r")):
        if _is_unseen(each):
            each.getparent().remove(each)
    for table in [each for each in root.iter(f"{W}tbl") if each.find(f".//{W}tr") is None]:
        table.getparent().remove(table)
    for paragraph in list(root.iter(f"{W}p")):
        _join_if_its_end_was_deleted(paragraph)
    for each in list(root.iter(f"{W}*")):
        if _DROPPED.fullmatch(tag_of(each)) or _is_bound_to_custom_data(each):
            each.getparent().remove(each)
    etree.strip_tags(root, f"{W}ins", f"{W}moveTo", f"{W}customXml", etree.Comment)
    _freeze_fields(root)
    return root


def _is_unseen(each: Any) -> bool:
    """A deleted row or cell, hidden text, or a hidden picture."""
    if each.tag != f"{W}r":
        return any(each.find(path) is not None for path in (f"{W}trPr/{W}del", f"*/{W}cellDel"))
    if is_on(each.find(f"{W}rPr/{W}vanish")):
        return each.find(f"{W}fldChar") is None  # a field must keep both of its ends
    drawn, shape = each.find(".//{*}docPr"), each.find(f"{W}pict/{{*}}shape")
    if drawn is not None:
        return drawn.get("hidden") in ("1", "true")
    return shape is not None and "visibility:hidden" in shape.get("style", "")


def _join_if_its_end_was_deleted(paragraph: Any) -> None:
    following = paragraph.getnext()
    is_deleted = paragraph.find(f"{W}pPr/{W}rPr/{W}del") is not None
    if is_deleted and following is not None and following.tag == f"{W}p":
        start = int(following.find(f"{W}pPr") is not None)
        following[start:start] = [each for each in paragraph if each.tag != f"{W}pPr"]
        paragraph.getparent().remove(paragraph)


def _is_bound_to_custom_data(each: Any) -> bool:
    """A box that shows the title or the authors stays bound, and so shows the chapter's."""
    return tag_of(each) == "dataBinding" and "coreProperties" not in each.get(f"{W}xpath", "")


def _freeze_fields(root: Any) -> None:
    """One that shows a property or a bookmark keeps its text, where Word would print an error."""
    start = None
    for each in root.iter(f"{W}fldSimple", f"{W}fldChar", f"{W}instrText"):
        if each.tag != f"{W}instrText":
            start = each
        if start is not None and _OF_THE_OLD_FILE.match(each.get(f"{W}instr") or each.text or ""):
            start.set(f"{W}fldLock", "1")
