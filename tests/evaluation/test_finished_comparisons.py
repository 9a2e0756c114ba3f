"""Comparisons and bridges of made-up Stock Synthesis runs."""

from pathlib import Path

import pytest

import assess
from shown import shown
from ss_model import LAST, Model
from ss_report import UNCONVERGED, moved_back, report, write_finished, write_run

FULL = Model()


def compare(cli, *options, **alternatives):
    write_run(alternatives=alternatives, harvest={"rule": "tier3", "simulations": 2})
    done = cli("compare", "stock.yaml", *options, "--no-report", "--out", "out")
    assert done.code == 0
    return assess.read("out")


def of(folder, **keys):
    return {"estimator": {"report": f"{folder}/Report.sso"}} | keys


def test_a_comparison_marks_a_run_that_did_not_converge_and_bridges_over_it(cli):
    write_finished("bad", FULL, edits=UNCONVERGED)
    write_finished("high", Model(female_m=0.35))
    results = compare(cli, "--bridge", "base,bad,high", bad=of("bad"), high=of("high"))
    abc = [results.estimates.value("abc", scenario=s, year=LAST + 1) for s in ("base", "high")]
    bridge = shown(results, "bridge")
    assert bridge.row("bad") == ["2021", "failed", "", ""]
    assert bridge.row("high")[-1] == f"{abc[1] / abc[0] - 1:+.1%}"
    assert "bad failed. Stock Synthesis's final gradient" in shown(results, "comparison").notes
    verdict = results.facts["verdict"]
    assert "no likelihood" not in verdict and "no AIC for base, high" in verdict


def test_a_comparison_goes_on_without_the_stocks_own_run(cli):
    write_finished("good", FULL)
    write_run(text=report().replace("2e-05", "3"), alternatives={"good": of("good")})
    done = cli("compare", "stock.yaml", "--no-report", "--out", "out")
    assert done.code == 0 and "There is no result for base" in " ".join(done.out.split())
    write_finished("good", FULL, edits=UNCONVERGED)
    assert cli("compare", "stock.yaml", "--no-report", "--out", "out").code == 3


@pytest.mark.parametrize("later", [1, 4])
def test_a_bridge_sets_a_year_only_against_the_same_year(cli, later):
    Path("new").mkdir()
    Path("new/Report.sso").write_text(moved_back(report(), -later))
    results = compare(cli, "--bridge", "base,new", new=of("new", assessment_year=LAST + later))
    year, find = LAST + later + 1, results.estimates.find
    old, new = (find("abc", scenario=name, year=year) for name in ("base", "new"))
    bridge = shown(results, "bridge")
    assert bridge.row("new")[-1] == (f"{new / old - 1:+.1%}" if later == 1 else "n/a")
    assert (
        "relative to the 2022 ABC of base" if later == 1 else "base has no ABC for 2025"
    ) in bridge.notes
    assert shown(results, "comparison").row(f"ABC (t): {year}")[1] == f"{new:,.0f}"


def test_eggs_and_weights_never_share_a_row(cli):
    write_finished("eggs", Model(eggs=True))
    results = compare(cli, "--models", "eggs,base", eggs=of("eggs"))
    row = shown(results, "comparison").row("Spawning output (eggs, in the model's unit): 2020")
    assert row[1] == "n/a" and "The spawning output of base is left out" in results.notes[0]
