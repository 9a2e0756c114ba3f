import numpy as np
import pytest
import statsmodels.api as sm

import assess
from assess.estimators.surplus_production.prepare import log_catch_covariance
from support import edit, example, model_of


def test_filter_and_smoother_agree_with_statsmodels():
    model = model_of("bsai_shortraker_rougheye")
    data, fit = model.data, model.fit()

    def fitted(quantity, **key):
        return np.array([fit.estimates.value(quantity, species=s, **key) for s in data.species])

    a, k, steps = fitted("growth_rate"), fitted("carrying_capacity"), 2 * len(data.years) + 1
    f, keep = (
        np.array([fitted("fishing_mortality", year=year) for year in data.years]),
        np.exp(-a / 2),
    )
    observed, noise = np.full((steps, 4), np.nan), np.repeat(np.eye(4)[:, :, None], steps, axis=2)
    observed[1::2] = np.log(np.hstack([data.survey, data.catch / f]))
    for t, catch in enumerate(data.catch):
        p = catch / catch.sum()
        noise[[0, 1], [0, 1], 2 * t + 1] = np.nan_to_num(data.survey_cv[t], nan=1) ** 2
        noise[2:, 2:, 2 * t + 1] = np.expm1(0.15**2) - 1 / 100
        noise[[2, 3], [2, 3], 2 * t + 1] = 0.15**2 + p[::-1] / (100 * p)
    peer = sm.tsa.statespace.MLEModel(observed, k_states=2)
    peer["design"], peer["obs_cov"] = np.vstack([np.eye(2)] * 2), noise
    peer["transition"], peer["selection"], peer["state_cov"] = (
        np.diag(keep),
        np.eye(2),
        0.05**2 * np.eye(2),
    )
    peer["state_intercept"] = np.vstack(
        [np.repeat((1 - keep) * (np.log(k) - f / a), 2, axis=0), [0, 0]]
    ).T.copy()
    peer.ssm.initialize_known(np.log(fitted("biomass", year=1980)), np.zeros((2, 2)))
    result = peer.smooth([])

    years = range(1980, 2006)
    assert np.log([fitted("biomass", year=y) for y in years]) == pytest.approx(
        result.predicted_state.T[:-1:2]
    )
    assert np.log([fitted("smoothed_biomass", year=y) for y in years]) == pytest.approx(
        result.smoothed_state.T[::2]
    )
    assert sum(fit.estimates.value("nll", source=s) for s in ("survey", "catch")) == pytest.approx(
        -result.llf
    )
    outputs = model.compiled.evaluate(model.values_from(fit.likelihood.optimum))[1]
    own_variance = outputs["variance of smoothed_biomass"] / outputs["smoothed_biomass"] ** 2
    assert own_variance == pytest.approx(np.diagonal(result.smoothed_state_cov)[::2], abs=1e-10)
    assert fitted("msy") == pytest.approx(a * k / np.e)


def test_catch_covariance_over_several_landings_matches_a_simulation():
    rng, draws = np.random.default_rng(1), 300_000
    landings = np.array([[300.0, 100, 200], [100, 400, 80]])
    catch = sum(
        landing.sum()
        * rng.lognormal(0, 0.1, (draws, 1))
        * rng.multinomial(300, landing / landing.sum(), draws)
        / 300
        for landing in landings
    )
    assert log_catch_covariance(landings, 0.1, 300) == pytest.approx(
        np.cov(np.log(catch).T), rel=0.03, abs=5e-5
    )


def test_a_year_of_zero_catch_has_no_fishing_and_is_close_to_a_tiny_catch():
    path, _ = example("surplus_production")
    edit("inputs/example/catch.csv", "2019,400", "2019,0")
    zero = assess.run(path).estimates
    edit("inputs/example/catch.csv", "2019,0", "2019,0.001")
    assert zero.value("fishing_mortality", year=2019) == 0
    assert zero.value("abc", year=2025) == pytest.approx(
        assess.run(path).estimates.value("abc", year=2025), rel=0.005
    )
