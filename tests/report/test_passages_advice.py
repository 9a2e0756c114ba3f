"""The passages on the harvest rule: its equations, scenarios, status, areas and risks."""

from dataclasses import replace

import pytest

from made_up import TIER5, Y, table
from report_runs import (
    DRAWN,
    FISH,
    FORECAST,
    RISK,
    TIER1,
    aged,
    pair,
    projected,
    surveyed,
    synthesis,
    with_member,
)
from shown import digits, passage, whole
from ss_model import Model

B35 = f"{0.35 * FISH.b100:,.0f}"


def answers(results):
    """Of overfishing, of being overfished, and of approaching that."""
    return [line.partition("? ")[2] for line in passage(results, "status").splitlines()]


def spawners(fish, abc_years, year):
    """Under the maximum ABC for some years, and the OFL after them."""

    def policy(each, numbers):
        return fish.max_f_abc(numbers) if each <= Y + abc_years else fish.f_ofl(numbers)

    return fish.spawners(*fish.path(policy, year)[year])


def test_only_the_rules_that_were_applied_are_explained():
    said = passage(surveyed(), "rules")
    assert r"\text{maximum ABC} = 0.75 M B" in said and said.count("In Tier") == 1
    assert "P^*" not in said and said.endswith("below the maximum. Reason: Few young fish.")
    mixed = passage(pair(members={"Harlequin": {"rule": "tier6", "years": [2019, 2019]}}), "rules")
    assert "In Tier 5" in mixed and r"\text{maximum ABC} = 0.75 \, \text{OFL}" in mixed


def test_dollars_in_an_authors_reason_are_not_taken_for_an_equation():
    lowered = {"amount": [560, 520], "reason": "The price fell from $4 to $2 a pound."}
    said = passage(surveyed(harvest=TIER5 | {"recommended_abc": lowered}), "rules")
    assert said.endswith("Reason: The price fell from $4 to $2 a pound.")


def test_each_ramp_falls_to_zero_at_a_twentieth_of_its_own_target():
    assert r"\frac{B / B_{40\%} - 0.05}{0.95}" in passage(projected(), "rules")
    tier1 = surveyed(harvest=TIER1, estimator=None, apportionment=None)
    assert r"\frac{B / B_{\mathrm{MSY}} - 0.05}{0.95}" in passage(tier1, "rules")


def test_tier_3_gives_the_percents_that_were_used():
    said = passage(projected(), "rules")
    assert r"{OFL} is F_{35\%} and the maximum permissible F_\mathrm{ABC} is F_{40\%}." in said
    assert "@tbl-reference-points" in said
    said = passage(projected(ofl_spr=0.425, abc_spr=0.5), "rules")
    assert r"{OFL} is F_{42.5\%} and" in said and r"{ABC} is F_{50\%}." in said


def test_the_buffer_is_explained_only_where_there_is_a_p_star():
    buffer = r"\text{ABC} = \text{OFL} \cdot \exp\left(\sigma \, \Phi^{-1}(P^*)\right)"
    said = passage(synthesis(harvest=FORECAST), "rules")
    assert "the model's own forecast" in said and buffer in said
    assert buffer not in passage(pair(harvest=DRAWN), "rules")


AUTHORS, RECENT = "2. F is the author's recommended FABC", "fixed at its recent average"


@pytest.mark.parametrize(
    ("harvest", "second", "third", "fourth"),
    [
        ({}, AUTHORS, RECENT, "F75%, the rate that leaves 75% of the unfished"),
        (
            {"numbering": "safe_2014", "expected_catch_fraction": 0.5},
            AUTHORS,
            "half of maxFABC",
            RECENT,
        ),
        (
            {"numbering": "early_proj", "expected_catch_fraction": 0.5},
            "expected catch is taken in 2021 and 2022. In other years, F is the author's",
            "half of maxFABC",
            RECENT,
        ),
        (
            {"scenario_4_spr": 0.6, "expected_catch": {Y + 1: 20_000}},
            "expected catch is taken in 2021. In other",
            RECENT,
            "F60%, the rate that leaves 60% of the unfished",
        ),
        ({"constant_buffer": True}, "starts to lower F at B40% × F35%/F40%.", RECENT, "F75%"),
    ],
)
def test_each_scenario_is_explained_under_its_own_number(harvest, second, third, fourth):
    results = projected(**harvest)
    opening, _, *items = passage(results, "scenarios").splitlines()
    clauses = ["F is maxFABC in every year", second, third, fourth, "F is zero"]
    clauses += ["F is FOFL in every year", "maxFABC in 2021 and 2022, and FOFL in every later"]
    assert "@tbl-scenarios" in opening and "catch in 2020, and each sets" in opening
    for number, (item, clause) in enumerate(zip(items, clauses, strict=True), 1):
        assert item.startswith(f"Scenario {number}. ") and clause in item
    # Releases 1 and 2 saved only the headings.
    facts = {k: v for k, v in results.facts.items() if k not in ("verdicts", "scenario_words")}
    assert passage(replace(results, facts=facts), "scenarios").splitlines()[2:] == items


def test_recruits_are_said_to_be_drawn_only_where_the_simulations_differ():
    said = passage(aged(), "scenarios")
    assert "inverse Gaussian distribution" in said and "means of 20 simulations." in said
    assert "simulations" not in passage(projected(), "scenarios")


