"""Last year's figures: one set in every table and sentence, whatever they come from."""

import pytest

from made_up import TIER5, Y, table
from report_runs import FISH, following, pair, projected, surveyed
from shown import passage, shown

BESIDE_LAST = {"report": {"last_run": "last"}}
NO_SUMMARY = {"last_assessment": None, "specifications": None}


def specified(ofl, abc=530):
    return {"specifications": table(f"year,ofl,abc; 2019,640,500; 2020,{ofl},{abc}")}


def differing(results):
    return [each for each in results.notices if each.code == "limits-differ"]


def test_two_figures_for_a_limit_are_warned_of_and_each_is_named_where_it_stands():
    results = surveyed(specified(810))  # the summary has 710 t, and this year's OFL is 800 t
    (notice,) = differing(results)
    assert notice.subject.name == "specifications, 2020, OFL"
    assert notice.finding == "the 2020 OFL is 810 t, where last year's summary has 710 t."
    assert "last_assessment.csv" in notice.remedy

    both = "The 2020 OFL was recommended as 710 t and specified as 810 t."
    said = passage(results, "summary")
    assert f"recommended for 2020, the ABC is up 6% and the OFL is up 13%. {both}" in said
    for name in ("summary", "executive_summary"):
        assert shown(results, name).row("OFL (t)")[0] == "710"
    assert shown(results, "executive_summary").header[1].startswith("As recommended last year")
    assert shown(results, "change").row("OFL (t)")[1] == "+13%"
    assert shown(results, "plan_team").column("OFL (t)")["2020"] == "810"
    for name, which in [
        *[(name, "recommended") for name in ("summary", "executive_summary", "change")],
        *[(name, "specified") for name in ("plan_team", "plan_team_by_area")],
    ]:
        assert f"{both} This table shows what was {which}." in shown(results, name).notes


@pytest.mark.parametrize(
    ("unit", "recommended", "set_at", "differs"),
    [
        ("t", 44_302, 44_302, False),
        ("t", 44_302, 44_303, False),
        ("t", 44_302, 44_300, False),
        ("t", 44_302.4, 44_302, False),
        ("t", 44_302, 44_305, True),
        ("t", 44_302, 44_400, True),
        ("t", 44_302, 44_000, True),
        ("t", 4.4, 4, False),
        ("t", 4.4, 3.9, True),
        ("t", 710, 714, True),
        ("t", 710, 0, True),
        ("kt", 44.302, 44.3, False),
        ("kt", 2.4, 2, True),
        ("unknown", 0.4432, 0.443, False),
        ("unknown", 0.4432, 0.4, True),
    ],
)
def test_rounding_alone_is_no_difference(unit, recommended, set_at, differs):
    tables = {
        "survey": table(f"year,biomass,cv; 2020,{10 * recommended},0.2"),
        "catch": None,
        "specifications": table(f"year,abc; 2020,{set_at}"),
        "last_assessment": table(f"quantity,year,value; abc,2020,{recommended}; tier,2021,5"),
    }
    results = surveyed(tables, units=unit, harvest=TIER5, apportionment=None)
    assert len(differing(results)) == differs
    assert ("specified as" in passage(results, "summary")) == differs


def test_a_members_limit_is_compared_too():
    results = pair(
        {
            "specifications": table("year,species,abc; 2020,Dusky,250; 2020,Harlequin,900"),
            "last_assessment": table(
                "quantity,species,year,value; abc,Dusky,2020,290; abc,Harlequin,2020,860"
            ),
        }
    )
    (notice,) = differing(results)
    assert "ABC of Dusky is 250 t, where last year's summary has 290 t" in notice.finding
    assert (
        "recommended as 860 t and specified as 900 t" in shown(results, "summary_Harlequin").notes
    )
    assert "specified as" not in shown(results, "summary").notes  # both sum to 1,150 t


def update(tables=None):
    """It follows a run whose OFL is 800 t, and whose ABCs are 560 and 520 t."""
    config = {"estimator": None, "apportionment": None, "update_of": "last", "harvest": TIER5}
    return following(surveyed, tables=NO_SUMMARY | (tables or {}), assessment_year=Y + 1, **config)


def test_an_update_has_last_years_figures_on_the_terminal_as_in_the_chapter():
    results = update()
    for name in ("summary", "executive_summary"):
        assert shown(results, name).row("ABC (t)") == ["560", "520", "600", "600"]
    assert shown(results, "status").row("Overfishing")[0] == "No"
    assert shown(results, "change").row("ABC (t)") == ["600", "+7%", "+15%"]
    assert "Compared with 2021, the ABC is up 7% and the OFL is about the same." in passage(
        results, "summary"
    )


@pytest.mark.parametrize(("abc", "count"), [(560, 0), (500, 1)])
def test_the_last_run_is_held_against_the_specifications(abc, count):
    results = update({"specifications": table(f"year,ofl,abc; 2021,800,{abc}")})
    expected = "the 2021 ABC is 500 t, where last year's run has 560 t."
    assert [each.finding for each in differing(results)] == [expected] * count


def after_run_in(unit, limits=None):
    """Last year's run had 7,000 t and an OFL of 700 t. Its tables state their unit."""
    tables = NO_SUMMARY | {
        "survey": table("year,stratum,biomass (t),cv; 2016,West,5000,0.3; 2016,East,2000,0.4"),
        "catch": table("year,catch (t); 2018,240; 2019,380"),
    }
    theirs = tables
    if unit == "unknown":
        theirs = {key: text and text.replace(" (t)", "") for key, text in tables.items()}
    last = {"tables": theirs, "assessment_year": Y - 1, "units": unit, "harvest": TIER5}
    tables = tables | {"specifications": limits}
    return following(surveyed, last, tables=tables, harvest=TIER5, **BESIDE_LAST)


@pytest.mark.parametrize("unit", ["kt", "kg", "lb"])
def test_a_last_run_in_another_unit_is_converted(unit):
    results = after_run_in(unit, table("year,ofl; 2020,700"))
    summary = shown(results, "executive_summary")
    assert summary.row("Biomass (t)") == ["7,000"] * 4 and summary.row("OFL (t)") == ["700"] * 4
    assert summary.row("M (natural mortality rate)") == ["0.1"] * 4
    assert "The data are unchanged from the 2019 assessment." in passage(results, "changes")
    assert not differing(results)


def test_a_last_run_that_cannot_fill_the_columns_says_why():
    notes = shown(after_run_in("unknown"), "executive_summary").notes
    assert "because its weights are in unknown units and this year's are in t." in notes
    last = {"assessment_year": 2018, "harvest": TIER5}
    older = following(surveyed, last, tables=NO_SUMMARY, **BESIDE_LAST)
    assert (
        "last year's columns, because it is the 2018 assessment." in shown(older, "summary").notes
    )


def test_numbers_in_another_unit_are_not_revised_data():
    def in_unit(unit):
        population = FISH.tables()["population"]
        header = [name.replace("numbers", "numbers (millions)") for name in population[0]]
        recruits = table("year,recruitment (millions); 2019,100; 2020,100")
        rows = [header, *map(list, population[1:])]
        return {"tables": {"population": rows, "recruitment": recruits}, "config": {"units": unit}}

    now = in_unit({"numbers": "millions"})
    now["config"] |= BESIDE_LAST
    results = following(projected, in_unit({"numbers": "thousands"}), **now)
    assert "The data are unchanged from the 2020 assessment." in passage(results, "changes")
