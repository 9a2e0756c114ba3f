"""slides.pptx: what the standard slides hold, and what an author can add."""

import io
import zipfile
from pathlib import Path

import docx
import pptx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pptx.util import Inches

import assess
from assess.report.elements import Table
from assess.report.formats.grid import table_node
from assess.report.slides import fitting
from assess.report.slides.points import Point, Run, Sorted
from further import (
    HOSTILE,
    cells_of,
    description_of,
    lines_of,
    pictures_of,
    slides_of,
    write_authored,
)
from report_runs import RISK
from shown import command
from support import contents


@pytest.fixture(scope="module")
def shortraker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shortraker")
    assert command("run", "bsai_shortraker", "--also", "slides", "--out", folder) == 0
    return folder


def authored(cli, text=None, report=None, files=None, **config):
    slides = {"text": "slides.md"} if text else {}
    report = {"also": ["slides"], "slides": slides} | (report or {})
    write_authored({"slides.md": text or ""} | (files or {}), report, **config)
    done = cli("run", "stock.yaml", "--out", "out")
    return done._replace(err=" ".join(done.err.split()))


def test_the_deck_says_what_the_chapter_says(shortraker):
    slides, word = slides_of(shortraker / "slides.pptx"), docx.Document(shortraker / "report.docx")
    assert 10 <= len(slides) <= 15 and next(iter(slides)) == word.core_properties.title
    assert lines_of(slides["Recommendation"])[0] == (
        "The recommended 2015 ABC and OFL are 518 t and 690 t."  # as in the 2014 chapter
    )
    prose = " ".join(paragraph.text for paragraph in word.paragraphs)
    for title in ("Recommendation", "Fit to the survey", "Biomass"):
        lines = lines_of(slides[title])
        assert lines and all(line.removesuffix(".") in prose for line in lines)
    summary = [[cell.text for cell in row.cells] for row in word.tables[0].rows]
    assert cells_of(slides["Summary of results"])[1:] == summary[1:]


def test_everything_is_described_and_lies_on_its_slide_with_lettering_of_14_points(shortraker):
    deck = pptx.Presentation(shortraker / "slides.pptx")
    pictures = [each for slide in deck.slides for each in pictures_of(slide)]
    assert len(pictures) >= 4
    for picture in pictures:
        inches_drawn = Image.open(io.BytesIO(picture.image.blob)).width / 300
        assert 8 * picture.width.inches / inches_drawn >= 14  # a tick's label is drawn at 8 points
        assert "against year" in description_of(picture)
    for slide in deck.slides:
        ids = [shape.shape_id for shape in slide.shapes]
        assert len(set(ids)) == len(ids)
        assert all(int(size) >= 1400 for size in slide.element.xpath(".//a:tbl//a:rPr/@sz"))
        for shape in slide.shapes:
            assert 0 <= shape.left <= shape.left + shape.width <= deck.slide_width
            assert 0 <= shape.top <= shape.top + shape.height <= deck.slide_height
            assert shape.has_text_frame or len(description_of(shape)) > 10


@pytest.mark.slow
def test_a_model_with_ages_keeps_what_matters_most_within_15_slides(cli):
    import by_age

    config = {"harvest": {"rule": "tier3", "simulations": 20}, "report": {"risk": RISK}}
    by_age.stock(None, "logistic", config)
    assert cli("retro", "stock.yaml", "--peels", 2, "--out", "out/retro", "--no-report").code == 0
    assert cli("run", "stock.yaml", "--out", "out", "--also", "slides").code == 0
    slides, results = slides_of("out/slides.pptx"), assess.read("out")
    assert len(slides) == 15
    assert {"Fit to the survey", "Recruitment", "Fit to the compositions"} <= set(slides)
    spawners = results.estimates.value("spawning_biomass", year=2024)
    assert f"in 2024 is estimated at {spawners:,.0f} t" in lines_of(slides["Spawning biomass"])[-1]
    rho = assess.read("out/retro").estimates.value("mohns_rho", source="spawning_biomass")
    assert f"{abs(rho):.3f}" in lines_of(slides["Retrospective analysis"])[0]
    assert "Level 3: Extreme concern" in cells_of(slides["Risk table"])[1]
    ofl = results.estimates.value("ofl", year=2025)
    assert f"The OFL is {ofl:,.0f} t." in " ".join(lines_of(slides["Risk table"]))


def test_users_text_stays_text_and_a_label_is_on_every_slide(cli):
    authored(cli, report={"authors": [HOSTILE]}, name=HOSTILE, labels=[HOSTILE])
    slides = slides_of("out/slides.pptx")
    assert HOSTILE in lines_of(slides[f"Assessment of {HOSTILE}"])
    for slide in slides.values():
        assert HOSTILE in [
            s.text for s in slide.shapes if s.has_text_frame and not s.is_placeholder
        ]


