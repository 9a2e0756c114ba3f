"""Values and whole tables that are on the wrong scale."""

import numpy as np
import pytest
from pytest import approx

from assess.core.table_file import TableFile
from assess.inputs.table import InputTable
from assess.stock.scale import survey_level
from made_up import (
    LAST_SURVEY,
    TIER5,
    Fish,
    Y,
    codes,
    long,
    ofl,
    run_catch,
    run_survey,
    run_tables,
    table,
    unaudited,
    yearly,
)
from support import refusal

KODIAK, YAKUTAT = [7000, 6400, 7300, 7100], [2900, 3350, 2800, 3000]
AREAS = {"Kodiak": KODIAK, "Yakutat": YAKUTAT}  # typically 10,000 in all, and at most 10,650
IN_TONNES = {"file": "survey.csv", "units": "t"}
CONFIRMED = {"method": "survey_average", "survey": IN_TONNES, "weighting": "last"}
CORRECT_IT = (
    "That looks off by a factor of a thousand. Correct the value. If it is right, state the "
    "table's unit in the config: {file: ..., units: t}."
)
STATE_IT = "State each table's unit in the config, as in {file: ..., units: kg}."


def with_last(value, **config):
    return run_survey(AREAS | {"Kodiak": [*KODIAK[:3], value]}, **config)


def test_a_thousandfold_survey_value_is_refused_until_the_unit_is_stated():
    found = (
        "survey.csv, line 8: the 2020 value of Kodiak is 7,100,000, where the others are "
        "typically 7,000."
    )
    assert refusal(with_last, 7_100_000) == f"{found} {CORRECT_IT}"
    assert with_last(7_100_000, estimator=CONFIRMED).warnings == [f"{found} Check this value."]


@pytest.mark.parametrize(
    ("value", "is_warned"),
    [(69_000, False), (71_000, True), (710, False), (690, True), (7, True), (0, False)],
)
def test_a_tenfold_jump_or_fall_is_warned_of(value, is_warned):
    assert bool(with_last(value).warnings) == is_warned


def test_a_survey_that_is_half_in_kilograms_is_refused():
    for values in ([7000, 7_100_000], [7000, 6400, 7_300_000, 7_100_000]):
        assert CORRECT_IT in refusal(run_survey, {"Kodiak": values})
    assert not run_survey(AREAS | {"Reef": [0, 0, 0.1, 200]}).warnings


def test_each_jump_has_a_warning_of_its_own():
    notices = run_survey({"Kodiak": [*KODIAK[:3], 7], "Yakutat": [*YAKUTAT[:3], 3]}).notices
    assert [each.subject.name for each in notices] == [
        "survey, Kodiak, 2020",
        "survey, Yakutat, 2020",
    ]


@pytest.mark.parametrize("heading", ["se", "variance"])
def test_an_uncertainty_of_the_wrong_kind_is_warned_of(heading):
    survey = table(f"year,biomass,{heading};2016,0,0;2020,200,1")
    assert run_tables({"survey": survey}, estimator=CONFIRMED).warnings == [
        f"survey.csv: '{heading}' gives CVs of about 0.005. Check whether that column holds "
        "another kind of uncertainty, or is in another unit."
    ]
    for rows in (f"year,biomass,{heading};2020,100,1", "year,biomass,cv;2020,100,0.001"):
        assert not run_tables({"survey": table(rows)}, estimator=CONFIRMED).warnings


def test_a_tiny_catch_in_the_year_of_the_status_is_warned_of():
    assert run_catch(yearly("catch", [500, 600, 2.3, 500])).warnings == [
        "catch.csv: the catch of 2019 is 2.3, after 600 the year before. Check this value."
    ]
    for amount in (0, 2.4):
        assert not run_catch(yearly("catch", [500, 600, amount, 500])).warnings


