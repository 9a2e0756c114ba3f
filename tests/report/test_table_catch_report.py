"""An off year of Tiers 4 to 6 as a catch report. The data are made up."""

import datetime
from pathlib import Path

import docx
import pytest

import assess
from made_up import LAST_SURVEY, TIER5, Fish, Y, long, run_tables, yearly
from shown import passage, shown, tables_of
from support import contents, refusal, write_stock

AREAS = {"Kodiak": [7000], "Yakutat": [3000]}
CATCH = long("area", "catch", {"Kodiak": [310, 420, 205], "Yakutat": [90, 80, 95]}, Y + 1)
LIMITS = """year,area,biomass,ofl,abc,tac
2020,,9000,900,675,600
2020,Kodiak,,,475,450
2020,Yakutat,,,200,150
2021,,10000,1000,750,700
2021,Kodiak,,,525,500
2021,Yakutat,,,225,200
"""
TIER6 = {"rule": "tier6", "years": [Y - 1, Y]}
OFF_YEAR = {"assessment_year": Y + 1, "catch_as_of": datetime.date(Y + 1, 10, 2)}


def accept(tables=None, out="accepted", **config):
    config = {"assessment_year": Y, "estimator": LAST_SURVEY, "harvest": TIER5} | config
    if config["estimator"]:
        config["apportionment"] = {"method": "recent_surveys", "weights": [1]}
    tables = {"survey": long("stratum", "biomass", AREAS, cv=0.1)} | (tables or {})
    assess.run(write_stock(tables, "old", **config), out=out, report=False)


def stock(tables=None, keys=None, **config):
    report = {"catch_report": {"next_assessment": Y + 4} | (keys or {})}
    usual = {"update_of": "accepted", "estimator": None, "harvest": TIER5, "catch": "catch.csv"}
    return write_stock(
        {"catch": CATCH} | (tables or {}), report=report, **OFF_YEAR | usual | config
    )


def reported(tables=None, keys=None, **config):
    return assess.run(stock(tables, keys, **config), out="out", report=False)


def test_four_years_by_area_agree_with_the_plan_teams_tables():
    accept()
    results = reported({"limits": LIMITS}, specifications="limits.csv")
    table = shown(results, "catch_report")
    # The OFL is 0.1 of 10,000 t, the ABC three quarters of it, and Kodiak has 70%.
    assert table.lines == [
        "Year | Area | Biomass (t) | OFL (t) | ABC (t) | TAC (t) | Catch (t)",
        "2020 | Kodiak |  |  | 475 | 450 | 420",
        "2020 | Yakutat |  |  | 200 | 150 | 80",
        "2020 | Total | 9,000 | 900 | 675 | 600 | 500",
        "2021 | Kodiak |  |  | 525 | 500 | 205",
        "2021 | Yakutat |  |  | 225 | 200 | 95",
        "2021 | Total | 10,000 | 1,000 | 750 | 700 | 300",
        *(
            line
            for year in (2022, 2023)
            for line in (
                f"{year} | Kodiak |  |  | 525 |  | ",
                f"{year} | Yakutat |  |  | 225 |  | ",
                f"{year} | Total | 10,000 | 1,000 | 750 | n/a | n/a",
            )
        ),
    ]
    totals = [[year, *rest] for year, area, *rest in table.rows if area == "Total"]
    assert totals == shown(results, "plan_team").rows
    this_year = [[area, *rest[1:]] for year, area, *rest in table.rows if year == "2021"]
    assert this_year == [row[:5] for row in shown(results, "plan_team_by_area").rows]
    words = passage(results, "catch-report")
    assert "The last full assessment was in 2020, and the next is due in 2024." in words
    assert "The recommended 2022 ABC and OFL are 750 t and 1,000 t." in words
    assert (
        "The catch data run through October 2, 2021. The 2020 catch was 500 t, or 74% of the "
        "ABC. The 2021 catch has reached 300 t, or 40% of the ABC.\n[tbl-catch-report]"
    ) in words


def test_the_document_has_its_own_title_outline_and_one_table(cli):
    accept()
    assert cli("run", stock(), "--out", "out").code == 0
    word = docx.Document("out/report.docx")
    assert word.paragraphs[0].text == "Catch report for Test"
    assert len(word.tables) == 1 and not word.inline_shapes
    assert "Past harvest specifications were not supplied." in [
        each.text for each in word.paragraphs
    ]
    assert cli("outline", "stock.yaml").code == 0
    assert "{{part catch-report}}" in Path("chapter.md").read_text()


def test_an_update_is_a_harvest_projection_unless_it_asks():
    accept()
    results = run_tables({"catch": CATCH}, update_of="accepted", harvest=TIER5, **OFF_YEAR)
    assert "catch_report" not in tables_of(results) and not passage(results, "catch-report")


def test_a_complex_with_no_areas_is_by_member_and_needs_no_kept_run():
    catch = long("species", "catch", {"Sleeper": [100, 140, 30], "Salmon": [30, 50, 20]}, Y + 1)
    keys = {"previous_assessment": Y - 2}
    results = reported({"catch": catch}, keys, harvest=TIER6, update_of=None)
    table = shown(results, "catch_report")
    assert {tuple(row[1:5]) for row in table.rows if row[0] == "2022"} == {
        ("Sleeper", "", "120", "90"),
        ("Salmon", "", "40", "30"),
        ("Total", "n/a", "160", "120"),
    }
    caught = {row[1]: row[-1] for row in table.rows if row[0] == "2021"}
    assert caught == {"Sleeper": "30", "Salmon": "20", "Total": "50"}
    assert "last full assessment was in 2018" in passage(results, "catch-report")