def test_a_warning_is_shown_until_it_is_accepted(cli):
    limits = "year,ofl,abc\n2017,200,150\n2018,9000,8000\n"
    done = authored(cli, files={"limits.csv": limits}, specifications="limits.csv")
    (notice,) = assess.read("out").notices
    assert (
        done.code == 0
        and notice.finding[1:] in lines_of(slides_of("out/slides.pptx")["Warnings"])[0]
    )
    accept = [{"code": notice.code, "subject": notice.subject.name, "reason": "It was cut."}]
    authored(cli, files={"limits.csv": limits}, specifications="limits.csv", accept=accept)
    assert "Warnings" not in slides_of("out/slides.pptx")


def test_what_the_chapter_omits_is_on_no_slide(cli):
    authored(cli)
    assert "Catch" in slides_of("out/slides.pptx")
    files = {"chapter.md": "# Summary\n\n{{omit fig-catch}}\n"}
    authored(cli, report={"chapter": "chapter.md"}, files=files)
    assert "Catch" not in slides_of("out/slides.pptx")


def test_a_catch_reports_slides_have_its_table(cli):
    report = {"catch_report": {"previous_assessment": 2017, "next_assessment": 2020}}
    assert authored(cli, report=report, catch_as_of="2018-10-01").code == 0
    rows = cells_of(slides_of("out/slides.pptx")["Summary of results"])
    assert [row[0] for row in rows[1:]] == ["2017", "2018", "2019", "2020"] and "150" in rows[3]


OWN = """{{omit fig-catch}}

# Recommendation

We advise **{{abc year=Y+1}} t**, with $F_{OFL}$ unknown.[^n] See @tbl-summary.

[^n]: Tier 6 has no rate.

# Surveys

1. First
    - within [a page](https://example.org)
2. Second

::: notes
Speak up.
:::

## The catch

{{place tbl-catch}}

# Map

![Strata](map.png){fig-alt="A teal strip."}

# Gears

| Gear | Catch |
|:--|--:|
| Trawl | {{catch year=2017}} |
"""


def test_an_authors_slides_replace_those_of_the_same_title_and_the_rest_come_last(cli):
    assert authored(cli, OWN).code == 0
    slides = slides_of("out/slides.pptx")
    titles = list(slides)
    assert titles[1] == "Recommendation" and "Catch" not in titles
    assert titles[-4:] == ["Surveys", "The catch", "Map", "Gears"]
    assert lines_of(slides["Recommendation"]) == [
        "We advise 150 t, with FOFL unknown. See Table 1."
    ]
    element = slides["Recommendation"].element
    assert element.xpath(".//a:r[a:rPr/@b]/a:t/text()") == ["150", " ", "t"]
    assert "".join(element.xpath(".//a:r[a:rPr/@baseline]/a:t/text()")) == "OFL"
    notes = [
        slides[title].notes_slide.notes_text_frame.text for title in titles[1 :: len(titles) - 5]
    ]
    assert notes == ["Tier 6 has no rate.", "Speak up."]
    lines = slides["Surveys"].placeholders[1].text_frame.paragraphs
    assert [(each.text, each.level) for each in lines] == [
        ("First", 0),
        ("within a page", 1),
        ("Second", 0),
    ]
    assert lines[1].runs[-1].hyperlink.address == "https://example.org"
    assert ["2017", "300"] in [row[:2] for row in cells_of(slides["The catch"])]
    assert cells_of(slides["Gears"]) == [["Gear", "Catch"], ["Trawl", "300"]]
    (picture,) = pictures_of(slides["Map"])
    assert description_of(picture) == "A teal strip."
    assert picture.height / picture.width == pytest.approx(10, rel=1e-3)


def test_a_saved_run_holds_the_authors_slides(cli):
    authored(cli, OWN)
    for file in ("slides.md", "map.png", "out/slides.pptx"):
        Path(file).unlink()
    assert cli("report", "out").code == 0 and pictures_of(slides_of("out/slides.pptx")["Map"])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Words.\n\n# A\n", "slides.md: the first slide has no title"),
        (
            "# A\n\n{{tables}}\n",
            "slides.md, line 3, {{tables}}: this directive cannot be used in slides",
        ),
        ("# A\n\n{{place fig-cach}}\n", "line 3, {{place fig-cach}}: this stock has no 'fig-cach'"),
        ("# A\n\n{{abx year=Y+1}}\n", "slides.md, line 3, {{abx year=Y+1}}: this run has no"),
        ("# A\n\n`r abc`\n", "slides.md, line 3, `r abc`: "),
        ("# A\n\n![M](absent.png)\n", "slides.md, line 3, absent.png: there is no such image"),
    ],
)
def test_a_slip_in_the_slides_is_found_by_check(cli, text, said):
    write_authored({"slides.md": text}, {"slides": {"text": "slides.md"}})
    done = cli("check", "stock.yaml")
    assert done.code == 2 and said in " ".join(done.err.split())


