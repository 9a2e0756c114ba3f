import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from lxml import html
from scipy import integrate
from statsmodels.tools.numdiff import approx_fprime

import assess
from assess.estimators.fitting.parameters import positive
from assess.evaluation.coordinates import Coordinates
from assess.evaluation.posterior import Unbounded
from assess.evaluation.sampler import RidgeJumps
from support import (
    RANDOM_EFFECTS,
    SURVEY,
    TIER5,
    contents,
    edit,
    example,
    model_of,
    run,
    write_stock,
)

SHARED = RANDOM_EFFECTS | {"process_error": "shared"}
INDEX = (
    "year,stratum,value,cv\n2011,West,10,0.1\n2013,West,15,0.1\n2015,West,11,0.1\n2017,West,9,0.1\n"
)


def evaluate(cli, *arguments, code=0):
    done = cli(*arguments, "--no-report", "--out", "out", "--jobs", 1)
    assert done.code == code, done.err
    return assess.read("out")


def test_a_peel_is_a_run_of_an_earlier_year_and_failed_peels_are_counted(cli):
    survey = SURVEY + "2016,North,500,0.3\n2018,North,900,0.3\n"
    results = evaluate(
        cli, "retro", write_stock({"survey": survey}, estimator=SHARED), "--peels", 3
    )
    full, errors = run({"survey": survey}, estimator=SHARED).estimates, []
    for year in (2017, 2016):
        earlier = run({"survey": survey}, estimator=SHARED, assessment_year=year).estimates
        errors.append(earlier.value("biomass", year=year) / full.value("biomass", year=year) - 1)
    assert results.estimates.value("mohns_rho", source="biomass") == pytest.approx(
        np.mean(errors), rel=1e-5
    )
    assert "over 2 of 3 peels" in results.facts["verdict"]
    assert "To 2015,failed" in Path("out/tables/retrospective.csv").read_text()


def test_a_profiles_curvature_gives_the_standard_error(cli):
    path, _ = example("age_structured")
    mortality = assess.run(path).estimates.get("natural_mortality")
    values = mortality.estimate * np.exp([-0.01, 0, 0.01])
    results = evaluate(cli, "profile", path, "M", "--values", ",".join(map(str, values)))
    nll = [results.estimates.value("nll", source="total", scenario=f"point_{i}") for i in (1, 2, 3)]
    assert 0.01 / np.diff(nll, 2)[0] ** 0.5 == pytest.approx(
        mortality.se / mortality.estimate, rel=1e-3
    )
    parts = [
        row.estimate
        for row in results.estimates.select("nll", scenario="point_1")
        if row.source != "total"
    ]
    assert sum(parts) == pytest.approx(nll[0])


def test_a_profile_interval_is_where_the_likelihood_has_fallen_by_1_92(cli):
    path = write_stock(estimator=SHARED)
    verdict = evaluate(cli, "profile", path, "process_error_sd", "--points", 25).facts["verdict"]
    model, upper = model_of(path), float(re.search(r"to ([\d.]+)\.$", verdict)[1])
    best = model.fit().estimates.value("nll", source="total")
    assert model.value_and_gradient(np.log([upper]))[0] - best == pytest.approx(1.92, abs=0.02)


def test_sensitivity_to_a_priors_cv_equals_editing_the_config(cli):
    path, _ = example("surplus_production")
    results = evaluate(cli, "profile", path, "growth_rate", "--prior-cv", "0.2,1")
    edit(path, "cv: 1}", "cv: 0.2}")
    assert results.details["refits"][0]["value"] == pytest.approx(
        assess.run(path).estimates.value("growth_rate")
    )


def test_compare_withholds_aic_between_different_data_and_bridges_the_abc(cli):
    alternatives = {
        "shared": {"estimator": {"process_error": "shared"}},
        "indexed": {"estimator": {"indices": {"line": "index.csv"}}},
        "higher_m": {"harvest": {"natural_mortality": 0.05}},
    }
    path = write_stock({"index": INDEX}, harvest=TIER5, alternatives=alternatives)
    results = evaluate(cli, "compare", path)
    assert results.estimates.names("delta_aic", "scenario") == ["base", "shared", "higher_m"]
    assert "withheld for indexed" in results.facts["verdict"]
    assert results.estimates.value("abc", scenario="indexed", year=2019) == assess.run(
        path, "indexed"
    ).estimates.value("abc", year=2019)
    evaluate(cli, "compare", path, "--bridge", "base,higher_m")
    assert Path("out/tables/bridge.csv").read_text().endswith(",25.0%\n")
    left_out = evaluate(cli, "compare", path, "--model", "indexed", "--leave-out").estimates
    assert left_out.value("abc", scenario="no_line", year=2019) == results.estimates.value(
        "abc", scenario="base", year=2019
    )


