"""The executive summary, with the status and the changes that follow it."""

from dataclasses import replace

from made_up import TIER5, Y, table
from report_runs import (
    BY_SPECIES,
    DRAWN,
    FISH,
    FORECAST,
    TIER1,
    pair,
    projected,
    smoothed,
    surveyed,
    synthesis,
    with_member,
)
from shown import digits, shown, tables_of, whole
from ss_model import VIRGIN, Model
from ss_report import ofl, spawners

YEARS = ["Last year, for 2020", "Last year, for 2021", "This year, for 2021", "This year, for 2022"]


def test_the_summary_sets_last_years_figures_beside_this_years():
    summary = shown(surveyed(), "summary")
    assert summary.header == ["Quantity", *YEARS]
    assert summary.lines[1:] == [
        "M (natural mortality rate) | 0.09 | 0.08 | 0.1 | 0.1",
        "Tier | 5 | 4 | 5 | 5",
        "Biomass (t) | 7,000 | 7,500 | 8,000 | 8,000",
        "F_OFL | 0.091 | 0.081 | 0.1 | 0.1",
        "maxF_ABC | 0.068 | 0.061 | 0.075 | 0.075",
        "F_ABC | 0.066 | 0.059 | 0.07 | 0.065",  # 560 and 520 t of 8,000
        "OFL (t) | 710 | 625 | 800 | 800",
        "maxABC (t) | 540 | 480 | 600 | 600",
        "ABC (t) | 530 | 448 | 560 | 520",
    ]
    assert summary.notes == "The ABC is below the maximum. Reason: Few young fish."


def test_a_tier_3_summary_has_the_projection_and_the_reference_points():
    summary = shown(projected(), "summary")
    path = FISH.path(lambda _, numbers: FISH.max_f_abc(numbers), Y + 2)
    years = [path[Y + 1], path[Y + 2]]
    assert {label.strip(): cells[2:] for label, *cells in summary.rows} == {
        "M (natural mortality rate)": ["n/a", "n/a"],  # which differs by age
        "Tier": ["3a", "3a"],
        "Projected total (age 1+) biomass (t)": whole(*(FISH.biomass(n) for n, _ in years)),
        "Female spawning biomass (t)": [],
        "Projected": whole(*(FISH.spawners(n, f) for n, f in years)),
        "B_100%": whole(FISH.b100) * 2,
        "B_40%": whole(0.4 * FISH.b100) * 2,
        "B_35%": whole(0.35 * FISH.b100) * 2,
        "F_OFL": digits(3, FISH.f35) * 2,
        "maxF_ABC": digits(3, FISH.f40) * 2,
        "F_ABC": digits(3, FISH.f40) * 2,
        "OFL (t)": whole(*(FISH.catch(n, FISH.f35) for n, _ in years)),
        "maxABC (t)": whole(*(FISH.catch(n, f) for n, f in years)),
        "ABC (t)": whole(*(FISH.catch(n, f) for n, f in years)),
    }


def test_a_tier_1_summary_has_the_fishable_biomass_and_the_ramp():
    summary = shown(surveyed(harvest=TIER1, estimator=None, apportionment=None), "summary")
    assert summary.row("Tier")[2:] == ["1a", "1b"]
    assert summary.row("Fishable biomass, geometric mean (t)")[2:] == ["5,000", "4,000"]
    assert summary.row("Projected")[2:] == ["1,500", "525"]
    assert [summary.row(name)[2] for name in ("B_0", "B_MSY")] == ["2,600", "1,000"]
    # At 52.5% of B_MSY the ramp leaves half of the rate of 0.2.
    assert summary.row("F_OFL")[2:] == ["0.2", "0.1"]
    assert summary.row("OFL (t)")[2:] == ["1,000", "400"]


