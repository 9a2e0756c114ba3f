"""Tiers 1 and 2 from a fit with a stock-recruit curve, against slow calculations."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import assess
from assess.assessment.read import read_assessment
from assess.evaluation.sampler import Mixing
from assess.harvest.rules import Rules, advise
from assess.harvest.tier3.recruits import RecruitsOfCurve
from assess.harvest.tiers_1_and_2.settings import Tier1, Tier2
from assess.population.annual_cycle import AnnualCycle
from slow_general import SlowGeneral, natural_values
from slow_recent import Recent, aged
from support import model_of, refusal, write_stock
from two_sexes import STEADY, TRUTH, estimator, example, stock, usual_tables

RATE = "msy_exploitation_rate"
RECORDED = sum(catch for year, _, catch in usual_tables()["catch"][1:] if year == 2024)
AS_PUBLISHED = {"as_published": {"expected_f_from_msy_selectivity": True}, "recent_years": 1}


class Fitted:
    def __init__(self, changes):
        with TemporaryDirectory() as folder:
            self.assessment = read_assessment(
                assess.load(stock(changes, folder=folder, harvest="tier1"))
            )
        self.config, self.model = estimator(changes), self.assessment.model
        self.fit = self.model.fit()
        self.values = self.model.values_from(self.fit.likelihood.optimum)

    def slow(self, values=None):
        own = self.values if values is None else values
        return SlowGeneral(self.config, natural_values(self.model, own))

    def advice(self, rule, is_refit=False):
        advice = advise(self.fit, self.assessment.stock, Rules(rule, {}), is_refit)
        return advice.by_species[""]

    def standard_errors(self, figures, step=1e-3):
        """Of `figures(slow model)`, by differences along the columns of the covariance's root."""
        covariance = self.fit.likelihood.covariance
        free = np.flatnonzero(np.diag(covariance))
        moves = np.zeros((len(free), len(covariance)))
        moves[:, free] = step * np.linalg.cholesky(covariance[np.ix_(free, free)]).T
        moved = np.array([figures(self.slow(self.values + move)) for move in moves])
        return np.linalg.norm(moved - figures(self.slow()), axis=0) / step


@cache
def fitted():
    return Fitted(STEADY)


def starts_of_advice_years(slow, catch):
    """Numbers in 2025 and 2026, if a catch is taken in 2025."""
    recent, numbers = Recent(slow, "projection"), [slow.numbers[:, -1]]
    mean_recruits = slow.numbers[:, :-3, 0].sum(axis=0).mean()  # to the class that is 4 in 2024
    for each in (RECORDED, catch):
        numbers.append(aged(numbers[-1], recent.z(recent.f_for(numbers[-1], each)), mean_recruits))
    return recent, numbers[1:]


@pytest.mark.slow
def test_the_limits_rest_on_the_slow_models_errors_over_all_parameters():
    def figures(slow):
        recent, numbers = starts_of_advice_years(slow, 30000)
        at_msy = Recent(slow, "msy").at_msy()
        return np.array([*at_msy.values(), *map(recent.fishable, numbers)])

    values, errors = figures(fitted().slow()), fitted().standard_errors(figures, 0.01)
    for i, quantity in enumerate(("f_msy", "msy", "b_msy", "b0", RATE)):
        row = fitted().fit.estimates.get(quantity)
        assert row.estimate == approx(values[i], rel=1e-5)
        assert row.se == approx(errors[i], rel=0.005), quantity
    u, s = values[4], errors[4] / values[4]
    limits = fitted().advice(Tier1(expected_catch={2025: 30000})).limits
    for year, fishable, se in zip((2025, 2026), values[5:], errors[5:], strict=True):
        assert math.sqrt(2 * math.log(fishable / limits[year].fishable_biomass)) == approx(
            se / fishable, rel=0.005
        )
        geometric = fishable * math.exp(-((se / fishable) ** 2) / 2)
        assert limits[year].ofl.estimate == approx(u * math.exp(s**2 / 2) * geometric, rel=1e-4)
        assert limits[year].abc == approx(u * math.exp(-(s**2) / 2) * geometric, rel=1e-4)


def test_the_errors_of_msy_are_the_spread_of_draws_from_the_covariance():
    """The draws are shrunk, since the delta method is linear."""
    fit, model = fitted().fit, fitted().model
    rng, names = np.random.default_rng(1), ("f_msy", "b_msy", "msy", RATE)
    draws = rng.multivariate_normal(
        fitted().values, fit.likelihood.covariance / 100, 300, method="eigh"
    )
    found = [model.describe(values, None).estimates for values in draws]
    for name in names:
        spread = 10 * np.std([each.value(name) for each in found])
        assert spread == approx(fit.estimates.get(name).se, rel=0.12), name


