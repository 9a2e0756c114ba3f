import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import assess
from assess.config.examples import example_folders
from support import RANDOM_EFFECTS, ROOT, SURVEY, TIER5, contents, edit, example, write_stock

BUNDLED = [
    (path.stem, model)
    for path in sorted((ROOT / "configs").glob("*.yaml"))
    for model in assess.load(path).models
]


def test_the_shortraker_summary_is_the_chapters(cli):
    done = cli("run", "bsai_shortraker", "--no-report")
    rows = [" ".join(line.split()) for line in done.out.splitlines()]
    for row in (
        "M (natural mortality rate) 0.03 0.03 0.03 0.03",
        "Biomass (t) 16,447 16,447 23,009 23,009",
        "maxF_ABC 0.0225 0.0225 0.0225 0.0225",
        "OFL (t) 493 493 690 690",
        "ABC (t) 370 370 518 518",
        "Overfishing n/a n/a No n/a",
        "ABC (t) 518 +40% +40%",
        "2013 16,447 493 370 370 372",
    ):
        assert row in rows
    assert done.out.isascii() and "\x1b" not in done.out
    assert {"estimates.csv", "run.json", "tables/summary.csv", "tables/summary.md"} <= contents(
        "outputs/bsai_shortraker"
    ).keys()


@pytest.mark.slow
@pytest.mark.parametrize(("stock", "model"), BUNDLED)
def test_every_bundled_model_runs_within_80_columns_and_shows_its_labels(cli, stock, model):
    done = cli("run", stock, "--model", model, "--no-report", "--out", "out")
    assert done.code == 0 and max(map(len, done.out.splitlines())) <= 80
    results = assess.read("out")
    assert results.estimates.value("ofl", year=results.year + 1) > 0
    for label in results.labels:
        assert (
            label in " ".join(done.out.split())
            and label in Path("out/tables/summary.csv").read_text()
        )


@pytest.mark.parametrize("method", example_folders())
def test_what_new_writes_runs_as_it_is(cli, method):
    assert cli("new", "my_stock", "--method", method).code == 0
    assert "are valid" in cli("check", "my_stock").out
    assert "The recommended 2025 ABC and OFL" in cli("run", "my_stock", "--no-report").out
    edit("configs/my_stock.yaml", "2024", "2025")
    assert cli("new", "my_stock", "--method", method).code == 2


def test_list_schema_and_version(cli):
    write_stock(folder="configs", seed="many")
    listing = cli("list").out
    assert "bsai_shortraker (bundled)" in listing and "Has errors" in listing
    assert "assessment_year" in json.loads(cli("schema").out)["required"]
    assert cli("--version").out == f"assess {assess.__version__}\n"


def test_failures_have_their_exit_codes_and_leave_the_earlier_outputs(cli):
    assert cli("run", write_stock(harvest=TIER5), "--out", "out", "--no-report").code == 0
    before = contents("out")
    # No process error within its bounds can join these two values.
    index = {"index": "year,stratum,value,cv\n2010,West,1e-20,0.001\n2011,West,1e20,0.001\n"}
    failing = RANDOM_EFFECTS | {"indices": {"wild": {"data": {"file": "index.csv", "units": "t"}}}}
    done = cli("run", write_stock(index, estimator=failing, harvest=TIER5), "--out", "out")
    assert (done.code, done.out) == (3, "") and "no advice" in done.err and "Try" in done.err
    done = cli("run", write_stock({"survey": "year,biomass,cv\n2010,-5,0.2\n"}), "--out", "out")
    assert (done.code, done.out) == (2, "") and "survey.csv, line 2" in done.err
    assert cli("run", write_stock(), "--out", "stock.yaml").code == 2
    assert contents("out") == before


@pytest.mark.parametrize("command", [["run"], ["retro", "--peels", 1]], ids=["run", "retro"])
def test_an_error_ends_by_naming_the_earlier_outputs(cli, command):
    def last_line(folder):
        return cli(*command, "stock.yaml", "--out", folder, "--no-report").err.splitlines()[-1]

    write_stock(harvest=TIER5)
    assert last_line("out") == "Wrote out"
    edit("survey.csv", "8200", "-8200")
    assert "out still holds the earlier run" in last_line("out")
    assert "survey.csv, line 2" in last_line("empty") and not Path("empty").exists()


def test_a_config_that_is_not_utf_8_gets_a_warning(cli):
    path = write_stock(harvest=TIER5)
    path.write_bytes(path.read_text().replace("Test", "Côte").encode("mac_roman"))
    assert "read as Windows-1252" in cli("run", path, "--no-report").err


def test_a_closed_pipe_loses_neither_the_results_nor_the_exit_code():
    def into_closed_pipe(*arguments):
        reader, writer = os.pipe()
        os.close(reader)
        with os.fdopen(writer, "w") as pipe:
            command = [sys.executable, "-m", "assess", *arguments]
            return subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, text=True)

    assess.run(write_stock(), out="old", report=False)
    done = into_closed_pipe("run", write_stock(harvest=TIER5), "--no-report", "--out", "new")
    assert done.returncode == 0 and done.stderr.endswith("Wrote new\n")
    assert assess.read("new").estimates.value("ofl", year=2019) > 0
    assert into_closed_pipe("diff", "old", "new", "--markdown", "--threshold", "1").returncode == 4


def test_a_comparison_is_left_out_once_an_alternatives_data_change(cli):
    alternatives = {"other": {"estimator": {"survey": "other.csv"}}}
    path = write_stock({"other": SURVEY}, harvest=TIER5, alternatives=alternatives)
    assert cli("compare", path, "--no-report", "--out", "out/compare").code == 0
    assert assess.read("out/compare").evaluates(assess.run(path))
    edit("other.csv", "8200", "9200")
    assert "so the report leaves it out" in cli("run", path, "--out", "out").err


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        ("--help", "numpy pydantic rich"),
        (
            "run bsai_shortraker --no-report",
            "matplotlib docx jinja2 xlsxwriter casadi "
            "assess.estimators.age_structured.settings.fleets",
        ),
    ],
)
def test_commands_import_only_what_they_need(arguments, unwanted):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "assess", *arguments.split()],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rsplit("|", 1)[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported and not imported & set(unwanted.split())


def test_an_examples_table_that_outlives_its_label_is_named(cli):
    path, _ = example("random_effects")
    assert "made-up example data" not in cli("check", path).err
    edit(path, "labels: [Made-up example data]", "")
    edit("inputs/example/survey.csv", "\n", "\n\n")
    named = re.findall(r"(\w+)\.csv: the numbers are still the made-up", cli("check", path).err)
    assert sorted(named) == ["catch", "specifications"]
