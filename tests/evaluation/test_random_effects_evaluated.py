"""Every evaluation of a model whose deviations are integrated out."""

from pathlib import Path

import pytest
from pytest import approx

import assess
from noisy_stock import EXPECTED, LAST_YEAR, PENALIZED, NoisyStock
from shown import shown
from slow_state_space import FREE, LOG_RATIOS, OPTIONS, SURVEY
from support import model_of, write_stock

STOCK = NoisyStock(year_count=20)
TIER3 = {"harvest": {"rule": "tier3", "expected_catch": {2025: 5000}}}


@pytest.fixture
def evaluated(cli):
    def run(command, path, *options):
        done = cli(command, path, *options, "--jobs", 1, "--no-report", "--out", command)
        assert done.code == 0, done.err
        return assess.read(command)

    return run


def test_a_peel_is_a_new_fit_of_fewer_years_and_is_judged_in_its_last(evaluated):
    estimates = evaluated("retro", STOCK.write(), "--peels", 1).estimates
    fewer = {name: [r for r in rows if r[0] != LAST_YEAR] for name, rows in STOCK.tables.items()}
    earlier = model_of(STOCK.write(tables=fewer, folder="e", assessment_year=2023)).fit().estimates
    sigma = estimates.value("recruitment_sigma", scenario="peel_1")
    assert sigma == approx(earlier.value("recruitment_sigma"), rel=1e-5)
    assert sigma != approx(estimates.value("recruitment_sigma", scenario="base"), rel=1e-3)
    full = estimates.value("recruitment", year=2023, scenario="base")
    rho = earlier.value("recruitment", year=2023) / full - 1
    assert estimates.value("mohns_rho", source="recruitment") == approx(rho, abs=1e-5)


def test_a_profile_is_of_the_marginal_likelihood(evaluated, cli):
    path = STOCK.write()
    estimates = evaluated("profile", path, "recruitment_sigma", "--values", "0.4,1.1").estimates
    fixed = model_of(STOCK.write({"recruitment.sigma": 0.4}, folder="fixed")).fit()
    at_point = estimates.value("nll", source="total", scenario="point_1")
    assert at_point == approx(fixed.likelihood.objective)
    assert at_point > estimates.value("nll", source="total", scenario="base") + 1
    done = cli("profile", path, "recruitment[2015]")
    assert done.code == 2 and "is integrated out" in done.err


def test_scattered_starts_reach_the_same_marginal_likelihood(evaluated):
    refits = evaluated("jitter", STOCK.write(), "--starts", 3).details["refits"]
    assert [row["change"] for row in refits] == approx([0] * 3, abs=1e-6)


def test_each_simulated_stock_has_recruits_of_its_own(evaluated):
    rows = evaluated("simulate", STOCK.write(), "--replicates", 3).details["replicates"]
    truths = {
        q: {r["truth"] for r in rows if r["quantity"] == q}
        for q in ("biomass", "recruitment_sigma")
    }
    assert (len(truths["biomass"]), len(truths["recruitment_sigma"])) == (3, 1)


def test_only_marginal_likelihoods_of_one_kind_are_compared(evaluated):
    def changed(changes):
        return {"estimator": STOCK.estimator(changes)}

    penalized = {"recruitment": PENALIZED["recruitment"] | {"integrate": False}}
    alternatives = {
        "correlated": changed({"recruitment.correlation": FREE}),
        "penalized": changed(penalized),
        "log_ratios": changed(LOG_RATIOS),
        "correlated_ratios": changed(LOG_RATIOS | {"recruitment.correlation": 0.9}),
        "expected": changed(EXPECTED),
        "partly": changed({f"{SURVEY}.catchability": {"value": 1, "random_walk": 0.05}}),
    }
    results = evaluated("compare", STOCK.write(alternatives=alternatives))
    assert results.estimates.names("delta_aic", "scenario") == ["base", "correlated"]
    assert results.facts["verdict"].endswith("correlated_ratios alone, log_ratios has the lowest.")
    summary = shown(results, "comparison")
    for label in ("Negative log-likelihood", "AIC", "BIC"):
        apart = zip(
            summary.row(f"{label}, marginal"), summary.row(f"{label}, penalized"), strict=True
        )
        kinds = [[any(map(str.isdigit, cell)) for cell in pair] for pair in apart]
        assert kinds == [[name != "penalized", name == "penalized"] for name in ["", *alternatives]]
    parts = shown(results, "comparison_of_fits")
    assert parts.row("Total, marginal") == summary.row("Negative log-likelihood, marginal")


def test_the_smoothed_surveys_marginal_likelihood_is_kept_from_a_penalized_one_too(evaluated):
    smoothed = {"smoothed": {"estimator": {"method": "random_effects", "survey": "survey.csv"}}}
    results = evaluated("compare", STOCK.write(PENALIZED, alternatives=smoothed))
    rows = (shown(results, "comparison").row(f"AIC, {kind}") for kind in ("penalized", "marginal"))
    assert [[cell == "n/a" for cell in row] for row in rows] == [[False, True], [True, False]]


def test_reweighting_settles_on_the_marginal_fit():
    fit = model_of(STOCK.write({"reweighting": "francis"})).fit()
    weights = fit.likelihood.composition_weights
    held = {
        "fishery.ages.weight": weights["fishery_age"],
        f"{SURVEY}.ages.weight": weights["survey_age"],
    }
    assert set(weights.values()) != {1} and fit.likelihood.is_marginal
    assert model_of(STOCK.write(held)).fit().likelihood.objective == approx(
        fit.likelihood.objective
    )


@pytest.mark.slow
def test_sampling_the_effects_too_gives_about_the_marginal_fits_sigma_and_errors(evaluated):
    estimates = evaluated("mcmc", STOCK.write(seed=1)).estimates
    for key in (
        {"quantity": "recruitment_sigma"},
        {"quantity": "recruitment", "year": LAST_YEAR - 1},
    ):
        drawn, fitted = estimates.get(**key), estimates.get(**key, scenario="base")
        assert abs(drawn.estimate - fitted.estimate) < 0.5 * fitted.se
        assert drawn.se == approx(model_of(STOCK.write()).fit().estimates.get(**key).se, rel=0.25)


@pytest.mark.slow
@pytest.mark.parametrize("option", OPTIONS)
def test_every_option_gives_advice_a_chapter_and_an_update(option, cli):
    stock = NoisyStock(numbers_sigma=0.2 * ("numbers" in option), sample_size=150, seed=2)
    done = cli("run", stock.write(OPTIONS[option], **TIER3), "--out", "full")
    assert done.code == 0, done.err
    full = assess.read("full")
    last = full.estimates.value("spawning_biomass", year=LAST_YEAR)
    assert last == approx(stock.spawning_biomass[-1], rel=0.5)
    assert "Laplace" in Path("full/report.html").read_text(encoding="utf-8")

    catch = [*stock.tables["catch"], (2025, 5000, 0.05)]
    keys = {"assessment_year": 2025, "catch": "catch.csv", "update_of": "../full"}
    update = assess.run(
        write_stock({"catch": catch}, "next", estimator=None, harvest="tier3", **keys)
    )
    abc = full.estimates.value("abc", year=2026)
    assert update.estimates.value("abc", year=2026) == approx(abc, rel=0.01)
