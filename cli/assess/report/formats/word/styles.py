"""A template's styles, and what the chapter adds where they say nothing."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from assess.report.formats.word.parts import W, element, is_on, points, put, tag_of

# The standard's order of the children of each element that is added to.
_ORDER = {
    "style": "name aliases basedOn next link autoRedefine hidden uiPriority semiHidden "
    "unhideWhenUsed qFormat pPr rPr tblPr trPr tcPr tblStylePr",
    "pPr": "keepNext keepLines pageBreakBefore framePr widowControl numPr suppressLineNumbers pBdr "
    "shd tabs suppressAutoHyphens kinsoku wordWrap overflowPunct topLinePunct autoSpaceDE "
    "autoSpaceDN bidi adjustRightInd snapToGrid spacing ind contextualSpacing mirrorIndents "
    "suppressOverlap jc textDirection textAlignment textboxTightWrap outlineLvl divId cnfStyle",
    "rPr": "rFonts b bCs i iCs caps smallCaps strike dstrike outline shadow emboss imprint noProof "
    "snapToGrid vanish webHidden color spacing w kern position sz szCs highlight u effect bdr shd "
    "fitText vertAlign rtl cs em lang eastAsianLayout specVanish oMath glow reflection "
    "textOutline textFill scene3d props3d ligatures numForm numSpacing stylisticSets cntxtAlts",
    "tblPr": "tblBorders shd tblLayout tblCellMar tblLook tblCaption tblDescription",
}
# pandoc's own templates have these, for which ours has the one style.
CAPTIONS = {"Table": "table caption", "Figure": "image caption"}
_ABOVE, _WITH_NEXT = ("spacing", {"before": "200"}), ("keepNext", dict[str, str]())
# What a page needs even of a style that the template does define.
_NEEDED = {
    "caption": _ABOVE,
    **dict.fromkeys(CAPTIONS.values(), _ABOVE),
    "first paragraph": ("spacing", {"before": "120"}),  # which follows each table
    "figure": _WITH_NEXT,
    **{f"heading {level}": _WITH_NEXT for level in range(1, 7)},
}
RIVALS_TITLE = 0.85  # of its size
_WORDS_CELL_MARGINS = {"0", "108"}  # which Word copies into each style of table


class Styles:
    """A file's styles, by their names in lower case. Word translates the ids of its own."""

    def __init__(self, root: Any) -> None:
        self.root = root

    def __iter__(self) -> Iterator[Any]:
        yield from self.root.findall(f"{W}style")

    def named(self, name: str) -> Any:
        return next((style for style in self if name_of(style) == name), None)

    def id_of(self, name: str) -> str:
        return str(self.named(name).get(f"{W}styleId"))

    def lineage(self, name: str) -> list[Any]:
        """The style, and then each that it is based on."""
        by_id = {style.get(f"{W}styleId"): style for style in self}
        found, style = [], self.named(name)
        while style is not None and style not in found:
            found.append(style)
            base = style.find(f"{W}basedOn")
            style = None if base is None else by_id.get(base.get(f"{W}val"))
        return found

    def own(self, name: str, path: str) -> list[Any]:
        """What a style says, beyond the default style that all others are based on."""
        lineage = (s for s in self.lineage(name) if s.get(f"{W}default") not in ("1", "true"))
        return [each for style in lineage for each in style.findall(_qualified(path))]

    def in_effect(self, name: str, path: str) -> list[Any]:
        """Each element that bears on a property, the strongest first."""
        holders = [*self.lineage(name), *self.root.findall(f"{W}docDefaults/*")]
        return [each for holder in holders for each in holder.findall(_qualified(path))]

    def value(self, name: str, path: str, attribute: str = "val") -> str | None:
        values = (each.get(W + attribute) for each in self.in_effect(name, path))
        return next(filter(None, values), None)

    def size(self, name: str) -> float:
        return points(self.value(name, "rPr/sz"), 2, default=10)


def name_of(style: Any) -> str:
    return "".join(each.get(f"{W}val", "").lower() for each in style.findall(f"{W}name"))


def _qualified(path: str) -> str:
    return "/".join(step if step in ("", "*", ".") else W + step for step in path.split("/"))


def _child(parent: Any, path: str) -> Any:
    """It is made if there is none."""
    for tag in path.split("/"):
        found = parent.find(W + tag)
        parent = put(parent, element(tag), _ORDER[tag_of(parent)]) if found is None else found
    return parent