def test_a_stock_that_is_not_projected_has_no_scenarios():
    assert passage(surveyed(), "scenarios") == ""


def test_overfishing_is_judged_by_last_years_catch_and_ofl():
    (said,) = answers(surveyed())
    assert said == "Overfishing did not occur in 2019. The catch was 380 t and the OFL was 640 t."
    limits = table("year,ofl; 2019,379; 2020,710")
    (said,) = answers(surveyed({"specifications": limits}))
    assert said == "Overfishing occurred in 2019. The catch was 380 t and the OFL was 379 t."


def test_overfishing_is_unknown_without_that_years_ofl():
    assert answers(pair()) == [
        "Overfishing in 2019 is unknown, because that year's OFL was not supplied."
    ]


def test_the_rate_that_would_have_caught_last_years_ofl_is_given():
    said = answers(projected(tables={"specifications": "year,ofl\n2019,30000\n"}))[0]
    (rate,) = digits(3, FISH.f_to_catch(FISH.path()[Y - 1][0], 30_000))
    assert f"the OFL was 30,000 t. In this model, a fishing mortality of {rate} would" in said


@pytest.mark.parametrize(
    ("abundance", "answer", "side"), [(1, "No", "above"), (0.25, "Yes", "below")]
)
def test_a_stock_above_b35_or_below_half_of_it_is_judged_at_once(abundance, answer, side):
    fish = FISH.times(abundance)
    now = spawners(fish, 0, Y)
    assert not 0.5 <= now / (0.35 * FISH.b100) < 1
    assert answers(projected(abundance))[1] == (
        f"{answer}. Estimated spawning biomass is {now:,.0f} t in 2020, and B35% is {B35} t. "
        f"The stock is {side} its minimum stock size threshold (MSST)."
    )


def test_approaching_is_judged_three_years_on_under_scenario_7():
    assert answers(projected())[2] == (
        f"No. Under scenario 7, spawning biomass is {spawners(FISH, 2, Y + 3):,.0f} t in 2023, "
        f"and B35% is {B35} t."
    )


def test_approaching_has_its_figure_though_the_projections_shown_end_before_it():
    assert answers(projected(years=2))[2] == answers(projected())[2]


def test_between_those_levels_the_tenth_year_after_decides():
    fish, (_, overfished, approaching) = FISH.times(0.35), answers(projected(0.35))
    for said, scenario, abc_years, year in ((overfished, 6, 0, Y), (approaching, 7, 2, Y + 3)):
        now, later = whole(*(spawners(fish, abc_years, each) for each in (year, year + 10)))
        assert said.startswith("No. ") and f"biomass is {now} t in {year}, and" in said
        assert f"and B35% is {B35} t. Because spawning biomass is between half of" in said
        assert f"in {year + 10}, which is {later} t under scenario {scenario}." in said


def test_spawners_at_the_years_start_are_not_set_against_b35():
    results = aged(reported_spawning_biomass="start_of_year", reweighting=None)
    now = results.estimates.value("spawning_biomass", scenario="6", year=2024)
    assert f"Under scenario 6, spawning biomass is {now:,.0f} t in 2024" in answers(results)[1]


def test_nor_are_those_of_another_spawning_month():
    results = synthesis(estimator={"spawning_month": 7})
    now = results.estimates.value("spawning_biomass", scenario="6", year=Y)
    assert f"Under scenario 6, spawning biomass is {now:,.0f} t in 2020" in answers(results)[1]


def test_spawning_output_in_eggs_keeps_its_digits_and_its_unit():
    results = synthesis(Model(eggs=True), estimator={"spawning_unit": "billion eggs"})
    now, b35 = results.estimates.value("spawning_biomass", year=Y), results.estimates.value("b35")
    assert 1 <= b35 < 10 <= now < 100  # so that each has four digits
    said = f"is {now:.2f} billion eggs in 2020, and B35% is {b35:.3f} billion eggs."
    assert said in answers(results)[1]


def test_a_member_that_is_assessed_apart_brings_its_own_status():
    assert passage(with_member(), "status").splitlines()[1:] == [
        "Skate is overfished, and is not approaching an overfished condition."
    ]


def test_the_areas_shares_come_with_the_weights_of_the_surveys():
    results = surveyed(apportionment={"method": "recent_surveys", "weights": [1, 3]})
    said = passage(results, "apportionment")
    assert "the latest surveys weighted 1:3 (@tbl-apportionment).\n[tbl-apportionment]" in said
    assert passage(projected(), "apportionment") == ""


def test_each_concern_has_its_own_level_and_reasons():
    assert passage(surveyed(report={"risk": RISK}), "risk").splitlines() == [
        "Each category of risk is scored from 1 (normal) to 3 (extreme concern) in @tbl-risk.",
        "[tbl-risk]",
        "Assessment, level 1. The fit is good.",
        "Population dynamics, level 3. The OFL is 800 t.",
        "Ecosystem, level 2. The sea is warm.",
        "Fishery performance, level 1. Catches are steady.",
    ]
    assert passage(surveyed(), "risk") == ""


def test_an_omitted_table_leaves_no_empty_parentheses():
    said = passage(surveyed(report={"risk": RISK}), "risk", omitted=["tbl-risk"])
    assert said.startswith(
        "Each category of risk is scored from 1 (normal) to 3 (extreme concern).\n"
        "Assessment, level 1."
    )