def test_jitter_says_whether_a_start_found_a_better_optimum(cli, monkeypatch):
    from assess.evaluation import refit

    path = write_stock(estimator=SHARED)
    assert (
        "6 reached the run's optimum"
        in evaluate(cli, "jitter", path, "--starts", 6).facts["verdict"]
    )
    monkeypatch.setattr(
        refit,
        "fit_assessment",
        lambda assessment: assessment.model.fit(held={"process_error_sd": 0.0}),
    )
    assert "A better optimum" in evaluate(cli, "jitter", path, "--starts", 2).warnings[-1]


@pytest.mark.slow
def test_mcmc_matches_a_posterior_known_by_quadrature(cli):
    path = write_stock(estimator=SHARED, harvest=TIER5)
    results = evaluate(cli, "mcmc", path, "--chains", 2, "--draws", 1500, "--acceptance", 0.8)
    model, grid = model_of(path), np.linspace(0.001, 2, 500)
    density = np.exp([-model.value_and_gradient(np.log([sd]))[0] for sd in grid])  # a flat prior
    cdf = integrate.cumulative_trapezoid(density, grid, initial=0) / integrate.trapezoid(
        density, grid
    )
    row = results.estimates.get("process_error_sd")
    assert np.interp(row.estimate, grid, cdf) == pytest.approx(0.5, abs=0.04)
    assert np.interp([row.lower, row.upper], grid, cdf) == pytest.approx([0.025, 0.975], abs=0.015)
    # Given the SD, log biomass is normal, so its posterior is a mixture of normals.
    west = [model.describe(np.log([sd]), np.zeros((1, 1))).estimates for sd in grid[::10]]
    rng, draws = np.random.default_rng(1), []
    for estimates, weight in zip(west, density[::10] / density[::10].sum(), strict=True):
        areas = [estimates.get("biomass", area=area, year=2018) for area in ("West", "East")]
        draws += list(
            sum(
                rng.lognormal(np.log(a.estimate), a.se / a.estimate, round(1e5 * weight))
                for a in areas
            )
        )
    ofl = results.estimates.get("ofl", year=2019)
    assert [ofl.lower, ofl.estimate, ofl.upper] == pytest.approx(
        0.04 * np.quantile(draws, [0.025, 0.5, 0.975]), rel=0.025
    )
    assert (
        len(results.details["draws"]) == 3000
        and "flat for process_error_sd" in results.facts["priors"]
    )


def test_the_samplers_coordinates_keep_the_density():
    model = model_of(example("surplus_production")[0])
    posterior = Unbounded(model, model.values_from(model.fit().likelihood.optimum))
    u = posterior.start() + np.random.default_rng(1).normal(0, 0.05, posterior.free.sum())
    value, gradient = posterior.value_and_gradient(u)
    jacobian = approx_fprime(u, lambda x: posterior.values(x)[posterior.free], centered=True)
    assert value == pytest.approx(
        model.value_and_gradient(posterior.values(u))[0] - np.linalg.slogdet(jacobian)[1]
    )
    natural = posterior.natural(u)
    to_natural = np.linalg.slogdet(approx_fprime(u, posterior.natural, centered=True))[1]
    assert posterior.from_natural(natural) == pytest.approx(u)
    assert posterior.natural_energy(natural) == pytest.approx(value + to_natural)
    assert gradient == pytest.approx(
        approx_fprime(u, lambda x: posterior.value_and_gradient(x)[0], 1e-6, centered=True),
        rel=1e-4,
        abs=1e-4,
    )


def test_ridge_jumps_alone_keep_a_known_posterior():
    class Lognormal:
        parameters = (positive("x", 1, 1e-6, 1e6),)

        def value(self, values):
            return (values[0] - 1) ** 2 / (2 * 0.5**2)

        def value_and_gradient(self, values):
            return self.value(values), (values - 1) / 0.5**2

    posterior = Unbounded(Lognormal(), np.ones(1))
    coordinates, rng = Coordinates.at_mode(posterior), np.random.default_rng(1)
    jumps, state = (
        RidgeJumps(posterior, coordinates, np.ones((1, 1))),
        SimpleNamespace(pos=np.zeros(1)),
    )
    with np.errstate(invalid="ignore"):
        draws = [
            posterior.values(coordinates.unbounded(jumps.sample(state, rng)[0].pos))
            for _ in range(3000)
        ]
    assert (np.mean(draws), np.std(draws)) == pytest.approx((1, 0.5), abs=0.04)


def test_chains_that_have_not_mixed_exit_with_3_and_give_no_posterior(cli):
    results = evaluate(
        cli, "mcmc", write_stock(harvest=TIER5), "--draws", 20, "--warmup", 20, code=3
    )
    assert not results.estimates.select("abc", scenario="") and len(results.details["draws"]) == 80


@pytest.mark.slow
def test_intervals_cover_the_truth_when_the_model_is_exact(cli):
    path, _ = example("surplus_production")
    results = evaluate(cli, "simulate", path, "--replicates", 3)
    assert {row["quantity"] for row in results.details["performance"]} >= {
        "biomass",
        "growth_rate",
        "abc",
    }
    rng = np.random.default_rng(1)
    table = [
        ("year", "biomass", "cv"),
        *((y, b, 0.2) for y, b in enumerate(np.exp(8 + rng.normal(0, 0.3, 60).cumsum()), 1959)),
    ]
    estimates = evaluate(
        cli, "simulate", write_stock({"survey": table}), "--replicates", 200
    ).estimates
    assert estimates.value("coverage", source="biomass", year=2018) == pytest.approx(0.95, abs=0.04)
    assert abs(estimates.value("median_bias", source="biomass", year=2018)) < 0.04