def test_amounts_in_the_config_that_look_like_another_unit_are_warned_of():
    assert with_catch(300, full_year_catch=3001).warnings == [
        "The full year's catch is assumed to be 3,001 for 2020, but no year's recorded catch is "
        "above 300. Check `full_year_catch`."
    ]
    assert not with_catch(300, full_year_catch=3000).warnings

    def of_abc(amount):
        choice = {"recommended_abc": {"amount": amount, "reason": "Made up."}}
        return run_survey(AREAS, harvest=TIER5 | choice).warnings

    assert of_abc(0.7) == [
        "The recommended ABC of 0.7 is a tiny fraction of the maximum permissible ABC. Check its "
        "unit."
    ]
    assert not of_abc(0) and not of_abc(4)
    assert Fish().run(expected_catch={Y + 1: 0.9}).warnings == [
        "The expected catch of 2021 is a tiny fraction of this year's catch. Check its unit."
    ]
    assert not Fish().run(expected_catch={Y + 1: 0, Y + 2: 100}).warnings


def test_a_jump_is_no_surprise_in_a_patchy_or_scarce_series():
    def warnings(cv, value):
        rows = f"year,biomass,cv;2016,100,0.2;2018,100,0.2;2020,{value},{cv}"
        return run_tables({"survey": table(rows)}, estimator=CONFIRMED).warnings

    # Four SDs at a CV of 1 are a factor of 27.9.
    assert warnings(1, 2850) and not warnings(1, 2750)
    assert not run_survey(AREAS | {"Reef": [20, 25, 22, 2400]}).warnings
    assert run_survey(AREAS | {"Reef": [20, 25, 22, 2700]}).warnings


def test_a_jump_is_no_surprise_in_a_series_that_often_jumps():
    # The others' logs have a median absolute deviation of ln 2, so four SDs are a factor of 61.
    assert run_survey({"Kodiak": [50, 100, 200, 6200]}).warnings
    assert not run_survey({"Kodiak": [50, 100, 200, 6000]}).warnings


def test_stand_ins_for_zero_are_no_part_of_a_series_usual_level():
    rows = "year,biomass,se;2014,0.01,40;2016,0.01,40;2018,0.01,40;2020,90,30"
    assert not run_tables({"survey": table(rows)}, estimator=LAST_SURVEY).warnings


def test_a_thousandfold_year_of_catch_is_refused_until_the_unit_is_stated():
    catch = long("gear", "catch", {"Pot": [10, 12, 11_000, 9], "Trawl": [90, 98, 99_000, 81]})
    found = "catch.csv, line 7: the 2019 catch of the stock is 110,000, where it is typically 105."
    assert refusal(run_catch, catch) == f"{found} {CORRECT_IT}"
    stated = run_catch(catch, catch={"file": "catch.csv", "units": "t"})
    assert stated.warnings == [f"{found} Check this value."]
    assert CORRECT_IT in refusal(run_catch, yearly("catch", [90, 100, 110, 99_000, 98_000]))


@pytest.mark.parametrize(
    ("amounts", "is_warned"),
    [
        ([100, 110, 1100, 90], True),
        ([100, 110, 1090, 90], False),
        ([0, 0, 100, 110, 1100], True),
        ([0, 0, 110, 1100], False),
        ([1, 1, 1, 1, 200, 5000], True),
        ([1, 1, 1, 1, 1, 200, 1500, 1900], False),
    ],
)
def test_a_lone_large_year_of_catch_is_warned_of(amounts, is_warned):
    assert bool(unaudited(run_catch(yearly("catch", amounts)))) == is_warned


def test_a_scarce_members_jump_matters_little():
    series = {"Aurora": [0, 0, 0, 1], "China": [1, 2, 90, 1], "Tiger": [100, 120, 110, 90]}
    assert not run_catch(long("species", "catch", series)).warnings
    series["China"][2] = 150
    assert "catch of China is 150" in run_catch(long("species", "catch", series)).warnings[0]


def with_catch(amount, **config):
    return run_survey(AREAS, tables={"catch": yearly("catch", [amount] * 4)}, **config)


