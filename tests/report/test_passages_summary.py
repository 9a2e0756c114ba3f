"""The passages of the executive summary: the advice, the catch, and what has changed."""

import pytest

from made_up import LAST_SURVEY, TIER5, Y, long, table
from report_runs import (
    BY_LAST_SURVEY,
    FISH,
    FORECAST,
    SURVEYED,
    TIER1,
    following,
    pair,
    projected,
    smoothed,
    surveyed,
    synthesis,
)
from shown import passage
from support import RANDOM_EFFECTS

BESIDE_LAST = {"report": {"last_run": "last"}}


def test_the_summary_opens_with_next_years_limits_and_their_change():
    said = passage(surveyed(), "summary")
    assert "The recommended 2021 ABC and OFL are 560 t and 800 t." in said
    assert "Compared with 2020, the ABC is up 6% and the OFL is up 13%." in said  # from 530 and 710
    assert "in Tier 5." in said and "Overfishing did not occur in 2019." in said
    assert said.endswith("\n[tbl-summary]")


def test_a_limit_that_falls_is_down_and_one_that_barely_moves_is_level():
    limits = table("year,ofl,abc; 2020,802,700")
    said = passage(surveyed({"specifications": limits, "last_assessment": None}), "summary")
    assert "the ABC is down 20% and the OFL is about the same." in said


def test_last_years_catch_is_last_years():
    assert passage(surveyed(), "catches") == "The 2019 catch was 380 t."
    assert passage(pair(), "catches") == "The 2019 catch was 420 t."
    assert passage(surveyed({"catch": "year,catch\n2020,136\n"}), "catches") == ""


def test_this_years_catch_comes_with_its_date_and_its_expected_total():
    said = passage(surveyed(catch_as_of="2020-10-03", full_year_catch=410), "catches")
    assert said.endswith(
        "was 380 t. The catch data run through October 3, 2020. The catch for all of 2020 is "
        "assumed to be 410 t."
    )


def test_last_years_catch_is_not_called_final_if_the_data_end_within_that_year():
    results = surveyed({"catch": "year,catch\n2018,240\n2019,380\n"}, catch_as_of="2019-10-03")
    assert passage(results, "catches").startswith("The 2019 catch has reached 380 t.")


def test_the_catches_that_projections_assume_are_given_by_year():
    last, this = (f"{FISH.catch(*state):,.0f}" for state in FISH.path().values())
    said = passage(projected(expected_catch={Y + 1: 20_000, Y + 2: 18_000}), "catches")
    assert f"The 2019 catch was {last} t." in said
    assert f"catches of {this} t in 2020 (as supplied), 20,000 t in 2021 (expected)" in said
    assert "and 18,000 t in 2022 (expected)." in said
    assert "The 2022 limits depend on the catch assumed for 2021." in said
    assert "is given in @tbl-assumed-catches." in said


def test_a_projections_full_year_catch_is_given_once():
    config = {"full_year_catch": 21_000, "catch_as_of": "2020-09-15"}
    said = passage(projected(config=config), "catches")
    assert "21,000 t in 2020 (expected for the full year)" in said and said.count("21,000") == 1
    assert "The catch data run through September 15, 2020." in said


def test_an_update_with_no_fit_names_the_year_of_the_kept_run():
    tier6 = {"estimator": None, "apportionment": None}
    tier6["harvest"] = {"rule": "tier6", "years": [2018, 2019]}
    results = following(surveyed, tier6, assessment_year=2021, update_of="last", **tier6)
    assert "The 2020 assessment is used" in passage(results, "update")


def test_an_update_names_the_year_of_the_assessment_that_stands():
    results = following(surveyed, assessment_year=2022, update_of="last")
    assert "The 2020 assessment is used" in passage(results, "update")


