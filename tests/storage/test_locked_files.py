"""Files that another program holds, or that are read-only, under the rules of Windows."""

import errno
import math
import os
import shutil
import stat
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from lxml import html

import assess
from sara_form import MADE_UP
from support import TIER5, contents, edit, write_stock

DOCUMENTS = ["report.docx", "report.html", "tables.xlsx", "report.pdf", "slides.pptx", "sara.dat"]


class Windows:
    """Its rules, on any system. The clock advances only when the program sleeps."""

    def __init__(self, monkeypatch):
        self.clock, self.held_until = 0.0, {}
        replace, unlink = os.replace, os.unlink

        def strict_replace(source, target):
            self.refuse_if_held(source)
            self.refuse_to_delete(target)
            replace(source, target)

        def strict_unlink(path, *, dir_fd=None):
            self.refuse_to_delete(path, dir_fd)
            unlink(path, dir_fd=dir_fd)

        monkeypatch.setattr(os, "replace", strict_replace)
        monkeypatch.setattr(os, "unlink", strict_unlink)
        monkeypatch.setattr(time, "sleep", self.sleep)

    def sleep(self, seconds):
        self.clock += seconds

    def refuse_if_held(self, path, dir_fd=None):
        for held, until in self.held_until.items():
            is_same = held.exists() and os.path.samestat(held.stat(), os.stat(path, dir_fd=dir_fd))
            if is_same and self.clock < until:
                raise PermissionError(errno.EACCES, "It is in use", str(path))

    def refuse_to_delete(self, path, dir_fd=None):
        try:
            mode = os.stat(path, dir_fd=dir_fd).st_mode
        except FileNotFoundError:
            return
        self.refuse_if_held(path, dir_fd)
        if not mode & stat.S_IWRITE:
            raise PermissionError(errno.EACCES, "Access is denied", str(path))

    @contextmanager
    def holding(self, path, seconds=math.inf):
        self.held_until[Path(path).absolute()] = self.clock + seconds
        yield
        self.held_until.clear()


@pytest.fixture
def windows(monkeypatch):
    return Windows(monkeypatch)


@pytest.fixture(autouse=True)
def brief_documents(monkeypatch):
    """In place of drawing and pandoc, each document holds the sum of its run's estimates."""

    def document_files(results, evaluations, tables, folder, current):
        names = ["report.docx", "report.html", "tables.xlsx"]
        further = {"pdf": "report.pdf", "slides": "slides.pptx"}
        names += [name for each, name in further.items() if each in results.settings.report.also]
        return dict.fromkeys(names, str(sum(row.estimate for row in results.estimates)).encode())

    monkeypatch.setattr("assess.report.document.document_files", document_files)


@pytest.fixture
def run(cli):
    """Runs a stock into `out`. It has run once, and its survey has since been revised."""
    path = write_stock(harvest=TIER5, report={"sara": MADE_UP})

    def again(*options):
        return cli("run", path, "--out", "out", *options)

    assert again("--also", "pdf,slides,sara").code == 0
    edit("survey.csv", "7100", "9100")
    return again


def ofl(folder="out"):
    return assess.read(folder).estimates.value("ofl", year=2019)


def warns_of(name, done):
    return f"{Path('out', name)} is OUT OF DATE" in done.err


@pytest.mark.parametrize("name", [*DOCUMENTS, "summary.md", "tables/summary.csv"])
def test_an_open_document_is_reported_until_changed_replaces_it(run, windows, name):
    options, earlier = ("--changed", "--also", "pdf,slides,sara"), contents("out")[name]
    with windows.holding(Path("out", name)):
        for _ in range(2):
            done = run(*options)
            assert done.code == 0 and warns_of(name, done) and "`assess report out`" in done.err
            invitation, _, stale = done.err.splitlines()[-1].partition("Out of date: ")
            assert name not in invitation and stale == name
    assert contents("out")[name] == earlier
    done = run(*options)
    assert f"{name} could not be replaced" in done.err and not warns_of(name, done)
    assert contents("out")[name] != earlier and "nothing changed" in run(*options).err


@pytest.mark.parametrize("options", [[], ["--no-report"]])
def test_report_replaces_the_documents_that_a_run_could_not_remove(run, cli, windows, options):
    earlier = contents("out")
    with windows.holding("out/slides.pptx"), windows.holding("out/report.html"):
        done = run(*options)
        assert warns_of("slides.pptx", done) and "with slides.pptx" not in done.err
        done = cli("report", "out")
        assert done.err.splitlines()[-1].endswith("Out of date: report.html, slides.pptx")
    assert "OUT OF DATE" not in cli("report", "out").err
    assert all(contents("out")[name] != earlier[name] for name in ("report.html", "slides.pptx"))
    assert "nothing changed" in run("--changed").err


def test_an_open_file_that_would_not_change_is_not_out_of_date(run, windows):
    run()
    with windows.holding("out/report.docx"), windows.holding("out/estimates.csv"):
        done = run()
    assert done.code == 0 and "Warning" not in done.err
    assert "nothing changed" in run("--changed").err


