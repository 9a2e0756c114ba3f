"""An author's chapter: its numbers and references, its faults, and the Word file's form."""

import io
import re
import zipfile
from pathlib import Path

import docx
import pytest
from lxml import etree, html
from PIL import Image

import assess
from assess.assessment.runner import open_assessment, run_assessment
from assess.cycle.chapter_check import outlook_of
from assess.report.chapter.check import foreseen
from assess.report.chapter.exhibits import offered
from assess.report.chapter.parts.advice import status
from assess.report.chapter.parts.context import Context
from assess.report.contents import tables_of
from assess.report.nodes import words_of
from ss_report import write_run
from support import ROOT, TIER5, edit, write_stock

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
BIB = "@book{bh, author = {Beverton, R. and Holt, S.}, year = {1957}, title = {Dynamics}}"
OWN_TABLE = "| Gear | OFL |\n|:--|--:|\n| Pot | {{ofl year=Y+1}} |\n\n: Mine. {#tbl-mine}\n\n"
# The order of children in ECMA-376, part 1, for the elements that we add to.
ORDER = {
    "tr": "tblPrEx trPr tc",
    "pPr": "pStyle keepNext keepLines pageBreakBefore numPr pBdr spacing ind jc outlineLvl rPr",
    "tblPr": "tblStyle tblW jc tblInd tblBorders tblLayout tblCellMar tblLook tblCaption "
    "tblDescription",
    "style": "name basedOn next link qFormat pPr rPr tblPr trPr tcPr tblStylePr",
    "sectPr": "headerReference footerReference footnotePr type pgSz pgMar cols docGrid",
}


def stock(text, catch=2500, **report):
    Path("chapter.md").write_text(text, encoding="utf-8")
    Path("refs.bib").write_text(BIB)
    Image.new("RGB", (40, 20)).save("map.png")
    return write_stock(
        {"catch": f"year,catch\n2016,500\n2017,{catch}\n"},
        estimator=None,
        catch="catch.csv",
        harvest={"rule": "tier6", "years": [2016, 2017]},
        report={"chapter": "chapter.md", "bibliography": "refs.bib", "number": "7"} | report,
    )


def paragraphs(folder="out"):
    return [p.text for p in docx.Document(f"{folder}/report.docx").paragraphs]


def part(name):
    with zipfile.ZipFile("out/report.docx") as word:
        return etree.fromstring(word.read(f"word/{name}.xml"))


def test_numbers_and_references_follow_a_new_catch_and_a_new_table(cli):
    text = "{{place tbl-summary}}\n\nThe OFL is {{ofl year=Y+1}} t (@tbl-catch).\n"
    cli("run", stock(text), "--out", "out")
    assert "The OFL is 1,500 t (Table 7-2)." in paragraphs()
    cli("run", stock(OWN_TABLE + text, catch=3500), "--out", "out")
    assert "The OFL is 2,000 t (Table 7-3)." in paragraphs()
    assert docx.Document("out/report.docx").tables[0].cell(1, 1).text == "2,000"
    page = html.parse("out/report.html")
    assert page.xpath("//a[@href='#tbl-catch']/text()") == ["Table 7-3"]
    assert page.xpath("//div[@id='tbl-catch']//caption/strong/text()") == ["Table 7-3."]

    body = part("document")
    (cited,) = re.findall(r"REF (\w+)", "".join(each.text for each in body.iter(f"{W}instrText")))
    (mark,) = (each for each in body.iter(f"{W}bookmarkStart") if each.get(f"{W}name") == cited)
    assert "Table 7- SEQ Table \\* ARABIC 3." in "".join(mark.getparent().itertext())


