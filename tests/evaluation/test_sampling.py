"""What the sampler's jumps, the drawn states and the peels must get right, by independent sums."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.tools.numdiff import approx_fprime

import assess
from assess.core.progress import Tally
from assess.estimators.fitting.parameters import positive
from assess.evaluation import mcmc
from assess.evaluation.coordinates import Coordinates
from assess.evaluation.posterior import Unbounded
from assess.evaluation.sampler import RidgeJumps, Round, run_chain
from support import RANDOM_EFFECTS, edit, example, model_of, write_stock

INDEX = (
    "year,stratum,value,cv\n2011,West,10,0.1\n2013,West,15,0.1\n2015,West,11,0.1\n2017,West,9,0.1\n"
)


class KnownPosterior:
    """Under the default priors, the SD is gamma and the scale is lognormal."""

    parameters = (
        replace(positive("process_error_sd", 0.3, 1e-4, 20), on_lower="zero"),
        positive("scale", 1, 1e-6, 1e6),
    )
    sd, scale = stats.gamma(3, scale=0.1), stats.lognorm(0.5)

    def value_and_gradient(self, values):
        log_sd, log_scale = values
        return self.value(values), np.array([10 * np.exp(log_sd) - 2, 4 * log_scale])

    def value(self, values):
        log_sd, log_scale = values
        return 10 * np.exp(log_sd) - 2 * log_sd + 2 * log_scale**2


def known_posterior():
    posterior = Unbounded(KnownPosterior(), np.log([0.3, 1]))
    return posterior, Coordinates.at_mode(posterior)


def chain(draws, step_size, ridge):
    """Draws [draw, parameter] on the natural scale, from a round after the first."""
    posterior, coordinates = known_posterior()
    starts, ridges = coordinates.center[None], ridge and np.array([ridge])
    plan = Round(draws, coordinates, 0.8, step_size, starts, ridges)
    unbounded = run_chain(posterior, plan, 0, np.random.default_rng(1), Tally())["draws"]
    return np.array([posterior.natural(u) for u in unbounded])


def is_drawn_from(draws, distribution):
    return stats.kstest(draws, distribution.cdf).pvalue > 0.001


def test_the_jumps_and_the_trajectories_see_one_density_for_process_error():
    estimator = RANDOM_EFFECTS | {"indices": {"line": "index.csv"}}
    model = model_of(write_stock({"index": INDEX}, estimator=estimator))
    posterior = Unbounded(model, model.values_from(model.fit().likelihood.optimum))
    assert {"process_error_sd", "catchability"} <= {p.quantity for p in model.parameters}
    for u in np.random.default_rng(1).normal(posterior.start(), 0.2, (3, posterior.free.sum())):
        jacobian = approx_fprime(u, posterior.natural, centered=True)
        assert posterior.natural_energy(posterior.natural(u)) == approx(
            posterior.value_and_gradient(u)[0] + np.linalg.slogdet(jacobian)[1]
        )


def test_jumps_from_exact_draws_of_a_posterior_give_exact_draws():
    (posterior, coordinates), rng = known_posterior(), np.random.default_rng(1)
    jumps = RidgeJumps(posterior, coordinates, np.array([[0.15, 0.3]]))
    starts = np.transpose([KnownPosterior.sd.rvs(600, rng), KnownPosterior.scale.rvs(600, rng)])
    ends = []
    for start in starts:
        state = SimpleNamespace(pos=coordinates.z_of(posterior.from_natural(start)))
        with np.errstate(invalid="ignore"):
            ends.append(posterior.natural(coordinates.unbounded(jumps.sample(state, rng)[0].pos)))
    sd, scale = np.transpose(ends)
    assert np.isclose(sd, starts[:, 0]).mean() < 0.1
    assert scale - starts[:, 1] == approx(2 * (sd - starts[:, 0]), abs=1e-9)
    assert is_drawn_from(sd, KnownPosterior.sd) and is_drawn_from(scale, KnownPosterior.scale)


def test_jumps_along_two_ridges_alone_reach_the_whole_posterior():
    (posterior, coordinates), rng = known_posterior(), np.random.default_rng(1)
    jumps = RidgeJumps(posterior, coordinates, np.array([[0.15, 0.1], [0, 0.5]]))
    state = SimpleNamespace(pos=np.zeros(2))
    with np.errstate(invalid="ignore"):
        path = [jumps.sample(state, rng)[0].pos for _ in range(1500)]
    sd, scale = np.transpose([posterior.natural(coordinates.unbounded(z)) for z in path[::3]])
    assert is_drawn_from(sd, KnownPosterior.sd) and is_drawn_from(scale, KnownPosterior.scale)


def test_the_objective_alone_is_the_one_that_comes_with_its_gradient():
    model = model_of(example("age_structured")[0])
    values = np.random.default_rng(1).normal([p.start for p in model.parameters], 0.1)
    assert any(p.prior for p in model.parameters)
    assert model.value(values) == approx(model.value_and_gradient(values)[0], rel=1e-12)


def test_jumps_inside_mici_move_a_chain_whose_trajectories_all_diverge():
    assert np.ptp(chain(20, 1e3, None), axis=0) == approx([0, 0])
    sd, scale = chain(600, 1e3, [0.15, 0]).T
    assert np.ptp(scale) == approx(0)
    assert is_drawn_from(sd[::2], KnownPosterior.sd)


def test_jumps_and_trajectories_together_keep_a_known_posterior():
    sd, scale = chain(800, 0.7, [0.15, 0.3])[::2].T
    assert is_drawn_from(sd, KnownPosterior.sd) and is_drawn_from(scale, KnownPosterior.scale)


@pytest.mark.parametrize(("slow", "jumps"), [(100, 2 * 10), (0, 0)])
def test_each_trajectory_after_a_slow_first_round_is_followed_by_jumps(
    cli, monkeypatch, slow, jumps
):
    ridges, sample = [], RidgeJumps.sample

    def recorded(self, state, rng):
        ridges.append(self.ridges)
        return sample(self, state, rng)

    monkeypatch.setattr(RidgeJumps, "sample", recorded)
    monkeypatch.setattr(mcmc, "SLOW", slow)
    path = write_stock(estimator=RANDOM_EFFECTS | {"process_error": "shared"})
    options = "--chains 2 --draws 20 --warmup 10 --jobs 1 --no-report --out out"
    assert cli("mcmc", path, *options.split()).code == 3  # too short to mix
    draws = assess.read("out").details["draws"]
    first_round = [row["process_error_sd"] for row in draws if row["draw"] <= 10]
    assert np.ravel(ridges) == approx([np.std(first_round)] * jumps)


def last_log_biomass(optimum, catch, survey):
    """The production model's state after its last year, by conditioning one joint normal."""
    a, first_year = np.exp(optimum["growth_rate"]), min(catch)
    persistence, steps = np.exp(-a / 2), 2 * len(catch)
    means, loadings = [optimum[f"initial_biomass[{first_year}]"]], [np.zeros(steps)]
    seen = []  # each observation's half-year, its value as a log biomass, and its SD
    for step in range(steps):
        year = first_year + step // 2
        log_f = optimum[f"fishing_mortality[{year}]"]
        equilibrium = optimum["carrying_capacity"] - np.exp(log_f) / a
        means.append(persistence * means[-1] + (1 - persistence) * equilibrium)
        loadings.append(persistence * loadings[-1] + 0.05 * np.eye(steps)[step])
        if step % 2:
            seen.append((step, np.log(catch[year]) - log_f, 0.15))
            if year in survey:
                seen.append((step, np.log(survey[year][0]), survey[year][1]))
    when, values, sd = map(np.array, zip(*seen, strict=True))
    covariance = np.array(loadings) @ np.transpose(loadings)
    gain = np.linalg.solve(covariance[np.ix_(when, when)] + np.diag(sd**2), covariance[when, -1])
    return stats.norm(
        means[-1] + gain @ (values - np.array(means)[when]),
        np.sqrt(covariance[-1, -1] - gain @ covariance[when, -1]),
    )


