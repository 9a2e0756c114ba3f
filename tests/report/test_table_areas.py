"""The Plan Team's tables, and the limits by area."""

from made_up import table
from report_runs import pair, produced, projected, surveyed
from shown import shown, whole


def test_the_plan_team_sees_two_years_as_specified_and_two_as_recommended():
    assert shown(surveyed(), "plan_team").lines == [
        "Year | Biomass (t) | OFL (t) | ABC (t) | TAC (t) | Catch (t)",
        "2019 | 6,400 | 640 | 500 | 450 | 380",
        "2020 | 7,100 | 710 | 530 | 470 | 136",
        "2021 | 8,000 | 800 | 560 | n/a | n/a",
        "2022 | 8,000 | 800 | 520 | n/a | n/a",
    ]


def test_the_plan_team_is_told_what_is_not_known_and_how_recent_the_catch_is():
    assert shown(surveyed(), "plan_team").notes == ""
    assert shown(projected(), "plan_team").notes == "Past harvest specifications were not supplied."
    partial = shown(surveyed(catch_as_of="2020-10-03", full_year_catch=410), "plan_team")
    assert partial.column("Catch (t)")["2020"] == "136"
    assert (
        partial.notes
        == "Catch as of October 3, 2020. The catch for all of 2020 is assumed to be 410 t."
    )


def test_an_expected_catch_is_not_given_to_the_plan_team_as_taken():
    catch = shown(projected(expected_catch={2021: 20_000}), "plan_team").column("Catch (t)")
    assert (catch["2021"], catch["2022"]) == ("n/a", "n/a")


def test_the_plan_teams_areas_have_this_years_limits_and_catch():
    assert shown(surveyed(), "plan_team_by_area").lines == [
        "Area | 2020 OFL | 2020 ABC | 2020 TAC | 2020 Catch | "
        "2021 OFL | 2021 ABC | 2022 OFL | 2022 ABC",
        "West |  | 410 | 365 | 110 |  | 420 |  | 390",
        "East |  | 120 | 105 | 26 |  | 140 |  | 130",
        "Total | 710 | 530 | 470 | 136 | 800 | 560 | 800 | 520",
    ]


def test_a_complexs_areas_sum_its_members():
    by_area = shown(pair(), "plan_team_by_area")
    assert by_area.column("2020 Catch") == {"West": "83", "East": "131", "Total": "214"}
    assert by_area.column("2021 ABC") == {"West": "405", "East": "795", "Total": "1,200"}


def test_each_area_has_its_share_of_each_years_abc():
    assert shown(surveyed(), "apportionment").lines == [
        "Area | Share | ABC 2021 (t) | ABC 2022 (t)",
        "West | 75.0% | 420 | 390",
        "East | 25.0% | 140 | 130",
        "Total | 100.0% | 560 | 520",
    ]


def test_each_member_is_apportioned_by_its_own_survey():
    assert shown(pair(), "apportionment").lines[1:] == [
        "Dusky",
        "West | 75.0% | 225 | 225",
        "East | 25.0% | 75 | 75",
        "Total | 100.0% | 300 | 300",
        "Harlequin",
        "West | 20.0% | 180 | 180",
        "East | 80.0% | 720 | 720",
        "Total | 100.0% | 900 | 900",
        "All members",
        "West | 42.0% | 405 | 405",  # The complex's shares are those of its biomass.
        "East | 58.0% | 795 | 795",
        "Total | 100.0% | 1,200 | 1,200",
    ]


def test_printed_shares_sum_to_a_hundred_and_need_no_rule():
    survey = table("""year,stratum,biomass,cv
        2020,West,3334,0.2; 2020,East,3333,0.3; 2020,North,3333,0.25""")
    assert shown(surveyed({"survey": survey}, harvest=None), "apportionment").lines == [
        "Area | Share",
        "West | 33.4%",
        "East | 33.3%",
        "North | 33.3%",
        "Total | 100.0%",
    ]


def test_an_added_region_gets_the_gain_in_ofl():
    results = produced(config={"added_region": {"name": "North", "catch": "region.csv"}})
    ofl, added = results.estimates.value("ofl", year=2021), shown(results, "added_region")
    assert added.header == ["OFL (t)", "2021", "2022"]
    assert added.rows == [
        ["Without its catch", *whole(ofl, ofl)],
        ["With its catch", *whole(1.1 * ofl, 1.1 * ofl)],
        ["North", *whole(ofl / 10, ofl / 10)],
    ]
