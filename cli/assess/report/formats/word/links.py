"""The links by which one part of a Word file names another, or an address."""

import posixpath
from typing import Any
from urllib.parse import unquote

from assess.report.formats.word.parts import R, parse, tag_of

_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
LINK = f"{{{_RELATIONSHIPS}}}Relationship"


def links_file(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def kind_of(link: Any) -> str:
    return str(link.get("Type", "").rpartition("/")[2])


def target_of(part: str, link: Any) -> str:
    path = posixpath.join("/", posixpath.dirname(part), unquote(link.get("Target", "")))
    return posixpath.normpath(path).lstrip("/")


def no_links() -> Any:
    return parse(f'<Relationships xmlns="{_RELATIONSHIPS}"/>'.encode())


def is_external(link: Any) -> bool:
    return bool(link.get("TargetMode") == "External")


def links_in(root: Any) -> list[tuple[Any, str]]:
    """Each element that names another file, with the id of its link."""
    return [
        (each, key)
        for each in root.iter("{*}*")
        for name, key in each.items()
        if key and (name.startswith(R) or name.endswith("}relid"))
    ]


def take_out(each: Any) -> None:
    """With the least around it that leaves the part valid. An embedded object keeps its picture."""
    holders = ("ext", "OLEObject", "control", "blipFill", "r")
    around = [one for one in (each, *each.iterancestors()) if tag_of(one) in holders]
    if around and tag_of(around[0]) == "blipFill":
        if len(around) == 1:  # a theme counts its fills
            around[0].clear()
            around[0].tag = around[0].tag.replace("blipFill", "noFill")
            return
        around = around[1:]
    whole = around[0] if around else each
    if (parent := whole.getparent()) is not None:
        parent.remove(whole)
