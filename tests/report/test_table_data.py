"""The tables of the data: their sources, the fishery, the surveys and the samples."""

from dataclasses import replace

from made_up import TIER5, table
from report_runs import SURVEYED, aged, following, pair, produced, smoothed, surveyed, synthesis
from shown import shown, tables_of


def test_each_source_has_the_years_of_its_own_data():
    assert shown(smoothed(), "data_sources").lines == [
        "Source | Data | Years",
        "Fishery | Catch | 2018–2020",
        "Survey | Biomass | 2010, 2012, 2014, 2016, 2018, 2020",
        "Longline index | Index | 2015, 2017, 2019",
    ]
    assert shown(synthesis(), "data_sources").lines[1:] == [
        "Fishery | Catch | 2011–2020",
        "Survey | Index | 2012, 2014, 2016, 2018, 2020",
        "Trawl | Age compositions | 2013–2020",
        "Survey | Ages at length | 2014, 2016",
        "Survey | Length compositions | 2014, 2016, 2018",
    ]


def test_compositions_and_length_frequencies_are_sources_too():
    years = {(source, data): years for source, data, years in shown(aged(), "data_sources").rows}
    assert years["Fishery", "Length compositions"] == ", ".join(map(str, range(1991, 2024, 4)))
    assert years["Survey", "Age compositions"] == ", ".join(map(str, range(1990, 2023, 2)))
    lengths = table("year,length,count; 2017,30,5; 2017,35,9; 2019,30,4; 2019,35,7")
    results = surveyed({"lengths": lengths}, length_frequencies={"fishery": "lengths.csv"})
    sources = shown(results, "data_sources")
    assert sources.rows[1] == ["Fishery", "Length frequencies, not fitted", "2017, 2019"]


def test_the_years_that_the_last_run_lacked_are_new():
    results = following(
        surveyed, {"assessment_year": 2018, "harvest": TIER5}, report={"last_run": "last"}
    )
    assert shown(results, "data_sources").lines == [
        "Source | Data | Years | New years",
        "Fishery | Catch | 2018 | 2019–2020",
        "Survey | Biomass | 2016, 2018 | 2020",
    ]


def test_an_old_survey_that_the_last_run_lacked_is_new():
    survey = SURVEYED["survey"] + "2014,West,4400,0.2\n2014,East,1700,0.3\n"
    results = following(surveyed, tables={"survey": survey}, report={"last_run": "last"})
    assert shown(results, "data_sources").row("Survey") == ["Biomass", "2016, 2018, 2020", "2014"]


def test_each_areas_catch_is_set_against_its_own_abc():
    assert shown(surveyed(), "catch_and_area_limits").lines == [
        "Year | West Catch | West ABC | West Taken | East Catch | East ABC | East Taken",
        "2019 | 300 | 400 | 75% | 80 | 100 | 80%",
        "2020 | 110 | 410 | 27% | 26 | 120 | 22%",
    ]


def test_a_discard_rate_is_of_the_retained_and_discarded_catch_together():
    discards = shown(surveyed(), "discards")
    parts = ("Retained", "Discarded", "Discard rate")
    assert discards.header[1:] == [
        f"{a} {part}" for a in ("West", "East", "Total") for part in parts
    ]
    assert discards.lines[1:] == [
        "2018 | 150 | 50 | 25.0% | 40 | 0 | 0.0% | 190 | 50 | 20.8%",
        "2019 | 270 | 30 | 10.0% | 65 | 15 | 18.8% | 335 | 45 | 11.8%",
        "2020 | 110 | 0 | 0.0% | 0 | 26 | 100.0% | 110 | 26 | 19.1%",
    ]


def test_the_discards_of_one_area_are_given_once_and_none_are_guessed():
    catch = table("year,area,retention,catch; 2019,West,R,270; 2019,West,D,30; 2020,West,R,110")
    assert shown(surveyed({"catch": catch}), "discards").lines == [
        "Year | Total Retained | Total Discarded | Total Discard rate",
        "2019 | 270 | 30 | 10.0%",
        "2020 | 110 | 0 | 0.0%",
    ]
    assert "discards" not in tables_of(pair())


def test_a_year_of_no_catch_has_no_discard_rate():
    catch = table("year,area,retention,catch; 2019,West,R,270; 2019,East,D,30; 2020,West,R,0")
    discards = shown(surveyed({"catch": catch}), "discards")
    assert discards.column("West Discard rate") == {"2019": "0.0%", "2020": ""}
    assert discards.column("East Retained") == {"2019": "0", "2020": ""}