def test_limits_that_are_carried_over_have_a_row_for_each_year():
    harvest = {"rule": "carried_over", "ofl": 800, "abc": 600, "source": "Made up."}
    results = reported(keys={"previous_assessment": Y}, harvest=harvest, update_of=None)
    table = shown(results, "catch_report")
    assert table.column("ABC (t)") == {"2020": "n/a", "2021": "n/a", "2022": "600", "2023": "600"}
    assert table.column("Catch (t)")["2020"] == "500"


def test_more_areas_than_a_page_holds_give_the_totals_alone():
    areas = {f"Area {letter}": [1000] for letter in "ABCDEFGHIJ"}
    accept({"survey": long("stratum", "biomass", areas, cv=0.1)}, distinct=list(areas))
    results = reported({"catch": yearly("catch", [400, 300], Y + 1)}, distinct=list(areas))
    assert shown(results, "catch_report").rows == shown(results, "plan_team").rows


def test_a_second_off_year_names_the_full_assessment_and_not_the_first_off_year():
    later = {"assessment_year": Y + 2, "update_of": "out"}
    accept()
    reported()
    assert "was in 2020" in passage(assess.run(stock(**later)), "catch-report")
    accept({"catch": CATCH[:-2]}, "tier6", estimator=None, harvest=TIER6, catch="catch.csv")
    assert "was in 2020" in passage(reported(harvest=TIER6, update_of="tier6"), "catch-report")
    second = assess.run(stock(harvest=TIER6, **later))
    assert "needs `previous_assessment`" in refusal(tables_of, second)
    second = assess.run(stock(keys={"previous_assessment": Y}, harvest=TIER6, **later))
    assert "was in 2020" in passage(second, "catch-report")


@pytest.mark.parametrize(("few", "hidden"), [({"Yakutat"}, ["205", "95"]), (AREAS, ["300"])])
def test_confidential_catch_stays_hidden(few, hidden):
    accept()
    rows = [(*row, 2 if row[0] == Y + 1 and row[1] in few else 9) for row in CATCH[1:]]
    tables = {"catch": [(*CATCH[0], "vessels"), *rows], "limits": LIMITS}
    assess.run(stock(tables, specifications="limits.csv"), out="out")
    word = docx.Document("out/report.docx")
    caught = [cell.text for cell in word.tables[0].columns[-1].cells]
    words = " ".join(each.text for each in word.paragraphs)
    assert (
        caught[1:6] == ["420", "80", "500", "conf.", "conf."]
        and "marks confidential catch" in words
    )
    saved = Path("out/tables/catch_report.csv").read_text(encoding="utf-8-sig")
    assert not any(figure in f"{caught} {words} {saved}" for figure in hidden)
    assert ("40%" in words) == ("300" not in hidden)


PACIFIC = {"rule": "carried_over", "ofl": 800, "source": "Made up.", "p_star": 0.4, "category": 3}


@pytest.mark.parametrize(
    ("keys", "config", "message"),
    [
        ({"next_assessment": Y + 1}, {}, "a `next_assessment` later than this year, 2021"),
        ({"previous_assessment": Y + 1}, {}, "a `previous_assessment` earlier than this year"),
        ({"previous_assessment": Y - 1}, {}, "the accepted run is based on the assessment of 2020"),
        ({}, {"assessment_year": Y}, "the accepted run is also for 2020"),
        ({}, {"update_of": None, "estimator": LAST_SURVEY}, "a year with no new fit"),
        ({}, {"update_of": None, "harvest": TIER6}, "needs `previous_assessment`"),
        ({}, {"update_of": None, "harvest": PACIFIC}, "not for the Pacific Council's rules"),
        ({}, {"harvest": None}, "Add `harvest`"),
        ({}, {"catch_as_of": None}, "add `catch_as_of`"),
        ({}, {"catch": None, "catch_as_of": None}, "needs `catch`"),
    ],
)
def test_a_run_that_cannot_give_one_is_refused_and_nothing_is_lost(keys, config, message):
    accept()
    reported()
    before = contents("out")
    assert message in refusal(reported, keys=keys, **config)
    assert contents("out") == before


def test_tier_3_is_refused_in_this_config_or_in_a_members():
    Fish().run()
    Path("member.yaml").write_text(Path("stock.yaml").read_text())
    assess.run("stock.yaml", out="accepted", report=False)
    catch, tier3 = yearly("catch", [9000, 9000], Y + 1), {"rule": "tier3", "simulations": 2}
    tables = {"ours": catch}
    config = OFF_YEAR | {"estimator": None, "catch": "ours.csv"}
    config["report"] = {"catch_report": {"next_assessment": Y + 4, "previous_assessment": Y - 1}}
    path = write_stock(tables, update_of="accepted", harvest=tier3, **config)
    assert "for Tiers 4 to 6, not for Tier 3" in refusal(assess.run, path, out="out")
    config |= {"assessment_year": Y, "catch_as_of": datetime.date(Y, 10, 2)}
    members = {"Dover": {"rule": "from_config", "config": "member.yaml"}}
    path = write_stock({"ours": catch[:-1]}, members=members, **config)
    assert "not for Dover, which is in Tier 3" in refusal(assess.run, path, out="out")


def test_a_config_that_cannot_give_one_is_refused_as_it_is_read():
    message = refusal(assess.load, stock(update_of=None, estimator=LAST_SURVEY))
    assert "stock.yaml" in message and "a year with no new fit" in message
