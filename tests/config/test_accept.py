"""An author accepts a warning by its code and subject, with a reason."""

import json
from pathlib import Path

import docx
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

import assess
from assess.config.accept import Acceptance, lines_to_accept, with_reasons
from assess.core.notices import About, Notice
from ss_model import LAST
from ss_report import write_run
from support import RANDOM_EFFECTS, TIER5, edit, example, refusal, run, write_stock

REASON = "One haul met a school."
ODD_2014 = {"code": "odd-value", "subject": "survey, 2014", "reason": REASON}


def survey(*odd_years):
    usual = {year: 6000 + 400 * (year - 2000) for year in range(2000, 2019)}
    rows = [(year, 200_000 if year in odd_years else usual[year], 0.1) for year in usual]
    return {"survey": [("year", "biomass", "cv"), *rows]}


def below_the_title(page):
    paragraphs = (each.text_content() for each in html.parse(page).xpath("//header//p"))
    lines = (" ".join(words.split()) for words in paragraphs)
    return [line for line in lines if line.startswith(("Warning", "Accepted"))]


def word_text(file):
    return " ".join(paragraph.text for paragraph in docx.Document(file).paragraphs)


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text + "\n", encoding="utf-8")


def printed_lines(done):
    return [line for line in done.err.splitlines() if line.startswith(("accept:", "  - {"))]


def test_an_accepted_warning_leaves_the_title_page_and_stays_in_the_diagnostics(cli):
    path = write_stock(survey(2014), harvest=TIER5)
    first = cli("run", path, "--out", "out")
    limits = Path("out/estimates.csv").read_bytes()
    (warning,) = below_the_title("out/report.html")
    assert "200,000" in warning and warning in word_text("out/report.docx")

    reason = "A <b>school</b> of *fish*, $5 & {{abc}} [@key]."
    append(path, "\n".join(printed_lines(first)).replace('""', json.dumps(reason)))
    second = cli("run", path, "--out", "out")
    assert second.code == 0 and "Warning" not in second.err and not printed_lines(second)
    assert below_the_title("out/report.html") == []
    assert "Warning" not in word_text("out/report.docx")
    (accepted,) = below_the_title("out/diagnostics.html")
    assert accepted.startswith("Accepted: survey.csv, line 16: the 2014 value")
    assert accepted.endswith(f"Reason: {reason}")
    assert Path("out/estimates.csv").read_bytes() == limits

    assert cli("report", "out").code == 0
    assert below_the_title("out/diagnostics.html") == [accepted]


def test_the_saved_run_keeps_the_record_and_its_reason():
    assess.run(write_stock(survey(2014), accept=[ODD_2014]), out="out", report=False)
    (notice,) = assess.read("out").notices
    assert (notice.code, notice.subject.name, notice.reason) == tuple(ODD_2014.values())
    assert json.loads(Path("out/run.json").read_text())["warnings"] == []


def test_accepting_one_years_value_does_not_accept_another(cli):
    done = cli("run", write_stock(survey(2014, 2018), accept=[ODD_2014]), "--no-report")
    assert printed_lines(done) == ['  - {code: odd-value, subject: "survey, 2018", reason: ""}']
    (warning,) = run(survey(2014, 2018), accept=[ODD_2014]).warnings
    assert "the 2018 value" in warning


def test_a_warning_of_several_years_is_raised_again_when_a_year_joins_them():
    accept = [{"code": "late-rows", "subject": "survey, 2017", "reason": "A rerun of 2016."}]
    without_2018 = {"survey": survey()["survey"][:-1]}
    assert run(without_2018, assessment_year=2016, accept=accept).warnings == []
    notices = run(survey(), assessment_year=2016, accept=accept).open_notices
    assert [notice.code for notice in notices] == ["late-rows", "unmatched-acceptance"]


@pytest.mark.parametrize(("year", "is_accepted"), [(LAST, True), (LAST - 1, False)])
def test_a_doubt_about_last_years_stock_synthesis_run_does_not_cover_this_years(year, is_accepted):
    entry = {"code": "large-gradient", "subject": f"report, {year}", "reason": "Jitter agrees."}
    path = write_run(accept=[entry])
    edit("Report.sso", "Level: 2e-05", "Level: 0.003")
    (notice,) = (each for each in assess.run(path).notices if each.code == "large-gradient")
    assert bool(notice.reason) == is_accepted


