"""Working in any shell: completion, redirected output, and commands that can be pasted."""

import io
import re
import shlex
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import pytest
import shellingham

import assess
from assess.commands import terminal
from assess.commands.app import _may_expand
from assess.commands.help import EXAMPLES
from assess.core.shell import command
from support import TIER5, write_stock


@pytest.fixture
def install_in(cli, monkeypatch, tmp_path):
    """Installs completion in a shell. It fails if it starts a program, such as PowerShell."""

    def install(shell):
        monkeypatch.setattr(shellingham, "detect_shell", lambda: (shell, shell))
        monkeypatch.setattr(Path, "home", lambda: tmp_path)
        monkeypatch.setattr(subprocess, "run", lambda *words, **_: pytest.fail(f"ran {words}"))
        return cli("--install-completion")

    return install


@pytest.mark.parametrize("shell", ["powershell", "pwsh"])
def test_powershell_is_given_the_script_and_nothing_is_changed(install_in, shell):
    done = install_in(shell)
    assert done.code == 0 and "Register-ArgumentCompleter -Native -CommandName assess" in done.out
    assert "Nothing was installed" in done.err and not list(Path().iterdir())


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_completion_is_installed_in_other_shells(install_in, shell):
    done = install_in(shell)
    script = Path(re.search("installed in (.*)", done.out)[1])
    assert done.code == 0 and f"_ASSESS_COMPLETE=complete_{shell}" in script.read_text()


def test_a_shell_with_no_completion_is_named(install_in):
    done = install_in("cmd")
    assert done.code == 1 and "not available in cmd" in done.err


class Console(io.TextIOWrapper):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("kind", "stated", "written"),
    [
        (io.TextIOWrapper, "", "Côte ≤ 5".encode()),
        (io.TextIOWrapper, "cp1252", b"C\xf4te \\u2264 5"),
        (Console, "", b"C\xf4te \\u2264 5"),
    ],
    ids=["redirected", "stated", "terminal"],
)
def test_redirected_output_is_utf_8(cli, monkeypatch, kind, stated, written):
    assess.run(write_stock(name="Côte ≤ 5", harvest=TIER5), out="out", report=False)
    monkeypatch.setenv("PYTHONIOENCODING", stated)
    for stream, arguments in (("stdout", ["out", "--markdown"]), ("stderr", ["Côte ≤ 5"])):
        with monkeypatch.context() as patch:
            patch.setattr(sys, stream, file := kind(io.BytesIO(), encoding="cp1252"))
            cli("diff", "out", *arguments)
        assert written in file.buffer.getvalue()


@pytest.mark.parametrize(
    ("word", "on_windows"),
    [
        (PureWindowsPath(r"outputs\cod-2.1"), "outputs/cod-2.1"),
        (PureWindowsPath(r"C:\OneDrive - NOAA\cod"), '"C:/OneDrive - NOAA/cod"'),
        ("R&D(2)", '"R&D(2)"'),
        ("M<0.05", '"M<0.05"'),
        ("Pat's", '"Pat\'s"'),
        ('the "best"', '"the ""best"""'),
    ],
)
def test_a_suggested_command_is_quoted_for_its_system(monkeypatch, word, on_windows):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        windows = command("report", word)
        patch.setattr(sys, "platform", "linux")
        linux = command("report", word)
    assert windows == f"`assess report {on_windows}`"
    assert shlex.split(linux.strip("`")) == ["assess", "report", str(word).replace("\\", "/")]


def test_a_command_that_a_message_suggests_can_be_run(cli, monkeypatch):
    monkeypatch.setenv("ASSESS_PANDOC", "absent")
    done = cli("run", write_stock(harvest=TIER5), "--out", "my runs")
    assert shlex.split(re.search("`assess (.*?)`", done.err)[1]) == ["report", "my runs"]


def test_a_terminal_does_not_break_a_suggested_command(capsys):
    suggestion = command("report", "outputs/northern_rockfish", "--also", "slides")
    terminal.paragraph(f"{'word ' * 12}{suggestion}.")
    assert capsys.readouterr().out.splitlines()[1] == f"{suggestion}."


def test_no_example_has_a_character_that_the_shells_read_differently():
    for example in (each for examples in EXAMPLES.values() for each in examples):
        assert re.fullmatch(r"[\w ./,>-]*", example)


def test_on_windows_a_pattern_of_runs_is_not_expanded_into_several_arguments():
    assert not _may_expand(["retro", "cod", "--runs", "run*"]) and not _may_expand(["--runs=run*"])
    assert _may_expand(["run", "configs/*.yaml"])
