"""The rules' boundaries, the keys that their errors name, and what they give beside the limits."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import assess
from assess.assessment.read import read_assessment
from assess.assessment.runner import fit_assessment
from assess.harvest.ramp import subtier
from assess.harvest.rules import advise
from assess.harvest.tier3.status import judge
from made_up import (
    LAST_SURVEY,
    TIER5,
    Fish,
    Y,
    found,
    in_advice_years,
    long,
    ofl,
    run_survey,
    run_surveyed,
    run_tables,
    table,
    yearly,
)
from support import RANDOM_EFFECTS, refusal

COMPLEX = {"Dusky": 7000, "Tiger": 900}
DISTRIBUTION = {
    "rule": "ofl_distribution",
    "natural_mortality": 0.1,
    "f_msy_ratio": 1,
    "draws": 100,
}
P_STAR = DISTRIBUTION | {"p_star": 0.4, "category": 1}
TIER4 = {"rule": "tier4", "f35": 0.1, "f40": 0.08}
TIER6 = {"rule": "tier6", "years": [Y, Y]}


def test_a_value_on_a_boundary_falls_as_the_regulation_says():
    assert [subtier(biomass, 100).name for biomass in (100.001, 100, 5.001, 5)] == [
        "A",
        "B",
        "B",
        "C",
    ]
    assert not judge({Y: 50, Y + 10: 100}, {}, Y, 100, "6").answer
    assert not judge({Y: 100, Y + 10: 0}, {}, Y, 100, "6").answer


@pytest.mark.parametrize(
    ("rule", "key", "value"),
    [
        (TIER4, "f35", 0.1),
        (TIER4, "f40", 0.08),
        (TIER4, "natural_mortality", 0.1),
        (TIER5, "natural_mortality", 0.1),
        (TIER6, "years", [Y, Y]),
        (TIER6, "statistic", "mean"),
        (DISTRIBUTION, "natural_mortality", 0.1),
        (DISTRIBUTION, "f_msy_ratio", 1),
        (DISTRIBUTION | {"p_star": 0.4}, "sigma", 0.5),
        (P_STAR, "p_star", 0.4),
        (P_STAR, "category", 1),
        (P_STAR, "assessed_in", Y),
        (P_STAR, "depletion", 0.5),
    ],
)
def test_a_setting_that_lacks_a_species_is_named(rule, key, value):
    catch = {"catch": long("species", "catch", {"Dusky": [50], "Tiger": [9]})}
    assert refusal(run_surveyed, COMPLEX, catch, harvest=rule | {key: {"Dusky": value}}).endswith(
        f", harvest.{key}: add a value for the species 'Tiger'."
    )


def reduced(**choice):
    return TIER5 | {"recommended_abc": choice | {"reason": "Made up."}}


@pytest.mark.parametrize(
    ("biomass", "config", "message"),
    [
        (
            900,
            {"harvest": TIER4 | {"f40": 0.2}},
            "harvest.f40: 0.2 is above f35, 0.1. Are they swapped?",
        ),
        (
            900,
            {"harvest": TIER6 | {"years": [Y, Y + 1]}},
            "harvest.years: 2021 is after the assessment year. Lower it.",
        ),
        (900, {"harvest": TIER6}, "catch: Tier 6 needs catch. Add `catch: FILE` to the config."),
        (
            900,
            {"harvest": P_STAR | {"depletion": 2.1}},
            "harvest.depletion: write a fraction, such as 0.35, not a percentage.",
        ),
        (
            900,
            {"harvest": reduced(amount=68.5)},
            "harvest.recommended_abc.amount: 68.5 is above the maximum ABC for 2021, 67.50. "
            "Lower it.",
        ),
        (
            900,
            {"harvest": reduced(amount={2021: 50})},
            "harvest.recommended_abc.amount: '2021' is not a species under this rule. Write one "
            "value, or for `amount` a list with one for each advice year.",
        ),
        (
            900,
            {"harvest": TIER5 | {"natural_mortality": {"Dusky": 0.1}}},
            "harvest.natural_mortality: the data name no species, so write one value, not a "
            "mapping.",
        ),
        (
            COMPLEX,
            {"harvest": reduced(amount=50)},
            "harvest.recommended_abc.amount: for a complex, give the amounts by species.",
        ),
        (
            COMPLEX,
            {"harvest": reduced(fraction={"Duskey": 0.5})},
            "harvest.recommended_abc.fraction: 'Duskey' is not a species under this rule. Did you "
            "mean 'Dusky'?",
        ),
        (
            COMPLEX,
            {"harvest": {"rule": "carried_over", "ofl": 5, "source": "x"}},
            "harvest: this rule's figures apply to a single stock. For a complex, give each member "
            "its own rule in `members`.",
        ),
        (
            COMPLEX,
            {"harvest": TIER5, "members": {"Tigress": TIER5}},
            "members.Tigress: the estimator gives no biomass for 'Tigress'. Did you mean 'Tiger'?",
        ),
    ],
)
def test_an_error_in_a_rule_names_its_key_and_the_fix(biomass, config, message):
    assert refusal(run_surveyed, biomass, **config).endswith(f", {message}")


def test_a_depletion_of_two_is_still_a_fraction_and_is_reported():
    results = run_surveyed(
        harvest=P_STAR
        | {"depletion": [2, 0.2], "recommended_abc": {"amount": [300, 200], "reason": "x"}}
    )
    assert in_advice_years(results, "depletion") == [2, 0.2]
    assert in_advice_years(results, "acl") == approx([300, 200 * 2 / 3])


def test_a_biomass_of_zero_keeps_its_rates():
    results = run_tables(
        {"survey": table("year,biomass,cv;2020,0,NA")}, estimator=LAST_SURVEY, harvest=TIER5
    )
    assert found(results, "abc f_abc", year=Y + 1) == approx([0, 0.075])


def refitted(change=lambda fit: fit, is_refit=True):
    """The advice for the stock in the working folder, as an evaluation would ask for it."""
    assessment = read_assessment(assess.load("stock.yaml"))
    advice = advise(
        change(fit_assessment(assessment)), assessment.stock, assessment.rules, is_refit
    )
    return advice.by_species[""], assessment.stock.reader.warnings


def test_a_refit_caps_the_authors_amount_and_is_not_held_to_its_biomass():
    refusal(run_surveyed, 900, harvest=reduced(amount=80))
    assert refitted()[0].limits[Y + 1].abc == approx(67.5)
    run_surveyed(900, harvest=reduced(amount=0.1))
    assert not refitted()[1]


def test_a_tier_3_refit_has_the_limits_at_mean_recruitment_and_no_scenarios():
    results, (advice, _) = Fish().run(), refitted()
    assert [advice.limits[year].abc for year in (Y + 1, Y + 2)] == approx(
        in_advice_years(results, "abc")
    )
    assert (
        advice.projection.reference_points.b100 == approx(Fish().b100)
        and not advice.projection.scenarios
    )


def test_a_refit_draws_fewer_ofls_and_no_histograms():
    results, (advice, _) = run_surveyed(harvest=DISTRIBUTION | {"draws": 2000}), refitted()
    assert advice.limits[Y + 1].ofl.estimate == ofl(results) and not advice.histograms
    run_surveyed(harvest=DISTRIBUTION)
    assert refitted()[0].limits[Y + 1].ofl.estimate == ofl(results)


def test_the_histograms_are_densities_of_the_draws():
    rule = DISTRIBUTION | {"natural_mortality": {"minimum": 0.1, "maximum": 0.3}, "draws": 40_000}
    rows = run_surveyed(harvest=rule).details["distributions"]
    uniform, fixed, biomass = (
        [r for r in rows if r["quantity"] == q]
        for q in ("natural_mortality", "f_msy_ratio", "biomass")
    )
    assert [row["density"] for row in uniform] == approx([5] * 80, rel=0.2)
    assert [(row["lower"], row["upper"], row["density"]) for row in fixed] == [(1, 1, None)]
    log_sd = np.sqrt(np.log1p(0.2**2))
    assert biomass[-1]["upper"] == approx(
        stats.lognorm.ppf(0.998, log_sd, scale=10_000 / np.sqrt(1.04)), rel=0.02
    )


def test_a_biomass_with_no_se_is_taken_as_known_with_a_warning():
    fish = Fish()
    estimator = {"method": "numbers_at_age", "recent_f": 0.1} | {
        n: f"{n}.csv" for n in ("population", "fishery", "recruitment")
    }
    results = run_tables(fish.tables(), estimator=estimator, harvest=DISTRIBUTION)
    assert results.estimates.get("ofl", year=Y + 1)[6:] == approx(
        (ofl(results), 0, ofl(results), ofl(results)), abs=1e-6
    )
    assert results.warnings == [
        "The advice is based on the 2020 biomass, which is the latest that the model estimates.",
        "The biomass has no standard error, so the OFL distribution treats it as known.",
    ]
    assert not run_surveyed(harvest=DISTRIBUTION).warnings and len(refitted()[1]) == 0


def test_each_scenario_is_defined_in_words():
    assert list(Fish().run(expected_catch={Y + 1: 9000}).facts["scenarios"].values()) == [
        *("Maximum ABC", "Expected catch, then author's F", "Recent mean F", "F at 75% SPR"),
        *("No fishing", "OFL", "Maximum ABC for two years, then OFL"),
    ]
    older = Fish(recent_f=0).run(numbering="safe_2014")
    assert [older.facts["scenarios"][n] for n in "234"] == [
        "Author's F",
        "Half the maximum ABC's F",
        "Recent mean F",
    ]
    assert older.estimates.value("catch", scenario="4", year=Y + 2) == 0


def test_the_share_of_simulations_that_the_sea_lion_rule_closes():
    def closure(fish, **rule):
        return fish.run(**rule).estimates.find("sea_lion_closure", year=Y + 1)

    low = Fish().times(0.15)
    assert [
        closure(low, sea_lion_prey=True),
        closure(Fish(), sea_lion_prey=True),
        closure(low),
    ] == [1, 0, None]


@pytest.mark.parametrize(
    ("choice", "fraction"),
    [
        (None, 1),
        ({"fraction": 0.8}, 0.8),
        ({"f_fraction": 0.5}, 0.5),
        ({"fraction": 0.8, "f_fraction": 0.5}, 0.4),
    ],
)
def test_scenario_2_keeps_the_stated_fractions_when_both_advice_years_are_closed(choice, fraction):
    fish = replace(Fish().times(0.01), maturity=(0, 0, 0, 0.9, 1))
    estimates = fish.run(recommended_abc=choice and choice | {"reason": "Made up."}).estimates
    assert [estimates.value("max_abc", year=year) for year in (Y + 1, Y + 2)] == [0, 0]
    first = next(y for y in range(Y + 3, Y + 9) if estimates.value("catch", scenario="1", year=y))
    most, authors = (estimates.value("fishing_mortality", scenario=n, year=first) for n in "12")
    assert authors == approx(fraction * most, rel=0.1)


def test_the_fits_own_spawning_biomass_judges_the_present():
    def depleted(fit):
        fit.estimates.add("spawning_biomass", 1, year=Y)
        return fit

    assert Fish().run().estimates.value("overfished", year=Y) == 0
    assert refitted(depleted, is_refit=False)[0].projection.overfished.answer


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"population": None},
            "harvest.rule: Tier 3 needs the method `age_structured`, `stock_synthesis` or "
            "`numbers_at_age`.",
        ),
        (
            {"recruitments": np.array([])},
            "estimator.recruitment.first_year_class: no estimated year class from this year on "
            "counts toward mean recruitment, so B40% cannot be calculated. Lower this year, or "
            "move any `last_year_class` later.",
        ),
        (
            {"selectivity": np.zeros((1, 1, 5))},
            "harvest.rule: no fishing mortality reduces spawning biomass per recruit to the level "
            "that the reference points need. Compare the fishery's selectivity with the maturity "
            "at age.",
        ),
    ],
)
def test_a_population_that_gives_no_reference_points_is_refused(change, message):
    def changed(fit):
        return replace(
            fit, population=None if "population" in change else replace(fit.population, **change)
        )

    Fish().run()
    assert refusal(refitted, changed).endswith(f", {message}")


def test_catches_that_tier_3_cannot_take_are_refused():
    assert refusal(Fish().run, expected_catch={Y: 5000}).endswith(
        ", harvest.expected_catch.2020: this year is not in the future. Use `catch` or "
        "`full_year_catch`."
    )
    assert ", harvest: the catch of 2021, 900,000, is more than" in refusal(
        Fish().run, expected_catch={Y + 1: 9e5}
    )
    assert ", harvest: the catch of 2020, 400,000, is more than" in refusal(
        Fish().run, {"catch": yearly("catch", [4e5])}
    )
    for rule, unused in (({"years": 2}, "2023"), ({"numbering": "safe_2014"}, "2022-2023")):
        results = Fish().run(expected_catch=dict.fromkeys(range(Y + 1, Y + 4), 9000), **rule)
        assert results.warnings == [f"No scenario uses the expected catch of {unused}."]


def test_a_complexs_biomass_is_carried_into_an_update_years_second_advice_year():
    series = {"Dusky": [7000, 3400, 9300], "Tiger": [900, 1500, 600]}
    run_survey(series, "species", estimator=RANDOM_EFFECTS)
    total = assess.run("stock.yaml", out="accepted", report=False).estimates.value(
        "biomass", year=Y
    )
    results = run_tables({}, assessment_year=Y + 1, update_of="accepted", harvest=TIER5)
    assert results.estimates.value("biomass", year=Y + 3) == approx(total)


def test_subareas_need_a_catch_of_their_own():
    fine = {
        "fine": table(
            "year,species,stratum,biomass;2020,Dusky,N,1;2020,Tiger,N,2;2020,Dusky,S,7;2020,Tiger,S,0;2020,Dusky,Deep,0"
        )
    }
    subareas = {"survey": "fine.csv", "weights": [1]}

    def run_with(*areas):
        catch = long("area", "catch", {area: [30 + 7 * i] for i, area in enumerate(areas)})
        return run_surveyed(COMPLEX, fine | {"catch": catch}, harvest=TIER5, subareas=subareas)

    rates = run_with("N", "Deep").estimates.select("exploitation_rate", source="subareas")
    assert [(row.area, row.estimate) for row in rates] == [("N", approx(30 / (0.3 * 7900)))]
    assert refusal(run_with, "W", "E").endswith(
        ", subareas: catch.csv has no catch for N, S, Deep."
    )


def test_recent_surveys_are_counted_for_each_species():
    rows = (
        "year,species,stratum,biomass,cv;2020,A,W,5,0.2;"
        "2020,A,E,7,0.2;2020,B,W,9,0.2;2020,B,E,4,0.2"
    )
    settings = {"method": "recent_surveys", "weights": [1, 2]}
    assert run_tables(
        {"survey": table(rows)}, estimator=LAST_SURVEY, apportionment=settings
    ).warnings == [
        "survey.csv: W, E had fewer than 2 surveys, so the apportionment used the last weights "
        "only."
    ]


def test_a_scenario_at_a_share_of_spawners_that_no_f_reaches_is_refused():
    # Fish that spawn before any is selected keep over 1% of the spawners, and under 35%.
    fish = Fish(maturity=(0, 1, 1, 1, 1), selectivity=(((0, 0, 1, 1, 1),),))
    assert fish.run().estimates.value("f35") > 0
    assert (
        "no fishing mortality reduces spawning biomass per recruit to the level that the reference "
        "points need" in refusal(fish.run, scenario_4_spr=0.01)
    )


def test_a_catchability_by_species_needs_species():
    harvest = {"rule": "tier5", "natural_mortality": 0.1, "survey_catchability": {"Dusky": 0.5}}
    assert refusal(run_surveyed, harvest=harvest).endswith(
        ", harvest.survey_catchability: the data name no species. Write one value."
    )
