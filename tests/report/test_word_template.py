"""A Word template shapes the chapter's pages, and brings nothing else. All here are made up."""

import io
import posixpath
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import RELATIONSHIP_TYPE as LINK
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Pt
from lxml import etree
from PIL import Image

from assess.report import nodes
from assess.report.chapter.compose import numbered
from assess.report.chapter.exhibits import Exhibit
from assess.report.elements import Number, Picture, Table
from assess.report.formats.paper_size import LETTER
from assess.report.formats.word.file import word_file
from assess.report.formats.word.parts import built_in_parts, packed, unpacked
from assess.report.formats.word.template import reference
from support import refusal

BY = 'w:id="7" w:author="SECRET" w:date="2020-01-01T00:00:00Z"'
PAGE = '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
ERRORS = Table(
    "Parameters.",
    ["Parameter", "Estimate", "SE", "Minimum", "Maximum"],
    [["Size selectivity: width to 95%, Fishery, block from 1964", *[Number(0.005034, 6)] * 4]],
)


def xml(text):
    return parse_xml(re.sub(r"^<[\w:]+", lambda tag: f"{tag[0]} {nsdecls('w', 'r')}", text))


def png(color, size=(8, 8)):
    file = io.BytesIO()
    Image.new("RGB", size, color).save(file, "png")
    return file.getvalue()


def saved(template):
    file = io.BytesIO()
    template.save(file)
    return file.getvalue()


def written(template, table=ERRORS):
    exhibits = {
        "tbl-a": Exhibit("tbl-a", nodes.text(table.caption), table=table),
        "fig-a": Exhibit("fig-a", nodes.text("Catch."), files=["a.png"]),
    }
    document = numbered([nodes.heading(1, "Results"), *map(nodes.placed, exhibits)], exhibits, "")
    document.title, document.subtitle = "Assessment", "Tier 5"
    content = template if isinstance(template, bytes | None) else saved(template)
    pictures = {"a.png": Picture("Bars.", png("white", (1950, 2100)))}
    return word_file(document, lambda: pictures, content and ("template.docx", content))


def chapter(template, table=ERRORS):
    """Read by python-docx, once each link is known to lead somewhere."""
    content = written(template, table)
    parts = unpacked(content)
    for name in (name for name in parts if name.endswith(".xml")):
        folder, file = posixpath.split(name)
        links = etree.fromstring(parts.get(f"{folder}/_rels/{file}.rels", b"<none/>"))
        used = etree.fromstring(parts[name]).xpath("//@*[contains(namespace-uri(), 'relationsh')]")
        assert set(used) <= {link.get("Id") for link in links}
        inner = (link.get("Target") for link in links if not link.get("TargetMode"))
        assert all(f"{folder}/{target}" in parts for target in inner)
    return docx.Document(io.BytesIO(content))


def with_styles(*styles):
    template = docx.Document()
    for style in map(xml, styles):
        if style.name_val in template.styles:
            template.styles[style.name_val].delete()
        template.styles.element.append(style)
    return template


def style(name, content="", kind="paragraph", key=None):
    start = f'<w:style w:type="{kind}" w:styleId="{key or name.replace(" ", "")}">'
    return f'{start}<w:name w:val="{name}"/>{content}</w:style>'


def tags(element):
    return [etree.QName(each).localname for each in element]


def test_the_built_in_styles_measure_as_the_default_page():
    assert reference(("built-in", packed(built_in_parts()))).paper == LETTER