def test_an_author_has_equations_notes_citations_and_images(cli):
    text = (
        "# One\n\n### Three\n\nAs in @bh,[^n] see [@fig-map].\n\n"
        "$$\\frac{{a}}{b}$$\n\n[^n]: Note.\n\n"
        '![The area.](map.png){#fig-map fig-alt="A black map"}\n\n'
        "{{caption fig-catch}} *My* caption.\n{{omit tbl-catch}}\n\n# Cited\n\n{{references}}\n"
    )
    assert cli("run", stock(text), "--out", "out").code == 0
    said, word = paragraphs(), docx.Document("out/report.docx")
    assert "As in Beverton and Holt (1957), see (Figure 7-1)." in said
    assert {"Figure 7-1. The area.", "Figure 7-2. My caption."} <= set(said)
    assert said[said.index("Cited") + 1].startswith("Beverton, R.")
    assert word.paragraphs[said.index("Three")].style.name == "Heading 3"
    assert word.inline_shapes[0]._inline.docPr.get("descr") == "A black map"
    assert "Note." in "".join(part("footnotes").itertext())
    assert len(list(part("document").iter("{*}oMathPara"))) == 1
    assert not html.parse("out/report.html").xpath("//*[@id='tbl-catch']")
    assert html.parse("out/diagnostics.html").xpath("//*[@id='tbl-catch']")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{{ofll}}", "Did you mean 'ofl'?"),
        ("See @tbl-cach.", "Did you mean 'tbl-catch'?"),
        ("See @tbl-catch-typo.", "this stock has no 'tbl-catch-typo'"),
        ("See @fig-phase-plane.", "this stock has no 'fig-phase-plane'"),
        ("{{b40}}", "this run has no 'b40'"),
        ("{{ofl}}", "Write year=Y+1"),
        ("{{ofl year=Y+3}}", "for 2019 and 2020"),
        ("{{catch year=2015}}", "known for 2016-2017"),
        ("{{abc year=Y+1 area=East}}", "no area 'East'"),
        ("{{abc year=Y+1 species=Pike}}", "no species 'Pike'"),
        ("{{catch year=Y+1 scenario=1}}", "no scenario '1'"),
        ("{{abc year=Y source=specifications}}", "this run has no 'abc'"),
        ("See [@bhh].", "Did you mean 'bh'?"),
        ("![Map](mop.png)", "there is no such image"),
        ("![Map](https://example.invalid/map.png)", "there is no such image"),
        ("{{part modle}}", "Did you mean 'model'?"),
        ("So {{place fig-catch}}", "a line of its own"),
    ],
)
def test_check_finds_a_fault_with_its_line(cli, text, message):
    done = cli("check", stock(f"<!-- {{{{\n-->\n{text}\n"))
    said = " ".join(done.err.split())
    assert done.code == 2 and "chapter.md, line 3" in said and message in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("See @tbl-apportionment.", "this run has no 'tbl-apportionment'"),
        ("See @tbl-catch.\n\n{{omit tbl-catch}}", "both used and omitted"),
        ("{{place tbl-catch}}\n{{place tbl-catch}}", "placed twice"),
    ],
)
def test_a_run_refuses_a_name_that_it_cannot_show(cli, text, message):
    done = cli("run", stock(text))
    assert done.code == 2 and message in " ".join(done.err.split())


def test_nothing_in_a_chapter_can_act(cli):
    text = (
        "<script>a()</script> [x](javascript:b) [y]{onclick=c style=d}\n\n"
        "```{=html}\n<script>e()</script>\n```\n\n{{name}}\n"
    )
    edit(path := stock(text), "name: Test", "name: '*a* @b $c$ <i>'")
    assert cli("run", path, "--out", "out").code == 0
    page = html.parse("out/report.html")
    assert not page.xpath("//script | //i | //*[@onclick] | //a[contains(@href, 'javascript')]")
    assert "*a* @b $c$ <i>" in paragraphs()


def test_a_links_address_may_hold_a_placeholder(cli):
    cli("run", stock("[Minutes](https://example.invalid/{{year}})"), "--out", "out")
    links = html.parse("out/report.html").xpath("//a[.='Minutes']/@href")
    assert links == ["https://example.invalid/2018"]


