"""The warnings of an author's text: its gaps, and typed limits that the run does not give."""

from pathlib import Path

import docx
import pytest
from lxml import html

import assess
from assess.cycle.chapter_notices import with_chapter_notices
from assess.report.chapter.typed_limits import typed_notices
from assess.report.chapter.undescribed_images import image_notices
from old_chapters import LAST_SUMMARY, picture, pipe_table, printed, stock_with

GAPS = (
    "It is {{gap the ABC}} t.<!-- {{gap not this}} -->\n\n{{place tbl-catch or gap}}\n\n"
    "{{place tbl-risk or gap}}\n\nSee @tbl-risk and @tbl-catch.\n"
)


def test_gaps_are_shown_and_warned_of_until_they_are_filled(cli, monkeypatch):
    warning = "chapter.md, lines 1, 5: the text has 2 gaps still to be filled."
    assert warning in cli("check", stock_with(GAPS)).err
    assert warning in cli("run", stock_with(GAPS), "--out", "out").err
    assert {
        "It is [To fill in: the ABC] t.",
        "See [To fill in: a reference to tbl-risk] and Table 1.",
        "Warning: The text has 2 gaps still to be filled.",
    } <= set(printed())
    runs = (run for p in docx.Document("out/report.docx").paragraphs for run in p.runs)
    assert [run.bold for run in runs if run.font.highlight_color] == [True] * 3
    assert len(html.parse("out/report.html").xpath("//mark/strong")) == 3

    monkeypatch.delattr("assess.assessment.runner.run_assessment")
    again = cli("run", stock_with("\n" + GAPS.partition("\n")[2]), "--no-report", "--out", "out")
    assert "chapter.md, line 5: the text has 1 gap" in again.err and "no tbl-risk" in again.err
    filled = cli("run", stock_with("Done."), "--no-report", "--out", "out")
    assert filled.code == 0 and "Warning" not in filled.err and not assess.read("out").notices


def test_an_image_with_no_alt_text_is_warned_of_until_it_has_some(cli):
    Path("map.png").write_bytes(picture().getvalue())
    config = stock_with("# Area\n\n![](map.png)\n")
    for done in (cli("check", config), cli("run", config, "--no-report", "--out", "out")):
        said = " ".join(done.err.split())
        assert done.code == 0 and "chapter.md, line 3: 1 image has no description" in said
        assert "fig-alt=" in said and '{code: no-alt-text, subject: "chapter.md, 1 image"' in said
    config = stock_with('# Area\n\n![](map.png){fig-alt="A map."}\n')
    assert cli("run", config, "--no-report", "--out", "out").code == 0
    assert not assess.read("out").notices


@pytest.mark.parametrize(
    ("image", "is_bare"),
    [
        ("![ ](map.png)", True),
        ('![](<map (1).png> "A title"){#fig-map width=50%}', True),
        ('![](map.png){fig-alt=" "}', True),
        ("![][map]\n\n[map]: map.png", True),
        ("![Strata](map.png)", False),
        ("![](map.png){fig-alt=Strata}", False),
        ("![](map.png){width=50%\nfig-alt='The strata'}", False),
        ('![](map.png){fig-alt="The author\'s strata of {{year}}"}', False),
        ("`![](map.png)` <!-- ![](map.png) --> \\![](map.png)", False),
    ],
)
def test_a_caption_or_a_description_serves_as_alt_text(image, is_bare):
    notices = image_notices({"c.md": f"<!--\n-->\n{image}\n"})
    assert [each.subject.place for each in notices] == ["c.md, line 3"] * is_bare


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("stock"))
        return assess.run(stock_with(""))


def findings(results, text, heading="# Executive Summary\n\n"):
    return [str(each) for each in typed_notices(results, {"c.md": heading + text})]


@pytest.mark.parametrize(
    "text",
    [
        "The 2019 ABC is 1,350 t.",
        "The {{year year=Y+1}} ABC is\n**1,350** {{unit}}.",
        "For the 2018 fishery, we recommend the maximum ABC of 1,350 t.",
        "The recommended 2018 ABC and OFL are 1,350 t and 1,500 t.",
        "The corresponding OFL is 1,350 t.",
        "The ABC for 2020 is 1,350 mt, which is up from the 2018 ABC of 1,200 t.",
        "The overfishing level (OFL) for 2019 is 1,500 t and the ABC is 1,350 t.",
    ],
)
def test_a_typed_limit_that_differs_is_warned_of(results, text):
    (said,) = findings(results, text)
    assert said.startswith(f"c.md, line {3 + text.count(chr(10))}: ") and " of 1,350 " in said
    assert "is 1,125 t" in said or "OFL is 1,500 t" in said


