"""A document as a Word file, with real styles, numbered captions and alt text."""

import io
import zipfile
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Emu, Inches, Pt, RGBColor

from assess.core.errors import InputError
from assess.report.elements import Document, Figure, Paragraph, Run, Table, printable
from assess.report.formats.word_table import table_xml

FONT = "Times New Roman"
# Each style's size, whether it is bold, and the points before and after it.
_STYLES = {
    "Normal": (11, False, 0, 8),
    "Title": (18, True, 0, 4),
    "Subtitle": (12, False, 0, 10),
    "Heading 1": (14, True, 18, 6),
    "Heading 2": (12, True, 12, 4),
    "Caption": (10, False, 12, 6),
    "List Paragraph": (11, False, 0, 3),
    "Quote": (11, False, 0, 8),
    "Caution": (10, False, 0, 3),
    "Table Text": (9, False, 1, 1),
    "Table Note": (9, False, 3, 0),
}
_STYLE_OF_KIND = {
    "body": "Normal",
    "heading": "Heading 2",
    "caution": "Caution",
    "item": "List Paragraph",
    "quote": "Quote",
}


def word_file(document: Document, template: tuple[str, bytes] | None) -> bytes:
    """`template` is the name and content of the author's Word file."""
    writer = _Writer(template)
    word = writer.word
    word.core_properties.title = printable(document.title)
    word.core_properties.author = word.core_properties.comments = ""
    word.core_properties.last_modified_by, word.core_properties.language = "", "en-US"
    writer.paragraph([Run(document.title)], "Title")
    writer.paragraph([Run(document.subtitle)], "Subtitle")
    for label in document.labels:
        writer.paragraph([Run(label, frozenset(["strong"]))], "Caution")
    for text in document.warnings:
        writer.paragraph([Run(f"Warning: {text}")], "Caution")
    if document.checks:
        writer.paragraph(
            [Run("Convergence. ", frozenset(["strong"])), Run(" ".join(document.checks))],
            "Table Note",
        )
    for heading, blocks in document.numbered():
        writer.paragraph([Run(heading)], "Heading 1")
        for block, number in blocks:
            if isinstance(block, Table):
                writer.table(block, number)
            elif isinstance(block, Figure):
                writer.figure(block, number)
            else:
                writer.prose(block)
    file = io.BytesIO()
    word.save(file)
    return file.getvalue()


class _Writer:
    def __init__(self, template: tuple[str, bytes] | None) -> None:
        self.word: Any = _open(*template) if template else docx.Document()
        section = self.word.sections[-1]
        if not template:
            section.left_margin = section.right_margin = Inches(1)
            footer = section.footer.paragraphs[0]
            footer.alignment = 1
            _field(footer, "PAGE", "1")
        margins = (section.left_margin or Inches(1)) + (section.right_margin or Inches(1))
        self.width = Emu((section.page_width or Inches(8.5)) - margins)
        self.style_ids = {name: self._style(name, bool(template)) for name in _STYLES}

    def _style(self, name: str, keep_existing: bool) -> str:
        styles = self.word.styles
        if name in styles and keep_existing:
            return str(styles[name].style_id)
        if name not in styles:
            is_builtin = name.split()[0] not in ("Caution", "Table")
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, is_builtin)
            styles[name].base_style = styles.default(WD_STYLE_TYPE.PARAGRAPH)
        style, (size, is_bold, before, after) = styles[name], _STYLES[name]
        if not keep_existing:
            for element in style.element.xpath("w:rPr | w:pPr/w:pBdr"):
                element.getparent().remove(element)
            style.font.name = FONT
        style.font.size, style.font.bold = Pt(size), is_bold
        style.font.color.rgb = RGBColor(0x9C, 0x3A, 0) if name == "Caution" else None
        layout = style.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1
        return str(style.style_id)

    def paragraph(self, runs: list[Run], style: str) -> Any:
        paragraph = self.word.add_paragraph()
        paragraph._p.style = self.style_ids[style]  # python-docx's own look-up is slow
        for each in runs:
            run = paragraph.add_run(printable(each.text))
            if each.styles:
                run.bold, run.italic = "strong" in each.styles or None, "em" in each.styles or None
                run.font.subscript = "sub" in each.styles or None
                run.font.name = "Consolas" if "code" in each.styles else None
        return paragraph

    def prose(self, block: Paragraph) -> None:
        marker = [Run(f"{block.marker}\t")] * (block.kind == "item")
        layout = self.paragraph(marker + block.runs, _STYLE_OF_KIND[block.kind]).paragraph_format
        if block.kind == "item":
            layout.left_indent, layout.first_line_indent = Inches(0.35 * block.depth), Inches(-0.25)

    def _caption(self, kind: str, number: int, text: str) -> Any:
        paragraph = self.paragraph([Run(f"{kind} ")], "Caption")
        _field(paragraph, rf"SEQ {kind} \* ARABIC", str(number))
        paragraph.add_run(f". {printable(text)}")
        return paragraph

    def table(self, table: Table, number: int) -> None:
        caption = self._caption("Table", number, table.caption)
        caption.paragraph_format.keep_with_next = True
        caption._p.addnext(
            parse_xml(table_xml(table, self.width.twips, self.style_ids["Table Text"]))
        )
        for note in table.notes:
            self.paragraph([Run(note)], "Table Note")

    def figure(self, figure: Figure, number: int) -> None:
        paragraph = self.paragraph([], "Normal")
        layout = paragraph.paragraph_format
        layout.keep_with_next, layout.space_before, layout.space_after = True, Pt(12), Pt(0)
        picture = paragraph.add_run().add_picture(io.BytesIO(figure.png), width=self.width)
        picture._inline.docPr.set("descr", printable(figure.alt))
        self._caption("Figure", number, figure.caption).paragraph_format.space_before = Pt(2)


def _field(paragraph: Any, code: str, shown: str) -> None:
    """A field, which Word keeps up to date, with the text to show until it does."""
    for stage in ("begin", "", "separate", "end"):
        element = (
            OxmlElement("w:fldChar", {qn("w:fldCharType"): stage})
            if stage
            else OxmlElement("w:instrText")
        )
        element.text = None if stage else code
        paragraph.add_run()._r.append(element)
        if stage == "separate":
            paragraph.add_run(shown)


def _open(name: str, content: bytes) -> Any:
    """A .docx or .dotx file, emptied of its text."""
    try:
        package = io.BytesIO()
        with (
            zipfile.ZipFile(io.BytesIO(content)) as source,
            zipfile.ZipFile(package, "w") as target,
        ):
            for member in source.namelist():
                part = source.read(member)
                is_index = member == "[Content_Types].xml"
                target.writestr(
                    member, part.replace(b"template.main", b"document.main") if is_index else part
                )
        word: Any = docx.Document(package)
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError):
        raise InputError(f"{name}: this is not a Word file. Save the template as .docx.") from None
    word.element.body.clear_content()
    return word