def test_a_catch_far_above_the_biomass_is_refused_until_the_units_are_stated():
    found = (
        "catch.csv: the catch is typically 3.1 times the biomass of the survey data, so the "
        "units of one table look off by a factor of a thousand. Compare it with survey.csv. "
        f"{STATE_IT}"
    )
    stated = {"file": "catch.csv", "units": "t"}
    assert refusal(with_catch, 31_000) == found
    assert unaudited(with_catch(31_000, catch=stated)) == [found]
    assert unaudited(with_catch(31_000, estimator=CONFIRMED)) == [found]
    assert not unaudited(with_catch(31_000, estimator=CONFIRMED, catch=stated))


@pytest.mark.parametrize(
    ("amount", "is_warned"),
    [(30_000, True), (10_100, True), (10_000, False), (5, False), (4.9, True), (0, False)],
)
def test_a_catch_above_the_biomass_or_a_tiny_part_of_it_is_warned_of(amount, is_warned):
    assert bool(unaudited(with_catch(amount))) == is_warned


def test_a_model_that_takes_its_scale_from_the_catch_refuses_a_tiny_one():
    def production(q):
        return {
            "method": "surplus_production",
            "survey": "survey.csv",
            "growth_rate": 0.1,
            "catchability": q,
        }

    def run_with(amount, q):
        catch = {"catch": yearly("catch", [amount] * 7)}
        return run_survey(AREAS, tables=catch, estimator=production(q))

    assert "typically 0.0004 times the biomass" in refusal(run_with, 4, 1)
    assert "typically 0.0004 times the biomass" in refusal(run_with, 40, 0.1)


def test_a_given_population_is_held_against_the_catch_too():
    catch = {"catch": yearly("catch", [1e7])}
    assert "times the biomass of the population" in refusal(Fish().run, catch)


def test_the_catch_of_a_member_that_no_survey_sees_is_not_held_against_the_survey():
    tables = {
        "catch": long("species", "catch", {"Dusky": [5] * 4, "Shark": [9000] * 4}),
        "specifications": yearly("ofl", [9500]),
    }
    members = {"Shark": {"rule": "tier6", "years": [Y - 3, Y - 1]}}
    results = run_survey({"Dusky": [100, 120]}, "species", tables, members=members)
    assert ofl(results) == approx(9012) and not results.warnings


def with_removals(amount, catch=None, source="removals.csv"):
    tables = {"removals": yearly("catch", [amount] * 3)}
    if catch:
        tables["catch"] = yearly("catch", [catch] * 3)
    return run_survey(AREAS, tables=tables, other_removals=source)


def test_other_removals_in_kilograms_are_refused():
    assert refusal(with_removals, 2600) == (
        "removals.csv: these removals are typically 2,600 a year, against a biomass of 10,000. The "
        f"usual export is in kilograms and does not say so. {STATE_IT}"
    )
    assert "against a catch of 100." in refusal(with_removals, 1010, catch=100)
    assert not with_removals(1000, catch=100).warnings and not with_removals(2500).warnings
    stated = with_removals(2600, source={"file": "removals.csv", "units": "kg"})
    assert stated.data["other_removals"][0]["catch"] == approx(2.6)
    assert not with_removals(2600, source={"file": "removals.csv", "units": "t"}).warnings


def with_limits(limits, column="ofl", catch=(300, 400, 500), **config):
    tables = {"specifications": yearly(column, limits), "catch": yearly("catch", catch)}
    return run_survey(AREAS, tables=tables, **config)


