"""The age-structured model with random effects, against the slow joint density and the truth."""

import math
import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
import yaml
from pytest import approx

import assess
import sigma_study
import two_sexes
from noisy_stock import EXPECTED, LAST_YEAR, PENALIZED, NoisyStock
from slow_general import natural_values
from slow_state_space import FREE, LOG_RATIOS, ON, OPTIONS, SURVEY, SlowStateSpace
from support import PEER_DATA, ROOT, model_of, needs_peer_data

STOCK = NoisyStock(year_count=15, sampled_every=2)
NOISY = NoisyStock(numbers_sigma=0.3, sample_size=200)
each_option = pytest.mark.parametrize("option", OPTIONS)


def scattered(model):
    is_free = np.array([not p.fixed for p in model.parameters])
    return model.values_from({}) + is_free * np.random.default_rng(1).normal(0, 0.1, len(is_free))


def slow_at(model, values, changes, stock=STOCK):
    return SlowStateSpace(stock, stock.estimator(changes), natural_values(model, values))


@cache
def fitted(has_log_ratios=False):
    with TemporaryDirectory() as folder:
        model = model_of(NOISY.write(LOG_RATIOS if has_log_ratios else {}, folder=folder))
    fit = model.fit()
    return model, fit, model.values_from(fit.likelihood.optimum)


@each_option
def test_every_term_of_the_joint_density_is_the_slow_models(option):
    model = model_of(STOCK.write(OPTIONS[option]))
    values = scattered(model)
    rows = model.describe(values, None).estimates.select("nll")
    ours = {row.source: row.estimate for row in rows if not row.source.startswith("prior")}
    assert ours == approx(slow_at(model, values, OPTIONS[option]).nll)


@each_option
@pytest.mark.parametrize("information", ["observed", "expected"])
def test_the_marginal_gradient_is_that_of_finite_differences(option, information):
    model = model_of(STOCK.write(OPTIONS[option] | {"information": information}))
    start = model.values_from({})
    marginal, theta = model.marginal(start, start * 0 > 0), model.apart(start)[0]
    marginal.least_curvature = 0
    step = 1e-5 * np.random.default_rng(2).normal(size=len(theta))
    up, down = (marginal.value_and_gradient(theta + each)[0] for each in (step, -step))
    assert marginal.value_and_gradient(theta)[1] @ step == approx((up - down) / 2, rel=1e-5)


def test_the_marginal_likelihood_is_the_slow_density_with_its_numerical_hessian():
    stock = NoisyStock(year_count=6, oldest=4, sample_size=300)
    model = model_of(stock.write())
    fit = model.fit()
    values = model.values_from(fit.likelihood.optimum)
    steps = 1e-3 * np.eye(len(values))[[p.is_effect for p in model.parameters]]

    def f(at):
        return sum(slow_at(model, at, {}, stock).nll.values())

    assert [f(values + a) - f(values - a) for a in steps] == approx([0] * 9, abs=1e-6)
    crossed = [
        [
            f(values + a + b) - f(values + a - b) - f(values - a + b) + f(values - a - b)
            for b in steps
        ]
        for a in steps
    ]
    half_log_det = np.linalg.slogdet(np.array(crossed) / 4e-6)[1] / 2
    nll = {row.source: row.estimate for row in fit.estimates.select("nll")}
    assert nll["integration"] == approx(half_log_det, abs=1e-4)
    assert (
        nll.pop("total") == approx(sum(nll.values())) == approx(f(values) + half_log_det, abs=1e-4)
    )
    # Six Fs, four of selectivity, μ and σ.
    assert fit.estimates.value("parameter_count") == 12
    assert fit.estimates.value("aic") == approx(2 * fit.likelihood.objective + 24)


