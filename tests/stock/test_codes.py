"""Alaska's codes join and order areas, and name targets. They rename nothing."""

import pytest
from pytest import approx

from assess.core.codes import alaska
from assess.core.names import spelling
from assess.report.declared import tidied
from made_up import LAST_SURVEY, TIER5, Y, run_tables, table
from shown import shown, tables_of
from support import RANDOM_EFFECTS, SURVEY, refusal, run

TABLES = {
    "survey": table("""year,stratum,biomass,cv
        2020,CENTRAL GOA,6000,0.2; 2020,EASTERN GOA,3000,0.2; 2020,WESTERN GOA,1000,0.2"""),
    "catch": table("""year,fmp_subarea,trip_target_code,catch
        2020,SE,K,5; 2020,WY,K,20; 2020,CG,K,200; 2020,CG,W,40; 2020,WG,K,30"""),
    "specifications": table("year,area,abc; 2020,C,410; 2020,W,70; 2020,E,210"),
}


def gulf(tables=None, **config):
    usual = {"estimator": LAST_SURVEY, "harvest": TIER5}
    shares = {"method": "recent_surveys", "weights": [1]}
    return run_tables(TABLES | (tables or {}), **usual | config, apportionment=shares)


def test_the_plan_teams_table_joins_three_kinds_of_name_from_west_to_east():
    by_area = shown(gulf(), "plan_team_by_area")
    assert list(by_area.column("2020 Catch").items()) == [
        ("WESTERN GOA", "30"),
        ("CENTRAL GOA", "240"),
        ("EASTERN GOA", "25"),
        ("Total", "295"),
    ]
    assert list(by_area.column("2020 ABC").values()) == ["70", "410", "210", "690"]
    assert shown(gulf(), "catch_and_area_limits").row("2020")[:6] == [
        "30",
        "70",
        "43%",
        "240",
        "410",
        "59%",
    ]


def test_the_estimates_keep_each_tables_own_names():
    estimates = gulf().estimates
    assert estimates.names("catch", "area") == ["SE", "WY", "CG", "WG"]
    assert estimates.names("abc", "area", source="") == [
        "CENTRAL GOA",
        "EASTERN GOA",
        "WESTERN GOA",
    ]


def test_a_fitted_area_has_the_exploitation_rate_of_its_parts():
    survey = SURVEY.replace("West", "Western Gulf").replace("East", "Central Gulf")
    catch = "year,area,catch\n2018,610,50\n2018,620,30\n2018,630,45\n"
    find = run({"survey": survey, "catch": catch}, catch="catch.csv").estimates.value
    key = {"area": "Central Gulf", "year": 2018}
    assert find("exploitation_rate", **key) == approx(75 / find("biomass", **key))


def test_parts_are_not_added_beside_a_name_that_could_be_another():
    catch = table("year,area,catch; 2020,WG,30; 2020,620,200; 2020,Kodiak side,40")
    caught = shown(gulf({"catch": catch}), "plan_team_by_area").column("2020 Catch")
    assert [caught["WESTERN GOA"], caught["CENTRAL GOA"]] == ["30", ""]


def test_readers_get_the_targets_names_and_the_files_keep_their_codes():
    tables = tables_of(gulf())
    assert tables["catch_by_target"].header == ["Year", "K", "W"]
    assert tidied(tables["catch_by_target"]).header == ["Year", "Rockfish", "Arrowtooth flounder"]
    assert tidied(tables["catch_by_fishery"]).rows[0][0] == "Rockfish"
    assert tables["catch_by_area"].header == ["Year", "WG", "CG", "WY", "SE"]


def test_a_config_adds_codes_areas_and_targets():
    catch = table("year,area,target,catch; 2020,Bank,Q,7; 2020,CG,K,200; 2020,G1,K,30")
    assert shown(gulf({"catch": catch}), "catch_by_area").header == ["Year", "Bank", "CG", "G1"]
    areas = {"Western Gulf": "G1", "Bank": {"within": "CGOA", "after": "Kodiak"}}
    results = gulf({"catch": catch}, codes={"areas": areas, "targets": {"Q": "Squid"}})
    assert shown(results, "catch_by_area").header == ["Year", "G1", "CG", "Bank"]
    assert list(shown(results, "plan_team_by_area").column("2020 Catch").values())[:2] == [
        "30",
        "207",
    ]
    assert tidied(tables_of(results)["catch_by_target"]).header == ["Year", "Squid", "Rockfish"]
    problem = refusal(gulf, codes={"areas": {"Bank": {"within": "Centrl Gulf"}}})
    assert "is not a known area. Did you mean 'Central Gulf'?" in problem


def test_the_strata_that_a_config_gives_an_area_come_before_its_name():
    survey = table("year,stratum,biomass,cv; 2020,610,9,0.2; 2020,620,9000,0.2; 2020,630,1000,0.2")
    catch = table("year,area,catch; 2020,610,1; 2020,620,20; 2020,630,300")
    areas = {"Western": ["610", "620"], "Central": ["630"]}
    results = gulf({"survey": survey, "catch": catch}, areas=areas, specifications=None)
    caught = shown(results, "plan_team_by_area").column(f"{Y} Catch")
    assert caught == {"Western": "21", "Central": "300", "Total": "321"}


def test_no_name_in_the_table_has_two_meanings_and_each_area_follows_the_one_that_holds_it():
    codes = alaska()
    names = [name for a in codes.areas for name in set(map(spelling, (a.name, *a.names, *a.codes)))]
    assert len(names) == len(set(names)) > 100
    for place, area in enumerate(codes.areas):
        assert not area.within or codes.area(area.within) in codes.areas[:place]


@pytest.mark.parametrize("years", [1, 4])
def test_shares_may_be_the_mean_of_the_fits_last_years(years):
    results = run(estimator=RANDOM_EFFECTS, harvest=TIER5, apportionment={"mean_of_years": years})
    find = results.estimates.value
    shares = [
        find("biomass", area="West", year=y) / find("biomass", year=y)
        for y in range(2019 - years, 2019)
    ]
    assert find("abc", area="West", year=2019) / find("abc", year=2019) == approx(
        sum(shares) / years
    )
    assert ("its last 4 years" in shown(results, "apportionment").caption) == (years == 4)