@pytest.mark.parametrize(
    "change", [{"subject": "survey, 2013"}, {"subject": "survey"}, {"code": "old-survey"}], ids=str
)
def test_an_entry_that_matches_nothing_is_reported_by_its_line(change, cli):
    path = write_stock(survey(2014), accept=[ODD_2014, ODD_2014 | change])
    line = len(path.read_text().splitlines()) - 2
    (warning,) = assess.run(path).warnings
    assert warning.startswith(f"stock.yaml, line {line}") and "no warning has the code" in warning
    assert "which matches no warning about the" in " ".join(cli("check", path).err.split())


def test_that_report_is_for_the_author_and_cannot_itself_be_accepted(cli):
    own = {"code": "unmatched-acceptance", "subject": ODD_2014["subject"], "reason": "Hush."}
    done = cli("run", write_stock(survey(), accept=[ODD_2014, own]), "--out", "out")
    assert done.code == 0 and not printed_lines(done)
    assert len(below_the_title("out/diagnostics.html")) == 2
    assert below_the_title("out/report.html") == []


@pytest.mark.parametrize("reason", [{}, {"reason": ""}, {"reason": " "}], ids=str)
def test_an_entry_needs_a_reason(reason):
    message = refusal(run, accept=[{"code": "odd-value", "subject": "survey, 2014"} | reason])
    assert "stock.yaml, line" in message and "reason" in message and "remove" not in message
    assert not reason or "write why this warning is harmless" in message


def test_case_and_spaces_do_not_count():
    assert run(survey(2014), accept=[ODD_2014 | {"subject": "Survey,2014 "}]).warnings == []


def test_a_subject_that_is_only_a_year_needs_no_quotes():
    entry = {"code": "old-fit", "subject": 2014, "reason": REASON}
    assert assess.load(write_stock(accept=[entry])).settings.accept[0].subject == "2014"


def test_check_shows_the_line_and_then_the_reason(cli):
    lines = printed_lines(cli("check", write_stock(survey(2014))))
    assert yaml.safe_load("\n".join(lines)) == {"accept": [ODD_2014 | {"reason": ""}]}
    done = cli("check", write_stock(survey(2014), accept=[ODD_2014]))
    assert REASON in " ".join(done.err.split()) and "Warning" not in done.err


def test_a_refusal_cannot_be_accepted():
    tables = survey()
    tables["survey"][15] = (2014, 9_000_000, 0.1)
    assert "line 16" in refusal(run, tables, accept=[ODD_2014])


def test_an_evaluation_knows_what_the_run_accepts(cli):
    path = write_stock(survey(2014), accept=[ODD_2014])
    done = cli("retro", path, "--peels", 2, "--jobs", 1, "--no-report")
    assert done.code == 0 and "Warning" not in done.err


@pytest.mark.parametrize("where", ["member", "complex"])
def test_a_members_warning_is_accepted_in_its_own_config_or_in_the_complexs(where):
    entries = {"member": ODD_2014, "complex": ODD_2014 | {"subject": "Skate, survey, 2014"}}
    accept = {where: [entries[where]]}
    write_stock(survey(2014), "skate", name="Skate", harvest=TIER5, accept=accept.get("member"))
    members = {"Skate": {"rule": "from_config", "config": "../skate"}}
    results = run(folder="complex", estimator=None, members=members, accept=accept.get("complex"))
    assert [(each.subject.name, each.reason) for each in results.notices] == [
        ("Skate, survey, 2014", REASON)
    ]


@given(st.text(min_size=1).filter(lambda text: text.strip()))
def test_the_printed_line_accepts_its_warning_whatever_the_subject_holds(name):
    notice = Notice("odd-value", About(name), "It is odd.")
    (entry,) = yaml.safe_load("\n".join(lines_to_accept([notice])))
    (accepted,) = with_reasons([notice], [Acceptance(**entry | {"reason": REASON})])
    assert accepted.reason == REASON


def test_an_index_named_for_catch_is_not_called_the_catch_data():
    index = [("year", "biomass", "cv"), (2012, 11, 0.2), (2015, 12, 0.2), (2019, 9, 0.2)]
    estimator = RANDOM_EFFECTS | {"indices": {"catch_rate": {"data": "catch_rate.csv"}}}
    assess.run(write_stock(survey() | {"catch_rate": index}, estimator=estimator), out="out")
    (warning,) = below_the_title("out/report.html")
    assert warning.endswith("index, we left out 2019, after the assessment year 2018.")
    assert "catch data" not in warning and ".csv" not in warning


def test_the_chapter_names_each_table_that_is_still_an_examples():
    path, _ = example("random_effects")
    edit(path, "labels: [Made-up example data]", "")
    assess.run(path, out="out")
    assert {line.partition(",")[0] for line in below_the_title("out/report.html")} >= {
        "Warning: In the survey data",
        "Warning: In the catch data",
    }