def test_a_tier_6_summary_has_only_the_limits():
    harvest = {"rule": "tier6", "years": [2018, 2019]}
    results = surveyed(
        {"last_assessment": None}, harvest=harvest, estimator=None, apportionment=None
    )
    assert shown(results, "summary").lines[1:] == [
        "Tier | n/a | n/a | 6 | 6",
        "OFL (t) | 710 | n/a | 310 | 310",  # the mean of 240 and 380 t
        "maxABC (t) | n/a | n/a | 233 | 233",
        "ABC (t) | 530 | n/a | 233 | 233",
    ]


def test_the_summary_shows_the_biomass_over_catchability_that_the_limits_use():
    summary = shown(surveyed(harvest=TIER5 | {"survey_catchability": 0.8}), "summary")
    assert summary.row("Biomass (t)")[2:] == ["8,000", "8,000"]
    assert summary.row("Biomass over catchability (t)")[2:] == ["10,000", "10,000"]
    assert summary.row("OFL (t)")[2:] == ["1,000", "1,000"]


def test_each_member_has_a_summary_of_its_own_figures():
    last = table("""quantity,species,year,value
        ofl,Dusky,2020,390; ofl,Dusky,2021,380; ofl,Harlequin,2020,1150; ofl,Harlequin,2021,1100
        tier,Dusky,2020,4; tier,Harlequin,2020,6""")
    results = pair({"last_assessment": last})
    dusky, harlequin = shown(results, "summary_Dusky"), shown(results, "summary_Harlequin")
    assert dusky.row("OFL (t)") == ["390", "380", "400", "400"]
    assert harlequin.row("OFL (t)") == ["1,150", "1,100", "1,200", "1,200"]
    assert (dusky.row("Tier")[0], harlequin.row("Tier")[0]) == ("4", "6")
    assert (dusky.row("F_ABC")[2], harlequin.row("F_ABC")[2]) == ("0.075", "0.15")
    assert shown(results, "summary").row("OFL (t)")[2:] == ["1,600", "1,600"]


def test_the_members_limits_stand_in_order_above_their_total():
    lowered = {"amount": {"Dusky": [280, 260], "Harlequin": [850, 700]}, "reason": "Risk."}
    members = {
        "aurora": {"rule": "carried_over", "ofl": [50, 40], "abc": [30, 20], "source": "Old."}
    }
    results = pair(harvest=BY_SPECIES | {"recommended_abc": lowered}, members=members)
    assert shown(results, "members").lines == [
        "Stock | Tier | Biomass (t) 2021 | OFL (t) 2021 | OFL (t) 2022 | "
        "ABC (t) 2021 | ABC (t) 2022",
        "aurora | n/a | n/a | 50 | 40 | 30 | 20",
        "Dusky | 5 | 4,000 | 400 | 400 | 280 | 260",
        "Harlequin | 5 | 6,000 | 1,200 | 1,200 | 850 | 700",
        "Total | n/a | 10,000 | 1,650 | 1,640 | 1,160 | 980",
    ]
    assert shown(results, "members").notes == "aurora: Old."
    assert "Biomass includes only 2 of the 3 members." in shown(results, "summary").notes


def test_a_members_tier_is_that_of_the_first_advice_year():
    results = pair(members={"Harlequin": TIER1}, apportionment=None)  # 1a, and then 1b
    assert shown(results, "members").column("Tier")["Harlequin"] == "1a"


def test_the_status_stands_under_the_year_that_was_judged():
    assert shown(surveyed(), "status").lines == [
        "Status | Last year, for 2018 | Last year, for 2019 | "
        "This year, for 2019 | This year, for 2020",
        "Overfishing | Yes | n/a | No | n/a",  # 380 t against an OFL of 640 t
    ]
    last = table("quantity,year,value; overfished,2019,No; approaching_overfished,2019,Yes")
    results = projected(0.25, {"last_assessment": last, "specifications": "year,ofl\n2019,5000\n"})
    assert shown(results, "status").lines[1:] == [
        "Overfishing | n/a | n/a | Yes | n/a",
        "Overfished | n/a | No | n/a | Yes",
        "Approaching overfished | n/a | Yes | n/a | No",
    ]


