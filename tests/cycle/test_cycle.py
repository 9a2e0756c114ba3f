import os
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest
import yaml
from lxml import html

import assess
from assess.cycle import outputs
from assess.report.tables.summary import executive_summary
from support import RANDOM_EFFECTS, ROOT, TIER5, edit, example, write_stock


@pytest.fixture
def stocks():
    for name, method in (("rockfish", "random_effects"), ("shark", "tier6")):
        example(method, name)


def test_one_stocks_failure_stops_no_other_and_hides_its_old_numbers(stocks, cli):
    assert cli("run", "--all", "--no-report", "--jobs", 2).code == 0
    edit("inputs/rockfish/survey.csv", "8200", "-8200")
    edit("inputs/shark/catch.csv", "2015,310", "2015,370")
    done = cli("run", "--all", "--no-report")
    assert done.code == 2 and "survey.csv, line 2" in done.err
    table = Path("outputs/plan_team.csv").read_text()
    assert "rockfish,failed,n/a" in table and "shark,2025,n/a,340,255" in table
    assert set(html.parse("outputs/index.html").xpath("//tbody//a/@href")) == {"shark/summary.md"}


def test_stocks_with_ages_start_first_and_are_listed_in_their_place(stocks, cli, monkeypatch):
    example("numbers_at_age", "sole")
    saved, save = [], outputs.save

    def noted(results, folder, documents, also):
        saved.append(folder.name)
        return save(results, folder, documents, also=also)

    monkeypatch.setattr(outputs, "save", noted)
    assert cli("run", "--all", "--no-report", "--jobs", 1).code == 0
    assert saved == ["sole", "rockfish", "shark"]
    listed = Path("outputs/runs.md").read_text().splitlines()[4:]
    assert [line.split("|")[1].strip() for line in listed] == ["rockfish", "shark", "sole"]


def test_changed_looks_at_content_and_says_why(stocks, cli):
    def statuses():
        assert cli("run", "--all", "--changed", "--no-report").code == 0
        return [
            line.split("|")[2].strip().replace("\\", "")
            for line in Path("outputs/runs.md").read_text().splitlines()[4:]
        ]

    assert statuses() == ["Ran: it has no earlier run"] * 2
    os.utime("inputs/shark/catch.csv", (0, 0))
    edit("configs/shark.yaml", "# or maximum", "# a new comment")
    assert statuses() == ["Unchanged"] * 2
    edit("configs/shark.yaml", "statistic: mean", "statistic: maximum")
    edit("inputs/rockfish/survey.csv", "8200", "8300")
    assert statuses() == ["Ran: survey.csv changed", "Ran: the config changed (harvest.statistic)"]
    edit("outputs/shark/run.json", f'"assess": "{assess.__version__}"', '"assess": "0.9"')
    Path("outputs/rockfish/estimates.csv").unlink()
    assert statuses() == [
        "Ran: its saved results are incomplete or were edited",
        f"Ran: assess changed from 0.9 to {assess.__version__}",
    ]
    assert "it has no report" in cli("run", "shark", "--changed").err


def test_changed_notices_new_code_a_failure_and_an_ignored_column(cli):
    def reason():
        return cli("run", "stock.yaml", "--changed", "--no-report", "--out", "out").err

    write_stock(harvest=TIER5)
    assert "no earlier run" in reason() and "nothing changed" in reason()
    edit("out/run.json", '"code": "', '"code": "older')
    assert f"the code of assess {assess.__version__} changed" in reason()
    edit("survey.csv", "8200", "-8200")
    assert "survey.csv, line 2" in reason()
    edit("survey.csv", "-8200", "8200")
    assert "its last run failed" in reason() and "nothing changed" in reason()
    survey = {"file": "survey.csv", "columns": {"species": None}}
    write_stock(harvest=TIER5, estimator=RANDOM_EFFECTS | {"survey": survey})
    assert "the config changed (estimator.survey.columns.species)" in reason()


def test_the_rerun_is_scheduled_well_within_the_life_of_a_cache():
    workflow = (ROOT / ".github/workflows/rerun.yml").read_text()
    (schedule,) = yaml.load(workflow, yaml.BaseLoader)["on"]["schedule"]
    days = [int(day) for day in schedule["cron"].split()[-1].split(",")]
    assert max(later - day for day, later in pairwise([*days, days[0] + 7])) <= 4