def test_the_fisheries_are_ranked_by_their_catch_in_the_years_with_targets():
    catch = SURVEYED["catch"] + "2017,West,Trawl,,Retained,500\n2020,East,Jig,Sole,Retained,244\n"
    fisheries = shown(surveyed({"catch": catch}), "catch_by_fishery")
    assert fisheries.lines == [
        "Target and gear | West | East | Total | Share",
        "Pollock, Trawl | 610 | 0 | 610 | 61.0%",
        "Sole, Jig | 0 | 244 | 244 | 24.4%",
        "Cod, Pot | 0 | 126 | 126 | 12.6%",
        "Cod, Trawl | 0 | 20 | 20 | 2.0%",
    ]
    assert "2018–2020" in fisheries.caption


def test_a_surveys_total_is_given_only_where_every_stratum_was_surveyed():
    survey = shown(surveyed(), "survey_biomass")
    assert survey.lines == [
        "Year | West Biomass | West CV | East Biomass | East CV | Total Biomass | Total CV",
        "2016 | 5,000 | 0.30 | 2,000 | 0.40 | 7,000 | 0.24",  # SEs of 1,500 and 800 make 1,700
        "2018 | 4,000 | 0.35 |  |  |  | ",
        "2020 | 6,000 | 0.20 | 2,000 | 0.25 | 8,000 | 0.16",  # 1,200 and 500 make 1,300
    ]
    assert "all strata were surveyed" in survey.notes


def test_a_stratum_with_no_fish_adds_nothing_to_the_totals_error():
    survey = table("year,stratum,biomass,cv; 2020,West,6000,0.2; 2020,East,0,0")
    found = shown(surveyed({"survey": survey}, harvest=TIER5), "survey_biomass")
    assert (found.row("2020")[-2:], found.notes) == (["6,000", "0.20"], "")


def test_a_total_has_no_cv_where_one_of_its_strata_has_none():
    results = surveyed()
    rows = [row | {"cv": None} if row["value"] == 6000 else row for row in results.data["survey"]]
    survey = shown(replace(results, data=results.data | {"survey": rows}), "survey_biomass")
    assert (survey.row("2016")[-2:], survey.row("2020")[-2:]) == (["7,000", "0.24"], ["8,000", ""])


def test_a_complexs_survey_has_each_species_in_each_stratum():
    survey = shown(pair(), "survey_biomass")
    cells = dict(zip(survey.header[1:], survey.row("2020"), strict=True))
    assert (cells["Dusky, East Biomass"], cells["Dusky, East CV"]) == ("1,000", "0.40")
    assert (cells["Harlequin, West Biomass"], cells["Harlequin, West CV"]) == ("1,200", "0.25")
    # √(300² + 400² + 300² + 720²) = 926
    assert (cells["Total Biomass"], cells["Total CV"]) == ("10,000", "0.09")


def test_the_surveys_by_area_and_by_subarea_are_each_their_own():
    tables = {
        "shares": table("year,stratum,biomass; 2019,West,700; 2019,East,300"),
        "finer": table("year,area,biomass; 2020,West,5100; 2020,East,2900"),
    }
    shares = {"method": "recent_surveys", "survey": "shares.csv", "weights": [1]}
    results = surveyed(tables, apportionment=shares, subareas={"survey": "finer.csv"})
    header = "Year | West | East | Total"
    assert shown(results, "survey_by_area").lines == [header, "2019 | 700 | 300 | 1,000"]
    assert shown(results, "survey_by_subarea").lines == [header, "2020 | 5,100 | 2,900 | 8,000"]


def test_each_count_of_samples_stands_under_its_source():
    tables = {
        "at_sea": table("year,hauls,lengths,otoliths,aged; 2018,12,1500,300,280; 2020,9,800,0,"),
        "landed": table("year,lengths; 2019,2400"),
    }
    results = surveyed(tables, sampling={"survey": "at_sea.csv", "fishery": "landed.csv"})
    assert shown(results, "sampling").lines == [
        "Year | Survey Hauls | Survey Lengths | Survey Otoliths | Survey Aged | Fishery Lengths",
        "2018 | 12 | 1,500 | 300 | 280 | ",
        "2019 |  |  |  |  | 2,400",
        "2020 | 9 | 800 | 0 |  | ",
    ]


def test_a_survey_of_one_stratum_has_no_total():
    survey = shown(produced(), "survey_biomass")
    assert (
        survey.lines[:2] == ["Year | Biomass | CV", "2013 | 21,000 | 0.05"] and survey.notes == ""
    )