def complete(theirs: Styles, ours: Styles) -> None:
    stubs = [style for style in ours if _is_stub(theirs, style)]
    added = [name_of(style) for style in ours if _add_if_missing(theirs, ours, style)]
    for style in stubs:
        for each in style.findall(f"{W}pPr/*") + style.findall(f"{W}rPr/*"):
            path = f"{tag_of(each.getparent())}/{tag_of(each)}"
            _child(theirs.named(name_of(style)), path).attrib.update(each.attrib)
    for name, (tag, attributes) in _NEEDED.items():
        stated = theirs.own(name, f"pPr/{tag}")
        is_stated = any(all(W + key in each.attrib for key in attributes) for each in stated)
        if theirs.named(name) is not None and not is_stated:
            _child(theirs.named(name), f"pPr/{tag}").attrib.update(
                element(tag, **attributes).attrib
            )
    _complete_table(theirs, ours.named("table"))
    if "table text" in added:  # which would otherwise override the type of their tables
        for each in theirs.own("table", "rPr/rFonts")[:1] + theirs.own("table", "rPr/sz")[:1]:
            _child(theirs.named("table text"), f"rPr/{tag_of(each)}").attrib.update(each.attrib)
    _subdue_subtitle(theirs, ours)
    known = {style.get(f"{W}styleId") for style in theirs}
    for base in theirs.root.findall(f"{W}style/{W}basedOn"):
        if base.get(f"{W}val") not in known:  # as in pandoc's own template
            base.getparent().remove(base)


def _is_stub(theirs: Styles, ours: Any) -> bool:
    """A style of the same name with no formatting, such as pandoc and Word leave behind."""
    name, style = name_of(ours), theirs.named(name_of(ours))
    if style is None or name == "normal" or _kind(style) != _kind(ours):
        return False
    stated = theirs.own(name, "pPr/*") + theirs.own(name, "rPr/*")
    return all(tag_of(each) in ("lang", "noProof") for each in stated)


def _kind(style: Any) -> str:
    return str(style.get(f"{W}type", "paragraph"))


def _add_if_missing(theirs: Styles, ours: Styles, style: Any) -> bool:
    namesake = theirs.named(name_of(style))
    if namesake is not None:
        if _kind(namesake) == _kind(style):
            return False
        name = namesake.find(f"{W}name")  # such as a style of paragraph that is called Table
        name.set(f"{W}val", f"{name.get(f'{W}val')} ({_kind(namesake)})")
    style, taken = deepcopy(style), {each.get(f"{W}styleId") for each in theirs}
    while style.get(f"{W}styleId") in taken:
        style.set(f"{W}styleId", style.get(f"{W}styleId") + "0")
    for base in style.findall(f"{W}basedOn"):
        base.set(f"{W}val", theirs.id_of(name_of(ours.lineage(name_of(style))[1])))
    theirs.root.append(style)
    return True


def _complete_table(theirs: Styles, ours: Any) -> None:
    """Rules, unless it has borders or shading, and a bold header, unless it has one of its own."""
    style = theirs.named("table")
    marks = ("tblBorders/*", "tcBorders/*", "shd")
    is_plain = not any(theirs.own("table", f".//{path}") for path in marks)
    heads = [e for e in theirs.own("table", "tblStylePr") if e.get(f"{W}type") == "firstRow"]
    if is_plain:
        _child(style, "tblPr/tblBorders")[:] = deepcopy(ours.find(f"{W}tblPr/{W}tblBorders"))
        margins = {each.get(f"{W}w") for each in theirs.own("table", "tblPr/tblCellMar/*")}
        if margins <= _WORDS_CELL_MARGINS:
            _child(style, "tblPr/tblCellMar")[:] = deepcopy(ours.find(f"{W}tblPr/{W}tblCellMar"))
    if not any(head.find("*/*") is not None for head in heads):
        for head in heads:
            head.getparent().remove(head)
        head = put(style, deepcopy(ours.find(f"{W}tblStylePr")), _ORDER["style"])
        if not is_plain:
            head.remove(head.find(f"{W}tcPr"))


def _subdue_subtitle(theirs: Styles, ours: Styles) -> None:
    """Ours is a line of details, and must not read as a second title."""
    title = theirs.size("title")
    if theirs.size("subtitle") > max(RIVALS_TITLE * title, ours.size("subtitle")):
        style = theirs.named("subtitle")
        _child(style, "rPr/sz").set(f"{W}val", f"{2 * ours.size('subtitle'):.0f}")
        if any(map(is_on, theirs.in_effect("subtitle", "rPr/b")[:1])):
            _child(style, "rPr/b").set(f"{W}val", "0")
