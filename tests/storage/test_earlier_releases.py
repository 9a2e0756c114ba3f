"""Runs that each release saved open, rebuild their chapters and serve as `update_of`."""

import re
import shutil
from pathlib import Path

import pytest
import yaml
from lxml import html
from pytest import approx

import assess
from assess.config.changed_settings import changed_settings
from assess.config.saved import with_defaults
from assess.estimators.registry import ESTIMATORS
from shown import passage, shown, tables_of
from support import ROOT, edit, refusal

RELEASES = FIRST, SECOND, THIRD = [
    ROOT / "tests/storage" / name for name in ("format_1", "release_2", "release_3")
]
LATER_TABLES = {"audit", "depletion"}  # of what release 2.0 did not record


def each_run(*releases):
    runs = [run for release in releases for run in sorted(release.glob("*/run"))]
    return pytest.mark.parametrize("run", runs, ids=lambda run: "/".join(run.parts[-3:-1]))


def config_of(run):
    own = run.parent / "stock.yaml"
    return own if own.exists() else FIRST / run.parent.name / "stock.yaml"


def warnings_on(page):
    paragraphs = (each.text_content() for each in html.parse(page).xpath("//header//p"))
    return [" ".join(words.split()) for words in paragraphs if words.startswith("Warning")]


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_every_estimator_has_a_saved_run(release):
    methods = {assess.read(run).settings.estimator.method for run in release.glob("*/run")}
    assert methods >= set(ESTIMATORS)


@each_run(FIRST)
def test_configs_and_runs_of_the_first_release_open_whole(run):
    saved, now = assess.read(run), assess.run(config_of(run))
    assert set(tables_of(now)) - set(tables_of(saved)) <= {"assumed_catches", *LATER_TABLES}
    assert saved.details.keys() <= now.details.keys()
    for row in saved.estimates:
        key = dict(zip(row._fields[1:6], row[1:6], strict=True))
        if row.quantity in ("biomass", "ofl", "abc") and not row.scenario:
            assert now.estimates.value(row.quantity, **key) == approx(row.estimate, rel=0.005)
        assert now.estimates.get(row.quantity, **key)


@each_run(SECOND)
def test_a_run_of_the_second_release_reads_as_its_config_does_today(run):
    saved, now = assess.read(run), assess.run(config_of(run))
    same = [row for row in now.estimates if row.quantity != "depletion"]  # a series that is new
    assert [row[:6] for row in saved.estimates] == [row[:6] for row in same]
    for theirs, ours in zip(saved.estimates, same, strict=True):
        # Other builds of the libraries stop the optimizer at a slightly different point.
        assert ours.estimate == approx(theirs.estimate, rel=1e-4, abs=1e-4), theirs
    findings = [[each.split(". ")[0] for each in run.warnings] for run in (saved, now)]
    assert findings[0] == findings[1]  # the remedies after them have been reworded
    assert saved.settings.estimator.model_dump() == now.settings.estimator.model_dump()
    assert not list(changed_settings(with_defaults(saved.config), now.config))
    assert tables_of(saved).keys() == tables_of(now).keys() - LATER_TABLES
    assert shown(saved, "summary") == shown(now, "summary")
    for part in ("summary", "model", "scenarios", "catches", "status"):
        assert passage(saved, part) == passage(now, part)


@each_run(THIRD)
def test_a_run_of_the_third_release_reads_as_its_config_does_today(run):
    saved, now = assess.read(run), assess.run(config_of(run))
    assert [row[:6] for row in saved.estimates] == [row[:6] for row in now.estimates]
    for theirs, ours in zip(saved.estimates, now.estimates, strict=True):
        assert ours.estimate == approx(theirs.estimate, rel=1e-4, abs=1e-4), theirs
    assert saved.settings.model_dump() == now.settings.model_dump()
    assert saved.details.keys() == now.details.keys()
    assert tables_of(saved).keys() == tables_of(now).keys()
    for theirs, ours in zip(saved.notices, now.notices, strict=True):
        assert (ours.code, ours.subject.name, ours.reason) == (
            theirs.code,
            theirs.subject.name,
            theirs.reason,
        )
    assert [each.outcome for each in saved.audit] == [each.outcome for each in now.audit]
    assert shown(saved, "summary") == shown(now, "summary")


