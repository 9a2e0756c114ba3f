"""Each option of the age-structured model, against a slow calculation or a simulated truth."""

import math

import numpy as np
import pytest
from pytest import approx
from statsmodels.tools.numdiff import approx_fprime

import assess
from by_age import (
    AGES,
    TABLES,
    TRUTH,
    YEARS,
    SlowModel,
    estimator,
    gamma,
    logistic,
    selectivity_of,
    spline,
    stock,
    usual_tables,
)
from made_up import warned
from support import model_of

GULF_BLOCKS = {
    1990: {"form": "logistic"},
    1998: {"mean_of": [1990, 2006]},
    2006: {"form": "gamma"},
    2015: {"form": "gamma"},
}
SIGMA = {"prior": {"median": 1, "cv": 0.2}, "bounds": [0.3, 10]}
OPTIONS = {
    "the defaults": {},
    "no bias correction": {"recruitment": {"bias_correction": False}},
    "no zero sum": {"recruitment": {"sum_to_zero": False}},
    "sigma estimated": {"recruitment": {"sigma": SIGMA}},
    "one mean": {"initial_ages": {"form": "shared_mean", "oldest_deviation": 12}},
    "an equilibrium start": {"initial_ages": {"form": "equilibrium"}},
    "a bare plus group": {"initial_ages": {"plus_group_deviation": False}},
    "gamma": {"selectivity": {"form": "gamma", "zero_age": 0.5}},
    "a survey's gamma": {"survey": {"selectivity": {"form": "gamma"}}},
    "either limb": {"selectivity": {"form": "double_logistic", "second_limb": "either"}},
    "a clamped spline": {
        "selectivity": {"form": "cubic_spline", "spline_ends": "clamped", "first_year": 2000}
    },
    "a late surface": {"selectivity": {"form": "bicubic_spline", "first_year": 1995}},
    "blocks": {"selectivity": {"blocks": GULF_BLOCKS}},
    "blocks of the other forms": {
        "selectivity": {
            "blocks": {
                1950: {"form": "cubic_spline"},
                2000: {"form": "double_logistic"},
                2012: {"form": "bicubic_spline", "first_year": 2014},
            }
        }
    },
    "a survey's blocks": {
        "survey": {"selectivity": {"blocks": {1990: {"form": "logistic"}, 2010: {"form": "gamma"}}}}
    },
    "a summer survey": {"survey": {"month": 7.5}},
    "ages at another time": {
        "survey": {"month": 7, "ages": {"data": "survey_ages.csv", "month": 1}}
    },
    "normal errors": {"survey": {"errors": "normal", "weight": 1.5}},
    "exact lognormal errors": {"survey": {"errors": "exact_lognormal", "weight": 1.5}},
    "availability": {"survey": {"availability": "shares.csv"}},
    "catch weights by period": {"fishery": {"catch_weight": {1990: 2, 2003: 50}}},
    "matrices by period": {
        "age_to_length": {2004: "usual.csv", 1980: "slower.csv"},
        "ageing_error": {1990: "blurred.csv", 2020: "exact.csv"},
    },
    "a composition's own matrix": {
        "survey": {"ages": {"data": "survey_ages.csv", "matrix": "exact.csv"}}
    },
    "the multinomial's constant": {"multinomial_constant": 0.001},
    "maturity's constant and penalty": {
        "maturity": {
            "samples": "samples.csv",
            "weight": 1,
            "constant": 1e-3,
            "age_zero_penalty": 90,
        }
    },
    "spawners at the year's start": {"reported_spawning_biomass": "start_of_year"},
}


def fit(config=None, **changes):
    return assess.run(stock(TABLES, config=config, **changes))


def as_blocks(rule):
    """The slow model divides by the highest of whole ages, where we round its ties by 10⁻⁴."""
    return "blocks" in str(rule) or "gamma" in str(rule)


@pytest.mark.slow
@pytest.mark.parametrize("changes", OPTIONS.values(), ids=OPTIONS)
def test_a_cold_start_converges_and_each_term_matches_the_slow_model(changes):
    results = fit(**changes)
    slow, tolerance = SlowModel(estimator(**changes), TABLES, results), 1e-7
    if as_blocks(changes):
        tolerance = 2e-4
    terms = {row.source: row.estimate for row in results.estimates.select("nll")}
    priors = {source: terms.pop(source) for source in list(terms) if source.startswith("prior")}
    assert terms.pop("total") == approx(sum(terms.values()) + sum(priors.values()))
    assert terms == approx(slow.nll, rel=tolerance, abs=10 * tolerance)
    spawners = [row.estimate for row in results.estimates.series("spawning_biomass").values()]
    assert spawners[: len(YEARS)] == approx(list(map(slow.spawners, YEARS)), rel=tolerance)


