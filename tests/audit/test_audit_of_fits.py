"""A fit that converges can still be nonsense. The stocks here are simulated or made up."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

import assess
from by_age import GIVEN_CURVES, TRUTH, stock, usual_tables
from made_up import Fish, audit_line, codes
from support import PEER_DATA, edit, needs_peer_data

TIER3 = {"harvest": {"rule": "tier3", "simulations": 2}}
SURVEYS = "Biomass against the surveys"


def held_near(value):
    return {"prior": {"mean": value, "cv": 0.001}}


def fitted(survey=None, config=None, tables=None, **changes):
    curves = GIVEN_CURVES | {"survey": GIVEN_CURVES["survey"] | (survey or {})} | changes
    return stock(tables, config=TIER3 | (config or {}), **curves)


# Its curve is estimated, and ends where it sees few fish.
BLIND = {"selectivity": {"a50": held_near(22), "slope": held_near(0.15)}, "ages": None}


def test_a_sound_fit_passes_with_the_figures_of_the_simulated_truth():
    results = assess.run(fitted())
    assert {line.outcome for line in results.audit} == {"passed", "skipped"}
    truth, survey = (usual_tables()[name][1:] for name in ("truth", "survey"))
    ratio = np.exp(
        np.mean([np.log(row[2] / seen[1]) for row, seen in zip(truth[::2], survey, strict=True)])
    )
    stated = audit_line(results, SURVEYS)[1].split()[5]
    assert float(stated.strip("%")) / 100 == approx(ratio, rel=0.1)
    # The survey's logit is 1.5 (a - 3.5), and the fishery's 1.2 (a - 6). Nine tenths is 2.2.
    assert "near its peak by age 8," in audit_line(results, "Selectivity rises")[1]
    assert "of 100% by age 9." in audit_line(results, "Maturity rises")[1]


def test_a_survey_that_sees_few_fish_gives_no_advice_until_it_is_accepted(cli):
    path = fitted(BLIND)
    done = cli("run", path, "--no-report", "--out", "out")
    assert done.code == 3 and not done.out and not Path("out/estimates.csv").exists()
    assert "implausible result" in done.err and "survey's selectivity" in done.err
    assert "`a50: {bounds: [2, 8]}`" in done.err

    entry = done.err.partition("your reason: ")[2].replace('""', "It takes only the old.")
    path.write_text(path.read_text() + entry)
    assert cli("run", path, "--no-report", "--out", "out").code == 0
    results = assess.read("out")
    (line,) = (each for each in results.audit if each.outcome == "nonsense")
    assert line.notice.reason == "It takes only the old." and codes(results) == ["late-selectivity"]


def test_an_update_keeps_the_acceptance_of_its_fit_and_needs_it():
    accept = [{"code": "unseen-biomass", "subject": "survey", "reason": "Known."}]
    assess.run(fitted(BLIND, {"accept": accept}), out="kept", report=False)
    update = {"name": "Test", "assessment_year": 2024, "update_of": "kept", "catch": "catch.csv"}
    Path("update.yaml").write_text(yaml.safe_dump(update | TIER3))
    assert "unseen-biomass" not in codes(assess.run("update.yaml"))
    edit("kept/run.json", '"audit":', '"no audit, as in release 2.0":')
    with pytest.raises(assess.ConvergenceError, match="implausible result"):
        assess.run("update.yaml")


def test_the_evaluations_of_a_nonsensical_fit_run_and_warn_of_it(cli):
    changes = {"estimator": {"surveys": {"survey": {"selectivity": BLIND["selectivity"]}}}}
    path = fitted({"ages": None}, {"alternatives": {"blind": changes}})
    for command in (["compare"], ["retro", "--model", "blind", "--peels", "1"]):
        done = cli(*command, path, "--no-report", "--jobs", "1")
        assert done.code == 0 and "survey's selectivity covers only" in done.err


def test_there_is_no_bridge_to_a_nonsensical_fit(cli):
    assess.run(fitted(), out="accepted", report=False)
    done = cli("compare", fitted(BLIND), "--since", "accepted", "--no-report", "--jobs", "1")
    assert done.code == 3 and not done.out
    assert "there is no bridge to it" in done.err and "implausible result" in done.err


def test_a_late_curve_that_the_author_gave_is_only_warned_of():
    results = assess.run(fitted({"selectivity": {"a50": 22, "slope": 0.15}, "ages": None}))
    assert codes(results) == ["unseen-biomass", "late-selectivity"]


@pytest.mark.parametrize("name", ["survey2", "survey_of_slope"])
def test_a_given_curve_is_not_mistaken_for_that_of_a_fleet_with_a_longer_name(name):
    curve = {"a50": held_near(3.5), "slope": held_near(1.5)}
    more = {name: {"data": "survey.csv", "selectivity": curve, "weight": 1e-4}}
    given = {"selectivity": {"a50": 22, "slope": 0.15}, "ages": None}
    results = assess.run(fitted(given, more_surveys=more))
    (late,) = (each for each in results.notices if each.code == "late-selectivity")
    assert late.remedy == "Check that it is given by age, and not by length."


def test_a_second_survey_that_agrees_with_the_model_sets_its_scale():
    rows = [(year, biomass / 7, cv) for year, biomass, cv in usual_tables()["survey"][1:]]
    more = {"old": BLIND | {"data": "old.csv", "weight": 0.01}}
    path = fitted(tables={"old": [("year", "biomass", "cv"), *rows]}, more_surveys=more)
    assert codes(assess.run(path))[-2:] == ["unseen-biomass", "late-selectivity"]


@pytest.mark.parametrize(("q", "found"), [(0.5, []), (0.15, ["unseen-biomass"])])
def test_a_low_free_catchability_is_at_most_a_warning(q, found):
    header, *rows = usual_tables()["survey"]
    tables = {"survey": [header, *((year, q * biomass, cv) for year, biomass, cv in rows)]}
    results = assess.run(fitted({"catchability": {"estimate": True}}, tables=tables))
    assert results.estimates.value("catchability", source="survey") == approx(q, rel=0.25)
    assert codes(results) == found


def test_a_survey_of_a_part_of_the_stock_is_held_against_that_part():
    header, *rows = usual_tables()["survey"]
    tables = {
        "survey": [header, *((year, biomass / 5, cv) for year, biomass, cv in rows)],
        "shares": [("year", "availability"), *((year, 0.2) for year, *_ in rows)],
    }
    results = assess.run(fitted({"availability": "shares.csv"}, tables=tables))
    assert audit_line(results, SURVEYS) == audit_line(assess.run(fitted()), SURVEYS)


def test_an_index_that_the_model_misses_is_warned_of():
    header, *rows = usual_tables()["survey"]
    tables = {"other": [header, *((year, 4 * biomass, cv) for year, biomass, cv in rows)]}
    other = GIVEN_CURVES["survey"] | {"data": "other.csv", "weight": 1e-4}
    results = assess.run(fitted(tables=tables, more_surveys={"other": other}))
    outcome, detail = audit_line(results, "Fit to the indices")
    assert outcome == "odd" and re.search(
        "for 'other' are typically 2[3-7]% of the observed values", detail
    )


def test_a_year_of_a_composition_that_the_model_misses_is_warned_of():
    header, *rows = map(list, usual_tables()["fishery_ages"])
    fish = sum(rows[-1][2:]) - rows[-1][header.index(9)]
    rows[-1][header.index(9)] = 3 * fish
    results = assess.run(fitted(tables={"fishery_ages": [header, *rows]}))
    outcome, detail = audit_line(results, "Fit to the compositions")
    assert outcome == "odd" and "In 2022, age 9 has 75% of the fish" in detail


def test_a_fishery_of_only_the_oldest_fish_is_nonsense():
    curve = {"a50": held_near(21), "slope": held_near(2)}
    catch = [("year", "catch"), *((year, 60) for year in TRUTH["YEARS"])]
    path = fitted(
        {"catchability": 1},
        {"harvest": None},
        {"catch": catch},
        selectivity=curve,
        fishery={"ages": None, "lengths": None},
        natural_mortality=0.33,
    )
    with pytest.raises(assess.ConvergenceError, match="the fishery is still rising at age 20"):
        assess.run(path)


def test_spawners_that_no_fishery_selects():
    fish = Fish(maturity=(0, 0, 0, 0.5, 1), selectivity=(((1, 1, 1, 0.5, 0.25),),))
    # Of 40 × 900 / 2 + 95 × 1300, it leaves a half and three quarters.
    share = (18_000 * 0.5 + 123_500 * 0.75) / 141_500
    detail = f"Of the spawning biomass, {share:.0%} is selected by no fishery."
    assert audit_line(fish.run(), "Spawners are selected") == ("passed", detail)
    fish = replace(fish, selectivity=(((1, 1, 1, 0.1, 0.01),),))
    assert codes(fish.run()) == ["unselected-spawners"]


def test_spawners_that_neither_fishery_nor_survey_selects_are_nonsense():
    dome = {"form": "double_logistic", "a50": held_near(2), "slope": 3}
    dome |= {"descending_a50": 4, "descending_slope": 3}
    path = fitted(
        {"selectivity": dome, "ages": None},
        {"harvest": None},
        selectivity=dome,
        fishery={"ages": None, "lengths": None},
        natural_mortality=0.15,
    )
    with pytest.raises(assess.ConvergenceError, match="selected by no fishery or survey"):
        assess.run(path)


@needs_peer_data
@pytest.mark.slow
def test_the_northern_rockfish_as_its_paper_words_it():
    with pytest.raises(assess.ConvergenceError, match=r"5\.6 times that of the survey"):
        assess.run(PEER_DATA / "bsai-northern-2014" / "free_survey_curve.yaml")


@needs_peer_data
@pytest.mark.slow
@pytest.mark.parametrize("upper", [15, 20])
def test_bounds_give_the_northern_rockfish_its_chapters_abc(upper):
    """At 20 the first fit ends on the bound, and reweighting has to leave it."""
    shutil.copytree(PEER_DATA / "bsai-northern-2014", "northern")
    path = Path("northern/free_survey_curve.yaml")
    config = yaml.safe_load(path.read_text())
    config["estimator"]["surveys"]["survey"]["selectivity"]["a50"] = {"bounds": [3, upper]}
    path.write_text(yaml.safe_dump(config))
    assert assess.run(path).estimates.value("abc", year=2015) == approx(12_488, rel=0.01)


def test_a_catchability_that_is_a_percent_is_named():
    with pytest.raises(assess.InputError, match=r"catchability of 60 is a percent, write 0\.6"):
        assess.run(fitted({"catchability": 60}))