def test_an_edit_to_the_prose_refits_nothing_and_redraws_nothing(cli, monkeypatch):
    cli("run", stock("First."), "--out", "out")
    with monkeypatch.context() as patch:
        patch.delattr("assess.assessment.runner.run_assessment")
        patch.delattr("assess.report.figures.canvas.render")
        assert cli("run", stock("Second."), "--out", "out").code == 0
    assert "Second." in paragraphs() and assess.read("out").attachments["chapter.md"] == b"Second."
    drawn = Path("out/figures/catch.png").read_bytes()
    cli("run", stock("Third.", catch=3500), "--out", "out")
    assert assess.read("out").estimates.value("ofl", year=2019) == 2000
    assert Path("out/figures/catch.png").read_bytes() != drawn


def test_reused_results_keep_the_population_that_an_update_needs(cli, monkeypatch):
    cli("run", write_run(), "--no-report", "--out", "out")
    population = assess.read("out").attachments["population.json"]
    with monkeypatch.context() as patch:
        patch.delattr("assess.assessment.runner.run_assessment")
        cli("run", write_run(report={"date": "May 2020"}), "--no-report", "--out", "out")
    saved = assess.read("out")
    assert saved.config["report"]["date"] == "May 2020"
    assert saved.attachments["population.json"] == population


def test_without_pandoc_the_results_are_saved(cli, monkeypatch):
    cli("run", stock("Old."), "--out", "out")
    monkeypatch.setenv("ASSESS_PANDOC", "no-such-program")
    done = cli("run", stock("New.", catch=3500), "--out", "out")
    assert done.code == 0 and "there is no chapter" in " ".join(done.err.split())
    assert "2,000 t" in Path("out/summary.md").read_text() and not Path("out/report.docx").exists()


def test_the_word_files_elements_are_in_the_standards_order(cli):
    cli("run", stock(OWN_TABLE), "--out", "out")
    seen = set()
    for root in (part("document"), part("styles")):
        for name, order in ORDER.items():
            for element in root.iter(W + name):
                places = [order.split().index(etree.QName(child).localname) for child in element]
                assert places == sorted(places)
                seen.add(name)
    assert seen == ORDER.keys()
    assert [each.get(f"{W}val") for each in part("settings").iter(f"{W}compatSetting")] == ["15"]


def test_a_template_of_two_sections_keeps_its_header_and_footer(cli):
    template = docx.Document()
    template.sections[0].header.paragraphs[0].text = "Draft"
    template.sections[0].footer.paragraphs[0].text = "Council"
    template.add_section()
    template.save("template.docx")
    assert cli("run", stock("Text.", template="template.docx"), "--out", "out").code == 0
    (section,) = docx.Document("out/report.docx").sections
    assert [each.paragraphs[0].text for each in (section.header, section.footer)] == [
        "Draft",
        "Council",
    ]


def test_the_changes_since_the_last_run_and_the_risks_are_in_words(cli):
    catch = "year,catch\n2016,5\n2017,9\n"
    assess.run(
        write_stock({"catch": catch}, catch="catch.csv", harvest=TIER5), out="last", report=False
    )
    concern = {"level": 2, "reasons": "The catch was {{catch year=2017}} t."}
    risk = dict.fromkeys(("assessment", "population_dynamics", "ecosystem", "fishery"), concern)
    path = write_stock(
        {"catch": catch.replace(",9", ",19") + "2018,3\n"},
        catch="catch.csv",
        harvest=TIER5 | {"natural_mortality": 0.25},
        report={"last_run": "last", "risk": risk},
    )
    assert cli("run", path, "--out", "out").code == 0
    assert {
        "Fishery, catch: 2018 added; 2017 revised, by +111%.",
        f"Natural mortality changed from {TIER5['natural_mortality']} to 0.25.",
        "Ecosystem, level 2. The catch was 19 t.",
    } <= set(paragraphs())


