"""Last year's summary with its years across, and the Council's sheet of limits for all stocks."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

import assess
from every_table import read
from report_runs import projected
from support import PEER_DATA, TIER5, needs_peer_data, refusal, run, write_stock


def figures(results, source="last_assessment"):
    rows = (row for row in results.estimates if row.source == source)
    return {
        (r.quantity, r.area, r.year) if r.area else (r.quantity, r.year): r.estimate for r in rows
    }


def summary(text, **keys):
    return figures(run({"last": text}, last_assessment={"file": "last.csv", **keys}))


TWO_YEARS = {
    ("natural_mortality", 2018): 0.04,
    ("natural_mortality", 2019): 0.04,
    ("tier", 2018): 5,
    ("tier", 2019): 5,
    ("ofl", 2018): 500,
    ("ofl", 2019): 510,
    ("max_abc", 2018): 375,
    ("max_abc", 2019): 380,
}


@pytest.mark.parametrize(
    "text",
    [
        "quantity,2018,2019\nm,0.04,0.04\ntier,5,5\nofl,500,510\nmaxabc,375,380\n",
        "Table 1\n,X2018,X2019\nM (natural mortality rate),0.04,0.04\nTier,5,5\nOFL (kt),0.5,0.51\n"
        "Maximum permissible ABC (t),375,380\n",
        "Quantity;2018;2019\nM;0,04;0,04\nTier;5;5\nOFL (t);500;510\nmaxABC (t);375;380\n",
        ",As specified last year for:,,As recommended this year for:,\n"
        "Quantity,2017,2018,2018,2019\n"
        "M,0.03,0.03,0.04,0.04\nTier,4,4,5,5\nOFL (t),9,9,500,510\nmaxABC (t),7,7,375,380\n",
    ],
)
def test_the_years_may_run_across(text):
    assert summary(text) == approx(TWO_YEARS)


def test_the_labels_may_stand_in_any_column_and_beside_a_species():
    assert summary("2019,2018,quantity\n510,500,OFL\n") == {("ofl", 2018): 500, ("ofl", 2019): 510}
    text = "species,,2018,2019\nTest,OFL,500,510\n"
    results = run({"last": text}, last_assessment="last.csv")
    assert (
        results.estimates.value("ofl", species="Test", source="last_assessment", year=2019) == 510
    )


def test_across_year_is_allowed_though_it_is_not_needed():
    assert summary("quantity,2018,2019\nofl,500,510\n", across="year")["ofl", 2019] == 510


def test_a_rate_that_names_its_percent_is_no_percent_and_a_subheading_lends_its_unit():
    text = "Quantity,2018,2019\nFOFL = F35%,0.12,0.11\nFemale spawning biomass (kt),,\n"
    found = summary(text + "Projected,7.5,7\nB40%,5,5\nOFL (t),500,510\n")
    names = ("f_ofl", "spawning_biomass", "b40", "ofl")
    assert [found[name, 2018] for name in names] == [0.12, 7500, 5000, 500]


@pytest.mark.parametrize("table", ["summary.csv", "summary.md", "executive_summary.csv"])
def test_our_own_table_gives_what_roll_does(cli, table):
    from assess.cycle import outputs

    outputs.save(projected(), Path("accepted"), documents=False)
    assert cli("roll", "accepted", "--out", "rolled.csv").code == 0
    shutil.copy(f"accepted/tables/{table}", "printed.txt")
    ours, rolled = (
        figures(run(assessment_year=2021, last_assessment=file))
        for file in ("printed.txt", "rolled.csv")
    )
    if table.startswith("summary"):  # which has no status
        rolled = {key: value for key, value in rolled.items() if "overfish" not in key[0]}
    assert ours == rolled and len(ours) > 20


def test_the_columns_of_the_year_before_are_in_the_account():
    text = "Quantity,Last 2017,Last 2018,2018,2019\nOFL,9,9,500,510\n"
    account = read({"last": text}, last_assessment="last.csv").records["last_assessment"].account
    assert account["columns_left_out"] == {
        "as they are of the year before": ["Last 2017", "Last 2018"]
    }


def test_an_unknown_row_is_refused_by_its_line():
    problem = refusal(summary, "quantity,2018,2019\nofl,500,510\nyield,3,4\n")
    assert "last.csv, line 3: 'yield' is unknown" in problem


SHEET = """YrType,BS|Pollock,AI|Pollock,BSAI|Rock Sole,BSAI|Northern Rockfish,BS|Northern Rockfish,AI|Northern Rockfish
2018|OFL,900,400,700,600,0,n/a
2018|ABC,800,300,650,500,100,400
2018|iTAC,1,1,1,1,1,1
2017|OFL,950,450,UN,0.0,150,440
2017|TAC ,820,310,600,0,90,390
"""  # noqa: E501


def limits(name, **keys):
    results = run({"sheet": SHEET}, name=name, specifications={"file": "sheet.csv", **keys})
    return figures(results, "specifications")


def test_the_stocks_name_chooses_its_columns_and_a_zero_is_no_limit():
    assert limits("BSAI northern rock sole") == {
        ("ofl", 2018): 700,
        ("abc", 2018): 650,
        ("tac", 2017): 600,
    }
    found = limits("BSAI northern rockfish")
    assert [found["ofl", 2018], found["ofl", 2017], found["abc", "AI", 2018]] == [600, 590, 400]


def test_a_species_that_is_several_stocks_is_chosen_by_its_region():
    assert limits("Eastern Bering Sea pollock")["ofl", 2018] == 900
    assert limits("Aleutian pollock")["ofl", 2018] == 400
    assert limits("Pollock", where={"area": "AI"})["ofl", 2018] == 400
    assert limits("Test", where={"species": "Rock Sole"})["ofl", 2018] == 700


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("Pollock", "has limits of its own in BS, AI. Name this stock's"),
        ("Test", "this sheet holds many stocks"),
        ("GOA northern rockfish", "outside the region of 'GOA northern rockfish'"),
    ],
)
def test_a_stock_that_the_sheet_does_not_settle_is_refused(name, problem):
    assert problem in refusal(limits, name)


def test_a_row_of_figures_with_no_year_is_refused():
    config = {"name": "BSAI rock sole", "specifications": "sheet.csv"}
    problem = refusal(run, {"sheet": SHEET.replace("2018|ABC", "ABC")}, **config)
    assert "sheet.csv, line 3: start this row with its year and its limit" in problem


def test_years_across_may_be_said_in_the_config_of_either_table():
    mapped = summary("item,2018,2019\nOFL,500,510\n", across="year", columns={"quantity": "item"})
    assert mapped == {("ofl", 2018): 500, ("ofl", 2019): 510}
    limits = {"limits": "area,abc 2017,abc 2018\nWest,70,71\n"}
    results = run(limits, specifications={"file": "limits.csv", "across": "year"})
    assert figures(results, "specifications")["abc", "West", 2018] == 71


def test_a_chapters_labels_name_no_adopted_limit():
    rows = "2018,OFL,100\n2018,ABC,75\n2018,Recommended ABC,80\n2018,Total biomass,900\n"
    results = run({"limits": f"year,name,value\n{rows}"}, specifications="limits.csv")
    assert figures(results, "specifications") == {("ofl", 2018): 100, ("abc", 2018): 75}


@needs_peer_data
def test_the_authors_own_files_are_read_as_they_come():
    for file in ("perch/safe_2022", "perch/last", "exports/BSAI_specs", "exports/non_comm_catch"):
        shutil.copy(PEER_DATA / f"author-{file}.csv", ".")
    survey = "year,biomass,cv\n2020,600000,0.2\n2022,600000,0.2\n"
    config = {"name": "BSAI northern rockfish", "assessment_year": 2023, "harvest": TIER5}
    config["estimator"] = {"method": "survey_average", "survey": "survey.csv", "weighting": "last"}
    kept, long = (
        assess.run(write_stock({"survey": survey}, **config, last_assessment=file))
        for file in ("safe_2022.csv", "last.csv")
    )
    assert figures(kept) == figures(long) and len(figures(kept)) == 28
    results = run(
        {"survey": survey},
        **config,
        specifications="BSAI_specs.csv",
        other_removals="non_comm_catch.csv",
    )
    found = figures(results, "specifications")
    assert [found[name, 2021] for name in ("ofl", "abc", "tac")] == [18_917, 15_557, 13_000]
    assert "kg" in results.inputs["other_removals"].units