@pytest.mark.parametrize(
    "text",
    [
        "The 2019 ABC and OFL are 1,125 t and 1,500 t.",
        "The 2019 ABC is about 1,100 t, and the OFL is 1.5 kt.",
        "The 2019 ABC is {{abc year=Y+1}} t, compared with an ABC of 1,350 t last year.",
        "The 2018 ABC was 1,350 t. In 2015, the OFL rose to 1,900 t.",
        "Last year, we recommended an ABC of 1,350 t for 2019.",
        "Last year's projected ABC for 2019 is 1,380 t.",
        "The 2019 ABC is 225 t less than before. The ABC falls by 225 t, a decrease of 225 t.",
        "The ABC rests on a biomass of 9,000 t and a catch of 700 t in 2019.",
        "Under Model 2, the 2019 ABC is 900 t. A lower M would give an ABC of 800 t.",
        "## Responses to SSC Comments\n\nThe SSC asks why the ABC is 1,350 t.",
        "# Introduction\n\nThe ABC is 1,350 t.",
        "<!-- The ABC is 1,350 t. -->",
        pipe_table([["", "2016", "2017"], ["OFL", "1", "2"], ["ABC", "1", "2"]]),
        pipe_table([["", "2019", "2020"], ["OFL (kt)", "1.5", "1.50"], ["ABC", "1125", "1,125"]]),
        "# Appendix A\n\n" + pipe_table(LAST_SUMMARY),
    ],
)
def test_what_is_right_or_of_other_years_is_not(results, text):
    assert findings(results, text) == []


@pytest.mark.parametrize("form", ["**{}**", "{}", "## 1. {} {{#top}}"])
def test_the_executive_summary_is_found_whatever_its_heading(results, form):
    start, end = (form.format(each) for each in ("Executive Summary", "Introduction"))
    assert (
        len(findings(results, f"{start}\n\nThe ABC is 9 t.\n\n{end}\n\nThe OFL is 9 t.", "")) == 1
    )


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (pipe_table(LAST_SUMMARY), "gives advice for 2018 and 2019, and this assessment is for 20"),
        (
            "Quantity   2019    2020\n--------  ------  ------\nOFL (t)    1,500   1,500\n"
            "ABC (t)    1,125   1,126\n",
            "gives the 2020 ABC as 1,126, not 1,125.",
        ),
        (
            "+-----+-------+-------+\n|     | 2019  | 2020  |\n+=====+=======+=======+\n"
            "| OFL | 15^a^ | 1,500 |\n+-----+-------+-------+\n| ABC | 1,125 | 1,125 |\n"
            "+-----+-------+-------+\n",
            "gives the 2019 OFL as 15, not 1,500.",
        ),
    ],
)
def test_a_typed_summary_table_that_differs_is_warned_of(results, table, said):
    (warning,) = findings(results, table, "# Harvest\n\n")
    assert warning.startswith("c.md, line 3: ") and said in warning


def test_a_typed_limit_can_be_accepted(cli):
    text = "# Executive Summary\n\nThe 2019 ABC is 1,000 t.\n"
    done = cli("run", stock_with(text), "--no-report", "--out", "out")
    assert '{code: typed-summary, subject: "chapter.md, ABC, 1000"' in done.err
    entry = {"code": "typed-summary", "subject": "chapter.md, ABC, 1000", "reason": "Of a part."}
    cli("run", stock_with(text, accept=[entry]), "--no-report", "--out", "out")
    assert [each.reason for each in assess.read("out").notices] == ["Of a part."]
    Path("chapter.md").write_text("Right.")
    cli("run", "stock.yaml", "--no-report", "--out", "out")
    assert [each.code for each in assess.read("out").notices] == ["unmatched-acceptance"]


def test_the_bundled_chapter_gives_no_warning():
    config = assess.load("bsai_shortraker")
    results = assess.run(config)
    assert with_chapter_notices(results, config).notices == results.notices