def test_the_copied_outline_writes_the_built_in_chapter(cli):
    cli("run", stock("", chapter=None), "--out", "built_in")
    assert cli("outline", "stock.yaml", "--out", "mine.md").code == 0
    cli("run", stock("", chapter="mine.md"), "--out", "out")
    assert paragraphs() == paragraphs("built_in")


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/storage/format_1/*/stock.yaml")), ids=lambda p: p.parent.name
)
def test_check_foresees_every_name_and_number_that_a_run_offers(path):
    loaded = assess.load(path)
    assessment = open_assessment(loaded)
    outlook, results = outlook_of(loaded, assessment), run_assessment(loaded, assessment)
    exhibits = offered(results, [], tables_of(results))
    assert len(exhibits) > 3 and set(exhibits) <= set(outlook.exhibits())
    for row in results.estimates:
        keys = [f'{name}="{value}"' for name, value in row.key._asdict().items() if value][1:]
        assert foreseen(outlook, " ".join([row.quantity, *keys]))


def test_the_status_questions_quote_the_numbers_that_decided_them():
    results = assess.run("northern_rockfish")
    said = words_of(status(Context(results, [], {}, set())))
    now, ahead = (
        results.estimates.value("spawning_biomass", **key)
        for key in ({"year": 2014}, {"year": 2017, "scenario": "7"})
    )
    assert f"overfished? No. Estimated spawning biomass is {now:,.0f} t in 2014" in said
    assert f"Under scenario 7, spawning biomass is {ahead:,.0f} t in 2017" in said


def test_last_years_word_file_becomes_a_chapter_that_runs(cli):
    old, image = docx.Document(), io.BytesIO()
    old.add_heading("Summary", 1)
    old.add_paragraph("We recommend an ABC of 1,125 t in 2018, from 11,125 hauls by a@b.")
    rows = [
        ["Quantity", "2018", "2019"],
        ["OFL (t)", "1,500", "1,600"],
        ["ABC (t)", "1,125", "1,200"],
    ]
    for row, cells in zip(old.add_table(3, 3).rows, rows, strict=True):
        for cell, text in zip(row.cells, cells, strict=True):
            cell.text = text
    Image.new("RGB", (40, 20)).save(image, "PNG")
    old.add_picture(image)
    old.save("old.docx")
    done = cli("import", "chapter", "old.docx", "--out", "new")
    assert done.out.splitlines() == ["chapter.md, line 3: 1,125 could be {{abc year=Y+1}}"]
    assert cli("run", stock("", chapter="new/chapter.md"), "--out", "out").code == 0
    assert old.paragraphs[1].text in paragraphs() and Path("out/attachments/image_1.png").exists()
    assert "not a Word file" in cli("import", "chapter", "refs.bib").err


def test_last_years_typed_numbers_of_tables_and_figures_become_references(cli):
    old, image = docx.Document(), io.BytesIO()
    old.add_paragraph("See Table 15.2 and (Fig. 15.9), but not Table 3 of a paper.")
    old.add_paragraph().add_run("Table 15.2. Hauls").bold = True
    old.add_table(2, 2).cell(0, 0).text = "Year"
    Image.new("RGB", (40, 20)).save(image, "PNG")
    old.add_picture(image)._inline.docPr.set("descr", "A black map")
    old.add_paragraph("Figure 15.9: The area, as in Table 15.2.")
    old.save("old.docx")
    cli("import", "chapter", "old.docx", "--out", "new")
    assert cli("run", stock("", chapter="new/chapter.md"), "--out", "out").code == 0
    assert {
        "See Table 7-1 and (Figure 7-1), but not Table 3 of a paper.",
        "Table 7-1. Hauls",
        "Figure 7-1. The area, as in Table 7-1.",
    } <= set(paragraphs())
    picture = docx.Document("out/report.docx").inline_shapes[0]
    assert picture._inline.docPr.get("descr") == "A black map"
