"""Extra CV in quadrature, priors, and intervals that are integrated over the process error."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import assess
from support import RANDOM_EFFECTS, SURVEY, TIER5, model_of, run, write_stock

YEARS, BIOMASS = (
    np.array([2008, 2011, 2014, 2016, 2018]),
    np.array([8200, 12900, 15100, 9400, 7100]),
)
CV = np.array([0.21, 0.18, 0.22, 0.17, 0.19])
INDEX = "year,value,cv\n2009,21,0.1\n2012,24,0.1\n2015,19,0.1\n2017,18,0.1\n"


def fitted(cv=CV, tables=None, **settings):
    survey = [("year", "biomass", "cv"), *zip(YEARS, BIOMASS, cv, strict=True)]
    return run(
        {"survey": survey} | (tables or {}), estimator=RANDOM_EFFECTS | settings, harvest=TIER5
    )


def filtered(sd):
    """A scalar Kalman filter: the NLL, and the last state's mean and variance."""
    noise = np.log1p(CV**2)
    nll, mean, variance = 0.0, np.log(BIOMASS[0]), noise[0]
    for gap, value, own in zip(np.diff(YEARS), np.log(BIOMASS[1:]), noise[1:], strict=True):
        variance = variance + gap * sd**2
        nll -= stats.norm.logpdf(value, mean, np.sqrt(variance + own))
        gain = variance / (variance + own)
        mean, variance = mean + gain * (value - mean), (1 - gain) * variance
    return nll, mean, variance


def test_an_extra_cv_in_quadrature_is_the_same_as_those_cvs_typed_in():
    ours = fitted(extra_cv=0.15, extra_cv_form="quadrature").estimates
    typed, summed = fitted(np.hypot(CV, 0.15)).estimates, fitted(extra_cv=0.15).estimates
    assert ours.get("biomass", year=2018)[6:] == approx(
        typed.get("biomass", year=2018)[6:], rel=1e-6
    )
    assert ours.value("nll", source="total") != approx(
        summed.value("nll", source="total"), rel=0.01
    )


def test_a_prior_on_the_process_error_is_a_normal_density_of_its_log():
    best = optimize.minimize_scalar(
        lambda x: filtered(np.exp(x))[0] - stats.norm.logpdf(x, np.log(0.05), 0.4),
        bounds=(-5, 1),
        options={"xatol": 1e-9},
    )
    estimates = fitted(process_error_prior={"median": 0.05, "log_sd": 0.4}).estimates
    assert estimates.value("process_error_sd") == approx(np.exp(best.x), rel=1e-4)
    assert estimates.value("nll", source="total") == approx(best.fun)
    parts = [row.estimate for row in estimates.select("nll") if row.source != "total"]
    assert sum(parts) == approx(best.fun) and len(parts) == 3


def test_a_stratum_with_one_survey_takes_its_process_error_from_the_prior():
    settings = {"process_error_prior": {"median": 0.15, "log_sd": 0.5}}
    results = run({"survey": SURVEY + "2014,North,700,0.3\n"}, estimator=RANDOM_EFFECTS | settings)
    assert results.estimates.value("process_error_sd", area="North") == approx(0.15, rel=1e-4)


@pytest.mark.parametrize("weight", [1, 0.25])
def test_an_indexs_weight_does_not_multiply_the_prior_on_its_catchability(weight):
    index = {
        "data": "index.csv",
        "weight": weight,
        "catchability_prior": {"median": 0.003, "log_sd": 0.2},
    }
    estimates = fitted(tables={"index": INDEX}, indices={"longline": index}).estimates
    log_q = np.log(estimates.value("catchability", source="longline"))
    penalty = estimates.value("nll", source="prior_catchability[longline]")
    assert penalty == approx(-stats.norm.logpdf(log_q, np.log(0.003), 0.2))
    model = model_of("stock.yaml")
    values = np.array([-1.5, -6.0])
    slopes = optimize.approx_fprime(values, lambda x: model.value_and_gradient(x)[0], 1e-6)
    assert model.value_and_gradient(values)[1] == approx(slopes, rel=1e-4)
    curvature = optimize.approx_fprime(values, lambda x: model.value_and_gradient(x)[1], 1e-6)
    assert model.hessian(values) == approx(curvature, rel=1e-3, abs=1e-4)


def test_a_profile_over_a_priors_spread_keeps_its_median(cli):
    wide = fitted(process_error_prior={"median": 0.05, "log_sd": 1}).estimates
    fitted(process_error_prior={"median": 0.05, "log_sd": 0.4})
    cli(
        "profile",
        "stock.yaml",
        "process_error",
        "--prior-cv",
        "1",
        "--no-report",
        "--jobs",
        1,
        "--out",
        "out",
    )
    assert assess.read("out").details["refits"][0]["value"] == approx(
        wide.value("process_error_sd"), rel=1e-4
    )


@pytest.mark.parametrize("prior", [None, {"median": 0.1, "log_sd": 0.5}])
def test_integrated_intervals_match_quadrature_over_a_kalman_filter(prior):
    sds = np.linspace(0.001, 2, 4000)
    nll, mean, variance = filtered(sds)
    density = np.exp(-nll) * (stats.lognorm.pdf(sds, 0.5, scale=0.1) if prior else 1)
    results, plain = (
        fitted(intervals=kind, process_error_prior=prior) for kind in ("integrated", "delta")
    )
    for year in (2018, 2020):
        spread = np.sqrt(variance + (year - 2018) * sds**2)

        def below(x, chance, spread=spread):
            return np.average(stats.norm.cdf(x, mean, spread), weights=density) - chance

        exact = [np.exp(optimize.brentq(below, 0, 20, (chance,))) for chance in (0.025, 0.975)]
        row = results.estimates.get("biomass", year=year)
        assert [row.lower, row.upper] == approx(exact, rel=0.02)
        assert row.estimate == plain.estimates.value("biomass", year=year)
    limit = results.estimates.get("ofl", year=2020)
    assert (limit.estimate, limit.lower) == approx((0.04 * row.estimate, 0.04 * row.lower))


def test_integrated_intervals_are_wider_for_totals_strata_and_shares():
    plain, wide = (
        run(estimator=RANDOM_EFFECTS | {"intervals": kind}) for kind in ("delta", "integrated")
    )
    for quantity, area in (("biomass", ""), ("biomass", "East"), ("area_share", "East")):
        ours, theirs = (
            each.estimates.get(quantity, area=area, year=2017) for each in (wide, plain)
        )
        assert ours.se > theirs.se and ours.upper - ours.lower > theirs.upper - theirs.lower
    (line,) = [r for r in wide.details["index_fits"] if (r["area"], r["year"]) == ("East", 2017)]
    assert line["upper"] == wide.estimates.get("biomass", area="East", year=2017).upper


def test_the_report_says_when_few_surveys_make_the_intervals_too_narrow(cli):
    def note(stock):
        cli("run", stock, "--no-report", "--out", "out")
        return assess.read("out").facts.get("interval_note", "")

    assert "as few as 4 changes between surveys" in note("bsai_shortraker")
    assert "likely to be too narrow" in Path("out/tables/biomass.md").read_text(encoding="utf-8")
    assert note("multi_index_example") == ""
    assert "integrated" in note(write_stock(estimator=RANDOM_EFFECTS | {"intervals": "integrated"}))
