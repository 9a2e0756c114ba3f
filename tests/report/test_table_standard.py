"""Tables that open a chapter: the standard summary, the catch that it assumes, and the risks."""

from made_up import TIER5, Y, table
from report_runs import FISH, RISK, following, pair, projected, surveyed
from shown import shown, whole

LAST_YEAR = ["As specified last year for: 2020", "As specified last year for: 2021"]
THIS_YEAR = ["As recommended this year for: 2021", "As recommended this year for: 2022"]


def test_the_standard_summary_has_the_figures_above_the_status():
    standard = shown(surveyed(), "executive_summary")
    assert standard.header == ["Quantity", *LAST_YEAR, *THIS_YEAR]
    assert standard.row("Biomass (t)") == ["7,000", "7,500", "8,000", "8,000"]
    assert standard.lines[-5:] == [
        "OFL (t) | 710 | 625 | 800 | 800",
        "maxABC (t) | 540 | 480 | 600 | 600",
        "ABC (t) | 530 | 448 | 560 | 520",
        "Status, as determined for: | 2018 | 2019 | 2019 | 2020",
        "Overfishing | Yes | n/a | No | n/a",
    ]
    assert standard.bold[:4] == ["OFL (t)", "800", "ABC (t)", "560"]


def test_the_specifications_stand_in_for_last_years_summary():
    limits = table("year,ofl,abc; 2019,640,500; 2020,710,530; 2021,690,515")
    results = surveyed({"last_assessment": None, "specifications": limits})
    standard = shown(results, "executive_summary")
    assert standard.row("OFL (t)") == ["710", "690", "800", "800"]
    assert standard.row("ABC (t)") == ["530", "515", "560", "520"]
    assert standard.row("Biomass (t)") == ["", "", "8,000", "8,000"]


def test_a_year_of_which_nothing_is_known_has_no_column():
    standard = shown(surveyed({"last_assessment": None}), "executive_summary")
    assert standard.header == ["Quantity", LAST_YEAR[0], *THIS_YEAR]
    assert standard.row("ABC (t)") == ["530", "560", "520"]


def test_each_member_has_a_standard_summary_of_its_own():
    limits = table("year,species,ofl,abc; 2020,Dusky,390,290; 2020,Harlequin,1150,860")
    results = pair({"specifications": limits})
    assert shown(results, "executive_summary_Dusky").row("ABC (t)") == ["290", "300", "300"]
    assert shown(results, "executive_summary_Harlequin").row("ABC (t)") == ["860", "900", "900"]
    assert shown(results, "executive_summary").row("ABC (t)") == ["1,150", "1,200", "1,200"]


def after(year, tables=None):
    """A run that follows one with 7,000 t, an M of 0.08, and ABCs of 410 and 400 t."""
    lowered = {"amount": [410, 400], "reason": "Risk."}
    last = {
        "tables": {"last_assessment": None},
        "assessment_year": year,
        "harvest": TIER5 | {"natural_mortality": 0.08, "recommended_abc": lowered},
    }
    last["tables"]["survey"] = table(
        "year,stratum,biomass,cv; 2016,West,5000,0.3; 2016,East,2000,0.4"
    )
    results = following(surveyed, last, tables=tables, report={"last_run": "last"})
    return shown(results, "executive_summary")


def test_last_years_run_stands_in_for_its_summary():
    standard = after(2019, {"last_assessment": None})
    assert standard.header[1:3] == [f"As recommended last year for: {y}" for y in (2020, 2021)]
    assert standard.row("M (natural mortality rate)") == ["0.08", "0.08", "0.1", "0.1"]
    assert standard.row("Biomass (t)") == ["7,000", "7,000", "8,000", "8,000"]
    assert standard.row("ABC (t)") == ["410", "400", "560", "520"]


def test_neither_an_older_run_nor_one_whose_summary_is_given_stands_in():
    assert after(2018, {"last_assessment": None}).row("ABC (t)") == ["530", "560", "520"]
    assert after(2019).row("ABC (t)") == ["530", "448", "560", "520"]


def test_the_projection_behind_the_summary_takes_the_expected_catch():
    catches = {Y + 1: 20_000, Y + 2: 18_000}
    assumed = shown(projected(expected_catch=catches), "assumed_catches")
    path = FISH.path(lambda year, numbers: FISH.f_to_catch(numbers, catches[year]), Y + 2)

    def figures(year):
        numbers, _ = path[year]
        limits = FISH.catch(numbers, FISH.f35), FISH.catch(numbers, FISH.f40)
        return whole(FISH.spawners(numbers, FISH.f40), *limits)

    quantities = ["Female spawning biomass (t)", "OFL (t)", "ABC (t)", "Assumed catch (t)"]
    assert assumed.header == ["Year", *quantities, "Basis"]
    assert assumed.rows == [
        ["2020", "n/a", "n/a", "n/a", *whole(FISH.catch(*path[Y])), "As supplied"],
        ["2021", *figures(2021), "20,000", "Expected"],
        ["2022", *figures(2022), "18,000", "Expected"],
    ]


def assumed_catches(results):
    return [row[-2:] for row in shown(results, "assumed_catches").rows]


def test_with_no_expected_catch_the_first_advice_year_takes_the_maximum_abc():
    abc = FISH.catch(FISH.first_advice_year(), FISH.f40)
    assert assumed_catches(projected())[1:] == [[*whole(abc), "The maximum ABC"], ["n/a", ""]]


def test_each_assumed_catch_comes_with_its_basis():
    numbers = FISH.first_advice_year()
    share = assumed_catches(projected(expected_catch_fraction=0.6))
    assert share[1] == [*whole(0.6 * FISH.catch(numbers, FISH.f40)), "60% of the maximum ABC"]
    raised = assumed_catches(projected(config={"full_year_catch": 21_000}))
    assert raised[0] == ["21,000", "Expected for the full year"]
    lowered = {"f_fraction": 0.5, "reason": "Risk."}
    authors = assumed_catches(projected(summary_from="scenario_2", recommended_abc=lowered))
    assert authors[1] == [*whole(FISH.catch(numbers, FISH.f40 / 2)), "At the author's F"]


def test_each_level_of_risk_stands_under_its_concern():
    assert shown(surveyed(report={"risk": RISK}), "risk").lines == [
        "Assessment | Population dynamics | Ecosystem | Fishery performance",
        "Level 1: Normal | Level 3: Extreme concern | Level 2: Increased concern | Level 1: Normal",
    ]


def test_last_years_run_stands_in_with_its_members_figures_as_it_printed_them():
    survey = table("year,species,biomass,cv; 2018,Dusky,1004,0.1; 2018,Harlequin,2003,0.2")
    config = {"tables": {"survey": survey, "catch": None}, "harvest": TIER5, "apportionment": None}
    results = following(
        pair, config | {"assessment_year": 2019}, report={"last_run": "last"}, **config
    )
    # OFLs of 100.4 and 200.3 t were printed as 101 and 200, so that they summed to 301.
    assert shown(results, "executive_summary_Dusky").row("OFL (t)")[:2] == ["101", "101"]
    assert shown(results, "executive_summary").row("OFL (t)")[:2] == ["301", "301"]