LIKE_THE_GULF = {
    "selectivity": {"blocks": GULF_BLOCKS},
    "recruitment": {
        "sigma": SIGMA,
        "sum_to_zero": False,
        "fixed_years": 0,
        "last_year_class": {"at_age": 4},
    },
    "initial_ages": {"form": "shared_mean", "plus_group_deviation": False},
    "survey": {"month": 1, "errors": "normal"},
    "projected_ages": "all",
}
for option in ("catch weights by period", "matrices by period", "maturity's constant and penalty"):
    LIKE_THE_GULF |= OPTIONS[option]
LIKE_THE_BSAI = {
    "selectivity": {"form": "bicubic_spline", "first_year": 1995, "spline_ends": "clamped"},
    "recruitment": {"bias_correction": False, "last_year_class": {"seen_by": "survey"}},
    "initial_ages": "equilibrium",
    "survey": {"availability": "shares.csv", "errors": "exact_lognormal"},
}
each_family = pytest.mark.parametrize(
    "changes", [LIKE_THE_GULF, LIKE_THE_BSAI], ids=["gulf", "bsai"]
)


@each_family
def test_derivatives_match_finite_differences(changes):
    model = model_of(stock(TABLES, **changes))
    values = model.values_from({}) + np.random.default_rng(1).normal(0, 0.05, len(model.parameters))
    for exact, part in ((model.value_and_gradient(values)[1], 0), (model.hessian(values), 1)):
        numeric = approx_fprime(
            values, lambda x, i=part: model.value_and_gradient(x)[i], 1e-6, centered=True
        )
        assert exact == approx(numeric, rel=1e-5, abs=1e-3)


@pytest.mark.slow
@each_family
def test_every_evaluation_works_with_the_options(cli, changes):
    path = stock(
        TABLES, config={"harvest": {"rule": "tier3", "expected_catch_fraction": 0.8}}, **changes
    )
    for command, *options in (
        ("retro", "--peels", 2),
        ("profile", "recruitment_sigma", "--values", "0.5,0.8"),
        ("jitter", "--starts", 2),
        ("simulate", "--replicates", 2),
    ):
        done = cli(command, path, *options, "--no-report", "--jobs", 1, "--out", command)
        assert done.code == 0, done.err
        assert [row["failure"] for row in assess.read(command).details["refits"]] == ["", ""]
    peel = assess.read("retro").estimates.value("biomass", scenario="peel_2", year=2022)
    earlier = fit({"assessment_year": 2022}, **changes)
    assert peel == approx(earlier.estimates.value("biomass", year=2022), rel=1e-5)


@pytest.mark.slow
@each_family
def test_a_short_chain_draws_every_estimated_parameter_about_its_estimate(cli, changes):
    options = ("--chains", 2, "--draws", 20, "--warmup", 20, "--jobs", 1, "--no-report")
    assert cli("mcmc", stock(TABLES, **changes), *options, "--out", "out").code == 3  # too short
    draws = assess.read("out").details["draws"]
    for row in assess.run("stock.yaml").details["parameters"]:
        if row["status"] == "estimated":
            values = [draw[row["parameter"]] for draw in draws]
            middle = np.median(np.log(values) if row["scale"] == "log" else values)
            assert abs(middle - row["estimate"]) < 3 * row["se"]


LIMBS = [
    f"selectivity_{name}[fishery]"
    for name in ("a50", "slope", "descending_a50", "descending_slope")
]


def relabelled_limbs(limbs, **given):
    selectivity = OPTIONS["either limb"]["selectivity"] | given
    model = model_of(stock(TABLES, selectivity=selectivity))
    names = [p.name for p in model.parameters if not p.fixed]
    draws = np.random.default_rng(1).uniform(1, 9, (len(limbs), len(names)))
    own = [names.index(name) for name in LIMBS]
    draws[:, own] = limbs
    relabelled = model.relabelled(draws)
    assert (np.delete(relabelled, own, axis=1) == np.delete(draws, own, axis=1)).all()
    return relabelled[:, own]


