"""The Word file that pandoc takes its styles, page layout, headers and footers from.

It is built up from the parts of a template that shape a page. Any other part is left behind.
"""

import posixpath
from dataclasses import dataclass, field
from typing import Any

from lxml import etree

from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.report.formats.paper_size import LETTER, Paper
from assess.report.formats.word import parts
from assess.report.formats.word.cleaning import cleaned
from assess.report.formats.word.links import (
    LINK,
    is_external,
    kind_of,
    links_file,
    links_in,
    no_links,
    take_out,
    target_of,
)
from assess.report.formats.word.margins import Margins, number_pages
from assess.report.formats.word.paper import paper_of
from assess.report.formats.word.parts import R, W, element, parse, serialized, tag_of
from assess.report.formats.word.styles import CAPTIONS, Styles, complete

_PART_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.{}+xml"
_SETTINGS = (
    "embedTrueTypeFonts mirrorMargins bordersDoNotSurroundHeader bordersDoNotSurroundFooter "
    "gutterAtTop defaultTabStop autoHyphenation consecutiveHyphenLimit hyphenationZone "
    "doNotHyphenateCaps evenAndOddHeaders themeFontLang clrSchemeMapping"
)
# The parts that are kept besides the styles: where each goes, and the links that pandoc carries.
_KEPT = {
    "numbering": ("word/numbering.xml", ()),
    "theme": ("word/theme/theme1.xml", ()),
    "fontTable": ("word/fontTable.xml", ("font",)),
}
_FOLDERS = {"image": "media", "font": "fonts"}


@frozen
class Reference:
    file: bytes
    paper: Paper = LETTER
    captions: dict[str, str] = field(default_factory=dict)  # a style for Table or Figure alone


def reference(template: tuple[str, bytes] | None) -> Reference:
    """`template` is the name and content of the author's .docx or .dotx file."""
    if template is None:
        return Reference(parts.packed(parts.built_in_parts()))
    try:
        return _Template(parts.unpacked(template[1])).reference()
    except (*parts.DAMAGED, TypeError, ValueError):
        raise InputError(
            f"{template[0]}: this is not a Word file. Save the template as .docx, with no password."
        ) from None


@dataclass
class _Template:
    theirs: dict[str, bytes]
    kept: dict[str, bytes] = field(default_factory=dict)

    def reference(self) -> Reference:
        ours = parts.built_in_parts()
        main = self._linked("", "officeDocument") or parts.DOCUMENT
        styles = Styles(cleaned(self.theirs[self._linked(main, "styles") or parts.STYLES]))
        complete(styles, Styles(parse(ours[parts.STYLES])))
        settings = parse(self.theirs.get(self._linked(main, "settings"), ours[parts.SETTINGS]))
        settings[:] = [each for each in settings if tag_of(each) in _SETTINGS.split()]
        shared = {
            kind: self._keep(source, name, carried)
            for kind, (name, carried) in _KEPT.items()
            if (source := self._linked(main, kind)) in self.theirs
        }
        document = parse(ours[parts.DOCUMENT])
        section, margins = self._page(main, document.find(f".//{W}sectPr"), settings, styles)
        document[0][:] = [section]
        self._name_margins(section, margins, parse(ours[parts.CONTENT_TYPES]))
        roots = {parts.DOCUMENT: document, parts.STYLES: styles.root, parts.SETTINGS: settings}
        return Reference(
            parts.packed(self.kept | {name: serialized(root) for name, root in roots.items()}),
            paper_of(section, styles, shared.get("theme"), margins),
            {kind: name for kind, name in CAPTIONS.items() if styles.named(name) is not None},
        )

    def _links(self, part: str) -> dict[str, Any]:
        content = self.theirs.get(links_file(part))
        return {each.get("Id"): each for each in parse(content)} if content else {}

    def _linked(self, part: str, kind: str) -> str:
        links = self._links(part).values()
        return next((target_of(part, each) for each in links if kind_of(each) == kind), "")

    def _page(self, main: str, ours: Any, settings: Any, styles: Styles) -> tuple[Any, Margins]:
        """The last section. Where it has no header or footer, it shows that of the one before."""
        document = cleaned(self.theirs[main])
        if document.find(f"{W}body") is None:
            raise ValueError("it has no text of Word's")
        sections, links = list(document.iter(f"{W}sectPr")), self._links(main)
        section = sections[-1] if sections else ours
        switches = {
            "first": section.find(f"{W}titlePg"),
            "even": settings.find(f"{W}evenAndOddHeaders"),
        }
        kinds = ["default", *(kind for kind, switch in switches.items() if parts.is_on(switch))]
        sources = {
            (tag_of(each).removesuffix("Reference"), each.get(f"{W}type")): each.get(f"{R}id")
            for earlier in sections
            for each in earlier.iterchildren(f"{W}headerReference", f"{W}footerReference")
        }
        margins = {
            key: self._keep(
                target_of(main, links[link]), _margin_file(*key), ("image", "hyperlink")
            )
            for key, link in sources.items()
            if key[1] in kinds and link in links
        }
        style = None if styles.named("footer") is None else styles.id_of("footer")
        number_pages(margins, kinds, style)
        section[:] = [each for each in section if not links_in(each)]
        return section, margins

    def _keep(self, source: str, name: str, carried: tuple[str, ...]) -> Any:
        """A part, with the files that it still shows. What needs any other file is taken out."""
        root, links, used = cleaned(self.theirs[source]), self._links(source), no_links()
        for each, key in links_in(root):
            link = links.get(key)
            is_carried = link is not None and kind_of(link) in carried
            if not is_carried or not (is_external(link) or target_of(source, link) in self.theirs):
                take_out(each)
        for key in dict.fromkeys(key for _, key in links_in(root)):
            link = etree.SubElement(used, links[key].tag, links[key].attrib)
            if not is_external(link):
                file = target_of(source, link)
                # Renamed, so that it cannot replace one of the chapter's own images.
                own = f"template{list(self.theirs).index(file)}{posixpath.splitext(file)[1]}"
                link.set("Target", f"{_FOLDERS.get(kind_of(link), 'media')}/{own}")
                self.kept[target_of(name, link)] = self.theirs[file]
        if len(used):
            self.kept[links_file(name)] = serialized(used)
        self.kept[name] = serialized(root)
        return root

    def _name_margins(self, section: Any, margins: Margins, types: Any) -> None:
        links, override = no_links(), types[0].tag
        del types[:]
        for number, ((side, kind), root) in enumerate(margins.items(), 1):
            name, key = _margin_file(side, kind), f"rId{number + 100}"
            self.kept[name] = serialized(root)
            link = {"Id": key, "Type": f"{R[1:-1]}/{side}", "Target": posixpath.basename(name)}
            etree.SubElement(links, LINK, link)
            of_part = {"PartName": f"/{name}", "ContentType": _PART_TYPE.format(side)}
            etree.SubElement(types, override, of_part)
            section.insert(0, element(f"{side}Reference", type=kind))
            section[0].set(f"{R}id", key)
        self.kept[links_file(parts.DOCUMENT)] = serialized(links)
        self.kept[parts.CONTENT_TYPES] = serialized(types)


def _margin_file(side: str, kind: str) -> str:
    return f"word/{side}{('default', 'first', 'even').index(kind) + 1}.xml"
