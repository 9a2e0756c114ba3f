"""Which pandoc runs, and how. Other versions are imitated by changing what ours is asked."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from assess.report import nodes, pandoc
from assess.report.chapter.compose import numbered
from assess.report.formats.page import web_page
from assess.report.slides.points import with_plain_formulas

WORDS = "Bahía Ñ – F ≤ 0.2 µ 鱈"
TOO_OLD, NEW_ENOUGH = ["2.19.2", "3.8", "3.8.1", "unknown"], ["3.8.2", "3.8.2.1", "3.12.1", "4.0"]
EQUATION = nodes.say("$x^2$")


@pytest.fixture(autouse=True)
def nothing_remembered():
    yield
    pandoc._chosen.cache_clear()
    pandoc._answer.cache_clear()


@pytest.fixture
def bundled(monkeypatch):
    monkeypatch.delenv("ASSESS_PANDOC", raising=False)
    pandoc._chosen.cache_clear()
    pandoc._answer.cache_clear()
    return pandoc._chosen("", None)


def answering(monkeypatch, answer):
    """`answer` is given each command, and returns what it prints, or else a command to run."""
    real = subprocess.run

    def run(command, **keys):
        given = answer(command)
        if isinstance(given, str):
            return subprocess.CompletedProcess(command, 0, given.encode(), b"")
        return real(given, **keys)

    monkeypatch.setattr(subprocess, "run", run)


@pytest.mark.parametrize(
    ("version", "is_used"),
    [(each, each in NEW_ENOUGH) for each in (*TOO_OLD, *NEW_ENOUGH)],
)
def test_a_pandoc_on_the_path_is_used_only_from_3_8_2(bundled, monkeypatch, version, is_used):
    theirs, which = str(Path("pandoc").absolute()), shutil.which
    monkeypatch.setattr(shutil, "which", lambda n, path=None: which(n, path=path) if path else n)
    answering(monkeypatch, lambda command: f"pandoc {version}\n")
    assert pandoc.program() == (theirs if is_used else bundled)


def test_an_old_pandoc_that_is_named_is_refused_with_the_fix(bundled, monkeypatch):
    monkeypatch.setenv("ASSESS_PANDOC", "old-pandoc")
    answering(monkeypatch, lambda command: "pandoc.exe 3.8.1\r\n")
    with pytest.raises(pandoc.PandocError, match=r"pandoc 3\.8\.1, but 3\.8\.2 .* unset ASSESS_"):
        pandoc.program()


def test_a_pandoc_may_be_named_by_a_relative_path(bundled, monkeypatch):
    monkeypatch.chdir(Path(bundled).parent)
    monkeypatch.setenv("ASSESS_PANDOC", f".{os.sep}{Path(bundled).name}")
    assert nodes.words_of(pandoc.blocks_of(b"Catch", "markdown")) == "Catch"


def test_equations_survive_a_pandoc_that_has_dropped_mathml_and_made_it_the_default(
    bundled, monkeypatch
):
    monkeypatch.setenv("ASSESS_PANDOC", bundled)

    def newer(command):
        assert "--mathml" not in command
        if "--help" in command:
            return "--math-method=METHOD"
        is_mathml = "--to=html" in command and "--math-method=plain" not in command
        return [each for each in command if "--math-method" not in each] + ["--mathml"] * is_mathml

    answering(monkeypatch, newer)
    assert b"<msup>" in web_page(numbered([EQUATION], {}, ""), dict)
    (raised,) = nodes.every(with_plain_formulas([EQUATION], []), "Superscript")
    assert nodes.words_of(raised) == "2"


@pytest.mark.parametrize(
    ("error", "fix"),
    [
        (OSError(86, "Bad CPU type in executable"), "softwareupdate --install-rosetta"),
        (OSError(13, "Permission denied"), "Install pandoc 3.8.2 or later"),
    ],
)
def test_a_pandoc_that_cannot_start_is_named_with_the_fix(bundled, monkeypatch, error, fix):
    def refuse(command):
        raise error

    answering(monkeypatch, refuse)
    with pytest.raises(pandoc.PandocError) as raised:
        pandoc.blocks_of(b"Catch", "markdown")
    assert all(each in str(raised.value) for each in (bundled, error.strerror, fix))


def test_a_pandoc_that_crashes_in_silence_is_explained(bundled, monkeypatch):
    crashed = subprocess.CompletedProcess([], -4, b"", b"")
    monkeypatch.setattr(subprocess, "run", lambda command, **keys: crashed)
    with pytest.raises(pandoc.PandocError, match=r"exited with code -4.* Install pandoc"):
        pandoc.blocks_of(b"Catch", "markdown")


@pytest.mark.parametrize("locale", ["C", "en_US.ISO-8859-1"])
def test_text_is_utf_8_with_unix_line_ends_in_any_locale(monkeypatch, locale):
    monkeypatch.setenv("LC_ALL", locale)
    entry = f"@book{{a, author = {{Muñoz, Å.}}, title = {{{locale}}}, year = 2020}}".encode()
    blocks = pandoc.read(f"{WORDS} [@a]", entry)[:1]
    written = pandoc.write(blocks, {}, ["--to=plain"], {})
    assert written == f"{WORDS} (Muñoz 2020)\n".encode()