def test_draws_of_two_rising_limbs_put_the_steeper_first_and_keep_their_curve():
    limbs = np.random.default_rng(2).uniform([1, 0.1, 1, -2], [20, 2, 20, 2], (200, 4))
    ordered = relabelled_limbs(limbs)
    assert (-limbs[:, 3] > limbs[:, 1]).any() and (ordered[:, 1] >= -ordered[:, 3]).all()
    for before, after in zip(limbs, ordered, strict=True):
        old, new = (
            logistic(slope * (AGES - a50)) * logistic(-falling * (AGES - middle))
            for a50, slope, middle, falling in (before, after)
        )
        assert new == approx(old)


def test_each_chains_draws_are_relabelled_alike():
    model = model_of(stock(TABLES, **OPTIONS["either limb"]))
    free = sum(not p.fixed for p in model.parameters)
    chains = np.random.default_rng(3).uniform(-2, 2, (2, 5, free))
    assert model.relabelled(chains) == approx(np.array([model.relabelled(c) for c in chains]))


def test_a_limb_with_a_prior_keeps_its_place_in_the_draws():
    limbs = [[12, 0.2, 5, -1.5]]
    assert relabelled_limbs(limbs).tolist() == [[5, 1.5, 12, -0.2]]
    assert relabelled_limbs(limbs, a50={"prior": {"mean": 12, "cv": 0.1}}).tolist() == limbs


@pytest.mark.slow
def test_the_saved_draws_are_the_relabelled_ones(cli, monkeypatch):
    path = stock(TABLES, **OPTIONS["either limb"])
    monkeypatch.setattr(type(model_of(path)), "relabelled", lambda self, draws: -abs(draws))
    options = ("--chains", 2, "--draws", 10, "--warmup", 10, "--jobs", 1, "--no-report")
    assert cli("mcmc", path, *options, "--out", "out").code == 3  # too short
    assert all(draw[LIMBS[1]] < 0 for draw in assess.read("out").details["draws"])


def exact_data(truth):
    tables = TRUTH["tables"](truth, fish_per_haul=2000, survey_cv=0.01)
    for name in ("fishery_ages", "fishery_lengths", "survey_ages"):
        tables[name][1:] = [(row[0], sum(row[2:]), *row[2:]) for row in tables[name][1:]]
    return tables


EARLY, LATE = logistic(1.2 * (AGES - 5)), gamma(11, 5) / gamma(11, 5).max()
NO_PENALTIES = {"decline_penalty": 0, "age_curvature_penalty": 0}


@pytest.mark.parametrize(
    ("form", "truth"),
    [
        (
            {"blocks": {1990: "logistic", 2000: {"mean_of": [1990, 2010]}, 2010: "gamma"}},
            [EARLY] * 10 + [(EARLY + LATE) / 2] * 10 + [LATE] * 15,
        ),
        (
            {"form": "double_logistic", "second_limb": "either"},
            logistic(1.5 * (AGES - 5)) * logistic(0.3 * (AGES - 10)),
        ),
        (
            {"form": "cubic_spline", "spline_ends": "clamped", **NO_PENALTIES},
            np.exp(spline([-4, -0.6, 0, -0.1, -0.5], len(AGES), "clamped")),
        ),
    ],
    ids=["blocks", "two rising limbs", "clamped"],
)
def test_each_selectivity_recovers_a_simulated_truth(form, truth):
    results = assess.run(stock(exact_data(np.array(truth)), form, recruitment={"fixed_years": 0}))
    truth = np.broadcast_to(truth, (len(YEARS), len(AGES)))
    expected = truth / truth.max(axis=1, keepdims=True)
    assert selectivity_of(results, "fishery") == approx(expected, abs=0.02)


def test_a_free_sigma_is_the_sd_of_the_deviations_and_shrinks_a_little_from_the_truth():
    tables = exact_data(TRUTH["DOME"])
    free = {"sigma": {"estimate": True}, "fixed_years": 0, "bias_correction": False}
    results = assess.run(stock(tables, recruitment=free, initial_ages="shared_mean"))
    vectors = ("recruitment[", "initial_recruitment[")
    logs = [
        r["estimate"] for r in results.details["parameters"] if r["parameter"].startswith(vectors)
    ]
    sigma = results.estimates.get("recruitment_sigma")
    assert sigma.estimate == approx(np.std(logs))
    assert sigma.estimate < TRUTH["SIGMA"] < sigma.upper


