import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_fprime, approx_hess

import assess
from support import (
    RANDOM_EFFECTS,
    SURVEY,
    TIER5,
    as_csv,
    model_of,
    refusal,
    run,
    simulator,
    write_stock,
)

YEARS = [2005, 2006, 2009, 2010, 2013, 2016, 2018]
BIOMASS = np.array([900, 1500, 800, 450, 1300, 2400, 1900])
CV = np.array([0.2, 0.3, 0.25, 0.2, 0.4, 0.15, 0.3])
SERIES = [("year", "biomass", "cv"), *zip(YEARS, BIOMASS, CV, strict=True)]
AREA_INDEX = "year,area,value,cv\n" + "".join(
    f"{year},Ocean,{value},0.15\n"
    for year, value in enumerate([52, 60, 81, 85, 99, 90, 70, 69, 55], 2010)
)


def kalman(process_sd):
    """statsmodels' filter of a local level with an exactly diffuse start."""
    values, variances = np.full(14, np.nan), np.ones(14)
    values[np.array(YEARS) - 2005], variances[np.array(YEARS) - 2005] = (
        np.log(BIOMASS),
        np.log1p(CV**2),
    )
    model = sm.tsa.statespace.MLEModel(values, k_states=1, initialization="diffuse")
    model["design"] = model["transition"] = model["selection"] = [[1]]
    model["state_cov"], model["obs_cov"] = [[process_sd**2]], variances[None, None]
    return model.smooth([])


def with_index(index=AREA_INDEX, survey=SURVEY, estimator=None, **settings):
    indices = {"indices": {"line": {"data": "index.csv", **settings}}}
    estimator = RANDOM_EFFECTS | indices | (estimator or {})
    return write_stock(
        {"survey": survey, "index": index}, estimator=estimator, areas={"Ocean": ["West", "East"]}
    )


@pytest.mark.parametrize("process_sd", [0.01, 0.2, 1.5])
def test_laplace_likelihood_is_the_kalman_filters(process_sd):
    nll = model_of(write_stock({"survey": SERIES})).value_and_gradient(np.log([process_sd]))[0]
    # The flat prior integrates the first value to one, so that value adds nothing.
    assert nll == pytest.approx(-kalman(process_sd).llf_obs[1:].sum(), abs=1e-8)


def test_states_errors_and_residuals_are_the_kalman_filters():
    results = run({"survey": SERIES})

    def nll(log_sd):
        return -kalman(np.exp(np.ravel(log_sd)[0])).llf

    best = optimize.minimize_scalar(nll, (-2, -1), tol=1e-10).x
    filtered = kalman(np.exp(best))
    slope = approx_fprime(
        np.array([best]), lambda x: kalman(np.exp(x[0])).smoothed_state[0], centered=True
    )
    variance = (
        filtered.smoothed_state_cov[0, 0]
        + slope.ravel() ** 2 / approx_hess(np.array([best]), nll)[0, 0]
    )
    rows = list(results.estimates.series("biomass").values())
    assert results.estimates.value("process_error_sd") == pytest.approx(np.exp(best), rel=1e-5)
    assert [row.estimate for row in rows[:14]] == pytest.approx(np.exp(filtered.smoothed_state[0]))
    assert [(row.se / row.estimate) ** 2 for row in rows[:14]] == pytest.approx(variance, rel=1e-4)
    assert (rows[15].se / rows[13].estimate) ** 2 == pytest.approx(
        variance[-1] + 2 * np.exp(2 * best), rel=1e-4
    )
    ahead = [
        row.get("one_step_residual") for row in results.details["index_fits"] if row["observed"]
    ]
    expected = filtered.standardized_forecasts_error[0, np.array(YEARS[1:]) - 2005]
    assert ahead[0] is None and ahead[1:] == pytest.approx(expected, abs=1e-5)
    assert results.estimates.value("aic") == pytest.approx(2 - 2 * filtered.llf_obs[1:].sum())


