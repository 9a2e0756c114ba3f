"""Last year's chapter in Word: its captions, its images and the tables that we make."""

import csv
import re
from pathlib import Path

import docx
import pytest

import assess
from assess.report.old_chapter.known_tables import known_as
from old_chapters import (
    LAST_SUMMARY,
    add_picture,
    add_table,
    add_xml,
    imported,
    printed,
    save_with_metafiles,
)

HAULS = [["Vessel", "Hauls"], ["Tern", "12"]]
CATCH = [["Year", "Catch (t)", "ABC"], *([str(year), "400", "900"] for year in range(2014, 2018))]
RISK = [
    ["Assessment", "Population dynamics", "Environmental/ecosystem", "Fishery performance"],
    ["Level 1: Normal"] * 4,
]


def captions(folder="out"):
    paragraphs = docx.Document(f"{folder}/report.docx").paragraphs
    return [p.text for p in paragraphs if p.style.name.lower() == "caption"]


def whole_chapter():
    old = docx.Document()
    old.add_heading("15. Assessment of the made-up stock", 1)
    old.add_heading("Executive Summary", 1)
    old.add_paragraph("For 2018, we recommend an ABC of 1,350 t. See Tables 15.1 and 15.2.")
    summary = add_table(old, LAST_SUMMARY)
    summary.cell(0, 1).merge(summary.cell(0, 2))
    summary.cell(3, 3).paragraphs[0].add_run("1").font.superscript = True
    old.add_paragraph("*Projections take last year's catch.")
    old.add_heading("Risk", 1)
    old.add_paragraph("Table 15.3 has the risks, and Figure 15.1a and Figures 15.2-15.3 the rest.")
    old.add_heading("Table 15.3. Levels of concern.", 5)
    add_table(old, RISK)
    old.add_heading("Tables", 1)
    old.add_heading("Table 15.1. Commercial catch by year.", 5)
    add_table(old, CATCH)
    old.add_paragraph()
    old.add_heading("Table 15.1 (continued)", 5)
    add_table(old, CATCH)
    old.add_heading("Table 15.2. Hauls.", 5)
    add_table(old, HAULS)
    old.add_heading("Table 15.4. Pasted from a spreadsheet.", 5)
    add_picture(old.add_paragraph(), form="GIF", shade=9)
    old.add_heading("Figures", 1)
    add_picture(old.add_paragraph(), r"C:\Users\someone\figs\map_2017.png")
    old.add_heading("Figure 15.1. The area.", 5)
    add_picture(old.add_paragraph(), form="GIF")
    old.add_heading("Figure 15.2. A metafile.", 5)
    add_picture(old.add_paragraph(), "Two bars", form="TIFF")
    old.add_heading("Figure 15.3. A TIFF.", 5)
    save_with_metafiles(old, "old.docx")
    return "old.docx"


def test_a_word_chapter_with_odd_captions_and_images_builds(cli):
    done, text, path = imported(whole_chapter())
    assert done.report == {"number": "15", "title": "Assessment of the made-up stock"}
    assert "someone" not in text and any("image2.png" in note for note in done.notes)
    assert [name[-3:] for name in sorted(done.files) if "image" in name].count("emf") == 2
    ran = cli("run", path, "--out", "out")
    assert ran.code == 0
    said = captions()
    labels = [re.match(r"\w+ 15-\d+", each)[0] for each in said]
    assert len(labels) == len(set(labels))
    assert {
        "Table 15-3. Hauls.",
        "Table 15-4. Pasted from a spreadsheet.",
        "Figure 15-1. The area.",
        "Figure 15-2. [To fill in: an image in EMF format] A metafile.",
        "Figure 15-3. A TIFF.",
    } <= set(said)
    assert "catch" in said[1].lower() and said[1].startswith("Table 15-2.")
    assert {
        "For 2018, we recommend an ABC of 1,350 t. See Table 15-2 and Table 15-3.",
        "[To fill in: a table, since this stock has no tbl-risk]",
        "[To fill in: a reference to tbl-risk] has the risks, and Figure 15-1a and Figure 15-2 "
        "to Figure 15-3 the rest.",
    } <= set(printed())
    assert printed().count("Tables") == printed().count("Figures") == 1
    warnings = {each.code: each for each in assess.read("out").notices}
    assert "3 gaps" in warnings["chapter-gap"].finding
    assert "2019 ABC is 1,125 t" in warnings["typed-summary"].finding