def test_a_gap_in_the_slides_is_shown_and_warned_of(cli):
    assert "slides.md, line 3: the text has 1 gap" in authored(cli, "# A\n\n{{gap a map}}\n").err
    assert lines_of(slides_of("out/slides.pptx")["A"]) == ["[To fill in: a map]"]
    assert [each.code for each in assess.run("stock.yaml").notices] == ["chapter-gap"]


def test_a_slide_that_cannot_hold_its_content_is_warned_of(cli):
    wide = "|" + "c|" * 30 + "\n|" + "-|" * 30 + "\n|" + "1234567|" * 30
    said = authored(cli, f"# Long\n\n{'word ' * 900}\n\n# Wide\n\n{wide}\n\n# Fine\n\nWords.\n").err
    assert "'Long' holds too much" in said and "'Wide' holds" in said and said.count("much") == 2


def test_citing_what_the_chapter_lacks_is_refused_and_nothing_is_lost(cli):
    authored(cli)
    before = contents("out")
    done = authored(cli, "# A\n\nSee @tbl-settings.\n")
    assert done.code == 2 and "line 3, @tbl-settings: the chapter does not show this" in done.err
    assert contents("out") == before


def made_up_template(path, is_potx=False):
    deck = pptx.Presentation()
    deck.slide_master.placeholders[0].left = Inches(2)
    old = deck.slides.add_slide(deck.slide_layouts[1])
    old.shapes.title.text = old.notes_slide.notes_text_frame.text = "Embargoed"
    picture = io.BytesIO()
    Image.new("RGB", (7, 7)).save(picture, "GIF")
    old.shapes.add_picture(picture, 0, 0)
    deck.core_properties.comments = "Embargoed"
    deck.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(path, "w") as copy:
        for name in source.namelist():
            kind = b"ml.template.main" if is_potx else b"ml.presentation.main"
            copy.writestr(name, source.read(name).replace(b"ml.presentation.main", kind))


@pytest.mark.parametrize("name", ["look.pptx", "look.potx"])
def test_a_template_gives_its_look_and_none_of_its_content(cli, name):
    made_up_template(name, name.endswith("potx"))
    assert authored(cli, report={"slides": {"template": name}}).code == 0
    deck = pptx.Presentation("out/slides.pptx")
    assert deck.slide_width == Inches(10) and deck.slides[1].shapes.title.left == Inches(2)
    assert all(s.left + s.width <= Inches(10) for slide in deck.slides for s in pictures_of(slide))
    with zipfile.ZipFile("out/slides.pptx") as file:
        names = file.namelist()
        assert len(set(names)) == len(names) and not any(each.endswith(".gif") for each in names)
        assert not any(b"Embargoed" in file.read(each) for each in names)


def test_a_file_that_is_no_usable_template_is_refused(cli):
    docx.Document().save("word.pptx")
    Path("text.pptx").write_text("Words")
    bare = pptx.Presentation()
    for layout in [each for each in bare.slide_layouts if each.name != "Blank"]:
        bare.slide_layouts.remove(layout)
    bare.save("bare.pptx")
    for name, said in (
        ("word", "this is not a Power"),
        ("text", "this is not"),
        ("bare", "no layout"),
    ):
        done = authored(cli, report={"slides": {"template": f"{name}.pptx"}})
        assert done.code == 2 and f"{name}.pptx: {said}" in done.err


ROOM = fitting.Room(880, 420)
WORDS = st.text("ab ", max_size=60)


@given(
    st.integers(1, 6), st.lists(st.lists(WORDS, min_size=6, max_size=6), min_size=1, max_size=50)
)
def test_a_table_keeps_every_row_and_each_part_fits(count, rows):
    rows = [row[:count] for row in rows]
    table = table_node(Table("", ["Heading"] * count, rows), on_paper=False)
    parts = fitting.table_parts(fitting.grid_of(table, Sorted(str)), ROOM)
    kept = [[box.text.strip() for box in row] for part in parts for row in part.body]
    assert kept == [[cell.strip() for cell in row] for row in rows]
    assert all(part.head and part.height <= ROOM.height for part in parts)
    assert all(sum(part.widths) == pytest.approx(ROOM.width) for part in parts)


@given(st.lists(st.integers(1, 600), max_size=30))
def test_text_keeps_every_point_and_each_part_fits(lengths):
    points = [Point([Run("a" * length)]) for length in lengths]
    parts = fitting.text_parts(points, ROOM)
    assert [point for part, _ in parts for point in part] == points
    assert all(fitting.text_height(part, size, ROOM.width) <= ROOM.height for part, size in parts)