def test_the_third_releases_evaluations_and_accepted_warning_are_still_in_its_documents(cli):
    shutil.copytree(THIRD / "warned/run", "run")
    assert cli("report", "run").code == 0
    chapter, diagnostics = (
        " ".join(html.parse(f"run/{name}.html").getroot().text_content().split())
        for name in ("report", "diagnostics")
    )
    assert len(warnings_on("run/report.html")) == 2 and "It is a trial run." in diagnostics
    for kind in ("retro", "profile", "bridge"):
        verdict = assess.read(f"run/{kind}").facts["verdict"]
        assert re.search(r"\d[\d,]*\.\d+", verdict)[0] in chapter


def test_a_program_can_still_read_every_forms_keys_of_a_selectivity():
    saved = assess.read(SECOND / "age_structured/run").config["estimator"]["fishery"]["selectivity"]
    loaded = assess.load(FIRST / "age_structured/stock.yaml").settings.estimator.fishery.selectivity
    assert loaded.form == "logistic" and "age_nodes" in saved
    assert {key: getattr(loaded, key) for key in saved} == saved


@pytest.mark.slow
@each_run(*RELEASES)
def test_its_chapter_is_rebuilt_with_the_saved_limits(run, cli):
    shutil.copytree(run, "run")
    assert cli("report", "run").code == 0
    saved = assess.read("run")
    words = " ".join(html.parse("run/report.html").getroot().text_content().split())
    assert f"{saved.estimates.value('ofl', year=saved.year + 1):,.0f}" in words
    assert "No population model" not in words
    assert Path("run/report.docx").stat().st_size > 0
    assert Path("run/estimates.csv").read_bytes() == (run / "estimates.csv").read_bytes()


def test_its_warnings_and_evaluations_are_still_in_its_chapter(cli):
    shutil.copytree(SECOND / "warned/run", "run")
    assert cli("report", "run").code == 0
    assert warnings_on("run/report.html") == [
        f"Warning: In the {table} data, we left out 2024, after the assessment year 2023."
        for table in ("survey", "index", "catch")
    ]
    assert len(warnings_on("run/diagnostics.html")) == 3
    assert "Mohn" in Path("run/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
@pytest.mark.parametrize("method", ["age_structured", "random_effects", "survey_average"])
def test_it_serves_an_update_as_a_run_of_today_does(release, method):
    config = FIRST / method / "stock.yaml"
    assess.run(config, out="today", report=False)
    harvest = yaml.safe_load(config.read_text(encoding="utf-8"))["harvest"]
    update = {"name": "Example", "assessment_year": 2025, "harvest": harvest}
    update["catch"] = str(SECOND / "update/catch.csv")
    if method != "age_structured":
        update["catch"] = "catch.csv"
        Path("catch.csv").write_text("year,catch\n2023,210\n2024,230\n2025,190\n")
    limits = []
    for kept in (release / method / "run", "today"):
        Path("update.yaml").write_text(yaml.safe_dump(update | {"update_of": str(kept)}))
        value = assess.run("update.yaml").estimates.value
        limits.append([value(name, year=year) for name in ("ofl", "abc") for year in (2026, 2027)])
    assert limits[0] == approx(limits[1], rel=0.005 if release == FIRST else 1e-4)


def test_a_saved_config_that_was_damaged_is_refused_by_its_key(cli):
    shutil.copytree(SECOND / "random_effects/run", "run")
    edit("run/run.json", '"assessment_year": 2024', '"assessment_year": "soon"')
    assert "run.json, assessment_year: this saved run is damaged" in refusal(
        lambda: assess.read("run").settings
    )
    assert cli("report", "run").code == 2