def test_the_summary_places_the_tables_that_the_rule_calls_for():
    assert passage(surveyed(), "plan-team") == "[tbl-plan-team]\n[tbl-plan-team-by-area]"
    assert passage(surveyed(), "members") == ""
    assert (
        passage(pair(), "members") == "[tbl-members]\n[tbl-summary-dusky]\n[tbl-summary-harlequin]"
    )
    assert (
        passage(synthesis(harvest=TIER1 | {"tier3": {"simulations": 2}}), "members")
        == "[tbl-beside-tier3]"
    )
    judged = {"tables": {"limits": "year,ofl\n2019,500\n"}, "specifications": "limits.csv"}
    assert (
        passage(synthesis(harvest=FORECAST, **judged), "members") == "[tbl-forecast]\n[tbl-status]"
    )


def changes(last=None, **now):
    usual = {"harvest": TIER5}
    results = following(surveyed, usual | (last or {}), **BESIDE_LAST | usual | now)
    return passage(results, "changes").splitlines()


def test_nothing_is_said_of_changes_without_a_run_to_compare_with():
    assert passage(surveyed(), "changes") == ""
    assert changes() == [
        "The data are unchanged from the 2020 assessment.",
        "The methods are unchanged from the 2020 assessment.",
    ]


def test_the_years_of_data_that_were_added_revised_and_removed_are_told_apart():
    survey = SURVEYED["survey"].replace("2016,West,5000", "2016,West,5100")
    survey += "2014,West,4400,0.2\n2014,East,1700,0.3\n"
    assert changes({"assessment_year": 2018, "tables": {"survey": survey}}) == [
        "Changes in data since the 2018 assessment:",
        "Fishery, catch: 2019–2020 added.",
        "Survey, biomass: 2020 added; 2016 revised, by −1.4%; 2014 removed.",
        "The methods are unchanged from the 2018 assessment.",
    ]


def test_an_old_year_that_the_last_run_lacked_is_added():
    survey = SURVEYED["survey"] + "2014,West,4400,0.2\n2014,East,1700,0.3\n"
    assert changes(tables={"survey": survey})[1] == "Survey, biomass: 2014 added."


def test_a_table_that_is_new_is_added_whole_and_one_that_is_gone_is_named():
    removals = {"other_removals": table("year,catch; 2017,3; 2018,14")}
    assert "Research and other fisheries, removals: 2017–2018 added." in changes(tables=removals)
    assert "The table of other removals is no longer used." in changes({"tables": removals})


def test_a_table_without_years_is_revised_as_a_whole():
    said = passage(following(projected, {"abundance": 0.9}, config=BESIDE_LAST), "changes")
    assert (
        "The table of population was revised, with the largest change (+11%) in the numbers at age"
        in said
    )
    assert "table of fishery" not in said


def test_a_revision_is_sized_by_its_largest_year_or_else_by_its_largest_value():
    survey = SURVEYED["survey"].replace("5000", "4930").replace("4000", "5000")
    assert changes(tables={"survey": survey})[1].endswith(
        "revised, with the largest change (+25%) in 2018."
    )
    survey = SURVEYED["survey"].replace("4000,0.35", "4000,0.42")
    assert changes(tables={"survey": survey})[1].endswith("2018 revised, by +20% in the CV.")
    survey = SURVEYED["survey"].replace("5000", "5500").replace("2016,East,2000", "2016,East,1500")
    assert changes(tables={"survey": survey})[1].endswith("2016 revised, with the same totals.")