@pytest.mark.slow
def test_summed_strata_agree_with_a_dense_laplace_approximation():
    model = model_of(with_index(weight=0.5))
    fit = model.fit()
    survey, index = (
        np.genfromtxt(f, delimiter=",", skip_header=1) for f in ("survey.csv", "index.csv")
    )

    def joint(x, theta):
        x = x.reshape(2, 9)
        process = stats.norm.logpdf(np.diff(x), 0, np.exp(theta[0])).sum()
        trawl = stats.norm.logpdf(
            np.log(survey[:, 2]), x[:, ::2].ravel(), np.log1p(survey[:, 3] ** 2) ** 0.5
        )
        line = stats.norm.logpdf(
            np.log(index[:, 2]), theta[1] + np.logaddexp(*x), np.log1p(0.15**2) ** 0.5
        )
        return -process - trawl.sum() - 0.5 * line.sum()

    def mode(theta):
        return optimize.minimize(joint, np.full(18, 8.5), (theta,), jac="3-point", tol=1e-9).x

    theta = model.values_from(fit.likelihood.optimum)
    x = mode(theta)
    hessian = approx_hess(x, joint, args=(theta,))
    nll = joint(x, theta) + np.linalg.slogdet(hessian / (2 * np.pi))[1] / 2
    assert fit.estimates.value("nll", source="total") == pytest.approx(nll, abs=1e-4)
    moved = approx_fprime(theta, mode, 1e-2, centered=True)
    covariance = np.linalg.inv(hessian) + moved @ fit.likelihood.covariance @ moved.T
    slopes = np.exp(x) * np.isin(np.arange(18), [8, 17])
    total = fit.estimates.get("biomass", year=2018)
    assert (total.estimate, total.se) == pytest.approx(
        (slopes.sum(), (slopes @ covariance @ slopes) ** 0.5), rel=1e-3
    )


@pytest.mark.parametrize("zeros", ["drop", "tweedie"])
def test_gradient_and_hessian_match_finite_differences(zeros):
    estimator = {"extra_cv": True, "zeros": zeros, "process_error": "by_stratum"}
    model = model_of(
        with_index(survey=SURVEY.replace("2100,0.28", "0,NA"), estimator=estimator, extra_cv=True)
    )
    values = model.values_from({}) + 0.1

    def nll(x):
        return model.value_and_gradient(x)[0]

    assert model.value_and_gradient(values)[1] == pytest.approx(
        approx_fprime(values, nll, centered=True), abs=1e-6
    )
    assert model.hessian(values) == pytest.approx(approx_hess(values, nll, 1e-3), abs=2e-3)


def test_a_shares_error_follows_from_independent_areas():
    estimates = run().estimates
    west, east = (estimates.get("biomass", area=area, year=2018) for area in ("West", "East"))
    share = estimates.get("area_share", area="West", year=2019)
    logit_sd = np.hypot(west.se / west.estimate, east.se / east.estimate)
    assert share.estimate == pytest.approx(west.estimate / (west.estimate + east.estimate))
    assert share.se == pytest.approx(share.estimate * (1 - share.estimate) * logit_sd)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_an_index_may_be_on_any_scale(scale):
    plain = assess.run(with_index()).estimates
    rows = [line.split(",") for line in AREA_INDEX.split()]
    scaled = as_csv([rows[0], *([*row[:2], float(row[2]) * scale, row[3]] for row in rows[1:])])
    other = assess.run(with_index(scaled)).estimates
    assert other.value("biomass", year=2018) == pytest.approx(plain.value("biomass", year=2018))
    assert other.value("catchability", source="line") == pytest.approx(
        scale * plain.value("catchability", source="line")
    )


def test_an_index_that_covers_one_stratum_is_an_index_of_that_stratum():
    covering = assess.run(with_index(covers=["West"])).estimates
    naming = assess.run(with_index(AREA_INDEX.replace("Ocean", "West"))).estimates
    assert covering.value("biomass", year=2018) == pytest.approx(naming.value("biomass", year=2018))
    assert "Did you mean 'Ocean'" in refusal(
        assess.run, with_index(AREA_INDEX.replace("Ocean", "Ocaen"))
    )


def test_simulated_process_error_and_catchabilities_are_recovered():
    truth, estimates = simulator("multi_index_example"), assess.run("multi_index_example").estimates
    expected = {("process_error_sd", "", ""): truth["PROCESS_SD"]}
    expected |= {("catchability", area, "longline"): q for area, (_, q) in truth["AREAS"].items()}
    for (quantity, area, source), value in expected.items():
        row = estimates.get(quantity, area=area, source=source)
        assert abs(row.estimate - value) < 3 * row.se
        assert row.estimate == pytest.approx(value, rel=0.2)


