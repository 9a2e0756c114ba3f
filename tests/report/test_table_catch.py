"""The catch by year: beside the limits, in its parts, and over biomass."""

from made_up import TIER5, Y, table
from report_runs import FISH, pair, produced, projected, smoothed, surveyed
from shown import places, shown

SUBAREAS = {
    "finer_survey": table("year,area,biomass; 2020,Bank,5000; 2020,Slope,3000"),
    "finer_catch": table(
        "year,area,catch; 2019,Bank,290; 2019,Slope,90; 2020,Bank,100; 2020,Slope,36"
    ),
}
FINER = {"survey": "finer_survey.csv", "catch": "finer_catch.csv"}


def test_each_years_catch_stands_beside_that_years_limits():
    assert shown(surveyed(), "catch").lines == [
        "Year | Catch (t) | TAC (t) | ABC (t) | Catch/ABC | OFL (t) | Catch/OFL",
        "2018 | 240 | n/a | n/a | n/a | n/a | n/a",
        "2019 | 380 | 450 | 500 | 76% | 640 | 59%",
        "2020 | 136 | 470 | 530 | 26% | 710 | 19%",
    ]
    assert shown(pair(), "catch").lines == ["Year | Catch (t)", "2019 | 420", "2020 | 214"]


def test_the_catch_is_summed_by_each_column_of_its_records():
    assert shown(surveyed(), "catch_by_area").lines == [
        "Year | West | East",
        "2018 | 200 | 40",
        "2019 | 300 | 80",
        "2020 | 110 | 26",
    ]

    def in_2019(breakdown):
        return dict(zip(breakdown.header[1:], breakdown.row("2019"), strict=True))

    assert in_2019(shown(surveyed(), "catch_by_gear")) == {"Trawl": "320", "Pot": "60"}
    assert in_2019(shown(surveyed(), "catch_by_target")) == {"Pollock": "300", "Cod": "80"}
    assert in_2019(shown(surveyed(), "catch_by_retention")) == {
        "Retained": "335",
        "Discarded": "45",
    }
    assert in_2019(shown(pair(), "catch_by_species")) == {"Dusky": "120", "Harlequin": "300"}


def test_a_confidential_catch_is_unknown_and_a_zero_is_zero():
    catch = table("""year,area,catch
        2018,West,200; 2018,East,-9999; 2019,West,300; 2019,East,0; 2020,West,110; 2020,East,26""")
    by_area = shown(surveyed({"catch": catch}), "catch_by_area")
    assert by_area.column("East") == {"2018": "n/a", "2019": "0", "2020": "26"}


def test_subareas_have_their_own_catch_and_exploitation_rates():
    results = surveyed(SUBAREAS, subareas=FINER)
    assert shown(results, "subarea_catch_by_area").lines == [
        "Year | Bank | Slope",
        "2019 | 290 | 90",
        "2020 | 100 | 36",
    ]
    assert shown(results, "exploitation_rates").lines == [
        "Year | Total | Bank | Slope",
        "2020 | 0.0170 | 0.0200 | 0.0120",
    ]


def test_removals_outside_the_fishery_are_kept_apart():
    plain = surveyed({"other_removals": table("year,catch; 2018,1.25; 2019,14")})
    assert shown(plain, "other_removals").lines == ["Year | Total", "2018 | 1.3", "2019 | 14"]
    assert shown(plain, "catch").column("Catch (t)")["2019"] == "380"
    removals = table("year,source,catch; 2018,Survey,3; 2019,Survey,12; 2019,Sport,25")
    assert shown(surveyed({"other_removals": removals}), "other_removals_by_source").lines == [
        "Year | Survey | Sport",
        "2018 | 3 | n/a",
        "2019 | 12 | 25",
    ]


def test_an_added_regions_catch_is_its_own():
    results = produced(config={"added_region": {"name": "North", "catch": "region.csv"}})
    added = shown(results, "added_catch").column("Total")
    assert (added["2013"], added["2014"], added["2020"]) == ("40", "260", "45")


def test_an_exploitation_rate_is_a_years_catch_over_that_years_biomass():
    rates = [FISH.catch(numbers, f) / FISH.biomass(numbers) for numbers, f in FISH.path().values()]
    total = shown(projected(), "exploitation_rates").column("Total")
    assert total == dict(zip(("2019", "2020"), places(4, *rates), strict=True))
    assert shown(pair(), "exploitation_rates").lines == [
        "Year | Total | Dusky | Harlequin",
        "2020 | 0.0214 | 0.0160 | 0.0250",  # 214 of 10,000 t, 64 of 4,000 and 150 of 6,000
    ]


def test_the_rates_say_which_catch_and_biomass_they_are_of():
    def rates(**config):
        found = shown(surveyed(**config), "exploitation_rates")
        return found.column("Total")[str(Y)], found.notes

    assert rates() == ("0.0170", "")
    rate, note = rates(catch_as_of="2020-06-03")
    assert (rate, note) == ("0.0170", "The 2020 rate includes only part of that year's catch.")
    rate, note = rates(catch_as_of="2020-06-03", full_year_catch=400)
    assert (rate, note) == (
        "0.0500",
        "The 2020 rate uses the catch expected for the full year.",
    )
    rate, note = rates(harvest=TIER5 | {"survey_catchability": 0.8})
    assert (rate, note) == ("0.0136", "The biomass is first divided by the survey's catchability.")


def test_each_table_of_the_catch_says_how_recent_it_is():
    results = surveyed(catch_as_of="2020-06-03")
    for name in ("catch", "catch_and_area_limits", "discards", "plan_team_by_area"):
        assert shown(results, name).notes == "Catch as of June 3, 2020."


def test_the_areas_of_a_fit_have_their_own_exploitation_rates():
    results = smoothed(
        {
            "catch": table(
                "year,area,catch; 2019,West,300; 2019,East,80; 2020,West,110; 2020,East,26"
            )
        }
    )
    rates = shown(results, "exploitation_rates")
    for area, catch in (("West", 300), ("East", 80)):
        biomass = results.estimates.value("biomass", area=area, year=2019)
        assert [rates.column(area)["2019"]] == places(4, catch / biomass)
