import math

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import assess
from ss_model import LAST, Model
from ss_report import write_run
from support import example, refusal, run

RULE = {
    "rule": "tier1",
    "log_f_msy": {"estimate": math.log(0.2), "se": 0.4},
    "b_msy": 1000,
    "fishable_biomass": {2021: {"estimate": 5000, "se": 1000}, 2022: {"estimate": 4000, "se": 0}},
    "spawning_biomass": {2021: 1500, 2022: 525},
}
TIER2 = {"rule": "tier2", "f40": 0.3, "f35": 0.4}


def advice(tables=None, stock=None, **changes):
    config = {"estimator": None, "assessment_year": LAST} | (stock or {})
    return run(tables, harvest=RULE | changes, **config)


def limits(results, year, names=("f_ofl", "max_f_abc", "ofl", "max_abc")):
    return [results.estimates.value(name, year=year) for name in names]


def test_the_rates_are_the_means_of_a_lognormal_f_msy():
    draws = np.random.default_rng(1).lognormal(math.log(0.2), 0.4, 2_000_000)
    means, fishable = [draws.mean(), 1 / np.mean(1 / draws)], 5000 * math.exp(-0.02)
    assert limits(advice(), 2021) == approx([*means, *(f * fishable for f in means)], 1e-3)


def test_tier_2_has_tier_1s_ofl_and_lowers_it_as_f40_lowers_f35():
    one, two = advice(), advice(**TIER2)
    for year in (2021, 2022):
        f_ofl, _, ofl, _ = limits(one, year)
        assert limits(two, year) == approx([f_ofl, 0.75 * f_ofl, ofl, 0.75 * ofl])
    assert two.estimates.value("tier", year=2021) == 2


@pytest.mark.parametrize(
    ("spawners", "subtier", "share"),
    [(1001, 1, 1), (1000, 2, 1), (525, 2, 0.5), (50.1, 2, 0.1 / 950), (50, 3, 0), (0, 3, 0)],
)
def test_the_ramp_and_its_subtiers(spawners, subtier, share):
    point = {"estimate": math.log(0.2), "se": 0}
    results = advice(log_f_msy=point, spawning_biomass={2021: 1500, 2022: spawners})
    expected = [subtier, 800 * share, 800 * share]
    assert limits(results, 2022, ("subtier", "ofl", "abc")) == approx(expected)


@given(st.floats(-4, -1), st.floats(0, 1), st.floats(11, 3000), st.sampled_from([{}, TIER2]))
def test_the_abc_is_never_above_the_ofl(log_rate, se, spawners, rule):
    stated = {"estimate": log_rate, "se": se}
    results = advice(log_f_msy=stated, spawning_biomass={2021: spawners, 2022: 1500}, **rule)
    abc, ofl = limits(results, 2021, ("abc", "ofl"))
    assert 0 <= abc <= ofl <= 5000 * math.exp(log_rate + se**2 / 2)


def test_the_authors_abc_sets_its_rate():
    results = advice(recommended_abc={"amount": [600, 300], "reason": "Risk."})
    assert limits(results, 2022, ("abc", "f_abc")) == approx([300, 300 / 4000])


def test_the_summary_has_its_own_rows_and_rolls_into_next_years(cli):
    path, config = example("tier1")
    summary = cli("run", path, "--no-report", "--out", "out").out
    assert all(row in summary for row in ("B_MSY", "B_0", "Fishable biomass", "1a", "230,000"))
    assert "B_40%" not in summary
    assert cli("roll", "out", "--out", "configs/last.csv").code == 0
    for key in ("fishable_biomass", "spawning_biomass", "biomass"):
        config["harvest"][key] = {year + 1: each for year, each in config["harvest"][key].items()}
    path.write_text(
        yaml.safe_dump(config | {"assessment_year": 2025, "last_assessment": "last.csv"})
    )
    assert assess.run(path).estimates.value("b_msy", source="last_assessment", year=2025) == 40000


def test_a_closure_names_its_target(cli):
    advice(spawning_biomass={2021: 40, 2022: 525})
    assert "at most 5% of B_MSY" in " ".join(cli("run", "stock.yaml", "--no-report").out.split())


def test_numbers_at_age_give_tier_3_beside_it_and_the_status(cli):
    tier3 = {"rule": "tier3", "simulations": 20, "expected_catch": {2021: 100}}
    alone = assess.run(write_run(harvest=tier3)).estimates
    both = assess.run(write_run(harvest=RULE | {"tier3": tier3}), out="out").estimates
    for name in ("ofl", "max_abc", "spawning_biomass"):
        assert both.value(name, source="tier3", year=2022) == alone.value(name, year=2022)
    assert both.value("overfished", year=LAST) == alone.value("overfished", year=LAST)
    assert both.value("abc", year=2021) == advice().estimates.value("abc", year=2021)
    assert assess.run(write_run(harvest=RULE)).estimates.select("ofl", source="tier3")
    assert "Tier 1 limits compared with Tier 3" in cli("run", "stock.yaml", "--no-report").out


def test_the_abc_may_be_that_of_tier_3_up_to_the_maximum():
    choice = {"recommended_abc": {"tier": 3, "reason": "As last year."}}
    results = assess.run(write_run(harvest=RULE | choice))
    theirs = [results.estimates.value("abc", source="tier3", year=year) for year in (2021, 2022)]
    first, second = (limits(results, year, ("abc", "max_abc")) for year in (2021, 2022))
    assert first[0] == theirs[0] < first[1] and second[0] == second[1] < theirs[1]
    assert "Tier 3's ABC for 2022 is above the maximum" in results.warnings[0]


def test_a_sea_lion_closure_of_tier_3_is_warned_of():
    rule = RULE | {"tier3": {"sea_lion_prey": True, "simulations": 5}}
    results = assess.run(write_run(Model(last_f=(4.0, 4.0)), harvest=rule))
    assert "Steller sea lion rule lowers Tier 3's ABC for 2021" in results.warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"log_f_msy": {"estimate": 0.2, "se": 0.4}}, "as its natural log"),
        ({"log_f_msy": {"estimate": -2, "se": 37}}, "write the natural log"),
        ({"b_msy": 1_000_000}, "Write both in the stock's unit"),
        ({"b0": 900}, "`b0` is below `b_msy`"),
        ({"spawning_biomass": {2021: 900}}, "harvest.spawning_biomass: add 2022"),
        ({"fishable_biomass": {2021: {"estimate": 200, "se": 5000}}}, "Are they swapped"),
        (TIER2 | {"f40": 0.5}, "`f40` is above `f35`"),
        ({"recommended_abc": {"tier": 3, "reason": "x"}}, "add `estimator`"),
        ({"recommended_abc": {"tier": 3, "fraction": 0.5, "reason": "x"}}, "give either"),
        ({"recommended_abc": {"amount": 2000, "reason": "x"}}, "above the maximum ABC"),
    ],
)
def test_mistakes_are_refused(changes, message):
    assert message in refusal(advice, **changes)


def test_figures_in_kilotonnes_are_caught_by_a_catch_in_tonnes():
    catch = {"catch": [["year", "catch"], [2019, 600_000], [2020, 500_000]]}
    assert "the harvest rule" in refusal(advice, catch, {"catch": "catch.csv"})


def test_a_cv_in_place_of_an_se_is_warned_of():
    stated = {year: {"estimate": 5000, "se": 0.2} for year in (2021, 2022)}
    assert "is a CV, write the SE" in advice(fishable_biomass=stated).warnings[0]