@pytest.mark.slow
def test_f_msy_errs_by_its_standard_error_in_new_simulated_stocks():
    scores = []
    for seed in range(2, 42):
        tables = TRUTH["tables"](seed)
        row = model_of(stock(tables=tables)).fit().estimates.get("f_msy")
        (truth,) = (float(value) for name, _, value in tables["true_values"] if name == "f_msy")
        scores.append(math.log(row.estimate / truth) / (row.se / row.estimate))
    assert abs(np.mean(scores)) < 0.5 and 0.75 < np.std(scores) < 1.25
    assert np.mean(np.abs(scores) < 1.96) >= 0.9


def test_each_year_is_projected_under_the_expected_catch_or_else_the_maximum_abc():
    slow = fitted().slow()
    for expected in ({2025: 20000, 2026: 0}, {}):
        advice = fitted().advice(Tier1(expected_catch=expected))
        catches = [expected.get(year, advice.limits[year].abc) for year in (2025, 2026)]
        recent, starts = starts_of_advice_years(slow, catches[0])
        for limits, numbers, catch in zip(advice.limits.values(), starts, catches, strict=True):
            assert limits.biomass.estimate == approx((numbers * recent.weight).sum())
            assert limits.spawning_biomass == approx(
                recent.spawners(numbers, recent.f_for(numbers, catch))
            )
            assert 0.99 < limits.fishable_biomass / recent.fishable(numbers) < 1
        assert [each.amount for each in advice.projection.assumed_catches][1] == approx(catches[0])
        assert advice.under_tier3[2025].tier == 3 and advice.projection.overfished.answer is False


def test_the_ramp_is_solved_with_the_catch_that_it_allows():
    full = fitted().advice(Tier1(), is_refit=True).limits[2025]
    b_msy = 2 * full.spawning_biomass
    lowered = fitted().advice(Tier1(b_msy=b_msy), is_refit=True).limits[2025]
    recent, (numbers, _) = starts_of_advice_years(fitted().slow(), 1)

    def allowed(catch):
        return (
            full.abc
            * (recent.spawners(numbers, recent.f_for(numbers, catch)) / b_msy - 0.05)
            / 0.95
        )

    assert lowered.abc == approx(brentq(lambda catch: allowed(catch) - catch, 1, full.abc))
    assert (full.subtier, lowered.subtier) == (1, 2)


def test_a_figure_that_is_given_takes_the_place_of_the_fits():
    own = fitted().advice(Tier1(), is_refit=True).limits[2025]
    given = Tier1(log_f_msy={"estimate": math.log(0.1), "se": 0})
    assert fitted().advice(given, True).limits[2025].abc == approx(0.1 * own.fishable_biomass)
    given = Tier1(fishable_biomass={year: {"estimate": 2e5, "se": 0} for year in (2025, 2026)})
    assert fitted().advice(given, True).limits[2026].abc == approx(own.max_f_abc * 2e5)
    given = Tier1(spawning_biomass={2025: 1, 2026: 1e6})
    assert [each.subtier for each in fitted().advice(given, True).limits.values()] == [3, 1]


def test_tier_2_takes_f40_and_f35_from_tier_3():
    advice, recent = fitted().advice(Tier2(), is_refit=True), Recent(fitted().slow(), "projection")
    f40, f35 = (
        brentq(
            lambda f, share=share: (
                recent.spawners_per_recruit(f) / recent.spawners_per_recruit(0) - share
            ),
            0,
            2,
        )
        for share in (0.4, 0.35)
    )
    tier1 = fitted().advice(Tier1(), is_refit=True).limits[2025]
    assert advice.limits[2025].ofl == tier1.ofl
    assert advice.limits[2025].abc == approx(tier1.ofl.estimate * f40 / f35)


def test_the_published_f_for_an_expected_catch_takes_the_selectivity_of_msy():
    selectivity = {"a50": {"deviations": 0.2}, "male_multiplier": 1.3}
    fishery = {"gears": ["NPT", "PTR", "HAL"], "selectivity": selectivity, "ages": "trawl_ages.csv"}
    changes = AS_PUBLISHED | {"fisheries": {"all": fishery | {"weight_at_age": "heavier.csv"}}}
    changes |= {
        "as_published.msy_without_male_multiplier": True,
        "msy.selectivity": {"years": 3, "mean": "geometric"},
    }
    own = Fitted(changes)
    fish, rows = own.fit.population, own.fit.details["selectivity"]
    curves = np.reshape([r["selectivity"] for r in rows if r["source"] == "all"], (2, 45, 15))
    bare = np.exp(np.log(curves[0, -3:]).mean(axis=0))  # the females' are the males' before it

    def catch_with(numbers, f, selectivity, weight):
        z = fish.natural_mortality + f * selectivity
        return (numbers * weight * f * selectivity / z * (1 - np.exp(-z))).sum()

    numbers = fish.numbers
    for catch, *fishing in (
        (RECORDED, curves[:, -1], fish.fishery_weight[0]),
        (30000, bare, fish.population_weight),
    ):
        f = brentq(lambda f, n=numbers, c=catch, how=fishing: catch_with(n, f, *how) - c, 0, 5)
        numbers = aged(
            numbers, fish.natural_mortality + f * curves[:, -1], fish.recruitments.mean()
        )
    limits = own.advice(Tier1(expected_catch={2025: 30000}), is_refit=True).limits
    assert limits[2026].biomass.estimate == approx(
        (numbers * fish.population_weight).sum(), rel=1e-5
    )


