"""What a person sees at a terminal: help, completion, progress and lines of 80 columns."""

import os
import re
import shlex
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
import typer
from hypothesis import given
from hypothesis import strategies as st

import assess
from assess.commands.app import app
from assess.commands.help import EXAMPLES
from assess.report.elements import Number, Table
from assess.report.figures import canvas
from assess.report.formats.plain_text import plain_lines
from support import ROOT, SURVEY, TIER5, write_stock

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")
GROUP = typer.main.get_command(app)
COMMANDS = {name: each for name, each in GROUP.commands.items() if name != "import"} | {
    f"import {name}": each for name, each in GROUP.commands["import"].commands.items()
}


def at_a_terminal(*arguments):
    """All that is written there, less the escape codes."""
    ours, theirs = os.openpty()
    environment = os.environ | {"COLUMNS": "80", "TERM": "xterm"}
    command = [sys.executable, "-m", "assess", *map(str, arguments)]
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        written = b""
        with suppress(OSError):  # which is how Linux ends it
            while chunk := os.read(ours, 65536):
                written += chunk
    os.close(ours)
    return re.sub(r"\x1b\[[\d;?]*[A-Za-z]", "", written.decode())


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_has_an_example_that_parses_and_no_python_types(cli, name):
    printed = cli(*name.split(), "--help").out
    assert f"  assess {name} {EXAMPLES[name][0]}".rstrip() in printed
    assert not re.search(r"<\w|\b(None|TEXT|INTEGER|PATH|str|int|float)\b|x[<>]=", printed)
    assert max(map(len, printed.splitlines())) <= 80
    for example in EXAMPLES[name]:
        COMMANDS[name].make_context(name, shlex.split(example.partition(">")[0]))


def test_the_shell_completes_stocks_names(cli, monkeypatch):
    Path("configs").mkdir()
    Path("configs/bs_mine.yaml").touch()
    monkeypatch.setenv("_ASSESS_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", "assess retro bs")
    monkeypatch.setenv("COMP_CWORD", "2")
    assert cli().out.split() == ["bs_mine", "bsai_shortraker", "bsai_shortraker_rougheye"]


@pytest.mark.parametrize("stock", [path.stem for path in sorted(ROOT.glob("configs/*.yaml"))])
def test_a_copy_of_a_bundled_stock_reads_its_own_files(cli, stock):
    assert cli("new", "mine", "--from", stock).code == 0
    files = re.findall(r"^\S+: (\S*inputs/\S+)$", cli("check", "mine").out, re.M)
    assert files and all(file.startswith("../inputs/mine/") for file in files)


def test_a_copy_gives_the_same_limits_and_replaces_nothing(cli):
    cli("new", "mine", "--from", "bsai_shortraker")
    assert round(assess.run("mine").estimates.value("abc", year=2015)) == 518
    assert "exists already" in cli("new", "mine", "--from", "other_fish").err
    assert "Did you mean 'other_fish'?" in cli("new", "yours", "--from", "other_fsh").err


@pytest.mark.slow
@needs_pty
def test_long_steps_show_progress_and_no_line_is_too_wide():
    path = write_stock({"survey": SURVEY + "2020,West,9000,0.2\n"}, harvest=TIER5)
    shown = at_a_terminal("run", path)
    assert all(step in shown for step in ("Fitting", "Drawing", "Writing the documents"))
    assert "Warning: survey.csv" in shown and max(map(len, shown.splitlines())) <= 80


@pytest.mark.slow
@needs_pty
def test_mcmc_shows_its_draws_within_a_round():
    shown = at_a_terminal("mcmc", write_stock(), "--chains", 2, "--draws", 550, "--no-report")
    counts = {int(n) for n in re.findall(r"Draws of round 2\D+(\d+) of 800", shown)}
    assert counts - {0, 400, 800}  # which are all that whole chains could give


def test_a_log_gets_no_progress(cli):
    done = cli("run", write_stock(harvest=TIER5), "--no-report", "--out", "out")
    assert done.err == "Wrote out\n"


def test_an_evaluation_draws_only_its_own_figures_and_only_once(cli, monkeypatch):
    cli("run", path := write_stock(harvest=TIER5), "--out", "out")
    drawn, render = [], canvas.render

    def watched(figures, *others):
        drawn.extend(each.caption for each in figures)
        return render(figures, *others)

    monkeypatch.setattr(canvas, "render", watched)
    cli("retro", path, "--peels", 2, "--out", "out/retro")
    assert len(drawn) == 1 and drawn[0].startswith("Retrospective estimates of biomass")
    assert 'id="fig-retrospective-biomass"' in Path("out/report.html").read_text(encoding="utf-8")


phrases = st.lists(st.text("abc/-", min_size=1, max_size=12), min_size=1, max_size=6).map(" ".join)


@given(st.lists(phrases, min_size=2, max_size=12), phrases, phrases, phrases)
def test_a_table_breaks_no_word_and_a_small_one_is_not_split(header, label, group, note):
    row = [label, *[Number(1234567)] * (len(header) - 1)]
    groups = ["", *[group] * (len(header) - 1)]
    lines = plain_lines(Table("", header, [row], groups, [note]), 80)
    rules = [line for line in lines if re.fullmatch("-{13,}|-{10,}", line) and line not in note]
    printed = {word for line in lines if line not in rules for word in line.split()}
    assert printed <= {"1,234,567", *" ".join([*header, label, group, note]).split()}
    assert max(map(len, lines)) <= 80
    if len(header) <= 5:
        assert sum("1,234,567" in line for line in lines) == 1


def test_five_models_with_long_names_stand_in_one_table():
    models = ["base", "double_logistic", "cubic_spline", "bicubic_spline", "added_region"]
    row = ["Female spawning biomass (t): 2024", *[Number(126731)] * 5]
    lines = plain_lines(Table("", ["Quantity", *models], [row]), 80)
    assert [line.count("126,731") for line in lines if "126" in line] == [5]
    assert lines[0].split() == ["double", "cubic", "bicubic", "added"]
    assert "double_logistic" in plain_lines(Table("", ["Quantity", *models], [row]), 120)[0]