def test_the_change_is_from_the_figures_that_the_summary_gives_for_last_year():
    assert shown(surveyed(), "change").lines == [
        "Quantity | This year 2021 | Change from last year's 2020 | Change from last year's 2021",
        "Biomass (t) | 8,000 | +14% | +7%",  # from 7,000 and 7,500
        "OFL (t) | 800 | +13% | +28%",  # from 710 and 625
        "ABC (t) | 560 | +6% | +25%",  # from 530 and 448
    ]


def test_tier_1s_limits_stand_beside_those_of_tier_3():
    results = synthesis(harvest=TIER1 | {"tier3": {"simulations": 2}})

    def of_tier3(quantity):
        return [results.estimates.value(quantity, source="tier3", year=y) for y in (2021, 2022)]

    beside = shown(results, "beside_tier3")
    assert beside.header[1:] == ["Tier 1 2021", "Tier 1 2022", "Tier 3 2021", "Tier 3 2022"]
    assert beside.rows == [
        ["Tier", "1a", "1b", "3a", "3a"],
        ["Female spawning biomass (t)", "1,500", "525", *whole(*of_tier3("spawning_biomass"))],
        ["F_OFL", "0.2", "0.1", *digits(3, *of_tier3("f_ofl"))],
        ["maxF_ABC", "0.2", "0.1", *digits(3, *of_tier3("max_f_abc"))],
        ["OFL (t)", "1,000", "400", *whole(*of_tier3("ofl"))],
        ["maxABC (t)", "1,000", "400", *whole(*of_tier3("max_abc"))],
    ]


def test_the_pacific_councils_summary_has_the_three_limits_of_each_year():
    results = synthesis(harvest=FORECAST | {"depletion": [0.2, 0.25]})
    summary, ofls = shown(results, "summary"), [ofl(Model(), year) for year in (2021, 2022)]
    abcs = [results.estimates.value("abc", year=year) for year in (2021, 2022)]
    limits = [f"{name} (t) {year}" for name in ("OFL", "ABC", "ACL") for year in (2021, 2022)]
    assert summary.header == ["Stock", *limits]
    # The 40-10 rule leaves two thirds at a depletion of 20%, and four fifths at 25%.
    assert summary.rows == [["Test", *whole(*ofls, *abcs, abcs[0] * 2 / 3, abcs[1] * 4 / 5)]]


def test_the_forecast_behind_those_limits_is_the_runs_own():
    model, years = Model(), (2021, 2022)
    forecast, unfished = shown(synthesis(harvest=FORECAST), "forecast"), spawners(model, VIRGIN)
    assert forecast.header == ["Quantity", "2021", "2022"]
    assert forecast.rows == [
        ["Biomass (t)", *whole(*(model.biomass(model.numbers[year]) for year in years))],
        ["Female spawning biomass (t)", *whole(*(spawners(model, year) for year in years))],
        ["Depletion", *(f"{spawners(model, year) / unfished:.1%}" for year in years)],
        ["Sigma", "0.5", "0.5"],
    ]
    assert f"spawning biomass is {unfished:,.0f} t." in forecast.notes


def test_without_a_rule_the_summary_is_of_biomass():
    results = smoothed(config={"harvest": None})
    rows = [results.estimates.get("biomass", year=year) for year in (2020, 2021, 2022)]
    summary = shown(results, "summary")
    assert summary.header == ["Stock", "Year", "Biomass (t)", "Lower 95%", "Upper 95%"]
    assert summary.rows == [
        ["Total", str(row.year), *whole(row.estimate, row.lower, row.upper)] for row in rows
    ]
    of_pair = shown(pair(harvest=None), "summary")
    assert [row[:3] for row in of_pair.rows if row[1] == "2020"] == [
        ["Dusky", "2020", "4,000"],
        ["Harlequin", "2020", "6,000"],
        ["Total", "2020", "10,000"],
    ]