def test_swapped_tables_are_set_aside_and_give_last_years_columns(cli):
    done, text, path = imported(whole_chapter())
    assert re.findall(r"\{\{place (\S+) or gap", text) == ["tbl-summary", "tbl-risk", "tbl-catch"]
    set_aside = done.files["old_tables.md"].decode()
    for words in ("1,840", "Projections take", "Commercial catch by year", "Level 1"):
        assert words in set_aside and words not in text
    assert set_aside.count("2014") == 2 and sum("was replaced" in n for n in done.notes) == 3
    rows = list(csv.reader(done.files["last_assessment.csv"].decode("utf-8-sig").splitlines()))
    assert ["ofl (t)", "2018", "1800"] in rows and ["overfishing", "2016", "No"] in rows
    assert done.to_do[0].endswith("1,350 could be {{max_abc year=Y+1}} or {{abc year=Y+1}}")
    find = assess.run(path).estimates.find
    assert [find("abc", source="last_assessment", year=y) for y in (2018, 2019)] == [1350, 1380]


def with_ofl(ofl):
    return [row if row[0] != "OFL (t)" else [*row[:3], ofl, ofl] for row in LAST_SUMMARY]


@pytest.mark.parametrize(
    ("ofls", "taken"),
    [(["700", "1,100", "1,800"], "1800"), (["1,800", "1,800"], "1800"), (["700", "1,100"], None)],
)
def test_of_several_summaries_only_the_whole_stocks_is_taken(ofls, taken):
    old = docx.Document()
    for ofl in ofls:
        add_table(old, with_ofl(ofl))
        old.add_paragraph("Then:")
    old.save("old.docx")
    done, text, _ = imported("old.docx")
    assert text.count("{{gap this year's figures") == len(ofls) - bool(taken)
    if taken:
        assert f"ofl (t),2018,{taken}" in done.files["last_assessment.csv"].decode()
    else:
        assert "last_assessment.csv" not in done.files and "{{place" not in text


def bold(old):
    paragraph = old.add_paragraph()
    paragraph.add_run("Table 3").bold = True
    paragraph.add_run(": Hauls.")
    add_table(old, HAULS)


def below(old):
    add_table(old, HAULS)
    old.add_paragraph("Table 3. Hauls.")


def field(old):
    paragraph = old.add_paragraph("Table ", "Caption")
    add_xml(paragraph._p, '<w:fldSimple w:instr="SEQ Table"><w:r><w:t>3</w:t></w:r></w:fldSimple>')
    paragraph.add_run(" Hauls.")
    add_table(old, HAULS)


def first_row(old):
    table = add_table(old, [["Table 3. Hauls.", ""], *HAULS])
    table.cell(0, 0).merge(table.cell(0, 1))


def within_a_frame(old):
    cell = old.add_table(1, 1).cell(0, 0)
    cell.text = "Table 3. Hauls."
    add_table(cell, HAULS)


def two_lines(old):
    old.add_paragraph("Table 3")
    old.add_paragraph("Hauls.")
    add_table(old, HAULS)


def text_box(old):
    box = "<w:txbxContent><w:p><w:r><w:t>Table 3. Hauls.</w:t></w:r></w:p></w:txbxContent>"
    shape = f"<w:r><w:pict><v:shape><v:textbox>{box}</v:textbox></v:shape></w:pict></w:r>"
    add_xml(old.add_paragraph()._p, shape)
    add_table(old, HAULS)


