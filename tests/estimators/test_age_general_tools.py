"""Profiles, MCMC, one-step residuals and update years, with every option of the general model."""

from pathlib import Path

import pytest
from pytest import approx

import assess
from assess.evaluation.sampler import Mixing
from support import write_stock
from two_sexes import OPTIONS, each_option, estimator, stock, usual_tables


@pytest.mark.slow
@each_option
def test_every_option_is_profiled_sampled_and_updated(option, cli, monkeypatch):
    rule = "tier1" if "curve" in estimator(OPTIONS[option])["recruitment"] else "tier3"
    path = stock(OPTIONS[option], harvest={"rule": rule, "expected_catch": {2025: 30000}})
    quietly = ("--no-report", "--out")
    assert cli("run", path, "--out", "full").code == 0
    full = assess.read("full").estimates
    assert Path("full/figures/osa_residuals.png").is_file()

    done = cli("profile", path, "recruitment[2005]", "--points", 3, *quietly, "profile")
    assert done.code == 0, done.err
    failures = [row["failure"] for row in assess.read("profile").details["refits"]]
    assert len(failures) >= 3 and not any(failures)

    monkeypatch.setattr(Mixing, "is_enough", True)  # so that a short chain serves
    short = ("--chains", 2, "--draws", 30, "--warmup", 30, "--jobs", 1)
    done = cli("mcmc", path, *short, *quietly, "mcmc")
    assert done.code == 0, done.err
    posterior = assess.read("mcmc").estimates.get("abc", year=2025)
    assert posterior.lower < full.value("abc", year=2025) < posterior.upper

    catch = [*usual_tables()["catch"], (2025, "NPT", 24000), (2025, "HAL", 6000)]
    keys = {"assessment_year": 2025, "catch": "catch.csv", "update_of": "../full"}
    update = assess.run(write_stock({"catch": catch}, "next", estimator=None, harvest=rule, **keys))
    assert update.estimates.value("abc", year=2026) == approx(
        full.value("abc", year=2026), rel=0.01
    )