def test_spawning_output_in_eggs_keeps_four_digits_and_its_unit():
    model, eggs = Model(eggs=True), {"spawning_unit": "billion eggs"}
    forecast = shown(synthesis(model, estimator=eggs, harvest=FORECAST), "forecast")
    assert forecast.row("Spawning output (billion eggs)")[0] == f"{spawners(model, 2021):.2f}"
    assert f"is {spawners(model, VIRGIN):.2f} (billion eggs)." in forecast.notes


def test_a_member_in_tier_3_has_its_own_reference_points_and_status():
    results = with_member()
    skate = shown(results, "summary_Skate")
    biomass = FISH.biomass(FISH.times(0.25).first_advice_year())
    assert skate.row("Projected total (age 1+) biomass (t)")[2:3] == whole(biomass)
    assert skate.row("B_40%")[2:] == whole(0.4 * FISH.b100) * 2
    assert shown(results, "members").row("Skate")[1:2] == whole(biomass)
    assert shown(results, "status").lines[2:] == [
        "Overfished: Skate | n/a | n/a | n/a | Yes",
        "Approaching overfished: Skate | n/a | n/a | n/a | No",
    ]
    assert shown(results, "executive_summary_Skate").row("Overfished") == ["n/a", "Yes"]
    assert "Overfished" not in " ".join(shown(results, "executive_summary_Dusky").lines)


def test_a_members_spawning_output_keeps_that_members_unit():
    results = with_member()
    origins = {"Skate": results.facts["origins"]["Skate"] | {"spawning_unit": "billion eggs"}}
    skate = shown(replace(results, facts=results.facts | {"origins": origins}), "summary_Skate")
    assert ["Spawning output (billion eggs)"] in skate.rows


def test_the_status_of_a_stock_without_tiers_stands_alone():
    limits = {"specifications": table("year,ofl,abc; 2019,400,300")}
    assert shown(pair(limits, harvest=DRAWN), "status").row("Overfishing")[2] == "Yes"  # 420 t


def test_only_the_member_that_has_a_catchability_has_its_row_and_its_note():
    results = pair(members={"Dusky": TIER5 | {"survey_catchability": 0.8}})
    dusky, harlequin = shown(results, "summary_Dusky"), shown(results, "summary_Harlequin")
    assert dusky.row("Biomass over catchability (t)")[2:] == ["5,000", "5,000"]
    assert "catchability, 0.8." in dusky.notes
    assert "catchability" not in " ".join([*harlequin.lines, harlequin.notes])


def test_a_summary_in_tiers_has_the_acl_where_there_is_one():
    rule = DRAWN | {"p_star": 0.4, "category": 2, "depletion": [0.2, 0.25]}
    rule |= {"natural_mortality": 0.1, "f_msy_ratio": 0.8}
    results = pair(members={"Dusky": rule})
    first, second = (results.estimates.value("abc", species="Dusky", year=y) for y in (2021, 2022))
    acls = whole(900 + first * 2 / 3, 900 + second * 4 / 5)
    assert shown(results, "summary").row("ACL (t)")[2:] == acls


def test_without_a_p_star_the_limits_are_the_ofls_alone():
    summary = shown(pair(harvest=DRAWN), "summary")
    assert summary.header == ["Stock", "OFL (t) 2021", "OFL (t) 2022"]


def test_the_change_in_spawning_biomass_is_given_and_none_that_is_unknown():
    last = table("quantity,year,value; spawning_biomass,2020,70000; spawning_biomass,2021,90000")
    now = FISH.spawners(FISH.first_advice_year(), FISH.f40)
    changes = [f"{now / then - 1:+.0%}" for then in (70_000, 90_000)]
    assert shown(projected(tables={"last_assessment": last}), "change").rows == [
        ["Female spawning biomass (t)", *whole(now), *changes]
    ]
    assert "change" not in tables_of(projected())