def automatic_label(old):
    numbering = old.part.numbering_part.element
    level = '<w:lvl w:ilvl="0"><w:start w:val="3"/><w:lvlText w:val="Table %1."/></w:lvl>'
    add_xml(numbering, f'<w:abstractNum w:abstractNumId="90">{level}</w:abstractNum>')
    add_xml(numbering, '<w:num w:numId="90"><w:abstractNumId w:val="90"/></w:num>')
    add_xml(old.styles["Heading 5"].element.pPr, '<w:numPr><w:numId w:val="90"/></w:numPr>')
    old.add_heading("Hauls.", 5)
    add_table(old, HAULS)


@pytest.mark.parametrize(
    "add", [bold, below, field, first_row, within_a_frame, two_lines, text_box, automatic_label]
)
def test_a_caption_is_found_however_it_was_made(add):
    old = docx.Document()
    old.add_paragraph("Table 3 shows the hauls.")
    add(old)
    old.save("old.docx")
    _, text, _ = imported("old.docx")
    assert re.sub(r"[ -]+", " ", text).split("\n") == [
        *("@tbl 3 shows the hauls.", ""),
        *("| Vessel | Hauls |", "| | |", "| Tern | 12 |", ""),
        *(": Hauls. {#tbl 3}", ""),
    ]


@pytest.mark.parametrize("layout", ["above", "below", "same paragraph", "side by side"])
def test_each_figure_gets_its_own_caption(layout):
    old = docx.Document()
    table = old.add_table(2, 2) if layout == "side by side" else None
    for i, name in enumerate(["West", "East"]):
        places = [table.cell(row, i).paragraphs[0] if table else None for row in (0, 1)]
        first, second = (place or old.add_paragraph() for place in places)
        add_picture(second if layout == "above" else first, name, shade=i)
        (first if layout in ("above", "same paragraph") else second).add_run(f"Fig. {i}. {name}.")
    old.save("old.docx")
    found = re.findall(r'!\[(\w+)\.\].*#fig-(\d).*fig-alt="(\w+)"', imported("old.docx")[1])
    assert found == [("West", "0", "West"), ("East", "1", "East")]


def test_a_label_that_is_used_twice_is_never_guessed_at():
    old = docx.Document()
    for heading, cited, labels in (
        ("Data", "2.1", ["2.1", "2.2", "2.2"]),
        ("Appendix", "", ["2.1"]),
    ):
        old.add_heading(heading, 1)
        old.add_paragraph("See Table 2.1." + " Table 2.2 and Table 2.9 too." * bool(cited))
        for label in labels:
            old.add_paragraph(f"Table {label}. Hauls.")
            add_table(old, HAULS)
    old.add_paragraph("So does Table 2.1 in Kelp et al. (2001).")
    old.save("old.docx")
    done, text, _ = imported("old.docx")
    assert re.findall(r"See (@\S+)\.", text) == ["@tbl-2-1", "@tbl-2-1-v2"]
    assert re.findall(r"\{#(tbl\S+)\}", text) == ["tbl-2-1", "tbl-2-2", "tbl-2-2-v2", "tbl-2-1-v2"]
    assert "Try @tbl-2-2 or @tbl-2-2-v2" in done.to_do[0] and "(Table 2.9)" in done.to_do[1]
    assert "Table 2.1 in Kelp" in text


def test_fields_revisions_and_the_table_of_contents():
    old = docx.Document()
    old.styles.add_style("table of figures", 1)
    old.add_paragraph("Table 3. Hauls. 45", "table of figures")
    citing = old.add_paragraph("See Table ")._p
    add_xml(citing, '<w:hyperlink w:anchor="_Ref1"><w:r><w:t>3</w:t></w:r></w:hyperlink>')
    add_xml(citing, '<w:del w:id="1" w:author="a"><w:r><w:delText> never</w:delText></w:r></w:del>')
    add_xml(citing, '<w:ins w:id="2" w:author="a"><w:r><w:t>, please.</w:t></w:r></w:ins>')
    old.add_paragraph("Table 3. Hauls by")
    old.add_paragraph("vessel.")
    add_table(old, HAULS)
    old.save("old.docx")
    done, text, _ = imported("old.docx")
    assert text.startswith("See @tbl-3, please.\n") and ": Hauls by vessel. {#tbl-3}" in text
    assert "table of contents" in done.notes[0] and "tracked changes" in done.notes[1]