def test_evaluations_refuse_a_runs_folder_and_a_model_with_no_likelihood(cli):
    assert cli("run", write_stock(), "--out", "out", "--no-report").code == 0
    before, done = contents("out"), cli("retro", "stock.yaml", "--out", "out")
    assert done.code == 2 and "holds a run's advice" in done.err and contents("out") == before
    assert "has no likelihood" in cli("jitter", "other_fish").err
    assert "M is not in this model's likelihood" in cli("profile", "stock.yaml", "M").err
    assert (
        "process_error_sd[West], process_error_sd[East]"
        in cli("profile", "stock.yaml", "process_error_sd").err
    )


@pytest.mark.slow
def test_evaluations_draw_their_figures_and_join_the_report_until_the_inputs_change(cli):
    path = write_stock(
        folder="fish",
        estimator=SHARED,
        harvest=TIER5,
        alternatives={"other": {"estimator": {"process_error": "by_area"}}},
    )
    for arguments in (
        "compare",
        "retro --peels 2",
        "jitter --starts 2",
        "simulate --replicates 3",
        "mcmc --draws 10 --warmup 10",
    ):
        command, *options = arguments.split()
        cli(command, path, *options, "--no-report", "--jobs", 1)
    cli("run", path, "--no-report")
    advice = Path("outputs/fish/estimates.csv").read_bytes()
    verdicts = "//p[em][preceding-sibling::h3[1]/@id='model-evaluation']"
    assert "Added it to the report" in cli("profile", path, "process_error_sd", "--points", 3).err
    assert len(html.parse("outputs/fish/report.html").xpath(verdicts)) == 6
    drawn = {file.stem for file in Path("outputs/fish/figures").iterdir()}
    assert {
        "compare_biomass",
        "retrospective_biomass",
        "jitter",
        "simulation",
        "traces",
        "profile_process_error_sd",
    } <= drawn
    assert Path("outputs/fish/estimates.csv").read_bytes() == advice
    edit("fish/survey.csv", "8200", "8300")
    assert cli("run", path).err.count("the report leaves it out") == 6
    assert not html.parse("outputs/fish/report.html").xpath(verdicts)


def test_peels_that_remove_no_survey_are_warned_of(cli):
    stock = write_stock(estimator=SHARED, assessment_year=2020)
    (warning,) = evaluate(cli, "retro", stock, "--peels", 2).warnings
    assert "There is no survey after 2018, so these peels remove no observations" in warning
    (warning,) = evaluate(cli, "retro", stock, "--peels", 3).warnings
    assert "the peels that end in 2018-2019 remove no observations" in warning
    assert not evaluate(cli, "retro", write_stock(estimator=SHARED), "--peels", 1).warnings


def test_a_production_models_peel_is_judged_against_the_smoothed_biomass(cli):
    path, _ = example("surplus_production")
    results, full = evaluate(cli, "retro", path, "--peels", 1), assess.run(path).estimates
    edit(path, "assessment_year: 2024", "assessment_year: 2023")
    peel = assess.run(path).estimates
    error = (
        peel.value("smoothed_biomass", year=2023) / full.value("smoothed_biomass", year=2023) - 1
    )
    assert results.estimates.value("mohns_rho", source="biomass") == pytest.approx(error, rel=1e-4)


def test_refits_cap_the_authors_amount_and_keep_the_other_limits(cli):
    maximum = run(estimator=SHARED, harvest=TIER5).estimates.value("max_abc", year=2019)
    amount = {"recommended_abc": {"amount": round(0.99 * maximum), "reason": "Made up."}}
    results = evaluate(
        cli, "simulate", write_stock(estimator=SHARED, harvest=TIER5 | amount), "--replicates", 12
    )
    found = {
        quantity: [
            row["estimate"] for row in results.details["replicates"] if row["quantity"] == quantity
        ]
        for quantity in ("ofl", "max_abc", "abc")
    }
    assert len(found["ofl"]) == 12 and min(found["max_abc"]) < 0.99 * maximum < max(
        found["max_abc"]
    )
    assert found["abc"] == pytest.approx(np.minimum(found["max_abc"], round(0.99 * maximum)))


def test_aic_is_withheld_where_a_penalty_has_another_weight(cli):
    path, _ = example("age_structured")
    path.write_text(
        path.read_text()
        + "alternatives:\n  heavy: {estimator: {recruitment: {weight: 5}}}\n"
        + "  fixed_m: {estimator: {natural_mortality: 0.15}}\n"
    )
    results = evaluate(cli, "compare", path)
    assert results.estimates.names("delta_aic", "scenario") == ["base", "fixed_m"]
    assert "withheld for heavy" in results.facts["verdict"]