def test_process_errors_are_the_slow_models_and_follow_the_true_ones():
    model, fit, values = fitted()
    slow = slow_at(model, values, {}, NOISY).errors
    rows = fit.details["process_errors"]
    assert [(r["year"], r["age"]) for r in rows] == [
        (y, a) for y in NOISY.years[1:] for a in range(2, 9)
    ]
    assert [r["error"] for r in rows] == approx(slow.ravel())
    assert fit.estimates.value("recent_process_error") == approx(slow[-5:].mean())
    numbers, f = NOISY.truth
    true = np.log(numbers[1:, 1:-1] / (numbers * np.exp(-NOISY.m - f))[:-1, :-2])
    assert np.corrcoef(true.ravel(), slow[:, :-1].ravel())[0, 1] > 0.7
    statuses = {row["parameter"]: row["status"] for row in fit.details["parameters"]}
    assert (statuses["numbers[2024.3]"], statuses["numbers_sigma"]) == ("integrated", "estimated")


def test_the_sd_of_process_error_is_found_where_f_is_known_or_integrated_out():
    stock = NoisyStock(year_count=100, oldest=6, numbers_sigma=0.3)
    peaks = stock.truth[1][:, -1]
    held = {f"fishing_mortality[{y}]": math.log(f) for y, f in zip(stock.years, peaks, strict=True)}
    for changes, known in (({}, held), ({"fishery.f_deviations": ON}, None)):
        row = model_of(stock.write(changes)).fit(held=known).estimates.get("numbers_sigma")
        assert row.lower < 0.3 < row.upper and row.se < 0.025


def test_the_sd_of_a_walk_is_found():
    stock = NoisyStock(year_count=60, oldest=5, catchability_sigma=0.15)
    changes = {f"{SURVEY}.catchability": {"value": 1, "random_walk": ON}}
    estimates = model_of(stock.write(changes)).fit().estimates
    row = estimates.get("catchability_walk_sigma", source="survey")
    assert 0.05 < row.lower < 0.15 < row.upper < 0.3


@pytest.mark.parametrize("changes", [{"numbers": ON}, {"fishery.selectivity": {"deviations": ON}}])
def test_an_sd_that_the_data_do_not_need_is_estimated_as_zero(changes):
    stock = NoisyStock(year_count=15, seed=3)
    fit, without = (model_of(stock.write(each)).fit() for each in (changes, {}))
    assert [each.code for each in fit.doubts] == ["estimated-zero"]
    assert fit.likelihood.objective == approx(without.likelihood.objective, abs=0.02)
    assert fit.biomass()[LAST_YEAR][6:8] == approx(without.biomass()[LAST_YEAR][6:8], rel=0.01)


def test_log_ratio_residuals_are_the_slow_models_and_one_step_ones_have_a_variance_near_one():
    model, fit, values = fitted(has_log_ratios=True)
    rows = [row for row in fit.details["compositions"] if row["residual"] is not None]
    ours = {(row["source"], row["year"], row["bin"]): row["residual"] for row in rows}
    assert ours == approx(slow_at(model, values, LOG_RATIOS, NOISY).log_ratios)
    ahead = [row["osa_residual"] for row in rows]
    assert np.std(list(ours.values())) < 0.9 < np.std(ahead) < 1.1
    assert sum(row["osa_residual"] is not None for row in fit.details["compositions"]) == len(rows)


def test_one_step_residuals_of_totals_see_only_the_years_before_them():
    _, fit, values = fitted()
    survey = [row["one_step_residual"] for row in fit.details["index_fits"]]
    catch = [row["one_step_residual"] for row in fit.details["catch_residuals"]]
    assert fit.estimates.value("osa_sdnr", source="survey") == approx(np.std(survey, ddof=1))
    assert fit.estimates.value("osa_sdnr", source="catch") == approx(np.std(catch, ddof=1))
    table = [*NOISY.tables["survey"]]
    table[20] = (table[20][0], 2 * table[20][1], table[20][2])
    moved = model_of(NOISY.write(tables={"survey": table})).one_step_residuals(values)
    assert moved["survey"][:19] == approx(survey[:19]) and moved["catch"][:20] == approx(catch[:20])
    assert 2 < moved["survey"][19] - survey[19] < math.log(2) / 0.2
    assert moved["survey"][20] < survey[20]