def test_projections_may_draw_their_recruits_from_the_curve():
    tier3 = {"recruits_from": "curve", "years": 100, "simulations": 400}
    unfished = fitted().advice(Tier1(tier3=tier3)).projection.scenarios["5"].years
    late = np.mean([unfished[year].spawning_biomass.estimate for year in range(2085, 2125)])
    assert late == approx(fitted().fit.estimates.value("b0"), rel=0.01)
    assert unfished[2124].spawning_biomass.se == approx(0.11 * late, rel=0.2)

    slow, under_tier3 = fitted().slow(), fitted().advice(Tier1(tier3=tier3), True).under_tier3
    recent, numbers = Recent(slow, "projection"), slow.numbers[:, -1]
    for year, catch in ((2025, RECORDED), (2026, under_tier3[2025].abc)):
        f = recent.f_for(numbers, catch)
        numbers = aged(numbers, recent.z(f), slow.expected_recruits(recent.spawners(numbers, f)))
        assert under_tier3[year].biomass.estimate == approx((numbers * recent.weight).sum())


@pytest.mark.parametrize("first_age", [0, 3])
def test_projected_recruits_come_from_the_spawners_of_their_own_year_class(first_age):
    fish = fitted().fit.population
    cycle, f = AnnualCycle(replace(fish, ages=fish.ages - 1 + first_age)), np.array([0.3])
    recruits = RecruitsOfCurve(cycle, dict.fromkeys(range(2024, 2028), np.ones(1)))
    numbers, spawners, found = fish.numbers[None], list(fitted().slow().spawners[:-1]), []
    for year in range(2024, 2028):
        spawners.append(cycle.spawning_biomass(numbers, f)[0])
        numbers = recruits.advance(year, numbers, f)
        found.append(numbers[0, :, 0].sum())
    spawners.append(cycle.spawning_biomass(numbers, f)[0])
    parents = np.array(spawners[: len(spawners) - first_age][-4:])
    assert found == approx(fitted().slow().expected_recruits(parents), rel=1e-3)


def test_an_update_gives_tier_1_from_the_kept_fit(cli):
    harvest = {"rule": "tier1", "expected_catch": {2025: 30000}}
    assert cli("run", stock(STEADY, harvest=harvest), "--no-report", "--out", "full").code == 0
    full = assess.read("full").estimates

    def update(catch):
        rows = [
            *usual_tables()["catch"],
            (2025, "NPT", 0.7 * catch),
            (2025, "PTR", 0.1 * catch),
            (2025, "HAL", 0.2 * catch),
        ]
        keys = {"assessment_year": 2025, "catch": "catch.csv", "update_of": "../full"}
        return write_stock({"catch": rows}, "next", estimator=None, harvest="tier1", **keys)

    same, more = assess.run(update(30000)), assess.run(update(45000)).estimates
    for quantity in ("ofl", "abc", "fishable_biomass"):
        assert same.estimates.value(quantity, year=2026) == approx(full.value(quantity, year=2026))
        assert more.value(quantity, year=2026) < 0.97 * full.value(quantity, year=2026)
    assert same.estimates.get("b_msy") == full.get("b_msy") and not same.warnings
    assert cli("run", update(30000), "--out", "update").code == 0
    assert Path("update/figures/stock_recruit.png").is_file()


def test_a_refit_without_errors_takes_those_of_the_run(cli):
    path = stock(STEADY, harvest="tier1")
    assert cli("jitter", path, "--starts", 1, "--no-report", "--out", "jitter").code == 0
    found = assess.read("jitter").estimates
    own = fitted().advice(Tier1(), is_refit=True).limits[2025]
    assert found.value("abc", year=2025, scenario="start_1") == approx(own.abc, rel=1e-5)
    assert found.value("ofl", year=2025, scenario="start_1") == approx(own.ofl.estimate, rel=1e-5)


