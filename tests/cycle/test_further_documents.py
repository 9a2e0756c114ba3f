"""`--also` and `report.also`: what is written, kept and removed."""

import shutil
from pathlib import Path

import pytest

import assess
from further import write_authored
from sara_form import MADE_UP, read_form
from support import ROOT, TIER5, contents, edit, write_stock

FORM = Path("out/sara.dat")


@pytest.fixture
def asked(monkeypatch):
    """What each call for a chapter was asked for. It takes the place of drawing and of pandoc."""
    calls = []

    def document_files(results, evaluations, tables, folder, current):
        calls.append(results.settings.report.also)
        slides = {"slides.pptx": b"slides"} if "slides" in calls[-1] else {}
        return {"report.html": b"chapter"} | slides

    monkeypatch.setattr("assess.report.document.document_files", document_files)
    return calls


def stock(folder=".", **report):
    return write_stock(folder=folder, harvest=TIER5, report={"sara": MADE_UP} | report)


def forbid_fits(monkeypatch):
    monkeypatch.delattr("assess.assessment.runner.fit_assessment")


def test_the_flag_adds_to_the_configs_list_and_is_not_saved(cli, asked):
    done = cli("run", stock(also=["sara"]), "--out", "out", "--also", "Slides, pdf")
    assert asked == [["pdf", "slides", "sara"]]
    assert "Wrote out, with slides.pptx and sara.dat; open" in done.err
    assert assess.read("out").settings.report.also == ["sara"]
    assert read_form(FORM)["MODEL_VERSION"] == "20.10"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--also", "slids"], "Did you mean 'slides'?"),
        (["--also", "pdf,"], "a name is missing"),
        (["--also", "pdf", "--no-report"], "Remove one of them"),
    ],
)
def test_a_wrong_flag_writes_nothing(cli, options, words):
    done = cli("run", stock(), "--out", "out", *options)
    assert done.code == 2 and words in done.err and not Path("out").exists()


def test_changed_runs_a_stock_that_lacks_a_document(cli, asked):
    command = ("run", stock(), "--out", "out", "--changed")
    cli(*command)
    assert "it has no sara.dat" in cli(*command, "--also", "sara").err
    assert "nothing changed" in cli(*command, "--also", "sara").err
    assert "nothing changed" in cli(*command).err and FORM.exists()
    FORM.unlink()
    assert "it has no sara.dat" in cli(*command, "--also", "sara").err


@pytest.mark.parametrize("options", [[], ["--no-report"]])
def test_a_new_run_removes_the_earlier_documents_and_says_so(cli, asked, options):
    cli("run", path := stock(), "--out", "out", "--also", "slides,sara")
    edit("survey.csv", "7100", "9100")
    done = cli("run", path, "--out", "out", *options)
    for name in ("slides.pptx", "sara.dat"):
        assert f"{name} belonged to the earlier run" in done.err and not Path("out", name).exists()


def test_an_evaluation_writes_none_and_renews_those_of_its_run(cli, asked):
    cli("run", path := stock(also=["sara"]), "--out", "out", "--also", "slides")
    assert cli("retro", path, "--peels", 1, "--jobs", 1, "--out", "out/retro").code == 0
    assert asked[1:] == [[], ["slides", "sara"]] and not Path("out/retro/sara.dat").exists()
    done = cli("report", "out/retro", "--also", "sara")
    assert done.code == 2 and "holds no run's advice" in done.err


def test_missing_fields_are_named_before_any_fit(cli, monkeypatch):
    forbid_fits(monkeypatch)
    keys = {key: value for key, value in MADE_UP.items() if key not in ("region", "poc_email")}
    done = cli("run", stock(sara=keys), "--out", "out", "--also", "sara")
    assert done.code == 2 and "report.sara: sara.dat needs `region` and `poc_email`." in done.err


def test_missing_fields_cost_a_saved_run_nothing_and_adding_them_refits_nothing(
    cli, asked, monkeypatch
):
    cli("run", stock(sara={}), "--out", "out")
    before = contents("out")
    done = cli("report", "out", "--also", "sara")
    assert done.code == 2 and "--out out --also sara" in done.err and contents("out") == before
    forbid_fits(monkeypatch)
    assert cli("run", stock(), "--out", "out", "--also", "sara").code == 0
    assert read_form(FORM)["TIER"] == "5"


def test_one_stocks_missing_fields_stop_no_other(cli, asked):
    stocks = stock("whole"), stock("lacking", sara={})
    done = cli("run", *stocks, "--out", "out", "--also", "sara", "--jobs", 1)
    assert done.code == 2 and "Wrote out, with sara.dat; open" in done.err
    assert [path.parent.name for path in Path("out").glob("*/sara.dat")] == ["whole"]


@pytest.mark.parametrize("release", ["format_1", "release_2"])
def test_a_run_of_an_earlier_release_takes_the_flag(cli, asked, release):
    shutil.copytree(ROOT / "tests/storage" / release / "random_effects/run", "out")
    assert "with slides.pptx" in cli("report", "out", "--also", "slides").err
    assert "sara.dat needs `stock`" in cli("report", "out", "--also", "sara").err


@pytest.mark.slow
def test_the_form_needs_no_pandoc(cli, monkeypatch):
    monkeypatch.setenv("ASSESS_PANDOC", "absent")
    done = cli("run", stock(also=["sara"]), "--out", "out")
    assert done.code == 0 and "no chapter" in done.err and "with sara.dat" in done.err
    FORM.unlink()
    done = cli("report", "out")
    assert done.code == 1 and "sara.dat without pandoc" in done.err and FORM.exists()


@pytest.fixture
def rewritten(cli, monkeypatch):
    """Whether adding slides to a saved run writes its Word file again."""
    from assess.report import document

    calls, write = [], document.word_file
    monkeypatch.setattr(document, "word_file", lambda *given: calls.append(1) or write(*given))
    write_authored({}, {})
    assert cli("run", "stock.yaml", "--out", "out").code == 0

    def add(*options):
        calls.clear()
        assert cli("report", "out", *options).code == 0
        return bool(calls)

    return add


def test_adding_a_document_leaves_a_current_chapter_as_it_is(rewritten):
    before = contents("out")
    assert not rewritten("--also", "pdf")
    assert contents("out") == before | {"report.pdf": Path("out/report.pdf").read_bytes()}
    assert rewritten() and not rewritten("--also", "pdf")


@pytest.mark.parametrize("change", ["edited", "removed", "evaluated", "locked", "upgraded"])
def test_a_chapter_that_may_be_out_of_date_is_written_again(rewritten, cli, monkeypatch, change):
    word = Path("out/report.docx").read_bytes()
    if change == "edited":
        edit("out/report.html", "Executive", "Short")
    elif change == "removed":
        Path("out/tables.xlsx").unlink()
    elif change == "evaluated":
        assert cli("run", "stock.yaml", "--out", "out/other", "--no-report").code == 0
    elif change == "locked":  # so that a new run could not replace it
        edit("catch.csv", "300", "400")
        assert cli("run", "stock.yaml", "--out", "out").code == 0
        Path("out/report.docx").write_bytes(word)
    else:
        monkeypatch.setattr("assess.cycle.current_chapter.code_digest", lambda: "later")
    assert rewritten("--also", "pdf")