@pytest.mark.parametrize("column", ["ofl", "abc"])
def test_past_limits_in_another_unit_are_refused(column):
    assert refusal(with_limits, [500, 107_000, 600], column) == (
        "specifications.csv: the limit of 2019, 107,000, is far above the biomass, which is at "
        f"most 10,650. {STATE_IT}"
    )
    assert refusal(with_limits, [0, 500, 2.2, 600], column) == (
        "specifications.csv: the limit of 2019, 2.2, is a tiny fraction of the catch, which is "
        f"typically 450. {STATE_IT.replace('kg', 'kt')}"
    )
    assert not unaudited(with_limits([0, 2.25, 100_000], column))
    assert not with_limits([0, 0], column).warnings
    stated = {"file": "specifications.csv", "units": "t"}
    assert not unaudited(with_limits([0.5, 107_000], column, specifications=stated))


def test_a_limit_far_above_any_catch_is_warned_of():
    assert unaudited(with_limits([500, 106_500])) == [
        f"specifications.csv: the limit of 2020, 106,500, is over 200 times any catch. {STATE_IT}"
    ]


def test_last_years_summary_is_held_against_the_biomass_too():
    summary = {"last_assessment": table("quantity,year,value;ofl,2020,510000;ofl,2021,500")}
    assert "last_assessment.csv: the limit of 2020" in refusal(run_survey, AREAS, tables=summary)


@pytest.mark.parametrize(
    ("rule", "key"),
    [
        ({"rule": "tier5", "natural_mortality": 1.01}, "natural_mortality"),
        ({"rule": "tier4", "f35": 3, "f40": 2}, "f35"),
        (
            {"rule": "ofl_distribution", "natural_mortality": 3, "f_msy_ratio": 1, "draws": 100},
            "natural_mortality",
        ),
    ],
)
def test_an_ofl_above_the_biomass_is_refused_until_it_is_confirmed(rule, key, cli):
    assert refusal(run_survey, AREAS, harvest=rule).endswith(
        f", harvest.{key}: this makes the 2021 OFL of the stock larger than its biomass. Write a "
        "rate of 3% as 0.03. If that is intended, add `ofl_may_exceed_biomass: true` to the rule."
    )
    assert cli("check", "stock.yaml").code == 2
    assert ofl(run_survey(AREAS, harvest=rule | {"ofl_may_exceed_biomass": True})) > 10_100


def test_an_ofl_from_catch_may_be_above_a_surveys_biomass():
    assert codes(run_survey(AREAS, harvest=TIER5 | {"natural_mortality": 1})) == ["ofl-rate"]
    tables = {"catch": long("species", "catch", {"Dusky": [50] * 4, "Shark": [400] * 4})}
    members = {"Shark": {"rule": "tier6", "years": [Y - 3, Y - 1]}}
    series = {"Dusky": [5000, 5200], "Shark": [310, 390]}
    assert run_survey(series, "species", tables, members=members).warnings == [
        "The OFL of Shark is above its estimated biomass."
    ]


def test_a_table_with_no_cvs_is_allowed_larger_jumps():
    def warnings(value):
        shares = {
            "shares": long(
                "stratum", "biomass", {"Kodiak": [100, 100, value], "Yakutat": [9, 8, 7]}
            )
        }
        return run_survey(
            AREAS, tables=shares, apportionment={"method": "recent_surveys", "survey": "shares.csv"}
        ).warnings

    # Four SDs at a CV of 0.7 are a factor of 12.5.
    assert warnings(1270) and not warnings(1230)


def test_a_limit_far_above_a_given_population_is_refused():
    limits = {"specifications": yearly("ofl", [40_000_000])}
    assert "is far above the biomass" in refusal(Fish().run, limits)


def test_a_surveys_level_adds_up_each_species_and_stratum_over_its_catchability():
    columns = {
        "species": np.array(["a", "a", "a", "a", "b", "b"], dtype=object),
        "stratum": np.array(["x", "x", "x", "y", "x", "x"], dtype=object),
        "value": np.array([0, 0.5, 3.5, 40, 100, 300]),
    }
    survey = InputTable("survey.csv", np.arange(6), columns, {}, TableFile(file="survey.csv"))
    level = survey_level(survey, catchability=0.5)
    assert (level.typical, level.largest) == (2 * (2 + 40 + 200), 2 * (3.5 + 40 + 300))