@pytest.mark.slow
def test_the_posterior_has_msy_and_keeps_the_two_tiers_apart(cli, monkeypatch):
    monkeypatch.setattr(Mixing, "is_enough", True)  # so that a short chain serves
    options = ("--chains", 2, "--draws", 30, "--warmup", 30, "--jobs", 1, "--no-report")
    assert cli("mcmc", stock(STEADY, harvest="tier1"), *options, "--out", "out").code == 0
    results = assess.read("out")
    for quantity, of in (
        *((quantity, {}) for quantity in ("msy", "f_msy", "b_msy")),
        *(("abc", {"year": 2025, "source": source}) for source in ("", "tier3")),
    ):
        posterior = results.estimates.get(quantity, **of)
        best = results.estimates.value(quantity, scenario="base", **of)
        assert posterior.lower < best < posterior.upper
    drawn = [row["value"] for row in results.details["derived_draws"] if row["quantity"] == "abc"]
    assert len(drawn) == 60
    assert np.median(drawn) == approx(results.estimates.value("abc", year=2025))


def test_models_are_compared_by_their_own_abc_and_not_that_of_tier_3(cli):
    alternatives = {
        "steeper": {"estimator": {"recruitment": {"curve": {"steepness": {"prior": {"cv": 0.02}}}}}}
    }
    path = stock(STEADY, harvest="tier1", alternatives=alternatives)
    assert cli("compare", path, "--no-report", "--out", "both").code == 0
    results = assess.read("both")
    base, steeper = (
        results.estimates.value("abc", year=2025, scenario=s) for s in ("base", "steeper")
    )
    assert f"(steeper) is {steeper / base - 1:.1%} above" in results.facts["verdict"]


@pytest.mark.parametrize(
    ("harvest", "said"),
    [
        ("tier1", "Add `log_f_msy`, `b_msy`, `fishable_biomass` and `spawning_biomass`, or fit"),
        ({"rule": "tier2", "b_msy": 1e5}, "Add `log_f_msy`, `fishable_biomass` and"),
        ({"rule": "tier3", "recruits_from": "curve"}, "Remove `recruits_from`, or fit"),
        ({"rule": "tier2", "f40": 0.2}, "give both `f40` and `f35`"),
        (
            {"rule": "tier1", "expected_catch": {2025: 1}, "tier3": {"expected_catch": {2025: 2}}},
            "`expected_catch` applies to Tier 3 too",
        ),
    ],
)
def test_a_rule_that_lacks_a_figure_says_where_to_get_it(harvest, said):
    assert said in refusal(assess.load, stock({"recruitment": {}, "msy": None}, harvest=harvest))


def test_an_expected_catch_is_held_against_the_ofl_of_tier_1():
    ofl = example().estimates.value("ofl", year=2025)
    for factor, is_warned in ((1.4, False), (2, True)):
        harvest = {"rule": "tier1", "expected_catch": {2025: round(factor * ofl)}}
        codes = [each.code for each in assess.run(stock(STEADY, harvest=harvest)).notices]
        assert ("large-expected-catch" in codes) is is_warned
    assert "not in the future" in refusal(
        assess.run, stock(harvest={"rule": "tier1", "expected_catch": {2024: 5}})
    )


def test_a_curve_with_no_peak_of_yield_gives_no_advice():
    late = {"selectivity": {"a50": 7, "slope": 5}}
    changes = {
        "recruitment.curve.steepness": 0.99,
        "fisheries": {"NPT": late | {"gears": ["NPT", "PTR", "HAL"]}},
    }
    model = model_of(stock(changes))
    fit = model.describe(model.values_from({}), np.zeros((len(model.parameters),) * 2))
    assert [each.code for each in fit.warnings] == ["no-msy"] and not fit.estimates.get("f_msy")
    with pytest.raises(assess.ConvergenceError, match="no MSY and no advice"):
        advise(fit, fitted().assessment.stock, Rules(Tier1(), {}), is_refit=True)


@pytest.mark.parametrize("steepness", [1, {"prior": {"mean": 1, "cv": 0.001}, "bounds": [0.2, 1]}])
def test_a_steepness_of_one_has_the_msy_of_the_largest_yield_per_recruit(steepness):
    own = Fitted(STEADY | {"recruitment.curve.steepness": steepness})
    recent, found = Recent(own.slow(), "msy"), own.fit.estimates
    per_recruit = [recent.catch(recent.per_recruit(f), f) for f in np.linspace(0, 10, 2000)]
    assert found.value("msy") == approx(
        found.value("unfished_recruitment") * max(per_recruit), rel=0.01
    )


def test_a_complex_takes_the_fitted_b_msy_of_its_member():
    stock(STEADY, folder="sole", harvest="tier1")
    members = {"sole": {"rule": "from_config", "config": "sole/stock.yaml"}}
    found = assess.run(write_stock(assessment_year=2024, estimator=None, members=members)).estimates
    assert found.value("b_msy", species="sole") == approx(fitted().fit.estimates.value("b_msy"))