YEARS = [[str(year), "1", "2"] for year in range(2001, 2005)]
SCENARIOS = [["Year", "Max F", "No fishing"], *YEARS]


@pytest.mark.parametrize(
    ("caption", "rows", "name"),
    [
        ("", [["Species", "Year", "Biomass", "OFL", "ABC", "TAC", "Catch"]], "tbl-plan-team"),
        ("", [["Area", "OFL", "ABC", "TAC", "Catch", "OFL", "ABC"]], "tbl-plan-team-by-area"),
        ("", [["", "West"], ["Apportionment", "5%"], ["2018 ABC", "3"]], "tbl-apportionment"),
        (
            "Biomass from the trawl survey",
            [["Year", "Biomass", "CV"], *YEARS],
            "tbl-survey-biomass",
        ),
        ("Spawning biomass and recruits", [["Year", "SSB", "R"], *YEARS], "tbl-population"),
        ("Projections of catch and spawning biomass", SCENARIOS, "tbl-scenarios"),
        ("Projected spawning biomass", SCENARIOS, "tbl-projected-spawning-biomass"),
        ("Catch by year", [["Year", "Catch", "Management measures"], *YEARS], None),
        ("Rates and biomass. One is from a random-effects model.", [["Year"] * 3, *YEARS], None),
        ("Catch by gear", [["Year", "Trawl", "Pot"], *YEARS], None),
        ("Research catch", [["Year", "Catch", "Total"], *YEARS], None),
        ("", [["", *RISK[0]], ["Level 1", *"abcd"], ["Level 2", *"abcd"]], None),
        ("", [RISK[0], ["Level 1: " + "since nothing is amiss, " * 5] * 4], None),
    ],
)
def test_only_a_table_that_we_make_is_swapped(caption, rows, name):
    assert known_as(caption, "", rows) == name


@pytest.mark.slow
@pytest.mark.parametrize("stock", ["bsai_shortraker", "northern_rockfish"])
def test_our_own_word_file_builds_again_with_each_label_once(cli, stock):
    assert cli("run", stock, "--out", "first").code == 0
    done, text, _ = imported("first/report.docx")
    assert "{{gap" not in text and "{{place tbl-summary or gap}}" in text
    config = Path(assess.load(stock).path)
    stated = config.read_text().replace("../", f"{config.parent.as_posix()}/../")
    Path("again.yaml").write_text(re.sub(r"(?m)^(  chapter: ).*", r"\1new/chapter.md", stated))
    assert cli("run", "again.yaml", "--out", "out").code == 0
    said = [each for each in captions() if "(continued)" not in each]
    labels = [re.findall(r"(?:Table|Figure) [\d-]+", each) for each in said]
    assert all(len(each) == 1 for each in labels) and len({*map(tuple, labels)}) == len(said)
    first, last = (assess.read("first").estimates, done.files["last_assessment.csv"].decode())
    assert f"ofl (t),2015,{first.value('ofl', year=2015):.0f}" in last


def test_the_command_says_what_it_did_and_overwrites_nothing(cli):
    done = cli("import", "chapter", whole_chapter(), "--out", "new")
    assert "last_assessment: new/last_assessment.csv\nreport:\n  chapter: new/chap" in done.err
    lines = Path("new/chapter.md").read_text(encoding="utf-8").split("\n")
    gaps = re.findall(r"line (\d+): a gap", done.out)
    assert len(gaps) == 2 and all("{{gap" in lines[int(line) - 1] for line in gaps)
    Path("new/chapter.md").write_text("Mine.")
    assert "exists already" in cli("import", "chapter", "old.docx", "--out", "new").err
    docx.Document().save("empty.docx")
    assert "has no text" in cli("import", "chapter", "empty.docx").err
    Path("old.doc").write_bytes(b"\xd0\xcf\x11\xe0")
    assert "not a Word file" in cli("import", "chapter", "old.doc").err