def test_a_fit_ends_where_two_ages_tie_for_the_gammas_peak():
    # With a high F in its block, the penalty on F pulls the peak to half way between two ages.
    blocks = {1990: "logistic", 1998: "gamma", 2008: "logistic"}
    truth = np.array([EARLY] * 8 + [gamma(9.5, 3)] * 10 + [EARLY] * 17)
    results = assess.run(
        stock(TRUTH["tables"](truth), {"blocks": blocks}, fishery={"f_penalty": 10})
    )
    peak = selectivity_of(results, "fishery")[10]
    assert np.sort(peak)[-2] == approx(1, abs=1e-3)


def test_a_prior_on_the_median_is_one_on_the_mean_moved_by_half_its_variance(cli):
    on_mean = fit(natural_mortality={"prior": {"mean": 0.2 * math.exp(0.3**2 / 2), "cv": 0.3}})
    on_median = fit(natural_mortality={"prior": {"median": 0.2, "cv": 0.3}})
    m = on_median.estimates.value("natural_mortality")
    assert m == approx(on_mean.estimates.value("natural_mortality"))
    penalty = on_median.estimates.value("nll", source="prior_natural_mortality")
    assert penalty == approx(math.log(m / 0.2) ** 2 / (2 * 0.3**2))
    cli("profile", "stock.yaml", "M", "--prior-cv", "0.00001", "--no-report", "--out", "tight")
    assert assess.read("tight").details["refits"][0]["value"] == approx(0.2, rel=1e-4)


def test_an_estimate_on_the_configs_own_bound_is_a_warning():
    results = fit(natural_mortality={"estimate": True, "bounds": [0.2, 0.5]})
    assert results.estimates.value("natural_mortality") == approx(0.2)
    assert warned(results, "natural_mortality: natural mortality is on its lower bound, 0.2")


def test_a_block_after_the_last_year_lends_its_curve_or_is_named():
    results = fit({"assessment_year": 2004}, selectivity={"blocks": GULF_BLOCKS})
    assert results.estimates.names("selectivity_peak_age", "source") == ["fishery_2006"]
    assert [w for w in warned(results, "selectivity block") if "from 2015" in w]


@pytest.mark.parametrize("errors", ["normal", "exact_lognormal"])
def test_simulated_surveys_and_catches_have_the_stated_errors(errors):
    header, *rows = usual_tables()["survey"]
    tables = {"survey": [header, *((year, value, 0.8) for year, value, _ in rows)]}
    weights = {"catch_weight": {1990: 2, 2003: 50}}
    model = model_of(stock(tables, survey={"errors": errors, "weight": 4}, fishery=weights))
    found = model.fit()
    fitted = np.array([row["predicted"] for row in found.details["index_fits"]])[::2]
    rng, values = np.random.default_rng(1), model.values_from(found.likelihood.optimum)
    drawn = [model.simulate(values, rng)[0].data for _ in range(100)]
    surveys = np.array([data.indices["survey"].values for data in drawn])
    if errors == "normal":
        standard = (surveys - fitted) / [0.8 * value for _, value, _ in rows]
    else:
        standard = np.log(surveys / fitted) / math.sqrt(math.log(1.64))
    assert (standard.mean(), standard.std()) == approx((0, 0.5), abs=0.03)  # 1 / √weight
    catches = [found.estimates.value("fitted_catch", year=year) for year in YEARS]
    assert np.log([data.catch / catches for data in drawn]).mean() == approx(0, abs=0.02)
    spread = np.log([data.catch for data in drawn]).std(axis=0)
    assert (spread[:13].mean(), spread[13:].mean()) == approx((0.5, 0.1), rel=0.06)


def test_simulated_compositions_are_multinomial_samples_of_the_weighted_size():
    model = model_of(stock(survey={"ages": {"data": "survey_ages.csv", "weight": 3}}))
    optimum = model.fit().likelihood.optimum
    (fitted,) = model.predicted_compositions(optimum)["survey_age"]
    rng, values = np.random.default_rng(1), model.values_from(optimum)
    drawn = [model.simulate(values, rng)[0].data.compositions["survey_age"][0] for _ in range(50)]
    sizes = 3 * np.array(usual_tables()["survey_ages"][1:])[:, 1:2]
    errors = np.array([each.proportions for each in drawn]) - fitted
    standard = errors / np.sqrt(fitted * (1 - fitted) / sizes)
    assert (standard.mean(), standard.std()) == approx((0, 1), abs=0.03)