def test_stubs_are_filled_in_and_in_the_standards_order():
    margins = '<w:tblCellMar><w:left w:w="108" w:type="dxa"/></w:tblCellMar>'
    word = chapter(
        with_styles(
            style(
                "Table", f'<w:tblPr><w:tblInd w:w="0" w:type="dxa"/>{margins}</w:tblPr>', "table"
            ),
            style("Figure", '<w:basedOn w:val="Normal"/><w:qFormat/>'),
            style("Bibliography", '<w:rPr><w:lang w:val="en-US"/></w:rPr>'),
            style("caption", '<w:pPr><w:spacing w:after="120"/></w:pPr><w:rPr><w:i/></w:rPr>'),
            style("Title", '<w:rPr><w:b/><w:sz w:val="32"/></w:rPr>'),
            style("Subtitle", '<w:basedOn w:val="Title"/><w:rPr><w:sz w:val="30"/></w:rPr>'),
        )
    )
    table, styles = word.tables[0].style.element, word.styles
    assert tags(table.find(qn("w:tblPr"))) == ["tblInd", "tblBorders", "tblCellMar"]
    assert tags(table.xpath("w:tblPr/w:tblBorders")[0]) == ["top", "bottom"]
    assert table.xpath("w:tblStylePr[@w:type='firstRow']/w:rPr/w:b")
    assert tags(styles["Figure"].element.pPr) == ["keepNext", "spacing", "jc"]
    assert tags(styles["Bibliography"].element) == ["name", "pPr", "rPr"]
    assert styles["Bibliography"].paragraph_format.first_line_indent == Pt(-24)
    caption = styles["Caption"].paragraph_format
    assert (caption.space_before, caption.space_after) == (Pt(10), Pt(6))
    assert styles["Caption"].font.italic and styles["Caption"].font.size is None
    assert (styles["Title"].font.size, styles["Subtitle"].font.size) == (Pt(16), Pt(11))
    assert styles["Subtitle"].font.bold is False


def test_what_a_template_defines_wins():
    head = '<w:tcPr><w:shd w:val="clear" w:fill="DDEEFF"/></w:tcPr>'
    head = f'<w:tblStylePr w:type="firstRow">{head}</w:tblStylePr>'
    word = chapter(
        with_styles(
            style("Table", f'<w:rPr><w:sz w:val="20"/></w:rPr>{head}', "table", "Tabelle"),
            style("Table Caption", '<w:pPr><w:spacing w:before="0"/></w:pPr>'),
            style("Figure", '<w:pPr><w:jc w:val="right"/></w:pPr>'),
            style("Subtitle", '<w:rPr><w:sz w:val="36"/></w:rPr>'),  # below a title of 26 points
        )
    )
    table = word.tables[0].style
    assert table.style_id == "Tabelle" and not table.element.xpath(".//w:tblBorders | .//w:b")
    assert word.tables[0].cell(1, 1).paragraphs[0].style.font.size == Pt(10)
    (caption,) = (p for p in word.paragraphs if p.text.endswith("Parameters."))
    assert caption.style.name == "Table Caption" and caption.paragraph_format.keep_with_next
    assert caption.style.paragraph_format.space_before == 0
    assert word.styles["Figure"].element.xpath("w:pPr/w:jc/@w:val") == ["right"]
    assert word.styles["Subtitle"].font.size == Pt(18)


def test_a_name_or_an_id_that_serves_another_style_is_not_taken_for_ours():
    word = chapter(with_styles(style("Table"), style("Mine", key="TableText")))
    assert word.tables[0].style.type == WD_STYLE_TYPE.TABLE
    assert word.tables[0].style.element.xpath("w:tblPr/w:tblBorders")
    assert word.tables[0].cell(1, 1).paragraphs[0].style.name == "Table Text"
    ids = [each.style_id for each in word.styles]
    assert len(ids) == len(set(ids))


def page_numbers(section):
    """On the first, odd and even pages."""
    counts = []
    for kind in ("first_page_", "", "even_page_"):
        margins = [getattr(section, kind + side) for side in ("header", "footer")]
        own = [each._element.xml for each in margins if not each.is_linked_to_previous]
        counts.append(sum(len(re.findall(r'"PAGE"|>GE ', each)) for each in own))
    return counts


def test_each_kind_of_page_gets_one_number():
    template = docx.Document()
    assert page_numbers(chapter(template).sections[0]) == [0, 1, 0]
    section = template.sections[0]
    section.different_first_page_header_footer = True
    template.settings.odd_and_even_pages_header_footer = True
    section.footer.paragraphs[0].text = "Council"
    section.even_page_footer.paragraphs[0]._p.append(xml(PAGE.replace("PAGE", "NUMPAGES")))
    word = chapter(template)
    assert page_numbers(word.sections[0]) == [1, 1, 1]
    assert word.sections[0].footer.paragraphs[0].text == "Council"
    assert word.settings.odd_and_even_pages_header_footer
    mark = '<w:r><w:fldChar w:fldCharType="{}"/></w:r>'.format
    code = '<w:r><w:instrText xml:space="preserve">{}</w:instrText></w:r>'.format
    for run in (mark("begin"), code(" PA"), code("GE "), mark("end")):
        section.header.paragraphs[0]._p.append(xml(run))
    assert page_numbers(chapter(template).sections[0]) == [0, 1, 1]  # a bare title page is meant