def test_diff_names_rows_settings_and_advice_and_fails_past_a_threshold(cli):
    assess.run(write_stock(harvest=TIER5), out="old", report=False)
    assert "Nothing changed." in cli("diff", "old", "old", "--threshold", 0).out
    path = write_stock(harvest=TIER5 | {"natural_mortality": 0.042})
    assess.run(path, out="new", report=False)
    assert [cli("diff", "old", "new", "--threshold", limit).code for limit in (4.9, 5.1)] == [4, 0]
    edit("survey.csv", "2018,East,5200,0.2\n", "")
    assess.run(path, out="new", report=False)
    lines = [" ".join(line.split()) for line in cli("diff", "old", "new").out.splitlines()]
    assert {
        "harvest.natural_mortality 0.04 0.042",
        "year 2018, stratum East value 5,200 no row",
    } <= set(lines)


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt" or not shutil.which("make"), reason="it needs make and sh")
def test_the_rerun_target_reruns_only_the_stock_whose_catch_changed(stocks):
    def rerun(refresh):
        Path("summary.md").unlink(missing_ok=True)
        command = [
            "make",
            "-f",
            ROOT / "Makefile",
            "rerun",
            "INSTALLED=",
            f"ASSESS={sys.executable} -m assess",
            "FLAGS=--no-report",
            "SUMMARY=summary.md",
        ]
        return subprocess.run(
            command, env=os.environ | {"REFRESH": refresh}, capture_output=True
        ).returncode

    assert rerun("") == 0 and "This stock is new." in Path("summary.md").read_text()
    written = Path("outputs/rockfish/estimates.csv").stat().st_mtime_ns
    assert rerun("sed -i.old 's/2015,310/2015,370/' inputs/shark/catch.csv") == 0
    summary = Path("summary.md").read_text()
    for row in (
        "| rockfish | Unchanged |",
        "| shark | Ran: catch.csv changed |",
        "| year 2015 | catch | 310 | 370 |",
        "| OFL (t) | 2025 | 330 | 340 | +3.03% |",
    ):
        assert row in summary
    assert Path("outputs/rockfish/estimates.csv").stat().st_mtime_ns == written
    assert rerun("exit 1") != 0
    assert (
        rerun("echo 2030,-1 >> inputs/shark/catch.csv") != 0
        and "FAILED" in Path("summary.md").read_text()
    )


def test_an_update_year_keeps_the_fit_and_rolls_the_advice_forward(cli):
    path, config = example("age_structured")
    config["harvest"] |= {"expected_catch": {2025: 9000}}
    path.write_text(yaml.safe_dump(config))
    full = assess.run(path, out="accepted", report=False)
    lines = cli("roll", "accepted").out
    with Path("inputs/example/catch.csv").open("a") as file:
        file.write("2025,9000\n")
    config |= yaml.safe_load(lines) | {"update_of": "../accepted", "harvest": {"rule": "tier3"}}
    path.write_text(yaml.safe_dump(config))
    update = assess.run(path)
    assert update.estimates.get("biomass", year=2020) == full.estimates.get("biomass", year=2020)
    # With the catch that was expected, the update's first year is the full run's second.
    assert update.estimates.value("ofl", year=2026) == pytest.approx(
        full.estimates.value("ofl", year=2026), rel=1e-4
    )
    assert (
        update.estimates.value("overfished", year=2025) == 0
        and "the fit of 2024 is kept" in update.labels[-1]
    )
    then, now = (
        [list(map(str, row)) for row in executive_summary(each).rows] for each in (full, update)
    )
    assert [row[3:] for row in then] == [row[1:3] for row in now]
    assert "would overwrite the accepted run" in cli("run", path, "--out", "accepted").err


def test_a_tier_5_update_keeps_its_biomass_and_shares():
    full = assess.run(write_stock(harvest=TIER5), out="accepted", report=False).estimates
    edit("survey.csv", "7100", "71000")
    config = {"assessment_year": 2020, "update_of": "accepted", "estimator": None}
    update = assess.run(write_stock(harvest=TIER5, **config)).estimates
    assert update.value("abc", area="West", year=2022) == full.value("abc", area="West", year=2019)


def test_the_accepted_run_is_known_under_another_spelling_of_its_folder(cli, monkeypatch):
    assess.run(write_stock(harvest=TIER5), out="accepted", report=False)
    path = write_stock(harvest=TIER5, assessment_year=2019, update_of="accepted", estimator=None)
    # As on macOS, where Accepted is the same folder but resolves to another path.
    monkeypatch.setattr(type(assess.load(path)), "kept_folder", Path("accepted/data/..").absolute())
    done = cli("run", path, "--out", "accepted", "--no-report")
    assert done.code == 2 and assess.read("accepted").year == 2018
