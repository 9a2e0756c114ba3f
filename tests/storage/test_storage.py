import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import assess
from assess.cycle.outputs import save
from assess.results.storage.names import file_name
from support import SURVEY, TIER5, contents, edit, refusal, run

OUT = Path("out")
DEVICES = {
    "CON",
    "PRN",
    "AUX",
    "NUL",
    *(f"{port}{n}" for port in ("COM", "LPT") for n in range(10)),
}


@pytest.fixture
def two_runs():
    """An earlier run that is saved, with apportionment, and a later one without."""
    earlier = run(harvest=TIER5)
    save(earlier, OUT, documents=False)
    return earlier, run(harvest=TIER5, areas={"All": ["West", "East"]})


def test_a_saved_run_reads_back_exactly():
    results = run({"survey": SURVEY.replace("West", "=1+1").replace("East", "541")}, harvest=TIER5)
    save(results, OUT, documents=False)
    saved = assess.read(OUT)
    assert list(saved.estimates) == list(results.estimates)
    assert (saved.data, saved.inputs, saved.checks) == (
        results.data,
        results.inputs,
        results.checks,
    )
    assert json.loads((OUT / "run.json").read_text())["format_version"] == 1


def test_the_same_inputs_give_the_same_files():
    for folder in ("a", "b"):
        assess.run("northern_rockfish", out=folder, report=False)
    assert contents("a") == contents("b")


def test_only_our_own_unedited_files_are_removed_or_overwritten(two_runs):
    (OUT / "tables/notes.txt").write_text("mine")
    (OUT / "summary.md").write_text("edited")
    (OUT / "tables/apportionment.md").write_text("edited too")
    notes = save(two_runs[1], OUT, documents=False)
    found = contents(OUT)
    assert "tables/apportionment.csv" not in found and len(notes) == 2
    kept = ("tables/notes.txt", "summary.kept-1.md", "tables/apportionment.md")
    assert [found[name] for name in kept] == [b"mine", b"edited", b"edited too"]


def test_an_interruption_at_any_step_leaves_the_earlier_outputs_whole(two_runs, monkeypatch):
    before, replace = contents(OUT), Path.replace
    for step in range(1000):
        calls = iter(range(10**6))

        def interrupted(source, target, calls=calls, step=step):
            if next(calls) == step:
                raise KeyboardInterrupt
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", interrupted)
        try:
            save(two_runs[1], OUT, documents=False)
            break
        except KeyboardInterrupt:
            assert contents(OUT) == before
    assert step > 20 and contents(OUT) != before


KILLED = """
import itertools, os, pathlib, assess
calls, replace = itertools.count(), pathlib.Path.replace
pathlib.Path.replace = lambda *paths: os._exit(9) if next(calls) == 6 else replace(*paths)
assess.run("stock.yaml", out="out", report=False)
"""


def test_a_swap_that_was_killed_is_undone_by_the_next_reader(two_runs):
    before = contents(OUT)
    assert subprocess.run([sys.executable, "-c", KILLED]).returncode == 9
    assert contents(OUT) != before
    assert list(assess.read(OUT).estimates) == list(two_runs[0].estimates)
    assert contents(OUT) == before


def test_runs_at_the_same_time_do_not_mix_their_files(two_runs):
    save(two_runs[1], Path("later"), documents=False)
    either = [contents(OUT), contents("later")]
    with ThreadPoolExecutor(4) as pool:
        notes = list(pool.map(lambda i: save(two_runs[i % 2], OUT, documents=False), range(12)))
    assert contents(OUT) in either and not any(notes)


def test_edited_results_and_newer_formats_are_refused(two_runs):
    edit(OUT / "estimates.csv", "ofl,,,,,2019,", "ofl,,,,,2019,1")
    assert "has changed since the run wrote it" in refusal(assess.read, OUT)
    edit(OUT / "run.json", '"format_version": 1', '"format_version": 2')
    assert "format 2, and this version of assess reads up to format 1" in refusal(assess.read, OUT)


def test_names_are_safe_and_distinct():
    assert [file_name(text) for text in ("AI/BS", "../..", "con", "Côte")] == [
        "AI_BS",
        "unnamed",
        "con_",
        "Cote",
    ]
    assert file_name("AI:BS", {"ai_bs"}) == "AI_BS_2"


@pytest.mark.parametrize("device", ["con", "PRN", "Aux", "nul", "com1", "LPT9", "com²"])
@pytest.mark.parametrize("extension", ["", ".2", ".1.a", " .2"])
def test_no_name_is_a_device_of_windows(device, extension):
    name = file_name(device + extension)
    assert name.split(".")[0].upper() not in DEVICES and file_name(name) == name


@pytest.mark.parametrize("name", ["con_", "auxiliary.2", "com10", "2.aux", "null", "Model_16.1a"])
def test_a_name_that_only_resembles_a_device_is_unchanged(name):
    assert file_name(name) == name


def test_a_file_whose_name_changed_only_in_case_is_not_taken_for_the_users(two_runs):
    edit(OUT / ".assess/files.json", '"summary.md"', '"Summary.md"')  # the same file on Windows
    assert save(two_runs[1], OUT, documents=False) == []