def test_a_simulation_draws_new_effects_from_their_fitted_distribution():
    changes = OPTIONS["correlated numbers and log ratios"]
    model, rng = model_of(NOISY.write(changes)), np.random.default_rng(1)
    known = {"numbers_sigma": math.log(0.4), "numbers_year_correlation": 0.6}
    values = model.values_from(known)
    drawn = [model.with_new_effects(values, rng) for _ in range(30)]
    e, variance = (
        np.array([slow_at(model, x, changes, NOISY).errors for x in drawn]),
        0.16 / 0.64 / 0.96,
    )
    assert e.mean() == approx(-variance / 2, abs=0.03) and e.var() == approx(variance, rel=0.06)
    assert np.corrcoef(e[:, 1:].ravel(), e[:, :-1].ravel())[0, 1] == approx(0.6, abs=0.03)
    assert np.corrcoef(e[..., 1:].ravel(), e[..., :-1].ravel())[0, 1] == approx(-0.2, abs=0.04)
    truths = [model.simulate(values, rng)[1].biomass()[LAST_YEAR].estimate for _ in range(2)]
    assert truths[0] != approx(truths[1], rel=0.01)


def test_simulated_log_ratios_and_catches_have_the_stated_errors():
    changes = PENALIZED | LOG_RATIOS | {"fishery.catch_cv": {"value": 0.8, "bias_correction": True}}
    model, rng = model_of(NOISY.write(changes | {"numbers": None})), np.random.default_rng(1)
    values, ratios, catches = model.values_from({}), [], []
    for _ in range(20):
        other = model.simulate(values, rng)[0]
        outputs, (samples,) = other.outputs_at(values), other.data.compositions["survey_age"]
        likelihood, (predicted,) = (
            outputs.likelihoods["survey_age"],
            outputs.proportions["survey_age"],
        )
        ratios.append(likelihood.residuals(samples, predicted, 0))
        catches.append(other.data.catch / outputs.catch["fishery"][:, 0])
    assert (np.nanmean(ratios), np.nanstd(ratios)) == approx((0, 1), abs=0.05)
    assert (np.mean(catches), np.std(np.log(catches))) == approx(
        (1, math.log(1.64) ** 0.5), abs=0.07
    )


def test_tier_3_starts_from_the_modes_and_leaves_out_the_barely_seen_recruits():
    _, fit, _ = fitted()
    recruits = [row.estimate for row in fit.estimates.series("recruitment").values()]
    assert fit.population.recruitments == approx(recruits[:-3])
    last = [row["numbers"] for row in fit.details["numbers_at_age"] if row["year"] == LAST_YEAR]
    assert fit.population.numbers[0] == approx(last)
    assert fit.ages.recruited_until == LAST_YEAR


def test_projections_from_a_curve_take_the_sd_of_a_deviation_and_not_of_an_innovation():
    model = model_of(STOCK.write(OPTIONS["a curve"]))
    population = model.describe(model.values_from({}), None).population
    assert population.sigma_about_curve == approx(0.75 / math.sqrt(1 - 0.2**2))


def test_the_interval_of_a_correlation_is_fishers():
    model = model_of(STOCK.write({"recruitment.correlation": FREE}))
    row = model.fit().estimates.get("recruitment_correlation")
    reach = 1.959964 * row.se / (1 - row.estimate**2)
    assert (row.lower, row.upper) == approx(
        np.tanh(np.arctanh(row.estimate) + np.array([-reach, reach]))
    )


def test_two_sexes_after_a_run_in_with_tiny_process_errors_are_the_model_without_them():
    changes = two_sexes.OPTIONS["a run-in"]
    plain = model_of(two_sexes.stock(changes))
    model = model_of(two_sexes.stock(changes | {"numbers": ON | {"sigma": 1e-4}}))
    values = plain.values_from({})
    start = model.values_from(plain.by_name(values))
    drawn = model.outputs_at(model.with_new_effects(start, np.random.default_rng(1)))
    assert np.array(drawn.numbers) == approx(np.array(plain.outputs_at(values).numbers), rel=0.005)
    assert np.std(drawn.process_errors) == approx(1e-4, rel=0.1)


