"""What a chapter leaves out for its readers, while the files keep it."""

import pytest

from assess.report import nodes
from assess.report.cautions import for_readers
from assess.report.elements import Number, Table
from assess.report.lone_species import LoneSpecies
from assess.report.tables.zero_components import without_zero_columns, without_zero_rows
from drawn import chart, panels
from made_up import long, table
from report_runs import evaluated, pair, smoothed, surveyed, synthesis
from shown import exhibits_of, in_chapter, shown


def caption(exhibit):
    return nodes.words_of(exhibit.caption)


def test_a_caption_names_a_member_but_not_the_stock():
    exhibits = exhibits_of(pair())
    assert caption(exhibits["tbl-catch"]) == "Catch by year."
    assert caption(exhibits["tbl-summary-dusky"]) == "Summary of results for Dusky."
    assert not any("Test" in caption(each) for each in exhibits.values())


def test_a_likelihoods_rows_of_zeros_are_named_below_it():
    results = synthesis(edits={"\nTOTAL": "\nCrash_Pen 0\nTOTAL"})
    assert shown(results, "fit_statistics").row("Crash penalty")[0] == "0.00"
    statistics = exhibits_of(results)["tbl-fit-statistics"].table
    assert "Crash penalty" not in [row[0] for row in statistics.rows]
    assert (
        "Total" in [row[0] for row in statistics.rows] and "crash penalty" in statistics.notes[-1]
    )


def test_only_a_component_whose_every_figure_prints_as_zero_is_left_out():
    figures = {"Tiny": (0.004, -0.004), "Small": (0, 0.006), "Ten": (10, 0), "Total": (0, 0)}
    rows = [[name, *(Number(each, 2) for each in own)] for name, own in figures.items()]
    tidy = without_zero_rows(Table("", ["Component", "A", "B"], [["Heading"], *rows]))
    assert [row[0] for row in tidy.rows] == ["Heading", "Small", "Ten", "Total"]
    header, *across = map(list, zip(["M", Number(0), Number(0)], *rows, strict=True))
    turned = without_zero_columns(Table("", header, across), 1)
    assert turned.header == ["M", "Small", "Ten", "Total"]
    assert tidy.notes == turned.notes == ["Components that round to zero are not shown: tiny."]


def test_a_profile_has_one_table_in_the_chapter_and_its_components_in_the_figure():
    profile = [evaluated(smoothed, "profile", "process_error", "--points", 3)]
    names = {n for n in exhibits_of(smoothed(), profile) if n.startswith("tbl-profile")}
    assert len(names) == 2
    (kept,) = names & in_chapter(smoothed(), profile)
    assert not kept.endswith("components")
    assert kept.replace("tbl-", "fig-") in in_chapter(smoothed(), profile)


@pytest.mark.parametrize(("stock", "is_shown"), [(smoothed, True), (surveyed, False)])
def test_shares_that_never_change_are_compared_in_the_diagnostics(stock, is_shown):
    others = {"alternatives": {"high": {"harvest": {"natural_mortality": 0.2}}}}
    compared = [evaluated(stock, "compare", **({"config": others} if is_shown else others))]
    assert "fig-compare-shares" in exhibits_of(stock(), compared)
    assert ("fig-compare-shares" in in_chapter(stock(), compared)) == is_shown


IN_TURNS = table("""year,stratum,value,cv
    2015,West,21,0.1; 2016,East,9,0.1; 2017,West,14,0.1; 2018,East,11,0.1; 2019,West,12,0.1""")


def test_an_index_whose_areas_never_share_a_year_has_no_summed_panel():
    results = smoothed({"longline": IN_TURNS})
    assert list(panels(results, "region_wide_fit")) == ["The survey"]
    said = caption(exhibits_of(results)["fig-region-wide-fit"])
    assert said.endswith("No year covers all areas of the longline index, so it is not shown.")
    assert {"fig-region-wide-fit", "fig-survey-total"} <= in_chapter(results)


def test_sums_with_no_observation_at_all_stand_in_the_diagnostics():
    survey = table("""year,stratum,biomass,cv
        2014,West,8200,0.1; 2015,East,2100,0.1; 2016,West,5100,0.1; 2017,East,3900,0.1
        2018,West,4000,0.1""")
    results = smoothed({"longline": IN_TURNS, "survey": survey})
    assert len(panels(results, "region_wide_fit")) == 2
    assert chart(results, "survey_total").line("Model")
    assert not {"fig-region-wide-fit", "fig-survey-total"} & in_chapter(results)


def test_a_lone_species_code_is_not_shown_to_readers():
    areas = {
        "West": [8200, 9900, 90, 9400, 7100, 9900],
        "East": [3900, 2100, 4300, 5900, 5200, 3100],
    }
    header, *rows = long("stratum", "biomass", areas, step=2, cv=0.15)
    survey = [(*header, "species"), *((*row, 30060) for row in rows)]
    results = smoothed({"survey": survey}, indices={}, process_error="by_stratum")
    assert shown(results, "parameters").rows[0][1] == "30060, West"
    owners = [row[1] for row in exhibits_of(results)["tbl-parameters"].table.rows]
    assert owners == ["West", "East"]
    assert any("value of 30060, West is 90" in each for each in results.warnings)
    said = " ".join(for_readers(results, results.notices))
    assert "the 2014 value of West is 90" in said and "30060" not in said


def test_a_figure_with_a_codes_digits_stays_and_so_do_the_codes_of_a_complex():
    said = "the 2019 catch of 301 is 301, where it is typically 301, after 301 in 2018."
    assert LoneSpecies(("301",)).unnamed(said) == said.replace(" of 301", "")
    survey = table("year,species,biomass,cv; 2020,30060,4000,0.1; 2020,30420,6000,0.2")
    two = surveyed(
        {"survey": survey, "catch": None, "specifications": None, "last_assessment": None},
        harvest={"rule": "tier5", "natural_mortality": 0.1},
        apportionment=None,
    )
    assert LoneSpecies.of(two).codes == ()


def test_target_codes_are_spelled_out_for_readers_and_kept_in_the_file():
    catch = table("year,target,catch; 2019,K,300; 2019,C,50; 2020,K,100; 2020,S,20")
    results = surveyed({"catch": catch})
    assert shown(results, "catch_by_target").header == ["Year", "K", "C", "S"]
    names = ["Rockfish", "Pacific cod", "Sablefish"]
    exhibits = exhibits_of(results)
    assert exhibits["tbl-catch-by-target"].table.header[1:] == names
    assert [row[0] for row in exhibits["tbl-catch-by-fishery"].table.rows] == names
    assert chart(results, "catch_by_target").labels == set(names)