@pytest.mark.parametrize(
    ("now", "said"),
    [
        (
            {"harvest": TIER5 | {"natural_mortality": 0.125}},
            "Natural mortality changed from 0.1 to 0.125.",
        ),
        (
            {"apportionment": BY_LAST_SURVEY | {"whole_percents": True}},
            "A change was made to apportionment (whole percents turned on).",
        ),
        (
            {"harvest": TIER5 | {"survey_catchability": 0.8}},
            "A change was made to catchability (survey catchability set to 0.8).",
        ),
        (
            {"harvest": TIER5 | {"ofl_may_exceed_biomass": True}},
            "A change was made to the harvest rule (OFL may exceed biomass turned on).",
        ),
        (
            {"estimator": RANDOM_EFFECTS},
            "Random-effects model replaces Survey average.",
        ),
        (
            {"harvest": {"rule": "tier4", "f35": 0.12, "f40": 0.1}},
            "Tier 4 replaces Tier 5.",
        ),
    ],
)
def test_a_change_of_method_goes_from_the_last_runs_to_this_ones(now, said):
    assert changes(**now)[1:] == ["Changes in methods since the 2020 assessment:", said]


def test_a_choice_is_named_in_words():
    last, now = (
        LAST_SURVEY | {"recent_surveys": 2, "weighting": how}
        for how in ("equal", "inverse_variance")
    )
    said = changes({"estimator": last}, estimator=now)[-1]
    assert said.endswith("weights of the surveys changed from equal to inverse variance.")


@pytest.mark.parametrize("name", ["longline", "selectivity study", "file"])
def test_an_indexs_name_is_not_taken_for_the_setting_that_changed(name):
    index = {"data": "longline.csv", "catchability": "shared"}
    last, now = ({"indices": {name: index | {"weight": weight}}} for weight in (1, 0.5))
    said = passage(following(smoothed, last, config=BESIDE_LAST, **now), "changes")
    assert said.endswith("The weights of the data changed from 1 to 0.5.")


@pytest.mark.parametrize(
    "expected", [{"expected_catch": {Y + 1: 9000}}, {"expected_catch_fraction": 0.5}]
)
def test_another_expected_catch_is_no_change_of_method(expected):
    results = following(projected, config=BESIDE_LAST, **expected)
    assert "The methods are unchanged from the 2020 assessment." in passage(results, "changes")


def test_an_update_that_keeps_its_shares_has_changed_no_method():
    update = {"estimator": None, "apportionment": None, "update_of": "last"}
    results = following(surveyed, assessment_year=Y + 1, **update)
    assert "The methods are unchanged from the 2020 assessment." in passage(results, "changes")


def test_a_members_own_rule_is_a_method_too():
    last, now = ({"Dusky": TIER5 | {"natural_mortality": m}} for m in (0.07, 0.09))
    said = passage(following(pair, {"members": last}, members=now, **BESIDE_LAST), "changes")
    assert said.endswith("Natural mortality changed from 0.07 to 0.09.")


def test_up_to_four_values_of_a_setting_are_given_and_no_more():
    def said(weights):
        survey = long("stratum", "biomass", {"West": [6000] * 5, "East": [2000] * 5}, cv=0.2)
        last, now = (
            {"tables": {"survey": survey}, "apportionment": {"method": "recent_surveys"} | each}
            for each in ({"weights": [1, 3]}, {"weights": weights})
        )
        return changes(last, **now)[-1]

    assert said([1, 2, 3, 4]).endswith("(weights from (1, 3) to (1, 2, 3, 4)).")
    assert said([1, 2, 3, 4, 5]).endswith("apportionment (weights).")


def test_a_change_of_years_gives_both_ranges():
    last, now = ({"rule": "tier6", "years": [first, 2019]} for first in (2018, 2019))
    said = changes({"harvest": last}, harvest=now)[-1]
    assert said.endswith("years of the harvest rule changed from (2018, 2019) to (2019, 2019).")


def test_neither_a_new_expected_catch_nor_a_renamed_file_is_a_change_of_method():
    last, now = ({Y + 1: catch} for catch in (20_000, 15_000))
    results = following(projected, {"expected_catch": last}, config=BESIDE_LAST, expected_catch=now)
    assert "The methods are unchanged from the 2020 assessment." in passage(results, "changes")
    renamed = {
        "tables": {"new": SURVEYED["survey"]},
        "estimator": LAST_SURVEY | {"survey": "new.csv"},
    }
    assert changes(**renamed) == changes()