def test_a_fixed_extra_cv_is_added_to_each_cv():
    added = run({"survey": SERIES}, estimator=RANDOM_EFFECTS | {"extra_cv": 0.1}).estimates
    by_hand = run({"survey": [SERIES[0], *zip(YEARS, BIOMASS, CV + 0.1, strict=True)]}).estimates
    assert added.get("biomass", year=2018)[6:] == pytest.approx(
        by_hand.get("biomass", year=2018)[6:]
    )


def test_zero_process_error_gives_the_weighted_mean_with_a_note():
    values = np.array([1000, 1040, 980, 1010, 990, 1030, 1005])
    results = run({"survey": [SERIES[0], *zip(YEARS, values, CV, strict=True)]}, harvest=TIER5)
    mean = np.exp(np.average(np.log(values), weights=1 / np.log1p(CV**2)))
    assert results.estimates.value("process_error_sd") == 0
    assert results.estimates.value("ofl", year=2019) == pytest.approx(0.04 * mean)
    assert "estimated as zero" in results.warnings[0]


def test_a_start_near_zero_does_not_trap_the_fit():
    model = model_of(write_stock({"survey": SERIES}))
    trapped = model.fit(start={"process_error_sd": np.log(1e-4)})
    assert trapped.likelihood.optimum == pytest.approx(model.fit().likelihood.optimum)


def test_pooled_strata_equal_their_sum_by_hand():
    pooled = run(estimator=RANDOM_EFFECTS | {"pool": {"Both": ["West", "East"]}}).estimates
    rows = np.genfromtxt("survey.csv", delimiter=",", skip_header=1).reshape(2, 5, 4)
    se = np.hypot(*(rows[:, :, 2] * rows[:, :, 3]))
    table = [
        ("year", "biomass", "se"),
        *zip(rows[0, :, 0], rows[:, :, 2].sum(axis=0), se, strict=True),
    ]
    assert pooled.get("biomass", year=2018)[6:] == pytest.approx(
        run({"survey": table}).estimates.get("biomass", year=2018)[6:]
    )


def test_species_are_fitted_apart_and_summed():
    together = run(
        {"survey": SURVEY.replace("stratum", "species")},
        estimator=RANDOM_EFFECTS | {"process_error": "shared"},
    ).estimates
    apart = run().estimates
    for name in ("West", "East"):
        assert together.value("process_error_sd", species=name) == pytest.approx(
            apart.value("process_error_sd", area=name)
        )
    assert together.get("biomass", year=2018)[6:] == pytest.approx(
        apart.get("biomass", year=2018)[6:], rel=1e-5
    )


@pytest.mark.parametrize(
    ("rows", "message", "added"),
    [
        ("2014,North,700,0.3\n", "one survey value for North. Its biomass is fixed", 700),
        ("2014,North,0,NA\n", "no survey value above zero for North", 0),
        ("2020,West,90000,0.1\n", "left out 2020, after the assessment year", 0),
        ("2017,West,0,NA\n", "zeros of West in 2017 were left out", 0),
        ("2017,West,NA,NA\n2019,West,NA,NA\n2018,North,NA,NA\n", "no value, for North in 2018.", 0),
    ],
)
def test_thin_and_late_data_get_a_message(rows, message, added):
    results, plain = run({"survey": SURVEY + rows}), run()
    assert any(message in warning for warning in results.warnings)
    assert results.estimates.value("biomass", year=2018) == pytest.approx(
        plain.estimates.value("biomass", year=2018) + added
    )


def test_a_small_constant_is_an_ordinary_value():
    zeros = {"zeros": {"method": "small_constant", "constant": 500, "cv": 1.2}}
    replaced = run({"survey": SURVEY + "2017,West,0,NA\n"}, estimator=RANDOM_EFFECTS | zeros)
    typed = run({"survey": SURVEY + "2017,West,500,1.2\n"})
    assert list(replaced.estimates) == list(typed.estimates)


def test_tweedie_one_step_residuals_of_simulated_data_are_standard_normal():
    rng = np.random.default_rng(5)
    mean = 1000 * np.exp(rng.normal(0, 0.15, 200).cumsum())
    values = rng.gamma(rng.poisson(1 / (0.16 * 0.5), 200), 0.16 * 0.5 * mean)  # power 1.5, CV 0.4
    table = [SERIES[0], *zip(range(1819, 2019), values, [0.4] * 200, strict=True)]
    fits = run({"survey": table}, estimator=RANDOM_EFFECTS | {"zeros": "tweedie"}).details[
        "index_fits"
    ]
    assert stats.kstest([row["one_step_residual"] for row in fits[1:]], "norm").pvalue > 0.05