def test_an_edited_document_is_reported_for_as_long_as_it_stays(run, cli):
    Path("out/slides.pptx").write_bytes(b"my own slides")
    assert warns_of("slides.pptx", run()) and warns_of("slides.pptx", cli("report", "out"))
    done = run("--changed")
    assert "nothing changed" in done.err and warns_of("slides.pptx", done)
    done = run("--changed", "--also", "slides")
    assert "slides.kept-1.pptx, whose numbers are not updated" in done.err
    assert contents("out")["slides.kept-1.pptx"] == b"my own slides"
    assert "Warning" not in run("--changed").err


def test_removing_an_out_of_date_file_ends_the_warning(run):
    Path("out/slides.pptx").write_bytes(b"my own slides")
    run()
    Path("out/slides.pptx").rename("out/talk.pptx")
    assert "Warning" not in run("--changed").err + run().err


def test_a_run_reports_the_out_of_date_documents_of_its_evaluations(run, cli, windows):
    def retro(peels):
        return cli("retro", "stock.yaml", "--peels", peels, "--jobs", 1, "--out", "out/retro")

    run()
    retro(1)
    with windows.holding("out/retro/report.docx"):
        assert retro(2).err.count("is OUT OF DATE") == 1
    for done in (run(), run("--changed")):
        assert warns_of("retro/report.docx", done)
        assert "`assess report out/retro`" in done.err
    assert cli("report", "out/retro").code == 0 and "Warning" not in run("--changed").err


def test_a_program_that_calls_run_is_warned(run, windows):
    with windows.holding("out/report.docx"), pytest.warns(UserWarning, match="docx is OUT OF DATE"):
        assess.run("stock.yaml", out="out")


@pytest.fixture
def run_both(cli):
    stocks = [write_stock(folder=name, harvest=TIER5) for name in ("cod", "ling")]

    def again():
        return cli("run", *stocks, "--out", "out", "--changed", "--jobs", 1)

    assert again().code == 0
    edit("cod/survey.csv", "7100", "9100")
    return again


@pytest.mark.parametrize("name", ["plan_team.csv", "index.html"])
def test_the_advice_for_an_open_table_of_all_stocks_works(run_both, windows, name):
    earlier = contents("out")[name]
    with windows.holding(Path("out", name)):
        done = run_both()
    assert warns_of(name, done) and "assess report" not in done.err and "--changed" in done.err
    assert done.err.splitlines()[-1].count(name) == 1 and done.err.endswith(f"date: {name}\n")
    assert "Warning" not in run_both().err and contents("out")[name] != earlier


def test_the_index_never_links_to_an_out_of_date_page(run_both, windows):
    def links():
        return set(html.parse("out/index.html").xpath("//tbody//a/@href"))

    with windows.holding("out/cod/report.html"):
        assert warns_of("cod/report.html", run_both())
    assert links() == {"cod/summary.md", "ling/report.html"}
    run_both()
    assert links() == {"cod/report.html", "ling/report.html"}


def test_a_batch_reports_an_edited_document_of_an_unchanged_stock(run_both, cli):
    cli("run", "ling", "--out", "out/ling", "--also", "slides")
    Path("out/ling/slides.pptx").write_bytes(b"my own slides")
    cli("run", "ling", "--out", "out/ling")
    assert warns_of("ling/slides.pptx", run_both())


def test_a_read_only_result_is_replaced_and_never_comes_back(run, windows):
    earlier = ofl()
    Path("out/estimates.csv").chmod(stat.S_IREAD)
    assert [run().code, run().code] == [0, 0]
    assert ofl() > earlier and not Path("out/.assess/old").exists()


def test_no_swap_starts_while_an_old_file_remains(run, windows):
    earlier = Path(shutil.copy("out/estimates.csv", "earlier.csv"))
    run()
    before = contents("out")
    Path("out/.assess/old").mkdir()
    with windows.holding(earlier.rename("out/.assess/old/estimates.csv")):
        done = run()
    assert done.code == 2 and "Earlier outputs are unchanged" in done.err
    assert contents("out") == before and run().code == 0


@pytest.mark.parametrize("name", [".assess/new/report.docx", ".assess/swap.json", "estimates.csv"])
def test_a_lock_of_three_seconds_is_waited_for(run, windows, name):
    earlier = ofl()
    with windows.holding(Path("out", name), seconds=3):
        done = run()
    assert done.code == 0 and "OUT OF DATE" not in done.err and ofl() > earlier


def test_a_lasting_lock_on_a_hidden_file_is_explained(run, windows):
    before = contents("out")
    with windows.holding("out/.assess/new/report.docx"):
        done = run()
    assert done.code == 2 and "sync client" in done.err and "Close" not in done.err
    assert contents("out") == before


def test_a_swap_that_cannot_be_undone_at_once_says_so(run, windows):
    before = contents("out")
    with windows.holding("out/.assess/new/run.json"), windows.holding("out/.assess/old/summary.md"):
        done = run()
    assert done.code == 2 and "unchanged" not in done.err and "will restore" in done.err
    assess.read("out")
    assert contents("out") == before


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks an open file")
def test_a_file_that_is_held_as_office_holds_it(run):
    import _winapi

    access, share_reading = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE, 1
    earlier = contents("out")["report.docx"]
    handle = _winapi.CreateFile(
        "out/report.docx", access, share_reading, 0, _winapi.OPEN_EXISTING, 0, 0
    )
    try:
        assert warns_of("report.docx", run())
    finally:
        _winapi.CloseHandle(handle)
    assert run("--changed").code == 0 and contents("out")["report.docx"] != earlier