def test_a_posterior_draw_of_the_production_model_has_the_states_own_noise():
    model = model_of(example("surplus_production")[0])
    catch, survey = (
        np.loadtxt(f"inputs/example/{name}.csv", delimiter=",", skiprows=1)
        for name in ("catch", "survey")
    )
    optimum, rng = model.fit().likelihood.optimum, np.random.default_rng(1)
    exact = last_log_biomass(
        optimum,
        {int(year): amount for year, amount in catch},
        {int(year): rest for year, *rest in survey},
    )
    fits = [model.sample(model.values_from(optimum), rng) for _ in range(800)]
    draws = np.log([fit.estimates.value("biomass", year=2025) for fit in fits])
    assert draws.std() == approx(exact.std(), rel=0.08)  # three Monte Carlo errors
    assert is_drawn_from(draws, exact)


def test_recruitments_rho_is_taken_in_each_peels_last_estimated_year(cli):
    path, stock = example("age_structured")
    fixed_years = stock["estimator"]["recruitment"]["fixed_years"]
    done = cli("retro", path, "--peels", 2, "--no-report", "--out", "out", "--jobs", 1)
    assert done.code == 0, done.err
    full, errors = assess.run(path).estimates, {"recruitment": [], "spawning_biomass": []}
    for year in (2023, 2022):
        edit(path, f"assessment_year: {year + 1}", f"assessment_year: {year}")
        peel = assess.run(path).estimates
        for quantity, judged in (("recruitment", year - fixed_years), ("spawning_biomass", year)):
            values = [each.value(quantity, year=judged) for each in (peel, full)]
            errors[quantity].append(values[0] / values[1] - 1)
    rho = {row.source: row.estimate for row in assess.read("out").estimates.select("mohns_rho")}
    for quantity, each_peel in errors.items():
        assert rho[quantity] == approx(np.mean(each_peel), abs=1e-5)