def attach(part, name, kind):
    content = Part(PackURI(name), "application/xml", b"<a>SECRET</a>", part.package)
    return part.relate_to(content, kind)


def cluttered():
    template = docx.Document()
    section, settings = template.sections[0], template.settings.element
    template.add_picture(io.BytesIO(png("red")))
    template.add_paragraph("SECRET")
    template.core_properties.author = template.core_properties.title = "SECRET"
    section.first_page_header.paragraphs[0].text = "SECRET"  # which no page shows
    section.first_page_header.paragraphs[0].add_run().add_picture(io.BytesIO(png("green")))
    header, line = section.header.part, section.header.paragraphs[0]
    line.add_run().add_picture(io.BytesIO(png("blue")))
    for color in ("black", "gray", "pink"):
        line.add_run().add_picture(io.BytesIO(png(color)))
    _, deleted, vanished, hidden = line.runs
    line._p.append(xml(f"<w:del {BY}/>"))
    line._p[-1].append(deleted._r)
    vanished.font.hidden = True
    hidden._r.xpath(".//wp:docPr")[0].set("hidden", "1")
    control = attach(header, "/word/activeX/activeX1.xml", LINK.CONTROL)
    address = header.relate_to("https://example.org", LINK.HYPERLINK, is_external=True)
    for text in (
        f'<w:ins {BY}><w:r><w:t xml:space="preserve">Final </w:t></w:r></w:ins>',
        f"<w:del {BY}><w:r><w:delText>SECRET</w:delText></w:r></w:del>",
        '<w:commentRangeStart w:id="1"/>',
        f'<w:hyperlink r:id="{address}"><w:r><w:t>report</w:t></w:r></w:hyperlink>',
        '<w:r><w:commentReference w:id="1"/></w:r>',
        f'<w:r><w:object><w:control r:id="{control}"/></w:object></w:r>',
        '<w:fldSimple w:instr="DOCPROPERTY Office"/>',
        '<w:sdt><w:sdtPr><w:lock w:val="sdtLocked"/>'
        '<w:dataBinding w:xpath="/SECRET" w:storeItemID="1"/></w:sdtPr><w:sdtContent/></w:sdt>',
    ):
        line._p.append(xml(text))
    row = (
        f"<w:tr><w:trPr><w:del {BY}/></w:trPr><w:tc><w:p><w:r><w:t>SECRET</w:t></w:r></w:p></w:tc>"
    )
    line._p.addprevious(xml(f"<w:tbl><w:tblPr/><w:tblGrid/>{row}</w:tr></w:tbl>"))
    line._p.addprevious(xml(f"<w:p><w:pPr><w:rPr><w:del {BY}/></w:rPr></w:pPr></w:p>"))
    template.styles["Title"].element.rPr.append(xml(f"<w:rPrChange {BY}><w:rPr/></w:rPrChange>"))
    section._sectPr.append(xml('<w:formProt w:val="1"/>'))
    was = '<w:sectPr><w:pgSz w:w="5000" w:h="5000"/></w:sectPr>'
    section._sectPr.append(xml(f"<w:sectPrChange {BY}>{was}</w:sectPrChange>"))
    attached = template.part._settings_part.relate_to("SECRET.dotm", f"{LINK.IMAGE}s", True)
    for text in (
        '<w:writeProtection w:recommended="1"/>',
        f'<w:attachedTemplate r:id="{attached}"/>',
        "<w:trackRevisions/>",
        '<w:documentProtection w:edit="readOnly" w:enforcement="1"/>',
        '<w:docVars><w:docVar w:name="a" w:val="SECRET"/></w:docVars>',
    ):
        settings.append(xml(text))
    for name, kind in {
        "/word/comments.xml": LINK.COMMENTS,
        "/word/footnotes.xml": LINK.FOOTNOTES,
        "/word/vbaProject.bin": "http://schemas.microsoft.com/office/2006/relationships/vbaProject",
        "/customXml/item9.xml": LINK.CUSTOM_XML,
        "/docProps/custom.xml": LINK.CUSTOM_PROPERTIES,
    }.items():
        attach(template.part, name, kind)
    parts = unpacked(saved(template))
    company = parts["docProps/app.xml"].replace(b"<Company/>", b"<Company>SECRET</Company>")
    assert b"SECRET" in company
    return packed(parts | {"docProps/app.xml": company})