@pytest.mark.slow
def test_two_sexes_and_fisheries_give_about_the_penalized_fits_msy_and_tier_1_limits():
    changes = two_sexes.STEADY | {"recruitment": ON | {"curve": "beverton_holt"}}
    changes |= {"numbers": ON | {"sigma": 0.05}, f"{two_sexes.TRAWL}.f_deviations": ON}
    changes |= {f"{SURVEY}.ages.likelihood": "logistic_normal"}
    harvest = {"rule": "tier1", "expected_catch": {2025: 30000}}
    results, usual = assess.run(two_sexes.stock(changes, harvest=harvest)), two_sexes.example()
    msy = results.estimates.get("msy")
    assert msy.lower < usual.estimates.value("msy") < msy.upper and msy.se < 0.2 * msy.estimate
    abc = usual.estimates.value("abc", year=2025)
    assert results.estimates.value("abc", year=2025) == approx(abc, rel=0.15)
    assert {row["sex"] for row in results.details["process_errors"]} == {"female", "male"}
    assert results.estimates.names("fishing_mortality_sigma", "source") == ["trawl"]


@pytest.mark.slow
def test_a_collapse_under_aging_error_gives_no_advice_and_names_its_years_and_the_cure(cli):
    stock = replace(sigma_study.LONG_LIVED, seed=72)
    path = stock.write(harvest="tier3", alternatives={"cured": {"estimator": EXPECTED}})
    done = cli("run", path, "--no-report", "--out", "out")
    said = " ".join(done.err.split())
    assert done.code == 3 and "ABC" not in done.out and not Path("out/estimates.csv").exists()
    assert "The effects of 1960-1961 (initial_recruitment)" in said
    assert "`information: expected`" in said
    sigma = assess.run(path, "cured").estimates.get("recruitment_sigma")
    assert sigma.lower < stock.sigma < sigma.upper


@pytest.mark.slow
def test_in_100_simulated_stocks_sigma_is_nearly_unbiased_and_the_intervals_cover():
    integrated = sigma_study.performance(sigma_study.SHORT_LIVED, {})
    assert integrated.converged == 100
    assert abs(integrated.sigma_bias) < 0.1 and integrated.coverage >= 0.9


@needs_peer_data
@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "whams"),
    [("recruits_logistic", -652.22174), ("selectivity", -821.96538), ("correlated", -814.12595)],
)
def test_the_marginal_likelihood_of_yellowtail_is_whams(model, whams):
    """WHAM's has ½ ln 2π for each observation, and Σ ln p over the bins with fish."""
    shutil.copytree(
        PEER_DATA / "wham-yellowtail", ".", dirs_exist_ok=True, copy_function=shutil.copyfile
    )
    built = model_of(shutil.copyfile(ROOT / "docs/examples/yellowtail.yaml", "stock.yaml"), model)
    shares = [row[row > 0] for each in built.data.samples for row in each.proportions]
    count = 3 * 44 + sum(len(row) - 1 for row in shares)
    constant = count * math.log(2 * math.pi) / 2 + sum(np.log(row).sum() for row in shares)
    assert built.fit().likelihood.objective + constant == approx(whams, abs=1e-4)


@needs_peer_data
@pytest.mark.slow
def test_gulf_northern_rockfish_collapses_and_the_expected_information_cures_it(cli):
    folder = PEER_DATA / "goa-northern-2022"
    files = (folder / "goa_nr_2022.dat", "--control", folder / "goa_nr_2022.ctl")
    assert (
        cli("import", "rockfish", *files, "--maturity", folder / "mat.dat", "--out", "n").code == 0
    )
    path = Path("n/stock.yaml")
    config = yaml.safe_load(path.read_text())
    config["estimator"]["recruitment"] |= ON | {"sigma": FREE}
    path.write_text(yaml.safe_dump(config | {"alternatives": {"cured": {"estimator": EXPECTED}}}))
    done = cli("run", path, "--no-report", "--out", "out")
    assert done.code == 3 and not Path("out/estimates.csv").exists()
    assert "collapsed" in done.err and "`information: expected`" in " ".join(done.err.split())
    assert assess.run(path, "cured").estimates.value("recruitment_sigma") == approx(0.946, abs=1e-3)