def test_only_what_the_page_shows_comes_along():
    parts = unpacked(written(cluttered()))
    unwanted = rb"SECRET|trackRevisions|Protection|formProt|attachedTemplate|commentRe|<w:lock "
    assert not [name for name, content in parts.items() if re.search(unwanted, content)]
    pictures = {content for name, content in parts.items() if "media" in name}
    assert pictures == {png("blue"), png("white", (1950, 2100))}
    (section,) = chapter(cluttered()).sections
    (line,) = section.header.paragraphs
    assert line.text == "Final report" and line.hyperlinks[0].url == "https://example.org"
    assert section.header.part.related_parts[line._p.xpath(".//@r:embed")[0]].blob == png("blue")
    assert line._p.xpath("w:fldSimple/@w:fldLock") == ["1"] and not section.header.tables
    assert section.page_width == Inches(8.5)


def test_last_years_chapter_serves_as_a_template():
    first = written(cluttered())
    second = unpacked(written(first))
    assert len([name for name in second if "media" in name]) == 2
    assert page_numbers(chapter(first).sections[0]) == [0, 1, 0]


def test_a_file_from_word_online_has_another_name_for_its_text():
    template = docx.Document()
    template.sections[0].header.paragraphs[0].text = "Draft"
    template.part.partname = PackURI("/word/document2.xml")
    assert chapter(template).sections[0].header.paragraphs[0].text == "Draft"


@pytest.mark.parametrize("part", [None, "word/document.xml", "word/styles.xml"])
def test_a_file_that_is_not_words_is_refused(part):
    content = packed(unpacked(saved(docx.Document())) | {part: b"<a"}) if part else b"%PDF"
    assert "template.docx: this is not a Word file" in refusal(written, content)


def cramped():
    """A narrow, short page, with a wide font and wide cells."""
    sides = "".join(f'<w:{side} w:w="150" w:type="dxa"/>' for side in ("left", "right"))
    table = style("Table", f"<w:tblPr><w:tblCellMar>{sides}</w:tblCellMar></w:tblPr>", "table")
    template = with_styles(table)
    template.styles["Normal"].font.name = "DejaVu Sans"
    template.sections[0].page_width, template.sections[0].page_height = Inches(7), Inches(8)
    return template


def test_tables_and_figures_fit_a_smaller_page():
    word = chapter(cramped())
    assert [len(table.columns) for table in word.tables] == [3, 3]
    (figure,) = word.inline_shapes
    assert figure.width <= Inches(4.5) and figure.height < Inches(5.5)
    assert figure.height / figure.width == pytest.approx(2100 / 1950, rel=0.01)


def years(count):
    rows = [[str(1900 + y), *[Number(654_321)] * 9] for y in range(count)]
    return Table("Series.", ["Year", *["Estimate"] * 9], rows, notes=["A note."], is_by_year=True)


def test_a_long_series_is_one_table_in_small_type():
    (table,) = chapter(None, years(63)).tables
    assert table.style.name == "Table" and len(table.rows) == 64
    first = table.cell(1, 0).paragraphs[0]
    assert first.style.font.size == Pt(8) and first.paragraph_format.keep_with_next


@pytest.mark.slow
@pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")),
    reason="LibreOffice or pdftotext is not on the PATH",
)
def test_libreoffice_breaks_no_number_and_gives_each_part_one_page():
    templates = {"plain": None, "cramped": cramped(), "default": docx.Document()}
    tables = {"errors": ERRORS, "long": years(66), "longer": years(100)}
    files = {f"{a}_{b}": written(templates[a], tables[b]) for a in templates for b in tables}
    for name, content in files.items():
        Path(f"{name}.docx").write_bytes(content)
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf"]
    subprocess.run([*convert, *(f"{name}.docx" for name in files)], check=True, timeout=200)
    for name in files:
        text = subprocess.check_output(["pdftotext", "-layout", f"{name}.pdf", "-"], text=True)
        with zipfile.ZipFile(f"{name}.docx") as word:
            source = word.read("word/document.xml").decode()
        for number in ("0.005034", "654,321"):
            assert text.count(number) == source.count(number), name
        assert all("Series." in page for page in text.split("\f") if "654,321" in page), name
